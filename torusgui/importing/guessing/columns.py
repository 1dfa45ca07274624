"""What each column's header says, among the other headers of its table."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from torusgui.importing.guessing.arithmetic import are_perpendicular
from torusgui.importing.meaning.headers import Meaning, meaning, meaning_in_tree
from torusgui.importing.meaning.vocabulary import senses_in
from torusgui.importing.table import Column, Table

T = TypeVar("T")
_COPY = re.compile(r" \(\d+\)$|\.{1,3}\d+$")  # as torusgui, pandas and R number a repeated header
_AXIS_NUMBER = re.compile(r"(?i)(?<![a-z])(a|ax|axis|axe|achse|eje|eixo|meridian)[ _]?([12])(?!\d)")
_FRONT = re.compile(r"(?<![A-Za-z])F(?![A-Za-z])")
_LETTERS = {"s": "Sph", "c": "Cyl", "a": "Axis", "x": "Axis"}


def once_per_table(work: Callable[[Table], T]) -> Callable[[Table], T]:
    """The result must not refer to the table, or neither would ever be freed."""
    known: WeakKeyDictionary[Table, T] = WeakKeyDictionary()

    @wraps(work)
    def remembered(table: Table) -> T:
        if table not in known:
            known[table] = work(table)
        return known[table]

    return remembered


@once_per_table
def meanings(table: Table) -> dict[Column, Meaning]:
    names = set(table.names)
    paths = {column: _path(column, names) for column in table.columns if column.name not in table.sheet_columns}
    paths = _with_back_surface(_with_axes_of_ks(_with_letters_spelt_out(paths)))
    return {column: _with_label(meaning_in_tree(path), column) for column, path in paths.items()}


def about(table: Table, name: str | None) -> Meaning:
    return meanings(table).get(table[name], meaning("")) if name else meaning("")


def of_kind(table: Table, *kinds: str) -> list[Column]:
    return [c for kind in kinds for c, found in meanings(table).items() if found.kind == kind and len(c.values) > 1]


def neighbour(table: Table, column: Column, step: int) -> Column | None:
    place = table.columns.index(column) + step
    return table.columns[place] if 0 <= place < len(table.columns) and table.columns[place] in meanings(table) else None


def _path(column: Column, names: set[str]) -> tuple[str, ...]:
    *parents, leaf = column.path or (column.name,)
    first_copy = _COPY.sub("", leaf)
    return (*parents, first_copy if first_copy in names else leaf)


def _with_label(named: Meaning, column: Column) -> Meaning:
    labelled = meaning(column.label)
    if not labelled.kind:
        return named
    return replace(labelled, meridian=labelled.meridian or named.meridian, side=labelled.side or named.side)


def _with_letters_spelt_out(paths: dict[Column, tuple[str, ...]]) -> dict[Column, tuple[str, ...]]:
    """C and A side by side are a cylinder and its axis."""
    letters = "".join(leaf.lower() if (leaf := path[-1]).lower() in _LETTERS else " " for path in paths.values())
    runs = {place for run in re.finditer("s?c[ax]", letters) for place in range(*run.span())}
    return {
        column: (*path[:-1], _LETTERS[letters[place]]) if place in runs else path
        for place, (column, path) in enumerate(paths.items())
    }


def _with_axes_of_ks(paths: dict[Column, tuple[str, ...]]) -> dict[Column, tuple[str, ...]]:
    """Axis 1 and Axis 2 are those of K1 and K2 if there are Ks and they are 90° apart. Otherwise they are visits."""
    has_ks = any("curvature" in senses_in(path[-1]) for path in paths.values())
    pairs: dict[tuple[str, ...], list[Column]] = {}
    for column, path in paths.items():
        if _AXIS_NUMBER.search(path[-1]):
            pairs.setdefault((*path[:-1], _AXIS_NUMBER.sub(r"\1", path[-1])), []).append(column)
    changed = dict(paths)
    for pair in pairs.values():
        are_of_ks = has_ks and len(pair) > 1 and are_perpendicular(pair[0], pair[1])
        for column in pair:
            leaf = paths[column][-1]
            is_letter = any(found[1].lower() == "a" for found in _AXIS_NUMBER.finditer(leaf))
            if are_of_ks or is_letter:
                spelt = r"A\2" if has_ks else r"axis \2"
                changed[column] = (*paths[column][:-1], _AXIS_NUMBER.sub(spelt, leaf))
    return changed


def _with_back_surface(paths: dict[Column, tuple[str, ...]]) -> dict[Column, tuple[str, ...]]:
    """The Pentacam marks the cornea's front F and its back B."""
    backs = {(*path[:-1], _FRONT.sub("B", path[-1])) for path in paths.values() if _FRONT.search(path[-1])}
    return {column: (*path[:-1], f"{path[-1]} back") if path in backs else path for column, path in paths.items()}
