"""Start Qt and the window."""

import gc
import signal
import sys
import threading
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, Qt, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from torusgui.system import faults, memory
from torusgui.system.locations import resource
from torusgui.system.processes import spare_cores
from torusgui.ui.controls.theme import theme
from torusgui.ui.shell.window import MainWindow
from torusgui.ui.tasks import THREAD_PREFIX
from torusgui.version import __version__

_FULL_COLLECTION = 150  # ticks, which is half a minute


class Application(QApplication):
    def __init__(self, arguments: list[str]) -> None:
        memory.share_one_heap()
        # Qt then loads the OpenGL driver now, and the open window need not pause for it.
        self.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
        super().__init__(arguments)
        self.setApplicationName("torusgui")
        self.setApplicationVersion(__version__)
        self.setWindowIcon(QIcon(str(resource("icon.png"))))
        self.setStyle("Fusion")
        font = self.font()
        font.setPointSizeF(max(font.pointSizeF(), 10 if sys.platform == "win32" else 9))
        self.setFont(font)
        theme.apply(theme.choice)
        self.styleHints().colorSchemeChanged.connect(lambda: theme.apply(theme.choice))
        # A worker hands Python back five times sooner than by default. On Windows, any less makes waiting threads spin.
        sys.setswitchinterval(0.001)
        # Qt crashes if a worker's garbage collection frees a widget, so the UI thread does all the collecting.
        gc.disable()
        gc.freeze()
        self._collections = 0
        self._collector = QTimer(self, interval=200)
        self._collector.timeout.connect(self._collect)
        self._collector.start()

    def _collect(self) -> None:
        """A full collection is slowest while a job draws figures, so it waits for a quiet moment, but not for ever."""
        self._collections += 1
        is_busy = any(thread.name.startswith(THREAD_PREFIX) for thread in threading.enumerate())
        due = 10 * _FULL_COLLECTION if is_busy else _FULL_COLLECTION
        if self._collections >= due:
            self._collections = 0
        gc.collect(2 if self._collections == 0 else 1 if self._collections % 5 == 0 else 0)


class QtCouldNotStart(Exception):
    """It has no platform plugin that works, or no screen."""


def _log_if_fatal(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Qt ends the process without raising anything. On Windows it shows its own message box first."""
    if kind == QtMsgType.QtFatalMsg:
        faults.log(QtCouldNotStart())
    if sys.stderr is not None:
        print(message, file=sys.stderr, flush=True)


def run(file: Path | None) -> int:
    qInstallMessageHandler(_log_if_fatal)
    application = Application(sys.argv[:1])
    qInstallMessageHandler(None)
    window = MainWindow()
    sys.excepthook = lambda kind, error, trace: window.report_error(error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    room = window.screen().availableSize()
    if room.width() < window.width() + 40 or room.height() < window.height() + 40:
        window.resize(window.size().boundedTo(room))
        window.showMaximized()
    else:
        window.show()
    window.workspace.processes.start(spare_cores())
    if file:
        window.files.open(file)
    status = application.exec()
    window.close_now()
    return status
