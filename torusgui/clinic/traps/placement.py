"""Where the incisions lay: on the measured axis, so that noise passes for flattening, or mirrored between the eyes."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Placement:
    """Of the eyes with an incision's meridian and an earlier axis."""

    eyes: int
    follows_axis: bool
    share_on_axis: float | None
    """Within ON_AXIS_WITHIN degrees of the steep meridian."""
    correlation: float | None
    """Of the doubled meridians with the doubled axes. None where either never varies."""


@dataclass(frozen=True)
class ObliqueBySide:
    """The mean oblique part of the SIA."""

    right: Estimate | None
    left: Estimate | None
    opposite: bool
    """Whether the two intervals lie on opposite sides of zero."""


def incision_placement(earlier: Vectors, meridians: Array, patients: Indices) -> Placement:
    """Incisions follow the axis if nearly all lie on it, or if they clearly move with it.

    The second catches a choice between a superior and a temporal incision, which shows only over all the groups. Ask
    of each group too, since only one may have been operated on its axis.
    """
    known = np.isfinite(meridians) & (np.abs(earlier) > ROUNDING)
    if not known.any():
        return Placement(0, False, None, None)
    axes, meridians, patients = earlier[known] / np.abs(earlier[known]), meridians[known], patients[known]
    gaps = np.degrees(np.abs(np.angle(turn_to_incision(axes, meridians)))) / 2
    share = float(np.mean(gaps <= ON_AXIS_WITHIN + ROUNDING))
    follows, correlation = share >= _MOSTLY and recode(patients)[1] >= MIN_PATIENTS, None
    incisions = unit(2 * np.radians(meridians))
    if min(axes.std(), incisions.std()) > ROUNDING:
        products = ((axes - axes.mean()).conj() * (incisions - incisions.mean())).real
        together = mean_interval(products / (axes.std() * incisions.std()), patients)
        correlation = float(np.clip(together.value, -1, 1))
        follows = follows or (correlation >= _CLEAR_CORRELATION and _sign(together) > 0)
    return Placement(len(axes), follows, share, correlation)


def correction_along_axis(earlier: Vectors, later: Vectors, patients: Indices) -> Estimate | None:
    """The mean flattening along each eye's own measured axis, which noise alone makes positive."""
    known = np.isfinite(later) & (np.abs(earlier) > ROUNDING)
    if not known.any():
        return None
    earlier, later = earlier[known], later[known]
    return mean_interval(((earlier - later) * earlier.conj()).real / np.abs(earlier), patients[known])


def oblique_by_side(sia: Vectors, patients: Indices, is_right: Mask, is_left: Mask) -> ObliqueBySide:
    sides = (side & np.isfinite(sia) for side in (is_right, is_left))
    right, left = (mean_interval(sia[side].imag, patients[side]) if side.any() else None for side in sides)
    return ObliqueBySide(right, left, _sign(right) * _sign(left) < 0)


def _sign(estimate: Estimate | None) -> int:
    """0 unless the interval leaves out zero."""
    if estimate is None or estimate.low is None or estimate.high is None:
        return 0
    return int(estimate.low > ROUNDING) - int(estimate.high < -ROUNDING)
