"""The record of the incision."""

from dataclasses import asdict
from typing import Any

from torusgui.analysis.readings import has_incisions, incisions, spans_surgery, turned_changes
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.incision import flattening, torque
from torusgui.content.names import group_label
from torusgui.content.view import View
from torusgui.stats.arrays import Array
from torusgui.topics.incision import text
from torusgui.topics.incision.stages import SIDES_OF_SIA
from torusgui.topics.record import Section, Topic
from torusgui.topics.surgery.stages import SURGERY


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    sides = []
    for arm, each in (SIDES_OF_SIA.of(analysis) or {}).items():
        right, left = ({"eyes": n, **asdict(centroid)} for n, centroid in zip(each.eyes, each.centroids, strict=True))
        group = None if arm == ALL else group_label(analysis, arm)
        sides.append({"group": group, "p": each.p, "is_mirrored": each.is_mirrored, "right": right, "left": left})
    return {"sides": sides or None}


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    if not spans_surgery(analysis) or (meridians := incisions(analysis)) is None:
        return []
    turned = turned_changes(analysis)
    return [("Incision (°)", meridians), ("Flattening (D)", flattening(turned)), ("Torque (D)", torque(turned))]


TOPIC = Topic(
    stages=(SIDES_OF_SIA,),
    sections=(
        Section(
            "incision",
            "SIA at the incision",
            text.section,
            SURGERY,
            applies=lambda analysis, _: has_incisions(analysis),
        ),
        Section("sides", "Right and left eyes", text.sides_section, SIDES_OF_SIA, left_out_for=(Aim.PREDICTION,)),
    ),
    ranks={Aim.INDUCTION: 3, Aim.CORRECTION: 6},
    answers=lambda analysis: {"Did right and left eyes change alike?": text.sides_finding(analysis)},
    cautions=text.cautions,
    json=_json,
    eye_columns=_eye_columns,
)
