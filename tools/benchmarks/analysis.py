"""The whole analysis, and its report."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from tools.benchmarks.common import (
    TURNS,
    compare,
    in_fresh_process,
    last_release,
    peak_megabytes,
    report,
    seconds,
    simulated_file,
)
from tools.environment import ROOT
from torusgui.analysis.opening import EXAMPLES, guessed_inputs, open_example
from torusgui.content.view import View
from torusgui.importing.formats.files import read_file
from torusgui.report.export import FORMATS, export_report
from torusgui.runner.run import analyse

_BEFORE_GROUPS = "fca795a"  # the last release that pooled every group
_ONE_ANALYSIS = """
import sys, time
from dataclasses import replace
from torusgui.analysis.opening import EXAMPLES, open_example
from torusgui.runner.run import analyse
start = time.process_time()
inputs = open_example(EXAMPLES[int(sys.argv[1])])
analyse(replace(inputs, settings=replace(inputs.settings, aim="auto")))
print(time.process_time() - start)
"""


def measure(eyes: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = (eyes or simulated_file(folder, 664)).resolve()
        _beside_the_last_release(file, folder)
        _beside_pooled_fits(folder)
        for source in (None, file):
            count, taken, memory, writing = in_fresh_process("analysis", "whole", source, folder)
            what = f"{count} eyes" if source else "the 40-eye example (Nelder-Mead, two groups)"
            report(f"Whole analysis of {what}, on one core", f"{taken:.1f} s, {memory:.0f} MB")
        report(f"Report of {count} eyes", ", ".join(f"{suffix} {taken:.1f} s" for suffix, taken in writing.items()))
        memory = in_fresh_process("analysis", "every_export", folder)
        report("Every export of the 120-eye example's full report, without the window", f"{memory:.0f} MB at most")


def _beside_the_last_release(file: Path, folder: str) -> None:
    """The whole command, from Python's start to its end, taking turns."""
    trees, command = (last_release(folder), ROOT), [sys.executable, "-m", "torusgui", "analyse", str(file), "--json"]
    for cores, words in (("all cores", command), ("one core", ["taskset", "--cpu-list", "0", *command])):
        times = [[_wall_and_processor(words, tree) for tree in trees] for _ in range(TURNS)]
        old, new = np.median(times, axis=0).tolist()
        compare(f"`analyse --json` of 664 eyes, on {cores}", new, old)


def _beside_pooled_fits(folder: str, turns: int = 5) -> None:
    """Every example has two groups. The two versions take turns, each in a fresh process on one core."""
    trees = last_release(folder, _BEFORE_GROUPS), ROOT
    for place, example in enumerate(EXAMPLES):
        command = [sys.executable, "-c", _ONE_ANALYSIS, str(place)]
        times = [[float(subprocess.check_output(command, cwd=tree)) for tree in trees] for _ in range(turns)]
        old, new = np.median(times, axis=0).tolist()
        report(
            f"Whole analysis of “{example.title}”", f"{new:.1f} s, {new / old:.2f} of {_BEFORE_GROUPS}'s {old:.1f} s"
        )


def _wall_and_processor(command: list[str], tree: Path) -> tuple[float, float]:
    before = os.times()
    wall = seconds(partial(subprocess.run, command, cwd=tree, check=True, capture_output=True), clock=time.perf_counter)
    after = os.times()
    return wall, after.children_user + after.children_system - before.children_user - before.children_system


def every_export(folder: str) -> float:
    inputs = open_example(EXAMPLES[2])
    analysis = analyse(replace(inputs, settings=replace(inputs.settings, aim="auto")))
    for suffix in FORMATS:
        export_report(Path(folder, f"report{suffix}"), analysis, View())
    return peak_megabytes()


def whole(file: str | None, folder: str) -> tuple[int, float, float, dict[str, float]]:
    start = time.process_time()
    analysis = analyse(guessed_inputs(read_file(Path(file))) if file else open_example(EXAMPLES[0]))
    taken, memory = time.process_time() - start, peak_megabytes()
    writing = {
        suffix: seconds(partial(export_report, Path(folder, f"report.{suffix}"), analysis, View()))
        for suffix in ("pdf", "docx", "html", "xlsx")
    }
    return len(analysis.cohort), taken, memory, writing
