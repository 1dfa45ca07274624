"""A header of several rows as a tree, in which a cell holds for the columns under it."""

from collections import Counter
from collections.abc import Mapping, Sequence

from torusgui.importing.meaning.headers import is_unit, meaning
from torusgui.importing.meaning.vocabulary import words_of

Spans = Mapping[tuple[int, int], int]
"""The last column of each cell that is merged sideways, by its row and first column."""
BOUNDARY = "\0"
"""In place of a cell that ends the one before it, but adds nothing to the names."""
_NAMES_THE_ROW = ("patient", "identifier", "eye", "group")


def lowest_names(top: Mapping[int, list[str]], tiers: Sequence[int]) -> list[str]:
    return [next(filter(None, reversed(cells)), "") for cells in zip(*(top[index] for index in tiers), strict=True)]


def paths_of(tiers: Mapping[int, list[str]], spans: Spans) -> list[tuple[str, ...]]:
    """Each column's cells from the top, with those that reach over it."""
    indexes = list(tiers)
    leaves = lowest_names(tiers, indexes)
    paths: list[list[str]] = [[] for _ in leaves]
    ends: set[int] = set()
    for depth, index in enumerate(indexes):
        cells, lower = tiers[index], lowest_names(tiers, indexes[depth + 1 :])
        merged = {first: last for (row, first), last in spans.items() if row == index}
        if merged or not lower:
            reaching = _by_merges(cells, merged)
        else:
            cells = _at_start_of_blocks(cells, lower)
            reaching = _by_carrying(cells, lower, ends)
        ends |= {place for place, cell in enumerate(cells) if cell}
        is_units = depth > 0 and all(map(is_unit, cells))
        for path, cell in zip(paths, reaching, strict=True):
            if is_units and path:
                path[-1] += f" ({cell.strip('()[]')})" if words_of(cell) else ""
            elif cell and cell != BOUNDARY and cell not in path:
                path.append(cell)
    return [tuple(path) for path in paths]


def _by_merges(cells: list[str], merged: dict[int, int]) -> list[str]:
    reaching = list(cells)
    for first, last in merged.items():
        for place in range(first + 1, min(last + 1, len(cells))):
            reaching[place] = reaching[place] or cells[first]
    return reaching


def _by_carrying(cells: list[str], lower: list[str], ends: set[int]) -> list[str]:
    """A CSV file keeps a merged cell's text in its first column. It holds until a gap, or a cell beside or above."""
    counts = Counter(lower)
    reaching, carried = [], ""
    for place, (cell, below) in enumerate(zip(cells, lower, strict=True)):
        names_the_row = counts[below] == 1 and (meaning(below).kind in _NAMES_THE_ROW or meaning(below).personal)
        if cell or not below or place in ends or names_the_row:
            # A cell with nothing under it is a column's whole name.
            carried = cell if below and below != cell else ""
        reaching.append(cell or carried)
    return reaching


def _at_start_of_blocks(cells: list[str], lower: list[str]) -> list[str]:
    """A label may be typed over the middle of its block, instead of being merged."""
    counts = Counter(lower)
    labels = [place for place, cell in enumerate(cells) if cell and lower[place] and counts[lower[place]] > 1]
    if len(labels) < 2:
        return cells
    period, shift = labels[1] - labels[0], 0

    def is_in_block(step: int) -> bool:
        first = labels[0] - step
        return first >= 0 and all(lower[at - step] == lower[first] != "" and not cells[at - step] for at in labels)

    while shift + 1 < period and is_in_block(shift + 1):
        shift += 1
    moved = list(cells)
    for place in labels if shift else ():
        moved[place - shift], moved[place] = cells[place], ""
    return moved
