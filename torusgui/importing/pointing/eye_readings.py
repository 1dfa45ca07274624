"""Readings are edited one eye at a time. This takes the roles apart into those, names them and puts them back."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from torusgui.importing.guessing.columns import once_per_table
from torusgui.importing.guessing.measures import header_of
from torusgui.importing.guessing.roles import guess_roles
from torusgui.importing.guessing.series import what_is_measured
from torusgui.importing.meaning.times import names_a_time, says_baseline, says_before_surgery, split_time, visit_time
from torusgui.importing.roles import Measure, Reading, Roles, Side
from torusgui.importing.table import Table

_NO_HEADER = re.compile(r"Column [A-Z]+")
_NUMBERED = re.compile(r"Visit \d+")
_guessed = once_per_table(guess_roles)


@dataclass(frozen=True)
class EyeReading:
    """One eye's columns for one series at one visit."""

    measure: Measure
    visit: str = ""
    series: str = ""
    side: Side = ""
    is_repeat: bool = False

    @property
    def columns(self) -> list[str]:
        return [*self.measure.columns, *filter(None, [self.measure.sphere])]

    @property
    def key(self) -> tuple[str, str, Side]:
        return self.visit, self.series, self.side


def eye_readings(roles: Roles) -> list[EyeReading]:
    found = (
        EyeReading(measure, reading.visit, reading.series, side, reading.is_repeat)
        for reading in roles.readings
        for side, measure in zip(roles.sides, reading.measures, strict=True)
    )
    return [reading for reading in found if reading.columns]


def visits_of(readings: Sequence[EyeReading]) -> list[str]:
    return list(dict.fromkeys(reading.visit for reading in readings))


def with_eye_readings(roles: Roles, readings: Sequence[EyeReading]) -> Roles:
    """The visits come in the order of their first readings."""
    named = {reading.side for reading in readings} - {""}
    sides: tuple[Side, ...] = ("OD", "OS") if len(named) == 2 else (named.pop(),) if named else ("",)
    visits, whole = visits_of(readings), list[Reading]()
    for reading in sorted(readings, key=lambda reading: visits.index(reading.visit)):
        eye = sides.index(reading.side) if reading.side in sides else 0
        waiting = (
            place
            for place, both in enumerate(whole)
            if (both.visit, both.series) == (reading.visit, reading.series) and both.measures[eye] == Measure()
        )
        place = next(waiting, len(whole))
        if place == len(whole):
            whole.append(Reading((Measure(),) * len(sides), reading.visit, reading.series, reading.is_repeat))
        measures = list(whole[place].measures)
        measures[eye] = reading.measure
        whole[place] = replace(whole[place], measures=tuple(measures))
    count = len(sides)
    return roles.revised(
        readings=tuple(whole) or (Reading(),),
        sides=sides,
        eye=roles.eye if count == 1 else None,
        before_surgery=_last_before_surgery(roles, visits),
        target=roles.target[:count],
        change=roles.change[:count],
        incision=roles.incision[:count],
        lens_intended=roles.lens_intended[:count],
        lens_cylinder=roles.lens_cylinder[:count],
        numbers=tuple(replace(number, columns=number.columns[:count]) for number in roles.numbers),
    )


def _new_reading(table: Table, roles: Roles, measure: Measure, others: Sequence[EyeReading]) -> EyeReading:
    """Named as the guess names it or else by its headers, and told apart from the others."""
    header, reading = header_of(table, measure), EyeReading(measure, series=what_is_measured(table, measure))
    if header.side in ("OD", "OS") and not roles.eye_column:
        reading = replace(reading, side="OD" if header.side == "OD" else "OS")
    words = "" if _NO_HEADER.fullmatch(header.name) else header.name
    when, rest = split_time(words) if names_a_time(words) else ("", words)
    if roles.visits:
        return told_apart(replace(reading, series=reading.series or rest), others, rest)
    guessed = next((g for g in eye_readings(_guessed(table)) if not set(g.columns).isdisjoint(reading.columns)), None)
    if guessed and (names_a_time(guessed.visit) or says_baseline(guessed.visit)):
        reading, when = replace(reading, series=guessed.series), guessed.visit
    if when:
        return told_apart(replace(reading, visit=visit_named(when, others)), others, rest)
    taken = visits_of([other for other in others if other.side == reading.side])
    visit = f"Visit {rest}" if rest.isdecimal() else rest
    return told_apart(replace(reading, visit=visit if visit and visit not in taken else _next_visit(taken)), others)


def visit_named(when: str, readings: Sequence[EyeReading]) -> str:
    """The name that a visit at this time already has, as "Pre" and "Pre-operative" are one visit."""
    time = visit_time(when)
    return next((visit for visit in visits_of(readings) if time is not None and visit_time(visit) == time), when)


def told_apart(reading: EyeReading, others: Sequence[EyeReading], words: str = "") -> EyeReading:
    """Two readings of one eye at one visit are different series."""
    taken = {other.key for other in others}
    choices = (
        replace(reading, series=series) for series in (reading.series, words or reading.series, reading.columns[0])
    )
    return next((choice for choice in choices if choice.key not in taken), reading)


def placed(table: Table, reading: EyeReading, others: Sequence[EyeReading]) -> list[EyeReading]:
    """A new visit goes by its time or, where the names do not say, by its place in the sheet."""

    def comes_before(other: EyeReading) -> bool:
        own, theirs = visit_time(reading.visit), visit_time(other.visit)
        if own is not None and theirs is not None and own != theirs:
            return own < theirs
        return table.names.index(reading.columns[0]) < table.names.index(other.columns[0])

    same_visit = [place + 1 for place, other in enumerate(others) if other.visit == reading.visit]
    later = (place for place, other in enumerate(others) if comes_before(other))
    place = same_visit[-1] if same_visit else next(later, len(others))
    return [*others[:place], reading, *others[place:]]


def with_new_reading(table: Table, roles: Roles, measure: Measure, others: Sequence[EyeReading]) -> list[EyeReading]:
    """Visits that have only numbers for names are counted from the left, in whatever order they were pointed at."""
    reading = _new_reading(table, roles, measure, others)
    is_numbered = all(_NUMBERED.fullmatch(b.visit) and b.side == reading.side for b in (reading, *others))
    is_made_up = is_numbered and not header_of(table, measure).time
    if not is_made_up or reading.visit in visits_of(others) or roles.before_surgery:
        return placed(table, reading, others)
    readings = [replace(b, visit=b.visit or reading.visit) for b in placed(table, replace(reading, visit=""), others)]
    visits = visits_of(readings)
    return [replace(b, visit=f"Visit {visits.index(b.visit) + 1}") for b in readings]


def _next_visit(taken: list[str]) -> str:
    return next(name for number in range(1, len(taken) + 2) if (name := f"Visit {number}") not in taken)


def _last_before_surgery(roles: Roles, visits: list[str]) -> str | None:
    """What the user chose stands, until a visit is added whose name says that it came before surgery."""
    if roles.visits:
        return roles.before_surgery
    known = visits_of(eye_readings(roles))

    def is_before(visit: str) -> bool:
        return says_before_surgery(visit) or (says_baseline(visit) and visit == visits[0])

    before = [v for v in visits if v == roles.before_surgery or (v not in known and is_before(v))]
    return before[-1] if before else None
