"""The marks that figures are made of. Colours are roles of the palette, sizes are in points, and text is plain."""

from dataclasses import dataclass
from typing import Literal

from torusgui.stats.arrays import Array

Symbol = Literal["circle", "triangle", "square", "diamond"]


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


@dataclass(frozen=True, eq=False)
class Area:
    """Closed outlines, separated by NaN. An outline inside another is a hole."""

    x: Array
    y: Array
    colour: str
    label: str = ""


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: str
    colour: str = "muted"
    align: Literal["left", "center", "right"] = "center"
    boxed: bool = False


Layer = Points | Line | Area | Text
