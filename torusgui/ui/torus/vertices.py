"""The surface and its marks as arrays for pyqtgraph. A place is x and y in pixels, and a distance from the viewer."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from torusgui.figures.palette import rgb
from torusgui.figures.torus.marks import Dots, Ink, Stroke
from torusgui.figures.torus.projection import Projection
from torusgui.figures.torus.shading import light
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU

_FINE, _COARSE, _COARSEST = (56, 112), (20, 40), (14, 32)  # cells round the tube and round the ring
_PULL = 0.06  # marks count as this much nearer than they are, so that the surface does not cut into them


class Mesh(NamedTuple):
    places: Array
    colours: Array
    faces: Array


class Discs(NamedTuple):
    places: Array
    colours: Array
    sizes: Array


class _Vertices(NamedTuple):
    mark: Array
    anchor: Array
    behind: Array
    ahead: Array
    """The offset turns with the line from the anchor `behind` to this one, if they differ."""
    offset: Array
    """In radii of the mark, as x + iy."""
    colour: Array


_NONE = np.empty(0, int)
_NO_VERTICES = _Vertices(_NONE, _NONE, _NONE, _NONE, np.empty(0, complex), np.empty((0, 4), np.float32))


@lru_cache(maxsize=1)
def of_surface(view: Projection, texture_shape: tuple[int, ...], draft: bool) -> Mesh:
    """Its colours are a place in the texture, and the light."""
    while_moving = _COARSEST if view.pose.is_compact else _COARSE
    (rows, columns, _), (round_tube, round_ring) = texture_shape, while_moving if draft else _FINE
    theta, phi = np.linspace(0, TAU, round_tube + 1)[:, None], np.linspace(0, TAU, round_ring + 1)
    colours = np.empty((len(theta), len(phi), 4), np.float32)
    colours[..., 0] = (theta / TAU * (columns - 1) + 0.5) / columns
    colours[..., 1] = (phi / TAU * (rows - 1) + 0.5) / rows
    colours[..., 2:] = light(view.pose, theta, phi)
    return Mesh(view.of_angles(theta, phi).reshape(-1, 3), colours.reshape(-1, 4), _sheet(len(theta), len(phi)))


def of_hairlines(strokes: list[Stroke], width: int, view: Projection, palette: dict[str, str]) -> tuple[Array, Array]:
    """Places and colours of their ends. All are drawn `width` pixels wide, and are as dark as their own width asks."""
    ends = np.concatenate([stroke.ends for stroke in strokes]).ravel()
    colours = [
        _colour(palette[stroke.ink.colour], stroke.ink.opacity * min(2 * view.radius_of(stroke) / width, 1))
        for stroke in strokes
    ]
    places = view.of_angles(ends.real, ends.imag) - [0, 0, _PULL]
    return places, np.repeat(colours, [stroke.ends.size for stroke in strokes], axis=0)


class MarkVertices:
    """All that does not change from frame to frame is worked out once. Each vertex is set off from an anchor on the
    surface, and each mark is painted twice: whole in its rim's colour, and then smaller in its own."""

    def __init__(self, marks: Sequence[Dots | Stroke], palette: dict[str, str]) -> None:
        self._marks, self._palette = marks, palette
        discs, corners, faces, anchors_so_far, corners_so_far = [_NO_VERTICES], [_NO_VERTICES], [_fans(0, 3)], 0, 0
        for number, mark in enumerate(marks):
            anchors = anchors_so_far + np.arange(len(anchors_of([mark])))
            anchors_so_far += len(anchors)
            if isinstance(mark, Dots) and mark.polygon is None:
                discs.append(self._of_dots(number, anchors, _shares(mark.ink)[:, None]))
                continue
            if isinstance(mark, Stroke):
                made, sides = self._of_stroke(number, anchors, mark), 4
            else:
                assert mark.polygon is not None
                outlines = np.array([mark.polygon.corners(1, 1 - share) for share in _shares(mark.ink)])
                made, sides = self._of_dots(number, anchors, outlines), mark.polygon.sides
            corners.append(made)
            faces.append(corners_so_far + _fans(len(made.anchor) // sides, sides))
            corners_so_far += len(made.anchor)
        self._discs, self._corners = (
            _Vertices(*map(np.concatenate, zip(*kind, strict=True))) for kind in (discs, corners)
        )
        self._faces = np.concatenate(faces)

    def placed(self, anchors: Array, view: Projection) -> tuple[Discs, Mesh]:
        """`anchors` are the places of `anchors_of` the marks."""
        radii = np.array([view.radius_of(mark) for mark in self._marks])
        # A wide dot reaches further into a slanting surface.
        pulls = np.array([_PULL * max(1.0, mark.ink.size / 5) for mark in self._marks])
        discs, corners, flat = self._discs, self._corners, anchors[:, 0] + 1j * anchors[:, 1]
        centres, places = anchors[discs.anchor], anchors[corners.anchor]
        headings = flat[corners.ahead] - flat[corners.behind]
        offsets = corners.offset * radii[corners.mark] * (headings + 1e-9) / np.abs(headings + 1e-9)
        places += np.column_stack([offsets.real, offsets.imag, -pulls[corners.mark]])
        centres[:, 2] -= pulls[discs.mark]
        sizes = 2 * discs.offset.real * radii[discs.mark]
        return Discs(centres, discs.colour, sizes), Mesh(places, corners.colour, self._faces)

    def _of_dots(self, number: int, anchors: Array, outlines: Array) -> _Vertices:
        """`outlines` has a row for the rim and one for the fill."""
        colours = _rim_and_fill(self._marks[number].ink, self._palette).repeat(outlines.shape[1], axis=0)
        anchor, count = anchors.repeat(outlines.size), len(anchors)
        offsets = np.tile(outlines.ravel(), count)
        return _Vertices(np.full(len(anchor), number), anchor, anchor, anchor, offsets, np.tile(colours, (count, 1)))

    def _of_stroke(self, number: int, anchors: Array, stroke: Stroke) -> _Vertices:
        """A patch for each segment. Those that meet share one direction there, which leaves no crack between them."""
        ends, joined = anchors.reshape(-1, 2), stroke.ends[:-1, 1] == stroke.ends[1:, 0]
        behind, ahead = ends[:, [0, 0]], ends[:, [1, 1]]
        behind[1:, 0] -= 2 * joined
        ahead[:-1, 1] += 2 * joined
        layers = slice(0 if stroke.ink.rim_share else 1, 2)
        shares, colours = _shares(stroke.ink)[layers], _rim_and_fill(stroke.ink, self._palette)[layers]
        anchor, start, end = (np.tile(each[:, [0, 1, 1, 0]].ravel(), len(shares)) for each in (ends, behind, ahead))
        offsets = np.outer(shares, np.tile([-1j, -1j, 1j, 1j], len(ends))).ravel()
        return _Vertices(np.full(len(anchor), number), anchor, start, end, offsets, colours.repeat(4 * len(ends), 0))


def anchors_of(marks: Sequence[Dots | Stroke]) -> Array:
    """θ + iφ of each dot, and of both ends of each segment."""
    each = (mark.ends.ravel() if isinstance(mark, Stroke) else mark.points.x + 1j * mark.points.y for mark in marks)
    return np.concatenate([np.empty(0, complex), *each])


def _shares(ink: Ink) -> Array:
    """Of the whole width, that the rim and the fill reach."""
    return np.array([1, 1 - ink.rim_share])


def _rim_and_fill(ink: Ink, palette: dict[str, str]) -> Array:
    return np.array([_colour(palette[role], ink.opacity) for role in (ink.rim, ink.colour)], np.float32)


def _colour(colour: str, opacity: float) -> tuple[float, ...]:
    return *(channel / 255 for channel in rgb(colour)), opacity


def _fans(count: int, sides: int) -> Array:
    return _triangles(np.arange(count * sides).reshape(-1, sides))


@cache
def _sheet(rows: int, columns: int) -> Array:
    index = np.arange(rows * columns).reshape(rows, columns)
    return _triangles(np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1))


def _triangles(corners: Array) -> Array:
    """That fill polygons, whose corners lie along the last axis."""
    fan = [[0, second, second + 1] for second in range(1, corners.shape[-1] - 1)]
    return corners[..., fan].reshape(-1, 3).astype(np.uint32)
