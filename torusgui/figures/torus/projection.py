"""From the surface to the picture. Both renderers, the labels and the mouse share this one projection."""

from copy import copy
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from torusgui.figures.torus.marks import Dots, Stroke
from torusgui.figures.torus.pose import Pose, blend
from torusgui.stats.arrays import Array

# In lines of text: the colour key, and the room round the flat plot for its ticks and titles.
KEY_WIDTH, KEY_HEIGHT = 9.3, 3.2
_LEFT, _RIGHT, _ABOVE, _BELOW = 4.8, 2.4, 2.1, 3.0
_COMPACT_MARKS = 6.5  # marks on a small torus among several are as on one whose R is this many lines


class Projection:
    """For a picture of this size, in which a line of text is `line` high."""

    def __init__(self, pose: Pose, width: float, height: float, line: float) -> None:
        self.pose, self.width, self.height, self.line = pose, width, height, line
        self._torus_unit = self._unit_of_torus()
        fitted_unit, fitted_centre = self._fit()
        opened = pose.progress(0.0, 0.22)
        self._unit = blend(self._torus_unit * pose.camera.zoom, fitted_unit, opened)
        self._centre = (1 - opened) * np.array([width, height + self._title_height]) / 2 + opened * fitted_centre

    def from_row(self, top: int) -> "Projection":
        """For the part of the picture that starts at this row."""
        part = copy(self)
        part._centre = self._centre - [0, top]
        return part

    def of_points(self, points: Array) -> Array:
        """x from the left, y from the top, and the distance from the viewer, along the last axis."""
        places = self.pose.in_perspective(points)
        places[..., :2] = self._centre + self._unit * places[..., :2]
        return places

    def of_angles(self, theta: ArrayLike, phi: ArrayLike) -> Array:
        return self.of_points(self.pose.shape.points(theta, phi))

    def radius_of(self, mark: Dots | Stroke) -> float:
        """Half its width. Marks grow with the picture, and never shrink out of sight."""
        least = 1.0 if isinstance(mark, Dots) else 0.35
        unit = max(self._torus_unit, _COMPACT_MARKS * self.line) if self.pose.is_compact else self._torus_unit
        return max(mark.ink.size * unit * self._zoom / 230, least)

    @property
    def is_wide(self) -> bool:
        return self.width - self.height > (KEY_WIDTH - KEY_HEIGHT) * self.line

    @property
    def _title_height(self) -> float:
        return self.line * self.pose.is_compact

    @property
    def _zoom(self) -> float:
        """The flat plot always shows whole."""
        return blend(self.pose.camera.zoom, 1.0, self.pose.progress(0.0, 0.8))

    def _unit_of_torus(self) -> float:
        """How long R looks at the centre of the picture, with room kept for the labels."""
        ratio, elevation = self.pose.ratio, np.radians(abs(self.pose.camera.elevation))
        tall = max(np.sin(elevation), 0.67) + ratio + 0.4
        beside = 1.3 if self.pose.is_compact else 1.45
        return float(min(self.width / (beside + ratio), (self.height - self._title_height) / tall) / 2)

    def _margins(self) -> Array:
        """Left, above, right and below, in lines. The key lies beside the flat plot, or under it in a tall picture."""
        flat = (
            [_LEFT + KEY_WIDTH, _ABOVE, _RIGHT, _BELOW]
            if self.is_wide
            else [_LEFT, _ABOVE, _RIGHT, _BELOW + KEY_HEIGHT]
        )
        curled, flatness = [_RIGHT, 4.0, _RIGHT, KEY_HEIGHT + 0.6], self.pose.progress(0.7, 1.0)
        if self.pose.is_compact:
            flat, curled = [_LEFT, _ABOVE + 0.6, 1.8, _BELOW], [1.0, 2.4, 1.0, 1.0]
        return (1 - flatness) * np.array(curled) + flatness * np.array(flat)

    def _fit(self) -> tuple[float, Array]:
        """The scale and the centre that keep an opened surface within the margins."""
        low, high = self.pose.extent
        left, above, right, below = self.line * self._margins()
        room = np.maximum([self.width - left - right, self.height - above - below], 1.0)
        unit = float((room / (high - low)).min())
        unit = blend(min(unit, self._torus_unit), unit, self.pose.tube_open)
        middle = np.array([max(self.width / 2, left + unit * (high - low)[0] / 2), above + room[1] / 2])
        unit *= self._zoom
        return unit, middle - unit * (low + high) / 2


@lru_cache(maxsize=4)
def projection_of(pose: Pose, width: float, height: float, line: float) -> Projection:
    """Tori side by side are posed alike, so they share one, and with it whatever is worked out from it."""
    return Projection(pose, width, height, line)
