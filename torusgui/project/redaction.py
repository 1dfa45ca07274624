"""The part of a table that may go into a project: what the analysis needs, and nothing that could name a person."""

from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import Fault, is_missing, read_axis, read_cylinder, read_side
from torusgui.importing.dates import holds_dates
from torusgui.importing.headers import meaning
from torusgui.importing.identity import categories, pseudonyms
from torusgui.importing.mapping import Mapping
from torusgui.importing.privacy import identifies_by_name, is_personal
from torusgui.importing.table import Column, Table, listed

_PLACEHOLDERS = {Fault.UNREADABLE: "[text]", Fault.DATE: "00:00"}


def redacted(table: Table, mapping: Mapping) -> Table:
    as_they_are = {
        mapping.eye,
        mapping.group,
        mapping.visits and mapping.visits.column,
        mapping.filter and mapping.filter.column,
    }
    kept, dropped = [], []
    for column in table.columns:
        if column.name == mapping.patient:
            kept.append(_numbered(column) if identifies_by_name(column) else column)
        elif is_personal(column):
            dropped.append(column.name)
        elif column.name in as_they_are or _is_plain_category(column):
            kept.append(column)
        elif column.name in mapping.columns or _is_measurement(column):
            kept.append(column.rewritten(_without_free_text))
        else:
            dropped.append(column.name)
    notes = table.source.notes
    if dropped:
        notes += (f"The project leaves out columns that could identify someone: {listed(dropped)}.",)
    return replace(table, source=replace(table.source, notes=notes), columns=tuple(kept))


def _numbered(column: Column) -> Column:
    """The same numbers that the window shows. Cells that say "missing" stay as they are."""
    codes, labels = categories(column)
    of_value = np.full(len(column.values), -1)
    of_value[column.codes] = codes
    numbers = pseudonyms(len(labels))
    renamed = {
        value: numbers[code] if code >= 0 else value for value, code in zip(column.values, of_value, strict=True)
    }
    return column.rewritten(renamed.__getitem__)


def _without_free_text(cell: str) -> str:
    fault = read_axis(cell).fault
    return _PLACEHOLDERS[fault] if fault in _PLACEHOLDERS and read_cylinder(cell).fault in _PLACEHOLDERS else cell


def _is_measurement(column: Column) -> bool:
    """Numbers of a measurement's size. Long ones could be telephone numbers or dates."""
    cells = column.sample()
    measured = sum(_without_free_text(cell) == cell and not (cell.isdecimal() and len(cell) > 4) for cell in cells)
    years = sum(cell.isdecimal() and 1900 <= int(cell[:5]) <= 2100 for cell in cells)
    return measured >= 0.8 * len(cells) and years <= 0.5 * len(cells)


def _is_plain_category(column: Column) -> bool:
    """A few words, each shared by many rows: a technique or a visit, but not a name."""
    if len(column.values) > 12 or holds_dates(column):
        return False
    words = [value for value in column.values if not is_missing(value) and not read_side(value) and len(value) > 1]
    counts = np.bincount(column.codes, minlength=len(column.values))
    known = meaning(column.name).kind in ("group", "visit")
    return all(known or counts[column.values.index(word)] >= 10 for word in words)
