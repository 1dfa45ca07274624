"""The simulated studies as arrays, read without the importer."""

import io
import json
from dataclasses import asdict, is_dataclass
from pathlib import Path

import numpy as np
import pandas as pd

STUDIES = Path(__file__).parent / "inputs" / "studies"


class StudyFile:
    def __init__(self, name, data=None):
        self.table = table = pd.read_csv(io.BytesIO(data) if data else STUDIES / f"{name}.csv")
        self.patients = pd.factorize(table["Patient"])[0]
        self.groups = pd.factorize(table["Group"])[0] if "Group" in table else np.full(len(table), -1)
        self.is_right = (table["Eye"] == "OD").to_numpy()
        visits = []
        for column in table:
            visit = column.rpartition(" ")[0]
            if column.endswith(" K1"):
                visits.append(_vectors(table[f"{visit} K2"] - table[column], table[f"{visit} K2 axis"]))
            elif column.endswith(" cyl"):
                # A minus cylinder's axis is the flat meridian, which its sign turns by 90°.
                visits.append(_vectors(table[column], table[f"{visit} axis"]))
        if visits:
            self.readings, self.earlier, self.later = np.column_stack(visits), visits[0], visits[-1]

    def column(self, name):
        return self.table[name].to_numpy(float)


def _vectors(cylinders, axes):
    return cylinders.to_numpy() * np.exp(2j * np.radians(axes.fillna(0).to_numpy()))


def assert_can_be_saved(result):
    json.dumps(asdict(result) if is_dataclass(result) else result, allow_nan=False)


def noise(rng, shape, sd=1.0):
    return rng.normal(0, sd, shape) + 1j * rng.normal(0, sd, shape)
