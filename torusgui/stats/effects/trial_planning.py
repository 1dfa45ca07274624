"""How many patients a trial of two equal groups needs, for a test at 5%."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.circular import require_within
from torusgui.stats.effects.reading_fit import fit_readings
from torusgui.stats.effects.sandwich import with_heavy_tails
from torusgui.stats.patients.clusters import renumbered
from torusgui.stats.patients.hotelling import power_of
from torusgui.stats.regression.vector import cylinder_step, rounding_error, student_weights
from torusgui.stats.regression.vector_forecast import NU

_CERTAIN = 30.0  # standard errors
FEWEST_PATIENTS = 6  # in a group: with fewer, the formula promises more than the permutations can give
MOST_PATIENTS = 1_000_000
_FEWEST_FELLOW_PAIRS = 10


@dataclass(frozen=True)
class Scatter:
    """What one eye adds to the uncertainty of an effect."""

    sd: float
    """In dioptres along one direction of the double-angle plane: n eyes fix a group's shift to sd/√n."""
    correlation: float | None = None
    """Between fellow eyes' residuals, or None where it is not known."""
    heavy_tailed: bool = False
    """Whether `sd` already has the benefit of real eyes' sharp peak, which a small trial loses in part."""

    def __post_init__(self) -> None:
        require_within("The scatter", self.sd, 1e-6)
        if self.correlation is not None:
            require_within("The correlation between fellow eyes", self.correlation, -1, 1)

    def patient_variance(self, both_eyes: bool) -> float:
        if not both_eyes:
            return self.sd**2
        if self.correlation is None:
            raise ValueError("A trial of both eyes needs the correlation between fellow eyes.")
        # Mirrored fellow eyes can correlate negatively along one direction, but a plan should not count on it.
        return self.sd**2 * (1 + max(self.correlation, 0)) / 2


def scatter_from_total_sd(total_sd: float, correlation: float | None = None) -> Scatter:
    """From √(var x + var y) of the change, taken as normal and round. Heavier tails need fewer patients."""
    return Scatter(float(total_sd / np.sqrt(2 * _efficiency_if_normal())), correlation)


def scatter_of_study(earlier: Vectors, later: Vectors, patients: Indices, terms: Array | None = None) -> Scatter:
    """From a study's residuals, along the direction in which an effect is hardest to see."""
    _, fit, slope, is_student = fit_readings(earlier, later, terms)
    precision = fit.multiplicands[:, 0, 0]
    influence = fit.residuals * precision[:, None] / (slope * np.mean(precision**2))
    freedom = max(len(later) - fit.others.shape[-1] / 2, 1)
    variances, directions = np.linalg.eigh(influence.T @ influence / freedom)
    sd = max(float(np.sqrt(max(variances[-1], 0))), rounding_error(cylinder_step(later)))
    correlation = fellow_correlation_of(influence @ directions[:, -1], renumbered(patients))
    return Scatter(sd, correlation, heavy_tailed=is_student)


def power_curve(difference: float, scatter: Scatter, patients: Array, both_eyes: bool = False) -> Array:
    """The power to detect a vector of `difference` dioptres, for each number of patients in a group (3 or more)."""
    require_within("The difference", difference, 0)
    patients = np.asarray(patients, dtype=float)
    noncentrality = difference**2 * patients / (2 * scatter.patient_variance(both_eyes))
    freedom = 2 * patients - 3
    return power_of(with_heavy_tails(noncentrality, freedom) if scatter.heavy_tailed else noncentrality, 2, freedom)


def patients_needed(power_with: Callable[[Array], Array], power: float = 0.8) -> int | None:
    """In each group, and at least `FEWEST_PATIENTS`. None where `MOST_PATIENTS` would not do."""
    require_within("The power", power, 0, 1)

    def is_enough(patients: int) -> bool:
        return bool(power_with(np.array(patients)) >= power)

    if not is_enough(MOST_PATIENTS):
        return None
    return bisect_left(range(MOST_PATIENTS), True, lo=FEWEST_PATIENTS, key=is_enough)


def fellow_correlation_of(values: Array, patients: Indices) -> float | None:
    sizes = np.bincount(patients)
    sums, squares = np.bincount(patients, values), np.bincount(patients, values**2)
    own = squares @ (sizes - 1)
    if np.count_nonzero(sizes > 1) < _FEWEST_FELLOW_PAIRS or own == 0:
        return None
    return float(np.clip(np.sum(sums**2 - squares) / own, -1, 1))


@cache
def _efficiency_if_normal() -> float:
    """Of the Student fit against least squares, when the errors are in fact normal."""
    # Half the squared length of a standard normal pair is exponential, which is Gauss-Laguerre's weight.
    halves, shares = np.polynomial.laguerre.laggauss(60)
    variance = scipy.optimize.brentq(lambda v: shares @ (student_weights(2 * halves / v) * halves / v) - 1, 0.1, 10)
    square = 2 * halves / variance
    weights = student_weights(square)
    return float((shares @ (weights * NU / (NU + square))) ** 2 / (shares @ (weights**2 * halves)))


def outcome_power(
    difference: float, scatter: Scatter, patients: Array, both_eyes: bool = False, margin: float | None = None
) -> Array:
    """The power for a real outcome, such as the cylinder left, by the test of `adjusted` and its residual SD.

    Without a margin, `difference` is the one to detect. With one, it is how much worse the new treatment truly is
    (usually 0), and the trial succeeds if the 95% interval lies below the margin.
    """
    require_within("The difference", difference)
    patients = np.asarray(patients, dtype=float)
    freedom = 2 * patients - 3
    # Chance imbalance in the earlier cylinder costs a little precision.
    error = np.sqrt(2 * scatter.patient_variance(both_eyes) / patients * (1 + 1 / (freedom - 1)))
    if margin is None:
        return power_of((difference / error) ** 2, 1, freedom)
    require_within("The margin", margin)
    if margin <= 0:
        raise ValueError(f"The margin must be more than zero, not {margin:g}.")
    room = np.clip((margin - difference) / error, -_CERTAIN, _CERTAIN)
    missed = scipy.special.nctdtr(freedom, room, scipy.special.stdtrit(freedom, 0.975))
    # Far out on either side, scipy gives NaN.
    return 1 - np.where(np.isnan(missed), room < 0, missed)
