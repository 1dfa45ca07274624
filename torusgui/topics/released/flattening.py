"""The flattening of each group against the file's first."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.readings import groups_on_the_axis, has_incisions, turned_changes
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.incision import flattening, torque
from torusgui.progress import Progress
from torusgui.topics.released.outcomes import ByGroup, by_group_of


@dataclass(frozen=True)
class Flattening:
    flattening: ByGroup
    torque: ByGroup
    on_the_axis: tuple[int, ...]


def flattening_of(analysis: Analysis, progress: Progress) -> Flattening | None:
    cohort, turned = analysis.cohort, turned_changes(analysis)
    if not len(chosen := np.flatnonzero(np.isfinite(turned))):
        return None
    along, across = (by_group_of(cohort, chosen, part(turned[chosen])) for part in (flattening, torque))
    return Flattening(along, across, groups_on_the_axis(analysis))


FLATTENING = Stage(
    "flattening",
    "Comparing the flattening",
    flattening_of,
    has_incisions,
    rests_on="readings patients groups covariates incision",
    is_detail=True,
)
