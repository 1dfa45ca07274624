"""The main window: it puts the parts together, and is the one channel for errors."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget, QTabWidget

from torusgui import faults
from torusgui.content.document import DISCLAIMER
from torusgui.errors import InputError
from torusgui.report.export import FORMATS
from torusgui.selfcheck import describe, run_checks
from torusgui.ui import dialogs
from torusgui.ui.dialogs import Answer
from torusgui.ui.files import Files
from torusgui.ui.help import HelpWindow
from torusgui.ui.menus import build_menus
from torusgui.ui.status import Banner, StatusBar
from torusgui.ui.tabs.base import Tab
from torusgui.ui.tabs.data import DataTab
from torusgui.ui.tabs.fit import FitTab
from torusgui.ui.tabs.regression import RegressionTab
from torusgui.ui.tabs.report import ReportTab
from torusgui.ui.tabs.simulate import SimulateTab
from torusgui.ui.tabs.torus import TorusTab
from torusgui.ui.tabs.vectors import VectorsTab
from torusgui.ui.tasks import Tasks
from torusgui.ui.torus.support import support
from torusgui.ui.welcome import Welcome
from torusgui.ui.widgets import button, column, holder, row
from torusgui.ui.workspace import Workspace
from torusgui.version import __version__

TABS = {
    "data": "Data",
    "fit": "Model fit",
    "regression": "Regression",
    "torus": "Torus",
    "vectors": "Vectors",
    "simulate": "Simulate",
    "report": "Report",
}


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.tasks = Tasks(self)
        self.workspace = workspace = Workspace(self.tasks, self)
        self.files = files = Files(self, workspace)
        self.banner, self.status, self._stack, self._tab_bar = (
            Banner(),
            StatusBar(workspace),
            QStackedWidget(),
            QTabWidget(),
        )
        self.help: HelpWindow | None = None
        self._may_close = False
        self.tabs: dict[str, Tab] = {
            "data": DataTab(workspace, files.open_sheet),
            "fit": FitTab(workspace),
            "regression": RegressionTab(workspace),
            "torus": TorusTab(workspace),
            "vectors": VectorsTab(workspace),
            "simulate": SimulateTab(workspace, files.open_sample),
            "report": ReportTab(workspace, files.export),
        }
        for key, tab in self.tabs.items():
            self._tab_bar.addTab(tab, TABS[key])
        self._export = button(
            f"Export {FORMATS['.pdf']}…", "Save the report as a PDF (Ctrl+E)", lambda: files.export(".pdf")
        )
        self._tab_bar.setCornerWidget(
            holder(row(self._export, button("Help", "Help for this tab (F1)", self.show_help), margin=3))
        )
        self._tab_bar.currentChanged.connect(lambda index: workspace.change_view(tab=list(TABS)[index]))
        self._stack.addWidget(Welcome(files, lambda: self.go_to("simulate")))
        self._stack.addWidget(self._tab_bar)
        self.setCentralWidget(holder(column(self._stack, self.banner, spacing=0)))
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.setMinimumSize(960, 500)
        self.resize(1340, 860)
        build_menus(self, TABS)
        self.tasks.failed.connect(self.report_error)
        workspace.notified.connect(self.banner.tell)
        workspace.opened.connect(self._show_opened)
        for signal in (workspace.edited, workspace.view_changed, workspace.analysis_changed):
            signal.connect(self._follow_workspace)
        self._follow_workspace()
        QTimer.singleShot(0, self, lambda: support.find_out(self.tasks))

    def go_to(self, tab: str) -> None:
        self.workspace.change_view(tab=tab)
        self._stack.setCurrentWidget(self._tab_bar)

    def show_help(self) -> None:
        self.help = self.help or HelpWindow(self)
        self.help.open_page(list(TABS)[self._tab_bar.currentIndex()] if self._tab_bar.isVisible() else "start")

    def show_about(self) -> None:
        text = (
            f"torusgui {__version__}\n\nToroidal regression of astigmatism axes, after Banerjee and Biswas "
            f"(arXiv:2409.06229).\n\n{DISCLAIMER} It never uses the network.\n\nIt uses Qt and PySide6 under the LGPL, version 3."
        )
        dialogs.tell(self, "About torusgui", text)

    def run_check(self) -> None:
        self.tasks.run(
            "check",
            lambda progress: describe(run_checks(progress=progress)),
            lambda text: dialogs.tell(self, "Check of this installation", text),
        )

    def report_error(self, error: BaseException) -> None:
        if isinstance(error, InputError):
            self.banner.tell(str(error), True)
            return
        details = faults.log(error)
        # One fault can repeat many times a second, and one message is enough.
        if not any(box.isVisible() and box.detailedText() for box in self.findChildren(QMessageBox)):
            text = (
                "Something went wrong in torusgui, and that step was not completed. Your work is still here, and you "
                "can save it as usual.\n\nThe details hold no patient data. Please send them to whoever looks after torusgui."
            )
            dialogs.tell(self, "torusgui", text, details)
            self.files.recovery.save_now()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if len(paths) == 1:
            self.files.open(paths[0])
        else:
            self.banner.tell("Drop one file at a time.", True)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close and self.workspace.is_writing:
            question = "A file is still being written. Quit without it?"
            if dialogs.ask(self, question, Answer.Yes | Answer.No) != Answer.Yes:
                event.ignore()
                return
        if not self._may_close and self.workspace.unsaved:
            event.ignore()
            self.files.after_saving(lambda: QTimer.singleShot(0, self, self.close_now))
            return
        self.hide()
        self.tasks.close()
        self.files.recovery.close()
        if self.help:
            self.help.close()
        event.accept()

    def close_now(self) -> None:
        """Without asking about unsaved work."""
        self._may_close = True
        self.close()

    def _show_opened(self) -> None:
        self.banner.hide()
        self._follow_workspace()
        self._stack.setCurrentWidget(self._tab_bar)

    def _follow_workspace(self) -> None:
        workspace = self.workspace
        name = workspace.path.name if workspace.path else workspace.study and workspace.study.table.source.name
        self.setWindowTitle(
            f"{name.replace('[*]', '[*][*]')}{' (unsaved)' * workspace.unsaved} – torusgui" if name else "torusgui"
        )
        self._export.setEnabled(workspace.can_report())
        with QSignalBlocker(self._tab_bar):
            self._tab_bar.setCurrentWidget(self.tabs.get(workspace.view.tab, self.tabs["data"]))
