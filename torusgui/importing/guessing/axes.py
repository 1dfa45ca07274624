"""Which columns hold axes of the eye's own astigmatism."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from torusgui.clinic.axes import axis_difference
from torusgui.clinic.notation import read_axis
from torusgui.importing.guessing.columns import meanings, of_kind
from torusgui.importing.meaning.privacy import is_personal
from torusgui.importing.meaning.values import count_of_axes, holds_meridians, holds_prescriptions, is_spread_like_axes
from torusgui.importing.table import Column, Table
from torusgui.stats.arrays import Array

_OTHER_AXES = {
    "lens": "the axis of a lens",
    "incision": "the incision",
    "target": "a target",
    "prediction": "a predicted axis",
    "change": "a change that was already worked out",
}
_MOST_AXES = 200
_MOST_COMPARED = 40
_MIRRORED_BEYOND_CHANCE = 3.0  # standard errors


class Axes(NamedTuple):
    columns: list[Column]
    others: dict[Column, str]
    """Axes that are no visit, with what each seems to be."""


def find_axes(table: Table) -> Axes:
    about = {column: found for column, found in meanings(table).items() if not is_personal(column)}
    headed = [column for column in about if _is_headed_as_axis(table, column)]
    others = {column: _OTHER_AXES[about[column].purpose] for column in headed if about[column].purpose in _OTHER_AXES}
    axes = [column for column in headed if not about[column].purpose]
    has_visit_rows = bool(of_kind(table, "visit", "date") or table.sheet_columns)
    if len(axes) < 2 and not (axes and has_visit_rows) and (axes or not others):
        unheaded = [c for c, found in about.items() if found.kind in ("", "visit") and not found.purpose]
        axes = [column for column in about if column in axes or (column in unheaded and is_spread_like_axes(column))]
    for first, second in combinations(axes[:_MOST_COMPARED], 2):
        if first in axes and second in axes and _are_one_reading(table, first, second):
            kept, dropped = (second, first) if about[first].meridian == "flat" else (first, second)
            axes.remove(dropped)
            others[dropped] = f"the other meridian of “{kept.name}”"
    return Axes(axes[:_MOST_AXES], others)


def seem_fellow_eyes(first: Column, second: Column) -> bool:
    """Right and left eyes agree better after one is mirrored, and two visits of one eye agree worse."""
    a, b = np.radians(2 * _both_axes(first, second))
    gain = np.cos(a + b) - np.cos(a - b)
    if len(gain) < 6 or np.cos(a + b).mean() < 0.3:
        return False
    return bool(gain.mean() > _MIRRORED_BEYOND_CHANCE * gain.std(ddof=1) / np.sqrt(len(gain)))


def _is_headed_as_axis(table: Table, column: Column) -> bool:
    about = meanings(table)[column]
    if about.kind == "axis" and (column.uncalculated or count_of_axes(column) > 0):
        return True
    is_steep_k = about.kind == "curvature" and about.meridian == "steep"
    return holds_prescriptions(column) or (is_steep_k and holds_meridians(column))


def _are_one_reading(table: Table, first: Column, second: Column) -> bool:
    """The flat and the steep meridian of the same cornea."""
    a, b = meanings(table)[first], meanings(table)[second]
    apart = axis_difference(*_both_axes(first, second))
    if {a.meridian, b.meridian} == {"flat", "steep"} and (a.stem, a.side) == (b.stem, b.side):
        return bool(np.sum(apart > 80) > 0.5 * len(apart))
    return len(apart) > 5 and bool(np.mean(apart > 88.5) > 0.9)


def _both_axes(first: Column, second: Column) -> Array:
    """Of some rows that have both."""
    rows = np.flatnonzero(first.codes * second.codes.astype(bool))[:300]
    axes = np.array([column.take(rows).map(lambda cell: read_axis(cell).axis) for column in (first, second)])
    return axes[:, np.isfinite(axes).all(axis=0)]
