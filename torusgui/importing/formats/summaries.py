"""Tell rows of means and notes from rows of eyes."""

import re
from enum import IntEnum

import numpy as np

from torusgui.clinic.notation import read_number
from torusgui.importing.formats.grid import Grid
from torusgui.importing.meaning.vocabulary import read_side
from torusgui.stats.arrays import Array

_SUMMARY = re.compile(
    r"(means?|average|avg|median|totals?|subtotal|grand total|overall|st(andar)?d\.? ?dev\w*|moyenne|m[ée]diane|"
    r"[ée]cart.type|mittelwert|summe|gesamt|m[ée]dia|promedio|среднее|итого|ortalama|toplam|平均[值値]?|均值|合[计計]|평균|합계)"
    r"\b(?!, \w)",
    re.IGNORECASE,
)
# These can be initials or names too, so they count only beside another summary row or at the foot.
_SHORT_SUMMARY = re.compile(
    r"(s\.?d\.?|std|mw|sem?|n|min|max|minimum|maximum|sum|count|range|iqr)( ?[:=].*)?$", re.IGNORECASE
)
_FOOT = 30  # rows
_MOST_AVERAGED = 20_000


class _Opening(IntEnum):
    """What a row's first filled cell makes of the row."""

    DATA = 0
    SUMMARY = 1
    MAYBE_SUMMARY = 2
    WORDS = 3


def summaries_and_notes(grid: Grid, body: Array, filled: Array) -> tuple[Array, Array]:
    """For each row of the body. `filled` counts its cells."""
    opening = _openings(grid, body)
    note = (opening == _Opening.WORDS) & (filled == 1) & (np.median(filled) > 2 if len(body) else False)
    note |= (
        _key_at_the_foot(grid, body, filled, note) & (opening != _Opening.SUMMARY) & (opening != _Opening.MAYBE_SUMMARY)
    )
    summary = (opening == _Opening.SUMMARY) | _labelled_elsewhere(grid, body) | _averages(grid, body)
    maybe = opening == _Opening.MAYBE_SUMMARY
    foot = _foot(grid, body, summary | note, maybe)
    stands_apart = (np.diff(body, prepend=body[:1]) > 1) | (filled < filled.max(initial=0))
    below_a_summary = np.logical_or.accumulate(foot & (summary | (maybe & stands_apart)))
    beside_a_summary = maybe & (summary & foot).any()
    return summary | (foot & ~note & (below_a_summary | beside_a_summary)), note


def _key_at_the_foot(grid: Grid, body: Array, filled: Array, note: Array) -> Array:
    """Short rows set apart below the last eye, such as a key to the codes, and rows with only their serial number."""
    found = np.zeros(len(body), dtype=bool)
    if not len(body) or (usual := np.percentile(filled, 75)) < 5:
        return found
    start = int(np.flatnonzero(filled > 0.5 * usual)[-1]) + 1
    is_apart = False
    for place in range(start, min(len(body), start + 10 * _FOOT)):
        cells = [cell for cell in grid.row(int(body[place])) if cell]
        is_apart = is_apart or note[place] or body[place] - body[place - 1] > 1
        is_an_eye = len(cells) > 2 and any(map(read_side, cells[1:])) and any(map(str.isdigit, cells[-1]))
        found[place] = len(cells) == 1 or (is_apart and not is_an_eye)
    return found


def _opening(cell: str) -> _Opening:
    if not cell or cell[0].isdigit():
        return _Opening.DATA
    if _SUMMARY.match(cell):
        return _Opening.SUMMARY
    if _SHORT_SUMMARY.match(cell):
        return _Opening.MAYBE_SUMMARY
    return _Opening.WORDS if " " in cell or not any(map(str.isdigit, cell)) else _Opening.DATA


def _openings(grid: Grid, body: Array) -> Array:
    kinds, found = np.full(len(body), _Opening.DATA), np.zeros(len(body), dtype=bool)
    for column in grid.columns:
        opens = ~found & (column.codes[body] > 0)
        if opens.any():
            kinds[opens] = column.take(body[opens]).map(_opening, int)
            found |= opens
    return kinds


def _last_rows(grid: Grid, body: Array) -> list[tuple[int, list[str]]]:
    """Their places and filled cells, from the bottom up."""
    places = range(len(body) - 1, max(len(body) - _FOOT, 0), -1)
    return [(place, [cell for cell in grid.row(int(body[place])) if cell]) for place in places]


def _labelled_elsewhere(grid: Grid, body: Array) -> Array:
    found = np.zeros(len(body), dtype=bool)
    for place, cells in _last_rows(grid, body):
        found[place] = any(map(_SUMMARY.fullmatch, cells)) and not any(map(read_side, cells))
    return found


def _averages(grid: Grid, body: Array) -> Array:
    """A row at the foot with the means of those above it, or with fractions where they are whole."""
    found = np.zeros(len(body), dtype=bool)
    candidates = [place for place, cells in _last_rows(grid, body)[:8] if place > 4 and not any(map(read_side, cells))]
    if not candidates or len(body) > _MOST_AVERAGED:
        return found
    numbers = {column: column.take(body).map(read_number) for column in grid.columns[:100]}
    for place in candidates:
        cells = [(column[body[place]], values) for column, values in numbers.items() if np.isfinite(values[place])]
        matches = [_is_mean(text, values[place], values[:place]) for text, values in cells]
        has_fraction = any(values[place] % 0.25 for _, values in cells)
        out_of_step = sum(values[place] % 0.5 > 0 and not np.nansum(values[:place] % 1) for _, values in cells)
        are_means = len(matches) > 1 and all(matches) and (has_fraction or len(matches) > 3)
        found[place] = are_means or (place > 9 and out_of_step > 1)
    return found


def odd_at_the_foot(grid: Grid, body: Array) -> Array:
    """Rows labelled with a phrase, such as "All 20 eyes", below rows that are not."""
    first = next((column.take(body) for column in grid.columns if column.codes[body].any()), None)
    odd = np.zeros(len(body), dtype=bool)
    if first is None or np.mean([" " in cell for cell in first.sample()]) > 0.2:
        return odd
    for place, cells in _last_rows(grid, body):
        if " " not in first[place] or any(map(read_side, cells)):
            break
        odd[place] = any(map(str.isdigit, first[place])) and any(map(str.isalpha, first[place]))
    return odd


def _is_mean(text: str, value: float, above: Array) -> bool:
    above = above[np.isfinite(above)]
    decimals = len(re.split(r"[.,]", text + ".")[1])
    return len(above) > 4 and np.ptp(above) > 0 and abs(above.mean() - value) <= 0.501 * 10.0**-decimals + 1e-9


def _foot(grid: Grid, body: Array, known: Array, maybe: Array) -> Array:
    """The rows at the bottom that name neither an eye nor a numbered patient."""
    foot = np.zeros(len(body), dtype=bool)
    for place, (first, *others) in _last_rows(grid, body):
        names_an_eye = first[0].isdigit() or any(map(read_side, others))
        is_numbered = any(map(str.isdigit, first)) and not maybe[place]
        if not known[place] and (names_an_eye or is_numbered):
            break
        foot[place] = True
    return foot
