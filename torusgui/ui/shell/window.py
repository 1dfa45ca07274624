"""The main window: it puts the parts together, and is the one channel for errors."""

import gc
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget

from torusgui.analysis.opening import EXAMPLES, open_example
from torusgui.errors import InputError
from torusgui.progress import Progress
from torusgui.system import faults
from torusgui.ui.controls import dialogs
from torusgui.ui.controls.dialogs import Answer
from torusgui.ui.controls.widgets import column, holder
from torusgui.ui.shell.files import Files
from torusgui.ui.shell.help import HelpWindow
from torusgui.ui.shell.menus import Helps, build_menus
from torusgui.ui.shell.status import Banner, StatusBar
from torusgui.ui.shell.welcome import Welcome
from torusgui.ui.shell.workbench import Workbench, load_tabs
from torusgui.ui.tasks import Tasks
from torusgui.ui.torus.support import support
from torusgui.version import DISCLAIMER, __version__
from torusgui.work.workspace import Workspace


def _load_ahead(progress: Progress) -> None:
    """Loading a library holds up the window, so it is done while the user is still choosing a file."""
    load_tabs()
    for name in ("numpy.ma", "torusgui.runner.loaded", "contourpy", "torusgui.importing.formats.workbooks"):
        progress()
        import_module(name)
    # Reading any file builds the vocabulary and compiles the patterns.
    open_example(EXAMPLES[0])


def _load_for_reports(progress: Progress) -> None:
    for name in ("torusgui.report.pdf", "torusgui.project.storage"):
        progress()
        import_module(name)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.tasks = Tasks(self)
        self.workspace = workspace = Workspace(self.tasks)
        self.files = files = Files(self, workspace)
        self.banner, self.status, self._stack = Banner(), StatusBar(workspace, self.tasks), QStackedWidget()
        self._workbench = Workbench(workspace, files, self.show_help)
        self.tabs = self._workbench.tabs
        self.help: HelpWindow | None = None
        self._may_close = False
        self._stack.addWidget(Welcome(workspace, files, self._plan_a_study))
        self._stack.addWidget(self._workbench)
        self.setCentralWidget(holder(column(self._stack, self.banner, spacing=0)))
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.setMinimumSize(880, 430)  # fits 1366 by 768 at 150%
        self.resize(1340, 860)
        build_menus(
            self, workspace, files, self.tasks, self.go_to, Helps(self.show_help, self.run_check, self.show_about)
        )
        self.tasks.failed.connect(self.report_error)
        workspace.faulted.connect(self.tasks.failed.emit)
        workspace.notified.connect(self.banner.tell)
        files.offered.connect(self.banner.offer)
        workspace.opened.connect(self._show_opened)
        workspace.edited.connect(self._show_title)
        self._show_title()
        QTimer.singleShot(0, self, self._get_ready)

    def go_to(self, tab: str) -> None:
        self.workspace.change_view(tab=tab)
        self._stack.setCurrentWidget(self._workbench)

    def show_help(self) -> None:
        self.help = self.help or HelpWindow(self)
        self.help.open_page(self._workbench.current if self._workbench.isVisible() else "start")

    def show_about(self) -> None:
        text = (
            f"torusgui {__version__}\n\nToroidal regression of astigmatism axes, after Banerjee and Biswas "
            f"(arXiv:2409.06229).\n\n{DISCLAIMER} It never uses the network.\n\nIt uses Qt and PySide6 under the "
            "LGPL, version 3."
        )
        dialogs.tell(self, "About torusgui", text)

    def run_check(self) -> None:
        from torusgui.selfcheck import describe, run_checks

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
                "can save it as usual.\n\nThe details hold no patient data. Please send them to whoever looks after "
                "torusgui."
            )
            dialogs.tell(self, "torusgui", text, details)
            self.files.recovery.save_now()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            self.files.open(*paths)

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
        self.workspace.processes.close()
        self.files.recovery.close()
        if self.help:
            self.help.close()
        event.accept()

    def close_now(self) -> None:
        """Without asking about unsaved work."""
        self._may_close = True
        self.close()

    def _plan_a_study(self) -> None:
        self.workspace.change_view(topic="trial")
        self.go_to("simulate")

    def _get_ready(self) -> None:
        def loaded(_: object) -> None:
            # What has been loaded lives for good, so no collection need pause to look through it.
            gc.freeze()
            self._workbench.make_tab("data")
            support.find_out(self.tasks)
            self.tasks.run("warm-up", _load_for_reports, lambda _: gc.freeze())

        self.tasks.run("warm-up", _load_ahead, loaded)

    def _show_opened(self) -> None:
        self.banner.hide()
        self._stack.setCurrentWidget(self._workbench)

    def _show_title(self) -> None:
        workspace = self.workspace
        name = workspace.path.name if workspace.path else workspace.inputs and workspace.inputs.table.source.name
        self.setWindowTitle(
            f"{name.replace('[*]', '[*][*]')}{' (unsaved)' if workspace.unsaved else ''} – torusgui"
            if name
            else "torusgui"
        )
