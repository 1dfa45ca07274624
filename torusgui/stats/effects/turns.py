"""The effect of each group and covariate on how far the axis turns, for studies without cylinders."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.circular import signed, unit
from torusgui.stats.effects.sandwich import Sandwich, Uncertainty
from torusgui.stats.effects.score_test import NO_RESIDUAL, NullFit, orthonormal_basis, p_values_of_terms
from torusgui.stats.effects.terms import Term, centred_columns, first_redundant
from torusgui.stats.patients.clusters import renumbered
from torusgui.stats.patients.hotelling import detectable_errors, squared_radius

_LEAST_FREEDOM = 3.0
_MULTIPLICANDS = 3  # 1, cos θ and sin θ


@dataclass(frozen=True)
class Turn:
    """The difference in mean φ - θ, in radians: of a level against the first, or for one unit of a covariate."""

    turn: float
    interval: tuple[float, float] | None
    """95%, by patient. None where too few patients decide it, or it would go right round the circle."""
    p: float | None
    """For any difference in how axes turn, even one that depends on θ and averages to nothing."""
    detectable: float | None
    """Roughly the least turn that the study had 80% power to detect. None where no turn would do."""


@dataclass(frozen=True)
class TermTurns:
    name: str
    p: float | None
    turns: tuple[Turn, ...]
    """One for each of the term's columns."""


def turn_effects(
    theta: Array,
    phi: Array,
    patients: Indices,
    terms: Sequence[Term],
    resamples: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> tuple[TermTurns, ...]:
    """Adjusted for θ and the other terms. With no resamples there are no p-values.

    Raises ValueError for a redundant term.
    """
    if redundant := first_redundant(terms, unit(theta)):
        raise ValueError(f"The term “{redundant.term}” is redundant ({redundant.reason}).")
    patients, columns, turn = renumbered(patients), centred_columns(terms, len(phi)), phi - theta
    multiplicands = np.column_stack([np.ones(len(theta)), np.cos(theta), np.sin(theta)])
    design = np.column_stack([columns, multiplicands])
    coefficients = _fit_mean_turn(design, turn, _starting_turns(terms, turn))
    residuals = turn - design @ coefficients
    sandwich = Sandwich(design[:, None], np.sin(residuals)[:, None], (design.T * np.cos(residuals)) @ design, patients)
    tests = p_values_of_terms(terms, patients, partial(_null_fit, multiplicands, turn), resamples, rng, progress)

    def found(column: int, term: Term, p: float | None) -> Turn:
        estimate = signed(coefficients[column]) if term.is_category else coefficients[column]
        span = 1.0 if term.is_category else float(columns[:, column].std())
        return _turn(float(estimate), sandwich.of(slice(column, column + 1)), span, p)

    places = iter(range(columns.shape[1]))
    return tuple(
        TermTurns(term.name, test.p, tuple(found(next(places), term, p) for p in test.by_column))
        for term, test in zip(terms, tests, strict=True)
    )


def _starting_turns(terms: Sequence[Term], turn: Array) -> Array:
    """Each eye's turn according to the circular means of its groups."""
    expected = np.full(len(turn), np.angle(unit(turn).sum()))
    for levels in (term.levels() for term in terms if term.is_category):
        left = turn - expected
        expected += np.arctan2(np.bincount(levels, np.sin(left)), np.bincount(levels, np.cos(left)))[levels]
    return expected


def _fit_mean_turn(design: Array, turn: Array, start: Array) -> Array:
    """Maximise Σ cos(turn - design·β). For groups alone, that gives each its circular mean."""
    basis = orthonormal_basis(design)

    def cost(point: Array) -> tuple[float, Array]:
        residuals = turn - basis @ point
        return 2 * np.sum(np.sin(residuals / 2) ** 2), -np.sin(residuals) @ basis

    best = scipy.optimize.minimize(cost, start @ basis, jac=True, method="BFGS", options={"gtol": 1e-7}).x
    lengths = np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    return np.linalg.lstsq(design / lengths, basis @ best, rcond=1e-7)[0] / lengths


def _null_fit(multiplicands: Array, turn: Array, columns: Array) -> NullFit:
    others = np.column_stack([multiplicands, *(multiplicands * column[:, None] for column in columns.T)])
    basis, response = orthonormal_basis(others), np.sin(turn)
    residuals = response - basis @ (response @ basis)
    residuals[np.abs(residuals) < NO_RESIDUAL] = 0
    return NullFit(residuals[:, None], others[:, None], multiplicands[:, None])


def _turn(estimate: float, uncertainty: Uncertainty, span: float, p: float | None) -> Turn:
    """`span` is a typical difference in the column, over which the turn has to stay within the circle."""
    if uncertainty.freedom < _LEAST_FREEDOM:
        return Turn(estimate, None, p, None)
    error = float(np.sqrt(uncertainty.covariance[0, 0]))
    reach = error * float(np.sqrt(squared_radius(1, uncertainty.freedom)))
    interval = (estimate - reach, estimate + reach) if reach * span < np.pi else None
    # The test sees sines: groups turned by ±δ/2 differ by 2 sin(δ/2), which levels off.
    half_sine = detectable_errors(_MULTIPLICANDS, uncertainty.freedom) * error * span / 2
    return Turn(estimate, interval, p, 2 * float(np.arcsin(half_sine)) / span if half_sine < 1 else None)
