"""The tabs. Each is made when it is first opened, which keeps the start quick."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget

from torusgui.ui.controls.widgets import button, column, holder, row
from torusgui.ui.shell.files import Files
from torusgui.work.workspace import Workspace

if TYPE_CHECKING:
    from torusgui.ui.tabs.base import Tab

TABS = {
    "data": "Data",
    "results": "Results",
    "fit": "Model fit",
    "regression": "Regression",
    "torus": "Torus",
    "simulate": "Simulate",
    "report": "Report",
}


def load_tabs() -> dict[str, Callable[[Workspace, Files], "Tab"]]:
    """Slow the first time, so the window calls it on a worker as soon as it shows."""
    from torusgui.ui.tabs import data, fit, regression, report, results, simulate, torus

    return {
        "data": lambda workspace, files: data.DataTab(workspace, files.open_sheet),
        "results": lambda workspace, _: results.ResultsTab(workspace),
        "fit": lambda workspace, _: fit.FitTab(workspace),
        "regression": lambda workspace, _: regression.RegressionTab(workspace),
        "torus": lambda workspace, _: torus.TorusTab(workspace),
        "simulate": lambda workspace, files: simulate.SimulateTab(workspace, files.open_sample),
        "report": lambda workspace, files: report.ReportTab(workspace, files.export),
    }


class Workbench(QTabWidget):
    def __init__(self, workspace: Workspace, files: Files, show_help: Callable[[], None]) -> None:
        super().__init__()
        self._workspace, self._files = workspace, files
        self.tabs: dict[str, Tab] = {}
        self._frames = {key: column() for key in TABS}
        for key, name in TABS.items():
            self.addTab(holder(self._frames[key]), name)
        self._export = button("Export PDF…", "Save the report as a PDF (Ctrl+P)", lambda: files.export(".pdf"))
        self.setCornerWidget(holder(row(self._export, button("Help", "Help for this tab (F1)", show_help), margin=3)))
        self.currentChanged.connect(lambda index: workspace.change_view(tab=list(TABS)[index]))
        for signal in (workspace.view_changed, workspace.analysis_changed):
            signal.connect(self._follow_workspace)

    @property
    def current(self) -> str:
        return self._workspace.view.tab if self._workspace.view.tab in TABS else "data"

    def make_tab(self, key: str) -> None:
        if key not in self.tabs:
            self.tabs[key] = load_tabs()[key](self._workspace, self._files)
            self._frames[key].addWidget(self.tabs[key])
            self.ensurePolished()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_workspace()
        super().showEvent(event)

    def _follow_workspace(self) -> None:
        key = self.current
        self._export.setEnabled(self._workspace.can_report())
        with QSignalBlocker(self):
            self.setCurrentIndex(list(TABS).index(key))
        if self.isVisible():
            self.make_tab(key)
