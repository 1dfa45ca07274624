"""Standard errors and profile-likelihood intervals. All of them treat the pairs as independent."""

from dataclasses import dataclass

import numpy as np
import scipy

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array
from torusgui.stats.toroidal.fitting import PARAMETERS
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.stats.toroidal.profile import Profile, count_distinct, join
from torusgui.stats.toroidal.search import global_maxima, level_set

DROP_95 = 3.841458820694124 / 2  # half the 95% point of χ² with one degree of freedom


@dataclass(frozen=True)
class LambdaProfile:
    """The profile log-likelihood less its maximum, and the 95% confidence set, which may be in pieces."""

    lam: tuple[float, ...]
    below_best: tuple[float, ...]
    confidence_set: tuple[tuple[float, float], ...]


def lambda_profile(theta: Array, phi: Array, bound: float, progress: Progress = SILENT) -> LambdaProfile:
    profile = Profile(*count_distinct(theta, phi)[:3], progress)
    best = global_maxima(profile, bound).best
    intervals, visited = level_set(profile, bound, best, DROP_95)
    nodes = join(visited, profile.along(np.linspace(-bound, bound, 2 * max(int(10 * bound), 50) + 1)))
    nodes = nodes.take(np.unique(nodes.lam, return_index=True)[1])
    return LambdaProfile(tuple(nodes.lam.tolist()), tuple((nodes.value - best.value[0]).tolist()), tuple(intervals))


def standard_errors(law: ToroidalCardioid, theta: Array, phi: Array, bound: float) -> dict[str, float | None]:
    """From the observed information; None where an estimate is on a limit or the information is singular."""
    covariance = np.zeros((5, 5))
    ones = np.ones((1, len(theta)))
    covariance[:2, :2] = _covariance(law.nu, theta - law.mu1, -ones)
    covariance[2:, 2:] = _covariance(law.kappa, phi - law.mean_direction(theta), np.vstack([theta, -ones]))
    if at_bound(law.lam, bound):
        covariance[2:, 2:] = np.nan
    nu, mu1, kappa, lam, _ = np.diag(covariance)
    # The last coordinate is the intercept α, and μ₂ = α - 3π/2 - λμ₁.
    gradient = np.array([0, -law.lam, 0, -law.mu1, 1])
    variances = (nu, kappa, lam, mu1, gradient @ covariance @ gradient)
    return {name: float(np.sqrt(v)) if v > 0 else None for name, v in zip(PARAMETERS, variances, strict=True)}


def at_bound(lam: float, bound: float) -> bool:
    return abs(lam) >= bound * (1 - 1e-9)


def lower_limit_at_edge(
    angles: Array,
    theta: Array | None = None,
    lambdas: tuple[tuple[float, float], ...] = (),
    progress: Progress = SILENT,
) -> float:
    """The 95% profile interval's lower end for a concentration estimated as 1.

    For ν pass θ alone. For κ pass φ, θ and the pieces of λ's confidence set, within which λ is refitted.
    """
    centred = np.zeros_like(angles) if theta is None else theta - theta.mean()

    def best_in(rho: float, low: float, high: float) -> float:
        def cost(point: Array) -> tuple[float, Array]:
            progress()
            residual = angles + point[1] * centred - point[0]
            factor = np.maximum(1 + rho * np.cos(residual), 1e-12)
            torque = rho * np.sin(residual) / factor
            return -np.log(factor).sum(), np.array([-torque.sum(), torque @ centred])

        lam = (low + high) / 2
        start = [np.angle(np.exp(1j * (angles + lam * centred)).sum()), lam]
        return float(
            -scipy.optimize.minimize(cost, start, jac=True, method="L-BFGS-B", bounds=[(None, None), (low, high)]).fun
        )

    def profile(rho: float) -> float:
        return max(best_in(rho, low, high) for low, high in lambdas or ((0.0, 0.0),))

    level = profile(1.0) - DROP_95
    return float(scipy.optimize.brentq(lambda rho: profile(rho) - level, 0, 1, xtol=1e-6)) if level > 0 else 0.0


def _covariance(rho: float, residual: Array, design: Array) -> Array | float:
    """For Σ log(1 + ρ cos r), where r is linear in the other parameters with these derivatives."""
    if not 0 < rho < 1:
        return np.nan
    cos = np.cos(residual)
    weight = (1 + rho * cos) ** -2.0
    cross = design @ (np.sin(residual) * weight)
    information = np.block(
        [[(cos * cos) @ weight, cross], [cross[:, None], (design * rho * (rho + cos) * weight) @ design.T]]
    )
    eigenvalues = np.linalg.eigvalsh(information)
    return np.linalg.inv(information) if eigenvalues[0] > 1e-11 * eigenvalues[-1] else np.nan
