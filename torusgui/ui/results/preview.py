"""The Data tab's table: each cell beside how it was read, or the file as it stands."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSignalBlocker, Qt
from PySide6.QtWidgets import QAbstractItemView, QButtonGroup, QHeaderView, QRadioButton, QTableView, QWidget

from torusgui.analysis.results import Analysis
from torusgui.clinic.rows import row_name
from torusgui.clinic.study import SIDES, Visit
from torusgui.importing.table import Table
from torusgui.stats.arrays import Array
from torusgui.topics.eyes.cautions import eyes_to_check
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import button, column, row, tooltip
from torusgui.work.workspace import Workspace

Index = QModelIndex | QPersistentModelIndex
Columns = list[tuple[str, Callable[[int], str]]]
_MODES = {
    "All eyes": "Each eye's cells, and how they were read",
    "Set aside": "The eyes that are not used, with the reasons",
    "To check": "The eyes that are used but look odd",
    "The file": "Every column of the file, as it stands",
}
_DISPLAY, _TOOLTIP, _BACKGROUND = (
    Qt.ItemDataRole.DisplayRole,
    Qt.ItemDataRole.ToolTipRole,
    Qt.ItemDataRole.BackgroundRole,
)


class _Model(QAbstractTableModel):
    """Cells are worked out as they come into view, so a million rows cost nothing."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.items, self.numbers, self.flagged = np.empty(0, int), np.empty(0, int), np.empty(0, bool)
        self.columns: Columns = []

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.items)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _TOOLTIP):
            text = self.columns[index.column()][1](int(self.items[index.row()]))
            return text if role == _DISPLAY else tooltip(text)
        return theme["caution"] if role == _BACKGROUND and self.flagged[index.row()] else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY:
            return None
        return self.columns[section][0] if orientation == Qt.Orientation.Horizontal else row_name(self.numbers[section])


class Preview(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._shows_eyes = workspace, False
        self._showing: tuple[object, ...] = ()
        self._modes = QButtonGroup(self)
        for index, (name, tip) in enumerate(_MODES.items()):
            self._modes.addButton(mode := QRadioButton(name), index)
            mode.setToolTip(tooltip(tip))
            mode.setChecked(index == 0)
        self._modes.idClicked.connect(self.refresh)
        self._exclude = button(
            "Exclude eye", "Leave the selected eye out, or take it back (Delete)", workspace.toggle_exclusion
        )
        self.table, self._model = QTableView(), _Model(self)
        self.table.setModel(self._model)
        self.table.setAccessibleName("Preview")
        self.table.setFixedHeight(270)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setFixedHeight(2 * self.fontMetrics().lineSpacing() + 10)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.table.selectionModel().selectionChanged.connect(self._picked)
        self.setLayout(column(row(*self._modes.buttons(), None, self._exclude, spacing=14), self.table))
        workspace.analysis_changed.connect(self.refresh)
        workspace.selection_changed.connect(self._follow_selection)
        self.refresh()

    def refresh(self) -> None:
        inputs, analysis, mode = self._workspace.inputs, self._workspace.analysis, self._modes.checkedId()
        if inputs is None or self._showing == (
            showing := (inputs.table, analysis and analysis.cohort, mode, self._workspace.question)
        ):
            return
        self._showing, self._shows_eyes, model = showing, analysis is not None and mode < 3, self._model
        for control in self._modes.buttons():
            control.setVisible(not self._workspace.question)
        model.beginResetModel()
        if analysis and self._shows_eyes:
            cohort = analysis.cohort
            odd = eyes_to_check(cohort)
            model.items = (
                np.arange(len(cohort.eyes)),
                cohort.set_aside,
                np.unique(np.concatenate([model.items[:0], *odd.values()])),
            )[mode]
            model.numbers, model.flagged = cohort.eyes.row[model.items], cohort.reason[model.items] >= 0
            model.columns = _eye_columns(analysis, odd)
        else:
            count = len(inputs.table) if analysis or self._workspace.question else 0
            model.items, model.numbers, model.flagged = np.arange(count), inputs.table.rows, np.zeros(count, bool)
            model.columns = [(source.name, source.__getitem__) for source in inputs.table.columns] if count else []
        model.endResetModel()
        metrics = self.fontMetrics()
        for index, (name, cell) in enumerate(model.columns[:60]):
            texts = [*name.split("\n"), *map(cell, model.items[:12].tolist())]
            self.table.setColumnWidth(index, min(max(map(metrics.horizontalAdvance, texts)) + 22, 420))
        self._follow_selection()

    def _picked(self) -> None:
        if self._shows_eyes and (rows := self.table.selectionModel().selectedRows()):
            self._workspace.select(int(self._model.items[rows[0].row()]))

    def _follow_selection(self) -> None:
        selected = self._workspace.selected if self._shows_eyes else None
        self._exclude.setVisible(not self._workspace.question)
        self._exclude.setEnabled(selected is not None)
        self._exclude.setText("Include eye" if self._workspace.selected_is_excluded else "Exclude eye")
        places = np.flatnonzero(self._model.items == (-1 if selected is None else selected))
        with QSignalBlocker(self.table.selectionModel()):
            self.table.clearSelection()
            for place in places:
                self.table.selectRow(int(place))
                self.table.scrollTo(self._model.index(int(place), 0))
        self.table.viewport().update()


def _eye_columns(analysis: Analysis, odd: dict[str, Array]) -> Columns:
    cohort, table, roles = analysis.cohort, analysis.inputs.table, analysis.inputs.roles
    eyes = cohort.eyes

    def status(eye: int) -> str:
        if reason := cohort.reason_for(eye):
            return reason.text
        doubts = [oddity for oddity, eyes in odd.items() if eye in eyes] + [
            "the second axis is imputed"
        ] * cohort.is_imputed(eye)
        return f"Used, but {' and '.join(doubts)}" if doubts else "Used"

    def cells(visit: Visit, eye: int) -> str:
        measure = roles.readings[visit.reading].measures[eyes.key[eye] % 2]
        return _cells(table, [*measure.columns[1:], *measure.columns[:1]], int(visit.row[eye]))

    columns: Columns = [("Patient", eyes.patient_name)] if cohort.knows_patients else []
    if eyes.side.any():
        columns.append(("Eye", lambda eye: SIDES[eyes.side[eye]]))
    if eyes.groups:
        columns.append(("Group", lambda eye: eyes.groups[eyes.group[eye]] if eyes.group[eye] >= 0 else ""))
    read_as = "read as\n" + (
        "" if not cohort.scale.is_astigmatism else "(steep, mirrored)" if cohort.rules.mirror_left else "(steep)"
    )
    for visit in (eyes.earlier, eyes.later):
        measure = roles.readings[visit.reading].measures[0]
        in_file = "in the file" + (" (K | axis)" if measure.across else " (cyl | axis)" if measure.cylinder else "")
        name = visit.name if len(visit.name) < 26 else f"{visit.name[:24]}…"
        columns += [(f"{name}\n{in_file}", partial(cells, visit)), (read_as, partial(cohort.measurement, visit))]
    return [*columns, ("Status", status)]


def _cells(table: Table, names: list[str], number: int) -> str:
    place = int(np.searchsorted(table.rows, number))
    return "  |  ".join(table[name][place] or "(empty)" for name in names) if number else "(no row)"
