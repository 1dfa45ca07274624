"""Models whose mean is a straight line on the flat torus."""

from dataclasses import dataclass

import numpy as np
import scipy

from torusgui.progress import Progress
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.circular import wrap
from torusgui.stats.regression.base import CardioidForecast, CauchyForecast, Forecast, Sample
from torusgui.stats.toroidal.fitting import concentration
from torusgui.stats.toroidal.profile import Nodes, Profile, count_distinct
from torusgui.stats.toroidal.search import global_maxima


@dataclass(frozen=True)
class ToroidalLine:
    """Mean intercept - λθ, with cardioid error."""

    kappa: float
    lam: float
    intercept: float

    def forecast(self, theta: Array, vectors: Vectors | None, terms: Array | None = None) -> Forecast:
        return CardioidForecast(wrap(self.intercept - self.lam * theta), self.kappa)


@dataclass(frozen=True)
class NoChange:
    """Mean θ, with wrapped Cauchy error."""

    rho: float

    def forecast(self, theta: Array, vectors: Vectors | None, terms: Array | None = None) -> Forecast:
        return CauchyForecast(theta, self.rho)


def fit_toroidal(sample: Sample, progress: Progress) -> ToroidalLine:
    profile = _profile(sample, progress)
    return _line(profile, global_maxima(profile, sample.lambda_bound).best)


def fit_closed(sample: Sample, progress: Progress) -> ToroidalLine:
    """The toroidal model with a whole-number λ."""
    profile = _profile(sample, progress)
    nodes = profile.along(np.array(sorted(range(-int(sample.lambda_bound), int(sample.lambda_bound) + 1), key=abs)))
    return _line(profile, nodes.take(np.flatnonzero(nodes.value >= nodes.value.max() - 1e-6)[:1]))


def fit_no_change(sample: Sample, progress: Progress) -> NoChange:
    def cost(rho: float) -> float:
        progress()
        return float(-CauchyForecast(sample.theta, rho).logpdf(sample.phi).sum())

    # The likelihood has a single peak in ρ, but the bounded search never quite reaches its limits.
    inside = scipy.optimize.minimize_scalar(
        cost, bounds=(0, sample.rho_limit), method="bounded", options={"xatol": 1e-9}
    ).x
    return NoChange(min([0.0, sample.rho_limit, float(inside)], key=cost))


def _profile(sample: Sample, progress: Progress) -> Profile:
    return Profile(*count_distinct(sample.theta, sample.phi)[:3], progress)


def _line(profile: Profile, node: Nodes) -> ToroidalLine:
    return ToroidalLine(float(concentration(node.w)[0]), float(node.lam[0]), float(wrap(profile.intercept(node))[0]))
