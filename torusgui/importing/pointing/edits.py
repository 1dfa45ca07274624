"""Give columns a role, or take it away."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from torusgui.importing.guessing.visits import with_surgery_day, with_visit_column
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.identity import split_eye_off
from torusgui.importing.meaning.times import split_time, visit_time
from torusgui.importing.pointing.blocks import (
    Block,
    blocks_of,
    told_apart,
    visit_named,
    with_blocks,
    with_new_block,
)
from torusgui.importing.pointing.columns import header_of, like_columns, time_of
from torusgui.importing.pointing.readings import with_reading_part, with_whole_block, without_reading_parts
from torusgui.importing.pointing.uses import OF_A_READING, SHARED, Parts, Role, plain_columns, uses_of
from torusgui.importing.roles import LensColumns, Measure, Reading, Roles
from torusgui.importing.table import Table

_ONE_TO_A_ROW = (Role.PATIENT, Role.EYE, Role.GROUP, Role.VISIT, Role.SERIES, Role.SURGERY_DATE)


def with_role(table: Table, roles: Roles, names: Sequence[str], role: Role | None, follow: bool = True) -> Roles:
    """None leaves the columns unused. With `follow`, like columns at other visits or of the other eye do the same."""
    if role is None:
        return _without_plain(table, without_reading_parts(table, roles, names, follow), names)
    if role in OF_A_READING:
        roles = _without_plain(table, roles, names)
        for name in names:
            roles = with_reading_part(table, roles, name, role, follow)
        return roles
    if role in _ONE_TO_A_ROW:
        names = names[:1]
    elif follow:
        twins = [mapping[name] for name in names for mapping in like_columns(table, [name])]
        sides = {meaning(name).side for name in names}
        names = [*(twin for twin in twins if role is Role.LENS_ACHIEVED or meaning(twin).side not in sides), *names]
    roles = without_reading_parts(table, roles, names, follow=False)
    for name in dict.fromkeys(names):
        roles = _with_plain(table, roles, name, role)
    return roles


def with_blocks_of(table: Table, roles: Roles, blocks: Sequence[Parts], follow: bool = True) -> Roles:
    for parts in blocks:
        roles = with_whole_block(table, _without_plain(table, roles, list(parts)), parts, follow)
    return roles


def with_lens_visit(roles: Roles, name: str, visit: str) -> Roles:
    lenses = [replace(lens, visit=visit) if name in lens.axes else lens for lens in roles.lens_achieved]
    return roles.revised(lens_achieved=_in_order_of_time(lenses))


def cleared(roles: Roles) -> Roles:
    """No column has a role. Which rows and sheets are read still stands."""
    kept = tuple(finding for finding in roles.findings if finding.topic == "rows")
    return Roles((Reading(),), sheets=roles.sheets, skipped=roles.skipped, findings=kept)


def _with_plain(table: Table, roles: Roles, name: str, role: Role) -> Roles:
    held = uses_of(table, roles).get(name)
    if held and role in (held.role, held.also):
        return roles
    if not (held and _may_share(table, name, held.role, role)):
        roles = _without_plain(table, roles, [name])
    if role is Role.LENS_ACHIEVED:
        return _with_lens_axis(table, roles, name)
    return _put(table, roles, role, _for_each_eye(roles, plain_columns(roles)[role], name, role))


def _may_share(table: Table, name: str, held: Role, role: Role) -> bool:
    if {held, role} == {Role.PATIENT, Role.EYE}:
        return any(split_eye_off(cell)[1] for cell in table[name].sample(20))
    return {held, role} in SHARED or (held in (Role.COVARIATE, Role.FILTER) and {role, Role.GROUP} in SHARED)


def _for_each_eye(roles: Roles, held: Sequence[str], name: str, role: Role) -> list[str]:
    """The column takes the role from another, unless their headers say that they are of different eyes."""
    side = meaning(name).side
    has_two = len(roles.sides) == 2 and role not in _ONE_TO_A_ROW
    fellows = [other for other in held if has_two and side and meaning(other).side not in ("", side)]
    return sorted([name, *fellows[:1]], key=lambda column: meaning(column).side)


def _without_plain(table: Table, roles: Roles, names: Sequence[str]) -> Roles:
    for role, held in plain_columns(roles).items():
        if not set(held).isdisjoint(names):
            roles = _put(table, roles, role, [name for name in held if name not in names])
    lenses = (replace(lens, axes=tuple(n for n in lens.axes if n not in names)) for lens in roles.lens_achieved)
    return roles.revised(
        lens_achieved=tuple(lens for lens in lenses if lens.axes),
        covariates=tuple(covariate for covariate in roles.covariates if covariate.column not in names),
        treatments=tuple(name for name in roles.treatments if name not in names),
        filter=None if roles.filter and roles.filter.column in names else roles.filter,
    )


def _put(table: Table, roles: Roles, role: Role, names: list[str]) -> Roles:
    one = names[0] if names else None
    held = plain_columns(roles) | {role: names}
    match role:
        case Role.PATIENT:
            roles = roles.revised(patient=one)
            # Exams are put before and after surgery eye by eye, which needs the patient.
            visits = roles.visits if roles.visits and roles.visits.surgery_date and not roles.before_surgery else None
            return with_surgery_day(table.without(roles.skipped), roles, visits) if visits else roles
        case Role.GROUP:
            return roles.revised(group=one)
        case Role.EYE:
            return _with_eye_column(roles, one)
        case Role.VISIT:
            return _with_visit_column(table, roles, one)
        case Role.SURGERY_DATE:
            visits = roles.visits and replace(roles.visits, surgery_date=one)
            return with_surgery_day(table.without(roles.skipped), roles, visits) if visits else roles
        case Role.SERIES:
            return roles.revised(visits=roles.visits and replace(roles.visits, series=one))
        case Role.TARGET_AXIS | Role.TARGET_CYLINDER:
            return roles.revised(target=_measures(held[Role.TARGET_AXIS], held[Role.TARGET_CYLINDER]))
        case Role.CHANGE_AXIS | Role.CHANGE_SIZE:
            return roles.revised(change=_measures(held[Role.CHANGE_AXIS], held[Role.CHANGE_SIZE]))
        case Role.INCISION:
            return roles.revised(incision=tuple(names))
        case Role.LENS_INTENDED:
            return roles.revised(lens_intended=tuple(names))
        case _:
            return roles.revised(lens_cylinder=tuple(names))


def _measures(axes: list[str], sizes: list[str]) -> tuple[Measure, ...]:
    return tuple(
        Measure(axis, size, meridian=meaning(axis or "").meridian or meaning(size or "").meridian or "steep")
        for axis, size in zip_longest(axes, sizes)
    )


def _with_eye_column(roles: Roles, name: str | None) -> Roles:
    if name and any(roles.sides):
        blocks: list[Block] = []
        for block in blocks_of(roles):
            blocks.append(told_apart(replace(block, side=""), blocks))
        roles = with_blocks(roles, blocks)
    return roles.revised(eye=name, right_eye_code=None)


def _with_visit_column(table: Table, roles: Roles, name: str | None) -> Roles:
    """Where the rows are the visits, the blocks are series."""
    old, blocks = blocks_of(roles), list[Block]()
    if name is None:
        roles = roles.revised(visits=None, before_surgery=None).settled(lambda found: found.topic == "dates")
        for block in old:
            blocks = with_new_block(table, roles, block.measure, blocks)
        return with_blocks(roles, blocks)
    for block in old:
        series = block.series or (block.visit if len(old) > len(roles.sides) else "")
        blocks.append(told_apart(replace(block, visit="", series=series), blocks, block.visit))
    return with_visit_column(table.without(roles.skipped), with_blocks(roles, blocks), name)


def _with_lens_axis(table: Table, roles: Roles, name: str) -> Roles:
    is_timed = time_of(name) is not None and not roles.visits
    visit = visit_named(split_time(meaning(header_of(name)).name)[0], blocks_of(roles)) if is_timed else ""
    lenses = list(roles.lens_achieved)
    for place, lens in enumerate(lenses):
        if lens.visit == visit and len(axes := _for_each_eye(roles, lens.axes, name, Role.LENS_ACHIEVED)) == 2:
            lenses[place] = replace(lens, axes=tuple(axes))
            break
    else:
        lenses.append(LensColumns((name,), visit))
    lenses.sort(key=lambda lens: table.names.index(lens.axes[0]))
    return roles.revised(lens_achieved=_in_order_of_time(lenses))


def _in_order_of_time(lenses: list[LensColumns]) -> tuple[LensColumns, ...]:
    if any(visit_time(lens.visit) is None for lens in lenses):
        return tuple(lenses)
    return tuple(sorted(lenses, key=lambda lens: visit_time(lens.visit) or 0))
