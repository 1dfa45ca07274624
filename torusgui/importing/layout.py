"""Find the table in a sheet: its header under any titles, and its rows of data among blanks and summaries."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import Fault, is_missing, read_axis, read_side
from torusgui.errors import InputError
from torusgui.importing.grid import HEADER_ROOM, MAX_ROWS, Grid, too_many_rows
from torusgui.importing.headers import is_unit, meaning, words_of
from torusgui.importing.table import Column, Source, Table, fold
from torusgui.stats.circular import Array

RAGGED = "More cells than the header has, so its values may have slipped sideways"
_SUMMARY = re.compile(
    r"(means?|average|avg|median|totals?|subtotal|grand total|overall|st(andar)?d\.? ?dev\w*|moyenne|m[ée]diane|"
    r"[ée]cart.type|mittelwert|summe|gesamt|m[ée]dia|promedio|среднее|итого)\b(?!, \w)",
    re.IGNORECASE,
)
# These can be initials or names too, so they count only beside another summary row or at the foot.
_SHORT_SUMMARY = re.compile(
    r"(s\.?d\.?|std|mw|sem?|n|min|max|minimum|maximum|sum|count|range|iqr)( ?[:=].*)?$", re.IGNORECASE
)
_DATA, _SURE_SUMMARY, _MAYBE_SUMMARY, _WORDS = range(4)


def find_table(grid: Grid, source: Source) -> Table:
    filled = sum(((column.codes > 0).astype(np.int32) for column in grid.columns), np.zeros(len(grid), dtype=np.int32))
    if not filled.any():
        raise InputError("is empty.")
    top = {index: grid.row(index) for index in np.flatnonzero(filled)[:HEADER_ROOM].tolist()}
    anchor = _header_row(top)
    if anchor is None:
        names, last = [""] * len(grid.columns), next((i for i in top if _measured(top[i]) > 1), min(top)) - 1
        note = "No header was found, so the columns have letters for names."
    else:
        names, first, last = _header(top, anchor)
        note = f"The header is row {last + 1}." if first == last else f"The header is rows {first + 1} to {last + 1}."
    body = np.flatnonzero(filled[last + 1 :]) + last + 1
    if len(body) > MAX_ROWS:
        raise too_many_rows()
    ignored = {}
    if anchor is not None:
        width = int(grid.lengths[first : last + 1].max())
        if _has_row_names(grid, body, width):
            names, width = ["", *names[:-1]], width + 1
        ignored[RAGGED] = sum((column.codes[body] > 0 for column in grid.columns[width:]), np.zeros(len(body))) > 0
        same = sum(c.codes[body] == c.codes[anchor] for c in grid.columns if c.codes[anchor])
        ignored["The header again"] = np.equal(same, filled[anchor])
    ignored["A summary row"], ignored["A note, not an eye"] = _summaries_and_notes(grid, body, filled[body])
    rows_by_reason, kept = {}, np.ones(len(body), dtype=bool)
    for reason, which in reversed(ignored.items()):
        if (which & kept).any():
            rows_by_reason[reason] = tuple((body[which & kept] + 1).tolist())
        kept &= ~which
    if len(body) and not kept.any() and RAGGED in rows_by_reason:
        raise InputError(f"has more cells in row {rows_by_reason[RAGGED][0]} and below than its header has.")
    columns = _named([column.take(body[kept]) for column in grid.columns], names)
    notes = source.notes if anchor == last == 0 else (*source.notes, note)
    return Table(replace(source, notes=notes), columns, body[kept] + 1, rows_by_reason)


def header_score(cells: list[str]) -> int:
    """How many cells name a role."""
    return sum(0 < len(cell) < 80 and bool(meaning(cell).kind) and not read_side(cell) for cell in cells[:500])


def _measured(cells: list[str]) -> int:
    """How many cells hold a number, a date or a prescription."""
    return sum(read_axis(cell).fault not in (Fault.MISSING, Fault.UNREADABLE) for cell in cells[:500] if cell)


def _header_row(top: dict[int, list[str]]) -> int | None:
    counts = {index: _measured(cells) for index, cells in top.items()}
    usual = max(float(np.median(list(counts.values()))), 1)
    data = next((index for index in top if counts[index] >= max(0.6 * usual, min(usual, 2))), len(top) + max(top))
    filled = {index: sum(map(bool, cells)) for index, cells in top.items()}
    above = [index for index in top if index < data and filled[index] >= min(2, max(filled.values()))]
    # A line such as "Exported, 2025, 3" can pass for data, so a row that names the roles counts wherever it is.
    named = [index for index in top if not counts[index] and header_score(top[index]) >= 2]
    if named:
        return max(named, key=lambda index: (_names_axes(top[index]), header_score(top[index]), filled[index], -index))
    wide = [index for index in above if filled[index] >= max(filled.values()) / 2 and not _has_gaps(top[index])]
    return max(wide, key=lambda index: (not counts[index], filled[index], -index), default=None)


def _header(top: dict[int, list[str]], anchor: int) -> tuple[list[str], int, int]:
    """The names, and the first and last rows. Rows join the header for as long as names are missing or repeated."""
    first = last = anchor
    names = top[anchor]
    below = top.get(anchor + 1)
    # Visits may be numbers under merged cells, such as 1 and 3 under "Axis".
    numbered = below and not below[0] and "" in names[: len(list(filter(None, names))) + 1] and len(set(below)) <= 4
    if (
        below
        and (numbered or not _measured(below))
        and not any(map(read_side, filter(lambda cell: not is_unit(cell), below[:2])))
    ):
        if all(map(is_unit, below)):
            names, last = (
                [f"{a} ({b.strip('()[]')})" if words_of(b) else a for a, b in zip(names, below, strict=True)],
                anchor + 1,
            )
        elif _labels_for_unclear(names, below):
            names, last = _joined(names, below, everywhere=True), anchor + 1
    while (above := top.get(first - 1)) and not any(cell.endswith(":") for cell in above):
        labels = _labels_for_unclear(names, above)
        meridian = any(len(cell) < 30 and meaning(cell).meridian for cell in above[1:])
        if not (len(labels) > 1 or meridian or (labels and sum(map(bool, above)) > 1 and meaning(labels[0]).kind)):
            break
        names, first = _joined(above, names, everywhere=meridian), first - 1
    return names, first, last


def _names_axes(cells: list[str]) -> bool:
    return any(len(cell) < 80 and meaning(cell).kind == "axis" for cell in cells[:500]) and header_score(cells) > 2


def _has_gaps(cells: list[str]) -> bool:
    """A row with "n/a" in it is an eye with nothing measured, not a header."""
    return any(cell and is_missing(cell) for cell in cells)


def _unclear(names: list[str]) -> set[str]:
    counts = Counter(map(fold, names))
    return {name for name in names if not name or counts[fold(name)] > 1}


def _labels_for_unclear(names: list[str], neighbours: list[str]) -> list[str]:
    unclear = _unclear(names)
    return [cell for name, cell in zip(names, neighbours, strict=True) if cell and name in unclear]


def _joined(upper: list[str], lower: list[str], everywhere: bool = False) -> list[str]:
    """A merged cell's text sits in its first column alone, so it is carried to the right."""
    names, carried, repeated = [], "", _unclear(lower)
    for high, low in zip(upper, lower, strict=True):
        carried = high or (carried if low and (everywhere or low in repeated) else "")
        names.append(low if carried == low else f"{carried} {low}".strip())
    return names


def _has_row_names(grid: Grid, body: Array, width: int) -> bool:
    """R writes row numbers with no header above them."""
    if len(body) < 2 or (grid.lengths[body] != width + 1).any() or not grid.columns[width].codes[body].any():
        return False
    return all(grid.columns[0][row] == str(number) for number, row in enumerate(body[:50].tolist(), 1))


def _opening(cell: str) -> int:
    """What a row's first filled cell makes of the row."""
    if not cell or cell[0].isdigit():
        return _DATA
    if _SUMMARY.match(cell):
        return _SURE_SUMMARY
    if _SHORT_SUMMARY.match(cell):
        return _MAYBE_SUMMARY
    return _WORDS if " " in cell or not any(map(str.isdigit, cell)) else _DATA


def _summaries_and_notes(grid: Grid, body: Array, filled: Array) -> tuple[Array, Array]:
    kinds, found = np.full(len(body), _DATA), np.zeros(len(body), dtype=bool)
    for column in grid.columns:
        opens = ~found & (column.codes[body] > 0)
        if opens.any():
            kinds[opens] = column.take(body[opens]).map(_opening, int)
            found |= opens
    summary, note = (
        kinds == _SURE_SUMMARY,
        (kinds == _WORDS) & (filled == 1) & (np.median(filled) > 2 if len(body) else False),
    )
    after_gap = np.diff(body, prepend=body[:1]) > 1
    # At the foot, whatever follows a summary row without naming an eye or a numbered patient is a summary too.
    foot = np.zeros(len(body), dtype=bool)
    for place in range(len(body) - 1, max(len(body) - 30, 0), -1):
        cells = [cell for cell in grid.row(int(body[place])) if cell]
        summary[place] |= any(map(_SUMMARY.fullmatch, cells)) and not any(map(read_side, cells))
        if not (summary[place] or note[place]) and (cells[0][0].isdigit() or any(map(read_side, cells[1:]))):
            break
        foot[place] = (
            summary[place] or note[place] or not any(map(str.isdigit, cells[0])) or kinds[place] == _MAYBE_SUMMARY
        )
        if not foot[place]:
            break
    opens = summary | ((kinds == _MAYBE_SUMMARY) & (after_gap | (filled < filled.max(initial=0))))
    summary |= (
        foot & ~note & (np.logical_or.accumulate(opens & foot) | ((kinds == _MAYBE_SUMMARY) & (summary & foot).any()))
    )
    return summary, note


def _named(columns: list[Column], names: list[str]) -> tuple[Column, ...]:
    named: dict[str, Column] = {}
    for index, (column, name) in enumerate(zip(columns, names, strict=True)):
        if name or len(column.values) > 1:
            unique = name = name or f"Column {_letters(index)}"
            copies = 1
            while unique in named:
                copies += 1
                unique = f"{name} ({copies})"
            named[unique] = replace(column, name=unique)
    return tuple(named.values())


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)
