"""What simulated studies are made of: patients, corneas, noise, and readings as a clinic would write them down."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from torusgui.stats.arrays import Array
from torusgui.stats.circular import unit

FELLOW_SHARE = 0.3
"""Of the patients whose second eye qualifies, the share who bring it."""
_CORNEAS_ALIKE = 0.7
_NOISE_ALIKE = 0.3
_TAIL_FREEDOM = 6


@dataclass
class Arm:
    """One group's eyes. A design fills in the columns, and whatever else its truth needs."""

    name: str
    rng: np.random.Generator
    patients: Array
    is_right: Array
    cornea: Array
    """The true astigmatism before surgery."""
    measured: Array
    columns: dict[str, Array] = field(default_factory=dict)
    readings: list[Array] = field(default_factory=list)
    """As written, but before any slip or missed visit."""
    change: Array | None = None
    """What surgery truly did by the last visit."""
    meridians: Array | None = None
    rotations: Array | None = None
    slips: tuple[int, ...] = ()

    def noise(self, sd: float | Array) -> Array:
        return sd * _noise(self.patients, self.rng)

    def write(self, visit: str, vectors: Array, step: float = 0.01) -> None:
        cylinders, axes = _rounded(vectors, step)
        self.columns |= {f"{visit} cyl": cylinders, f"{visit} axis": axes}
        self.readings.append(cylinders * doubled(axes))

    def write_keratometry(self, visit: str, vectors: Array) -> None:
        cylinders, axes = _rounded(vectors, 0.01)
        flat = np.round(self.rng.normal(43.3, 1.4, len(axes)), 2)
        self.columns |= {f"{visit} K1": flat, f"{visit} K2": flat + cylinders, f"{visit} K2 axis": axes}
        self.readings.append(cylinders * doubled(axes))

    def write_refraction(self, visit: str, vectors: Array, sphere: float = 0.0, least: float = 0.25) -> None:
        """In minus cylinders, quarter dioptres and steps of 5°. Less than `least` is written as none."""
        cylinders, axes = _rounded(vectors, 0.25, 5)
        cylinders = np.where(cylinders < least, 0, cylinders)
        self.columns |= {
            f"{visit} sphere": np.round(4 * self.rng.normal(sphere, 0.4 + abs(sphere) / 4, len(axes))) / 4,
            f"{visit} cyl": -cylinders,
            f"{visit} axis": np.where(cylinders > 0, as_axis(axes + 90), np.nan),
        }
        self.readings.append(cylinders * doubled(axes))


@dataclass(frozen=True)
class Recruiter:
    rng: np.random.Generator
    scale: int = 1
    """Multiplies every arm's size, for the population from which the truth is read."""

    def arm(
        self,
        name: str,
        eyes: int,
        noise: float,
        qualifies: Callable[[Array], Array] = np.isfinite,
        fellow_share: float = FELLOW_SHARE,
        mean: float = -0.05,
        by_true_cornea: bool = False,
    ) -> Arm:
        """`noise` is the first reading's SD in each coordinate. Eyes usually qualify by that reading."""
        wanted, rng = eyes * self.scale, self.rng
        candidates = 2 * wanted + 200
        while True:
            patients = np.arange(2 * candidates) // 2
            is_right = np.repeat(rng.random(candidates) < 0.5, 2) ^ np.tile([False, True], candidates)
            x, y = _shared(patients, _CORNEAS_ALIKE, rng)
            cornea = mean + 0.8 * x + 0.47j * np.where(is_right, y, -y)
            measured = cornea + noise * _noise(patients, rng)
            first, second = qualifies(cornea if by_true_cornea else measured).reshape(-1, 2).T
            brings_both = second & (rng.random(candidates) < fellow_share)
            enrolled = first & second if fellow_share == 1 else first
            taken = np.flatnonzero(np.column_stack([enrolled, enrolled & brings_both]))[:wanted]
            if len(taken) == wanted:
                codes = np.unique(patients[taken], return_inverse=True)[1]
                return Arm(name, rng, codes, is_right[taken], cornea[taken], measured[taken])
            candidates *= 3


def between(least: float, most: float = np.inf) -> Callable[[Array], Array]:
    return lambda measured: (np.abs(measured) >= least) & (np.abs(measured) <= most)


def doubled(axes: Array) -> Array:
    return unit(2 * np.radians(axes))


def as_axis(degrees: Array) -> Array:
    """Whole degrees from 1 to 180."""
    return (np.round(degrees) - 1) % 180 + 1


def steep_axis(vectors: Array) -> Array:
    return as_axis(np.angle(vectors, deg=True) / 2)


def _rounded(vectors: Array, step: float, axis_step: int = 1) -> tuple[Array, Array]:
    axes = np.round(np.angle(vectors, deg=True) / 2 / axis_step) * axis_step
    return np.round(np.abs(vectors) / step) * step, as_axis(axes)


def _shared(patients: Array, correlation: float, rng: np.random.Generator) -> Array:
    """Two rows of standard normal values, which fellow eyes share in part."""
    common, own = rng.normal(size=(2, patients.max() + 1))[:, patients], rng.normal(size=(2, len(patients)))
    return np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own


def _noise(patients: Array, rng: np.random.Generator) -> Array:
    """Bivariate Student, with an SD of 1 in each coordinate."""
    x, y = _shared(patients, _NOISE_ALIKE, rng)
    return (x + 1j * y) * np.sqrt((_TAIL_FREEDOM - 2) / rng.chisquare(_TAIL_FREEDOM, len(patients)))
