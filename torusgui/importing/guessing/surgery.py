"""Which columns describe the operation: its target, its incision, its lens, and a change already worked out."""

from dataclasses import replace

import numpy as np

from torusgui.importing.guessing.axes import Axes
from torusgui.importing.guessing.columns import about, meanings
from torusgui.importing.guessing.measures import measure_for
from torusgui.importing.meaning.times import names_a_time, split_time
from torusgui.importing.meaning.values import holds_prescriptions, numbers_in
from torusgui.importing.meaning.vocabulary import senses_in
from torusgui.importing.roles import LensColumns, Measure, Roles
from torusgui.importing.table import Column, Table


def with_surgery(table: Table, roles: Roles, axes: Axes) -> Roles:
    """Each where a header names just one for each eye on a row."""

    def for_each_eye(columns: list[Column]) -> tuple[str, ...]:
        sided = [[c for c in columns if meanings(table)[c].side == side] for side in ("OD", "OS")]
        if len(roles.sides) == 2 and all(len(found) == 1 for found in sided):
            return tuple(found[0].name for found in sided)
        return (columns[0].name,) if len(columns) == 1 and not (len(roles.sides) == 2 and any(sided)) else ()

    def sized(purpose: str) -> dict[Column, Measure]:
        found = {c: measure_for(table, c.name) for c in axes.others if meanings(table)[c].purpose == purpose}
        return {c: m for c, m in found.items() if (m.cylinder or holds_prescriptions(c)) and c not in of_lens}

    of_lens = [column for column in axes.others if "lens" in senses_in(column.name)]
    targets, changes = sized("target"), sized("change")
    of_lens += [c for c in axes.others if meanings(table)[c].purpose == "target" and c not in (*targets, *of_lens)]
    intended = [column for column in of_lens if senses_in(column.name) & {"target", "prediction"}]
    achieved = sorted((c for c in of_lens if c not in intended), key=lambda c: meanings(table)[c].time or 0)
    powers = [c for c, found in meanings(table).items() if found.purpose == "lens" and found.kind == "cylinder"]
    powers = [column for column in powers if 0 < np.median(numbers_in(column).tolist() or [0]) < 8]
    # An incision's size is a few millimetres, and its meridian is up to 360.
    incisions = [c for c, found in meanings(table).items() if found.purpose == "incision" and found.kind != "cylinder"]
    incisions = [column for column in incisions if np.max(numbers_in(column), initial=0) > 20]
    has_pair = len(roles.complete_readings) > (0 if roles.visits else 1)
    return replace(
        roles,
        target=tuple(targets[table[name]] for name in for_each_eye(list(targets))),
        change=() if has_pair else tuple(changes[table[name]] for name in for_each_eye(list(changes))),
        incision=for_each_eye(incisions),
        lens_intended=for_each_eye(intended),
        lens_achieved=tuple(lens_columns(table, names) for c in achieved if (names := for_each_eye([c]))),
        lens_cylinder=for_each_eye(powers),
        treatments=tuple(column.name for column in (*powers, *of_lens)),
    )


def lens_columns(table: Table, axes: tuple[str, ...]) -> LensColumns:
    name = about(table, axes[0]).name
    return LensColumns(axes, split_time(name)[0] if names_a_time(name) else "")
