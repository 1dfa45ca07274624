"""The record of the lenses' rotation."""

from typing import Any

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.rotation import ROTATION_LIMITS, Rotation, RotationCourse, misalignments, turns_since_first_seen
from torusgui.content.json_parts import by_name
from torusgui.content.view import View
from torusgui.stats.arrays import Array
from torusgui.topics.record import Section, Topic
from torusgui.topics.released.outcomes import differences_json
from torusgui.topics.rotation import text
from torusgui.topics.rotation.stages import ROTATIONS, final_of, has_lenses, lens_of


def _summary(found: Rotation | None) -> dict[str, Any] | None:
    if found is None:
        return None
    means = {
        "mean_signed_deg": found.signed.value,
        "mean_absolute_deg": found.absolute.value,
        "largest_deg": found.largest,
    }
    shares = {f"within_{limit}": share.value for limit, share in zip(ROTATION_LIMITS, found.within, strict=True)}
    return {"eyes": found.eyes, **means, "absolute_interval_deg": [found.absolute.low, found.absolute.high], **shares}


def _course(course: RotationCourse) -> dict[str, Any]:
    steps = {
        "from_intended": [*map(_summary, course.from_intended)],
        "between_visits": [*map(_summary, course.between_visits)],
    }
    return (_summary(final_of(course)) or {}) | steps


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    if (found := ROTATIONS.of(analysis)) is None:
        return {"rotation": None}
    courses = {
        arm: _course(course) for arm, course in ({ALL: found.courses.overall} | text.courses_of(analysis)).items()
    }
    more = {
        "visits": [visit.name for visit in lens_of(analysis.cohort).achieved],
        "differences": differences_json(analysis, found.absolute),
    }
    return {"rotation": (by_name(analysis, courses) or {}) | more}


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    if not has_lenses(analysis):
        return []
    lens, included = lens_of(analysis.cohort), analysis.cohort.included
    turns = {"Lens misalignment (°)": misalignments(lens), "Lens rotation (°)": turns_since_first_seen(lens)}
    return [(name, np.where(included, each, np.nan)) for name, each in turns.items() if np.isfinite(each).any()]


TOPIC = Topic(
    stages=(ROTATIONS,),
    sections=(
        Section("rotation", "Axes of the lenses", text.section, ROTATIONS, text.table, short_for=(Aim.CORRECTION,)),
    ),
    ranks={Aim.CORRECTION: 5},
    answers=lambda analysis: {"Did the lenses turn one way?": text.finding(analysis)} if ROTATIONS.of(analysis) else {},
    json=_json,
    eye_columns=_eye_columns,
)
