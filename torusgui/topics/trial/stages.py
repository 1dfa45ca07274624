"""The open study's scatter, on which a trial can be planned."""

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.analysis.terms import MIN_REGRESSED_PATIENTS
from torusgui.progress import Progress
from torusgui.stats.effects.trial_planning import Scatter, scatter_of_study


def has_scatter(analysis: Analysis) -> bool:
    terms = analysis.terms
    return terms.of_vectors and analysis.eyes.patient_count(terms.eyes) >= MIN_REGRESSED_PATIENTS


def scatter(analysis: Analysis, progress: Progress) -> Scatter:
    eyes, terms = analysis.eyes, analysis.terms
    return scatter_of_study(*eyes.vectors(terms.eyes), eyes.clusters(terms.eyes), terms.matrix(terms.eyes))


SCATTER = Stage("scatter", "Measuring the scatter", scatter, has_scatter, "readings patients groups covariates")
