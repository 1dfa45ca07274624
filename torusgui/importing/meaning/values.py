"""What a column seems to hold, by its cells alone."""

import re
from collections.abc import Callable
from functools import lru_cache
from math import isfinite

import numpy as np

from torusgui.clinic.notation import (
    Cell,
    Fault,
    has_accounting_minus,
    holds_two_ks,
    is_missing,
    read_axis,
    read_curvature,
    read_cylinder,
    read_number,
    read_posterior_curvature,
    two_ks,
)
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.vocabulary import words_of
from torusgui.importing.table import Column
from torusgui.stats.arrays import Array

_USUAL_CYLINDERS = 10.0  # dioptres
_WIDEST_RADII = 1.6  # the 90th centile over the 10th; cylinders go beyond it
_ARCS = re.compile(r"[12] ?[xX×] ?(?:[1-8][05]|90) ?(?:°|deg)?")
_CODES = (888, 999, -99, 88, 99)
_read_axis = lru_cache(maxsize=4096)(read_axis)


def numbers_in(column: Column) -> Array:
    """Of a sample of the cells, without missing-value codes."""
    numbers = np.array([_signed_number(cell) for cell in column.sample()])
    return numbers[np.isfinite(numbers) & ~np.isin(numbers, _CODES)]


def holds_plain_numbers(column: Column) -> bool:
    return all(isfinite(_signed_number(cell)) for cell in column.sample())


def is_numeric(column: Column) -> bool:
    cells = [cell for cell in column.sample() if not is_missing(cell)]
    return sum(isfinite(read_number(cell)) for cell in cells) > 0.7 * len(cells)


def count_of_axes(column: Column) -> int:
    return sum(cell.fault in (None, Fault.AXIS_RANGE) for cell in _cells(column))


def holds_prescriptions(column: Column) -> bool:
    """A small bare number may be a sphere, so it says nothing either way."""
    cells = [cell for cell in _cells(column) if not cell.axis <= 6 or cell.cylinder >= 0]
    written = sum(cell.cylinder >= 0 for cell in cells)
    with_axis = sum(cell.cylinder > 0 for cell in cells)
    is_most = written > 0.5 * len(cells) or with_axis > max(2, sum(cell.fault is None for cell in cells) / 2)
    return with_axis > 0 and is_most


def holds_spheres_too(column: Column) -> bool:
    """Whether its prescriptions have spheres, and are not just cylinders with axes."""
    spheres = [cell.sphere for cell in _cells(column) if cell.cylinder > 0]
    return sum(map(isfinite, spheres)) > 0.5 * len(spheres)


def holds_arcs(column: Column) -> bool:
    """Such as 2 x 50°, for a pair of relaxing incisions. Cylinders would have fractions, and axes beyond 90°."""
    cells = [cell for cell in column.sample(60) if not is_missing(cell)]
    return sum(bool(_ARCS.fullmatch(cell)) for cell in cells) > max(5, 0.9 * len(cells))


def holds_rules(column: Column) -> bool:
    """WTR or ATR, with no size."""
    cells = _cells(column)
    return sum(cell.axis_is_assumed and not cell.cylinder >= 0 for cell in cells) > 0.3 * len(cells)


def holds_pairs_of_ks(column: Column) -> bool:
    """Such as 43.25/44.50, with no axis."""
    cells = [cell for cell in column.sample(60) if not is_missing(cell)]
    return sum(holds_two_ks(cell) and read_cylinder(cell).fault is None for cell in cells) > 0.7 * len(cells)


def holds_two_ks_and_an_axis(column: Column) -> bool:
    """Such as 43.25/44.50 x 90."""
    cells = [cell for cell in column.sample(60) if not is_missing(cell)]
    return sum(holds_two_ks(cell) and read_cylinder(cell).fault is not None for cell in cells) > len(cells) / 2


def has_the_steeper_k_first(column: Column) -> bool:
    pairs = [ks for cell in column.sample(60) if (ks := two_ks(cell))]
    return sum(first > second for first, second in pairs) > sum(first < second for first, second in pairs)


def holds_both_meridians(column: Column) -> bool:
    """Such as 42.50@2 / 43.75@92."""
    cells = column.sample(20)
    return sum(bool(re.search(r"[34]\d\b.*[34]\d[.,]", cell)) for cell in cells) > 0.5 * len(cells)


def holds_plus_signs(column: Column) -> bool:
    return any(cell.startswith("+") for cell in column.values[:300])


def holds_a_zero(column: Column) -> bool:
    return any(read_cylinder(cell).cylinder == 0 for cell in column.values[:2000])


def holds_only_zeros(column: Column) -> bool:
    sizes = {size for cell in column.values[:50] if isfinite(size := read_cylinder(cell).cylinder)}
    return sizes == {0}


def holds_sizes(column: Column) -> bool:
    """Unsigned dioptres, as a keratometer gives them."""
    numbers = numbers_in(column)
    is_spread = len(set(numbers)) > 5 and numbers.min() >= 0 and 1 < numbers.max() <= _USUAL_CYLINDERS
    return bool(is_spread and (numbers % 1).any() and np.median(numbers) < 4 and numbers.std() > 0.2 * numbers.mean())


def holds(column: Column, read: Callable[[str], Cell]) -> bool:
    return any(read(cell).fault is None for cell in column.sample())


def holds_large_cylinders(column: Column) -> bool:
    """After a graft, cylinders in dioptres are as large as radii in millimetres, but they vary far more."""
    numbers = np.abs(numbers_in(column))
    sizes = numbers[numbers > 0] if len(numbers) > len(column.sample()) / 2 else _written_cylinders(column)
    if not len(sizes) or not 4 <= np.median(sizes) < 12:
        return False
    header = column.path[-1] if column.path else column.name
    words = [word for word in words_of(header) if word.key != "power"]
    if meaning(header).mark or any(word.key == "mm" for word in words):
        return False
    low, high = np.percentile(sizes, [10, 90])
    return any(word.means("cylinder", "difference") for word in words) or bool(high > _WIDEST_RADII * low)


def holds_curvatures(column: Column) -> bool:
    """K readings or radii, rather than cylinders."""
    cells = column.values[1:30]
    could_be = sum(read_curvature(cell).fault is None for cell in cells) > 0.7 * len(cells)
    return could_be and not holds_large_cylinders(column)


def holds_posterior_ks(column: Column) -> bool:
    """About -6 D. A myope's spheres are alike, but go in quarters and vary far more."""
    cells = column.values[1:30]
    fit = sum(read_posterior_curvature(cell).fault is None for cell in cells)
    others = (holds_curvatures, holds_quarter_dioptres, holds_large_cylinders)
    return fit > 0.9 * len(cells) and not any(holds(column) for holds in others)


def holds_meridians(column: Column) -> bool:
    """K readings with their axes, such as 43.75@92."""
    cells = [cell for cell in column.values[1:30] if not is_missing(cell)]
    is_k = [read_curvature(cell).axis >= 0 and not re.fullmatch(r"\d\d?/\d+", cell) for cell in cells]
    return sum(is_k) > 0.5 * len(cells) and not holds_large_cylinders(column)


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


def _written_cylinders(column: Column) -> Array:
    return np.array([cell.cylinder for cell in _cells(column) if cell.cylinder > 0])


def _cells(column: Column) -> list[Cell]:
    return [cell for cell in map(_read_axis, column.sample()) if cell.fault not in (Fault.MISSING, Fault.MISSING_CODE)]


@lru_cache(maxsize=4096)
def _signed_number(cell: str) -> float:
    return -read_number(cell) if has_accounting_minus(cell) else read_number(cell)
