"""Centroids, regions and sizes, of all eyes and of each group."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.inputs import Stream
from torusgui.analysis.readings import (
    arms_of,
    has_before_and_after,
    has_vectors,
    members_of,
    panel_vectors,
    polygon_rng,
    readings_at,
)
from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.aims import surgical_pair
from torusgui.clinic.group_tests import GroupTests, compare_groups
from torusgui.clinic.study import KERATOMETRY, REFRACTION, Visit
from torusgui.clinic.vectors import Centroid, VectorSummary, centroid_of, summarise, summary_or_none, transitions
from torusgui.progress import Progress
from torusgui.stats.arrays import Array


@dataclass(frozen=True)
class PairedVectors:
    """A file that holds only the change has no readings."""

    earlier: VectorSummary | None
    later: VectorSummary | None
    change: VectorSummary
    change_by_group: dict[int, VectorSummary]
    transitions: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Panels:
    """By the keys of `panel_vectors`, and then by group."""

    summaries: dict[str, dict[int, VectorSummary]]
    tests: dict[str, GroupTests]


@dataclass(frozen=True)
class CornealSia:
    eyes: int
    centroid: Centroid


def vectors(analysis: Analysis, progress: Progress) -> PairedVectors:
    """Of the eyes that have both readings."""
    eyes, chosen = analysis.eyes, analysis.cohort.with_vectors
    (earlier, later), clusters = eyes.vectors(chosen), eyes.clusters(chosen)
    found = {
        group: summary_or_none((later - earlier)[inside], clusters[inside], polygon_rng(analysis))
        for group, inside in members_of(analysis.cohort, chosen).items()
        if group != ALL
    }
    change = summarise(later - earlier, clusters, polygon_rng(analysis))
    by_group = {group: summary for group, summary in found.items() if summary}
    if not eyes.has_pair:
        return PairedVectors(None, None, change, by_group, ())
    first, second = (summarise(readings, clusters, polygon_rng(analysis)) for readings in (earlier, later))
    return PairedVectors(
        first, second, change, by_group, transitions(eyes.earlier.axis[chosen], eyes.later.axis[chosen])
    )


def panels(analysis: Analysis, progress: Progress) -> Panels:
    """Each of every eye that has that vector."""
    cohort, settings, paired = analysis.cohort, analysis.settings, VECTORS(analysis)
    everyone = np.arange(len(cohort.eyes))
    clusters, members = cohort.eyes.clusters(everyone), members_of(cohort, everyone)
    known = {("change", group): summary for group, summary in paired.change_by_group.items()}
    known |= {(key, ALL): getattr(paired, key) for key in ("earlier", "later", "change")}

    def summary(key: str, group: int, values: Array) -> VectorSummary | None:
        progress()
        inside = members[group] & np.isfinite(values)
        same = known.get((key, group))
        if same and same.eyes == inside.sum():
            return same
        return summary_or_none(values[inside], clusters[inside], polygon_rng(analysis))

    summaries, tests = {}, {}
    for key, values in panel_vectors(cohort).items():
        summaries[key] = {group: found for group in members if (found := summary(key, group, values))}
        if len(cohort.eyes.groups) > 1 and key != "earlier":
            rng = settings.rng(Stream.PANEL_TESTS)
            tests[key] = compare_groups(values, clusters, cohort.eyes.group, settings.resamples, rng, progress)
    return Panels(summaries, tests)


def corneal_pair(analysis: Analysis) -> tuple[Visit, Visit] | None:
    """Where surgery is judged by the refraction, and the cornea was measured before and after it too."""
    eyes = analysis.eyes
    is_by_refraction = has_before_and_after(analysis) and eyes.later.series == REFRACTION
    return surgical_pair(eyes, KERATOMETRY) if is_by_refraction else None


def has_corneal_pair(analysis: Analysis) -> bool:
    return corneal_pair(analysis) is not None


def corneal_sia(analysis: Analysis, progress: Progress) -> dict[int, CornealSia] | None:
    cohort = analysis.cohort
    before, after = (readings_at(cohort, visit) for visit in corneal_pair(analysis) or ())
    arms = arms_of(cohort, np.flatnonzero(np.isfinite(after - before)))
    found = {
        arm: CornealSia(len(eyes), centroid_of((after - before)[eyes], cohort.eyes.clusters(eyes)))
        for arm, eyes in arms.items()
    }
    return found or None


CORNEAL_SIA = Stage(
    "corneal_sia", "Summarising the cornea", corneal_sia, has_corneal_pair, "visits readings patients groups"
)
VECTORS = Stage("vectors", "Summarising vectors", vectors, has_vectors, "readings patients groups seed", 0.3)
PANELS = Stage(
    "panels", "Drawing up the panels", panels, has_vectors, "readings patients groups target resamples", 0.5, VECTORS
)
