"""The steps of unrolling: the ring straightens into a pipe, which is then slit, spread out and stood upright."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from torusgui.figures.torus.camera import DISTANCE, Camera, view_axes
from torusgui.figures.torus.shape import LEAST_CURL, Arc, Shape, triples
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, signed

_PIPE_RADIUS, _SQUARE_RADIUS = 0.8, 0.45  # lengths over 2π
_STEP_ASIDE = 0.75  # radians
_OUTLINE = np.linspace(0, TAU, 25)


@dataclass(frozen=True)
class Pose:
    """`ratio` is r/R, and `unrolled` runs from 0 for the torus to 1 for the flat plot."""

    ratio: float
    camera: Camera
    unrolled: float = 0.0
    is_compact: bool = False
    """One of several tori, which has a title of its own and leaves its key and its axes' names to the caption."""

    def progress(self, start: float, end: float) -> float:
        """From 0 to 1, gently at both ends, as `unrolled` goes from `start` to `end`."""
        share = min(max((self.unrolled - start) / (end - start), 0.0), 1.0)
        return share * share * (3 - 2 * share)

    @property
    def ring_open(self) -> float:
        return self.progress(0.0, 0.52)

    @property
    def tube_open(self) -> float:
        return self.progress(0.4, 0.92)

    @property
    def roll(self) -> float:
        return np.pi / 2 * self.progress(0.66, 1.0)

    @property
    def azimuth(self) -> float:
        """The viewer walks round to the side opposite the cut, and steps aside to look into the pipe as it is slit."""
        aside = _STEP_ASIDE * self.progress(0.3, 0.55) * (1 - self.progress(0.58, 0.9))
        return _turned(np.radians(self.camera.azimuth), np.pi, self.progress(0.0, 0.45)) - aside

    @cached_property
    def shape(self) -> Shape:
        camera, squared = self.camera, self.progress(0.45, 0.9)
        tube = Arc(blend(self.ratio, _SQUARE_RADIUS, squared), max(1 - self.tube_open, LEAST_CURL))
        length = blend(blend(1.0, _PIPE_RADIUS, self.ring_open), _SQUARE_RADIUS, squared)
        ring = Arc(length, max(1 - self.ring_open, LEAST_CURL))
        # The viewer must end on whichever side shows θ across and φ up, and not their mirror image.
        facing = np.radians(camera.elevation + (0 if camera.tube_reversed else 180))
        twist = _turned(np.radians(camera.tube_start + 180), facing, self.progress(0.25, 0.8))
        return Shape(tube, ring, twist, -1 if camera.tube_reversed else 1)

    @cached_property
    def axes(self) -> Array:
        return view_axes(self.azimuth, np.radians(self.camera.elevation), self.roll)

    @property
    def viewer(self) -> Array:
        return DISTANCE * self.axes[2]

    @cached_property
    def extent(self) -> tuple[Array, Array]:
        """The least and the greatest x and y of the surface, in perspective."""
        x, y, _ = self.in_perspective(self.shape.points(_OUTLINE[:, None], _OUTLINE)).T
        return np.array([x.min(), y.min()]), np.array([x.max(), y.max()])

    def in_perspective(self, points: Array) -> Array:
        """x to the right, y downwards, and the distance from the viewer, along the last axis."""
        turned = points @ self.axes.T
        depth = DISTANCE - turned[..., 2]
        return triples(turned[..., 0] * DISTANCE / depth, -turned[..., 1] * DISTANCE / depth, depth)

    def sees(self, points: Array) -> Array:
        return self.shape.is_clear(points, self.viewer - points)


def blend(start: float, end: float, share: float) -> float:
    return start + share * (end - start)


def _turned(start: float, end: float, share: float) -> float:
    """By the shorter way round."""
    return start + share * float(signed(end - start))
