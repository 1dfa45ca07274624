"""What a column seems to hold, by its cells alone."""

from collections.abc import Callable
from math import isfinite

import numpy as np

from torusgui.clinic.notation import Cell, Fault, is_missing, read_axis, read_curvature, read_number
from torusgui.importing.table import Column
from torusgui.stats.arrays import Array

_USUAL_CYLINDERS = 10.0  # dioptres
_CODES = (888, 999, -99, 88, 99)


def numbers_in(column: Column) -> Array:
    """Of a sample of the cells, without missing-value codes."""
    numbers = np.array([read_number(cell) for cell in column.sample()])
    return numbers[np.isfinite(numbers) & ~np.isin(numbers, _CODES)]


def is_numeric(column: Column) -> bool:
    cells = [cell for cell in column.sample() if not is_missing(cell)]
    return sum(isfinite(read_number(cell)) for cell in cells) > 0.7 * len(cells)


def count_of_axes(column: Column) -> int:
    return sum(cell.fault in (None, Fault.AXIS_RANGE) for cell in _cells(column))


def holds_prescriptions(column: Column) -> bool:
    """A bare 0 says nothing either way."""
    cells = [cell for cell in _cells(column) if cell.axis != 0 or cell.cylinder >= 0]
    written = sum(cell.cylinder >= 0 for cell in cells)
    with_axis = sum(cell.cylinder > 0 for cell in cells)
    return written > 0.5 * len(cells) or with_axis > max(2, sum(cell.fault is None for cell in cells) / 2)


def holds(column: Column, read: Callable[[str], Cell]) -> bool:
    return any(read(cell).fault is None for cell in column.sample())


def holds_curvatures(column: Column) -> bool:
    """K readings or radii, rather than cylinders."""
    cells = column.values[1:30]
    return sum(read_curvature(cell).fault is None for cell in cells) > 0.7 * len(cells)


def holds_meridians(column: Column) -> bool:
    """K readings with their axes, such as 43.75@92."""
    cells = column.values[1:30]
    return sum(read_curvature(cell).axis >= 0 for cell in cells) > 0.5 * len(cells)


def holds_hundredths(column: Column) -> bool:
    """Cylinders written without their decimal point, as -125 for -1.25 D."""
    sizes = np.abs(numbers := numbers_in(column))[numbers != 0]
    return len(sizes) > 2 and bool(np.mean((sizes % 25 == 0) & (sizes <= 100 * _USUAL_CYLINDERS)) > 0.9)


def holds_small_powers(column: Column) -> bool:
    numbers = numbers_in(column)
    return len(numbers) > 2 and bool(np.median(np.abs(numbers)) < 4)


def holds_quarter_dioptres(column: Column) -> bool:
    numbers = numbers_in(column)
    if len(numbers) < max(3, 0.5 * len(column.sample())):
        return False
    in_quarters = np.mean((numbers % 0.25 == 0) & (np.abs(numbers) <= _USUAL_CYLINDERS)) > 0.9
    return bool(in_quarters and (numbers % 1).any() and np.ptp(numbers) > 0)


def share_of_minus(column: Column) -> float:
    """Among the numbers that are not zero."""
    numbers = numbers_in(column)
    return float(np.mean(numbers[numbers != 0] < 0)) if numbers.any() else 0.0


def holds_minus_cylinders(column: Column) -> bool:
    return (holds_small_powers(column) or holds_hundredths(column)) and share_of_minus(column) > 0.2


def is_spread_like_axes(column: Column) -> bool:
    cells = _cells(column)
    axes = np.array([cell.axis for cell in cells if cell.fault is None])
    if len(axes) < max(0.9 * len(cells), 3):
        return False
    return bool(axes.max() > 110 and np.ptp(axes) > 70 and (np.diff(axes) < 0).mean() > 0.1)


def _cells(column: Column) -> list[Cell]:
    return [cell for cell in map(read_axis, column.sample()) if cell.fault not in (Fault.MISSING, Fault.MISSING_CODE)]
