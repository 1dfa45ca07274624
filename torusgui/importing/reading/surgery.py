"""Read what a file says of the operation: its target, predictions, incision and lens, and a change worked out."""

from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import read_axis, read_cylinder
from torusgui.clinic.study import Prediction, Visit
from torusgui.clinic.vectors import to_vector
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.measured import Reasons, read_measure
from torusgui.importing.meaning.vocabulary import without, words_of
from torusgui.importing.reading.eyes import Ties
from torusgui.importing.reading.visits import side_by_side, visit_from
from torusgui.importing.roles import Measure, Roles
from torusgui.stats.arrays import Array

CHANGE = "Change"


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
        of_eyes = side_by_side(
            [np.where(is_whole_row or header.side == side, of_owners, np.nan) for side in roles.sides]
        )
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


def read_intended_axes(ties: Ties, roles: Roles) -> Array | None:
    columns = [ties.per_owner(ties.whole[name]) for name in roles.lens_intended]
    return _for_each_eye([column.map(lambda cell: read_axis(cell).axis) for column in columns], roles)


def read_lens_cylinders(ties: Ties, roles: Roles) -> Array | None:
    columns = [ties.per_owner(ties.whole[name]) for name in roles.lens_cylinder]
    return _for_each_eye([column.map(lambda cell: read_cylinder(cell).cylinder) for column in columns], roles)


def _targets(ties: Ties, measure: Measure) -> Array:
    """An eye with no target aims at zero, and one that cannot be read has none."""
    cells = read_measure(ties.whole, measure, False, 180.0, Reasons())
    given = ~cells.absent if measure.cylinder is None else ties.whole[measure.cylinder].codes > 0
    cylinder = np.full(len(given), np.nan) if cells.cylinder is None else cells.cylinder
    return np.where(given, to_vector(cylinder, cells.axis), 0)[ties.place_of(given)]


def _for_each_eye(parts: list[Array], roles: Roles) -> Array | None:
    """A column for the whole row serves both of its eyes."""
    return side_by_side(parts * (len(roles.sides) // len(parts))) if parts else None
