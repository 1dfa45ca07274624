"""The eyes that the checks use, read without the application's importer."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from torusgui.stats.arrays import Array
from torusgui.stats.circular import unit
from torusgui.stats.patients.clusters import renumbered
from torusgui.stats.regression.base import Sample, WholeReadings
from torusgui.system.locations import resource


class Eyes(NamedTuple):
    earlier: Array
    later: Array
    patients: Array
    extra: Array
    """Age in the spectacles file, and 1 for SICS in the clinic example."""

    def take(self, index: Array) -> "Eyes":
        return Eyes(self.earlier[index], self.later[index], renumbered(self.patients[index]), self.extra[index])

    def draw(self, patients: int, rng: np.random.Generator) -> Array:
        """A mask of the eyes of so many random patients."""
        return np.isin(self.patients, rng.choice(self.patients.max() + 1, patients, replace=False))

    @property
    def has_axes(self) -> Array:
        return (self.earlier != 0) & (self.later != 0)

    def sample(self, terms: Array | None = None) -> Sample:
        """The eyes with two axes, at multiplier 2, with all the readings beside them."""
        places = np.flatnonzero(self.has_axes)
        theta, phi = angle_of(self.earlier[places]), angle_of(self.later[places])
        readings = WholeReadings(self.earlier, self.later, terms, self.patients, places)
        own_terms = None if terms is None else terms[places]
        return Sample(theta, phi, np.radians(2), 5.0, self.earlier[places], 1, own_terms, readings)


def angle_of(readings: Array) -> Array:
    """Rounded in degrees, so that an axis of 180° is exactly 0."""
    return np.radians(np.round(np.angle(readings, deg=True), 6) % 360)


def operated(data: Path) -> Eyes:
    table = pd.read_csv(data / "operated_eyes.csv")
    earlier = _readings(table["corneal_cyl_D"], table["corneal_steep_axis_deg"])
    later = _readings(table["refraction_plus_cyl_D"], table["refraction_axis_deg"])
    return Eyes(earlier, later, renumbered(table["participant"].to_numpy()), np.zeros(len(table)))


def spectacles(data: Path) -> Eyes:
    table = pd.read_csv(data / "spectacles.csv")
    earlier = _readings(table["glasses_cyl_D"], table["glasses_axis_deg"])
    later = _readings(table["refraction_cyl_D"], table["refraction_axis_deg"])
    return Eyes(earlier, later, renumbered(table["participant"].to_numpy()), table["age"].to_numpy(float))


def clinic() -> Eyes:
    table = pd.read_csv(resource("examples/simulated_clinic.csv")).dropna(subset=["Cyl 1 month", "Cyl 3 months"])
    earlier = _readings(table["Cyl 1 month"], table["Axis 1 month"])
    later = _readings(table["Cyl 3 months"], table["Axis 3 months"])
    return Eyes(earlier, later, renumbered(table["Patient"].to_numpy()), (table["Technique"] == "SICS").to_numpy(float))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _readings(cylinder: pd.Series, axis: pd.Series) -> Array:
    """A minus cylinder's axis is the flat meridian, which its sign turns into the steep one."""
    return cylinder.to_numpy(float) * unit(np.radians(2 * axis.fillna(0).to_numpy(float) % 360))
