"""Refractions moved from the spectacle plane to the cornea, to be set beside keratometry."""

import numpy as np
from numpy.typing import ArrayLike

from torusgui.stats.arrays import Array

VERTEX_DISTANCE = 0.012
"""In metres."""


def to_corneal_plane(sphere: ArrayLike, cylinder: ArrayLike, vertex: float = VERTEX_DISTANCE) -> tuple[Array, Array]:
    """The sphere and the signed cylinder. The axis stays, and the cylinder is NaN where the sphere is."""
    along_axis = _power_at_cornea(np.asarray(sphere, dtype=float), vertex)
    across_axis = _power_at_cornea(np.add(sphere, cylinder, dtype=float), vertex)
    return along_axis, across_axis - along_axis


def _power_at_cornea(power: Array, vertex: float) -> Array:
    remaining = 1 - vertex * power
    # A lens that focuses at or in front of the cornea is no refraction.
    return power / np.where(remaining > 0, remaining, np.nan)
