"""The journals' cumulative histogram of the cylinder."""

import numpy as np

from torusgui.analysis.readings import arms_of
from torusgui.analysis.results import Analysis
from torusgui.clinic.vectors import THRESHOLDS, within
from torusgui.content.names import at, group_label, in_order, kind_of
from torusgui.content.words import capitalised, count
from torusgui.figures.drawing import bars, gridlines, lettered, percent_axis, rows_of
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array


def cumulative(analysis: Analysis) -> Figure:
    cohort, eyes = analysis.cohort, analysis.eyes
    limits = _limits(np.abs(eyes.vectors(cohort.with_vectors)))
    places, arms = np.arange(len(limits), dtype=float), in_order(analysis, arms_of(cohort, cohort.with_vectors))
    x = Axis(-0.6, places[-1] + 0.6, "Cylinder at most (D)", tuple((float(n), f"{t:g}") for n, t in enumerate(limits)))
    y, panels = percent_axis("Eyes (%)"), []
    for arm, chosen in arms.items():
        before, after = (np.array([100 * within(v, limit).mean() for limit in limits]) for v in eyes.vectors(chosen))
        layers = (
            gridlines(x, y),
            bars(places - 0.2, before, 0.38, "shade3", capitalised(at(eyes.earlier))),
            bars(places + 0.2, after, 0.38, "data", capitalised(at(eyes.later))),
        )
        title = f"{group_label(analysis, arm)}, {count(len(chosen), 'eye')}"
        panels.append(Panel(layers, x, y, title, 0.55 if len(arms) > 1 else 0.28))
    caption = (
        f"The share of eyes within each limit: the {kind_of(eyes.earlier)}cylinder {at(eyes.earlier)}, and the "
        f"{kind_of(eyes.later)}cylinder {at(eyes.later)}."
    )
    abreast = 3 if len(panels) % 3 == 0 else 2
    return Figure("cumulative", "Cumulative cylinder", caption, lettered(panels), True, rows_of(len(panels), abreast))


def _limits(cylinders: Array) -> Array:
    """The journals' own, unless they would leave most eyes out both before and after, as with keratoconus or grafts."""
    typical = np.median(cylinders, axis=1).min()
    stretch = next((each for each in (1, 2, 4) if typical <= 0.75 * each * THRESHOLDS[-1]), 8)
    return stretch * np.array(THRESHOLDS)
