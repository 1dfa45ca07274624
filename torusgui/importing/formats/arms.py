"""A sheet that holds several like tables, side by side or under headings. Each is then read as a sheet of its own."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from torusgui.importing.formats.grid import Grid
from torusgui.importing.formats.header import Header, measured_cells
from torusgui.importing.meaning.headers import MEASURED_KINDS, meaning
from torusgui.importing.meaning.times import names_a_time
from torusgui.importing.meaning.vocabulary import read_side, senses_in, without, words_of
from torusgui.importing.roles import MAX_GROUPS
from torusgui.importing.table import fold
from torusgui.stats.arrays import Array

Arm = tuple[str, Grid]
"""Its heading, and the sheet with the others blanked out."""
_LONGEST_HEADING = 80
_MOST_HEADINGS = 60


def side_by_side(grid: Grid, header: Header) -> list[Arm]:
    labelled = [_label_and_rest(path) for path in header.paths]
    places: dict[str, list[int]] = defaultdict(list)
    for place, (label, _) in enumerate(labelled):
        if label:
            places[label].append(place)
    headers = {label: sorted(fold(labelled[place][1]) for place in own) for label, own in places.items()}
    arms = {label: own for label, own in places.items() if list(headers.values()).count(headers[label]) > 1}
    if not 2 <= len(arms) <= MAX_GROUPS or not all(_is_a_table(label, headers[label]) for label in arms):
        return _with_the_header_twice(grid, header)
    in_arms = {place for own in arms.values() for place in own}
    shared = [place for place in range(min(in_arms)) if header.names[place]]
    names = [rest if place in in_arms else header.names[place] for place, (_, rest) in enumerate(labelled)]
    return [(label, _with_columns(grid, header, shared, own, names)) for label, own in arms.items()]


def under_headings(grid: Grid, header: Header) -> list[Arm]:
    """Only if every row of data has a heading, so that a title and a few late additions do not become two arms."""
    lone = np.flatnonzero(grid.filled == 1)[:_MOST_HEADINGS].tolist()
    texts = {index: "".join(grid.row(index)) for index in lone}
    worded = [
        index for index in lone if any(map(str.isalpha, texts[index])) and not header.first <= index <= header.last
    ]
    wide = np.flatnonzero(grid.filled > 2)
    starts = [a for a, b in pairwise([*worded, len(grid)]) if np.sum((wide > max(a, header.last)) & (wide < b)) > 1]
    headings = [texts[index] for index in starts]
    is_first_headed = bool(starts) and not np.any((wide > header.last) & (wide < starts[0]))
    if not (is_first_headed and 2 <= len(set(headings)) == len(headings) <= MAX_GROUPS):
        return []
    if any("excluded" in senses_in(text) or len(text) > _LONGEST_HEADING for text in headings):
        return []
    if starts[0] < header.first and not _are_alike(headings):
        return []
    arms = []
    for heading, (start, end) in zip(headings, pairwise([*starts, len(grid)]), strict=True):
        kept = np.zeros(len(grid), dtype=bool)
        kept[start + 1 : end] = True
        if measured_cells(grid.row(int(wide[wide > start][0]))):
            kept[header.first : header.last + 1] = True
        arms.append((heading, _with_rows(grid, kept)))
    return arms


def _label_and_rest(path: tuple[str, ...]) -> tuple[str, str]:
    """The top of a header of several rows, or "Group A" of "Group A pre-op axis"."""
    if len(path) != 1:
        return (path[0], " ".join(path[1:])) if path else ("", "")
    words = words_of(path[0])
    label = next((pair for pair in pairwise(words) if pair[0].means("arm") and len(pair[1].key) <= 3), ())
    return without(path[0], (word for word in words if word not in label)), without(path[0], label)


def _is_a_table(label: str, names: list[str]) -> bool:
    """Rather than a visit or a device: it has its own patients, or is named as an arm and has its own visits."""
    kinds = {meaning(name).kind for name in names}
    has_visits = len({meaning(name).time for name in names} - {None}) > 1
    is_named_as_arm = bool(senses_in(label) & {"arm", "technique"}) or "eye" in kinds
    has_readings = has_visits or not kinds.isdisjoint(MEASURED_KINDS)
    return has_readings and (bool(kinds & {"patient", "identifier"}) or (is_named_as_arm and has_visits))


def _with_the_header_twice(grid: Grid, header: Header) -> list[Arm]:
    """With each table's name, if it has one, in a title above it."""
    names = [fold(name) for name in header.names]
    first = next(name for name in names if name) if any(names) else ""
    starts = [place for place, name in enumerate(names) if name == first]
    tables = [[place for place in range(a, b) if names[place]] for a, b in pairwise([*starts, len(names)])]
    is_repeated = all([names[place] for place in own] == [names[place] for place in tables[0]] for own in tables)
    if not (2 <= len(tables) <= MAX_GROUPS and is_repeated and _is_a_table("", [names[place] for place in tables[0]])):
        return []
    above = [cells for index, cells in grid.top.items() if index < header.first][-1:]
    titles = [next((cells[place] for cells in above for place in own if cells[place]), "") for own in tables]
    titles = titles if all(titles) else [f"Table {number}" for number in range(1, len(tables) + 1)]
    return [
        (title, _with_columns(grid, header, [], own, header.names)) for title, own in zip(titles, tables, strict=True)
    ]


def _are_alike(headings: list[str]) -> bool:
    shared = set.intersection(*({word.key for word in words_of(text) if not word.means("plain")} for text in headings))
    tests = (names_a_time, read_side, lambda text: senses_in(text) & {"arm", "technique"})
    return bool(shared) or any(all(map(test, headings)) for test in tests)


def _with_columns(grid: Grid, header: Header, shared: list[int], own: list[int], names: list[str]) -> Grid:
    """Under a header of one row. The shorter arm's last rows hold only what the arms share, and are left out."""
    has_own = np.logical_or.reduce([grid.columns[place].codes > 0 for place in own])
    has_own[: header.last + 1] = False
    columns = []
    for place in (*shared, *own):
        column = grid.columns[place]
        codes = np.where(has_own, column.codes, 0)
        codes[header.last] = len(column.values)
        columns.append(replace(column, codes=codes, values=[*column.values, names[place]]).rewritten(str))
    first_column = grid.first_column + (0 if shared else own[0])
    return Grid(columns, np.full(len(grid), len(columns)), grid.hidden, first_column)


def _with_rows(grid: Grid, kept: Array) -> Grid:
    return replace(grid, columns=[replace(column, codes=np.where(kept, column.codes, 0)) for column in grid.columns])
