"""Each eye's value of the outcomes that take more than a line to work out."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from torusgui.analysis.methods import methods_of, scans_by_device
from torusgui.analysis.readings import groups_on_the_axis, panel_vectors, readings_at, targets, turned_changes
from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.vision import at_follow_up, counted
from torusgui.clinic.alpins import eye_indices
from torusgui.clinic.drift import Slopes, healed_visits, slopes, years_of
from torusgui.clinic.incision import flattening, torque
from torusgui.clinic.rotation import misalignments, turns_since_first_seen
from torusgui.clinic.study import MISALIGNMENT, Number
from torusgui.clinic.vectors import ROUNDING
from torusgui.content.names import at, kind_of, visit_name
from torusgui.stats.arrays import Array
from torusgui.stats.circular import signed
from torusgui.topics.question.outcome import Adjustment

BEYOND_NOISE = 1.5
"""In SDs of the torque. Noise alone does not give a mean flattening along the measured axis that is this large."""


def earlier(analysis: Analysis) -> Array:
    """A file of changes starts from zero."""
    return panel_vectors(analysis.cohort).get("earlier", np.zeros(len(analysis.eyes), dtype=complex))


def change(analysis: Analysis) -> Array:
    return panel_vectors(analysis.cohort)["change"]


def later(analysis: Analysis) -> Array:
    """Of the eyes that have both readings."""
    return earlier(analysis) + change(analysis)


def size(vectors: Array) -> Array:
    """Rounded, so that exactly 0.50 D is within 0.50 D on every meridian."""
    return np.abs(vectors).round(9)


def is_within(analysis: Analysis, limit: float) -> Array:
    cylinders = size(later(analysis))
    return np.where(np.isnan(cylinders), np.nan, cylinders <= limit)


def cylinder_before(analysis: Analysis) -> Adjustment:
    first, second = analysis.eyes.earlier, analysis.eyes.later
    kind = kind_of(first) if first.series != second.series else ""
    name = f"the {kind}cylinder {at(first)}" if analysis.eyes.is_in_time else f"the cylinder in {visit_name(first)}"
    return Adjustment(name, size(earlier(analysis)))


def reading_behind_a_dose(analysis: Analysis, is_dose: bool) -> Adjustment | None:
    """A dose is chosen from the first reading, whose noise passes for flattening where incisions follow its axis."""
    return cylinder_before(analysis) if is_dose and groups_on_the_axis(analysis) else None


def flattening_is_noise(analysis: Analysis, eyes: Array) -> bool:
    following = groups_on_the_axis(analysis)
    if ALL not in following and not np.isin(analysis.eyes.group[eyes], following).any():
        return False
    turned = turned_changes(analysis)[eyes]
    return len(eyes) < 2 or bool(flattening(turned).mean() <= BEYOND_NOISE * torque(turned).std(ddof=1))


def of_alpins(analysis: Analysis, name: str) -> Array:
    """Of the eyes that aimed at a change, and changed."""
    found = eye_indices(earlier(analysis), later(analysis), targets(analysis.cohort))
    return np.where(found.summarised & (np.abs(found.sia) > ROUNDING), getattr(found, name), np.nan)


def has_plans(analysis: Analysis) -> bool:
    eyes = analysis.eyes
    return bool(eyes.predictions) or (eyes.target is not None and bool(np.nan_to_num(eyes.target).any()))


def errors_by_calculator(analysis: Analysis) -> dict[str, Array]:
    """Nothing unless some eyes have several. In a trial of calculators each eye has only its own."""
    achieved = readings_at(analysis.cohort, analysis.eyes.later)
    errors = {each.name: achieved - each.vectors for each in analysis.eyes.predictions}
    return errors if len(errors) > 1 and (np.isfinite(list(errors.values())).sum(axis=0) > 1).any() else {}


def prediction_error(analysis: Analysis) -> Array:
    """Against the first calculator or, where each eye has its own, against that. With none, against the target."""
    eyes = analysis.eyes
    if shared := errors_by_calculator(analysis):
        return next(iter(shared.values()))
    planned = np.full(len(eyes), np.nan + 0j) if eyes.predictions else targets(analysis.cohort)
    for each in eyes.predictions:
        planned = np.where(np.isfinite(each.vectors), each.vectors, planned)
    return readings_at(analysis.cohort, eyes.later) - planned


def by_device(analysis: Analysis, measure: Callable[[Array], Array] = np.asarray) -> dict[str, Array]:
    """Each eye's mean over each device's scans."""
    return {
        name: _mean_of_known([measure(readings_at(analysis.cohort, scan)) for scan in scans])
        for name, scans in methods_of(analysis).items()
    }


def gaps_between_scans(analysis: Analysis) -> dict[str, Array]:
    """For each device, each eye's mean distance from one scan to another."""
    found = {}
    for device, scans in scans_by_device(analysis).items():
        readings = [readings_at(analysis.cohort, scan) for scan in scans]
        found[device] = _mean_of_known([np.abs(one - other) for one, other in combinations(readings, 2)])
    return found


def of_lenses(analysis: Analysis, kind: str) -> Array:
    """The misalignment or the rotation: from the lenses' axes or, failing those, as the file gives it."""
    given = recorded_turn(analysis, kind)
    return _from_lens_axes(analysis, kind) if given is None else given.values


def recorded_turn(analysis: Analysis, kind: str) -> Number | None:
    """The latest, where the axes cannot give it."""
    numbers = [each for each in analysis.eyes.numbers if each.kind == kind]
    if not numbers or np.isfinite(_from_lens_axes(analysis, kind)).any():
        return None
    return at_follow_up(analysis.cohort, counted(analysis.cohort, numbers))


def _from_lens_axes(analysis: Analysis, kind: str) -> Array:
    lens = analysis.eyes.lens
    if lens is None or not lens.achieved:
        return np.full(len(analysis.eyes), np.nan)
    turns = misalignments(lens) if kind == MISALIGNMENT else turns_since_first_seen(lens)
    return np.where(analysis.cohort.included, np.abs(turns), np.nan)


def drift(analysis: Analysis, measure: Callable[[Array], Array] = np.asarray) -> Slopes:
    visits = healed_visits(analysis.eyes)
    readings = np.column_stack([measure(readings_at(analysis.cohort, visit)) for visit in visits])
    return slopes(readings, years_of(visits))


def years_followed(analysis: Analysis) -> float:
    years = years_of(healed_visits(analysis.eyes))
    return float(np.ptp(years)) if len(years) and analysis.scale.is_astigmatism else 0.0


def turn(analysis: Analysis) -> Array:
    """In degrees of axis, anticlockwise. An imputed axis has none."""
    cohort, scale = analysis.cohort, analysis.cohort.true_scale
    measured, turns = cohort.used[~cohort.imputed], np.full(len(cohort.eyes), np.nan)
    first, second = (scale.angle(visit.axis[measured]) for visit in cohort.eyes.shown)
    turns[measured] = scale.degrees(signed(second - first))
    return turns


def first_axis(analysis: Analysis, is_dose: bool) -> Adjustment:
    angles = analysis.cohort.true_scale.angle(analysis.eyes.earlier.axis)
    return Adjustment(f"the first {analysis.scale.noun}", np.column_stack([np.cos(angles), np.sin(angles)]))


def _mean_of_known(values: list[Array]) -> Array:
    counts = np.isfinite(values).sum(axis=0)
    return np.where(counts > 0, np.nansum(values, axis=0) / np.maximum(counts, 1), np.nan)
