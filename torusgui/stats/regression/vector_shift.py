"""A regression that uses the predictor's magnitude: one vector is added to all, and short vectors wander."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from torusgui.progress import Progress
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.circular import TAU, unit, wrap
from torusgui.stats.regression.base import CauchyForecast, Forecast, Sample
from torusgui.stats.regression.cauchy_likelihood import Linked
from torusgui.stats.regression.cauchy_search import maximise, scouting_part, seeks_narrow_peaks, starting_error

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

    def forecast(self, theta: Array, vectors: Vectors | None, terms: Array | None = None) -> Forecast:
        if vectors is None:
            raise ValueError("The vector-shift model needs the predictor's magnitudes.")
        z = vectors + complex(self.shift_x, self.shift_y)
        rho = scipy.special.expit(self.b0 + self.b1 * np.log(np.maximum(np.abs(z), SHORTEST)))
        return CauchyForecast(wrap(self.harmonic * np.angle(z)), np.minimum(rho, self.rho_limit))


def fit_vector_shift(sample: Sample, progress: Progress) -> VectorShift:
    assert sample.vectors is not None
    link = partial(_link, harmonic=sample.harmonic)
    point, _ = maximise(link, _starts(sample.vectors, sample), sample.vectors, sample, progress)
    shift_x, shift_y, b0, b1 = map(float, point)
    return VectorShift(shift_x, shift_y, b0, b1, sample.harmonic, sample.rho_limit)


def _link(parameters: Array, x: Array, y: Array, harmonic: int) -> Linked:
    shift_x, shift_y, b0, b1 = parameters
    x, y = x + shift_x, y + shift_y
    square = np.maximum(x * x + y * y, 1e-30)
    inverse_length = 1 / np.sqrt(square)
    cos, sin = x * inverse_length, y * inverse_length
    outward_x, outward_y = cos * inverse_length, sin * inverse_length
    if harmonic == 2:
        cos, sin = cos * cos - sin * sin, 2 * cos * sin
    log_length = 0.5 * np.log(np.maximum(square, SHORTEST**2))
    pull = b1 * (square > SHORTEST**2)
    return Linked(
        cos,
        sin,
        b0 + b1 * log_length,
        (-harmonic * outward_y, harmonic * outward_x),
        (pull * outward_x, pull * outward_y, 1.0, log_length),
    )


def _starts(vectors: Vectors, sample: Sample) -> Array:
    typical = np.median(np.abs(vectors))
    rings = [
        typical * radius * unit(np.arange(count) * TAU / count + radius)
        for radius, count in ((0.01, 1), (0.1, 6), (0.25, 12), (0.5, 18), (0.9, 18), (1.5, 12), (3.0, 8), (10.0, 8))
    ]
    # A shift that nearly cancels one vector can point it straight at its response, which can be best in a small sample.
    aimed = (unit(sample.phi / sample.harmonic)[:, None] * [1, -1][: sample.harmonic])[..., None] * [0.005, 0.05]
    near = (aimed - vectors[:, None, None]).ravel()
    spread = np.concatenate(rings)
    shifts = np.concatenate([spread, near if seeks_narrow_peaks(sample) else []])
    part = scouting_part(len(vectors))
    zeros = np.zeros(len(shifts))
    plain = np.array([shifts.real, shifts.imag, zeros, zeros])[:, :, None]
    shifted = _link(plain, vectors[part].real, vectors[part].imag, sample.harmonic)
    eta = starting_error(shifted, sample.phi[part], sample.rho_limit)[1]
    level = np.column_stack([shifts.real, shifts.imag, eta, zeros])
    # Tight data can favour a ρ that is at its limit for all but the shortest vectors, and shapeless data the opposite.
    log_lengths = np.log(np.maximum(np.abs(vectors[part] + spread[:, None]), SHORTEST))
    short = np.quantile(log_lengths, 0.1, axis=1)
    rising = np.column_stack([spread.real, spread.imag, eta[: len(spread)] - 3 * short, np.full(len(spread), 3.0)])
    falling = np.column_stack([spread.real, spread.imag, 3 * short - 1, np.full(len(spread), -3.0)])
    return np.concatenate([level, rising, falling])
