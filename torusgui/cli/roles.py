"""Column roles from the flags, laid over what was guessed or saved. A flag settles the doubts that it speaks of."""

import re
from argparse import Namespace
from dataclasses import replace
from typing import Any

from torusgui.errors import InputError
from torusgui.importing.guessing import rows
from torusgui.importing.guessing.answers import answers
from torusgui.importing.guessing.axes import find_axes
from torusgui.importing.guessing.measures import measure_for, meridian_finding, stated_meridian, with_meridian
from torusgui.importing.guessing.readings import last_before_surgery, named
from torusgui.importing.guessing.surgery import lens_columns
from torusgui.importing.guessing.visits import with_visit_column
from torusgui.importing.meaning.values import is_numeric
from torusgui.importing.roles import Covariate, Filter, Measure, Reading, Roles
from torusgui.importing.table import Table

_PAIR = ("predictor", "response")
_EYES = ("", "left_")


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def guessed_roles(flags: Namespace, roles: list[str]) -> list[str]:
    by_role = {"Earlier axis": "predictor", "Axis": "predictor", "Later axis": "response", "Visits compared": "visits"}
    return [role for role in roles if getattr(flags, by_role.get(role, role.lower().replace(" ", "_")), True) is None]


def names_axes(flags: Namespace) -> bool:
    return any(getattr(flags, eye + role) is not None for eye in _EYES for role in _PAIR)


def with_columns(flags: Namespace, table: Table, start: Roles) -> Roles:
    """All that the flags say, but for the details of the pair's measures."""
    exact = flags.predictor is not None and flags.response is not None
    if exact and flags.visit is None and start.visits and table[flags.predictor] is table[flags.response]:
        raise InputError("The file has a row for each visit. Give --predictor alone, or add --visit and --patient.")
    start = _with_rows(flags, table, start)
    roles = _without_guesses(table, start) if exact else start
    if flags.group is not None:
        roles = roles.revised(group=table[flags.group].name)
    roles = replace(_without_rival_guesses(flags, table, roles), **_other_columns(flags, table))
    if flags.lens_achieved:
        lenses = [lens_columns(table, (table[name].name,)) for name in flags.lens_achieved]
        roles = replace(roles, numbers=(*lenses, *(n for n in roles.numbers if n not in roles.lens_achieved)))
    roles = roles.settled(lambda finding: finding.topic == "group" and bool(flags.group_slips))
    if flags.visit is not None:
        roles = replace(roles, readings=roles.readings[:1]) if roles.visits is None else roles
        roles = with_visit_column(table.without(roles.skipped), roles, flags.visit)
    if flags.dates or flags.repeats:
        if roles.visits is None:
            raise InputError(
                "--dates and --repeats are for a file with a row for each visit. Name its column with --visit."
            )
        visits = replace(roles.visits, **given(date_order=flags.dates, repeats=flags.repeats))
        roles = replace(roles, visits=visits).settled(lambda finding: finding.topic == "dates" and flags.dates)
    if names_axes(flags) or flags.visit is not None:
        roles = _with_axes(flags, table, roles, exact)
    if flags.visits:
        roles = roles.settled(lambda finding: finding.matter in ("order", "pair") and finding.evidence == "none")
    if flags.before_surgery is not None:
        roles = replace(roles, before_surgery=None if flags.before_surgery == "none" else flags.before_surgery)
    return roles


def describes_measures(flags: Namespace) -> bool:
    details = [f"{role}_{detail}" for role in _PAIR for detail in ("cylinder", "other_k", "meridian", "sphere")]
    return any(getattr(flags, eye + name, None) is not None for eye in _EYES for name in details)


def with_measures(flags: Namespace, table: Table, roles: Roles, pair: tuple[int, int]) -> Roles:
    """The cylinders and meridians of the two readings at these places."""
    readings = list(roles.readings)
    for role, place in zip(_PAIR, dict.fromkeys(pair), strict=False):
        before = readings[place].measures
        measures = tuple(_measure(flags, eye, role, table, roles, m) for eye, m in zip(_EYES, before, strict=False))
        readings[place] = replace(readings[place], measures=measures)
        for eye, old, new in zip(_EYES, before, measures, strict=False):
            roles = _with_meridian_judged(table, roles, new) if new != old else roles
            told = {"cylinder": getattr(flags, f"{eye}{role}_cylinder"), "meridian": getattr(flags, f"{role}_meridian")}
            told["meridian"] = told["meridian"] or getattr(flags, f"{role}_other_k")
            roles = roles.settled(lambda found: bool(told.get(found.topic)) and found.about[:1] == (new.axis,))  # noqa: B023
    return replace(roles, readings=tuple(readings))


def _with_rows(flags: Namespace, table: Table, roles: Roles) -> Roles:
    if flags.doubtful_rows is None:
        return roles
    for finding in [finding for finding in roles.outcomes.doubts if finding.topic == "rows"]:
        offered = [answer.roles for answer in answers(table, roles, [finding])]
        roles = next(
            found for found in offered if (finding.about[0] in found.skipped) == (flags.doubtful_rows == "skip")
        )
    return replace(roles, skipped=()) if flags.doubtful_rows == "use" else roles


def _without_guesses(table: Table, start: Roles) -> Roles:
    """Which rows are eyes still stands, and so does what ties sheets together."""
    kept = Roles(skipped=start.skipped, sheets=start.sheets, findings=start.findings)
    kept = kept.settled(lambda finding: finding.topic != "rows")
    if start.visits and start.visits.column in table.sheet_columns:
        return replace(kept, skipped=kept.skipped + rows.later_sheets(table, start))
    return replace(kept, patient=start.patient, eye=start.eye) if start.sheets == "joined" else kept


def _other_columns(flags: Namespace, table: Table) -> dict[str, Any]:
    columns = given(patient=flags.patient, eye=flags.eye, group=flags.group)
    found: dict[str, Any] = {role: table[name].name for role, name in columns.items()}
    found |= given(right_eye_code=flags.right_eye, radians=flags.radians, group_slips=flags.group_slips)
    if flags.filter:
        found["filter"] = _filter(table, *flags.filter)
    if flags.covariate or flags.category:
        kinds = {table[name].name: is_numeric(table[name]) for name in flags.covariate}
        kinds |= {table[name].name: False for name in flags.category}
        found["covariates"] = tuple(Covariate(name, numeric) for name, numeric in kinds.items())
    if flags.incision:
        found["incision"] = (table[flags.incision].name,)
    for role in ("target", "change"):
        axis, cylinder = getattr(flags, role), getattr(flags, f"{role}_cylinder")
        if cylinder and not axis:
            raise InputError(f"--{role}-cylinder needs --{role}, the column of its axis.")
        if axis:
            cylinder = table[cylinder].name if cylinder else measure_for(table, axis).cylinder
            found[role] = (Measure(table[axis].name, cylinder, meridian=stated_meridian(table, axis, cylinder)),)
    if flags.lens_intended:
        found["lens_intended"] = (table[flags.lens_intended].name,)
    return found


def _without_rival_guesses(flags: Namespace, table: Table, roles: Roles) -> Roles:
    """A column that is said to be a change or a lens's axis is nothing else."""
    told = {table[name].name for name in (flags.change, flags.lens_intended, *flags.lens_achieved) if name}
    if not told:
        return roles
    kept = [reading for reading in roles.readings if told.isdisjoint(measure.axis for measure in reading.measures)]
    blanks = [Reading((Measure(),) * len(roles.sides))] * ((1 if roles.visits else 2) - len(kept))
    roles = replace(
        roles,
        readings=(*kept, *blanks),
        target=tuple(measure for measure in roles.target if measure.axis not in told),
        lens_intended=tuple(name for name in roles.lens_intended if name not in told),
        numbers=tuple(number for number in roles.numbers if told.isdisjoint(number.columns)),
    )
    return roles.settled(lambda finding: not told.isdisjoint(finding.about))


def _with_axes(flags: Namespace, table: Table, roles: Roles, exact: bool) -> Roles:
    """The named axes become the study's readings."""
    has_left = any(value is not None for name, value in vars(flags).items() if name.startswith("left_"))
    sides = ("OD", "OS") if has_left else roles.sides
    by_eye = [_axes_of_eye(flags, table, roles, eye, exact) for eye in range(len(sides))]
    columns = list(zip(*by_eye, strict=True))[: 1 if roles.visits else 2]
    readings = named(table, columns, row_per_visit=roles.visits is not None)
    axes = {measure.axis for measures in columns for measure in measures}
    roles = roles.settled(lambda found: found.topic in ("meridian", "cylinder") and found.about[0] not in axes)
    roles = roles.settled(lambda found: found.topic == "note" or (found.topic == "visits" and not roles.visits))
    before = roles.before_surgery if roles.visits else last_before_surgery([reading.visit for reading in readings])
    roles = replace(roles, readings=readings, sides=sides, before_surgery=before)
    for measure in roles.measures:
        roles = _with_meridian_judged(table, roles, measure)
    return roles


def _axes_of_eye(flags: Namespace, table: Table, roles: Roles, eye: int, exact: bool) -> list[Measure]:
    axes = [getattr(flags, _EYES[eye] + role) for role in _PAIR]
    known = [reading.measures[eye] for reading in roles.readings if eye < len(reading.measures)]
    measures = [*known, Measure(), Measure()][:2]
    if not exact and axes.count(None) == 1 and roles.visits is None:
        # With one axis given, the other can be guessed only if there is just one left.
        name, pool = table[axes[0] or axes[1]].name, [measure for measure in known if measure.axis]
        if name not in (measure.axis for measure in pool):
            pool = find_axes(table).measures
        others = [measure for measure in pool if measure.axis != name]
        measures[axes.index(None)] = others[0] if len(others) == 1 else Measure()
    for place, axis in enumerate(axes):
        if axis is not None:
            bare = Measure(table[axis].name, meridian=stated_meridian(table, axis, None))
            measures[place] = bare if exact else measure_for(table, axis)
    return measures


def _measure(flags: Namespace, eye: str, role: str, table: Table, roles: Roles, measure: Measure) -> Measure:
    if (cylinder := getattr(flags, f"{eye}{role}_cylinder")) is not None:
        meridian = stated_meridian(table, measure.axis, cylinder) if measure.axis else measure.meridian
        measure = replace(measure, cylinder=table[cylinder].name, across=None, meridian=meridian, form="axis")
    if not eye and (across := getattr(flags, f"{role}_other_k")) is not None:
        return replace(
            measure, cylinder=measure.cylinder or measure.axis, across=table[across].name, **_meridian(flags, role)
        )
    if not eye and (sphere := getattr(flags, f"{role}_sphere")) is not None:
        measure = replace(measure, sphere=table[sphere].name)
    is_in_doubt = any(found.topic == "meridian" and found.about == (measure.axis,) for found in roles.outcomes.doubts)
    told = _meridian(flags, role)
    return with_meridian(table, measure, told["meridian"]) if told and is_in_doubt else replace(measure, **told)


def _meridian(flags: Namespace, role: str) -> dict[str, Any]:
    told = getattr(flags, f"{role}_meridian")
    return {"meridian": told.replace("-", " ")} if told else {}


def _with_meridian_judged(table: Table, roles: Roles, measure: Measure) -> Roles:
    if measure.axis is None:
        return roles
    roles = roles.settled(lambda found: found.topic == "meridian" and found.about == (measure.axis,))
    return replace(roles, findings=(*roles.findings, meridian_finding(table, measure)))


def _filter(table: Table, column: str, *values: str) -> Filter:
    if not values:
        raise InputError("--filter needs a column and at least one value.")
    if limits := re.fullmatch(r"(-?\d+(?:\.\d+)?)?\.\.(-?\d+(?:\.\d+)?)?", " ".join(values)):
        low, high = (None if limit is None else float(limit) for limit in limits.groups())
        return Filter(table[column].name, None, low, high)
    return Filter(table[column].name, values)
