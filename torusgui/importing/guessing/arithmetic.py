"""What the values of several columns prove about each other."""

from collections.abc import Callable, Sequence

import numpy as np

from torusgui.clinic.axes import axis_difference
from torusgui.clinic.notation import read_axis, read_curvature, read_cylinder, read_number
from torusgui.importing.meaning.measured import Reasons, read_measure
from torusgui.importing.roles import Measure
from torusgui.importing.table import Column, Table
from torusgui.stats.arrays import Array

_ROWS = 300
_MOST = 0.8  # of the rows; the rest may be typing slips
_ROUNDING = 0.13  # dioptres; half of a quarter
_FEWEST_AXES = 12
_MIRRORED_BEYOND_CHANCE = 3.0  # standard errors


def are_perpendicular(first: Column, second: Column, within: float = 10.0) -> bool:
    return _mostly(axis_difference(*_together((first, second), _axis)) >= 90 - within)


def are_parallel(first: Column, second: Column, within: float = 10.0) -> bool:
    return _mostly(axis_difference(*_together((first, second), _axis)) <= within)


def is_difference(size: Column, first: Column, second: Column) -> bool:
    """Whether a cylinder is that of these two K readings."""
    sizes, one, other = _together((size, first, second), lambda cell: read_cylinder(cell).cylinder, _k, _k)
    return _mostly(np.abs(sizes - np.abs(one - other)) <= _ROUNDING)


def share_steeper(first: Column, second: Column) -> float:
    """Of the rows where two K readings differ, those in which the first is the steeper."""
    one, other = _together((first, second), _k)
    return float(np.mean((one > other)[one != other])) if (one != other).any() else 0.0


def meridian_by_rule(axis: Column, rule: Column) -> str | None:
    """Whether an axis is "steep" or "flat", by a column that says with or against the rule."""
    return _steep_or_flat(*_together((axis, rule), _axis))


def meridian_by_ks(axis: Column, vertical: Column, horizontal: Column) -> str | None:
    """Whether an axis is "steep" or "flat", by which of the vertical and the horizontal K is the steeper."""
    axes, up, across = _together((axis, vertical, horizontal), _axis, _k, _k)
    return _steep_or_flat(axes[up != across], np.where(up > across, 90, 0)[up != across])


def lies_near(axis: Column, meridian: float) -> bool:
    """Whether nearly every axis is closer to this meridian than to the one across it."""
    (axes,) = _together((axis,), _axis)
    return len(axes) > 5 and bool(np.mean(axis_difference(axes, np.array(meridian)) <= 45) > 0.97)


def are_no_axes(angles: Array) -> bool:
    """Whether enough of them stay below 75° or are mostly oblique, as chamber angles and sizes are."""
    is_oblique = np.abs(angles % 90 - 45) < 15
    return len(angles) >= _FEWEST_AXES and bool(angles.max() < 75 or is_oblique.mean() > 0.7)


def seem_fellow_eyes(first: Column, second: Column) -> bool:
    """Right and left eyes agree better after one is mirrored, and two visits of one eye agree worse."""
    a, b = np.radians(2 * _together((first, second), _axis))
    gain = np.cos(a + b) - np.cos(a - b)
    if len(gain) < 6 or np.cos(a + b).mean() < 0.3:
        return False
    return bool(gain.mean() > _MIRRORED_BEYOND_CHANCE * gain.std(ddof=1) / np.sqrt(len(gain)))


def some_vectors(table: Table, measures: Sequence[Measure]) -> list[Array]:
    """Each measure in the same few rows, with NaN where it has no reading or no cylinder."""
    rows = np.random.default_rng(0).permutation(len(table))[:_ROWS]
    names = {name for measure in measures for name in (*measure.columns, measure.sphere)}
    few = table.narrowed_to({name for name in names if name}).take(rows)
    return [read_measure(few, measure, False, 180.0, Reasons()).vectors for measure in measures]


def are_alike(first: Array, second: Array, within: float) -> bool:
    """Whether two sets of vectors are one, but for rounding."""
    apart = np.abs(first - second)[np.abs(first) + np.abs(second) > 0]
    return len(apart) > 5 and bool(np.mean(apart <= within) > 0.9)


def _steep_or_flat(axes: Array, steep: Array) -> str | None:
    apart = axis_difference(axes, steep)
    return None if len(apart) < 6 else "steep" if _mostly(apart <= 45) else "flat" if _mostly(apart >= 45) else None


def _mostly(holds: Array) -> bool:
    return len(holds) > 0 and bool(holds.mean() >= _MOST)


def _axis(cell: str) -> float:
    return read_axis(cell).axis


def _k(cell: str) -> float:
    found = read_curvature(cell)
    # The back of the cornea has a minus power.
    return -read_number(cell) if found.fault and -12 < read_number(cell) < 0 else found.cylinder


def _together(columns: Sequence[Column], *readers: Callable[[str], float]) -> Array:
    """The numbers of some rows that have them all. One reader may serve every column."""
    filled = np.flatnonzero(np.logical_and.reduce([column.codes > 0 for column in columns]))
    rows = filled[np.linspace(0, len(filled) - 1, min(len(filled), _ROWS)).astype(int)].tolist()
    each = zip(columns, readers * (len(columns) // len(readers)), strict=True)
    numbers = np.array([[read(column[row]) for row in rows] for column, read in each])
    return numbers[:, np.isfinite(numbers).all(axis=0)]
