"""What a column's header says about it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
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
    *(*MEASURED_KINDS, "flat", "steep", "horizontal", "vertical", "difference"),
    *("component_x", "component_y"),
    *("unit", "degrees", "radian", "right", "left", "eye"),
)
_WHEN = ("before", "before_surgery", "after", "hour", "day", "week", "month", "year", "last", "visit", "surgery")
_PURPOSES = ("incision", "target", "prediction", "change", "lens", "treatment", "other_quantity", "other_eye")
_OPERATIONS = ("lens", "treatment", "technique")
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
    # The number in "3 mm" is a zone of the cornea.
    what += [
        number for number, unit in pairwise(words) if number.is_number and unit.key == "mm" and number.touches(unit)
    ]
    method = _method(words)
    name = without(header, [*what, *method, *(word for word in words if word.means(*_SERIES))])
    name = re.sub(r"(?i)(?: (?:of|the|in|at))+$", "", name)
    return Meaning(
        kind,
        "personal" in senses and kind not in ("visit", "group", "axis", "cylinder"),
        _one_of(senses, {"right": "OD", "left": "OS"}) or "",
        _meridian(words),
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
    """With the sense that it has among these others."""
    beside = frozenset().union(*(other.senses for other in others))
    if sense := _direction(word, others) or _sense_of_letter(word, others, beside) or _sense_of_word(word, beside):
        return word._replace(senses=frozenset({sense}))
    if word.means("difference") and not beside & {"curvature", "keratometry"}:
        return word._replace(senses=word.senses | {"change"})
    if word.means("difference") and not beside & {"cylinder", "axis"}:
        return word._replace(senses=word.senses | {"cylinder"})
    return word


def _direction(word: Word, others: list[Word]) -> str | None:
    """The 90 of "K 90°" is a meridian, but not that of "K1 90 days" or "90th day K1"."""
    if word.key not in ("90", "180"):
        return None
    named = [other for other in others if not other.means("degrees", "axis")]
    before = [other for other in named if other.end <= word.start][-1:]
    after = [other for other in named if other.start >= word.end][:1]
    counts_days = any(other.means("day", "ordinal") for other in before + after) or any(
        o.key == "po" for o in before + after
    )
    is_beside_k = any(other.means("curvature") for other in before + after)
    return None if counts_days or not is_beside_k else "vertical" if word.key == "90" else "horizontal"


def _sense_of_letter(word: Word, others: list[Word], beside: frozenset[str]) -> str | None:
    qualifiers = (*_WHEN, *_SERIES, "right", "left", "flat", "steep", "unit", "degrees", "method", "plain", "target")
    numbers = [other for other in others if other.is_number]
    if word.key in _LETTERS and others and all(other.is_number or other.means(*qualifiers) for other in others):
        # S, C and A head a refraction, when nothing but a visit or a side stands with them.
        return _LETTERS[word.key]
    if word.key == "v" and any(number.start == word.end for number in numbers):
        return "plain"  # V2 is a visit
    if word.key == "h" and numbers and not beside & {"day", "week", "month", "year"}:
        # 24 h counts hours, and H+7 days in Indonesian.
        return (
            "hour"
            if 0 <= word.start - numbers[0].end <= 1
            else "day"
            if 0 <= numbers[0].start - word.end <= 1
            else None
        )
    if word.key == "r" and beside & {"flat", "steep"} and any(other.key == "mm" for other in others):
        return "curvature"
    return None


def _sense_of_word(word: Word, beside: frozenset[str]) -> str | None:
    is_timed, is_measured = not beside.isdisjoint(_WHEN), not beside.isdisjoint(MEASURED_KINDS)
    if word.means("a_single") and is_timed and is_measured:
        return "plain"  # the Spanish "al mes" has no axial length
    if word.key == "j0" and is_measured and not is_timed:
        return "before_surgery"  # the French for day 0
    if (word.key == "@" and is_timed and is_measured) or (word.key == "power" and "sphere" in beside):
        return "unit"
    if word.key in ("max", "min") and "curvature" in beside:
        return "steep" if word.key == "max" else "flat"
    if word.key == "correction" and is_timed and beside.isdisjoint(("target", "prediction", "treatment")):
        return "plain"
    if word.key == "size" and beside & {"cylinder", "change"}:
        return "cylinder"
    return "plain" if word.key == "total" and not beside & {"curvature", "keratometry"} else None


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


def _meridian(words: Sequence[Word]) -> Literal["steep", "flat"] | None:
    """Where a header has both, as "flat/steep x flat axis" does, the one that stands with the axis."""
    said = [word for word in words if word.means("steep", "flat")]
    if len({word.means("steep") for word in said}) > 1:
        said = [
            word for pair in pairwise(words) for word in pair if word in said and any(w.means("axis") for w in pair)
        ]
    senses = {sense for word in said for sense in word.senses} & {"steep", "flat"}
    return "steep" if senses == {"steep"} else "flat" if senses == {"flat"} else None


def _mark(what: Sequence[Word]) -> str:
    senses = frozenset().union(*(word.senses for word in what))
    numbers = {word.key[-1] for word in what if word.means("flat", "steep") and word.key[-1] in "12"}
    by_direction = _one_of(senses, {"horizontal": "horizontal", "vertical": "vertical"})
    return by_direction or (numbers.pop() if len(numbers) == 1 else "")


def _method(words: Sequence[Word]) -> list[Word]:
    """The words that name a device or a method, as in "Lenstar LS900", "Device B" or "3 mm zone"."""
    found: list[Word] = []
    for before, word in zip([None, *words], words, strict=False):
        is_label = len(word.key) == 1 and before and before.means("instrument")
        follows_device = before in found and any(other.means("device") for other in found)
        is_model = before and follows_device and _is_part_of_model(word, before)
        if word.means("device", "method", "instrument") or is_label or is_model:
            found.append(word)
    widths = [word for pair in pairwise(words) if pair[0].is_number and pair[1].key == "mm" for word in pair]
    zones = [word for word in words if word.means("zone")]
    return found + (widths + zones if widths and zones else [])


def _is_part_of_model(word: Word, before: Word) -> bool:
    def is_letters(code: Word) -> bool:
        return code.key.isalpha() and len(code.key) < 4 and code.senses <= {"right_cell", "left_cell", "keratometry"}

    return is_letters(word) or (
        word.is_number and (len(word.key) in (3, 4) or (is_letters(before) and before.touches(word)))
    )


def _purpose(words: Sequence[Word]) -> str:
    found, marks_time = [], False
    for word in words:
        # "Pre-IOL" and "after laser treatment" name visits, whereas "Post-op IOL axis" is the lens's.
        marks_time = word.key in ("pre", "post", "before", "after") or (marks_time and word.means(*_OPERATIONS))
        if not marks_time:
            found += [purpose for purpose in _PURPOSES if word.means(purpose)]
    # "Target induced astigmatism" is a change, "intended correction" no target, and "IOL rotation" no lens's axis.
    overruling = [purpose for purpose in ("other_quantity", "change", "treatment") if purpose in found]
    return next(iter(overruling + found), "")


def _counts_days(word: Word, words: Sequence[Word], header: str) -> bool:
    """D is dioptres, except in 7d or D7."""
    touches_number = any(other.is_number and other.touches(word) for other in words)
    return word.means("day") and touches_number and not re.match(r"[(\[]", normal(header)[word.start - 1 :])


def _one_of(senses: frozenset[str], choices: dict[str, str]) -> str | None:
    found = [value for sense, value in choices.items() if sense in senses]
    return found[0] if len(found) == 1 else None
