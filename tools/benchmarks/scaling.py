"""Time and memory as the file grows."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

from tools.benchmarks.common import in_fresh_process, peak_megabytes, report, simulated_file
from torusgui.analysis.inputs import Settings
from torusgui.analysis.opening import guessed_inputs
from torusgui.importing.formats.files import read_file
from torusgui.progress import SILENT
from torusgui.runner.run import finish, prepare
from torusgui.runner.sharing import work_out
from torusgui.topics.released.effects import EFFECTS
from torusgui.topics.vectors.stages import PANELS, VECTORS

_RESAMPLES = 20


def measure(eyes: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        before = None
        for rows in (10_000, 100_000, 1_000_000):
            opening, total, memory = in_fresh_process(
                "scaling", "analyse_file", simulated_file(folder, rows, second_group=rows // 2)
            )
            if rows == 100_000:
                report("Opening 100,000 rows of CSV", f"{opening:.1f} s")
            result = f"{total:.1f} s, {memory:.0f} MB"
            if before:
                result += f" ({total / before[0]:.1f} and {memory / before[1]:.1f} times the row above)"
            report(f"{rows:,} rows in two groups, with {_RESAMPLES} resamples, on one core", result)
            before = total, memory
        taken = in_fresh_process("scaling", "compare_groups_in", simulated_file(folder, 50_000, second_group=60))
        for stage, seconds in taken.items():
            report(f"50,000 rows with a group of 60, and 1,000 resamples: {stage}", f"{seconds:.1f} s")


def compare_groups_in(file: str) -> dict[str, float]:
    analysis, taken = prepare(guessed_inputs(read_file(Path(file)))), {}
    for stage in (VECTORS, PANELS, EFFECTS):
        start = time.process_time()
        analysis.results[stage.key] = work_out(stage, analysis, SILENT)
        taken[stage.label.lower()] = time.process_time() - start
    return taken


def analyse_file(file: str) -> tuple[float, float, float]:
    start = time.process_time()
    analysis = prepare(replace(guessed_inputs(read_file(Path(file))), settings=Settings(resamples=_RESAMPLES)))
    opening = time.process_time() - start
    finish(analysis)
    return opening, time.process_time() - start, peak_megabytes()
