"""The record of Alpins' indices and the incision."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from torusgui.analysis.readings import incisions, panel_vectors, targets
from torusgui.analysis.results import Analysis
from torusgui.clinic.alpins import MIN_TIA, eye_indices
from torusgui.clinic.incision import flattening, torque, turn_to_incision
from torusgui.content import references
from torusgui.content.json_parts import with_groups
from torusgui.content.view import View
from torusgui.stats.arrays import Array
from torusgui.topics.record import Cite, Section, Topic
from torusgui.topics.surgery import text
from torusgui.topics.surgery.stages import SURGERY, spans_surgery


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    if (found := SURGERY.of(analysis)) is None:
        return
    eyes, target = (
        analysis.cohort.eyes,
        "each eye's target" if "error" in panel_vectors(analysis.cohort) else "a target of zero",
    )
    yield (
        f"Surgically induced astigmatism was “{eyes.later.name}” minus “{eyes.earlier.name}”, as vectors. Alpins' "
        f"indices {cite(references.ALPINS)} were worked out against {target}, for eyes with a target-induced "
        "astigmatism of at "
        f"least {MIN_TIA:g} D."
    )
    if found.incision:
        yield "Flattening and torque were its components along the incision's meridian and at 45° to it."
    if found.incision and eyes.incision is None and (typed := analysis.inputs.settings.incisions):
        yield f"The incision was taken to be at {typed[0]:g}° in right eyes and {typed[1]:g}° in left eyes."


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    found = SURGERY.of(analysis)
    return {
        "alpins": found and with_groups(analysis, found.alpins),
        "incision": found and with_groups(analysis, found.incision),
    }


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    if not spans_surgery(analysis):
        return []
    vectors = panel_vectors(analysis.cohort)
    found = eye_indices(vectors["earlier"], vectors["later"], targets(analysis.cohort))
    columns = [("TIA (D)", np.abs(found.tia)), ("Difference vector (D)", np.abs(found.dv))]
    columns += [("Correction index", found.correction_index), ("Index of success", found.index_of_success)]
    columns += [("Magnitude of error (D)", found.magnitude_of_error), ("Angle of error (°)", found.angle_of_error)]
    if (meridians := incisions(analysis)) is not None:
        turned = turn_to_incision(vectors["change"], meridians)
        columns += [("Incision (°)", meridians), ("Flattening (D)", flattening(turned)), ("Torque (D)", torque(turned))]
    return columns


TOPIC = Topic(
    stages=(SURGERY,),
    sections=(Section("surgery", "Alpins analysis and the incision", text.section, SURGERY),),
    answers=lambda analysis: {"What changed?": text.incision_sentence(analysis)},
    methods=_methods,
    json=_json,
    eye_columns=_eye_columns,
)
