"""How long a changed question takes to answer in the window, beside the first wait for the findings."""

import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from tools.benchmarks.common import report
from tools.checks.question_designs import idle_columns
from tools.checks.questions import as_csv
from tools.checks.study_parts import Recruiter
from tools.try_window import settle, wait_until
from torusgui.clinic.question import Question
from torusgui.content.blocks import Figures
from torusgui.system.processes import spare_cores
from torusgui.ui.application import Application
from torusgui.ui.controls import dialogs
from torusgui.ui.results.cards import FigureRow
from torusgui.ui.shell.window import MainWindow
from torusgui.ui.tabs.base import Tab

_OPENINGS = 5
_CHANGES = {
    "another outcome": Question("cylinder"),
    "another factor": Question(factor="Surgeon"),
    "a vector by a number": Question("sia", "Age"),
}


class _Waits(NamedTuple):
    """Seconds until the page has the answer and its figure, and until it is whole."""

    answer: float
    whole: float


def measure(eyes: Path | None) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.dict(os.environ, TORUSGUI_HOME=folder),
        patch.object(dialogs, "ask", return_value=dialogs.Answer.Discard),
    ):
        _application, window = Application.instance() or Application([]), MainWindow()
        window.resize(1366, 768)
        window.show()
        window.workspace.processes.start(spare_cores())
        runs = [_one_study(window, Path(folder, f"study {seed}.csv"), seed) for seed in range(_OPENINGS + 1)][1:]
        window.close_now()
    first = median(run["findings"].whole for run in runs)
    report("From opening 500 eyes with eight baseline columns to their findings", f"{first:.2f} s")
    for name in _CHANGES:
        answer, whole = (median(run[name][part] for run in runs) for part in (0, 1))
        shares = f"{answer / first:.2f} of that, and {whole / first:.2f} with the checks of the other columns"
        report(f"Changing the question to {name}", f"{answer:.2f} s: {shares}")


def _one_study(window: MainWindow, path: Path, seed: int) -> dict[str, _Waits]:
    header, *rows = as_csv(idle_columns(Recruiter(np.random.default_rng(seed), 4), True)).splitlines(keepends=True)
    path.write_bytes(b"".join([header, *rows[:500]]))
    workspace = window.workspace

    def open_it() -> None:
        with patch.object(dialogs, "files_to_open", return_value=[path]):
            window.files.choose_and_open()
        wait_until(lambda: workspace.inputs and workspace.inputs.table.source.name == path.name)
        window.go_to("results")

    waits = {"findings": _until_the_page_is_final(window, open_it)}
    for name, question in _CHANGES.items():
        ask = partial(workspace.change_inputs, settings=workspace.current.settings.asking(question))
        waits[name] = _until_the_page_is_final(window, ask)
    return waits


def _until_the_page_is_final(window: MainWindow, act: Callable[[], None]) -> _Waits:
    start, seen, drawn = time.perf_counter(), list[tuple[float, object]](), list[float]()
    act()

    def has_finished() -> bool:
        tab, analysis = window.tabs["results"], window.workspace.analysis
        if any(row.isVisible() for row in tab.page.findChildren(FigureRow)):
            drawn.append(time.perf_counter() - start)
        if tab.is_settled and not (seen and seen[-1][1] == _shown(tab)):
            seen.append((time.perf_counter() - start, _shown(tab)))
        return bool(analysis and not analysis.running and tab.is_settled and not window.tasks.is_busy())

    wait_until(has_finished)
    settle(window)
    return _Waits(drawn[0], seen[-1][0])


def _shown(tab: Tab) -> list[object]:
    """A figure is made anew with each page, so it goes by its title."""
    return [block.figures[0].title if isinstance(block, Figures) else block for block in tab.page.blocks]
