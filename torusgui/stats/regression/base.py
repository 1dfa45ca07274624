"""What every regression model is given, and what it gives back."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.circular import TAU
from torusgui.stats.toroidal.cardioid import Cardioid


@dataclass(frozen=True)
class VectorPlan:
    """How the vector regression is fitted. It is decided once, on all the eyes, and holds in every fold."""

    by_least_squares: bool = False
    own: dict[int, bool] = field(default_factory=dict)
    """The groups that have a regression of their own, each with whether it is by least squares."""
    group_columns: int = 0
    """How many of the first terms code the group."""


@dataclass(frozen=True, eq=False)
class WholeReadings:
    """Every eye with both readings as complex numbers, zero cylinders included."""

    earlier: Vectors
    later: Vectors
    terms: Array | None
    patients: Indices
    places: Array
    """For each pair of the sample of axes, its row here, or -1 if it has none."""
    groups: Indices | None = None
    plan: VectorPlan = field(default_factory=VectorPlan)

    def take(self, eyes: Array) -> "WholeReadings":
        """These eyes (a mask) alone. `places` are left as they were."""
        return replace(
            self,
            earlier=self.earlier[eyes],
            later=self.later[eyes],
            terms=_part(self.terms, eyes),
            patients=self.patients[eyes],
            groups=_part(self.groups, eyes),
        )

    def without_patients_of(self, pairs: Array) -> "WholeReadings":
        """Less every eye of the patients whom these pairs (a mask) belong to, with `places` for the other pairs."""
        rows = self.places[pairs]
        kept = ~np.isin(self.patients, self.patients[rows[rows >= 0]])
        new_rows = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1)
        return replace(self.take(kept), places=new_rows[self.places[~pairs]])


@dataclass(frozen=True, eq=False)
class Sample:
    theta: Array
    phi: Array
    step: float
    """What φ was rounded to, in radians."""
    lambda_bound: float
    vectors: Vectors | None = None
    """The predictor with its magnitude, as complex numbers."""
    harmonic: int = 1
    """θ is this many times a vector's angle."""
    terms: Array | None = None
    """Each pair's groups and covariates, coded like those of `readings`."""
    readings: WholeReadings | None = None
    """What the vector regression learns from."""
    groups: Indices | None = None
    is_thorough: bool = True
    """Whether a search also looks for the narrow peaks that single pairs make, which takes most of its time."""

    def take(self, index: Array) -> "Sample":
        """These pairs alone, to be forecast."""
        vectors, terms, groups = (_part(values, index) for values in (self.vectors, self.terms, self.groups))
        theta, phi = self.theta[index], self.phi[index]
        return replace(self, theta=theta, phi=phi, vectors=vectors, terms=terms, groups=groups, readings=None)

    def without(self, pairs: Array) -> "Sample":
        """What is left to learn from when these pairs (a mask) are held out."""
        readings = None if self.readings is None else self.readings.without_patients_of(pairs)
        return replace(self.take(~pairs), readings=readings)

    @property
    def rho_limit(self) -> float:
        """The wrapped Cauchy ρ whose peak density is 1/step: any sharper claims more than rounding can show."""
        return (TAU - self.step) / (TAU + self.step)


def _part(values: Array | None, index: Array) -> Array | None:
    return None if values is None else values[index]


class Forecast(Protocol):
    """A symmetric law of φ for each predictor value."""

    @property
    def mean(self) -> Array: ...

    def logpdf(self, phi: Array) -> Array: ...

    def half_width(self, level: float) -> Array: ...


@dataclass(frozen=True, eq=False)
class CardioidForecast:
    mean: Array
    kappa: float

    def logpdf(self, phi: Array) -> Array:
        return Cardioid(self.kappa).logpdf(phi - self.mean)

    def half_width(self, level: float) -> Array:
        return np.full(self.mean.shape, Cardioid(self.kappa).half_width(level))


@dataclass(frozen=True, eq=False)
class CauchyForecast:
    """Wrapped Cauchy: density (1 - ρ²) / 2π(1 + ρ² - 2ρ cos(φ - mean))."""

    mean: Array
    rho: Array | float

    def logpdf(self, phi: Array) -> Array:
        rho = self.rho
        return np.log((1 - rho * rho) / (TAU * (1 + rho * rho - 2 * rho * np.cos(phi - self.mean))))

    def half_width(self, level: float) -> Array:
        return np.full(self.mean.shape, 2 * np.arctan((1 - self.rho) / (1 + self.rho) * np.tan(np.pi * level / 2)))
