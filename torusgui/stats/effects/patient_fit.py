"""Least squares with Bell and McCaffrey's sandwich by patient (CR2), and Satterthwaite's degrees of freedom."""

from typing import NamedTuple

import numpy as np

from torusgui.stats.arrays import Array, Indices
from torusgui.stats.patients.clusters import exchangeable_blocks, recode
from torusgui.stats.patients.estimates import MANY_PATIENTS, MIN_PATIENTS
from torusgui.stats.patients.hotelling import hotelling_p

_NEGLIGIBLE = 1e-9


class Contrasts(NamedTuple):
    """Estimates run over the contrasts, and within each over the outcomes."""

    estimates: Array
    covariance: Array
    freedom: float

    def p(self) -> float | None:
        """Hotelling's test that all are zero, which for one estimate is Student's."""
        errors = np.sqrt(np.diag(self.covariance))
        units = np.where(errors > 0, errors, 1)
        variances, directions = np.linalg.eigh(self.covariance / np.outer(units, units))
        varies = variances > _NEGLIGIBLE
        dimensions = int(varies.sum())
        if not dimensions or self.freedom < dimensions - _NEGLIGIBLE:
            return None
        distance = np.sum((self.estimates / units @ directions[:, varies]) ** 2 / variances[varies])
        return hotelling_p(distance, dimensions, self.freedom)


class PatientFit:
    """Of one or more outcomes (eyes by outcomes) on a constant and some columns, which may repeat each other."""

    def __init__(self, outcomes: Array, columns: Array, patients: Indices) -> None:
        self.patients, self._count = recode(patients)
        varies = np.ptp(columns, axis=0) > 1e-12 * np.abs(columns).max(axis=0)
        centred = np.where(varies, columns - columns.mean(axis=0), 0)
        lengths = np.where(varies, np.linalg.norm(centred, axis=0), 1)
        constant = np.full(len(columns), len(columns) ** -0.5)
        basis, sizes, turn = np.linalg.svd(np.column_stack([centred / lengths, constant]), full_matrices=False)
        kept = sizes > 1e-7
        self._basis, self._span = basis[:, kept], turn[kept, :-1]
        self._to_coefficients = self._span / sizes[kept, None] / lengths
        self._projections = self._basis.T @ outcomes
        residuals = outcomes - self._basis @ self._projections
        is_exact = np.abs(residuals).max(axis=0) <= _NEGLIGIBLE * max(np.abs(outcomes).max(), 1)
        self.residuals = np.where(is_exact, 0, residuals)
        self.residual_freedom = len(columns) - int(kept.sum())
        self._corrected = _corrected_for_leverage(self._basis, self.patients)

    def coefficient(self, column: int) -> Array | None:
        """For each outcome. None for a column that is constant, or that the others explain."""
        if np.sum(self._span[:, column] ** 2) < 1 - 1e-6:
            return None
        return self._to_coefficients[:, column] @ self._projections

    def contrasts(self, weights: Array) -> Contrasts | None:
        """`weights` is contrasts by columns. None where the residuals cannot show their uncertainty."""
        if self._count < MIN_PATIENTS:
            return None
        in_basis = self._to_coefficients @ weights.T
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
        variance = 0.0
        for first, first_taken in spread:
            for second, second_taken in spread:
                shared = np.bincount(self.patients, first * second)
                own = [np.bincount(self.patients, weights**2) for weights in (first, second)]
                crossed = first_taken.T @ second_taken
                variance += shared @ shared - 2 * shared @ np.vecdot(first_taken, second_taken)
                variance += own[0] @ own[1] - own[0] @ np.vecdot(second_taken, second_taken)
                variance -= own[1] @ np.vecdot(first_taken, first_taken)
                variance += np.sum(crossed * crossed.T) + np.sum(crossed**2)
        return float(len(spread) * (len(spread) + 1) / variance)

    def _by_patient(self, values: Array) -> Array:
        return np.column_stack([np.bincount(self.patients, column) for column in values.T])


def _trace(weights: Array, taken: Array) -> float:
    """The sandwich's expectation, as a share of the true variance."""
    return float(weights @ weights - np.sum(taken**2))


def _corrected_for_leverage(basis: Array, patients: Indices) -> Array:
    """(I - QQ')^(-1/2) Q for each patient's rows Q of the basis. Patients with as many eyes are done together."""
    corrected = np.empty_like(basis)
    for table in exchangeable_blocks(patients, np.zeros(len(patients), dtype=int)):
        rows = basis[table]
        if table.shape[1] <= basis.shape[1]:
            corrected[table] = _inverse_root_of_rest(rows @ rows.mT) @ rows
        else:
            corrected[table] = rows @ _inverse_root_of_rest(rows.mT @ rows)
    return corrected


def _inverse_root_of_rest(leverages: Array) -> Array:
    values, vectors = np.linalg.eigh(leverages)
    rest = np.where(1 - values > _NEGLIGIBLE, 1 - values, np.inf)
    return (vectors / np.sqrt(rest)[:, None, :]) @ vectors.mT
