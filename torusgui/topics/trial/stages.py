"""The open study's scatter, on which a trial can be planned."""

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.analysis.terms import MIN_REGRESSED_PATIENTS, terms_of
from torusgui.progress import Progress
from torusgui.stats.effects.trial_planning import Scatter, scatter_of_study


def has_scatter(analysis: Analysis) -> bool:
    terms = terms_of(analysis.cohort)
    return terms.of_vectors and analysis.cohort.eyes.patient_count(terms.eyes) >= MIN_REGRESSED_PATIENTS


def scatter(analysis: Analysis, progress: Progress) -> Scatter:
    eyes, terms = analysis.cohort.eyes, terms_of(analysis.cohort)
    return scatter_of_study(*eyes.vectors(terms.eyes), eyes.clusters(terms.eyes), terms.matrix(terms.eyes))


SCATTER = Stage(
    "scatter", "Measuring the scatter", Scatter, scatter, has_scatter, "readings patients groups covariates"
)
