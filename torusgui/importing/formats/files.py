"""Open a file as a table. Its contents decide how it is read, whatever its name says."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from torusgui.errors import InputError
from torusgui.importing.formats.grid import MAX_BYTES, printable
from torusgui.importing.formats.layout import find_tables
from torusgui.importing.formats.sheets import combined
from torusgui.importing.table import Source, Table
from torusgui.progress import SILENT, Progress
from torusgui.system.paths import is_unreachable

SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "sav", "zsav", "dta", "xpt", "sas7bdat")
_PACKAGES = {b"$FL2": "SPSS", b"$FL3": "SPSS", b"<stata_dta>": "Stata", b"HEADER RECORD*": "SAS transport"}
_NOT_TABLES = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"\x1f\x8b": "a gzip archive"}


def read_file(path: Path, sheet: str | None = None, progress: Progress = SILENT) -> Table:
    return read_files([path], sheet, progress)


def read_files(paths: Sequence[Path], sheet: str | None = None, progress: Progress = SILENT) -> Table:
    """Several files are one table."""
    tables = []
    for path, (_, part) in zip(paths, progress.batches(len(paths), 1), strict=True):
        tables += _tables(path.name, read_bytes(path), sheet, part)
    with _about(paths[0].name):
        return combined(tables)


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path.name or path} is a folder, not a file.")
        if (size := path.stat().st_size) > MAX_BYTES:
            raise InputError(f"{path.name} is {size / 1e6:,.0f} MB; the limit is {MAX_BYTES / 1e6:.0f} MB.")
        return path.read_bytes()
    except OSError as error:
        if is_unreachable(path, error):
            raise InputError(f"{path.name} cannot be opened. Its drive or network share cannot be reached.") from None
        if isinstance(error, FileNotFoundError):
            raise InputError(f"There is no file {path}.") from None
        raise InputError(f"{path.name} cannot be opened ({error.strerror}). Is it open in another program?") from None


def read_table(name: str, data: bytes, sheet: str | None = None, progress: Progress = SILENT) -> Table:
    tables = _tables(name, data, sheet, progress)
    with _about(name):
        return combined(tables)


@contextmanager
def _about(name: str) -> Iterator[None]:
    """The readers' messages are the ends of sentences that start with the file's name."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name} {error}") from None


def _tables(name: str, data: bytes, sheet: str | None, progress: Progress) -> list[Table]:
    with _about(name):
        tables = _read(Source(printable(name), hashlib.sha256(data).hexdigest()), data, sheet, progress)
        if not any(map(len, tables)):
            raise InputError("has no rows of data.")
    return [table for table in tables if len(table)]


def _read(source: Source, data: bytes, sheet: str | None, progress: Progress) -> list[Table]:
    # Each reader loads a large library, so it is imported when its kind of file turns up.
    if not data.strip():
        raise InputError("is empty.")
    if kind := _starts_as(data, _NOT_TABLES):
        raise InputError(f"is {kind}, not a table. Export the data as CSV or Excel.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from torusgui.importing.formats.workbooks import read_workbook

        return read_workbook(data, source, sheet, progress)
    if sheet is not None:
        raise InputError(f"is not a workbook, so it has no sheet “{sheet}”.")
    by_name = {".dta": "Stata", ".sas7bdat": "SAS"}.get(Path(source.name).suffix.lower())
    if package := _starts_as(data, _PACKAGES) or (b"\x00" in data[:200] and by_name):
        from torusgui.importing.formats.statistics_files import read_package

        columns = read_package(data, package, progress)
        rows = np.arange(len(columns[0].codes) if columns else 0) + 1
        note = f"Read as a {package} file. Rows are its case numbers."
        return [Table(replace(source, notes=(note,)), tuple(columns), rows)]
    from torusgui.importing.formats.text import read_text

    grid, note = read_text(data, progress)
    return find_tables(grid, replace(source, notes=(note,)))


def _starts_as(data: bytes, kinds: dict[bytes, str]) -> str | None:
    return next((kind for start, kind in kinds.items() if data.startswith(start)), None)
