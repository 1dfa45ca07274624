"""The parts that figures are made of. Colours are roles of the palette, sizes are in points, and text is plain."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from torusgui.stats.circular import Array

if TYPE_CHECKING:
    from torusgui.figures.scene import Scene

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


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    label: str = ""
    ticks: tuple[tuple[float, str], ...] = ()
    """An axis with no ticks is not drawn."""


@dataclass(frozen=True, eq=False)
class Panel:
    layers: tuple[Layer, ...]
    x: Axis
    y: Axis
    title: str = ""
    aspect: float = 1.0
    """Height over width."""
    scene: "Scene | None" = None
    """A torus that fills the panel, under the layers."""


@dataclass(frozen=True, eq=False)
class Figure:
    """`name` is the default file name."""

    name: str
    title: str
    caption: str
    panels: tuple[Panel, ...]
    wide: bool = False
    """Whether a lone panel takes the full width."""

    @property
    def legend(self) -> list[Points | Line | Area]:
        layers = (layer for panel in self.panels for layer in panel.layers if not isinstance(layer, Text))
        keys = list({layer.label: layer for layer in layers if layer.label}.values())
        return keys if len(keys) > 1 else []

    @property
    def is_wide(self) -> bool:
        return self.wide or len(self.panels) > 1
