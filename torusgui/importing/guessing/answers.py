"""The answers that each question allows, and the roles that follow from each. The likely answer comes first."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from torusgui.clinic.acuity import CDVA, UDVA
from torusgui.clinic.study import KERATOMETRY
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.measures import measure_for, with_meridian
from torusgui.importing.guessing.numbers import in_order_of_time
from torusgui.importing.guessing.readings import named
from torusgui.importing.guessing.rows import group_column_of_sheets
from torusgui.importing.meaning.headers import POSTERIOR
from torusgui.importing.meaning.identity import categories
from torusgui.importing.meaning.measured import Reasons, read_measure
from torusgui.importing.meaning.numbers import kind_of
from torusgui.importing.meaning.schedule import schedule
from torusgui.importing.roles import DateOrder, Measure, Meridian, Reading, Roles
from torusgui.importing.table import Table

DATE_ORDERS: dict[DateOrder, str] = {
    "day-first": "Day first",
    "month-first": "Month first",
    "year-first": "Year first",
    "half-converted": "Swap Excel's dates back",
}


class Answer(NamedTuple):
    text: str
    roles: Roles


def answers(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    """To several findings of one matter at once, such as the meridians of every visit."""
    roles = roles.settled(lambda finding: finding in asked)
    offered = {
        "order": _order,
        "fellow_eyes": _as_visits,
        "not_a_visit": _as_second_visit,
        "stranger": _strangers,
        "surgery": _post,
        "pair": lambda *_: [Answer("Yes, compare these", roles)],
        "meridian": _meridians,
        "crossed": _crossed,
        "cylinder": _cylinders,
        "rows": _rows,
        "sheets": _sheets,
        "dates": _dates,
        "group": _group_slips,
        "scale": _scales,
        "correction": _corrections,
    }
    return offered[asked[0].matter](table, roles, asked)


def in_reverse(table: Table, roles: Roles) -> Roles:
    """With the visits in the opposite order."""
    if roles.visits and roles.visits.column:
        column = table.without(roles.skipped)[roles.visits.column]
        names = schedule(column, roles.visits, categories(column)[0]).names
        return roles.revised(visits=replace(roles.visits, order=tuple(reversed(names))))
    return roles.revised(readings=roles.readings[::-1])


def turned(table: Table, roles: Roles, axis: str) -> Roles:
    """With steep and flat swapped, in each eye's columns of the reading that has this axis."""
    own = next(reading.measures for reading in roles.readings if axis in (m.axis for m in reading.measures))

    def turn(measure: Measure) -> Measure:
        if measure.across and not measure.meridian.startswith("always"):
            axis = measure.across if measure.axis == measure.cylinder else measure.axis
            return replace(measure, axis=axis, cylinder=measure.across, across=measure.cylinder)
        cells = read_measure(table, measure, roles.radians, 180.0, Reasons())
        is_flat = cells.turned.sum() > np.sum(cells.reason < 0) / 2 or measure.meridian.endswith("flat")
        return replace(measure, meridian="always steep" if is_flat else "always flat")

    return roles.with_measures(lambda measure: turn(measure) if measure in own else measure)


def as_back_of_cornea(roles: Roles, axes: tuple[str, ...]) -> Roles:
    """With all readings at one sitting, and those that have these axes of the cornea's back."""

    def series(reading: Reading) -> str:
        return POSTERIOR if reading.measures[0].axis in axes else reading.series or reading.measures[0].axis or ""

    readings = tuple(replace(reading, visit="", series=series(reading)) for reading in roles.readings)
    return replace(roles, readings=readings, before_surgery=None).settled(lambda found: found.matter == "order")


def _post(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    axes, back = asked[0].about, "The back of the cornea"
    if roles.before_surgery:
        return [Answer("After surgery", roles), Answer(back, as_back_of_cornea(roles, axes))]
    before = [replace(r, visit="Pre-op") for r in roles.readings if r.measures[0].axis not in axes]
    after = [replace(r, visit="Post-op", series=KERATOMETRY) for r in roles.readings if r.measures[0].axis in axes]
    operated = replace(roles, readings=(*before, *after), before_surgery="Pre-op")
    return [Answer(back, roles), Answer("After surgery", operated)]


def _strangers(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    kept = tuple(reading for reading in roles.readings if reading.measures[0].axis not in asked[0].about)
    others = roles.settled(lambda found: found.about[:1] == asked[0].about)
    before = roles.before_surgery if roles.before_surgery in [reading.visit for reading in kept] else None
    without = replace(others, readings=kept or (Reading((Measure(),) * len(roles.sides)),), before_surgery=before)
    return [Answer("Yes, keep it", roles), Answer("No, leave it out", without)]


def _crossed(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    return [
        Answer("No, it is read right", roles),
        Answer("Yes, turn it by 90°", turned(table, roles, asked[0].about[0])),
    ]


def _order(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    return [Answer("Yes, in that order", roles), Answer("Visits, but the other way round", in_reverse(table, roles))]


def _as_visits(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    columns = [(measure,) for measure in roles.measures if measure.axis]
    one_eye = replace(roles, readings=named(table, columns, False), sides=("",), target=(), incision=())
    return [Answer("They are two visits of one eye", one_eye)]


def _as_second_visit(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    def with_visit(name: str) -> Roles:
        readings = named(table, [roles.readings[0].measures, (measure_for(table, name),)], False)
        return roles.revised(readings=readings, target=(), incision=())

    return [Answer(f"“{name}” is a later visit", with_visit(name)) for name in asked[0].about[:3]]


def _meridians(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    axes = {finding.about[0] for finding in asked}

    def read_as(meridian: Meridian) -> Roles:
        return roles.with_measures(lambda m: with_meridian(table, m, meridian) if m.axis in axes else m)

    both = [
        Answer("Steep (the plus-cylinder axis)", read_as("steep")),
        Answer("Flat (the minus-cylinder axis)", read_as("flat")),
    ]
    return both[::-1] if both[1].roles == roles else both


def _group_slips(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    merged, kept = replace(roles, group_slips="merge"), replace(roles, group_slips="keep")
    return [Answer("Yes, it means the larger group", merged), Answer("No, it is a group of its own", kept)]


def _scales(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    names = [finding.about[0] for finding in asked]
    concerned = [number for number in roles.numbers if not set(names).isdisjoint(number.columns)]

    def written_as(scale: str) -> Roles:
        return replace(roles, numbers=tuple(replace(n, scale=scale) if n in concerned else n for n in roles.numbers))

    return [Answer(scale, written_as(scale)) for scale in kind_of(concerned[0].kind).possible_scales(table[names[0]])]


def _corrections(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    names = {finding.about[0] for finding in asked}
    others = [number for number in roles.numbers if names.isdisjoint(number.columns)]

    def of_kind(kind: str) -> Roles:
        numbers = [each if each in others else replace(each, kind=kind) for each in roles.numbers]
        return replace(roles, numbers=in_order_of_time(numbers))

    unused = replace(roles, numbers=tuple(others)).settled(
        lambda finding: finding.topic == "acuity" and finding.about[0] in names
    )
    return [
        Answer("Without (UDVA)", of_kind(UDVA)),
        Answer("With (CDVA)", of_kind(CDVA)),
        Answer("Leave it out", unused),
    ]


def _cylinders(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    offered: dict[str | None, str] = {finding.about[0]: finding.about[1] for finding in asked}

    def using(yes: bool) -> Roles:
        def change(measure: Measure) -> Measure:
            return (
                replace(measure, cylinder=offered[measure.axis] if yes else None)
                if measure.axis in offered
                else measure
            )

        # Whether each axis is steep or flat is still open.
        return replace(roles.with_measures(change), findings=roles.findings)

    both = [Answer("Yes, use as the cylinder", using(True)), Answer("No, leave it out", using(False))]
    return both if both[0].roles == roles else both[::-1]


def _rows(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    keys = [finding.about[0] for finding in asked]
    others = tuple(other for other in roles.skipped if other not in keys)
    both = [
        Answer("Use these rows", replace(roles, skipped=others)),
        Answer("Leave them out", replace(roles, skipped=(*others, *keys))),
    ]
    return both[::-1] if set(keys) & set(roles.skipped) else both


def _sheets(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    separate = replace(
        roles, skipped=tuple(key for key in roles.skipped if key not in asked[0].about), sheets="separate"
    )
    separate = replace(separate, group=roles.group or group_column_of_sheets(table, separate))
    return [Answer("No, read the first sheet alone", roles), Answer("Yes, each numbers its own patients", separate)]


def _dates(table: Table, roles: Roles, asked: list[Finding]) -> list[Answer]:
    assert roles.visits is not None
    orders = dict.fromkeys(filter(None, (roles.visits.date_order, "day-first", "month-first")))
    return [Answer(DATE_ORDERS[o], replace(roles, visits=replace(roles.visits, date_order=o))) for o in orders]
