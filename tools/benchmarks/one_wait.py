"""Time one wait in the window of whichever torusgui this Python has: python tools/benchmarks/one_wait.py WAIT

It runs unchanged in the release that this one is compared with, so it uses only what both have.
"""

import json
import multiprocessing
import sys
import tempfile
import time
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from tools.try_window import settle, wait_until
from torusgui.analysis.opening import EXAMPLES
from torusgui.system.processes import spare_cores
from torusgui.ui.application import Application
from torusgui.ui.controls import dialogs
from torusgui.ui.shell.window import MainWindow
from torusgui.ui.shell.workbench import TABS

_CHOOSING = 3.0  # seconds on the first page, in which the helpers start


def _clocks() -> complex:
    """Seconds on the wall, and of processor time with the helpers' included."""
    helpers = (Path(f"/proc/{helper.pid}/schedstat").read_text() for helper in multiprocessing.active_children())
    return complex(time.perf_counter(), time.process_time() + sum(int(text.split()[0]) for text in helpers) / 1e9)


def _opening(window: MainWindow) -> dict[str, complex]:
    """The findings count as complete from when the page holds what it will hold at the end."""
    workspace, start = window.workspace, _clocks()
    seen: list[tuple[complex, list[Any]]] = []

    def has_finished() -> bool:
        tab = window.tabs.get("results")
        if tab and tab.is_settled and not (seen and seen[-1][1] == tab.page.blocks):
            seen.append((_clocks(), tab.page.blocks))
        return bool(workspace.analysis and not workspace.analysis.running)

    window.files.open_example(EXAMPLES[2])
    wait_until(lambda: workspace.inputs)
    if "results" in TABS:
        window.go_to("results")
    wait_until(has_finished)
    waits = {"analysis": _clocks() - start}
    settle(window)
    has_finished()
    return waits | {"findings": seen[-1][0] - start} if seen else waits


def _preview(window: MainWindow) -> dict[str, complex]:
    start = _clocks()
    window.go_to("report")
    sheets = window.tabs["report"].sheets  # type: ignore[attr-defined]
    wait_until(lambda: sheets.pages)
    waits = {"first page": _clocks() - start}
    settle(window)
    before, view, start = sheets.pages[0], window.workspace.view, _clocks()
    window.workspace.change_view(report=replace(view.report, title="A new title"))
    wait_until(lambda: sheets.pages and sheets.pages[0] != before)
    return waits | {"title": _clocks() - start}


def _export(window: MainWindow, suffix: str, folder: str) -> dict[str, complex]:
    path = Path(folder, f"report{suffix}")
    dialogs.file_to_save = lambda parent, title, name, kind: path
    looks, give_way = [0.0], window.tasks._pulse.give_way

    def note_a_look() -> None:
        """A job calls this whenever it looks whether it has been cancelled."""
        looks.append(time.thread_time())
        give_way()

    window.tasks._pulse.give_way = note_a_look  # type: ignore[method-assign]
    start = _clocks()
    window.files.export(suffix)
    wait_until(lambda: not window.tasks.is_busy(), 600)
    assert path.exists()
    return {suffix: _clocks() - start, "deaf": max(later - earlier for earlier, later in pairwise(looks))}


def _megabytes(which: str) -> float:
    return int(Path("/proc/self/status").read_text().split(f"{which}:")[1].split()[0]) / 1000


def main(wait: str) -> None:
    _application, window = Application([]), MainWindow()
    window.resize(1366, 768)
    window.show()
    window.workspace.processes.start(spare_cores())
    settle(window)
    chosen = time.perf_counter() + _CHOOSING
    wait_until(lambda: time.perf_counter() > chosen)
    waits = _opening(window)
    window.workspace.change_view(report=replace(window.workspace.view.report, short=False))
    if wait == "preview":
        waits |= _preview(window)
    elif wait != "opening":
        with tempfile.TemporaryDirectory() as folder:
            waits |= _export(window, wait, folder)
    found = {name: [taken.real, taken.imag] for name, taken in waits.items()}
    print(json.dumps(found | {"megabytes": [_megabytes("VmHWM"), _megabytes("VmRSS")]}))
    window.close_now()


if __name__ == "__main__":
    main(sys.argv[1])
