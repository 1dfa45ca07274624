"""The journals' double-angle panels."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from torusgui.analysis.results import ALL
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.vectors import THRESHOLDS
from torusgui.figures import double_angle
from torusgui.figures.double_angle import Regions
from torusgui.figures.drawing import bars, gridlines, lettered, percent_axis, thinning_note
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array, Vectors
from torusgui.topics.surgery.stages import Surgery
from torusgui.topics.vectors.stages import Panels

T = TypeVar("T")


def standard_panels(
    cohort: Cohort, found: Panels, vectors: Mapping[str, Array], titles: Mapping[str, str], regions: Regions
) -> Figure:
    """`titles` says which panels to draw. The readings share one scale, and each other vector has its own."""
    shown = {key: by_group(found.summaries[key]) for key in titles}
    reaches = {key: double_angle.reach_of(vectors[key], shown[key], regions) for key in titles}
    of_readings = max(reaches["earlier"], reaches["later"])
    steps = {
        key: double_angle.ring_step(of_readings if key in ("earlier", "later") else reaches[key]) for key in titles
    }
    panels = [double_angle.cloud(cohort, vectors[key], shown[key], steps[key], regions, titles[key]) for key in titles]
    named = [f"({letter}) {title}" for letter, title in zip("ABCD", titles.values(), strict=False)]
    if len(panels) < 4:
        panels.append(_cumulative(cohort, found))
        named.append("(D) The share of eyes whose cylinder is within each limit")
    caption = (
        f"{'. '.join(named)}. Each point is an eye's cylinder and doubled steep axis, so with-the-rule falls on the "
        f"left. Dashed {regions} are the 95% regions of the eyes, and solid ones those of the centroids. An inset "
        "enlarges the centroids, where that helps."
    )
    if cohort.eyes.spans_surgery:
        caption += " SIA: surgically induced astigmatism."
    caption += double_angle.beyond_note([(vectors[key], steps[key]) for key in titles])
    caption += thinning_note(max(int(np.isfinite(values).sum()) for values in vectors.values()))
    return Figure("double-angle", "Double-angle plots", caption, lettered(panels), rows=(2, 2))


def from_the_incision(cohort: Cohort, found: Surgery, turned: Vectors, regions: Regions) -> Figure:
    shown = by_group({group: each.turned for group, each in found.incision.items() if each.turned})
    step = double_angle.ring_step(double_angle.reach_of(turned, shown, regions))
    caption = (
        "Each eye's surgically induced astigmatism (SIA), turned so that its incision is at 180°. Flattening at the "
        "incision falls on the left, at 90°, and torque lies above and below."
        + double_angle.beyond_note([(turned, step)])
        + thinning_note(int(np.isfinite(turned).sum()))
    )
    return Figure(
        "incision",
        "SIA relative to the incision",
        caption,
        (double_angle.cloud(cohort, turned, shown, step, regions, ""),),
    )


def by_group(summaries: Mapping[int, T]) -> dict[int, T]:
    """The groups if there are any, and otherwise all eyes."""
    return {group: summary for group, summary in summaries.items() if group != ALL} or dict(summaries)


def _cumulative(cohort: Cohort, found: Panels) -> Panel:
    places, eyes = np.arange(len(THRESHOLDS), dtype=float), cohort.eyes
    earlier, later = (100 * np.array(found.summaries[key][ALL].cumulative) for key in ("earlier", "later"))
    x = Axis(
        -0.6,
        places[-1] + 0.6,
        "Cylinder at most (D)",
        tuple(zip(places.tolist(), (f"{t:g}" for t in THRESHOLDS), strict=True)),
    )
    y = percent_axis("Eyes (%)")
    layers = (
        gridlines(x, y),
        bars(places - 0.2, earlier, 0.38, "bar", eyes.earlier.name),
        bars(places + 0.2, later, 0.38, "data", eyes.later.name),
    )
    return Panel(layers, x, y, "Cumulative cylinder", aspect=0.85)
