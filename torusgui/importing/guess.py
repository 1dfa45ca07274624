"""Guess the column roles from headers and values. What cannot be guessed safely is left open, to be asked."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

import numpy as np

from torusgui.clinic.axes import axis_difference
from torusgui.clinic.notation import Fault, Reading, read_axis, read_curvature, read_cylinder, read_side
from torusgui.importing.dates import holds_dates
from torusgui.importing.headers import Meaning, is_other_quantity, meaning, words_of
from torusgui.importing.identity import categories, identify
from torusgui.importing.mapping import MAX_GROUPS, EyeColumns, Mapping, Measure, Meridian, Side, Visits
from torusgui.importing.privacy import is_personal
from torusgui.importing.table import Column, Table
from torusgui.importing.visits import Schedule


def guess_mapping(table: Table) -> Mapping:
    measures = candidate_measures(table)
    by_side = [[m for m in measures if _about(table, m).side == side] for side in ("OD", "OS")]
    both_eyes = len(by_side[0]) == len(by_side[1]) > 0 and 2 * len(by_side[0]) == len(measures)
    if both_eyes:
        # The left eye's columns must pair with the right eye's, in whatever order the file has them.
        stems = [_about(table, measure).stem for measure in by_side[0]]
        by_side[1].sort(key=lambda m: stems.index(_about(table, m).stem) if _about(table, m).stem in stems else 0)
    sets = by_side if both_eyes else [measures]
    mapping = Mapping(
        tuple(EyeColumns(side=_common_side(table, found)) for found in sets),
        patient=_patient(table),
        eye=None if both_eyes else _eye(table),
        group=_group(table),
        radians=bool(measures) and all(_about(table, measure).radians for measure in measures),
    )
    visit = _visit(table, mapping) if len({_about(table, measure).time for measure in sets[0]}) < 2 else None
    eyes = []
    for columns, found in zip(mapping.eyes, sets, strict=True):
        if len(found) == 1:
            columns = replace(columns, earlier=found[0])
        elif len(found) == 2 and not visit:
            earlier, later = _in_order(table, found)
            columns = replace(columns, earlier=earlier, later=later)
        eyes.append(columns)
    return replace(mapping, eyes=tuple(eyes), visits=Visits(visit) if visit else None)


def with_only_visits(mapping: Mapping, plan: Schedule | None) -> Mapping:
    """Where a file has just two visits, there is nothing to choose."""
    if mapping.visits and plan and len(plan.names) == 2 and mapping.visits.earlier is mapping.visits.later is None:
        return replace(mapping, visits=replace(mapping.visits, earlier=plan.names[0], later=plan.names[1]))
    return mapping


def order_is_stated(table: Table, columns: EyeColumns) -> bool:
    first, second = (_about(table, measure).time for measure in (columns.earlier, columns.later))
    return first is not None and second is not None and first != second


def candidate_measures(table: Table) -> list[Measure]:
    """Each column that seems to hold axes, with its cylinder."""
    columns = [column for column in table.columns if not is_personal(column) and not is_other_quantity(column.name)]
    shares = {column: _shares(column) for column in columns}
    axes = [c for c in columns if shares[c][1] > 0.5 or (_meaning(c).kind == "axis" and shares[c][0] > 0.3)]
    if len(axes) < 2 and not (axes and any(_meaning(c).kind in ("visit", "date") for c in columns)):
        axes = [c for c in columns if c in axes or (_meaning(c).kind in ("", "visit") and _spread_like_axes(c))]
    for first, second in combinations(axes[:40], 2):
        if first in axes and second in axes and _are_one_measurement(first, second):
            axes.remove(first if _meaning(first).meridian == "flat" else second)
    return [measure_for(table, column.name, axes) for column in axes]


def measure_for(table: Table, axis: str, rivals: list[Column] | None = None) -> Measure:
    """An axis column with the cylinder or K readings that its header points to."""
    column = table[axis]
    if _shares(column)[1] > 0.5:
        return Measure(column.name, meridian=stated_meridian(table, axis, None))
    rivals = rivals or [other for other in table.columns if _meaning(other).kind == "axis" or other is column]
    own = _meaning(column).meridian
    curvatures = [c for c in table.columns if _meaning(c).kind == "curvature" and _holds(c, read_curvature)]
    along = _partner(table, column, [c for c in curvatures if own and _meaning(c).meridian == own], rivals)
    across = _partner(table, column, [c for c in curvatures if own and _meaning(c).meridian != own], rivals)
    if along and across:
        return Measure(column.name, along, across)
    powers = [c for c in table.columns if _meaning(c).kind == "cylinder" and not is_other_quantity(c.name)]
    cylinder = _partner(table, column, [c for c in powers if _holds(c, read_cylinder)], rivals)
    return Measure(column.name, cylinder, meridian=stated_meridian(table, axis, cylinder))


def other_eye(table: Table, right: Measure) -> Measure:
    """The left eye's columns, where their names differ from the right eye's in the side alone."""

    def twin(name: str | None) -> str | None:
        swaps = (("right", "left"), ("od", "os"), ("od", "og"), ("od", "oi"), ("r", "l"))
        spelt, names = (name or "").lower(), {known.lower(): known for known in table.names}
        spellings = {
            spelt[: at.start()] + new + spelt[at.end() :] for old, new in swaps for at in re.finditer(old, spelt)
        }
        found = spellings & names.keys()
        return names[found.pop()] if len(found) == 1 else None

    return Measure(twin(right.axis), twin(right.cylinder), twin(right.across), right.meridian)


def holds_curvatures(table: Table, name: str | None) -> bool:
    """Whether a column holds K readings or radii, rather than cylinders."""
    cells = table[name].values[1:30] if name else []
    return sum(read_curvature(cell).fault is None for cell in cells) > 0.7 * len(cells)


def stated_meridian(table: Table, axis: str, cylinder: str | None) -> Meridian:
    return _meaning(table[axis]).meridian or (_meaning(table[cylinder]).meridian if cylinder else None) or "steep"


def _meaning(column: Column) -> Meaning:
    named = meaning(column.name)
    return meaning(column.label) if column.label and not named.kind else named


def _about(table: Table, measure: Measure) -> Meaning:
    return _meaning(table[measure.axis or ""])


def _shares(column: Column) -> tuple[float, float]:
    """Of the cells that are not missing: the share that are numbers or prescriptions, and prescriptions alone."""
    readings = [r for r in map(read_axis, column.sample()) if r.fault not in (Fault.MISSING, Fault.MISSING_CODE)]
    count = max(len(readings), 1)
    return sum(r.fault in (None, Fault.AXIS_RANGE) for r in readings) / count, sum(
        r.cylinder >= 0 for r in readings
    ) / count


def _holds(column: Column, read: Callable[[str], Reading]) -> bool:
    return any(read(cell).fault is None for cell in column.sample())


def _spread_like_axes(column: Column) -> bool:
    readings = [r for r in map(read_axis, column.sample()) if r.fault not in (Fault.MISSING, Fault.MISSING_CODE)]
    axes = np.array([reading.axis for reading in readings if reading.fault is None])
    if len(axes) < max(0.9 * len(readings), 3):
        return False
    return bool(axes.max() > 110 and np.ptp(axes) > 70 and (np.diff(axes) < 0).mean() > 0.1)


def _are_one_measurement(first: Column, second: Column) -> bool:
    """The flat and the steep meridian of the same cornea."""
    a, b = _meaning(first), _meaning(second)
    if {a.meridian, b.meridian} != {"flat", "steep"} or (a.stem, a.side) != (b.stem, b.side):
        return False
    rows = np.arange(min(len(first.codes), 300))
    apart = axis_difference(*(column.take(rows).map(lambda cell: read_axis(cell).axis) for column in (first, second)))
    return bool(np.sum(apart > 80) > 0.5 * np.sum(apart >= 0))


def _partner(table: Table, axis: Column, candidates: list[Column], rivals: list[Column]) -> str | None:
    """The candidate whose header is most like the axis's, unless it is more like another axis's."""

    def likeness(one: Column, other: Column) -> tuple[float, int]:
        a, b = _meaning(one), _meaning(other)
        clash = a.side != b.side or (a.time != b.time and None not in (a.time, b.time))
        shared = len(a.stem & b.stem) / len(a.stem | b.stem) if a.stem | b.stem else 1.0
        if not shared and a.time == b.time and (a.time is not None or len(rivals) == len(candidates) == 1):
            shared = 0.1
        return 0.0 if clash else shared, -abs(table.columns.index(one) - table.columns.index(other))

    best = max(candidates, key=lambda candidate: likeness(axis, candidate), default=None)
    if best is None or not likeness(axis, best)[0]:
        return None
    return best.name if all(likeness(rival, best)[0] <= likeness(axis, best)[0] for rival in rivals) else None


def _in_order(table: Table, pair: list[Measure]) -> list[Measure]:
    if order_is_stated(table, EyeColumns(pair[0], pair[1])):
        return sorted(pair, key=lambda measure: _about(table, measure).time or 0)
    return pair


def _common_side(table: Table, measures: list[Measure]) -> Side:
    sides = {_about(table, measure).side for measure in measures}
    return "OD" if sides == {"OD"} else "OS" if sides == {"OS"} else ""


def _of_kind(table: Table, *kinds: str) -> list[Column]:
    return [c for kind in kinds for c in table.columns if _meaning(c).kind == kind and len(c.values) > 1]


def _patient(table: Table) -> str | None:
    full_names = [c for c in table.columns if set(words_of(c.name)) - {"patient", "full"} == {"name"}]
    return next((column.name for column in _of_kind(table, "patient", "identifier") + full_names), None)


def _eye(table: Table) -> str | None:
    def names_sides(column: Column) -> bool:
        sides = [read_side(cell) for cell in column.sample()]
        return sum(map(bool, sides)) > 0.7 * len(sides) and (len(set(sides) - {""}) == 2 or column in headed)

    headed = _of_kind(table, "eye")
    plain = [c for c in headed + [c for c in table.columns if not _meaning(c).kind] if names_sides(c)]
    coded = [column for column in headed if len(column.values) < 8 and len(categories(column)[1]) <= 2]
    return next((column.name for column in plain + coded), None)


def _group(table: Table) -> str | None:
    few = [column for column in _of_kind(table, "group") if len(column.values) < 40]
    return next((column.name for column in few if 2 <= len(categories(column)[1]) <= MAX_GROUPS), None)


def _visit(table: Table, mapping: Mapping) -> str | None:
    """A column of visit names or dates, in a table where eyes come back on several rows."""
    named = [
        column for column in _of_kind(table, "visit") if 2 < len(column.values) < 60 and not _spread_like_axes(column)
    ]
    dated = [column for column in _of_kind(table, "date", "visit") if holds_dates(column)]
    if mapping.patient is None:
        return next((column.name for column in named), None) if len(candidate_measures(table)) == 1 else None
    for column in named + dated:
        identity = identify(table, replace(mapping, visits=Visits(column.name), right_eye_code=None))
        side = categories(table[mapping.eye])[0] + 1 if mapping.eye and not identity.side.any() else identity.side
        eyes = identity.patient.astype(np.int64) * 8 + side
        if len(np.unique(eyes * len(column.values) + column.codes)) > 1.2 * len(np.unique(eyes)):
            return column.name
    return None
