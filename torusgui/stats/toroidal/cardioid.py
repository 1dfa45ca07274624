"""The cardioid distribution and its two samplers."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, Seed, Size, as_angles, require_within, wrap
from torusgui.stats.toroidal.disc import maximise_for_angles

_BLOCK = 8192  # draws at a time, so that the working arrays stay in the processor's cache


@dataclass(frozen=True)
class Cardioid:
    """The law with density (1 + ρ cos(x - μ)) / 2π on [0, 2π), for ρ in [-1, 1].

    The ρ of many other libraries is half of this one.
    """

    rho: float
    mu: float = 0.0

    def __post_init__(self) -> None:
        require_within("rho", self.rho, -1, 1)
        require_within("mu", self.mu)

    @classmethod
    def fit(cls, angles: ArrayLike) -> "Cardioid":
        """The maximum-likelihood estimate, with ρ ≥ 0."""
        sample = as_angles(angles, "angles")
        if not sample.size:
            raise ValueError("angles is empty.")
        w = maximise_for_angles(sample[None], np.ones((1, sample.size)))[0][0]
        return cls(min(float(abs(w)), 1.0), float(wrap(np.angle(w))))

    def pdf(self, x: ArrayLike) -> Array:
        return (1 + self.rho * np.cos(np.subtract(x, self.mu))) / TAU

    def logpdf(self, x: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self.pdf(x))

    def cdf(self, x: ArrayLike) -> Array:
        """The probability of [0, x]."""
        return cardioid_cdf(np.clip(x, 0, TAU), self.rho, self.mu)

    def ppf(self, q: ArrayLike) -> Array:
        """The inverse of `cdf`; NaN outside [0, 1]."""
        q = np.asarray(q, dtype=float)
        # Bisection, because Newton's method stalls where the density touches zero.
        x, step = np.full(q.shape, np.pi), np.pi / 2
        for _ in range(54):
            x = x + np.where(self.cdf(x) < q, step, -step)
            step /= 2
        return np.select([q == 0, q == 1, (q > 0) & (q < 1)], [0.0, TAU, x], np.nan)[()]

    def half_width(self, level: float) -> float:
        """Half the length of the shortest arc that holds this share of the law."""
        rho, width, step = abs(self.rho), math.pi / 2, math.pi / 4
        for _ in range(53):
            width += step if width + rho * math.sin(width) < math.pi * level else -step
            step /= 2
        return width

    def rvs(self, size: Size, rng: Seed = None) -> Array:
        """Draw without rejection: a uniform X is kept with probability (1 + ρ cos X)/2, or else reflected to π - X."""
        generator = np.random.default_rng(rng)
        draws = np.empty(size)
        flat = draws.reshape(-1)
        offset = float(wrap(self.mu - np.pi / 2)) / TAU
        for start in range(0, flat.size, _BLOCK):
            # In turns, and with Y = X + π/2: cos X is sin Y, and the reflection is a change of sign.
            y = flat[start : start + _BLOCK]
            generator.random(out=y)
            y -= 0.5
            keep = np.sin(TAU * y)
            keep *= self.rho / 2
            keep += 0.5
            keep -= generator.random(y.size)
            keep *= y
            np.copysign(y, keep, out=y)
            y += offset + 1
            y -= np.floor(y, out=keep)
            y *= TAU
        return draws


def cardioid_cdf(x: ArrayLike, rho: ArrayLike, mu: ArrayLike) -> Array:
    """The probability of [0, x], with parameters that may be arrays too."""
    return np.add(x, np.multiply(rho, np.sin(np.subtract(x, mu)) + np.sin(mu))) / TAU


def sample_by_rejection(law: Cardioid, size: int, rng: Seed = None) -> tuple[Array, float]:
    """The baseline of Diaconis, Holmes and Shahshahani (2013). Returns the draws and the share accepted."""
    generator = np.random.default_rng(rng)
    kept = [np.empty(0)]
    accepted = proposed = 0
    while accepted < size:
        x = TAU * generator.random(min(_BLOCK, 2 * (size - accepted) + 64))
        draws = x.compress(generator.random(x.size) < (1 + law.rho * np.cos(x)) / 2)
        kept.append(wrap(draws + law.mu) if law.mu else draws)
        accepted += draws.size
        proposed += x.size
    return np.concatenate(kept)[:size], accepted / max(proposed, 1)
