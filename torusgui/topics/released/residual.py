"""The cylinder after surgery, adjusted for the cylinder before."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.analysis.readings import has_before_and_after
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.progress import Progress
from torusgui.topics.released.outcomes import ByGroup, by_group_of

LIMITS = (0.5, 1.0)


@dataclass(frozen=True)
class Residual:
    before: ByGroup
    after: ByGroup
    fall: ByGroup
    within: tuple[ByGroup, ...]
    """Each of LIMITS."""


def residual(analysis: Analysis, progress: Progress) -> Residual:
    cohort, eyes = analysis.cohort, analysis.cohort.with_vectors
    before, after = (np.abs(vectors).round(9) for vectors in cohort.eyes.vectors(eyes))
    return Residual(
        by_group_of(cohort, eyes, before, is_size=True),
        by_group_of(cohort, eyes, after, before, is_size=True),
        replace(by_group_of(cohort, eyes, before - after), differences={}, p=None),
        tuple(by_group_of(cohort, eyes, after <= limit, before) for limit in LIMITS),
    )


RESIDUAL = Stage(
    "residual",
    "Comparing the cylinder left",
    residual,
    has_before_and_after,
    rests_on="readings patients groups covariates",
    is_detail=True,
)
