"""The longest resultant Σ e^(i(residual + δθ)) over δ, when residuals are shuffled between patients."""

from functools import cache

import numpy as np

from torusgui.progress import Progress
from torusgui.stats.arrays import Array
from torusgui.stats.circular import unit

# θ spans at most 2π, so the resultant is smooth enough in δ for a polynomial through nine nodes to fill in the rest.
_STEP = 0.125
_REACH = 4  # nodes on each side
_FINE = np.linspace(-1, 1, 65)
_BETWEEN_NODES = 0.98  # a node has at least this share of a peak beside it
_OUT_OF_REACH = 4.0  # standard deviations
_FIRST_LOOK = 70  # shuffles
_MOST_PATIENTS = 1000  # of one make-up
_BLOCK = 1_000_000


class Resultant:
    """Σ e^(i(φ + λθ)) as a function of λ. Rounded axes repeat, which saves work."""

    def __init__(self, theta: Array, phi: Array, progress: Progress) -> None:
        self._theta, places = np.unique(theta, return_inverse=True)
        self._sums = np.bincount(places, np.cos(phi)) + 1j * np.bincount(places, np.sin(phi))
        self._progress = progress

    def __call__(self, lam: Array) -> Array:
        values, rows = np.empty(len(lam), dtype=complex), max(1, _BLOCK // len(self._theta))
        for first in range(0, len(lam), rows):
            self._progress()
            values[first : first + rows] = unit(np.outer(lam[first : first + rows], self._theta)) @ self._sums
        return values


class _Block:
    """Patients of one make-up, a row each. Their shuffled resultant is its exact mean plus noise.

    Where they are many, the noise is that of a random part of them, scaled up: it is then normal, with the same spread.
    """

    def __init__(
        self,
        theta: Array,
        phi: Array,
        offsets: Array,
        permutations: int,
        rng: np.random.Generator,
        progress: Progress,
    ) -> None:
        patients, members = theta.shape
        size = min(patients, _MOST_PATIENTS, max(100, _BLOCK // (members * len(offsets))))
        part = rng.choice(patients, size, replace=False)
        self._theta, self._phi = theta[part], phi[part]
        self._residual_sums = [Resultant(*column, progress) for column in zip(theta.T, phi.T, strict=True)]
        self._mean_waves = np.array([Resultant(column, 0 * column, progress)(offsets) for column in theta.T]) / patients
        waves = unit(self._theta[:, :, None] * offsets)
        waves = (waves - waves.mean(axis=0)) * np.sqrt(patients / size)
        self._wave_spread = np.linalg.norm(waves, axis=0) / np.sqrt(max(size - 1, 1))
        self._waves = waves.reshape(size * members, -1)
        self._orders = rng.permuted(np.tile(np.arange(size), (permutations, 1)), axis=1)

    def mean(self, lam: float, nodes: slice) -> Array:
        return np.concatenate([sums(np.array([lam])) for sums in self._residual_sums]) @ self._mean_waves[:, nodes]

    def variance_ceiling(self, nodes: slice) -> Array:
        return len(self._theta) * self._wave_spread[:, nodes].sum(axis=0) ** 2

    def noise(self, lam: float, nodes: slice, shuffles: slice) -> Array:
        residuals = unit(self._phi + lam * self._theta)
        return residuals.take(self._orders[shuffles], axis=0).reshape(-1, residuals.size) @ self._waves[:, nodes]


class ShuffledResultants:
    """The same shuffles serve every λ₀, so that the answer changes smoothly with it."""

    def __init__(
        self,
        theta: Array,
        phi: Array,
        tables: list[Array],
        bound: float,
        permutations: int,
        rng: np.random.Generator,
        progress: Progress,
    ) -> None:
        self._bound, self._zero = bound, int(np.ceil(2 * bound / _STEP)) + _REACH + 1
        offsets = _STEP * np.arange(-self._zero, self._zero + 1)
        centred = theta - (theta.min() + theta.max()) / 2
        self._blocks = [_Block(centred[table], phi[table], offsets, permutations, rng, progress) for table in tables]

    def count_reaching(self, lam: float, length: float, enough: float = np.inf) -> int:
        """How many shuffles of the residuals at this λ₀ have a resultant this long, at some λ within the bound.

        The count may stop once it is `enough`.
        """
        first, last = (self._zero + round((end - lam) / _STEP) for end in (-self._bound, self._bound))
        within_bound = slice(first, last + 1)
        mean = np.sum([block.mean(lam, within_bound) for block in self._blocks], axis=0)
        spread = np.sqrt(np.sum([block.variance_ceiling(within_bound) for block in self._blocks], axis=0))
        possible = first + np.flatnonzero(np.abs(mean) + _OUT_OF_REACH * spread >= _BETWEEN_NODES * length)
        if not len(possible):
            return 0
        nodes = slice(possible[0] - _REACH, possible[-1] + _REACH + 1)
        centre, count = np.sum([block.mean(lam, nodes) for block in self._blocks], axis=0), 0
        for shuffles in (slice(_FIRST_LOOK), slice(_FIRST_LOOK, None)):
            if count < enough:
                count += _count_reaching(
                    centre + sum(block.noise(lam, nodes, shuffles) for block in self._blocks), length
                )
        return count


def _count_reaching(resultants: Array, length: float) -> int:
    """Only the rows whose nodes fall just short need a look between the nodes."""
    highest = np.abs(resultants[:, _REACH:-_REACH]).max(axis=1)
    doubtful = (highest < length) & (highest >= _BETWEEN_NODES * length)
    return int(np.count_nonzero(highest >= length) + np.count_nonzero(_longest(resultants[doubtful]) >= length))


def _longest(resultants: Array) -> Array:
    """For each row of values at the nodes, the height of the peak beside its highest inner node."""
    rows = np.arange(len(resultants))[:, None]
    highest = np.abs(resultants[:, _REACH:-_REACH]).argmax(axis=1)[:, None]
    fine = np.abs(resultants[rows, highest + np.arange(2 * _REACH + 1)] @ _interpolation())
    middle = 1 + fine[:, 1:-1].argmax(axis=1)[:, None]
    left, top, right = fine[rows, middle + np.arange(-1, 2)].T
    bend = np.maximum(2 * top - left - right, np.abs(right - left)) + 1e-300
    return top + (right - left) ** 2 / (8 * bend)


@cache
def _interpolation() -> Array:
    """Lagrange's weights, from the nodes to the fine points about the middle one."""
    nodes = np.arange(-_REACH, _REACH + 1)
    weights = [
        np.prod([(_FINE - other) / (node - other) for other in nodes if other != node], axis=0) for node in nodes
    ]
    return np.array(weights, dtype=complex)
