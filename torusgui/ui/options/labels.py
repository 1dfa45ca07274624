"""See each piece of the file's text that is printed, and give it another name."""

import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from torusgui.analysis.results import Analysis
from torusgui.content.own_text import label, pieces_of_text
from torusgui.importing.formats.grid import printable
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import Label, column
from torusgui.work.workspace import Workspace

_EXPLANATION = (
    "This is all the text from your file that a report, a figure or the workbook can hold, apart from patient numbers "
    "if you ask for those. Type in the last column to change it everywhere. Make sure that none of it names a person."
)


def add_labels_button(form: Form, workspace: Workspace) -> None:
    tip = "See and change the names that are printed. A double click on a name in the results does it too"
    form.button("Labels…", tip, lambda: edit_labels(form.window(), workspace), lambda: workspace.analysis)


def edit_labels(window: QWidget, workspace: Workspace) -> None:
    if workspace.analysis:
        LabelsDialog(window, workspace, workspace.analysis).open()


def rename(window: QWidget, workspace: Workspace, word: str) -> None:
    """Open the labels at the name that holds this word, if one does."""
    if (analysis := workspace.analysis) is None:
        return
    for row, (kind, text) in enumerate(pieces_of_text(analysis)):
        if kind not in ("File", "Column") and word.casefold() in re.findall(r"\w+", label(analysis, text).casefold()):
            dialog = LabelsDialog(window, workspace, analysis)
            dialog.open()
            dialog.table.setCurrentCell(row, 2)
            return


class LabelsDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, analysis: Analysis) -> None:
        super().__init__(parent)
        self._workspace, self._pieces, self._analysis = workspace, pieces_of_text(analysis), analysis
        self.setWindowTitle("Labels")
        self.resize(700, 520)
        self.table = QTableWidget(len(self._pieces), 3)
        self.table.setAccessibleName("Labels")
        self.table.setHorizontalHeaderLabels(["Kind", "In the file", "Printed as"])
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.table.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        for row, (kind, text) in enumerate(self._pieces):
            for place, shown in enumerate((kind, text, label(analysis, text))):
                self.table.setItem(row, place, item := QTableWidgetItem(shown))
                if place < 2:
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._apply)
        self.finished.connect(self.deleteLater)
        self.setLayout(column(Label(_EXPLANATION), self.table, buttons, spacing=10, margin=14))

    def _apply(self) -> None:
        labels = dict(self._analysis.inputs.labels)
        for row, piece in enumerate(self._pieces):
            item = self.table.item(row, 2)
            labels[piece.text] = printable(item.text()[:200] if item else "") or piece.text
        if self._workspace.inputs and self._workspace.inputs.table is self._analysis.inputs.table:
            self._workspace.change_inputs(labels=tuple((old, new) for old, new in labels.items() if old != new))
