"""Apply the roles to a table, and record every assumption made on the way."""

from dataclasses import dataclass

import numpy as np

from torusgui.clinic.notation import read_number
from torusgui.clinic.study import LENS_AXIS, SIDES, Cause, Study
from torusgui.importing.meaning.group_names import without_slips
from torusgui.importing.meaning.identity import categories
from torusgui.importing.meaning.measured import Measured, Reasons, read_measure
from torusgui.importing.reading import factors, numbers, remarks, surgery
from torusgui.importing.reading.eyes import Ties, tie_rows
from torusgui.importing.reading.questions import Unanswered, question_about_columns, question_about_visits
from torusgui.importing.reading.remarks import Remark
from torusgui.importing.reading.visits import gather, side_by_side
from torusgui.importing.roles import Filter, Measure, NumberColumns, Roles
from torusgui.importing.table import Column, Table, fold
from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array


@dataclass(frozen=True, eq=False)
class Imported:
    study: Study
    remarks: tuple[Remark, ...]
    ignored: dict[str, tuple[int, ...]]
    """Row numbers that gave no eye a measurement, by reason."""
    by_date: bool


def read_study(whole: Table, roles: Roles, limit: float = 180.0, progress: Progress = SILENT) -> Imported:
    """`limit` is 180 for axes and 360 for plain directions. Raises `Unanswered` where the roles leave a question."""
    table = whole.without(roles.skipped)
    if question := question_about_columns(table, roles):
        raise Unanswered(table, question)
    ties, reasons = tie_rows(table, roles, progress), Reasons()
    if question := question_about_visits(roles, ties.plan):
        raise Unanswered(table, question)
    measured: dict[Measure, Measured] = {}
    for measure in (measure for reading in roles.complete_readings.values() for measure in reading.measures):
        progress(len(measured) / len(roles.measures))
        measured[measure] = read_measure(table, measure, roles.radians, limit, reasons)
    visits, unused_rows = gather(ties, roles, measured, reasons)
    change = surgery.read_change(ties, roles, reasons)
    progress(1)
    first, identity, per_row = ties.first, ties.identity, len(roles.sides)
    rows_are_patients = per_row > 1 and roles.patient is None
    group, groups = _groups(ties, roles)
    reason = _set_aside(ties, roles, reasons)
    study = Study(
        visits=visits,
        row=table.rows[first].repeat(per_row),
        key=side_by_side([2 * table.rows[first] + place for place in range(per_row)]),
        side=identity.side[first] if roles.eye_column else np.tile([*map(SIDES.index, roles.sides)], len(first)),
        patient=(np.arange(len(first)) if rows_are_patients else identity.patient[first]).repeat(per_row),
        patients=[f"in row {row}" for row in table.rows[first].tolist()] if rows_are_patients else identity.patients,
        group=group.repeat(per_row),
        groups=tuple(groups),
        reason=reason.repeat(per_row),
        reasons=tuple(reasons.all),
        covariates=tuple(factors.read_covariate(ties, roles, covariate) for covariate in roles.covariates),
        target=surgery.read_targets(ties, roles),
        incision=surgery.read_incisions(ties, roles),
        change=change,
        numbers=numbers.read_numbers(ties, roles, visits),
        lens_intended=surgery.read_intended_axes(ties, roles),
        lens_cylinder=surgery.read_lens_cylinders(ties, roles),
        treatments=roles.treatments,
        predictions=surgery.read_predictions(ties, roles),
        columns=factors.read_columns(ties, roles, visits, progress.part(1, 1)),
    )
    found = [
        *(remarks.about_measures(table, measured) if limit == 180 else ()),
        *remarks.about_identity(roles, ties, study),
        *remarks.about_group(table, roles, study),
        *remarks.about_visits(roles, ties),
        *remarks.about_sheets(roles, ties),
    ]
    for number in (NumberColumns(LENS_AXIS, roles.lens_intended), *roles.numbers):
        for name in number.columns if number.scale is not None else ():
            found += numbers.about_unusable(table, name, number.kind, number.scale or "")
    return Imported(
        study, tuple(dict.fromkeys(found)), table.ignored | unused_rows, bool(ties.plan and ties.plan.by_date)
    )


def _groups(ties: Ties, roles: Roles) -> tuple[Array, list[str]]:
    if roles.group is None:
        return np.full(len(ties.first), -1), []
    column = ties.whole[roles.group]
    if roles.group_slips == "merge":
        column = without_slips(column)
    if roles.group_is_carried:
        column = column.take(np.maximum.accumulate(np.where(column.codes > 0, np.arange(len(ties.whole)), 0)))
    return categories(ties.per_owner(column))


def _set_aside(ties: Ties, roles: Roles, reasons: Reasons) -> Array:
    """Why each owner is set aside whole, or -1."""
    patient, sideless = ties.identity.patient[ties.rows], ties.identity.side[ties.rows] == 0
    if roles.ties_rows:
        lost = (patient < 0) | (sideless & bool(roles.eye_column))
        text = "The patient or the eye is not given, so its visits cannot be paired"
    else:
        lost = np.logical_and.accumulate((ties.identity.nameless[ties.rows] & sideless)[::-1])[::-1]
        lost &= lost.mean() < 0.5
        text = "A row at the foot with no patient number or eye, which may be a summary"
    reason = np.where(lost, reasons.add(Cause.UNIDENTIFIED, text), -1)[np.searchsorted(ties.rows, ties.first)]
    if roles.filter is None:
        return reason
    left_out = reasons.add(Cause.FILTERED, f"The filter keeps only eyes where {roles.filter.describe()}")
    return np.where(_passes(ties.per_owner(ties.whole[roles.filter.column]), roles.filter), reason, left_out)


def _passes(column: Column, rule: Filter) -> Array:
    if rule.values is not None:
        wanted = set(map(fold, rule.values))
        return column.map(lambda value: fold(value) in wanted, bool)
    low, high = -np.inf if rule.low is None else rule.low, np.inf if rule.high is None else rule.high
    numbers = column.map(read_number)
    return (numbers >= low) & (numbers <= high)
