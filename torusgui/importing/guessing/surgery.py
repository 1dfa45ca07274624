"""Which columns describe the operation: its target, its incision, its lens, and a change already worked out."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from torusgui.clinic.study import LENS_AXIS
from torusgui.importing.guessing.arithmetic import some_vectors
from torusgui.importing.guessing.axes import Axes, Other
from torusgui.importing.guessing.blocks import block_of, find_blocks
from torusgui.importing.guessing.columns import about, meanings
from torusgui.importing.guessing.numbers import visit_of
from torusgui.importing.meaning.times import says_before_surgery, visit_time
from torusgui.importing.meaning.values import holds_prescriptions, numbers_in
from torusgui.importing.meaning.vocabulary import words_of
from torusgui.importing.roles import Measure, NumberColumns, Roles
from torusgui.importing.table import Column, Table

_PLANNED = {"target", "prediction", "treatment", "before_surgery"}
_TORIC_MODEL = re.compile(r"^(?:SN6A|CN[AW]\w*)T[2-9]|^(?:ZC[TU]|DIU|ZXT)\d{3}")


def with_surgery(table: Table, roles: Roles, axes: Axes) -> Roles:
    """Each where the headers name just one for each eye on a row."""
    others = list(axes.others.values())
    changes = [other for other in others if other.purpose == "change" and not _is_intended(table, other)]
    has_pair = len(roles.complete_readings) > (0 if roles.visits else 1)
    roles = replace(
        roles,
        target=_sized(table, roles, [other for other in others if other.purpose == "target"]),
        change=() if has_pair else _sized(table, roles, _latest(table, changes)),
        incision=_for_each_eye(table, roles, _incisions(table)),
        treatments=_treatments(table, others),
        predictions=tuple(other.measure for other in others if _predicts_what_is_left(table, roles, other)),
    )
    return _with_lens(table, roles, [other.measure.axis or "" for other in others if other.purpose == "lens"])


def lens_columns(table: Table, axes: tuple[str, ...]) -> NumberColumns:
    return NumberColumns(LENS_AXIS, axes, visit_of(table, Roles(), axes[0]))


def _with_lens(table: Table, roles: Roles, axes: list[str]) -> Roles:
    visits = {name: lens_columns(table, (name,)).visit for name in axes}
    intended = [name for name in axes if about(table, name).senses & _PLANNED or says_before_surgery(visits[name])]
    if not intended:
        # A plain "IOL axis" is where the lens was put, which later axes are measured from.
        plain = [name for name in axes if not visits[name] and "achieved" not in about(table, name).senses]
        intended = [] if roles.visits and len(axes) == len(roles.sides) else plain[: len(roles.sides)]
    by_visit: dict[tuple[str, frozenset[str]], list[str]] = {}
    for name in (name for name in axes if name not in intended):
        by_visit.setdefault((visits[name], about(table, name).stem), []).append(name)
    achieved = [lens_columns(table, own) for names in by_visit.values() if (own := _for_each_eye(table, roles, names))]
    sizes = [part.name for block in find_blocks(table) if block.about.purpose == "lens" for part in block.of("size")]
    return replace(
        roles,
        lens_intended=_for_each_eye(table, roles, intended) or _for_each_eye(table, roles, intended[-1:]),
        numbers=tuple(sorted(achieved, key=lambda columns: visit_time(columns.visit) or 0)),
        lens_cylinder=_for_each_eye(table, roles, sizes) or _for_each_eye(table, roles, sizes[:1]),
        treatments=(*sizes, *axes, *roles.treatments),
    )


def _predicts_what_is_left(table: Table, roles: Roles, other: Other) -> bool:
    """A calculator also gives the cornea's total astigmatism and a planned correction, which are far larger."""
    measure, first = other.measure, roles.measures[0]
    if other.purpose != "prediction" or not (measure.cylinder or holds_prescriptions(table[measure.axis or ""])):
        return False
    if about(table, measure.axis).senses & {"residual", "after"}:
        return True
    if first.axis is None:
        return False
    predicted, before = (np.abs(each[np.isfinite(each)]) for each in some_vectors(table, [measure, first]))
    return bool(len(predicted) and len(before) and np.median(predicted) < np.median(before) / 2)


def _treatments(table: Table, others: list[Other]) -> tuple[str, ...]:
    planned = [o for o in others if o.purpose == "treatment" or (o.purpose == "change" and _is_intended(table, o))]
    toric = [column.name for column in meanings(table) if _names_toric_lenses(table, column)]
    return (*(other.measure.cylinder or other.measure.axis or "" for other in planned), *toric)


def _names_toric_lenses(table: Table, column: Column) -> bool:
    header = meanings(table)[column]
    if header.personal or block_of(table, column.name):
        return False
    models = column.values[1:20]
    are_models = len(column.values) < 60 and sum(bool(_TORIC_MODEL.search(cell)) for cell in models) > len(models) / 2
    return {"lens", "technique"} <= header.senses or (are_models and header.kind in ("", "group"))


def _is_intended(table: Table, change: Other) -> bool:
    """Such as the target induced astigmatism, or the difference vector."""
    name = change.measure.axis or ""
    return bool(about(table, name).senses & _PLANNED) or any(word.key in ("tia", "dv") for word in words_of(name))


def _latest(table: Table, changes: list[Other]) -> list[Other]:
    times = [about(table, other.measure.axis).time or 0 for other in changes]
    return [other for other, time in zip(changes, times, strict=True) if time == max(times)]


def _incisions(table: Table) -> list[str]:
    """An incision's size is a few millimetres, and its meridian is up to 360."""
    columns = [c for c, found in meanings(table).items() if found.purpose == "incision" and found.kind != "cylinder"]
    return [column.name for column in columns if np.max(numbers_in(column), initial=0) > 20]


def _sized(table: Table, roles: Roles, others: list[Other]) -> tuple[Measure, ...]:
    measures = {other.measure.axis or "": other.measure for other in others}
    names = [name for name, measure in measures.items() if measure.cylinder or holds_prescriptions(table[name])]
    return tuple(measures[name] for name in _for_each_eye(table, roles, names))


def _for_each_eye(table: Table, roles: Roles, names: Sequence[str]) -> tuple[str, ...]:
    sided = [[name for name in names if about(table, name).side == side] for side in ("OD", "OS")]
    if len(roles.sides) == 2 and all(len(found) == 1 for found in sided):
        return tuple(found[0] for found in sided)
    return tuple(names) if len(names) == 1 and not (len(roles.sides) == 2 and any(sided)) else ()
