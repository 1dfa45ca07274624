"""The agreement of the pair, and the repeatability of scans made at one sitting."""

from dataclasses import replace

import numpy as np

from torusgui.analysis.readings import has_two_readings, is_sequence, readings_at
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.agreement import Agreement, Repeatability, agreement, repeatability
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.study import Visit
from torusgui.clinic.vectors import Centroid, centroid_of
from torusgui.progress import Progress
from torusgui.stats.patients.estimates import holm


def is_one_thing_twice(analysis: Analysis) -> bool:
    eyes = analysis.eyes
    is_one_state = eyes.earlier.before_surgery == eyes.later.before_surgery
    return has_two_readings(analysis) and is_one_state and not is_sequence(analysis)


def repeats_of(cohort: Cohort) -> list[Visit]:
    first = cohort.eyes.earlier
    alike = [v for v in cohort.eyes.visits if v.is_repeat and (v.place, v.series) == (first.place, first.series)]
    return [visit for visit in alike if visit.cylinder is not None]


def has_repeats(analysis: Analysis) -> bool:
    return len(repeats_of(analysis.cohort)) > 1 and analysis.scale.is_astigmatism and is_one_thing_twice(analysis)


def agreement_of(analysis: Analysis, progress: Progress) -> Agreement | None:
    eyes, chosen = analysis.eyes, analysis.cohort.with_vectors
    return agreement(*eyes.vectors(chosen), eyes.clusters(chosen))


def repeatability_of(analysis: Analysis, progress: Progress) -> Repeatability | None:
    cohort = analysis.cohort
    readings = np.column_stack([readings_at(cohort, visit) for visit in repeats_of(cohort)])
    return repeatability(readings, cohort.eyes.clusters(np.arange(len(cohort.eyes))))


def shifts(analysis: Analysis, progress: Progress) -> dict[int, Centroid]:
    """Of each later scan from the first, by its place among the repeats. p has Holm's correction."""
    cohort, found = analysis.cohort, {}
    first, *later = (readings_at(cohort, visit) for visit in repeats_of(cohort))
    for place, readings in enumerate(later, 1):
        if len(both := np.flatnonzero(np.isfinite(readings - first))):
            found[place] = centroid_of((readings - first)[both], cohort.eyes.clusters(both))
    corrected = holm([shift.p for shift in found.values()])
    return {place: replace(shift, p=p) for (place, shift), p in zip(found.items(), corrected, strict=True)}


SHIFTS = Stage("scan_shifts", "Measuring repeatability", shifts, has_repeats, "visits readings patients")
AGREEMENT = Stage("agreement", "Measuring agreement", agreement_of, is_one_thing_twice, "readings patients")
REPEATABILITY = Stage(
    "repeatability", "Measuring repeatability", repeatability_of, has_repeats, "visits readings patients"
)
