"""Every eye in a file, as it was read."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from torusgui.stats.circular import Array

SIDES = ("", "OD", "OS")


class Cause(StrEnum):
    """Why eyes are set aside. These words hold nothing from the file, so reports may print them."""

    MISSING = "Value missing"
    MISSING_CODE = "Missing-value code, such as 888"
    MISSED_VISIT = "Visit missed"
    ZERO_CYLINDER = "Zero cylinder, which has no axis"
    OUT_OF_RANGE = "Value out of range"
    UNREADABLE = "Cell not readable"
    UNIDENTIFIED = "Patient, eye or visit not identified"
    SMALL_CYLINDER = "Cylinder below the minimum"
    FILTERED = "Left out by the filter"
    EXCLUDED = "Excluded by the user"
    FELLOW_EYE = "Fellow eye (one eye per patient)"


@dataclass(frozen=True)
class Reason:
    """`text` names the column, and quotes the cell if that is a number."""

    cause: Cause
    text: str


@dataclass(frozen=True, eq=False)
class Visit:
    """One visit of all eyes. Axes are steep meridians in degrees, and NaN marks what is unknown."""

    name: str
    row: Array
    """As the user's spreadsheet numbers it; 0 where the visit has no row."""
    axis: Array
    cylinder: Array | None
    reason: Array
    """A place in `Eyes.reasons`, or -1 where the axis is usable."""
    absent: Array
    """Whether nothing was measured, as opposed to measured and unusable."""


@dataclass(frozen=True, eq=False)
class Eyes:
    earlier: Visit
    later: Visit
    row: Array
    key: Array
    """Names an eye whatever the settings: twice its first row, plus 1 for the second eye on a row."""
    side: Array
    """Places in SIDES."""
    patient: Array
    """Places in `patients`, or -1 where unknown."""
    patients: Sequence[str]
    group: Array
    """Places in `groups`, or -1."""
    groups: tuple[str, ...]
    reason: Array
    """Why the whole eye is set aside, or -1."""
    reasons: tuple[Reason, ...]

    def __len__(self) -> int:
        return len(self.row)

    def patient_name(self, eye: int) -> str:
        return self.patients[self.patient[eye]] if self.patient[eye] >= 0 else ""

    def label(self, eye: int) -> str:
        patient = self.patient_name(eye)
        who = " ".join(filter(None, [patient and f"Patient {patient}", SIDES[self.side[eye]]]))
        return f"{who}, row {self.row[eye]}" if who else f"Row {self.row[eye]}"

    def clusters(self, eyes: Array) -> Array:
        """Codes 0, 1, 2 … for the patients of these eyes. An eye with no patient stands alone."""
        patient = self.patient[eyes]
        return np.unique(np.where(patient >= 0, patient, len(self.patients) + eyes), return_inverse=True)[1]
