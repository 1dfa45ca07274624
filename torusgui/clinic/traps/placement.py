"""Where the incisions lay: on the measured axis, so that noise passes for flattening, or mirrored between the eyes."""

import numpy as np

from torusgui.clinic.incision import turn_to_incision
from torusgui.clinic.vectors import ROUNDING
from torusgui.stats.arrays import Array, Indices, Mask, Vectors
from torusgui.stats.circular import unit
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import MIN_PATIENTS, Estimate, mean_interval

ON_AXIS_WITHIN = 15.0
_MOSTLY = 0.8
_CLEAR_CORRELATION = 0.4


def follows_the_axis(earlier: Vectors, meridians: Array, patients: Indices) -> bool:
    """Whether nearly all incisions lie on the steep meridian, or clearly move with it.

    The second catches a choice between a superior and a temporal incision, which shows only over all the groups. Ask
    of each group too, since only one may have been operated on its axis.
    """
    known = np.isfinite(meridians) & (np.abs(earlier) > ROUNDING)
    axes, meridians, patients = earlier[known] / np.abs(earlier[known]), meridians[known], patients[known]
    if recode(patients)[1] < MIN_PATIENTS:
        return False
    gaps = np.degrees(np.abs(np.angle(turn_to_incision(axes, meridians)))) / 2
    if np.mean(gaps <= ON_AXIS_WITHIN + ROUNDING) >= _MOSTLY:
        return True
    incisions = unit(2 * np.radians(meridians))
    if min(axes.std(), incisions.std()) <= ROUNDING:
        return False
    products = ((axes - axes.mean()).conj() * (incisions - incisions.mean())).real
    correlation = mean_interval(products / (axes.std() * incisions.std()), patients)
    return correlation.value >= _CLEAR_CORRELATION and _sign(correlation) > 0


def sides_are_mirrored(sia: Vectors, patients: Indices, is_right: Mask, is_left: Mask) -> bool:
    """Whether the intervals of the SIA's oblique part lie on opposite sides of zero."""
    sides = (side & np.isfinite(sia) for side in (is_right, is_left))
    right, left = (mean_interval(sia[side].imag, patients[side]) if side.any() else None for side in sides)
    return _sign(right) * _sign(left) < 0


def _sign(estimate: Estimate | None) -> int:
    """0 unless the interval leaves out zero."""
    if estimate is None or estimate.low is None or estimate.high is None:
        return 0
    return int(estimate.low > ROUNDING) - int(estimate.high < -ROUNDING)
