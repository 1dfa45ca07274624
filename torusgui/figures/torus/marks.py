"""The dots and lines on the surface. They are held as angles, so they follow it as it unrolls."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from torusgui.figures.layers import Points
from torusgui.figures.torus.pose import Pose
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU

_STEP = 0.05  # radians along a curve
_DASH, _GAP = 3, 2  # steps
_GRID_OPACITY = 0.2


@dataclass(frozen=True)
class Ink:
    """Colours are roles of the palette. `size` is the whole width in points, and the rim takes a share of it."""

    colour: str
    size: float
    rim: str = "outline"
    rim_share: float = 0.0
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Dots:
    """Circles, or diamonds. In `points`, x is θ and y is φ."""

    points: Points
    ink: Ink

    @property
    def is_diamond(self) -> bool:
        return self.points.symbol == "diamond"


@dataclass(frozen=True, eq=False)
class Stroke:
    """`ends` has a row for each short segment, with its two ends as θ + iφ."""

    ends: Array
    ink: Ink


def segments(paths: list[Array], dashed: bool = False, step: float = _STEP) -> Array:
    """The `ends` of a stroke along paths of θ + iφ, cut into even steps."""
    found = [np.empty((0, 2), complex)]
    for path in paths:
        travelled = np.r_[0, np.cumsum(np.abs(np.diff(path)))]
        stops = np.interp(np.linspace(0, travelled[-1], int(np.ceil(travelled[-1] / step)) + 1), travelled, path)
        ends = np.column_stack([stops[:-1], stops[1:]])
        found.append(ends[np.arange(len(ends)) % (_DASH + _GAP) < _DASH] if dashed else ends)
    return np.concatenate(found)


def mark_angles(count: int) -> Array:
    return np.arange(count) * TAU / count


def grid(pose: Pose) -> list[Stroke]:
    """The flat plot keeps only the lines that have ticks, and the two cuts darken into its frame."""
    ticked, between, ring_cut, tube_cut = _grid_lines()
    strokes = (
        Stroke(ticked, Ink("outline", 0.5, opacity=_GRID_OPACITY)),
        Stroke(between, Ink("outline", 0.5, opacity=_GRID_OPACITY * (1 - pose.tube_open))),
        Stroke(ring_cut, Ink("surface_edge", 1.0, opacity=pose.progress(0.0, 0.04))),
        Stroke(tube_cut, Ink("surface_edge", 1.0, opacity=pose.progress(0.3, 0.45))),
    )
    return [stroke for stroke in strokes if stroke.ink.opacity > 0]


@cache
def _grid_lines() -> tuple[Array, ...]:
    turn = np.array([0, TAU])

    def rings(thetas: Array) -> Array:
        return segments([theta + 1j * turn for theta in thetas], step=TAU / 54)

    def hoops(phis: Array) -> Array:
        return segments([turn + 1j * phi for phi in phis], step=TAU / 32)

    ticks = mark_angles(6)
    return np.concatenate([rings(ticks), hoops(ticks)]), hoops(ticks + TAU / 12), hoops(turn), rings(turn)
