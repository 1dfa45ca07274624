"""Give the columns of a number at a visit their visit, their name, their eye and their scale."""

from collections.abc import Sequence
from dataclasses import replace

from torusgui.clinic.acuity import CDVA, EITHER_ACUITY, UDVA
from torusgui.clinic.notation import Fault, is_missing, read_axis
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.blocks import block_of
from torusgui.importing.guessing.columns import about, meanings
from torusgui.importing.meaning.numbers import KINDS, OTHER, NumberKind, kind_of
from torusgui.importing.meaning.times import names_a_time, says_before_surgery, split_time, visit_time
from torusgui.importing.meaning.vocabulary import without, words_of
from torusgui.importing.roles import NumberColumns, Roles
from torusgui.importing.table import Column, Table, fold


def with_guessed_numbers(table: Table, roles: Roles) -> Roles:
    for kind in (kind for kind in KINDS if kind.words):
        taken = set(roles.columns) - {measure.sphere for measure in (*roles.target, *roles.predictions)}
        found = [c.name for c in meanings(table) if c.name not in taken and _is_of_kind(table, c, kind)]
        roles = with_numbers(table, roles, kind, found)
    acuities = [number for number in roles.numbers if number.kind in (UDVA, CDVA, EITHER_ACUITY)]
    if acuities and all(says_before_surgery(number.visit) for number in acuities):
        # No result needs them, so they are not worth a question.
        unsure = [number for number in acuities if number.scale is None or number.kind == EITHER_ACUITY]
        kept = tuple(number for number in roles.numbers if number not in unsure)
        return replace(roles, numbers=kept).settled(lambda finding: finding.topic == "acuity")
    asked = [
        Finding("correction", "none", f"Is “{name}” the acuity without glasses, or with them?", (name,))
        for number in roles.numbers
        for name in number.columns
        if number.kind == EITHER_ACUITY
    ]
    return _with_scales_shared(table, replace(roles, findings=(*asked, *roles.findings)))


def _with_scales_shared(table: Table, roles: Roles) -> Roles:
    """One file keeps to one scale. So columns that leave it open take that of the others, if those agree on one."""
    known, settled, numbers = {number.scale for number in roles.numbers}, set(), []
    for number in roles.numbers:
        possible = (kind_of(number.kind).possible_scales(table[name]) for name in number.columns)
        shared = known.intersection(*possible) if number.scale is None else set()
        settled |= set(number.columns) if len(shared) == 1 else set()
        numbers.append(replace(number, scale=shared.pop()) if len(shared) == 1 else number)
    findings = tuple(each for each in roles.findings if each.matter != "scale" or each.about[0] not in settled)
    return replace(roles, numbers=tuple(numbers), findings=findings)


def with_numbers(table: Table, roles: Roles, kind: NumberKind, names: Sequence[str]) -> Roles:
    """The roles with these columns as numbers of this kind, and a question for each whose scale is open."""
    numbers, findings = list(roles.numbers), list(roles.findings)
    for name in names:
        scales = kind.possible_scales(table[name])
        visit = visit_of(table, roles, name)
        own_name = _what_is_counted(table[name], visit) if kind.key == OTHER else ""
        new = NumberColumns(kind.key, (name,), visit, own_name, scales[0] if len(scales) == 1 else None)
        if fellow := next((old for old in numbers if len(roles.sides) == 2 and _are_fellows(table, old, new)), None):
            numbers.remove(fellow)
            both = sorted((*fellow.columns, name), key=lambda column: about(table, column).side)
            new = replace(new, columns=tuple(both), scale=new.scale or fellow.scale)
            findings = [
                each for each in findings if new.scale is None or each.about != fellow.columns or each.matter != "scale"
            ]
        numbers.append(new)
        if new.scale is None:
            findings.append(Finding("scale", "none", f"Is “{name}” written as {' or '.join(scales)}?", (name,)))
    numbers.sort(key=lambda number: table.names.index(number.columns[0]))
    return replace(roles, numbers=in_order_of_time(numbers), findings=tuple(findings))


def in_order_of_time(numbers: Sequence[NumberColumns]) -> tuple[NumberColumns, ...]:
    """Those of a kind stay as they are if one of them names no time."""
    untimed = {number.kind for number in numbers if visit_time(number.visit) is None}
    return tuple(sorted(numbers, key=lambda n: (n.kind, 0 if n.kind in untimed else visit_time(n.visit) or 0)))


def visit_of(table: Table, roles: Roles, name: str) -> str:
    """The header's own words of time or, for such as "T0", the visit of the reading that is headed alike."""
    block = block_of(table, name)
    header = block.about if block else about(table, name)
    if names_a_time(header.name):
        return split_time(header.name)[0]
    visits = [reading.visit for reading in roles.readings if reading.visit]
    at_that_time = [visit for visit in visits if header.time is not None and visit_time(visit) == header.time]
    return next(iter(at_that_time + [visit for visit in visits if fold(visit) in fold(name)]), "")


def _is_of_kind(table: Table, column: Column, kind: NumberKind) -> bool:
    header = meanings(table)[column]
    is_named = all(header.senses.intersection(either.split("|")) for either in kind.words)
    if header.personal or not is_named or not header.senses.isdisjoint(kind.unless) or not kind.is_meant(column):
        return False
    cells = [cell for cell in column.sample() if not is_missing(cell)]
    # Excel turns an acuity such as 6/12 into a date, and the user must hear of that.
    readable, dates = sum(map(kind.can_read, cells)), sum(read_axis(cell).fault is Fault.DATE for cell in cells)
    return readable > 0 and readable + dates > len(cells) / 2


def _what_is_counted(column: Column, visit: str) -> str:
    """The header without its visit and its eye, as "IOP" is of "OD IOP 3 months"."""
    of_visit = {word.key for word in words_of(visit)}
    dropped = [word for word in words_of(column.name) if word.key in of_visit or word.means("right", "left", "eye")]
    return without(column.name, dropped) or column.name


def _are_fellows(table: Table, old: NumberColumns, new: NumberColumns) -> bool:
    """Whether they are one number at one visit, of the right eye and of the left."""
    sides = sorted(about(table, name).side for name in (*old.columns, *new.columns))
    return (
        sides == ["OD", "OS"]
        and replace(old, columns=(), scale="") == replace(new, columns=(), scale="")
        and (None in (old.scale, new.scale) or old.scale == new.scale)
    )
