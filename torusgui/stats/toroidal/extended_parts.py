"""The two halves of the extended law: the first axis, and the second given the first."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, Seed, Size, unit, wrap
from torusgui.stats.toroidal.cardioid import Cardioid

SHARPEST = 0.98  # the wrapped Cauchy's ρ stays below this, so that exact ties cannot make a likelihood infinite
SHORTEST = 0.01  # of |z|, where it sets ρ


@dataclass(frozen=True)
class TwoHumps:
    """The law with density [1 + ν cos(x - μ₁) + ν₂ cos 2(x - μ₃)] / 2π, for ν, ν₂ ≥ 0 and ν + ν₂ ≤ 1."""

    nu: float
    mu1: float
    nu2: float
    mu3: float

    def pdf(self, x: ArrayLike) -> Array:
        once, twice = np.cos(np.subtract(x, self.mu1)), np.cos(2 * np.subtract(x, self.mu3))
        return np.maximum(1 + self.nu * once + self.nu2 * twice, 0) / TAU

    def rvs(self, size: Size, rng: Seed = None) -> Array:
        """A mixture of a cardioid in x and one in 2x, both as concentrated as ν + ν₂, in the ratio of ν to ν₂."""
        generator, both = np.random.default_rng(rng), min(self.nu + self.nu2, 1.0)
        draws = Cardioid(both).rvs(size, generator)
        halved = self.mu3 + draws / 2 + np.pi * generator.integers(2, size=size)
        return wrap(np.where(both * generator.random(size) < self.nu2, halved, self.mu1 + draws))


@dataclass(frozen=True, eq=False)
class MixedScatter:
    """About each `mean`, a wrapped Cauchy law with probability `weight`, and otherwise a cardioid."""

    mean: Array
    rho: Array
    weight: float
    kappa: float

    def pdf(self, phi: ArrayLike) -> Array:
        return self._at_miss(np.subtract(phi, self.mean))

    def logpdf(self, phi: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self.pdf(phi))

    def half_width(self, level: float) -> Array:
        """Of the shortest arc that holds this share. The share is concave in it, so Newton's steps from 0 only rise."""
        width, steepness = np.zeros(self.mean.shape), (1 + self.rho) / (1 - self.rho)
        for _ in range(60):
            close = 2 * np.arctan(steepness * np.tan(width / 2))
            held = (self.weight * close + (1 - self.weight) * (width + self.kappa * np.sin(width))) / np.pi
            if np.all(level - held < 1e-12):
                break
            width = width + (level - held) / (2 * self._at_miss(width))
        return width

    def rvs(self, rng: np.random.Generator) -> Array:
        """One for each mean, by the wrapped Cauchy's inverse CDF or by the cardioid's reflection."""
        size = self.mean.shape
        close = 2 * np.arctan((1 - self.rho) / (1 + self.rho) * np.tan(np.pi * (rng.random(size) - 0.5)))
        return wrap(self.mean + np.where(rng.random(size) < self.weight, close, Cardioid(self.kappa).rvs(size, rng)))

    def _at_miss(self, miss: Array) -> Array:
        cosine, rho = np.cos(miss), self.rho
        close = (1 - rho * rho) / (1 + rho * rho - 2 * rho * cosine)
        return (self.weight * close + (1 - self.weight) * (1 + self.kappa * cosine)) / TAU


@dataclass(frozen=True)
class ExtendedCurve:
    """φ given θ under `ExtendedToroidal`, which explains the parameters."""

    delta: float
    shift_x: float
    shift_y: float
    weight: float
    kappa: float
    b0: float
    b1: float

    def forecast(self, theta: ArrayLike, vectors: Array | None = None, terms: Array | None = None) -> MixedScatter:
        z = unit(np.add(theta, self.delta)) + complex(self.shift_x, self.shift_y)
        rho = SHARPEST * logistic(self.b0 + self.b1 * np.log(np.maximum(np.abs(z), SHORTEST)))
        return MixedScatter(wrap(np.angle(z)), rho, self.weight, self.kappa)


def logistic(x: ArrayLike) -> Array:
    return 0.5 + 0.5 * np.tanh(np.multiply(x, 0.5))
