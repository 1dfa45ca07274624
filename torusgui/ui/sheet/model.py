"""The sheet as Qt's views and screen readers ask for it, and the painting of its cells."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate

from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import tooltip
from torusgui.ui.sheet.look import CELL, Look, mixed, tint
from torusgui.ui.sheet.shown import Fate, Fates, Shown

Index = QModelIndex | QPersistentModelIndex
_DISPLAY, _TOOLTIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
_CHOSEN, _FOCUSED = QStyle.StateFlag.State_Selected.value, QStyle.StateFlag.State_HasFocus.value
_CENTRE, _LEFT = Qt.AlignmentFlag.AlignCenter.value, Qt.AlignmentFlag.AlignVCenter.value
_ELIDE = Qt.TextElideMode.ElideRight
PADDING = 6
_WIDER_THAN_A_COLUMN = 300


class SheetModel(QAbstractTableModel):
    shown: Shown
    fates: Fates

    def __init__(self, parent: QObject, row_note: Callable[[int], str]) -> None:
        super().__init__(parent)
        self.row_note = row_note
        self.looks: list[Look] = []
        self.selected_eye = -2
        self._size = 0, 0

    def show(self, shown: Shown, fates: Fates, looks: list[Look]) -> bool:
        """Whether these are other cells. The same ones keep their selection and their place."""
        is_new = not hasattr(self, "shown") or shown is not self.shown
        if is_new:
            self.beginResetModel()
        self.shown, self.fates, self.looks, self._size = shown, fates, looks, (len(shown), len(shown.columns))
        if is_new:
            self.endResetModel()
        return is_new

    def rowCount(self, parent: Index | None = None) -> int:
        return self._size[0]

    def columnCount(self, parent: Index | None = None) -> int:
        return self._size[1]

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TOOLTIP):
            return None
        text = self.shown.text(index.row(), index.column())
        return text if role == _DISPLAY else tooltip("\n".join(filter(None, (text, self.row_note(index.row())))))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TOOLTIP):
            return None
        if orientation == Qt.Orientation.Vertical:
            text, advice = f"{self.shown.number(section)} {self.row_note(section)}".strip(), "Click to mark this row."
        else:
            column = self.shown.columns[section]
            text = f"{column.name or column.letter}: {self.looks[section].description}"
            advice = "Click to give it a role, or drag across several columns."
        return text if role == _DISPLAY else tooltip(f"{text}\n{advice}")


class _Style(NamedTuple):
    ground: QColor
    ink: QColor
    font: QFont
    metrics: QFontMetrics


class CellPainter(QStyledItemDelegate):
    """One call for each cell, where Qt's own painter would ask the model seven times."""

    def __init__(self, model: SheetModel) -> None:
        super().__init__(model)
        self._model, self._font = model, QFont()
        self._styles: dict[tuple[object, ...], _Style] = {}

    def restyle(self, font: QFont) -> None:
        self._font, self._styles = font, {}

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        model, row, place, rect, state = self._model, index.row(), index.column(), option.rect, option.state.value
        look, fate = model.looks[place], int(model.fates.fate[row])
        visit = int(model.fates.visit[row]) if look.goes_by_row else look.visit
        is_selected_eye = model.fates.eye_at(row, look.eye) == model.selected_eye
        key = bool(look.role), visit, fate, bool(state & _CHOSEN), is_selected_eye
        style = self._styles.get(key) or self._styles.setdefault(key, self._style(*key))
        painter.fillRect(rect, style.ground)
        if text := model.shown.text(row, place):
            is_merged = fate == Fate.HEADER and option.widget.columnSpan(row, place) > 1
            room = (rect.intersected(option.widget.viewport().rect()) if is_merged else rect).adjusted(
                PADDING, 0, -PADDING, 0
            )
            is_note = fate == Fate.UNREAD or (fate == Fate.NOT_DATA and room.width() > _WIDER_THAN_A_COLUMN)
            painter.setFont(style.font)
            painter.setPen(style.ink)
            fitted = style.metrics.elidedText(text[:200], _ELIDE, room.width())
            painter.drawText(room, _LEFT if is_note else _CENTRE, fitted)
        if state & _FOCUSED:
            painter.setPen(QPen(theme["second"], 2))
            painter.drawRect(rect.adjusted(1, 1, -1, -1))

    def _style(self, is_used: bool, visit: int | None, fate: int, is_chosen: bool, is_selected_eye: bool) -> _Style:
        if fate in (Fate.HEADER, Fate.NOT_DATA):
            ground = theme["panel"]
        else:
            ground = tint(visit, CELL) if is_used and fate != Fate.UNREAD else theme["paper"]
        ground = mixed(ground, theme["accent"], 0.30 if is_chosen else 0.16 if is_selected_eye else 0)
        font = QFont(self._font)
        font.setWeight(QFont.Weight.DemiBold if fate == Fate.HEADER else QFont.Weight.Normal)
        font.setItalic(fate == Fate.NOT_DATA)
        is_read = fate == Fate.HEADER or (is_used and fate in (Fate.DATA, Fate.SET_ASIDE))
        return _Style(ground, theme["ink" if is_read else "muted"], font, QFontMetrics(font))
