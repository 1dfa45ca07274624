"""Differences between groups, and slopes of covariates, each adjusted for the others and by patient.

Eyes with a NaN in the outcome or in any column are left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from torusgui.stats.arrays import Array, Indices, Mask, Vectors
from torusgui.stats.effects.patient_fit import Contrasts, PatientFit
from torusgui.stats.effects.reading_fit import coordinates
from torusgui.stats.effects.terms import Term
from torusgui.stats.effects.trial_planning import fellow_correlation_of
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import MIN_PATIENTS, holm
from torusgui.stats.patients.hotelling import student_point


@dataclass(frozen=True)
class Difference:
    """A level less the first, or the slope for one unit of a covariate, with its 95% interval.

    There is no value where other columns explain this one. There is no interval or p after a perfect fit, or with fewer
    than three patients in either level.
    """

    value: float | None = None
    low: float | None = None
    high: float | None = None
    p: float | None = None
    holm_p: float | None = None
    """Over the term's levels."""


@dataclass(frozen=True)
class TermDifferences:
    name: str
    p: float | None
    """For all the levels of three or more patients at once."""
    differences: tuple[Difference, ...]
    """One for each of the term's columns."""


@dataclass(frozen=True)
class Adjusted:
    eyes: int
    patients: int
    terms: tuple[TermDifferences, ...]
    residual_sd: float | None
    fellow_correlation: float | None


@dataclass(frozen=True)
class VectorTest:
    p: float | None
    holm_ps: tuple[float | None, ...]
    """Of each level against the first."""


def group_term(name: str, groups: Indices) -> Term:
    """From codes 0, 1, 2 …, of which 0 is the reference. Eyes of code -1 will be left out."""
    indicators = groups[:, None] == np.arange(1, groups.max(initial=0) + 1)
    return Term(name, np.where(groups[:, None] < 0, np.nan, indicators), is_category=True)


def adjusted_differences(
    outcome: Array, patients: Indices, terms: Sequence[Term], adjust_for: Array | None = None
) -> Adjusted:
    """`adjust_for` holds one or more further columns, such as the earlier cylinder, whose slopes are not wanted."""
    eyes = _Eyes.known(outcome[:, None], patients, terms, adjust_for)
    if not len(eyes.patients):
        unknown = (TermDifferences(term.name, None, (Difference(),) * term.width) for term in terms)
        return Adjusted(0, 0, tuple(unknown), None, None)
    fit = eyes.fit()
    residuals = fit.residuals[:, 0]
    return Adjusted(
        eyes=len(residuals),
        patients=recode(eyes.patients)[1],
        terms=tuple(_differences(fit, place) for place in eyes.places),
        residual_sd=float(np.sqrt(residuals @ residuals / fit.residual_freedom)) if fit.residual_freedom else None,
        fellow_correlation=fellow_correlation_of(residuals, fit.patients),
    )


def adjusted_shares(hits: Mask, patients: Indices, terms: Sequence[Term], adjust_for: Array | None = None) -> Adjusted:
    """The same for a share: `hits` is true or false, or 1, 0 and NaN.

    A group at 0 or 100% has no scatter, and would pass for certain. So a category's intervals and p-values come from
    a fit with one more success and one more failure in each level, as Agresti and Caffo's do. Its values do not.
    """
    plain = adjusted_differences(hits, patients, terms, adjust_for)
    if not plain.eyes:
        return plain
    eyes = _Eyes.known(hits[:, None], patients, terms, adjust_for)
    found = []
    for term, place in zip(plain.terms, eyes.places, strict=True):
        if place.levels is None:
            found.append(term)
            continue
        padded = _differences(eyes.with_a_hit_and_a_miss(place.levels).fit(), place)
        found.append(replace(padded, differences=tuple(map(_share_difference, term.differences, padded.differences))))
    return replace(plain, terms=tuple(found))


def vectors_differ(vectors: Vectors, patients: Indices, term: Term, adjust_for: Array | None = None) -> VectorTest:
    """Hotelling's test of the term on complex values, by the same least squares."""
    eyes = _Eyes.known(coordinates(vectors), patients, [term], adjust_for)
    if not len(eyes.patients):
        return VectorTest(None, (None,) * term.width)
    fit, (place,) = eyes.fit(), eyes.places
    singles = (place.single(fit, column) for column in range(term.width))
    return VectorTest(place.joint_p(fit), holm([single.p() if single else None for single in singles]))


@dataclass(frozen=True, eq=False)
class _Place:
    """A term within the whole design."""

    name: str
    selectors: Array
    """A row for each of the term's columns, which picks it from all the columns."""
    levels: Array | None
    """Each eye's level, or None for a covariate."""
    testable: tuple[int, ...]
    """The levels with enough patients. A covariate counts as level 1 against level 0."""

    def value(self, fit: PatientFit, column: int) -> Array | None:
        return fit.coefficient(int(self.selectors[column].argmax()))

    def single(self, fit: PatientFit, column: int) -> Contrasts | None:
        if self.value(fit, column) is None or not {0, column + 1} <= set(self.testable):
            return None
        return fit.contrasts(self.selectors[[column]])

    def joint_p(self, fit: PatientFit) -> float | None:
        levels = [level for level in self.testable if level == 0 or self.value(fit, level - 1) is not None]
        if len(levels) < 2:
            return None
        by_level = np.vstack([np.zeros(self.selectors.shape[1]), self.selectors])
        contrasts = fit.contrasts(by_level[levels[1:]] - by_level[levels[0]])
        return contrasts.p() if contrasts else None


@dataclass(frozen=True, eq=False)
class _Eyes:
    outcomes: Array
    columns: Array
    patients: Indices
    places: tuple[_Place, ...]

    @classmethod
    def known(cls, outcomes: Array, patients: Indices, terms: Sequence[Term], adjust_for: Array | None) -> "_Eyes":
        others = np.empty((len(patients), 0)) if adjust_for is None else adjust_for
        columns = np.column_stack([*(term.columns for term in terms), others]).astype(float)
        known = np.isfinite(outcomes).all(axis=1) & np.isfinite(columns).all(axis=1)
        patients, places, start = patients[known], [], 0
        for term in terms:
            levels, testable = None, list(range(term.width + 1))
            if term.is_category and known.any():
                levels = replace(term, columns=term.columns[known]).levels()
                testable = [level for level in testable if len(np.unique(patients[levels == level])) >= MIN_PATIENTS]
            places.append(_Place(term.name, np.eye(term.width, columns.shape[1], start), levels, tuple(testable)))
            start += term.width
        return cls(outcomes[known].astype(float), columns[known], patients, tuple(places))

    def fit(self) -> PatientFit:
        return PatientFit(self.outcomes, self.columns, self.patients)

    def with_a_hit_and_a_miss(self, levels: Array) -> "_Eyes":
        """Two more patients in each level, at that level's own mean of every column."""
        typical = np.repeat([self.columns[levels == level].mean(axis=0) for level in np.unique(levels)], 2, axis=0)
        added = np.arange(len(typical))
        return replace(
            self,
            outcomes=np.vstack([self.outcomes, added[:, None] % 2]),
            columns=np.vstack([self.columns, typical]),
            patients=np.concatenate([self.patients, self.patients.max() + 1 + added]),
        )


def _differences(fit: PatientFit, place: _Place) -> TermDifferences:
    found = [_difference(place.value(fit, column), place.single(fit, column)) for column in range(len(place.selectors))]
    corrected = holm([difference.p for difference in found])
    differences = tuple(replace(difference, holm_p=p) for difference, p in zip(found, corrected, strict=True))
    return TermDifferences(place.name, found[0].p if len(found) == 1 else place.joint_p(fit), differences)


def _difference(coefficient: Array | None, contrast: Contrasts | None) -> Difference:
    if coefficient is None:
        return Difference()
    value = round(float(coefficient[0]), 12) + 0.0  # equal groups differ by 0, not by -1e-17
    if contrast is None or contrast.covariance[0, 0] < 1e-24:
        return Difference(value)
    margin = student_point(contrast.freedom) * float(np.sqrt(contrast.covariance[0, 0]))
    return Difference(value, value - margin, value + margin, contrast.p())


def _share_difference(plain: Difference, padded: Difference) -> Difference:
    if plain.value is None:
        return plain
    if padded.low is None or padded.high is None:
        return Difference(float(np.clip(plain.value, -1, 1)))
    limits = [plain.value, min(padded.low, plain.value), max(padded.high, plain.value)]
    value, low, high = np.clip(limits, -1, 1).tolist()
    return Difference(value, low, high, padded.p, padded.holm_p)
