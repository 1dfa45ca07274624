"""Find the column that names or dates each row's visit, and how to put its visits in order."""

import re
from dataclasses import replace

import numpy as np

from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.columns import meanings, of_kind
from torusgui.importing.guessing.readings import explained, last_before_surgery
from torusgui.importing.meaning.dates import half_converted_cells, holds_dates, seems_year_first
from torusgui.importing.meaning.identity import categories, identify
from torusgui.importing.meaning.privacy import is_personal
from torusgui.importing.meaning.schedule import (
    has_readings,
    kind_of_visits,
    schedule,
    schedule_of,
    with_one_name_for_each_time,
)
from torusgui.importing.meaning.times import names_a_time, says_baseline
from torusgui.importing.meaning.values import is_numeric, is_spread_like_axes, numbers_in
from torusgui.importing.meaning.vocabulary import senses_in
from torusgui.importing.roles import DateOrder, Roles, Visits
from torusgui.importing.table import Column, Table, fold
from torusgui.stats.arrays import Array

_MOST_NAMES = 60
_MOST_PLANNED = 12  # visits
_CONVERTED_BEYOND_CHANCE = 8  # dates, none of them later than the 12th of its month


def find_visit_column(table: Table, roles: Roles) -> str | None:
    """In a table where eyes come back on several rows. Headers are tried first, and then the values."""
    headed = [column for column in of_kind(table, "visit") if _could_name_visits(column)]
    # "Time" may be the time of day, so a date comes before it.
    clocks = [column for column in headed if "visit" not in senses_in(column.name)]
    # The exact day since surgery differs from eye to eye, so it is used like a date.
    counted = [column for column in of_kind(table, "visit") if _counts_days(column)]
    named = [column for column in headed if column not in (*clocks, *counted)]
    if roles.patient is None:
        return headed[0].name if headed and len(roles.readings) == 1 else None
    dated = [column for column in of_kind(table, "date", "visit") if holds_dates(column)]
    dated.sort(key=lambda column: column in clocks)
    free = [c for c in of_kind(table, "") if c.name not in roles.columns and not is_personal(c)]
    by_names = [c for c in free + of_kind(table, "group") if _could_name_visits(c) and names_times(c)]
    free = [
        column for column in free if not meanings(table)[column].purpose and "surgery" not in senses_in(column.name)
    ]
    by_dates = [column for column in free if holds_dates(column)]
    unknown = [column for column in free + of_kind(table, "group") if _could_name_visits(column)]
    not_in_time = sorted((c for c in unknown if _kind(c) != "time"), key=lambda column: _kind(column) == "methods")
    eyes = eye_keys(table, replace(roles, visits=Visits()))
    is_one_visit = len({reading.visit for reading in roles.readings}) == 1
    unknown = [c for c in unknown if c in free and is_one_visit and _varies_within_eyes(eyes, c)]
    dated, by_dates = ([column for column in own if _varies_within_eyes(eyes, column)] for own in (dated, by_dates))
    # Of "Pre" and "Post" in one column and each visit's name in another, the finer is wanted.
    timed = [column for column in named + clocks + by_names if names_times(column)]
    timed.sort(key=lambda column: -_distinct(eyes, column))
    candidates = list(dict.fromkeys(timed + named + dated + counted + clocks + by_dates + not_in_time + unknown))
    candidates.sort(key=lambda column: column not in (*dated, *counted, *by_dates) and _is_thin(eyes, column))
    return next((column.name for column in candidates if _distinct(eyes, column) > 1.2 * len(np.unique(eyes))), None)


def with_visit_column(table: Table, roles: Roles, name: str) -> Roles:
    """The roles with this visit column, and what its cells say about order."""
    column, roles = table[name], roles.settled(lambda finding: finding.topic in ("visits", "dates"))
    series = _series_column(table, roles, column)
    if _counts_days(column):
        finding = Finding("order", "for", f"“{column.name}” gives each row's days since surgery.")
        visits = Visits(column.name, surgery_date=column.name, series=series)
        return with_surgery_day(table, replace(roles, findings=(*roles.findings, finding)), visits)
    if holds_dates(column):
        order, *findings = _date_order(column)
        is_headed = column not in meanings(table) or bool(meanings(table)[column].kind)
        why = "Each eye comes back on several dates, so those are its visits."
        findings.append(Finding("order", "for", why if is_headed else f"{why} The dates are in “{column.name}”."))
        visits = Visits(column.name, order, surgery_date=_surgery_date(table), series=series)
        return with_surgery_day(table, replace(roles, findings=(*roles.findings, *findings)), visits)
    visits = Visits(column.name, series=series, joins_spellings=_has_several_spellings(table, roles, column))
    rows = np.flatnonzero(has_readings(table, roles))
    plan = schedule(column.take(rows), visits, np.zeros(len(rows), dtype=int))
    is_understood = column not in of_kind(table, "") or all(names_a_time(n) or says_baseline(n) for n in plan.names)
    if (kind := kind_of_visits(column.name, plan.names)) != "time":
        finding = Finding("order", "for", f"“{column.name}” names {kind} of one measurement, not visits.")
    elif plan.order_is_known and is_understood:
        finding = Finding("order", "for", "The visits' names give their order.")
    else:
        text = f"Does “{column.name}” name visits, and are they in the right order? Their names do not say."
        finding = Finding("order", "none", text, (column.name,))
    names = {explained(table, name): name for name in plan.names[:_MOST_NAMES]}
    before = names.get(last_before_surgery(list(names)) or "")
    return replace(roles, visits=visits, before_surgery=before, findings=(*roles.findings, finding))


def with_surgery_day(table: Table, roles: Roles, visits: Visits) -> Roles:
    """The first exam is before surgery if the day of surgery says so, or a column such as the lens's status."""
    roles = replace(roles, visits=visits, before_surgery=None)
    if roles.patient is None:
        return roles
    rows = np.flatnonzero(has_readings(table, roles))
    eye = np.unique(eye_keys(table, roles)[rows], return_inverse=True)[1]
    plan = schedule_of(table, roles, rows, eye)
    if visits.surgery_date:
        is_placed = (plan.visit >= 0) | (False if plan.superseded is None else plan.superseded)
        if is_placed.mean() > 0.8 and (plan.visit == 0).any() and (plan.visit > 0).any():
            return replace(roles, before_surgery=plan.names[0])
        if visits.surgery_date == visits.column:
            return roles
        return with_surgery_day(table, roles, replace(visits, surgery_date=None))
    for column in (column.take(rows) for column in table.columns if 2 < len(column.values) < 6):
        is_phakic = column.map(lambda cell: fold(cell) == "phakic", bool)
        if len(plan.names) > 1 and np.mean(is_phakic == (plan.visit == 0)) > 0.95:
            return replace(roles, before_surgery=plan.names[0])
    return roles


def _surgery_date(table: Table) -> str | None:
    headed = [c for c, about in meanings(table).items() if "surgery" in about.senses and about.time is None]
    return next((column.name for column in headed if not is_personal(column) and holds_dates(column)), None)


def _series_column(table: Table, roles: Roles, visit: Column) -> str | None:
    """One that names devices or kinds of measurement, where an eye has a row for several at one visit."""
    candidates = [c for c in table.columns if c is not visit and 2 < len(c.values) < 8 and _kind(c) == "methods"]
    if not candidates or roles.patient is None:
        return None
    exams = eye_keys(table, replace(roles, visits=Visits())) * len(visit.values) + visit.codes
    return next((c.name for c in candidates if _distinct(exams, c) > 1.2 * len(np.unique(exams))), None)


def _has_several_spellings(table: Table, roles: Roles, column: Column) -> bool:
    """Two names for one time are two visits after all, if an eye has both."""
    joined = with_one_name_for_each_time(column)
    if roles.patient is None or len(categories(joined)[1]) == len(categories(column)[1]):
        return False
    eyes = eye_keys(table, replace(roles, visits=Visits()))
    return _distinct(eyes, joined) == _distinct(eyes, column)


def _kind(column: Column) -> str:
    return kind_of_visits(column.name, list(column.values[1:_MOST_NAMES]))


def names_times(column: Column) -> bool:
    cells = column.values[1:_MOST_NAMES]
    return sum(names_a_time(cell) or says_baseline(cell) for cell in cells) > 0.7 * len(cells)


def _counts_days(column: Column) -> bool:
    """Days are whole numbers, which a pupil's "Dia" is not."""
    says_days = "day" in senses_in(column.name) and not holds_dates(column)
    is_many = says_days and len(column.values) > _MOST_PLANNED and is_numeric(column)
    return is_many and bool(np.mean(numbers_in(column) % 1 == 0) > 0.9)


def eye_keys(table: Table, roles: Roles) -> Array:
    """A number for each row's patient and eye, even where the eye's codes are not yet understood."""
    identity = identify(table, roles)
    side = categories(table[roles.eye])[0] + 1 if roles.eye and not identity.side.any() else identity.side
    return identity.patient.astype(np.int64) * 8 + side


def _could_name_visits(column: Column) -> bool:
    if len(column.values) >= _MOST_NAMES:
        return all(map(names_a_time, column.values[1:_MOST_NAMES])) and not holds_dates(column)
    if len(column.values) < 3:
        return False
    could_be_axes = len(column.values) > _MOST_PLANNED and is_spread_like_axes(column)
    return not could_be_axes and not re.match(r"\d+:\d\d", column.values[1])


def _varies_within_eyes(eyes: Array, column: Column) -> bool:
    """A sex that is given on one sheet and left blank on the others does not."""
    filled = np.flatnonzero(column.codes)
    return _distinct(eyes[filled], column.take(filled)) > 1.2 * len(np.unique(eyes[filled]))


def _is_thin(eyes: Array, column: Column) -> bool:
    """Whether most of its values have very few eyes, as with the seconds that a measurement took."""
    rows = np.bincount(column.codes)[1:]
    return len(rows) > _MOST_PLANNED and bool(np.median(rows) <= max(2, 0.1 * len(np.unique(eyes))))


def _distinct(eyes: Array, column: Column) -> int:
    return len(np.unique(eyes * len(column.values) + column.codes))


def _date_order(column: Column) -> tuple[DateOrder, Finding] | tuple[None]:
    if converted := half_converted_cells(column):
        seen = (
            f"In “{column.name}”, the dates that could be read either way round are Excel's own dates, and the others "
            "are text. Excel does that when it swaps days and months"
        )
        if converted >= _CONVERTED_BEYOND_CHANCE:
            return "half-converted", Finding("dates", "for", f"{seen}, so they are swapped back.", (column.name,))
        return "half-converted", Finding("dates", "none", f"{seen}. Should they be swapped back?", (column.name,))
    if seems_year_first(column):
        text = f"Is the year written first in “{column.name}”? Otherwise its dates are scattered over many years."
        return "year-first", Finding("dates", "none", text, (column.name,))
    return (None,)
