"""One number for each eye, such as the cylinder left: its mean in each group, and the groups' adjusted differences."""

from dataclasses import dataclass
from typing import Any

from torusgui.analysis.readings import members_of
from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import terms_of
from torusgui.clinic.cohort import Cohort
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.effects.adjusted import Adjusted, Difference, adjusted_differences, adjusted_shares
from torusgui.stats.patients.estimates import Estimate, mean_interval, share_interval, size_interval


@dataclass(frozen=True)
class Mean:
    eyes: int
    estimate: Estimate


@dataclass(frozen=True)
class ByGroup:
    means: dict[int, Mean]
    """Of all eyes, and by group."""
    adjusted: Adjusted
    differences: dict[int, Difference]
    """Of each group that can be compared, from the first of `Terms.groups`."""
    p: float | None
    """For all the groups at once."""


def by_group_of(
    cohort: Cohort, eyes: Indices, values: Array, adjust_for: Array | None = None, *, is_size: bool = False
) -> ByGroup:
    """`values` belong to `eyes`, and are all known. If they are true or false, the means are shares.

    A size, such as a cylinder, cannot be negative, and nor can the limits of its mean.
    """
    is_share, clusters, terms = values.dtype == bool, cohort.eyes.clusters(eyes), terms_of(cohort)
    interval = size_interval if is_size else mean_interval
    estimate, compare = (share_interval, adjusted_shares) if is_share else (interval, adjusted_differences)
    means = {
        group: Mean(int(inside.sum()), estimate(values[inside], clusters[inside]))
        for group, inside in members_of(cohort, eyes).items()
        if inside.any()
    }
    adjusted = compare(values, clusters, terms.for_tests(eyes), adjust_for)
    if not terms.groups:
        return ByGroup(means, adjusted, {}, None)
    of_groups = adjusted.terms[0]
    large = [group for group, mean in means.items() if mean.estimate.low is not None]
    differences = zip(terms.groups[1:], of_groups.differences, strict=True)
    known = {group: each for group, each in differences if each.value is not None and group in large}
    return ByGroup(means, adjusted, known, of_groups.p)


def differences_json(analysis: Analysis, outcome: ByGroup, margin: float | None = None) -> list[dict[str, Any]]:
    names, groups = analysis.eyes.groups, analysis.terms.groups
    return [
        {
            "level": names[group],
            "reference": names[groups[0]],
            "value": found.value,
            "low": found.low,
            "high": found.high,
            "p": found.holm_p,
            "p_unadjusted": found.p,
            "within_margin": None if margin is None or found.high is None else found.high < margin,
        }
        for group, found in outcome.differences.items()
    ]
