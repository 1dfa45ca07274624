"""The double-angle plane: its rings and spokes, groups' regions on it, and an enlarged inset of their centroids."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from torusgui.clinic.cohort import Cohort
from torusgui.clinic.vectors import VectorSummary
from torusgui.figures.drawing import arc, broken, eye_points, guide, marker, round_step
from torusgui.figures.layers import Area, Layer, Line, Text
from torusgui.figures.palette import group_style
from torusgui.figures.spec import Axis, Panel
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.circular import unit

Regions = Literal["polygons", "ellipses"]
RINGS = 4
# In radii of the outer ring.
_ROOM = (1.5, 1.3)
_INSET_CENTRE, _INSET_RADIUS = 1.12 - 1.1j, 0.34


def ring_step(reach: float) -> float:
    """A round number of dioptres, so that the outer ring takes in this reach."""
    if reach > RINGS:
        return float(np.ceil(2 * reach / RINGS) / 2)
    return 0.75 if 2 < reach <= 3 else round_step(max(reach, 0.04), RINGS)


def reach_of(vectors: Vectors, summaries: Mapping[int, VectorSummary], regions: Regions) -> float:
    """A few extreme eyes must not shrink the rest to a dot."""
    known = np.abs(vectors[np.isfinite(vectors)])
    outlines = [outline for summary in summaries.values() for outline in _outlines(summary, regions)]
    most = np.quantile(known, 0.98, method="higher") if len(known) else 0
    return float(max(1.0, most, *(np.abs(outline).max(initial=0) for outline in outlines)))


def plane(
    step: float, layers: Sequence[Layer], title: str = "", half: bool = False, insets: Sequence[Layer] | None = None
) -> Panel:
    """With `half`, it is instead the half circle on which axes are not doubled."""
    radius, turn = RINGS * step, np.pi if half else 2 * np.pi
    axes = np.arange(0, 181, 30) if half else np.arange(15, 181, 15)
    spokes = unit(np.radians(axes * (1 if half else 2)))
    rings = [arc(step * ring, 0, turn) for ring in range(1, RINGS + 1)]
    grid = guide([*rings, *([0, radius * spoke] for spoke in spokes)])
    names = [
        Text(1.19 * radius * spoke.real, 1.12 * radius * spoke.imag + 0.04 * radius * half, f"{axis}°")
        for spoke, axis in zip(spokes, axes, strict=True)
    ]
    wide, tall = (radius * room for room in _ROOM)
    scale = Text(0, (-0.2 if half else -1.33) * radius, f"Rings of {step:g} D")
    low = -0.3 * radius if half else (-1.26 if insets is not None else -1.12) * tall
    x, y = Axis(-wide, wide), Axis(low, tall * 0.96)
    return Panel((grid, *names, *layers, scale, *(insets or ())), x, y, title, (y.high - y.low) / (x.high - x.low))


def cloud(
    cohort: Cohort, vectors: Vectors, summaries: Mapping[int, VectorSummary], step: float, regions: Regions, title: str
) -> Panel:
    """`vectors` are of every eye, and `summaries` by group, with -1 for eyes that have none."""
    eyes = np.flatnonzero(np.isfinite(vectors))
    drawn = pulled_in(vectors[eyes], step)
    layers: list[Layer] = [*eye_points(cohort, drawn.real, drawn.imag, eyes)]
    for group, summary in summaries.items():
        of_data, _ = _outlines(summary, regions)
        layers.append(Line(*broken([of_data]), _colour(group, "second"), 1.3, True))
    layers += _centroids(summaries, regions, 0, 1)
    none = np.empty(0)
    layers += [Line(none, none, _colour(min(summaries, default=-1), "second", "ink"), 1.3, True, "Region of the eyes")]
    layers += [
        Line(none, none, _colour(min(summaries, default=-1), "curve", "ink"), 1.3, label="Region of the centroid")
    ]
    layers.append(marker(none, _colour(min(summaries, default=-1), "curve", "ink"), "Centroid"))
    return plane(step, layers, title, insets=_insets(summaries, regions, RINGS * step))


def pulled_in(vectors: Vectors, step: float) -> Array:
    """Those beyond the outer ring are put just outside it."""
    return np.where(np.abs(vectors) > RINGS * step + 1e-9, 1.03 * RINGS * step * unit(np.angle(vectors)), vectors)


def beyond_note(clouds: Sequence[tuple[Array, float]]) -> str:
    beyond = sum(int(np.sum(np.abs(vectors) > RINGS * step + 1e-9)) for vectors, step in clouds)
    return f" Points beyond the outer ring ({beyond:,} in all) are drawn just outside it." if beyond else ""


def _colour(group: int, alone: str, for_groups: str = "") -> str:
    return alone if group < 0 else for_groups or group_style(group)[0]


def _outlines(summary: VectorSummary, regions: Regions) -> tuple[Array, Array]:
    """Of the data and of the centroid. A polygon that does not exist has no corners."""
    if regions == "ellipses":
        centroid = complex(summary.x, summary.y)
        return summary.data_ellipse.outline(centroid), summary.centroid_ellipse.outline(centroid)
    first, second = (
        p.outline() if p else np.empty(0, complex) for p in (summary.data_polygon, summary.centroid_polygon)
    )
    return first, second


def _centroids(summaries: Mapping[int, VectorSummary], regions: Regions, shift: complex, zoom: float) -> list[Layer]:
    layers: list[Layer] = []
    for group, summary in summaries.items():
        colour, outline = _colour(group, "curve"), shift + zoom * _outlines(summary, regions)[1]
        layers += [Line(*broken([outline]), "paper", 2.6), Line(*broken([outline]), colour, 1.3)]
        layers.append(marker(np.array([shift + zoom * complex(summary.x, summary.y)]), colour))
    return layers


def _insets(summaries: Mapping[int, VectorSummary], regions: Regions, radius: float) -> list[Layer]:
    """One for all the groups or, if two lie too far apart for that, one each."""
    if (common := _inset(summaries, regions, radius, _INSET_CENTRE)) or len(summaries) != 2:
        return common
    corners = -_INSET_CENTRE.conjugate(), _INSET_CENTRE
    from_the_left = sorted(summaries, key=lambda group: summaries[group].x)
    return [
        layer
        for group, corner in zip(from_the_left, corners, strict=True)
        for layer in _inset({group: summaries[group]}, regions, radius, corner)
    ]


def _inset(summaries: Mapping[int, VectorSummary], regions: Regions, radius: float, corner: complex) -> list[Layer]:
    """Left out where it would enlarge too little to help."""
    points = np.concatenate([[complex(s.x, s.y), *_outlines(s, regions)[1]] for s in summaries.values()] or [[0j]])
    middle = complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2
    centre, room, reach = radius * corner, radius * _INSET_RADIUS, np.abs(points - middle).max()
    zoom = np.floor(2 * 0.9 * room / reach) / 2 if reach > 1e-6 else 0
    if zoom < 2 or len(points) == len(summaries):
        return []
    zoom = float(min(np.floor(zoom) if zoom > 3 else zoom, 50))
    origin, frame = centre - zoom * middle, centre + arc(room)
    # The axes of the plane, wherever they cross the inset.
    across = centre.real + 1j * origin.imag + np.linspace(-room, room, 60)
    upright = origin.real + 1j * centre.imag + 1j * np.linspace(-room, room, 60)
    lines = [line[np.abs(line - centre) <= room] for line in (across, upright)]
    return [
        Area(*broken([frame]), "paper"),
        guide(lines),
        guide([frame], "muted"),
        *_centroids(summaries, regions, origin, zoom),
        Text(centre.real, centre.imag - 1.28 * room, f"×{zoom:g}"),
    ]
