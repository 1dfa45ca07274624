"""The window's start, and its pauses while jobs run."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, QTimer

from tools.benchmarks.common import in_fresh_process, report, seconds, simulated_file
from tools.environment import ROOT
from tools.try_window import settle, wait_until
from torusgui.project.storage import save_project
from torusgui.report.export import export_report
from torusgui.system.processes import spare_cores
from torusgui.ui.application import Application
from torusgui.ui.shell.window import MainWindow
from torusgui.ui.shell.workbench import TABS

_SHOWN = "window.show(); application.processEvents(); window.repaint(); import os; os._exit(0)"
_STARTS = (
    "import pyqtgraph; application = pyqtgraph.mkQApp(); window = pyqtgraph.PlotWidget()",
    "import torusgui.cli; torusgui.cli.desktop.missing_packages(); from torusgui.ui.application import *; "
    "application = Application([]); window = MainWindow()",
)


def measure(eyes: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TORUSGUI_HOME"] = folder
        commands = ([sys.executable, "-c", f"{start}; {_SHOWN}"] for start in _STARTS)
        bare, ours = (seconds(partial(_run_and_rest, command), 7, time.perf_counter) - _REST for command in commands)
        report("First window", f"{ours:.2f} s, {ours / bare:.2f} times a bare one")
        for name, file in (
            ("664 eyes", eyes or simulated_file(folder, 664)),
            ("100,000 rows", simulated_file(folder, 100_000)),
        ):
            pauses = in_fresh_process("window", "longest_pauses", file.resolve(), folder)
            for kind, steps in pauses.items():
                worst = max(steps, key=steps.__getitem__)
                report(f"Longest pause {kind}, {name}", f"{steps[worst]:.0f} ms ({worst})")


_REST = 1.5  # seconds, for the OpenGL probe of the run before to end


def _run_and_rest(command: list[str]) -> None:
    subprocess.run(command, cwd=ROOT, check=True)
    time.sleep(_REST)


def new_window() -> tuple[Application, MainWindow]:
    application, window = Application([]), MainWindow()
    window.resize(1366, 768)
    window.show()
    window.workspace.processes.start(spare_cores())
    settle(window)
    return application, window


def open_file(window: MainWindow, file: str, resamples: int) -> None:
    window.files.open(Path(file))
    wait_until(lambda: window.workspace.inputs)
    window.workspace.change_settings(resamples=resamples)


def _clocks() -> tuple[float, float]:
    return time.perf_counter(), time.process_time()


def longest_pauses(file: str, folder: str) -> dict[str, dict[str, float]]:
    """The longest gap between ticks of a 2 ms timer, in milliseconds, for each step.

    A gap counts for no more than the processor time spent in it, so that other programs' turns are left out.
    """
    _application, window = new_window()
    workspace, ticks = window.workspace, [_clocks()]
    heartbeat = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    heartbeat.timeout.connect(lambda: ticks.append(_clocks()))
    heartbeat.start()

    def pause(action: Callable[[], object]) -> float:
        ticks[:] = [_clocks()]
        action()
        settle(window)
        return 1000 * float(np.diff(ticks, axis=0).min(axis=1).max())

    def write(name: str) -> None:
        path, project = Path(folder, name), workspace.project
        assert project.analysis is not None
        if name.endswith(".torus"):
            workspace.write(path, partial(save_project, path, project))
        else:
            workspace.write(path, partial(export_report, path, project.analysis, project.view, None))

    jobs = {"opening": pause(partial(open_file, window, file, 1000 if Path(file).stat().st_size < 100_000 else 10))}
    visits = {}
    for seed, (key, name) in enumerate(TABS.items(), 2):
        visits[name] = pause(partial(window.go_to, key))
        jobs[f"refitting on {name}"] = pause(partial(workspace.change_settings, seed=seed, resamples=10))
    window.go_to("data")
    settle(window)
    for suffix in ("pdf", "docx", "html", "xlsx", "zip", "torus"):
        jobs[f"writing .{suffix}"] = pause(partial(write, f"out.{suffix}"))
    jobs["planning"] = pause(workspace.run_planner)
    window.close_now()
    return {"during a job": jobs, "on first opening a tab": visits}
