"""The eyes' readings, targets and incisions, as the topics take them."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from torusgui.analysis.inputs import Stream
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim, has_toric_lenses
from torusgui.clinic.axes import mirror
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.incision import turn_to_incision
from torusgui.clinic.study import KERATOMETRY, REFRACTION, SIDES, Visit
from torusgui.clinic.traps.placement import follows_the_axis
from torusgui.clinic.vectors import vectors_of
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.stats.toroidal.fitting import MIN_PAIRS

T = TypeVar("T")


def has_vectors(analysis: Analysis) -> bool:
    return analysis.cohort.patients_with_vectors >= MIN_PATIENTS


def has_two_readings(analysis: Analysis) -> bool:
    return analysis.eyes.has_pair and has_vectors(analysis)


def spans_surgery(analysis: Analysis) -> bool:
    return analysis.eyes.spans_surgery and has_vectors(analysis)


def has_before_and_after(analysis: Analysis) -> bool:
    return analysis.eyes.has_pair and spans_surgery(analysis)


def is_sequence(analysis: Analysis) -> bool:
    """Whether the pair is spoken of as a change in time, and not as two measurements of one thing."""
    return analysis.eyes.is_in_time and analysis.aim is not Aim.AGREEMENT


def readings_at(cohort: Cohort, visit: Visit) -> Array:
    """Of every eye, with NaN for one that was not seen or does not count."""
    return np.where(visit.is_seen & cohort.included, vectors_of(visit, np.arange(len(cohort.eyes))), np.nan)


def panel_vectors(cohort: Cohort) -> dict[str, Array]:
    """Each panel's vector for every eye. With no target but zero, the error is the later reading itself."""
    eyes = cohort.eyes
    if eyes.change and not eyes.has_pair:
        return {"change": readings_at(cohort, eyes.change)}
    earlier, later = readings_at(cohort, eyes.earlier), readings_at(cohort, eyes.later)
    found = {"earlier": earlier, "change": later - earlier, "later": later}
    if eyes.spans_surgery and eyes.target is not None and np.nan_to_num(eyes.target[cohort.included]).any():
        found["error"] = later - eyes.target
    return found


def targets(cohort: Cohort) -> Array:
    return np.zeros(len(cohort.eyes), dtype=complex) if cohort.eyes.target is None else cohort.eyes.target


def incisions(analysis: Analysis) -> Array | None:
    """Each eye's meridian, from its column or as typed for its side, and mirrored if its axes are."""
    eyes, typed = analysis.eyes, analysis.settings.incisions
    if eyes.incision is not None or typed is None:
        return eyes.incision
    right, left = typed
    left = float(mirror(left, 360)) if analysis.cohort.rules.mirror_left else left
    unknown_side = right if typed[0] == typed[1] else np.nan
    return np.select([eyes.side == SIDES.index(side) for side in ("OD", "OS")], [right, left], unknown_side)


def groups_on_the_axis(analysis: Analysis) -> tuple[int, ...]:
    """The groups whose incisions follow the measured axis, or ALL if that shows only over the groups together."""
    cohort, meridians = analysis.cohort, incisions(analysis)
    if meridians is None:
        return ()
    chosen = cohort.with_vectors[np.isfinite(meridians[cohort.with_vectors])]
    before, patients, meridians = cohort.eyes.vectors(chosen)[0], cohort.eyes.clusters(chosen), meridians[chosen]
    # One meridian for every eye was not chosen from the readings, however many of them it happens to suit.
    following = [
        group
        for group, inside in members_of(cohort, chosen).items()
        if len(np.unique(meridians[inside] % 180)) > 1
        and follows_the_axis(before[inside], meridians[inside], patients[inside])
    ]
    return tuple(by_group(dict.fromkeys(following)))


def has_incisions(analysis: Analysis) -> bool:
    is_given = analysis.eyes.incision is not None or analysis.settings.incisions is not None
    return is_given and spans_surgery(analysis)


def turned_changes(analysis: Analysis) -> Array:
    """Every eye's SIA, with its incision put at 0°."""
    meridians = incisions(analysis)
    return turn_to_incision(panel_vectors(analysis.cohort)["change"], np.nan if meridians is None else meridians)


def members_of(cohort: Cohort, eyes: Indices) -> dict[int, Array]:
    groups = {group: cohort.eyes.group[eyes] == group for group in range(len(cohort.eyes.groups))}
    return {ALL: np.ones(len(eyes), dtype=bool)} | groups


def polygon_rng(analysis: Analysis) -> np.random.Generator:
    return analysis.settings.rng(Stream.POLYGONS)


def why_no_axis_model(cohort: Cohort) -> str | None:
    if not cohort.eyes.has_pair and cohort.included.sum() >= MIN_PATIENTS:
        return "The models of the axis need two readings of each eye, which this file does not hold."
    if cohort.predictor.axis_is_assumed or cohort.response.axis_is_assumed:
        return (
            "The models of the axis need measured axes, and this file says only whether each is vertical or horizontal."
        )
    if not cohort.eyes.has_pair:
        return f"At least {MIN_PATIENTS} patients are needed, and only {cohort.included.sum()} can be used."
    if cohort.measured_count < MIN_PAIRS:
        text = (
            f"The models of the axis need at least {MIN_PAIRS} eyes with both axes, and {cohort.measured_count} of "
            f"{len(cohort.eyes):,} can be used."
        )
        causes = cohort.causes()
        if causes:
            commonest = max(causes, key=causes.__getitem__)
            text += f" The commonest reason is: {commonest[0].lower()}{commonest[1:]}."
        return text
    if np.ptp(cohort.theta) < 1e-9:
        return (
            f"Every eye has the same angle in “{cohort.predictor.name}”, so nothing can be said about dependence on it."
        )
    return None


def arms_of(cohort: Cohort, eyes: Indices) -> dict[int, Indices]:
    """These eyes by group or, with no groups, all together. Groups that were treated differently are never pooled."""
    arms = {group: eyes[inside] for group, inside in members_of(cohort, eyes).items() if inside.any()}
    return by_group(arms)


def by_group(found: Mapping[int, T]) -> dict[int, T]:
    """The groups' if there are any, and otherwise that of all eyes."""
    return {group: each for group, each in found.items() if group != ALL} or dict(found)


def is_correcting(analysis: Analysis) -> bool:
    """By the user's word or by the data's, so that a wrong aim does not turn a correction into induced astigmatism."""
    return Aim.CORRECTION in (analysis.aim, analysis.purpose.guessed)


def is_for_a_calculator(analysis: Analysis) -> bool:
    """Only the cornea's own change after a neutral incision is."""
    eyes = analysis.eyes
    return not is_correcting(analysis) and REFRACTION not in (eyes.earlier.series, eyes.later.series)


def misses_the_lens(analysis: Analysis) -> bool:
    """Whether toric lenses are judged by a reading that cannot see them."""
    eyes = analysis.eyes
    return eyes.later.series == KERATOMETRY and has_toric_lenses(eyes)
