"""Which column plays which role. None marks what is not there, or not yet decided."""

from dataclasses import dataclass, field
from typing import Literal

Meridian = Literal["steep", "flat", "always steep", "always flat"]
MAX_GROUPS = 8

Side = Literal["", "OD", "OS"]
DateOrder = Literal["day-first", "month-first"]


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

    @property
    def columns(self) -> list[str]:
        return [name for name in dict.fromkeys((self.axis, self.cylinder, self.across)) if name is not None]


@dataclass(frozen=True)
class EyeColumns:
    """In a file with a row for each visit, `earlier` holds the columns of both visits."""

    earlier: Measure = field(default_factory=Measure)
    later: Measure = field(default_factory=Measure)
    side: Side = ""


@dataclass(frozen=True)
class Visits:
    """For a file with a row for each visit. Visits by date are named by their order, such as "Exam 1"."""

    column: str | None = None
    earlier: str | None = None
    later: str | None = None
    date_order: DateOrder | None = None
    repeats: Literal["last", "first"] = "last"


@dataclass(frozen=True)
class Filter:
    """Keep the eyes whose value is one of `values` or, if that is None, is a number within the limits."""

    column: str
    values: tuple[str, ...] | None = None
    low: float | None = None
    high: float | None = None

    def describe(self) -> str:
        if self.values is not None:
            return f"“{self.column}” is {' or '.join(value or '(empty)' for value in self.values) or 'nothing'}"
        limits = [
            f"{words} {limit:g}"
            for words, limit in (("at least", self.low), ("at most", self.high))
            if limit is not None
        ]
        return f"“{self.column}” is {' and '.join(limits) or 'a number'}"


@dataclass(frozen=True)
class Mapping:
    eyes: tuple[EyeColumns, ...] = (EyeColumns(),)
    """Two where both eyes share a row."""
    visits: Visits | None = None
    patient: str | None = None
    eye: str | None = None
    right_eye_code: str | None = None
    group: str | None = None
    radians: bool = False
    filter: Filter | None = None

    def __post_init__(self) -> None:
        if len(self.eyes) not in (1, 2):
            raise ValueError("A row holds one eye or two.")

    @property
    def measures(self) -> list[Measure]:
        return [m for eye in self.eyes for m in ((eye.earlier,) if self.visits else (eye.earlier, eye.later))]

    @property
    def columns(self) -> list[str]:
        others = (
            self.patient,
            self.eye,
            self.group,
            self.visits and self.visits.column,
            self.filter and self.filter.column,
        )
        return [name for measure in self.measures for name in measure.columns] + [name for name in others if name]
