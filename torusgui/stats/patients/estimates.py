"""Intervals and tests in which the patient is the unit. Patients' codes may have gaps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from torusgui.stats.arrays import Array, Indices, Mask, Vectors
from torusgui.stats.patients.clusters import mean_and_error, recode
from torusgui.stats.patients.hotelling import hotelling_p, student_point

MIN_PATIENTS = 3
MANY_PATIENTS = 5000
"""Beyond this, large-sample limits are closer to the truth than the noise of a thousand resamples."""
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval, which needs MIN_PATIENTS."""

    value: float
    low: float | None
    high: float | None


def holm(p_values: Sequence[float | None]) -> tuple[float | None, ...]:
    """Holm's correction. A test that could not be made stays None, and does not count."""
    ranked = sorted((p, place) for place, p in enumerate(p_values) if p is not None)
    corrected: list[float | None] = [None] * len(p_values)
    largest = 0.0
    for rank, (p, place) in enumerate(ranked):
        largest = max(largest, min(1.0, (len(ranked) - rank) * float(p)))
        corrected[place] = largest
    return tuple(corrected)


def joint_holm_p(p_values: Sequence[float | None]) -> float | None:
    """For several tests together: the smallest p after Holm's correction."""
    return min((p for p in holm(p_values) if p is not None), default=None)


def mean_interval(values: Array, clusters: Indices) -> Estimate:
    """Student's interval on the cluster-robust error, with one degree of freedom fewer than there are patients."""
    mean, error = mean_and_error(values, clusters)
    patients = recode(clusters)[1]
    if patients < MIN_PATIENTS:
        return Estimate(mean, None, None)
    margin = student_point(patients - 1) * error
    return Estimate(mean, mean - margin, mean + margin)


def size_interval(sizes: Array, clusters: Indices) -> Estimate:
    """The mean of what cannot be negative, so its interval stops at zero."""
    mean = mean_interval(sizes, clusters)
    return mean if mean.low is None else replace(mean, low=max(0.0, mean.low))


def share_interval(hits: Mask, clusters: Indices) -> Estimate:
    """Clopper and Pearson's interval on the effective number of eyes, so it keeps a width at 0 and at 100%."""
    clusters, patients = recode(clusters)
    share, error = mean_and_error(hits.astype(float), clusters)
    if patients < MIN_PATIENTS:
        return Estimate(share, None, None)
    eyes = len(hits)
    if_fellows_agree = eyes**2 / float(np.sum(np.bincount(clusters) ** 2))
    if share in (0, 1):
        # Nothing shows how alike fellow eyes are, so assume the worst.
        effective = if_fellows_agree
    else:
        effective = share * (1 - share) / max(error, _NEGLIGIBLE) ** 2
        effective = min(max(effective, if_fellows_agree), eyes)
    successes, failures = effective * share, effective * (1 - share)
    low = scipy.special.betaincinv(successes, failures + 1, 0.025) if share > 0 else 0
    high = scipy.special.betaincinv(successes + 1, failures, 0.975) if share < 1 else 1
    return Estimate(share, float(low), float(high))


def centroid_covariance(vectors: Vectors, clusters: Indices) -> Array:
    """Cluster-robust, and S/n with one eye each. Needs two patients."""
    clusters, patients = recode(clusters)
    offsets = vectors - vectors.mean()
    totals = np.array([np.bincount(clusters, part) for part in (offsets.real, offsets.imag)])
    return totals @ totals.T * patients / (patients - 1) / len(vectors) ** 2


def is_flat(covariance: Array) -> bool:
    """Whether the scatter lies on one line, or is only rounding error."""
    short, long = np.linalg.eigvalsh(covariance)
    return bool(short <= max(1e-12 * long, _NEGLIGIBLE**2))


def centroid_p(vectors: Vectors, clusters: Indices) -> float | None:
    """Hotelling's test against zero. It is below 0.05 just when the centroid's ellipse leaves out the origin."""
    patients = recode(clusters)[1]
    if patients < MIN_PATIENTS:
        return None
    covariance = centroid_covariance(vectors, clusters)
    if is_flat(covariance):
        return None
    centroid = np.array([vectors.real.mean(), vectors.imag.mean()])
    distance = centroid @ np.linalg.solve(covariance, centroid)
    return hotelling_p(distance, 2, patients - 1)
