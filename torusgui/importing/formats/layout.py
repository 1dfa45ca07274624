"""Find the table in a sheet: its header, and its rows of data among blanks, summaries and other tables."""

from dataclasses import replace
from functools import partial

import numpy as np

from torusgui.errors import InputError
from torusgui.importing.formats.arms import side_by_side, under_headings
from torusgui.importing.formats.given_header import given_header
from torusgui.importing.formats.grid import HEADER_ROOM, MAX_ROWS, Grid, letters_of, too_many_rows
from torusgui.importing.formats.header import Header, find_header, measured_cells
from torusgui.importing.formats.keys import key_in
from torusgui.importing.formats.reshaping import transposed, with_a_row_per_eye
from torusgui.importing.formats.sections import find_sections
from torusgui.importing.formats.summaries import odd_at_the_foot, summaries_and_notes
from torusgui.importing.original import UNMARKED, Marks, Original
from torusgui.importing.table import RAGGED, ROW_SETS, Column, RowSet, Source, Table
from torusgui.stats.arrays import Array


def find_tables(grid: Grid, source: Source) -> list[Table]:
    """One, unless the sheet holds a table for each arm."""
    header = find_header(grid.top, grid.spans) if grid.top else None
    if header and (folded := with_a_row_per_eye(grid, header)):
        return [
            find_table(folded, _noting(source, "Each eye has a row for each part of a reading, and they are joined."))
        ]
    if turned := transposed(grid, header):
        note = "The sheet is transposed, with a column for each eye. It is read turned round, so row 2 is column B."
        return [find_table(turned, _noting(source, note))]
    if header and (arms := side_by_side(grid, header) or under_headings(grid, header)):
        source = _noting(source, "A sheet holds several like tables, and each counts as a sheet of its own.")
        return [find_table(part, replace(source, heading=heading)) for heading, part in arms]
    return [find_table(grid, source)]


def _noting(source: Source, note: str) -> Source:
    return replace(source, notes=(*source.notes, note))


def find_table(grid: Grid, source: Source, marks: Marks = UNMARKED) -> Table:
    read_again = partial(find_table, grid, source)
    filled, top = grid.filled, grid.top
    if not filled.any():
        raise InputError("is empty.")
    header = find_header(top, grid.spans) if marks.header is None else given_header(top, grid.spans, marks.header)
    start = header.last + 1 if header else next((index for index in top if measured_cells(top[index]) > 1), min(top))
    body = np.flatnonzero(filled[start:]) + start
    if len(body) > MAX_ROWS:
        raise too_many_rows()
    summary, note = summaries_and_notes(grid, body, filled[body])
    ignored = {"A note, not an eye": note, "A summary row": summary}
    marked = {"hidden": np.isin(body, grid.hidden), "odd": odd_at_the_foot(grid, body)}
    names = [""] * len(grid.columns)
    if header:
        names, width = _names_and_width(grid, body, header)
        ragged = sum((column.codes[body] > 0 for column in grid.columns[width:]), np.zeros(len(body))) > 0
        tiers = [top[index] for index in range(header.first, header.last + 1) if index in top]
        grid, headers, excluded, headed, foreign = find_sections(grid, body, top[header.anchor], tiers, note)
        ignored |= {"The header again": headers, RAGGED: ragged & ~foreign}
        marked |= {"excluded": excluded, "headed": headed, "foreign": foreign}
    kept, rows_by_reason = _kept(body, {why: which & ~np.isin(body, marks.data) for why, which in ignored.items()})
    if len(body) and not kept.any() and RAGGED in rows_by_reason:
        raise InputError(f"has more cells in row {rows_by_reason[RAGGED][0]} and below than its header has.")
    row_sets = tuple(
        RowSet(key, ROW_SETS[key], tuple((body[which & kept] + 1).tolist()))
        for key, which in marked.items()
        if (which & kept).any()
    )
    paths = header.paths if header and names is header.names and header.paths else [()] * len(names)
    columns = _named([_in_table(c, body[kept], path) for c, path in zip(grid.columns, paths, strict=True)], names)
    read_as = tuple(columns[place].name if place in columns else "" for place in range(len(names)))
    header_rows = range(header.first, header.last + 1) if header else range(0)
    original = Original(grid.columns, read_as, header_rows, marks, read_again, grid.first_column)
    source = replace(source, notes=source.notes + _note(header))
    titles = [cells for index, cells in top.items() if index < header_rows.start]
    key = key_in((grid.row(index) for index in body[note][:HEADER_ROOM].tolist()), titles)
    return Table(source, tuple(columns.values()), body[kept] + 1, rows_by_reason, row_sets, (), (original,), key)


def _in_table(column: Column, rows: Array, path: tuple[str, ...]) -> Column:
    """A formula for the mean at the foot costs its column nothing."""
    first = (
        tuple(np.intersect1d(column.uncalculated_rows, rows)[:1].astype(int).tolist())
        if column.uncalculated_rows
        else ()
    )
    return replace(column.take(rows), path=path, uncalculated=bool(first), uncalculated_rows=first)


def _note(header: Header | None) -> tuple[str, ...]:
    if header is None:
        return ("No header was found, so the columns have letters for names.",)
    if header.first < header.last:
        return (f"The header is rows {header.first + 1} to {header.last + 1}.",)
    return (f"The header is row {header.last + 1}.",) if header.last else ()


def _names_and_width(grid: Grid, body: Array, header: Header) -> tuple[list[str], int]:
    width = int(grid.lengths[header.first : header.last + 1].max())
    return (["", *header.names[:-1]], width + 1) if _has_row_names(grid, body, width) else (header.names, width)


def _has_row_names(grid: Grid, body: Array, width: int) -> bool:
    """R writes row numbers with no header above them."""
    if len(body) < 2 or (grid.lengths[body] != width + 1).any() or not grid.columns[width].codes[body].any():
        return False
    return all(grid.columns[0][row] == str(number) for number, row in enumerate(body[:50].tolist(), 1))


def _kept(body: Array, ignored: dict[str, Array]) -> tuple[Array, dict[str, tuple[int, ...]]]:
    """A row that is ignored for several reasons is listed under the first."""
    kept, rows_by_reason = np.ones(len(body), dtype=bool), {}
    for reason, which in ignored.items():
        if (which & kept).any():
            rows_by_reason[reason] = tuple((body[which & kept] + 1).tolist())
        kept &= ~which
    return kept, rows_by_reason


def _named(columns: list[Column], names: list[str]) -> dict[int, Column]:
    """By their places in the sheet."""
    named: dict[str, int] = {}
    for index, (column, name) in enumerate(zip(columns, names, strict=True)):
        if name or len(column.values) > 1:
            unique = name = name or f"Column {letters_of(index)}"
            copies = 1
            while unique in named:
                copies += 1
                unique = f"{name} ({copies})"
            named[unique] = index
    return {place: replace(columns[place], name=name) for name, place in named.items()}
