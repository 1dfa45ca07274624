"""Least squares with Bell and McCaffrey's sandwich by patient (CR2), and Satterthwaite's degrees of freedom."""

from typing import NamedTuple

import numpy as np

from torusgui.stats.arrays import Array, Indices
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import MANY_PATIENTS, MIN_PATIENTS
from torusgui.stats.patients.hotelling import hotelling_p

_NEGLIGIBLE = 1e-9


class Contrasts(NamedTuple):
    """Estimates run over the contrasts, and within each over the outcomes."""

    estimates: Array
    covariance: Array
    freedom: float

    @property
    def dimensions(self) -> int:
        """In how many directions the estimates can vary."""
        return len(self._in_errors())

    def p(self) -> float | None:
        """Hotelling's test that all are zero, which for one estimate is Student's."""
        distances = self._in_errors()
        if not len(distances) or self.freedom < len(distances) - _NEGLIGIBLE:
            return None
        return hotelling_p(float(distances @ distances), len(distances), self.freedom)

    def _in_errors(self) -> Array:
        """The estimates in standard errors, along each independent direction in which they can vary."""
        errors = np.sqrt(np.diag(self.covariance))
        units = np.where(errors > _NEGLIGIBLE * errors.max(), errors, max(errors.max(), _NEGLIGIBLE))
        variances, directions = np.linalg.eigh(self.covariance / np.outer(units, units))
        varies = variances > _NEGLIGIBLE
        return self.estimates / units @ directions[:, varies] / np.sqrt(variances[varies])


class PatientFit:
    """A fit of one or more outcomes (eyes by outcomes) on a constant and some columns, which may repeat each other.

    `precisions` weigh the eyes. Residuals are then those of the eyes as scaled to equal precision.
    """

    def __init__(self, outcomes: Array, columns: Array, patients: Indices, precisions: Array | None = None) -> None:
        self.patients, self._count = recode(patients)
        scale = np.ones(len(columns)) if precisions is None else np.sqrt(precisions / precisions.mean())
        varies = np.ptp(columns, axis=0) > 1e-12 * np.abs(columns).max(axis=0)
        centred = np.where(varies, columns - scale**2 @ columns / len(columns), 0) * scale[:, None]
        lengths = np.where(varies, np.linalg.norm(centred, axis=0), 1)
        outcomes, constant = outcomes * scale[:, None], scale / np.sqrt(len(columns))
        basis, sizes, turn = np.linalg.svd(np.column_stack([centred / lengths, constant]), full_matrices=False)
        kept = sizes > 1e-7
        self._basis, self._span, self._lengths = basis[:, kept], turn[kept, :-1], lengths
        self._to_coefficients = self._span / sizes[kept, None] / lengths
        self._to_mean = self._basis.T @ scale / len(columns)
        self._projections = self._basis.T @ outcomes
        residuals = outcomes - self._basis @ self._projections
        is_exact = np.abs(residuals).max(axis=0) <= _NEGLIGIBLE * max(np.abs(outcomes).max(), 1)
        self.residuals = np.where(is_exact, 0, residuals)
        self.residual_freedom = len(columns) - int(kept.sum())
        self._corrected = _corrected_for_leverage(self._basis, self.patients)

    def coefficient(self, column: int) -> Array | None:
        """For each outcome. None for a column that is constant, or that the others explain."""
        return self.estimates(np.eye(1, len(self._lengths), column))

    def estimates(self, weights: Array) -> Array | None:
        """The values of these contrasts (by columns), or None if columns that repeat each other leave any open."""
        scaled = weights / self._lengths
        if np.any(np.sum((scaled @ self._span.T) ** 2, axis=1) < (1 - 1e-6) * np.sum(scaled**2, axis=1)):
            return None
        return ((self._to_coefficients @ weights.T).T @ self._projections).ravel()

    def contrasts(self, weights: Array) -> Contrasts | None:
        """`weights` is contrasts by columns. None where the residuals cannot show their uncertainty."""
        return self._along(self._to_coefficients @ weights.T)

    def mean(self) -> Contrasts | None:
        """The weighted mean of each outcome."""
        return self._along(self._to_mean[:, None])

    def _along(self, in_basis: Array) -> Contrasts | None:
        if self._count < MIN_PATIENTS:
            return None
        orthonormal = np.linalg.qr(in_basis)[0]
        spread = [self._spread(direction) for direction in orthonormal.T]
        # A patient who alone decides a coefficient has no residual, so the sandwich would miss their share.
        if any(_trace(*parts) < 0.999 for parts in spread):
            return None
        eye_weights = self._corrected @ in_basis
        scores = np.column_stack([self._by_patient(weight[:, None] * self.residuals) for weight in eye_weights.T])
        return Contrasts((in_basis.T @ self._projections).ravel(), scores.T @ scores, self._freedom(spread))

    def _spread(self, direction: Array) -> tuple[Array, Array]:
        """Each eye's weight in the sandwich, and what the fit takes from each patient's weights."""
        weights = self._corrected @ direction
        return weights, self._by_patient(weights[:, None] * self._basis)

    def _freedom(self, spread: list[tuple[Array, Array]]) -> float:
        """Of the Wishart law with the sandwich's total variance (Pustejovsky and Tipton's approximation)."""
        if len(spread) > 1 and self._count > MANY_PATIENTS:
            return min(self._freedom([parts]) for parts in spread)
        weights, taken = (np.stack(part) for part in zip(*spread, strict=True))
        own = self._by_patient(weights.T**2).sum(axis=1)
        variance = own @ own - 2 * own @ np.sum(taken**2, axis=(0, 2))
        for first, first_taken in spread:
            shared = self._by_patient((first * weights).T).T
            crossed = first_taken.T @ taken
            variance += np.sum(shared * (shared - 2 * np.vecdot(first_taken, taken)))
            variance += np.sum(crossed * (crossed.mT + crossed))
        return float(len(spread) * (len(spread) + 1) / variance)

    def _by_patient(self, values: Array) -> Array:
        return np.column_stack([np.bincount(self.patients, column) for column in values.T])


def _trace(weights: Array, taken: Array) -> float:
    """The sandwich's expectation, as a share of the true variance."""
    return float(weights @ weights - np.sum(taken**2))


def _corrected_for_leverage(basis: Array, patients: Indices) -> Array:
    """(I - QQ')^(-1/2) Q for each patient's rows Q of the basis. Patients with as many eyes are done together."""
    corrected = np.empty_like(basis)
    order, sizes = np.argsort(patients, kind="stable"), np.bincount(patients)
    for size in np.unique(sizes):
        table = order[sizes[patients[order]] == size].reshape(-1, size)
        rows = basis[table]
        if table.shape[1] <= basis.shape[1]:
            corrected[table] = _inverse_root_of_rest(rows @ rows.mT) @ rows
        else:
            corrected[table] = rows @ _inverse_root_of_rest(rows.mT @ rows)
    return corrected


def _inverse_root_of_rest(leverages: Array) -> Array:
    is_one_row = leverages.shape[-1] == 1
    values, vectors = (leverages[:, 0], np.ones_like(leverages)) if is_one_row else np.linalg.eigh(leverages)
    rest = np.where(1 - values > _NEGLIGIBLE, 1 - values, np.inf)
    return (vectors / np.sqrt(rest)[:, None, :]) @ vectors.mT
