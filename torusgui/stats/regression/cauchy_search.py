"""Maximum likelihood for regressions with wrapped Cauchy error, from hundreds of starts at once.

All starts take a few damped scoring steps together, the better ones take more, and scipy polishes the best.
"""

import numpy as np
import scipy

from torusgui.progress import Progress
from torusgui.stats.arrays import Array
from torusgui.stats.regression.base import Sample
from torusgui.stats.regression.cauchy_likelihood import Likelihood, Link, Linked

_SCOUTING_SIZE = 1500  # larger samples are scouted through a random part, and finished whole
# Up to here single pairs make narrow peaks of their own, which need starts of their own and full precision.
SMALL_SAMPLE = 200
_SINGLE_PRECISION_RHO = 1 - 1e-5  # seven digits cannot tell a higher ρ from 1
_SETTLED = 1e-7  # a start whose next step promises less log-likelihood than this has arrived


def maximise(link: Link, starts: Array, predictor: Array, sample: Sample, progress: Progress) -> tuple[Array, float]:
    """The best parameters, and their log-likelihood up to a constant."""
    phi, rho_limit = sample.phi, sample.rho_limit
    eta_limit = float(scipy.special.logit(rho_limit))
    whole = scout = Likelihood.of(link, predictor, phi, eta_limit, progress)
    if len(whole.counts) > _SCOUTING_SIZE:
        part = scouting_part(len(phi))
        scout = Likelihood.of(link, predictor[part], phi[part], eta_limit, progress)
    rough = scout.in_single_precision() if len(phi) > SMALL_SAMPLE and rho_limit < _SINGLE_PRECISION_RHO else scout
    if not sample.is_thorough:
        leaders = _score_steps(rough, starts, 3)[0][:8]
        points, values = _score_steps(whole, leaders, 12)
        return points[0], float(values[0])
    points = _score_steps(rough, starts, 5)[0][: len(starts) // 3]
    points = _score_steps(rough, points, 10)[0][:16]
    points, values = _score_steps(scout, points, 20)
    finalists = points[np.unique(-values.round(2), return_index=True)[1][:3]]
    return max((_polish(whole, point) for point in finalists), key=lambda found: found[1])


def seeks_narrow_peaks(sample: Sample) -> bool:
    return sample.is_thorough and len(sample.phi) <= SMALL_SAMPLE


def scouting_part(n: int, size: int = _SCOUTING_SIZE) -> Array:
    """The same pseudo-random places every time, so that a fit does not depend on the analysis's seed."""
    return np.random.default_rng(0).choice(n, min(n, size), replace=False)


def starting_error(linked: Linked, phi: Array, rho_limit: float) -> tuple[Array, Array]:
    """A rough direction and logit ρ for each start's residuals, by a few reweighted means."""
    cos, sin = linked.residuals(np.cos(phi), np.sin(phi))
    centre = 0.9 * (cos.mean(axis=1, keepdims=True) + 1j * sin.mean(axis=1, keepdims=True))
    for _ in range(3):
        weights = 1 / ((cos - centre.real) ** 2 + (sin - centre.imag) ** 2)
        mean = ((np.vecdot(weights, cos) + 1j * np.vecdot(weights, sin)) / weights.sum(axis=1))[:, None]
        centre = 0.99 * mean / (1 + np.sqrt(np.maximum(1 - np.abs(mean) ** 2, 0)))
    return np.angle(centre[:, 0]), scipy.special.logit(np.clip(np.abs(centre[:, 0]), 0.05, 0.98 * rho_limit))


def _score_steps(likelihood: Likelihood, points: Array, steps: int) -> tuple[Array, Array]:
    """Fisher scoring with a step length for each start. Returns the points and their values, best first."""
    points = points.copy()
    value, score, information = likelihood(points)
    length = np.ones(len(points))
    for _ in range(steps):
        step = np.linalg.solve(_damped(information), score[..., None])[..., 0]
        moving = np.flatnonzero(np.abs(np.vecdot(step, score)) > _SETTLED)
        if not len(moving):
            break
        trial = points[moving] + length[moving, None] * step[moving]
        new_value, new_score, new_information = likelihood(trial)
        better = new_value > value[moving]
        moved = moving[better]
        points[moved], value[moved] = trial[better], new_value[better]
        score[moved], information[moved] = new_score[better], new_information[better]
        length[moving] = np.where(better, np.minimum(2 * length[moving], 1), length[moving] / 4)
    order = np.argsort(-value, kind="stable")
    return points[order], value[order]


def _damped(information: Array) -> Array:
    return information + np.eye(information.shape[-1]) * (1e-9 * information + 1e-3)


def _polish(likelihood: Likelihood, point: Array) -> tuple[Array, float]:
    # In units of standard errors the surface is nearly round, which suits both optimizers.
    scale = np.linalg.inv(np.linalg.cholesky(_damped(likelihood(point[None])[2][0]))).T

    def cost(offset: Array) -> tuple[float, Array]:
        value, score, _ = likelihood((point + scale @ offset)[None], with_information=False)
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
