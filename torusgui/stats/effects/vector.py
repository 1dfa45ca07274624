"""The effect of each group and covariate on the later reading, adjusted for the earlier one and for the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices, Point, Vectors
from torusgui.stats.effects.reading_fit import fit_readings
from torusgui.stats.effects.sandwich import Sandwich, Uncertainty
from torusgui.stats.effects.score_test import NullFit, p_values_of_terms
from torusgui.stats.effects.terms import Term, centred_columns, first_redundant
from torusgui.stats.patients.clusters import renumbered
from torusgui.stats.patients.hotelling import detectable_errors, squared_radius
from torusgui.stats.regression.vector import cylinder_step, rounding_error

_LEAST_FREEDOM = 2.0
_BEFORE_THE_TERMS = 3  # coefficients: α and the shift


@dataclass(frozen=True)
class EffectRegion:
    """The 95% region by patient: the points whose offset d from the estimate has d'V⁻¹d ≤ `squared_radius`."""

    var_x: float
    var_y: float
    cov_xy: float
    squared_radius: float

    @property
    def covariance(self) -> Array:
        return np.array([[self.var_x, self.cov_xy], [self.cov_xy, self.var_y]])

    def holds(self, offset: complex) -> bool:
        point = np.array([offset.real, offset.imag])
        return bool(point @ np.linalg.solve(self.covariance, point) <= self.squared_radius)

    def outline(self, points: int = 181) -> Array:
        """Complex offsets from the estimate, the last the same as the first."""
        angles = np.linspace(0, 2 * np.pi, points)
        x, y = np.linalg.cholesky(self.squared_radius * self.covariance) @ [np.cos(angles), np.sin(angles)]
        return x + 1j * y


@dataclass(frozen=True)
class Effect(Point):
    """In dioptres on the double-angle plane: of a level against the first, or of one unit of a covariate."""

    region: EffectRegion | None
    """None where too few patients decide the effect."""
    p: float | None
    detectable: float | None
    """The least effect that the study had 80% power to detect, whatever its axis, before any Holm correction."""


@dataclass(frozen=True)
class TermEffects:
    name: str
    p: float | None
    effects: tuple[Effect, ...]
    """One for each of the term's columns."""


def vector_effects(
    earlier: Vectors,
    later: Vectors,
    patients: Indices,
    terms: Sequence[Term],
    resamples: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> tuple[TermEffects, ...]:
    """Readings are complex. With no resamples there are no p-values. Raises ValueError for a redundant term."""
    if redundant := first_redundant(terms, earlier):
        raise ValueError(f"The term “{redundant.term}” is redundant ({redundant.reason}).")
    patients, columns = renumbered(patients), centred_columns(terms, len(later))
    coefficients, fit, slope, _ = fit_readings(earlier, later, columns, progress.part(0, 0))
    flat = fit.others.reshape(2 * len(later), -1)
    sandwich = Sandwich(fit.others, fit.residuals, slope * flat.T @ flat, patients)
    tests = p_values_of_terms(terms, patients, partial(_null_fit, earlier, later), resamples, rng, progress)

    def effect(column: int, p: float | None) -> Effect:
        place = slice(_BEFORE_THE_TERMS + 2 * column, _BEFORE_THE_TERMS + 2 * column + 2)
        # Readings that agree exactly still leave the doubt that comes of rounding them.
        least_variance = rounding_error(cylinder_step(later)) ** 2 / np.sum(columns[:, column] ** 2)
        x, y = coefficients[place].tolist()
        return _effect(x, y, sandwich.of(place), least_variance, p)

    places = iter(range(columns.shape[1]))
    return tuple(
        TermEffects(term.name, test.p, tuple(effect(next(places), p) for p in test.by_column))
        for term, test in zip(terms, tests, strict=True)
    )


def _null_fit(earlier: Vectors, later: Vectors, columns: Array) -> NullFit:
    return fit_readings(earlier, later, columns, for_test=True).scaled


def _effect(x: float, y: float, uncertainty: Uncertainty, least_variance: float, p: float | None) -> Effect:
    if uncertainty.freedom < _LEAST_FREEDOM:
        return Effect(x, y, None, p, None)
    variances, axes = np.linalg.eigh(uncertainty.covariance)
    variances = np.maximum(variances, least_variance)
    (var_x, cov_xy), (_, var_y) = ((axes * variances) @ axes.T).tolist()
    region = EffectRegion(var_x, var_y, cov_xy, squared_radius(2, uncertainty.freedom))
    needed = detectable_errors(2, uncertainty.freedom) ** 2
    # The inverse of `with_heavy_tails`.
    needed *= 1 + needed / uncertainty.freedom
    return Effect(x, y, region, p, float(np.sqrt(needed * variances[-1])))
