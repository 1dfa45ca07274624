"""The whole reading that some columns could be, so that one click gives them all their roles."""

from collections.abc import Sequence
from typing import NamedTuple

from torusgui.importing.guessing.solver import reading_around, readings_among
from torusgui.importing.pointing.uses import Parts, Role, parts_of, second_axis
from torusgui.importing.roles import Measure
from torusgui.importing.table import Table


class Offer(NamedTuple):
    parts: Parts
    columns: Parts
    """The parts from left to right, with the other K's axis if it has one."""


def offers_for(table: Table, names: Sequence[str]) -> list[Offer]:
    """The reading around one column, or those among several."""
    found = readings_among(table, names) if len(names) > 1 else reading_around(table, names[0])
    return [_offer(table, solved.measure) for solved in found.values()]


def _offer(table: Table, measure: Measure) -> Offer:
    parts = parts_of(measure)
    shown = parts | {second_axis(table, measure) or "": Role.AXIS}
    return Offer(parts, {name: shown[name] for name in table.names if name in shown})
