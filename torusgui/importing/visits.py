"""Pair up the rows of a file that has a row for each visit."""

import re
from dataclasses import dataclass

import numpy as np

from torusgui.importing.dates import holds_dates, possible_days
from torusgui.importing.headers import are_in_known_order, visit_time
from torusgui.importing.identity import Identity, categories
from torusgui.importing.mapping import Visits
from torusgui.importing.table import Table, fold
from torusgui.stats.circular import Array

LAST_EXAM = "Last exam"
_ARM = re.compile(r"_arm_\d+$")


@dataclass(frozen=True, eq=False)
class Schedule:
    """Each row's eye, and its visit as a place in `names`, which are in order of time. -1 marks an unknown visit."""

    eye: Array
    visit: Array
    names: list[str]
    order_is_known: bool = True
    days: Array | None = None
    """Each row's date, where visits go by date and it can be read in just one way."""
    date_order_matters: bool = False
    by_date: bool = False

    @property
    def choices(self) -> list[str]:
        return [*self.names, LAST_EXAM] if self.by_date and len(self.names) > 2 else self.names

    def rows_at(self, name: str) -> Array:
        if self.by_date and fold(name) == fold(LAST_EXAM):
            last = np.full(self.eye.max() + 1, -1)
            np.maximum.at(last, self.eye, self.visit)
            return np.flatnonzero((self.visit == last[self.eye]) & (self.visit > 0))
        return np.flatnonzero(self.visit == [fold(known) for known in self.names].index(fold(name)))


def schedule(table: Table, visits: Visits, identity: Identity, needs_side: bool) -> Schedule:
    assert visits.column is not None
    known = (identity.patient >= 0) & ((identity.side > 0) | (not needs_side))
    # A row that cannot be tied to an eye stands alone, so that it is listed among those set aside.
    owner = np.where(known, 3 * identity.patient + identity.side, -1 - np.arange(len(table)))
    _, first, eye = np.unique(owner, return_index=True, return_inverse=True)
    eye = np.argsort(np.argsort(first))[eye]
    column = table[visits.column]
    if not holds_dates(column):
        # REDCap gives the same visit another name in each arm of a trial.
        if len({arm for name in column.values[:1000] for arm in _ARM.findall(name)}) > 1:
            column = column.rewritten(lambda name: _ARM.sub("", name))
        codes, names = categories(column)
        times = [visit_time(name) for name in names[:1000]]
        ordered = len(names) <= 1000 and are_in_known_order(times)
        order = np.argsort(np.array(times, dtype=float)) if ordered else np.arange(len(names))
        return Schedule(eye, np.append(np.argsort(order), -1)[codes], [names[i] for i in order], ordered)
    readings = possible_days(column)
    if visits.date_order is not None:
        readings = {visits.date_order: readings.get(visits.date_order, np.zeros(len(table), dtype=int))}
    days = list(readings.values())
    ranks = [_ranks(eye, reading) for reading in days]
    names = [f"Exam {number + 1}" for number in range(ranks[0].max() + 1)]
    certain = days[0] if np.array_equal(days[0], days[-1]) else None
    return Schedule(eye, ranks[0], names, True, certain, not np.array_equal(ranks[0], ranks[-1]), by_date=True)


def _ranks(eye: Array, days: Array) -> Array:
    """0 for each eye's first day, 1 for its second, and so on. An unreadable date spoils its whole eye's order."""
    exams, exam = np.unique(eye.astype(np.int64) * 4_000_000 + days, return_inverse=True)
    owners = exams // 4_000_000
    ranks = (np.arange(len(exams)) - np.searchsorted(owners, owners))[exam]
    return np.where(np.isin(eye, eye[days == 0]), -1, ranks)
