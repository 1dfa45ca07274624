"""Visual acuity as people write it, read as logMAR, and written back in their own notation."""

import math
import re
import unicodedata
from collections.abc import Iterable
from enum import StrEnum

from torusgui.clinic.notation import MISSING_CODES

UDVA, CDVA, EITHER_ACUITY, TARGET_SPHERE = "udva", "cdva", "acuity", "target_sphere"
OFF_THE_CHART = math.inf
"""Counting fingers and worse. It fails every share, and has no place in a mean."""
LINE, LETTER = 0.1, 0.02


class Notation(StrEnum):
    """It says what a bare number means, as a fraction speaks for itself. Projects save these words."""

    DECIMAL = "Decimal"
    LOGMAR = "logMAR"
    LETTERS = "ETDRS letters"
    FEET = "20/x"
    METRES = "6/x"
    TENTHS = "x/10"
    FIVE_POINT = "5-point"


_BEST, _WORST = -0.5, 3.0
_LETTERS_AT_ZERO = 1.7
_BEYOND_THE_CHART = 666  # a survey's code for worse than its last line
_FEET = {10, 12, 12.5, 13, 15, 16, 20, 25, 30, 32, 40, 50, 60, 63, 70, 80, 100, 120, 125, 150, 160, 200, 250, 300, 400}
_METRES = {3, 3.8, 4, 4.5, 4.8, 5, 6, 7.5, 9, 9.5, 12, 15, 18, 19, 24, 30, 36, 38, 48, 60, 120}
_ENOUGH_FOR_A_SLIP = 25  # cells

_NUMBER = r"(?:\d+(?:\.\d+)?|\.\d+)"
# "p" is for a line read in part, which says no more than a bare sign does.
_LETTERS = r"(?: ?\(?(?:p|pp|part(?:ial)?|f|ff)\)?\.?)? ?\(?(?P<letters>(?: ?[+-] ?\d?)*)\)?"
_FRACTION = re.compile(rf"(?P<top>{_NUMBER}) ?/ ?(?P<bottom>{_NUMBER}){_LETTERS}")
_BARE = re.compile(rf"(?P<number>[+-]?{_NUMBER}){_LETTERS}")
_DISTANCE = rf"[ @(/]*(?:at |a |à )?(?:(?:{_NUMBER}|1/2) ?(?:c?m|mt|mtrs?|ft|feet|'|см|м)?|close to face|cf)?\)?[+.]?"
_OFF_THE_CHART = re.compile(
    r"(?:cf|fc|hm|lp|pl|nlp|npl|no ?(?:lp|pl)|count(?:ing)? fingers?|fingers? count(?:ing)?|"
    r"hand mo(?:tion|vement)s?|"
    r"(?:no )?(?:light perception|perception of light)|cd|mm|spl|cld|vblm|mdm|fz|hbw?|pps|eh|m\.m\.|s\.l\.|"
    rf"指数弁?|指數|手[動动]弁?|光覚弁?|[无無]?光感|안전수[지동]|광각|сч[её]т пальцев|движение руки){_DISTANCE}"
)


def read_acuity(text: str, notation: Notation | None = None) -> float:
    """In logMAR, with NaN for what is no acuity."""
    tidy = _tidy(text)
    if _OFF_THE_CHART.fullmatch(tidy):
        return OFF_THE_CHART
    if found := _FRACTION.fullmatch(tidy):
        line = _log_ratio(float(found["bottom"]), float(found["top"]))
    elif notation and (found := _BARE.fullmatch(tidy)):
        line = _of_bare_number(float(found["number"]), notation)
    else:
        return math.nan
    if line != OFF_THE_CHART and not _BEST <= line <= _WORST:
        return math.nan
    gained = sum(int(sign + count) for sign, count in re.findall(r"([+-]) ?(\d)", found["letters"]))
    return line - LETTER * gained


def notations_of(cells: Iterable[str]) -> list[Notation]:
    """Those that the cells allow. Several, or none, mean that the values alone cannot settle it."""
    written = list(map(_tidy, cells))
    fractions = [_of_fraction(found) for found in map(_FRACTION.fullmatch, written) if found]
    numbers = [float(found["number"]) for found in map(_BARE.fullmatch, written) if found]
    numbers = [number for number in numbers if number not in MISSING_CODES]
    if len(fractions) > len(numbers):
        return [max(dict.fromkeys(fractions), key=fractions.count)]
    misfits = {each: sum(_misfit(number, each) for number in numbers) for each in Notation}
    if all(number % 10 == 0 or number <= 20 for number in numbers):
        # These could as well be percentages or lines.
        del misfits[Notation.LETTERS]
    fewest, slips = min(misfits.values()), len(numbers) >= _ENOUGH_FOR_A_SLIP
    return [each for each, count in misfits.items() if count <= fewest + slips and count < len(numbers) / 10]


def write_acuity(denominator: float, notation: Notation) -> str:
    """The line of the chart that is 20 over this."""
    logmar = round(math.log10(denominator / 20), 1) + 0.0
    decimal = round(20 / denominator + 1e-9, 2)
    return {
        Notation.DECIMAL: f"{decimal}",
        Notation.LOGMAR: f"{logmar:.1f}".replace("-", "−"),
        Notation.LETTERS: f"{(_LETTERS_AT_ZERO - logmar) / LETTER:.0f}",
        Notation.FEET: f"20/{denominator:g}",
        Notation.METRES: f"6/{min(_METRES, key=lambda metres: abs(metres - 0.3 * denominator)):g}",
        Notation.TENTHS: f"{10 * decimal:g}/10",
        Notation.FIVE_POINT: f"{5 - logmar:.1f}",
    }[notation]


def _tidy(text: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", text[:60]).casefold().split()).lstrip("'")
    return plain.replace(",", ".").replace("−", "-").replace("–", "-").replace("\\", "/")


def _log_ratio(top: float, bottom: float) -> float:
    return math.log10(top / bottom) if top > 0 and bottom > 0 else math.nan


def _of_fraction(found: re.Match[str]) -> Notation:
    if float(found["top"]) == 20:
        return Notation.FEET
    return Notation.TENTHS if float(found["bottom"]) == 10 else Notation.METRES


def _of_bare_number(number: float, notation: Notation) -> float:
    if number in MISSING_CODES:
        return math.nan
    if notation is Notation.FEET and number == _BEYOND_THE_CHART:
        return OFF_THE_CHART
    return {
        Notation.DECIMAL: _log_ratio(1, number),
        Notation.LOGMAR: number,
        Notation.LETTERS: _LETTERS_AT_ZERO - LETTER * number if 0 <= number <= 100 else math.nan,
        Notation.FEET: _log_ratio(number, 20),
        Notation.METRES: _log_ratio(number, 6),
        Notation.TENTHS: _log_ratio(10, number),
        Notation.FIVE_POINT: 5 - number,
    }[notation]


def _misfit(number: float, notation: Notation) -> int:
    """A minus sign is no slip, so it counts double."""
    fits = {
        Notation.DECIMAL: 0 < number <= 2,
        Notation.LOGMAR: _BEST <= number <= _WORST,
        Notation.LETTERS: number.is_integer() and 0 <= number <= 100,
        Notation.FEET: number in _FEET or number == _BEYOND_THE_CHART,
        Notation.METRES: number in _METRES,
        Notation.TENTHS: 0 < number <= 20 and (2 * number).is_integer(),
        Notation.FIVE_POINT: 2 <= number <= 5.3,
    }
    return 0 if fits[notation] else 2 if _BEST <= number < 0 else 1
