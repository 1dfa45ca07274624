"""How many patients a trial of two techniques needs."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from torusgui.analysis.inputs import LARGEST_MARGIN
from torusgui.stats.arrays import Array
from torusgui.stats.circular import require_within
from torusgui.stats.effects.trial_planning import (
    FEWEST_PATIENTS,
    Scatter,
    outcome_power,
    patients_needed,
    power_curve,
    scatter_from_total_sd,
)

POWERS = (0.8, 0.9)
DIFFERENCES = (0.05, 5.0)
ANY_DIFFERENCE = (1e-6, 1e6)
TOTAL_SDS = (0.05, 5.0)


@dataclass(frozen=True)
class Trial:
    """In dioptres."""

    difference: float = 0.5
    both_eyes: bool = False
    from_study: bool = True
    """Whether the open study's scatter is used, where there is one, in place of the typed SD and correlation."""
    total_sd: float = 0.8
    correlation: float = 0.3
    outcome: Literal["vector", "cylinder"] = "vector"
    """The shift of the mean vector, or the cylinder left. Any other vector or number is planned as these are."""
    cylinder_sd: float = 0.45
    margin: float | None = None
    """With one, the trial is to show that two equally good treatments differ in the cylinder left by less than this."""
    follows_question: bool = True
    """Whether the open study's leading question gives the outcome, in place of `outcome`."""
    own_difference: float | None = None
    """For a question whose outcome is not in dioptres. None stands for the smallest that matters."""

    def __post_init__(self) -> None:
        require_within("The difference", self.difference, *(ANY_DIFFERENCE if self.follows_question else DIFFERENCES))
        require_within("The difference", self.own_difference or 1, *ANY_DIFFERENCE)
        require_within("The total SD", self.total_sd, *TOTAL_SDS)
        require_within("The SD of the cylinder", self.cylinder_sd, *TOTAL_SDS)
        require_within("The margin", 1 if self.margin is None else self.margin, 0.01, LARGEST_MARGIN)
        require_within("The correlation", self.correlation, 0, 1)

    @property
    def is_planned(self) -> bool:
        """Whether the user has changed anything."""
        return replace(self, follows_question=True) != Trial()

    @property
    def is_non_inferiority(self) -> bool:
        return self.outcome == "cylinder" and self.margin is not None

    def power(self, scatter: Scatter, patients: Array, both_eyes: bool) -> Array:
        if self.outcome == "vector":
            return power_curve(self.difference, scatter, patients, both_eyes)
        return outcome_power(0 if self.margin else self.difference, scatter, patients, both_eyes, self.margin)


@dataclass(frozen=True)
class TrialSize:
    trial: Trial
    scatter: Scatter
    is_from_study: bool
    one_eye: tuple[int | None, ...]
    both_eyes: tuple[int | None, ...]
    """Patients in each group, for each of POWERS."""

    @property
    def needed(self) -> tuple[int | None, ...]:
        return self.both_eyes if self.trial.both_eyes else self.one_eye

    def curve(self, both_eyes: bool) -> tuple[np.ndarray, np.ndarray]:
        """Patients in each group, and the power."""
        sizes = np.unique(np.linspace(FEWEST_PATIENTS, 1.5 * max(self.one_eye[-1] or 1000, 12), 80).round())
        return sizes, self.trial.power(self.scatter, sizes, both_eyes)


def size_of(trial: Trial, measured: Scatter | None) -> TrialSize:
    scatter = scatter_from_total_sd(trial.total_sd, trial.correlation)
    if trial.outcome == "cylinder":
        scatter = Scatter(trial.cylinder_sd, trial.correlation)
    if measured and trial.from_study:
        # A negative correlation is chance, and counting on it would make the trial too small.
        correlation = trial.correlation if measured.correlation is None else max(measured.correlation, 0.0)
        scatter = replace(measured, correlation=correlation)
    curves = (partial(trial.power, scatter, both_eyes=both_eyes) for both_eyes in (False, True))
    one, both = (tuple(patients_needed(curve, power) for power in POWERS) for curve in curves)
    return TrialSize(trial, scatter, bool(measured and trial.from_study), one, both)
