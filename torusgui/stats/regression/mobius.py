"""Kato, Shimizu and Shieh's (2008) Möbius regression."""

from dataclasses import dataclass

import numpy as np
import scipy

from torusgui.progress import Progress
from torusgui.stats.circular import TAU, Array, unit, wrap
from torusgui.stats.regression.base import CauchyForecast, Forecast, Sample
from torusgui.stats.regression.cauchy_search import Linked, maximise, scouting_part, starting_error


@dataclass(frozen=True)
class Mobius:
    """Mean arg[β₀ (x + β₁)/(1 + conj(β₁) x)] with x = e^(iθ) and |β₀| = 1, and wrapped Cauchy error."""

    arg_beta0: float
    abs_beta1: float
    arg_beta1: float
    rho: float

    def forecast(self, theta: Array, vectors: Array | None) -> Forecast:
        bend = np.angle(1 + self.abs_beta1 * unit(self.arg_beta1 - theta))
        return CauchyForecast(wrap(self.arg_beta0 + theta + 2 * bend), self.rho)


def fit_mobius(sample: Sample, progress: Progress) -> Mobius:
    # A curve with |β₁| > 1 is one with |β₁| < 1 in -θ. Searching both keeps β₁ = ∞, the falling line, within reach.
    fits = []
    for sign in (1, -1):
        x = unit(sign * sample.theta)
        point, value = maximise(_link, _starts(x, sample), x, sample.phi, sample.rho_limit, progress)
        turn, beta1 = point[0], complex(point[1], point[2])
        if sign < 0:
            turn, beta1 = turn + 2 * np.angle(beta1), 1 / (beta1 or 1e-15)
        rho = min(float(scipy.special.expit(point[3])), sample.rho_limit)
        fits.append((value, Mobius(float(wrap(turn)), abs(beta1), float(wrap(np.angle(beta1))), rho)))
    return max(fits, key=lambda fit: fit[0])[1]


def _link(parameters: Array, x: Array) -> Linked:
    turn, real, imaginary, eta = parameters
    shifted = x + (real + 1j * imaginary)
    square = np.maximum(shifted.real**2 + shifted.imag**2, 1e-30)
    direction = shifted * shifted * x.conj() * unit(turn) / square
    return Linked(
        direction, eta, (1.0, -2 * shifted.imag / square, 2 * shifted.real / square, 0.0), (0.0, 0.0, 0.0, 1.0)
    )


def _starts(x: Array, sample: Sample) -> Array:
    rings = [
        radius * unit(np.arange(count) * TAU / count + radius)
        for radius, count in ((0.0, 1), (0.35, 6), (0.6, 12), (0.8, 20), (0.92, 30))
    ]
    # With β₁ just beside -x the curve swings round to meet that one pair, which can be best in a small sample.
    poles = -np.unique(x)[:, None] * np.array([0.97 + 0.02j, 0.97 - 0.02j, 0.996 + 0.003j, 0.996 - 0.003j])
    beta1 = np.concatenate([*rings, poles.ravel() if len(x) <= 200 else []])
    zeros, part = np.zeros(len(beta1)), scouting_part(len(x))
    bent = _link(np.array([zeros, beta1.real, beta1.imag, zeros])[:, :, None], x[part]).direction
    turn, eta = starting_error(unit(sample.phi[part]) * bent.conj(), sample.rho_limit)
    return np.column_stack([turn, beta1.real, beta1.imag, eta])
