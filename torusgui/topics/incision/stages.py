"""Right eyes against left."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.readings import arms_of, spans_surgery
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.study import SIDES
from torusgui.clinic.traps.placement import sides_are_mirrored
from torusgui.clinic.vectors import Centroid, centroid_of
from torusgui.progress import Progress
from torusgui.stats.effects.adjusted import group_term, vectors_differ
from torusgui.stats.patients.estimates import MIN_PATIENTS


@dataclass(frozen=True)
class Sides:
    eyes: tuple[int, int]
    centroids: tuple[Centroid, Centroid]
    """Of the SIA, in right eyes and in left."""
    p: float | None
    is_mirrored: bool
    """Whether the oblique parts clearly have opposite signs."""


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


SIDES_OF_SIA = Stage("sides", "Comparing right and left eyes", sides, spans_surgery, "readings patients groups")
