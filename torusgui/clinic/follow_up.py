"""Astigmatism over several visits. Nothing is imputed: a visit uses the eyes seen at it, a change those seen twice."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.clinic.vectors import Centroid, centroid_of, within
from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import Estimate, holm, joint_holm_p, share_interval, size_interval
from torusgui.stats.patients.label_tests import means_differ_p

STABLE_WITHIN = 0.5
"""In dioptres of vector change."""


@dataclass(frozen=True)
class Readings:
    """Some eyes at one visit. With no eyes, there is neither centroid nor mean."""

    eyes: int
    patients: int
    centroid: Centroid | None
    mean_cylinder: Estimate | None


@dataclass(frozen=True)
class Step:
    """From one visit to the next."""

    eyes: int
    patients: int
    change: Centroid | None
    holm_p: float | None
    """The change's p, corrected over the steps of this course."""
    moved: Estimate | None
    """The share that changed by more than STABLE_WITHIN."""


@dataclass(frozen=True)
class Settled:
    """Of the eyes seen both at a visit and at the last one, the share within STABLE_WITHIN of the last reading."""

    eyes: int
    patients: int
    share: Estimate | None


@dataclass(frozen=True)
class Course:
    visits: tuple[Readings, ...]
    steps: tuple[Step, ...]
    settled: tuple[Settled, ...]
    """For every visit but the last."""


@dataclass(frozen=True)
class DropOut:
    """The first visit's readings, by whether the eye was seen at the last. The tests need three patients of each."""

    stayed: Readings
    dropped: Readings
    centroid_p: float | None
    cylinder_p: float | None
    p: float | None
    """For the two tests together, by Holm's rule."""


@dataclass(frozen=True)
class FollowUp:
    overall: Course
    groups: dict[int, Course]
    drop_out: DropOut


def follow_up(
    readings: Vectors,
    clusters: Indices,
    groups: Indices,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> FollowUp:
    """`readings` is eyes by visits, complex, with NaN for a missed visit. Eyes of group -1 count only overall."""
    codes = np.unique(groups[groups >= 0]).tolist()
    courses = {}
    for done, code in enumerate(codes):
        progress(0.2 * done / len(codes))
        courses[code] = course(readings[groups == code], clusters[groups == code])
    dropping = drop_out(readings, clusters, resamples, rng, progress.part(0.2, 1))
    return FollowUp(course(readings, clusters), courses, dropping)


def course(readings: Vectors, clusters: Indices) -> Course:
    visits = readings.T
    steps = [_step(change, clusters) for change in np.diff(visits, axis=0)]
    corrected = holm([step.change.p if step.change else None for step in steps])
    return Course(
        tuple(_readings(visit, clusters) for visit in visits),
        tuple(replace(step, holm_p=p) for step, p in zip(steps, corrected, strict=True)),
        tuple(_settled(visits[-1] - visit, clusters) for visit in visits[:-1]),
    )


def drop_out(
    readings: Vectors, clusters: Indices, resamples: int, rng: np.random.Generator, progress: Progress = SILENT
) -> DropOut:
    seen = np.isfinite(readings[:, 0])
    first, clusters, dropped = readings[seen, 0], clusters[seen], ~np.isfinite(readings[seen, -1])
    plan = (clusters, dropped.astype(int), resamples, rng)
    centroid_p = means_differ_p(first, *plan, progress.part(0, 0.5))
    cylinder_p = means_differ_p(np.abs(first), *plan, progress.part(0.5, 1))
    return DropOut(
        stayed=_readings(first[~dropped], clusters[~dropped]),
        dropped=_readings(first[dropped], clusters[dropped]),
        centroid_p=centroid_p,
        cylinder_p=cylinder_p,
        p=joint_holm_p([centroid_p, cylinder_p]),
    )


def _readings(vectors: Vectors, clusters: Indices) -> Readings:
    vectors, clusters, patients = _known(vectors, clusters)
    if not patients:
        return Readings(0, 0, None, None)
    cylinder = size_interval(np.abs(vectors), clusters)
    return Readings(len(vectors), patients, centroid_of(vectors, clusters), cylinder)


def _step(changes: Vectors, clusters: Indices) -> Step:
    changes, clusters, patients = _known(changes, clusters)
    if not patients:
        return Step(0, 0, None, None, None)
    moved = share_interval(~within(changes, STABLE_WITHIN), clusters)
    return Step(len(changes), patients, centroid_of(changes, clusters), None, moved)


def _settled(changes: Vectors, clusters: Indices) -> Settled:
    changes, clusters, patients = _known(changes, clusters)
    share = share_interval(within(changes, STABLE_WITHIN), clusters) if patients else None
    return Settled(len(changes), patients, share)


def _known(vectors: Vectors, clusters: Indices) -> tuple[Array, Array, int]:
    known = np.isfinite(vectors)
    return vectors[known], *recode(clusters[known])
