"""Guess which columns hold axes, and which cylinder or K readings go with each."""

import re
from itertools import combinations

import numpy as np

from torusgui.clinic.axes import axis_difference
from torusgui.clinic.notation import read_axis, read_curvature, read_cylinder
from torusgui.importing.columns import (
    holds,
    holds_meridians,
    holds_prescriptions,
    is_spread_like_axes,
    meanings,
    of_kind,
    share_of_numbers,
)
from torusgui.importing.headers import is_other_quantity
from torusgui.importing.mapping import Measure, Meridian
from torusgui.importing.privacy import is_personal
from torusgui.importing.table import Column, Table


def candidate_measures(table: Table) -> list[Measure]:
    about = meanings(table)
    columns = [column for column in table.columns if not is_personal(column) and not is_other_quantity(column.name)]
    axes = [
        column
        for column in columns
        if holds_prescriptions(column)
        or (about[column].kind == "axis" and share_of_numbers(column) > 0.3)
        or (about[column].kind == "curvature" and about[column].meridian == "steep" and holds_meridians(column))
    ]
    if len(axes) < 2 and not (axes and of_kind(table, "visit", "date")):
        axes = [c for c in columns if c in axes or (about[c].kind in ("", "visit") and is_spread_like_axes(c))]
    for first, second in combinations(axes[:40], 2):
        if first in axes and second in axes and _are_one_measurement(table, first, second):
            axes.remove(first if about[first].meridian == "flat" else second)
    return [measure_for(table, column.name, axes) for column in axes[:200]]


def measure_for(table: Table, axis: str, rivals: list[Column] | None = None) -> Measure:
    """An axis column with the cylinder or K readings that its header points to."""
    column, about = table[axis], meanings(table)
    if holds_prescriptions(column):
        return Measure(column.name, meridian=stated_meridian(table, axis, None))
    rivals = rivals or [*of_kind(table, "axis"), column]
    own = about[column].meridian or "steep"
    curvatures = [other for other in of_kind(table, "curvature") if holds(other, read_curvature)]
    along = _partner(table, column, [c for c in curvatures if about[c].meridian == own], rivals)
    across = _partner(table, column, [c for c in curvatures if about[c].meridian != own], rivals)
    powers = [c for c in of_kind(table, "cylinder") if not is_other_quantity(c.name) and holds(c, read_cylinder)]
    cylinder = _partner(table, column, powers, rivals)
    if along and across and (about[column].meridian or not cylinder):
        return Measure(column.name, along, across)
    return Measure(column.name, cylinder, meridian=stated_meridian(table, axis, cylinder))


def stated_meridian(table: Table, axis: str, cylinder: str | None) -> Meridian:
    about = meanings(table)
    return about[table[axis]].meridian or (about[table[cylinder]].meridian if cylinder else None) or "steep"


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


def _are_one_measurement(table: Table, first: Column, second: Column) -> bool:
    """The flat and the steep meridian of the same cornea."""
    a, b = meanings(table)[first], meanings(table)[second]
    if {a.meridian, b.meridian} != {"flat", "steep"} or (a.stem, a.side) != (b.stem, b.side):
        return False
    rows = np.arange(min(len(table), 300))
    apart = axis_difference(*(column.take(rows).map(lambda cell: read_axis(cell).axis) for column in (first, second)))
    return bool(np.sum(apart > 80) > 0.5 * np.sum(apart >= 0))


def _partner(table: Table, axis: Column, candidates: list[Column], rivals: list[Column]) -> str | None:
    """The candidate whose header is most like the axis's, unless it is more like another axis's."""

    def likeness(one: Column, other: Column) -> tuple[float, int]:
        a, b = meanings(table)[one], meanings(table)[other]
        distance = table.columns.index(one) - table.columns.index(other)
        clash = a.side != b.side or (a.time != b.time and None not in (a.time, b.time))
        shared = len(a.stem & b.stem) / len(a.stem | b.stem) if a.stem | b.stem else 1.0
        if not shared and (
            distance == 1 or (a.time == b.time and (a.time is not None or len(rivals) == len(candidates) == 1))
        ):
            shared = 0.1
        return 0.0 if clash else shared, -abs(distance)

    best = max(candidates, key=lambda candidate: likeness(axis, candidate), default=None)
    if best is None or not likeness(axis, best)[0]:
        return None
    return best.name if all(likeness(rival, best)[0] <= likeness(axis, best)[0] for rival in rivals) else None
