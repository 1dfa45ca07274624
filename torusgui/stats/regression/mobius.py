"""Kato, Shimizu and Shieh's (2008) Möbius regression."""

from dataclasses import dataclass

import numpy as np
import scipy

from torusgui.progress import Progress
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.circular import TAU, unit, wrap
from torusgui.stats.regression.base import CauchyForecast, Forecast, Sample
from torusgui.stats.regression.cauchy_likelihood import Linked
from torusgui.stats.regression.cauchy_search import maximise, scouting_part, seeks_narrow_peaks, starting_error


@dataclass(frozen=True)
class Mobius:
    """Mean arg[β₀ (x + β₁)/(1 + conj(β₁) x)] with x = e^(iθ) and |β₀| = 1, and wrapped Cauchy error."""

    arg_beta0: float
    abs_beta1: float
    arg_beta1: float
    rho: float

    def forecast(self, theta: Array, vectors: Vectors | None, terms: Array | None = None) -> Forecast:
        bend = np.angle(1 + self.abs_beta1 * unit(self.arg_beta1 - theta))
        return CauchyForecast(wrap(self.arg_beta0 + theta + 2 * bend), self.rho)


def fit_mobius(sample: Sample, progress: Progress) -> Mobius:
    # A curve with |β₁| > 1 is one with |β₁| < 1 in -θ. Searching both keeps β₁ = ∞, the falling line, within reach.
    fits = []
    for sign in (1, -1):
        x = unit(sign * sample.theta)
        point, value = maximise(_link, _starts(x, sample), x, sample, progress)
        turn, beta1 = point[0], complex(point[1], point[2])
        if sign < 0:
            turn, beta1 = turn + 2 * np.angle(beta1), 1 / (beta1 or 1e-15)
        rho = min(float(scipy.special.expit(point[3])), sample.rho_limit)
        fits.append((value, Mobius(float(wrap(turn)), abs(beta1), float(wrap(np.angle(beta1))), rho)))
    return max(fits, key=lambda fit: fit[0])[1]


def _link(parameters: Array, x: Array, y: Array) -> Linked:
    """The mean is the direction of (u + β₁)² conj(u) e^(i·turn), where u = x + iy."""
    turn, real, imaginary, eta = parameters
    shifted_x, shifted_y = x + real, y + imaginary
    inverse = 2 / np.maximum(shifted_x * shifted_x + shifted_y * shifted_y, 1e-30)
    by_real, by_imaginary = -shifted_y * inverse, shifted_x * inverse
    doubled_cos, doubled_sin = shifted_x * by_imaginary - 1, shifted_y * by_imaginary
    turn_cos, turn_sin = np.cos(turn), np.sin(turn)
    back_cos, back_sin = turn_cos * x + turn_sin * y, turn_sin * x - turn_cos * y
    cos, sin = doubled_cos * back_cos - doubled_sin * back_sin, doubled_cos * back_sin + doubled_sin * back_cos
    return Linked(cos, sin, eta, (1.0, by_real, by_imaginary), (1.0,))


def _starts(x: Array, sample: Sample) -> Array:
    rings = [
        radius * unit(np.arange(count) * TAU / count + radius)
        for radius, count in ((0.0, 1), (0.35, 6), (0.6, 12), (0.8, 20), (0.92, 30))
    ]
    # With β₁ just beside -x the curve swings round to meet that one pair, which can be best in a small sample.
    poles = -np.unique(x)[:, None] * np.array([0.97 + 0.02j, 0.97 - 0.02j, 0.996 + 0.003j, 0.996 - 0.003j])
    beta1 = np.concatenate([*rings, poles.ravel() if seeks_narrow_peaks(sample) else []])
    zeros, part = np.zeros(len(beta1)), scouting_part(len(x))
    bent = _link(np.array([zeros, beta1.real, beta1.imag, zeros])[:, :, None], x[part].real, x[part].imag)
    turn, eta = starting_error(bent, sample.phi[part], sample.rho_limit)
    return np.column_stack([turn, beta1.real, beta1.imag, eta])
