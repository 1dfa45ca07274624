"""Guess a table's roles from its headers and values. Each guess carries its evidence."""

from collections.abc import Iterator
from dataclasses import replace

from torusgui.importing.evidence import Finding
from torusgui.importing.guessing import people, rows
from torusgui.importing.guessing.axes import Axes, find_axes
from torusgui.importing.guessing.columns import about, meanings, of_kind
from torusgui.importing.guessing.measures import cylinder_findings, measure_for, meridian_finding
from torusgui.importing.guessing.readings import are_timed, by_eye, in_order, last_before_surgery, named
from torusgui.importing.guessing.surgery import with_surgery
from torusgui.importing.guessing.visits import find_visit_column, with_visit_column
from torusgui.importing.meaning.values import holds_minus_cylinders, is_spread_like_axes
from torusgui.importing.roles import Measure, Reading, Roles
from torusgui.importing.table import Column, Table, listed

_MOST_UNORDERED = 6  # more axis columns than this, with nothing to order them, are not one eye's visits


def guess_roles(whole: Table) -> Roles:
    roles = rows.with_row_sets(whole, Roles())
    table = whole.without(roles.skipped)
    axes = find_axes(table)
    measures = [measure_for(table, column.name, axes.columns) for column in axes.columns]
    sides, columns = by_eye(table, measures)
    blank = Reading((Measure(),) * len(sides))
    roles = replace(
        roles,
        readings=named(table, columns, row_per_visit=False) or (blank, blank),
        sides=sides,
        patient=people.find_patient(table, [name for measure in measures for name in measure.columns]),
        eye=people.find_eye(table) if len(sides) == 1 else None,
        group=people.find_group(table),
        radians=bool(measures) and all(about(table, measure.axis).radians for measure in measures),
    )
    visit = None if are_timed(roles.readings) else find_visit_column(table, roles)
    if visit := visit or rows.visit_column_of_sheets(table, roles):
        roles = replace(roles, readings=named(table, columns, row_per_visit=True) or (blank,))
        roles = with_visit_column(table, roles, visit)
    elif columns:
        roles = _with_a_column_per_visit(table, roles, axes)
    roles = with_surgery(table, rows.with_sheets(table, roles), axes)
    if roles.needs_no_pair:
        roles = roles.settled(lambda finding: finding.evidence == "against")
    findings = [*measure_findings(table, roles.measures, axes.columns), *_unused(table, roles, axes)]
    return replace(roles, findings=(*roles.findings, *findings))


def measure_findings(table: Table, measures: list[Measure], rivals: list[Column]) -> Iterator[Finding]:
    for measure in (measure for measure in measures if measure.axis):
        yield from cylinder_findings(table, measure, rivals)
        yield meridian_finding(table, measure)


def _with_a_column_per_visit(table: Table, roles: Roles, axes: Axes) -> Roles:
    blank = Reading((Measure(),) * len(roles.sides))
    if len(roles.readings) == 1:
        findings = tuple(_objections(roles, axes))
        return replace(roles, readings=(*roles.readings, blank), findings=roles.findings + findings)
    readings, finding = in_order(table, roles.readings, roles.eye is not None)
    if finding.evidence != "for" and len(readings) > _MOST_UNORDERED:
        return replace(roles, readings=(blank, blank))
    before = last_before_surgery(list(dict.fromkeys(reading.visit for reading in readings)))
    return replace(roles, readings=readings, before_surgery=before, findings=(*roles.findings, finding))


def _objections(roles: Roles, axes: Axes) -> Iterator[Finding]:
    """Why what could pass for a second visit is none."""
    names = tuple(measure.axis or "" for measure in roles.measures)
    if len(names) == 2:
        text = f"The file has one visit: “{names[0]}” and “{names[1]}” seem to be the right and the left eye."
        yield Finding("fellow_eyes", "against", text, names)
    elif axes.others:
        others = "; ".join(f"“{column.name}” seems to be {what}" for column, what in axes.others.items())
        text = f"The file has one visit, “{names[0]}”: {others}."
        yield Finding("not_a_visit", "against", text, tuple(column.name for column in axes.others))


def _unused(table: Table, roles: Roles, axes: Axes) -> Iterator[Finding]:
    """Columns that are not used, but that the user may have meant."""
    used = set(roles.columns)
    for column, what in axes.others.items():
        if column.name not in used:
            yield Finding(
                "note", "for", f"“{column.name}” is not read as a visit, as it seems to be {what}.", (column.name,)
            )
    if None in (measure.axis for measure in roles.measures):
        return
    plain = [
        c for c in of_kind(table, "", "visit", "cylinder") if c.name not in used and not meanings(table)[c].purpose
    ]
    plain = [column for column in plain[:60] if not meanings(table)[column].personal]
    for what, found in (
        ("axes", [column for column in plain if is_spread_like_axes(column)]),
        ("cylinders", [c for c in plain if holds_minus_cylinders(c) or meanings(table)[c].kind == "cylinder"]),
    ):
        if names := tuple(column.name for column in found):
            yield Finding("note", "for", f"Not used, though they could be {what}: {listed(names, 6)}.", names)
