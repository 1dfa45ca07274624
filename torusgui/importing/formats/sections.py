"""Second tables and headed blocks, further down a sheet."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from torusgui.importing.formats.grid import Grid
from torusgui.importing.formats.header import header_score, measured_cells
from torusgui.importing.meaning.vocabulary import senses_in
from torusgui.importing.table import Column, fold
from torusgui.stats.arrays import Array

_MOST_HEADERS = 200


class Sections(NamedTuple):
    """Each array marks rows of the body."""

    grid: Grid
    """With each later table's columns moved under the first header."""
    headers: Array
    excluded: Array
    headed: Array
    foreign: Array


def find_sections(grid: Grid, body: Array, header: list[str], tiers: list[list[str]], is_heading: Array) -> Sections:
    """`header` is the one of its `tiers` that names the roles."""
    copies = np.logical_or.reduce([_copies_of(tier, grid, body) for tier in tiers])
    starts = {int(place): grid.row(int(body[place])) for place in _wordy_rows(grid, body)[:_MOST_HEADERS]}
    starts = {place: cells for place, cells in starts.items() if _is_header(cells, header) and not is_heading[place]}
    starts = {place: cells for place, cells in starts.items() if cells == header or not copies[place]}
    headers, foreign = (np.zeros(len(body), dtype=bool) for _ in range(2))
    headers[list(starts)] = True
    for (start, cells), end in zip(starts.items(), [*list(starts)[1:], len(body)], strict=False):
        if (order := _columns_under(header, cells)) is None:
            foreign[start:end] = True
        elif order != list(range(len(header))):
            grid = _moved(grid, body[start:end], order)
    excluded, headed = _under_headings(grid, body, is_heading, headers | copies)
    return Sections(grid, headers | copies, excluded, headed & ~foreign, foreign & ~excluded)


def _wordy_rows(grid: Grid, body: Array) -> Array:
    """Those with at least two cells of words and none that starts as a number does."""
    words, numbers = np.zeros(len(body), dtype=int), np.zeros(len(body), dtype=int)
    for column in grid.columns[:200]:
        kinds = column.map(lambda cell: 0 if not cell else 1 if any(map(str.isalpha, cell)) else 2, np.int8)[body]
        words += kinds == 1
        numbers += kinds == 2
    return np.flatnonzero((words > 1) & (numbers == 0))


def _is_header(cells: list[str], header: list[str]) -> bool:
    shared = set(map(fold, cells)) & set(map(fold, header)) - {""}
    return len(shared) > 1 or (header_score(cells) > max(1, len(set(cells)) / 2) and not measured_cells(cells))


def _copies_of(header: list[str], grid: Grid, body: Array) -> Array:
    same = np.ones(len(body), dtype=bool)
    for name, column in zip(header, grid.columns, strict=True):
        if name and same.any():
            same &= column.codes[body] == column.values.index(name) if name in column.values else False
    return same


def _columns_under(header: list[str], cells: list[str]) -> list[int] | None:
    """For each column of the first table, its place in a later one or -1. None unless the names are the first's."""
    first, later = (list(map(fold, names)) for names in (header, cells))
    if first == later:
        return list(range(len(first)))
    named = [name for name in later if name]
    if len(set(named)) < len(named) or any(first.count(name) != 1 for name in named):
        return None
    return [later.index(name) if name and name in later else -1 for name in first]


def _moved(grid: Grid, rows: Array, order: list[int]) -> Grid:
    columns = []
    for column, source in zip(grid.columns, order, strict=True):
        cells = np.array(column.values, dtype=object)[column.codes]
        cells[rows] = "" if source < 0 else [grid.columns[source][row] for row in rows.tolist()]
        rewritten = Column.of(column.name, cells.tolist())
        columns.append(replace(column, codes=rewritten.codes, values=rewritten.values))
    return replace(grid, columns=columns)


def _under_headings(grid: Grid, body: Array, is_heading: Array, headers: Array) -> tuple[Array, Array]:
    """The rows under a heading such as "Excluded", and those under another that is set apart with no header."""
    excluded, headed = (np.zeros(len(body), dtype=bool) for _ in range(2))
    starts = np.flatnonzero(is_heading).tolist()
    for start, end in zip(starts[:_MOST_HEADERS], [*starts[1:], len(body)], strict=False):
        says_excluded = "excluded" in senses_in(" ".join(grid.row(int(body[start]))).strip())
        is_apart = start > 0 and body[start] - body[start - 1] > 1
        if says_excluded and (is_apart or headers[start + 1 : start + 2].any()):
            excluded[start:end] = True
        elif says_excluded or (is_apart and not headers[start + 1 : start + 2].any()):
            headed[start:end] = True
    return excluded, headed
