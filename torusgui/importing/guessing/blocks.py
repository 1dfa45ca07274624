"""Gather the columns of one measurement into a block: those with like headers, or side by side under one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from torusgui.clinic.study import KERATOMETRY, REFRACTION
from torusgui.importing.guessing import arithmetic
from torusgui.importing.guessing.columns import meanings, once_per_table
from torusgui.importing.guessing.parts import KS, Part, find_parts
from torusgui.importing.meaning.headers import Meaning
from torusgui.importing.meaning.times import names_a_time, split_time
from torusgui.importing.meaning.values import share_of_minus
from torusgui.importing.table import Column, Table

_NEAR = 4  # columns
_MOST_TRIED = 8  # earlier blocks of the same time and side
_NAMING = ("side", "time", "series", "method", "purpose")


@dataclass(eq=False)
class Block:
    parts: list[Part]
    about: Meaning
    """What its headers say between them."""

    @classmethod
    def made_of(cls, parts: Sequence[Part]) -> "Block":
        block = cls([parts[0]], parts[0].about)
        for part in parts[1:]:
            block.add(part)
        return block

    def add(self, part: Part) -> None:
        self.parts.append(part)
        self.about = _joined(self.about, part.about, part.holds == "axis")

    def of(self, *holds: str) -> list[Part]:
        return [part for part in self.parts if part.holds in holds]

    def one(self, holds: str) -> Part | None:
        return next(iter(self.of(holds)), None)


@once_per_table
def find_blocks(table: Table) -> list[Block]:
    blocks = gathered(find_parts(table))
    _name_after_neighbours(table, blocks)
    return blocks


def gathered(parts: Sequence[Part]) -> list[Block]:
    """The blocks of these parts, in the order of their first columns."""
    blocks: list[Block] = []
    by_occasion: dict[tuple[object, ...], list[Block]] = defaultdict(list)
    last: Block | None = None
    for part, following in zip(parts, [*parts[1:], None], strict=False):
        fellows = by_occasion[part.about.time, part.about.side]
        last = _home(part, following, last, fellows[-_MOST_TRIED:])
        if last:
            last.add(part)
        else:
            last = Block([part], part.about)
            blocks.append(last)
            fellows.append(last)
    return blocks


def may_join(block: Block, part: Part) -> bool:
    """Whether a part stands beside a block or is named like it, and their headers do not disagree."""
    is_beside = any(abs(part.place - own.place) <= 2 for own in block.parts)
    is_named_alike = bool(part.about.stem) and part.about.stem == block.about.stem
    is_same_time = part.about.time is not None and part.about.time == block.about.time
    return (is_beside or is_named_alike or is_same_time) and not _clash(block.about, part.about)


@once_per_table
def _blocks_by_column(table: Table) -> dict[Column, Block]:
    return {part.column: block for block in find_blocks(table) for part in block.parts}


def block_of(table: Table, name: str | None) -> Block | None:
    return _blocks_by_column(table).get(table[name]) if name else None


def _home(part: Part, following: Part | None, last: Block | None, fellows: list[Block]) -> Block | None:
    """The block that a part belongs to. `last` took the part before it, and `fellows` have its time and side."""
    is_beside = last is not None and part.place - last.parts[-1].place <= _NEAR
    beside = [last] if last and is_beside and _may_follow(last, part) else []
    continued = [block for block in beside if _adds_nothing(part.about, block.about)]
    alike = [block for block in reversed(fellows) if _are_named_alike(block.about, part.about)]
    akin = [b for b in fellows if b.about.purpose == part.about.purpose and not _clash(b.about, part.about)]
    candidates = dict.fromkeys(continued + alike + beside + akin)
    return next((block for block in candidates if _has_room(block, part, following, block in beside)), None)


def _clash(one: Meaning, other: Meaning) -> bool:
    pairs = ((getattr(one, field), getattr(other, field)) for field in _NAMING)
    return any(a != b and a not in ("", None) and b not in ("", None) for a, b in pairs)


def _are_named_alike(one: Meaning, other: Meaning) -> bool:
    same_series = one.series == other.series or {one.series, other.series} in ({"", KERATOMETRY}, {"", REFRACTION})
    return same_series and all(
        getattr(one, field) == getattr(other, field) for field in ("method", "purpose", "unknown")
    )


def _adds_nothing(part: Meaning, block: Meaning) -> bool:
    said = all(getattr(part, field) in ("", None, getattr(block, field)) for field in _NAMING)
    return said and part.unknown <= block.unknown


def _may_follow(block: Block, part: Part) -> bool:
    """Whether a column may carry on the block beside it, though their headers differ."""
    ours, theirs = part.about, block.about
    if _clash(ours, theirs):
        return False
    if theirs.purpose and not ours.purpose:
        # A lens's cylinder is never minus, so a minus one after a lens's power starts a refraction.
        is_refraction = theirs.purpose == "lens" and part.holds == "size" and share_of_minus(part.column) > 0
        is_unfinished = not block.of("axis", "whole") and part.holds in ("size", "axis")
        return is_unfinished and _adds_nothing(replace(ours, unknown=frozenset()), theirs) and not is_refraction
    if ours.purpose != theirs.purpose:
        return "difference" in ours.senses and len(block.of(*KS)) == 2
    is_new_occasion = (ours.time is not None and theirs.time is None) or (ours.side and not theirs.side)
    return not is_new_occasion or (part.holds == "axis" and not block.of("axis"))


def _has_room(block: Block, part: Part, following: Part | None, is_beside: bool) -> bool:
    held, ks = {own.holds for own in block.parts}, block.of(*KS)
    if not _share_rows(block.parts[0].column, part.column):
        return False
    if part.holds == "axis":
        return held.isdisjoint(("whole", "x", "y")) and _takes_axis(block, part, is_beside)
    if part.holds in KS:
        is_other_meridian = all(
            not part.hint or (k.hint, k.about.meridian) != (part.hint, part.about.meridian) for k in ks
        )
        follows_its_axis = len(block.parts) == 1 and block.parts[0].place == part.place - 1 and is_beside
        is_ready = bool(ks) or all(own.hint for own in block.parts) or (follows_its_axis and _is_axis(following))
        return len(ks) < 2 and held <= {part.holds, "axis"} and is_other_meridian and is_ready
    if part.holds == "size":
        if len(ks) == 2 and "size" not in held:
            return part.column.uncalculated or arithmetic.is_difference(part.column, ks[0].column, ks[1].column)
        return held <= {"sphere", "axis", "rule"}
    if part.holds == "sphere":
        starts_another = following is not None and following.holds == "size" and "size" in held
        return held <= {"size", "axis"} and not starts_another
    if part.holds == "whole":
        return held == {"sphere"}
    return part.holds not in held and (part.holds == "rule" or held <= {"x", "y", "sphere"})


def _is_axis(part: Part | None) -> bool:
    return part is not None and part.holds == "axis"


def _takes_axis(block: Block, part: Part, is_beside: bool) -> bool:
    axes = block.of("axis")
    if not axes:
        return True
    if is_beside and block.parts[-1].holds == "K" and len(axes) == 1:
        return True
    if part.hint and all(axis.hint and axis.hint != part.hint for axis in axes):
        return bool(block.of(*KS)) or arithmetic.are_perpendicular(axes[0].column, part.column)
    # A lens's axis is near the steep meridian too, but does not stand with the Ks or their cylinder.
    stands_with_ks = bool(block.of(*KS)) and is_beside and not part.about.unknown - block.about.unknown
    return (stands_with_ks or bool(part.hint)) and (
        arithmetic.are_perpendicular(axes[0].column, part.column)
        or arithmetic.are_parallel(axes[0].column, part.column, within=1)
    )


def _share_rows(one: Column, other: Column) -> bool:
    """Columns of different sheets do not. An empty one could go with any."""
    is_empty = any(column.uncalculated or len(column.values) == 1 for column in (one, other))
    return is_empty or bool(np.logical_and(one.codes, other.codes).any())


def _joined(block: Meaning, part: Meaning, is_axis: bool) -> Meaning:
    is_better_named = part.time is not None and (block.time is None or is_axis)
    return replace(
        block,
        side=block.side or part.side,
        time=part.time if is_better_named else block.time,
        name=part.name if is_better_named or not block.name else block.name,
        series=block.series or part.series,
        method=block.method or part.method,
        unknown=block.unknown & part.unknown if part.stem else block.unknown,
        senses=block.senses | part.senses,
    )


def _name_after_neighbours(table: Table, blocks: list[Block]) -> None:
    """Blocks with the same bare headers may each follow a column that names the visit, such as "1 month VA"."""
    headers, earlier_end = list(meanings(table).values()), -1
    bare = Counter(block.parts[0].about for block in blocks if block.about.time is None)
    for before, block in zip([None, *blocks], blocks, strict=False):
        start = block.parts[0].place
        between = headers[max(earlier_end + 1, start - _NEAR) : start][::-1]
        earlier_end = block.parts[-1].place
        if block.about.time is not None or bare[block.parts[0].about] < 2:
            continue
        lent = [*between, *([before.about] if before and before.about.series != block.about.series else [])]
        if timed := next((about for about in lent if about.time is not None and names_a_time(about.name)), None):
            block.about = replace(block.about, time=timed.time, name=split_time(timed.name)[0])
        if sided := next((about for about in between if about.side), None):
            block.about = replace(block.about, side=block.about.side or sided.side)
