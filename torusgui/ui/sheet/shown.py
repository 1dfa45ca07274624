"""The cells on screen, and what became of each row. Cells are fetched as they come into view."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.rows import SHEET_STRIDE, row_name
from torusgui.importing.formats.grid import letters_of
from torusgui.importing.original import Cells
from torusgui.importing.pointing.rows import first_number
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table, sheet_key
from torusgui.stats.arrays import Array


@dataclass(frozen=True, eq=False)
class ShownColumn:
    name: str
    """The table's name for it, or nothing if the table leaves it out."""
    letter: str
    """Nothing where the cells are the table's, and not the sheet's own."""
    cells: Cells
    above: str = ""
    """The merged headers over it."""


@dataclass(frozen=True, eq=False)
class Shown:
    """The arrays have an entry for each row on screen."""

    table: Table
    columns: list[ShownColumn]
    numbers: Array
    places: Array
    """In the table, or -1."""
    sheet: int | None = None
    """A place among the table's originals, if that is what is shown."""
    header: range = range(0)
    eyes: Array | None = None
    """Where each row stands for one eye."""

    def __len__(self) -> int:
        return len(self.numbers)

    def text(self, row: int, place: int) -> str:
        column = self.columns[place]
        if not column.letter:
            return column.cells[self.places[row]] if self.places[row] >= 0 else ""
        # A cell that is merged downwards was copied into each of its rows.
        is_copy = row in self.header[1:] and column.cells[row] == column.cells[row - 1]
        return "" if is_copy else column.cells[row]

    def number(self, row: int) -> str:
        return row_name(self.numbers[row]) if self.sheet is None else str(self.numbers[row] % SHEET_STRIDE)

    def place_of(self, name: str) -> int | None:
        return next((place for place, column in enumerate(self.columns) if column.name == name), None)

    @property
    def first_data_row(self) -> int:
        return int(np.argmax(self.places >= 0)) if len(self) else 0


def has_originals(table: Table) -> bool:
    return len(table.originals) == max(len(table.source.parts), 1)


def whole_sheet(table: Table, sheet: int) -> Shown:
    """A project keeps only the table, so that is what it shows."""
    if not has_originals(table):
        return _of_table(table, table.rows)
    original = table.originals[sheet]
    numbers = first_number(table, sheet) + np.arange(len(original))
    places, known = places_in(table.rows, numbers), {column.name: column.name for column in table.columns}
    names = [name and (known.get(name) or table[name].name) for name in original.names]
    above = {column.name: " · ".join(column.path[:-1]) for column in table.columns}
    own = [
        ShownColumn(name, letters_of(place), cells, above.get(name, ""))
        for place, (name, cells) in enumerate(zip(names, original.cells, strict=True), original.first_column)
    ]
    added = [column for column in table.columns if column.name not in names]
    added = [column for column in added if column.codes[places[places >= 0]].any()]
    return Shown(table, [*(ShownColumn(c.name, "", c) for c in added), *own], numbers, places, sheet, original.header)


def some_eyes(analysis: Analysis, eyes: Array) -> Shown:
    return _of_table(analysis.inputs.table, analysis.eyes.row[eyes], eyes)


def places_in(ordered: Array, wanted: Array) -> Array:
    """-1 for those that are not there."""
    if not len(ordered):
        return np.full(len(wanted), -1)
    places = np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)
    return np.where(ordered[places] == wanted, places, -1)


def _of_table(table: Table, numbers: Array, eyes: Array | None = None) -> Shown:
    columns = [ShownColumn(column.name, "", column) for column in table.columns]
    return Shown(table, columns, numbers, places_in(table.rows, numbers), eyes=eyes)


class Fate(IntEnum):
    DATA = 0
    HEADER = 1
    UNREAD = 2
    """Blank, or above the header."""
    NOT_DATA = 3
    SET_ASIDE = 4


class Fates:
    """Without an analysis, no row is known to be an eye."""

    def __init__(self, shown: Shown, roles: Roles, analysis: Analysis | None) -> None:
        self.fate = np.where(shown.places >= 0, Fate.DATA, Fate.UNREAD)
        self.fate[shown.header.start : shown.header.stop] = Fate.HEADER
        self.eyes = np.full((len(shown), len(roles.sides)), -1)
        self.visit = np.full(len(shown), -1)
        """Its place in time, in a file with a row for each visit."""
        self._why, self._reasons = np.full(len(shown), -1), list[str]()
        table = shown.table
        for number in range(1, len(table.source.parts) + 1):
            if sheet_key(number) in roles.skipped:
                self._leave_out(
                    (shown.numbers // SHEET_STRIDE == number) & (shown.places >= 0), "Its sheet is not read"
                )
        skipped = {found.description: found.rows for found in table.row_sets if found.key in roles.skipped}
        for reason, rows in (table.ignored | skipped | (analysis.imported.ignored if analysis else {})).items():
            self._leave_out(np.isin(shown.numbers, rows), reason)
        if analysis:
            self._find_eyes(shown, analysis)

    def why_not_data(self, row: int) -> str:
        return self._reasons[self._why[row]] if self._why[row] >= 0 else ""

    def eye_at(self, row: int, on_row: int = 0) -> int | None:
        eye = int(self.eyes[row, min(on_row, self.eyes.shape[1] - 1)]) if 0 <= row < len(self.eyes) else -1
        return eye if eye >= 0 else None

    def _leave_out(self, which: Array, reason: str) -> None:
        self.fate[which], self._why[which] = Fate.NOT_DATA, len(self._reasons)
        self._reasons.append(reason)

    def _find_eyes(self, shown: Shown, analysis: Analysis) -> None:
        eyes = analysis.eyes
        if shown.eyes is not None:
            self.eyes[:] = shown.eyes[:, None]
        else:
            roles = analysis.inputs.roles
            visits = [visit for visit in eyes.visits if not visit.stands_in] if roles.ties_rows else []
            for rows, place in [(eyes.row, -1), *((visit.row, visit.place) for visit in visits)]:
                found = places_in(shown.numbers, rows)
                seen = np.flatnonzero(found >= 0)
                self.eyes[found[seen], eyes.key[seen] % 2] = seen
                self.visit[found[seen]] = place if roles.visits else -1
        is_set_aside = np.isin(self.eyes, analysis.set_aside).any(axis=1)
        self.fate[is_set_aside & (self.fate == Fate.DATA)] = Fate.SET_ASIDE
