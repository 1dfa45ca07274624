"""Regression of the whole later reading: W = αZ + s + Σ bₖxₖ + e, with Student error of scale exp(g₀)(1 + |Z|)^g₁."""

from dataclasses import dataclass

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.regression.base import Forecast
from torusgui.stats.regression.vector_forecast import NU, VectorForecast

# Scatter may not shrink as the cylinder grows, nor grow much faster than it. A few eyes can suggest either by chance.
MAX_G1 = 1.5
_CYLINDER_STEPS = (0.25, 0.125, 0.1, 0.05)
_FINEST_STEP = 0.01
_SCALE_INFORMATION = 4 * NU / (NU + 4)  # of one eye, about log σ
_PLAIN = 13.8  # χ² with two degrees of freedom, at p = 0.001
_RIDGE = 1e-10
_CONVERGED = 1e-7
_MAX_STEPS = 500
_HELD = (0.8, 0.95)  # the shares of eyes that the discs of a least-squares fit must hold


@dataclass(frozen=True)
class VectorRegression:
    """`shift` and each of `effects` are (x, y) in dioptres on the double-angle plane. `loglik` is that of W."""

    alphas: tuple[float, ...]
    shift: tuple[float, float]
    effects: tuple[tuple[float, float], ...]
    g0: float
    g1: float
    loglik: float
    eyes: int
    step: float
    """What the later cylinders were rounded to."""
    inverse_gram: tuple[tuple[float, ...], ...]
    """(X'X)⁻¹ for the design over σ, in the order of `coefficients`. It gives a new eye's leverage."""
    harmonic: int = 1
    """`forecast` is of this many times a reading's angle."""
    size_line: tuple[float, ...] = ()
    """Only of a fit by least squares: the later cylinder's own line, on 1, the earlier cylinder and the terms."""

    @property
    def by_least_squares(self) -> bool:
        return bool(self.size_line)

    @property
    def coefficients(self) -> Array:
        return np.concatenate([self.alphas, self.shift, np.ravel(self.effects)])

    @property
    def has_a_plain_shift(self) -> bool:
        """Wald's test of the shift, at a strict level because it takes fellow eyes for independent."""
        place = slice(len(self.alphas), len(self.alphas) + 2)
        covariance = np.array(self.inverse_gram)[place, place] * (NU + 4) / (NU + 2)
        return bool(self.shift @ np.linalg.solve(covariance, self.shift) > _PLAIN)

    def fitted(self, earlier: Vectors, terms: Array | None = None) -> VectorForecast:
        """The law at the estimates, as if they were exact. Without `terms`, each is taken as 0."""
        return self._law(self._design(earlier, terms), earlier)

    def predict(self, earlier: Vectors, terms: Array | None = None) -> VectorForecast:
        """The law for new eyes, widened for the uncertainty of the estimates."""
        design = self._design(earlier, terms)
        law = self._law(design, earlier)
        leverage = np.vecdot(design @ np.array(self.inverse_gram), design).real / (2 * law.scale**2)
        freedom = max(2 * self.eyes - design.shape[1] - 2, 1)
        widening = np.sqrt((1 + np.maximum(leverage, 0)) * 2 * self.eyes / freedom)
        # Where readings heap at zero the true mean is often nothing, and its estimate would point at a chance axis.
        doubt = 2 * leverage * law.scale**2 * NU / (NU - 2) if self.by_least_squares else 0.0
        return VectorForecast(law.mean, law.scale * widening, self.step, doubt)

    def mean_cylinder(self, earlier: Vectors, terms: Array) -> Array:
        """Of new eyes. A smooth law has no heap at zero, so where there is one the cylinders speak for themselves."""
        law = self.predict(earlier, terms)
        if not self.size_line:
            return law.mean_size()
        return np.maximum(_size_design(earlier, terms) @ self.size_line, np.abs(law.mean))

    def forecast(self, theta: Array, vectors: Vectors | None, terms: Array | None = None) -> Forecast:
        if vectors is None:
            raise ValueError("The vector regression needs the predictor's magnitudes.")
        return self.predict(vectors, terms).axis(self.harmonic)

    def _design(self, earlier: Vectors, terms: Array | None) -> Array:
        return design_matrix(earlier, np.zeros((len(earlier), len(self.effects))) if terms is None else terms)

    def _law(self, design: Array, earlier: Vectors) -> VectorForecast:
        scale = np.exp(self.g0 + self.g1 * _log_size(earlier))
        return VectorForecast(design @ self.coefficients, scale, self.step)


def fit_vector_regression(
    earlier: Vectors,
    later: Vectors,
    terms: Array | None = None,
    progress: Progress = SILENT,
    by_least_squares: bool = False,
) -> VectorRegression:
    """Maximum likelihood. `earlier` may have a column per visit, the latest last; `terms` are real columns.

    Where the data leave a coefficient open, the fit stays with "no change", and predictions that need it are vague.
    Least squares is for readings that heap at one value, on which the likelihood would settle.
    """
    design = design_matrix(earlier, terms)
    if not (len(later) and np.isfinite(design).all() and np.isfinite(later).all()):
        raise ValueError("The vector regression needs at least one eye, and finite readings and terms.")
    visits, step = _columns(earlier).shape[1], cylinder_step(later)
    units = np.sqrt(np.mean(np.abs(design) ** 2, axis=0))
    units[units == 0] = 1
    columns, log_size = stacked(design / units), _log_size(earlier)

    change = stacked(later - design[:, visits - 1])
    size_line: list[float] = []
    if by_least_squares:
        size_line = np.linalg.lstsq(_size_design(earlier, terms), np.abs(later))[0].tolist()
        coefficients, g0, g1 = _least_squares(columns, change, rounding_error(step))
    else:
        coefficients, g0, g1 = _maximise(columns, change, log_size, np.log(rounding_error(step)), progress)
    coefficients = coefficients / units
    coefficients[visits - 1] += 1

    law = VectorForecast(design @ coefficients, np.exp(g0 + g1 * log_size))
    inverse_gram = np.linalg.inv(_gram(columns, np.tile(law.scale**-2, 2))) / np.outer(units, units)
    shift, *effects = ((x, y) for x, y in coefficients[visits:].reshape(-1, 2).tolist())
    return VectorRegression(
        alphas=tuple(coefficients[:visits].tolist()),
        shift=shift,
        effects=tuple(effects),
        g0=g0,
        g1=g1,
        loglik=float(law.logpdf(later).sum()),
        eyes=len(later),
        step=step,
        inverse_gram=tuple(map(tuple, inverse_gram.tolist())),
        size_line=tuple(size_line),
    )


def design_matrix(earlier: Vectors, terms: Array | None) -> Array:
    """A complex column for each real coefficient: the earlier readings, 1 and i, then x and ix for each term."""
    real = np.ones((len(earlier), 1)) if terms is None else np.column_stack([np.ones(len(earlier)), terms])
    return np.column_stack([earlier, np.kron(real, [1, 1j])])


def stacked(values: Array) -> Array:
    """The real parts above the imaginary ones."""
    return np.concatenate([values.real, values.imag])


def student_weights(square: Array) -> Array:
    """How much an eye counts, given its squared residual over σ²."""
    return (NU + 2) / (NU + square)


def rounding_error(step: float) -> float:
    """The SD that rounding alone leaves, and so the least σ that readings can show."""
    return float(step / np.sqrt(12))


def _columns(earlier: Vectors) -> Array:
    return earlier[:, None] if earlier.ndim == 1 else earlier


def _size_design(earlier: Vectors, terms: Array | None) -> Array:
    sizes = np.abs(_columns(earlier)[:, -1])
    return np.column_stack([np.ones(len(sizes)), sizes, *([] if terms is None else [terms])])


def _log_size(earlier: Vectors) -> Array:
    return np.log1p(np.abs(_columns(earlier)[:, -1]))


def cylinder_step(later: Vectors) -> float:
    """The coarsest step that nearly all cylinders keep to. A few odd values do not change how the rest were taken."""
    cylinders = np.abs(later)
    for step in _CYLINDER_STEPS:
        if np.mean(np.abs(cylinders - step * np.round(cylinders / step)) < 0.0051) >= 0.95:
            return step
    return _FINEST_STEP


def _gram(columns: Array, weights: Array) -> Array:
    return (columns.T * weights) @ columns + _RIDGE * weights.sum() * np.eye(columns.shape[1])


def _least_squares(columns: Array, response: Array, least_scale: float) -> tuple[Array, float, float]:
    """The coefficients, g₀ and g₁. The scale is the least at which the discs hold their shares of these eyes."""
    coefficients = np.linalg.solve(_gram(columns, np.ones(len(response))), response @ columns)
    misses = np.hypot(*(response - columns @ coefficients).reshape(2, -1))
    standard = VectorForecast(np.zeros(1), np.ones(1))
    scales = [np.quantile(misses, share) / standard.radius(share)[0] for share in _HELD]
    return coefficients, float(np.log(max(least_scale, *scales))), 0.0


def _maximise(
    columns: Array, response: Array, log_size: Array, lowest_g0: float, progress: Progress
) -> tuple[Array, float, float]:
    """From least squares, alternate a scoring step for the scale with reweighted least squares. Both always climb."""
    eyes = len(log_size)

    def regress(weights: Array) -> tuple[Array, Array]:
        both = np.concatenate([weights, weights])
        coefficients = np.linalg.solve(_gram(columns, both), (response * both) @ columns)
        squares = (response - columns @ coefficients) ** 2
        return coefficients, squares[:eyes] + squares[eyes:]

    coefficients, squares = regress(np.ones(eyes))
    g0 = max(float(np.log(np.median(squares) / 2 + 1e-300)) / 2, lowest_g0)
    g1, log_scale = 0.0, np.full(eyes, g0)
    for _ in range(_MAX_STEPS):
        progress()
        scaled = squares * np.exp(-2 * log_scale)
        target = log_scale + (student_weights(scaled) * scaled - 2) / _SCALE_INFORMATION
        g0, g1 = _limited_line(log_size, target, lowest_g0)
        previous_scale, previous_coefficients = log_scale, coefficients
        log_scale = g0 + g1 * log_size
        precision = np.exp(-2 * log_scale)
        coefficients, squares = regress(student_weights(squares * precision) * precision)
        if (
            max(np.abs(log_scale - previous_scale).max(), np.abs(coefficients - previous_coefficients).max())
            < _CONVERGED
        ):
            break
    return coefficients, g0, g1


def _limited_line(x: Array, y: Array, lowest_intercept: float) -> tuple[float, float]:
    """The least-squares line, with a floor on its intercept and its slope from 0 to `MAX_G1`."""

    def slope_of(x: Array, y: Array) -> float:
        return min(max(float(x @ y / (x @ x)), 0.0), MAX_G1)

    mean_x, mean_y = x.mean(), y.mean()
    if np.ptp(x) < 1e-9:
        return float(max(mean_y, lowest_intercept)), 0.0
    slope = slope_of(x - mean_x, y - mean_y)
    if mean_y - slope * mean_x >= lowest_intercept:
        return float(mean_y - slope * mean_x), slope
    return float(lowest_intercept), slope_of(x, y - lowest_intercept)
