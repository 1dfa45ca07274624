"""Visual acuity as people write it, read as logMAR, and written back in their own notation."""

import math
import re
import unicodedata
from collections.abc import Iterable
from enum import StrEnum

from torusgui.clinic.notation import MISSING_CODES, is_missing

UDVA, CDVA, TARGET_SPHERE = "udva", "cdva", "target_sphere"
OFF_THE_CHART = math.inf
"""Counting fingers and worse. It fails every share, and has no place in a mean."""
LINE, LETTER = 0.1, 0.02
_BEST, _WORST = -0.5, 2.0
_LETTERS_AT_ZERO = 1.7
_BEYOND_THE_CHART = 666  # a survey's code for worse than its last line


class Notation(StrEnum):
    FEET = "feet"
    METRES = "metres"
    TENTHS = "tenths"
    DECIMAL = "decimal"
    LOGMAR = "logmar"
    LETTERS = "letters"
    DENOMINATOR = "denominator"


OF_BARE_NUMBERS = (Notation.DECIMAL, Notation.LOGMAR, Notation.LETTERS, Notation.DENOMINATOR)
NAMES = {
    Notation.FEET: "Snellen in feet, such as 20/25",
    Notation.METRES: "Snellen in metres, such as 6/7.5",
    Notation.TENTHS: "Tenths, such as 8/10",
    Notation.DECIMAL: "Decimal, where 1.0 is 20/20",
    Notation.LOGMAR: "logMAR, where 0.0 is 20/20",
    Notation.LETTERS: "ETDRS letters, where 85 is 20/20",
    Notation.DENOMINATOR: "Denominators, where 25 is 20/25",
}
_NUMBER = r"(?:\d+(?:\.\d+)?|\.\d+)"
_LETTERS = r"(?P<letters>(?: ?[+-] ?\d?)*)"
# "p" is for a line read in part, which says no more than a bare sign does.
_IN_PART = r"(?: ?\(?(?:p|pp|part(?:ial)?|f|ff)\)?\.?)?"
_FRACTION = re.compile(rf"(?P<top>{_NUMBER}) ?/ ?(?P<bottom>{_NUMBER}){_IN_PART} ?\(?{_LETTERS}\)?")
_BARE = re.compile(rf"(?P<number>[+-]?{_NUMBER}){_IN_PART}{_LETTERS}")
_OFF_THE_CHART = re.compile(
    r"(?:cf|fc|hm|hmcf|cfcf|fccf|lp|pl|nlp|npl|no ?[lp]{2}|count(?:ing)? fingers?|fingers? count(?:ing)?|"
    r"hand (?:mo(?:tion|vement)s?)|(?:no )?(?:light perception|perception of light)|"
    r"cd|mm|npl|spl|cld|vblm|mdm|fz|hbw?|ls|lsp|pps|eh|n\.?d\.?|m\.?m\.?|s\.?l\.?|pr\.? ?l\.? ?(?:in)?c\w*|"
    r"指数弁?|指數|手[動动]弁?|光覚弁?|[无無]?光感|안전수[지동]|광각|сч[её]т пальцев|движение руки|светоощущение)"
    r"(?![^\W\d_]).{0,16}"
)
_DENOMINATORS = {10, 12, 12.5, 13, 15, 16, 20, 25, 30, 32, 40, 50, 60, 63, 70, 80, 100, 120, 125, 150, 160, 200}
_DENOMINATORS |= {250, 300, 320, 400, 800, _BEYOND_THE_CHART}


def read_acuity(text: str, notation: Notation | None = None) -> float:
    """In logMAR, with NaN for what is no acuity. `notation` is needed only by a bare number."""
    tidy = _tidy(text)
    if _OFF_THE_CHART.fullmatch(tidy):
        return OFF_THE_CHART
    if found := _FRACTION.fullmatch(tidy):
        top, bottom = float(found["top"]), float(found["bottom"])
        line = math.log10(bottom / top) if top and bottom else math.nan
    elif (found := _BARE.fullmatch(tidy)) and notation in OF_BARE_NUMBERS:
        line = _of_bare_number(float(found["number"]), notation)
    else:
        return math.nan
    if line != OFF_THE_CHART and not _BEST <= line <= _WORST:
        return math.nan
    gained = sum(int(sign + count) for sign, count in re.findall(r"([+-]) ?(\d)", found["letters"]))
    return line - LETTER * gained


def notations_of(cells: Iterable[str]) -> list[Notation]:
    """Those that the cells allow. More than one means that the values alone cannot settle it, and none that they
    are no acuities. A stray cell rules nothing out."""
    written = [_tidy(cell) for cell in cells if not is_missing(cell)]
    fractions = [found for found in map(_FRACTION.fullmatch, written) if found and _is_on_the_chart(found[0])]
    numbers = [float(found["number"]) for found in map(_BARE.fullmatch, written) if found]
    numbers = [number for number in numbers if number not in MISSING_CODES]
    if len(fractions) > len(numbers):
        kinds = [_of_fraction(float(found["top"]), float(found["bottom"])) for found in fractions]
        return [max(dict.fromkeys(kinds), key=kinds.count)]
    misfits = {each: sum(not _fits(number, each) for number in numbers) for each in OF_BARE_NUMBERS}
    strays = len(numbers) // 25
    return [each for each, count in misfits.items() if numbers and count <= strays]


def write_acuity(denominator: float, notation: Notation) -> str:
    """The line that is 20 over this."""
    logmar = round(math.log10(denominator / 20), 1) + 0.0
    written = {
        Notation.METRES: f"6/{float(f'{0.3 * denominator:.2g}') if denominator != 63 else 19:g}",
        Notation.TENTHS: f"{float(f'{200 / denominator:.3g}' if denominator < 20 else f'{200 / denominator:.2g}'):g}/10",
        Notation.DECIMAL: f"{round(20 / denominator + 1e-9, 2)}",
        Notation.LOGMAR: f"{logmar:.1f}".replace("-", "−"),
        Notation.LETTERS: f"{(_LETTERS_AT_ZERO - logmar) / LETTER:.0f}",
    }
    return written.get(notation, f"20/{denominator:g}")


def _tidy(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().strip().lstrip("'")
    return re.sub(r"\s+", " ", plain).replace(",", ".").replace("−", "-").replace("–", "-").replace("\\", "/")


def _is_on_the_chart(text: str) -> bool:
    return math.isfinite(read_acuity(text))


def _of_fraction(top: float, bottom: float) -> Notation:
    return Notation.FEET if top == 20 else Notation.TENTHS if bottom == 10 and top != 6 else Notation.METRES


def _of_bare_number(number: float, notation: Notation | None) -> float:
    if notation is Notation.LOGMAR:
        return number
    if notation is Notation.LETTERS:
        return _LETTERS_AT_ZERO - LETTER * number if 0 <= number <= 100 else math.nan
    if notation is Notation.DENOMINATOR and number == _BEYOND_THE_CHART:
        return OFF_THE_CHART
    if number <= 0 or number in MISSING_CODES:
        return math.nan
    return -math.log10(number) if notation is Notation.DECIMAL else math.log10(number / 20)


def _fits(number: float, notation: Notation) -> bool:
    if notation is Notation.DENOMINATOR:
        return number in _DENOMINATORS
    if notation is Notation.LETTERS:
        return number.is_integer() and 2 < number <= 100
    return 0 < number <= 2 if notation is Notation.DECIMAL else _BEST <= number <= 3
