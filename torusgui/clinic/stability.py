"""When is astigmatism stable? By equivalence: the mean change to the last visit must be shown to be small."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from torusgui.clinic.comparison import Sample
from torusgui.clinic.vectors import ROUNDING, Centroid, Ellipse, centroid_of
from torusgui.stats.arrays import Indices, Vectors
from torusgui.stats.circular import TAU, require_within, unit
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import Estimate, joint_holm_p
from torusgui.stats.patients.hotelling import hotelling_p, squared_radius

STABILITY_MARGIN = 0.25
DAYS_IN_A_MONTH = 365.25 / 12
_THINNEST_REGION = 1e-6
_SECOND_TEST = 5  # so that the cylinder needs p < 0.01

Verdict = Literal["stable", "changing", "undecided"]


@dataclass(frozen=True)
class ChangeToLast:
    """From one visit to the last, in the eyes seen at both. `largest` and `p` need three patients."""

    eyes: int
    patients: int
    change: Centroid | None
    largest: float | None
    """How far from zero the change's 95% region reaches, in dioptres."""
    p: float | None
    cylinder: Estimate | None = None
    """The mean change in size."""
    cylinder_p: float | None = None

    def is_within(self, margin: float) -> bool:
        """Regression along each eye's own axis cancels in the mean vector, so the size must be within it too."""
        size = self.cylinder
        if self.largest is None or size is None or size.low is None or size.high is None:
            return False
        return max(self.largest, -size.low, size.high) <= margin + ROUNDING

    @property
    def changing_p(self) -> float | None:
        """Below 0.05 if the vector clearly moved, or the cylinder plainly did."""
        of_size = None if self.cylinder_p is None else min(_SECOND_TEST * self.cylinder_p, 1.0)
        return min((p for p in (self.p, of_size) if p is not None), default=None)


@dataclass(frozen=True)
class GroupStability:
    group: int | None
    """None where the study has no groups."""
    verdict: Verdict
    stable_from: int | None
    """A visit's place."""
    to_last: tuple[ChangeToLast, ...]
    """For every visit but the last, so that the final entry is the last step."""
    drift_a_month: float | None
    """The last step's size, in dioptres a month."""
    largest_drift_a_month: float | None


@dataclass(frozen=True)
class Stability:
    """Groups may drift in opposite directions, so they are never pooled."""

    margin: float
    verdict: Verdict
    """Stable if every group is. Changing if a group is, even after Holm's correction over the groups."""
    stable_from: int | None
    largest_drift: float | None
    """The largest last step that is still possible in any group, in dioptres. None unless every group has one."""
    largest_drift_a_month: float | None
    groups: tuple[GroupStability, ...]


def stability(
    readings: Vectors,
    patients: Indices,
    groups: Indices,
    days: Sequence[float | None] | None = None,
    margin: float = STABILITY_MARGIN,
) -> Stability | None:
    """`readings` is eyes by visits, complex, with NaN for a missed visit. None with fewer than two visits.

    Eyes of group -1 are left out, unless no eye has a group.
    """
    require_within("The margin", margin)
    if margin <= 0:
        raise ValueError(f"The margin must be more than zero, not {margin:g}.")
    if readings.shape[1] < 2:
        return None
    months = _months_of_last_step(days)
    members = {code: groups == code for code in np.unique(groups[groups >= 0]).tolist()} or {None: groups < 0}
    found = [_of_group(code, readings[inside], patients[inside], months, margin) for code, inside in members.items()]
    starts = [group.stable_from for group in found if group.stable_from is not None]
    reaches = [group.to_last[-1].largest for group in found if group.to_last[-1].largest is not None]
    largest = max(reaches) if len(reaches) == len(found) else None
    stable_from = max(starts) if len(starts) == len(found) else None
    changing = [group.to_last[-1].changing_p if group.verdict == "changing" else 1.0 for group in found]
    verdict = _verdict(stable_from, joint_holm_p(changing))
    return Stability(margin, verdict, stable_from, largest, _rate(largest, months), tuple(found))


def _of_group(
    group: int | None, readings: Vectors, patients: Indices, months: float | None, margin: float
) -> GroupStability:
    to_last = tuple(_change_to_last(visit, readings[:, -1], patients) for visit in readings.T[:-1])
    stable_from = None
    for visit, change in reversed(list(enumerate(to_last))):
        if not change.is_within(margin):
            break
        stable_from = visit
    step = to_last[-1]
    verdict = _verdict(stable_from, step.changing_p)
    drift = _rate(step.change.cylinder if step.change else None, months)
    return GroupStability(group, verdict, stable_from, to_last, drift, _rate(step.largest, months))


def _verdict(stable_from: int | None, p: float | None) -> Verdict:
    if stable_from is not None:
        return "stable"
    return "changing" if p is not None and p < 0.05 else "undecided"


def _change_to_last(earlier: Vectors, last: Vectors, patients: Indices) -> ChangeToLast:
    changes = last - earlier
    known = np.isfinite(changes)
    if not known.any():
        return ChangeToLast(0, 0, None, None, None)
    eyes, count = int(known.sum()), recode(patients[known])[1]
    change = centroid_of(changes[known], patients[known])
    region = change.ellipse
    if region is None:
        return ChangeToLast(eyes, count, change, None, None)
    centre = change.vector * complex(unit(-region.direction))
    turn = np.linspace(0, TAU, 1441)
    largest = float(np.abs(centre + region.long * np.cos(turn) + 1j * region.short * np.sin(turn)).max())
    size = Sample((np.abs(last) - np.abs(earlier))[known], patients[known]).mean()
    limits = (size.value, size.value) if size.p is None else (size.low, size.high)
    p = _p_of_zero(centre, region, count)
    return ChangeToLast(eyes, count, change, largest, p, Estimate(size.value, *limits), size.p)


def _p_of_zero(centre: complex, region: Ellipse, patients: int) -> float:
    """Hotelling's p, even where every change lies along one meridian. `centre` is along the region's own axes."""
    long, short = max(region.long, _THINNEST_REGION), max(region.short, _THINNEST_REGION)
    radii = (centre.real / long) ** 2 + (centre.imag / short) ** 2
    return hotelling_p(radii * squared_radius(2, patients - 1), 2, patients - 1)


def _months_of_last_step(days: Sequence[float | None] | None) -> float | None:
    if days is None or days[-1] is None or days[-2] is None:
        return None
    months = float(days[-1] - days[-2]) / DAYS_IN_A_MONTH
    return months if 0 < months < np.inf else None


def _rate(dioptres: float | None, months: float | None) -> float | None:
    return None if dioptres is None or months is None else dioptres / months
