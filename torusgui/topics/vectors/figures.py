"""The journals' double-angle panels."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from torusgui.analysis.results import ALL
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.vectors import VectorSummary
from torusgui.content.words import dioptres, reading
from torusgui.figures import double_angle
from torusgui.figures.double_angle import Regions
from torusgui.figures.drawing import centroid_marker, lettered, thinning_note
from torusgui.figures.notes import Note
from torusgui.figures.spec import Figure, Panel
from torusgui.stats.arrays import Array, Vectors
from torusgui.topics.surgery.stages import Surgery
from torusgui.topics.vectors.stages import Panels

HEADINGS = Note(("Eyes", "Centroid", "Mean"))
_MARKS = "Small symbols are eyes and outlined ones centroids, with 95% {regions} round each. Mean: mean magnitude."


def standard_panels(
    cohort: Cohort, found: Panels, vectors: Mapping[str, Array], titles: Mapping[str, str], regions: Regions
) -> Figure:
    """`titles` says which panels to draw."""
    shown = {key: _unpooled(cohort, found.summaries[key]) for key in titles}
    reaches = {key: double_angle.reach_of(vectors[key], shown[key], regions) for key in titles}
    steps = dict.fromkeys(titles, double_angle.ring_step(max(reaches.values())))
    if "change" in titles and not cohort.eyes.spans_surgery:
        # A drift, or a difference between instruments, is far smaller than the readings and would shrink to a dot.
        steps["change"] = double_angle.ring_step(reaches["change"])
    panels = [_panel(cohort, vectors[key], shown[key], steps[key], regions, titles[key], len(titles)) for key in titles]
    caption = f"{_scales_note(steps)}Axes are steep meridians, doubled. {_MARKS.format(regions=regions)}"
    if any("SIA" in title for title in titles.values()):
        caption += " SIA: surgically induced astigmatism."
    caption += double_angle.beyond_note([(vectors[key], steps[key]) for key in titles])
    caption += thinning_note(max(int(np.isfinite(vectors[key]).sum()) for key in titles))
    title = "Double-angle plots" if len(panels) > 1 else "Double-angle plot"
    return Figure("double-angle", title, caption, lettered(panels))


def from_the_incision(cohort: Cohort, found: Surgery, turned: Vectors, regions: Regions) -> Figure:
    shown = _unpooled(cohort, {group: each.turned for group, each in found.incision.items() if each.turned})
    step = double_angle.ring_step(double_angle.reach_of(turned, shown, regions))
    caption = (
        "Surgically induced astigmatism (SIA), turned to put each incision at 0°. Flattening falls to the left, and "
        f"torque above and below. {_MARKS.format(regions=regions)}"
        + double_angle.beyond_note([(turned, step)])
        + thinning_note(int(np.isfinite(turned).sum()))
    )
    panel = _panel(cohort, turned, shown, step, regions, "", abreast=1)
    return Figure("incision", "SIA relative to the incision", caption, (panel,))


def note(group: int, eyes: int, centroid: complex, mean_size: float) -> Note:
    """A row under HEADINGS."""
    return Note((f"{eyes:,}", reading(centroid), dioptres(mean_size)), centroid_marker(group, centroid))


def _unpooled(cohort: Cohort, summaries: Mapping[int, VectorSummary]) -> dict[int, VectorSummary]:
    """Groups that are too small for a summary of their own are not pooled for one."""
    return {group: summary for group, summary in summaries.items() if group != ALL or not cohort.eyes.groups}


def _panel(
    cohort: Cohort,
    vectors: Vectors,
    summaries: Mapping[int, VectorSummary],
    step: float,
    regions: Regions,
    title: str,
    abreast: int,
) -> Panel:
    layers = double_angle.cloud(cohort, vectors, summaries, step, regions)
    panel = double_angle.plane(step, layers, title, abreast)
    rows = [note(group, each.eyes, each.vector, each.mean_magnitude) for group, each in summaries.items()]
    return replace(panel, notes=(HEADINGS, *rows) if rows else ())


def _scales_note(steps: Mapping[str, float]) -> str:
    if len(set(steps.values())) == 1:
        return f"Rings are {max(steps.values()):g} D apart{' in every panel' if len(steps) > 1 else ''}. "
    letter = "ABCD"[list(steps).index("change")]
    return f"Rings are {max(steps.values()):g} D apart, but {steps['change']:g} D in {letter}. "
