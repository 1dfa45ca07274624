"""The rival models, fitted and scored on patients that they have not seen."""

from dataclasses import replace

import numpy as np

from torusgui.analysis.inputs import Stream
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.vectors import vectors_of
from torusgui.progress import Progress
from torusgui.stats.arrays import Array
from torusgui.stats.regression.base import Sample
from torusgui.stats.regression.comparison import Comparison, compare_models, possible_models
from torusgui.stats.regression.group_comparison import GroupComparison, compare_by_group
from torusgui.topics.fit.group_laws import GROUP_LAWS, can_fit_by_group, members_of
from torusgui.topics.fit.laws import can_extend, folds_of
from torusgui.topics.fit.stages import can_fit
from torusgui.topics.regression.slopes import planned_readings

TOLERANCES = (10.0, 20.0)  # degrees of axis, for the share of predictions that come this close


def comparison(analysis: Analysis, progress: Progress) -> Comparison:
    cohort, rng = analysis.cohort, analysis.settings.rng(Stream.FOLDS)
    sample, tolerances = _to_learn_from(analysis, progress.part(0, 0)), _tolerances(cohort)
    return compare_models(sample, cohort.clusters, ~cohort.imputed, tolerances, rng, progress, _left_out(analysis))


def group_comparison(analysis: Analysis, progress: Progress) -> GroupComparison:
    cohort, sample, fold = analysis.cohort, _to_learn_from(analysis, progress.part(0, 0)), folds_of(analysis)
    keys = possible_models(sample, fold, _left_out(analysis))
    members = {group: members_of(cohort, group) for group in GROUP_LAWS(analysis).own}
    scorable, tolerances = ~cohort.imputed, _tolerances(cohort)
    return compare_by_group(sample, keys, members, cohort.clusters, fold, scorable, tolerances, progress)


def sample_of(analysis: Analysis) -> Sample:
    """The eyes with both axes, with all that a model needs to forecast them."""
    cohort, terms = analysis.cohort, analysis.terms
    harmonic, bound = max(cohort.scale.multiplier // 2, 1), analysis.settings.lambda_bound
    sample = Sample(cohort.theta, cohort.phi, cohort.angle_step, bound, predictor_vectors(cohort), harmonic)
    return replace(sample, terms=terms.matrix(cohort.used), groups=cohort.group) if terms.of_vectors else sample


def predictor_vectors(cohort: Cohort) -> Array | None:
    if cohort.predictor.cylinder is None or not cohort.scale.is_astigmatism:
        return None
    found = vectors_of(cohort.predictor, cohort.used)
    return found if np.isfinite(found).all() else None


def _to_learn_from(analysis: Analysis, progress: Progress) -> Sample:
    readings = planned_readings(analysis, progress)[0] if analysis.terms.of_vectors else None
    return replace(sample_of(analysis), readings=readings)


def _tolerances(cohort: Cohort) -> tuple[float, ...]:
    return tuple(np.radians(np.multiply(TOLERANCES, cohort.scale.multiplier)))


def _left_out(analysis: Analysis) -> tuple[str, ...]:
    return () if can_extend(analysis) else ("extended",)


_RESTS_ON = "axes patients bound readings patients groups covariates seed"
# Most saved comparisons still hold for the models that they have, so the revision stays. `corrections` finds the rest.
COMPARISON = Stage("comparison", "Comparing models", comparison, can_fit, _RESTS_ON, 1.5)
GROUP_COMPARISON = Stage(
    key="group_comparison",
    label="Comparing models in each group",
    compute=group_comparison,
    applies=can_fit_by_group,
    rests_on=_RESTS_ON,
    effort=0.8,
    after=GROUP_LAWS,
)
