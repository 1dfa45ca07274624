"""What each column's header says, among the other headers of its table."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from torusgui.importing.guessing.header_rules import spelt_out
from torusgui.importing.meaning.headers import Meaning, meaning, meaning_in_tree
from torusgui.importing.table import Column, Table

T = TypeVar("T")
_COPY = re.compile(r" \(\d+\)$|\.{1,3}\d+$")  # as torusgui, pandas and R number a repeated header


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
    return {column: _with_label(meaning_in_tree(path), column) for column, path in spelt_out(paths).items()}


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
    if not labelled.kind or (named.kind == "group" and "arm" in named.senses):
        return named
    return replace(labelled, meridian=labelled.meridian or named.meridian, side=labelled.side or named.side)
