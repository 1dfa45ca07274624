"""Maximum likelihood for the toroidal distribution, by the profile method."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from torusgui.errors import InputError
from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, as_angles, signed, wrap
from torusgui.stats.toroidal.disc import maximise_for_angles
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.stats.toroidal.profile import Profile, count_distinct
from torusgui.stats.toroidal.search import global_maxima

MIN_PAIRS = 6
DEFAULT_LAMBDA_BOUND = 5.0
MAX_LAMBDA_BOUND = 1000.0
PARAMETERS = ("nu", "kappa", "lam", "mu1", "mu2")


def aic(loglik: float, parameters: int) -> float:
    return 2 * parameters - 2 * loglik


def bic(loglik: float, parameters: int, n: int) -> float:
    return float(parameters * np.log(n) - 2 * loglik)


@dataclass(frozen=True)
class FitResult:
    """A fitted law, with κ ≥ 0 and μ₁, μ₂ in [0, 2π). `tied_lambdas` are other values that fit equally well."""

    distribution: ToroidalCardioid
    loglik: float
    n: int
    lambda_bound: float
    tied_lambdas: tuple[float, ...] = ()

    @property
    def aic(self) -> float:
        return aic(self.loglik, len(PARAMETERS))

    @property
    def bic(self) -> float:
        return bic(self.loglik, len(PARAMETERS), self.n)


class Estimates(NamedTuple):
    """Fits of a batch of samples. `intercept` is the regression at θ = 0, which does not depend on μ₁'s spelling."""

    nu: Array
    kappa: Array
    lam: Array
    mu1: Array
    intercept: Array

    def about(self, law: ToroidalCardioid) -> Array:
        """A column per parameter, with both directions unwrapped about those of `law`."""
        mu1 = law.mu1 + signed(self.mu1 - law.mu1)
        mu2 = law.mu2 + signed(self.intercept - 1.5 * np.pi - self.lam * mu1 - law.mu2)
        return np.column_stack([self.nu, self.kappa, self.lam, mu1, mu2])

    def law(self, sample: int) -> ToroidalCardioid:
        nu, kappa, lam, mu1, intercept = (float(column[sample]) for column in self)
        return ToroidalCardioid(nu, kappa, lam, mu1, float(wrap(intercept - 1.5 * np.pi - lam * mu1)))


def fit(theta: ArrayLike, phi: ArrayLike, lambda_bound: float = DEFAULT_LAMBDA_BOUND) -> FitResult:
    """The global maximum-likelihood fit with |λ| ≤ `lambda_bound`, from pairs of angles in radians.

    Raises ValueError for fewer than 6 pairs, for values that are not finite, and where all θ are equal.
    """
    return fit_by_profile(*checked_pairs(theta, phi, lambda_bound), float(lambda_bound))


def checked_pairs(theta: ArrayLike, phi: ArrayLike, lambda_bound: float = DEFAULT_LAMBDA_BOUND) -> tuple[Array, Array]:
    theta, phi = as_angles(theta, "theta"), as_angles(phi, "phi")
    if len(theta) != len(phi):
        raise InputError(f"theta has {len(theta)} values and phi has {len(phi)}; they must be pairs.")
    if not 0 < lambda_bound <= MAX_LAMBDA_BOUND:
        raise InputError(f"The bound on λ must be above 0 and at most {MAX_LAMBDA_BOUND:g}, not {lambda_bound}.")
    if len(theta) < MIN_PAIRS:
        raise InputError(f"The model needs at least {MIN_PAIRS} pairs, and there are {len(theta)}.")
    if np.ptp(theta) < 1e-9:
        raise InputError("Every value of the predictor is the same, so λ cannot be estimated.")
    return theta, phi


def fit_by_profile(theta: Array, phi: Array, bound: float, progress: Progress = SILENT) -> FitResult:
    distinct_theta, distinct_phi, counts, _ = count_distinct(theta, phi)
    estimates, loglik, ties = _fit(distinct_theta, distinct_phi, counts, bound, progress)
    ties = np.unique(ties.round(4))
    return FitResult(
        estimates.law(0), float(loglik[0] - 2 * len(theta) * np.log(TAU)), len(theta), bound, (*ties.tolist(),)
    )


def fit_many(theta: Array, phi: Array, weights: Array | None, bound: float, progress: Progress = SILENT) -> Estimates:
    """Fit each row globally. A single row of θ, φ or the weights serves all samples."""
    return _fit(theta, phi, np.ones(theta.shape[-1]) if weights is None else weights, bound, progress)[0]


def batch_size(n: int) -> int:
    """How many samples of n pairs to fit at once: enough to hide numpy's overheads, in tens of megabytes."""
    return max(1, 60_000 // (n + 100))


def concentration(w: Array) -> Array:
    """|w|, and exactly 1 on the disc's edge."""
    length = np.abs(w)
    return np.where(length > 1 - 1e-9, 1.0, length)


def _fit(theta: Array, phi: Array, weights: Array, bound: float, progress: Progress) -> tuple[Estimates, Array, Array]:
    profile = Profile(theta, phi, weights, progress)
    best, ties = global_maxima(profile, bound)
    marginal = maximise_for_angles(np.broadcast_to(theta, (profile.count, profile.size)), weights)
    estimates = Estimates(
        concentration(marginal.w), concentration(best.w), best.lam, wrap(np.angle(marginal.w)), profile.intercept(best)
    )
    return estimates, marginal.value + best.value, ties.lam
