"""Which rows are eyes of the study, and how its sheets fit together."""

import re
from dataclasses import replace

import numpy as np

from torusgui.clinic.rows import row_numbers
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.columns import about
from torusgui.importing.guessing.measures import header_of
from torusgui.importing.guessing.people import is_serial
from torusgui.importing.guessing.visits import eye_keys
from torusgui.importing.meaning.dates import names_a_month
from torusgui.importing.meaning.times import names_a_time, says_baseline
from torusgui.importing.meaning.vocabulary import senses_in
from torusgui.importing.roles import MAX_GROUPS, Roles
from torusgui.importing.table import Table, sheet_key
from torusgui.stats.arrays import Array

_QUESTIONS = {
    "hidden": "The spreadsheet hides them, or filters them out.",
    "headed": "They stand apart, under a heading of their own.",
    "odd": "A row at the foot that is labelled unlike the rest may be a summary.",
    "foreign": "They are in a second table, whose headers differ from the first's.",
}
_LIKELY_NOT_EYES = ("excluded", "foreign")
_SAME_EYES = 0.3


def with_row_sets(table: Table, roles: Roles) -> Roles:
    findings = []
    for row_set in table.row_sets:
        rows = (
            f"Do rows {row_numbers(row_set.rows, 5)}"
            if len(row_set.rows) > 1
            else f"Does row {row_numbers(row_set.rows)}"
        )
        if row_set.key in _QUESTIONS:
            text = f"{rows} belong to the study? {_QUESTIONS[row_set.key]}"
            findings.append(Finding("rows", "none", text, (row_set.key,)))
    skipped = tuple(row_set.key for row_set in table.row_sets if row_set.key in _LIKELY_NOT_EYES)
    return replace(roles, skipped=roles.skipped + skipped, findings=(*roles.findings, *findings))


def visit_column_of_sheets(table: Table, roles: Roles) -> str | None:
    """Where each sheet has the same columns, and those do not name visits."""
    sheets = _sheets_with_axes(table, roles)
    headers_name_visits = len({header_of(table, measure).time for measure in roles.measures}) > 1
    is_any_shared = any(len(filled) > 1 for filled in _filled_sheets(table, roles))
    if len(sheets) < 2 or not table.sheet_columns or headers_name_visits or not is_any_shared:
        return None
    column = table[table.sheet_columns[0]]
    could_be_visits = len(roles.readings) == 1 or sheets_name_times(table, roles)
    return column.name if column.name != roles.eye and could_be_visits else None


def sheets_name_times(table: Table, roles: Roles) -> bool:
    first_rows = [int(np.argmax(table.sheet_of_rows == sheet)) for sheet in _sheets_with_axes(table, roles)]
    names = [table[column][row] for column in table.sheet_columns[:1] for row in first_rows]
    return bool(names) and all(names_a_time(name) or says_baseline(name) for name in names)


def with_sheets(table: Table, roles: Roles) -> Roles:
    """Sheets that are not visits hold other columns of the same eyes, other eyes, or copies."""
    sheets = _sheets_with_axes(table, roles)
    if len(sheets) < 2:
        return roles
    if roles.visit_column in table.sheet_columns:
        return replace(roles, group=roles.group or next(iter(table.sheet_columns[1:]), None))
    if _have_own_columns(table, roles):
        finding = Finding("sheets", "for", "The sheets hold different readings, and are joined by patient and eye.")
        return replace(roles, sheets="joined", findings=(*roles.findings, finding))
    if copies := _copies(table, roles, sheets):
        numbers = ", ".join(map(str, copies))
        text = f"Not read, as they only repeat the eyes and readings of a larger sheet: sheets {numbers}."
        keys = tuple(map(sheet_key, copies))
        roles = replace(
            roles, skipped=roles.skipped + keys, findings=(*roles.findings, Finding("sheets", "for", text, keys))
        )
        return with_sheets(table.without(keys), roles)
    if _number_their_own(table, roles, sheets):
        finding = Finding("sheets", "for", "Each sheet numbers its own patients from 1, and all are read.")
        roles = replace(roles, sheets="separate", findings=(*roles.findings, finding))
        return replace(roles, group=group_column_of_sheets(table, roles))
    starts_again = roles.visits is None and _each_count_from_one(table, roles, sheets)
    if starts_again or _share_seen_before(table, roles, sheets) > _SAME_EYES:
        later = later_sheets(table, roles)
        text = (
            "Are the sheets after the first separate groups? They have the same columns and the same patient numbers."
        )
        return replace(
            roles, skipped=roles.skipped + later, findings=(*roles.findings, Finding("sheets", "none", text, later))
        )
    finding = Finding("sheets", "for", "The sheets have the same columns for other eyes or visits, so all are read.")
    return replace(
        roles, group=roles.group or group_column_of_sheets(table, roles), findings=(*roles.findings, finding)
    )


def later_sheets(table: Table, roles: Roles) -> tuple[str, ...]:
    return tuple(map(sheet_key, _sheets_with_axes(table, roles)[1:]))


def group_column_of_sheets(table: Table, roles: Roles) -> str | None:
    """Names such as Sheet1 name no group, and nor do sheets that share patients or are named after visits."""
    sheets = _sheets_with_axes(table, roles)
    names = [table.source.parts[sheet - 1] for sheet in sheets]
    are_numbered = len({re.sub(r"\d+", "", name) for name in names}) == 1 and not _name_arms(names)
    are_periods = all("sheet" in senses_in(name) or names_a_time(name) or names_a_month(name) for name in names)
    if not table.sheet_columns or table.sheet_columns[-1] in roles.columns:
        return None
    if (
        roles.visits
        and roles.sheets != "separate"
        and _share_seen_before(table, replace(roles, visits=replace(roles.visits, column=None)), sheets) > _SAME_EYES
    ):
        return None
    return None if are_numbered or are_periods or len(names) > MAX_GROUPS else table.sheet_columns[-1]


def _name_arms(names: list[str]) -> bool:
    return all(senses_in(name) & {"arm", "technique", "unit"} for name in names)


def _each_count_from_one(table: Table, roles: Roles, sheets: list[int]) -> bool:
    if roles.patient is None or roles.eye in table.sheet_columns:
        return False
    return all(is_serial(table[roles.patient].take(np.flatnonzero(table.sheet_of_rows == sheet))) for sheet in sheets)


def _number_their_own(table: Table, roles: Roles, sheets: list[int]) -> bool:
    """Numbers that start again are other patients' if they are only serial numbers, or the sheets name arms."""
    names = [table.source.parts[sheet - 1] for sheet in sheets]
    is_only_serial = about(table, roles.patient).kind == "identifier" and "id" not in (roles.patient or "").lower()
    says_so = _name_arms(names) or (is_only_serial and roles.visits is None)
    return says_so and _each_count_from_one(table, roles, sheets)


def _copies(table: Table, roles: Roles, sheets: list[int]) -> list[int]:
    """The sheets whose rows are all in a larger one, as when a master chart is also split by arm."""
    keys = np.zeros(len(table), dtype=np.int64)
    for name in [name for measure in roles.measures[:6] for name in measure.columns]:
        keys = np.unique(keys * len(table[name].values) + table[name].codes, return_inverse=True)[1]
    of_sheet = {sheet: keys[table.sheet_of_rows == sheet] for sheet in sheets}
    largest = max(sheets, key=lambda sheet: len(of_sheet[sheet]))
    return [s for s, own in of_sheet.items() if s != largest and len(own) > 2 and np.isin(own, of_sheet[largest]).all()]


def _filled_sheets(table: Table, roles: Roles) -> list[set[int]]:
    """For each axis column."""
    axes = [table[measure.axis] for measure in roles.measures if measure.axis]
    return [set(np.unique(table.sheet_of_rows[column.codes > 0]).tolist()) for column in axes]


def _sheets_with_axes(table: Table, roles: Roles) -> list[int]:
    return sorted(set().union(*_filled_sheets(table, roles))) if table.source.parts else []


def _have_own_columns(table: Table, roles: Roles) -> bool:
    """Whether the sheets hold different readings of the same eyes, as when no reading is in all of them."""
    return not any(len(sheets) == len(_sheets_with_axes(table, roles)) for sheets in _filled_sheets(table, roles))


def _share_seen_before(table: Table, roles: Roles, sheets: list[int]) -> float:
    """Of the rows in later sheets, those whose eye and visit are in an earlier one. Without patients, their axes."""
    keys: Array = eye_keys(table, roles)
    names = [roles.visit_column] if roles.patient else [m.axis for m in roles.measures[:3]]
    for name in filter(None, names):
        keys = np.unique(keys * len(table[name].values) + table[name].codes, return_inverse=True)[1]
    sheet, with_axes = table.sheet_of_rows, np.isin(table.sheet_of_rows, sheets)
    seen = [np.isin(keys[sheet == number], keys[with_axes & (sheet < number)]) for number in sheets[1:]]
    return float(np.concatenate(seen).mean())
