"""The record of the eyes."""

from collections.abc import Sequence

import numpy as np

from torusgui.analysis.readings import why_no_axis_model
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.rows import SHEET_STRIDE
from torusgui.clinic.study import SIDES
from torusgui.content.blocks import Block, Paragraph, Table
from torusgui.content.names import at
from torusgui.content.own_text import relabelled
from torusgui.content.view import View
from torusgui.content.words import count
from torusgui.importing.table import REPEATED
from torusgui.stats.arrays import Array
from torusgui.topics.eyes import baseline, text
from torusgui.topics.eyes.cautions import about_data
from torusgui.topics.eyes.json_keys import json_keys
from torusgui.topics.record import Cite, Line, Section, Topic, Weight

_MOST_VISITS = 100


def _methods(analysis: Analysis, view: View, cite: Cite) -> list[str]:
    cohort, roles = analysis.cohort, analysis.inputs.roles
    rules, sentences = cohort.rules, []
    if analysis.inputs.table.source.simulated:
        sentences.append("The data were simulated.")
    if rules.scale.is_astigmatism:
        sentences.append("Axes were expressed as steep meridians.")
    if roles.visits and any(reason.startswith(REPEATED) for reason in analysis.imported.ignored):
        sentences.append(f"Of repeated scans at a visit, the {roles.visits.repeats} usable one was taken.")
    if roles.filter:
        sentences.append(f"Only eyes where {relabelled(analysis, roles.filter.describe())} were included.")
    if rules.min_cylinder and (cohort.predictor.cylinder is not None or cohort.response.cylinder is not None):
        sentences.append(f"The minimum cylinder for the analysis of axes was {rules.min_cylinder:g} D.")
    if rules.vertex_mm is not None:
        sentences.append(
            f"Refractions were converted to the corneal plane from a vertex distance of {rules.vertex_mm:g} mm."
        )
    if rules.one_eye:
        sentences.append("One eye of each patient was chosen at random.")
    if rules.mirror_left:
        sentences.append("Axes of left eyes were mirrored (180° minus the axis).")
    if imputed := int(cohort.imputed.sum()):
        sentences.append(
            f"For {count(imputed, 'eye')} the missing axis {at(cohort.eyes.later)} was replaced by the circular mean "
            "of the others."
        )
    if not cohort.knows_patients:
        sentences.append("Eyes were treated as independent.")
    elif cohort.eyes.patient_count(cohort.analysed) < len(cohort.analysed):
        sentences.append("Fellow eyes were allowed for by treating the patient as the unit of analysis.")
    return sentences


def _identified(analysis: Analysis, view: View) -> list[Block]:
    cohort = analysis.cohort
    if not view.report.identifiers or not len(analysis.set_aside):
        return []
    rows = tuple(
        (cohort.eyes.label(eye), str(cohort.reasons[cohort.reason[eye]].cause)) for eye in analysis.set_aside[:200]
    )
    note = "The first 200; the workbook lists them all." if len(analysis.set_aside) > 200 else ""
    return [Table("Eyes set aside", ("Eye", "Reason"), "lw", rows, note)]


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    cohort, eyes, scale = analysis.cohort, analysis.eyes, analysis.scale

    def named(names: Sequence[str], codes: Array, otherwise: str = "") -> Array:
        return np.array([*names, otherwise], dtype=object)[codes]

    status = named([f"Set aside: {reason.cause}" for reason in cohort.reasons], cohort.reason, "Used")
    status[np.setdiff1d(cohort.analysed, cohort.used) if eyes.has_pair else []] = "Used, but not for the axis alone"
    status[cohort.used[cohort.imputed]] = "Used, later visit imputed"
    sheet, row = np.divmod(eyes.row, SHEET_STRIDE)
    columns = [("Row", row)]
    if sheet.any():
        columns.append(("Sheet", sheet))
    if eyes.side.any():
        columns.append(("Eye", named(SIDES, eyes.side)))
    if eyes.groups:
        columns.append(("Group", named(eyes.groups, eyes.group)))
    columns.append(("Status", status))
    for visit in eyes.visits[:_MOST_VISITS]:
        columns.append((f"{visit.name}: axis as analysed (°)", np.where(visit.axis == 0, scale.limit, visit.axis)))
        if visit.cylinder is not None:
            columns.append((f"{visit.name}: cylinder (D)", visit.cylinder))
    columns += [
        (f.name, f.values if f.levels is None else named(f.levels, np.nan_to_num(f.values, nan=-1).astype(int)))
        for f in eyes.covariates
    ]
    return columns


def _no_axis_model(analysis: Analysis, view: View) -> list[Block]:
    return [Paragraph(why)] if (why := why_no_axis_model(analysis.cohort)) else []


TOPIC = Topic(
    sections=(
        Section(
            "data",
            "The eyes",
            lambda analysis, _: [baseline.table(analysis)],
            details=lambda analysis, view: text.details(analysis) + _identified(analysis, view),
            short_for=tuple(Aim),
        ),
        Section("no_axis_model", "Models of the axis", _no_axis_model, applies=_no_axis_model, in_results_tab=False),
    ),
    ranks=dict.fromkeys(Aim, 0),
    answers=lambda analysis: {"": text.opening(analysis)},
    lines=lambda analysis: [Line((text.opening(analysis), text.opening(analysis, False)), Weight.ESSENTIAL)],
    design=text.design,
    limitations=text.limitations,
    cautions=lambda analysis, _: about_data(analysis),
    methods=_methods,
    json=json_keys,
    in_terminal=lambda analysis, view: [*_no_axis_model(analysis, view), *text.set_aside_rows(analysis)],
    eye_columns=_eye_columns,
)
