"""Simulated studies that between them need every stage: the examples, and two for what no example has."""

from dataclasses import replace

import numpy as np

from torusgui.analysis.inputs import Inputs, Settings
from torusgui.analysis.opening import EXAMPLES, guessed_inputs, open_example
from torusgui.clinic.cohort import Rules
from torusgui.importing.formats.files import read_table
from torusgui.stats.arrays import Array, Vectors

_EYES = 40


def studies() -> list[Inputs]:
    """The trial of 40 eyes is first. Few resamples go through the same code as many."""
    rng = np.random.default_rng(0)
    every = [*map(open_example, EXAMPLES), _repeated_scans(rng), _cornea_and_refraction(rng)]
    # A pair that ends before the last visit has a test of drop-out of its own.
    every[2] = replace(every[2], settings=Settings(Rules(pair=("Pre-op", "1 month"))))
    return [replace(each, settings=replace(each.settings, aim="auto", resamples=20, starts=5)) for each in every]


def _repeated_scans(rng: np.random.Generator) -> Inputs:
    cornea = _scatter(rng, 0.8)
    return _study({f"Scan {number}": cornea + _scatter(rng, 0.1) for number in (1, 2, 3)}, {})


def _cornea_and_refraction(rng: np.random.Generator) -> Inputs:
    """With an incision for each group, and one cylinder typed without its decimal point."""
    groups, before = np.arange(_EYES) % 2, _scatter(rng, 0.7)
    after = before + 0.4 * (2 * groups - 1) + _scatter(rng, 0.15)
    refraction = after + _scatter(rng, 0.2)
    refraction[0] *= 9 / abs(refraction[0])
    readings = {"Pre-op corneal": before, "Post-op corneal": after, "Post-op refraction": refraction}
    others = {"Group": np.array(["Monofocal", "Toric"])[groups], "Incision axis": 180 - 90 * groups}
    return _study(readings, others)


def _scatter(rng: np.random.Generator, size: float) -> Vectors:
    return rng.normal(0, size, _EYES) + 1j * rng.normal(0, size, _EYES)


def _study(readings: dict[str, Vectors], others: dict[str, Array]) -> Inputs:
    columns = {"Patient": np.arange(_EYES) + 1, **others}
    for name, vectors in readings.items():
        columns[f"{name} cyl"] = np.abs(vectors).round(2)
        columns[f"{name} axis"] = np.round(np.degrees(np.angle(vectors)) / 2).astype(int) % 180
    rows = [columns, *zip(*(column.tolist() for column in columns.values()), strict=True)]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    return guessed_inputs(read_table("simulated.csv", text.encode()))
