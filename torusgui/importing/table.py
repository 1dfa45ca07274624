"""A table of text. Each column keeps its distinct values once, so each is read once however long the file is."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from torusgui.errors import InputError
from torusgui.stats.circular import Array


@dataclass(frozen=True, eq=False)
class Column:
    """`values[0]` is always the empty text. `label` is the description that a statistics package keeps."""

    name: str
    codes: Array
    values: Sequence[str]
    label: str = ""

    @classmethod
    def of(cls, name: str, cells: Iterable[str]) -> "Column":
        places = {"": 0}
        codes = np.array([places.setdefault(cell, len(places)) for cell in cells], dtype=np.int32)
        return cls(name, codes, list(places))

    def __getitem__(self, row: int) -> str:
        return self.values[self.codes[row]]

    def map(self, read: Callable[[str], Any], dtype: type = float) -> Array:
        return np.array([read(value) for value in self.values], dtype=dtype)[self.codes]

    def take(self, rows: Array) -> "Column":
        """These rows, with values that no longer occur forgotten."""
        codes = self.codes[rows]
        present = np.bincount(codes, minlength=len(self.values)) > 0
        present[0] = True
        values = [self.values[code] for code in np.flatnonzero(present).tolist()]
        return replace(self, codes=(np.cumsum(present, dtype=np.int32) - 1)[codes], values=values)

    def rewritten(self, rewrite: Callable[[str], str]) -> "Column":
        distinct = Column.of(self.name, map(rewrite, self.values))
        return replace(self, codes=distinct.codes[self.codes], values=distinct.values)

    def sample(self, size: int = 300) -> list[str]:
        """Filled cells from all through the column."""
        filled = self.codes[self.codes > 0]
        return [self.values[code] for code in filled[:: max(1, len(filled) // size)].tolist()]


@dataclass(frozen=True)
class Source:
    name: str
    sha256: str
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    simulated: bool = False
    notes: tuple[str, ...] = ()
    """How the file was read."""


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    columns: tuple[Column, ...]
    rows: Array
    """Row numbers, as the user's spreadsheet shows them."""
    ignored: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """Row numbers that hold no eye, by reason."""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def __getitem__(self, name: str) -> Column:
        """By exact name, or else by the one name that differs only in letter case and spaces."""
        for spelling in (str, fold):
            matches = [column for column in self.columns if spelling(column.name) == spelling(name)]
            if len(matches) == 1:
                return matches[0]
        raise InputError(f"{self.source.name} has no column “{name}”. Its columns are {listed(self.names, 80)}.")


def fold(text: str) -> str:
    """What is left when letter case and spacing are ignored."""
    return " ".join(text.casefold().split())


def listed(names: Sequence[str], most: int = 12) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(f"“{name}”" for name in names[:most]) + more
