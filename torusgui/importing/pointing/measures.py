"""Make one measure of the columns that the user has pointed at. It may lack some of them as yet."""

from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import read_curvature
from torusgui.importing.guessing.measures import measure_for
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.values import holds_meridians, holds_prescriptions, holds_rules, holds_spheres_too
from torusgui.importing.pointing.columns import holds_posterior_ks, paired_axes
from torusgui.importing.pointing.uses import Parts, Role, parts_of, second_axis
from torusgui.importing.roles import Measure, Meridian
from torusgui.importing.table import Column, Table

_FORMS = (
    [Role.SPHERE, Role.CYLINDER, Role.AXIS],
    [Role.K, Role.K, Role.AXIS],
    [Role.VERTICAL_K, Role.HORIZONTAL_K],
    [Role.SPHERE, Role.J0, Role.J45],
)


def go_together(roles: list[Role]) -> bool:
    """Whether these could be some of the columns of one measure."""
    return any(all(roles.count(role) <= form.count(role) for role in roles) for form in _FORMS)


def with_part(parts: Parts, name: str, role: Role) -> Parts:
    """Two columns of a measure swap their roles. Any other column that cannot stay beside this one goes."""
    others = {other: held for other, held in parts.items() if other != name}
    if name in parts and not go_together([role, *others.values()]):
        others = {other: parts[name] if held is role else held for other, held in others.items()}
    kept = {name: role}
    for other, held in others.items():
        if go_together([*kept.values(), held]):
            kept[other] = held
    return kept


def measure_of(table: Table, parts: Parts, old: Measure) -> Measure:
    """Where the reader would have put the same columns together, it knows best how they are written."""
    own = _as_pointed(table, parts)
    known = measure_for(table, own.axis) if own.axis and own.meridian != "always steep" else own
    measure = known if parts_of(table, known) == parts and not second_axis(table, own) else own
    is_same_axis = measure.axis and measure.axis == old.axis and not (old.across or measure.across)
    return replace(measure, meridian=old.meridian) if is_same_axis and old.cylinder else measure


def _as_pointed(table: Table, parts: Parts) -> Measure:
    """`axis` stays empty until the measure can be read."""

    def column(role: Role) -> str | None:
        return next((name for name, held in parts.items() if held is role), None)

    axis, sphere = column(Role.AXIS), column(Role.SPHERE)
    vertical, horizontal, j0, j45 = map(column, (Role.VERTICAL_K, Role.HORIZONTAL_K, Role.J0, Role.J45))
    if vertical or horizontal:
        return Measure(horizontal and vertical, vertical, horizontal, form="vertical K")
    if j0 or j45:
        return Measure(j0 and j45, j0, None if j0 else j45, sphere=sphere, form="power vector")
    ks = [name for name in table.names if parts.get(name) is Role.K]
    if len(ks) == 2:
        measure = _of_two_ks(table, axis, (ks[0], ks[1]))
        return replace(measure, form="posterior K") if holds_posterior_ks(table[ks[0]]) else measure
    cylinder = ks[0] if ks else column(Role.CYLINDER)
    stated: Meridian = meaning(axis or "").meridian or meaning("" if ks else cylinder or "").meridian or "steep"
    if axis and holds_rules(table[axis]):
        stated = "always steep"
    is_whole = axis and not cylinder and holds_prescriptions(table[axis]) and holds_spheres_too(table[axis])
    return Measure(axis, cylinder, None, stated, sphere, "prescription" if is_whole else "axis")


def lacks(table: Table, measure: Measure) -> str:
    """What the user must still point at, or nothing."""
    held = list(parts_of(table, measure).values())
    for one, other in ((Role.VERTICAL_K, Role.HORIZONTAL_K), (Role.J0, Role.J45)):
        if (one in held) != (other in held):
            return f"its {other if one in held else one}"
    if held.count(Role.K) == 1:
        return "its other K"
    return "" if measure.axis else "its axis"


def _of_two_ks(table: Table, axis: str | None, ks: tuple[str, str]) -> Measure:
    """The measure's `cylinder` is the K that lies along the axis."""
    flat, steep = sorted(ks, key=lambda name: _usual_power(table[name]))
    if axis is None:
        return Measure(steep if holds_meridians(table[steep]) else None, steep, flat)
    stated = meaning(axis).meridian
    by_values = (paired_axes(table, axis, ks) or ())[:1]
    by_header = [name for name in ks if stated and meaning(name).meridian == stated]
    along = [*by_values, *by_header, flat if stated == "flat" else steep][0]
    return Measure(axis, along, ks[along == ks[0]])


def _usual_power(column: Column) -> float:
    powers = np.array([read_curvature(cell).cylinder for cell in column.sample()])
    return float(np.mean(powers[np.isfinite(powers)])) if np.isfinite(powers).any() else 0.0
