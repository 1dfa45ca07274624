"""The sheet as Qt's views and screen readers ask for it, and the painting of its cells."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate

from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import tooltip
from torusgui.ui.sheet.look import CELL, Look, mixed, tint
from torusgui.ui.sheet.shown import Fate, Fates, Shown

Index = QModelIndex | QPersistentModelIndex
_DISPLAY, _TOOLTIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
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


class CellPainter(QStyledItemDelegate):
    """One call for each cell, where Qt's own painter would ask the model seven times."""

    def __init__(self, model: SheetModel) -> None:
        super().__init__(model)
        self._model = model
        self._grounds: dict[tuple[object, ...], QColor] = {}

    def forget_colours(self) -> None:
        self._grounds.clear()

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        model, row, place, rect = self._model, index.row(), index.column(), option.rect
        look, fate, state = model.looks[place], int(model.fates.fate[row]), option.state
        visit = int(model.fates.visit[row]) if look.goes_by_row else look.visit
        is_chosen = bool(state & QStyle.StateFlag.State_Selected)
        key = bool(look.role), visit, fate, is_chosen, model.fates.eye_at(row, look.eye) == model.selected_eye
        if key not in self._grounds:
            self._grounds[key] = _ground(*key)
        painter.fillRect(rect, self._grounds[key])
        if text := model.shown.text(row, place):
            font = option.font
            font.setWeight(QFont.Weight.DemiBold if fate == Fate.HEADER else QFont.Weight.Normal)
            font.setItalic(fate == Fate.NOT_DATA)
            painter.setFont(font)
            is_read = fate == Fate.HEADER or (look.role and fate in (Fate.DATA, Fate.SET_ASIDE))
            painter.setPen(theme["ink" if is_read else "muted"])
            room = rect.adjusted(PADDING, 0, -PADDING, 0)
            fitted = painter.fontMetrics().elidedText(text[:200], Qt.TextElideMode.ElideRight, room.width())
            is_note = fate == Fate.UNREAD or (fate == Fate.NOT_DATA and room.width() > _WIDER_THAN_A_COLUMN)
            across = Qt.AlignmentFlag.AlignLeft if is_note else Qt.AlignmentFlag.AlignHCenter
            painter.drawText(room, across | Qt.AlignmentFlag.AlignVCenter, fitted)
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(theme["second"], 2))
            painter.drawRect(rect.adjusted(1, 1, -1, -1))


def _ground(is_used: bool, visit: int | None, fate: int, is_chosen: bool, is_selected_eye: bool) -> QColor:
    if fate in (Fate.HEADER, Fate.NOT_DATA):
        colour = theme["panel"]
    else:
        colour = tint(visit, CELL) if is_used and fate != Fate.UNREAD else theme["paper"]
    return mixed(colour, theme["accent"], 0.30 if is_chosen else 0.16 if is_selected_eye else 0)
