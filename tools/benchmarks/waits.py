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
_EXPORTS = {".docx": "Word report", ".pdf": "PDF report", ".zip": "Figures' zip"}


def measure(eyes: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        trees = last_release(folder), ROOT
        turns = [[_run(tree, folder) for tree in trees] for _ in range(TURNS)]
        after_every_tab = _run(ROOT, folder, "tabs")
    old, new = map(_medians, zip(*turns, strict=True))
    compare("From opening it to its findings, against the whole analysis", new["findings"], old["analysis"])
    compare("Its whole analysis", new["analysis"], old["analysis"])
    compare("Report tab's first page", new["first page"], old["first page"])
    compare("Report tab after a new title", new["title"], old["title"])
    for suffix, name in _EXPORTS.items():
        compare(name, new[suffix], old[suffix])
        for what, unit, digits in (("peak memory", "MB", 0), ("memory after", "MB", 0), ("time to stop", "s", 1)):
            ours, then = (f"{found[f'{suffix} {what}'][0]:.{digits}f} {unit}" for found in (new, old))
            report(f"{name}: {what}", f"{ours}, against {then}")
        report(f"{name}: peak memory after every tab", f"{after_every_tab[f'{suffix} peak memory'][0]:.0f} MB")


def _run(tree: Path, home: str, *more: str) -> _Measures:
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("example_waits.py"), *_EXPORTS, *more],
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree), "TORUSGUI_HOME": home},
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(done.stdout.splitlines()[-1])


def _medians(runs: tuple[_Measures, ...]) -> _Measures:
    return {name: np.median([run[name] for run in runs], axis=0).tolist() for name in runs[0]}
