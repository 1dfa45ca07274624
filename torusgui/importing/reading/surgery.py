"""Read what a file says of the operation: its target, predictions, incision and lens, and a change worked out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import Fault, read_axis, read_cylinder
from torusgui.clinic.rows import rows_named
from torusgui.clinic.study import Lens, LensAxes, Prediction, Visit
from torusgui.clinic.vectors import to_vector
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.measured import Reasons, read_measure
from torusgui.importing.meaning.vocabulary import without, words_of
from torusgui.importing.reading.eyes import Ties
from torusgui.importing.reading.remarks import Remark
from torusgui.importing.reading.visits import visit_from, woven
from torusgui.importing.roles import LensColumns, Measure, Roles
from torusgui.importing.table import Column
from torusgui.stats.arrays import Array

CHANGE = "Change"
_LENS_FAULTS = {
    Fault.AXIS_RANGE: "outside 0 to 180°",
    Fault.MISSING_CODE: "a missing-value code, such as 999,",
    Fault.DATE: "a date or a time",
    Fault.UNREADABLE: "not readable",
}


def read_targets(ties: Ties, roles: Roles) -> Array | None:
    return _for_each_eye([_targets(ties, measure) for measure in roles.target], roles)


def read_predictions(ties: Ties, roles: Roles) -> tuple[Prediction, ...]:
    """Each calculator goes by the words that tell its header from the others'."""
    headers = {measure: meaning(measure.axis or "") for measure in roles.predictions}
    shared = frozenset.intersection(*(header.stem for header in headers.values())) if headers else frozenset()
    by_name: dict[str, Array] = {}
    for measure, header in headers.items():
        name = without(header.name, [word for word in words_of(header.name) if word.key in shared])
        cells = read_measure(ties.whole, measure, False, 180.0, Reasons())
        vectors = to_vector(np.nan if cells.cylinder is None else cells.cylinder, cells.axis)
        of_owners = vectors[ties.place_of(np.isfinite(vectors))]
        is_whole_row = len(roles.sides) == 1 or not header.side
        of_eyes = woven([np.where(is_whole_row or header.side == side, of_owners, np.nan) for side in roles.sides])
        if name in by_name and is_whole_row:
            name = measure.axis or ""
        by_name[name] = np.where(np.isfinite(of_eyes), of_eyes, by_name.get(name, np.nan))
    return tuple(Prediction(name or "Calculator", vectors) for name, vectors in by_name.items())


def read_incisions(ties: Ties, roles: Roles) -> Array | None:
    columns = [ties.per_owner(ties.whole[name]) for name in roles.incision]
    return _for_each_eye([column.map(lambda cell: read_axis(cell, 360.0).axis) for column in columns], roles)


def read_change(ties: Ties, roles: Roles, reasons: Reasons) -> Visit | None:
    if not roles.change:
        return None
    measures = roles.change * (len(roles.sides) // len(roles.change))
    sources = [read_measure(ties.whole, measure, False, 180.0, reasons) for measure in measures]
    rows = [ties.place_of(~cells.absent) for cells in sources]
    return replace(visit_from(ties, CHANGE, sources, rows, reasons), when=CHANGE)


def read_lens(ties: Ties, roles: Roles) -> Lens | None:
    if not roles.lens_columns:
        return None
    intended = _for_each_eye([_lens_axes(ties.per_owner(ties.whole[name])) for name in roles.lens_intended], roles)
    cylinders = [
        ties.per_owner(ties.whole[name]).map(lambda cell: read_cylinder(cell).cylinder) for name in roles.lens_cylinder
    ]
    return Lens(
        np.full(len(ties.first) * len(roles.sides), np.nan) if intended is None else intended,
        tuple(axes for columns in roles.lens_achieved for axes in _achieved(ties, roles, columns)),
        _for_each_eye(cylinders, roles),
    )


def remarks_about_lens(ties: Ties, roles: Roles) -> Iterator[Remark]:
    table = ties.whole
    for name in (name for name in roles.lens_columns if name not in roles.lens_cylinder):
        faults = table[name].map(lambda cell: read_axis(cell).fault, object)
        for fault, what in _LENS_FAULTS.items():
            if rows := table.rows[faults == fault].tolist():
                where = rows_named(rows)
                text = f"The lens axis in “{name}” is {what} in {where}. It is left out, and the eye's other data stay."
                yield Remark("lens_axis_unusable", text, doubtful=True)


def _achieved(ties: Ties, roles: Roles, columns: LensColumns) -> Iterator[LensAxes]:
    found = [ties.whole[name] for name in columns.axes]
    if ties.plan is None or columns.visit:
        axes = _for_each_eye([_lens_axes(ties.per_owner(column)) for column in found], roles)
        assert axes is not None
        yield LensAxes(columns.visit or columns.axes[0], axes)
        return
    by_row = [_lens_axes(column)[ties.rows] for column in found]
    for place, visit in enumerate(ties.plan.names):
        by_owner = [np.full(len(ties.first), np.nan) for _ in found]
        for of_owners, of_rows in zip(by_owner, by_row, strict=True):
            given = (ties.plan.visit == place) & np.isfinite(of_rows)
            of_owners[ties.owner[given]] = of_rows[given]
        if (axes := _for_each_eye(by_owner, roles)) is not None and np.isfinite(axes).any():
            yield LensAxes(visit, axes)


def _lens_axes(column: Column) -> Array:
    return column.map(lambda cell: read_axis(cell).axis)


def _targets(ties: Ties, measure: Measure) -> Array:
    """An eye with no target aims at zero, and one that cannot be read has none."""
    cells = read_measure(ties.whole, measure, False, 180.0, Reasons())
    given = ~cells.absent if measure.cylinder is None else ties.whole[measure.cylinder].codes > 0
    cylinder = np.full(len(given), np.nan) if cells.cylinder is None else cells.cylinder
    return np.where(given, to_vector(cylinder, cells.axis), 0)[ties.place_of(given)]


def _for_each_eye(parts: list[Array], roles: Roles) -> Array | None:
    """A column for the whole row serves both of its eyes."""
    return woven(parts * (len(roles.sides) // len(parts))) if parts else None
