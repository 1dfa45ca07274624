"""Each lens's axis against the intended one, and against where it lay at the visit before."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.rotation import LensRotation, Rotation, RotationCourse, lens_rotation, rotation
from torusgui.clinic.study import Lens
from torusgui.progress import Progress
from torusgui.stats.arrays import Array
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.released.outcomes import ByGroup, by_group_of


@dataclass(frozen=True)
class Rotations:
    courses: LensRotation
    absolute: ByGroup
    """Of `final_turns`."""


def has_lenses(analysis: Analysis) -> bool:
    lens = analysis.eyes.lens
    return bool(lens and lens.achieved and np.isfinite(final_turns(analysis.cohort)).sum() >= MIN_PATIENTS)


def lens_of(cohort: Cohort) -> Lens:
    assert cohort.eyes.lens is not None
    return cohort.eyes.lens


def has_intended(cohort: Cohort) -> bool:
    return bool(np.isfinite(lens_of(cohort).intended).any())


def final_turns(cohort: Cohort) -> Array:
    """Of every eye at the last visit: from the intended axis or, if the file has none, from the visit before."""
    lens = lens_of(cohort)
    start = lens.intended if has_intended(cohort) or len(lens.achieved) < 2 else lens.achieved[-2].axis
    return np.where(cohort.included, rotation(lens.achieved[-1].axis, start), np.nan)


def rotations(analysis: Analysis, progress: Progress) -> Rotations:
    cohort, lens, chosen = analysis.cohort, lens_of(analysis.cohort), np.flatnonzero(analysis.cohort.included)
    axes = np.column_stack([visit.axis[chosen] for visit in lens.achieved])
    courses = lens_rotation(axes, lens.intended[chosen], cohort.eyes.clusters(chosen), cohort.eyes.group[chosen])
    sizes = np.abs(final_turns(cohort))
    known = np.flatnonzero(np.isfinite(sizes))
    return Rotations(courses, by_group_of(cohort, known, sizes[known], is_size=True))


def final_of(course: RotationCourse) -> Rotation | None:
    return course.from_intended[-1] or next(reversed(course.between_visits), None)


ROTATIONS = Stage(
    "rotation", "Following the lenses", rotations, has_lenses, "lens axes readings patients groups covariates"
)
