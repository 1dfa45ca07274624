"""The law of a predicted reading, an isotropic bivariate Student law with ν = 3, and the law of its axis."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.circular import TAU, wrap

NU = 3.0  # the closed forms of the axis's density hold for this value only
_K = 4 / np.sqrt(3)  # √(νπ) Γ((ν+1)/2) / Γ((ν+2)/2)
_TABLE_SIZE = 401
_MOST_NODES = 20_000
_RINGS, _SPOKES = 200, 32


@dataclass(frozen=True, eq=False)
class VectorForecast:
    """For each eye, the expected reading as a complex number and the scale of its scatter, in dioptres."""

    mean: Array
    scale: Array
    step: float = 0.0
    """What cylinders are rounded to."""
    doubt: Array | float = 0.0
    """The mean's own squared error, which inflates its squared size by as much. The axis's law takes that off."""

    def logpdf(self, later: Vectors) -> Array:
        square = np.abs((later - self.mean) / self.scale) ** 2
        return -(NU + 2) / 2 * np.log1p(square / NU) - np.log(TAU * self.scale**2)

    def radius(self, level: float) -> Array:
        """Of the disc about the mean that holds this share of the law."""
        return self.scale * np.sqrt(NU * ((1 - level) ** (-2 / NU) - 1))

    def mean_size(self) -> Array:
        """The mean later cylinder. Scatter makes it larger than the size of the mean, most of all near zero."""
        # A miss of σ√3 tan t has the density 3 sin t cos² t, for t from 0 to π/2.
        t = (np.arange(_RINGS) + 0.5) * np.pi / 2 / _RINGS
        weights, directions = np.sin(t) * np.cos(t) ** 2, np.exp(1j * (np.arange(_SPOKES) + 0.5) * np.pi / _SPOKES)
        misses = self.scale[:, None, None] * np.sqrt(NU) * np.tan(t)[:, None] * directions
        return np.abs(np.abs(self.mean)[:, None, None] + misses).mean(axis=2) @ weights / weights.sum()

    def chance_within(self, dioptres: float) -> Array:
        """The probability that the later cylinder, before rounding, is at most this."""
        if dioptres <= 0:
            return np.zeros(self.mean.shape)
        # Green's theorem turns the integral over the disc into a smooth periodic one round its edge, for which the
        # midpoint rule converges geometrically, at a rate set by the nearest singularity.
        length, spread = np.abs(self.mean), NU * self.scale**2
        nearest = (dioptres - length) ** 2
        rate = np.arccosh(1 + np.min((nearest + spread) / (2 * dioptres * length + 1e-12), initial=1.0))
        nodes = int(12 / max(rate, 12 / _MOST_NODES)) + 1
        total = np.zeros(length.shape)
        for cos in np.cos((np.arange(nodes) + 0.5) * np.pi / nodes):
            square = np.maximum(nearest + 2 * dioptres * length * (1 - cos), 1e-100)
            share_nearer = -np.expm1(-NU / 2 * np.log1p(square / spread))
            total += share_nearer * dioptres * (dioptres - length * cos) / square
        return np.clip(total / nodes, 0, 1)

    def chance_recorded_within(self, dioptres: float) -> Array:
        """The probability that it is written down as at most this. In quarters, 0.50 D stands for up to 0.625 D."""
        if not self.step:
            return self.chance_within(dioptres)
        return self.chance_within((np.floor(dioptres / self.step + 1e-9) + 0.5) * self.step)

    def axis(self, harmonic: int = 1) -> "AxisForecast":
        """The law of φ, which is `harmonic` (1 or 2) times the reading's angle."""
        size = np.sqrt(np.maximum(np.abs(self.mean) ** 2 - self.doubt, 0))
        return AxisForecast(wrap(harmonic * np.angle(self.mean)), size / self.scale, harmonic)


@dataclass(frozen=True, eq=False)
class AxisForecast:
    mean: Array
    sharpness: Array
    """The expected cylinder over the scale. At 0 every axis is as likely."""
    harmonic: int

    def logpdf(self, phi: Array) -> Array:
        return np.log(_folded_density(phi - self.mean, self.sharpness, self.harmonic))

    def half_width(self, level: float) -> Array:
        # Against s/(1 + s), the width times (1 + s) is smooth and finite from a flat law to the sharpest.
        places, scaled_widths = _width_table(level, self.harmonic)
        return np.interp(self.sharpness / (1 + self.sharpness), places, scaled_widths) / (1 + self.sharpness)


def _density(offset: Array, sharpness: Array) -> Array:
    along, across = sharpness * np.cos(offset), sharpness * np.sin(offset)
    total = NU + sharpness**2
    x = along / np.sqrt(total)
    student_cdf = (1 + x) ** 2 * (2 - x) / 4  # with four degrees of freedom
    return ((NU / total) ** 1.5 + _K * along * student_cdf / (1 + across**2 / NU) ** 2) / TAU


def _folded_density(offset: Array, sharpness: Array, harmonic: int) -> Array:
    branches = [_density((offset + TAU * turn) / harmonic, sharpness) for turn in range(harmonic)]
    return np.maximum(np.mean(branches, axis=0), 1e-300)


@cache
def _distribution_table(harmonic: int) -> tuple[Array, Array, Array]:
    """The share of the law within each offset of its mean, on a grid that closes in as the law sharpens."""
    places, grid = np.linspace(0, 1 - 1e-4, _TABLE_SIZE // 2), np.linspace(0, np.pi, _TABLE_SIZE)
    squeeze, middles = 1 - places[:, None], (grid[1:] + grid[:-1]) / 2
    stretch = squeeze / (np.cos(middles / 2) ** 2 + (squeeze * np.sin(middles / 2)) ** 2)
    density = _folded_density(_squeezed(middles, squeeze), 1 / squeeze - 1, harmonic)
    shares = np.cumsum(2 * density * stretch * grid[1], axis=1)
    return places, grid, np.pad(shares, ((0, 0), (1, 0)))


@cache
def _width_table(level: float, harmonic: int) -> tuple[Array, Array]:
    places, grid, shares = _distribution_table(harmonic)
    reached = np.array([np.interp(level, row, grid) for row in shares])
    return places, _squeezed(reached, 1 - places) / (1 - places)


def _squeezed(angle: Array, squeeze: Array) -> Array:
    return 2 * np.arctan(squeeze * np.tan(angle / 2))
