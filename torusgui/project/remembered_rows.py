"""Know the rows that the user marked when they turn up in another file. Only digests are kept, never a cell."""

import hashlib
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from torusgui.clinic.notation import is_missing
from torusgui.importing.formats.grid import HEADER_ROOM
from torusgui.importing.meaning.vocabulary import read_side
from torusgui.importing.original import Original
from torusgui.importing.pointing.rows import first_number, marked_rows, read_again, sheet_and_index
from torusgui.importing.table import Table
from torusgui.stats.arrays import Array

_MOST_ROWS = 200
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class RememberedRows:
    """For files with certain headers."""

    data: tuple[int, ...] = ()
    not_data: tuple[int, ...] = ()


def given_headers(table: Table) -> dict[str, int]:
    """Each header that the user pointed at: its digest, and how many rows it has."""
    given = [(original, rows) for original in table.originals if (rows := original.marks.header)]
    return {_digest([original.row(index) for index in rows]): len(rows) for original, rows in given}


def other_headers(table: Table, known: dict[str, int]) -> dict[str, int]:
    """Those that this table does not have. What was known of its own is out of date."""
    own = {_digest([found.row(i) for i in rows]) for found in table.originals for rows in _known_headers(found, known)}
    return {digest: height for digest, height in known.items() if digest not in own}


def with_known_headers(table: Table, known: dict[str, int]) -> Table:
    """A header is known by its cells, however many lines of title stand above it."""
    if not known:
        return table
    marks = []
    for original in table.originals:
        rows = max(_known_headers(original, known), key=len, default=None)
        marks.append(original.marks if rows in (None, original.header) else replace(original.marks, header=rows))
    return table if marks == [original.marks for original in table.originals] else read_again(table, marks)


def rows_to_remember(table: Table) -> RememberedRows:
    data: list[int] = []
    not_data: list[int] = []
    marked = [sheet_and_index(number) for number in marked_rows(table)[:_MOST_ROWS]]
    for sheet, original in enumerate(table.originals):
        left_out = [index for own, index in marked if own == sheet]
        data += _signatures(original, bool, original.marks.data[:_MOST_ROWS]).tolist()
        labelled = [index for index in left_out if _has_a_label(original, index)]
        if labelled:
            # A total's numbers change as the file grows, so a row with a label of its own is known by its words.
            words = _signatures(original, _has_no_digit)
            labelled = [index for index in labelled if _is_unique(words, index)]
            not_data += words[labelled].tolist()
        not_data += _signatures(original, bool, [index for index in left_out if index not in labelled]).tolist()
    return RememberedRows(tuple(data), tuple(not_data))


def rows_like(table: Table, known: RememberedRows) -> tuple[list[int], list[int]]:
    """The numbers of the rows that are data after all, and of those that are not."""
    data: list[int] = []
    not_data: list[int] = []
    for sheet, original in enumerate(table.originals if known.data or known.not_data else ()):
        whole, words = _signatures(original, bool), _signatures(original, _has_no_digit)
        first = first_number(table, sheet)
        wanted, unwanted = (np.array(signatures, dtype=np.uint64) for signatures in (known.data, known.not_data))
        by_words = np.flatnonzero(np.isin(words, unwanted))[:_MOST_ROWS].tolist()
        data += (first + np.flatnonzero(np.isin(whole, wanted))).tolist()
        not_data += (first + np.flatnonzero(np.isin(whole, unwanted))).tolist()
        not_data += [first + index for index in by_words if _has_a_label(original, index) and _is_unique(words, index)]
    return data, not_data


def _known_headers(original: Original[Table], known: dict[str, int]) -> Iterator[range]:
    top = [original.row(index) for index in range(min(len(original), HEADER_ROOM))]
    for height in set(known.values()):
        for start in range(len(top) - height):
            if _digest(top[start : start + height]) in known:
                yield range(start, start + height)


def _digest(rows: list[list[str]]) -> str:
    return hashlib.sha256("\n".join("\t".join(cells).rstrip() for cells in rows).encode()).hexdigest()


def _signatures(original: Original[Table], counts: Callable[[str], bool], rows: Sequence[int] | None = None) -> Array:
    """For each of these rows, or of all, a number that stands for those of its cells that count."""
    places = np.arange(len(original)) if rows is None else np.array(rows, dtype=int)
    signatures = np.zeros(len(places), dtype=np.uint64)
    for column in original.cells if len(places) else ():
        codes, of_rows = np.unique(column.codes[places], return_inverse=True)
        cells = (column.values[code] for code in codes.tolist())
        sums = np.array([zlib.crc32(cell.encode()) if counts(cell) else 0 for cell in cells], dtype=np.uint64)
        signatures = signatures * _MIXER + sums[of_rows]
    return signatures


def _has_no_digit(cell: str) -> bool:
    return not any(map(str.isdigit, cell))


def _has_a_label(original: Original[Table], index: int) -> bool:
    """Whether the row starts with words and names no eye."""
    label, *others = [cell for cell in original.row(index) if cell] or [""]
    return _has_no_digit(label) and not is_missing(label) and not any(map(read_side, [label, *others]))


def _is_unique(signatures: Array, index: int) -> bool:
    return int(np.sum(signatures == signatures[index])) == 1
