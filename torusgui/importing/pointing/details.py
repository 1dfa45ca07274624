"""Say more of a reading: its visit, series, eye or meridian. Like readings follow where that makes sense."""

from collections.abc import Callable
from dataclasses import replace

from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.times import are_one_visit
from torusgui.importing.meaning.values import holds_two_ks_and_an_axis
from torusgui.importing.pointing.eye_readings import (
    EyeReading,
    eye_readings,
    placed,
    told_apart,
    visits_of,
    with_eye_readings,
)
from torusgui.importing.pointing.followers import header_of, like_columns
from torusgui.importing.pointing.readings import with_parts
from torusgui.importing.pointing.uses import go_together, parts_of
from torusgui.importing.roles import Measure, Meridian, Roles, Side
from torusgui.importing.table import Table


def with_visit(table: Table, roles: Roles, reading: EyeReading, visit: str) -> Roles:
    """A new name renames the reading's whole visit. A name that is in use moves this reading to that visit."""
    readings = eye_readings(roles)
    if visit in visits_of(readings):
        return _moved(table, roles, reading, replace(reading, visit=visit))
    numbers = tuple(replace(n, visit=visit) if are_one_visit(n.visit, reading.visit) else n for n in roles.numbers)
    before = visit if roles.before_surgery == reading.visit else roles.before_surgery
    renamed = [replace(other, visit=visit) if other.visit == reading.visit else other for other in readings]
    return _as_the_user_says(with_eye_readings(replace(roles, before_surgery=before, numbers=numbers), renamed))


def as_own_visit(table: Table, roles: Roles, reading: EyeReading) -> Roles:
    """Take a reading out of the visit that it shares."""
    return _moved(table, roles, reading, replace(reading, visit=reading.columns[0]))


def with_visit_moved(roles: Roles, visit: str, step: int) -> Roles:
    readings = eye_readings(roles)
    visits = visits_of(readings)
    place = visits.index(visit)
    visits.insert(max(place + step, 0), visits.pop(place))
    return _as_the_user_says(
        with_eye_readings(roles, sorted(readings, key=lambda reading: visits.index(reading.visit)))
    )


def with_series(table: Table, roles: Roles, reading: EyeReading, series: str, follow: bool) -> Roles:
    for alike, _ in _alike(table, roles, reading, follow):
        if alike.series == reading.series and alike in eye_readings(roles):
            roles = _moved(table, roles, alike, replace(alike, series=series))
    return roles


def with_side(table: Table, roles: Roles, reading: EyeReading, side: Side, follow: bool) -> Roles:
    """No side leaves each row to say which eye it is, so it holds for every reading."""
    readings = eye_readings(roles)
    if not side:
        unsided: list[EyeReading] = []
        for other in readings:
            unsided.append(told_apart(replace(other, side=""), unsided))
        return _as_the_user_says(with_eye_readings(roles, unsided))

    def words(other: EyeReading) -> list[object]:
        return [(about.side, about.unknown) for about in map(meaning, map(header_of, other.columns))]

    # Without headers, the other eye's columns look just like a later visit's.
    follow = follow and all(map(header_of, reading.columns))
    same_eye = [alike for alike, _ in _alike(table, roles, reading, follow) if words(alike) == words(reading)]
    readings = [replace(other, side=side) if other in same_eye else other for other in readings]
    return _as_the_user_says(with_eye_readings(replace(roles, eye=None), _paired_up(readings)))


def with_meridian(table: Table, roles: Roles, reading: EyeReading, meridian: Meridian, follow: bool) -> Roles:
    def change(measure: Measure, _: dict[str, str]) -> Measure:
        # An older project read such a cell's axis as that of its second K, whatever was chosen.
        are_ks = measure.axis and not measure.cylinder and holds_two_ks_and_an_axis(table[measure.axis])
        return replace(measure, meridian=meridian, form="two Ks" if are_ks else measure.form)

    return _with_measures(table, roles, reading, follow, change)


def with_axis_along(table: Table, roles: Roles, reading: EyeReading, along: str, follow: bool) -> Roles:
    """Say which of two Ks the axis belongs to."""

    def change(measure: Measure, mapping: dict[str, str]) -> Measure:
        is_other = measure.across == mapping[along]
        return replace(measure, cylinder=measure.across, across=measure.cylinder) if is_other else measure

    return _with_measures(table, roles, reading, follow, change)


def _alike(table: Table, roles: Roles, reading: EyeReading, follow: bool) -> list[tuple[EyeReading, dict[str, str]]]:
    """The reading itself, and then those that follow it."""
    mappings = [{name: name for name in reading.columns}, *(like_columns(table, reading.columns) if follow else [])]
    return [(other, m) for m in mappings for other in eye_readings(roles) if set(other.columns) == set(m.values())]


def _with_measures(
    table: Table, roles: Roles, reading: EyeReading, follow: bool, change: Callable[[Measure, dict[str, str]], Measure]
) -> Roles:
    changed = {
        alike.measure: change(alike.measure, mapping) for alike, mapping in _alike(table, roles, reading, follow)
    }
    axes = {measure.axis for measure in changed}
    roles = roles.with_measures(lambda measure: changed.get(measure, measure))
    return roles.settled(lambda finding: finding.topic == "meridian" and not axes.isdisjoint(finding.about[:1]))


def _moved(table: Table, roles: Roles, old: EyeReading, new: EyeReading) -> Roles:
    """Two halves of a measure become one when they get the same visit and series."""
    if new == old:
        return roles
    readings = eye_readings(roles)
    others = [reading for reading in readings if reading != old]
    for twin in (reading for reading in others if reading.key == new.key):
        parts = parts_of(twin.measure) | parts_of(new.measure)
        if go_together(list(parts.values())):
            return _as_the_user_says(with_parts(table, roles, twin, parts))
    new = told_apart(new, others)
    stays = new.visit == old.visit
    readings = [new if reading == old else reading for reading in readings] if stays else placed(table, new, others)
    return _as_the_user_says(with_eye_readings(roles, readings))


def _paired_up(readings: list[EyeReading]) -> list[EyeReading]:
    """Where as many readings are of right eyes as of left and no names match, the first goes with the first."""
    right, left = ([reading for reading in readings if reading.side == side] for side in ("OD", "OS"))
    names = {(reading.visit, reading.series) for reading in right}
    if len(right) != len(left) or any((reading.visit, reading.series) in names for reading in left):
        return readings
    renamed = {b: replace(b, visit=a.visit, series=a.series) for a, b in zip(right, left, strict=True)}
    return [renamed.get(reading, reading) for reading in readings]


def _as_the_user_says(roles: Roles) -> Roles:
    return roles.settled(lambda finding: finding.topic == "visits" and (not roles.visits or finding.matter != "order"))
