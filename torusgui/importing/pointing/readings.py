"""Put columns into readings, or take them out. The blocks that are like the one edited follow it."""

from collections.abc import Sequence
from dataclasses import replace

from torusgui.importing.guessing.measures import meridian_finding
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.pointing.blocks import (
    Block,
    blocks_of,
    series_by_form,
    told_apart,
    with_blocks,
    with_new_block,
)
from torusgui.importing.pointing.columns import are_at_right_angles, header_of, like_columns, time_of
from torusgui.importing.pointing.measures import go_together, lacks, measure_of, with_part
from torusgui.importing.pointing.uses import OF_A_READING, Parts, Role, parts_of, second_axis, uses_of
from torusgui.importing.roles import Measure, Roles
from torusgui.importing.table import Table

_NEAR = 2  # columns


def block_at(table: Table, roles: Roles, name: str) -> Block | None:
    blocks = blocks_of(roles)
    own = next((block for block in blocks if name in block.columns), None)
    return own or next((block for block in blocks if second_axis(table, block.measure) == name), None)


def with_reading_part(table: Table, roles: Roles, name: str, role: Role, follow: bool) -> Roles:
    """The column stays in its block, or else joins the one that lacks it, or else starts one."""
    host = block_at(table, roles, name)
    if host and name not in host.columns and role is not Role.AXIS:
        host = None
    host = host or _block_lacking(table, roles, name, role)
    parts = with_part(parts_of(table, host.measure) if host else {}, name, role)
    return _with_followers(table, roles, host, parts, follow)


def with_whole_block(table: Table, roles: Roles, parts: Parts, follow: bool) -> Roles:
    return _with_followers(table, roles, _holder(roles, list(parts)), parts, follow)


def without_reading_parts(table: Table, roles: Roles, names: Sequence[str], follow: bool) -> Roles:
    """A block goes with its axis, and then the others stay: one visit may be left out without the rest."""
    for host in dict.fromkeys(filter(None, (block_at(table, roles, name) for name in names))):
        if host not in blocks_of(roles):
            continue
        parts = {name: role for name, role in parts_of(table, host.measure).items() if name not in names}
        if parts and host.measure.axis not in names and second_axis(table, host.measure) not in names:
            roles = _with_followers(table, roles, host, parts, follow and bool(host.measure.axis))
        else:
            roles = with_blocks(roles, [block for block in blocks_of(roles) if block != host])
    return roles


def _holder(roles: Roles, names: list[str]) -> Block | None:
    """The block that has most of these columns."""
    sharing = [block for block in blocks_of(roles) if not set(block.columns).isdisjoint(names)]
    return max(sharing, key=lambda block: len(set(block.columns) & set(names)), default=None)


def _with_followers(table: Table, roles: Roles, host: Block | None, parts: Parts, follow: bool) -> Roles:
    old = host.columns if host else []
    mappings = like_columns(table, list(dict.fromkeys([*parts, *old]))) if follow else []
    otherwise_used = {name for name, use in uses_of(table, roles).items() if use.role not in OF_A_READING}
    # A visit that the user has left out must not come back with each later correction.
    may_start = host is None or len(old) < 2 or bool(lacks(table, host.measure))
    roles = with_block(table, roles, host, parts)
    for mapping in mappings:
        holder = _holder(roles, list(mapping.values()))
        is_own = holder and not set(holder.columns).isdisjoint(parts)
        if (holder or may_start) and not is_own and otherwise_used.isdisjoint(mapping.values()):
            # What only the follower has, such as a sphere, stays.
            theirs = parts_of(table, holder.measure) if holder else {}
            followed = {mapping[name]: role for name, role in parts.items()}
            for name, role in theirs.items():
                if name not in mapping.values() and go_together([*followed.values(), role]):
                    followed[name] = role
            roles = with_block(table, roles, holder, followed)
    return roles


def with_block(table: Table, roles: Roles, host: Block | None, parts: Parts) -> Roles:
    """These columns leave whatever other block had them."""
    measure = measure_of(table, parts, host.measure if host else Measure())
    if host and parts == parts_of(table, host.measure) and not second_axis(table, measure):
        return roles
    taken, blocks = {*parts, second_axis(table, measure)}, []
    for block in blocks_of(roles):
        left = {name: role for name, role in parts_of(table, block.measure).items() if name not in taken}
        if block == host or taken.isdisjoint(block.columns):
            blocks.append(block)
        elif left:
            blocks.append(replace(block, measure=measure_of(table, left, block.measure)))
    others = [block for block in blocks if block != host]
    if host:
        series = host.series or ("" if host.measure.axis and measure.sphere else series_by_form(table, measure))
        edited = told_apart(replace(host, measure=measure, series=series), others)
        blocks = [edited if block == host else block for block in blocks]
    else:
        blocks = with_new_block(table, roles, measure, others)
    roles = with_blocks(roles, blocks).settled(
        lambda found: found.topic == "cylinder" and found.about[:1] == (measure.axis,)
    )
    is_plain = measure.form in ("vertical K", "power vector") or measure.meridian.startswith("always")
    if is_plain or lacks(table, measure) or measure.axis == measure.cylinder or second_axis(table, measure):
        return roles
    if host and (measure.axis, measure.cylinder) == (host.measure.axis, host.measure.cylinder) and not measure.across:
        return roles
    return replace(roles, findings=(*roles.findings, meridian_finding(table, measure)))


def _block_lacking(table: Table, roles: Roles, name: str, role: Role) -> Block | None:
    about, place = meaning(header_of(name)), table.names.index(name)

    def distance(block: Block) -> float:
        """Sizes stand on the left of their axes more often than on the right."""
        steps = [table.names.index(other) - place for other in block.columns]
        return min(abs(step) + 0.5 * ((step > 0) == (role is Role.AXIS)) for step in steps)

    def shares_words(block: Block) -> bool:
        same_time = time_of(name) is not None and time_of(name) in map(time_of, block.columns)
        return same_time or any(about.stem and meaning(header_of(other)).stem == about.stem for other in block.columns)

    def clashes(other: str) -> bool:
        theirs = meaning(header_of(other))
        pairs = ((time_of(name), time_of(other)), (about.side, theirs.side), (about.series, theirs.series))
        return any(one != two and one not in (None, "") and two not in (None, "") for one, two in pairs)

    def has_room(block: Block) -> bool:
        held = list(parts_of(table, block.measure).values())
        if role is Role.AXIS and (axis := block.measure.axis) and Role.CYLINDER not in held:
            # The axes of two Ks are one reading.
            return abs(table.names.index(axis) - place) <= _NEAR and are_at_right_angles(table[axis], table[name])
        return go_together([*held, role])

    open_blocks = [block for block in blocks_of(roles) if has_room(block) and not any(map(clashes, block.columns))]
    fitting = [b for b in open_blocks if shares_words(b) or distance(b) < _NEAR + 1 or lacks(table, b.measure)]
    return min(fitting, key=lambda block: (not shares_words(block), distance(block)), default=None)
