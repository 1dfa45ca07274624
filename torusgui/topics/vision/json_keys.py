"""Acuity and the sphere as JSON, over all eyes and for each group."""

from dataclasses import asdict
from typing import Any

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.vision import vision_of
from torusgui.clinic.alpins import least_squares
from torusgui.clinic.study import Number
from torusgui.content.json_parts import by_name, plain
from torusgui.content.view import View
from torusgui.stats.arrays import Array
from torusgui.topics.vision.results import DENOMINATORS, Results, error_counts, line_counts, seeing, spread, within
from torusgui.topics.vision.text import results_by_group


def json_keys(analysis: Analysis, view: View) -> dict[str, Any]:
    vision = vision_of(analysis)
    groups = {ALL: Results(vision, analysis.cohort.included)} | results_by_group(analysis)
    acuity = (vision.udva or vision.cdva) and by_name(analysis, {code: _acuity(each) for code, each in groups.items()})
    sphere = vision.equivalent and by_name(analysis, {code: _sphere(each) for code, each in groups.items()})
    return {"acuity": acuity, "sphere": sphere}


def _of_acuities(measured: Number | None, values: Array) -> dict[str, Any] | None:
    if measured is None or not len(values):
        return None
    cumulative = {f"20/{each:g}": found.value for each in DENOMINATORS if (found := seeing(values, each))}
    means = plain(spread(values)) or {"eyes": 0, "mean": None, "sd": None}
    return means | {"visit": measured.when, "off_the_chart": int(np.isinf(values).sum()), "cumulative": cumulative}


def _acuity(results: Results) -> dict[str, Any]:
    vision, against, gained = results.vision, results.lines_against_reference, results.lines_of_cdva
    indices = {"efficacy": spread(results.efficacy), "safety": spread(results.safety)}
    if vision.operation == "lens":
        indices["safety"] = None
    return {
        "operation": vision.operation,
        "udva": _of_acuities(vision.udva, results.udva),
        "cdva": _of_acuities(vision.cdva, results.cdva),
        "cdva_before": plain(spread(results.of(vision.cdva_before))),
        "aimed_off_plano": results.aimed_off_plano,
        **{name: found and found.mean for name, found in indices.items()},
        **{f"{name}_sd": found and found.sd for name, found in indices.items()},
        "udva_against_cdva": line_counts(against, 1) if len(against) else None,
        "change_in_cdva": line_counts(gained, 3) if len(gained) else None,
    }


def _sphere(results: Results) -> dict[str, Any]:
    errors, changes = results.errors, results.later_changes
    attempted, achieved = results.attempted_and_achieved
    has_both = np.isfinite(achieved)
    visits = ((each.when, spread(results.of(each))) for each in results.vision.equivalents)
    return {
        "error": plain(spread(errors)),
        **{f"within_{100 * limit:03.0f}": (found := within(errors, limit)) and found.value for limit in (0.5, 1.0)},
        "error_counts": error_counts(errors),
        "line": plain(least_squares(attempted[has_both], achieved[has_both])),
        "visits": [{"name": name, **asdict(found)} for name, found in visits if found],
        "changed": {"eyes": len(changes), "over_050": int(np.sum(np.abs(changes.round(9)) > 0.5))},
    }
