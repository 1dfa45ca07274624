"""Columns that are not used, but that the user may have meant."""

from collections.abc import Iterator

from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.axes import Axes
from torusgui.importing.guessing.blocks import find_blocks
from torusgui.importing.guessing.columns import meanings, of_kind
from torusgui.importing.guessing.measures import cylinder_findings, solved_blocks
from torusgui.importing.meaning.values import holds_minus_cylinders, is_spread_like_axes
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table, listed

_MOST_EXAMINED = 60


def about_unused(table: Table, roles: Roles, axes: Axes) -> Iterator[Finding]:
    used = set(roles.columns)
    for column, other in axes.others.items():
        if column.name not in used:
            text = f"“{column.name}” is not read as a visit, as it seems to be {other.seems}."
            yield Finding("note", "for", text, (column.name,))
    if len(roles.complete_readings) < len(roles.readings):
        return
    blocks = find_blocks(table)
    in_blocks = {part.column for block in blocks for part in block.parts}
    plain = [c for c in of_kind(table, "", "visit") if c.name not in used and c not in in_blocks]
    plain = [c for c in plain[:_MOST_EXAMINED] if not meanings(table)[c].personal and not meanings(table)[c].purpose]
    axisless = [block for block in blocks if block not in solved_blocks(table) and not block.about.purpose]
    sizes = [part.name for block in axisless for part in block.of("size") if part.name not in used]
    ks = [part.name for block in axisless for part in block.of("K", "K with axis")]
    sizes += [column.name for column in plain if holds_minus_cylinders(column)]
    for why, names in (
        ("though they could be axes", [column.name for column in plain if is_spread_like_axes(column)]),
        ("though they could be cylinders", sizes),
        ("as these K readings have no axis", ks),
    ):
        if names:
            yield Finding("note", "for", f"Not used, {why}: {listed(names, 6)}.", tuple(names))
    yield from _about_axes_alone(table, roles, sizes + ks)


def _about_axes_alone(table: Table, roles: Roles, powers: list[str]) -> Iterator[Finding]:
    """A reading must not go on with its axis alone while columns that look like cylinders or Ks lie unused."""
    for measure in roles.measures:
        block = next((block for block, solved in solved_blocks(table).items() if solved.measure == measure), None)
        if not block or measure.cylinder or block.of("whole") or any(cylinder_findings(table, measure)):
            continue
        if candidates := [part.name for part in block.of("K", "K with axis")] + powers:
            place = table.names.index(measure.axis or "")
            nearest = min(candidates, key=lambda name: abs(table.names.index(name) - place))
            text = f"Is “{nearest}” the cylinder of “{measure.axis}”? No cylinder was understood for that axis."
            yield Finding("cylinder", "none", text, (measure.axis or "", nearest))
