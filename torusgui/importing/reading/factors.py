"""Read the columns by which eyes can be compared, and tell those known before surgery from the rest.

Only a column's name, place and cells count, as a project keeps nothing else of it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from torusgui.clinic.levels import says
from torusgui.clinic.notation import MISSING_CODES, read_number
from torusgui.clinic.question import MOST_LEVELS
from torusgui.clinic.study import Factor, Visit
from torusgui.importing.meaning.dates import holds_dates
from torusgui.importing.meaning.headers import MEASURED_KINDS, meaning
from torusgui.importing.meaning.identity import categories
from torusgui.importing.meaning.privacy import is_personal
from torusgui.importing.meaning.times import names_a_time, says_baseline, says_before_surgery
from torusgui.importing.meaning.values import is_numeric
from torusgui.importing.meaning.vocabulary import without, words_of
from torusgui.importing.reading.eyes import Ties
from torusgui.importing.reading.visits import side_by_side
from torusgui.importing.roles import MAX_GROUPS, Covariate, Roles
from torusgui.importing.table import Column
from torusgui.progress import Progress

_FEW_NUMBERS = 4  # different ones, which are taken as levels
_MOST_CELLS = 6_000_000  # eyes times columns
_LARGEST = 1e5  # beyond which a number identifies something, and measures nothing
_LONGEST_LEVEL = 60  # letters
_SEXES = {"m", "f", "male", "female"}
_NOT_OF_THE_BASELINE = {"notes", "after", "residual", "achieved", "change", "prediction", "target", "excluded"}


def read_covariate(ties: Ties, roles: Roles, covariate: Covariate) -> Factor:
    found = _factor(ties.per_owner(ties.whole[covariate.column]), covariate.numeric)
    return replace(found, values=found.values.repeat(len(roles.sides)))


def read_columns(ties: Ties, roles: Roles, visits: Sequence[Visit], progress: Progress) -> tuple[Factor, ...]:
    """In the file's order. The group, the patient and the eye are read elsewhere."""
    table, used = ties.whole, set(replace(roles, numbers=tuple(roles.lens_achieved)).columns)

    def first_place(among: Iterable[Visit]) -> int:
        axes = (roles.readings[visit.reading].measures[0].axis for visit in among)
        return min((table.names.index(name) for name in axes if name), default=len(table.columns))

    first_reading, first_result = first_place(visits), first_place(each for each in visits if not each.before_surgery)
    candidates = list(_candidates(ties, roles))[: _MOST_CELLS // max(len(ties.first), 1)]
    found = []
    for place, *columns in progress.checking(candidates):
        name = columns[0].name
        if factor := _of_each_eye(ties, roles, columns):
            stands_early = place < (first_reading if factor.levels is None else first_result)
            is_foreknown = _is_baseline(factor, stands_early, _varies_within_eyes(ties, columns[0]))
            if is_foreknown or not _varies_within_eyes(ties, columns[0]):
                found.append(replace(factor, is_baseline=is_foreknown and name not in used))
    return tuple(found)


def _candidates(ties: Ties, roles: Roles) -> Iterator[tuple[int, Column] | tuple[int, Column, Column]]:
    """Each column with its place and, where both eyes share a row, with the left eye's."""
    table = ties.whole
    taken = {roles.patient, roles.eye, roles.group, roles.visit_column, roles.visits and roles.visits.series}
    columns = {
        column: place
        for place, column in enumerate(table.columns)
        if column.name not in taken and len(column.values) > 1 and not column.uncalculated and not is_personal(column)
    }
    left = {_without_side(c.name): c for c in columns if len(roles.sides) == 2 and meaning(c.name).side == "OS"}
    twins = {c: left.get(_without_side(c.name)) for c in columns if left and meaning(c.name).side == "OD"}
    for column, place in columns.items():
        if twin := twins.get(column):
            yield place, column, twin
        elif column not in twins.values() and meaning(column.name).kind not in ("patient", "identifier", "date"):
            yield place, column


def _of_each_eye(ties: Ties, roles: Roles, columns: Sequence[Column]) -> Factor | None:
    """None for dates, identifiers and free text."""
    own = [ties.per_owner(column) for column in columns]
    name = columns[0].name
    if len(roles.sides) == 1:
        cells = own[0]
    else:
        side = meaning(name).side if len(own) == 1 else ""
        codes = [own[0].codes, own[-1].codes + (len(own[0].values) if len(own) > 1 else 0)]
        codes = [part * (side in ("", eye)) for part, eye in zip(codes, roles.sides, strict=True)]
        cells = Column(name, side_by_side(codes), [value for column in own for value in column.values]).rewritten(str)
    if (factor := _as_numbers_or_levels(cells)) is None:
        return None
    factor = replace(factor.in_natural_order(), about=_what_it_is_about(factor))
    return replace(factor, name=_without_side(name), twin=columns[1].name) if len(columns) > 1 else factor


def _as_numbers_or_levels(column: Column) -> Factor | None:
    if not is_numeric(column):
        is_brief = len(column.values) <= 4 * MOST_LEVELS and max(map(len, column.values)) < _LONGEST_LEVEL
        return _factor(column, numeric=False) if is_brief and not holds_dates(column) else None
    factor = _factor(column, numeric=True)
    distinct = np.unique(factor.values[np.isfinite(factor.values)])
    if not len(distinct) or np.abs(distinct).max() >= _LARGEST:
        return None
    are_names = says(column.name, "surgeon") or "arm" in meaning(column.name).senses
    if len(distinct) > (MOST_LEVELS if are_names else _FEW_NUMBERS):
        return factor
    # 3 and 3.0 are one level, under the longer spelling.
    spellings = {read_number(cell): cell for cell in sorted(column.values, key=lambda cell: (len(cell), cell))}
    places = np.where(np.isfinite(factor.values), np.searchsorted(distinct, factor.values), np.nan)
    return replace(factor, values=places, levels=tuple(spellings[number] for number in distinct.tolist()))


def _factor(column: Column, numeric: bool) -> Factor:
    if numeric:
        numbers = column.map(read_number)
        is_missing = np.isin(numbers, list(MISSING_CODES)) | np.isinf(numbers)
        return Factor(column.name, column.name, np.where(is_missing, np.nan, numbers), None)
    codes, labels = categories(column)
    return Factor(column.name, column.name, np.where(codes < 0, np.nan, codes), tuple(labels))


def _what_it_is_about(factor: Factor) -> Literal["", "age", "sex", "surgeon"]:
    levels = {level.casefold() for level in factor.levels or ()}
    if says(factor.column, "age") and len(levels) <= MAX_GROUPS:
        return "age"
    if 0 < len(levels) <= _FEW_NUMBERS and "sex" in meaning(factor.column).senses:
        return "sex"
    if len(levels) == 2 and levels <= _SEXES:
        return "sex"
    return "surgeon" if says(factor.column, "surgeon") else ""


def _is_baseline(factor: Factor, stands_early: bool, varies_between_visits: bool) -> bool:
    """By its header, or by standing early: a category before the first result, a quantity before the first reading.

    A quantity needs a unit in its header, as any other number might identify a patient.
    """
    header = meaning(factor.column)
    if factor.about in ("age", "sex"):
        return True
    if varies_between_visits or header.kind in MEASURED_KINDS or header.senses & _NOT_OF_THE_BASELINE:
        return False
    if says(factor.column, "afterwards"):
        return False
    if says_before_surgery(header.name) or (names_a_time(header.name) and says_baseline(header.name)):
        return True
    if names_a_time(header.name):
        return False
    if factor.about or says(factor.column, "foreknown") or header.kind == "group" or "incision" in header.senses:
        return True
    return stands_early and ("unit" in header.senses if factor.levels is None else header.purpose != "other_quantity")


def _varies_within_eyes(ties: Ties, column: Column) -> bool:
    """In a file with a row for each visit, such a column has no one value for an eye."""
    if len(ties.rows) == len(ties.first):
        return False
    own, first = column.codes[ties.rows], column.codes[ties.place_of(column.codes > 0)][ties.owner]
    return bool(np.mean((own > 0) & (own != first)) > 0.05)


def _without_side(header: str) -> str:
    return without(header, [word for word in words_of(header) if word.means("right", "left", "eye")])
