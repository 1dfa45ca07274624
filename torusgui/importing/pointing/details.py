"""Say more of a block: its visit, series, eye or meridian. Like blocks follow where that makes sense."""

from collections.abc import Callable
from dataclasses import replace

from torusgui.importing.meaning.headers import meaning
from torusgui.importing.pointing.blocks import (
    Block,
    blocks_of,
    placed,
    told_apart,
    visits_of,
    with_blocks,
)
from torusgui.importing.pointing.columns import header_of, like_columns
from torusgui.importing.pointing.measures import go_together
from torusgui.importing.pointing.readings import with_block
from torusgui.importing.pointing.uses import parts_of
from torusgui.importing.roles import Measure, Meridian, Roles, Side
from torusgui.importing.table import Table


def with_visit(table: Table, roles: Roles, block: Block, visit: str) -> Roles:
    """A new name renames the block's whole visit. A name that is in use moves this block to that visit."""
    blocks = blocks_of(roles)
    if visit in visits_of(blocks):
        return _moved(table, roles, block, replace(block, visit=visit))
    lenses = tuple(replace(lens, visit=visit) if lens.visit == block.visit else lens for lens in roles.lens_achieved)
    before = visit if roles.before_surgery == block.visit else roles.before_surgery
    renamed = [replace(other, visit=visit) if other.visit == block.visit else other for other in blocks]
    return _as_the_user_says(with_blocks(replace(roles, before_surgery=before, lens_achieved=lenses), renamed))


def as_own_visit(table: Table, roles: Roles, block: Block) -> Roles:
    """Take a block out of the visit that it shares."""
    return _moved(table, roles, block, replace(block, visit=block.columns[0]))


def with_visit_moved(roles: Roles, visit: str, step: int) -> Roles:
    blocks = blocks_of(roles)
    visits = visits_of(blocks)
    place = visits.index(visit)
    visits.insert(max(place + step, 0), visits.pop(place))
    return _as_the_user_says(with_blocks(roles, sorted(blocks, key=lambda block: visits.index(block.visit))))


def with_series(table: Table, roles: Roles, block: Block, series: str, follow: bool) -> Roles:
    for alike, _ in _alike(table, roles, block, follow):
        if alike.series == block.series and alike in blocks_of(roles):
            roles = _moved(table, roles, alike, replace(alike, series=series))
    return roles


def with_side(table: Table, roles: Roles, block: Block, side: Side, follow: bool) -> Roles:
    """No side leaves each row to say which eye it is, so it holds for every block."""
    blocks = blocks_of(roles)
    if not side:
        unsided: list[Block] = []
        for other in blocks:
            unsided.append(told_apart(replace(other, side=""), unsided))
        return _as_the_user_says(with_blocks(roles, unsided))

    def words(other: Block) -> list[object]:
        return [(about.side, about.unknown) for about in map(meaning, map(header_of, other.columns))]

    # Without headers, the other eye's columns look just like a later visit's.
    follow = follow and all(map(header_of, block.columns))
    same_eye = [alike for alike, _ in _alike(table, roles, block, follow) if words(alike) == words(block)]
    blocks = [replace(other, side=side) if other in same_eye else other for other in blocks]
    return _as_the_user_says(with_blocks(replace(roles, eye=None), _paired_up(blocks)))


def with_meridian(table: Table, roles: Roles, block: Block, meridian: Meridian, follow: bool) -> Roles:
    return _with_measures(table, roles, block, follow, lambda measure, _: replace(measure, meridian=meridian))


def with_axis_along(table: Table, roles: Roles, block: Block, along: str, follow: bool) -> Roles:
    """Say which of two Ks the axis belongs to."""

    def change(measure: Measure, mapping: dict[str, str]) -> Measure:
        is_other = measure.across == mapping[along]
        return replace(measure, cylinder=measure.across, across=measure.cylinder) if is_other else measure

    return _with_measures(table, roles, block, follow, change)


def _alike(table: Table, roles: Roles, block: Block, follow: bool) -> list[tuple[Block, dict[str, str]]]:
    """The block itself, and then those that follow it."""
    mappings = [{name: name for name in block.columns}, *(like_columns(table, block.columns) if follow else [])]
    return [(other, m) for m in mappings for other in blocks_of(roles) if set(other.columns) == set(m.values())]


def _with_measures(
    table: Table, roles: Roles, block: Block, follow: bool, change: Callable[[Measure, dict[str, str]], Measure]
) -> Roles:
    changed = {alike.measure: change(alike.measure, mapping) for alike, mapping in _alike(table, roles, block, follow)}
    axes = {measure.axis for measure in changed}
    roles = roles.with_measures(lambda measure: changed.get(measure, measure))
    return roles.settled(lambda finding: finding.topic == "meridian" and not axes.isdisjoint(finding.about[:1]))


def _moved(table: Table, roles: Roles, old: Block, new: Block) -> Roles:
    """Two halves of a measure become one when they get the same visit and series."""
    if new == old:
        return roles
    blocks = blocks_of(roles)
    others = [block for block in blocks if block != old]
    for twin in (block for block in others if block.key == new.key):
        parts = parts_of(table, twin.measure) | parts_of(table, new.measure)
        if go_together(list(parts.values())):
            return _as_the_user_says(with_block(table, roles, twin, parts))
    new = told_apart(new, others)
    stays = new.visit == old.visit
    blocks = [new if block == old else block for block in blocks] if stays else placed(table, new, others)
    return _as_the_user_says(with_blocks(roles, blocks))


def _paired_up(blocks: list[Block]) -> list[Block]:
    """Where as many blocks are of right eyes as of left and no names match, the first goes with the first."""
    right, left = ([block for block in blocks if block.side == side] for side in ("OD", "OS"))
    names = {(block.visit, block.series) for block in right}
    if len(right) != len(left) or any((block.visit, block.series) in names for block in left):
        return blocks
    renamed = {b: replace(b, visit=a.visit, series=a.series) for a, b in zip(right, left, strict=True)}
    return [renamed.get(block, block) for block in blocks]


def _as_the_user_says(roles: Roles) -> Roles:
    return roles.settled(lambda finding: finding.topic == "visits" and (not roles.visits or finding.matter != "order"))
