"""The profile log-likelihood of λ, for a batch of samples, and the bounds that make its search exhaustive.

P(λ) = max over the unit disc of Σ cᵢ log(1 + w·e^(i(φᵢ + λθᵢ))). docs/model.md derives the bounds.
"""

from typing import NamedTuple

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array
from torusgui.stats.circular import cos_and_sin, unit
from torusgui.stats.memory import keep_working_memory
from torusgui.stats.toroidal.disc import maximise_for_angles

_BLOCK = 40_000  # terms at a time, so that the working arrays stay in the processor's cache
_WORTH_DROPPING = 0.9  # of the pairs, in the fullest sample
_LARGEST_TABLE = 100_000  # of values of θ by values of λ


class Nodes(NamedTuple):
    """The profile at some values of λ. `w` belongs to the centred θ."""

    sample: Array
    lam: Array
    value: Array
    slope: Array
    w: Array

    def take(self, index: Array | slice) -> "Nodes":
        return Nodes(*(column[index] for column in self))


def join(*parts: Nodes) -> Nodes:
    return Nodes(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


class Profile:
    """One sample per row of θ, φ and their counts. A single row of any of the three serves all samples."""

    def __init__(self, theta: Array, phi: Array, weights: Array | None = None, progress: Progress = SILENT) -> None:
        keep_working_memory()
        self._theta, self._phi = np.atleast_2d(theta, phi)
        self._weights = np.ones((1, self._theta.shape[1])) if weights is None else np.atleast_2d(weights).astype(float)
        self.size = self._theta.shape[1]
        self.count = max(len(self._theta), len(self._phi), len(self._weights))
        self._progress = progress
        # Centring θ leaves P unchanged, and makes its bounds four times tighter.
        low, high = self._theta.min(axis=1), self._theta.max(axis=1)
        self._centre, self._reach = (low + high) / 2, (high - low)[:, None] / 2
        self._uncentred, self._theta = self._theta, self._theta - self._centre[:, None]
        self._terms = _without_absent(self._theta, self._phi, self._weights)

    def at(self, sample: Array, lam: Array, start: Array | None = None) -> Nodes:
        value, slope, w = np.empty(len(lam)), np.empty(len(lam)), np.empty(len(lam), dtype=complex)
        rows = max(1, _BLOCK // self._terms[0].shape[1])
        for first in range(0, len(lam), rows):
            self._progress()
            block = slice(first, first + rows)
            theta, phi, weights = (_rows(a, sample[block]) for a in self._terms)
            found = maximise_for_angles(
                phi + lam[block, None] * theta, weights, None if start is None else start[block]
            )
            w[block], value[block], slope[block] = found.w, found.value, np.vecdot(found.torque, theta)
        return Nodes(sample, lam, value, slope, w)

    def along(self, lam: Array) -> Nodes:
        """Every sample at each of these values, sample by sample."""
        return self.at(np.repeat(np.arange(self.count), len(lam)), np.tile(lam, self.count))

    def intercept(self, nodes: Nodes) -> Array:
        """The fitted mean direction at θ = 0."""
        return np.angle(nodes.w) + nodes.lam * _rows(self._centre, nodes.sample)

    def uninformative(self) -> Array:
        """Which samples have a single value of θ, and so a flat profile."""
        theta = np.where(self._weights > 0, self._theta, np.nan)
        return np.broadcast_to(np.nanmax(theta, axis=1) - np.nanmin(theta, axis=1) < 1e-9, self.count)

    def bounds(self, grid: Array) -> tuple[Array, Array]:
        """For each sample and each cell of an even grid: a ceiling on P, and a ceiling on -P''."""
        total = self._weights.sum(axis=1, keepdims=True)
        shares, square = self._weights / total, self._theta**2
        first, second, bent = self._moments(grid, shares)
        # A function strays from its chord by at most (cell width)²/8 times its second derivative.
        stray = (grid[1] - grid[0]) ** 2 / 8
        variance = np.vecdot(shares, square)[:, None]
        first = np.minimum(_larger_end(first) + stray * variance, 1)
        spread = np.maximum(1 - _larger_end(second) - 4 * stray * variance, 1e-12)
        bent = _larger_end(bent) + stray * variance * self._reach**2

        ratio = np.minimum(2 * first / spread, 0.5)
        kappa = np.maximum(ratio / (1 - ratio), 1e-3)
        damping = (kappa - np.log1p(kappa)) / kappa**2 * spread / 2
        best = np.minimum(first / (2 * damping), kappa)
        ceiling = np.minimum(best * (first - damping * best), np.log1p(kappa * first))
        weak = kappa * bent + variance * (kappa / np.maximum(1 - kappa, 1e-9)) ** 2
        return total * ceiling, total * np.minimum(kappa * self._reach**2, weak)

    def _moments(self, grid: Array, shares: Array) -> Array:
        """The lengths of the means of u, u² and θ²u on the grid, with u = e^(i(φ + λθ))."""
        if self.count > 1:
            values = np.unique(self._uncentred)
            if len(values) * len(grid) <= _LARGEST_TABLE:
                return self._moments_by_value(grid, shares, values)
        # Grid point a·side + b is a coarse turn times a fine one, so a matrix product replaces most of the sines.
        side = int(np.ceil(np.sqrt(len(grid))))
        sums = np.zeros((3, self.count, side, side), dtype=complex)
        for first in range(0, self.size, _BLOCK):
            self._progress()
            theta, phi, share = (a[:, first : first + _BLOCK] for a in (self._theta, self._phi, shares))
            turn = unit((grid[1] - grid[0]) * theta)
            fine = _powers(turn, side)
            coarse = _powers(fine[:, -1] * turn, side) * unit(phi + grid[0] * theta)[:, None]
            fine = fine.transpose(0, 2, 1)
            weighted = coarse * share[:, None]
            sums[0] += weighted @ fine
            sums[1] += (weighted * coarse) @ (fine * fine)
            sums[2] += (weighted * (theta * theta)[:, None]) @ fine
        return np.abs(sums.reshape(3, self.count, -1)[..., : len(grid)])

    def _moments_by_value(self, grid: Array, shares: Array, values: Array) -> Array:
        """The same where θ takes few values, as rounded axes do: add up each value's pairs first."""
        self._progress()
        cells = (np.searchsorted(values, self._uncentred) + len(values) * np.arange(self.count)[:, None]).ravel()

        def by_value(terms: Array) -> Array:
            weighted = np.broadcast_to(shares * terms, (self.count, self.size)).ravel()
            return np.bincount(cells, weighted, self.count * len(values)).reshape(self.count, -1)

        cos, sin = cos_and_sin(self._phi)
        first, second = by_value(cos) + 1j * by_value(sin), by_value(2 * cos * cos - 1) + 2j * by_value(cos * sin)
        waves = unit(np.outer(values, grid))
        return np.abs([first @ waves, second @ waves**2, (first * (values - self._centre[:, None]) ** 2) @ waves])


def _without_absent(theta: Array, phi: Array, weights: Array) -> tuple[Array, ...]:
    """A resample lacks a third of the pairs, and a group half or more. Each row keeps its own, and few others."""
    most = np.count_nonzero(weights, axis=1).max()
    if len(weights) == 1 or not 0 < most < _WORTH_DROPPING * weights.shape[1]:
        return theta, phi, weights
    kept = np.argsort(weights == 0, axis=1, kind="stable")[:, :most]
    return tuple(np.take_along_axis(table, kept, axis=1) for table in (theta, phi, weights))


def _rows(table: Array, sample: Array) -> Array:
    return table if len(table) == 1 else table[sample]


def _larger_end(values: Array) -> Array:
    return np.maximum(values[:, :-1], values[:, 1:])


def _powers(base: Array, count: int) -> Array:
    powers = np.ones((len(base), count, base.shape[1]), dtype=complex)
    for exponent in range(1, count):
        np.multiply(powers[:, exponent - 1], base, out=powers[:, exponent])
    return powers


def count_distinct(theta: Array, phi: Array) -> tuple[Array, Array, Array, Array]:
    """Distinct θ and φ, their counts, and each pair's place among them. Rounded axes repeat, which saves work."""
    pairs, places, counts = np.unique(theta + 1j * phi, return_inverse=True, return_counts=True)
    return pairs.real.copy(), pairs.imag.copy(), counts.astype(float), places
