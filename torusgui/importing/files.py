"""Open a file as a table. Its contents decide how it is read, whatever its name says."""

import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np

from torusgui.errors import InputError
from torusgui.importing.grid import MAX_BYTES, printable
from torusgui.importing.layout import find_table
from torusgui.importing.table import Source, Table
from torusgui.progress import SILENT, Progress

SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "sav", "zsav", "dta", "xpt", "sas7bdat")
_PACKAGES = {b"$FL2": "SPSS", b"$FL3": "SPSS", b"<stata_dta>": "Stata", b"HEADER RECORD*": "SAS transport"}
_NOT_TABLES = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"\x1f\x8b": "a gzip archive"}


def read_file(path: Path, sheet: str | None = None, progress: Progress = SILENT) -> Table:
    return read_table(path.name, read_bytes(path), sheet, progress)


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path.name or path} is a folder, not a file.")
        if (size := path.stat().st_size) > MAX_BYTES:
            raise InputError(f"{path.name} is {size / 1e6:,.0f} MB; the limit is {MAX_BYTES / 1e6:.0f} MB.")
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        raise InputError(f"{path.name} cannot be opened ({error.strerror}). Is it open in another program?") from None


def read_table(name: str, data: bytes, sheet: str | None = None, progress: Progress = SILENT) -> Table:
    try:
        table = _read(Source(printable(name), hashlib.sha256(data).hexdigest()), data, sheet, progress)
        if not len(table):
            raise InputError("has no rows of data.")
    except InputError as error:
        # The readers' messages are the ends of sentences that start with the file's name.
        raise InputError(f"{name} {error}") from None
    return table


def _read(source: Source, data: bytes, sheet: str | None, progress: Progress) -> Table:
    # Each reader loads a large library, so it is imported when its kind of file turns up.
    if not data.strip():
        raise InputError("is empty.")
    if kind := _starts_as(data, _NOT_TABLES):
        raise InputError(f"is {kind}, not a table. Export the data as CSV or Excel.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from torusgui.importing.workbooks import read_workbook

        grid, chosen, sheets = read_workbook(data, sheet, progress)
        notes = (f"Read from the sheet “{chosen}”, one of {len(sheets)}.",) if len(sheets) > 1 else ()
        return find_table(grid, replace(source, sheet=chosen, sheets=sheets, notes=notes))
    if sheet is not None:
        raise InputError(f"is not a workbook, so it has no sheet “{sheet}”.")
    by_name = {".dta": "Stata", ".sas7bdat": "SAS"}.get(Path(source.name).suffix.lower())
    if package := _starts_as(data, _PACKAGES) or (b"\x00" in data[:200] and by_name):
        from torusgui.importing.packages import read_package

        columns = read_package(data, package, progress)
        rows = np.arange(len(columns[0].codes) if columns else 0) + 1
        return Table(
            replace(source, notes=(f"Read as a {package} file. Rows are its case numbers.",)), (*columns,), rows
        )
    from torusgui.importing.text import read_text

    grid, note = read_text(data, progress)
    return find_table(grid, replace(source, notes=(note,)))


def _starts_as(data: bytes, kinds: dict[bytes, str]) -> str | None:
    return next((kind for start, kind in kinds.items() if data.startswith(start)), None)
