"""A study as it was read: its eyes, and their readings at each visit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal

import numpy as np

from torusgui.clinic.levels import are_ordered, natural_order
from torusgui.clinic.rows import row_name
from torusgui.stats.arrays import Array
from torusgui.stats.patients.clusters import renumbered

SIDES = ("", "OD", "OS")
KERATOMETRY, REFRACTION = "Keratometry", "Refraction"
LENS_AXIS, OTHER_NUMBER = "lens_axis", "other"
MISALIGNMENT, ROTATION = "misalignment", "rotation"
"""Numbers too, where a file gives the angle and not the lens's axes."""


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
    """One series at one visit, of all eyes. Axes are steep meridians in degrees, and NaN marks what is unknown."""

    key: str
    """What the file calls it."""
    name: str
    """What the user calls it."""
    row: Array
    """As the user's spreadsheet numbers it; 0 where the visit has no row."""
    axis: Array
    cylinder: Array | None
    reason: Array
    """A place in `Study.reasons`, or -1 where the axis is usable."""
    absent: Array
    """Whether nothing was measured, as opposed to measured and unusable."""
    sphere: Array | None = None
    """Of the plus-cylinder form."""
    when: str = ""
    series: str = ""
    place: int = 0
    """In time. The series of one visit share it."""
    days: float | None = None
    before_surgery: bool = False
    reading: int = 0
    """Which of the roles' readings gave it."""
    stands_in: bool = False
    """Whether it is each eye's last exam, which is another visit again."""
    axis_is_assumed: bool = False
    """Whether the file says only vertical or horizontal, or WTR or ATR. The oblique part is then unknown."""
    is_repeat: bool = False
    """Whether it is one of several scans made at one sitting. They share their place and their series."""

    @property
    def is_seen(self) -> Array:
        """Whether each eye has a reading. A zero cylinder is one, though it has no axis."""
        return (self.reason < 0) if self.cylinder is None else (self.reason < 0) | (self.cylinder == 0)


@dataclass(frozen=True, eq=False)
class Factor:
    """A column, as a covariate or a factor. `values` are numbers, or places in `levels`, with NaN for unknown."""

    column: str
    name: str
    values: Array
    levels: tuple[str, ...] | None
    is_ordered: bool = False
    """Whether its levels are steps of one thing, as grades are."""
    is_baseline: bool = False
    """Whether it was known before surgery, so that adjusting for it removes no true effect."""
    about: Literal["", "age", "sex", "surgeon"] = ""
    twin: str | None = None
    """Where both eyes share a row, the left eye's column."""

    def in_natural_order(self) -> "Factor":
        if self.levels is None:
            return self
        order = natural_order(self.levels)
        places = np.append(np.argsort(order), np.nan)[np.nan_to_num(self.values, nan=-1).astype(int)]
        levels = tuple(self.levels[place] for place in order)
        return replace(self, values=places, levels=levels, is_ordered=are_ordered(self.column, levels))


@dataclass(frozen=True, eq=False)
class Prediction:
    """What one calculator expected each eye to be left with, as vectors. NaN marks what is unknown."""

    name: str
    vectors: Array


@dataclass(frozen=True, eq=False)
class Number:
    """Something other than astigmatism that was measured at one visit, of all eyes. NaN marks what is unknown."""

    kind: str
    """A key of importing/meaning/numbers.py."""
    name: str
    """The same at each visit, such as "Lens axis" or "IOP"."""
    values: Array
    columns: tuple[str, ...]
    scale: str = ""
    """How the file wrote it, where its kind has several ways. `values` are on one scale whatever this is."""
    when: str = ""
    """The visit's name, or nothing where the file gives it none."""
    place: float | None = None
    """That of the readings at its visit. At a visit with no reading it lies halfway between two places."""
    days: float | None = None
    before_surgery: bool = False


@dataclass(frozen=True, eq=False)
class LensAxes:
    """Where each eye's lens lay at one visit, in degrees from 0 to 180. NaN marks what is unknown."""

    name: str
    axis: Array


@dataclass(frozen=True, eq=False)
class Lens:
    """Each eye's toric lens. NaN marks what is unknown."""

    intended: Array
    achieved: tuple[LensAxes, ...]
    """In order of time."""
    cylinder: Array | None = None


@dataclass(frozen=True, eq=False)
class Study:
    visits: tuple[Visit, ...]
    """In order of time. There may be one or none, where the file holds a change or a lens's axes instead."""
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
    covariates: tuple[Factor, ...]
    target: Array | None
    """As double-angle vectors."""
    incision: Array | None
    """Meridians from 0 to 360."""
    change: Visit | None = field(default=None, kw_only=True)
    """A change that was already worked out: its size, and the steepened meridian."""
    numbers: tuple[Number, ...] = field(default=(), kw_only=True)
    lens_intended: Array | None = field(default=None, kw_only=True)
    lens_cylinder: Array | None = field(default=None, kw_only=True)
    treatments: tuple[str, ...] = field(default=(), kw_only=True)
    """The headers of columns that show a planned correction, such as a toric lens or a laser's plan."""
    predictions: tuple[Prediction, ...] = field(default=(), kw_only=True)
    columns: tuple[Factor, ...] = field(default=(), kw_only=True)
    """Every column by which the eyes could be compared, with its levels in their natural order."""

    def __len__(self) -> int:
        return len(self.row)

    @property
    def lens(self) -> Lens | None:
        achieved = tuple(LensAxes(n.when or n.columns[0], n.values) for n in self.numbers if n.kind == LENS_AXIS)
        if not achieved and self.lens_intended is None and self.lens_cylinder is None:
            return None
        intended = np.full(len(self), np.nan) if self.lens_intended is None else self.lens_intended
        return Lens(intended, achieved, self.lens_cylinder)

    @property
    def is_identified(self) -> Array:
        """Whether each is known to be an eye of the study, as a summary row at the foot is not."""
        lost = [place for place, reason in enumerate(self.reasons) if reason.cause is Cause.UNIDENTIFIED]
        return ~np.isin(self.reason, lost)

    def patient_name(self, eye: int) -> str:
        return self.patients[self.patient[eye]] if self.patient[eye] >= 0 else ""

    def label(self, eye: int) -> str:
        patient, row = self.patient_name(eye), row_name(self.row[eye])
        who = " ".join(filter(None, [patient and f"Patient {patient}", SIDES[self.side[eye]]]))
        return f"{who}, row {row}" if who else f"Row {row}"

    def labelled(self, labels: Mapping[str, str]) -> "Study":
        """With the user's own names for visits, groups, columns and calculators."""

        def named(text: str) -> str:
            return labels.get(text, text)

        def renamed(factors: tuple[Factor, ...]) -> tuple[Factor, ...]:
            return tuple(
                replace(each, name=named(each.name), levels=each.levels and tuple(map(named, each.levels)))
                for each in factors
            )

        visits = tuple(replace(visit, name=named(visit.key)) for visit in self.visits)
        numbers = tuple(
            replace(each, name=named(each.name), when=labels.get(each.when or each.columns[0], each.when))
            for each in self.numbers
        )
        return replace(
            self,
            visits=visits,
            groups=tuple(map(named, self.groups)),
            covariates=renamed(self.covariates),
            columns=renamed(self.columns),
            numbers=numbers,
            predictions=tuple(replace(each, name=named(each.name)) for each in self.predictions),
        )

    def patient_count(self, eyes: Array) -> int:
        patient = self.patient[eyes]
        return int(np.count_nonzero(np.bincount(patient[patient >= 0])) + np.sum(patient < 0))

    def clusters(self, eyes: Array) -> Array:
        """Codes 0, 1, 2 … for the patients of these eyes. An eye with no patient stands alone."""
        patient = self.patient[eyes]
        return renumbered(np.where(patient >= 0, patient, len(self.patients) + eyes))
