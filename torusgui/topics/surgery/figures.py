"""The standard panels of an Alpins analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from torusgui.analysis.results import ALL
from torusgui.clinic.alpins import ANGLE_EDGES, CORRECTION_INDEX_EDGES, MIN_TIA, AlpinsSummary, EyeIndices
from torusgui.clinic.cohort import Cohort
from torusgui.content.vector_panels import HEADINGS, note
from torusgui.figures import double_angle
from torusgui.figures.drawing import (
    broken,
    centroid_marker,
    eye_points,
    gridlines,
    group_bars,
    group_line,
    group_series,
    guide,
    lettered,
    number_axis,
    thinning_note,
)
from torusgui.figures.layers import Layer, Line
from torusgui.figures.palette import group_style
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.circular import unit

_ASPECT = 0.72
_MOST_BARS_ABREAST = 2  # more would be too thin to tell apart, so lines are drawn


def standard_panels(cohort: Cohort, summaries: Mapping[int, AlpinsSummary], indices: EyeIndices) -> Figure:
    """`indices` are of the eyes that have both readings."""
    overall = summaries[ALL]
    groups = {group: found for group, found in summaries.items() if group != ALL and found.eyes} or {ALL: overall}
    index_counts = {group: found.correction_index_counts for group, found in groups.items()}
    angle_counts = {group: found.angle_of_error_counts for group, found in groups.items()}
    reach = np.quantile(np.abs([indices.tia, indices.sia, indices.dv])[:, indices.summarised], 0.98)
    step = double_angle.ring_step(max(float(reach), 1))
    panels = [
        _achieved(cohort, groups, indices),
        _histogram(cohort, index_counts, _bins(CORRECTION_INDEX_EDGES, "SIA ÷ TIA"), "Correction index"),
        _histogram(cohort, angle_counts, _bins(ANGLE_EDGES, "SIA's axis − TIA's (°)"), "Angle of error"),
        *(_half_circle(cohort, groups, indices, name, step) for name in ("tia", "sia", "dv")),
    ]
    caption = (
        f"Eyes with a target-induced astigmatism (TIA) of at least {MIN_TIA:g} D. (A) Surgically induced astigmatism "
        "(SIA) against TIA, with least-squares lines; grey lines are the identity, ±0.5 and ±1\u00a0D. (B, C) Ticks "
        "are the bins' edges, and the outer bins are open. (D to F) Vectors at their own axes, with centroids "
        "outlined. DV: difference vector. Mean: mean magnitude."
    )
    caption += double_angle.beyond_note([(v[indices.summarised], step) for v in (indices.tia, indices.sia, indices.dv)])
    return Figure("alpins", "Alpins analysis", caption + thinning_note(overall.eyes), lettered(panels), rows=(3, 3))


def _bins(edges: Sequence[float], label: str) -> Axis:
    """The edges' numbers take turns on two lines, or they would touch."""
    names = ("\n" * (place % 2) + f"{edge:g}".replace("-", "−") for place, edge in enumerate(edges))
    return Axis(-0.5, len(edges) + 0.5, label, tuple((place + 0.5, name) for place, name in enumerate(names)))


def _histogram(cohort: Cohort, counts: Mapping[int, Sequence[int]], x: Axis, title: str) -> Panel:
    shares = {group: 100 * np.array(each) / max(sum(each), 1) for group, each in counts.items()}
    y = number_axis(0, 1.08 * max(np.max(list(shares.values())), 10), "Eyes (%)")
    middles, width = np.arange(len(x.ticks) + 1.0), 0.84 / len(shares)
    layers: list[Layer] = [gridlines(x, y)]
    for place, (group, share) in enumerate(shares.items()):
        if len(shares) > _MOST_BARS_ABREAST:
            layers += group_series(group, middles, share, size=3.8)
        else:
            label = f"{cohort.eyes.groups[group]} (B, C)" if len(shares) > 1 else ""
            layers.append(group_bars(group, middles - 0.42 + (place + 0.5) * width, share, 0.94 * width, label))
    return Panel(tuple(layers), x, y, title, _ASPECT)


def _achieved(cohort: Cohort, groups: Mapping[int, AlpinsSummary], indices: EyeIndices) -> Panel:
    aimed, achieved = (np.abs(values[indices.summarised]) for values in (indices.tia, indices.sia))
    eyes = cohort.with_vectors[indices.summarised]
    top = 1.04 * max(float(np.ceil(np.max([aimed, achieved]))), 2)

    def line(intercept: float, slope: float = 1.0, start: float = 0.0, end: float = top) -> Array:
        x = np.linspace(start, end, 300)
        y = intercept + slope * x
        return (x + 1j * y)[(y >= 0) & (y <= top)]

    layers: list[Layer] = [guide(line(offset) for offset in (-1, -0.5, 0.5, 1)), guide([line(0)], "muted")]
    layers += double_angle.paled(eye_points(cohort, aimed, achieved, eyes, shrink=0.7))
    for group, found in groups.items():
        if fitted := found.line:
            own = aimed if group == ALL else aimed[cohort.eyes.group[eyes] == group]
            x, y = broken([line(fitted.intercept, fitted.slope, own.min(), own.max())])
            layers += [Line(x, y, "paper", 2.4), _least_squares(cohort, group, x, y)]
    x_axis, y_axis = number_axis(0, top, "TIA (D)"), number_axis(0, top, "SIA (D)")
    return Panel(tuple(layers), x_axis, y_axis, "SIA against TIA", _ASPECT)


def _least_squares(cohort: Cohort, group: int, x: Array, y: Array) -> Line:
    if group == ALL:
        return Line(x, y, "curve", 1.5, label="Least squares")
    return replace(group_line(group, x, y, cohort.eyes.groups[group]), symbol=group_style(group)[1])


def _half_circle(
    cohort: Cohort, groups: Mapping[int, AlpinsSummary], indices: EyeIndices, name: str, step: float
) -> Panel:
    def halved(vectors: Vectors) -> Array:
        return np.abs(vectors) * unit(np.angle(vectors) % (2 * np.pi) / 2)

    drawn = halved(double_angle.pulled_in(getattr(indices, name)[indices.summarised], step))
    points = eye_points(cohort, drawn.real, drawn.imag, cohort.with_vectors[indices.summarised], shrink=0.7)
    # The first panel's key shows each group's line as well.
    layers: list[Layer] = [replace(each, label="") for each in double_angle.paled(points)]
    notes = [HEADINGS]
    for group, found in groups.items():
        centroid = getattr(found, f"{name}_centroid")
        vector = centroid.vector
        layers.append(centroid_marker(group, halved(np.array([vector]))[0]))
        notes.append(note(group, found.eyes, vector, getattr(found, f"{name}_mean")))
    return replace(double_angle.half_plane(step, layers, name.upper()), notes=tuple(notes))
