"""Maximum likelihood for regressions with wrapped Cauchy error, from hundreds of starts at once.

All starts take a few damped scoring steps together, the better ones take more, and scipy polishes the best.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy

from torusgui.progress import Progress
from torusgui.stats.circular import Array, unit

_SCOUTING_SIZE = 1500  # larger samples are scouted through a random part, and finished whole
_BLOCK = 20_000


class Linked(NamedTuple):
    """Arrays of starts by pairs. The derivatives, one per parameter, may be anything that broadcasts to that."""

    direction: Array
    """The mean, as a unit complex number."""
    eta: Array
    """logit ρ."""
    mean_slopes: tuple[Array | float, ...]
    eta_slopes: tuple[Array | float, ...]


Link = Callable[[Array, Array], Linked]


@dataclass(frozen=True, eq=False)
class _Likelihood:
    link: Link
    predictor: Array
    response: Array
    counts: Array
    eta_limit: float
    progress: Progress

    def __call__(self, points: Array) -> tuple[Array, Array, Array]:
        """Log-likelihood (up to a constant), score and expected information at each point."""
        self.progress()
        rows = max(1, _BLOCK // len(self.counts))
        parts = [self._block(points[first : first + rows]) for first in range(0, len(points), rows)]
        value, score, information = (np.concatenate(columns) for columns in zip(*parts, strict=True))
        return value, score, information

    def _block(self, points: Array) -> tuple[Array, Array, Array]:
        linked = self.link(points.T[:, :, None], self.predictor)
        residual = self.response * linked.direction.conj()
        rho = scipy.special.expit(np.minimum(linked.eta, self.eta_limit))
        slack, gap = 1 - rho * rho, 1 + rho * rho - 2 * rho * residual.real
        free = linked.eta < self.eta_limit
        by_mean = 2 * rho * residual.imag / gap
        by_eta = 2 * ((residual.real - rho) / gap - rho / slack) * rho * (1 - rho) * free
        score, information = np.zeros(points.shape), np.zeros((*points.shape, points.shape[1]))
        for slopes, gradient, weight in (
            (linked.mean_slopes, by_mean, 2 * (rho / slack) ** 2),
            (linked.eta_slopes, by_eta, 2 * (rho / (1 + rho)) ** 2 * free),
        ):
            jacobian = np.stack([np.broadcast_to(slope, residual.shape) for slope in slopes], axis=1)
            score += np.vecdot(jacobian, (gradient * self.counts)[:, None])
            information += (jacobian * (weight * self.counts)[:, None]) @ jacobian.transpose(0, 2, 1)
        return np.log(slack / gap) @ self.counts, score, information


def maximise(
    link: Link, starts: Array, predictor: Array, phi: Array, rho_limit: float, progress: Progress
) -> tuple[Array, float]:
    """The best parameters, and their log-likelihood up to a constant."""
    whole = _Likelihood(link, *_distinct(predictor, phi), float(scipy.special.logit(rho_limit)), progress)
    scout = whole
    if len(whole.counts) > _SCOUTING_SIZE:
        part = scouting_part(len(phi))
        some_predictors, some_responses, counts = _distinct(predictor[part], phi[part])
        scout = replace(whole, predictor=some_predictors, response=some_responses, counts=counts)
    points = _score_steps(scout, starts, 5)[: len(starts) // 3]
    points = _score_steps(scout, points, 10)[:16]
    points = _score_steps(scout, points, 20)
    values = scout(points)[0]
    finalists = points[np.unique(-values.round(2), return_index=True)[1][:3]]
    return max((_polish(whole, point) for point in finalists), key=lambda found: found[1])


def scouting_part(n: int, size: int = _SCOUTING_SIZE) -> Array:
    """The same pseudo-random places every time, so that a fit does not depend on the analysis's seed."""
    return np.random.default_rng(0).choice(n, min(n, size), replace=False)


def starting_error(residuals: Array, rho_limit: float) -> tuple[Array, Array]:
    """A rough direction and logit ρ for each row of unit residuals, by a few reweighted means."""
    centre = 0.9 * residuals.mean(axis=1, keepdims=True)
    for _ in range(3):
        weights = 1 / np.abs(residuals - centre) ** 2
        mean = (weights * residuals).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
        centre = 0.99 * mean / (1 + np.sqrt(np.maximum(1 - np.abs(mean) ** 2, 0)))
    return np.angle(centre[:, 0]), scipy.special.logit(np.clip(np.abs(centre[:, 0]), 0.05, 0.98 * rho_limit))


def _distinct(predictor: Array, phi: Array) -> tuple[Array, Array, Array]:
    values, codes = np.unique(predictor, return_inverse=True)
    pairs, counts = np.unique(codes + 1j * phi, return_counts=True)
    return values[pairs.real.astype(int)], unit(pairs.imag), counts.astype(float)


def _score_steps(likelihood: _Likelihood, points: Array, steps: int) -> Array:
    """Fisher scoring with a step length for each start. Returns the points, best first."""
    points = points.copy()
    value, score, information = likelihood(points)
    length = np.ones((len(points), 1))
    for _ in range(steps):
        trial = points + length * np.linalg.solve(_damped(information), score[..., None])[..., 0]
        new_value, new_score, new_information = likelihood(trial)
        better = new_value > value
        points[better], value[better] = trial[better], new_value[better]
        score[better], information[better] = new_score[better], new_information[better]
        length = np.where(better[:, None], np.minimum(2 * length, 1), length / 4)
    return points[np.argsort(-value, kind="stable")]


def _damped(information: Array) -> Array:
    return information + np.eye(information.shape[-1]) * (1e-9 * information + 1e-3)


def _polish(likelihood: _Likelihood, point: Array) -> tuple[Array, float]:
    # In units of standard errors the surface is nearly round, which suits both optimizers.
    scale = np.linalg.inv(np.linalg.cholesky(_damped(likelihood(point[None])[2][0]))).T

    def cost(offset: Array) -> tuple[float, Array]:
        value, score, _ = likelihood((point + scale @ offset)[None])
        return -value[0], -score[0] @ scale

    found = scipy.optimize.minimize(
        cost, np.zeros(len(point)), jac=True, method="BFGS", options={"gtol": 1e-4, "maxiter": 100}
    )
    if np.abs(found.jac).max() > 0.01:
        # The limit on ρ puts creases in the surface, at which a gradient method stops short.
        simplex = found.x + 0.2 * np.eye(len(point) + 1, len(point), -1)
        options = {"initial_simplex": simplex, "xatol": 1e-2, "fatol": 1e-4, "maxfev": 400}
        found = scipy.optimize.minimize(lambda offset: cost(offset)[0], found.x, method="Nelder-Mead", options=options)
    return point + scale @ found.x, float(-found.fun)
