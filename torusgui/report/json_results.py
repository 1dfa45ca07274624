"""The results as strict JSON."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from itertools import pairwise
from math import isfinite
from typing import Any

import numpy as np

from torusgui.analysis.prediction import LEVELS, predict_in_reverse
from torusgui.analysis.results import ALL, TOLERANCES, Analysis
from torusgui.analysis.simulation import Planning, try_samplers
from torusgui.analysis.terms import terms_of
from torusgui.analysis.trial import Trial
from torusgui.analysis.vector_stages import followed
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.rows import SHEET_STRIDE
from torusgui.clinic.study import SIDES, Visit
from torusgui.clinic.vectors import vectors_of
from torusgui.content import data, regression, summary, trial
from torusgui.content.contrasts import by_term
from torusgui.content.view import View
from torusgui.importing.roles import Measure
from torusgui.report.study_json import study_json
from torusgui.stats.fitting import FitResult
from torusgui.stats.regression.comparison import Scored


def as_json(analysis: Analysis, view: View, planning: Planning | None, guessed: list[str]) -> str:
    cohort, results, estimates = analysis.cohort, analysis.results, analysis.estimates
    eyes, compared, check = cohort.eyes, results.comparison, results.check
    found = regression.predicted(analysis, view)
    everything = {
        "source": asdict(analysis.inputs.table.source),
        "roles": _roles(analysis),
        "guessed": guessed,
        "settings": asdict(analysis.inputs.settings),
        "versions": analysis.versions,
        "study": study_json(analysis.imported.study.labelled(dict(analysis.inputs.labels))),
        "visits": [_visit(cohort, visit) for visit in eyes.timeline],
        "summary": summary.findings(analysis),
        "eyes_read": len(eyes),
        "eyes_used": len(cohort),
        "patients_used": cohort.patient_count,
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
        "notes": data.reading_notes(analysis),
        "warnings": [
            {"code": caution.code, "message": caution.message} for caution in summary.all_cautions(analysis, view)
        ],
        "fit": _fit(estimates.fit),
        "standard_errors": estimates.errors,
        "edge_lower_limits": estimates.lower_limits,
        "lambda_confidence_set": analysis.lambda_set,
        "lambda_profile_set": estimates.profile.confidence_set,
        "seam_jump_deg": cohort.scale.degrees(estimates.law.seam_jump),
        "nelder_mead": estimates.starts and {"starts": estimates.starts.count, "at_best": estimates.starts.at_best},
        "correlation": {"fisher_lee": estimates.fisher_lee, "jammalamadaka_sengupta": estimates.jammalamadaka_sengupta},
        "bootstrap": results.bootstrap and asdict(results.bootstrap),
        "dependence_p": results.dependence_p,
        "fit_check": check and {"p": check.p, **asdict(check)},
        "models": {key: _model(analysis, scored) for key, scored in compared.models.items()} if compared else {},
        "comparison": compared and {key: value for key, value in asdict(compared).items() if key != "models"},
        "prediction": {**asdict(found), "levels": LEVELS, "reverse": predict_in_reverse(analysis, found.axis)},
        "vectors": results.vectors and asdict(results.vectors),
        "groups": [
            {"name": eyes.groups[g.group], "eyes": g.eyes, "fit": g.fit and _fit(g.fit)} for g in estimates.groups
        ],
        "groups_p": results.groups_p,
        "effects": _effects(analysis),
        "changes": _changes(analysis),
        "panels": results.panels
        and {
            name: {key: _by_name(analysis, v) if name == "summaries" else v for key, v in part.items()}
            for name, part in asdict(results.panels).items()
        },
        "alpins": results.surgery and _with_groups(analysis, results.surgery.alpins),
        "incision": results.surgery and _with_groups(analysis, results.surgery.incision),
        "follow_up": _follow_up(analysis),
        "trial": asdict(trial.size_for(analysis, view)) if view.trial != Trial() or view.topic == "trial" else None,
        "simulation": planning and _simulation(planning, view),
    }
    return json.dumps(_strict(everything), indent=2, allow_nan=False)


def _roles(analysis: Analysis) -> dict[str, Any]:
    """With the pair's columns under `eyes`, and its visits under `visits`."""
    roles, eyes = analysis.inputs.roles, analysis.cohort.eyes
    earlier, later = (roles.readings[visit.reading].measures for visit in (eyes.earlier, eyes.later))
    unused = eyes.earlier.reading == eyes.later.reading
    of_eyes = [
        {"earlier": asdict(first), "later": asdict(Measure() if unused else second), "side": side}
        for first, second, side in zip(earlier, later, roles.sides, strict=True)
    ]
    visits = roles.visits and asdict(roles.visits) | {"earlier": eyes.earlier.key, "later": eyes.later.key}
    return asdict(roles) | {"eyes": of_eyes, "visits": visits}


def _row(row: int) -> dict[str, int]:
    sheet, number = divmod(int(row), SHEET_STRIDE)
    return {"row": number} | ({"sheet": sheet} if sheet else {})


def _visit(cohort: Cohort, visit: Visit) -> dict[str, Any]:
    seen = np.flatnonzero(visit.is_seen & cohort.included)
    has_centroid = visit.cylinder is not None and len(seen) and cohort.rules.multiplier > 1
    centroid = complex(vectors_of(visit, seen).mean()) if has_centroid else complex(np.nan, np.nan)
    return {"name": visit.name, "eyes": len(seen), "x": centroid.real, "y": centroid.imag}


def _changes(analysis: Analysis) -> list[dict[str, Any]]:
    cohort, found = analysis.cohort, analysis.results.steps
    steps = dict(zip(pairwise(followed(cohort)), found.overall.steps, strict=True)) if found else {}
    changes = []
    for first, second in steps or pairwise(cohort.eyes.timeline):
        step = steps.get((first, second))
        change = asdict(step.change) if step and step.change else {}
        eyes = int(np.sum(first.is_seen & second.is_seen & cohort.included))
        entry = {"from": first.name, "to": second.name, "eyes": eyes, "x": change.get("x"), "y": change.get("y")}
        changes.append(entry | {"p": step and step.holm_p, "p_unadjusted": change.get("p")})
    return changes


def _effects(analysis: Analysis) -> list[dict[str, Any]]:
    """For one unit of a covariate, whatever step the sentences use."""
    of_vectors, entries = terms_of(analysis.cohort).of_vectors, []
    for term_p, contrasts in by_term(analysis):
        for each in contrasts:
            factor, value, outline = each.coded.factor, each.value / each.step, each.outline / each.step
            level, reference = (
                None if code is None or not factor.levels else factor.levels[code]
                for code in (each.level, next(iter(each.coded.levels), None))
            )
            entry = {"term": factor.column or analysis.inputs.roles.group, "level": level, "reference": reference}
            sizes: dict[str, Any] = {
                "x": None,
                "y": None,
                "turn_deg": value.real,
                "interval_deg": outline.real.tolist() or None,
            }
            if of_vectors:
                sizes = {
                    "x": value.real,
                    "y": value.imag,
                    "region": [[at.real, at.imag] for at in outline[::6].tolist()] or None,
                }
            entries.append(
                entry
                | sizes
                | {"p": each.p, "term_p": term_p, "detectable": each.detectable and each.detectable / each.step}
            )
    return entries


def _by_name(analysis: Analysis, by_group: dict[int, Any]) -> dict[str, Any] | None:
    """The result for all eyes, with each group's under `groups`."""
    names = analysis.cohort.eyes.groups
    groups = [{"name": names[group], **found} for group, found in by_group.items() if group != ALL]
    return by_group[ALL] | {"groups": groups} if ALL in by_group else None


def _with_groups(analysis: Analysis, by_group: Mapping[int, Any]) -> dict[str, Any] | None:
    return _by_name(analysis, {group: asdict(found) for group, found in by_group.items()})


def _follow_up(analysis: Analysis) -> dict[str, Any] | None:
    steps, models = analysis.results.steps, analysis.results.over_time
    if not (steps and models):
        return None
    courses = _with_groups(analysis, {ALL: steps.overall} | steps.groups) or {}
    names = [visit.name for visit in followed(analysis.cohort)]
    return {"names": names, **courses, "drop_out": asdict(steps.drop_out), **asdict(models)}


def _fit(result: FitResult) -> dict[str, Any]:
    return {**asdict(result.distribution), "loglik": result.loglik, "aic": result.aic, "bic": result.bic}


def _model(analysis: Analysis, scored: Scored) -> dict[str, Any]:
    held, degrees = scored.held_out, analysis.cohort.scale.degrees
    return {
        "loglik": scored.loglik,
        "aic": scored.aic,
        "bic": scored.bic,
        "cv_gain": held and held.gain,
        "cv_error_deg": held and degrees(held.mean_error),
        "cv_median_error_deg": held and degrees(held.median_error),
        **{f"cv_within_{limit:g}_deg": held and held.within[index] for index, limit in enumerate(TOLERANCES)},
        "cv_coverage": held and held.coverage,
        "cv_coverage_50": held and held.coverage_50,
        "cv_coverage_80": held and held.coverage_80,
        "cv_half_width_deg": None if not held or held.half_width is None else degrees(held.half_width),
        "qq_distance": scored.qq_distance,
        "parameters": asdict(scored.model),
    }


def _simulation(planning: Planning, view: View) -> dict[str, Any]:
    trial = try_samplers(view.torus.ratio, view.points, view.design.seed)
    return {
        **asdict(planning),
        "eyes_for_80_percent_power": planning.power.size_for(0.8),
        "quadrants": dict(zip(("area", "area_uniform", "flat_uniform"), trial.quadrants.tolist(), strict=True)),
        "rejection_acceptance": trial.acceptance,
    }


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity, and unlike Python it can spell λ's name."""
    if isinstance(value, dict):
        return {"lambda" if key == "lam" else key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not isfinite(value) else value
