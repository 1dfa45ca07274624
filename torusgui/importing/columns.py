"""What each column of a table seems to be, by its header, its neighbours and its values."""

import re
from collections.abc import Callable
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from torusgui.clinic.notation import Fault, Reading, read_axis, read_curvature, read_number
from torusgui.importing.headers import Meaning, meaning
from torusgui.importing.table import Column, Table

_KNOWN: WeakKeyDictionary[Table, dict[Column, Meaning]] = WeakKeyDictionary()


def meanings(table: Table) -> dict[Column, Meaning]:
    if table not in _KNOWN:
        found = [_own_meaning(column) for column in table.columns]
        if not any(about.kind == "curvature" for about in found):
            # A1 and A2 are the axes of K1 and K2 only where there are K readings. Otherwise they are two visits.
            found = [meaning(re.sub(r"(?i)\ba([12])\b", r"axis \1", c.name)) if a.kind == "axis" and not c.label else a
                     for c, a in zip(table.columns, found, strict=True)]  # fmt: skip
        for index, column in enumerate(table.columns[1:], 1):
            before = found[index - 1]
            bare = not meaning(re.sub(r" \(\d+\)$", "", column.name)).stem
            if (
                found[index].kind == "axis"
                and bare
                and not found[index].meridian
                and before.kind in ("cylinder", "curvature")
            ):
                # A plain "Axis" belongs to the column before it. After two K readings it could belong to either.
                pair = index > 1 and found[index - 2].kind == before.kind == "curvature"
                inherited = replace(
                    before, kind="axis", radians=found[index].radians, side=before.side or found[index].side
                )
                found[index] = replace(inherited, meridian=None) if pair else inherited
        _KNOWN[table] = dict(zip(table.columns, found, strict=True))
    return _KNOWN[table]


def of_kind(table: Table, *kinds: str) -> list[Column]:
    return [c for kind in kinds for c, about in meanings(table).items() if about.kind == kind and len(c.values) > 1]


def share_of_numbers(column: Column) -> float:
    return _share(column, lambda reading: reading.fault in (None, Fault.AXIS_RANGE))


def holds_prescriptions(column: Column) -> bool:
    return _share(column, lambda reading: reading.cylinder >= 0) > 0.5


def holds(column: Column, read: Callable[[str], Reading]) -> bool:
    return any(read(cell).fault is None for cell in column.sample())


def holds_curvatures(column: Column) -> bool:
    """K readings or radii, rather than cylinders."""
    cells = column.values[1:30]
    return sum(read_curvature(cell).fault is None for cell in cells) > 0.7 * len(cells)


def holds_meridians(column: Column) -> bool:
    """K readings with their axes, such as 43.75@92."""
    cells = column.values[1:30]
    return sum(read_curvature(cell).axis >= 0 for cell in cells) > 0.5 * len(cells)


def holds_minus_cylinders(column: Column) -> bool:
    numbers = np.array([read_number(cell) for cell in column.sample()])
    return bool(len(numbers) and np.mean(np.abs(numbers) <= 10) > 0.8 and np.mean(numbers < 0) > 0.2)


def is_spread_like_axes(column: Column) -> bool:
    readings = _readings(column)
    axes = np.array([reading.axis for reading in readings if reading.fault is None])
    if len(axes) < max(0.9 * len(readings), 3):
        return False
    return bool(axes.max() > 110 and np.ptp(axes) > 70 and (np.diff(axes) < 0).mean() > 0.1)


def _own_meaning(column: Column) -> Meaning:
    named, labelled = meaning(column.name), meaning(column.label)
    return (
        replace(labelled, meridian=labelled.meridian or named.meridian, side=labelled.side or named.side)
        if labelled.kind
        else named
    )


def _readings(column: Column) -> list[Reading]:
    return [r for r in map(read_axis, column.sample()) if r.fault not in (Fault.MISSING, Fault.MISSING_CODE)]


def _share(column: Column, test: Callable[[Reading], bool]) -> float:
    readings = _readings(column)
    return sum(map(test, readings)) / max(len(readings), 1)
