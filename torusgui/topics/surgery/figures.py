"""The standard panels of an Alpins analysis."""

from collections.abc import Mapping, Sequence

import numpy as np

from torusgui.analysis.results import ALL
from torusgui.clinic.alpins import (
    ANGLE_EDGES,
    CORRECTION_INDEX_EDGES,
    CYLINDER_EDGES,
    MIN_TIA,
    AlpinsSummary,
    EyeIndices,
)
from torusgui.clinic.cohort import Cohort
from torusgui.figures import double_angle
from torusgui.figures.drawing import (
    bars,
    broken,
    eye_points,
    gridlines,
    guide,
    lettered,
    marker,
    number_axis,
    thinning_note,
)
from torusgui.figures.layers import Layer, Line
from torusgui.figures.palette import group_style
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array, Vectors
from torusgui.stats.circular import unit

_ASPECT = 0.62
_UNNAMED_EDGES = (15, 35)  # degrees; their numbers would touch their neighbours'
Series = tuple[Sequence[int], str, str]
"""Counts by bin, a colour and a label."""


def standard_panels(cohort: Cohort, summaries: Mapping[int, AlpinsSummary], indices: EyeIndices) -> Figure:
    """`indices` are of the eyes that have both readings."""
    overall, eyes = summaries[ALL], cohort.eyes
    groups = {group: found for group, found in summaries.items() if group != ALL and found.eyes} or {ALL: overall}

    def by_group(name: str) -> list[Series]:
        return [
            (getattr(found, name), "muted" if group == ALL else group_style(group)[0], "")
            for group, found in groups.items()
        ]

    cylinders = [
        (overall.cylinder_before_counts, "bar", eyes.earlier.name),
        (overall.cylinder_after_counts, "data", eyes.later.name),
    ]
    reach = np.quantile(np.abs([indices.tia, indices.sia, indices.dv])[:, indices.summarised], 0.98)
    step = double_angle.ring_step(max(float(reach), 1))
    panels = [
        _histogram(cylinders, CYLINDER_EDGES, "Cylinder (D)", "Cylinder before and after"),
        _achieved(cohort, overall, indices),
        _histogram(by_group("correction_index_counts"), CORRECTION_INDEX_EDGES, "SIA ÷ TIA", "Correction index"),
        _histogram(by_group("angle_of_error_counts"), ANGLE_EDGES, "SIA's axis − TIA's (°)", "Angle of error"),
        *(_half_circle(cohort, groups, indices, name, step) for name in ("tia", "sia", "dv")),
    ]
    caption = (
        "(A) Cylinder before and after surgery. (B) The size of the surgically induced astigmatism (SIA) against "
        "that of the target-induced astigmatism (TIA), with the identity, lines 0.5 and 1 D from it, and the "
        "least-squares line. (C) The correction index. (D) The angle of error, positive anticlockwise. (E to G) The "
        "TIA, the SIA and the difference vector (DV) at their own axes. Ticks mark the edges of the bins: in A "
        "and C a bar includes the tick on its right, and every last bar is open-ended. B to G use "
        f"the {overall.eyes:,} eyes with a TIA of at least {MIN_TIA:g} D."
    )
    caption += double_angle.beyond_note([(v[indices.summarised], step) for v in (indices.tia, indices.sia, indices.dv)])
    return Figure("alpins", "Alpins analysis", caption + thinning_note(overall.eyes), lettered(panels), rows=(2, 2, 3))


def _histogram(series: Sequence[Series], edges: Sequence[float], label: str, title: str) -> Panel:
    shares = [100 * np.array(counts) / max(sum(counts), 1) for counts, _, _ in series]
    named = [place for place, edge in enumerate(edges) if abs(edge) not in _UNNAMED_EDGES]
    ticks = tuple((place + 0.5, f"{edge:g}".replace("-", "−") * (place in named)) for place, edge in enumerate(edges))
    x, y = Axis(-0.5, len(edges) + 0.5, label, ticks), number_axis(0, 1.08 * max(np.max(shares), 10), "Eyes (%)")
    width = 0.84 / len(series)
    layers: list[Layer] = [gridlines(x, y)]
    for place, (share, (_, colour, name)) in enumerate(zip(shares, series, strict=True)):
        layers.append(bars(np.arange(len(share)) - 0.42 + (place + 0.5) * width, share, 0.94 * width, colour, name))
    return Panel(tuple(layers), x, y, title, _ASPECT)


def _achieved(cohort: Cohort, overall: AlpinsSummary, indices: EyeIndices) -> Panel:
    aimed, achieved = (np.abs(values[indices.summarised]) for values in (indices.tia, indices.sia))
    top = 1.04 * max(float(np.ceil(np.max([aimed, achieved]))), 2)

    def line(intercept: float, slope: float = 1.0) -> Array:
        x = np.linspace(0, top, 300)
        y = intercept + slope * x
        return (x + 1j * y)[(y >= 0) & (y <= top)]

    points = eye_points(cohort, aimed, achieved, cohort.with_vectors[indices.summarised])
    layers: list[Layer] = [guide(line(offset) for offset in (-1, -0.5, 0.5, 1)), guide([line(0)], "muted"), *points]
    if fitted := overall.line:
        layers.append(Line(*broken([line(fitted.intercept, fitted.slope)]), "curve", 1.5, label="Least squares"))
    return Panel(
        tuple(layers), number_axis(0, top, "TIA (D)"), number_axis(0, top, "SIA (D)"), "SIA against TIA", _ASPECT
    )


def _half_circle(
    cohort: Cohort, groups: Mapping[int, AlpinsSummary], indices: EyeIndices, name: str, step: float
) -> Panel:
    def halved(vectors: Vectors) -> Array:
        return np.abs(vectors) * unit(np.angle(vectors) % (2 * np.pi) / 2)

    drawn = halved(double_angle.pulled_in(getattr(indices, name)[indices.summarised], step))
    layers: list[Layer] = [
        *eye_points(cohort, drawn.real, drawn.imag, cohort.with_vectors[indices.summarised], shrink=0.7)
    ]
    for group, found in groups.items():
        if centroid := getattr(found, f"{name}_centroid"):
            colour = "curve" if group == ALL else group_style(group)[0]
            layers.append(marker(halved(np.array([complex(centroid.x, centroid.y)])), colour))
    layers.append(marker(np.empty(0), "curve" if ALL in groups else "ink", "Centroid"))
    return double_angle.plane(step, layers, name.upper(), half=True)
