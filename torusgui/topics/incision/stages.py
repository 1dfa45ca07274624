"""The flattening compared between groups, where the incisions lay, and right eyes against left."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.outcomes import Outcome, outcome_of
from torusgui.analysis.readings import arms_of, by_group, incisions, members_of, spans_surgery
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.incision import flattening, torque, turn_to_incision
from torusgui.clinic.study import SIDES
from torusgui.clinic.traps.placement import follows_the_axis, sides_are_mirrored
from torusgui.clinic.vectors import Centroid, centroid_of
from torusgui.progress import Progress
from torusgui.stats.effects.adjusted import group_term, vectors_differ
from torusgui.stats.patients.estimates import MIN_PATIENTS


@dataclass(frozen=True)
class Flattening:
    flattening: Outcome
    torque: Outcome
    on_the_axis: tuple[int, ...]
    """The groups whose incisions follow the measured axis, or ALL if that shows only over the groups together."""


@dataclass(frozen=True)
class Sides:
    eyes: tuple[int, int]
    centroids: tuple[Centroid, Centroid]
    """Of the SIA, in right eyes and in left."""
    p: float | None
    is_mirrored: bool
    """Whether the oblique parts clearly have opposite signs."""


def has_incisions(analysis: Analysis) -> bool:
    return spans_surgery(analysis) and incisions(analysis) is not None


def flattening_of(analysis: Analysis, progress: Progress) -> Flattening | None:
    cohort, meridians = analysis.cohort, incisions(analysis)
    assert meridians is not None
    chosen = cohort.with_vectors[np.isfinite(meridians[cohort.with_vectors])]
    if not len(chosen):
        return None
    (before, after), patients, meridians = cohort.eyes.vectors(chosen), cohort.eyes.clusters(chosen), meridians[chosen]
    turned = turn_to_incision(after - before, meridians)
    # One meridian for every eye was not chosen from the readings, however many of them it happens to suit.
    following = [
        group
        for group, inside in members_of(cohort, chosen).items()
        if len(np.unique(meridians[inside] % 180)) > 1
        and follows_the_axis(before[inside], meridians[inside], patients[inside])
    ]
    on_the_axis = tuple(by_group(dict.fromkeys(following)))
    return Flattening(
        outcome_of(cohort, chosen, flattening(turned)), outcome_of(cohort, chosen, torque(turned)), on_the_axis
    )


def sides(analysis: Analysis, progress: Progress) -> dict[int, Sides] | None:
    """Of each group that has enough of both."""
    eyes, found = analysis.eyes, {}
    for arm, chosen in arms_of(analysis.cohort, analysis.cohort.with_vectors).items():
        (before, after), patients = eyes.vectors(chosen), eyes.clusters(chosen)
        right, left = (eyes.side[chosen] == SIDES.index(side) for side in ("OD", "OS"))
        if min(right.sum(), left.sum()) >= MIN_PATIENTS:
            sia, term = after - before, group_term("", np.select([right, left], [0, 1], -1))
            found[arm] = Sides(
                (int(right.sum()), int(left.sum())),
                (centroid_of(sia[right], patients[right]), centroid_of(sia[left], patients[left])),
                vectors_differ(sia, patients, term).p,
                sides_are_mirrored(sia, patients, right, left),
            )
    return found or None


FLATTENING = Stage(
    "flattening",
    "Comparing the flattening",
    flattening_of,
    has_incisions,
    "readings patients groups covariates incision",
)
SIDES_OF_SIA = Stage("sides", "Comparing right and left eyes", sides, spans_surgery, "readings patients groups")


def sides_cancel(analysis: Analysis) -> bool:
    return any(each.is_mirrored for each in (SIDES_OF_SIA.of(analysis) or {}).values())
