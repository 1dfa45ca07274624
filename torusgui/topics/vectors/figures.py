"""The journals' double-angle panels."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from torusgui.clinic.cohort import Cohort
from torusgui.clinic.levels import natural_order
from torusgui.content.vector_panels import MARKS, cloud_panel, unpooled
from torusgui.figures import double_angle
from torusgui.figures.double_angle import Regions
from torusgui.figures.drawing import lettered, rows_of, thinning_note
from torusgui.figures.spec import Figure
from torusgui.stats.arrays import Array
from torusgui.topics.vectors.stages import Panels

_MOST_TOGETHER, _MOST_ABREAST = 2, 4  # groups


def standard_panels(
    cohort: Cohort,
    found: Panels,
    vectors: Mapping[str, Array],
    titles: Mapping[str, str],
    regions: Regions,
    main: str = "change",
) -> Figure:
    """`titles` says which panels to draw. Beyond two groups, each group has small panels of its own, and beyond
    four only the `main` one.
    """
    groups = [group for group in natural_order(cohort.eyes.groups) if any(group in found.summaries[k] for k in titles)]
    if len(groups) > _MOST_ABREAST:
        titles = {main: titles[main]} if main in titles else titles
    shown = {key: unpooled(cohort, found.summaries[key]) for key in titles}
    steps = _ring_steps(cohort, {key: double_angle.reach_of(vectors[key], shown[key], regions) for key in titles})
    if len(groups) > _MOST_TOGETHER:
        abreast, panels = min(len(groups), _MOST_ABREAST), []
        for key, group in product(titles, groups):
            own = np.where(cohort.eyes.group == group, vectors[key], np.nan)
            summary = {each: found for each, found in shown[key].items() if each == group}
            title = f"{cohort.eyes.groups[group]}: {titles[key]}"
            panels.append(cloud_panel(cohort, own, summary, steps[key], regions, title, abreast))
    else:
        abreast = len(titles)
        panels = [cloud_panel(cohort, vectors[k], shown[k], steps[k], regions, titles[k], abreast) for k in titles]
    caption = f"{_scales_note(steps, titles)}Axes are steep meridians, doubled. {MARKS.format(regions=regions)}"
    if any("SIA" in title for title in titles.values()):
        caption += " SIA: surgically induced astigmatism."
    caption += double_angle.beyond_note([(vectors[key], steps[key]) for key in titles])
    caption += thinning_note(max(int(np.isfinite(vectors[key]).sum()) for key in titles))
    title = "Double-angle plots" if len(panels) > 1 else "Double-angle plot"
    return Figure("double-angle", title, caption, lettered(panels), rows=rows_of(len(panels), abreast))


def _ring_steps(cohort: Cohort, reaches: Mapping[str, float]) -> dict[str, float]:
    """The same for all, unless the change is so much smaller than the readings that it would shrink to a dot."""
    steps = dict.fromkeys(reaches, double_angle.ring_step(max(reaches.values())))
    if "change" in reaches and (not cohort.eyes.spans_surgery or reaches["change"] < max(reaches.values()) / 2):
        steps["change"] = double_angle.ring_step(reaches["change"])
    return steps


def _scales_note(steps: Mapping[str, float], titles: Mapping[str, str]) -> str:
    if len(set(steps.values())) == 1:
        return f"Rings are {max(steps.values()):g} D apart{' in every panel' if len(steps) > 1 else ''}. "
    return f"Rings are {max(steps.values()):g} D apart, but {steps['change']:g} D for “{titles['change']}”. "
