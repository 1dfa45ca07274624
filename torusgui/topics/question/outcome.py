"""What an outcome is: a number, a yes or no, or a vector for each eye. The outcomes themselves are in `outcomes`."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from torusgui.analysis.results import Analysis
from torusgui.content.names import at
from torusgui.stats.arrays import Array

Words = str | Callable[[Analysis], str]
Values = Callable[[Analysis], Array]
"""Gives an entry for every eye, with NaN for one that has none."""


class Kind(Enum):
    SIGNED = auto()
    """A number for which zero means no effect."""
    SIZE = auto()
    """A number that is not tested against zero."""
    RATIO = auto()
    """Its values are logarithms, so means are geometric and differences are ratios."""
    SHARE = auto()
    """Its values are 1 for yes and 0 for no."""
    VECTOR = auto()


@dataclass(frozen=True)
class Unit:
    symbol: str
    decimals: int
    matters: float | None
    """The smallest difference that matters, as it is printed."""


DIOPTRES, DEGREES = Unit("\u00a0D", 2, 0.25), Unit("°", 1, 5.0)
PERCENT = Unit("%", 0, 10.0)


class Adjustment(NamedTuple):
    """What an outcome is adjusted for of itself. `columns` has a row for every eye."""

    name: str
    columns: Array


def _at_the_later_visit(analysis: Analysis) -> str:
    return at(analysis.eyes.later) if analysis.eyes.is_in_time else ""


@dataclass(frozen=True, eq=False)
class Outcome:
    key: str
    name: Words
    """As it reads after "the mean"."""
    values: Values
    applies: Callable[[Analysis], object]
    needs: str = ""
    """What a study must have for it, as it reads after "It needs"."""
    kind: Kind = Kind.SIZE
    unit: Unit = DIOPTRES
    lower_is_better: bool = False
    limits: tuple[float, ...] = ()
    """The share of eyes within each is given."""
    full_name: Words = ""
    """For its first mention."""
    when: Words = _at_the_later_visit
    definition: Words = ""
    """For the Methods."""
    before: Callable[[Analysis], Adjustment] | None = None
    """Its own earlier value, for which it is adjusted and beside which it is given."""
    adjustment: Callable[[Analysis, bool], Adjustment | None] = lambda analysis, is_dose: None
    """Anything else, given whether the factor is a dose."""
    earlier: Values | None = None
    """For a vector change, the reading that it is from. It is adjusted for that, and far eyes count for less."""
    is_change: bool = False
    """Whether noise in the first reading is part of it, which biases a comparison of levels that started apart."""
    by_method: Callable[[Analysis], dict[str, Array]] = lambda analysis: {}
    """Its values by each device or calculator, where the same eyes have several."""
    precisions: Values | None = None
    years: Callable[[Analysis], float] | None = None
    """For a rate by the year, the length of the follow-up, over which its difference matters."""
    is_overstated: Callable[[Analysis, Array], bool] = lambda analysis, eyes: False
    """Whether its mean in these eyes may be mostly noise, so that an interval would hardly ever hold the truth."""


def said(words: Words, analysis: Analysis) -> str:
    return words if isinstance(words, str) else words(analysis)
