"""All that was read from a file, before any rule, as JSON."""

from dataclasses import asdict
from typing import Any

import numpy as np

from torusgui.clinic.study import Study, Visit
from torusgui.clinic.vectors import vectors_of
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table
from torusgui.stats.arrays import Array


def study_json(study: Study) -> dict[str, Any]:
    """Rows that are no eye, such as a summary at the foot, do not count. Eyes that a filter leaves out do."""
    is_eye = study.is_identified
    return {
        "eyes": int(is_eye.sum()),
        "patients": study.patient_count(np.flatnonzero(is_eye)),
        "groups": list(study.groups),
        "readings": [_reading(visit, is_eye) for visit in study.visits if not visit.stands_in],
    }


def source_json(table: Table, roles: Roles) -> dict[str, Any]:
    """A sheet may be named after a person, so it goes by number unless it alone is read, or names a visit or group."""
    source = table.source
    are_printed = not set(table.sheet_columns).isdisjoint(roles.columns)
    shown = (source.parts if are_printed else ()) if source.parts else (source.sheet,)

    def told(names: tuple[str, ...]) -> list[str]:
        return [name if name in shown else f"Sheet {number}" for number, name in enumerate(names, 1)]

    sheets = told(source.sheets)
    sheet = sheets[source.sheets.index(source.sheet)] if source.sheet in source.sheets else None
    found = asdict(source) | {"sheet": sheet, "sheets": sheets, "parts": told(source.parts)}
    return {key: value for key, value in found.items() if key != "heading"}


def _reading(visit: Visit, is_eye: Array) -> dict[str, Any]:
    seen = np.flatnonzero(visit.is_seen & is_eye)
    centroid = complex(vectors_of(visit, seen).mean()) if visit.cylinder is not None and len(seen) else None
    return {
        "name": visit.name,
        "series": visit.series,
        "before_surgery": visit.before_surgery,
        "eyes": len(seen),
        "x": None if centroid is None else centroid.real,
        "y": None if centroid is None else centroid.imag,
    }
