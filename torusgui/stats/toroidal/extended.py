"""The extended toroidal law. It keeps the form of Banerjee and Biswas's, but is not theirs."""

from dataclasses import astuple, dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, Seed, Size, require_within
from torusgui.stats.toroidal.extended_fit import fit_curve, fit_two_humps
from torusgui.stats.toroidal.extended_parts import ExtendedCurve, TwoHumps
from torusgui.stats.toroidal.fitting import checked_pairs

_THETAS = (np.arange(1024) + 0.5) * TAU / 1024  # for integrals: four to the width of the sharpest peak
_AT_ONCE = 64  # values of φ in an integral


@dataclass(frozen=True)
class ExtendedToroidal:
    """h(θ, φ) = [1 + ν cos(θ - μ₁) + ν₂ cos 2(θ - μ₃)] [w WC(φ - m; ρ) + (1 - w)(1 + κ cos(φ - m))] / 4π².

    Here z = e^(i(θ + δ)) + s, m = arg z and logit(ρ/0.98) = b₀ + b₁ log max(|z|, 0.01). WC is 2π times the wrapped
    Cauchy density, w is `weight`, and s is `shift_x` + i `shift_y`. Angles are in radians. ν, ν₂, w and κ are in
    [0, 1], and ν + ν₂ ≤ 1. With ν₂ = w = s = 0 it is `ToroidalCardioid` with λ = -1 and μ₂ = δ + μ₁ - 3π/2.
    """

    nu: float
    mu1: float
    nu2: float
    mu3: float
    delta: float
    shift_x: float
    shift_y: float
    weight: float
    kappa: float
    b0: float
    b1: float

    def __post_init__(self) -> None:
        for field in fields(self):
            limits = (0, 1) if field.name in ("nu", "nu2", "weight", "kappa") else (-np.inf, np.inf)
            require_within(field.name, getattr(self, field.name), *limits)
        require_within("nu + nu2", round(self.nu + self.nu2, 12), 0, 1)

    @classmethod
    def fit(cls, theta: ArrayLike, phi: ArrayLike) -> "ExtendedToroidal":
        """By maximum likelihood with weak penalties. Raises ValueError as `torusgui.fit` does."""
        return fit_extended(*checked_pairs(theta, phi))

    @property
    def curve(self) -> ExtendedCurve:
        return ExtendedCurve(self.delta, self.shift_x, self.shift_y, self.weight, self.kappa, self.b0, self.b1)

    def pdf(self, theta: ArrayLike, phi: ArrayLike) -> Array:
        return self.marginal_theta().pdf(theta) * self.pdf_phi_given_theta(phi, theta)

    def logpdf(self, theta: ArrayLike, phi: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self.pdf(theta, phi))

    def mean_direction(self, theta: ArrayLike) -> Array:
        """The regression of φ on θ, which always closes."""
        return self.curve.forecast(theta).mean

    def marginal_theta(self) -> TwoHumps:
        return TwoHumps(self.nu, self.mu1, self.nu2, self.mu3)

    def marginal_phi(self) -> "PhiMarginal":
        return PhiMarginal(self)

    def pdf_phi_given_theta(self, phi: ArrayLike, theta: ArrayLike) -> Array:
        return self.curve.forecast(theta).pdf(phi)

    def pdf_theta_given_phi(self, theta: ArrayLike, phi: ArrayLike) -> Array:
        return self.pdf(theta, phi) / self.marginal_phi().pdf(phi)

    def rvs(self, size: Size, rng: Seed = None) -> tuple[Array, Array]:
        """Draw (θ, φ) exactly, without rejection."""
        generator = np.random.default_rng(rng)
        theta = self.marginal_theta().rvs(size, generator)
        return theta, self.curve.forecast(theta).rvs(generator)


@dataclass(frozen=True)
class PhiMarginal:
    """It has no closed form, so θ is integrated out numerically."""

    law: ExtendedToroidal

    def pdf(self, x: ArrayLike) -> Array:
        phi = np.asarray(x, dtype=float)
        scatter, shares = self.law.curve.forecast(_THETAS), self.law.marginal_theta().pdf(_THETAS) * TAU / len(_THETAS)
        blocks = np.array_split(phi.reshape(-1, 1), 1 + phi.size // _AT_ONCE)
        return np.concatenate([scatter.pdf(block) @ shares for block in blocks]).reshape(phi.shape)[()]


def fit_extended(theta: Array, phi: Array, progress: Progress = SILENT) -> ExtendedToroidal:
    return ExtendedToroidal(*astuple(fit_two_humps(theta)), *astuple(fit_curve(theta, phi, progress)))
