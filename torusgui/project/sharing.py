"""A copy of a study to share: it gives the same results, and holds no patient number and no real date."""

from dataclasses import replace
from datetime import date

import numpy as np

from torusgui.analysis.inputs import Inputs
from torusgui.analysis.results import Analysis
from torusgui.errors import InputError
from torusgui.importing.meaning.dates import days_in, holds_dates, possible_days
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.identity import identify
from torusgui.importing.roles import Roles
from torusgui.importing.table import Column, Table
from torusgui.project.redaction import with_pseudonyms
from torusgui.runner.run import prepare
from torusgui.stats.arrays import Array

_FIRST_DAY = date(2000, 1, 1).toordinal()


def what_identifies(inputs: Inputs) -> list[str]:
    """What a project of this study holds that could identify a patient, in words."""
    held = {"patient numbers": inputs.roles.patient, "dates": _date_columns(inputs.table, inputs.roles)}
    return [words for words, columns in held.items() if columns]


def shareable(analysis: Analysis) -> Analysis:
    """Patients become #1, #2 …, each one's dates are moved to start on 1 January 2000, and unused columns go."""
    inputs = analysis.inputs
    table, roles = inputs.table, inputs.roles
    changed = _moved_dates(table, roles)
    if roles.patient:
        changed[roles.patient] = with_pseudonyms(table[roles.patient], table, roles)
    for name in roles.naming_columns:
        is_identifying = name == roles.patient or meaning(name).kind == "patient" or holds_dates(table[name])
        if is_identifying and name != roles.visit_column:
            raise InputError(f"“{name}” is used as a group, a covariate or a filter, so a copy cannot do without it.")
    factors = {name for factor in analysis.imported.study.columns for name in (factor.column, factor.twin)}
    needed = set(roles.columns) | {name for name in factors if name and not holds_dates(table[name])}
    columns = tuple(changed.get(column.name, column) for column in table.columns if column.name in needed)
    table = replace(table, columns=columns, sheet_columns=tuple(name for name in table.sheet_columns if name in needed))
    roles = replace(roles, visits=roles.visits and replace(roles.visits, date_order=None))
    copy = prepare(replace(inputs, table=table, roles=roles))
    if copy.fingerprints != analysis.fingerprints:
        raise InputError("Without its patient numbers and dates this study gives other results, so no copy was saved.")
    return replace(copy, results=analysis.results)


def _date_columns(table: Table, roles: Roles) -> list[str]:
    names = (roles.visits.column, roles.visits.surgery_date) if roles.visits else ()
    return [name for name in dict.fromkeys(names) if name and holds_dates(table[name])]


def _moved_dates(table: Table, roles: Roles) -> dict[str, Column]:
    """The days between a patient's exams, and from their surgery, stay as they were."""
    names = _date_columns(table, roles)
    if not (names and roles.visits):
        return {}
    exams, *operated = (possible_days(table[name]) for name in names)
    if told := roles.visits.date_order:
        exams = {told: days_in(table[names[0]], told)}
    order = next((order for order in exams if all(order in own for own in operated)), next(iter(exams)))
    days = [exams[order], *(own.get(order, next(iter(own.values()))) for own in operated)]
    patient = identify(table, roles).patient + 1
    first = np.full(patient.max() + 1, np.iinfo(int).max)
    for own in days:
        np.minimum.at(first, patient[own > 0], own[own > 0])
    return {name: _written(table[name], own, first[patient]) for name, own in zip(names, days, strict=True)}


def _written(column: Column, days: Array, first: Array) -> Column:
    moved = np.where(days > 0, days - first + _FIRST_DAY, 0).tolist()
    return Column.of(column.name, (date.fromordinal(day).isoformat() if day else "" for day in moved))
