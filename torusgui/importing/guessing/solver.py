"""Solve columns under the user's word. It is the guess's own gathering and solving, with some parts laid down."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

from torusgui.importing.guessing.arithmetic import are_perpendicular
from torusgui.importing.guessing.blocks import Block, block_of, gathered, may_join
from torusgui.importing.guessing.columns import about, neighbour
from torusgui.importing.guessing.keratometry import Solved
from torusgui.importing.guessing.measures import form_of_components, solve, solved_blocks, stated_meridian
from torusgui.importing.guessing.parts import KS, Holds, Part, part_by_values, with_what_values_say
from torusgui.importing.meaning import values
from torusgui.importing.roles import Measure
from torusgui.importing.table import Table

Said = Literal["axis", "size", "sphere", "K", "vertical", "horizontal", "j0", "j45", "x", "y"]
Told = Mapping[str, Said]
"""What the user says that each column holds."""
_LOOKED_BACK, _LOOKED_AHEAD = 24, 4  # columns


def measure_as_told(table: Table, told: Told) -> Measure:
    """The measure of just these columns. Its `axis` stays empty until it can be read."""
    block, first = block_as_told(table, told), {said: name for name, said in reversed(list(told.items()))}
    ks = [name for name in table.names if told.get(name) == "K"]
    axis = next((part for part in block.parts if told.get(part.name) == "axis"), None)
    lacks_axis = bool(ks) and not axis and not block.of("K with axis")
    solved = None if lacks_axis else solve(table, block, axis)
    if solved and set(solved.measure.columns) == set(told) - {first.get("sphere")}:
        return replace(solved.measure, sphere=first.get("sphere"))
    if "vertical" in first or "horizontal" in first:
        return Measure(None, first.get("vertical"), first.get("horizontal"), form="vertical K")
    if components := block.of("x", "y"):
        x, y = (next((part.name for part in block.of(holds)), None) for holds in ("x", "y"))
        return Measure(None, x, y, sphere=first.get("sphere"), form=form_of_components(components))
    along, across = [first.get("size"), None, *ks][-2:] if ks else (first.get("size"), None)
    meridian = stated_meridian(table, axis.name, first.get("size")) if axis else "steep"
    is_rule = axis is not None and axis.holds == "rule"
    return Measure(first.get("axis"), along, across, "always steep" if is_rule else meridian, first.get("sphere"))


def block_as_told(table: Table, told: Told) -> Block:
    """These columns, with those beside them that tell steep from flat, such as the other K's axis."""
    parts = [_part_as_told(table, name, said) for name, said in told.items()]
    guessed = {block_of(table, part.name) for part in parts if part.holds != "sphere"}
    own = guessed.pop() if len(guessed) == 1 else None
    witnesses = [part for part in own.of("axis", "rule", "size") if part.name not in told] if own else []
    if [part.holds for part in parts].count("K") != 2:
        witnesses = [part for part in witnesses if part.holds != "size"]
    elif not any(part.holds == "axis" for part in witnesses):
        witnesses += _other_ks_axis(table, parts)
    is_whole = any(part.holds == "axis" for part in parts)
    return Block.made_of(sorted(parts + (witnesses if is_whole else []), key=lambda part: part.place))


def belongs_with(table: Table, told: Told, name: str, said: Said) -> bool:
    """Whether the headers and the layout put a column with these others."""
    if (own := block_of(table, name)) and any(block_of(table, other) is own for other in told):
        return True
    others = [_part_as_told(table, other, held) for other, held in told.items()]
    return may_join(Block.made_of(others), _part_as_told(table, name, said))


def reading_around(table: Table, name: str) -> dict[Block, Solved]:
    """The one that a column seems to be part of, if any."""
    place = table.names.index(name)
    guessed = {block: solved for block, solved in solved_blocks(table).items() if not block.about.purpose}

    def holding_it(found: dict[Block, Solved]) -> dict[Block, Solved]:
        return {b: s for b, s in found.items() if name in (*s.measure.columns, *(part.name for part in b.parts))}

    near = (part_of(table, other) for other in table.names[max(place - _LOOKED_BACK, 0) : place + _LOOKED_AHEAD])
    return holding_it(_with_sizes(guessed)) or holding_it(
        _solved(table, [p for p in near if p and not p.about.purpose])
    )


def readings_among(table: Table, names: Sequence[str]) -> dict[Block, Solved]:
    """The user has chosen these columns, so their headers give way if that puts more of them into readings."""
    parts = [replace(p, about=replace(p.about, purpose="")) for name in names if (p := part_of(table, name))]
    headed = [part for part in parts if block_of(table, part.name)]
    nameless = [replace(part, about=replace(part.about, time=None, side="", series="", method="")) for part in parts]
    attempts = (_solved(table, headed), _solved(table, parts), _solved(table, nameless))
    return max(attempts, key=lambda found: sum(len(solved.measure.columns) for solved in found.values()))


def part_of(table: Table, name: str) -> Part | None:
    """As the guess has it, or else by its cells alone."""
    block = block_of(table, name)
    return next(part for part in block.parts if part.name == name) if block else part_by_values(table, table[name])


def _solved(table: Table, parts: list[Part]) -> dict[Block, Solved]:
    """Of two powers before an axis, the first is the sphere."""
    for place, (first, second, third) in enumerate(zip(parts, parts[1:], parts[2:], strict=False)):
        if (first.holds, second.holds, third.holds) == ("size", "size", "axis") and not first.about.kind:
            parts[place] = replace(first, holds="sphere")
    return _with_sizes({block: solved for block in gathered(parts) if (solved := solve(table, block))})


def _with_sizes(found: dict[Block, Solved]) -> dict[Block, Solved]:
    return {block: solved for block, solved in found.items() if solved.measure.cylinder}


def _part_as_told(table: Table, name: str, said: Said) -> Part:
    column, header = table[name], replace(about(table, name), purpose="")
    holds: Holds
    if said == "axis":
        holds = "rule" if values.holds_rules(column) else "whole" if values.holds_prescriptions(column) else "axis"
    elif said == "K":
        holds = "K with axis" if values.holds_meridians(column) else "K"
    elif said == "vertical" or said == "horizontal":
        holds, header = "K", replace(header, mark=said)
    elif said == "j0" or said == "j45":
        holds, header = "x" if said == "j0" else "y", replace(header, senses=header.senses | {"power_vector"})
    else:
        holds, header = said, replace(header, senses=header.senses - {"power_vector"})
    return Part(column, table.columns.index(column), holds, with_what_values_say(column, header, holds))


def _other_ks_axis(table: Table, parts: list[Part]) -> list[Part]:
    """A column at right angles to the axis, which makes four in a row with it and the two Ks."""
    own = sorted((part for part in parts if part.holds in ("axis", *KS)), key=lambda part: part.place)
    axis = next((part for part in own if part.holds == "axis"), None)
    if axis is None:
        return []
    places = {part.place for part in own}
    for column in filter(None, (neighbour(table, part.column, step) for step in (1, -1) for part in own)):
        place = table.columns.index(column)
        is_in_row = place not in places and max(place, *places) - min(place, *places) == 3
        if is_in_row and are_perpendicular(axis.column, column):
            return [_part_as_told(table, column.name, "axis")]
    return []
