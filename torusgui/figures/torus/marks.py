"""The dots and lines on the surface. They are held as angles, so they follow it as it unrolls."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from torusgui.figures.layers import Dashes, Points
from torusgui.figures.torus.pose import Pose
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, unit

_STEP = 0.08  # radians along a curve
_STEPS_PER_WIDTH = 0.5  # of a line, in which dashes are given
_GRID_OPACITY = 0.16
_FAINT_DOTS, _FAINT_CURVES = 0.42, 0.4  # opacities
_TURN = np.array([0, TAU])


@dataclass(frozen=True)
class Ink:
    """Colours are roles of the palette. `size` is the whole width in points, and the rim takes a share of it."""

    colour: str
    size: float
    rim: str = "outline"
    rim_share: float = 0.0
    opacity: float = 1.0


@dataclass(frozen=True)
class Polygon:
    """A regular one, which stands in for a circle of some radius. Places are x + iy, with y downwards."""

    sides: int
    first_side: float
    """The direction in which it faces."""
    reach: float
    """From the middle to a side, as a share of the radius."""

    @property
    def normals(self) -> Array:
        return unit(self.first_side + mark_angles(self.sides))

    def corners(self, radius: float, inset: float) -> Array:
        half_turn = np.pi / self.sides
        return max(self.reach * radius - inset, 0) / np.cos(half_turn) * self.normals * unit(half_turn)


_POLYGONS = {
    "triangle": Polygon(3, np.pi / 2, 0.8),
    "square": Polygon(4, 0, 0.9),
    "diamond": Polygon(4, np.pi / 4, 0.9),
}


@dataclass(frozen=True, eq=False)
class Dots:
    """In `points`, x is θ and y is φ."""

    points: Points
    ink: Ink

    @property
    def polygon(self) -> Polygon | None:
        """None for a circle."""
        return _POLYGONS.get(self.points.symbol)

    @cached_property
    def faint(self) -> "Dots":
        """A crowd is faint already, and is not faded as far."""
        opacity = _FAINT_DOTS * self.ink.opacity**0.5
        return replace(self, ink=replace(self.ink, size=0.85 * self.ink.size, opacity=opacity))


@dataclass(frozen=True, eq=False)
class Stroke:
    """`ends` has a row for each short segment, with its two ends as θ + iφ."""

    ends: Array
    ink: Ink

    @cached_property
    def faint(self) -> "Stroke":
        return replace(self, ink=Ink(self.ink.colour, 0.55 * self.ink.size, opacity=_FAINT_CURVES))


def segments(paths: list[Array], dashes: Dashes = (), step: float = _STEP) -> Array:
    """The `ends` of a stroke along paths of θ + iφ, cut into even steps."""
    steps = [max(round(_STEPS_PER_WIDTH * length), 1) for length in dashes or [1]]
    pen_down = np.repeat(np.arange(len(steps)) % 2 == 0, steps)
    found = [np.empty((0, 2), complex)]
    for path in paths:
        travelled = np.r_[0, np.cumsum(np.abs(np.diff(path)))]
        stops = np.interp(np.linspace(0, travelled[-1], int(np.ceil(travelled[-1] / step)) + 1), travelled, path)
        ends = np.column_stack([stops[:-1], stops[1:]])
        found.append(ends[np.resize(pen_down, len(ends))])
    return np.concatenate(found)


def mark_angles(count: int) -> Array:
    return np.arange(count) * TAU / count


def grid(pose: Pose, marks_the_rule: bool) -> list[Stroke]:
    """The flat plot keeps only the lines that have ticks, and the two cuts darken into its frame."""
    ticked, between, of_the_rule, ring_cut, tube_cut = _grid_lines()
    strokes = (
        Stroke(ticked, Ink("outline", 0.5, opacity=_GRID_OPACITY)),
        Stroke(between, Ink("outline", 0.5, opacity=_GRID_OPACITY * (1 - pose.tube_open))),
        Stroke(of_the_rule, Ink("outline", 1.0, opacity=0.5 if marks_the_rule else 0)),
        Stroke(ring_cut, Ink("surface_edge", 1.0, opacity=pose.progress(0.0, 0.04))),
        Stroke(tube_cut, Ink("surface_edge", 1.0, opacity=pose.progress(0.3, 0.45))),
    )
    return [stroke for stroke in strokes if stroke.ink.opacity > 0]


@cache
def _grid_lines() -> tuple[Array, ...]:
    ticks = mark_angles(6)
    ticked, of_the_rule = (np.concatenate([_rings(angles), _hoops(angles)]) for angles in (ticks, mark_angles(2)))
    return ticked, _hoops(ticks + TAU / 12), of_the_rule, _hoops(_TURN), _rings(_TURN)


def _rings(thetas: Array) -> Array:
    return segments([theta + 1j * _TURN for theta in thetas], step=TAU / 48)


def _hoops(phis: Array) -> Array:
    return segments([_TURN + 1j * phi for phi in phis], step=TAU / 24)
