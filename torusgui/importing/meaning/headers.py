"""What a column's header says about it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from torusgui.clinic.study import KERATOMETRY, REFRACTION
from torusgui.importing.meaning.times import visit_time
from torusgui.importing.meaning.vocabulary import Word, normal, senses_in, without, words_of

Kind = Literal["axis", "cylinder", "sphere", "curvature", "patient", "identifier", "eye", "visit", "date", "group", ""]
MEASURED_KINDS = ("axis", "cylinder", "sphere", "curvature")
GLASSES, TOTAL, POSTERIOR = "Glasses", "Total keratometry", "Posterior cornea"
_SERIES = {
    "posterior": POSTERIOR,
    "total": TOTAL,
    "glasses": GLASSES,
    "keratometry": KERATOMETRY,
    "refraction": REFRACTION,
}
_WHAT_IS_MEASURED = (
    *(*MEASURED_KINDS, "flat", "steep", "horizontal", "vertical", "difference", "power_vector"),
    *("unit", "degrees", "radian", "right", "left", "eye"),
)
_WHEN = ("before", "before_surgery", "after", "hour", "day", "week", "month", "year", "last", "visit", "surgery")
_PURPOSES = ("incision", "target", "prediction", "change", "lens", "treatment", "other_quantity", "other_eye")
_LETTERS = {"s": "sphere", "c": "cylinder", "a": "axis", "x": "axis"}


@dataclass(frozen=True)
class Meaning:
    kind: Kind
    personal: bool
    side: str
    meridian: Literal["steep", "flat"] | None
    mark: str
    """Which of two K readings is meant, whichever is the steeper: "1", "2", "horizontal" or "vertical"."""
    radians: bool
    time: float | None
    series: str
    method: str
    """The device or the method, as the header spells it."""
    purpose: str
    """One of _PURPOSES, where the column is not the eye's own astigmatism."""
    stem: frozenset[str]
    """The words that tell one reading from another."""
    unknown: frozenset[str]
    senses: frozenset[str]
    name: str
    """The header without the words for what is measured, as "1 month" is of "Axis 1 month"."""


@lru_cache(maxsize=8192)
def meaning(header: str) -> Meaning:
    words = _in_context(header)
    senses = frozenset().union(*(word.senses for word in words))
    kind = _kind(words, senses)
    what = [word for word in words if word.means(*_WHAT_IS_MEASURED) and not _counts_days(word, words, header)]
    method = _method(words)
    name = without(header, [*what, *method, *(word for word in words if word.means(*_SERIES))])
    return Meaning(
        kind,
        "personal" in senses and kind not in ("visit", "group", "axis", "cylinder"),
        _one_of(senses, {"right": "OD", "left": "OS"}) or "",
        _one_of(senses, {"steep": "steep", "flat": "flat"}),  # type: ignore[arg-type]
        _mark(what),
        "radian" in senses,
        visit_time(name),
        next((name for sense, name in _SERIES.items() if sense in senses), ""),
        without(header, (word for word in words_of(header) if word not in method)) if method else "",
        _purpose(words),
        frozenset(word.key for word in words if word not in what),
        frozenset(word.key for word in words if not word.senses and not word.is_number and word not in method),
        senses,
        name,
    )


def meaning_in_tree(path: Sequence[str]) -> Meaning:
    """Of a header of several tiers, from the top. Where they disagree, the lower is right."""
    own = meaning(path[-1])
    if len(path) == 1 or own.personal or own.kind in ("patient", "identifier", "eye", "group"):
        return own
    whole = meaning(" ".join([*(_as_parent(tier, own) for tier in path[:-1]), path[-1]]))
    kind = own.kind if own.kind in MEASURED_KINDS or own.purpose == "other_quantity" else whole.kind
    return replace(whole, kind=kind, personal=False, purpose=own.purpose or whole.purpose)


def is_unit(text: str) -> bool:
    return all(word.means("unit", "degrees", "radian") for word in words_of(text))


def _as_parent(tier: str, own: Meaning) -> str:
    """Without the words that cannot hold for the column below, as in "Vision and refraction" or "Toric group"."""
    senses, dropped = senses_in(tier), ["personal"]
    if own.kind in MEASURED_KINDS and (senses & {*_SERIES, *_WHEN, *MEASURED_KINDS}):
        dropped.append("other_quantity")
    if "arm" in senses:
        dropped += _PURPOSES
    if senses & {"before", "before_surgery"} and "after" in senses | own.senses:
        dropped += ["before", "before_surgery", "after"]
    if own.series or {"keratometry", "refraction"} <= senses:
        dropped += ["keratometry", "refraction", "glasses"]
    words = [word for word in words_of(tier) if word.means(*dropped)]
    return without(tier, words) if words else tier


def _in_context(header: str) -> list[Word]:
    words = list(words_of(header))
    if not any(word.means("cylinder") for word in words):
        # (-) says which cylinder is meant, and says nothing elsewhere.
        words = [word for word in words if word.key[0] not in "(["]
    # Some words fall apart at their punctuation, as D.o.B. does.
    whole = words_of("".join(word.key for word in words))
    if len(words) > len(whole) == 1 and whole[0].means("axis", "eye", "personal", "serial"):
        return [word._replace(senses=whole[0].senses) for word in words]
    return [_read_with(word, [other for other in words if other is not word]) for word in words]


def _read_with(word: Word, others: list[Word]) -> Word:
    """The sense that a word has among these others."""
    senses, beside = word.senses, frozenset().union(*(other.senses for other in others))
    qualifiers = (*_WHEN, *_SERIES, "right", "left", "flat", "steep", "unit", "degrees", "method", "plain", "target")
    if word.key in _LETTERS and others and all(other.is_number or other.means(*qualifiers) for other in others):
        # S, C and A head a refraction, when nothing but a visit or a side stands with them.
        senses = frozenset({_LETTERS[word.key]})
    elif word.key in ("90", "180") and "curvature" in beside and not beside & {"day"}:
        senses = frozenset({"vertical" if word.key == "90" else "horizontal"})
    elif word.key == "v" and any(other.is_number and other.start == word.end for other in others):
        senses = frozenset({"plain"})
    elif word.key == "j0" and beside & {*MEASURED_KINDS, "refraction", "keratometry"} and not beside & set(_WHEN):
        senses = frozenset({"before_surgery"})  # the French for day 0
    elif word.key == "@" and beside & set(_WHEN) and beside & set(MEASURED_KINDS):
        senses = frozenset({"unit"})
    elif word.means("difference") and beside & {"curvature", "keratometry"} and not beside & {"cylinder", "axis"}:
        senses |= {"cylinder"}
    elif word.means("difference") and not beside & {"curvature"}:
        senses |= {"change"}
    elif word.key == "size" and beside & {"cylinder", "change"}:
        senses = frozenset({"cylinder"})
    elif word.key == "power" and beside & {"sphere"}:
        senses = frozenset({"unit"})
    elif word.key == "total" and not beside & {"curvature", "keratometry"}:
        senses -= {"total"}
    return word._replace(senses=senses)


def _kind(words: Sequence[Word], senses: frozenset[str]) -> Kind:
    # "Cylinder in the steep meridian" is a cylinder.
    if any(word.means("axis") and (word.key != "meridian" or "cylinder" not in senses) for word in words):
        return "axis"
    if "cylinder" in senses:
        return "cylinder"
    if "sphere" in senses:
        return "sphere"
    if "curvature" in senses and senses & {"flat", "steep", "horizontal", "vertical"}:
        return "curvature"
    if senses & {"patient", "identifier"} and all(
        word.means("patient", "identifier", "issuer", "degrees") for word in words
    ):
        return "patient" if "patient" in senses else "identifier"
    if "eye" in senses and "other_eye" not in senses:
        return "eye"
    if "date" in senses:
        return "" if senses & {"personal", "surgery"} else "date"
    spelt_out_span = any(word.means("day", "week", "month") and len(word.key) > 2 for word in words)
    if senses & {"visit", "clock"} or (spelt_out_span and not senses & {"personal", "other_quantity"}):
        return "visit"
    return "group" if senses & {"group", "lens"} else ""


def _mark(what: Sequence[Word]) -> str:
    senses = frozenset().union(*(word.senses for word in what))
    numbers = {word.key[-1] for word in what if word.means("flat", "steep") and word.key[-1] in "12"}
    by_direction = _one_of(senses, {"horizontal": "horizontal", "vertical": "vertical"})
    return by_direction or (numbers.pop() if len(numbers) == 1 else "")


def _method(words: Sequence[Word]) -> list[Word]:
    """With the model's number, or the letter or number that follows a word such as "device"."""
    found: list[Word] = []
    for before, word in zip([None, *words], words, strict=False):
        is_label = len(word.key) == 1 and before and before.means("instrument")
        is_model = word.is_number and len(word.key) == 3 and before and before.means("device")
        if word.means("device", "method", "instrument") or is_label or is_model:
            found.append(word)
    return found


def _purpose(words: Sequence[Word]) -> str:
    found = []
    for before, word in zip([None, *words], words, strict=False):
        # "Pre-IOL" and "after treatment" name visits, whereas "Post-op IOL axis" is the lens's.
        marks_time = before and before.key in ("pre", "post", "before", "after") and word.means("lens", "treatment")
        if not marks_time:
            found += [purpose for purpose in _PURPOSES if word.means(purpose)]
    # "Target induced astigmatism" is a change, and "IOL rotation" no lens's axis.
    return next((purpose for purpose in ("other_quantity", "change") if purpose in found), next(iter(found), ""))


def _counts_days(word: Word, words: Sequence[Word], header: str) -> bool:
    """D is dioptres, except in 7d or D7."""
    touches_number = any(other.is_number and other.touches(word) for other in words)
    return word.means("day") and touches_number and not re.match(r"[(\[]", normal(header)[word.start - 1 :])


def _one_of(senses: frozenset[str], choices: dict[str, str]) -> str | None:
    found = [value for sense, value in choices.items() if sense in senses]
    return found[0] if len(found) == 1 else None
