"""Read each number at a visit, and place its visit among those of the readings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import is_missing
from torusgui.clinic.rows import rows_named
from torusgui.clinic.study import Number, Visit
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.numbers import kind_of
from torusgui.importing.meaning.times import are_one_visit, days_after_surgery, says_before_surgery, visit_time
from torusgui.importing.reading.eyes import Ties
from torusgui.importing.reading.remarks import Remark
from torusgui.importing.reading.visits import side_by_side
from torusgui.importing.roles import MAX_READINGS, NumberColumns, Roles
from torusgui.importing.table import Table
from torusgui.stats.arrays import Array


def read_numbers(ties: Ties, roles: Roles, visits: Sequence[Visit]) -> tuple[Number, ...]:
    """Those whose scale is still in question are left out."""
    found = []
    for columns in (columns for columns in roles.numbers if columns.scale is not None):
        kind = kind_of(columns.kind)
        by_row = [ties.whole[name].map(kind.readers[columns.scale or ""]) for name in columns.columns]
        for when, rows in _rows_by_visit(ties, roles, columns):
            values = _of_each_eye(roles, columns, [_of_owners(ties, roles, cells, rows) for cells in by_row])
            if not np.isnan(values).all() or not roles.visits:
                name = columns.name or kind.label
                found.append(Number(kind.key, name, values, columns.columns, columns.scale or "", when))
    return tuple(_in_time(number, visits) for number in found)


def about_unusable(table: Table, name: str, kind_key: str, scale: str = "") -> Iterator[Remark]:
    kind, column = kind_of(kind_key), table[name]
    read = kind.readers[scale]
    faults = column.map(lambda c: "" if not np.isnan(read(c)) or is_missing(c) else kind.why_unusable(c), object)
    for fault in filter(None, dict.fromkeys(faults.tolist())):
        where = rows_named(table.rows[faults == fault].tolist())
        text = f"The {kind.label.lower()} in “{name}” is {fault} in {where}."
        yield Remark(f"{kind.key}_unusable", f"{text} It is left out, and the eye's other data stay.", doubtful=True)


def _rows_by_visit(ties: Ties, roles: Roles, columns: NumberColumns) -> Iterator[tuple[str, Array]]:
    """Each visit's name, with a mark for each of the table's rows that is of it."""
    table, plan = ties.whole, ties.plan
    if plan is None or columns.visit:
        yield columns.visit, np.ones(len(table), dtype=bool)
        return
    names, visit = list(plan.names), np.full(len(table), -1)
    visit[ties.rows] = plan.visit
    if not plan.by_date:
        # A visit may have numbers and no astigmatism, or have its numbers on another sheet.
        column = table[roles.visit_column or ""]
        for code in np.unique(column.codes[(visit < 0) & (column.codes > 0)])[:MAX_READINGS].tolist():
            name = next((name for name in names if are_one_visit(name, column.values[code])), column.values[code])
            names += [] if name in names else [name]
            visit[(visit < 0) & (column.codes == code)] = names.index(name)
    for place, name in enumerate(names):
        yield name, visit == place


def _of_owners(ties: Ties, roles: Roles, cells: Array, rows: Array) -> Array:
    given = rows & ~np.isnan(cells)
    values = np.where(given, cells, np.nan)[ties.place_of(given)]
    if roles.visits and roles.visits.repeats == "last":
        own = given[ties.rows]
        values[ties.owner[own]] = cells[ties.rows[own]]
    return values


def _of_each_eye(roles: Roles, columns: NumberColumns, parts: list[Array]) -> Array:
    """One column serves both eyes of a row, unless its header names one of them."""
    if len(parts) == len(roles.sides):
        return side_by_side(parts)
    named = meaning(columns.columns[0]).side
    return side_by_side([np.where(named in ("", side), parts[0], np.nan) for side in roles.sides])


def _in_time(number: Number, visits: Sequence[Visit]) -> Number:
    when, time = number.when, visit_time(number.when)
    shared = [v for v in visits if v.when == when] or [v for v in visits if are_one_visit(v.when, when)]
    if when and shared:
        return replace(number, place=shared[0].place, days=shared[0].days, before_surgery=shared[0].before_surgery)
    if time is None:
        return number
    earlier = [visit.place for visit in visits if (own := visit_time(visit.when)) is not None and own < time]
    is_before = says_before_surgery(when)
    if not is_before:
        earlier += [visit.place for visit in visits if visit.before_surgery]
    place = max(earlier, default=-1) + 0.5
    return replace(number, place=place, days=days_after_surgery(when), before_surgery=is_before)
