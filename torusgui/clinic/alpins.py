"""Alpins' analysis: the change that surgery made (SIA) against the change it aimed for (TIA)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from torusgui.clinic.vectors import ROUNDING, Centroid, centroid_of
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.patients.clusters import recode

MIN_TIA = 0.25
CYLINDER_EDGES = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0)
CORRECTION_INDEX_EDGES = (0.15, 0.3, 0.6, 0.9, 1.1, 1.6, 2.1, 2.5)
"""Both are upper edges, which belong to their bin. One more bin holds what lies beyond."""
ANGLE_EDGES = (-45.0, -35.0, -25.0, -15.0, -5.0, 5.0, 15.0, 25.0, 35.0, 45.0)
"""An edge belongs to the bin nearer 0."""


@dataclass(frozen=True, eq=False)
class EyeIndices:
    """An entry for each eye, and NaN where it is undefined. These are arrays, and are not saved."""

    tia: Array
    sia: Vectors
    dv: Array
    correction_index: Array
    index_of_success: Array
    magnitude_of_error: Array
    angle_of_error: Array
    """In degrees of axis, in [-90, 90). It is positive when the SIA lies anticlockwise of the TIA."""
    summarised: Array
    """Whether the eye has both readings and a TIA of at least MIN_TIA."""


@dataclass(frozen=True)
class Line:
    """What was achieved on what was aimed for, by least squares."""

    slope: float
    intercept: float
    r_squared: float | None


@dataclass(frozen=True)
class AlpinsSummary:
    """Of the eyes with a TIA of at least MIN_TIA, apart from the counts of cylinders. SDs have divisor n - 1."""

    eyes: int
    patients: int
    eyes_with_small_tia: int
    eyes_with_zero_sia: int
    """They have no angle of error, and are left out of the geometric mean, which one of them would make 0."""
    correction_index_mean: float | None
    correction_index_sd: float | None
    correction_index_geometric_mean: float | None
    angle_of_error_mean: float | None
    angle_of_error_sd: float | None
    absolute_angle_of_error_mean: float | None
    absolute_angle_of_error_sd: float | None
    index_of_success_mean: float | None
    index_of_success_sd: float | None
    magnitude_of_error_mean: float | None
    magnitude_of_error_sd: float | None
    tia_mean: float | None
    tia_sd: float | None
    sia_mean: float | None
    sia_sd: float | None
    dv_mean: float | None
    dv_sd: float | None
    tia_centroid: Centroid | None
    sia_centroid: Centroid | None
    dv_centroid: Centroid | None
    line: Line | None
    cylinder_before_counts: tuple[int, ...]
    cylinder_after_counts: tuple[int, ...]
    """Both are of every eye with both readings, so that astigmatism induced in a round cornea is not hidden."""
    correction_index_counts: tuple[int, ...]
    angle_of_error_counts: tuple[int, ...]


def eye_indices(before: Vectors, after: Vectors, target: Array | complex = 0) -> EyeIndices:
    """From double-angle vectors of the steep meridian."""
    tia, sia, dv = target - before, after - before, target - after
    aimed = np.where(np.abs(tia) > ROUNDING, np.abs(tia), np.nan)
    has_angle = (np.abs(tia) > ROUNDING) & (np.abs(sia) > ROUNDING)
    # Rounding first puts an exact right angle at -90, whichever side of it the arithmetic fell.
    angle = np.round(np.degrees(np.angle(sia * np.conj(tia))) / 2, 6)
    return EyeIndices(
        tia=tia,
        sia=sia,
        dv=dv,
        correction_index=np.abs(sia) / aimed,
        index_of_success=np.abs(dv) / aimed,
        magnitude_of_error=np.abs(sia) - np.abs(tia),
        angle_of_error=np.where(has_angle, np.where(angle == 90, -90, angle), np.nan),
        summarised=np.isfinite(sia) & (np.abs(tia) >= MIN_TIA - ROUNDING),
    )


def summarise_alpins(before: Vectors, after: Vectors, clusters: Indices, target: Array | complex = 0) -> AlpinsSummary:
    """Eyes that lack a reading or a target (NaN) are left out."""
    each = eye_indices(before, after, target)
    used, complete = each.summarised, np.isfinite(each.tia) & np.isfinite(each.sia)
    changed = used & np.isfinite(each.angle_of_error)
    index, angle = each.correction_index[used], each.angle_of_error[changed]
    tia, sia, dv = (np.abs(vectors[used]) for vectors in (each.tia, each.sia, each.dv))
    measures = {"tia": tia, "sia": sia, "dv": dv, "correction_index": index}
    measures |= {"angle_of_error": angle, "absolute_angle_of_error": np.abs(angle)}
    measures |= {name: getattr(each, name)[used] for name in ("index_of_success", "magnitude_of_error")}
    moments: dict[str, Any] = {f"{name}_mean": _mean(values) for name, values in measures.items()}
    moments |= {f"{name}_sd": _sd(values) for name, values in measures.items()}
    mean_log_index = _mean(np.log(each.correction_index[changed]))

    def centroid(vectors: Vectors) -> Centroid | None:
        return centroid_of(vectors[used], clusters[used]) if used.any() else None

    return AlpinsSummary(
        eyes=int(used.sum()),
        patients=recode(clusters[used])[1],
        eyes_with_small_tia=int(np.sum(complete & ~used)),
        eyes_with_zero_sia=int(np.sum(used & ~changed)),
        correction_index_geometric_mean=None if mean_log_index is None else float(np.exp(mean_log_index)),
        **moments,
        tia_centroid=centroid(each.tia),
        sia_centroid=centroid(each.sia),
        dv_centroid=centroid(each.dv),
        line=least_squares(tia, sia),
        cylinder_before_counts=counts_up_to(CYLINDER_EDGES, np.abs(before[complete])),
        cylinder_after_counts=counts_up_to(CYLINDER_EDGES, np.abs(after[complete])),
        correction_index_counts=counts_up_to(CORRECTION_INDEX_EDGES, index),
        angle_of_error_counts=angle_counts(angle),
    )


def _mean(values: Array) -> float | None:
    return float(values.mean()) if len(values) else None


def _sd(values: Array) -> float | None:
    return float(values.std(ddof=1)) if len(values) > 1 else None


def least_squares(aimed: Array, achieved: Array) -> Line | None:
    if len(aimed) < 2 or np.ptp(aimed) <= ROUNDING:
        return None
    (aimed_variance, covariance), (_, achieved_variance) = np.cov(aimed, achieved).tolist()
    slope = covariance / aimed_variance
    r_squared = min(slope * covariance / achieved_variance, 1.0) if np.ptp(achieved) > ROUNDING else None
    return Line(slope, float(achieved.mean() - slope * aimed.mean()), r_squared)


def counts_up_to(edges: tuple[float, ...], values: Array) -> tuple[int, ...]:
    return tuple(np.bincount(np.searchsorted(edges, values - ROUNDING), minlength=len(edges) + 1).tolist())


def angle_counts(angles: Array) -> tuple[int, ...]:
    nearer_zero = angles - np.sign(angles) * ROUNDING
    return tuple(np.bincount(np.searchsorted(ANGLE_EDGES, nearer_zero), minlength=len(ANGLE_EDGES) + 1).tolist())
