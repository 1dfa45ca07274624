"""The part of a table that may go into a project: what the analysis needs, and nothing that could name a person."""

from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import Fault, is_missing, read_axis, read_cylinder, read_number, read_side
from torusgui.importing.dates import holds_dates
from torusgui.importing.headers import meaning
from torusgui.importing.identity import categories, identify, pseudonyms
from torusgui.importing.mapping import Mapping
from torusgui.importing.privacy import identifies_by_name, is_personal
from torusgui.importing.table import Column, Table
from torusgui.stats.circular import Array

_ANSWERS = {"yes", "no", "true", "false", "male", "female"}
_PLACEHOLDERS = {Fault.UNREADABLE: "[text]", Fault.DATE: "00:00"}


def redacted(table: Table, mapping: Mapping) -> Table:
    as_they_are = {
        mapping.eye,
        mapping.group,
        mapping.visits and mapping.visits.column,
        mapping.filter and mapping.filter.column,
    }
    kept = []
    for column in table.columns:
        if column.name == mapping.patient:
            kept.append(_numbered(column, identify(table, mapping).nameless) if identifies_by_name(column) else column)
        elif is_personal(column):
            continue
        elif column.name in as_they_are or _is_plain_category(column):
            kept.append(column)
        elif column.name in mapping.columns or _is_measurement(column):
            kept.append(column.rewritten(_without_free_text))
    notes = table.source.notes
    if dropped := len(table.columns) - len(kept):
        notes += (f"The project leaves out {dropped} of the file's columns, which could have identified someone.",)
    return replace(table, source=replace(table.source, notes=notes), columns=tuple(kept))


def _numbered(column: Column, nameless: Array) -> Column:
    """The same numbers that the window shows. Cells that say "missing" stay as they are."""
    codes, labels = categories(column)
    of_value = np.full(len(column.values), -1)
    of_value[column.codes] = codes
    numbers = pseudonyms(len(labels))
    # A word among numbered patients may mark a summary row, so its stand-in has no digits either.
    for code in np.unique(codes[nameless & (codes >= 0)]):
        numbers[code] = "no" + numbers[code].translate(str.maketrans("#0123456789", "-abcdefghij"))
    renamed = {
        value: numbers[code] if code >= 0 else value for value, code in zip(column.values, of_value, strict=True)
    }
    return column.rewritten(renamed.__getitem__)


def _without_free_text(cell: str) -> str:
    fault = read_axis(cell).fault
    return _PLACEHOLDERS[fault] if fault in _PLACEHOLDERS and read_cylinder(cell).fault in _PLACEHOLDERS else cell


def _is_measurement(column: Column) -> bool:
    """Numbers of a measurement's size. Larger ones could be years, dates or telephone numbers."""
    cells = column.sample()
    measured = sum(_without_free_text(cell) == cell for cell in cells)
    return measured >= 0.8 * len(cells) and sum(abs(read_number(cell)) >= 1000 for cell in cells) <= 0.02 * len(cells)


def _is_plain_category(column: Column) -> bool:
    """A technique, a visit or a one-letter code. Any other words could be names."""
    if len(column.values) > 12 or holds_dates(column):
        return False
    plain = all(
        (len(v) < 2 and v.isascii()) or is_missing(v) or read_side(v) or v.lower() in _ANSWERS for v in column.values
    )
    return plain or meaning(column.name).kind in ("group", "visit")
