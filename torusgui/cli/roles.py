"""Column roles from the flags, laid over what was guessed or saved."""

import re
from argparse import Namespace
from dataclasses import replace
from typing import Any

from torusgui.analysis.opening import settled
from torusgui.errors import InputError
from torusgui.importing.guess_measures import candidate_measures, measure_for, stated_meridian
from torusgui.importing.mapping import EyeColumns, Filter, Mapping, Measure, Visits
from torusgui.importing.table import Table

_ROLES = ("predictor", "response")


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def mapping_from(flags: Namespace, table: Table, start: Mapping) -> Mapping:
    def column(name: str | None) -> str | None:
        return None if name is None else table[name].name

    exact = flags.predictor is not None and flags.response is not None
    mapping = Mapping() if exact else start
    if flags.visit is not None:
        mapping = replace(mapping, visits=Visits(column(flags.visit)))
    elif exact and column(flags.predictor) == column(flags.response) and start.visits:
        raise InputError("The file has a row for each visit. Give --predictor alone, or add --visit and --patient.")
    choices = given(date_order=flags.dates, repeats=flags.repeats)
    choices |= dict(zip(("earlier", "later"), flags.visits or (), strict=False))
    if choices and mapping.visits is None:
        raise InputError(
            "--visits, --dates and --repeats are for a file with a row for each visit. Name its column with --visit."
        )
    if mapping.visits:
        mapping = replace(mapping, visits=replace(mapping.visits, **choices))
    eyes = list(mapping.eyes)
    if any(value is not None for name, value in vars(flags).items() if name.startswith("left_")):
        eyes = [replace(eyes[0], side="OD"), eyes[1] if len(eyes) > 1 else EyeColumns(side="OS")]
    eyes = [_eye_columns(flags, prefix, table, eye, exact) for prefix, eye in zip(("", "left_"), eyes, strict=False)]
    others = given(
        patient=column(flags.patient), eye=column(flags.eye), group=column(flags.group), radians=flags.radians
    )
    others |= given(right_eye_code=flags.right_eye, filter=flags.filter and _filter(table, *flags.filter))
    return settled(table, replace(mapping, eyes=tuple(eyes), **others))


def guessed_roles(flags: Namespace, roles: list[str]) -> list[str]:
    by_role = {"Earlier axis": "predictor", "Axis": "predictor", "Later axis": "response", "Visits compared": "visits"}
    return [role for role in roles if getattr(flags, by_role.get(role, role.lower())) is None]


def _eye_columns(flags: Namespace, prefix: str, table: Table, start: EyeColumns, exact: bool) -> EyeColumns:
    axes = [getattr(flags, prefix + role) for role in _ROLES]
    measures = [start.earlier, start.later]
    if not exact and axes.count(None) == 1:
        # With one axis given, the other can be guessed only if there is just one left.
        named = table[axes[0] or axes[1]].name
        pool = [m for m in measures if m.axis] if named in (m.axis for m in measures) else candidate_measures(table)
        others = [measure for measure in pool if measure.axis != named]
        measures[axes.index(None)] = others[0] if len(others) == 1 else Measure()
    for index, (role, axis) in enumerate(zip(_ROLES, axes, strict=True)):
        measure = measures[index]
        if axis is not None:
            measure = Measure(table[axis].name) if exact else measure_for(table, axis)
        if (cylinder := getattr(flags, f"{prefix}{role}_cylinder")) is not None:
            measure = replace(measure, cylinder=table[cylinder].name, across=None)
        if not prefix and (across := getattr(flags, f"{role}_other_k")) is not None:
            measure = replace(measure, cylinder=measure.cylinder or measure.axis, across=table[across].name)
        if meridian := getattr(flags, f"{role}_meridian"):
            measure = replace(measure, meridian=meridian.replace("-", " "))
        elif measure.axis and (axis or cylinder):
            measure = replace(measure, meridian=stated_meridian(table, measure.axis, measure.cylinder))
        measures[index] = measure
    return replace(start, earlier=measures[0], later=measures[1])


def _filter(table: Table, column: str, *values: str) -> Filter:
    if not values:
        raise InputError("--filter needs a column and at least one value.")
    if limits := re.fullmatch(r"(-?\d+(?:\.\d+)?)?\.\.(-?\d+(?:\.\d+)?)?", " ".join(values)):
        low, high = (None if limit is None else float(limit) for limit in limits.groups())
        return Filter(table[column].name, None, low, high)
    return Filter(table[column].name, values)
