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
from torusgui.stats.effects.reading_fit import needs_least_squares
from torusgui.stats.regression.base import Sample, WholeReadings
from torusgui.stats.regression.comparison import Comparison, compare_models
from torusgui.topics.fit.laws import can_extend
from torusgui.topics.fit.stages import can_fit

TOLERANCES = (10.0, 20.0)  # degrees of axis, for the share of predictions that come this close


def comparison(analysis: Analysis, progress: Progress) -> Comparison:
    cohort, settings = analysis.cohort, analysis.settings
    tolerances = tuple(np.radians(np.multiply(TOLERANCES, cohort.scale.multiplier)))
    sample, rng = sample_of(analysis), settings.rng(Stream.FOLDS)
    left_out = () if can_extend(analysis) else ("extended",)
    return compare_models(sample, cohort.clusters, ~cohort.imputed, tolerances, rng, progress, left_out)


def sample_of(analysis: Analysis) -> Sample:
    cohort, terms = analysis.cohort, analysis.terms
    harmonic, bound = max(cohort.scale.multiplier // 2, 1), analysis.settings.lambda_bound
    sample = Sample(cohort.theta, cohort.phi, cohort.angle_step, bound, predictor_vectors(cohort), harmonic)
    if not terms.of_vectors:
        return sample
    places = np.full(len(cohort.eyes), -1)
    places[terms.eyes] = np.arange(len(terms.eyes))
    given, expected = (vectors_of(visit, terms.eyes) for visit in (cohort.predictor, cohort.response))
    if needs_least_squares(given, expected):
        return sample
    patients = cohort.eyes.clusters(terms.eyes)
    readings = WholeReadings(given, expected, terms.matrix(terms.eyes), patients, places[cohort.used])
    return replace(sample, terms=terms.matrix(cohort.used), readings=readings)


def predictor_vectors(cohort: Cohort) -> Array | None:
    if cohort.predictor.cylinder is None or not cohort.scale.is_astigmatism:
        return None
    found = vectors_of(cohort.predictor, cohort.used)
    return found if np.isfinite(found).all() else None


# One saved before the extended model existed still holds for the models that it has, so the revision stays.
COMPARISON = Stage(
    "comparison",
    "Comparing models",
    comparison,
    can_fit,
    "axes patients bound readings patients groups covariates seed",
    1.5,
)
