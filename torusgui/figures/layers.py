"""The marks that figures are made of. Colours are roles of the palette, sizes are in points, and text is plain."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from torusgui.stats.arrays import Array

Symbol = Literal["circle", "triangle", "square", "diamond"]
Hatch = Literal["", "rising", "falling", "crossed"]
Dashes = tuple[float, ...]
"""The lengths of the strokes and gaps in turn, in widths of the line. A solid line has none."""
DASHED: Dashes = (4, 2)


@dataclass(frozen=True, eq=False)
class Points:
    x: Array
    y: Array
    colour: str = "data"
    symbol: Symbol = "circle"
    size: float = 4.5
    hollow: bool = False
    label: str = ""
    eyes: Array | None = None
    """Which eye each point is, for hovering and selecting."""
    opacity: float = 1.0
    rimmed: bool = False
    """With a dark rim, to stand out among eyes of the same colour."""


@dataclass(frozen=True, eq=False)
class Line:
    """NaN lifts the pen."""

    x: Array
    y: Array
    colour: str = "curve"
    width: float = 1.6
    dashed: bool = False
    label: str = ""
    dashes: Dashes = ()
    """A pattern of its own, in place of the usual dashes."""
    symbol: Symbol | None = None
    """Of the points that it joins, for the key to show."""

    @property
    def pattern(self) -> Dashes:
        return self.dashes or (DASHED if self.dashed else ())

    def key_point(self, x: float, y: float) -> Points | None:
        return Points(np.array([x]), np.array([y]), self.colour, self.symbol, 5.6) if self.symbol else None


@dataclass(frozen=True, eq=False)
class Area:
    """Closed outlines, separated by NaN. An outline inside another is a hole."""

    x: Array
    y: Array
    colour: str
    label: str = ""
    hatch: Hatch = ""


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: str
    colour: str = "muted"
    align: Literal["left", "center", "right"] = "center"
    boxed: bool = False


Layer = Points | Line | Area | Text
