"""A block is one eye's columns for one series at one visit. Readings are edited as blocks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from torusgui.clinic.study import KERATOMETRY, REFRACTION
from torusgui.importing.meaning.headers import POSTERIOR, TOTAL, meaning
from torusgui.importing.meaning.times import says_baseline, says_before_surgery, split_time, visit_time
from torusgui.importing.pointing.columns import header_of, time_of
from torusgui.importing.pointing.uses import Role, parts_of
from torusgui.importing.roles import Measure, Reading, Roles, Side
from torusgui.importing.table import Table

_BEFORE_SURGERY = "Pre-op"
_NUMBERED = re.compile(r"Visit \d+")


@dataclass(frozen=True)
class Block:
    measure: Measure
    visit: str = ""
    series: str = ""
    side: Side = ""
    is_repeat: bool = False

    @property
    def columns(self) -> list[str]:
        return [*self.measure.columns, *filter(None, [self.measure.sphere])]

    @property
    def key(self) -> tuple[str, str, Side]:
        return self.visit, self.series, self.side


def blocks_of(roles: Roles) -> list[Block]:
    blocks = (
        Block(measure, reading.visit, reading.series, side, reading.is_repeat)
        for reading in roles.readings
        for side, measure in zip(roles.sides, reading.measures, strict=True)
    )
    return [block for block in blocks if block.columns]


def visits_of(blocks: Sequence[Block]) -> list[str]:
    return list(dict.fromkeys(block.visit for block in blocks))


def with_blocks(roles: Roles, blocks: Sequence[Block]) -> Roles:
    """The visits come in the order of their first blocks."""
    named = {block.side for block in blocks} - {""}
    sides: tuple[Side, ...] = ("OD", "OS") if len(named) == 2 else (named.pop(),) if named else ("",)
    visits, readings = visits_of(blocks), list[Reading]()
    for block in sorted(blocks, key=lambda block: visits.index(block.visit)):
        eye = sides.index(block.side) if block.side in sides else 0
        waiting = (
            place
            for place, reading in enumerate(readings)
            if (reading.visit, reading.series) == (block.visit, block.series) and reading.measures[eye] == Measure()
        )
        place = next(waiting, len(readings))
        if place == len(readings):
            readings.append(Reading((Measure(),) * len(sides), block.visit, block.series, block.is_repeat))
        measures = list(readings[place].measures)
        measures[eye] = block.measure
        readings[place] = replace(readings[place], measures=tuple(measures))
    count = len(sides)
    return roles.revised(
        readings=tuple(readings) or (Reading(),),
        sides=sides,
        eye=roles.eye if count == 1 else None,
        before_surgery=_last_before_surgery(roles, visits),
        target=roles.target[:count],
        change=roles.change[:count],
        incision=roles.incision[:count],
        lens_intended=roles.lens_intended[:count],
        lens_cylinder=roles.lens_cylinder[:count],
        lens_achieved=tuple(replace(lens, axes=lens.axes[:count]) for lens in roles.lens_achieved),
    )


def new_block(table: Table, roles: Roles, measure: Measure, others: Sequence[Block]) -> Block:
    """Named as its headers suggest, and told apart from the others."""
    parts = parts_of(table, measure)
    names = sorted(parts, key=table.names.index)
    about = [meaning(header_of(name)) for name in names]
    side = "" if roles.eye_column else next((found.side for found in about if found.side), "")
    block = Block(measure, side="OD" if side == "OD" else "OS" if side == "OS" else "")
    timed = next((name for name in names if time_of(name) is not None), None)
    when, rest = split_time(meaning(header_of(timed)).name) if timed else ("", about[0].name)
    series = next((found.series for found in about if found.series), "") or series_by_form(table, measure)
    if roles.visits:
        return told_apart(replace(block, series=series or rest), others, rest)
    if timed:
        visit = visit_named(when, others)
    elif series in (KERATOMETRY, TOTAL, POSTERIOR) and any(time_of(name) is not None for name in table.names):
        # Biometry with no time of its own was measured before surgery.
        visit = roles.before_surgery or visit_named(_BEFORE_SURGERY, others)
    else:
        taken = visits_of([other for other in others if other.side == block.side])
        visit = f"Visit {rest}" if rest.isdecimal() else rest
        visit = visit if visit and visit not in taken else _next_visit(taken)
    return told_apart(replace(block, visit=visit, series=series), others, rest)


def series_by_form(table: Table, measure: Measure) -> str:
    held = set(parts_of(table, measure).values())
    if held & {Role.K, Role.VERTICAL_K, Role.HORIZONTAL_K}:
        return KERATOMETRY
    return REFRACTION if Role.SPHERE in held else ""


def visit_named(when: str, blocks: Sequence[Block]) -> str:
    """ "Pre" and "Pre-operative" are one visit, which keeps the name that it has."""
    time = visit_time(when)
    return next((visit for visit in visits_of(blocks) if time is not None and visit_time(visit) == time), when)


def told_apart(block: Block, others: Sequence[Block], words: str = "") -> Block:
    """Two blocks of one eye at one visit are different series."""
    taken = {other.key for other in others}
    choices = (replace(block, series=series) for series in (block.series, words or block.series, block.columns[0]))
    return next((choice for choice in choices if choice.key not in taken), block)


def placed(table: Table, block: Block, others: Sequence[Block]) -> list[Block]:
    """A new visit goes by its time or, where the names do not say, by its place in the sheet."""

    def comes_before(other: Block) -> bool:
        own, theirs = visit_time(block.visit), visit_time(other.visit)
        if own is not None and theirs is not None and own != theirs:
            return own < theirs
        return table.names.index(block.columns[0]) < table.names.index(other.columns[0])

    same_visit = [place + 1 for place, other in enumerate(others) if other.visit == block.visit]
    later = (place for place, other in enumerate(others) if comes_before(other))
    place = same_visit[-1] if same_visit else next(later, len(others))
    return [*others[:place], block, *others[place:]]


def with_new_block(table: Table, roles: Roles, measure: Measure, others: Sequence[Block]) -> list[Block]:
    """Visits that have only numbers for names are counted from the left, in whatever order they were pointed at."""
    block = new_block(table, roles, measure, others)
    is_numbered = all(_NUMBERED.fullmatch(b.visit) and b.side == block.side for b in (block, *others))
    is_made_up = is_numbered and not any(meaning(header_of(name)).time for name in block.columns)
    if not is_made_up or block.visit in visits_of(others) or roles.before_surgery:
        return placed(table, block, others)
    blocks = [replace(b, visit=b.visit or block.visit) for b in placed(table, replace(block, visit=""), others)]
    visits = visits_of(blocks)
    return [replace(b, visit=f"Visit {visits.index(b.visit) + 1}") for b in blocks]


def _next_visit(taken: list[str]) -> str:
    return next(name for number in range(1, len(taken) + 2) if (name := f"Visit {number}") not in taken)


def _last_before_surgery(roles: Roles, visits: list[str]) -> str | None:
    """What the user chose stands, until a visit is added whose name says that it came before surgery."""
    if roles.visits:
        return roles.before_surgery
    known = visits_of(blocks_of(roles))

    def is_before(visit: str) -> bool:
        return says_before_surgery(visit) or (says_baseline(visit) and visit == visits[0])

    before = [v for v in visits if v == roles.before_surgery or (v not in known and is_before(v))]
    return before[-1] if before else None
