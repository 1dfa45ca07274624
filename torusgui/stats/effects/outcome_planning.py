"""How many patients a trial of two equal groups needs for a real outcome, such as the cylinder left.

The test is that of `adjusted`, and the scatter its residual SD. Without a margin, `difference` is the one to detect, at
5% on two sides. With a margin, it is how much worse the new treatment truly is (usually 0, and negative if it is
better), and the trial succeeds if the 95% interval lies below the margin.
"""

from bisect import bisect_left

import numpy as np
import scipy

from torusgui.stats.arrays import Array
from torusgui.stats.circular import require_within
from torusgui.stats.effects.trial_planning import FEWEST_PATIENTS, MOST_PATIENTS, Scatter
from torusgui.stats.patients.hotelling import power_of

_CERTAIN = 30.0  # standard errors


def outcome_power(
    difference: float, scatter: Scatter, patients: Array, both_eyes: bool = False, margin: float | None = None
) -> Array:
    """For each number of patients in a group (3 or more)."""
    require_within("The difference", difference)
    patients = np.asarray(patients, dtype=float)
    freedom = 2 * patients - 3
    # Chance imbalance in the earlier cylinder costs a little precision.
    error = np.sqrt(2 * scatter.patient_variance(both_eyes) / patients * (1 + 1 / (freedom - 1)))
    if margin is None:
        return power_of((difference / error) ** 2, 1, freedom)
    require_within("The margin", margin)
    if margin <= 0:
        raise ValueError(f"The margin must be more than zero, not {margin:g}.")
    room = np.clip((margin - difference) / error, -_CERTAIN, _CERTAIN)
    missed = scipy.special.nctdtr(freedom, room, scipy.special.stdtrit(freedom, 0.975))
    # Far out on either side, scipy gives NaN.
    return 1 - np.where(np.isnan(missed), room < 0, missed)


def outcome_patients_needed(
    difference: float, scatter: Scatter, power: float = 0.8, both_eyes: bool = False, margin: float | None = None
) -> int | None:
    """In each group, and at least `FEWEST_PATIENTS`. None where `MOST_PATIENTS` would not do."""
    require_within("The power", power, 0, 1)

    def is_enough(patients: int) -> bool:
        return bool(outcome_power(difference, scatter, np.array(patients), both_eyes, margin) >= power)

    if not is_enough(MOST_PATIENTS):
        return None
    return bisect_left(range(MOST_PATIENTS), True, lo=FEWEST_PATIENTS, key=is_enough)
