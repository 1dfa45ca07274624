"""The effect of each group and covariate."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.inputs import Stream
from torusgui.analysis.readings import has_vectors
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.traps.baseline import Baseline, baseline_balance
from torusgui.progress import Progress
from torusgui.stats.circular import unit
from torusgui.stats.effects.turns import TermTurns, turn_effects
from torusgui.stats.effects.vector import TermEffects, vector_effects
from torusgui.topics.released.outcomes import ByGroup, by_group_of


@dataclass(frozen=True)
class Effects:
    """Of each term: on the whole reading or, without cylinders, on the turn of the axis."""

    on_vectors: tuple[TermEffects, ...]
    on_axes: tuple[TermTurns, ...]


@dataclass(frozen=True)
class Checks:
    """Whether the groups started alike, and the sizes of their mean changes."""

    baseline: Baseline | None
    size: ByGroup
    """Each eye's change along its group's mean change, whose mean is the size of that."""


def has_terms(analysis: Analysis) -> bool:
    terms = analysis.terms
    return bool(terms.coded) and (terms.of_vectors or analysis.eyes.has_pair)


def effects(analysis: Analysis, progress: Progress) -> Effects:
    cohort, settings, terms = analysis.cohort, analysis.settings, analysis.terms
    eyes, chosen = cohort.eyes, terms.eyes
    tested = eyes.clusters(chosen), terms.for_tests(chosen), settings.resamples, settings.rng(Stream.EFFECTS), progress
    if terms.of_vectors:
        earlier, later = eyes.vectors(chosen)
        return Effects(vector_effects(earlier, later, *tested), ())
    theta, phi = (cohort.true_scale.angle(visit.axis[chosen]) for visit in (eyes.earlier, eyes.later))
    return Effects((), turn_effects(theta, phi, *tested))


def has_groups_of_vectors(analysis: Analysis) -> bool:
    return bool(analysis.terms.groups) and has_vectors(analysis)


def checks(analysis: Analysis, progress: Progress) -> Checks:
    cohort, terms = analysis.cohort, analysis.terms
    (earlier, later), patients = cohort.eyes.vectors(terms.eyes), cohort.eyes.clusters(terms.eyes)
    levels = terms.for_tests(terms.eyes)[0].levels().astype(np.intp)
    changes = later - earlier
    means = np.array([changes[levels == level].mean() for level in range(len(terms.groups))])
    along_own_mean = (changes * unit(-np.angle(means))[levels]).real
    baseline = baseline_balance(earlier, later, patients, levels) if cohort.eyes.has_pair else None
    return Checks(baseline, by_group_of(cohort, terms.eyes, along_own_mean))


CHECKS = Stage(
    "group_checks",
    "Comparing groups",
    checks,
    has_groups_of_vectors,
    rests_on="readings patients groups covariates",
    is_detail=True,
)
EFFECTS = Stage(
    "effects",
    "Comparing groups",
    effects,
    has_terms,
    rests_on="readings patients groups axes covariates resamples",
    effort=0.3,
    is_detail=True,
)
