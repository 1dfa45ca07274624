"""The curved torus, and the law that is uniform over its area."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, Seed, require_within
from torusgui.stats.toroidal.cardioid import Cardioid


@dataclass(frozen=True)
class Torus:
    """Ring radius R = 1 and tube radius r = `ratio`. θ goes round the tube from the outer rim, φ round the ring."""

    ratio: float

    def __post_init__(self) -> None:
        require_within("ratio", self.ratio, 0, 1)

    def points(self, theta: ArrayLike, phi: ArrayLike, lift: float = 0.0) -> Array:
        """x, y, z along the last axis, `lift` above the surface."""
        theta, phi = np.broadcast_arrays(theta, phi)
        tube = self.ratio + lift
        from_axis = 1 + tube * np.cos(theta)
        return np.stack([from_axis * np.cos(phi), from_axis * np.sin(phi), tube * np.sin(theta)], axis=-1)

    @staticmethod
    def normals(theta: ArrayLike, phi: ArrayLike) -> Array:
        theta, phi = np.broadcast_arrays(theta, phi)
        return np.stack([np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), np.sin(theta)], axis=-1)

    def area_element(self, theta: ArrayLike) -> Array:
        return self.ratio * (1 + self.ratio * np.cos(theta))

    def uniform_pdf(self, theta: ArrayLike) -> Array:
        """The density of (θ, φ) that gives equal areas equal chances: (1 + ν cos θ)/4π², with ν = r/R."""
        return Cardioid(self.ratio).pdf(theta) / TAU

    def sample_uniform(self, size: int, rng: Seed = None) -> tuple[Array, Array]:
        generator = np.random.default_rng(rng)
        return Cardioid(self.ratio).rvs(size, generator), TAU * generator.random(size)

    def quadrant_areas(self) -> Array:
        """The share of the surface in each quarter of θ (rows) by quarter of φ (columns)."""
        return np.outer(np.diff(Cardioid(self.ratio).cdf(np.linspace(0, TAU, 5))), np.full(4, 0.25))


def quadrant_shares(theta: Array, phi: Array) -> Array:
    return np.histogram2d(theta, phi, bins=4, range=[(0, TAU), (0, TAU)])[0] / len(theta)
