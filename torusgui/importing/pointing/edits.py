"""Give columns a role, or take it away."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any, Literal

from torusgui.importing.guessing.measures import solved_blocks
from torusgui.importing.guessing.numbers import in_order_of_time, with_numbers
from torusgui.importing.guessing.solver import measure_as_told
from torusgui.importing.guessing.visits import with_surgery_day, with_visit_column
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.identity import split_eye_off
from torusgui.importing.meaning.numbers import NumberKind
from torusgui.importing.pointing.eye_readings import (
    EyeReading,
    eye_readings,
    told_apart,
    with_eye_readings,
    with_new_reading,
)
from torusgui.importing.pointing.followers import like_columns
from torusgui.importing.pointing.readings import with_reading_part, with_whole_reading, without_reading_parts
from torusgui.importing.pointing.uses import OF_A_READING, SHARED, Parts, Role, parts_of, plain_columns, told, uses_of
from torusgui.importing.roles import Measure, NumberColumns, Reading, Roles, Visits
from torusgui.importing.table import Table

_ONE_TO_A_ROW = (Role.PATIENT, Role.EYE, Role.GROUP, Role.VISIT, Role.SERIES, Role.SURGERY_DATE)


def with_role(
    table: Table, roles: Roles, names: Sequence[str], role: Role | NumberKind | None, follow: bool = True
) -> Roles:
    """None leaves the columns unused. With `follow`, like columns at other visits or of the other eye do the same."""
    names = names[:1] if role in _ONE_TO_A_ROW else names
    roles = _released(roles, names)
    if role is None:
        roles = _without_plain(table, without_reading_parts(table, roles, names, follow), names)
    elif isinstance(role, Role) and role in OF_A_READING:
        roles = _without_plain(table, roles, names)
        for name in names:
            roles = with_reading_part(table, roles, name, role, follow)
    else:
        followers = _followers(table, roles, names, role) if follow and role not in _ONE_TO_A_ROW else []
        roles = _with_other_role(table, roles, list(dict.fromkeys([*followers, *names])), role)
    return replace(roles, by_hand=(*roles.by_hand, *names))


def with_readings_of(table: Table, roles: Roles, readings: Sequence[Parts], follow: bool = True) -> Roles:
    for parts in readings:
        roles = _without_plain(table, _released(roles, list(parts)), list(parts))
        roles = with_whole_reading(table, roles, parts, follow)
        roles = replace(roles, by_hand=(*roles.by_hand, *parts))
    return roles


def with_number_changed(roles: Roles, column: str, field: Literal["visit", "name", "scale"], value: str) -> Roles:
    """For the number that this column holds. A new name is for that number at every visit."""
    own = next(number for number in roles.numbers if column in number.columns)

    def changed(number: NumberColumns) -> NumberColumns:
        is_the_same = number == own or (field == "name" and (number.kind, number.name) == (own.kind, own.name))
        return replace(number, **dict[str, Any]({field: value})) if is_the_same else number

    return roles.revised(numbers=in_order_of_time([changed(number) for number in roles.numbers]))


def cleared(roles: Roles) -> Roles:
    """No column has a role. Which rows and sheets are read still stands."""
    kept = tuple(finding for finding in roles.findings if finding.topic == "rows")
    return Roles((Reading(),), sheets=roles.sheets, skipped=roles.skipped, findings=kept)


def _released(roles: Roles, names: Sequence[str]) -> Roles:
    """The user may always change their own mind."""
    return replace(roles, by_hand=tuple(name for name in roles.by_hand if name not in names))


def _followers(table: Table, roles: Roles, names: Sequence[str], role: Role | NumberKind) -> list[str]:
    """A number is at every visit. Any other role has only a column for the other eye."""
    likes = [mapping[name] for name in names for mapping in like_columns(table, [name])]
    sides = {meaning(name).side for name in names}
    free = [name for name in likes if name not in roles.by_hand]
    return [name for name in free if isinstance(role, NumberKind) or meaning(name).side not in sides]


def _with_other_role(table: Table, roles: Roles, names: list[str], role: Role | NumberKind) -> Roles:
    if isinstance(role, NumberKind):
        held = {name for number in roles.numbers if number.kind == role.key for name in number.columns}
        names = [name for name in names if name not in held]
        freed = _without_plain(table, without_reading_parts(table, roles, names, follow=False), names)
        return with_numbers(table, freed, role, names)
    for name in names:
        if role in (Role.PREDICTED_AXIS, Role.PREDICTED_CYLINDER):
            roles = _with_prediction(table, roles, name, role)
        else:
            roles = _with_plain(table, without_reading_parts(table, roles, [name], follow=False), name, role)
    return roles


def _with_prediction(table: Table, roles: Roles, name: str, role: Role) -> Roles:
    """The column brings its fellow from the solver's block, or else joins the nearest prediction that lacks it."""
    field, said = ("axis", "axis") if role is Role.PREDICTED_AXIS else ("cylinder", "size")
    if any(getattr(measure, field) == name for measure in roles.predictions):
        return roles
    solved = [found.measure for found in solved_blocks(table).values() if getattr(found.measure, field) == name]
    whole = [m for m in solved if m.cylinder and not m.across and set(m.columns).isdisjoint(roles.by_hand)]
    freed = whole[0].columns if whole else [name]
    roles = _without_plain(table, without_reading_parts(table, roles, freed, follow=False), freed)
    if whole:
        return roles.revised(predictions=(*roles.predictions, whole[0]))
    lacking = [m for m in roles.predictions if not getattr(m, field) and m.form != "prescription"]
    host = min(lacking, key=lambda m: abs(table.names.index(m.columns[0]) - table.names.index(name)), default=None)
    parts: dict[str, Any] = {name: said} | (dict(told(parts_of(host))) if host else {})
    others = tuple(measure for measure in roles.predictions if measure != host)
    return roles.revised(predictions=(*others, measure_as_told(table, parts)))


def _with_plain(table: Table, roles: Roles, name: str, role: Role) -> Roles:
    held = uses_of(table, roles).get(name)
    if held and role in (held.role, held.also):
        return roles
    if not (held and _may_share(table, name, held.role, role)):
        roles = _without_plain(table, roles, [name])
    return _put(table, roles, role, _for_each_eye(roles, plain_columns(roles)[role], name, role))


def _may_share(table: Table, name: str, held: Role, role: Role) -> bool:
    if {held, role} == {Role.PATIENT, Role.EYE}:
        return any(split_eye_off(cell)[1] for cell in table[name].sample(20))
    return {held, role} in SHARED or (held in (Role.COVARIATE, Role.FILTER) and {role, Role.GROUP} in SHARED)


def _for_each_eye(roles: Roles, held: Sequence[str], name: str, role: Role) -> list[str]:
    """The column takes the role from another, unless their headers say that they are of different eyes."""
    side = meaning(name).side
    has_two = len(roles.sides) == 2 and role not in _ONE_TO_A_ROW
    fellows = [other for other in held if has_two and side and meaning(other).side not in ("", side)]
    return sorted([name, *fellows[:1]], key=lambda column: meaning(column).side)


def _without_plain(table: Table, roles: Roles, names: Sequence[str]) -> Roles:
    for role, held in plain_columns(roles).items():
        if not set(held).isdisjoint(names):
            roles = _put(table, roles, role, [name for name in held if name not in names])
    numbers = (replace(n, columns=tuple(name for name in n.columns if name not in names)) for n in roles.numbers)
    predictions = (replace(m, cylinder=None) if m.cylinder in names else m for m in roles.predictions)
    return roles.revised(
        numbers=tuple(number for number in numbers if number.columns),
        predictions=tuple(measure for measure in predictions if measure.columns and measure.axis not in names),
        covariates=tuple(covariate for covariate in roles.covariates if covariate.column not in names),
        treatments=tuple(name for name in roles.treatments if name not in names),
        filter=None if roles.filter and roles.filter.column in names else roles.filter,
    )


def _put(table: Table, roles: Roles, role: Role, names: list[str]) -> Roles:
    one = names[0] if names else None
    held = plain_columns(roles) | {role: names}
    match role:
        case Role.PATIENT:
            roles = roles.revised(patient=one)
            # Exams are put before and after surgery eye by eye, which needs the patient.
            visits = roles.visits if roles.visits and roles.visits.surgery_date and not roles.before_surgery else None
            return with_surgery_day(table.without(roles.skipped), roles, visits) if visits else roles
        case Role.GROUP:
            return roles.revised(group=one)
        case Role.EYE:
            return _with_eye_column(roles, one)
        case Role.VISIT:
            return _with_visit_column(table, roles, one)
        case Role.SURGERY_DATE:
            visits = roles.visits and replace(roles.visits, surgery_date=one)
            return with_surgery_day(table.without(roles.skipped), roles, visits) if visits else roles
        case Role.SERIES:
            return _with_series_column(table, roles, one)
        case Role.TARGET_AXIS | Role.TARGET_CYLINDER:
            return roles.revised(target=_measures(held[Role.TARGET_AXIS], held[Role.TARGET_CYLINDER]))
        case Role.CHANGE_AXIS | Role.CHANGE_SIZE:
            return roles.revised(change=_measures(held[Role.CHANGE_AXIS], held[Role.CHANGE_SIZE]))
        case Role.INCISION:
            return roles.revised(incision=tuple(names))
        case Role.LENS_INTENDED:
            return roles.revised(lens_intended=tuple(names))
        case _:
            return roles.revised(lens_cylinder=tuple(names))


def _measures(axes: list[str], sizes: list[str]) -> tuple[Measure, ...]:
    return tuple(
        Measure(axis, size, meridian=meaning(axis or "").meridian or meaning(size or "").meridian or "steep")
        for axis, size in zip_longest(axes, sizes)
    )


def _with_eye_column(roles: Roles, name: str | None) -> Roles:
    if name and any(roles.sides):
        readings: list[EyeReading] = []
        for reading in eye_readings(roles):
            readings.append(told_apart(replace(reading, side=""), readings))
        roles = with_eye_readings(roles, readings)
    return roles.revised(eye=name, right_eye_code=None)


def _with_series_column(table: Table, roles: Roles, name: str | None) -> Roles:
    """Where no column names visits, the rows are of one sitting, and the series' column alone tells them apart."""
    visits = roles.visits
    if visits is None or visits.column == visits.series:
        roles = _with_visit_column(table, roles, name)
        visits = roles.visits and Visits(name, repeats=roles.visits.repeats)
        roles = replace(roles, before_surgery=None).settled(lambda found: found.topic in ("visits", "dates"))
    return roles.revised(visits=visits and replace(visits, series=name))


def _with_visit_column(table: Table, roles: Roles, name: str | None) -> Roles:
    """Where the rows are the visits, the readings are series."""
    old, readings = eye_readings(roles), list[EyeReading]()
    if name is None:
        roles = roles.revised(visits=None, before_surgery=None).settled(lambda found: found.topic == "dates")
        for reading in old:
            readings = with_new_reading(table, roles, reading.measure, readings)
        return with_eye_readings(roles, readings)
    for reading in old:
        series = reading.series or (reading.visit if len(old) > len(roles.sides) else "")
        readings.append(told_apart(replace(reading, visit="", series=series), readings, reading.visit))
    series_column = roles.visits.series if roles.visits else None
    roles = with_visit_column(table.without(roles.skipped), with_eye_readings(roles, readings), name)
    if roles.visits and series_column in roles.by_hand:
        return replace(roles, visits=replace(roles.visits, series=series_column))
    return roles
