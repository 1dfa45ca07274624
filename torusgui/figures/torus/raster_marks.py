"""Paint dots and lines without OpenGL, with soft edges."""

import numpy as np
from PIL import Image

from torusgui.figures.palette import rgb
from torusgui.figures.torus.marks import Dots, Ink, Stroke
from torusgui.figures.torus.projection import Projection
from torusgui.stats.arrays import Array


class MarkPainter:
    """For the marks in sight, or for those that the surface hides."""

    def __init__(self, image: Image.Image, view: Projection, palette: dict[str, str], hidden: bool) -> None:
        self._image, self._view, self._palette, self._hidden = image, view, palette, hidden

    def dots(self, dots: Dots) -> None:
        theta, phi = dots.points.x, dots.points.y
        places = self._view.of_angles(theta, phi)[self._is_mine(theta, phi), :2]
        stamp = self._stamp(dots)
        for left, top in (places - stamp.width / 2).round().astype(int).tolist():
            self._image.paste(stamp, (left, top), stamp)

    def stroke(self, stroke: Stroke) -> None:
        middles, radius = stroke.ends.mean(axis=1), self._view.radius_of(stroke)
        ends = stroke.ends[self._is_mine(middles.real, middles.imag)]
        places = self._view.of_angles(ends.real, ends.imag)
        x, y, distance = _pixels_near(places[..., 0] + 1j * places[..., 1], radius + 0.5, self._image.size)
        if len(x):
            left, top = int(x.min()), int(y.min())
            layer = np.zeros((y.max() + 1 - top, x.max() + 1 - left, 4), np.uint8)
            layer[y - top, x - left] = self._colours(stroke.ink, radius, distance)
            painted = Image.fromarray(layer)
            self._image.paste(painted, (left, top), painted)

    def _is_mine(self, theta: Array, phi: Array) -> Array:
        pose = self._view.pose
        return pose.sees(pose.shape.points(theta, phi)) != self._hidden

    def _stamp(self, dots: Dots) -> Image.Image:
        radius = self._view.radius_of(dots)
        steps = np.arange(-int(2 * radius) - 1, int(2 * radius) + 2)
        offsets = steps + 1j * steps[:, None]
        distance = np.abs(offsets)
        if polygon := dots.polygon:
            beyond_sides = (offsets[..., None] / polygon.normals).real.max(axis=-1) - polygon.reach * radius
            distance = radius + beyond_sides
        return Image.fromarray(self._colours(dots.ink, radius, distance))

    def _colours(self, ink: Ink, radius: float, distance: Array) -> Array:
        """RGBA at these distances from the middle of a mark. The fill lies over the rim, as it does in OpenGL."""
        filled, covered = (np.clip(r + 0.5 - distance, 0, 1)[..., None] for r in (radius * (1 - ink.rim_share), radius))
        fill, rim = (np.array(rgb(self._palette[role])) for role in (ink.colour, ink.rim))
        of_fill = ink.opacity * filled
        of_rim = ink.opacity * (covered - of_fill) if ink.rim_share else 0
        colour = (of_fill * fill + of_rim * rim) / np.maximum(of_fill + of_rim, 1e-6)
        return np.concatenate([colour, 255 * (of_fill + of_rim)], axis=-1).round().astype(np.uint8)


def _pixels_near(segments: Array, reach: float, size: tuple[int, int]) -> tuple[Array, Array, Array]:
    """x, y and the distance to the nearest segment, for each pixel within reach of one. Ends are x + iy."""
    (width, height), longest = size, max(2 * reach, 4.0)
    in_sight = (segments.imag.max(axis=1) > -reach) & (segments.imag.min(axis=1) < height + reach)
    starts, steps = _pieces(segments[in_sight], longest)
    corners = starts + steps / 2 - (longest / 2 + reach) * (1 + 1j)
    window = np.arange(int(longest + 2 * reach) + 2, dtype=np.int32)
    x = np.floor(corners.real).astype(np.int32)[:, None, None] + window
    y = np.floor(corners.imag).astype(np.int32)[:, None, None] + window[:, None]
    offsets = (x + 0.5 - starts.real[:, None, None]) + 1j * (y + 0.5 - starts.imag[:, None, None])
    steps = steps[:, None, None]
    along = np.clip((offsets * np.conj(steps)).real / (np.abs(steps) ** 2 + 1e-12), 0, 1)
    distance = np.abs(offsets - along * steps)
    near = (distance < reach) & (x >= 0) & (x < width) & (y >= 0) & (y < height)
    # Sorted by pixel and then by distance, each pixel's first entry is its nearest.
    pixel, share = np.divmod(np.sort((y * width + x)[near] + distance[near] / (2 * reach)), 1)
    first = np.diff(pixel, prepend=-1) > 0
    rows, columns = np.divmod(pixel[first].astype(int), width)
    return columns, rows, share[first] * 2 * reach


def _pieces(segments: Array, longest: float) -> tuple[Array, Array]:
    """The starts and steps of the segments, once cut to this length."""
    spans = segments[:, 1] - segments[:, 0]
    counts = (np.abs(spans) / longest).astype(int) + 1
    steps = np.repeat(spans / counts, counts)
    place_in_segment = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.repeat(segments[:, 0], counts) + place_in_segment * steps, steps
