"""The record of Alpins' indices."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from torusgui.analysis.readings import has_before_and_after, misses_the_lens, panel_vectors, targets
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.alpins import MIN_TIA, eye_indices
from torusgui.content import references
from torusgui.content.json_parts import with_groups
from torusgui.content.view import View
from torusgui.stats.arrays import Array
from torusgui.topics.question.stages import all_answers
from torusgui.topics.record import Cite, Line, Section, Topic, Weight
from torusgui.topics.surgery import text
from torusgui.topics.surgery.stages import SURGERY


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    target = "each eye's target" if "error" in panel_vectors(analysis.cohort) else "a target of zero"
    yield (
        f"Alpins' indices {cite(references.ALPINS)} were worked out against {target}, for eyes with a target-induced "
        f"astigmatism of at least {MIN_TIA:g} D."
    )


def _can_judge(analysis: Analysis) -> bool:
    return analysis.eyes.has_pair and not misses_the_lens(analysis)


def _answers(analysis: Analysis) -> dict[str, str]:
    is_asked = analysis.aim is Aim.CORRECTION and SURGERY.of(analysis) and _can_judge(analysis)
    return {"How close was the correction to its target?": text.finding(analysis)} if is_asked else {}


def _lines(analysis: Analysis) -> list[Line]:
    if not _answers(analysis):
        return []
    is_given = any(each.question.outcome == "correction_index" and each.means for each in all_answers(analysis))
    said = text.about_straying(analysis) if is_given else text.finding(analysis, in_full=False)
    return [Line((said,), Weight.ROUTINE)]


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    found = SURGERY.of(analysis)
    return {
        "alpins": found and with_groups(analysis, found.alpins),
        "incision": found and with_groups(analysis, found.incision),
    }


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    if not has_before_and_after(analysis):
        return []
    vectors = panel_vectors(analysis.cohort)
    found = eye_indices(vectors["earlier"], vectors["later"], targets(analysis.cohort))
    columns = [("TIA (D)", np.abs(found.tia)), ("Difference vector (D)", np.abs(found.dv))]
    columns += [("Correction index", found.correction_index), ("Index of success", found.index_of_success)]
    columns += [("Magnitude of error (D)", found.magnitude_of_error), ("Angle of error (°)", found.angle_of_error)]
    return columns


TOPIC = Topic(
    stages=(SURGERY,),
    sections=(
        Section(
            "surgery",
            "Alpins analysis",
            text.section,
            SURGERY,
            text.details,
            applies=lambda analysis, _: _can_judge(analysis),
            short_for=(Aim.CORRECTION,),
            left_out_for=(Aim.INDUCTION, Aim.PREDICTION),
        ),
    ),
    ranks={Aim.CORRECTION: 4},
    answers=_answers,
    lines=_lines,
    methods=_methods,
    json=_json,
    eye_columns=_eye_columns,
)
