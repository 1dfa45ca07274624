"""Sentences that tell the user what was assumed in reading a file."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from torusgui.clinic.notation import has_accounting_minus
from torusgui.clinic.rows import row_name, row_numbers, rows_named
from torusgui.clinic.study import Study
from torusgui.importing.evidence import FLAGS
from torusgui.importing.meaning.group_names import rows_with_slips
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.identity import contradictions
from torusgui.importing.meaning.measured import Measured
from torusgui.importing.meaning.values import holds_hundredths, holds_minus_cylinders
from torusgui.importing.reading.eyes import Ties
from torusgui.importing.roles import COMPONENTS, Measure, Roles
from torusgui.importing.table import Table, listed
from torusgui.stats.patients.clusters import combined_codes


@dataclass(frozen=True)
class Remark:
    """A doubtful one is shown as a caution."""

    code: str
    message: str
    doubtful: bool = False


def about_measures(table: Table, measured: dict[Measure, Measured]) -> Iterator[Remark]:
    by_reading = defaultdict(list)
    for measure, cells in measured.items():
        if cells.axis_is_assumed or measure.form in COMPONENTS:
            continue
        turned, total = int(cells.turned.sum()), int(np.sum(cells.reason < 0))
        how = "Read as the steep meridian (the plus-cylinder axis)"
        if turned:
            some = "" if turned == total else f" in {turned:,} of {total:,} rows,"
            how = f"Read as the flat meridian (the minus-cylinder axis){some} and turned by 90°"
        by_reading[how].append(measure.axis or "")
    for how, names in by_reading.items():
        yield Remark("meridian", f"{how}: {listed(names)}.")
    used = {name for measure in measured for name in (*measure.columns, measure.sphere)}
    for measure, cells in measured.items():
        yield from _about_signs(table, measure, cells)
        yield from _about_cylinder(table, measure, cells, used)


def about_identity(roles: Roles, ties: Ties, study: Study) -> Iterator[Remark]:
    if carried := ties.identity.carried_down:
        text = f"In {carried:,} of the rows the patient is blank, and is taken from the row above."
        yield Remark("patient_carried_down", text)
    if ties.identity.renamed:
        yield Remark("pseudonyms", f"“{roles.patient}” may hold names, so patients are numbered #1, #2 … instead.")
    if roles.ties_rows:
        return
    for name, rows in list(contradictions(ties.whole, ties.identity.patient).items())[:1]:
        text = (
            f"In {rows_named(ties.whole.rows[rows].tolist())}, “{name}” differs from that of an earlier row with the "
            f"same “{roles.patient}”. They count as one patient. If they are two, give them different numbers."
        )
        yield Remark("namesakes", text, doubtful=True)
    if roles.eye and (unknown := int(np.sum((study.side == 0) & (study.reason < 0)))):
        text = (
            f"“{roles.eye}” does not say right or left for {unknown:,} of the eyes. They are used, but never mirrored."
        )
        yield Remark("side_unknown", text)
    named = study.patient >= 0
    if roles.patient and (unnamed := int(np.sum(~named & (study.reason < 0)))):
        text = f"The patient is not given for {unnamed:,} of the eyes. Each of those counts as a patient of its own."
        yield Remark("patient_missing", text, doubtful=True)
    _, first, counts = np.unique((3 * study.patient + study.side)[named], return_index=True, return_counts=True)
    if len(repeated := first[counts > np.where(study.side[named][first] > 0, 1, 2)]):
        text = (
            f"The same eye seems to be on more than one row ({len(repeated):,} in all; the first is in row "
            f"{row_name(study.row[named][repeated].min())}). Every row is used. Exclude any that are copies."
        )
        yield Remark("repeated_eyes", text, doubtful=True)


def about_group(table: Table, roles: Roles, study: Study) -> Iterator[Remark]:
    if roles.group is None:
        return
    if not study.groups:
        text = (
            f"“{roles.group}” gives no eye a group. If it is on another sheet, check that each names the patient alike."
        )
        yield Remark("unconfirmed_group", text, doubtful=True)
    if roles.group_is_carried:
        yield Remark("group_carried_down", f"Where “{roles.group}” is blank, it is taken from the row above.")
    if roles.group_slips != "keep" and (rows := table.rows[rows_with_slips(table[roles.group])].tolist()):
        where = f"“{roles.group}” in {rows_named(rows)}"
        if roles.group_slips == "merge":
            yield Remark("group_slips", f"{where} is read as the larger group whose name it nearly has.")
        else:
            text = (
                f"{where} is nearly the name of a larger group, but counts as a group of its own. If it is mistyped, "
                f"correct the file. On the command line, use {FLAGS['group']}."
            )
            yield Remark("unconfirmed_group", text, doubtful=True)


def about_visits(roles: Roles, ties: Ties) -> Iterator[Remark]:
    if (plan := ties.plan) is None:
        return
    if plan.usual_days:
        later = ", ".join(f"{plan.names[place]} at about day {days:.0f}" for place, days in plan.usual_days.items())
        yield Remark("visits_by_date", f"Exam 1 is the last before surgery. The others go by the time since: {later}.")
    elif plan.by_date:
        text = "Each eye's exams are numbered by date, so a missed visit moves its later exams up by one."
        if plan.superseded is not None:
            text = f"Exam 1 is the last before surgery. {text}"
        if plan.days is not None:
            order = np.lexsort((plan.days, ties.owner))
            gaps = np.diff(plan.days[order])[(np.diff(ties.owner[order]) == 0) & (plan.visit[order][1:] > 0)]
            if len(gaps := gaps[gaps > 0]):
                text += f" They are {gaps.min()} to {gaps.max()} days apart (median {np.median(gaps):.0f})."
        yield Remark("visits_by_date", text)
    exam = ties.owner.astype(np.int64) * (len(plan.names) + 1) + plan.visit
    counts = np.unique(
        exam if plan.series is None else exam * len(plan.series_names) + plan.series, return_counts=True
    )[1]
    if not roles.eye and len(roles.sides) == 1 and roles.sheets != "joined" and np.mean(counts > 1) > 0.25:
        text = (
            "Many patients have several rows for a visit, and only one is used. If they are right and left eyes, "
            "choose the eye column: otherwise eyes are lost or mixed up."
        )
        yield Remark("eyes_not_told_apart", text, doubtful=True)


def about_sheets(roles: Roles, ties: Ties) -> Iterator[Remark]:
    """What did not match, when sheets or files are joined by patient and eye."""
    table, patient = ties.whole, ties.identity.patient
    sheet, advice = table.sheet_of_rows, "Check that the patient is written alike in each."
    are_joined = roles.sheets == "joined" or (roles.visits and roles.visits.column in table.sheet_columns)
    # A sheet with no readings only describes eyes, so one sheet of readings has nothing to match.
    if are_joined and len(np.unique(sheet[ties.rows])) > 1:
        once_a_sheet = np.unique(combined_codes(ties.owner, sheet[ties.rows]), return_index=True)[1]
        sheets_of_owner = np.bincount(ties.owner[once_a_sheet])
        if len(alone := table.rows[ties.first[sheets_of_owner == 1]]):
            text = f"These rows match no row of another sheet: {row_numbers(alone.tolist())}. {advice}"
            yield Remark("unmatched_rows", text, doubtful=True)
    described = ties.describing_rows
    if len(strangers := table.rows[described[~np.isin(patient[described], patient[ties.rows])]]):
        text = f"These rows describe a patient who has no readings: {row_numbers(strangers.tolist())}. {advice}"
        yield Remark("unmatched_rows", text, doubtful=True)


def _about_signs(table: Table, measure: Measure, cells: Measured) -> Iterator[Remark]:
    column, usable = table[measure.axis or ""], cells.reason < 0
    stated = meaning(column.label).meridian or meaning(column.name).meridian
    against = int(np.sum(usable & (cells.sign == (-1 if stated == "steep" else 1))))
    if stated and against and not measure.across and not measure.meridian.startswith("always"):
        text = (
            f"“{column.name}” says {stated}, but the cylinder's sign says otherwise in {against:,} of {usable.sum():,} "
            f"rows. The sign was followed. If the header is right, set the axis to “always {stated}”."
        )
        yield Remark("meridian_conflict", text, doubtful=True)


def _about_cylinder(table: Table, measure: Measure, cells: Measured, used: set[str | None]) -> Iterator[Remark]:
    if measure.cylinder and not measure.across and holds_hundredths(table[measure.cylinder]):
        yield Remark("hundredths", f"“{measure.cylinder}” is in hundredths of a dioptre, so 125 is read as 1.25 D.")
    if measure.cylinder and not measure.across and any(map(has_accounting_minus, table[measure.cylinder].values[:300])):
        yield Remark("accounting_minus", "A cylinder in brackets with no sign, such as (1.25), is read as minus.")
    if measure.form == "prescription":
        yield Remark("sphere_alone", "A sphere with no cylinder is read as a cylinder of zero.")
    if cells.cylinder is not None or measure.meridian != "steep":
        return
    place = table.columns.index(axis := table[measure.axis or ""])
    neighbours = [column for column in table.columns[max(place - 1, 0) : place + 2] if column.name not in used]
    for signed in filter(holds_minus_cylinders, neighbours):
        text = (
            f"“{signed.name}”, beside “{axis.name}”, looks like minus cylinders but is not used. If it is the "
            "cylinder, choose it: otherwise those axes are 90° out."
        )
        yield Remark("unused_cylinder", text, doubtful=True)
