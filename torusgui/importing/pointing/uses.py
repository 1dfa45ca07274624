"""The roles, seen from the columns: what each one is used for."""

from dataclasses import dataclass
from enum import StrEnum

from torusgui.importing.pointing.columns import contents, paired_axes
from torusgui.importing.roles import Measure, Roles, Side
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
    LENS_ACHIEVED = "Lens axis"
    LENS_CYLINDER = "Lens cylinder"
    COVARIATE = "Covariate"
    FILTER = "Filter"


Parts = dict[str, Role]
OF_A_READING = tuple(Role)[: tuple(Role).index(Role.PATIENT)]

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


def uses_of(table: Table, roles: Roles) -> dict[str, Use]:
    """A column with several roles shows the one that says most about it."""
    uses = {covariate.column: Use(Role.COVARIATE) for covariate in roles.covariates}
    if roles.filter:
        uses.setdefault(roles.filter.column, Use(Role.FILTER))
    for role, names in plain_columns(roles).items():
        for eye, name in enumerate(names):
            held = uses[name].role if name in uses else None
            uses[name] = Use(role, eye=eye, also=held if {held, role} in SHARED else None)
    for lens in roles.lens_achieved:
        uses |= {name: Use(Role.LENS_ACHIEVED, eye=eye, visit=lens.visit) for eye, name in enumerate(lens.axes)}
    for place, reading in enumerate(roles.readings):
        for eye, (side, measure) in enumerate(zip(roles.sides, reading.measures, strict=True)):
            for name, role in parts_of(table, measure).items():
                uses[name] = Use(role, place, eye, reading.visit, reading.series, side)
    for name, use in list(uses.items()):
        if use.reading is not None and use.role is Role.AXIS:
            second = second_axis(table, roles.readings[use.reading].measures[use.eye])
            if second:
                uses.setdefault(second, uses[name])
    return uses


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
        Role.VISIT: [roles.visit_column],
        Role.EYE: [roles.eye_column],
        Role.PATIENT: [roles.patient],
    }
    return {role: [name for name in names if name] for role, names in named.items()}


def parts_of(table: Table, measure: Measure) -> Parts:
    pairs: list[tuple[str | None, Role]]
    if measure.form == "vertical K":
        pairs = [(measure.cylinder, Role.VERTICAL_K), (measure.across, Role.HORIZONTAL_K)]
    elif measure.form == "power vector":
        pairs = [(measure.cylinder, Role.J0), (measure.axis or measure.across, Role.J45)]
    else:
        is_k = measure.across or (measure.cylinder and contents(table[measure.cylinder]) == "K")
        size = Role.K if is_k else Role.CYLINDER
        pairs = [(measure.axis, Role.AXIS), (measure.cylinder, size), (measure.across, Role.K)]
    return {name: role for name, role in [(measure.sphere, Role.SPHERE), *pairs] if name}


def second_axis(table: Table, measure: Measure) -> str | None:
    """Where each K has an axis, one of them is enough to read, and the other shows that it is the right one."""
    if measure.axis and measure.cylinder and measure.across and measure.axis != measure.cylinder:
        paired = paired_axes(table, measure.axis, (measure.cylinder, measure.across))
        return paired[1] if paired and paired[0] == measure.cylinder else None
    return None
