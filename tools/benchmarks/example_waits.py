"""Time the example's waits in whichever torusgui this Python has: python tools/benchmarks/example_waits.py [SUFFIX ...]

It runs unchanged in the release that this one is compared with, so it uses only what both have. With suffixes, it goes
on to the Report tab and exports the full report as each. With "tabs" among them, it first opens every other tab.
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
from unittest.mock import patch

from tools.try_window import settle, wait_until
from torusgui.analysis.opening import EXAMPLES
from torusgui.system.processes import spare_cores
from torusgui.ui.application import Application
from torusgui.ui.controls import dialogs
from torusgui.ui.shell.window import MainWindow
from torusgui.ui.shell.workbench import TABS

_Measures = dict[str, list[float]]
_CHOOSING = 3.0  # seconds on the first page, in which the helpers start


def _clocks() -> list[float]:
    """Seconds on the wall, and of processor time with the helpers' included."""
    helpers = (Path(f"/proc/{helper.pid}/schedstat").read_text() for helper in multiprocessing.active_children())
    return [time.perf_counter(), time.process_time() + sum(int(text.split()[0]) for text in helpers) / 1e9]


def _since(start: list[float]) -> list[float]:
    return [now - then for now, then in zip(_clocks(), start, strict=True)]


def _opening(window: MainWindow) -> _Measures:
    """The findings count as complete from when the page holds what it will hold at the end."""
    workspace, start = window.workspace, _clocks()
    seen: list[tuple[list[float], list[Any]]] = []

    def has_finished() -> bool:
        tab = window.tabs.get("results")
        said = [getattr(block, "text", "") for block in tab.page.blocks] if tab else []
        if tab and tab.is_settled and not (seen and seen[-1][1] == said):
            seen.append((_since(start), said))
        return bool(workspace.analysis and not workspace.analysis.running)

    window.files.open_example(EXAMPLES[2])
    wait_until(lambda: workspace.inputs)
    if "results" in TABS:
        window.go_to("results")
    wait_until(has_finished)
    waits = {"analysis": _since(start)}
    settle(window)
    has_finished()
    return waits | {"findings": seen[-1][0]} if seen else waits


def _preview(window: MainWindow) -> _Measures:
    workspace = window.workspace
    workspace.change_view(report=replace(workspace.view.report, short=False))
    start = _clocks()
    window.go_to("report")
    sheets = window.tabs["report"].sheets  # type: ignore[attr-defined]
    wait_until(lambda: sheets.pages)
    waits = {"first page": _since(start)}
    settle(window)
    before, start = sheets.pages[0], _clocks()
    workspace.change_view(report=replace(workspace.view.report, title="A new title"))
    wait_until(lambda: sheets.pages and sheets.pages[0] != before)
    waits["title"] = _since(start)
    settle(window)
    return waits


def _export(window: MainWindow, path: Path) -> _Measures:
    looks, give_way = [0.0], window.tasks._pulse.give_way

    def note_a_look() -> None:
        """A job calls this whenever it looks whether it has been cancelled."""
        looks.append(time.thread_time())
        give_way()

    Path("/proc/self/clear_refs").write_text("5")  # the peak starts afresh
    start = _clocks()
    with (
        patch.object(dialogs, "file_to_save", return_value=path),
        patch.object(window.tasks._pulse, "give_way", note_a_look),
    ):
        window.files.export(path.suffix)
        wait_until(lambda: not window.tasks.is_busy(), 900)
    assert path.exists()
    return {
        path.suffix: _since(start),
        f"{path.suffix} time to stop": [max(later - earlier for earlier, later in pairwise(looks))],
        f"{path.suffix} peak memory": [_megabytes("VmHWM")],
        f"{path.suffix} memory after": [_megabytes("VmRSS")],
    }


def _megabytes(which: str) -> float:
    return int(Path("/proc/self/status").read_text().split(f"{which}:")[1].split()[0]) / 1000


def main(arguments: list[str]) -> None:
    suffixes = [argument for argument in arguments if argument != "tabs"]
    _application, window = Application([]), MainWindow()
    window.resize(1366, 768)
    window.show()
    window.workspace.processes.start(spare_cores())
    settle(window)
    chosen = time.perf_counter() + _CHOOSING
    wait_until(lambda: time.perf_counter() > chosen)
    waits = _opening(window) | {"memory": [_megabytes("VmRSS")]}
    for tab in [tab for tab in TABS if tab != "report"] if "tabs" in arguments else []:
        window.go_to(tab)
        settle(window)
    if suffixes:
        waits |= _preview(window)
    with tempfile.TemporaryDirectory() as folder:
        for suffix in suffixes:
            waits |= _export(window, Path(folder, f"report{suffix}"))
    print(json.dumps(waits))
    window.close_now()


if __name__ == "__main__":
    main(sys.argv[1:])
