"""The record of the incision."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from torusgui.analysis.readings import incisions, panel_vectors, spans_surgery
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.incision import flattening, torque, turn_to_incision
from torusgui.content import references
from torusgui.content.differences import differences_json
from torusgui.content.names import adjusted_for, group_label
from torusgui.content.view import View
from torusgui.content.words import resampling_unit
from torusgui.stats.arrays import Array
from torusgui.topics.incision import text
from torusgui.topics.incision.stages import FLATTENING, SIDES_OF_SIA
from torusgui.topics.record import Cite, Section, Topic
from torusgui.topics.vectors.text import question


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    if found := FLATTENING.of(analysis):
        yield "Flattening and torque were the SIA's components along the incision's meridian and at 45° to it."
        if analysis.eyes.incision is None and (typed := analysis.settings.incisions):
            yield f"The incision was at {typed[0]:g}° in right eyes and {typed[1]:g}° in left eyes."
        if found.flattening.differences:
            yield (
                f"They were compared between groups by least squares{adjusted_for(analysis)}, with bias-reduced "
                f"standard errors clustered by {resampling_unit(analysis)} {cite(references.BELL_MCCAFFREY)}."
            )
    if text.sides_finding(analysis) or (SIDES_OF_SIA.of(analysis) and not view.report.short):
        yield f"Right and left eyes were compared by Hotelling's test, clustered by {resampling_unit(analysis)}."


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    found = FLATTENING.of(analysis)
    compared = found and {
        "differences": differences_json(analysis, found.flattening),
        "follows_axis": bool(found.on_the_axis),
    }
    sides = []
    for arm, each in (SIDES_OF_SIA.of(analysis) or {}).items():
        right, left = ({"eyes": n, **asdict(centroid)} for n, centroid in zip(each.eyes, each.centroids, strict=True))
        group = None if arm == ALL else group_label(analysis, arm)
        sides.append({"group": group, "p": each.p, "is_mirrored": each.is_mirrored, "right": right, "left": left})
    return {"incision": compared, "sides": sides or None}


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    if not spans_surgery(analysis) or (meridians := incisions(analysis)) is None:
        return []
    turned = turn_to_incision(panel_vectors(analysis.cohort)["change"], meridians)
    return [("Incision (°)", meridians), ("Flattening (D)", flattening(turned)), ("Torque (D)", torque(turned))]


TOPIC = Topic(
    stages=(FLATTENING, SIDES_OF_SIA),
    sections=(
        Section(
            "incision", "Flattening at the incision", text.section, FLATTENING, text.figure, short_for=(Aim.INDUCTION,)
        ),
        Section("sides", "Right and left eyes", text.sides_section, SIDES_OF_SIA, left_out_for=(Aim.PREDICTION,)),
    ),
    ranks={Aim.INDUCTION: 2, Aim.CORRECTION: 6},
    answers=lambda analysis: {
        question(analysis): text.sides_finding(analysis),
        "How much did the incision flatten?": text.flattening_finding(analysis),
    },
    cautions=text.cautions,
    methods=_methods,
    json=_json,
    eye_columns=_eye_columns,
)
