"""The journals' double-angle panels."""

from collections.abc import Mapping

import numpy as np

from torusgui.clinic.cohort import Cohort
from torusgui.content.vector_panels import MARKS, cloud_panel, unpooled
from torusgui.figures import double_angle
from torusgui.figures.double_angle import Regions
from torusgui.figures.drawing import lettered, thinning_note
from torusgui.figures.spec import Figure
from torusgui.stats.arrays import Array
from torusgui.topics.vectors.stages import Panels


def standard_panels(
    cohort: Cohort, found: Panels, vectors: Mapping[str, Array], titles: Mapping[str, str], regions: Regions
) -> Figure:
    """`titles` says which panels to draw."""
    shown = {key: unpooled(cohort, found.summaries[key]) for key in titles}
    reaches = {key: double_angle.reach_of(vectors[key], shown[key], regions) for key in titles}
    steps = dict.fromkeys(titles, double_angle.ring_step(max(reaches.values())))
    if "change" in titles and not cohort.eyes.spans_surgery:
        # A drift, or a difference between instruments, is far smaller than the readings and would shrink to a dot.
        steps["change"] = double_angle.ring_step(reaches["change"])
    panels = [
        cloud_panel(cohort, vectors[key], shown[key], steps[key], regions, titles[key], len(titles)) for key in titles
    ]
    caption = f"{_scales_note(steps)}Axes are steep meridians, doubled. {MARKS.format(regions=regions)}"
    if any("SIA" in title for title in titles.values()):
        caption += " SIA: surgically induced astigmatism."
    caption += double_angle.beyond_note([(vectors[key], steps[key]) for key in titles])
    caption += thinning_note(max(int(np.isfinite(vectors[key]).sum()) for key in titles))
    title = "Double-angle plots" if len(panels) > 1 else "Double-angle plot"
    return Figure("double-angle", title, caption, lettered(panels))


def _scales_note(steps: Mapping[str, float]) -> str:
    if len(set(steps.values())) == 1:
        return f"Rings are {max(steps.values()):g} D apart{' in every panel' if len(steps) > 1 else ''}. "
    letter = "ABCD"[list(steps).index("change")]
    return f"Rings are {max(steps.values()):g} D apart, but {steps['change']:g} D in {letter}. "
