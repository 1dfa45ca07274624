"""Readings so far from the rest that they may be slips of typing."""

import numpy as np

from torusgui.clinic.vectors import ROUNDING
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.effects.reading_fit import needs_least_squares

MEDIAN_DISTANCES = 5
LEAST_DISTANCE = 1.0
FEWEST_EYES = 8
_REFRACTION_STEP = 0.25
_STEPS = 60
_CLOSE = 1e-4


def suspect_readings(earlier: Vectors, later: Vectors, groups: Indices) -> tuple[int, ...]:
    """The places of eyes beyond five median distances, and 1 D, from the fit of W = αZ + s by least distances.

    Groups may have been treated differently, so each has its own fit and median. Groups of fewer than FEWEST_EYES
    are taken together, and are not judged if that is still too few.
    """
    known = np.flatnonzero(np.isfinite(earlier) & np.isfinite(later))
    _, codes, sizes = np.unique(groups[known], return_inverse=True, return_counts=True)
    codes = np.where(sizes[codes] < FEWEST_EYES, -1, codes)
    suspect = np.zeros(len(later), dtype=bool)
    for code in np.unique(codes):
        eyes = known[codes == code]
        if len(eyes) >= FEWEST_EYES:
            distances = _least_distances(earlier[eyes], later[eyes])
            limit = max(MEDIAN_DISTANCES * _median_distance(distances, earlier[eyes], later[eyes]), LEAST_DISTANCE)
            suspect[eyes] = distances > limit + _CLOSE
    return tuple(np.flatnonzero(suspect).tolist())


def _least_distances(earlier: Vectors, later: Vectors) -> Array:
    """Each eye's distance from the fit, by Weiszfeld's reweighting."""
    distances = np.ones(len(later))
    for _ in range(_STEPS):
        weights = 1 / np.maximum(distances, _CLOSE / 10)
        weights /= weights.sum()
        before, after = earlier - weights @ earlier, later - weights @ later
        spread = weights @ np.abs(before) ** 2
        carried = weights @ (before.conj() * after).real / spread if spread > ROUNDING**2 else 0
        previous, distances = distances, np.abs(after - carried * before)
        if np.abs(distances - previous).max() < _CLOSE / 100:
            break
    return distances


def _median_distance(distances: Array, earlier: Vectors, later: Vectors) -> float:
    """Many readings of exactly zero, or exactly as before, say nothing of how far the other eyes may lie."""
    if not needs_least_squares(earlier, later):
        return float(np.median(distances))
    others = distances[(np.abs(later) > ROUNDING) & (np.abs(later - earlier) > ROUNDING)]
    # Two eyes a step away stand for the pile, so that a lone slip is not its own yardstick.
    return float(np.median(np.append(others, [_REFRACTION_STEP, _REFRACTION_STEP])))
