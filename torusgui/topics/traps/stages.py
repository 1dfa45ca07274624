"""Suspect readings and drop-out, each with the leading result as it would be without that trap."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.analysis.readings import (
    arms_of,
    by_group,
    has_two_readings,
    has_vectors,
    incisions,
    members_of,
    readings_at,
    spans_surgery,
)
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.incision import flattening, turn_to_incision
from torusgui.clinic.study import Visit
from torusgui.clinic.traps.leavers import Leavers, compare_leavers, completed_readings
from torusgui.clinic.traps.suspects import suspect_readings
from torusgui.progress import Progress
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.effects.adjusted import vectors_differ
from torusgui.topics.question.answer import Answer
from torusgui.topics.question.answering import answer_to
from torusgui.topics.question.plan import leading_question
from torusgui.topics.question.stages import ASKED_ON
from torusgui.topics.released.outcomes import ByGroup, by_group_of

_MOST_VISITS = 12


@dataclass(frozen=True)
class Leading:
    """The main results for another choice of eyes or readings."""

    changes: dict[int, tuple[float, float]]
    """Each group's mean vector."""
    change_p: float | None
    cylinders: ByGroup
    """After surgery or, of two measurements, the second's less the first's."""
    flattening: dict[int, float]


@dataclass(frozen=True)
class Slips:
    eyes: tuple[int, ...]
    without_them: Leading


@dataclass(frozen=True)
class DroppedOut:
    leavers: Leavers
    with_them: Leading | None
    """With their last readings predicted."""


def slips(analysis: Analysis, progress: Progress) -> Slips | None:
    cohort, chosen = analysis.cohort, analysis.cohort.with_vectors
    earlier, later = cohort.eyes.vectors(chosen)
    places = list(suspect_readings(earlier, later, cohort.eyes.group[chosen]))
    if not places:
        return None
    kept = np.delete(np.arange(len(chosen)), places)
    without_them = _leading(analysis, chosen[kept], earlier[kept], later[kept], np.abs(later[kept]))
    return Slips(tuple(chosen[places].tolist()), without_them)


def without_slips(analysis: Analysis, progress: Progress) -> Answer:
    return answer_to(analysis, leading_question(analysis), left_out=SLIPS(analysis).eyes)


def visits_up_to(cohort: Cohort, last: Visit) -> list[Visit]:
    earlier = [v for v in cohort.eyes.timeline if v.cylinder is not None and v.place < last.place]
    return [*earlier[-_MOST_VISITS:], last]


def last_visit(cohort: Cohort) -> Visit:
    return max(
        (v for v in cohort.eyes.timeline if v.cylinder is not None), key=lambda v: v.place, default=cohort.eyes.later
    )


def can_drop_out(analysis: Analysis) -> bool:
    cohort = analysis.cohort
    return has_two_readings(analysis) and cohort.eyes.is_in_time and len(visits_up_to(cohort, cohort.eyes.later)) > 1


def ends_after_the_pair(analysis: Analysis) -> bool:
    """As when too few came to the last visit for it to be compared. The follow-up still rests on it."""
    return can_drop_out(analysis) and last_visit(analysis.cohort).place > analysis.eyes.later.place


def dropped_out(analysis: Analysis, progress: Progress) -> DroppedOut | None:
    cohort, eyes = analysis.cohort, analysis.eyes
    readings, leavers = _leavers(cohort, eyes.later)
    if not leavers.left:
        return None
    earlier, (later, cylinders) = readings_at(cohort, eyes.earlier), completed_readings(readings, eyes.group)
    chosen = np.flatnonzero(np.isfinite(earlier + later))
    if len(chosen) == len(cohort.with_vectors):
        return DroppedOut(leavers, None)
    return DroppedOut(leavers, _leading(analysis, chosen, earlier[chosen], later[chosen], cylinders[chosen]))


def dropped_out_later(analysis: Analysis, progress: Progress) -> DroppedOut:
    return DroppedOut(_leavers(analysis.cohort, last_visit(analysis.cohort))[1], None)


def _leavers(cohort: Cohort, last: Visit) -> tuple[Vectors, Leavers]:
    readings = np.column_stack([readings_at(cohort, visit) for visit in visits_up_to(cohort, last)])
    return readings, compare_leavers(readings, cohort.eyes.clusters(np.arange(len(cohort.eyes))), cohort.eyes.group)


def _leading(analysis: Analysis, chosen: Indices, earlier: Vectors, later: Vectors, cylinders: Array) -> Leading:
    cohort, changes, terms = analysis.cohort, later - earlier, analysis.terms
    means = {group: changes[inside].mean() for group, inside in members_of(cohort, chosen).items() if inside.any()}
    p = vectors_differ(changes, cohort.eyes.clusters(chosen), terms.for_tests(chosen)[0]).p if terms.groups else None
    if cohort.eyes.spans_surgery:
        outcome = by_group_of(cohort, chosen, cylinders, np.abs(earlier), is_size=True)
    else:
        outcome = by_group_of(cohort, chosen, cylinders - np.abs(earlier))
    vectors = {group: (mean.real, mean.imag) for group, mean in by_group(means).items()}
    return Leading(vectors, p, outcome, _flattening(analysis, chosen, changes))


def _flattening(analysis: Analysis, chosen: Indices, changes: Vectors) -> dict[int, float]:
    if not spans_surgery(analysis) or (meridians := incisions(analysis)) is None:
        return {}
    values = np.full(len(meridians), np.nan)
    values[chosen] = flattening(turn_to_incision(changes, meridians[chosen]))
    return {
        arm: float(values[eyes].mean())
        for arm, eyes in arms_of(analysis.cohort, np.flatnonzero(np.isfinite(values))).items()
    }


SLIPS = Stage("slips", "Looking for slips", slips, has_vectors, "readings patients groups covariates target incision")
WITHOUT_SLIPS = Stage("without_slips", "Looking for slips", without_slips, has_vectors, rests_on=ASKED_ON, after=SLIPS)
DROPPED_OUT = Stage(
    "dropped_out",
    "Looking at the eyes that dropped out",
    dropped_out,
    can_drop_out,
    "visits readings patients groups covariates incision",
)


DROPPED_OUT_LATER = replace(
    DROPPED_OUT, key="dropped_out_later", compute=dropped_out_later, applies=ends_after_the_pair
)
