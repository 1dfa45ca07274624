"""What one cell says: an axis, a power, a prescription or a keratometry reading."""

import re
import unicodedata
from dataclasses import dataclass, replace
from enum import StrEnum
from math import degrees, isfinite, nan

LARGEST_CYLINDER = 30.0
_LARGEST_SPHERE = 40.0
_LARGEST_BARE_SPHERE = 6.0  # with no sign, anything larger could be an axis
_LONGEST_CELL = 200
_KERATOMETRIC_INDEX = 337.5  # K in dioptres times the radius in millimetres
_MISSING = {
    *("", ".", "-", "--", "---", "?", "na", "n/a", "n.a.", "n.a", "nan", "null", "none", "nd", "n/d", "missing"),
    *("<na>", "#n/a", "#na", "#null!", "#value!", "#div/0!", "#ref!", "#num!", "#name?", "#nv", "\\n"),
    *("dna", "ltfu", "lfu", "nr", "lost", "lost to follow up", "lost to follow-up", "not done", "absent", "/"),
}
MISSING_CODES = {888, 999, -99, -999, 8888, 9999}
_POWER_CODES = MISSING_CODES | {88, 99, -88}

_SPELLING = str.maketrans(
    {**dict.fromkeys("−–—‐‑‒", "-"), **dict.fromkeys("×✕х*", "x"), **dict.fromkeys("º˚⁰度", "°"), "٫": "."}
)
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_SIGNED = rf"[+-]? ?{_NUMBER}"
_DEGREES = r"(?: ?(?:°|deg|degs|degrees?))?"
_CYLINDER_WORD = r"(?:d ?cyl|cyl|cil|zyl|цил|dc|c)\.?"
_DIOPTRES = rf"(?: ?(?:d|dpt|dp|mm|{_CYLINDER_WORD}))?"
_AT = r" ?[,/]? ?(?:x|@|à|a|at|ax|axis|axe|as|aks|akse|asse|achse|eje|eixo|osa?|oś|α|ось|аx|trục|轴)[.:]? ?"
_PLANO = r"(?:plano|plana?|pl\.?|piano|neutr[oe]|n(?= ?[+-]\d)|пл|平光|plane|± ?0(?:\.0*)?)"
_SPHERE_WORD = r"(?:d ?sph|ds|sph|sphere|spherical|esf|sf|сф)\.?"
_SPHERE = rf"(?:(?:{_SPHERE_WORD}|s):? ?)?(?P<sphere>{_SIGNED}|{_PLANO})(?: ?(?:{_SPHERE_WORD}|d|dpt|s))?"
_NO_CYLINDER = r"nil|neutral|no astig(?:matism)?|emmetrop\w+"
_WITH_THE_RULE = r"wtra?|w\.t\.r\.?|with[ -](?:the[ -])?rule|顺规|順規|直乱視?|直|a favor de la regla|directe?|прямой"
_AGAINST_THE_RULE = (
    r"atra?|a\.t\.r\.?|against[ -](?:the[ -])?rule|逆规|逆規|倒乱視?|倒"
    r"|(?:en )?contra (?:de )?la regla|inverse|обратный"
)
_RULE = rf"\(?(?:(?P<with>{_WITH_THE_RULE})|{_AGAINST_THE_RULE})\)?"

_PLAIN_AXIS = re.compile(rf"(?:(?:[x@]|ax) ?)?({_SIGNED}(?:e[+-]?\d+)?){_DEGREES}")
_PLAIN_POWER = re.compile(rf"\(?({_SIGNED}(?:e[+-]?\d+)?){_DIOPTRES}\)?")
_ACCOUNTING_MINUS = re.compile(rf"\( ?({_NUMBER}) ?\)|({_NUMBER})-")
_SPHERE_ONLY = re.compile(
    rf"(?:(?:{_SIGNED}|{_PLANO}) ?d? ?/? ?)?{_SPHERE_WORD}|{_PLANO}|{_NO_CYLINDER}"
    rf"|(?:{_SPHERE_WORD}|s) ?[+-]{_NUMBER} ?d?"
)
_PRESCRIPTION = re.compile(
    rf"(?:{_SPHERE}(?: ?(?:[/(:=;,^]|<>) ?| |(?=[+c-])))?\(?(?:{_CYLINDER_WORD}:? ?)?(?P<cylinder>{_SIGNED}){_DIOPTRES}"
    rf"(?:\)?{_AT}|\) ?| ?\(|(?<=[a-z]) ?/ ?| (?=\d+°))(?P<axis>{_NUMBER}){_DEGREES}\)?"
)
# A long file has tens of thousands of different prescriptions, so the usual form has a short cut.
_USUAL_PRESCRIPTION = re.compile(r"([+-]?[012]?\d\.\d\d) ?[/ ] ?([+-])(\d\.\d\d) ?[xX×] ?(180|1[0-7]\d|0?\d?\d)°?")
_AXIS_FIRST = re.compile(
    rf"(?:(?P<before>{_SIGNED}|{_PLANO}) ?)?\((?P<axis>\d+) ?°,? ?(?P<cylinder>{_SIGNED})\) ?(?P<after>{_SIGNED})?"
)
_CYLINDER_AND_AXIS = re.compile(rf"([+-]?\d?\.\d+|[+-]\d|\d(?=.*°)){_DIOPTRES}(?: ?/ ?| )(\d{{1,3}}){_DEGREES}")
_THREE_NUMBERS = re.compile(
    rf"({_SIGNED}|{_PLANO})(?: ?[/;] ?| )([+-]{_NUMBER}|0(?:\.0+)?)(?: ?[/;] ?| )({_NUMBER}){_DEGREES}"
)
_SPHERE_AND_DASHES = re.compile(rf"({_SIGNED}|{_PLANO})(?: ?/ ?(?:-+|[+-]?0+(?:\.0*)?|{_SPHERE_WORD})?){{1,2}}")
_SIZE_THEN_RULE = re.compile(rf"(?:(?P<size>{_SIGNED}){_DIOPTRES} ?[,/-]? ?)?{_RULE}")
_RULE_THEN_SIZE = re.compile(rf"{_RULE} ?[,/:]? ?\(?(?P<size>{_SIGNED}){_DIOPTRES}\)?")
_WORDS_AFTER = re.compile(rf"(.*(?:\d ?°?\)?|\b{_SPHERE_WORD}))[ ,;]+\(?([^\W\d_]{{2,}}[^\d]*)")
# After a prescription these would change what it means, so such a cell is not read.
_QUALIFYING = re.compile(r"flat|steep|minus|plus|cyl|target|aim|predict|iol|lens|not|\?")
_SNELLEN = r"(?:(?:6|20)/\d+(?:\.\d)?|\d\d?/10)(?: ?(?:p|\(p\)|[+-]\d?))?"
_ACUITY_WORD = r"(?:[bcu]{0,2}d?va|av|visus|=|→|-?>)[:=]? ?"
_ACUITY = rf"(?:{_ACUITY_WORD})?{_SNELLEN}|{_ACUITY_WORD}{_SIGNED}|[njp] ?\d\d?"
_ADDITION_OR_ACUITY = re.compile(
    rf"(?<=[\d°shol)])(?:(?:[ ,;]+(?:- )?|(?=[=→(]))"
    rf"\(?(?:add[:.]? ?{_SIGNED}(?: ?ds?)?|{_ACUITY})\)?| ?\([01]\.\d+\))+$"
)
_ACUITY_BEFORE = re.compile(rf"^(?:{_SNELLEN} (?:with|c/) |(?:[\d.]+ ?)?\([\d.]+p? ?x ?(?=s))")
_MERIDIAN = rf"({_NUMBER}){_DIOPTRES}(?:{_AT}| ?\((?:@ ?)?| ?/ ?(?=\d+(?![\d.])))({_NUMBER}){_DEGREES}\)?"
_K_LABEL = r"(?:[kr][12fshv] ?[:= ] ?)?"
_TWO_MERIDIANS = re.compile(rf"{_K_LABEL}{_MERIDIAN}(?: ?[/;,x&] ?| ){_K_LABEL}{_MERIDIAN}")
_K = rf"{_K_LABEL}([3-6]\d(?:\.\d+)?) ?d?"
_TWO_KS = re.compile(rf"{_K}(?: ?[/x] ?|,? (?=k)){_K}(?:{_AT}({_NUMBER}){_DEGREES})?")
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}.*|\d{1,2}[- ][a-z]{3}(?:[- ]\d+)?|[a-z]{3}-\d+|\d+:\d\d(?::.*)?")


class Fault(StrEnum):
    """Why a cell gives no measurement. Each value ends a sentence about the cell."""

    MISSING = "is empty"
    MISSING_CODE = "is a missing-value code"
    AXIS_RANGE = "is outside the range of an axis"
    POWER_RANGE = "is not a possible power"
    DATE = "holds a date or time, not a measurement"
    NOT_PERPENDICULAR = "has meridians that are not 90° apart"
    UNREADABLE = "holds text that cannot be read as a measurement"


@dataclass(frozen=True)
class Cell:
    """NaN marks what the cell does not give. `sign` is +1 if the axis is steep, -1 if flat, and 0 if not said."""

    axis: float = nan
    cylinder: float = nan
    sign: int = 0
    fault: Fault | None = None
    sphere: float = nan
    axis_is_assumed: bool = False
    """Whether the cell says only with or against the rule."""


def is_missing(text: str) -> bool:
    return _tidy(text) in _MISSING


def read_number(text: str) -> float:
    """NaN unless the cell is a plain number."""
    found = _PLAIN_POWER.fullmatch(_tidy(text))
    return _number(found[1]) if found else nan


def read_axis(text: str, limit: float = 180.0, radians: bool = False) -> Cell:
    """A cell that holds an axis, alone or with its cylinder."""
    if found := _USUAL_PRESCRIPTION.fullmatch(text):
        return _usual_prescription(*found.groups())
    tidy = _tidy(text)
    if found := _PLAIN_AXIS.fullmatch(tidy):
        return _axis(_number(found[1]), limit, radians)
    return _whole_reading(tidy) or _reading_before_extras(tidy)[1] or _no_reading(tidy)


def read_prescription(text: str) -> Cell:
    """A cell among prescriptions with spheres, where a small number alone is a sphere with no cylinder."""
    if found := _USUAL_PRESCRIPTION.fullmatch(text):
        return _usual_prescription(*found.groups())
    sphere = read_sphere(_ADDITION_OR_ACUITY.sub("", _tidy(text)[:_LONGEST_CELL]))
    is_surely_a_power = abs(sphere) <= _LARGEST_BARE_SPHERE or _tidy(text).startswith(("+", "-"))
    return Cell(cylinder=0.0, sphere=sphere) if is_surely_a_power and sphere % 0.25 == 0 else read_axis(text)


def without_words_after(text: str) -> str:
    """A prescription less whatever follows it, which may be a name."""
    if text.isdecimal() or _whole_reading(tidy := _tidy(text)):
        return text
    return _reading_before_extras(tidy)[0] or text


def has_accounting_minus(text: str) -> bool:
    """Excel's accounting format writes -1.25 as (1.25). Opticians who bracket a cylinder give its sign as well."""
    return text.startswith("(") and bool(_ACCOUNTING_MINUS.fullmatch(_tidy(text)))


def read_sphere(text: str) -> float:
    """NaN unless the cell is a possible sphere."""
    number = re.sub(_SPHERE_WORD, "", _with_leading_minus(_tidy(text))).strip()
    value = 0.0 if re.fullmatch(_PLANO, number) else read_number(number)
    return value if abs(value) <= _LARGEST_SPHERE else nan


def read_cylinder(text: str, per_dioptre: int = 1) -> Cell:
    """`per_dioptre` is 100 for a column in hundredths."""
    tidy = _tidy(text)
    if _SPHERE_ONLY.fullmatch(tidy):
        return Cell(cylinder=0.0)
    if found := _PLAIN_POWER.fullmatch(_with_leading_minus(tidy)):
        return _cylinder(found[1], per_dioptre)
    if (found := _TWO_KS.fullmatch(tidy)) and not found[3]:
        return _cylinder(f"{abs(float(found[1]) - float(found[2])):.6f}")
    return _no_reading(tidy)


def holds_two_ks(text: str) -> bool:
    """Such as 43.25/44.50."""
    return bool(_TWO_KS.fullmatch(_tidy(text)))


def two_ks(text: str) -> tuple[float, float] | None:
    found = _TWO_KS.fullmatch(_tidy(text))
    return (float(found[1]), float(found[2])) if found else None


def read_two_ks(text: str) -> Cell:
    """A cell such as 43.25/44.50 x 90, which does not say whether its axis is steep or flat."""
    cell, ks = read_axis(text), two_ks(text)
    if ks is None or not cell.cylinder > 0:
        return cell
    return replace(cell, axis=cell.axis if ks[0] < ks[1] else (cell.axis + 90) % 180, sign=0)


def read_curvature(text: str) -> Cell:
    """A K reading in dioptres or a radius in millimetres, perhaps with its axis. The power comes back as `cylinder`."""
    found = re.fullmatch(_MERIDIAN, _tidy(text))
    value = _number(found[1]) if found else read_number(text)
    if not isfinite(value):
        return _no_reading(_tidy(text))
    if power := _corneal_power(value):
        return _with_axis(Cell(cylinder=power), _number(found[2])) if found else Cell(cylinder=power)
    return Cell(fault=Fault.MISSING_CODE if value in _POWER_CODES else Fault.POWER_RANGE)


def read_posterior_curvature(text: str) -> Cell:
    """The power of the cornea's back, which some devices write with its minus and some without."""
    power = abs(read_number(text))
    return Cell(cylinder=power) if 3 <= power <= 12 else Cell(fault=read_curvature(text).fault or Fault.POWER_RANGE)


def _usual_prescription(sphere: str, sign: str, cylinder: str, axis: str) -> Cell:
    if size := float(cylinder):
        return Cell(float(axis), size, -1 if sign == "-" else 1, None, float(sphere))
    return _prescription(sphere, sign + cylinder, float(axis))


def _whole_reading(tidy: str) -> Cell | None:
    """A cylinder with its axis in any notation, or a word for one of them."""
    if len(tidy) > _LONGEST_CELL:
        return None
    if _SPHERE_ONLY.fullmatch(tidy) or (_SPHERE_AND_DASHES.fullmatch(tidy) and not re.fullmatch(r"\d+/0*", tidy)):
        return Cell(cylinder=0.0)
    if found := _THREE_NUMBERS.fullmatch(tidy):
        return _prescription(found[1], found[2], _number(found[3]))
    if found := _TWO_MERIDIANS.fullmatch(tidy):
        return _keratometry(*map(_number, found.groups()))
    if (found := _TWO_KS.fullmatch(tidy)) and found[3]:
        return _prescription(found[1], found[2], _number(found[3]))
    if found := _PRESCRIPTION.fullmatch(tidy):
        return _prescription(found["sphere"] or "", found["cylinder"], _number(found["axis"]))
    if found := _AXIS_FIRST.fullmatch(tidy):
        return _prescription(found["before"] or found["after"] or "", found["cylinder"], _number(found["axis"]))
    if found := _CYLINDER_AND_AXIS.fullmatch(tidy):
        return _prescription("", found[1], _number(found[2]))
    if found := _SIZE_THEN_RULE.fullmatch(tidy) or _RULE_THEN_SIZE.fullmatch(tidy):
        size = _cylinder(found["size"]) if found["size"] else Cell()
        return replace(_with_axis(size, 90 if found["with"] else 180), sign=1, axis_is_assumed=True)
    return None


def _reading_before_extras(tidy: str) -> tuple[str, Cell | None]:
    """Records add an acuity, a reading addition, or how the refraction was made, such as "Optometrist"."""
    if len(tidy) > _LONGEST_CELL:
        return "", None
    worded = _WORDS_AFTER.fullmatch(tidy)
    for text in (tidy, worded[1]) if worded and not _QUALIFYING.search(worded[2]) else (tidy,):
        kept = _ACUITY_BEFORE.sub("", _ADDITION_OR_ACUITY.sub("", text))
        if kept != tidy and (found := _whole_reading(kept)) and found.cylinder >= 0:
            return kept, found
    return "", None


def _with_leading_minus(tidy: str) -> str:
    found = _ACCOUNTING_MINUS.fullmatch(tidy)
    return f"-{found[1] or found[2]}" if found else tidy


def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.lower().translate(_SPELLING)).translate(_SPELLING)
    text = " ".join(text.lower().replace("*", "x").split())
    # In 43.25@10,44.50@100 the comma only separates.
    return re.sub(r",(?=\d)", ".", text) if "," in text and not re.search(r"\d\.\d+ ?d? ?[@x]", text) else text


def _number(text: str) -> float:
    return float(text.replace(" ", ""))


def _no_reading(tidy: str) -> Cell:
    return Cell(fault=Fault.MISSING if tidy in _MISSING else Fault.DATE if _DATE.fullmatch(tidy) else Fault.UNREADABLE)


def _axis(value: float, limit: float = 180.0, radians: bool = False) -> Cell:
    if value in MISSING_CODES:
        return Cell(fault=Fault.MISSING_CODE)
    if radians and abs(value) < 7:
        value = degrees(value)
        # π is always rounded, and which side of the seam an eye falls on must not hang on its last digit.
        nearest = 90 * round(value / 90)
        if abs(value - nearest) < 0.003 or limit < value < limit + 0.3:
            value = nearest
    elif radians:
        return Cell(fault=Fault.AXIS_RANGE)
    return Cell(axis=float(value)) if 0 <= value <= limit else Cell(fault=Fault.AXIS_RANGE)


def _cylinder(text: str, per_dioptre: int = 1) -> Cell:
    value = _number(text)
    if value in _POWER_CODES:
        return Cell(fault=Fault.MISSING_CODE)
    value /= per_dioptre
    if abs(value) > LARGEST_CYLINDER:
        return Cell(fault=Fault.POWER_RANGE)
    return Cell(cylinder=abs(value), sign={"+": 1, "-": -1}.get(text[0], 0))


def _with_axis(power: Cell, axis: float) -> Cell:
    if power.fault or power.cylinder == 0:
        return power
    read = _axis(axis)
    return read if read.fault else Cell(read.axis, power.cylinder, power.sign)


def _prescription(sphere: str, cylinder: str, axis: float) -> Cell:
    if re.fullmatch(_NUMBER, sphere) and re.fullmatch(_NUMBER, cylinder):
        first, second = float(sphere), float(cylinder)
        if first > LARGEST_CYLINDER:
            return _keratometry(first, (axis + 90) % 180, second, axis)
        if _corneal_power(first) and _corneal_power(second):
            # Two radii and a strong prescription look alike.
            return Cell(fault=Fault.UNREADABLE)
    return replace(_with_axis(_cylinder(cylinder.strip()), axis), sphere=read_sphere(sphere))


def _keratometry(first: float, first_axis: float, second: float, second_axis: float) -> Cell:
    (flat, flat_axis), (steep, steep_axis) = sorted(
        [(_corneal_power(first), first_axis), (_corneal_power(second), second_axis)]
    )
    if not flat or steep - flat > LARGEST_CYLINDER:
        return Cell(fault=Fault.POWER_RANGE)
    reading = _with_axis(Cell(cylinder=round(steep - flat, 9), sign=1), steep_axis)
    if reading.cylinder > 0 and (flat_axis > 180 or abs((steep_axis - flat_axis) % 180 - 90) > 20):
        return Cell(fault=Fault.NOT_PERPENDICULAR)
    return reading


def _corneal_power(value: float) -> float:
    """In dioptres, or 0 where the value is neither a likely K nor a likely radius."""
    return _KERATOMETRIC_INDEX / value if 4.5 <= value <= 12 else value if 25 <= value <= 80 else 0.0
