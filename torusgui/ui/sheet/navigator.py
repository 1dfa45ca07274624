"""The ways around a wide sheet: Find, a list of its readings, and a view of just the columns in use."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from torusgui.importing.pointing.eye_readings import eye_readings
from torusgui.importing.roles import Roles
from torusgui.importing.table import fold
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import Label, row, tooltip
from torusgui.ui.sheet.grid import SheetGrid
from torusgui.ui.sheet.look import reading_title
from torusgui.ui.sheet.shown import Shown

_NARROW = 12  # columns, which need none of this
_MOST_FOUND = 1000


class Navigator(QWidget):
    def __init__(self, grid: SheetGrid, go_to_columns: Callable[[Sequence[str]], object]) -> None:
        super().__init__()
        self._grid, self._go_to_columns = grid, go_to_columns
        self._find, self._readings, self._in_use = QLineEdit(), QComboBox(), QCheckBox("Only columns in use")
        self._found: list[tuple[int | None, int]] = []
        self._at, self._searched, self._count = 0, tuple[object, ...](), Label(style="small")
        self._columns: list[list[str]] = []
        for control, name, tip in (
            (self._find, "Find", "Find a header or, if none has these words, a cell. Enter goes to the next (Ctrl+F)"),
            (self._readings, "Go to a reading", "Show the columns of a reading"),
            (self._in_use, "Only columns in use", "Hide the columns that have no role"),
        ):
            control.setAccessibleName(name)
            control.setToolTip(tooltip(tip))
        self._find.setPlaceholderText("Find a header or a cell")
        self._readings.setPlaceholderText("Go to a reading")
        self._readings.setMaxVisibleItems(24)
        for control in (self._find, self._readings):
            control.setFixedWidth(36 * self.fontMetrics().averageCharWidth())
        self._count.setWordWrap(False)
        self.setLayout(layout := row(self._find, self._count, self._readings, self._in_use, spacing=8))
        layout.setStretch(1, 1)
        self._find.returnPressed.connect(self._find_next)
        self._find.textEdited.connect(lambda: self._count.setText(""))
        self._readings.activated.connect(self._go_to_reading)
        self._in_use.toggled.connect(grid.show_only_used)
        theme.changed.connect(self._recolour)
        self._recolour()
        QShortcut(QKeySequence.StandardKey.Find, self, self._start_finding)

    def refresh(self, roles: Roles) -> None:
        self.setVisible(len(self._grid.cells.shown.table.columns) > _NARROW)
        readings = eye_readings(roles)
        self._columns = [reading.columns for reading in readings]
        self._readings.clear()
        self._readings.addItems([reading_title(*reading.key) or reading.columns[0] for reading in readings])
        self._readings.setCurrentIndex(-1)
        self._readings.setEnabled(bool(readings))
        self._readings.view().setMinimumWidth(min(self._readings.view().sizeHintForColumn(0) + 30, 600))
        # With no role at all there would be nothing left to point at.
        self._in_use.setEnabled(bool(roles.columns))
        self._in_use.setChecked(self._in_use.isChecked() and bool(roles.columns))

    def start_over(self) -> None:
        self._find.clear()
        self._count.setText("")
        self._in_use.setChecked(False)

    def _recolour(self) -> None:
        """On dark paper the field would have no outline."""
        self._find.setStyleSheet(f"QLineEdit {{ border: 1px solid {theme['muted'].name()}; padding: 2px; }}")

    def _start_finding(self) -> None:
        self._find.setFocus()
        self._find.selectAll()

    def _go_to_reading(self, place: int) -> None:
        self._go_to_columns(self._columns[place])
        self._readings.setCurrentIndex(-1)

    def _find_next(self) -> None:
        shown, words = self._grid.cells.shown, fold(self._find.text()).split()
        if self._searched == (shown, words):
            self._at += 1
        else:
            self._searched, self._at = (shown, words), 0
            self._found = list(_headers_with(shown, words)) or list(_cells_with(shown, words))
        if not (words and self._found):
            self._count.setText("Not found" if words else "")
            return
        self._at %= len(self._found)
        self._count.setText(f"{self._at + 1} of {len(self._found):,}")
        at_row, place = self._found[self._at]
        if self._grid.isColumnHidden(place):
            self._in_use.setChecked(False)
        if at_row is not None:
            self._grid.choose_rows(at_row, at_row)
        self._grid.bring_into_view(place, place)
        self._grid.choose_columns(place, place)
        if at_row is not None:
            self._grid.scrollTo(self._grid.currentIndex())
        self._find.setFocus()


def _headers_with(shown: Shown, words: list[str]) -> Iterator[tuple[int | None, int]]:
    """A column's name has all the tiers of its header, so "1 year K2" finds one column."""
    for place, column in enumerate(shown.columns):
        own = fold(column.name).split()
        # A bare 1 must not find K1.
        if all(word in own if word.isdecimal() else word in " ".join(own) for word in words):
            yield None, place


def _cells_with(shown: Shown, words: list[str]) -> Iterator[tuple[int | None, int]]:
    text = " ".join(words)
    for place, column in enumerate(shown.columns):
        holds_it = np.array([text in value.casefold() for value in column.cells.values])[column.cells.codes]
        if not column.letter:
            holds_it = holds_it[shown.places] & (shown.places >= 0)
        yield from ((at_row, place) for at_row in np.flatnonzero(holds_it)[:_MOST_FOUND].tolist())
