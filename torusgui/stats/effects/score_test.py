"""A score test by patient whose permutations need no refitting, and its use on each term of a regression."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from torusgui.progress import Progress
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.effects.terms import Shuffle, Term, centred_columns, shuffle_of, shuffle_of_level
from torusgui.stats.patients.estimates import holm
from torusgui.stats.toroidal.resampling import monte_carlo_p

_BLOCK = 200_000  # scores at a time
NO_RESIDUAL = 1e-6  # smaller residuals are the arithmetic's, not the data's


class NullFit(NamedTuple):
    """A fit without the term. Each array is eyes by coordinates of the response, and then by columns."""

    residuals: Array
    """Scaled and weighted."""
    others: Array
    """The columns that were fitted."""
    multiplicands: Array
    """Each of the term's columns enters the model multiplied by each of these."""


class TermTest(NamedTuple):
    p: float | None
    by_column: tuple[float | None, ...]


def p_values_of_terms(
    terms: Sequence[Term],
    patients: Indices,
    fit_with: Callable[[Array], NullFit],
    resamples: int,
    rng: np.random.Generator,
    progress: Progress,
) -> list[TermTest]:
    """Test each term given the others; and of three or more levels, each against the first with Holm's correction."""
    if resamples == 0:
        return [TermTest(None, (None,) * term.width) for term in terms]
    columns = centred_columns(terms, len(patients))

    def p_of(places: Array, shuffle: Shuffle, part: Progress, times: int = 1) -> float:
        null = fit_with(np.delete(columns, places, axis=1))
        return permutation_p(null, columns[:, places], shuffle, patients, times * resamples, rng, part)

    tests, first = [], 0
    for term, (_, part) in zip(terms, progress.batches(len(terms), 1), strict=True):
        places = first + np.arange(term.width)
        first += term.width
        if term.width == 1:
            overall = p_of(places, shuffle_of(term, patients), part)
            tests.append(TermTest(overall, (overall,)))
            continue
        overall = p_of(places, shuffle_of(term, patients), part.part(0, 0.5))
        # More permutations, so that the smallest p is as small after Holm's correction as it is for two levels.
        each = [
            p_of(places[[column]], _shuffle_of_column(term, column, patients), stretch, term.width)
            for column, (_, stretch) in enumerate(part.part(0.5, 1).batches(term.width, 1))
        ]
        tests.append(TermTest(overall, holm(each)))
    return tests


def permutation_p(
    null: NullFit,
    columns: Array,
    shuffle: Shuffle,
    patients: Indices,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress,
) -> float:
    statistic = _ScoreStatistic(null, patients)
    observed = statistic(columns[None])[0]
    size = max(1, _BLOCK // (columns.size * null.multiplicands.shape[2]))
    shuffled = [statistic(shuffle(count, rng)) for count, _ in progress.batches(resamples, size)]
    return monte_carlo_p(np.concatenate(shuffled) >= observed - 1e-6)


def orthonormal_basis(columns: Array) -> Array:
    """Of the space that the columns span, whatever their units, and even if some repeat others."""
    lengths = np.linalg.norm(columns, axis=0)
    left, singular, _ = np.linalg.svd(columns / np.where(lengths > 0, lengths, 1), full_matrices=False)
    return left[:, singular > 1e-7 * singular[0]]


def _shuffle_of_column(term: Term, column: int, patients: Indices) -> Shuffle:
    if term.is_category:
        return shuffle_of_level(term, column, patients)
    return shuffle_of(Term(term.name, term.columns[:, [column]]), patients)


class _ScoreStatistic:
    """(ΣSⱼ)'(ΣSⱼSⱼ')⁻¹(ΣSⱼ), where Sⱼ sums over patient j the residuals times what the others leave of the term."""

    def __init__(self, null: NullFit, patients: Indices) -> None:
        eyes, coordinates = null.residuals.shape
        basis = orthonormal_basis(null.others.reshape(eyes * coordinates, -1)).reshape(eyes, coordinates, -1)
        # The projection is linear in the term, so all that does not depend on the term is worked out once.
        self._overlaps = np.einsum("ecb,eck->bke", null.multiplicands, basis)
        self._basis_scores = _summing(patients, np.ones(eyes)) @ np.einsum("ec,eck->ek", null.residuals, basis)
        own_scores = np.einsum("ec,ecb->be", null.residuals, null.multiplicands)
        self._own_scores = [_summing(patients, scores) for scores in own_scores]
        self._negligible = 1e-12 * np.sum(own_scores**2) + 1e-300

    def __call__(self, copies: Array) -> Array:
        count, eyes, width = copies.shape
        standard = copies - copies.mean(axis=1, keepdims=True)
        standard /= np.maximum(np.sqrt(np.mean(standard**2, axis=1, keepdims=True)), 1e-300)
        flat = standard.transpose(1, 0, 2).reshape(eyes, count * width)
        by_multiplicand = [
            (own @ flat - self._basis_scores @ (overlap @ flat)).T.reshape(count, width, -1)
            for own, overlap in zip(self._own_scores, self._overlaps, strict=True)
        ]
        scores = np.concatenate(by_multiplicand, axis=1)
        total = scores.sum(axis=2)
        spread = scores @ scores.transpose(0, 2, 1) + self._negligible * np.eye(scores.shape[1])
        return np.vecdot(total, np.linalg.solve(spread, total[..., None])[..., 0])


def _summing(patients: Indices, weights: Array) -> "scipy.sparse.csr_array":
    """The matrix that adds up each patient's eyes, with these weights."""
    return scipy.sparse.csr_array((weights, (patients, np.arange(len(patients)))))
