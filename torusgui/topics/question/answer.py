"""The answer to a question, in one form for every outcome and every factor. Levels go by their places."""

from dataclasses import dataclass
from typing import Literal

from torusgui.clinic.comparison import Value
from torusgui.clinic.question import Question
from torusgui.stats.effects.trial_planning import Scatter
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.question.plan import Standing

Obstacle = Literal[
    "no outcome",
    "no factor",
    "no methods",
    "no eyes",
    "one level",
    "many levels",
    "few patients",
    "constant",
    "repeats",
]
Trouble = Literal["absent", "constant", "repeats", "many levels", "few patients"]
MOST_IN_PAIRS = 4
"""Beyond this many levels, each is set against the rest."""
CLEAR, PLAIN = 0.05, 0.01
"""p for what was asked, and for what was not."""


@dataclass(frozen=True)
class Level:
    place: int | None
    """None for all the eyes together."""
    eyes: int
    patients: int
    mean: Value
    sd: float | None = None
    """Of a vector, the total SD."""
    shares: tuple[float, ...] = ()
    """Within each of the outcome's limits."""
    before: float | None = None
    change: Value | None = None


@dataclass(frozen=True)
class Pair:
    level: int
    reference: int | None
    """None for the rest."""
    difference: Value
    holm_p: float | None = None


@dataclass(frozen=True)
class Imbalance:
    """Levels whose first readings differed. Noise in those biases a comparison of changes, adjusted or not."""

    p: float
    adjusted_p: float | None = None
    unadjusted_p: float | None = None


@dataclass(frozen=True)
class Answer:
    question: Question
    standing: Standing = "asked"
    obstacle: Obstacle | None = None
    """Why nothing could be compared. There may be means all the same."""
    overall: Level | None = None
    levels: tuple[Level, ...] = ()
    p: float | None = None
    """For all the levels at once, for the slope of a number, or with no factor for the mean against zero."""
    pairs: tuple[Pair, ...] = ()
    others_p: float | None = None
    """Of many levels, for all but the one that stands out most."""
    slope: Value | None = None
    compared: int = 0
    """How many eyes the comparison rests on."""
    own_adjustment: bool = False
    adjusted_for: tuple[str, ...] = ()
    unused: tuple[tuple[str, Trouble], ...] = ()
    """The factors for which it could not be adjusted."""
    interaction: tuple[str, float] | None = None
    """A factor on which the effect clearly depends, with its p."""
    imbalance: Imbalance | None = None
    unlike_slopes: float | None = None
    """Its p, where the levels kept different shares of their first reading. No one vector is then their difference."""
    sides_cancel: bool = False
    scatter: Scatter | None = None

    @property
    def is_clear(self) -> bool:
        return self.p is not None and self.p < CLEAR

    @property
    def means(self) -> tuple[Level, ...]:
        """Of the levels or, where there are none, of all the eyes."""
        return self.levels or ((self.overall,) if self.overall else ())

    @property
    def stated(self) -> list[Level]:
        """The means that have enough patients for a result of their own, if any has."""
        return [level for level in self.means if level.patients >= MIN_PATIENTS] or list(self.means)
