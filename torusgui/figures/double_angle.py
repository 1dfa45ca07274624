"""The double-angle plane: its rings and spokes, and groups' eyes, regions and centroids on it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from torusgui.clinic.cohort import Cohort
from torusgui.clinic.vectors import VectorSummary
from torusgui.figures.drawing import arc, broken, centroid_marker, eye_points, group_line, guide, rectangle, round_step
from torusgui.figures.layers import Area, Layer, Line, Points, Text
from torusgui.figures.palette import group_style
from torusgui.figures.spec import Axis, Panel
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.circular import unit

Regions = Literal["polygons", "ellipses"]
RINGS = 4
# In radii of the outer ring.
_HALF_WIDTH, _HALF_HEIGHT = 1.42, 1.24
_LABEL_REACH = 0.2, 0.09
_LABELLED_SPOKES = unit(np.radians([60, -60, 120, -120]))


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


def plane(step: float, layers: Sequence[Layer], title: str = "", abreast: int = 3) -> Panel:
    """`abreast` is how many share a row. One or two get room at their sides, or a page would print them too tall."""
    radius = RINGS * step
    names = [
        Text(1.05 * radius, 0, "0°", align="left"),
        Text(0, 1.13 * radius, "45°"),
        Text(-1.05 * radius, 0, "90°", align="right"),
        Text(0, -1.14 * radius, "135°"),
    ]
    sizes = step * np.arange(1, RINGS + 1)
    ring_labels = _ring_labels(sizes if abreast < 4 else sizes[1::2], layers)
    wide, tall = radius * (_HALF_WIDTH if abreast > 2 else 2), radius * _HALF_HEIGHT
    marks = (_grid(step, 2 * np.pi), *names, *layers, *ring_labels)
    return Panel(marks, Axis(-wide, wide), Axis(-tall, tall), title, tall / wide)


def close_up(places: Vectors, layers: Sequence[Layer], title: str, aspect: float) -> Panel:
    """Only the part of the plane that holds these places and the centre, in a frame."""
    held = np.append(places, 0)
    middle = complex(held.real.min() + held.real.max(), held.imag.min() + held.imag.max()) / 2
    wide = max(0.66 * np.ptp(held.real), 0.75 * np.ptp(held.imag) / aspect, 0.3)
    tall, margin = aspect * wide, 0.08 * wide
    left, right, bottom, top = middle.real - wide, middle.real + wide, middle.imag - tall, middle.imag + tall
    frame, step = rectangle(left, right, bottom, top), round_step(wide, 4)
    sizes = step * np.arange(1, np.abs(frame).max() / step + 1)
    grid = guide([*map(arc, sizes), *([0, sizes[-1] * spoke] for spoke in unit(np.radians(range(0, 360, 30))))])
    labels = [
        Text(right - margin / 2, 0, "0°", align="right", boxed=True),
        Text(0, top - margin, "45°", boxed=True),
        Text(left + margin / 2, 0, "90°", align="left", boxed=True),
        Text(0, bottom + margin, "135°", boxed=True),
    ]
    for size in sizes:
        offsets = arc(size) - middle
        ring = middle + offsets[(np.abs(offsets.real) < wide - 2 * margin) & (np.abs(offsets.imag) < tall - margin)]
        gaps = ring[:, None] - np.append(places, [complex(label.x, label.y) for label in labels])
        # Labels are wider than they are tall.
        clearance = np.maximum(np.abs(gaps.real) / 2.2, np.abs(gaps.imag)).min(axis=1)
        if clearance.max(initial=0) > 1.6 * margin:
            place = ring[clearance.argmax()]
            labels.append(Text(place.real, place.imag, f"{size:g} D", "ink", boxed=True))
    x, y = Axis(left - margin, right + margin), Axis(bottom - margin / 4, top + margin / 4)
    surround = Area(
        *broken([rectangle(x.low - margin, x.high + margin, y.low - margin, y.high + margin), frame[::-1]]), "paper"
    )
    marks = (grid, surround, guide([[*frame, frame[0]]], "muted"), *labels, *layers)
    return Panel(marks, x, y, title, (y.high - y.low) / (x.high - x.low))


def half_plane(step: float, layers: Sequence[Layer], title: str) -> Panel:
    """The half circle, on which axes are not doubled."""
    radius = RINGS * step
    names = [
        Text(1.04 * radius, 0.06 * radius, "0°", align="left"),
        Text(0.84 * radius, 0.81 * radius, "45°"),
        Text(0, 1.12 * radius, "90°"),
        Text(-0.88 * radius, 0.81 * radius, "135°"),
        Text(-1.04 * radius, 0.06 * radius, "180°", align="right"),
    ]
    # Along the base there is room for the number of every second ring.
    sizes = [Text(size, -0.13 * radius, f"{size:g} D" if size else "0", "ink") for size in (0, radius / 2, radius)]
    x, y = Axis(-1.5 * radius, 1.3 * radius), Axis(-0.27 * radius, _HALF_HEIGHT * radius)
    return Panel((_grid(step, np.pi), *names, *layers, *sizes), x, y, title, (y.high - y.low) / (x.high - x.low))


def cloud(
    cohort: Cohort, vectors: Vectors, summaries: Mapping[int, VectorSummary], step: float, regions: Regions
) -> list[Layer]:
    """`vectors` are of every eye, and `summaries` by group, with -1 for all eyes where there are no groups."""
    eyes = np.flatnonzero(np.isfinite(vectors))
    drawn = pulled_in(vectors[eyes], step)
    layers: list[Layer] = [*paled(eye_points(cohort, drawn.real, drawn.imag, eyes, shrink=0.8))]
    for group, summary in summaries.items():
        x, y = broken([_outlines(summary, regions)[0]])
        if group < 0:
            layers.append(Line(x, y, "second", 1.1, True, "Region of the eyes"))
        else:
            outline = group_line(group, x, y, cohort.eyes.groups[group], 1.0)
            layers.append(replace(outline, symbol=group_style(group)[1]))
    for group, summary in summaries.items():
        x, y = broken([_outlines(summary, regions)[1]])
        colour = "curve" if group < 0 else "ink"
        layers += [Line(x, y, "paper", 1.9), Line(x, y, colour, 0.8, label="Region of the centroid")]
    return layers + [centroid_marker(group, each.vector) for group, each in summaries.items()]


def paled(eyes: Sequence[Points]) -> list[Points]:
    """So that the centroids stand out."""
    return [replace(points, opacity=min(points.opacity, 0.7)) for points in eyes]


def pulled_in(vectors: Vectors, step: float) -> Array:
    """Those beyond the outer ring are put just outside it."""
    return np.where(np.abs(vectors) > RINGS * step + 1e-9, 1.03 * RINGS * step * unit(np.angle(vectors)), vectors)


def beyond_note(clouds: Sequence[tuple[Array, float]]) -> str:
    beyond = sum(int(np.sum(np.abs(vectors) > RINGS * step + 1e-9)) for vectors, step in clouds)
    return f" Points beyond the outer ring ({beyond:,} in all) are drawn at its edge." if beyond else ""


def _grid(step: float, turn: float) -> Line:
    spokes = RINGS * step * unit(np.arange(0, turn + 0.01, np.radians(30 if turn > np.pi else 15)))
    return guide([*(arc(step * ring, 0, turn) for ring in range(1, RINGS + 1)), *([0, spoke] for spoke in spokes)])


def _ring_labels(sizes: Array, layers: Sequence[Layer]) -> list[Text]:
    """Along the emptiest of four spokes. An inner ring goes without where its label would hide a point."""
    marks = np.concatenate([np.empty(0), *(each.x + 1j * each.y for each in layers if isinstance(each, Points))])
    wide, tall = (sizes[-1] * reach for reach in _LABEL_REACH)

    def are_clear(spoke: complex) -> Array:
        gaps = marks - spoke * sizes[:, None]
        return np.all((np.abs(gaps.real) > wide) | (np.abs(gaps.imag) > tall), axis=1)

    # A clear outer ring counts for more than all those inside it.
    spoke = max(_LABELLED_SPOKES, key=lambda spoke: are_clear(spoke) @ 2 ** np.arange(len(sizes)))
    labelled = sizes[are_clear(spoke) | (sizes == sizes[-1])]
    return [Text(size * spoke.real, size * spoke.imag, f"{size:g} D", "ink", boxed=True) for size in labelled]


def _outlines(summary: VectorSummary, regions: Regions) -> tuple[Array, Array]:
    """Of the data and of the centroid. A polygon that does not exist has no corners."""
    if regions == "ellipses":
        return summary.data_ellipse.outline(summary.vector), summary.centroid_ellipse.outline(summary.vector)
    first, second = (
        p.outline() if p else np.empty(0, complex) for p in (summary.data_polygon, summary.centroid_polygon)
    )
    return first, second
