"""The uncertainty of regression coefficients by patient, corrected for small studies, and the power that it leaves."""

from typing import NamedTuple

import numpy as np

from torusgui.stats.arrays import Array, Indices

_HIGHEST_LEVERAGE = 0.9


class Uncertainty(NamedTuple):
    covariance: Array
    freedom: float
    """The covariance's degrees of freedom: about the number of patients who decide these coefficients."""


class Sandwich:
    """For estimates that solve Σ design'·residuals = 0, with the design as eyes by coordinates by coefficients.

    `curvature` is minus the derivative of that sum.
    """

    def __init__(self, design: Array, residuals: Array, curvature: Array, patients: Indices) -> None:
        self._design, self._patients = design, patients
        flat = design.reshape(-1, design.shape[2])
        self._solved = design @ _inverse(flat.T @ flat)
        # A fit leans towards each patient by their leverage, which makes their residuals too small.
        # Undoing that gives about the variance of leaving out one patient at a time.
        leverage = np.bincount(patients, np.vecdot(self._solved, design).mean(axis=1))
        restored = residuals / (1 - np.minimum(leverage, _HIGHEST_LEVERAGE))[patients, None]
        scores = np.zeros((len(leverage), design.shape[2]))
        np.add.at(scores, patients, np.einsum("ec,eck->ek", restored, design))
        self._influence = scores @ _inverse(curvature)

    def of(self, places: slice) -> Uncertainty:
        influence = self._influence[:, places]
        # Satterthwaite's count: a small group's few patients carry most of the variance of its effect.
        shares = np.bincount(self._patients, np.sum(self._solved[:, :, places] ** 2, axis=(1, 2)))
        deciding = shares.sum() ** 2 / (shares @ shares)
        patients, (_, coordinates, coefficients) = len(shares), self._design.shape
        unspent = max(patients - coefficients / coordinates, 0) / max(patients - 1, 1)
        return Uncertainty(influence.T @ influence, float((deciding - 1) * unspent))


def with_heavy_tails(noncentrality: Array, freedom: Array) -> Array:
    """What the score test keeps of a noncentrality on real eyes: the λ for which λ(1 + λ/freedom) equals it.

    The fit without the term takes the effect for scatter, which blunts the many eyes that barely change. The form
    is an approximation, checked by simulation. With normal errors it errs on the safe side.
    """
    return 2 * noncentrality / (1 + np.sqrt(1 + 4 * noncentrality / freedom))


def _inverse(matrix: Array) -> Array:
    units = np.sqrt(np.abs(np.diag(matrix)))
    scale = np.outer(*2 * [np.where(units > 0, units, 1)])
    return np.linalg.pinv(matrix / scale, rcond=1e-12, hermitian=True) / scale
