"""Whose eye each row is."""

import re
from dataclasses import dataclass

import numpy as np

from torusgui.clinic.levels import says
from torusgui.clinic.notation import is_missing, read_number
from torusgui.clinic.study import SIDES
from torusgui.importing.meaning.privacy import identifies_by_name
from torusgui.importing.meaning.vocabulary import read_side, senses_in
from torusgui.importing.roles import Roles
from torusgui.importing.table import Column, Table, fold
from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array
from torusgui.stats.patients.clusters import combined_codes

_AGEING = 3  # years between one patient's rows
_WITH_EYE = re.compile(r"(.*\d)[\W_]*([^\W\d_]{1,5})\W?")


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


def categories(column: Column, progress: Progress = SILENT) -> tuple[Array, list[str]]:
    """Codes in order of appearance, with -1 for missing. Letter case and spacing make no difference."""
    places: dict[str, int] = {}
    labels: list[str] = []
    codes = np.full(len(column.values), -1)
    present, first = np.unique(column.codes, return_index=True)
    for code in progress.checking(present[np.argsort(first)].tolist()):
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


def split_eye_off(cell: str) -> tuple[str, str]:
    """The patient and the side of an identifier such as P01-OD."""
    found = _WITH_EYE.fullmatch(cell)
    return (found[1], side) if found and (side := read_side(found[2])) else (cell, "")


def pseudonyms(count: int) -> list[str]:
    return [f"#{number}" for number in range(1, count + 1)]


def contradictions(table: Table, patient: Array) -> dict[str, Array]:
    """By column of ages, birth dates or sexes: a row of each patient who has two. `patient` is -1 where unknown."""
    found = {}
    for column in table.columns:
        if says(column.name, "age"):
            traits, allowed = column.map(read_number), _AGEING
        elif senses_in(column.name) & {"sex", "birth"}:
            traits, allowed = np.where((codes := categories(column)[0]) < 0, np.nan, codes), 0
        else:
            continue
        rows = np.flatnonzero(np.isfinite(traits) & (patient >= 0))
        _, first, own = np.unique(patient[rows], return_index=True, return_inverse=True)
        odd = rows[np.abs(traits[rows] - traits[rows[first]][own]) > allowed]
        if len(odd):
            found[column.name] = np.sort(odd[np.unique(patient[odd], return_index=True)[1]])
    return found


def identify(table: Table, roles: Roles, progress: Progress = SILENT) -> Identity:
    side = _sides(table, roles)
    if roles.patient is None:
        return Identity(np.full(len(table), -1), [], side, 0, False, np.ones(len(table), dtype=bool))
    column = table[roles.patient]
    if roles.eye == roles.patient:
        column = column.rewritten(lambda cell: split_eye_off(cell)[0])
    patient, patients = categories(column, progress)
    above = np.maximum.accumulate(np.where(column.codes > 0, np.arange(len(table)), -1))
    carried = (column.codes == 0) & (above >= 0) & (table.sheet_of_rows == table.sheet_of_rows[above])
    if not roles.ties_rows:
        carried &= _is_fellow_eye(carried, above, side, roles)
    patient = np.where(carried, patient[above], patient)
    if roles.ties_rows and roles.eye:
        side = _with_sides_named_once(table[roles.eye], side, patient, carried, above)
    elif roles.eye_column and table.source.parts:
        # A sheet with no column for the eye takes it from one that lists the patient with one eye.
        has_no_column = ~np.isin(table.sheet_of_rows, table.sheet_of_rows[side > 0])
        side = np.where(has_no_column, _only_sides(side, patient), side)
    numbered = np.array([any(map(str.isdecimal, name)) for name in progress.checking(patients)] + [False])[patient]
    nameless = (patient < 0) | (~numbered & (numbered.sum() > 0.7 * len(numbered)))
    if renamed := identifies_by_name(column):
        patients = pseudonyms(len(patients))
    if roles.sheets == "separate":
        patient, patients = _numbered_by_sheet(patient, patients, table.sheet_of_rows)
    return Identity(patient, patients, side, int(carried.sum()), renamed, nameless)


def _is_fellow_eye(blank: Array, above: Array, side: Array, roles: Roles) -> Array:
    """Only a fellow eye on the very next row can belong to the patient above."""
    next_row = blank & (np.arange(len(blank)) - above == 1) & (len(roles.sides) == 1)
    return next_row & ((side > 0) & (side[above] == 3 - side) if roles.eye else next_row.sum() >= 0.2 * len(blank))


def _with_sides_named_once(column: Column, side: Array, patient: Array, carried: Array, above: Array) -> Array:
    """An eye may be named on its first row alone."""
    stated = np.maximum.accumulate(np.where(column.codes > 0, np.arange(len(side)), 0))
    side = np.where(carried & (stated >= above), side[stated], side)
    return np.where((column.codes == 0) & (side == 0), _only_sides(side, patient), side)


def _only_sides(side: Array, patient: Array) -> Array:
    """For each row, the one eye that its patient has in the table, or 0."""
    right, left = (np.isin(patient, patient[side == code]) for code in (1, 2))
    return np.where((patient >= 0) & (right != left), np.where(right, 1, 2), 0)


def _numbered_by_sheet(patient: Array, patients: list[str], sheet: Array) -> tuple[Array, list[str]]:
    known = patient >= 0
    sheets, people = sheet[known], patient[known]
    codes = combined_codes(sheets, people)
    first = np.unique(codes, return_index=True)[1]
    patient = patient.copy()
    patient[known] = codes
    return patient, [
        f"{patients[code]} (sheet {number})" for number, code in zip(sheets[first], people[first], strict=True)
    ]


def _sides(table: Table, roles: Roles) -> Array:
    if roles.eye_column is None:
        return np.zeros(len(table), dtype=int)
    column, right = table[roles.eye_column], roles.right_eye_code
    if roles.eye == roles.patient:
        return column.map(lambda cell: SIDES.index(split_eye_off(cell)[1]), int)
    if right is not None and eye_codes(column):
        return column.map(lambda value: 0 if is_missing(value) else 1 if fold(value) == fold(right) else 2, int)
    return column.map(lambda value: SIDES.index(read_side(value)), int)
