"""The roles, seen from the columns: what each one is used for."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from torusgui.importing.guessing.columns import once_per_table
from torusgui.importing.guessing.keratometry import own_k
from torusgui.importing.guessing.solver import Said, Told, block_as_told
from torusgui.importing.meaning.numbers import NumberKind, kind_of
from torusgui.importing.roles import COMPONENTS, Measure, Roles, Side
from torusgui.importing.table import Table


class Role(StrEnum):
    AXIS = "Axis"
    CYLINDER = "Cylinder"
    SPHERE = "Sphere"
    K = "K"
    VERTICAL_K = "Vertical K"
    HORIZONTAL_K = "Horizontal K"
    J0 = "J0"
    J45 = "J45"
    X = "Vector x"
    Y = "Vector y"
    PATIENT = "Patient"
    EYE = "Eye"
    GROUP = "Group"
    VISIT = "Visit"
    SERIES = "Series"
    SURGERY_DATE = "Surgery date"
    INCISION = "Incision"
    TARGET_AXIS = "Target axis"
    TARGET_CYLINDER = "Target cylinder"
    CHANGE_AXIS = "SIA axis"
    CHANGE_SIZE = "SIA size"
    LENS_INTENDED = "Intended axis"
    LENS_CYLINDER = "Lens cylinder"
    PREDICTED_AXIS = "Predicted axis"
    PREDICTED_CYLINDER = "Predicted cylinder"
    NUMBER = "Number"
    COVARIATE = "Covariate"
    FILTER = "Filter"


Parts = dict[str, Role]
SAID: dict[Role, Said] = {
    Role.AXIS: "axis",
    Role.CYLINDER: "size",
    Role.SPHERE: "sphere",
    Role.K: "K",
    Role.VERTICAL_K: "vertical",
    Role.HORIZONTAL_K: "horizontal",
    Role.J0: "j0",
    Role.J45: "j45",
    Role.X: "x",
    Role.Y: "y",
}
"""The roles within a reading, as the solver calls them."""
OF_A_READING = tuple(SAID)
_PAIRS = ((Role.VERTICAL_K, Role.HORIZONTAL_K), (Role.J0, Role.J45), (Role.X, Role.Y))
_FORMS = (
    [Role.SPHERE, Role.CYLINDER, Role.AXIS],
    [Role.K, Role.K, Role.AXIS],
    [Role.VERTICAL_K, Role.HORIZONTAL_K],
    [Role.SPHERE, Role.J0, Role.J45],
    [Role.X, Role.Y],
)

SHARED = [{Role.GROUP, role} for role in (Role.EYE, Role.INCISION, Role.LENS_CYLINDER)] + [{Role.PATIENT, Role.EYE}]
"""The pairs of roles that one column can have."""


@dataclass(frozen=True)
class Use:
    role: Role
    reading: int | None = None
    """A place in the roles' readings."""
    eye: int = 0
    """Which of the eyes on a row."""
    visit: str = ""
    series: str = ""
    side: Side = ""
    also: Role | None = None
    """A second role, as when the eye is the group too."""
    kind: NumberKind | None = None
    """Of a number at a visit."""

    @property
    def label(self) -> str:
        return self.kind.label if self.kind else str(self.role)


def uses_of(table: Table, roles: Roles) -> dict[str, Use]:
    """A column with several roles shows the one that says most about it."""
    uses = {covariate.column: Use(Role.COVARIATE) for covariate in roles.covariates}
    if roles.filter:
        uses.setdefault(roles.filter.column, Use(Role.FILTER))
    for role, names in plain_columns(roles).items():
        for eye, name in enumerate(names):
            held = uses[name].role if name in uses else None
            uses[name] = Use(role, eye=eye, also=held if {held, role} in SHARED else None)
    for measure in roles.predictions:
        named = ((measure.axis, Role.PREDICTED_AXIS), (measure.cylinder, Role.PREDICTED_CYLINDER))
        uses |= {name: Use(role) for name, role in named if name}
    for number in roles.numbers:
        for eye, name in enumerate(number.columns):
            uses[name] = Use(Role.NUMBER, eye=eye, visit=number.visit, kind=kind_of(number.kind))
    of_readings = dict(_uses_in_readings(roles))
    seconds = {second_axis(table, m): of_readings[m.axis] for m in roles.measures if m.axis}
    return {name: use for name, use in seconds.items() if name} | uses | of_readings


def _uses_in_readings(roles: Roles) -> Iterator[tuple[str, Use]]:
    for place, reading in enumerate(roles.readings):
        for eye, (side, measure) in enumerate(zip(roles.sides, reading.measures, strict=True)):
            for name, role in parts_of(measure).items():
                yield name, Use(role, place, eye, reading.visit, reading.series, side)


def plain_columns(roles: Roles) -> dict[Role, list[str]]:
    """Of the roles that belong to no visit. Each has one column at most, or one for each eye on a row."""
    named: dict[Role, list[str | None]] = {
        Role.INCISION: [*roles.incision],
        Role.TARGET_AXIS: [measure.axis for measure in roles.target],
        Role.TARGET_CYLINDER: [measure.cylinder for measure in roles.target],
        Role.CHANGE_AXIS: [measure.axis for measure in roles.change],
        Role.CHANGE_SIZE: [measure.cylinder for measure in roles.change],
        Role.LENS_INTENDED: [*roles.lens_intended],
        Role.LENS_CYLINDER: [*roles.lens_cylinder],
        Role.SURGERY_DATE: [roles.visits.surgery_date if roles.visits else None],
        Role.SERIES: [roles.visits.series if roles.visits else None],
        Role.GROUP: [roles.group],
        Role.VISIT: [None if roles.visits and roles.visits.column == roles.visits.series else roles.visit_column],
        Role.EYE: [roles.eye_column],
        Role.PATIENT: [roles.patient],
    }
    return {role: [name for name in names if name] for role, names in named.items()}


def parts_of(measure: Measure) -> Parts:
    pairs: list[tuple[str | None, Role]]
    if measure.form == "vertical K":
        pairs = [(measure.cylinder, Role.VERTICAL_K), (measure.across, Role.HORIZONTAL_K)]
    elif measure.form in COMPONENTS:
        x, y = (Role.J0, Role.J45) if measure.form == "power vector" else (Role.X, Role.Y)
        pairs = [(measure.cylinder, x), (measure.axis or measure.across, y)]
    else:
        size = Role.K if measure.across else Role.CYLINDER
        pairs = [(measure.axis, Role.AXIS), (measure.cylinder, size), (measure.across, Role.K)]
    return {name: role for name, role in [(measure.sphere, Role.SPHERE), *pairs] if name}


def told(parts: Parts) -> Told:
    return {name: SAID[role] for name, role in parts.items()}


def go_together(roles: list[Role]) -> bool:
    """Whether these could be some of the columns of one measure."""
    return any(all(roles.count(role) <= form.count(role) for role in roles) for form in _FORMS)


def lacks(measure: Measure) -> str:
    """What the user must still point at, or nothing."""
    held = list(parts_of(measure).values())
    for one, other in _PAIRS:
        if (one in held) != (other in held):
            return f"its {other if one in held else one}"
    if held.count(Role.K) == 1:
        return "its other K"
    return "" if measure.axis else "its axis"


def second_axis(table: Table, measure: Measure) -> str | None:
    """Where each K has an axis, one of them is enough to read, and the other shows that it is the right one."""
    known = _second_axes(table)
    if measure not in known and len(measure.columns) == 3 and measure.axis:
        block = block_as_told(table, told(parts_of(measure)))
        axes = {k.name: axis.name for axis in block.of("axis") if (k := own_k(block, axis))}
        known[measure] = axes.get(measure.across or "") if axes.get(measure.cylinder or "") == measure.axis else None
    return known.get(measure)


@once_per_table
def _second_axes(table: Table) -> dict[Measure, str | None]:
    return {}
