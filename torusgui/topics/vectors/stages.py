"""Centroids, regions and sizes, of all eyes and of each group."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.inputs import Stream
from torusgui.analysis.readings import has_vectors, members_of, panel_vectors, polygon_rng
from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.group_tests import GroupTests, compare_groups
from torusgui.clinic.vectors import VectorSummary, summarise, summary_or_none, transitions
from torusgui.progress import Progress
from torusgui.stats.arrays import Array


@dataclass(frozen=True)
class PairedVectors:
    earlier: VectorSummary
    later: VectorSummary
    change: VectorSummary
    change_by_group: dict[int, VectorSummary]
    transitions: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Panels:
    """By the keys of `panel_vectors`, and then by group."""

    summaries: dict[str, dict[int, VectorSummary]]
    tests: dict[str, GroupTests]


def vectors(analysis: Analysis, progress: Progress) -> PairedVectors:
    """Of the eyes that have both readings."""
    eyes, chosen = analysis.cohort.eyes, analysis.cohort.with_vectors
    (earlier, later), clusters = eyes.vectors(chosen), eyes.clusters(chosen)
    by_group = {
        group: summary_or_none((later - earlier)[inside], clusters[inside], polygon_rng(analysis))
        for group, inside in members_of(analysis.cohort, chosen).items()
        if group != ALL
    }
    first, second, change = (summarise(v, clusters, polygon_rng(analysis)) for v in (earlier, later, later - earlier))
    moves = transitions(eyes.earlier.axis[chosen], eyes.later.axis[chosen])
    return PairedVectors(first, second, change, {group: found for group, found in by_group.items() if found}, moves)


def panels(analysis: Analysis, progress: Progress) -> Panels:
    """Each of every eye that has that vector."""
    cohort, settings, paired = analysis.cohort, analysis.inputs.settings, VECTORS(analysis)
    everyone = np.arange(len(cohort.eyes))
    clusters, members = cohort.eyes.clusters(everyone), members_of(cohort, everyone)
    known = {("change", group): summary for group, summary in paired.change_by_group.items()}
    known |= {(key, ALL): getattr(paired, key) for key in ("earlier", "later", "change")}

    def summary(key: str, group: int, values: Array) -> VectorSummary | None:
        progress()
        inside = members[group] & np.isfinite(values)
        same = known.get((key, group))
        return (
            same
            if same and same.eyes == inside.sum()
            else summary_or_none(values[inside], clusters[inside], polygon_rng(analysis))
        )

    summaries, tests = {}, {}
    for key, values in panel_vectors(cohort).items():
        summaries[key] = {group: found for group in members if (found := summary(key, group, values))}
        if len(cohort.eyes.groups) > 1 and key != "earlier":
            rng = settings.rng(Stream.PANEL_TESTS)
            tests[key] = compare_groups(values, clusters, cohort.eyes.group, settings.resamples, rng, progress)
    return Panels(summaries, tests)


VECTORS = Stage(
    "vectors", "Summarising vectors", PairedVectors, vectors, has_vectors, "readings patients groups seed", 0.3
)
PANELS = Stage(
    "panels",
    "Drawing up the panels",
    Panels,
    panels,
    has_vectors,
    "readings patients groups target resamples",
    0.5,
    VECTORS,
)
