"""Sheets whose rows are not eyes: one with a column for each patient, or with a row for each K reading."""

from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import read_axis, read_curvature
from torusgui.importing.formats.grid import HEADER_ROOM, Grid
from torusgui.importing.formats.header import Header, header_score, measured_cells
from torusgui.importing.meaning.headers import MEASURED_KINDS, meaning
from torusgui.importing.table import Column

_MOST_VARIABLES = 500
_MOST_ROWS_PER_EYE = 5


def transposed(grid: Grid, header: Header | None) -> Grid | None:
    """Where the measurements are named down the side, and not along the top."""
    if len(grid) > _MOST_VARIABLES or (header and any(map(_names_a_measurement, header.names))):
        return None
    for place, column in enumerate(grid.columns[:3]):
        cells = [column[index] for index in range(len(grid))]
        named = [index for index, cell in enumerate(cells) if _names_a_measurement(cell) or meaning(cell).series]
        with_values = [index for index in named if measured_cells(grid.row(index)[place + 1 :]) > 2]
        if len(with_values) >= 2 and header_score(cells) >= 2:
            # A title would become a column, so the table starts at the first row that is filled across.
            start = int(np.argmax(grid.filled > 2))
            columns = [Column.of("", grid.row(index)) for index in range(start, len(grid)) if grid.filled[index]]
            return Grid(columns, np.full(len(grid.columns), len(columns)))
    return None


def with_a_row_per_eye(grid: Grid, header: Header) -> Grid | None:
    """Where a column says what each row holds, such as K1 and K2, or sphere, cylinder and axis, over and over."""
    body = np.flatnonzero(grid.filled[header.last + 1 :]) + header.last + 1
    if not any(meaning(name).time is not None for name in header.names[:HEADER_ROOM]):
        return None
    for place, column in enumerate(grid.columns[:HEADER_ROOM]):
        labels = [code for code, cell in enumerate(column.values[:20]) if _names_a_measurement(cell)]
        rows = body[np.isin(column.codes[body], labels)] if len(labels) > 1 else body[:0]
        cycle = list(dict.fromkeys(column.codes[rows].tolist()))
        if not 1 < len(cycle) <= _MOST_ROWS_PER_EYE or len(rows) < max(0.8 * len(body), 4 * len(cycle)):
            continue
        if np.array_equal(column.codes[rows], np.resize(cycle, len(rows))) and len(rows) % len(cycle) == 0:
            by_eye = rows.reshape(-1, len(cycle))
            if not _names_several_patients(grid, header, by_eye):
                return _folded(grid, header, place, by_eye)
    return None


def _names_several_patients(grid: Grid, header: Header, rows: np.ndarray) -> bool:
    """Then the rows are not one eye's, as where surgeons S1 and S2 take turns."""
    named = zip(grid.columns, header.names, strict=True)
    return any(_varies(column, rows) for column, name in named if meaning(name).kind == "patient")


def _varies(column: Column, rows: np.ndarray) -> bool:
    later, first = column.codes[rows[:, 1:]], column.codes[rows[:, :1]]
    return bool(np.mean((later > 0) & (later != first)) > 0.3)


def _folded(grid: Grid, header: Header, labels: int, rows: np.ndarray) -> Grid:
    """`rows` has a line for each eye. Each eye keeps the number of its first row."""
    columns = []
    for place, (column, name) in enumerate(zip(grid.columns, header.names, strict=True)):
        varies = place != labels and _varies(column, rows)
        for part in range(rows.shape[1] if varies else int(place != labels)):
            codes = np.zeros(len(grid), dtype=np.int32)
            codes[rows[:, 0]] = column.codes[rows[:, part]]
            codes[header.last] = len(column.values)
            title = f"{name} {grid.columns[labels][rows[0, part]]}" if varies else name
            columns.append(replace(column, codes=codes, values=[*column.values, title]).rewritten(str))
    return replace(grid, columns=columns, lengths=np.full(len(grid), len(columns)), spans={})


def _names_a_measurement(cell: str) -> bool:
    """A cell such as 43.00@95 is a measurement, though it has a word for an axis."""
    if len(cell) >= 80 or meaning(cell).kind not in MEASURED_KINDS:
        return False
    return read_curvature(cell).fault is not None and not read_axis(cell).axis >= 0
