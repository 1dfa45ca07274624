"""The cells of a sheet before its header is known, and the limits on their number."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import islice, zip_longest

import numpy as np

from torusgui.errors import InputError
from torusgui.importing.table import Column
from torusgui.progress import Progress
from torusgui.stats.arrays import Array

MAX_ROWS = 1_000_000
MAX_BYTES = 200_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 120_000_000
HEADER_ROOM = 100  # rows beyond MAX_ROWS for titles and headers
_CHUNK_CELLS = 30_000
_INVISIBLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\ufeff\ufffe\uffff\ud800-\udfff]"
)


@dataclass(frozen=True, eq=False)
class Grid:
    """Row i is the spreadsheet's row i + 1. `lengths` are the cells that each row had before padding."""

    columns: list[Column]
    lengths: Array
    hidden: Array = field(default_factory=lambda: np.empty(0, int))
    first_column: int = 0
    spans: dict[tuple[int, int], int] = field(default_factory=dict)
    """The last column of each cell that is merged sideways, by its row and first column."""

    def __len__(self) -> int:
        return len(self.lengths)

    @cached_property
    def filled(self) -> Array:
        """How many cells each row has with something in them."""
        return sum(
            ((column.codes > 0).astype(np.int32) for column in self.columns), np.zeros(len(self), dtype=np.int32)
        )

    @cached_property
    def top(self) -> dict[int, list[str]]:
        """The first filled rows, by index."""
        return {index: self.row(index) for index in np.flatnonzero(self.filled)[:HEADER_ROOM].tolist()}

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS + HEADER_ROOM:
        raise too_many_rows()
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(f"has too many cells: {rows:,} rows by {columns:,} columns. Save the columns that you need.")


def too_many_rows() -> InputError:
    return InputError(f"has more than {MAX_ROWS:,} rows, which is the limit. Split it into smaller files.")


def build_grid(
    rows: Iterable[Sequence[object]], expected: int, progress: Progress, as_text: Callable[[object], str] | None = None
) -> Grid:
    places: list[dict[object, int]] = []
    chunks: list[list[Array]] = []
    lengths: list[int] = []
    remaining = iter(rows)
    while chunk := list(islice(remaining, 1 + _CHUNK_CELLS // (len(places) or 1000))):
        progress(min(len(lengths) / max(expected, 1), 1))
        check_size(len(lengths) + len(chunk), width := max(len(places), *map(len, chunk)))
        while len(places) < width:
            places.append({"": 0})
            chunks.append([np.zeros(len(lengths), dtype=np.int32)])
        for index, cells in enumerate(islice(zip_longest(*chunk, [""] * width, fillvalue=""), width)):
            seen = places[index]
            if as_text is None and bool in set(map(type, cells)):
                # As keys, FALSE and 0 would be one value.
                cells = tuple(str(cell).upper() if isinstance(cell, bool) else cell for cell in cells)
            chunks[index].append(np.array([seen.setdefault(cell, len(seen)) for cell in cells[:-1]], dtype=np.int32))
        lengths += map(len, chunk)
    columns = []
    for seen, codes in zip(places, chunks, strict=True):
        progress(1)
        distinct = Column.of("", map(as_text or cell_text, seen))
        columns.append(Column("", distinct.codes[np.concatenate(codes)], distinct.values))
    return Grid(columns, np.array(lengths, dtype=np.int32))


def letters_of(place: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    return (letters_of(place // 26 - 1) if place >= 26 else "") + chr(65 + place % 26)


def place_of(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def printable(text: str) -> str:
    """One line, without the invisible characters that Word and JSON refuse."""
    return text.strip() if text.isprintable() else " ".join(_INVISIBLE.sub("", text).split())


def cell_text(cell: object) -> str:
    """A cell of any type as the text that the user would recognise."""
    if isinstance(cell, str):
        text = printable(cell)
        # Two ways in which exports stop Excel from changing a value: ="007" and '007.
        if text.startswith(('="', "'")):
            return re.sub(r"""^="(.*)"$|^'([-+=\d][^']*)$""", lambda found: found[1] or found[2] or "", text)
        return text
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(cell, timedelta):
        return f"{cell // timedelta(hours=1)}:{cell.seconds // 60 % 60:02}"
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)
