"""Which column plays which role. None marks what is not there, or not yet decided."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from torusgui.clinic.study import LENS_AXIS
from torusgui.importing.evidence import Finding, Outcomes

MAX_GROUPS = 8
MAX_READINGS = 200  # visits times series

Meridian = Literal["steep", "flat", "always steep", "always flat"]
Form = Literal[
    "axis", "prescription", "two Ks", "vertical K", "posterior K",
    "power vector", "double angle", "polar 90 135", "polar 90 45",
]  # fmt: skip
COMPONENTS: dict[Form, tuple[int, int]] = {
    "power vector": (-2, -2),  # Thibos's J0 and J45 are half the minus cylinder, along its doubled axis
    "double angle": (1, 1),  # which are also Næser's polar values at 0° and 45°
    "polar 90 135": (-1, -1),
    "polar 90 45": (-1, 1),
}
"""The forms that give a vector's two components, with the factors that make them double-angle x and y."""
Side = Literal["", "OD", "OS"]
DateOrder = Literal["day-first", "month-first", "year-first", "half-converted"]


@dataclass(frozen=True)
class Measure:
    """The columns of one astigmatism measurement."""

    axis: str | None = None
    cylinder: str | None = None
    """With `across`, this is instead the K reading or radius along the axis."""
    across: str | None = None
    """The K reading or radius at right angles to the axis."""
    meridian: Meridian = "steep"
    """What an axis is when its cylinder has no sign. With "always", signs are ignored."""
    sphere: str | None = None
    form: Form = "axis"
    """In a "prescription", a sphere alone means no cylinder. For "vertical K", `axis` and `cylinder` both name the
    vertical K, and `across` the horizontal. In COMPONENTS, `cylinder` names x or J0, `axis` y or J45, and `sphere` M.
    "two Ks" stand in one cell with an axis."""

    @property
    def columns(self) -> list[str]:
        return [name for name in dict.fromkeys((self.axis, self.cylinder, self.across)) if name is not None]


@dataclass(frozen=True)
class Reading:
    """One series at one visit or, in a file with a row for each visit, at every visit."""

    measures: tuple[Measure, ...] = (Measure(),)
    """One for each eye on a row."""
    visit: str = ""
    series: str = ""
    is_repeat: bool = False
    """Whether it is one of several scans made at one sitting."""


@dataclass(frozen=True)
class NumberColumns:
    """The columns of one number at one visit or, in a file with a row for each visit, at every visit."""

    kind: str
    """A key of meaning/numbers.py."""
    columns: tuple[str, ...]
    """One for the whole row, or one for each of its eyes."""
    visit: str = ""
    name: str = ""
    """Where the kind's label does not say what it is."""
    scale: str | None = ""
    """Which of its kind's readers is used. None until the user has said."""


@dataclass(frozen=True)
class Visits:
    """For a file with a row for each visit. Visits by date are named by their order, such as "Exam 1"."""

    column: str | None = None
    date_order: DateOrder | None = None
    repeats: Literal["last", "first"] = "last"
    order: tuple[str, ...] = ()
    """As the user gave it."""
    surgery_date: str | None = None
    """With this column, "Exam 1" is the last before surgery, and the rest go by the time since. If it is
    the visit's own column, that holds the days since surgery."""
    series: str | None = None
    """The column that names each row's device or kind of measurement, where a visit has a row for each."""
    joins_spellings: bool = False
    """Whether names for the same time, such as "1 week" and "1 wk", are one visit."""


@dataclass(frozen=True)
class Covariate:
    column: str
    numeric: bool


@dataclass(frozen=True)
class Filter:
    """Keep the eyes whose value is one of `values` or, if that is None, is a number within the limits."""

    column: str
    values: tuple[str, ...] | None = None
    low: float | None = None
    high: float | None = None

    def describe(self) -> str:
        if self.values is not None:
            values = " or ".join(f"“{value}”" if value else "empty" for value in self.values)
            return f"“{self.column}” is {values or 'nothing'}"
        limits = [
            f"{words} {limit:g}"
            for words, limit in (("at least", self.low), ("at most", self.high))
            if limit is not None
        ]
        return f"“{self.column}” is {' and '.join(limits) or 'a number'}"


@dataclass(frozen=True)
class Roles:
    readings: tuple[Reading, ...] = (Reading(), Reading())
    """In order of time."""
    sides: tuple[Side, ...] = ("",)
    """Two where both eyes share a row."""
    visits: Visits | None = None
    sheets: Literal["stacked", "joined", "separate"] = "stacked"
    """Joined sheets hold different columns of the same eyes. Separate ones each number their own patients."""
    skipped: tuple[str, ...] = ()
    """Keys of the table's sets of rows."""
    patient: str | None = None
    eye: str | None = None
    right_eye_code: str | None = None
    group: str | None = None
    covariates: tuple[Covariate, ...] = ()
    target: tuple[Measure, ...] = ()
    incision: tuple[str, ...] = ()
    """Like `target`, one for the whole row or one for each of its eyes."""
    before_surgery: str | None = None
    """The last visit before surgery."""
    radians: bool = False
    filter: Filter | None = None
    findings: tuple[Finding, ...] = ()
    change: tuple[Measure, ...] = ()
    """A change that was already worked out. Like the lens's columns, one for the row or one for each of its eyes."""
    lens_intended: tuple[str, ...] = ()
    numbers: tuple[NumberColumns, ...] = ()
    """Those of one kind are in order of time."""
    lens_cylinder: tuple[str, ...] = ()
    treatments: tuple[str, ...] = ()
    """Headers that show a planned correction. Their cells are never read, so a project need not keep them."""
    group_slips: Literal["merge", "keep"] | None = None
    """What becomes of a rare group whose name is a letter away from a common one's."""
    group_is_carried: bool = False
    """Whether a row with no group has that of the row above, as under a merged cell."""
    predictions: tuple[Measure, ...] = ()
    """What calculators expected to be left: one for each calculator or, where both eyes share a row, two."""
    by_hand: tuple[str, ...] = ()
    """The columns that the user has given a role, or left unused. No edit of another column changes them."""

    def __post_init__(self) -> None:
        if len(self.sides) not in (1, 2) or any(len(reading.measures) != len(self.sides) for reading in self.readings):
            raise ValueError("A row holds one eye or two, and each reading has columns for each.")
        if not self.readings or max(len(self.target), len(self.incision)) > len(self.sides):
            raise ValueError("There must be a reading, and no more targets or incisions than eyes on a row.")

    @property
    def measures(self) -> list[Measure]:
        return [measure for reading in self.readings for measure in reading.measures]

    @property
    def complete_readings(self) -> dict[int, Reading]:
        """Those that have their axes, by their places."""
        return {place: r for place, r in enumerate(self.readings) if all(measure.axis for measure in r.measures)}

    @property
    def needs_no_pair(self) -> bool:
        """Whether there is a result without two readings: a change, or a lens's rotation."""
        return bool(self.change) or bool(self.lens_intended) + len(self.lens_achieved) > 1

    @property
    def lens_achieved(self) -> list[NumberColumns]:
        return [number for number in self.numbers if number.kind == LENS_AXIS]

    @property
    def lens_columns(self) -> list[str]:
        achieved = [name for number in self.lens_achieved for name in number.columns]
        return [*self.lens_intended, *achieved, *self.lens_cylinder]

    @property
    def number_columns(self) -> list[str]:
        return [name for number in self.numbers for name in number.columns]

    @property
    def eye_column(self) -> str | None:
        return self.eye if len(self.sides) == 1 else None

    @property
    def visit_column(self) -> str | None:
        return self.visits.column if self.visits else None

    @property
    def ties_rows(self) -> bool:
        """Whether an eye can have several rows."""
        return self.visits is not None or self.sheets == "joined"

    @property
    def outcomes(self) -> Outcomes:
        return Outcomes.of(self.findings)

    @property
    def measured_columns(self) -> list[str]:
        measures = [*self.measures, *self.target, *self.change, *self.predictions]
        names = [name for measure in measures for name in (*measure.columns, measure.sphere) if name]
        numeric = [covariate.column for covariate in self.covariates if covariate.numeric]
        return [*names, *self.incision, *self.lens_intended, *self.number_columns, *self.lens_cylinder, *numeric]

    @property
    def naming_columns(self) -> list[str]:
        """Those whose words are printed."""
        series = self.visits.series if self.visits else None
        names = (self.group, self.visit_column, series, self.filter.column if self.filter else None)
        return [*filter(None, names), *(covariate.column for covariate in self.covariates if not covariate.numeric)]

    @property
    def columns(self) -> list[str]:
        others = (self.patient, self.eye, self.visits.surgery_date if self.visits else None)
        return [*self.measured_columns, *filter(None, others), *self.naming_columns]

    def with_measures(self, change: Callable[[Measure], Measure]) -> "Roles":
        readings = tuple(replace(r, measures=tuple(map(change, r.measures))) for r in self.readings)
        return self.revised(readings=readings)

    def revised(self, **changes: Any) -> "Roles":
        """As the user changed them. What was found about the parts that changed no longer holds."""
        if changes.get("group", self.group) != self.group:
            changes = {"group_slips": None, "group_is_carried": False} | changes
        changed = replace(self, **changes)
        return changed.settled(lambda found: found in self.findings and self._part(found) != changed._part(found))

    def settled(self, answered: Callable[[Finding], bool]) -> "Roles":
        return replace(self, findings=tuple(finding for finding in self.findings if not answered(finding)))

    def _part(self, finding: Finding) -> object:
        """That part of the roles which a finding speaks of."""
        if finding.matter == "stranger":
            return finding.about[0] in self.columns
        if finding.topic == "visits":
            return [m.axis for m in self.measures], self.visits and (self.visits.column, self.visits.order)
        if finding.topic == "rows":
            return [key in self.skipped for key in finding.about], self.sheets
        if finding.topic == "dates":
            return self.visits and (self.visits.column, self.visits.date_order)
        if finding.topic == "group":
            return self.group, self.group_slips
        if finding.topic == "acuity":
            return [
                (number.kind, number.scale) if finding.matter == "correction" else number.scale
                for number in self.numbers
                if finding.about[0] in number.columns
            ]
        if finding.topic == "note":
            return [name in self.columns for name in finding.about]
        measures = [measure for measure in self.measures if measure.axis in finding.about[:1]]
        return [(m.cylinder, m.across, finding.topic == "meridian" and m.meridian) for m in measures]
