"""Which rows belong to one eye, and at which visit each was made."""

import re
from dataclasses import dataclass

import numpy as np

from torusgui.importing.meaning.dates import days_in, holds_dates, possible_days
from torusgui.importing.meaning.identity import categories
from torusgui.importing.meaning.times import are_in_known_order, visit_time
from torusgui.importing.roles import Visits
from torusgui.importing.table import Column, fold
from torusgui.stats.arrays import Array

_ARM = re.compile(r"_arm_\d+$")
_MOST_ORDERED = 1000
_AFTER_ANY_DATE = 4_000_000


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


def eyes_of_rows(patient: Array, side: Array, needs_side: bool) -> Array:
    """Codes in order of appearance. A row that cannot be tied to an eye stands alone, so that it is listed."""
    known = (patient >= 0) & ((side > 0) | (not needs_side))
    owner = np.where(known, 3 * patient + side, -1 - np.arange(len(known)))
    _, first, eye = np.unique(owner, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[eye]


def schedule(column: Column, visits: Visits, eye: Array) -> Schedule:
    return _by_date(column, visits, eye) if holds_dates(column) else _by_name(column, visits)


def _by_name(column: Column, visits: Visits) -> Schedule:
    # REDCap gives the same visit another name in each arm of a trial.
    if len({arm for name in column.values[:_MOST_ORDERED] for arm in _ARM.findall(name)}) > 1:
        column = column.rewritten(lambda name: _ARM.sub("", name))
    codes, names = categories(column)
    times = [visit_time(name) for name in names[:_MOST_ORDERED]]
    chosen = {fold(name): place for place, name in enumerate(visits.order)}
    if known := all(fold(name) in chosen for name in names):
        order = np.argsort([chosen[fold(name)] for name in names])
    elif known := len(names) <= _MOST_ORDERED and are_in_known_order(times):
        order = np.argsort(np.array(times, dtype=float))
    else:
        order = np.arange(len(names))
    return Schedule(np.append(np.argsort(order), -1)[codes], [names[place] for place in order], known)


def _by_date(column: Column, visits: Visits, eye: Array) -> Schedule:
    days = [days_in(column, visits.date_order)] if visits.date_order else list(possible_days(column).values())
    ranks = [_ranks(eye, reading) for reading in days]
    names = [f"Exam {number + 1}" for number in range(ranks[0].max(initial=-1) + 1)]
    certain = days[0] if np.array_equal(days[0], days[-1]) else None
    return Schedule(ranks[0], names, True, certain, not np.array_equal(ranks[0], ranks[-1]), by_date=True)


def _ranks(eye: Array, days: Array) -> Array:
    """0 for each eye's first day, 1 for its second, and so on. An unreadable date spoils its whole eye's order."""
    exams, exam = np.unique(eye.astype(np.int64) * _AFTER_ANY_DATE + days, return_inverse=True)
    owners = exams // _AFTER_ANY_DATE
    ranks = (np.arange(len(exams)) - np.searchsorted(owners, owners))[exam]
    return np.where(np.isin(eye, eye[days == 0]), -1, ranks)
