"""The whole analysis, and its report."""

import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from tools.benchmarks.common import in_fresh_process, peak_megabytes, report, seconds, simulated_file
from tools.environment import ROOT
from torusgui.analysis.opening import EXAMPLES, guessed_inputs, open_example
from torusgui.content.view import View
from torusgui.importing.formats.files import read_file
from torusgui.report.export import export_report
from torusgui.runner.run import analyse

_FIRST_RELEASE = "46e8917"
_TURNS = 3


def measure(eyes: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = (eyes or simulated_file(folder, 664)).resolve()
        _beside_the_first_release(file, Path(folder))
        for source in (None, file):
            count, taken, memory, writing = in_fresh_process("analysis", "whole", source, folder)
            what = f"{count} eyes" if source else "the 40-eye example (Nelder-Mead, two groups)"
            report(f"Whole analysis of {what}, on one core", f"{taken:.1f} s, {memory:.0f} MB")
        report(f"Report of {count} eyes", ", ".join(f"{suffix} {taken:.1f} s" for suffix, taken in writing.items()))


def _beside_the_first_release(file: Path, folder: Path) -> None:
    """The whole command, from Python's start to its end, taking turns."""
    subprocess.run(["git", "archive", "--output", folder / "old.zip", _FIRST_RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "old.zip", folder / "old")
    command = [sys.executable, "-m", "torusgui", "analyse", str(file), "--json"]
    runs = [(command, folder / "old"), (command, ROOT), (["taskset", "--cpu-list", "0", *command], ROOT)]
    times = [
        [seconds(partial(subprocess.run, words, cwd=place, check=True, capture_output=True)) for words, place in runs]
        for _ in range(_TURNS)
    ]
    old, *new = np.median(times, axis=0)
    for cores, taken in zip(("all cores", "one core"), new, strict=True):
        result = f"{taken:.1f} s, {taken / old:.2f} of the {old:.1f} s of commit {_FIRST_RELEASE}"
        report(f"`analyse --json` of 664 eyes, on {cores}", result)


def whole(file: str | None, folder: str) -> tuple[int, float, float, dict[str, float]]:
    start = time.perf_counter()
    analysis = analyse(guessed_inputs(read_file(Path(file))) if file else open_example(EXAMPLES[0]))
    taken, memory = time.perf_counter() - start, peak_megabytes()
    writing = {
        suffix: seconds(partial(export_report, Path(folder, f"report.{suffix}"), analysis, View()))
        for suffix in ("pdf", "docx", "html", "xlsx")
    }
    return len(analysis.cohort), taken, memory, writing
