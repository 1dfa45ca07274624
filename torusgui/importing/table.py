"""A table of text. Each column keeps its distinct values once, so each is read once however long the file is."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from torusgui.clinic.rows import SHEET_STRIDE
from torusgui.errors import InputError
from torusgui.importing.original import Original
from torusgui.stats.arrays import Array

RAGGED = "More cells than the header has, so its values may have slipped sideways"
REPEATED = "A repeated scan"
ROW_SETS = {
    "hidden": "Hidden, or filtered out, in the spreadsheet",
    "excluded": "Under a heading that says they are excluded",
    "headed": "Set apart under a heading of their own",
    "odd": "At the foot, and labelled unlike the rest",
    "foreign": "In a second table with other headers",
}


@dataclass(frozen=True, eq=False)
class Column:
    """`values[0]` is always the empty text. `label` is the description that a statistics package keeps."""

    name: str
    codes: Array
    values: Sequence[str]
    label: str = ""
    uncalculated: bool = False
    """Whether it holds formulas that no spreadsheet program has worked out."""
    uncalculated_rows: tuple[int, ...] = ()
    """Where those are in the sheet, from 0. A table keeps the first that is in a row of data."""
    path: tuple[str, ...] = ()
    """Its header's tiers from the top, where they are known. `name` joins them, and numbers those that are alike."""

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
    """How the file was read. These name no sheet, as reports print them."""
    parts: tuple[str, ...] = ()
    """The names of the sheets or files in a table of several."""
    heading: str = ""
    """Of one of several tables on a sheet, until they are combined."""


@dataclass(frozen=True)
class RowSet:
    """Rows that may or may not be eyes of the study. `description` holds nothing from the file."""

    key: str
    description: str
    rows: tuple[int, ...]


class Key(NamedTuple):
    """What the file's titles, footnotes and codebook say."""

    right_eye_code: str | None = None
    meridian: str | None = None
    """Whether a plain "Axis" is "steep" or "flat"."""
    is_before_surgery: bool = False
    vertical_k: str | None = None
    """Is "1" if K1 is the vertical K, and "2" if K2 is."""
    visits: tuple[tuple[float, str], ...] = ()
    """The number in a code such as V1, with the words of time that explain it."""

    def together_with(self, other: "Key") -> "Key":
        return Key._make(ours or theirs for ours, theirs in zip(self, other, strict=True))


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    columns: tuple[Column, ...]
    rows: Array
    """Row numbers, as the user's spreadsheet shows them."""
    ignored: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """Row numbers that hold no eye, by reason."""
    row_sets: tuple[RowSet, ...] = ()
    sheet_columns: tuple[str, ...] = ()
    """Those made from the names of the sheets or files."""
    originals: "tuple[Original[Table], ...]" = ()
    """Each sheet as it stands, while the file itself is open."""
    key: Key = field(default_factory=Key)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def sheet_of_rows(self) -> Array:
        """From 1 in a table of several sheets, and otherwise 0."""
        return self.rows // SHEET_STRIDE

    def take(self, places: Array) -> "Table":
        columns = tuple(column.take(places) for column in self.columns)
        return replace(self, columns=columns, rows=self.rows[places], originals=())

    def narrowed_to(self, names: Collection[str]) -> "Table":
        return replace(self, columns=tuple(column for column in self.columns if column.name in names))

    def without(self, keys: Sequence[str]) -> "Table":
        """Less these sets of rows and these sheets."""
        if not keys:
            return self
        kept = ~np.isin(self.sheet_of_rows, [n for n in range(1, len(self.source.parts) + 1) if sheet_key(n) in keys])
        ignored = dict(self.ignored)
        for row_set in self.row_sets:
            if row_set.key in keys and (inside := kept & np.isin(self.rows, row_set.rows)).any():
                ignored[row_set.description] = tuple(self.rows[inside].tolist())
                kept &= ~inside
        return replace(self.take(np.flatnonzero(kept)), ignored=ignored)

    def __getitem__(self, name: str) -> Column:
        """By exact name, or else by the one name that differs only in letter case and spaces, or ends a header so."""
        for spelling in (str, fold):
            matches = [column for column in self.columns if spelling(column.name) == spelling(name)]
            if len(matches) == 1:
                return matches[0]
        if len(matches := [column for column in self.columns if column.path[-1:] == (name,)]) == 1:
            return matches[0]
        raise InputError(f"{self.source.name} has no column “{name}”. Its columns are {listed(self.names, 80)}.")


def sheet_key(number: int) -> str:
    return f"sheet {number}"


def fold(text: str) -> str:
    """What is left when letter case and spacing are ignored."""
    return " ".join(text.casefold().split())


def listed(names: Sequence[str], most: int = 12) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(f"“{name}”" for name in names[:most]) + more
