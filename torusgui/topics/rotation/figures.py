"""How far the lenses lay from their axes."""

from itertools import pairwise

import numpy as np

from torusgui.analysis.readings import arms_of
from torusgui.analysis.results import ALL, Analysis
from torusgui.figures.drawing import (
    bars,
    eye_points,
    gridlines,
    guide,
    lettered,
    number_axis,
    percent_axis,
    thinning_note,
)
from torusgui.figures.layers import Layer
from torusgui.figures.palette import group_style
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array, Indices
from torusgui.topics.rotation.stages import final_turns, has_intended, lens_of

_EDGES = (0, 5, 10, 15, 20, 30, 90)


def rotation_figure(analysis: Analysis) -> Figure:
    cohort, turns = analysis.cohort, final_turns(analysis.cohort)
    known = np.flatnonzero(np.isfinite(turns))
    start = (lens_of(cohort).achieved[-1].axis - turns)[known] % 180
    reach = max(12.0, 1.1 * float(np.abs(turns[known]).max()))
    title = f"{'Intended' if has_intended(cohort) else 'Earlier'} axis (°)"
    x = Axis(-4, 184, title, tuple((a, f"{a}") for a in range(0, 181, 30)))
    lines = [
        guide([[x.low + 1j * sign * limit, x.high + 1j * sign * limit] for sign in (1, -1)], "muted", limit > 0)
        for limit in (0, 10)
    ]
    noun = "misalignment" if has_intended(cohort) else "rotation"
    y = number_axis(-reach, reach, f"{noun.capitalize()} (°)")
    each_eye = Panel((*lines, *eye_points(cohort, start, turns[known], known)), x, y, "Each lens", 0.6)
    caption = (
        f"(A) Each lens's {noun}, positive anticlockwise, with dashed lines at ±10°. (B) The share of lenses by the "
        f"size of their {noun}.{thinning_note(len(known))}"
    )
    panels = lettered([each_eye, _histogram(analysis, turns, known, noun)])
    return Figure("rotation", f"{noun.capitalize()} of the toric lenses", caption, panels)


def _histogram(analysis: Analysis, turns: Array, known: Indices, noun: str) -> Panel:
    arms, places = arms_of(analysis.cohort, known), np.arange(len(_EDGES) - 1.0)
    names = [f"{low + (low > 0)}–{high}" for low, high in pairwise(_EDGES[:-1])] + [f">{_EDGES[-2]}"]
    x = Axis(-0.6, places[-1] + 0.6, f"Absolute {noun} (°)", tuple(zip(places.tolist(), names, strict=True)))
    y = percent_axis("Lenses (%)")
    layers: list[Layer] = [gridlines(x, y)]
    for order, (arm, eyes) in enumerate(arms.items()):
        counts = np.bincount(np.searchsorted(_EDGES[1:-1], np.abs(turns[eyes])), minlength=len(places))
        width, colour = 0.8 / len(arms), "bar" if arm == ALL else group_style(arm)[0]
        layers.append(bars(places - 0.4 + (order + 0.5) * width, 100 * counts / len(eyes), 0.95 * width, colour, ""))
    return Panel(tuple(layers), x, y, f"Size of the {noun}", 0.6)
