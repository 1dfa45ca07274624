"""Gather each eye's reading at each visit."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from torusgui.clinic.study import Cause, Visit
from torusgui.importing.meaning.measured import Measured, Reasons
from torusgui.importing.meaning.schedule import kind_of_visits
from torusgui.importing.meaning.times import days_after_surgery
from torusgui.importing.reading.eyes import Ties
from torusgui.importing.roles import MAX_READINGS, Measure, Reading, Roles
from torusgui.importing.table import REPEATED, fold
from torusgui.stats.arrays import Array

LAST_EXAM = "Last exam"
_MOST_CELLS = 6_000_000  # eyes times visits
_ALWAYS_KEPT = 12


class _Occasion(NamedTuple):
    """A reading's columns at one visit. `rows` are places in `Ties.rows`."""

    when: str
    place: int
    reading: int
    series: str
    rows: Array


class Gathered(NamedTuple):
    visits: tuple[Visit, ...]
    unused_rows: dict[str, tuple[int, ...]]


def gather(ties: Ties, roles: Roles, measured: dict[Measure, Measured], reasons: Reasons) -> Gathered:
    occasions = list(_occasions(ties, roles))
    names = _names(occasions, roles)
    last_before = max((o.place for o in occasions if fold(o.when) == fold(roles.before_surgery or "\0")), default=-1)
    repeats = roles.visits.repeats if roles.visits else "last"
    usual_days, are_repeats = ties.plan.usual_days if ties.plan else {}, _kind(ties, roles) == "repeats"
    visits, used, offered = [], np.zeros(len(ties.rows), dtype=bool), np.zeros(len(ties.rows), dtype=bool)
    for name, occasion in zip(names, occasions, strict=True):
        reading = roles.readings[occasion.reading]
        sources = [measured[measure] for measure in reading.measures]
        picks = [_pick(ties, occasion.rows, cells, repeats) for cells in sources]
        offered[occasion.rows] = True
        for picked in picks:
            used[picked[picked >= 0]] = True
        found = visit_from(ties, name, sources, [np.where(p >= 0, ties.rows[p], -1) for p in picks], reasons)
        visits.append(
            replace(
                found,
                when=occasion.when,
                series=occasion.series,
                place=occasion.place,
                days=usual_days.get(occasion.place, days_after_surgery(occasion.when)),
                before_surgery=occasion.place <= last_before,
                reading=occasion.reading,
                stands_in=bool(ties.plan and ties.plan.by_date and occasion.when == LAST_EXAM),
                is_repeat=reading.is_repeat or are_repeats,
            )
        )
    none = np.zeros(len(used), dtype=bool)
    unknown = ties.plan.visit < 0 if ties.plan else none
    early = ties.plan.superseded if ties.plan and ties.plan.superseded is not None else none
    has_reading = np.logical_or.reduce(
        [none, *(_filled(ties, reading) for reading in roles.complete_readings.values())]
    )
    unused = {
        f"{REPEATED}; the {repeats} usable one in the file is taken": offered & ~used,
        "Its visit is not given or not readable": unknown & ~early & has_reading,
        "Measured again before surgery, and the later exam is taken": early,
        "At one of the least attended of very many visits": ~offered & ~unknown & has_reading,
    }
    if not visits:
        return Gathered((), {})
    numbers = ties.whole.rows[ties.rows]
    return Gathered(
        tuple(visits), {why: tuple(numbers[which].tolist()) for why, which in unused.items() if which.any()}
    )


def side_by_side(parts: list[Array]) -> Array:
    """The eyes of one row side by side."""
    return np.column_stack(parts).ravel()


def _occasions(ties: Ties, roles: Roles) -> Iterator[_Occasion]:
    plan, sheet = ties.plan, ties.whole.sheet_of_rows[ties.rows]

    def in_its_sheets(reading: int) -> Array:
        if roles.sheets != "joined":
            return np.ones(len(sheet), dtype=bool)
        return np.isin(sheet, sheet[_filled(ties, roles.readings[reading])])

    readings = roles.complete_readings
    allowed = {index: in_its_sheets(index) for index in readings}
    if plan is None:
        sittings = {index: "" if reading.is_repeat else reading.visit for index, reading in readings.items()}
        places = {sitting: place for place, sitting in enumerate(dict.fromkeys(sittings.values()))}
        for index, reading in readings.items():
            yield _Occasion(
                reading.visit, places[sittings[index]], index, reading.series, np.flatnonzero(allowed[index])
            )
        return
    most = max(_ALWAYS_KEPT, min(MAX_READINGS, _MOST_CELLS // len(ties.first)) // len(roles.measures))
    best_attended = np.argsort(-np.bincount(plan.visit[plan.visit >= 0], minlength=len(plan.names)), kind="stable")
    at_visits = [(plan.names[place], place, plan.visit == place) for place in sorted(best_attended[:most].tolist())]
    if plan.by_date and len(plan.names) > 2:
        last = np.full(len(ties.first), -1)
        np.maximum.at(last, ties.owner, plan.visit)
        at_visits.append((LAST_EXAM, len(plan.names), (plan.visit == last[ties.owner]) & (plan.visit > 0)))
    kind = _kind(ties, roles)
    filled = {index: _filled(ties, reading) for index, reading in readings.items()}
    for (when, place, present), (index, reading), (code, method) in product(
        at_visits, readings.items(), enumerate(plan.series_names)
    ):
        rows = present & allowed[index] & (True if plan.series is None else plan.series == code)
        own_series = reading.series if len(readings) > 1 or not (method or kind == "methods") else ""
        series = ", ".join(filter(None, (when if kind == "methods" else "", method, own_series)))
        # A series need not be measured at every visit.
        if (rows & filled[index]).any() or len(readings) * len(plan.series_names) == 1:
            named = "" if kind == "methods" else when
            yield _Occasion(named, place if kind == "time" else 0, index, series, np.flatnonzero(rows))


def _kind(ties: Ties, roles: Roles) -> str:
    return kind_of_visits(roles.visit_column or "", ties.plan.names) if ties.plan and not ties.plan.by_date else "time"


def _filled(ties: Ties, reading: Reading) -> Array:
    names = [name for measure in reading.measures for name in measure.columns]
    return np.logical_or.reduce([ties.whole[name].codes[ties.rows] > 0 for name in names])


def _names(occasions: list[_Occasion], roles: Roles) -> list[str]:
    """A series is named only where a visit has several."""
    several = len({occasion.when for occasion in occasions}) < len(occasions)
    names: list[str] = []
    for when, _, index, series, _ in occasions:
        name = ", ".join(filter(None, [when, series if several or not when else ""]))
        name = name or roles.readings[index].measures[0].axis or ""
        names.append(f"{name} ({len(names) + 1})" if fold(name) in map(fold, names) else name)
    return names


def _pick(ties: Ties, rows: Array, cells: Measured, repeats: str) -> Array:
    """Each owner's row among these, or -1. Of repeated scans, the first or last that holds a measurement."""
    usable = cells.is_measured[ties.rows[rows]]
    rows = rows[np.lexsort((rows if repeats == "first" else -rows, ~usable))]
    owners, best = np.unique(ties.owner[rows], return_index=True)
    picked = np.full(len(ties.first), -1)
    picked[owners] = rows[best]
    return picked


def visit_from(ties: Ties, name: str, sources: list[Measured], rows: list[Array], reasons: Reasons) -> Visit:
    """`sources` and `rows` have an entry for each eye on a row. `rows` gives each owner's row, or -1."""

    def column(parts: list[Array], missed: float) -> Array:
        return side_by_side([np.where(at >= 0, part[at], missed) for part, at in zip(parts, rows, strict=True)])

    def if_all_have(parts: list[Array | None]) -> Array | None:
        present = [part for part in parts if part is not None]
        return column(present, np.nan) if len(present) == len(parts) else None

    return Visit(
        name,
        name,
        column([ties.whole.rows] * len(rows), 0),
        column([cells.axis for cells in sources], np.nan),
        if_all_have([cells.cylinder for cells in sources]),
        column([cells.reason for cells in sources], reasons.add(Cause.MISSED_VISIT, f"No row for “{name}”")),
        column([cells.absent for cells in sources], True),
        if_all_have([cells.sphere for cells in sources]),
        axis_is_assumed=any(cells.axis_is_assumed for cells in sources),
    )
