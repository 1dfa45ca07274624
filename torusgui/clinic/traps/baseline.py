"""Groups that differed before surgery. The earlier reading is noisy, so adjusting for it leaves a false effect."""

from dataclasses import dataclass

import numpy as np

from torusgui.stats.arrays import Indices, Vectors
from torusgui.stats.effects.adjusted import adjusted_differences, group_term, vectors_differ

IMBALANCE_P = 0.01


@dataclass(frozen=True)
class Baseline:
    imbalanced: bool
    p: float | None
    """That the groups' earlier vectors are alike."""
    cylinder_p: float | None
    """That their earlier cylinders are alike in size."""
    change_p: float | None
    """That their plain changes are alike. After an imbalance, a vector effect needs this to be small too."""
    change_holm_ps: tuple[float | None, ...]
    """The same for each group against the first."""


def baseline_balance(earlier: Vectors, later: Vectors, patients: Indices, groups: Indices) -> Baseline:
    """Of the eyes that have both readings."""
    term = group_term("", groups)
    earlier = np.where(np.isfinite(later), earlier, np.nan)
    p = vectors_differ(earlier, patients, term).p
    cylinder_p = adjusted_differences(np.abs(earlier), patients, [term]).terms[0].p
    change = vectors_differ(later - earlier, patients, term)
    return Baseline(p is not None and p < IMBALANCE_P, p, cylinder_p, change.p, change.holm_ps)
