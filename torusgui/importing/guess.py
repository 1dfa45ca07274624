"""Guess the column roles from headers and values. What cannot be guessed safely is left open, to be asked."""

import re
from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import read_side
from torusgui.importing.columns import is_spread_like_axes, meanings, of_kind
from torusgui.importing.dates import holds_dates
from torusgui.importing.guess_measures import candidate_measures
from torusgui.importing.headers import Meaning, are_in_known_order, words_of
from torusgui.importing.identity import categories, identify
from torusgui.importing.mapping import MAX_GROUPS, EyeColumns, Mapping, Measure, Side, Visits
from torusgui.importing.table import Column, Table
from torusgui.importing.visits import Schedule

_MOST_ROWS_PER_PATIENT = 24  # on average; a column with fewer values than that names a hospital or a study


def guess_mapping(table: Table) -> Mapping:
    measures = candidate_measures(table)
    right, left = ([m for m in measures if _about(table, m).side == side] for side in ("OD", "OS"))
    both_eyes = len(right) == len(left) > 0 and 2 * len(right) == len(measures)
    # The left eye's columns must pair with the right eye's, in whatever order the file has them.
    stems = [_about(table, measure).stem for measure in right]
    left.sort(key=lambda m: stems.index(_about(table, m).stem) if _about(table, m).stem in stems else 0)
    sets = [right, left] if both_eyes else [measures]
    sides: list[Side] = ["OD", "OS"] if both_eyes else [_only_side(measures)]
    mapping = Mapping(
        tuple(EyeColumns(side=side) for side in sides),
        patient=_patient(table),
        eye=None if both_eyes else _eye(table),
        group=_group(table),
        radians=bool(measures) and all(_about(table, measure).radians for measure in measures),
    )
    timed = len({_about(table, measure).time for measure in sets[0]}) > 1
    visit = None if timed else _visit(table, mapping, len(sets[0]))
    eyes = []
    for columns, found in zip(mapping.eyes, sets, strict=True):
        if len(found) == 1:
            columns = replace(columns, earlier=found[0])
        elif len(found) == 2 and not visit:
            if order_is_stated(table, *found):
                found = sorted(found, key=lambda measure: _about(table, measure).time or 0)
            columns = replace(columns, earlier=found[0], later=found[1])
        eyes.append(columns)
    return replace(mapping, eyes=tuple(eyes), visits=Visits(visit) if visit else None)


def with_only_visits(mapping: Mapping, plan: Schedule | None) -> Mapping:
    """Where a file has just two visits, there is nothing to choose."""
    if mapping.visits and plan and len(plan.names) == 2 and mapping.visits.earlier is mapping.visits.later is None:
        return replace(mapping, visits=replace(mapping.visits, earlier=plan.names[0], later=plan.names[1]))
    return mapping


def order_is_stated(table: Table, *measures: Measure) -> bool:
    return are_in_known_order([_about(table, measure).time for measure in measures])


def _about(table: Table, measure: Measure) -> Meaning:
    return meanings(table)[table[measure.axis or ""]]


def _only_side(measures: list[Measure]) -> Side:
    """Short words such as "le" and "re" mean other things too, so here only the plain ones count."""
    headers = [set(words_of(measure.axis or "")) for measure in measures] or [set()]
    if all(words & {"od", "right"} for words in headers):
        return "OD"
    return "OS" if all(words & {"os", "left"} for words in headers) else ""


def _patient(table: Table) -> str | None:
    """Of several identifiers, the one that ties most rows together: a serial number ties none."""
    full_names = [c for c in table.columns if set(words_of(c.name)) - {"patient", "full", "s"} == {"name"}]
    candidates = [c for c in of_kind(table, "patient", "identifier") + full_names if len(c.values) > 1]
    plausible = [c for c in candidates if len(c.values) - 1 >= max(len(table) / _MOST_ROWS_PER_PATIENT, 3)]
    fewest = min((len(column.values) for column in plausible), default=0)
    # A few namesakes must not make a name win over a number.
    return next(
        (c.name for c in plausible if len(c.values) <= 1.1 * fewest),
        next((c.name for c in of_kind(table, "patient")), None),
    )


def _eye(table: Table) -> str | None:
    def names_sides(column: Column) -> bool:
        sides = [read_side(cell) for cell in column.sample()]
        return sum(map(bool, sides)) > 0.7 * len(sides) and (len(set(sides) - {""}) == 2 or column in headed)

    headed = of_kind(table, "eye")
    plain = [column for column in headed + of_kind(table, "") if names_sides(column)]
    coded = [column for column in headed if len(column.values) < 8 and len(categories(column)[1]) <= 2]
    return next((column.name for column in plain + coded), None)


def _group(table: Table) -> str | None:
    few = [column for column in of_kind(table, "group") if len(column.values) < 40]
    return next((column.name for column in few if 2 <= len(categories(column)[1]) <= MAX_GROUPS), None)


def _visit(table: Table, mapping: Mapping, measures: int) -> str | None:
    """A column of visit names or dates, in a table where eyes come back on several rows."""
    named = [
        column
        for column in of_kind(table, "visit")
        if 2 < len(column.values) < 60
        and not is_spread_like_axes(column)
        and not re.match(r"\d+:\d\d", column.values[1])
    ]
    if mapping.patient is None:
        return named[0].name if named and measures == 1 else None
    for column in named + [column for column in of_kind(table, "date", "visit") if holds_dates(column)]:
        identity = identify(table, replace(mapping, visits=Visits(column.name)))
        side = categories(table[mapping.eye])[0] + 1 if mapping.eye and not identity.side.any() else identity.side
        eyes = identity.patient.astype(np.int64) * 8 + side
        if len(np.unique(eyes * len(column.values) + column.codes)) > 1.2 * len(np.unique(eyes)):
            return column.name
    return None
