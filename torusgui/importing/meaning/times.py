"""When a visit was, by its name."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from torusgui.importing.meaning.vocabulary import Word, senses_in, without, words_of
from torusgui.importing.table import fold

_DAYS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 30.4, "year": 365.0}
_FAR = 1e6
_SOON_AFTER = 0.5  # days
_SOME_TIME_AFTER = 0.123  # "post-op" alone: after "pre-op", but not in any known order with "3 months"
_TIME_SENSES = (*_DAYS, "before", "before_surgery", "after", "last", "visit", "surgery")
_START = re.compile(r"(?i)\W*(?:t|v|m|w|d|day|visit|month|week|time)?[ _]?0(?: ?(?:months?|weeks?))?\W*")
_BASELINE = ("baseline", "basal", "bl", "基线")
_BRITISH_UNITS = {"7": "days", "52": "weeks", "12": "months"}


@lru_cache(maxsize=4096)
def visit_time(name: str) -> float | None:
    """For ordering visits: days after surgery, a visit's number, or far off either end for "before" and "last"."""
    name = _spelt_out(name)
    words, senses = words_of(name), senses_in(name)
    before = bool(senses & {"before", "before_surgery"})
    if "next_day" in senses:
        return 1.0
    if (days := _days(words)) is not None:
        return -days if before else days
    numbers = [number for word in words if (number := _number(word)) is not None]
    if before:
        return -_FAR + sum(numbers[:1])
    if numbers:
        return numbers[0]
    if "soon" in senses:
        return _SOON_AFTER
    return _FAR if "last" in senses else _SOME_TIME_AFTER if "after" in senses else None


def days_after_surgery(name: str) -> float | None:
    """Only where the name gives a span of time."""
    return visit_time(name) if _days(words_of(_spelt_out(name))) is not None else None


def says_before_surgery(name: str) -> bool:
    return "before_surgery" in senses_in(_spelt_out(name))


def says_baseline(name: str) -> bool:
    """Such as "Baseline" or T0, which is before surgery in a study of an operation."""
    words = words_of(name)
    known = without(name, [word for word in words if not (word.senses or word.is_number)])
    return any(word.key in _BASELINE for word in words) or bool(_START.fullmatch(known))


def is_plain_time(name: str) -> bool:
    """Whether a name gives its time in one way, and has no number that may count something else."""
    words = words_of(_spelt_out(name))
    numbers, units = sum(word.is_number for word in words), sum(word.means(*_DAYS) for word in words)
    is_understood = all(word.senses or word.is_number for word in words)
    return numbers == 0 or (numbers == 1 and (units == 1 or (units == 0 and is_understood)))


def are_one_visit(one: str, other: str) -> bool:
    return fold(one) == fold(other) or (visit_time(one) is not None and visit_time(one) == visit_time(other))


def is_vague(time: float | None) -> bool:
    return time == _SOME_TIME_AFTER


def is_last(time: float | None) -> bool:
    return time == _FAR


def names_a_time(name: str) -> bool:
    """By a word, and not by a number alone."""
    return visit_time(name) is not None and not senses_in(_spelt_out(name)).isdisjoint(_TIME_SENSES)


def are_in_known_order(times: Sequence[float | None]) -> bool:
    known = {time for time in times if time is not None}
    vague = _SOME_TIME_AFTER in known and any(_SOME_TIME_AFTER < time < _FAR for time in known)
    return len(known) == len(times) and not vague


def split_time(name: str) -> tuple[str, str]:
    """The words that say when, and the rest."""
    words = words_of(name)
    timely = [word for word in words if word.means(*_TIME_SENSES) or _number(word) is not None]
    timely += [before for before, word in pairwise(words) if before.means("a_single") and word.means(*_DAYS)]
    timely += [word for word in words if word.means("ordinal") or word.key in ("up", "第")]
    return without(name, (word for word in words if word not in timely)), without(name, timely)


def _spelt_out(name: str) -> str:
    name = re.sub(r"(?i)\bf/u\b", "FU", name)
    # British notes write six weeks as 6/52, and trials count the days before surgery as Day -7.
    name = re.sub(r"(?<![\d/])(\d+)/(7|52|12)\b(?!/)", lambda found: f"{found[1]} {_BRITISH_UNITS[found[2]]}", name)
    name = re.sub(r"(?i)next day", "day 1", name).replace("半年", "6个月")
    name = re.sub(r"(?<=\d),(?=\d\b)", ".", name)
    name = re.sub(r"(?i)\b(day|week|month) [-−](?=\d)", r"before \1 ", name)
    if "biometry" in senses_in(name) and senses_in(name).isdisjoint(_TIME_SENSES):
        name += " preop"
    if "device" in senses_in(name):
        name = re.sub(r"(?<!\d)[5679]00(?!\d)", " ", name)  # a model's number
    # These numbers are a trial's arm, a repeated scan, a zone of the cornea, and dioptres rather than days.
    return re.sub(r"(?i)(?<![a-z])(arm|array)[ _]\d+|[\d.]+ ?mm(?![a-z])|[(\[] ?d ?[)\]]", " ", name)


def _number(word: Word) -> float | None:
    return float(word.key) if word.is_number else next((float(s) for s in word.senses if s.isdecimal()), None)


def _days(words: Sequence[Word]) -> float | None:
    """Of a number beside a unit of time. A suffix wins, as in "POD 3m", then a whole word, then one that touches."""
    # Words may stand between the two, as in "1st post-op day".
    words = [word for word in words if word.means(*_DAYS) or not word.means("ordinal", "after", "surgery")]
    spans = [
        (
            _is_suffix(words[beside], word),
            len(words[beside].key) > 1,
            word.touches(words[beside]),
            beside < place,
            number * days,
        )
        for place, word in enumerate(words)
        if (number := _number(word)) is not None
        for beside in (place - 1, place + 1)
        for unit, days in _DAYS.items()
        if 0 <= beside < len(words) and words[beside].means(unit)
    ]
    single = (unit for before, unit in pairwise(words) if before.means("a_single"))
    lone = [days for unit in single for name, days in _DAYS.items() if unit.means(name)]
    return max(spans)[-1] if spans else next(iter(lone), None)


def _is_suffix(unit: Word, number: Word) -> bool:
    """A "D" may be dioptres."""
    return unit.start == number.end and unit.key != "d"
