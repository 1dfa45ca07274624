"""The viewpoint that shows a cohort's eyes best."""

from functools import cache

import numpy as np

from torusgui.figures.torus.camera import DISTANCE, Camera
from torusgui.figures.torus.pose import Pose
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU

_CELLS = 36
_ELEVATION = 42.0
_RATIO = 0.45  # whatever the tube's real thickness, so that changing it does not swing the view


def facing_camera(theta: Array, phi: Array) -> Camera:
    """Tries every turn of the ring with every turn of the tube."""
    counts = np.histogram2d(theta % TAU, phi % TAU, _CELLS, [(0, TAU), (0, TAU)])[0]
    # A circular cross-correlation: the sum of the eyes' prominence, for each shift of both angles.
    scores = np.fft.irfft2(np.fft.rfft2(counts) * np.conj(np.fft.rfft2(_prominence())))
    tube_cells, ring_cells = np.unravel_index(scores.round(6).argmax(), scores.shape)
    step = 360 / _CELLS
    return Camera(step * int(ring_cells), _ELEVATION, tube_start=step * int(tube_cells), tube_reversed=True)


@cache
def _prominence() -> Array:
    """How wide each cell of θ (rows) by φ looks from azimuth 0. A hidden one counts against the view."""
    pose = Pose(_RATIO, Camera(0.0, _ELEVATION, tube_reversed=True))
    middles = (np.arange(_CELLS) + 0.5) * TAU / _CELLS
    points, normals = pose.shape.points(middles[:, None], middles), pose.shape.normals(middles[:, None], middles)
    sight = pose.viewer - points
    distance, from_axis = np.linalg.norm(sight, axis=-1), np.hypot(points[..., 0], points[..., 1])
    squareness = np.maximum(np.vecdot(sight, normals) / distance, 0)
    return np.where(pose.sees(points), squareness * np.sqrt(from_axis) * DISTANCE / distance, -0.3)
