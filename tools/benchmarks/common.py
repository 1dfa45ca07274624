"""Timing, simulated files and the rows of the result table."""

import compileall
import json
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from tools.environment import ROOT

LAST_RELEASE = "fca795a"
TURNS = 3


def report(measure: str, result: str) -> None:
    print(f"| {measure} | {result} |", flush=True)


def compare(measure: str, new: list[float], old: list[float]) -> None:
    """Each is seconds on the wall, and then of processor time."""
    wall, processor = (f"{ours:.1f} s, {ours / then:.2f} of {then:.1f} s" for ours, then in zip(new, old, strict=True))
    report(measure, f"{wall}. Processor: {processor}")


def last_release(folder: str, commit: str = LAST_RELEASE) -> Path:
    """Unpacked in this folder, and compiled, as an installed one is."""
    archive, tree = Path(folder, f"{commit}.zip"), Path(folder, commit)
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, tree)
    for each in (tree, ROOT):
        compileall.compile_dir(each / "torusgui", quiet=1)
    return tree


def seconds(work: Callable[[], object], repeats: int = 1, clock: Callable[[], float] = time.process_time) -> float:
    """The median. Processor time is the default, as other programs disturb it least."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return float(np.median(times))


def in_fresh_process(module: str, function: str, *arguments: object) -> Any:
    """So that imports and peak memory count."""
    call = f"{function}(*json.loads(sys.argv[1]))"
    code = f"import json, sys; from tools.benchmarks.{module} import {function}; print(json.dumps({call}))"
    done = subprocess.run(
        [sys.executable, "-c", code, json.dumps(arguments, default=str)], cwd=ROOT, stdout=subprocess.PIPE, check=True
    )
    return json.loads(done.stdout.splitlines()[-1])


def peak_megabytes() -> float:
    """Linux only."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000


def simulated_file(folder: str, eyes: int, second_group: int = 0) -> Path:
    """Pairs of fellow eyes with cylinders, rounded as a clinic rounds them. With a second group it spans surgery."""
    rng, path = np.random.default_rng(0), Path(folder, f"simulated_{eyes}.csv")
    earlier = rng.normal(0, 0.9, eyes) + 1j * rng.normal(0, 0.6, eyes)
    later = earlier + 0.4 + rng.normal(0, 0.4, eyes) + 1j * rng.normal(0, 0.4, eyes)
    columns = [np.arange(eyes) // 2, np.tile(["OD", "OS"], eyes)[:eyes]]
    for vectors in (earlier, later):
        columns += [np.ceil(4 * np.abs(vectors)) / 4, np.round(np.degrees(np.angle(vectors)) / 2).astype(int) % 180]
    header = "Patient,Eye,Cyl 1m,Axis 1m,Cyl 3m,Axis 3m"
    if second_group:
        header = header.replace("1m", "pre-op") + ",Group"
        columns.append(np.where(np.arange(eyes) < eyes - second_group, "A", "B"))
    rows = (",".join(map(str, row)) for row in zip(*(column.tolist() for column in columns), strict=True))
    path.write_text("\n".join([header, *rows]))
    return path
