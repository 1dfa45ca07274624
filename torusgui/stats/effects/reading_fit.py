"""The fit of the later reading behind effects and plans: Student's, or least squares where that would mislead."""

from typing import NamedTuple

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.effects.score_test import NO_RESIDUAL, NullFit, orthonormal_basis
from torusgui.stats.regression.vector import design_matrix, fit_vector_regression, stacked, student_weights
from torusgui.stats.regression.vector_forecast import NU

_MOSTLY_EXACT = 0.2
_FAR = 4.0  # σ


class ReadingFit(NamedTuple):
    coefficients: Array
    """In the order of `design_matrix`."""
    scaled: NullFit
    slope: float
    """How fast a weighted residual follows the residual, averaged over the eyes and both coordinates."""
    is_student: bool


def needs_least_squares(earlier: Vectors, later: Vectors) -> bool:
    """Whether many later readings are exactly zero, as after a toric lens, or exactly the earlier ones.

    The Student fit would take those eyes for the rule and the rest for outliers, and find hardly any effect or scatter.
    """
    return bool(len(later) and max(np.mean(np.abs(later - exact) < 1e-9) for exact in (0, earlier)) >= _MOSTLY_EXACT)


def fit_readings(
    earlier: Vectors, later: Vectors, columns: Array | None, progress: Progress = SILENT, for_test: bool = False
) -> ReadingFit:
    if needs_least_squares(earlier, later):
        return _least_squares(earlier, later, columns)
    model = fit_vector_regression(earlier, later, columns, progress)
    law, design = model.fitted(earlier, columns), design_matrix(earlier, columns)
    errors = later - law.mean
    square = np.abs(errors / law.scale) ** 2
    slope = float(np.mean(student_weights(square) * NU / (NU + square)))
    scaled = _with_far_eyes_drawn_in(errors, law.scale, design) if for_test else _scaled(errors, law.scale, design)
    return ReadingFit(model.coefficients, scaled, slope, True)


def steadied(earlier: Vectors, later: Vectors, columns: Array) -> tuple[Vectors, Array]:
    """Later readings with the far ones drawn in, and their precisions. Least squares on those gives `fit_readings`."""
    coefficients, fit, slope, _ = fit_readings(earlier, later, columns)
    inverse_scale = fit.multiplicands[:, 0, 0]
    residuals = fit.residuals @ [1, 1j] / (slope * inverse_scale)
    return design_matrix(earlier, columns) @ coefficients + residuals, inverse_scale**2


def _least_squares(earlier: Vectors, later: Vectors, columns: Array | None) -> ReadingFit:
    design = design_matrix(earlier, columns)
    coefficients = np.linalg.lstsq(stacked(design), stacked(later))[0]
    errors = later - design @ coefficients
    residuals = coordinates(np.where(np.abs(errors) > NO_RESIDUAL, errors, 0))
    scaled = NullFit(residuals, coordinates(design), np.broadcast_to(np.eye(2), (len(later), 2, 2)))
    return ReadingFit(coefficients, scaled, 1.0, False)


def _scaled(errors: Array, scale: Array, design: Array) -> NullFit:
    """The weighted residuals and the design, all over σ."""
    scaled = np.where(np.abs(errors) > NO_RESIDUAL, errors, 0) / scale
    return NullFit(
        residuals=coordinates(scaled * student_weights(np.abs(scaled) ** 2)),
        others=coordinates(design / scale[:, None]),
        multiplicands=np.eye(2) / scale[:, None, None],
    )


def _with_far_eyes_drawn_in(errors: Array, scale: Array, design: Array) -> NullFit:
    """A Student weight all but ignores a far eye, so a small group with a huge effect would pass for a few outliers.

    Here an eye beyond `_FAR` keeps the pull that it has there.
    """
    fit = _scaled(errors / np.maximum(np.abs(errors) / (_FAR * scale), 1), scale, design)
    # The residuals no longer balance, so what the other columns explain of them is taken out again.
    basis, flat = orthonormal_basis(fit.others.reshape(2 * len(errors), -1)), fit.residuals.ravel()
    return fit._replace(residuals=(flat - basis @ (flat @ basis)).reshape(-1, 2))


def coordinates(values: Array) -> Array:
    return np.stack([values.real, values.imag], axis=1)
