"""A question as a regression: which eyes it compares, the factor's columns, and the columns that it adjusts for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.comparison import Comparison, Sample
from torusgui.clinic.question import MOST_LEVELS
from torusgui.clinic.study import Factor
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.question.answer import Obstacle, Trouble
from torusgui.topics.question.outcome import Kind, Outcome

_EYES_PER_COLUMN = 3
_NOTHING_LEFT = 1e-7  # of a column's length, once others have explained it


def sample_of(analysis: Analysis, outcome: Outcome, values: Array | None = None) -> Sample:
    """Of every eye."""
    return Sample(
        outcome.values(analysis) if values is None else values,
        analysis.eyes.clusters(np.arange(len(analysis.eyes))),
        outcome.precisions(analysis) if outcome.precisions else None,
        outcome.earlier(analysis) if outcome.earlier else None,
        outcome.kind is Kind.SHARE,
    )


@dataclass(frozen=True, eq=False)
class Design:
    """`whole`, the factors and `own` have an entry for every eye of the study."""

    whole: Sample
    eyes: Indices
    factor: Factor
    own: Array
    """The columns for which the outcome is adjusted of itself."""
    adjusters: tuple[Factor, ...] = ()
    unused: tuple[tuple[str, Trouble], ...] = ()

    @cached_property
    def sample(self) -> Sample:
        return self.whole.take(self.eyes)

    @cached_property
    def levels(self) -> list[int]:
        """The places of those that are compared. A number has none."""
        return [] if self.factor.levels is None else np.unique(self.factor.values[self.eyes]).astype(int).tolist()

    @cached_property
    def columns(self) -> Array:
        return columns_of(self.factor, self.eyes)

    @cached_property
    def others(self) -> Array:
        columns = np.column_stack([self.own[self.eyes], *(columns_of(each, self.eyes) for each in self.adjusters)])
        return independent(columns)

    @cached_property
    def comparison(self) -> Comparison:
        levels = self.factor.values[self.eyes].astype(int) if self.levels else None
        return Comparison(self.sample, self.columns, self.others, levels)

    @cached_property
    def obstacle(self) -> Obstacle | None:
        if len(self.levels) > MOST_LEVELS:
            return "many levels"
        if len(self.levels) == 1 or not len(self.eyes) or self.sample.patient_count < 2 * MIN_PATIENTS:
            return "few patients"
        if np.ptp(self.factor.values[self.eyes]) == 0:
            return "one level"
        if np.abs(self.sample.values - self.sample.values[0]).max() < 1e-9:
            return "constant"
        return None if self._stands_apart() else "repeats"

    def p(self) -> float | None:
        """That the factor makes no difference."""
        return self.comparison.p(np.eye(self.columns.shape[1]))

    def plain_p(self) -> float | None:
        """The same of a vector's plain changes, with no adjustment for the first reading."""
        return replace(self, whole=replace(self.whole, earlier=None)).p()

    def contrast(self, weights: dict[int, float]) -> Array:
        """From weights on the levels, which add up to zero."""
        return np.array([weights.get(level, 0.0) for level in self.levels[1:]])

    def with_adjuster(self, adjuster: Factor) -> "Design":
        """One that cannot be used costs the comparison nothing."""
        known = _in_large_levels(self.whole, self.factor, self.eyes[np.isfinite(adjuster.values[self.eyes])])
        tried = replace(self, eyes=known, adjusters=(*self.adjusters, adjuster))
        if trouble := tried._trouble_with(adjuster, self.levels):
            return replace(self, unused=(*self.unused, (adjuster.column, trouble)))
        return tried

    def _trouble_with(self, adjuster: Factor, levels_without: list[int]) -> Trouble | None:
        distinct = len(np.unique(adjuster.values[self.eyes]))
        if self.levels != levels_without or not distinct:
            return "few patients"
        if distinct == 1:
            return "constant"
        if adjuster.levels is not None and distinct > MOST_LEVELS:
            return "many levels"
        if len(self.eyes) < _EYES_PER_COLUMN * (1 + self.columns.shape[1] + self.others.shape[1]):
            return "few patients"
        return "repeats" if self.obstacle == "repeats" else "few patients" if self.obstacle else None

    def _stands_apart(self) -> bool:
        """Whether the other columns leave something of each of the factor's own."""
        together = independent(np.column_stack([self.others, self.columns]))
        return together.shape[1] == self.others.shape[1] + self.columns.shape[1]


def design_of(whole: Sample, eyes: Indices, factor: Factor, own: Array, adjusters: list[Factor]) -> Design:
    """Of those of these eyes that have everything, in the levels that have enough patients."""
    known = eyes[np.isfinite(factor.values[eyes]) & np.isfinite(own[eyes]).all(axis=1)]
    design = Design(whole, _in_large_levels(whole, factor, known), factor, own)
    for adjuster in adjusters if design.obstacle is None else ():
        design = design.with_adjuster(adjuster)
    return design


def columns_of(factor: Factor, eyes: Indices) -> Array:
    """A number's own, or an indicator for each level that these eyes have but the first."""
    values = factor.values[eyes, None]
    return values if factor.levels is None else (values == np.unique(values)[1:]).astype(float)


def independent(columns: Array) -> Array:
    """Without those that a constant and the columns before them explain."""
    basis, kept = np.empty((len(columns), 0)), []
    for place, column in enumerate(columns.T):
        left = column - column.mean()
        left = left - basis @ (left @ basis)
        if (length := np.linalg.norm(left)) > _NOTHING_LEFT * np.linalg.norm(column):
            basis = np.column_stack([basis, left / length])
            kept.append(place)
    return columns[:, kept]


def _in_large_levels(whole: Sample, factor: Factor, eyes: Indices) -> Indices:
    if factor.levels is None:
        return eyes
    levels, patients = factor.values[eyes].astype(int), whole.patients[eyes]
    in_each = np.unique(patients * len(factor.levels) + levels) % len(factor.levels)
    return eyes[np.bincount(in_each, minlength=len(factor.levels))[levels] >= MIN_PATIENTS]
