"""A figure: panels of layers, with their axes."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

from torusgui.figures.layers import Area, Layer, Line, Points, Text
from torusgui.figures.notes import Note
from torusgui.figures.torus.scene import Scene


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
    scene: Scene | None = None
    """A torus that fills the panel, under the layers."""
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class Figure:
    """`name` is the default file name."""

    name: str
    title: str
    caption: str
    panels: tuple[Panel, ...]
    wide: bool = False
    """Whether a lone panel takes the full width."""
    rows: tuple[int, ...] = ()
    """How many panels each row has. By default all are in one."""

    @property
    def panels_by_row(self) -> list[range]:
        ends = list(accumulate(self.rows or [len(self.panels)], initial=0))
        return [range(start, end) for start, end in pairwise(ends)]

    @property
    def legend(self) -> list[Points | Line | Area]:
        layers = (layer for panel in self.panels for layer in panel.layers if not isinstance(layer, Text))
        keys = list({layer.label: layer for layer in layers if layer.label}.values())
        return keys if len(keys) > 1 else []

    @property
    def legend_text(self) -> str:
        return f"{self.title}. {self.caption}\n"

    @property
    def is_wide(self) -> bool:
        return self.wide or len(self.panels) > 1
