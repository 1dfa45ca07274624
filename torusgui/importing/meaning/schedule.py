"""Which rows belong to one eye, and at which visit each was made."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from torusgui.clinic.notation import read_number
from torusgui.importing.meaning.dates import days_in, holds_dates, possible_days
from torusgui.importing.meaning.identity import categories
from torusgui.importing.meaning.times import are_in_known_order, names_a_time, split_time, visit_time
from torusgui.importing.meaning.vocabulary import senses_in
from torusgui.importing.roles import Roles, Visits
from torusgui.importing.table import Column, Table, fold
from torusgui.stats.arrays import Array
from torusgui.stats.patients.clusters import combined_codes

_ARM = re.compile(r"_arm_\d+$")
_MOST_ORDERED = 1000
_WINDOW_GAP = 1.3  # an exam this many times later than any before it starts another visit
_AFTER_ANY_DATE = 4_000_000
_METHODS = {"device", "instrument", "method", "keratometry", "refraction", "zone"}


@dataclass(frozen=True, eq=False)
class Schedule:
    """Each row's visit, as a place in `names`, which are in order of time. -1 marks an unknown visit."""

    visit: Array
    names: list[str]
    order_is_known: bool = True
    days: Array | None = None
    """Each row's date, where visits go by date and it can be read in just one way."""
    date_order_matters: bool = False
    by_date: bool = False
    superseded: Array | None = None
    """Where the day of surgery is known: the exams before it that a later one replaces."""
    usual_days: dict[int, float] = field(default_factory=dict)
    """The median days since surgery of each visit after it, where exams fall into clear windows."""
    series: Array | None = None
    """Each row's place in `series_names`, where a column names the device."""
    series_names: tuple[str, ...] = ("",)


def eyes_of_rows(patient: Array, side: Array, needs_side: bool) -> Array:
    """Codes in order of appearance. A row that cannot be tied to an eye stands alone, so that it is listed."""
    known = (patient >= 0) & ((side > 0) | (not needs_side))
    owner = np.where(known, 3 * patient + side, -1 - np.arange(len(known)))
    _, first, eye = np.unique(owner, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[eye]


def has_readings(table: Table, roles: Roles) -> Array:
    """For each row. The others only describe eyes, as a sheet of ages or a row for the enrolment does."""
    names = [name for measure in (*roles.measures, *roles.change) for name in measure.columns]
    names += [name for columns in roles.lens_achieved for name in columns.columns]
    filled = np.logical_or.reduce([np.zeros(len(table), dtype=bool), *(table[name].codes > 0 for name in names)])
    return filled if filled.any() else ~filled


def schedule_of(table: Table, roles: Roles, rows: Array, eye: Array) -> Schedule:
    """Of these rows, by all the columns that the roles name for visits."""
    visits = roles.visits
    assert visits is not None and visits.column is not None
    column = table[visits.column].take(rows)
    if visits.series == visits.column:
        codes, names = categories(column)
        return Schedule(np.minimum(codes, 0), [""], series=codes, series_names=tuple(names))
    if not holds_dates(column):
        # An event at which nobody was measured is no visit.
        is_visit = np.isin(column.codes, column.codes[has_readings(table, roles)[rows]])
        column = replace(column, codes=np.where(is_visit, column.codes, 0))
    plan = schedule(column, visits, eye, table[visits.surgery_date].take(rows) if visits.surgery_date else None)
    if visits.series is None:
        return plan
    codes, names = categories(table[visits.series].take(rows))
    return replace(plan, series=codes, series_names=tuple(names))


def schedule(column: Column, visits: Visits, eye: Array, surgery: Column | None = None) -> Schedule:
    if visits.surgery_date == column.name:
        return _around_surgery(eye, column.map(read_number))
    return _by_date(column, visits, eye, surgery) if holds_dates(column) else _by_name(column, visits)


def kind_of_visits(column: str, names: list[str]) -> str:
    """Rows for several "methods" or "repeats" are not in "time"."""
    if any(map(names_a_time, names)) or len(names) > _MOST_ORDERED:
        return "time"
    senses = [senses_in(f"{column} {name}") for name in names]
    if all(found & _METHODS for found in senses):
        return "methods"
    return (
        "repeats" if all("repeat" in found and not found & {"visit", "date", "clock"} for found in senses) else "time"
    )


def with_one_name_for_each_time(column: Column) -> Column:
    """The commonest. Names that add other words, such as "1 month, second scan", stay apart."""
    commonest_first = [column.values[code] for code in np.argsort(-np.bincount(column.codes))[:_MOST_ORDERED]]
    plain = [name for name in commonest_first if names_a_time(name) and not split_time(name)[1]]
    usual = {visit_time(name): name for name in reversed(plain)}
    return column.rewritten(lambda name: usual[visit_time(name)] if name in plain else name)


def _by_name(column: Column, visits: Visits) -> Schedule:
    # REDCap gives the same visit another name in each arm of a trial.
    if len({arm for name in column.values[:_MOST_ORDERED] for arm in _ARM.findall(name)}) > 1:
        column = column.rewritten(lambda name: _ARM.sub("", name))
    codes, names = categories(with_one_name_for_each_time(column) if visits.joins_spellings else column)
    times = [visit_time(name) for name in names[:_MOST_ORDERED]]
    chosen = {fold(name): place for place, name in enumerate(visits.order)}
    if known := all(fold(name) in chosen for name in names):
        order = np.argsort([chosen[fold(name)] for name in names])
    elif known := len(names) <= _MOST_ORDERED and are_in_known_order(times):
        order = np.argsort(np.array(times, dtype=float))
    else:
        order = np.arange(len(names))
    return Schedule(np.append(np.argsort(order), -1)[codes], [names[place] for place in order], known)


def _by_date(column: Column, visits: Visits, eye: Array, surgery: Column | None) -> Schedule:
    days = {visits.date_order: days_in(column, visits.date_order)} if visits.date_order else possible_days(column)
    if surgery is None:
        plans = [Schedule(ranks := _ranks(eye, found), _exams(ranks)) for found in days.values()]
    else:
        operated = possible_days(surgery)
        days = {order: found for order, found in days.items() if order in operated} or days
        plans = []
        for order, found in days.items():
            day_of_surgery = np.zeros(eye.max(initial=0) + 1, dtype=int)
            np.maximum.at(day_of_surgery, eye, operated.get(order, next(iter(operated.values()))))
            is_known = (found > 0) & (day_of_surgery[eye] > 0)
            plans.append(_around_surgery(eye, np.where(is_known, found - day_of_surgery[eye], np.nan)))
    first, *_, last = [*days.values()] * 2
    order_matters = not np.array_equal(plans[0].visit, plans[-1].visit)
    certain = first if np.array_equal(first, last) else None
    return replace(plans[0], days=certain, date_order_matters=order_matters, by_date=True)


def _around_surgery(eye: Array, since: Array) -> Schedule:
    """The first exam is the last one up to the day of surgery. `since` is NaN where either date is unknown."""
    latest = np.full(eye.max(initial=0) + 1, -np.inf)
    np.maximum.at(latest, eye[since <= 0], since[since <= 0])
    visit = np.where(since == latest[eye], 0, -1)
    after = since > 0
    windows = _windows(eye[after], since[after])
    visit[after] = 1 + (_ranks(eye[after], np.ceil(since[after]).astype(int)) if windows is None else windows)
    names = _exams(visit)
    usual = [float(np.median(since[visit == place])) for place in range(1, len(names))] if windows is not None else []
    superseded = since < latest[eye]
    return Schedule(visit, names, by_date=True, superseded=superseded, usual_days=dict(enumerate(usual, 1)))


def _windows(eye: Array, since: Array) -> Array | None:
    """Each exam's visit, if the times since surgery fall into clear windows that an eye comes to once."""
    days = np.unique(since)
    starts = days[1:][(days[1:] >= _WINDOW_GAP * days[:-1]) & (np.diff(days) > 1)]
    window = np.searchsorted(starts, since, side="right")
    exams, attended = (len(np.unique(combined_codes(eye, key))) for key in (since, window))
    is_well_attended = len(since) and np.bincount(window).min() >= 0.25 * np.bincount(window).max()
    return window if is_well_attended and attended >= 0.9 * exams else None


def _exams(visit: Array) -> list[str]:
    return [f"Exam {number + 1}" for number in range(visit.max(initial=-1) + 1)]


def _ranks(eye: Array, days: Array) -> Array:
    """0 for each eye's first day, 1 for its second, and so on. An unreadable date spoils its whole eye's order."""
    exams, exam = np.unique(eye.astype(np.int64) * _AFTER_ANY_DATE + days, return_inverse=True)
    owners = exams // _AFTER_ANY_DATE
    ranks = (np.arange(len(exams)) - np.searchsorted(owners, owners))[exam]
    return np.where(np.isin(eye, eye[days == 0]), -1, ranks)
