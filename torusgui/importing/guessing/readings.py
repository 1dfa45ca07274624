"""Arrange a table's measures as visits and series, in order of time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from torusgui.clinic.study import KERATOMETRY, REFRACTION
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.axes import seem_fellow_eyes
from torusgui.importing.guessing.columns import about
from torusgui.importing.meaning.times import (
    are_in_known_order,
    names_a_time,
    says_before_surgery,
    split_time,
    visit_time,
)
from torusgui.importing.meaning.vocabulary import senses_in, words_of
from torusgui.importing.roles import Measure, Reading, Side
from torusgui.importing.table import Table, listed

_DIRECTIONS = {"θ", "φ", "theta", "phi", "direction"}


def by_eye(table: Table, measures: list[Measure]) -> tuple[tuple[Side, ...], list[tuple[Measure, ...]]]:
    """The sides on a row, and each reading's measures. There are none if right and left columns do not pair up."""
    right, left = ([m for m in measures if about(table, m.axis).side == side] for side in ("OD", "OS"))
    if not (right and left):
        return (_only_side(measures),), [(measure,) for measure in measures]
    if len(right) != len(left) or 2 * len(right) != len(measures):
        return ("OD", "OS"), []
    # The left eye's columns must pair with the right eye's, in whatever order the file has them.
    stems = [about(table, measure.axis).stem for measure in right]
    left.sort(key=lambda m: stems.index(stem) if (stem := about(table, m.axis).stem) in stems else 0)
    return ("OD", "OS"), list(zip(right, left, strict=True))


def named(table: Table, columns: Sequence[tuple[Measure, ...]], row_per_visit: bool) -> tuple[Reading, ...]:
    """Each with the names of its visit and series, in the order given."""
    readings = [Reading(measures, _visit(table, measures[0]), _series(table, measures[0])) for measures in columns]
    times = [visit_time(reading.visit) for reading in readings]
    if not row_per_visit and all("repeat" in senses_in(r.visit) and not names_a_time(r.visit) for r in readings):
        readings = [replace(reading, is_repeat=True) for reading in readings]
    elif row_per_visit or all("device" in senses_in(r.visit) and not names_a_time(r.visit) for r in readings):
        readings = [replace(r, visit="", series=r.visit or r.series) for r in readings]
    elif None not in times and len(set(times)) < len(times):
        readings = _with_series_split_off(readings)
    counts = Counter((reading.visit, reading.series) for reading in readings)

    def told_apart(reading: Reading) -> Reading:
        column = reading.measures[0].axis or ""
        if counts[reading.visit, reading.series] == 1 and (reading.visit or reading.series or row_per_visit):
            return reading
        return replace(reading, series=column) if row_per_visit else replace(reading, visit=column)

    return tuple(map(told_apart, readings))


def are_timed(readings: Sequence[Reading]) -> bool:
    return len({visit_time(reading.visit) for reading in readings}) > 1


def in_order(table: Table, readings: tuple[Reading, ...], has_eye_column: bool) -> tuple[tuple[Reading, ...], Finding]:
    """For a file with a column for each visit."""
    visits = list(dict.fromkeys(reading.visit for reading in readings))
    axes = [reading.measures[0].axis or "" for reading in readings]
    if len(visits) == 1:
        return readings, Finding("order", "for", "The headers name different kinds of measurement, not visits.")
    are_headed = all(about(table, axis).kind for axis in axes) or all(map(names_a_time, visits))
    if are_headed and are_in_known_order([visit_time(visit) for visit in visits]):
        ordered = sorted(readings, key=lambda reading: visit_time(reading.visit) or 0)
        return tuple(ordered), Finding("order", "for", "The headers give the order of the visits.")
    could_be_both_eyes = len(axes) == 2 and len(readings[0].measures) == 1 and not has_eye_column
    are_directions = any(word.key in _DIRECTIONS for axis in axes for word in words_of(axis))
    if could_be_both_eyes and not are_directions and seem_fellow_eyes(table[axes[0]], table[axes[1]]):
        text = (
            f"“{axes[0]}” and “{axes[1]}” seem to be right and left eyes, not two visits: they agree better when one "
            "is mirrored."
        )
        return readings, Finding("fellow_eyes", "against", text, tuple(axes))
    text = f"Are {listed(axes[:-1])} and “{axes[-1]}” visits of the same eye, in that order? Their headers do not say."
    return readings, Finding("order", "none", text, tuple(axes))


def last_before_surgery(visits: Sequence[str]) -> str | None:
    """Of visits in order. There must be one after it."""
    before = [visit for visit in visits if says_before_surgery(visit)]
    return before[-1] if before and before[-1] != visits[-1] else None


def _visit(table: Table, measure: Measure) -> str:
    name = about(table, measure.axis).name
    if measure.axis and not names_a_time(name) and table.source.parts:
        # A column that one sheet alone has may be of the visit that the sheet is named after.
        sheets = set(table.sheet_of_rows[table[measure.axis].codes > 0].tolist())
        if len(sheets) == 1 and names_a_time(sheet := table.source.parts[sheets.pop() - 1]):
            return sheet
    return f"Visit {name}" if name.isdecimal() else name


def _series(table: Table, measure: Measure) -> str:
    by_header = about(table, measure.axis).series or about(table, measure.cylinder).series
    return by_header or (KERATOMETRY if measure.across else REFRACTION if measure.sphere else "")


def _with_series_split_off(readings: list[Reading]) -> list[Reading]:
    """Where two readings are of one time, the rest of each name tells them apart."""
    names: dict[float | None, str] = {}
    split = []
    for reading in readings:
        when, rest = split_time(reading.visit)
        visit = names.setdefault(visit_time(reading.visit), when or reading.visit)
        split.append(replace(reading, visit=visit, series=reading.series or rest))
    return split


def _only_side(measures: list[Measure]) -> Side:
    """Short words such as "le" and "re" mean other things too, so here only the plain ones count."""
    headers = [{word.key for word in words_of(measure.axis or "")} for measure in measures] or [set()]
    if all(words & {"od", "right"} for words in headers):
        return "OD"
    return "OS" if all(words & {"os", "left"} for words in headers) else ""
