"""Between clinical axes in degrees and the model's angles in radians."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from torusgui.stats.arrays import Array
from torusgui.stats.circular import wrap

ORIENTATIONS = ("With-the-rule", "Against-the-rule", "Oblique")
ORIENTATION_RULE = (
    "With-the-rule: steep meridian 60–120°. Against-the-rule: 0–30° and 150–180°. Oblique: everything between."
)
_STEPS = (10.0, 5.0, 1.0, 0.5, 0.1)


@dataclass(frozen=True)
class Scale:
    """An axis a becomes the angle (multiplier · a) mod 360°."""

    multiplier: int

    @property
    def is_astigmatism(self) -> bool:
        """Otherwise the angles are plain directions, which have no cylinders."""
        return self.multiplier > 1

    @property
    def is_folded(self) -> bool:
        """Whether axes 90° apart are one angle, as in the paper."""
        return self.multiplier == 4

    @property
    def noun(self) -> str:
        return "axis" if self.is_astigmatism else "direction"

    @property
    def span(self) -> float:
        """The degrees of axis in one turn of the angle."""
        return 360 / self.multiplier

    @property
    def limit(self) -> float:
        """The largest value that a cell may hold."""
        return 180.0 if self.is_astigmatism else 360.0

    def angle(self, axis: ArrayLike) -> Array:
        return np.radians(np.multiply(axis, self.multiplier) % 360)

    def degrees(self, radians: ArrayLike) -> Array:
        """An angle or a difference of angles as degrees of axis, not wrapped."""
        return np.degrees(radians) / self.multiplier

    def candidates(self, angle: float) -> tuple[float, ...]:
        """Every axis that has this angle."""
        first = float(self.degrees(wrap(angle)))
        return (first, first + 90) if self.is_folded else (first,)

    def write(self, axis: float, decimals: int = 0) -> str:
        """As clinicians write it: 180°, never 0°."""
        return f"{round(axis, decimals) % self.limit or self.limit:.{decimals}f}°"

    def marks(self, count: int = 6) -> tuple[tuple[float, str], ...]:
        """Evenly spaced axes from 0 to the span, with labels that name both candidates where there are two."""
        places = np.linspace(0, self.span, count + 1).tolist()
        return tuple((a, f"{a:g}|{a + 90:g}" if self.is_folded else f"{a:g}") for a in places)


def transpose(axis: ArrayLike) -> Array:
    """The other principal meridian."""
    return np.add(axis, 90) % 180


def mirror(axis: ArrayLike, limit: float = 180.0) -> Array:
    return np.subtract(180, axis) % limit


def axis_difference(first: Array, second: Array) -> Array:
    """From 0 to 90."""
    return np.abs((first - second + 90) % 180 - 90)


def orientation(steep: Array) -> Array:
    """Places in ORIENTATIONS."""
    from_vertical = np.abs(steep % 180 - 90)
    return np.select([from_vertical <= 30, from_vertical >= 60], [0, 1], 2)


def rounding_step(axes: Array) -> float:
    """The coarsest usual step that nine in ten of the axes were rounded to."""
    for step in _STEPS:
        if np.mean(np.abs(axes / step - np.round(axes / step)) < 0.01) >= 0.9:
            return step
    return _STEPS[-1]
