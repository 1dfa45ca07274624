"""How much of the cylinder each group keeps, which decides whether each has a vector regression of its own."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.analysis.inputs import Stream
from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.vectors import vectors_of
from torusgui.progress import Progress
from torusgui.stats.arrays import Mask
from torusgui.stats.effects.carry_over import Share, shares_carried_over
from torusgui.stats.effects.reading_fit import needs_least_squares
from torusgui.stats.patients.clusters import folds, renumbered
from torusgui.stats.regression.base import VectorPlan, WholeReadings
from torusgui.stats.regression.margin import FOLDS
from torusgui.stats.regression.vector_groups import held_out_readings

_FEWEST_PATIENTS = 6
_PATIENTS_PER_COLUMN = 2  # more, for each column of a covariate


@dataclass(frozen=True)
class GroupSlopes:
    shares: dict[int, Share]
    """Of the groups that are large enough, if there are two."""
    p: float | None

    @property
    def differ(self) -> bool:
        return self.p is not None and self.p < 0.05


@dataclass(frozen=True)
class Miss:
    """The mean distance of unseen eyes' readings from what was expected, in dioptres."""

    by_regression: float
    by_no_change: float


@dataclass(frozen=True)
class CarryOver:
    common: Share | None
    """None where the groups differ, or where every eye began with the same reading."""
    groups: GroupSlopes
    misses: dict[int, Miss]
    """Of all eyes, and by group."""


def fewest_patients(analysis: Analysis) -> int:
    """That a group needs for a vector regression of its own."""
    columns = sum(max(len(coded.levels) - 1, 1) for coded in analysis.terms.coded if not coded.is_group)
    return _FEWEST_PATIENTS + _PATIENTS_PER_COLUMN * columns


def planned_readings(analysis: Analysis, progress: Progress) -> tuple[WholeReadings, GroupSlopes]:
    """What the vector regression learns from, and the slopes that decided its plan."""
    readings, group_columns = _readings(analysis), max(len(analysis.terms.groups) - 1, 0)
    members = {group: np.asarray(readings.groups == group) for group in analysis.terms.groups}
    large = {group: inside for group, inside in members.items() if _has_a_slope(analysis, readings, inside)}
    slopes = GroupSlopes({}, None)
    if len(large) > 1:
        assert readings.terms is not None
        columns = readings.earlier, readings.later, readings.terms[:, group_columns:], readings.patients
        shares, p = shares_carried_over(*columns, list(large.values()), progress)
        slopes = GroupSlopes(dict(zip(large, shares, strict=True)), p)
    own = {group: _is_heaped(readings.take(inside)) for group, inside in large.items() if slopes.differ}
    return replace(readings, plan=VectorPlan(_is_heaped(readings), own, group_columns)), slopes


def can_regress_vectors(analysis: Analysis) -> bool:
    """It needs no axes, so it holds where nearly every eye ends at zero."""
    terms = analysis.terms
    return analysis.eyes.has_pair and terms.of_vectors and analysis.eyes.patient_count(terms.eyes) >= _FEWEST_PATIENTS


def carry_over(analysis: Analysis, progress: Progress) -> CarryOver:
    readings, slopes = planned_readings(analysis, progress.part(0, 0.2))
    everyone, common = np.ones(len(readings.later), dtype=bool), None
    if not slopes.differ and _varies(readings, everyone):
        assert readings.terms is not None
        columns = readings.earlier, readings.later, readings.terms, readings.patients
        (common,), _ = shares_carried_over(*columns, [everyone], progress.part(0.2, 0.3))
    fold = folds(renumbered(readings.patients), FOLDS, analysis.settings.rng(Stream.FOLDS))
    expected = held_out_readings(readings, fold, progress.part(0.3, 1)).mean
    distances = np.abs(readings.later - np.array([expected, readings.earlier]))
    members = {ALL: everyone} | {group: np.asarray(readings.groups == group) for group in analysis.terms.groups}
    misses = {group: Miss(*distances[:, inside].mean(axis=1).tolist()) for group, inside in members.items()}
    return CarryOver(common, slopes, misses)


def _readings(analysis: Analysis) -> WholeReadings:
    cohort, eyes = analysis.cohort, analysis.terms.eyes
    places = np.full(len(cohort.eyes), -1)
    places[eyes] = np.arange(len(eyes))
    given, expected = (vectors_of(visit, eyes) for visit in (cohort.predictor, cohort.response))
    terms, patients = analysis.terms.matrix(eyes), cohort.eyes.clusters(eyes)
    return WholeReadings(given, expected, terms, patients, places[cohort.used], cohort.eyes.group[eyes])


def _has_a_slope(analysis: Analysis, readings: WholeReadings, inside: Mask) -> bool:
    return len(np.unique(readings.patients[inside])) >= fewest_patients(analysis) and _varies(readings, inside)


def _varies(readings: WholeReadings, inside: Mask) -> bool:
    return bool(np.var(readings.earlier[inside]) > 1e-9)


def _is_heaped(readings: WholeReadings) -> bool:
    return needs_least_squares(readings.earlier, readings.later)


CARRY_OVER = Stage(
    key="carry_over",
    label="Finding how much cylinder is left",
    compute=carry_over,
    applies=can_regress_vectors,
    rests_on="axes patients readings groups covariates seed",
    effort=0.2,
)
