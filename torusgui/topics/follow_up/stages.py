"""The readings from visit to visit."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from torusgui.analysis.inputs import Stream
from torusgui.analysis.readings import readings_at
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.analysis.terms import MIN_REGRESSED_PATIENTS, Terms, levels_too_small
from torusgui.clinic.aims import Aim
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.follow_up import FollowUp, follow_up
from torusgui.clinic.question import Question
from torusgui.clinic.stability import Stability, stability
from torusgui.clinic.study import Visit
from torusgui.progress import Progress
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.effects.reading_fit import needs_least_squares
from torusgui.stats.effects.terms import first_redundant
from torusgui.stats.effects.vector import TermEffects, vector_effects
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.stats.regression.extra_visits import held_out_gain_of_extra_visits
from torusgui.stats.regression.margin import Margin
from torusgui.stats.regression.vector import fit_vector_regression
from torusgui.topics.question.answering import answer_to
from torusgui.topics.question.outcomes import outcome_named
from torusgui.topics.question.plan import leading_question
from torusgui.topics.question.stages import ASKED_ON, Answers

MOST_FOLLOWED = 12  # visits
_MOST_PREDICTORS = 4


@dataclass(frozen=True)
class SeveralVisits:
    """The last visit regressed on those before it, and the lead of that over the latest of them alone."""

    eyes: int
    alphas: tuple[float, ...]
    lead: Margin | None


@dataclass(frozen=True)
class OverTime:
    several_visits: SeveralVisits | None
    group_effects: tuple[TermEffects | None, ...]
    """At each visit after the first, adjusted for the first."""


def followed(cohort: Cohort) -> list[Visit]:
    """The visits of the follow-up, or none if they have no cylinders."""
    visits = cohort.eyes.timeline
    if len(visits) > MOST_FOLLOWED:
        best_attended = sorted(visits, key=lambda visit: -visit.is_seen.sum())[:MOST_FOLLOWED]
        visits = [visit for visit in visits if visit in best_attended]
    return [visit for visit in visits if visit.cylinder is not None and cohort.scale.is_astigmatism]


def has_steps(analysis: Analysis) -> bool:
    visits_attended = np.sum([visit.is_seen for visit in followed(analysis.cohort)], axis=0)
    return int(np.sum((visits_attended > 1) & analysis.cohort.included)) >= MIN_PATIENTS


def has_follow_up(analysis: Analysis) -> bool:
    return has_steps(analysis) and len({visit.place for visit in followed(analysis.cohort)}) > 2


def steps(analysis: Analysis, progress: Progress) -> FollowUp:
    cohort, settings = analysis.cohort, analysis.settings
    chosen = np.flatnonzero(cohort.included)
    plan = settings.resamples, settings.rng(Stream.FOLLOW_UP)
    return follow_up(_course(cohort)[chosen], cohort.eyes.clusters(chosen), cohort.eyes.group[chosen], *plan, progress)


def over_time(analysis: Analysis, progress: Progress) -> OverTime:
    readings, terms = _course(analysis.cohort), analysis.terms
    by_visit = tuple(_group_effects(analysis, terms, readings[:, 0], later, progress) for later in readings.T[1:])
    return OverTime(_several_visits(analysis, readings[:, -_MOST_PREDICTORS - 1 :], progress), by_visit)


def _course(cohort: Cohort) -> Array:
    return np.column_stack([readings_at(cohort, visit) for visit in followed(cohort)])


def _group_effects(
    analysis: Analysis, terms: Terms, first: Array, later: Vectors, progress: Progress
) -> TermEffects | None:
    if not terms.coded or not terms.coded[0].is_group:
        return None
    chosen = np.flatnonzero(np.isfinite(first + later))
    chosen = chosen[terms.has(chosen)]
    cohort, tests, settings = analysis.cohort, terms.for_tests(chosen), analysis.settings
    is_small = cohort.eyes.patient_count(chosen) < MIN_REGRESSED_PATIENTS or levels_too_small(cohort, terms, chosen)
    if is_small or first_redundant(tests, first[chosen]):
        return None
    plan = settings.resamples, settings.rng(Stream.EFFECTS)
    return vector_effects(first[chosen], later[chosen], cohort.eyes.clusters(chosen), tests, *plan, progress)[0]


def _several_visits(analysis: Analysis, readings: Vectors, progress: Progress) -> SeveralVisits | None:
    chosen = np.flatnonzero(np.isfinite(readings).all(axis=1))
    if analysis.eyes.patient_count(chosen) < MIN_REGRESSED_PATIENTS:
        return None
    earlier, later, patients = readings[chosen, :-1], readings[chosen, -1], analysis.eyes.clusters(chosen)
    if needs_least_squares(earlier[:, -1], later):
        return None
    lead = held_out_gain_of_extra_visits(earlier, later, patients, analysis.settings.rng(Stream.FOLDS), None, progress)
    return SeveralVisits(len(chosen), fit_vector_regression(earlier, later, None, progress).alphas, lead)


def settling(cohort: Cohort) -> list[Visit]:
    """The visits over which the eyes may settle."""
    return [visit for visit in followed(cohort) if not visit.before_surgery]


def can_settle(analysis: Analysis) -> bool:
    return has_steps(analysis) and len({visit.place for visit in settling(analysis.cohort)}) > 1


def stability_of(analysis: Analysis, progress: Progress) -> Stability | None:
    cohort, visits, chosen = analysis.cohort, settling(analysis.cohort), np.flatnonzero(analysis.cohort.included)
    readings = np.column_stack([readings_at(cohort, visit)[chosen] for visit in visits])
    days, margin = [visit.days for visit in visits], analysis.settings.stability_margin
    return stability(readings, cohort.eyes.clusters(chosen), cohort.eyes.group[chosen], days, margin)


def compares_groups(analysis: Analysis) -> bool:
    """In a correction the mean vector cancels."""
    return has_follow_up(analysis) and bool(analysis.terms.groups) and analysis.aim is not Aim.CORRECTION


def groups_at_each_visit(analysis: Analysis, progress: Progress) -> Answers:
    """The change from the first visit to each later one, asked as the findings ask it of the pair."""
    first, *later = _course(analysis.cohort).T
    question = Question("sia", analysis.inputs.roles.group, leading_question(analysis).adjusted_for)
    outcome, answers = outcome_named(analysis, "sia"), []
    assert outcome is not None
    for readings in later:
        progress()
        change = replace(outcome, values=partial(_given, readings - first), earlier=partial(_given, first))
        answers.append(answer_to(analysis, question, outcome=change))
    return Answers(tuple(answers))


def _given(values: Array, analysis: Analysis) -> Array:
    return values


BY_VISIT = Stage(
    "by_visit",
    "Following the visits",
    groups_at_each_visit,
    compares_groups,
    rests_on=f"timeline {ASKED_ON}",
    is_detail=True,
)
STABILITY = Stage(
    "stability",
    "Judging stability",
    stability_of,
    can_settle,
    rests_on="timeline visits patients groups stability",
    revision=2,
)
_FOLLOWED = "timeline patients groups resamples"
STEPS = Stage("steps", "Following the visits", steps, has_steps, _FOLLOWED)
OVER_TIME = Stage(
    "over_time",
    "Following the visits",
    over_time,
    has_follow_up,
    f"{_FOLLOWED} readings covariates",
    0.5,
    is_detail=True,
)
