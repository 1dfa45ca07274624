"""Apply the column roles to a table, and record every assumption made on the way."""

from dataclasses import dataclass

import numpy as np

from torusgui.clinic.eyes import SIDES, Cause, Eyes, Visit
from torusgui.clinic.notation import read_number
from torusgui.importing.assumptions import Remark, about_identity, about_meridians, about_unused_columns, about_visits
from torusgui.importing.guess import order_is_stated
from torusgui.importing.identity import Identity, categories, identify
from torusgui.importing.mapping import EyeColumns, Filter, Mapping, Measure
from torusgui.importing.measures import Measured, Reasons, read_measure
from torusgui.importing.questions import Unanswered, first_question, visit_schedule
from torusgui.importing.table import Column, Table, fold
from torusgui.importing.visits import Schedule
from torusgui.progress import SILENT, Progress
from torusgui.stats.circular import Array

REPEATED = "A repeated scan"


@dataclass(frozen=True, eq=False)
class Imported:
    eyes: Eyes
    remarks: tuple[Remark, ...]
    ignored: dict[str, tuple[int, ...]]
    """Row numbers that gave no eye a measurement, by reason."""


def read_eyes(table: Table, mapping: Mapping, limit: float = 180.0, progress: Progress = SILENT) -> Imported:
    """`limit` is 180 for axes and 360 for plain directions. Raises `Unanswered` where the roles leave a doubt."""
    plan = visit_schedule(table, mapping)
    if question := first_question(table, mapping, plan):
        raise Unanswered(table, question)
    identity, reasons = identify(table, mapping), Reasons()
    measured: dict[Measure, Measured] = {}
    for measure in mapping.measures:
        progress(len(measured) / len(mapping.measures))
        measured[measure] = read_measure(table, measure, mapping.radians, limit, reasons)
    owner = plan.eye if plan else np.arange(len(table))
    first = np.unique(owner, return_index=True)[1]
    per_row = len(mapping.eyes)
    ignored = dict(table.ignored)
    if plan and mapping.visits:
        names = [mapping.visits.earlier or "", mapping.visits.later or ""]
        sources = [[measured[columns.earlier] for columns in mapping.eyes]] * 2
        rows = [[_pick(plan, name, cells, mapping.visits.repeats) for cells in sources[0]] for name in names]
        ignored |= _unused_rows(table, plan, names, rows, mapping.visits.repeats)
    else:
        pairs = [[columns.earlier for columns in mapping.eyes], [columns.later for columns in mapping.eyes]]
        names = [" / ".join(table[measure.axis or ""].name for measure in measures) for measures in pairs]
        sources, rows = [[measured[measure] for measure in measures] for measures in pairs], [[first] * per_row] * 2
    earlier, later = (_visit(table, *parts, reasons) for parts in zip(names, sources, rows, strict=True))
    reason = _unidentified(table, mapping, identity, plan, reasons)[first]
    if mapping.filter:
        left_out = reasons.add(Cause.FILTERED, f"The filter keeps only eyes where {mapping.filter.describe()}")
        kept = _passes(_per_eye(table[mapping.filter.column], owner, first), mapping.filter)
        reason = np.where(kept, reason, left_out)
    group, groups = categories(_per_eye(table[mapping.group], owner, first)) if mapping.group else (first * 0 - 1, [])
    shared_row = per_row > 1 and mapping.patient is None
    eyes = Eyes(
        earlier,
        later,
        np.where(earlier.row > 0, earlier.row, np.where(later.row > 0, later.row, table.rows[first].repeat(per_row))),
        _woven([2 * table.rows[first] + place for place in range(per_row)]),
        _woven([_side(columns, identity.side[first], mapping) for columns in mapping.eyes]),
        (np.arange(len(first)) if shared_row else identity.patient[first]).repeat(per_row),
        [f"in row {row}" for row in table.rows.tolist()] if shared_row else identity.patients,
        group.repeat(per_row),
        tuple(groups),
        reason.repeat(per_row),
        tuple(reasons.all),
    )
    stated = plan.order_is_known if plan else order_is_stated(table, *mapping.measures[:2])
    remarks = [
        *(about_meridians(table, measured) if limit == 180 else ()),
        *about_identity(mapping, identity, eyes),
        *about_visits(table, plan, eyes, stated),
        *about_unused_columns(table, mapping, plan, limit),
    ]
    return Imported(eyes, tuple(remarks), ignored)


def _woven(parts: list[Array]) -> Array:
    """The eyes of one row side by side."""
    return np.column_stack(parts).ravel()


def _side(columns: EyeColumns, stated: Array, mapping: Mapping) -> Array:
    return stated if mapping.eye and len(mapping.eyes) == 1 else np.full(len(stated), SIDES.index(columns.side))


def _pick(plan: Schedule, name: str, cells: Measured, repeats: str) -> Array:
    """Each eye's row at this visit, or -1. Of repeated scans, the first or last that holds a measurement."""
    rows = plan.rows_at(name)
    measured = cells.reason[rows] < 0
    if cells.cylinder is not None:
        measured |= cells.cylinder[rows] == 0
    rows = rows[np.lexsort((rows if repeats == "first" else -rows, ~measured))]
    eyes, best = np.unique(plan.eye[rows], return_index=True)
    picked = np.full(plan.eye.max() + 1, -1)
    picked[eyes] = rows[best]
    return picked


def _unused_rows(
    table: Table, plan: Schedule, names: list[str], rows: list[list[Array]], repeats: str
) -> dict[str, tuple[int, ...]]:
    repeated = np.setdiff1d(np.concatenate([plan.rows_at(name) for name in names]), np.concatenate(rows, axis=None))
    unused = {f"{REPEATED}; the {repeats} usable one in the file is taken": repeated}
    unused["Its visit is not given or not readable"] = np.flatnonzero(plan.visit < 0)
    return {reason: tuple(table.rows[places].tolist()) for reason, places in unused.items() if len(places)}


def _visit(table: Table, name: str, sources: list[Measured], rows: list[Array], reasons: Reasons) -> Visit:
    def gather(columns: list[Array], missed: float) -> Array:
        return _woven([np.where(at >= 0, column[at], missed) for column, at in zip(columns, rows, strict=True)])

    cylinders = [cells.cylinder for cells in sources if cells.cylinder is not None]
    return Visit(
        name,
        gather([table.rows] * len(rows), 0),
        gather([cells.axis for cells in sources], np.nan),
        gather(cylinders, np.nan) if len(cylinders) == len(sources) else None,
        gather([cells.reason for cells in sources], reasons.add(Cause.MISSED_VISIT, f"No row for “{name}”")),
        gather([cells.absent for cells in sources], True),
    )


def _unidentified(table: Table, mapping: Mapping, identity: Identity, plan: Schedule | None, reasons: Reasons) -> Array:
    sideless = identity.side == 0
    if plan:
        lost = (identity.patient < 0) | (sideless & bool(mapping.eye) & (len(mapping.eyes) == 1))
        text = "The patient or the eye is not given, so its visits cannot be paired"
    else:
        lost = np.logical_and.accumulate((identity.nameless & sideless)[::-1])[::-1]
        lost &= lost.mean() < 0.5
        text = "A row at the foot with no patient number or eye, which may be a summary"
    return np.where(lost, reasons.add(Cause.UNIDENTIFIED, text), -1)


def _per_eye(column: Column, owner: Array, first: Array) -> Column:
    """Each eye's first filled cell: long files often give a group at one visit alone."""
    filled = np.flatnonzero(column.codes)
    eyes, places = np.unique(owner[filled], return_index=True)
    rows = first.copy()
    rows[eyes] = filled[places]
    return column.take(rows)


def _passes(column: Column, rule: Filter) -> Array:
    if rule.values is not None:
        wanted = set(map(fold, rule.values))
        return column.map(lambda value: fold(value) in wanted, bool)
    numbers = column.map(read_number)
    return (numbers >= (-np.inf if rule.low is None else rule.low)) & (
        numbers <= (np.inf if rule.high is None else rule.high)
    )
