"""The order in which a factor's levels stand. It goes by their names, and never by the order of a file's rows."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from typing import Any

from torusgui.system.locations import resource

_WORD = re.compile(r"[^\W\d_]+|\d+")
_NUMBER = re.compile(r"((?:(?<![\w])[-−])?\d+(?:[.,]\d+)?)")
_INNER_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3041-\u9fff\uac00-\ud7af]")
_BELOW = re.compile(r"^\W*(<|≤|under|below|less|up to)", re.IGNORECASE)


def says(text: str, sense: str) -> bool:
    """Whether a header or a cell holds one of the words of this sense in resources/factor_words.toml."""
    words = _words(text)

    def is_among_them(known: str) -> bool:
        if _UNSPACED.match(known):
            return known in text
        return any(word.startswith(known[:-1]) for word in words) if known.endswith("*") else known in words

    return any(map(is_among_them, _vocabulary()[sense].split()))


def are_no_and_yes(levels: Sequence[str]) -> bool:
    answers = [_vocabulary()[answer].split() for answer in ("no", "yes")]
    return len(levels) == 2 and all(level.casefold() in words for level, words in zip(levels, answers, strict=True))


def natural_order(levels: Sequence[str]) -> list[int]:
    """The places of the levels: along their scale if they have one, and otherwise a control and then the alphabet."""
    if steps := _steps_on_a_scale(levels):
        return sorted(range(len(levels)), key=steps.__getitem__)
    return sorted(range(len(levels)), key=lambda place: (not _stands_first(levels[place]), _sorting(levels[place])))


def are_ordered(header: str, levels: Sequence[str]) -> bool:
    """Whether there is a trend to look for. Surgeons 1, 2 and 3 have none, and grades 1, 2 and 3 do."""
    if len(levels) < 3 or says(header, "surgeon"):
        return False
    is_graded = says(header, "graded") or all(says(level, "graded") for level in levels)
    if _steps_on_a_scale(levels):
        return is_graded or not any("ii" in _words(level) for level in levels)
    numbers = [_NUMBER.search(level) for level in levels]
    if not all(numbers):
        return False
    are_codes = all(found and found[0].isdecimal() and int(found[0]) <= len(levels) for found in numbers)
    are_amounts = all(found and not any(map(str.isalpha, found.string[: found.start()])) for found in numbers)
    return is_graded or (are_amounts and not are_codes)


def _stands_first(level: str) -> bool:
    return says(level, "control") or bool(_BELOW.match(level))


def _steps_on_a_scale(levels: Sequence[str]) -> list[int] | None:
    """Such as mild, moderate and severe. Each level must have a step of its own."""
    for scale in _vocabulary()["scales"]:
        step_of = {word: step for step, words in enumerate(scale) for word in words.split()}
        found = [{step_of[word] for word in _words(level) if word in step_of} for level in levels]
        if all(len(steps) == 1 for steps in found) and len(set().union(*found)) == len(levels):
            return [steps.pop() for steps in found]
    return None


def _sorting(level: str) -> list[tuple[float, str]]:
    """Numbers count by their size, so that 10 follows 9."""
    pieces = _NUMBER.split(level.casefold().lstrip("<>≤≥= "))
    numbers = [float(piece.replace(",", ".").replace("−", "-")) for piece in pieces[1::2]]
    return list(zip([0.0, *numbers], pieces[::2], strict=True))


def _words(text: str) -> list[str]:
    return _WORD.findall(_INNER_CAPITAL.sub(" ", text).casefold())


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(resource("factor_words.toml").read_text("utf-8"))
