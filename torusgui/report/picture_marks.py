"""matplotlib's artist for each kind of mark in an exported figure."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text as Lettering
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox, BboxBase, Transform

from torusgui.figures.drawing import pieces_of
from torusgui.figures.layers import Area, Layer, Line, Points, Text
from torusgui.figures.palette import LIGHT
from torusgui.figures.torus import raster
from torusgui.figures.torus.scene import Scene
from torusgui.progress import Progress
from torusgui.report import direction
from torusgui.report.picture_style import LINE, TYPE_SIZE
from torusgui.stats.arrays import Array
from torusgui.system import memory

_MARKERS = {"circle": "o", "triangle": "^", "square": "s", "diamond": "D"}
_HATCHES = {"": None, "rising": "//////", "falling": "\\" * 6, "crossed": "xxxxx"}
_BOX = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.9}
_KEY_SIZE = 5.6  # points


def of_layer(layer: Layer, transform: Transform, clip: BboxBase | None = None) -> Artist:
    colour = LIGHT[layer.colour]
    if isinstance(layer, Text):
        box = _BOX if layer.boxed else None
        return text(layer.x, layer.y, layer.text, transform, color=colour, ha=layer.align, bbox=box)
    placed: dict[str, Any] = {"transform": transform, "clip_box": clip}
    if isinstance(layer, Area):
        outlines = [Path(np.vstack([ring, ring[:1]]), closed=True) for ring in pieces_of(layer.x, layer.y)]
        shape, hatch = Path.make_compound_path(*outlines), _HATCHES[layer.hatch]
        return PathPatch(shape, facecolor=colour, edgecolor="white", hatch=hatch, linewidth=0, **placed)
    if isinstance(layer, Line):
        width, style = 0.85 * layer.width, (0, layer.pattern) if layer.pattern else "-"
        return Line2D(layer.x, layer.y, lw=width, ls=style, color=colour, solid_capstyle="butt", **placed)
    rim, rim_width = _rim(layer)
    return Line2D(
        layer.x,
        layer.y,
        linestyle="none",
        marker=_MARKERS[layer.symbol],
        markersize=0.8 * layer.size,
        alpha=layer.opacity,
        markerfacecolor="white" if layer.hollow else colour,
        markeredgecolor=LIGHT[rim],
        markeredgewidth=rim_width,
        **placed,
    )


def key(layer: Points | Line | Area, left: float, right: float, middle: float, transform: Transform) -> Artist:
    """A sample of the layer, for the legend."""
    if isinstance(layer, Points):
        x, y = np.array([(left + right) / 2]), np.array([middle])
        return of_layer(replace(layer, x=x, y=y, size=_KEY_SIZE, opacity=1.0), transform)
    if isinstance(layer, Line):
        return of_layer(replace(layer, x=np.array([left, right]), y=np.full(2, middle)), transform)
    x, y = np.array([left, right, right, left]), middle + 2.5 * np.array([-1, -1, 1, 1])
    return of_layer(replace(layer, x=x, y=y), transform)


def text(x: float, y: float, words: str, transform: Transform, **style: Any) -> Artist:
    """Centred, unless the style says otherwise."""
    usual: dict[str, Any] = {"color": LIGHT["ink"], "size": TYPE_SIZE, "ha": "center", "va": "center"}
    return Lettering(x, y, direction.isolated(words), transform=transform, **(usual | style))


def width_of(words: str, size: float) -> float:
    font = FontProperties(size=size)
    return max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in words.split("\n"))


def rules(corners: Array, transform: Transform) -> Artist:
    """The lines of axes and their ticks."""
    return Line2D(*corners.T, linewidth=0.6, color=LIGHT["muted"], solid_joinstyle="miter", transform=transform)


class Torus(Artist):
    """Hands its pixels to the renderer as they are. matplotlib's images take over 60 bytes for each."""

    def __init__(self, scene: Scene, frame: Bbox, dpi: int, points: Transform, progress: Progress) -> None:
        super().__init__()
        self._scene, self._frame, self._points, self._progress = scene, frame, points, progress
        self._size, self._line = (round(frame.width * dpi / 72), round(frame.height * dpi / 72)), LINE * dpi / 72

    def draw(self, renderer: RendererBase) -> None:
        (left, bottom), (width, height) = self._points.transform(self._frame.p0), self._size
        if isinstance(renderer, RendererAgg):
            # Only the rows that fall on the renderer's band are painted, so the whole picture is never in memory.
            top = round(bottom) + height
            for first, pixels in self._bands(range(max(top - int(renderer.height), 0), min(top, height))):
                renderer.draw_image(renderer.new_gc(), round(left), top - first - len(pixels), pixels[::-1])
            return
        whole = np.empty((height, width, 4), np.uint8)
        for first, pixels in self._bands(range(height)):
            whole[first : first + len(pixels)] = pixels
        renderer.draw_image(renderer.new_gc(), left, bottom, whole[::-1])

    def _bands(self, rows: range) -> Iterator[tuple[int, Array]]:
        for first, band in raster.bands(self._scene, self._size, rows, self._line, LIGHT, False, self._progress):
            yield first, np.array(band.convert("RGBA"))
            memory.give_back()


def _rim(points: Points) -> tuple[str, float]:
    if points.hollow:
        return points.colour, 0.9
    if points.rimmed:
        return "ink", 0.8
    if points.colour in ("pearl", "imputed"):
        return "outline", 0.05 * points.size + 0.3
    return "paper", 0.05 * points.size
