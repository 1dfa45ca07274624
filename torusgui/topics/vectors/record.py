"""The record of the vectors."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from torusgui.analysis.readings import has_vectors, panel_vectors
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.vectors import ROUNDING
from torusgui.content import references
from torusgui.content.json_parts import by_name, plain
from torusgui.content.view import View
from torusgui.content.words import axis_names, count, resampling_unit, turn
from torusgui.stats.arrays import Array
from torusgui.stats.circular import circular_mean, signed
from torusgui.topics.record import Cite, Section, Topic
from torusgui.topics.vectors import text
from torusgui.topics.vectors.stages import PANELS, VECTORS


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    if (panels := PANELS.of(analysis)) is None:
        return
    regions = "convex polygons by depth" if view.regions == "polygons" else "95% ellipses"
    yield (
        "Double-angle vectors, zero cylinders included, were summarised by their centroids and total SDs, with "
        f"{regions} for the data and for the centroid ({count(len(analysis.cohort.with_vectors), 'eye')} had both "
        "readings)."
    )
    yield (
        "Centroids were tested against zero by Hotelling's test, with a covariance robust to clustering by "
        f"{resampling_unit(analysis)}."
    )
    if any(tests.mean_magnitude.p is not None for tests in panels.tests.values()):
        yield (
            "The groups' mean magnitudes, scatters and shares within 0.50 and 1.00 D were compared by studentised "
            f"tests by {resampling_unit(analysis)}, with Holm's correction {cite(references.HOLM)}."
        )


def _turn(analysis: Analysis) -> str:
    """What changed, where there are no cylinders."""
    cohort, scale = analysis.cohort, analysis.cohort.true_scale
    measured, eyes = cohort.used[~cohort.imputed], cohort.eyes
    turns = signed(scale.angle(eyes.later.axis[measured]) - scale.angle(eyes.earlier.axis[measured]))
    mean, size = circular_mean(turns), sorted(abs(scale.degrees(turns)))[len(turns) // 2]
    first, second = axis_names(analysis, eyes.earlier, eyes.later)
    text = f"In half of the eyes {second} is within {size:.0f}° of {first}"
    if mean is None:
        return f"{text}."
    return f"{text}, and the mean turn is {turn(float(scale.degrees(signed(mean))))}."


def _answers(analysis: Analysis) -> dict[str, str]:
    question = "What changed?" if analysis.cohort.eyes.is_in_time else "How do the two readings differ?"
    if vectors := VECTORS.of(analysis):
        return {"Do the groups differ?": text.between_groups(analysis), question: text.headline(analysis, vectors)}
    return {question: _turn(analysis)} if analysis.cohort.measured_count else {}


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    if panels := plain(PANELS.of(analysis)):
        panels["summaries"] = {key: by_name(analysis, groups) for key, groups in panels["summaries"].items()}
    return {"vectors": plain(VECTORS.of(analysis)), "panels": panels}


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    cohort, eyes = analysis.cohort, analysis.cohort.eyes
    if not has_vectors(analysis):
        return []
    change = "SIA" if eyes.spans_surgery else "Change" if eyes.is_in_time else "Difference"
    names = {"earlier": eyes.earlier.name, "later": eyes.later.name, "change": change, "error": "Prediction error"}
    vectors, columns = panel_vectors(cohort), []
    for key, values in vectors.items():
        known = np.isfinite(values)
        columns += [
            (f"{names[key]}: x (D)", values.real),
            (f"{names[key]}: y (D)", np.where(known, values.imag, np.nan)),
        ]
        if key in ("change", "error"):
            axis = np.where(np.abs(values) > ROUNDING, 180 - (-np.degrees(np.angle(values)) / 2).round(6) % 180, np.nan)
            columns += [(f"{names[key]}: size (D)", np.abs(values)), (f"{names[key]}: axis (°)", axis)]
    return columns


TOPIC = Topic(
    stages=(VECTORS, PANELS),
    sections=(Section("vectors", "Vectors", text.section, PANELS, short_for=tuple(Aim)),),
    answers=_answers,
    methods=_methods,
    json=_json,
    eye_columns=_eye_columns,
)
