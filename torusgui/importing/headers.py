"""What a column's header says about it, in the languages and shorthands that clinics use."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_AXIS = _set("axis axes axe ax achse achslage eje asse eixo meridian angle direction theta phi θ φ ось a1 a2")
_CYLINDER = _set(
    "cyl cylinder cylindre zyl zylinder cil cilindro astig astigmatism astigmatisme astigmatismus astigmatismo ast "
    "magnitude mag power dc цилиндр"
)
_CURVATURE = _set("k k1 k2 r1 r2 kf ks kflat ksteep rf rs")
_FLAT = _set(
    "flat flattest flach flache flacher flachen plat plano plana piatto neg k1 r1 a1 kf rf kflat minus negative"
)
_STEEP = _set("steep steepest steil steile steiler steilen cambre curvo pos k2 r2 a2 ks rs ksteep plus positive")
_UNITS = _set("d dpt dioptre dioptres diopter diopters deg degree degrees grad mm rad radian radians")
_RIGHT = _set("od re right r rt ra dx droit rechts derecho")
_LEFT = _set("os le left l lt la sx og oi oe gauche links izquierdo")
_PATIENT = _set(
    "patient patienten pat pt uhid subject subj participant person paciente paziente mrn seqn usubjid subjid пациент"
)
_IDENTIFIER = _set("id identifier no nr num number numero nummer n code record case pid patid patientid recordid")
_ISSUERS = _set("study hospital hosp nhs medical clinic s du de")
_EYE = _set("eye side laterality oeil œil auge ojo occhio olho cote seite глаз")
_VISIT = _set("visit visite visita besuch event timepoint time followup follow fu period month months week weeks")
_DATE = _set("date datum fecha data дата examdate")
_GROUP = _set("group groupe gruppe grupo gruppo technique arm treatment method procedure iol lens группа")
_PERSONAL = _set(
    "name names naam surname forename firstname lastname fullname initials nom prenom vorname nachname nombre apellido "
    "apellidos nome cognome dob birth birthdate birthday dateofbirth born naissance ddn geburtsdatum geburtstag geb "
    "nacimiento nascita nascimento address adresse phone telephone email postcode фио имя фамилия рождения"
)
_PERSONAL_IN_OTHER_SCRIPTS = re.compile("姓名|氏名|名前|出生|生日|生年月日|이름|성명|اسم|ميلاد|שם|לידה|ονομα|γεννησ")
_NOT_MEASURED = _set("age sphere sph length al incision target iol toric sia")
_DAYS = {
    **dict.fromkeys(_set("d day days j jour jours tag tage dia dias pod"), 1.0),
    **dict.fromkeys(_set("w wk wks week weeks sem semaine semaines woche wochen semana semanas pow"), 7.0),
    **dict.fromkeys(_set("m mo mos mth mths mon month months mois monat monate mes meses mese mesi мес pom"), 30.4),
    **dict.fromkeys(_set("y yr yrs year years an ans jahr jahre ano anos poy"), 365.0),
}
_COUNTS = {"one": "1", "first": "1", "two": "2", "second": "2", "three": "3", "third": "3", "six": "6", "twelve": "12"}
_BEFORE = _set("pre preop preoperative praop baseline before avant vor earlier early initial screening до")
_AFTER = _set("post postop postoperative after apres nach после")
_LAST = _set("later late final last followup follow")
_SOME_TIME_AFTER = 0.123  # "post-op" alone: after "pre-op", but not in any known order with "3 months"
_GLUED = re.compile("(.*?)(axis|achse|cylinder|cyl|zyl|astig)(.*)")
_QUALIFIERS = _BEFORE | _AFTER | _RIGHT | _LEFT | _FLAT | _STEEP | {"", "k", "ref", *_DAYS}

Kind = Literal["axis", "cylinder", "curvature", "patient", "identifier", "eye", "visit", "date", "group", ""]


@dataclass(frozen=True)
class Meaning:
    kind: Kind
    personal: bool
    side: str
    meridian: Literal["steep", "flat"] | None
    radians: bool
    time: float | None
    """For ordering visits: days after surgery, a visit's number, or far off either end for "before" and "after"."""
    stem: frozenset[str]
    """The words that tell one measurement from another."""


def words_of(header: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header[:200])
    text = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    if "yl" in text:
        text = re.sub(r"[(\[] ?([-−+]) ?[)\]]", lambda sign: " plus " if sign[1] == "+" else " minus ", text)
    words = []
    for word in re.findall(r"(?<![^\W_])[kra][12](?!\d)|[^\W\d_]+|\d+(?:\.\d+)?", text):
        glued = _GLUED.fullmatch(word)
        words += [*filter(None, glued.groups())] if glued and {glued[1], glued[3]} <= _QUALIFIERS else [word]
    return words


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    # In brackets, D is dioptres and never days.
    header = re.sub(r"[(\[] ?[dD] ?[)\]]", "", header)
    words = words_of(header)
    # S, C and A head a refraction, when nothing but a visit or a side stands with them.
    if words[:1] in (["c"], ["a"]) and all(word in _QUALIFIERS or word.isdecimal() for word in words[1:]) and words[1:]:
        words[0] = {"c": "cyl", "a": "axis"}[words[0]]
    present = set(words)
    kind = _kind(present)
    if kind == "" and "".join(words) in _AXIS | _EYE:
        kind = _kind({"".join(words)})
    personal = bool(
        present & _PERSONAL or "".join(words) in _PERSONAL or _PERSONAL_IN_OTHER_SCRIPTS.search("".join(words))
    )
    right, left, flat, steep = (bool(present & group) for group in (_RIGHT, _LEFT, _FLAT, _STEEP))
    return Meaning(
        kind,
        personal and kind not in ("visit", "group", "axis", "cylinder"),
        "" if right == left else "OD" if right else "OS",
        None if flat == steep else "flat" if flat else "steep",
        bool(present & {"rad", "radian", "radians"}),
        visit_time(header),
        frozenset(present - _AXIS - _CYLINDER - _CURVATURE - _FLAT - _STEEP - _UNITS - _RIGHT - _LEFT - _EYE),
    )


def is_unit(text: str) -> bool:
    return set(words_of(text)) <= _UNITS


def is_other_quantity(header: str) -> bool:
    """Whether the header names something that is not the eye's own astigmatism, such as age or an incision."""
    return bool(set(words_of(header)) & _NOT_MEASURED)


def are_in_known_order(times: list[float | None]) -> bool:
    known = {time for time in times if time is not None}
    vague = _SOME_TIME_AFTER in known and any(_SOME_TIME_AFTER < time < 1e6 for time in known)
    return len(known) == len(times) and not vague


def visit_time(name: str) -> float | None:
    # British notes write six weeks as 6/52, and trials count the days before surgery as Day -7.
    name = re.sub(
        r"(?<![\d/])(\d+)/(7|52|12)\b(?!/)",
        lambda n: n[1] + {"7": " days", "52": " weeks", "12": " months"}[n[2]],
        name,
    )
    words = words_of(re.sub(r"(?i)\b(day|week|month) [-−](?=\d)", r"before \1 ", name))
    words = re.sub(r"\barm \d+", "", " ".join(_COUNTS.get(word, word) for word in words)).split()
    before = bool(set(words) & _BEFORE)
    spans = [
        (len(words[unit]) > 1, unit < place, float(word) * _DAYS[words[unit]])
        for place, word in enumerate(words)
        for unit in (place - 1, place + 1)
        if word[0].isdecimal() and 0 <= unit < len(words) and words[unit] in _DAYS
    ]
    if spans:
        return -max(spans)[2] if before else max(spans)[2]
    numbers = [float(word) for word in words if word[0].isdecimal()]
    if before:
        return -1e6 + sum(numbers[:1])
    return numbers[0] if numbers else 1e6 if set(words) & _LAST else _SOME_TIME_AFTER if set(words) & _AFTER else None


def _kind(words: set[str]) -> Kind:
    if words & _AXIS - {"meridian"} or ("meridian" in words and not words & _CYLINDER):
        return "axis"
    if words & _CYLINDER:
        return "cylinder"
    if words & _CURVATURE and words & (_FLAT | _STEEP):
        return "curvature"
    if words - _ISSUERS and words <= _PATIENT | _IDENTIFIER | _ISSUERS:
        return "patient" if words & (_PATIENT | {"record", "patid", "patientid", "pid"}) else "identifier"
    if words & _EYE and not words & {"dominant", "fellow", "colour", "color", "dry"}:
        return "eye"
    if words & _DATE:
        return "" if words & (_PERSONAL | {"surgery", "op", "operation"}) else "date"
    if words & _VISIT:
        return "visit"
    return "group" if words & _GROUP else ""
