"""The colour of the surface, and the light on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from torusgui.figures.palette import LIGHT, ramp, rgb, tinted
from torusgui.figures.torus.pose import Pose
from torusgui.stats.arrays import Array

# The lamp moves with the viewer, above and to the left. Colours stay bright enough to be matched to the key.
_LAMP = np.array([-0.35, 0.55, 0.76])
_HALFWAY = (_LAMP + np.array([0, 0, 1])) / np.linalg.norm(_LAMP + np.array([0, 0, 1]))
_AMBIENT, _DIFFUSE, _GLOSS, _SHININESS = 0.79, 0.22, 0.08, 36.0
_INSIDE = 0.95  # of the light reaches the inside of the tube
_HIGHEST_LINEAR_PEAK = 4.0
BAND_COLOUR = "ramp10"
_LIGHTNESS = np.array([0.3, 0.59, 0.11])
_PLAIN_GREY = (236, 238, 240)
_PLAIN = np.full((2, 2, 4), (*rgb(LIGHT["plain_surface"]), 255), dtype=np.uint8)


@dataclass(frozen=True, eq=False)
class Density:
    """Multiples of an even spread. Rows are φ and columns θ, each evenly spaced from 0 to 2π inclusive."""

    values: Array
    group: int = -1
    """In whose colour it is drawn."""
    least_peak: float = _HIGHEST_LINEAR_PEAK
    """Tori side by side share the highest of their peaks, so that their shades compare."""

    @cached_property
    def peak(self) -> float:
        """Where the colour key ends. A flat law stays pale, which also leaves the eyes easy to see."""
        return max(float(self.values.max()), self.least_peak)

    @property
    def is_logarithmic(self) -> bool:
        """On a linear scale a sharp model would be one dark thread on a blank surface."""
        return self.peak > _HIGHEST_LINEAR_PEAK

    def share(self, density: ArrayLike) -> Array:
        """How far along the colour key a density lies."""
        return np.log1p(density) / np.log1p(self.peak) if self.is_logarithmic else np.divide(density, self.peak)


def texture(density: Density | None, band: Array | None = None, group: int = -1) -> Array:
    """RGBA bytes, laid out as the density's values are. Outside the `band`, a mask of that layout, it is grey."""
    if density is None and band is None:
        return _PLAIN
    if density is None:
        inside, outside = np.array([rgb(LIGHT[tinted(BAND_COLOUR, group)])]), np.array([_PLAIN_GREY])
        steps = np.zeros(1, np.uint8)
    else:
        inside = 255 * ramp(np.linspace(0, 1, 256), group)
        # Each grey is as light as its colour, so the key holds for both.
        outside = np.repeat(inside @ _LIGHTNESS, 3).reshape(-1, 3)
        steps = np.round(255 * density.share(density.values)).astype(np.uint8)
    colours = np.full((2 * len(inside), 4), 255, dtype=np.uint8)
    colours[:, :3] = np.round(np.concatenate([inside, outside]))
    return colours.take(steps if band is None else steps + np.where(band, 0, len(inside)), axis=0)


def light(pose: Pose, theta: Array, phi: Array) -> Array:
    """Along the last axis, what a colour from 0 to 1 is multiplied by and what is then added to it."""
    normals = pose.shape.normals(theta, phi)
    outside = np.vecdot(pose.viewer - pose.shape.points(theta, phi), normals)
    # The change of side is put just behind the outline, where it cannot leave a ragged edge.
    is_inside = (outside < -0.7) & (pose.unrolled > 0)
    normals = np.where(is_inside[..., None], -normals, normals) @ pose.axes.T
    gain = (_AMBIENT + _DIFFUSE * np.maximum(normals @ _LAMP, 0)) * np.where(is_inside, _INSIDE, 1)
    gloss = _GLOSS * np.maximum(normals @ _HALFWAY, 0) ** _SHININESS
    # The flat plot is unlit, so its colours are exactly those of the key.
    relief = 1 - pose.progress(0.75, 1.0)
    return np.stack([1 + relief * (gain - 1), relief * gloss], axis=-1)
