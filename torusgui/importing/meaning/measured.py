"""Read one measurement's columns as steep meridians and cylinders."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from torusgui.clinic.axes import transpose
from torusgui.clinic.notation import (
    LARGEST_CYLINDER,
    Cell,
    Fault,
    is_missing,
    read_axis,
    read_curvature,
    read_cylinder,
    read_number,
    read_posterior_curvature,
    read_prescription,
    read_sphere,
    read_two_ks,
)
from torusgui.clinic.study import Cause, Reason
from torusgui.clinic.vectors import to_vector
from torusgui.importing.meaning.values import holds_hundredths, numbers_in
from torusgui.importing.roles import COMPONENTS, Measure
from torusgui.importing.table import Column, Table
from torusgui.stats.arrays import Array

_CAUSES = {
    Fault.MISSING: Cause.MISSING,
    Fault.MISSING_CODE: Cause.MISSING_CODE,
    Fault.AXIS_RANGE: Cause.OUT_OF_RANGE,
    Fault.POWER_RANGE: Cause.OUT_OF_RANGE,
}


class Reasons:
    """Collects the reasons of one reading, and hands out their places."""

    def __init__(self) -> None:
        self.all: list[Reason] = []

    def add(self, cause: Cause, text: str) -> int:
        self.all.append(Reason(cause, text))
        return len(self.all) - 1


@dataclass(frozen=True, eq=False)
class Measured:
    """For each row of the table."""

    axis: Array
    cylinder: Array | None
    reason: Array
    absent: Array
    sign: Array
    """As the file gave it."""
    turned: Array
    sphere: Array | None
    """Of the plus-cylinder form."""
    axis_is_assumed: bool = False

    @property
    def is_measured(self) -> Array:
        return (self.reason < 0) if self.cylinder is None else (self.reason < 0) | (self.cylinder == 0)

    @property
    def vectors(self) -> Array:
        """NaN where there is no reading or no cylinder."""
        return to_vector(np.full(len(self.axis), np.nan) if self.cylinder is None else self.cylinder, self.axis)


@dataclass(frozen=True, eq=False)
class _Cells:
    axis: Array
    cylinder: Array
    sign: Array
    reason: Array
    absent: Array
    sphere: Array
    assumed: Array


def read_measure(table: Table, measure: Measure, radians: bool, limit: float, reasons: Reasons) -> Measured:
    assert measure.axis is not None
    if measure.form in COMPONENTS and measure.cylinder:
        return _components(table, measure, (measure.cylinder, measure.axis), reasons)
    axes = _read(table[measure.axis], _axis_reader(table, measure, radians, limit), reasons)
    cylinder, sign, reason = axes.cylinder, axes.sign, axes.reason
    in_cell = ~np.isnan(cylinder)
    has_cylinders = measure.cylinder is not None or in_cell.sum() > 0.5 * np.sum(
        (reason < 0) & (in_cell | (axes.axis != 0))
    )
    if measure.cylinder is not None:
        powers = _powers(table, measure.cylinder, measure, reasons)
        if measure.form == "prescription" and measure.sphere:
            alone = axes.absent & table[measure.cylinder].map(is_missing, bool)
            alone &= np.isfinite(table[measure.sphere].map(read_sphere))
            powers = replace(powers, cylinder=np.where(alone, 0, powers.cylinder))
        cylinder = np.where(in_cell, cylinder, powers.cylinder)
        sign = np.where(in_cell | (sign != 0), sign, powers.sign)
        reason = np.where((reason < 0) & ~in_cell, powers.reason, reason)
    elif has_cylinders:
        # Among prescriptions a bare number may be a sphere, and must not pass for an axis. A bare 0 is plano.
        cylinder = np.where(~in_cell & (axes.axis == 0), 0, cylinder)
        bare = reasons.add(
            Cause.UNREADABLE, f"“{measure.axis}” has a number alone, where other rows have prescriptions"
        )
        reason = np.where((reason < 0) & ~in_cell, bare, reason)
    zero = reasons.add(
        Cause.ZERO_CYLINDER, f"Zero cylinder in “{measure.cylinder or measure.axis}”, so there is no axis"
    )
    reason = np.where(cylinder == 0, zero, reason)
    flat_by_default = measure.meridian.endswith("flat")
    turned = np.where((sign == 0) | measure.meridian.startswith("always"), flat_by_default, sign < 0)
    turned &= (reason < 0) & (limit == 180)
    axis = np.where(reason < 0, np.where(turned, transpose(axes.axis), axes.axis), np.nan)
    cylinder = np.where((reason < 0) | (cylinder == 0), cylinder, np.nan)
    sphere = table[measure.sphere].map(read_sphere) if measure.sphere else axes.sphere
    plus_sphere = np.where(turned, sphere - cylinder, sphere) if np.isfinite(sphere).any() else None
    absent = axes.absent & (cylinder != 0)
    assumed = bool(axes.assumed.sum() > 0.5 * np.sum(axes.reason < 0, where=axes.cylinder != 0))
    return Measured(axis, cylinder if has_cylinders else None, reason, absent, sign, turned, plus_sphere, assumed)


def _components(table: Table, measure: Measure, names: tuple[str, str], reasons: Reasons) -> Measured:
    parts = [_read(table[name], read_cylinder, reasons) for name in names]
    turn = -1 if measure.meridian.endswith("flat") else 1
    x, y = (
        turn * factor * part.cylinder * np.where(part.sign < 0, -1, 1)
        for factor, part in zip(COMPONENTS[measure.form], parts, strict=True)
    )
    reason, cylinder = np.where(parts[0].reason >= 0, parts[0].reason, parts[1].reason), np.hypot(x, y)
    zero = reasons.add(Cause.ZERO_CYLINDER, f"“{names[0]}” and “{names[1]}” are zero, so there is no axis")
    reason = np.where(cylinder == 0, zero, reason)
    axis = np.where(reason < 0, np.degrees(np.arctan2(y, x)) / 2 % 180, np.nan)
    sphere = table[measure.sphere].map(read_sphere) - cylinder / 2 if measure.sphere else None
    unsigned = np.zeros(len(table), dtype=np.int8)
    return Measured(axis, cylinder, reason, parts[0].absent | parts[1].absent, unsigned, unsigned > 0, sphere)


def _axis_reader(table: Table, measure: Measure, radians: bool, limit: float) -> Callable[[str], Cell]:
    if measure.across is not None and measure.axis == measure.cylinder:
        return _vertical if measure.form == "vertical K" else _axis_of_meridian
    if measure.form == "prescription" and measure.cylinder is None:
        return read_prescription
    if measure.form == "two Ks":
        return read_two_ks
    read, half_turn = partial(read_axis, limit=limit, radians=radians), np.pi if radians else 180.0
    numbers = numbers_in(table[measure.axis or ""]) if limit == 360 else np.empty(0)
    if len(set(numbers[numbers < 0])) < 2 or np.mean(np.abs(numbers) <= 1.001 * half_turn) < 0.95:
        return read

    def signed_direction(text: str) -> Cell:
        """Plain directions are often written from -180 to 180."""
        value = read_number(text.removesuffix("°"))
        return read(str(value + 2 * half_turn) if -1.001 * half_turn <= value < 0 else text)

    return signed_direction


def _axis_of_meridian(text: str) -> Cell:
    found = read_curvature(text)
    return Cell(found.axis, fault=found.fault or (None if found.axis >= 0 else Fault.MISSING))


def _vertical(text: str) -> Cell:
    return Cell(90.0, fault=read_curvature(text).fault, axis_is_assumed=True)


def _powers(table: Table, along: str, measure: Measure, reasons: Reasons) -> _Cells:
    if (across := measure.across) is None:
        per_dioptre = 100 if holds_hundredths(table[along]) else 1
        return _read(table[along], partial(read_cylinder, per_dioptre=per_dioptre), reasons)
    read = read_posterior_curvature if measure.form == "posterior K" else read_curvature
    first, second = (_read(table[name], read, reasons) for name in (along, across))
    difference = np.round(first.cylinder - second.cylinder, 9)
    reason = np.where(first.reason >= 0, first.reason, second.reason)
    apart = reasons.add(Cause.OUT_OF_RANGE, f"“{along}” and “{across}” are more than {LARGEST_CYLINDER:g} D apart")
    reason = np.where(np.abs(difference) > LARGEST_CYLINDER, apart, reason)
    return replace(first, cylinder=np.abs(difference), sign=np.sign(np.nan_to_num(difference)), reason=reason)


def _read(column: Column, read: Callable[[str], Cell], reasons: Reasons) -> _Cells:
    sample = column.sample()
    commas_are_decimal = sum("," in cell for cell in sample) > 0.1 * len(sample)
    fields = np.empty((len(column.values), 7))
    for code, text in enumerate(column.values):
        # Where other cells have no decimal comma, 1,700 is a slip for 170 sooner than it is 1.7.
        grouped = "," in text and not commas_are_decimal and re.fullmatch(r"[1-9],\d{3}", text)
        found = Cell(fault=Fault.UNREADABLE) if grouped else read(text)
        reason = -1 if found.fault is None else reasons.add(*_explain(column.name, text, found.fault))
        fields[code] = (
            found.axis,
            found.cylinder,
            found.sign,
            reason,
            found.fault in (Fault.MISSING, Fault.MISSING_CODE),
            found.sphere,
            found.axis_is_assumed,
        )
    axis, cylinder, sign, places, absent, sphere, assumed = fields.T
    codes = column.codes
    return _Cells(
        axis[codes],
        cylinder[codes],
        sign.astype(np.int8)[codes],
        places.astype(int)[codes],
        (absent > 0)[codes],
        sphere[codes],
        (assumed > 0)[codes],
    )


def _explain(column: str, text: str, fault: Fault) -> tuple[Cause, str]:
    if fault is Fault.MISSING:
        return Cause.MISSING, f"“{column}” is missing"
    if fault in (Fault.UNREADABLE, Fault.DATE):
        # Such a cell could hold a name or a birth date, so it is not quoted.
        return Cause.UNREADABLE, f"“{column}” {fault}"
    return _CAUSES.get(fault, Cause.UNREADABLE), f"“{text[:40]}” in “{column}” {fault}"
