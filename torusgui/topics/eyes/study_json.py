"""All that was read from a file, before any rule, as JSON."""

from typing import Any

import numpy as np

from torusgui.clinic.study import Study, Visit
from torusgui.clinic.vectors import vectors_of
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
