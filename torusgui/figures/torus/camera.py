"""Where the torus is seen from."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.stats.arrays import Array
from torusgui.stats.circular import require_within

DISTANCE = 7.0
_ZOOMS = (0.4, 5.0)


@dataclass(frozen=True)
class Camera:
    """Angles in degrees."""

    azimuth: float = 15.0
    elevation: float = 42.0
    zoom: float = 1.0
    tube_start: float = 0.0
    """Where θ = 0 lies round the tube: 0 is the outer rim, and 90 the top."""
    tube_reversed: bool = False
    """Whether θ runs down the outer side. Then the outside of the torus becomes the front of the flat plot."""

    def __post_init__(self) -> None:
        require_within("azimuth", self.azimuth, -360, 360)
        require_within("elevation", self.elevation, -90, 90)
        require_within("zoom", self.zoom, *_ZOOMS)
        require_within("tube_start", self.tube_start, -360, 360)

    def moved(self, around: float = 0.0, up: float = 0.0, closer: float = 1.0) -> "Camera":
        return replace(
            self,
            azimuth=(self.azimuth + around) % 360,
            elevation=min(max(self.elevation + up, -90.0), 90.0),
            zoom=min(max(self.zoom * closer, _ZOOMS[0]), _ZOOMS[1]),
        )


def view_axes(azimuth: float, elevation: float, roll: float = 0.0) -> Array:
    """Rows: the picture's right, its up, and towards the viewer. In radians; `roll` turns the picture anticlockwise."""
    angles = [azimuth, elevation, roll]
    (cos_a, cos_e, cos_r), (sin_a, sin_e, sin_r) = np.cos(angles), np.sin(angles)
    level = [[-sin_a, cos_a, 0], [-sin_e * cos_a, -sin_e * sin_a, cos_e], [cos_e * cos_a, cos_e * sin_a, sin_e]]
    return np.array([[cos_r, -sin_r, 0], [sin_r, cos_r, 0], [0, 0, 1]]) @ level
