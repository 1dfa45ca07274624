"""Guess a table's roles from its headers and values. Each guess carries its evidence."""

from collections.abc import Iterator
from dataclasses import replace

from torusgui.importing.evidence import Finding
from torusgui.importing.guessing import people, rows
from torusgui.importing.guessing.axes import Axes, find_axes
from torusgui.importing.guessing.columns import about, meanings, of_kind
from torusgui.importing.guessing.groups import with_group
from torusgui.importing.guessing.measures import cylinder_findings, meridian_finding
from torusgui.importing.guessing.numbers import with_guessed_numbers
from torusgui.importing.guessing.readings import are_timed, by_eye, in_order, last_before_surgery, named
from torusgui.importing.guessing.surgery import with_surgery
from torusgui.importing.guessing.untimed import placed_in_time
from torusgui.importing.guessing.unused import about_unused
from torusgui.importing.guessing.visits import find_visit_column, names_times, with_visit_column
from torusgui.importing.meaning.times import says_baseline, says_before_surgery
from torusgui.importing.roles import MAX_READINGS, Measure, Reading, Roles
from torusgui.importing.table import Table

_MOST_UNORDERED = 6  # more visits than this, with nothing to order them, are not one eye's


def guess_roles(whole: Table) -> Roles:
    roles = rows.with_row_sets(whole, Roles())
    table = whole.without(roles.skipped)
    if len(visits := {meanings(table)[column].time: column for column in of_kind(table, "axis")}) > MAX_READINGS:
        # The study will be refused for its size, so no time is spent on it.
        return replace(roles, readings=tuple(Reading((Measure(column.name),)) for column in visits.values()))
    axes = find_axes(table)
    sides, columns = by_eye(table, axes.measures)
    blank = Reading((Measure(),) * len(sides))
    roles = replace(
        roles,
        readings=named(table, columns, row_per_visit=False) or (blank, blank),
        sides=sides,
        radians=bool(axes.measures) and all(about(table, measure.axis).radians for measure in axes.measures),
    )
    roles = people.with_people(table, roles)
    visit = None if are_timed(roles.readings) else find_visit_column(table, roles)
    if visit is None or (rows.sheets_name_times(table, roles) and not names_times(table[visit])):
        visit = rows.visit_column_of_sheets(table, roles) or visit
    if visit:
        roles = replace(roles, readings=named(table, columns, row_per_visit=True) or (blank,))
        roles = with_visit_column(table, roles, visit)
    elif columns:
        roles = _with_a_column_per_visit(table, roles, axes)
    roles = with_group(table, with_surgery(table, rows.with_sheets(table, roles), axes))
    roles = with_guessed_numbers(table, roles)
    if roles.needs_no_pair:
        roles = roles.settled(lambda finding: finding.evidence == "against")
    findings = [*_measure_findings(table, roles.measures), *about_unused(table, roles, axes)]
    if roles.before_surgery and says_baseline(roles.before_surgery) and not says_before_surgery(roles.before_surgery):
        findings.append(Finding("order", "for", "The baseline is taken to be before surgery."))
    return replace(roles, findings=(*roles.findings, *findings))


def _measure_findings(table: Table, measures: list[Measure]) -> Iterator[Finding]:
    for measure in (measure for measure in measures if measure.axis):
        yield from cylinder_findings(table, measure)
        yield meridian_finding(table, measure)


def _with_a_column_per_visit(table: Table, roles: Roles, axes: Axes) -> Roles:
    blank = Reading((Measure(),) * len(roles.sides))
    if len(roles.readings) == 1:
        findings = tuple(_objections(roles, axes))
        return replace(roles, readings=(*roles.readings, blank), findings=roles.findings + findings)
    columns = [reading.measures for reading in roles.readings]
    names, reasons = placed_in_time(table, [measures[0] for measures in columns])
    readings, finding = in_order(table, named(table, columns, False, names), roles.eye is not None)
    visits = list(dict.fromkeys(reading.visit for reading in readings))
    if finding.evidence != "for" and len(visits) > _MOST_UNORDERED:
        return replace(roles, readings=(blank, blank))
    findings = (*roles.findings, finding, *reasons)
    return replace(roles, readings=readings, before_surgery=last_before_surgery(visits), findings=findings)


def _objections(roles: Roles, axes: Axes) -> Iterator[Finding]:
    """Why what could pass for a second visit is none."""
    names = tuple(measure.axis or "" for measure in roles.measures)
    if len(names) == 2:
        text = f"The file has one visit: “{names[0]}” and “{names[1]}” seem to be the right and the left eye."
        yield Finding("fellow_eyes", "against", text, names)
    elif axes.others:
        others = "; ".join(f"“{column.name}” seems to be {other.seems}" for column, other in axes.others.items())
        text = f"The file has one visit, “{names[0]}”: {others}."
        yield Finding("not_a_visit", "against", text, tuple(column.name for column in axes.others))
