"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from torusgui.errors import InputError
from torusgui.importing.grid import HEADER_ROOM, MAX_BYTES, Grid, build_grid, cell_text, check_size
from torusgui.importing.layout import header_score
from torusgui.importing.table import fold, listed
from torusgui.progress import Progress


def read_workbook(data: bytes, sheet: str | None, progress: Progress) -> tuple[Grid, str, tuple[str, ...]]:
    """The grid, its sheet and all the sheets. By default it is the first sheet that looks most like eye data."""
    with _explained():
        if data.startswith(b"PK"):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = tuple(entry.name for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet)
        candidates = [name for name in names if sheet is None or fold(name) == fold(sheet)]
        if not candidates:
            raise InputError(f"has no sheet “{sheet}”. Its sheets are {listed(names)}." if names else "has no sheets.")
        loaded = (book.get_sheet_by_name(name) for name in candidates)
        chosen = max(loaded, key=lambda candidate: _promise(candidate, progress))
        if chosen.start is None:
            raise InputError(f"has nothing on the sheet “{chosen.name}”.")
        return _grid(chosen, progress), chosen.name, names


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise InputError("is protected by a password. Save a copy without one.") from None
    except BaseException as error:
        damage = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError)
        # The reader is written in Rust, whose panics are not Exceptions.
        if not isinstance(error, damage) and type(error).__name__ != "PanicException":
            raise
        raise InputError("is damaged or cut short: it starts like a workbook but cannot be read as one.") from None


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist()):
            raise InputError("is a zip archive or a document, not a workbook.")
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_BYTES:
            raise InputError(f"unpacks to {size / 1e6:,.0f} MB; the limit is {MAX_BYTES / 1e6:.0f} MB.")
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                with archive.open(name) as member:
                    declared = re.findall(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', member.read(4000))
                try:
                    _check_extent(declared)
                except InputError:
                    # Formatting alone stretches the declared range, so only filled cells decide.
                    _check_extent(re.findall(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>', archive.read(name)))


def _check_extent(cells: list[tuple[bytes, bytes]]) -> None:
    """The reader makes room for the whole rectangle, so one far-off cell could exhaust the memory."""
    if cells:
        last = max({letters for letters, _ in cells}, key=lambda letters: (len(letters), letters))
        columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
        check_size(int(cells[-1][1]), columns)


def _promise(sheet: CalamineSheet, progress: Progress) -> tuple[int, bool]:
    progress()
    rows = sheet.to_python(nrows=HEADER_ROOM)
    best = max((header_score([cell_text(cell) for cell in row]) for row in rows), default=0)
    return min(best, 3) if sheet.height > 6 else 0, sheet.height > 6 and sheet.width > 1


def _grid(sheet: CalamineSheet, progress: Progress) -> Grid:
    assert sheet.start is not None and sheet.end is not None
    check_size(sheet.end[0] + 1, sheet.width)
    grid = build_grid(sheet.iter_rows(), sheet.end[0], progress)
    columns = [replace(column, codes=column.codes.copy()) for column in grid.columns]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        # A cell merged downwards, such as a patient number beside both eyes, belongs to each of its rows.
        if 0 <= left - sheet.start[1] < len(columns) and top < len(grid):
            codes = columns[left - sheet.start[1]].codes
            codes[top : bottom + 1] = codes[top]
    return Grid(columns, grid.lengths)
