"""How far toric lenses lie from their intended axis, and how far they turn between visits. All in degrees."""

from dataclasses import dataclass

import numpy as np

from torusgui.clinic.study import Lens
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import Estimate, mean_interval, share_interval, size_interval

ROTATION_LIMITS = (5, 10, 20)


@dataclass(frozen=True)
class Rotation:
    eyes: int
    patients: int
    signed: Estimate
    """The mean, positive for anticlockwise as the examiner sees the eye."""
    absolute: Estimate
    largest: float
    within: tuple[Estimate, ...]
    """The share within each of ROTATION_LIMITS."""


@dataclass(frozen=True)
class RotationCourse:
    """An entry is None where no eye has both axes."""

    group: int | None
    """None for all the eyes."""
    from_intended: tuple[Rotation | None, ...]
    """At each visit."""
    between_visits: tuple[Rotation | None, ...]
    """From each visit to the next."""


@dataclass(frozen=True)
class LensRotation:
    overall: RotationCourse
    groups: tuple[RotationCourse, ...]


def rotation(axis: Array, reference: Array) -> Array:
    """In [-90, 90). It is rounded, so that a turn of exactly 5° or 90° falls on the same side at every axis."""
    return np.round((np.round(axis - reference, 6) + 90) % 180 - 90, 6)


def misalignments(lens: Lens) -> Array:
    """Of every lens at the last visit, from its intended axis."""
    return rotation(lens.achieved[-1].axis, lens.intended)


def turns_since_first_seen(lens: Lens) -> Array:
    """Of every lens at the last visit, from where it lay at the first visit at which it was seen."""
    first = np.full(len(lens.intended), np.nan)
    for visit in reversed(lens.achieved[:-1]):
        first = np.where(np.isfinite(visit.axis), visit.axis, first)
    return rotation(lens.achieved[-1].axis, first)


def summarise_rotation(turns: Array, patients: Indices) -> Rotation | None:
    """Of the turns that are not NaN, or None if there are none."""
    known = np.isfinite(turns)
    if not known.any():
        return None
    turns, sizes, patients = turns[known], np.abs(turns[known]), patients[known]
    return Rotation(
        eyes=len(turns),
        patients=recode(patients)[1],
        signed=mean_interval(turns, patients),
        absolute=size_interval(sizes, patients),
        largest=float(sizes.max()),
        within=tuple(share_interval(sizes <= limit, patients) for limit in ROTATION_LIMITS),
    )


def lens_rotation(axes: Array, intended: Array, patients: Indices, groups: Indices) -> LensRotation:
    """`axes` is eyes by visits. It and `intended` have NaN where unknown. Eyes of group -1 count only overall."""
    from_intended, between = rotation(axes, intended[:, None]), rotation(axes[:, 1:], axes[:, :-1])

    def course(group: int | None) -> RotationCourse:
        inside = slice(None) if group is None else groups == group
        return RotationCourse(
            group,
            tuple(summarise_rotation(turns, patients[inside]) for turns in from_intended[inside].T),
            tuple(summarise_rotation(turns, patients[inside]) for turns in between[inside].T),
        )

    return LensRotation(course(None), tuple(map(course, np.unique(groups[groups >= 0]).tolist())))
