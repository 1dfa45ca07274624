"""The waits in the window for the 120-eye example, side by side with the last release."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tools.benchmarks.common import TURNS, compare, last_release, report
from tools.environment import ROOT

_Measures = dict[str, list[float]]
_EXPORTS = {".zip": "Figures' zip", ".docx": "Word report"}


def measure(eyes: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        trees = last_release(folder), ROOT
        runs = [
            (wait, [_run(tree, wait, folder) for tree in trees])
            for _ in range(TURNS)
            for wait in ("preview", *_EXPORTS)
        ]
    old, new = (_medians([(wait, pair[side]) for wait, pair in runs]) for side in (0, 1))
    compare("From opening it to its findings, against the whole analysis", new["findings"], old["analysis"])
    compare("Its whole analysis", new["analysis"], old["analysis"])
    compare("Report tab's first page", new["first page"], old["first page"])
    compare("Report tab after a new title", new["title"], old["title"])
    for suffix, name in _EXPORTS.items():
        compare(name, new[suffix], old[suffix])
        (peak, after), (old_peak, old_after) = new[f"megabytes {suffix}"], old[f"megabytes {suffix}"]
        report(
            f"{name}: the window's memory",
            f"{peak:.0f} MB at most and {after:.0f} MB after, against {old_peak:.0f} and {old_after:.0f}",
        )
        report(f"{name}: longest time to notice Cancel", f"{new[f'deaf {suffix}'][0]:.2f} s of processor time")


def _run(tree: Path, wait: str, home: str) -> _Measures:
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("one_wait.py"), wait],
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree), "TORUSGUI_HOME": home},
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(done.stdout.splitlines()[-1])


def _medians(runs: list[tuple[str, _Measures]]) -> _Measures:
    every: dict[str, list[list[float]]] = {}
    for wait, found in runs:
        for name, values in found.items():
            every.setdefault(f"{name} {wait}" if name in ("megabytes", "deaf") else name, []).append(values)
    return {name: np.median(values, axis=0).tolist() for name, values in every.items()}
