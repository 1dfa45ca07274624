"""The part of a table that may go into a project: what the analysis needs, and nothing that could name a person."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from math import isnan
from string import ascii_uppercase

import numpy as np

from torusgui.clinic.notation import (
    Fault,
    is_missing,
    read_axis,
    read_curvature,
    read_cylinder,
    read_number,
    read_prescription,
    read_sphere,
    without_words_after,
)
from torusgui.clinic.study import Factor
from torusgui.importing.meaning.dates import is_date
from torusgui.importing.meaning.identity import categories, eye_codes, identify, pseudonyms, split_eye_off
from torusgui.importing.meaning.numbers import NumberKind, kind_of
from torusgui.importing.meaning.privacy import identifies_by_name, is_personal
from torusgui.importing.meaning.times import names_a_time
from torusgui.importing.meaning.values import is_numeric
from torusgui.importing.meaning.vocabulary import read_side, words_of
from torusgui.importing.pointing.rows import MARKED, marked_rows
from torusgui.importing.roles import Roles
from torusgui.importing.table import Column, Table, fold
from torusgui.stats.arrays import Array

_ANSWERS = {"yes", "no", "true", "false", "male", "female"}
_TEXT = "[text]"
_LONG_NUMBER = re.compile(r"(?<![\d.,])\d{7,}")
_PLACEHOLDERS = {Fault.UNREADABLE: _TEXT, Fault.DATE: "00:00"}


def redacted(table: Table, roles: Roles, factors: Sequence[Factor] = (), chosen: Collection[str] = ()) -> Table:
    """`factors` are the study's columns, of which the user has named those in `chosen`."""
    needed = {
        name: _for_questions(table[name], factor, factor.column in chosen)
        for factor in factors
        for name in filter(None, (factor.column, factor.twin))
        if name not in roles.columns and (factor.is_baseline or factor.about or factor.column in chosen)
    }
    kept = [found for column in table.columns if (found := needed.get(column.name) or _redacted(column, table, roles))]
    source, names = table.source, [column.name for column in kept]
    notes = source.notes
    if dropped := len(set(table.names) - set(names) - set(table.sheet_columns)):
        notes += (f"The project leaves out {dropped} of the file's columns, which could have identified someone.",)
    parts = tuple(f"Sheet {number}" for number in range(1, len(source.parts) + 1))
    return replace(
        table,
        source=replace(source, sheet=None, sheets=(), parts=parts, notes=notes),
        columns=tuple(kept),
        sheet_columns=tuple(name for name in table.sheet_columns if name in names),
        originals=(),
    )


def _redacted(column: Column, table: Table, roles: Roles) -> Column | None:
    if column.name == roles.patient:
        return _patients(column, table, roles)
    if is_personal(column):
        return None
    if column.uncalculated:
        return column.rewritten(lambda cell: cell and _TEXT)
    if roles.visits and column.name == roles.visits.surgery_date != roles.visits.column:
        return column.rewritten(lambda cell: cell if not cell or is_date(cell) else _TEXT)
    if number := next((number for number in roles.numbers if column.name in number.columns), None):
        return column.rewritten(partial(_as_number, kind=kind_of(number.kind)))
    if column.name in roles.naming_columns and MARKED in roles.skipped:
        # A row that the user marked as not data may be a note about someone.
        of_eyes = set(column.take(np.flatnonzero(~np.isin(table.rows, marked_rows(table)))).values)
        return column.rewritten(lambda cell: cell if cell in of_eyes else _TEXT)
    if column.name in roles.naming_columns or _is_plain_code(column):
        return column
    if column.name == roles.eye:
        codes = eye_codes(column)[:3]
        return (
            column if 0 < len(codes) < 3 else column.rewritten(lambda c: c if read_side(c) or is_missing(c) else _TEXT)
        )
    is_wanted = column.name in roles.columns or (column.name not in table.sheet_columns and _is_measurement(column))
    return column.rewritten(_without_free_text) if is_wanted else None


def _for_questions(column: Column, factor: Factor, is_chosen: bool) -> Column:
    """The checks need to know which eyes share a level, but not its name, which may be a surgeon's."""
    if factor.levels is None or is_numeric(column):
        return column.rewritten(lambda cell: cell if is_missing(cell) or not isnan(read_number(cell)) else _TEXT)
    codes = {fold(level): level for level in factor.levels}
    if not (is_chosen or factor.about in ("age", "sex") or _is_plain_code(column)):
        codes = dict(zip(codes, _codes(len(codes)), strict=False))
    return column.rewritten(lambda cell: codes.get(fold(cell), cell if is_missing(cell) else _TEXT))


def _codes(count: int) -> list[str]:
    """In alphabetical order, and with no digits that could pass for a scale."""
    letters = product(ascii_uppercase, repeat=1 if count <= len(ascii_uppercase) else 2)
    return [f"Code {''.join(code)}" for code in letters]


def _patients(column: Column, table: Table, roles: Roles) -> Column:
    return with_pseudonyms(column, table, roles) if identifies_by_name(_people(column, roles)) else column


def _people(column: Column, roles: Roles) -> Column:
    return column.rewritten(lambda cell: split_eye_off(cell)[0]) if roles.eye == roles.patient else column


def with_pseudonyms(column: Column, table: Table, roles: Roles) -> Column:
    names_eyes, people = roles.eye == roles.patient, _people(column, roles)
    numbered = _numbered(people, identify(table, roles).nameless)
    if not names_eyes:
        return numbered
    return Column.of(
        column.name, (f"{numbered[row]} {split_eye_off(column[row])[1]}".strip() for row in range(len(table)))
    )


def _numbered(column: Column, nameless: Array) -> Column:
    """The same numbers that the window shows. Cells that say "missing" stay as they are."""
    codes, labels = categories(column)
    of_value = np.full(len(column.values), -1)
    of_value[column.codes] = codes
    numbers = pseudonyms(len(labels))
    # A word among numbered patients may mark a summary row, so its stand-in has no digits either.
    for code in np.unique(codes[nameless & (codes >= 0)]):
        numbers[code] = "no" + numbers[code].translate(str.maketrans("#0123456789", "-abcdefghij"))
    renamed = {
        value: numbers[code] if code >= 0 else value for value, code in zip(column.values, of_value, strict=True)
    }
    return column.rewritten(renamed.__getitem__)


def _without_free_text(cell: str) -> str:
    fault = read_axis(cell).fault
    readers = (read_cylinder, read_curvature, read_prescription)
    if (
        fault in _PLACEHOLDERS
        and all(read(cell).fault in _PLACEHOLDERS for read in readers)
        and isnan(read_sphere(cell))
    ):
        return _PLACEHOLDERS[fault]
    # A number this long may be a telephone's.
    return _LONG_NUMBER.sub("9999999", without_words_after(cell))


def _as_number(cell: str, kind: NumberKind) -> str:
    """As little of the cell as still gives its value, such as the acuity "CF"."""
    plain = _without_free_text(cell)
    values, left = ([read(text) for read in kind.readers.values()] for text in (cell, plain))
    is_enough = np.array_equal(values, left, equal_nan=True) or bool(_LONG_NUMBER.search(cell))
    return plain if is_enough else cell if kind.can_read(cell) else _TEXT


def _is_measurement(column: Column) -> bool:
    """Numbers of a measurement's size. Larger ones could be years, dates or telephone numbers."""
    cells = column.sample()
    measured = sum(_without_free_text(cell) not in _PLACEHOLDERS.values() for cell in cells)
    return measured >= 0.8 * len(cells) and sum(abs(read_number(cell)) >= 1000 for cell in cells) <= 0.02 * len(cells)


def _is_plain_code(column: Column) -> bool:
    """One letter, yes or no, an eye, or a visit in known words. Any other words could be names."""

    def is_code(cell: str) -> bool:
        is_visit = names_a_time(cell) and all(
            word.senses or (word.is_number and len(word.key) < 4) for word in words_of(cell)
        )
        is_letter = len(cell) < 2 and cell.isascii()
        return is_letter or is_missing(cell) or bool(read_side(cell)) or cell.lower() in _ANSWERS or is_visit

    return len(column.values) <= 12 and all(map(is_code, column.values))
