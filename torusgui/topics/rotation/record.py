"""The record of the lenses' rotation."""

from collections.abc import Iterator
from typing import Any

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.rotation import ROTATION_LIMITS, Rotation, RotationCourse
from torusgui.content import references
from torusgui.content.differences import differences_json
from torusgui.content.json_parts import by_name
from torusgui.content.view import View
from torusgui.content.words import resampling_unit
from torusgui.topics.record import Cite, Section, Topic
from torusgui.topics.rotation import text
from torusgui.topics.rotation.stages import ROTATIONS, final_of, final_turns, has_intended, has_lenses, lens_of


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    start = "intended axis" if has_intended(analysis.cohort) else "axis at the visit before"
    yield f"A lens's rotation was its axis less its {start}, from −90° to 90°."
    if (found := ROTATIONS.of(analysis)) and found.absolute.differences:
        yield (
            "Its size was compared between groups by least squares, with bias-reduced standard errors clustered by "
            f"{resampling_unit(analysis)} {cite(references.BELL_MCCAFFREY)}."
        )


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


TOPIC = Topic(
    stages=(ROTATIONS,),
    sections=(
        Section("rotation", "Rotation of the lenses", text.section, ROTATIONS, text.table, short_for=(Aim.CORRECTION,)),
    ),
    ranks={Aim.CORRECTION: 5},
    answers=lambda analysis: (
        {"How far did the lenses rotate?": text.finding(analysis)} if ROTATIONS.of(analysis) else {}
    ),
    methods=_methods,
    json=_json,
    eye_columns=lambda analysis: [("Lens rotation (°)", final_turns(analysis.cohort))] if has_lenses(analysis) else [],
)
