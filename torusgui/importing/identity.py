"""Whose eye each row is."""

from dataclasses import dataclass

import numpy as np

from torusgui.clinic.eyes import SIDES
from torusgui.clinic.notation import is_missing, read_side
from torusgui.importing.mapping import Mapping
from torusgui.importing.privacy import identifies_by_name
from torusgui.importing.table import Column, Table, fold
from torusgui.stats.circular import Array


@dataclass(frozen=True, eq=False)
class Identity:
    """For each row of the table."""

    patient: Array
    patients: list[str]
    side: Array
    carried_down: int
    renamed: bool
    nameless: Array
    """No patient, or a word such as "Mean" among numbered patients."""


def categories(column: Column) -> tuple[Array, list[str]]:
    """Codes in order of appearance, with -1 for missing. Letter case and spacing make no difference."""
    places: dict[str, int] = {}
    labels: list[str] = []
    codes = np.full(len(column.values), -1)
    present, first = np.unique(column.codes, return_index=True)
    for code in present[np.argsort(first)].tolist():
        value = column.values[code]
        if value.isdecimal() or not is_missing(value):
            codes[code] = places.setdefault(fold(value), len(places))
            if len(places) > len(labels):
                labels.append(value)
    return codes[column.codes], labels


def eye_codes(column: Column) -> list[str]:
    """The values of an eye column that does not name both eyes plainly, such as 1 and 2."""
    labels = categories(column)[1]
    named = {read_side(label) for label in labels[:50]} - {""}
    return labels if not named or (len(named) == 1 and len(labels) == 2 and not all(map(read_side, labels))) else []


def pseudonyms(count: int) -> list[str]:
    return [f"#{number}" for number in range(1, count + 1)]


def identify(table: Table, mapping: Mapping) -> Identity:
    side = _sides(table, mapping)
    if mapping.patient is None:
        return Identity(np.full(len(table), -1), [], side, 0, False, np.ones(len(table), dtype=bool))
    column = table[mapping.patient]
    patient, patients = categories(column)
    above = np.maximum.accumulate(np.where(column.codes > 0, np.arange(len(table)), -1))
    carried = (column.codes == 0) & (above >= 0)
    if mapping.visits is None:
        # Only a fellow eye on the very next row can belong to the patient above.
        carried &= (np.arange(len(table)) - above == 1) & (len(mapping.eyes) == 1)
        carried &= (side > 0) & (side[above] == 3 - side) if mapping.eye else carried.mean() >= 0.2
    elif mapping.eye:
        stated = np.maximum.accumulate(np.where(table[mapping.eye].codes > 0, np.arange(len(table)), 0))
        side = np.where(carried & (stated >= above), side[stated], side)
    patient = np.where(carried, patient[above], patient)
    if mapping.visits and mapping.eye:
        # A record with one eye may name it at its first visit alone.
        right, left = (np.isin(patient, patient[side == code]) for code in (1, 2))
        side = np.where((table[mapping.eye].codes == 0) & (patient >= 0) & (right != left), np.where(right, 1, 2), side)
    numbered = np.array([name.isdecimal() or any(map(str.isdecimal, name)) for name in patients] + [False])[patient]
    renamed = identifies_by_name(column)
    return Identity(
        patient,
        pseudonyms(len(patients)) if renamed else patients,
        side,
        int(carried.sum()),
        renamed,
        (patient < 0) | (~numbered & (numbered.mean() > 0.7)),
    )


def _sides(table: Table, mapping: Mapping) -> Array:
    if mapping.eye is None or len(mapping.eyes) > 1:
        return np.zeros(len(table), dtype=int)
    column, right = table[mapping.eye], mapping.right_eye_code
    if right is not None and eye_codes(column):
        return column.map(lambda value: 0 if is_missing(value) else 1 if fold(value) == fold(right) else 2, int)
    return column.map(lambda value: SIDES.index(read_side(value)), int)
