"""Use the window of whichever torusgui this Python has: open an example, draw the torus, read the help, save a PDF.

    python tools/try_window.py FOLDER

It leaves a screenshot and the PDF in the folder, and fails if a step does.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from torusgui.analysis.opening import EXAMPLES
from torusgui.report.export import export_report
from torusgui.ui.application import Application
from torusgui.ui.shell.window import MainWindow
from torusgui.ui.tabs.torus import TorusTab


def wait_until(condition: Callable[[], object], seconds: float = 120) -> None:
    def look() -> None:
        if condition():
            loop.exit(0)
        elif time.perf_counter() > deadline:
            loop.exit(1)

    loop, timer, deadline = QEventLoop(), QTimer(interval=10), time.perf_counter() + seconds
    timer.timeout.connect(look)
    timer.start()
    timed_out = loop.exec()
    timer.stop()
    if timed_out:
        raise TimeoutError


def settle(window: MainWindow) -> None:
    for _ in range(3):
        wait_until(lambda: not window.tasks.is_busy() and all(tab.is_settled for tab in window.tabs.values()))


def main(folder: Path) -> None:
    application = Application([])
    window = MainWindow()
    window.show()
    try:
        window.files.open_example(EXAMPLES[0])
        settle(window)
        window.go_to("torus")
        settle(window)
        tab, analysis = window.tabs["torus"], window.workspace.analysis
        assert isinstance(tab, TorusTab) and analysis is not None
        frame = tab.view.grab().toImage()
        colours = {frame.pixel(x, frame.height() * 2 // 3) for x in range(frame.width())}
        assert len(colours) > 50, "the torus is blank"
        window.grab().save(str(folder / "window.png"))
        window.show_help()
        assert window.help and "torus" in window.help.browser.toPlainText(), "the help is empty"
        path = folder / "example.pdf"
        window.workspace.write(
            path, lambda progress: export_report(path, analysis, window.workspace.view, None, progress)
        )
        settle(window)
        assert path.read_bytes().startswith(b"%PDF")
        print(f"The window works, drawing the torus with {type(tab.view.canvas).__name__}.")
    finally:
        window.close_now()
        application.quit()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
