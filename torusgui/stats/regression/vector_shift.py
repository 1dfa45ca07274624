"""A regression that uses the predictor's magnitude: one vector is added to all, and short vectors wander."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from torusgui.progress import Progress
from torusgui.stats.circular import TAU, Array, unit, wrap
from torusgui.stats.regression.base import CauchyForecast, Forecast, Sample
from torusgui.stats.regression.cauchy_search import Linked, maximise, scouting_part, starting_error

# Without a floor, log|z| → -∞ would let the shift buy any ρ for one pair by cancelling its vector.
SHORTEST = 0.01


@dataclass(frozen=True)
class VectorShift:
    """With z = vector + shift: mean harmonic·arg z, and wrapped Cauchy error with logit ρ = b₀ + b₁ log|z|."""

    shift_x: float
    shift_y: float
    b0: float
    b1: float
    harmonic: int
    rho_limit: float

    def forecast(self, theta: Array, vectors: Array | None) -> Forecast:
        if vectors is None:
            raise ValueError("The vector-shift model needs the predictor's magnitudes.")
        z = vectors + complex(self.shift_x, self.shift_y)
        rho = scipy.special.expit(self.b0 + self.b1 * np.log(np.maximum(np.abs(z), SHORTEST)))
        return CauchyForecast(wrap(self.harmonic * np.angle(z)), np.minimum(rho, self.rho_limit))


def fit_vector_shift(sample: Sample, progress: Progress) -> VectorShift:
    assert sample.vectors is not None
    link = partial(_link, harmonic=sample.harmonic)
    point, _ = maximise(link, _starts(sample.vectors, sample), sample.vectors, sample.phi, sample.rho_limit, progress)
    shift_x, shift_y, b0, b1 = map(float, point)
    return VectorShift(shift_x, shift_y, b0, b1, sample.harmonic, sample.rho_limit)


def _link(parameters: Array, vectors: Array, harmonic: int) -> Linked:
    shift_x, shift_y, b0, b1 = parameters
    z = vectors + (shift_x + 1j * shift_y)
    square = np.maximum(z.real**2 + z.imag**2, 1e-30)
    x, y = z.real / square, z.imag / square
    log_length = np.log(np.maximum(square, SHORTEST**2)) / 2
    pull = b1 * (square > SHORTEST**2)
    return Linked(
        (z / np.sqrt(square)) ** harmonic,
        b0 + b1 * log_length,
        (-harmonic * y, harmonic * x, 0.0, 0.0),
        (pull * x, pull * y, 1.0, log_length),
    )


def _starts(vectors: Array, sample: Sample) -> Array:
    typical = np.median(np.abs(vectors))
    rings = [
        typical * radius * unit(np.arange(count) * TAU / count + radius)
        for radius, count in ((0.01, 1), (0.1, 6), (0.25, 12), (0.5, 18), (0.9, 18), (1.5, 12), (3.0, 8), (10.0, 8))
    ]
    # A shift that nearly cancels one vector can point it straight at its response, which can be best in a small sample.
    aimed = (unit(sample.phi / sample.harmonic)[:, None] * [1, -1][: sample.harmonic])[..., None] * [0.005, 0.05]
    near = (aimed - vectors[:, None, None]).ravel()
    spread = np.concatenate(rings)
    shifts = np.concatenate([spread, near if len(vectors) <= 200 else []])
    part = scouting_part(len(vectors))
    z = vectors[part] + shifts[:, None]
    eta = starting_error(unit(sample.phi[part] - sample.harmonic * np.angle(z)), sample.rho_limit)[1]
    level = np.column_stack([shifts.real, shifts.imag, eta, np.zeros(len(shifts))])
    # Tight data can favour a ρ that is at its limit for all but the shortest vectors, and shapeless data the opposite.
    log_lengths = np.log(np.maximum(np.abs(z[: len(spread)]), SHORTEST))
    short = np.quantile(log_lengths, 0.1, axis=1)
    rising = np.column_stack([spread.real, spread.imag, eta[: len(spread)] - 3 * short, np.full(len(spread), 3.0)])
    falling = np.column_stack([spread.real, spread.imag, 3 * short - 1, np.full(len(spread), -3.0)])
    return np.concatenate([level, rising, falling])
