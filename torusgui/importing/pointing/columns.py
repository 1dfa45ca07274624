"""What a column's header and cells say about where it belongs."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from torusgui.clinic.axes import axis_difference
from torusgui.clinic.notation import read_axis, read_posterior_curvature
from torusgui.importing.meaning import values
from torusgui.importing.meaning.headers import MEASURED_KINDS, meaning
from torusgui.importing.meaning.times import names_a_time, split_time, visit_time
from torusgui.importing.meaning.vocabulary import words_of
from torusgui.importing.table import Column, Table

_ROWS_COMPARED = 200
_CELLS_LOOKED_AT = 60
_MOST_COLUMNS = 600
_CONTENTS: WeakKeyDictionary[Column, str] = WeakKeyDictionary()
_NO_HEADER = re.compile(r"Column [A-Z]+")
_COPY_NUMBER = re.compile(r" \(\d+\)$")


def header_of(name: str) -> str:
    """Without what the reader added to tell columns apart."""
    return "" if _NO_HEADER.fullmatch(name) else _COPY_NUMBER.sub("", name)


def time_of(name: str) -> float | None:
    return visit_time(header_of(name)) if names_a_time(header_of(name)) else None


def contents(column: Column) -> str:
    """By the cells: "prescription", "K", "axis", "power" or nothing. Axes that hardly vary need their header."""
    if column not in _CONTENTS:
        filled = np.flatnonzero(column.codes)
        _CONTENTS[column] = _contents(column.take(filled[:: 1 + len(filled) // _CELLS_LOOKED_AT]))
    return _CONTENTS[column]


def _contents(column: Column) -> str:
    if len(column.values) == 1:
        return ""
    if values.holds_curvatures(column) and values.holds_meridians(column):
        return "K"
    if meaning(column.name).kind == "axis" and not values.holds_prescriptions(column):
        return "axis"
    if values.holds_curvatures(column) or holds_posterior_ks(column):
        return "K"
    if values.holds_prescriptions(column):
        return "prescription"
    if values.is_spread_like_axes(column):
        return "axis"
    is_headed = meaning(column.name).kind in ("sphere", "cylinder")
    has_fractions = bool((values.numbers_in(column) % 1).any())
    return "power" if is_headed or (has_fractions and values.holds_small_powers(column)) else ""


def holds_posterior_ks(column: Column) -> bool:
    """About -6 D. A myope's spheres are alike, but go in quarters and vary far more."""
    cells = column.values[1:30]
    fit = sum(read_posterior_curvature(cell).fault is None for cell in cells)
    others = (values.holds_curvatures, values.holds_quarter_dioptres, values.holds_large_cylinders)
    return fit > 0.9 * len(cells) and not any(holds(column) for holds in others)


def are_at_right_angles(one: Column, other: Column) -> bool:
    rows = np.flatnonzero(one.codes)[:_ROWS_COMPARED]
    apart = axis_difference(*(column.take(rows).map(lambda cell: read_axis(cell).axis) for column in (one, other)))
    return bool(np.sum(apart > 80) > 0.7 * np.sum(np.isfinite(apart)))


def paired_axes(table: Table, axis: str, ks: tuple[str, str]) -> tuple[str, str] | None:
    """Where each K has an axis: the K of this one, and the other axis.

    The next reading of the same cornea has an axis at right angles too, so the four columns must belong together.
    """
    names, stated, found = table.names, meaning(axis).meridian, []
    for along, across in (ks, ks[::-1]):
        own, near, far = map(names.index, (axis, along, across))
        other = own + far - near
        if not 0 <= other < len(names) or other in (near, far):
            continue
        span = max(own, near, far, other) - min(own, near, far, other) + 1
        belongs = span == 4 or meaning(header_of(axis)).stem == meaning(header_of(names[other])).stem
        is_denied = stated and meaning(across).meridian == stated != meaning(along).meridian
        if belongs and not is_denied and are_at_right_angles(table[axis], table.columns[other]):
            found.append((span, near > own, along, names[other]))
    return min(found)[2:] if found else None


def like_columns(table: Table, block: Sequence[str]) -> list[dict[str, str]]:
    """The blocks that repeat this one at another visit or for the other eye. Each maps its columns to theirs."""
    found, taken = [], set(block)
    for mapping in (*_named_alike(table, block), *_laid_out_alike(table, block)):
        if taken.isdisjoint(mapping.values()):
            found.append(mapping)
            taken.update(mapping.values())
    return found


def what_is_measured(name: str) -> tuple[str, ...]:
    """A header's words, less those for the visit and the eye."""
    return tuple(word.key for word in words_of(split_time(header_of(name))[1]) if not word.means("right", "left"))


def _occasion(name: str) -> tuple[str, str]:
    return split_time(header_of(name))[0].casefold(), meaning(name).side


def _named_alike(table: Table, block: Sequence[str]) -> Iterator[dict[str, str]]:
    """Under each visit, the first "Axis" is like the first and the second like the second."""
    seen: Counter[object] = Counter()
    by_occasion: dict[tuple[str, str], dict[object, str]] = {}
    keys = {}
    for name in table.names:
        occasion, what = _occasion(name), what_is_measured(name)
        keys[name] = what, seen[occasion, what]
        seen[occasion, what] += 1
        by_occasion.setdefault(occasion, {})[keys[name]] = name
    if len(set(map(_occasion, block))) > 1 or not all(map(what_is_measured, block)):
        return
    for columns in by_occasion.values():
        if all(keys[name] in columns for name in block):
            yield {name: columns[keys[name]] for name in block}


def _laid_out_alike(table: Table, block: Sequence[str]) -> Iterator[dict[str, str]]:
    """For headers that repeat or are not understood. One column alone is too little to go on."""
    # One K with its axis looks just like the other half of its own reading.
    if len(block) < 2 or [contents(table[name]) for name in block].count("K") == 1:
        return
    names = table.names[:_MOST_COLUMNS]

    def holds(name: str) -> str:
        return contents(table[name])

    def says(name: str) -> tuple[object, ...]:
        about = meaning(header_of(name))
        return about.kind if about.kind in MEASURED_KINDS else "", about.meridian, about.series, about.purpose

    places = [table.names.index(name) for name in block]
    for shift in range(-min(places), len(names) - max(places)):
        mapping = {name: names[place + shift] for name, place in zip(block, places, strict=True)}
        if len({time_of(other) for other in mapping.values()} - {None}) > 1:
            continue
        if all(says(a) == says(b) for a, b in mapping.items()) and all(
            holds(a) == holds(b) != "" for a, b in mapping.items()
        ):
            yield mapping
