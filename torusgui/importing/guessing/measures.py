"""Solve each block as a whole: which of its columns make the measurement, and whether its axis is steep or flat."""

from collections.abc import Iterator
from dataclasses import replace

from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.arithmetic import meridian_by_rule, share_steeper
from torusgui.importing.guessing.blocks import Block, block_of, find_blocks
from torusgui.importing.guessing.columns import about, meanings, neighbour, of_kind, once_per_table
from torusgui.importing.guessing.keratometry import Solved, doubted, known, solve_ks
from torusgui.importing.guessing.parts import KS, Part
from torusgui.importing.meaning import values
from torusgui.importing.meaning.headers import Meaning
from torusgui.importing.meaning.vocabulary import words_of
from torusgui.importing.roles import Form, Measure, Meridian
from torusgui.importing.table import Column, Table

_CLEAR_MINUS = 0.85


@once_per_table
def solved_blocks(table: Table) -> dict[Block, Solved]:
    """Those that give an axis."""
    return {block: solved for block in find_blocks(table) if (solved := solve(table, block))}


def columns_of_readings(table: Table) -> set[str]:
    """Every axis, K and cylinder, with those that a reading can do without, such as the second K's axis."""
    blocks = [block for block in solved_blocks(table) if block.about.purpose != "incision"]
    parts = {part.name for block in blocks for part in block.parts if part.holds != "sphere"}
    return parts | {column.name for column in of_kind(table, "curvature")}


def measure_for(table: Table, axis: str) -> Measure:
    """The measurement that has this column for its axis."""
    column, block = table[axis], block_of(table, axis)
    part = next((part for part in block.parts if part.column is column), None) if block else None
    solved = solve(table, block, part) if block else None
    if solved and solved.measure.axis == column.name:
        return solved.measure
    return _with_cylinder_beside(table, Measure(column.name, meridian=stated_meridian(table, axis, None)))


def header_of(table: Table, measure: Measure) -> Meaning:
    """What the headers of a measurement's block say between them."""
    name = next(iter(measure.columns), measure.sphere)
    block = block_of(table, name)
    return block.about if block else about(table, name)


def stated_meridian(table: Table, axis: str, cylinder: str | None) -> Meridian:
    return about(table, axis).meridian or about(table, cylinder).meridian or "steep"


def with_meridian(table: Table, measure: Measure, meridian: Meridian) -> Measure:
    """Between two K readings, the axis goes with the one that it is said to be."""
    if not (measure.across and measure.cylinder) or meridian.startswith("always"):
        return replace(measure, meridian=meridian)
    swapped = replace(measure, cylinder=measure.across, across=measure.cylinder)
    if measure.form == "vertical K":
        is_second = table.names.index(measure.cylinder) > table.names.index(measure.across)
        return measure if is_second == (meridian == "steep") else replace(swapped, axis=measure.across)
    if measure.meridian.startswith("always"):
        return replace(measure, meridian="always steep" if meridian == "steep" else "always flat")
    is_along_steep = share_steeper(table[measure.cylinder], table[measure.across]) > 0.5
    return measure if is_along_steep == (meridian == "steep") else swapped


def meridian_finding(table: Table, measure: Measure) -> Finding:
    block = block_of(table, measure.axis)
    solved = solved_blocks(table).get(block) if block else None
    return solved.meridian if solved and solved.measure == measure else _by_signs_and_words(table, measure).meridian


def cylinder_findings(table: Table, measure: Measure) -> Iterator[Finding]:
    """About a cylinder that no header names."""
    assert measure.axis is not None
    block = block_of(table, measure.axis)
    if measure.across or (block and block.of("size", "whole", "x")) or not (beside := _beside(table, measure.axis)):
        return
    names = (measure.axis, beside.name)
    if values.share_of_minus(beside) > _CLEAR_MINUS:
        text = f"“{beside.name}” holds minus quarter-dioptres beside an axis, so it is the cylinder."
        yield Finding("cylinder", "for", text, names)
    elif _is_named_for_axis(table, beside, measure.axis):
        yield Finding(
            "cylinder", "for", f"“{beside.name}” holds dioptres beside its axis, so it is the cylinder.", names
        )
    else:
        text = f"Is “{beside.name}” the cylinder of “{measure.axis}”? Its values could be, but its header does not say."
        yield Finding("cylinder", "none", text, names)


def solve(table: Table, block: Block, chosen: Part | None = None) -> Solved | None:
    """With the chosen axis, or else the best. None where the block gives no axis."""
    sphere, size, rule = block.one("sphere"), block.one("size"), block.one("rule")
    if whole := block.one("whole"):
        return _solve_cells(table, whole, sphere)
    if (x := block.one("x")) and (y := block.one("y")):
        return _solve_components(table, x, y)
    if len(block.of(*KS)) == 2:
        return solve_ks(table, block, chosen)
    if axes := block.of("axis"):
        axis = chosen if chosen in axes else min(axes, key=lambda part: part.about.meridian == "flat")
        return _solve_cylinder(table, block, axis)
    if size and rule:
        measure = Measure(rule.name, size.name, meridian="always steep")
        return known(measure, "With the rule is read as steep at 90°, and against the rule at 180°.")
    return None


def form_of_components(parts: list[Part]) -> Form:
    senses = frozenset().union(*(part.about.senses for part in parts))
    if "power_vector" in senses:
        return "power vector"
    return "polar 90 135" if "polar_135" in senses else "polar 90 45" if "polar_90" in senses else "double angle"


def _solve_components(table: Table, x: Part, y: Part) -> Solved:
    measure = Measure(y.name, x.name, form=form_of_components([x, y]))
    if measure.form == "power vector":
        measure = replace(measure, sphere=_mean_sphere(table, x.column))
        return known(measure, "J0 and J45 are power vectors of a refraction: J0 is positive with the rule.")
    if "polar" in x.about.senses:
        return known(measure, "Næser's polar value is positive where the cornea is steeper along its meridian.")
    if said := x.about.meridian or table.key.meridian:
        measure = replace(measure, meridian="flat" if said == "flat" else "steep")
        return known(measure, f"The file says that x and y are those of the {said} meridian.")
    question = f"Were “{x.name}” and “{y.name}” worked out from the steep or the flat meridian?"
    return doubted(measure, f"{question} From the steep one, x is negative with the rule.")


def _solve_cells(table: Table, whole: Part, sphere: Part | None) -> Solved:
    """Each cell holds a whole reading."""
    said = whole.about.meridian or table.key.meridian
    measure = Measure(whole.name, meridian=stated_meridian(table, whole.name, None), sphere=_name(sphere))
    if values.holds_two_ks_and_an_axis(whole.column):
        meridian = said or ("flat" if values.has_the_steeper_k_first(whole.column) else "steep")
        measure = replace(measure, form="two Ks", meridian="flat" if meridian == "flat" else "steep")
        if said:
            return known(measure, f"The file says that the axis after two K readings is the {said} meridian.")
        question = f"Is the axis in “{whole.name}” the steep or the flat meridian?"
        return doubted(measure, f"{question} It follows two K readings, and could be the axis of either.")
    if values.holds_spheres_too(whole.column):
        measure = replace(measure, form="prescription")
    return known(measure, "Each cell's own sign, words or K readings tell steep from flat.")


def _solve_cylinder(table: Table, block: Block, axis: Part) -> Solved:
    sphere, size, rule = block.one("sphere"), block.one("size"), block.one("rule")
    lone_k = next((k for k in block.of(*KS) if not size and not axis.about.meridian), None)
    meridian = stated_meridian(table, axis.name, _name(size or lone_k))
    measure = Measure(axis.name, _name(size), None, meridian, _name(sphere) if size else None)
    if not size:
        return _by_signs_and_words(table, _with_cylinder_beside(table, measure))
    if len(block.of("axis")) > 1 and axis.about.meridian and values.share_of_minus(size.column) > 0:
        measure = replace(measure, meridian="always flat" if meridian == "flat" else "always steep")
        return known(measure, "The steep and the flat meridian each have a column.")
    if measure.sphere and _leaves_no_cylinder_blank(table):
        measure = replace(measure, form="prescription")
    is_open = not axis.hint and not values.share_of_minus(size.column)
    if rule and is_open and (shown := meridian_by_rule(axis.column, rule.column)):
        measure = replace(measure, meridian="flat" if shown == "flat" else "steep")
        return known(measure, f"“{rule.name}” shows that “{axis.name}” is the {shown} meridian.")
    if is_open and not sphere and (said := table.key.meridian) and not values.holds_plus_signs(size.column):
        measure = replace(measure, meridian="flat" if said == "flat" else "steep")
        return known(measure, f"The file's key says that an axis is the {said} meridian.")
    return _by_signs_and_words(table, measure)


def _by_signs_and_words(table: Table, measure: Measure) -> Solved:
    assert measure.axis is not None
    axis, cylinder = about(table, measure.axis), about(table, measure.cylinder)
    sizes = table[measure.cylinder] if measure.cylinder and not measure.across else None
    if sizes and (values.share_of_minus(sizes) > 0 or values.holds_plus_signs(sizes)):
        return known(measure, "The cylinder's sign tells steep from flat, row by row.")
    if values.holds_prescriptions(table[measure.axis]):
        return known(measure, "Each cell's own sign, words or K readings tell steep from flat.")
    if axis.meridian or (cylinder.meridian and sizes):
        return known(measure, "The header says whether an axis is steep or flat.")
    question = f"Is “{measure.axis}” the steep or the flat meridian?"
    if measure.across or (sizes and values.holds_pairs_of_ks(sizes)):
        return doubted(measure, f"{question} It stands with two K readings, and could be the axis of either.")
    if measure.sphere:
        return known(measure, "A cylinder with no sign beside a sphere is plus, so its axis is the steep meridian.")
    if {"front", "keratometry"} <= axis.senses:
        return doubted(measure, f"{question} A Pentacam can be set to give either, and the header does not say.")
    strange = {word for word in axis.unknown - cylinder.unknown if len(word) > 2 or not word.isascii()}
    if strange or not (axis.kind == "axis" or cylinder.kind == "cylinder" or "degrees" in axis.senses):
        return doubted(measure, f"{question} Neither a sign nor a word that torusgui knows says which.")
    return known(
        measure, "A plus cylinder's axis is the steep meridian." if sizes else "A plain axis is taken as written."
    )


@once_per_table
def _leaves_no_cylinder_blank(table: Table) -> bool:
    """A file that never writes a zero cylinder gives a sphere alone instead. In one that does, a blank is missing."""
    sizes = [part for block in find_blocks(table) if block.one("sphere") for part in block.of("size")]
    return not any(values.holds_a_zero(size.column) for size in sizes if not size.about.purpose)


def _name(part: Part | None) -> str | None:
    return part.name if part else None


def _mean_sphere(table: Table, j0: Column) -> str | None:
    before = neighbour(table, j0, -1)
    return before.name if before and {word.key for word in words_of(before.name)} & {"m", "se"} else None


def _with_cylinder_beside(table: Table, measure: Measure) -> Measure:
    """Without a sign, a header that is not understood is no evidence, unless no header is."""
    assert measure.axis is not None
    if (beside := _beside(table, measure.axis)) is None:
        return measure
    is_likely = values.share_of_minus(beside) > 0.2 or _is_named_for_axis(table, beside, measure.axis)
    return replace(measure, cylinder=beside.name) if is_likely or not about(table, measure.axis).kind else measure


def _is_named_for_axis(table: Table, column: Column, axis: str) -> bool:
    """Such as "Pre-op (D)" beside "Pre-op axis" or a plain "Axis"."""
    ours, theirs = meanings(table)[column], about(table, axis)
    names_a_reading = ours.time is not None or bool(ours.series or ours.method) or "unit" in ours.senses
    return names_a_reading and ours.unknown <= theirs.unknown and theirs.time in (None, ours.time)


def _beside(table: Table, axis: str) -> Column | None:
    """A column beside an axis that could hold its cylinders, though its header does not say so."""
    return None if values.holds_prescriptions(table[axis]) else _on_side(table, table[axis], _cylinders_side(table))


@once_per_table
def _cylinders_side(table: Table) -> int:
    """A file keeps its cylinders on one side of their axes, and most often on the left."""
    lone = [block.parts[0].column for block in find_blocks(table) if len(block.parts) == 1][:20]
    return max((-1, 1), key=lambda step: sum(_on_side(table, axis, step) is not None for axis in lone))


def _on_side(table: Table, axis: Column, step: int) -> Column | None:
    found = neighbour(table, axis, step)
    if found is None or block_of(table, found.name) or meanings(table)[found].kind not in ("", "visit"):
        return None
    in_hundredths = values.holds_hundredths(found) and values.share_of_minus(found) > _CLEAR_MINUS
    could_be = in_hundredths or values.holds_quarter_dioptres(found) or values.holds_sizes(found)
    return found if could_be and not meanings(table)[found].purpose else None
