"""What was read and what was used, as JSON."""

from dataclasses import asdict
from typing import Any

import numpy as np

from torusgui.analysis.readings import why_no_axis_model
from torusgui.analysis.results import Analysis
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.rows import SHEET_STRIDE
from torusgui.clinic.study import SIDES, Study, Visit
from torusgui.clinic.vectors import vectors_of
from torusgui.content.view import View
from torusgui.importing.roles import Measure, Roles
from torusgui.importing.table import Table
from torusgui.stats.arrays import Array
from torusgui.topics.eyes.text import reading_notes


def json_keys(analysis: Analysis, view: View) -> dict[str, Any]:
    cohort, eyes = analysis.cohort, analysis.eyes
    used = cohort.used if eyes.has_pair else cohort.analysed
    return {
        "source": source_json(analysis.inputs.table, analysis.inputs.roles),
        "roles": _roles(analysis),
        "settings": asdict(analysis.settings),
        "study": study_json(analysis.imported.study.labelled(dict(analysis.inputs.labels))),
        "visits": [_visit(cohort, visit) for visit in eyes.timeline],
        "eyes_read": len(eyes),
        "eyes_used": len(used),
        "patients_used": eyes.patient_count(used),
        "imputed_rows": (eyes.row[cohort.used[cohort.imputed]] % SHEET_STRIDE).tolist(),
        "excluded": [
            {
                **_row(eyes.row[eye]),
                "eye": SIDES[eyes.side[eye]] or None,
                "reason": reason.text,
                "code": reason.cause.name.lower(),
            }
            for eye in cohort.set_aside
            if (reason := cohort.reason_for(eye))
        ],
        "ignored_rows": [
            {**_row(row), "reason": reason} for reason, rows in analysis.imported.ignored.items() for row in rows
        ],
        "no_axis_model": why_no_axis_model(cohort),
        "notes": reading_notes(analysis),
    }


def _roles(analysis: Analysis) -> dict[str, Any]:
    """With the pair's columns under `eyes`, and its visits under `visits`."""
    roles, eyes = analysis.inputs.roles, analysis.eyes
    lenses = [{"axes": lens.columns, "visit": lens.visit} for lens in roles.lens_achieved]
    found = {key: value for key, value in asdict(roles).items() if key != "by_hand"} | {"lens_achieved": lenses}
    if not eyes.has_pair:
        return found | {"eyes": []}
    earlier, later = (roles.readings[visit.reading].measures for visit in (eyes.earlier, eyes.later))
    unused = eyes.earlier.reading == eyes.later.reading
    of_eyes = [
        {"earlier": asdict(first), "later": asdict(Measure() if unused else second), "side": side}
        for first, second, side in zip(earlier, later, roles.sides, strict=True)
    ]
    visits = roles.visits and asdict(roles.visits) | {"earlier": eyes.earlier.key, "later": eyes.later.key}
    return found | {"eyes": of_eyes, "visits": visits}


def _row(row: int) -> dict[str, int]:
    sheet, number = divmod(int(row), SHEET_STRIDE)
    return {"row": number} | ({"sheet": sheet} if sheet else {})


def _visit(cohort: Cohort, visit: Visit) -> dict[str, Any]:
    seen = np.flatnonzero(visit.is_seen & cohort.included)
    has_centroid = visit.cylinder is not None and len(seen) and cohort.scale.is_astigmatism
    centroid = complex(vectors_of(visit, seen).mean()) if has_centroid else complex(np.nan, np.nan)
    return {"name": visit.name, "eyes": len(seen), "x": centroid.real, "y": centroid.imag}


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
