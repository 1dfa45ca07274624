"""Groups and covariates as columns of a regression, and how to shuffle them without splitting patients."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.patients.clusters import exchangeable_blocks, label_shuffle, permute_blocks, renumbered

_EXPLAINED = 1e-8  # a column with less than this share of its variance left is a copy of others

Shuffle = Callable[[int, np.random.Generator], Array]
"""Gives so many shuffled copies of some columns, as an array of copies by eyes by columns."""


@dataclass(frozen=True, eq=False)
class Term:
    """`columns` has a row per eye: one column for a covariate, or for a category an indicator per level but the first.

    Columns may be centred or not.
    """

    name: str
    columns: Array
    is_category: bool = False

    @property
    def width(self) -> int:
        return self.columns.shape[1]

    def levels(self) -> Array:
        """Of a category: 0 for the reference, and k + 1 where column k is on."""
        return (self.columns > self.columns.min(axis=0)) @ np.arange(1, self.width + 1)


class Redundancy(NamedTuple):
    term: str
    reason: Literal["constant", "collinear", "earlier"]
    """It does not vary, or it repeats the terms before it, or it repeats the earlier reading."""
    repeats: tuple[str, ...] = ()
    """Which terms, where it is collinear."""


def centred_columns(terms: Sequence[Term], eyes: int) -> Array:
    columns = np.column_stack([np.empty((eyes, 0)), *(term.columns for term in terms)])
    return columns - columns.mean(axis=0)


def first_redundant(terms: Sequence[Term], earlier: Vectors | None = None) -> Redundancy | None:
    """The first term whose effect cannot be told from the rest. `earlier` holds complex readings, or e^(iθ)."""
    before: list[Array] = []
    owners: list[str] = []
    for term in terms:
        for column in term.columns.T.astype(float):
            if np.ptp(column) <= 1e-12 * np.abs(column).max():
                return Redundancy(term.name, "constant")
            standard = (column - column.mean()) / column.std()
            if before:
                shares, left = _explain(standard, np.column_stack(before))
                if left < _EXPLAINED:
                    repeated = (owner for owner, share in zip(owners, shares, strict=True) if abs(share) > 1e-3)
                    return Redundancy(term.name, "collinear", tuple(dict.fromkeys(repeated)))
            before.append(standard)
            owners.append(term.name)
        if earlier is not None and before and _explains_a_reading(np.column_stack(before), earlier):
            return Redundancy(term.name, "earlier")
    return None


def shuffle_of(term: Term, patients: Indices) -> Shuffle:
    """Patients exchange their values. Fellow eyes in different groups exchange theirs with each other."""
    if term.is_category:
        levels, indicators = term.levels(), np.eye(term.width + 1)[:, 1:]
        shuffled = label_shuffle(levels, patients)
        return lambda count, rng: indicators.take(shuffled(count, rng), axis=0)
    columns = term.columns - term.columns.mean(axis=0)
    first_eyes = np.unique(patients, return_index=True)[1]
    if np.array_equal(columns, columns[first_eyes][patients]):
        return lambda count, rng: columns[rng.permuted(np.tile(first_eyes, (count, 1)), axis=1)[:, patients]]
    # A value for each eye: patients with as many eyes exchange them all, which keeps fellow eyes as alike as they were.
    tables = exchangeable_blocks(patients, np.zeros(len(patients), dtype=int))
    return lambda count, rng: columns[permute_blocks(tables, count, rng)]


def shuffle_of_level(term: Term, column: int, patients: Indices) -> Shuffle:
    """One level's indicator, exchanged with the reference level only."""
    levels = term.levels()
    involved = (levels == 0) | (levels == column + 1)
    shuffled = label_shuffle((levels[involved] > 0).astype(int), renumbered(patients[involved]))

    def shuffle(count: int, rng: np.random.Generator) -> Array:
        copies = np.zeros((count, len(levels), 1))
        copies[:, involved, 0] = shuffled(count, rng)
        return copies

    return shuffle


def _explain(target: Array, columns: Array) -> tuple[Array, float]:
    """Least-squares coefficients, and the share of the target's sum of squares that they leave."""
    shares = np.linalg.lstsq(columns, target, rcond=None)[0]
    return shares, float(np.sum(np.abs(target - columns @ shares) ** 2) / np.sum(np.abs(target) ** 2))


def _explains_a_reading(columns: Array, earlier: Vectors) -> bool:
    visits = (earlier - earlier.mean(axis=0)).reshape(len(earlier), -1).T
    return any(np.abs(visit).max() > 1e-9 and _explain(visit, columns)[1] < _EXPLAINED for visit in visits)
