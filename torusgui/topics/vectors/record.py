"""The record of the vectors."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from torusgui.analysis.readings import has_vectors, is_sequence, panel_vectors
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import SURGICAL, Aim
from torusgui.clinic.vectors import ROUNDING
from torusgui.content.json_parts import by_name, plain
from torusgui.content.names import group_label
from torusgui.content.view import View
from torusgui.stats.arrays import Array
from torusgui.topics.record import Cite, Section, Topic
from torusgui.topics.vectors import text
from torusgui.topics.vectors.stages import CORNEAL_SIA, PANELS, VECTORS


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    if PANELS.of(analysis):
        yield "Vectors, zero cylinders included, were summarised by their centroids."


def _answers(analysis: Analysis) -> dict[str, str]:
    if not has_vectors(analysis) and analysis.cohort.measured_count:
        return {f"How far did the {analysis.scale.noun} move?": text.turn_finding(analysis)}
    return {"What happened to the cornea itself?": text.corneal_finding(analysis)}


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    if panels := plain(PANELS.of(analysis)):
        panels["summaries"] = {key: by_name(analysis, groups) for key, groups in panels["summaries"].items()}
    corneal = [
        {"group": None if arm == ALL else group_label(analysis, arm), "eyes": each.eyes, **asdict(each.centroid)}
        for arm, each in (CORNEAL_SIA.of(analysis) or {}).items()
    ]
    return {"vectors": plain(VECTORS.of(analysis)), "panels": panels, "corneal_sia": corneal or None}


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    cohort, eyes = analysis.cohort, analysis.eyes
    if not has_vectors(analysis):
        return []
    change = "SIA" if eyes.spans_surgery else "Change" if is_sequence(analysis) else "Difference"
    names = {"earlier": eyes.earlier.name, "later": eyes.later.name, "change": change, "error": "Prediction error"}
    vectors, columns = panel_vectors(cohort), []
    for key, values in vectors.items():
        known = np.isfinite(values)
        columns += [
            (f"{names[key]}: x (D)", values.real),
            (f"{names[key]}: y (D)", np.where(known, values.imag, np.nan)),
        ]
        if key in ("earlier", "later"):
            # Thibos's power vector is half the minus cylinder, whose axis is the flat meridian.
            columns += [
                (f"{names[key]}: J0 (D)", 0 - values.real / 2),
                (f"{names[key]}: J45 (D)", np.where(known, 0 - values.imag / 2, np.nan)),
            ]
        else:
            axis = np.where(np.abs(values) > ROUNDING, 180 - (-np.degrees(np.angle(values)) / 2).round(6) % 180, np.nan)
            columns += [(f"{names[key]}: size (D)", np.abs(values)), (f"{names[key]}: axis (°)", axis)]
    return columns


TOPIC = Topic(
    stages=(VECTORS, CORNEAL_SIA, PANELS),
    sections=(Section("vectors", "Vectors", text.section, PANELS, text.details, short_for=(*SURGICAL, Aim.AGREEMENT)),),
    ranks={Aim.INDUCTION: 2, Aim.CORRECTION: 3, Aim.AGREEMENT: 3},
    answers=_answers,
    methods=_methods,
    json=_json,
    eye_columns=_eye_columns,
)
