"""The journals' comparisons of one vector between groups: its size, its scatter, and the shares of small ones."""

from dataclasses import dataclass

import numpy as np

from torusgui.clinic.vectors import within
from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import holm
from torusgui.stats.patients.label_tests import comparable_groups, means_differ_p, spreads_differ_p

_TESTS = 4
_QUICK_EYES = 2000


@dataclass(frozen=True)
class GroupTest:
    values: dict[int, float | None]
    """By group code."""
    p: float | None
    holm_p: float | None


@dataclass(frozen=True)
class GroupTests:
    """Each test is of all the compared groups at once, and Holm's correction is over the four."""

    compared: tuple[int, ...]
    """Groups of fewer than three patients have their values, but are left out of the tests."""
    mean_magnitude: GroupTest
    mean_distance: GroupTest
    """From the group's own centroid."""
    within_half: GroupTest
    within_one: GroupTest


def compare_groups(
    vectors: Vectors,
    clusters: Indices,
    groups: Indices,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> GroupTests:
    """Eyes without a vector (NaN) or a group (-1) are left out."""
    known = np.isfinite(vectors) & (groups >= 0)
    vectors, clusters, groups = vectors[known], clusters[known], groups[known]
    members = {code: groups == code for code in np.unique(groups).tolist()}
    # Holm's correction multiplies the smallest p by four, and four times the permutations give that back.
    plan = (clusters, groups, resamples * (_TESTS if len(vectors) <= _QUICK_EYES else 1), rng)

    def compare_means(values: Array, part: Progress) -> tuple[dict[int, float | None], float | None]:
        means: dict[int, float | None] = {code: float(values[inside].mean()) for code, inside in members.items()}
        return means, means_differ_p(values, *plan, part)

    distances = {code: _mean_distance(vectors[inside], clusters[inside]) for code, inside in members.items()}
    found = [
        compare_means(np.abs(vectors), progress.part(0, 0.2)),
        (distances, spreads_differ_p(vectors, *plan, progress.part(0.2, 0.6))),
        compare_means(within(vectors, 0.5), progress.part(0.6, 0.8)),
        compare_means(within(vectors, 1.0), progress.part(0.8, 1)),
    ]
    corrected = holm([p for _, p in found])
    tests = [GroupTest(values, p, holm_p) for (values, p), holm_p in zip(found, corrected, strict=True)]
    return GroupTests(comparable_groups(clusters, groups), *tests)


def _mean_distance(vectors: Vectors, clusters: Indices) -> float | None:
    return float(np.abs(vectors - vectors.mean()).mean()) if recode(clusters)[1] > 1 else None
