"""Banerjee and Biswas's five-parameter distribution on the torus."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, Seed, Size, require_within, signed, unit, wrap
from torusgui.stats.toroidal.cardioid import Cardioid


@dataclass(frozen=True)
class ToroidalCardioid:
    """h(θ, φ) = [1 + ν cos(θ - μ₁)] [1 - κ sin(φ - μ₂ + λ(θ - μ₁))] / 4π².

    Angles are in radians, ν is in [0, 1] and κ in [-1, 1]. θ is first wrapped to [0, 2π); θ - μ₁ is not wrapped.
    """

    nu: float
    kappa: float
    lam: float
    mu1: float
    mu2: float

    def __post_init__(self) -> None:
        require_within("nu", self.nu, 0, 1)
        require_within("kappa", self.kappa, -1, 1)
        for name in ("lam", "mu1", "mu2"):
            require_within(name, getattr(self, name))

    def pdf(self, theta: ArrayLike, phi: ArrayLike) -> Array:
        return self.marginal_theta().pdf(theta) * self.pdf_phi_given_theta(phi, theta)

    def logpdf(self, theta: ArrayLike, phi: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self.pdf(theta, phi))

    def mean_direction(self, theta: ArrayLike) -> Array:
        """The regression of φ on θ: 3π/2 + μ₂ - λ(θ - μ₁), turned by π where κ < 0."""
        return wrap(self._centre(theta) + (np.pi if self.kappa < 0 else 0.0))

    def marginal_theta(self) -> Cardioid:
        return Cardioid(self.nu, self.mu1)

    def marginal_phi(self) -> Cardioid:
        c = self._moment(self.lam) * np.exp(-1j * self.lam * self.mu1)
        direction = 1.5 * np.pi + self.mu2 - np.angle(c) + (np.pi if self.kappa < 0 else 0.0)
        return Cardioid(min(float(abs(self.kappa * c)), 1.0), float(wrap(direction)))

    def pdf_phi_given_theta(self, phi: ArrayLike, theta: ArrayLike) -> Array:
        return Cardioid(self.kappa).pdf(np.subtract(phi, self._centre(theta)))

    def pdf_theta_given_phi(self, theta: ArrayLike, phi: ArrayLike) -> Array:
        return self.pdf(theta, phi) / self.marginal_phi().pdf(phi)

    def reverse_mean_direction(self, phi: ArrayLike) -> Array:
        """The regression of θ on φ: the direction of ∫ e^(iθ) h(θ, φ) dθ."""
        phase = unit(np.subtract(phi, self._centre(0.0)))
        tilt = phase * self._moment(1 + self.lam) + np.conj(phase) * self._moment(1 - self.lam)
        return wrap(np.angle(self._moment(1) + self.kappa / 2 * tilt))

    def rvs(self, size: Size, rng: Seed = None) -> tuple[Array, Array]:
        """Draw (θ, φ) without rejection."""
        generator = np.random.default_rng(rng)
        theta = self.marginal_theta().rvs(size, generator)
        return theta, wrap(self._centre(theta) + Cardioid(self.kappa).rvs(size, generator))

    def canonical(self) -> "ToroidalCardioid":
        """The same law, spelt with κ ≥ 0 and both directions in [0, 2π)."""
        mu1 = float(wrap(self.mu1))
        mu2 = self.mu2 + self.lam * (self.mu1 - mu1) + (np.pi if self.kappa < 0 else 0.0)
        return ToroidalCardioid(float(self.nu), float(abs(self.kappa)), float(self.lam), mu1, float(wrap(mu2)))

    @property
    def seam_jump(self) -> float:
        """How far the regression curve is from closing at θ = 0, in [0, π]."""
        return float(abs(signed(TAU * self.lam)))

    def _centre(self, theta: ArrayLike) -> Array:
        return 1.5 * np.pi + self.mu2 - self.lam * (wrap(theta) - self.mu1)

    def _moment(self, t: float) -> complex:
        """E[e^(itΘ)] for any real t."""

        def uniform(s: float) -> complex:
            return complex(np.exp(1j * np.pi * s) * np.sinc(s))

        turn = np.exp(1j * self.mu1)
        return complex(uniform(t) + self.nu / 2 * (uniform(t + 1) / turn + uniform(t - 1) * turn))
