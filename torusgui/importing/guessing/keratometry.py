"""Solve a block of two K readings: which axis goes with which, and what that rests on."""

from dataclasses import replace
from typing import NamedTuple

from torusgui.importing.evidence import Finding
from torusgui.importing.guessing import arithmetic
from torusgui.importing.guessing.blocks import Block, find_blocks
from torusgui.importing.guessing.parts import KS, Part
from torusgui.importing.meaning.headers import POSTERIOR
from torusgui.importing.meaning.values import share_of_minus
from torusgui.importing.roles import Measure
from torusgui.importing.table import Table

_MIXED = 0.1  # of the rows; with more out of order than this, K1 and K2 are not flat and steep


class Solved(NamedTuple):
    measure: Measure
    meridian: Finding
    """What tells steep from flat, or the question if nothing does."""


def known(measure: Measure, why: str) -> Solved:
    return Solved(measure, Finding("meridian", "for", why, (measure.axis or "",)))


def doubted(measure: Measure, question: str) -> Solved:
    return Solved(measure, Finding("meridian", "none", question, (measure.axis or "",)))


def solve_ks(table: Table, block: Block, chosen: Part | None = None) -> Solved | None:
    """With the chosen axis, or else the best. None if nothing says where the meridians lie."""
    ks = block.of(*KS)
    if ks[0].holds == "K with axis":
        along = chosen if chosen in ks else _steeper_first(ks)[0]
        return known(_along(along, along, ks), "Each K reading has its axis in its cell, and the larger is steep.")
    axes = [chosen] if chosen and chosen.holds == "axis" else block.of("axis")
    if not axes:
        return _without_axis(table, block, ks)
    # The steep K's own axis is taken first, as the other is only 90° from it.
    steeper = _steeper_first(ks)[0]
    ranked = sorted(axes, key=lambda axis: (axis.column.uncalculated, own_k(block, axis) is not steeper))
    solved = next(filter(None, (_with_evidence(table, block, axis) for axis in ranked)), None) or _in_doubt(
        block, axes[0]
    )
    if block.about.series == POSTERIOR:
        return solved._replace(measure=replace(solved.measure, form="posterior K"))
    return solved


def _with_evidence(table: Table, block: Block, axis: Part) -> Solved | None:
    ks = block.of(*KS)
    if own := own_k(block, axis):
        why = "The header says which K reading the axis belongs to" if axis.hint else "Each K reading has its own axis"
        return known(_along(axis, own, ks), f"{why}, and the larger is steep, row by row.")
    if axis.about.meridian:
        return known(_as(axis, axis.about.meridian, ks), "The header says whether an axis is steep or flat.")
    if (size := block.one("size")) and share_of_minus(size.column) > 0.9:
        return known(_as(axis, "flat", ks), "The axis of a minus cylinder is the flat meridian.")
    if size and size.about.meridian:
        return known(_as(axis, size.about.meridian, ks), "The header says whether the cylinder is plus or minus.")
    if (rule := block.one("rule")) and (meridian := arithmetic.meridian_by_rule(axis.column, rule.column)):
        return known(_as(axis, meridian, ks), f"“{rule.name}” shows that “{axis.name}” is the {meridian} meridian.")
    if upright := _vertical_first(table, ks):
        for k, direction in zip(upright, (90, 0), strict=True):
            if arithmetic.lies_near(axis.column, direction):
                return known(_along(axis, k, ks), f"The values of “{axis.name}” are those of “{k.name}”'s meridian.")
        if meridian := arithmetic.meridian_by_ks(axis.column, upright[0].column, upright[1].column):
            return known(_as(axis, meridian, ks), f"The K readings show that “{axis.name}” is the {meridian} meridian.")
    if meridian := table.key.meridian:
        return known(_as(axis, meridian, ks), f"The file's key says that an axis is the {meridian} meridian.")
    return _by_lens(table, block, axis)


def _by_lens(table: Table, block: Block, axis: Part) -> Solved | None:
    """A toric lens is laid along the steep meridian."""
    lenses = [part for other in find_blocks(table) if other.about.purpose == "lens" for part in other.of("axis")]
    for lens in lenses[:2]:
        for meridian, agree in (("steep", arithmetic.are_parallel), ("flat", arithmetic.are_perpendicular)):
            if agree(axis.column, lens.column, 20):
                why = f"The lens's axis shows that “{axis.name}” is the {meridian} meridian."
                return known(_as(axis, meridian, block.of(*KS)), why)
    return None


def own_k(block: Block, axis: Part) -> Part | None:
    """The K reading that an axis is named after, or stands with where each has one."""
    ks, axes = block.of(*KS), block.of("axis")
    if axis.about.mark:
        named = [k for k in ks if k.about.mark == axis.about.mark]
        numbered = [k for k in ks if k.about.meridian == axis.about.meridian and k.about.meridian]
        in_order = [ks[int(axis.about.mark) - 1]] if axis.about.mark.isdecimal() else []
        return next(iter(named or numbered or in_order), None)
    if len(axes) < 2 or axis not in axes[:2]:
        return None
    order = [part.holds for part in block.parts if part in (*ks, *axes[:2])]
    if axis.about.meridian:
        return next((k for k in ks if k.about.meridian == axis.about.meridian and not _are_mixed(ks)), None)
    size = block.one("size")
    is_of_size = size is not None and axes[0].place < size.place < axes[1].place and order[1] == "K"
    if is_of_size or not (order[1] == "axis" or arithmetic.are_perpendicular(axes[0].column, axes[1].column)):
        return None
    return ks[axes.index(axis)]


def _in_doubt(block: Block, axis: Part) -> Solved:
    ks = block.of(*KS)
    lies_between = ks[0].place < axis.place < ks[1].place
    question = (
        f"Is “{axis.name}” the steep or the flat meridian? It stands with two K readings, and could be the axis of "
        "either."
    )
    return doubted(_along(axis, ks[0], ks) if lies_between else _as(axis, "steep", ks), question)


def _without_axis(table: Table, block: Block, ks: list[Part]) -> Solved | None:
    if upright := _vertical_first(table, ks):
        measure = replace(_along(upright[0], upright[0], ks), form="vertical K")
        return known(measure, "With a vertical and a horizontal K and no axis, the larger is steep, at 90° or 180°.")
    if rule := block.one("rule"):
        measure = Measure(rule.name, ks[1].name, ks[0].name, "always steep")
        return known(measure, "With the rule is read as steep at 90°, and against the rule at 180°.")
    if not _are_mixed(ks):
        return None
    question = (
        f"Where “{ks[1].name}” is larger than “{ks[0].name}”, is the vertical meridian the steep or the flat one? "
        "They have no axis, and their headers do not say which is vertical."
    )
    return doubted(replace(_along(ks[1], ks[1], ks), form="vertical K"), question)


def _along(axis: Part, k: Part, ks: list[Part]) -> Measure:
    return Measure(axis.name, k.name, next(other for other in ks if other is not k).name)


def _as(axis: Part, meridian: str, ks: list[Part]) -> Measure:
    """For an axis that is always the steep one, or always the flat one."""
    steeper, flatter = _steeper_first(ks)
    measure = _along(axis, steeper if meridian == "steep" else flatter, ks)
    if _are_mixed(ks):
        return replace(measure, meridian="always steep" if meridian == "steep" else "always flat")
    return measure


def _steeper_first(ks: list[Part]) -> list[Part]:
    return ks if arithmetic.share_steeper(ks[0].column, ks[1].column) > 0.5 else ks[::-1]


def _are_mixed(ks: list[Part]) -> bool:
    return _MIXED < arithmetic.share_steeper(ks[0].column, ks[1].column) < 1 - _MIXED


def _vertical_first(table: Table, ks: list[Part]) -> list[Part] | None:
    marks = [k.about.mark for k in ks]
    if table.key.vertical_k and sorted(marks) == ["1", "2"]:
        return ks if marks[0] == table.key.vertical_k else ks[::-1]
    return ks if marks == ["vertical", "horizontal"] else ks[::-1] if marks == ["horizontal", "vertical"] else None
