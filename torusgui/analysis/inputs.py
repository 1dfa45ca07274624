"""Everything that decides the results."""

from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Literal

import numpy as np

from torusgui.clinic.aims import Aim
from torusgui.clinic.cohort import Rules
from torusgui.clinic.question import MOST_QUESTIONS, Question
from torusgui.clinic.stability import STABILITY_MARGIN
from torusgui.errors import InputError
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table
from torusgui.stats.toroidal.fitting import DEFAULT_LAMBDA_BOUND
from torusgui.stats.toroidal.joint_scores import JointLaw
from torusgui.stats.toroidal.nelder_mead import DEFAULT_STARTS

Operation = Literal["cornea", "lens"]
LARGEST_MARGIN = 5.0
LIMITS = {
    "starts": (1, 1000),
    "lambda_bound": (1, 50),
    "resamples": (0, 100_000),
    "seed": (0, 2**63 - 1),
}


class Stream(IntEnum):
    """Each use of chance has its own stream, so that turning one off changes no other. Saved projects rely on these."""

    ONE_EYE = 0
    STARTS = 1
    FOLDS = 2
    BOOTSTRAP = 3
    DEPENDENCE = 4
    CHECK = 5
    GROUPS = 6
    EFFECTS = 7
    LAMBDA_SET = 8
    POLYGONS = 9
    PANEL_TESTS = 10
    FOLLOW_UP = 11
    VECTOR_DEPENDENCE = 12


@dataclass(frozen=True)
class Settings:
    rules: Rules = field(default_factory=Rules)
    optimizer: Literal["profile", "nelder-mead"] = "profile"
    starts: int = DEFAULT_STARTS
    lambda_bound: float = DEFAULT_LAMBDA_BOUND
    resamples: int = 1000
    seed: int = 1
    incisions: tuple[float, float] | None = None
    """The meridian for right eyes and for left, where no column gives it."""
    aim: Aim | Literal["auto"] | None = None
    """With "auto" it is guessed. With None it is guessed too, but the default pair stays the last two visits."""
    margin: float | None = None
    """The difference in dioptres that matters. A group within it of another counts as no worse."""
    stability_margin: float = STABILITY_MARGIN
    questions: tuple[Question, ...] = (Question(),)
    """The leading one, and then those that the user has kept."""
    randomised: bool = False
    described: tuple[str, ...] = ()
    """Columns for the table of the eyes at baseline, besides age, sex and the covariates."""
    operation: Operation | None = None
    """Which corrected acuity is the reference, and so which standard graphs are drawn. With None it is guessed."""

    @property
    def named_columns(self) -> list[str]:
        """Those that the user has chosen, whose cells are printed. The keys of outcomes are among them."""
        return [*(name for question in self.questions for name in question.named), *self.described]

    def asking(self, question: Question) -> "Settings":
        """With this as the leading question."""
        return replace(self, questions=(question, *self.questions[1:]))

    def __post_init__(self) -> None:
        if not 0 < len(self.questions) <= MOST_QUESTIONS:
            raise InputError(f"There must be from 1 to {MOST_QUESTIONS} questions.")
        for margin in (self.margin, self.stability_margin):
            if margin is not None and not 0 < margin <= LARGEST_MARGIN:
                raise InputError(f"A margin must be above 0 and at most {LARGEST_MARGIN:g} D, not {margin:g}.")
        if not all(0 <= meridian <= 360 for meridian in self.incisions or ()):
            raise InputError("An incision's meridian must be from 0 to 360.")
        for name, (low, high) in LIMITS.items():
            if not low <= getattr(self, name) <= high:
                raise InputError(
                    f"{name.replace('_', ' ')} must be from {low:,} to {high:,}, not {getattr(self, name)}."
                )

    def rng(self, stream: Stream) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])

    @property
    def is_published_protocol(self) -> bool:
        return self == self.with_published_protocol(True)

    def with_published_protocol(self, on: bool) -> "Settings":
        """Banerjee and Biswas's choices, or else the clinical defaults."""
        rules = replace(self.rules, multiplier=4 if on else 2, impute=on)
        return replace(self, rules=rules, optimizer="nelder-mead" if on else "profile")


@dataclass(frozen=True)
class Inputs:
    table: Table
    roles: Roles
    settings: Settings = field(default_factory=Settings)
    truth: JointLaw | None = None
    """The law that a simulated table was drawn from."""
    labels: tuple[tuple[str, str], ...] = ()
    """Pieces of the file's text, each with what the user wants printed in its place."""
    truth_multiplier: int = 2
    """At which `truth` was drawn."""
