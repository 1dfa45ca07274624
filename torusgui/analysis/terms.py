"""The group and the covariates as terms of a regression, and why any of them cannot be used."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from torusgui.clinic.cohort import Cohort
from torusgui.clinic.study import Factor
from torusgui.clinic.vectors import vectors_of
from torusgui.importing.roles import MAX_GROUPS
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.circular import unit
from torusgui.stats.effects.reading_fit import needs_least_squares
from torusgui.stats.effects.terms import Term, first_redundant

GROUP = ""
"""The group's key among the covariates' columns."""
FEWEST_IN_A_LEVEL = 2  # patients
MIN_REGRESSED_PATIENTS = 10
_EYES_PER_COLUMN = 3

Trouble = Literal["constant", "collinear", "earlier", "levels", "lonely", "one_level", "too_few", "missing", "empties"]


@dataclass(frozen=True)
class Problem:
    """With "lonely" and "missing" some eyes are left out. With the rest, the term is."""

    factor: Factor
    trouble: Trouble
    names: tuple[str, ...] = ()
    count: int = 0


@dataclass(frozen=True, eq=False)
class Coded:
    """`levels` are those compared, the reference first. A covariate of numbers has none."""

    factor: Factor
    levels: tuple[int, ...]

    @property
    def is_group(self) -> bool:
        return self.factor.column == GROUP

    def columns(self, values: Array) -> Array:
        """NaN where the value is unknown, or is a level that is not compared."""
        if not self.levels:
            return values[:, None]
        return np.where(np.isin(values, self.levels)[:, None], values[:, None] == np.array(self.levels[1:]), np.nan)


@dataclass(frozen=True, eq=False)
class Terms:
    coded: tuple[Coded, ...]
    eyes: Indices
    """Those with both readings and every term."""
    problems: tuple[Problem, ...]
    of_vectors: bool
    """Otherwise there are only axes."""

    def for_tests(self, eyes: Indices) -> list[Term]:
        return [Term(c.factor.column, c.columns(c.factor.values[eyes]), bool(c.levels)) for c in self.coded]

    def matrix(self, eyes: Indices) -> Array:
        """Centred columns. An unknown value counts as average."""
        return self._centred([coded.factor.values[eyes] for coded in self.coded], len(eyes))

    def row(self, given: Mapping[str, float]) -> Array:
        """For one new eye."""
        return self._centred([np.array([value]) for value in self.completed(given).values()], 1)

    def completed(self, given: Mapping[str, float]) -> dict[str, float]:
        """What is not given is the average or the first level. No real eye is in an average of the groups."""
        values = {}
        for coded in self.coded:
            value = given.get(coded.factor.column)
            if coded.levels:
                values[coded.factor.column] = coded.levels[0] if value is None or value not in coded.levels else value
            else:
                values[coded.factor.column] = float(coded.factor.values[self.eyes].mean()) if value is None else value
        return values

    @property
    def groups(self) -> tuple[int, ...]:
        """Those that are compared, the reference first."""
        return self.coded[0].levels if self.coded and self.coded[0].is_group else ()

    def has(self, eyes: Indices) -> Array:
        """Which of these eyes have every term."""
        known = [np.isfinite(coded.columns(coded.factor.values[eyes])).all(axis=1) for coded in self.coded]
        return np.logical_and.reduce([np.ones(len(eyes), dtype=bool), *known])

    def _centred(self, values: list[Array], count: int) -> Array:
        blocks = [
            np.nan_to_num(coded.columns(own) - coded.columns(coded.factor.values[self.eyes]).mean(axis=0))
            for coded, own in zip(self.coded, values, strict=True)
        ]
        return np.column_stack([np.empty((count, 0)), *blocks])


def factors_of(cohort: Cohort) -> list[Factor]:
    eyes = cohort.eyes
    group = Factor(GROUP, "Group", np.where(eyes.group < 0, np.nan, eyes.group), eyes.groups)
    return ([group] if eyes.groups else []) + list(eyes.covariates)


@lru_cache(maxsize=2)
def terms_of(cohort: Cohort) -> Terms:
    """Each factor is tried in turn. One that cannot be used costs the others nothing."""
    of_vectors = len(cohort.with_vectors) > 0
    eyes = cohort.with_vectors if of_vectors else cohort.used[~cohort.imputed]
    if not cohort.eyes.has_pair:
        eyes = np.flatnonzero(cohort.included)
    terms = Terms((), eyes, (), of_vectors)
    for factor in factors_of(cohort):
        terms = _with_factor(cohort, terms, factor)
    return terms


def _with_factor(cohort: Cohort, terms: Terms, factor: Factor) -> Terms:
    def refused(trouble: Trouble, names: tuple[str, ...] = (), count: int = 0) -> Terms:
        return Terms(
            terms.coded, terms.eyes, (*terms.problems, Problem(factor, trouble, names, count)), terms.of_vectors
        )

    known = terms.eyes[np.isfinite(factor.values[terms.eyes])]
    problems = [Problem(factor, "missing", count=len(terms.eyes) - len(known))] if len(known) < len(terms.eyes) else []
    levels: tuple[int, ...] = ()
    if factor.levels is not None:
        present = np.unique(factor.values[known]).astype(int).tolist()
        if len(present) > MAX_GROUPS:
            return refused("levels", count=len(present))
        patients = patients_in_levels(cohort, factor, present, known)
        levels = tuple(level for level in present if patients[level] >= FEWEST_IN_A_LEVEL)
        lonely = tuple(factor.levels[level] for level in present if level not in levels)
        if len(levels) < 2:
            return refused("one_level" if lonely else "constant", lonely)
        if lonely:
            problems.append(Problem(factor, "lonely", lonely))
        known = known[np.isin(factor.values[known], levels)]
    tried = Terms((*terms.coded, Coded(factor, levels)), known, (*terms.problems, *problems), terms.of_vectors)
    tests = tried.for_tests(known)
    if emptied := levels_too_small(cohort, terms, known):
        return refused("empties", emptied)
    if len(known) < _EYES_PER_COLUMN * (1 + sum(term.width for term in tests)):
        return refused("too_few", count=len(known))
    if redundant := first_redundant(tests, _earlier_readings(cohort, known, terms.of_vectors)):
        names = {coded.factor.column: coded.factor.name for coded in tried.coded}
        if redundant.term != factor.column:
            return refused("collinear", (names[redundant.term],))
        return refused(redundant.reason, tuple(names[term] for term in redundant.repeats))
    return tried


def patients_in_levels(cohort: Cohort, factor: Factor, levels: Iterable[int], eyes: Indices) -> dict[int, int]:
    return {level: cohort.eyes.patient_count(eyes[factor.values[eyes] == level]) for level in levels}


def levels_too_small(cohort: Cohort, terms: Terms, eyes: Indices) -> tuple[str, ...]:
    return tuple(
        (coded.factor.levels or ())[level]
        for coded in terms.coded
        for level, patients in patients_in_levels(cohort, coded.factor, coded.levels, eyes).items()
        if patients < FEWEST_IN_A_LEVEL
    )


def uses_least_squares(cohort: Cohort) -> bool:
    terms = terms_of(cohort)
    return terms.of_vectors and needs_least_squares(*cohort.eyes.vectors(terms.eyes))


def _earlier_readings(cohort: Cohort, eyes: Indices, of_vectors: bool) -> Vectors | None:
    if not cohort.eyes.has_pair:
        return None
    visit = cohort.eyes.earlier
    return vectors_of(visit, eyes) if of_vectors else unit(cohort.true_scale.angle(visit.axis[eyes]))
