"""The likelihood of a regression with wrapped Cauchy error, at many parameter values at once.

All is in real arrays, which numpy works through several times faster than complex ones.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from torusgui.progress import Progress
from torusgui.stats.arrays import Array
from torusgui.stats.memory import keep_working_memory

_BLOCK_BYTES = 64_000  # of one working array, so that all of them stay in the processor's cache
_LOWEST_ETA = -80.0  # ρ is 0 by then, and a lower value would overflow single precision


class Linked(NamedTuple):
    """Arrays of starts by pairs, or anything that broadcasts to that."""

    cos: Array
    sin: Array
    """Of the mean."""
    eta: Array
    """logit ρ."""
    mean_slopes: tuple[Array | float, ...]
    """Derivatives by the first parameters. The mean does not depend on the rest."""
    eta_slopes: tuple[Array | float, ...]
    """Derivatives by the last parameters."""

    def residuals(self, cos: Array, sin: Array) -> tuple[Array, Array]:
        """The cosine and sine of the response less the mean."""
        return cos * self.cos + sin * self.sin, sin * self.cos - cos * self.sin


Link = Callable[[Array, Array, Array], Linked]
"""From the parameters, and the predictor's x and y."""


@dataclass(frozen=True, eq=False)
class Likelihood:
    link: Link
    pairs: Array
    """Rows of the predictor's x and y, and the response's cosine and sine."""
    counts: Array
    eta_limit: float
    progress: Progress

    @classmethod
    def of(cls, link: Link, predictor: Array, phi: Array, eta_limit: float, progress: Progress) -> "Likelihood":
        """Repeated pairs are counted, not listed."""
        keep_working_memory()
        values, codes = np.unique(predictor, return_inverse=True)
        distinct, counts = np.unique(codes + 1j * phi, return_counts=True)
        predictors, angles = values[distinct.real.astype(int)], distinct.imag
        pairs = np.array([predictors.real, predictors.imag, np.cos(angles), np.sin(angles)])
        return cls(link, pairs, counts.astype(float), eta_limit, progress)

    def in_single_precision(self) -> "Likelihood":
        return replace(self, pairs=self.pairs.astype(np.float32), counts=self.counts.astype(np.float32))

    def __call__(self, points: Array, with_information: bool = True) -> tuple[Array, Array, Array]:
        """Log-likelihood (up to a constant), score and expected information (or zeros) at each point."""
        self.progress()
        rows = max(1, _BLOCK_BYTES // self.counts.nbytes)
        # A wild step can overflow. Its value is then not a number, and the step is refused.
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            blocks = (points[first : first + rows] for first in range(0, len(points), rows))
            parts = [self._block(block, with_information) for block in blocks]
        value, score, information = (np.concatenate(columns, dtype=float) for columns in zip(*parts, strict=True))
        usable = np.isfinite(value + score.sum(axis=1) + information.sum(axis=(1, 2)))
        value[~usable], score[~usable], information[~usable] = -np.inf, 0, 0
        return value, score, information

    def _block(self, points: Array, with_information: bool) -> tuple[Array, Array, Array]:
        x, y, response_cos, response_sin = self.pairs
        linked = self.link(points.T[:, :, None].astype(x.dtype), x, y)
        cos, sin = linked.residuals(response_cos, response_sin)
        odds = np.exp(np.maximum(np.minimum(linked.eta, self.eta_limit), _LOWEST_ETA))
        rest = 1 / (1 + odds)
        rho = odds * rest
        cos -= rho
        closeness = 1 / (cos * cos + sin * sin)
        slack, ratio = rest * (1 + rho), rho / (1 + rho)
        doubled = 2 * self.counts
        doubled_if_free = doubled * (linked.eta < self.eta_limit)
        by_mean = rho * sin * closeness * doubled
        by_eta = (cos * closeness * rest - ratio) * rho * doubled_if_free

        score, information = np.zeros(points.shape), np.zeros((*points.shape, points.shape[1]))
        for slopes, places, gradient, root_weight, counts in (
            (linked.mean_slopes, slice(len(linked.mean_slopes)), by_mean, rho / slack, doubled),
            (linked.eta_slopes, slice(-len(linked.eta_slopes), None), by_eta, ratio, doubled_if_free),
        ):
            jacobian = np.empty((len(slopes), *cos.shape), dtype=cos.dtype)
            for row, slope in zip(jacobian, slopes, strict=True):
                row[:] = slope
            score[:, places] += np.vecdot(jacobian, gradient).T
            if with_information:
                weighted = jacobian * (root_weight**2 * counts)
                information[:, places, places] += np.vecdot(weighted[:, None], jacobian).T
        return np.log(slack * closeness) @ self.counts, score, information
