"""Do two methods agree, and does one method agree with itself? Readings are complex, with NaN where there is none."""

from dataclasses import dataclass

import numpy as np
import scipy

from torusgui.clinic.vectors import ROUNDING, Centroid, centroid_of
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import MIN_PATIENTS, Estimate, mean_interval, share_interval
from torusgui.stats.patients.hotelling import student_point

AXES_WITHIN = 10.0
AXES_FROM_CYLINDER = 1.0
_LIMIT_IN_SDS = 1.96
_CYLINDER_REPEATABILITY = _LIMIT_IN_SDS * 2**0.5
# The difference of two repeats has the within-eye SD in each coordinate, and 95% of a round normal lies within this.
_VECTOR_REPEATABILITY = float(np.sqrt(-2 * np.log(0.05)))


@dataclass(frozen=True)
class Agreement:
    """Differences are the second method less the first."""

    eyes: int
    patients: int
    difference: Centroid
    bias: Estimate
    """In the cylinder's size."""
    sd: float | None
    lower_limit: Estimate | None
    upper_limit: Estimate | None
    distance_95: float
    """The least distance from zero that holds 95% of the vector differences."""
    axis_eyes: int
    """Those in which both cylinders reach AXES_FROM_CYLINDER."""
    axes_within: Estimate | None
    """The share of them whose axes lie within AXES_WITHIN degrees."""


@dataclass(frozen=True)
class Repeatability:
    """Of the eyes with two or more readings. Two repeats differ by less than a limit in 95% of eyes."""

    eyes: int
    patients: int
    readings: int
    within_sd: Estimate
    """Of the vector: √(Σ |z - the eye's mean|² / Σ (repeats - 1))."""
    limit: Estimate
    """2.45 of those SDs, for scatter that is alike in all directions."""
    cylinder_sd: Estimate
    """Of the cylinder's size alone."""
    cylinder_limit: Estimate
    """2.77 of those SDs."""


def agreement(first: Array, second: Array, patients: Indices) -> Agreement | None:
    """None if no eye has both readings."""
    known = np.isfinite(first) & np.isfinite(second)
    if not known.any():
        return None
    first, second, patients = first[known], second[known], patients[known]
    gaps = np.abs(second) - np.abs(first)
    bias, sd = mean_interval(gaps, patients), None
    if len(gaps) > 1:
        sd = _pooled_sd((gaps - bias.value) ** 2, np.full(len(gaps), 1 - 1 / len(gaps)), patients, dimensions=1)
    clear = np.minimum(np.abs(first), np.abs(second)) >= AXES_FROM_CYLINDER - ROUNDING
    turns = np.degrees(np.abs(np.angle(second[clear] / first[clear]))) / 2
    return Agreement(
        eyes=len(gaps),
        patients=recode(patients)[1],
        difference=centroid_of(second - first, patients),
        bias=bias,
        sd=sd.value if sd else None,
        lower_limit=_limit_of_agreement(bias, sd, -_LIMIT_IN_SDS) if sd else None,
        upper_limit=_limit_of_agreement(bias, sd, _LIMIT_IN_SDS) if sd else None,
        distance_95=float(np.quantile(np.abs(second - first), 0.95, method="inverted_cdf")),
        axis_eyes=len(turns),
        axes_within=share_interval(turns <= AXES_WITHIN + ROUNDING, patients[clear]) if len(turns) else None,
    )


def repeatability(readings: Vectors, patients: Indices) -> Repeatability | None:
    """`readings` is eyes by repeats. None if no eye has two."""
    repeats = np.isfinite(readings).sum(axis=1)
    repeated = repeats > 1
    if not repeated.any():
        return None
    readings, patients, repeats = readings[repeated], patients[repeated], repeats[repeated]

    def within_sd(values: Array, dimensions: int) -> Estimate:
        squares = np.nansum(np.abs(values - np.nanmean(values, axis=1, keepdims=True)) ** 2, axis=1)
        return _pooled_sd(squares, repeats - 1, patients, dimensions)

    vector, cylinder = within_sd(readings, 2), within_sd(np.abs(readings), 1)
    return Repeatability(
        eyes=len(readings),
        patients=recode(patients)[1],
        readings=int(repeats.sum()),
        within_sd=vector,
        limit=_times(vector, _VECTOR_REPEATABILITY),
        cylinder_sd=cylinder,
        cylinder_limit=_times(cylinder, _CYLINDER_REPEATABILITY),
    )


def _pooled_sd(squares: Array, freedoms: Array, patients: Indices, dimensions: int) -> Estimate:
    """√(Σ squares / Σ freedoms), with the chi-squared interval.

    Its degrees of freedom are cut to match the scatter between patients, which heavy tails and like fellow eyes widen.
    """
    patients, count = recode(patients)
    variance = squares.sum() / freedoms.sum()
    sd = float(np.sqrt(variance))
    if count < MIN_PATIENTS or sd < ROUNDING:
        return Estimate(sd, None, None)
    shares = np.bincount(patients, squares - variance * freedoms) / squares.sum()
    # That scatter is itself estimated, which Student's point allows for.
    caution = (student_point(count - 1) / _LIMIT_IN_SDS) ** 2
    relative_variance = shares @ shares * count / (count - 1) * caution
    freedom = max(2 / max(relative_variance, 2 / (dimensions * freedoms.sum())), 1)
    low, high = (sd * np.sqrt(freedom / scipy.special.chdtri(freedom, [0.025, 0.975]))).tolist()
    return Estimate(sd, low, high)


def _limit_of_agreement(bias: Estimate, sd: Estimate, multiple: float) -> Estimate:
    """Zou's interval: on each side, the margins of the bias and of the SD add in squares."""
    reach = _times(sd, multiple)
    value = bias.value + reach.value
    if bias.low is None or reach.low is None or reach.high is None:
        return Estimate(value, None, None)
    below, above = np.hypot(bias.value - bias.low, [reach.value - reach.low, reach.high - reach.value]).tolist()
    return Estimate(value, value - below, value + above)


def _times(estimate: Estimate, factor: float) -> Estimate:
    if estimate.low is None or estimate.high is None:
        return Estimate(factor * estimate.value, None, None)
    return Estimate(factor * estimate.value, *sorted((factor * estimate.low, factor * estimate.high)))
