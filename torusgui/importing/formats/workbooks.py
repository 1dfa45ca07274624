"""Excel and OpenDocument workbooks."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from xml.etree.ElementTree import ParseError

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from torusgui.clinic.rows import row_numbers
from torusgui.errors import InputError
from torusgui.importing.formats.archives import Extras, examine
from torusgui.importing.formats.grid import HEADER_ROOM, Grid, build_grid, cell_text, check_size
from torusgui.importing.formats.header import header_score, measured_cells, names_axes
from torusgui.importing.formats.keys import key_in
from torusgui.importing.formats.layout import find_tables
from torusgui.importing.formats.sheets import MOST_PARTS, belongs_with
from torusgui.importing.table import Source, Table, fold, listed
from torusgui.progress import Progress

_HIDDEN_UNSEEN = (
    "In this kind of workbook torusgui cannot see which rows are hidden or filtered out, so it reads them all. "
    "If some are, save it as .xlsx."
)
_ENOUGH_ROLES = 3
_FEW_ROWS = 6
_WIDEST_KEY = 6  # columns


def read_workbook(data: bytes, source: Source, sheet: str | None, progress: Progress) -> list[Table]:
    """The sheet asked for, or else the visible one that looks most like eye data and those that go with it."""
    with _explained():
        data, extras = examine(data) if data.startswith(b"PK") else (data, {})
        if not data.startswith(b"PK") or b"xl/workbook.bin" in data:
            source = replace(source, notes=(_HIDDEN_UNSEEN,))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        entries = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        source = replace(source, sheets=tuple(entry.name for entry in entries))
        visible = [entry.name for entry in entries if entry.visible == SheetVisibleEnum.Visible] or source.sheets
        names = visible if sheet is None else [name for name in source.sheets if fold(name) == fold(sheet)][:1]
        if not names:
            raise InputError(
                f"has no sheet “{sheet}”. Its sheets are {listed(source.sheets)}." if entries else "has no sheets."
            )
        if len(names) > MOST_PARTS:
            raise InputError(f"has {len(names)} sheets, and the limit is {MOST_PARTS}. Put the eyes on fewer sheets.")
        loaded = [book.get_sheet_by_name(name) for name in names]
        main = max(loaded, key=lambda candidate: _promise(candidate, progress))
        if main.start is None:
            raise InputError(f"has nothing on the sheet “{main.name}”.")

        def tables_of(sheet: CalamineSheet) -> list[Table]:
            return _tables(sheet, extras.get(sheet.name, Extras()), source, progress)

        tables = {main.name: tables_of(main)}
        for other in loaded:
            # A sheet of notes or charts that is no table costs nothing.
            with suppress(InputError):
                found = tables_of(other) if other is not main and other.start else []
                if found and belongs_with(found[0], tables[main.name][0]):
                    tables[other.name] = found
        others = [other for other in loaded if other.start and other.name not in tables]
        key = key_in(row for other in others if other.width <= _WIDEST_KEY for row in _top_rows(other))
        hidden = [name for name in source.sheets if name not in visible and sheet is None]
        found = [replace(t, key=t.key.together_with(key)) for name in names for t in tables.get(name, ())]
        return [_noting_unread(table, [other.name for other in others] + hidden) for table in found]


def _top_rows(sheet: CalamineSheet) -> list[list[str]]:
    return [[cell_text(cell) for cell in row] for row in sheet.to_python(nrows=HEADER_ROOM)]


def _noting_unread(table: Table, unread: list[str]) -> Table:
    if not unread:
        return table
    source = table.source
    tabs = row_numbers(sorted(source.sheets.index(name) + 1 for name in unread))
    note = f"The workbook's tabs that are hidden or hold something else are not read: {tabs}, counting from the left."
    return replace(table, source=replace(source, notes=(*source.notes, note)))


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise InputError("is protected by a password. Save a copy without one.") from None
    except InputError:
        raise
    except BaseException as error:
        damage = (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            OSError,
            RuntimeError,
            ValueError,
            ParseError,
        )
        # The reader is written in Rust, whose panics are not Exceptions.
        if not isinstance(error, damage) and type(error).__name__ != "PanicException":
            raise
        raise InputError("is damaged or cut short: it starts like a workbook but cannot be read as one.") from None


def _promise(sheet: CalamineSheet, progress: Progress) -> tuple[bool, int, bool]:
    progress()
    rows = _top_rows(sheet)
    is_well_headed = any(header_score(row) >= _ENOUGH_ROLES for row in rows)
    best = _ENOUGH_ROLES if is_well_headed else max(map(header_score, rows), default=0)
    is_long = sheet.height > _FEW_ROWS
    has_readings = any(names_axes(row) for row in rows[: _FEW_ROWS * 2]) and any(
        measured_cells(row) > 1 for row in rows
    )
    return is_long and has_readings, best if is_long else int(has_readings), is_long and sheet.width > 1


def _tables(sheet: CalamineSheet, extras: Extras, source: Source, progress: Progress) -> list[Table]:
    notes = (f"Far from the table, and not read: {', '.join(extras.stray_cells[:5])}.",) if extras.stray_cells else ()
    return find_tables(_grid(sheet, extras, progress), replace(source, sheet=sheet.name, notes=(*source.notes, *notes)))


def _grid(sheet: CalamineSheet, extras: Extras, progress: Progress) -> Grid:
    assert sheet.start is not None and sheet.end is not None
    check_size(sheet.end[0] + 1, sheet.width)
    grid, offset = build_grid(sheet.iter_rows(), sheet.end[0], progress), sheet.start[1]
    columns = [
        replace(column, codes=column.codes.copy(), uncalculated_rows=extras.uncalculated.get(place, ()))
        for place, column in enumerate(grid.columns, offset)
    ]
    spans: dict[tuple[int, int], int] = {}
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or extras.merged:
        if right > left >= offset:
            spans |= {(row, left - offset): right - offset for row in range(top, min(bottom, top + 5) + 1)}
        # A cell merged downwards, such as a patient number beside both eyes, belongs to each of its rows.
        if 0 <= left - offset < len(columns) and top < len(grid):
            codes = columns[left - offset].codes
            codes[top : bottom + 1] = codes[top]
    return Grid(columns, grid.lengths, np.array(extras.hidden_rows, dtype=int), offset, spans)
