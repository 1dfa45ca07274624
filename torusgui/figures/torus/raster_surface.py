"""Paint the surface without OpenGL: find the facet that each pixel shows, and then its place on that facet."""

import numpy as np
from PIL import Image, ImageDraw

from torusgui.figures.torus.projection import Projection
from torusgui.figures.torus.shading import light
from torusgui.progress import Progress
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU

_PIXELS_AT_ONCE = 50_000  # keeps memory small, and a job quick to cancel


def paint_surface(image: Image.Image, view: Projection, texture: Array, around_tube: int, progress: Progress) -> None:
    theta, phi = np.linspace(0, TAU, around_tube + 1)[:, None], np.linspace(0, TAU, 2 * around_tube + 1)
    places = view.of_angles(theta, phi)
    texels = np.stack(np.broadcast_arrays(theta * (texture.shape[1] - 1), phi * (texture.shape[0] - 1)), axis=-1) / TAU
    facets = _Facets(places[..., :2], np.concatenate([texels, light(view.pose, theta, phi)], axis=-1))
    shown = _facet_numbers(places, image.size, view.pose.unrolled == 0, view.pose.shape.direction)
    rows = max(_PIXELS_AT_ONCE // image.width, 1)
    for top in range(0, image.height, rows):
        progress()
        numbers = np.asarray(shown.crop((0, top, image.width, min(top + rows, image.height))))
        y, x = np.nonzero(numbers >= 0)
        column, row, gain, gloss = facets.values_at(numbers[y, x], x, y + top)
        colours = _sample(texture, column, row) * gain[:, None] + 255 * gloss[:, None]
        colours[:, 3] = 255
        strip = np.zeros(numbers.shape, np.uint32)
        strip[y, x] = np.clip(colours + 0.5, 0, 255).astype(np.uint8).view(np.uint32)[:, 0]
        painted = Image.frombuffer("RGBA", numbers.shape[::-1], strip.tobytes())
        image.paste(painted, (0, top), painted)


class _Facets:
    """Takes each cell of a mesh to be a parallelogram, over which the values at its vertices change evenly."""

    def __init__(self, places: Array, values: Array) -> None:
        self._middle, (ax, ay), (bx, by) = _middles_and_sides(places)
        area = ax * by - ay * bx
        self._inverse = np.array([by, -bx, -ay, ax]) / np.where(np.abs(area) < 1e-6, np.float32(1e-6), area)
        self._values = np.array(_middles_and_sides(values))

    def values_at(self, facets: Array, x: Array, y: Array) -> Array:
        middle, inverse = self._middle.take(facets, axis=1), self._inverse.take(facets, axis=1)
        right, down = x.astype(np.float32) + 0.5 - middle[0], y.astype(np.float32) + 0.5 - middle[1]
        # Seen edge on, a facet is thinner than its pixels, which must not reach far beyond it.
        first = np.clip(inverse[0] * right + inverse[1] * down, -0.7, 0.7)
        second = np.clip(inverse[2] * right + inverse[3] * down, -0.7, 0.7)
        central, along_first, along_second = self._values.take(facets, axis=2)
        return central + first * along_first + second * along_second


def _corners(mesh: Array) -> list[Array]:
    """Of every cell, in order round it."""
    return [part.reshape(-1, mesh.shape[-1]) for part in (mesh[:-1, :-1], mesh[1:, :-1], mesh[1:, 1:], mesh[:-1, 1:])]


def _middles_and_sides(mesh: Array) -> tuple[Array, Array, Array]:
    a, b, c, d = (corner.T.astype(np.float32, order="C") for corner in _corners(mesh))
    return (a + b + c + d) / 4, (b + c - a - d) / 2, (c + d - a - b) / 2


def _facet_numbers(places: Array, size: tuple[int, int], is_closed: bool, direction: int) -> Image.Image:
    """Facets painted from far to near, on a ground of -1."""
    corners = np.stack(_corners(places), axis=1)
    order = np.argsort(-corners[..., 2].sum(axis=1))
    is_on_the_band = (corners[..., 1].max(axis=1) > -1) & (corners[..., 1].min(axis=1) < size[1] + 1)
    order = order[is_on_the_band[order]]
    if is_closed:
        _, (ax, ay), (bx, by) = _middles_and_sides(places[..., :2])
        faces_viewer = direction * (ax * by - ay * bx) > 0
        order = order[faces_viewer[order]]
    image = Image.new("I", size, -1)
    draw = ImageDraw.Draw(image)
    for number, outline in zip(order.tolist(), np.floor(corners[order, :, :2]).reshape(-1, 8).tolist(), strict=True):
        draw.polygon(outline, number)
    return image


def _sample(texture: Array, column: Array, row: Array) -> Array:
    height, width, _ = texture.shape
    column, row = np.clip(column + 0.5, 0, width - 1).astype(int), np.clip(row + 0.5, 0, height - 1).astype(int)
    return texture.reshape(-1, 4).take(row * width + column, axis=0)
