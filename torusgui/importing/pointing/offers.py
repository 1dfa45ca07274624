"""The whole reading that some columns could be, so that one click gives them all their roles."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torusgui.importing.guessing.blocks import block_of
from torusgui.importing.guessing.measures import solved_blocks
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.values import holds_meridians
from torusgui.importing.pointing.columns import contents, header_of, time_of
from torusgui.importing.pointing.uses import Parts, Role, parts_of
from torusgui.importing.table import Table

_K, _AXIS, _SPHERE, _CYLINDER = Role.K, Role.AXIS, Role.SPHERE, Role.CYLINDER
_LAYOUTS = (
    (_K, _AXIS, _K, _AXIS),
    (_K, _K, _AXIS, _AXIS),
    (_AXIS, _K, _AXIS, _K),
    (_K, _K, _AXIS),
    (_K, _AXIS, _K),
    (_SPHERE, _CYLINDER, _AXIS),
    (_CYLINDER, _AXIS),
    (_AXIS, _CYLINDER),
    (_K, _K),
)
_LOOKED_BACK = 24  # columns


class Offer(NamedTuple):
    columns: Parts

    @property
    def parts(self) -> Parts:
        """Of two axes one is enough. The outer one is kept, as it stands beside only its own K."""
        inner = list(self.columns)[1:-1] if list(self.columns.values()).count(_AXIS) == 2 else []
        return {name: role for name, role in self.columns.items() if role is not _AXIS or name not in inner}


def offers_for(table: Table, names: Sequence[str]) -> list[Offer]:
    """The reading around one column, or those among several."""
    if len(names) > 1:
        return list(_tiled(table, names, is_chosen=True))
    place = table.names.index(names[0])
    around = table.names[max(place - _LOOKED_BACK, 0) : place + len(_LAYOUTS[0])]
    offers = [offer for offer in _tiled(table, around, is_chosen=False) if names[0] in offer.columns]
    return offers or _by_headers(table, names[0])


def _by_headers(table: Table, name: str) -> list[Offer]:
    """For columns that lie apart, and for forms that the cells alone do not show, such as J0 and J45."""
    block = block_of(table, name)
    solved = solved_blocks(table).get(block) if block and not meaning(name).purpose else None
    parts = parts_of(table, solved.measure) if solved else {}
    return [Offer({n: parts[n] for n in table.names if n in parts})] if name in parts and len(parts) > 1 else []


def _tiled(table: Table, names: Sequence[str], is_chosen: bool) -> Iterator[Offer]:
    """From the left, so that of K, axis, K, axis, K, axis, K, axis no reading starts in the middle of another."""
    possible = {name: _could_be(table, name, is_chosen) for name in names}

    def fits(layout: tuple[Role, ...], columns: Sequence[str]) -> bool:
        if len(columns) < len(layout) or not _are_of_one_occasion(columns):
            return False
        has_axes = _AXIS in layout or all(holds_meridians(table[name]) for name in columns)
        return has_axes and all(role in possible[name] for name, role in zip(columns, layout, strict=True))

    while names:
        layout = next((layout for layout in _LAYOUTS if fits(layout, names[: len(layout)])), ())
        if layout:
            yield Offer(dict(zip(names, layout, strict=False)))
        names = names[len(layout) or 1 :]


def _could_be(table: Table, name: str, is_chosen: bool) -> set[Role]:
    """A header such as "IOL axis" or "UDVA" rules a column out, unless the user has chosen it."""
    about, holds = meaning(header_of(name)), contents(table[name])
    if about.purpose and not is_chosen:
        return set()
    if holds == "power":
        return {"sphere": {_SPHERE}, "cylinder": {_CYLINDER}}.get(about.kind, {_SPHERE, _CYLINDER})
    return {"K": {_K}, "axis": {_AXIS}}.get(holds, set())


def _are_of_one_occasion(names: Sequence[str]) -> bool:
    return len(set(map(time_of, names)) - {None}) < 2 and len({meaning(name).side for name in names} - {""}) < 2
