"""Eyes that missed the final visit. `readings` is eyes by visits, and ends with that visit."""

from dataclasses import dataclass

import numpy as np

from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.effects.adjusted import Difference, adjusted_differences, group_term, vectors_differ
from torusgui.stats.patients.clusters import renumbered
from torusgui.stats.patients.estimates import joint_holm_p

_FEWEST_STAYERS = 5


@dataclass(frozen=True)
class Leavers:
    """Each leaver at their own last visit, against the eyes of their group at that visit which stayed to the end."""

    stayed: int
    left: int
    cylinder: Difference
    """The leavers' less the stayers'."""
    vector_p: float | None
    p: float | None
    """For the two tests together, by Holm's rule."""


def compare_leavers(readings: Vectors, patients: Indices, groups: Indices) -> Leavers:
    last_seen, final = _last_seen(readings), readings.shape[1] - 1
    stayed, left = last_seen == final, (last_seen >= 0) & (last_seen < final)
    leaves_here = left[:, None] & (last_seen[:, None] == np.arange(final))
    eyes, visits = np.nonzero(leaves_here | (stayed[:, None] & np.isfinite(readings[:, :-1])))
    strata = renumbered(renumbered(groups)[eyes] * final + visits)
    mixed = (np.bincount(strata, left[eyes]) * np.bincount(strata, stayed[eyes]) > 0)[strata]
    eyes, visits, strata = eyes[mixed], visits[mixed], renumbered(strata[mixed])
    if not len(eyes):
        return Leavers(int(stayed.sum()), int(left.sum()), Difference(), None, None)
    vectors, leaving, alike = readings[eyes, visits], group_term("", left[eyes].astype(int)), group_term("", strata)
    (cylinder,) = adjusted_differences(np.abs(vectors), patients[eyes], [leaving], alike.columns).terms[0].differences
    vector_p = vectors_differ(vectors, patients[eyes], leaving, alike.columns).p
    p = joint_holm_p([cylinder.p, vector_p])
    return Leavers(int(stayed.sum()), int(left.sum()), cylinder, vector_p, p)


def completed_readings(readings: Vectors, groups: Indices) -> tuple[Array, Array]:
    """Every eye's final vector and cylinder: as read, or predicted from its last visit by its group's stayers.

    A predicted vector lacks scatter, so its length would be too small: the cylinder has a regression of its own.
    Predictions serve means, not shares or intervals. They stay NaN where fewer than five stayers can teach them.
    """
    last_seen, final = _last_seen(readings), readings[:, -1]
    vectors, cylinders = final.copy(), np.abs(final)
    for group in np.unique(groups):
        for visit, seen in enumerate(readings.T[:-1]):
            leavers = (groups == group) & (last_seen == visit)
            stayers = (groups == group) & np.isfinite(final) & np.isfinite(seen)
            if leavers.any() and stayers.sum() >= _FEWEST_STAYERS:
                lesson = (seen[stayers], final[stayers], seen[leavers])
                vectors[leavers] = _predicted(*lesson)
                cylinders[leavers] = np.maximum(_predicted(*map(np.abs, lesson)), 0)
    return vectors, cylinders


def _last_seen(readings: Vectors) -> Array:
    """-1 for an eye that was never seen."""
    return np.where(np.isfinite(readings), np.arange(readings.shape[1]), -1).max(axis=1)


def _predicted(earlier: Vectors, later: Vectors, new: Array) -> Array:
    """By the least-squares line with a real slope. Where the earlier readings are all alike, by the mean change."""
    offsets = earlier - earlier.mean()
    spread = np.vdot(offsets, offsets).real
    slope = np.vdot(offsets, later).real / spread if spread > 1e-12 else 1.0
    return later.mean() + slope * (new - earlier.mean())
