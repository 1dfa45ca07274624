"""Did it read my file correctly?"""

from collections.abc import Iterable, Iterator

import numpy as np

from torusgui.analysis.readings import arms_of
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.rows import rows_named
from torusgui.clinic.study import Cause, Visit
from torusgui.content.blocks import Block, Heading, Paragraph, Table, shown
from torusgui.content.names import at, in_each_group, in_order, kind_of, the_group
from torusgui.content.own_text import relabelled
from torusgui.content.words import capitalised, count, eyes_of_patients, joined, mid_sentence, number, sentences
from torusgui.importing.roles import Measure
from torusgui.stats.arrays import Indices
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.stats.toroidal.fitting import MIN_PAIRS
from torusgui.topics.eyes import baseline
from torusgui.topics.eyes.cautions import about_data, not_surgery
from torusgui.topics.eyes.figures import roses

_LISTED = 25
_VISITS_ACROSS = 7

MULTIPLIERS = {
    2: "Axes of 0° and 180° are the same, so each is doubled to fill a circle. This is the clinical convention.",
    4: "The paper's choice: 0°, 90° and 180° become one point, which merges with- and against-the-rule.",
    1: "For plain directions from 0° to 360°, such as winds. Not for astigmatism.",
}


def page(analysis: Analysis) -> list[Block]:
    blocks: list[Block] = [*about_data(analysis), *visits_grid(analysis)]
    blocks += [
        Heading("How the file was read"),
        Paragraph("\n".join([*_sheet_names(analysis), *reading_notes(analysis)])),
    ]
    blocks += [counts(analysis)]
    return blocks + ([shown(roses(analysis.cohort))] if len(analysis.cohort) else [])


def details(analysis: Analysis) -> list[Block]:
    """For reports, which quote no cell and no identifier."""
    axes = [shown(roses(analysis.cohort))] if len(analysis.cohort) >= MIN_PAIRS else []
    return [shown(baseline.flow_of_eyes(analysis)), *visits_grid(analysis), *axes]


def opening(analysis: Analysis, by_group: bool = True) -> str:
    """Of the findings: whom they are about."""
    cohort, chosen = analysis.cohort, analysis.cohort.analysed
    text = f"We analysed {eyes_of_patients(analysis, len(chosen), cohort.eyes.patient_count(chosen))}"
    arms, left_out, small = in_order(analysis, arms_of(cohort, chosen)), "", ""
    if arms and ALL not in arms:
        each = in_each_group(analysis, {arm: f"{len(eyes):,}" for arm, eyes in arms.items()})
        text += f": {each}" if by_group or len(arms) < 3 else f" in {len(arms)} groups"
        if ungrouped := int(np.sum(cohort.eyes.group[chosen] < 0)):
            text += f", besides {ungrouped:,} with no group, which were not compared"
        if few := [
            the_group(analysis, arm) for arm, eyes in arms.items() if cohort.eyes.patient_count(eyes) < MIN_PATIENTS
        ]:
            small = f"There were too few patients in {joined(few)} for results of their own."
    if losses := cohort.losses():
        causes = "; ".join(f"{mid_sentence(cause)}: {amount:,}" for cause, amount in losses.items())
        why = "that lacked a reading" if set(losses) <= {Cause.MISSING, Cause.MISSED_VISIT} else f"({causes})"
        left_out = f"Of the {len(cohort.eyes):,} eyes in the study, we left out {sum(losses.values()):,} {why}"
        lost = arms_of(cohort, np.setdiff1d(np.arange(len(cohort.eyes)), chosen))
        of_groups = in_each_group(analysis, {arm: f"{len(eyes):,}" for arm, eyes in lost.items()})
        left_out += "." if ALL in lost or not by_group else f": {of_groups}."
    axes = ""
    if Aim.PREDICTION in analysis.aims and len(cohort) not in (0, len(chosen)):
        axes = f"The models of the axis used {count(len(cohort), 'eye')}."
    return sentences(not_surgery(analysis), f"{text}.", _split_patients(analysis, arms), left_out, small, axes)


def _split_patients(analysis: Analysis, arms: dict[int, Indices]) -> str:
    """Where fellow eyes are compared."""
    if len(arms) != 2:
        return ""
    patients = analysis.eyes.clusters(np.arange(len(analysis.eyes)))
    first, second = (set(patients[eyes].tolist()) for eyes in arms.values())
    both = len(first & second)
    if 2 * both <= len(first | second):
        return ""
    return f"{'Each patient' if first == second else f'Of the patients, {both:,}'} had one eye in each group."


def design(analysis: Analysis) -> Iterator[str]:
    """For the abstract."""
    cohort, eyes = analysis.cohort, analysis.eyes
    if eyes.has_pair and eyes.is_in_time:
        first, second = (f"{kind_of(visit)}astigmatism" for visit in eyes.shown)
        again = "" if first == second else f"{second} "
        yield f"{capitalised(first)} was measured {at(eyes.earlier)}, and {again}{at(eyes.later)}."
    if eyes.patient_count(cohort.analysed) < len(cohort.analysed):
        yield "Intervals allowed for fellow eyes."


def limitations(analysis: Analysis) -> Iterator[str]:
    cohort, eyes = analysis.cohort, analysis.eyes
    lost = sum(amount for cause, amount in cohort.losses().items() if cause in (Cause.MISSING, Cause.MISSED_VISIT))
    if lost:
        yield f"Of the {len(eyes):,} eyes, {lost:,} lacked a reading. The results assume that those were like the rest."
    if not cohort.knows_patients:
        yield "Patients were not identified, so any fellow eyes were treated as independent."
    if (
        eyes.has_pair
        and eyes.spans_surgery
        and eyes.later.place == max(visit.place for visit in eyes.visits)
        and eyes.later.days
    ):
        yield f"Follow-up ended {at(eyes.later)}, so any later change is unknown."


def visits_grid(analysis: Analysis) -> list[Table]:
    """A study of two readings needs none."""
    cohort, eyes = analysis.cohort, analysis.eyes
    if len(eyes.visits) < 3:
        return []
    visits = eyes.visits[:_LISTED]

    def role(visit: Visit) -> str:
        parts = {"Before surgery": visit.before_surgery, "From": visit is eyes.earlier, "To": visit is eyes.later}
        return ", ".join(part for part, applies in parts.items() if applies)

    if len(visits) > _VISITS_ACROSS:
        lines = tuple((v.name, number(int(np.sum(v.is_seen & cohort.included)), 0), role(v)) for v in visits)
        note = f"The first {_LISTED} of {len(eyes.visits):,}." if len(eyes.visits) > _LISTED else ""
        return [Table("Eyes seen at each visit", ("Visit", "Eyes", "Role"), "lrw", lines, note)]
    members = {name: eyes.group == code for code, name in enumerate(eyes.groups)} | {"All eyes": cohort.included}
    rows = tuple(
        (name, *(number(int(np.sum(visit.is_seen & cohort.included & inside)), 0) for visit in visits))
        for name, inside in members.items()
    )
    columns = ("", *(visit.name for visit in visits))
    return [Table("Eyes seen at each visit", columns, "wr", (*rows, ("Role", *map(role, visits))))]


def headline(analysis: Analysis) -> str:
    """Where the eyes of the vectors are not those of the axes, it gives both numbers."""
    cohort, used = analysis.cohort, analysis.cohort.analysed
    differ = cohort.eyes.has_pair and not np.array_equal(used, cohort.used)
    patients = (
        f", from {count(cohort.eyes.patient_count(used), 'patient')}" if cohort.knows_patients and len(used) else ""
    )
    text = (
        f"Of {count(len(cohort.eyes), 'eye')} read, {len(used):,} {'is' if len(used) == 1 else 'are'} used{patients}."
    )
    if len(used) == len(cohort.eyes) > 1:
        text = f"All {len(used):,} eyes are used{patients}."
    if not differ:
        return text
    why = (
        ", as a zero cylinder has no axis"
        if len(cohort) + cohort.causes().get(Cause.ZERO_CYLINDER, 0) == len(used)
        else ""
    )
    return f"{text} Results about the axis alone use {len(cohort):,}{why}."


def roles(analysis: Analysis) -> dict[str, str]:
    """The columns in use, by role."""
    roles, eyes = analysis.inputs.roles, analysis.eyes

    def describe(measures: Iterable[Measure]) -> str:
        parts = []
        for measure in measures:
            axis, *others = (f"“{name}”" for name in measure.columns)
            parts.append(f"{axis} with {joined(others)}" if others else axis)
        return "; ".join(parts)

    if not eyes.has_pair:
        found = {"Change": describe(roles.change)}
    elif roles.visits:
        found = {"Axis": describe(roles.measures), "Visit": f"“{roles.visits.column}”"}
        found["Visits compared"] = f"“{eyes.earlier.key}”, then “{eyes.later.key}”"
    else:
        found = {"Earlier axis": describe(roles.readings[eyes.earlier.reading].measures)}
        found["Later axis"] = describe(roles.readings[eyes.later.reading].measures)
        others = [visit for visit in eyes.visits if visit not in (eyes.earlier, eyes.later)]
        found["Other readings"] = describe(m for visit in others for m in roles.readings[visit.reading].measures)
    columns: dict[str, Iterable[str | None]] = {
        "Patient": [roles.patient],
        "Eye": [roles.eye],
        "Group": [roles.group],
        "Covariate": [covariate.column for covariate in roles.covariates],
        "Incision": roles.incision,
        "Lens": roles.lens_columns,
        "Before surgery": [visit.key for visit in eyes.visits if visit.before_surgery],
    }
    found |= {role: joined([f"“{name}”" for name in names if name]) for role, names in columns.items()}
    found["Target"], found["Predictions"] = describe(roles.target), describe(roles.predictions)
    return {role: relabelled(analysis, text) for role, text in found.items() if text}


def role_title(analysis: Analysis, role: str) -> str:
    """Readings are earlier and later only if they are visits."""
    return role if analysis.eyes.is_in_time else role.replace("Earlier", "First").replace("Later", "Second")


def reading_notes(analysis: Analysis) -> list[str]:
    notes = [" ".join(analysis.inputs.table.source.notes)]
    notes += [finding.text for finding in analysis.inputs.roles.outcomes.reasons]
    notes += [remark.message for remark in analysis.imported.remarks if not remark.doubtful]
    notes += [
        f"{capitalised(rows_named(rows))} not used: {mid_sentence(reason)}."
        for reason, rows in analysis.imported.ignored.items()
    ]
    return [relabelled(analysis, note) for note in dict.fromkeys(notes) if note]


def _sheet_names(analysis: Analysis) -> list[str]:
    """For the window alone, as a sheet may be named after a person."""
    table, roles = analysis.inputs.table, analysis.inputs.roles
    if not table.source.parts:
        return []
    names = ", ".join(f"{number} is “{name}”" for number, name in enumerate(table.source.parts, 1))
    printed = (
        " These names will be printed. You can change them under “Labels”."
        if set(table.sheet_columns) & set(roles.columns)
        else ""
    )
    return [f"Sheet {names}.{printed}"]


def counts(analysis: Analysis) -> Table:
    cohort = analysis.cohort
    rows = [("Read from the file", len(cohort.eyes))]
    rows += [(f"Set aside: {mid_sentence(cause)}", amount) for cause, amount in cohort.causes().items()]
    used = len(rows)
    chosen = cohort.used if cohort.eyes.has_pair else cohort.analysed
    rows.append(("Used", len(chosen)))
    if cohort.imputed.any():
        rows.append(("Of those, with an imputed axis", int(cohort.imputed.sum())))
    rows += [
        (f"Of those, in “{name}”", int((cohort.eyes.group[chosen] == code).sum()))
        for code, name in enumerate(cohort.eyes.groups)
    ]
    cells = tuple((label, number(amount, 0)) for label, amount in rows)
    return Table(
        f"Eyes read, set aside and used{' for the axis' if cohort.eyes.has_pair else ''}",
        ("Eyes", "Number"),
        "wr",
        cells,
        bold_row=used,
    )


def set_aside_rows(analysis: Analysis) -> list[Table]:
    cohort = analysis.cohort
    eyes = analysis.set_aside
    rows = tuple((cohort.eyes.label(eye), cohort.reasons[cohort.reason[eye]].text) for eye in eyes[:_LISTED])
    note = "Rows are numbered as in your spreadsheet."
    if len(eyes) > _LISTED:
        note += f" These are the first {_LISTED} of {len(eyes):,}."
    return [Table("Eyes set aside", ("Eye", "Reason"), "lw", rows, note)] if rows else []
