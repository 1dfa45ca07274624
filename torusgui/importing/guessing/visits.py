"""Find the column that names or dates each row's visit, and how to put its visits in order."""

import re
from dataclasses import replace

import numpy as np

from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.columns import meanings, of_kind
from torusgui.importing.guessing.readings import last_before_surgery
from torusgui.importing.meaning.dates import half_converted_cells, holds_dates, seems_year_first
from torusgui.importing.meaning.identity import categories, identify
from torusgui.importing.meaning.privacy import is_personal
from torusgui.importing.meaning.schedule import schedule
from torusgui.importing.meaning.times import names_a_time
from torusgui.importing.meaning.values import is_spread_like_axes
from torusgui.importing.meaning.vocabulary import senses_in
from torusgui.importing.roles import DateOrder, Roles, Visits
from torusgui.importing.table import Column, Table
from torusgui.stats.arrays import Array

_MOST_NAMES = 60
_CONVERTED_BEYOND_CHANCE = 8  # dates, none of them later than the 12th of its month


def find_visit_column(table: Table, roles: Roles) -> str | None:
    """In a table where eyes come back on several rows. Headers are tried first, and then the values."""
    headed = [column for column in of_kind(table, "visit") if _could_name_visits(column)]
    # "Time" may be the time of day, so a date comes before it.
    clocks = [column for column in headed if "visit" not in senses_in(column.name)]
    named = [column for column in headed if column not in clocks]
    if roles.patient is None:
        return headed[0].name if headed and len(roles.readings) == 1 else None
    dated = [column for column in of_kind(table, "date", "visit") if holds_dates(column)]
    dated.sort(key=lambda column: column in clocks)
    free = [c for c in of_kind(table, "") if c.name not in roles.columns and not is_personal(c)]
    free = [
        column for column in free if not meanings(table)[column].purpose and "surgery" not in senses_in(column.name)
    ]
    by_values = [c for c in free if holds_dates(c) or (_could_name_visits(c) and all(map(names_a_time, c.values[1:])))]
    unknown = [column for column in free if _could_name_visits(column) and len(roles.readings) == 1]
    eyes = eye_keys(table, replace(roles, visits=Visits()))
    candidates = dict.fromkeys(named + dated + clocks + by_values + unknown)
    return next((column.name for column in candidates if _distinct(eyes, column) > 1.2 * len(np.unique(eyes))), None)


def with_visit_column(table: Table, roles: Roles, name: str) -> Roles:
    """The roles with this visit column, and what its cells say about order."""
    column, roles = table[name], roles.settled(lambda finding: finding.topic in ("visits", "dates"))
    if holds_dates(column):
        order, *findings = _date_order(column)
        is_headed = column not in meanings(table) or bool(meanings(table)[column].kind)
        why = "Each eye comes back on several dates, so those are its visits."
        findings.append(Finding("order", "for", why if is_headed else f"{why} The dates are in “{column.name}”."))
        return replace(
            roles, visits=Visits(column.name, order), before_surgery=None, findings=(*roles.findings, *findings)
        )
    visits = Visits(column.name)
    plan = schedule(column, visits, np.zeros(len(table), dtype=int))
    is_understood = column not in of_kind(table, "") or all(map(names_a_time, plan.names))
    if plan.order_is_known and is_understood:
        finding = Finding("order", "for", "The visits' names give their order.")
    else:
        text = f"Does “{column.name}” name visits, and are they in the right order? Their names do not say."
        finding = Finding("order", "none", text, (column.name,))
    before = last_before_surgery(plan.names[:_MOST_NAMES])
    return replace(roles, visits=visits, before_surgery=before, findings=(*roles.findings, finding))


def eye_keys(table: Table, roles: Roles) -> Array:
    """A number for each row's patient and eye, even where the eye's codes are not yet understood."""
    identity = identify(table, roles)
    side = categories(table[roles.eye])[0] + 1 if roles.eye and not identity.side.any() else identity.side
    return identity.patient.astype(np.int64) * 8 + side


def _could_name_visits(column: Column) -> bool:
    if not 2 < len(column.values) < _MOST_NAMES:
        return False
    return not is_spread_like_axes(column) and not re.match(r"\d+:\d\d", column.values[1])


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
