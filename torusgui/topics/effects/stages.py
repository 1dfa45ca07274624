"""The effect of each group and covariate."""

from dataclasses import dataclass

from torusgui.analysis.inputs import Stream
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.analysis.terms import terms_of
from torusgui.progress import Progress
from torusgui.stats.effects.turns import TermTurns, turn_effects
from torusgui.stats.effects.vector import TermEffects, vector_effects


@dataclass(frozen=True)
class Effects:
    """Of each term: on the whole reading or, without cylinders, on the turn of the axis."""

    on_vectors: tuple[TermEffects, ...]
    on_axes: tuple[TermTurns, ...]


def has_terms(analysis: Analysis) -> bool:
    return bool(terms_of(analysis.cohort).coded)


def effects(analysis: Analysis, progress: Progress) -> Effects:
    cohort, settings, terms = analysis.cohort, analysis.inputs.settings, terms_of(analysis.cohort)
    eyes, chosen = cohort.eyes, terms.eyes
    tested = eyes.clusters(chosen), terms.for_tests(chosen), settings.resamples, settings.rng(Stream.EFFECTS), progress
    if terms.of_vectors:
        earlier, later = eyes.vectors(chosen)
        return Effects(vector_effects(earlier, later, *tested), ())
    theta, phi = (cohort.true_scale.angle(visit.axis[chosen]) for visit in (eyes.earlier, eyes.later))
    return Effects((), turn_effects(theta, phi, *tested))


EFFECTS = Stage(
    "effects",
    "Comparing groups",
    Effects,
    effects,
    has_terms,
    "readings patients groups axes covariates resamples",
    0.3,
)
