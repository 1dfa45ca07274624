"""Put columns into readings, or take them out. Like readings follow, unless the user has set their columns."""

from collections.abc import Sequence
from dataclasses import replace

from torusgui.importing.guessing.measures import solve
from torusgui.importing.guessing.series import what_is_measured
from torusgui.importing.guessing.solver import belongs_with, block_as_told, measure_as_told
from torusgui.importing.pointing.eye_readings import (
    EyeReading,
    eye_readings,
    told_apart,
    with_eye_readings,
    with_new_reading,
)
from torusgui.importing.pointing.followers import like_columns
from torusgui.importing.pointing.uses import SAID, Parts, Role, go_together, lacks, parts_of, second_axis, told
from torusgui.importing.roles import Measure, Roles
from torusgui.importing.table import Table

_NEAR = 2  # columns


def reading_at(table: Table, roles: Roles, name: str) -> EyeReading | None:
    readings = eye_readings(roles)
    own = next((reading for reading in readings if name in reading.columns), None)
    return own or next((reading for reading in readings if second_axis(table, reading.measure) == name), None)


def with_reading_part(table: Table, roles: Roles, name: str, role: Role, follow: bool) -> Roles:
    """The column stays in its reading, or else joins the one that lacks it, or else starts one."""
    own, other = reading_at(table, roles, name), _reading_lacking(table, roles, name, role)
    if own and name not in own.columns and role is not Role.AXIS:
        own = None
    completes_ks = role is Role.K and other and lacks(other.measure) == "its other K"
    host = other if completes_ks and not (own and own.measure.across and own.measure.cylinder) else own or other
    return _with_followers(table, roles, host, _with_part(parts_of(host.measure) if host else {}, name, role), follow)


def with_whole_reading(table: Table, roles: Roles, parts: Parts, follow: bool) -> Roles:
    return _with_followers(table, roles, _holder(roles, list(parts)), parts, follow)


def without_reading_parts(table: Table, roles: Roles, names: Sequence[str], follow: bool) -> Roles:
    """A reading goes with its axis, and then the others stay: one visit may be left out without the rest."""
    for host in dict.fromkeys(filter(None, (reading_at(table, roles, name) for name in names))):
        if host not in eye_readings(roles):
            continue
        parts = {name: role for name, role in parts_of(host.measure).items() if name not in names}
        if parts and host.measure.axis not in names and second_axis(table, host.measure) not in names:
            roles = _with_followers(table, roles, host, parts, follow and bool(host.measure.axis))
        else:
            roles = with_eye_readings(roles, [reading for reading in eye_readings(roles) if reading != host])
    return roles


def with_parts(table: Table, roles: Roles, host: EyeReading | None, parts: Parts) -> Roles:
    """The host with these columns, or a new reading of them. They leave whatever other reading had them."""
    if host and parts == parts_of(host.measure):
        return roles
    measure = _solved(table, parts, host.measure if host else Measure())
    taken, readings = {*parts, second_axis(table, measure)}, []
    for reading in eye_readings(roles):
        left = {name: role for name, role in parts_of(reading.measure).items() if name not in taken}
        if reading == host or taken.isdisjoint(reading.columns):
            readings.append(reading)
        elif left:
            readings.append(replace(reading, measure=_solved(table, left, reading.measure)))
    others = [reading for reading in readings if reading != host]
    if host:
        gains_only_a_sphere = host.measure.axis and measure.sphere
        series = host.series or ("" if gains_only_a_sphere else what_is_measured(table, measure))
        edited = told_apart(replace(host, measure=measure, series=series), others)
        readings = [edited if reading == host else reading for reading in readings]
    else:
        readings = with_new_reading(table, roles, measure, others)
    roles = with_eye_readings(roles, readings)
    roles = roles.settled(lambda found: found.topic == "cylinder" and found.about[:1] == (measure.axis,))
    is_judged = host and host.measure.columns == measure.columns
    return roles if is_judged or lacks(measure) else _with_meridian_judged(table, roles, measure, parts)


def _solved(table: Table, parts: Parts, old: Measure) -> Measure:
    """Whether an axis is steep or flat stands for as long as it is the axis of a cylinder."""
    measure = measure_as_told(table, told(parts))
    is_same_axis = measure.axis and measure.axis == old.axis and not (old.across or measure.across)
    return replace(measure, meridian=old.meridian) if is_same_axis and old.cylinder else measure


def _with_meridian_judged(table: Table, roles: Roles, measure: Measure, parts: Parts) -> Roles:
    block = block_as_told(table, told(parts))
    solved = solve(table, block, next((part for part in block.parts if part.name == measure.axis), None))
    return replace(roles, findings=(*roles.findings, solved.meridian)) if solved else roles


def _with_part(parts: Parts, name: str, role: Role) -> Parts:
    """Two columns of a measure swap their roles. Any other column that cannot stay beside this one goes."""
    others = {other: held for other, held in parts.items() if other != name}
    if name in parts and not go_together([role, *others.values()]):
        others = {other: parts[name] if held is role else held for other, held in others.items()}
    kept = {name: role}
    for other, held in others.items():
        if go_together([*kept.values(), held]):
            kept[other] = held
    return kept


def _holder(roles: Roles, names: list[str]) -> EyeReading | None:
    """The reading that has most of these columns."""
    sharing = [reading for reading in eye_readings(roles) if not set(reading.columns).isdisjoint(names)]
    return max(sharing, key=lambda reading: len(set(reading.columns) & set(names)), default=None)


def _with_followers(table: Table, roles: Roles, host: EyeReading | None, parts: Parts, follow: bool) -> Roles:
    old = host.columns if host else []
    mappings = like_columns(table, list(dict.fromkeys([*parts, *old]))) if follow else []
    otherwise_used = set(replace(roles, readings=roles.readings[:1]).columns) - set(_parts_in(roles))
    # A visit that the user has left out must not come back with each later correction.
    may_start = host is None or len(old) < 2 or bool(lacks(host.measure))
    roles = with_parts(table, roles, host, parts)
    for mapping in mappings:
        holder = _holder(roles, list(mapping.values()))
        is_own = holder and not set(holder.columns).isdisjoint(parts)
        if is_own or not (holder or may_start) or not otherwise_used.isdisjoint(mapping.values()):
            continue
        followed = {mapping[name]: role for name, role in parts.items()}
        # What only the follower has, such as a sphere, stays.
        for name, role in parts_of(holder.measure).items() if holder else ():
            if name not in mapping.values() and go_together([*followed.values(), role]):
                followed[name] = role
        changed = with_parts(table, roles, holder, followed)
        before, after = _parts_in(roles), _parts_in(changed)
        if all(before.get(name) is after.get(name) for name in roles.by_hand):
            roles = changed
    return roles


def _parts_in(roles: Roles) -> Parts:
    return {name: role for measure in roles.measures for name, role in parts_of(measure).items()}


def _reading_lacking(table: Table, roles: Roles, name: str, role: Role) -> EyeReading | None:
    """One that the solver puts the column with or, whatever the headers say, an unfinished one beside it."""
    place = table.names.index(name)

    def distance(reading: EyeReading) -> float:
        """Sizes stand on the left of their axes more often than on the right."""
        steps = [table.names.index(other) - place for other in reading.columns]
        return min(abs(step) + 0.5 * ((step > 0) == (role is Role.AXIS)) for step in steps)

    def has_room(reading: EyeReading) -> bool:
        return go_together([*parts_of(reading.measure).values(), role])

    def is_its_other_axis(reading: EyeReading) -> bool:
        axes = block_as_told(table, told(parts_of(reading.measure))).of("axis") if role is Role.AXIS else []
        return name in (axis.name for axis in axes)

    readings = sorted((reading for reading in eye_readings(roles) if name not in reading.columns), key=distance)
    with_room = list(filter(has_room, readings))
    fitting = (r for r in with_room if belongs_with(table, told(parts_of(r.measure)), name, SAID[role]))
    likes = {mapping[name] for mapping in like_columns(table, [name])}
    unfinished = [r for r in with_room if lacks(r.measure) and (likes.isdisjoint(r.columns) or distance(r) < _NEAR)]
    return next(fitting, None) or next(filter(is_its_other_axis, readings[:2]), None) or next(iter(unfinished), None)
