"""The sheet's cells with their two edges: what is chosen, how wide the columns are, and the keys."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFont, QFontMetrics, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from torusgui.ui.controls.theme import theme
from torusgui.ui.sheet.edges import ColumnEdge, RowEdge, runs
from torusgui.ui.sheet.look import Look
from torusgui.ui.sheet.model import PADDING, CellPainter, SheetModel
from torusgui.ui.sheet.shown import Fate, Fates, Shown

_MEASURED_COLUMNS = 600
_MEASURED_ROWS = 20
_MOST_SPANNED = 200  # rows
_WIDEST = 170
_WIDEST_BAND = 260


class SheetGrid(QTableView):
    columns_pointed = Signal()
    rows_pointed = Signal()
    moved = Signal()
    """The user has gone to another cell."""

    def __init__(self, row_note: Callable[[int], str]) -> None:
        super().__init__()
        self.cells = SheetModel(self, row_note)
        self.top, self.left = ColumnEdge(self.cells, self), RowEdge(self.cells, self)
        self._painter, self._is_quiet, self._only_used = CellPainter(self.cells), False, False
        self.setHorizontalHeader(self.top)
        self.setVerticalHeader(self.left)
        self.setModel(self.cells)
        self.setItemDelegate(self._painter)
        self.setAccessibleName("The sheet")
        self.setAccessibleDescription("Enter gives the column a role. Shift and Enter marks the row.")
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.top.dragged.connect(self.choose_columns)
        self.left.dragged.connect(self.choose_rows)
        self.top.pointed.connect(self.columns_pointed)
        self.left.pointed.connect(self.rows_pointed)
        self.pressed.connect(self.moved)
        self.doubleClicked.connect(self.columns_pointed)
        self.selectionModel().selectionChanged.connect(self._show_chosen)
        self.selectionModel().currentChanged.connect(lambda: None if self._is_quiet else self.moved.emit())
        self.verticalScrollBar().valueChanged.connect(self._scrolled)
        # A merged header is written in the part of it that is in view.
        self.horizontalScrollBar().valueChanged.connect(lambda: self.repaint_all())
        theme.changed.connect(self._recolour)
        self._recolour()

    @property
    def chosen_columns(self) -> range:
        return self.top.chosen

    @property
    def chosen_rows(self) -> range:
        return self.left.chosen

    def show_cells(self, shown: Shown, fates: Fates, looks: list[Look], keep_place: bool) -> None:
        row, place = self.currentIndex().row(), self.currentIndex().column()
        scrolled = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        if self.cells.show(shown, fates, looks):
            self._hide_columns(())
            self._fit_columns()
            self._span_titles()
            self.left.fit()
            if not (keep_place and 0 <= row < len(shown) and place < len(shown.columns)):
                row, place, scrolled = shown.first_data_row, 0, (0, 0)
            with self._quietly():
                self._choose((row, place), (row, place))
            self.updateGeometries()
            self.horizontalScrollBar().setValue(scrolled[0])
            self.verticalScrollBar().setValue(scrolled[1])
            self._scrolled()
        self.show_only_used(self._only_used)

    def show_only_used(self, only_used: bool) -> None:
        """The column under the cursor stays where it is on the screen, whatever widens or goes on its left."""
        place, bar = max(self.currentIndex().column(), 0), self.horizontalScrollBar()
        self._only_used, was_at = only_used, self.columnViewportPosition(place)
        self._hide_columns({n for n, look in enumerate(self.cells.looks) if only_used and not look.role})
        self._make_room_for_roles()
        self.updateGeometries()
        bar.setValue(bar.value() + self.columnViewportPosition(place) - was_at)
        self.repaint_all()

    def repaint_all(self) -> None:
        for part in (self, self.top, self.left):
            part.viewport().update()

    def choose_columns(self, first: int, last: int) -> None:
        row, scrolled = max(self.currentIndex().row(), 0), self.verticalScrollBar().value()
        with self._quietly():
            self._choose((row, first), (row, last))
        self.verticalScrollBar().setValue(scrolled)
        self.setFocus()

    def choose_rows(self, first: int, last: int) -> None:
        place, scrolled = max(self.currentIndex().column(), 0), self.horizontalScrollBar().value()
        with self._quietly():
            self._choose((first, place), (last, place))
        self.moved.emit()
        self.horizontalScrollBar().setValue(scrolled)
        self.setFocus()

    def go_to_row(self, row: int) -> None:
        place, scrolled = max(self.currentIndex().column(), 0), self.horizontalScrollBar().value()
        with self._quietly():
            self._choose((row, place), (row, place))
        self.scrollTo(self.currentIndex())
        self.horizontalScrollBar().setValue(scrolled)

    def bring_into_view(self, first: int, last: int) -> None:
        """Columns that were out of sight come to the middle, so that their neighbours show too."""
        start, end = self.top.sectionPosition(first), self.top.sectionPosition(last) + self.columnWidth(last)
        bar, width = self.horizontalScrollBar(), self.viewport().width()
        if start < bar.value() or end > bar.value() + width:
            bar.setValue(min((start + end - width) // 2, start))

    def area_of(self, names: Collection[str]) -> QRect:
        """On the screen, from the top of the cells."""
        places = [place for place, column in enumerate(self.cells.shown.columns) if column.name in names] or [0]
        left = self.columnViewportPosition(places[0])
        right = self.columnViewportPosition(places[-1]) + self.columnWidth(places[-1])
        area = QRect(left, 0, right - left, 6 * self.rowHeight(0)).intersected(self.viewport().rect())
        return area.translated(self.viewport().mapToGlobal(QPoint()))

    def beside_rows(self) -> QPoint:
        y = self.rowViewportPosition(self.chosen_rows.stop - 1) + self.rowHeight(0)
        return self.viewport().mapToGlobal(QPoint(0, min(max(y, 0), self.viewport().height())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.rows_pointed.emit()
        else:
            self.columns_pointed.emit()

    def keyboardSearch(self, search: str) -> None:
        """Qt would read every row to find one that starts with the letter typed."""

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.rows_pointed.emit()

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        self._is_quiet = True
        try:
            yield
        finally:
            self._is_quiet = False

    def _choose(self, anchor: tuple[int, int], current: tuple[int, int]) -> None:
        flags, at = QItemSelectionModel.SelectionFlag, self.cells.index(*current)
        self.selectionModel().setCurrentIndex(at, flags.NoUpdate)
        self.selectionModel().select(QItemSelection(self.cells.index(*anchor), at), flags.ClearAndSelect)
        self._show_chosen()

    def _show_chosen(self) -> None:
        selection = self.selectionModel().selection()
        parts = [selection.at(place) for place in range(selection.count())]
        self.top.chosen = range(min(p.left() for p in parts), max(p.right() for p in parts) + 1) if parts else range(0)
        self.left.chosen = range(min(p.top() for p in parts), max(p.bottom() for p in parts) + 1) if parts else range(0)
        self.top.viewport().update()
        self.left.viewport().update()

    def _hide_columns(self, hidden: Collection[int]) -> None:
        for place in range(self.cells.columnCount()) if hidden or self.top.sectionsHidden() else ():
            self.setColumnHidden(place, place in hidden)

    def _scrolled(self) -> None:
        if self.cells.rowCount():
            self.top.header_is_in_view = self.verticalScrollBar().value() < self.cells.shown.header.stop
            self.top.viewport().update()

    def _recolour(self) -> None:
        self._painter.restyle(self.font())
        corner = f"QTableCornerButton::section {{ background: {theme['panel'].name()}; border: none; }}"
        self.setStyleSheet(f"QTableView {{ gridline-color: {theme['grid'].name()}; }} {corner}")

    def _bold(self) -> QFontMetrics:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        return QFontMetrics(font)

    def _fit_columns(self) -> None:
        shown, plain, bold = self.cells.shown, self.fontMetrics(), self._bold()
        read = np.flatnonzero(shown.places >= 0)
        rows = [*read[:_MEASURED_ROWS].tolist(), *read[-3:].tolist()]
        for place in range(min(len(shown.columns), _MEASURED_COLUMNS)):
            widths = [plain.horizontalAdvance(text[:40]) for text in {shown.text(row, place) for row in rows}]
            widths.append(bold.horizontalAdvance(self.top.caption(place, with_header=True)[:40]))
            least = 32 if shown.columns[place].name else 0
            self.setColumnWidth(place, min(max(*widths, least), _WIDEST) + 2 * PADDING + 3)

    def _make_room_for_roles(self) -> None:
        """Columns only grow, so that the sheet moves as little as it can under the pointer."""
        looks, bold = self.cells.looks[:_MEASURED_COLUMNS], self._bold()
        in_sight = [place for place in range(len(looks)) if not self.isColumnHidden(place)]
        for place in in_sight:
            needed = self.fontMetrics().horizontalAdvance(looks[place].role) + 16
            self.setColumnWidth(place, max(self.columnWidth(place), needed))
        for look, places in runs(looks, in_sight):
            short = min(bold.horizontalAdvance(look.band) + 12, _WIDEST_BAND) - sum(map(self.columnWidth, places))
            for place in places if short > 0 else ():
                self.setColumnWidth(place, self.columnWidth(place) + short // len(places) + 1)

    def _span_titles(self) -> None:
        """A title, a note or an upper header runs on over the empty cells beside it, as it does in a spreadsheet."""
        self.clearSpans()
        shown = self.cells.shown
        width = min(len(shown.columns), _MEASURED_COLUMNS)
        starts_above: set[int] = set()
        for row in np.flatnonzero(shown.places < 0)[:_MOST_SPANNED].tolist():
            starts = {place for place in range(width) if shown.text(row, place)}
            if self.cells.fates.fate[row] == Fate.HEADER and row != shown.header[-1]:
                starts_above |= starts
                ends = sorted(starts_above | {width})
            else:
                ends = [width] if len(starts) == 1 and row not in shown.header else []
            for start in starts:
                end = next((end for end in ends if end > start), start + 1)
                if end > start + 1:
                    self.setSpan(row, start, 1, end - start)
