"""Find a sheet's header: under any titles, and over as many rows as it takes."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from torusgui.clinic.notation import Fault, is_missing, read_axis
from torusgui.importing.formats.header_tree import BOUNDARY, Spans, lowest_names, paths_of
from torusgui.importing.meaning.headers import MEASURED_KINDS, is_unit, meaning
from torusgui.importing.meaning.times import names_a_time
from torusgui.importing.meaning.vocabulary import read_side
from torusgui.importing.table import fold

Rows = dict[int, list[str]]
"""The filled rows at the top of a sheet, by index."""
_CELLS_LOOKED_AT = 500
_LONGEST_NAME = 80
_LONGEST_PARENT = 50
_MOST_TIERS = 5


class Header(NamedTuple):
    names: list[str]
    first: int
    last: int
    anchor: int
    """The row that names the roles."""
    paths: Sequence[tuple[str, ...]] = ()
    """Each column's cells, from the top."""


def find_header(top: Rows, spans: Spans) -> Header | None:
    anchor = _anchor(top)
    if anchor is None:
        return None
    tiers = _tiers_above(top, _tiers_below(top, [anchor]))
    paths, last = paths_of(tiers, spans), max(tiers)
    if _numbers_the_columns(top.get(last + 1, [])):
        last += 1
    return Header([" ".join(path) for path in paths], min(tiers), last, anchor, paths)


def header_score(cells: list[str]) -> int:
    """How many cells name a role."""
    names = [cell for cell in cells[:_CELLS_LOOKED_AT] if 0 < len(cell) < _LONGEST_NAME]
    return sum(bool(meaning(name).kind) and not read_side(name) for name in names)


def measured_cells(cells: list[str]) -> int:
    """How many cells hold a number, a date or a prescription. "Sph" alone is a prescription, but also a header."""
    faults = (read_axis(cell).fault for cell in cells[:_CELLS_LOOKED_AT] if any(map(str.isdecimal, cell)))
    return sum(fault not in (Fault.MISSING, Fault.UNREADABLE) for fault in faults)


def _anchor(top: Rows) -> int | None:
    measured = {index: _measured_in_header(cells) for index, cells in top.items()}
    filled = {index: sum(map(bool, cells)) for index, cells in top.items()}
    # A line such as "Exported, 2025, 3" can pass for data, so a row that names the roles counts wherever it is.
    named = [index for index in top if not measured[index] and header_score(top[index]) >= 2]
    if named:
        above_data = [index for index in named if index < _first_run_of_data(measured, named[0])]
        return max(above_data, key=lambda i: (names_axes(top[i]), header_score(top[i]), filled[i], -i))
    data, widest = _first_data_row(measured), max(filled.values())
    wide = [index for index in top if index < data and filled[index] >= max(min(2, widest), widest / 2)]
    # A row with "n/a" in it is an eye with nothing measured, not a header.
    wide = [index for index in wide if not any(cell and is_missing(cell) for cell in top[index])]
    return max(wide, key=lambda index: (not measured[index], filled[index], -index), default=None)


def _data_rows(measured: dict[int, int]) -> list[int]:
    usual = max(float(np.median(list(measured.values()))), 1)
    return [index for index, count in measured.items() if count >= max(0.6 * usual, min(usual, 2))]


def _first_data_row(measured: dict[int, int]) -> int:
    return min(_data_rows(measured), default=max(measured) + 1)


def _first_run_of_data(measured: dict[int, int], after: int) -> int:
    """A header below three rows of data in a row belongs to a second table."""
    data = set(_data_rows(measured))
    return min((i for i in data if i > after and {i + 1, i + 2} <= data), default=max(measured) + 1)


def names_axes(cells: list[str]) -> bool:
    short = (cell for cell in cells[:_CELLS_LOOKED_AT] if len(cell) < _LONGEST_NAME)
    return any(meaning(cell).kind == "axis" for cell in short) and header_score(cells) > 2


def _neighbour(top: Rows, index: int, step: int) -> int | None:
    """One blank row may lie between the rows of a header."""
    return next((other for other in (index + step, index + 2 * step) if other in top), None)


def _tiers_below(top: Rows, tiers: list[int]) -> list[int]:
    """A row below may hold units, or finish names that are missing or repeated."""
    while len(tiers) < _MOST_TIERS and (index := _neighbour(top, tiers[-1], 1)) is not None:
        names, below = lowest_names(top, tiers), top[index]
        if _is_data(below, names):
            break
        labels = _labels_for_unclear(names, below)
        is_heading = len(set(below) - {""}) == 1 and len(labels) < 2 and (below[0] or not header_score(below))
        if not all(map(is_unit, below)) and (is_heading or not (labels or names_axes(below))):
            break
        tiers = [*tiers, index]
    return tiers


def _is_data(cells: list[str], names: list[str]) -> bool:
    # Visits may be numbers under merged cells, such as 1 and 3 under "Axis".
    has_merged_names = "" in names[: sum(map(bool, names)) + 1]
    numbers_visits = not cells[0] and has_merged_names and len(set(cells)) <= 4
    names_an_eye = any(
        read_side(cell) and not is_unit(cell) and name for cell, name in zip(cells[:2], names, strict=False)
    )
    has_patient = any(
        cell and cell != name and meaning(name).kind == "patient" for cell, name in zip(cells, names, strict=True)
    )
    is_blank_record = has_patient and all(map(is_missing, cells[len(cells) // 2 :]))
    return names_an_eye or is_blank_record or (_measured_in_header(cells) > 0 and not numbers_visits)


def _tiers_above(top: Rows, tiers: list[int]) -> dict[int, list[str]]:
    """Their cells. A title or a line about the study is no tier, and its words must stay out of the names."""
    found = {index: top[index] for index in tiers}
    while len(found) < _MOST_TIERS and (index := _neighbour(top, min(found), -1)) is not None:
        above, names = top[index], lowest_names(top, sorted(found))
        places = [place for place, cell in enumerate(above) if cell]
        first_named = next(place for place, name in enumerate(names) if name)
        is_title = len(places) == 1 and (places[0] <= first_named or len(above[places[0]]) > _LONGEST_PARENT)
        if is_title or any(cell.endswith(":") for cell in above) or measured_cells(above) > len(places) / 2:
            break
        if len(_labels_for_unclear(names, above)) > 1:
            found[index] = above
        elif index == min(found) - 1 and any(_qualifies(above[place]) for place in places if place > first_named):
            found[index] = [cell if not cell or _qualifies(cell) else BOUNDARY for cell in above]
        else:
            break
    return dict(sorted(found.items()))


def _qualifies(cell: str) -> bool:
    """Whether it says when, where or what, of the columns under it."""
    about = meaning(cell)
    says_something = about.side or about.meridian or about.series or about.method or about.purpose
    return len(cell) <= _LONGEST_PARENT and bool(says_something or names_a_time(cell) or about.kind in MEASURED_KINDS)


def _measured_in_header(cells: list[str]) -> int:
    """90° and 180° head the vertical and the horizontal K."""
    return measured_cells([cell for cell in cells[:_CELLS_LOOKED_AT] if cell not in ("90°", "180°")])


def _numbers_the_columns(cells: list[str]) -> bool:
    filled = [cell.strip("()") for cell in cells if cell]
    return len(filled) > 4 and filled == [str(number) for number in range(1, len(filled) + 1)]


def _labels_for_unclear(names: list[str], neighbours: list[str]) -> list[str]:
    """The cells above or below names that are missing or repeated."""
    counts = Counter(map(fold, names))
    return [cell for name, cell in zip(names, neighbours, strict=True) if cell and (not name or counts[fold(name)] > 1)]
