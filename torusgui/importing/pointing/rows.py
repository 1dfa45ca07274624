"""Mark which rows are the header, and which are or are not data."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from torusgui.clinic.rows import SHEET_STRIDE
from torusgui.errors import InputError
from torusgui.importing.formats.grid import HEADER_ROOM
from torusgui.importing.formats.sheets import combined
from torusgui.importing.original import Marks
from torusgui.importing.roles import Roles
from torusgui.importing.table import RowSet, Table

MARKED = "marked"
_MARKED_ROWS = "Marked by the user as not data"


def with_header(table: Table, sheet: int, rows: range) -> Table:
    """`sheet` and `rows` count from 0. Other sheets with the same cells in those rows follow."""
    if rows.stop > HEADER_ROOM:
        raise InputError(f"The header must be among the sheet's first {HEADER_ROOM} rows.")
    model = table.originals[sheet]
    cells = [model.row(index) for index in rows]
    marks = []
    for original in table.originals:
        is_alike = len(original) > rows.stop and [original.row(index) for index in rows] == cells
        marks.append(replace(original.marks, header=rows) if is_alike or original is model else original.marks)
    return read_again(table, marks)


def read_again(table: Table, marks: Sequence[Marks]) -> Table:
    """With these marks, one for each sheet. Rows that are marked as not data stay so."""
    try:
        sheets = [original.read(own) for original, own in zip(table.originals, marks, strict=True)]
        if not all(map(len, sheets)):
            raise InputError("would have no rows of data under that header.")
        new = combined(sheets)
    except InputError as error:
        raise InputError(f"{table.source.name} {error}") from None
    # What was said of the file as a whole, such as which of its tabs are not read, still holds.
    notes = dict.fromkeys([*new.source.notes, *(note for note in table.source.notes if "header" not in note)])
    new = replace(new, source=replace(new.source, simulated=table.source.simulated, notes=tuple(notes)))
    return _with_marked(new, set(marked_rows(table)))


def marked_rows(table: Table) -> tuple[int, ...]:
    return next((row_set.rows for row_set in table.row_sets if row_set.key == MARKED), ())


def as_not_data(table: Table, roles: Roles, numbers: Collection[int]) -> tuple[Table, Roles]:
    """`numbers` are the table's row numbers."""
    marked = _with_marked(_out_of_row_sets(table, set(numbers)), {*marked_rows(table), *numbers})
    return marked, fitted_to_row_sets(roles, table, marked)


def as_data(table: Table, roles: Roles, numbers: Collection[int]) -> tuple[Table, Roles]:
    """A row that the reader took for a note or a summary is fetched from the sheet again."""
    ignored = set(numbers) & {number for rows in table.ignored.values() for number in rows}
    new = table
    if ignored and table.originals:
        marks = [original.marks for original in table.originals]
        for number in sorted(ignored):
            sheet, index = sheet_and_index(number)
            marks[sheet] = replace(marks[sheet], data=(*marks[sheet].data, index))
        new = replace(read_again(table, marks), row_sets=table.row_sets)
    new = _out_of_row_sets(new, set(numbers))
    return new, fitted_to_row_sets(roles, table, new)


def fitted_to_row_sets(roles: Roles, old: Table, new: Table) -> Roles:
    """Marked rows are skipped, and nothing is skipped or asked about a set of rows that is gone."""
    present = {row_set.key for row_set in new.row_sets}
    gone = {row_set.key for row_set in old.row_sets} - present
    skipped = [key for key in roles.skipped if key not in gone and key != MARKED]
    if MARKED in present:
        skipped.append(MARKED)
    return replace(roles, skipped=tuple(skipped)).settled(lambda f: f.matter == "rows" and not gone.isdisjoint(f.about))


def sheet_and_index(number: int) -> tuple[int, int]:
    """Of a row number, both from 0."""
    sheet, row = divmod(number, SHEET_STRIDE)
    return max(sheet - 1, 0), row - 1


def first_number(table: Table, sheet: int) -> int:
    """The number of a sheet's top row."""
    return 1 + (SHEET_STRIDE * (sheet + 1) if table.source.parts else 0)


def _with_marked(table: Table, numbers: set[int]) -> Table:
    rows = tuple(table.rows[np.isin(table.rows, list(numbers))].tolist())
    others = tuple(row_set for row_set in table.row_sets if row_set.key != MARKED)
    return replace(table, row_sets=(*others, RowSet(MARKED, _MARKED_ROWS, rows)) if rows else others)


def _out_of_row_sets(table: Table, numbers: set[int]) -> Table:
    smaller = (replace(s, rows=tuple(row for row in s.rows if row not in numbers)) for s in table.row_sets)
    return replace(table, row_sets=tuple(row_set for row_set in smaller if row_set.rows))
