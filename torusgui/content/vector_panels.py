"""A double-angle panel of the groups' eyes, with their numbers under it."""

from collections.abc import Mapping
from dataclasses import replace

from torusgui.analysis.results import ALL
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.vectors import VectorSummary
from torusgui.content.words import dioptres, reading
from torusgui.figures import double_angle
from torusgui.figures.double_angle import Regions
from torusgui.figures.drawing import centroid_marker
from torusgui.figures.notes import Note
from torusgui.figures.spec import Panel
from torusgui.stats.arrays import Vectors

HEADINGS = Note(("Eyes", "Centroid", "Mean"))
MARKS = "Small symbols are eyes and outlined ones centroids, with 95% {regions} round each. Mean: mean magnitude."


def note(group: int, eyes: int, centroid: complex, mean_size: float) -> Note:
    """A row under HEADINGS."""
    return Note((f"{eyes:,}", reading(centroid), dioptres(mean_size)), centroid_marker(group, centroid))


def unpooled(cohort: Cohort, summaries: Mapping[int, VectorSummary]) -> dict[int, VectorSummary]:
    """Groups that are too small for a summary of their own are not pooled for one."""
    return {group: summary for group, summary in summaries.items() if group != ALL or not cohort.eyes.groups}


def cloud_panel(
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
