"""The surface and its marks as vertices for `shaders`: each row is a place and four values."""

from functools import cache, lru_cache

import numpy as np

from torusgui.figures.torus.marks import Dots, Stroke
from torusgui.figures.torus.projection import Projection
from torusgui.figures.torus.shading import light
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU

COLUMNS = 7
_FINE, _COARSE = (56, 112), (26, 52)  # cells round the tube and round the ring


def of_surface(view: Projection, texture: Array, is_fine: bool) -> tuple[Array, Array]:
    """Vertices, and the triangles that join them."""
    (rows, columns, _), (round_tube, round_ring) = texture.shape, _FINE if is_fine else _COARSE
    theta, phi = np.linspace(0, TAU, round_tube + 1)[:, None], np.linspace(0, TAU, round_ring + 1)
    vertices = np.empty((len(theta), len(phi), COLUMNS), np.float32)
    vertices[..., :3] = view.of_angles(theta, phi)
    vertices[..., 3] = (theta / TAU * (columns - 1) + 0.5) / columns
    vertices[..., 4] = (phi / TAU * (rows - 1) + 0.5) / rows
    vertices[..., 5:] = light(view.pose, theta, phi)
    return vertices, _mesh(len(theta), len(phi))


def of_dots(dots: Dots, view: Projection) -> tuple[Array, Array]:
    """One vertex for each."""
    vertices = np.zeros((len(dots.points.x), COLUMNS), np.float32)
    vertices[:, :3] = view.of_angles(dots.points.x, dots.points.y)
    return vertices, np.arange(len(vertices), dtype=np.uint32)


def of_stroke(stroke: Stroke, view: Projection) -> tuple[Array, Array]:
    """A patch for each segment, with room for its soft edge."""
    places = view.of_angles(stroke.ends.real, stroke.ends.imag)
    steps = (places[:, 1, :2] - places[:, 0, :2]) @ np.array([1, 1j])
    # Segments that meet share one direction there, which leaves no crack between them.
    headings, joined = np.column_stack([steps, steps]), stroke.ends[:-1, 1] == stroke.ends[1:, 0]
    headings[:-1, 1] += joined * steps[1:]
    headings[1:, 0] += joined * steps[:-1]
    end, side = [0, 1, 1, 0], (view.radius_of(stroke) + 0.5) * np.array([-1, -1, 1, 1])
    sideways = (1j * headings / (np.abs(headings) + 1e-12))[:, end] * side
    vertices = np.zeros((len(steps), 4, COLUMNS), np.float32)
    vertices[..., :3] = places[:, end]
    vertices[..., 0] += sideways.real
    vertices[..., 1] += sideways.imag
    vertices[..., 3] = side
    return vertices, _patches(len(vertices))


@lru_cache(maxsize=64)
def _patches(count: int) -> Array:
    return _triangles(np.arange(4 * count).reshape(-1, 4))


@cache
def _mesh(rows: int, columns: int) -> Array:
    index = np.arange(rows * columns).reshape(rows, columns)
    return _triangles(np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1))


def _triangles(corners: Array) -> Array:
    return np.ascontiguousarray(corners[..., [0, 1, 2, 0, 2, 3]], np.uint32).ravel()
