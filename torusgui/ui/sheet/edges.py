"""The strips along the top and the left of the sheet. A click or a drag on either chooses columns or rows."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from PySide6.QtCore import QEvent, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHeaderView, QWidget

from torusgui.ui.controls.theme import theme
from torusgui.ui.sheet.look import BAND, CHIP, Look, mixed, tint
from torusgui.ui.sheet.model import PADDING, SheetModel
from torusgui.ui.sheet.shown import Fate

_CENTRE = Qt.AlignmentFlag.AlignCenter
_GRIP = 4  # pixels beside a column's edge, where a drag changes its width
_FATES = {Fate.HEADER: "header", Fate.NOT_DATA: "not data", Fate.SET_ASIDE: "set aside"}


class _Edge(QHeaderView):
    dragged = Signal(int, int)
    """From one section to another."""
    pointed = Signal()

    def __init__(self, orientation: Qt.Orientation, model: SheetModel, parent: QWidget) -> None:
        super().__init__(orientation, parent)
        self._model = model
        self.chosen = range(0)
        self._anchor, self._is_dragging, self._hovered = -1, False, -1
        self.setMouseTracking(True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        section = self._section_at(event)
        if section < 0 or self._is_on_grip(event):
            super().mousePressEvent(event)
            return
        self._is_dragging = True
        if event.button() == Qt.MouseButton.RightButton and section in self.chosen:
            return
        if not (event.modifiers() & Qt.KeyboardModifier.ShiftModifier and 0 <= self._anchor < self.count()):
            self._anchor = section
        self.dragged.emit(self._anchor, section)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hovered = self._section_at(event)
        self.viewport().update()
        if not self._is_dragging:
            super().mouseMoveEvent(event)
        elif self._hovered >= 0 and event.buttons() & Qt.MouseButton.LeftButton:
            self.dragged.emit(self._anchor, self._hovered)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._is_dragging:
            self._is_dragging = False
            self.pointed.emit()
        else:
            super().mouseReleaseEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = -1
        self.viewport().update()

    def _section_at(self, event: QMouseEvent) -> int:
        return self.logicalIndexAt(event.position().toPoint())

    def _is_on_grip(self, event: QMouseEvent) -> bool:
        return False

    def _visible(self, length: int) -> range:
        last = self.logicalIndexAt(length - 1)
        return range(max(self.logicalIndexAt(0), 0), last + 1 if last >= 0 else self.count())


class ColumnEdge(_Edge):
    """Three tiers: the visit, the role, and the column's letter. Its header joins that once it has scrolled away."""

    def __init__(self, model: SheetModel, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, model, parent)
        self.header_is_in_view = True
        self.setAccessibleName("Columns")
        self.setMinimumSectionSize(24)

    def sizeHint(self) -> QSize:
        return QSize(0, 3 * self._tier + 6)

    def caption(self, place: int, with_header: bool) -> str:
        shown, column = self._model.shown, self._model.shown.columns[place]
        if not column.letter:
            return column.name
        cells = [column.cells[row] for row in shown.header] if with_header else []
        return next(filter(None, reversed(cells)), column.letter)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), theme["panel"])
            visible = [place for place in self._visible(self.viewport().width()) if not self.isSectionHidden(place)]
            if not self.header_is_in_view:
                self._paint_merged_headers(painter, visible)
            for look, places in runs(self._model.looks, visible):
                self._paint_band(painter, look, self._rect(places[0]).united(self._rect(places[-1])))
            for place in visible:
                self._paint_column(painter, place)

    @property
    def _tier(self) -> int:
        return self.fontMetrics().height() + 6

    def _rect(self, place: int) -> QRect:
        return QRect(self.sectionViewportPosition(place), 0, self.sectionSize(place), self.height())

    def _is_on_grip(self, event: QMouseEvent) -> bool:
        rect, x = self._rect(self._section_at(event)), event.position().x()
        return min(x - rect.left(), rect.right() - x) < _GRIP

    def _paint_merged_headers(self, painter: QPainter, visible: list[int]) -> None:
        """Over the columns that have no band of their own."""
        looks, columns = self._model.looks, self._model.shown.columns
        for text, run in groupby(visible, lambda place: "" if looks[place].band else columns[place].above):
            places = list(run)
            rect = self._rect(places[0]).united(self._rect(places[-1])).intersected(self.viewport().rect())
            rect.setHeight(self._tier + 1)
            if text:
                self._write(painter, rect, text, "ink")
                painter.setPen(theme["grid"])
                painter.drawLine(rect.topRight(), rect.bottomRight())

    def _paint_band(self, painter: QPainter, look: Look, rect: QRect) -> None:
        rect = QRect(rect.left() + 1, 0, rect.width() - 2, 2 * self._tier + 6)
        painter.fillRect(rect, tint(look.visit, BAND))
        in_view = rect.intersected(self.viewport().rect())
        self._write(painter, QRect(in_view.left(), 1, in_view.width(), self._tier), look.band, "ink", bold=True)

    def _paint_column(self, painter: QPainter, place: int) -> None:
        rect, look, tier = self._rect(place), self._model.looks[place], self._tier
        is_chosen = place in self.chosen
        if self._model.shown.columns[place].name:
            chip = QRect(rect.left() + 3, tier + 2, rect.width() - 6, tier)
            is_lit = is_chosen or place == self._hovered
            outline = QPen(theme["second"], 1.5) if is_lit else QPen(mixed(theme["panel"], theme["muted"], 0.45), 1)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(outline)
            painter.setBrush(tint(look.visit, CHIP) if look.role else theme["control"])
            painter.drawRoundedRect(QRectF(chip).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            self._write(painter, chip, look.role or "+", "ink" if look.role else "muted")
        foot = QRect(rect.left(), 2 * tier + 6, rect.width(), tier)
        if is_chosen:
            painter.fillRect(foot, mixed(theme["panel"], theme["accent"], 0.3))
        caption = self.caption(place, not self.header_is_in_view)
        self._write(painter, foot, caption, "muted" if caption == self._model.shown.columns[place].letter else "ink")
        painter.setPen(theme["grid"])
        painter.drawLine(foot.topRight(), foot.bottomRight())
        painter.drawLine(foot.bottomLeft(), foot.bottomRight())

    def _write(self, painter: QPainter, rect: QRect, text: str, colour: str, bold: bool = False) -> None:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        painter.setFont(font)
        painter.setPen(theme[colour])
        painter.drawText(
            rect, _CENTRE, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, rect.width() - 4)
        )


class RowEdge(_Edge):
    """Each row's number, and what became of it unless it is an eye in use."""

    def __init__(self, model: SheetModel, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, model, parent)
        self.setAccessibleName("Rows")
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setDefaultSectionSize(self.fontMetrics().height() + 7)
        self._number_width = self._note_width = 0

    def fit(self) -> None:
        shown, metrics = self._model.shown, self.fontMetrics()
        first = range(min(len(shown), 60))
        numbers = [shown.number(row) for row in (*first, *range(len(shown))[-1:])]
        notes = _FATES.values() if shown.eyes is None else map(self._note, first)
        self._number_width = max(map(metrics.horizontalAdvance, ["00", *numbers])) + 2 * PADDING
        self._note_width = min(max(map(metrics.horizontalAdvance, ["", *notes])) + PADDING + 2, 520)
        self.geometriesChanged.emit()

    def sizeHint(self) -> QSize:
        return QSize(self._number_width + self._note_width, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), theme["panel"])
            for row in self._visible(self.viewport().height()):
                self._paint_row(painter, row)

    def _note(self, row: int) -> str:
        if self._model.shown.eyes is not None:
            return self._model.row_note(row)
        return _FATES.get(Fate(self._model.fates.fate[row]), "")

    def _paint_row(self, painter: QPainter, row: int) -> None:
        rect = QRect(0, self.sectionViewportPosition(row), self.width(), self.sectionSize(row))
        is_set_aside = self._model.fates.fate[row] == Fate.SET_ASIDE
        share = 0.3 if row in self.chosen else 0.12 if row == self._hovered else 0
        painter.fillRect(rect, mixed(theme["caution" if is_set_aside else "panel"], theme["accent"], share))
        if is_set_aside:
            painter.fillRect(QRect(0, rect.top(), 3, rect.height()), theme["amber"])
        painter.setPen(theme["ink" if is_set_aside or self._model.shown.eyes is not None else "muted"])
        middle, number = Qt.AlignmentFlag.AlignVCenter, self._model.shown.number(row)
        painter.drawText(
            rect.adjusted(0, 0, -self._note_width - PADDING, 0), middle | Qt.AlignmentFlag.AlignRight, number
        )
        note = self.fontMetrics().elidedText(self._note(row), Qt.TextElideMode.ElideRight, self._note_width - 2)
        painter.drawText(rect.adjusted(self._number_width, 0, 0, 0), middle, note)
        painter.setPen(theme["grid"])
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        painter.drawLine(rect.topRight(), rect.bottomRight())


def runs(looks: list[Look], places: Iterable[int]) -> Iterator[tuple[Look, list[int]]]:
    """Neighbouring columns under one band."""
    for band, run in groupby(places, lambda place: looks[place].band):
        members = list(run)
        if band:
            yield looks[members[0]], members
