"""The regression's keys in the JSON."""

from dataclasses import asdict
from typing import Any

from torusgui.analysis.results import ALL, Analysis
from torusgui.content.view import LEVELS, View
from torusgui.stats.regression.comparison import Scored
from torusgui.stats.regression.vector_groups import GroupRegressions
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression import one_eye, text
from torusgui.topics.regression.prediction import Prediction
from torusgui.topics.regression.slopes import CARRY_OVER
from torusgui.topics.regression.stages import COMPARISON, GROUP_COMPARISON, TOLERANCES


def keys(analysis: Analysis, view: View) -> dict[str, Any]:
    compared, predicted = COMPARISON.of(analysis), None
    if ESTIMATES.of(analysis):
        each = [_prediction(analysis, found) for found in one_eye.for_each_group(analysis, view)]
        predicted = _prediction(analysis, text.predicted(analysis, view)) | {"levels": LEVELS, "groups": each}
    return {
        "models": {key: _model(analysis, scored) for key, scored in compared.models.items()} if compared else {},
        "comparison": compared and {key: value for key, value in asdict(compared).items() if key != "models"},
        "group_models": _group_models(analysis),
        "carry_over": _carry_over(analysis),
        "prediction": predicted,
    }


def _prediction(analysis: Analysis, found: Prediction) -> dict[str, Any]:
    name = None if found.group == ALL else analysis.eyes.groups[found.group]
    return asdict(found) | {"group": name}


def _group_models(analysis: Analysis) -> dict[str, Any] | None:
    if (compared := GROUP_COMPARISON.of(analysis)) is None:
        return None
    each = [
        {"name": analysis.eyes.groups[group], "models": {k: _model(analysis, s, group) for k, s in models.items()}}
        for group, models in compared.groups.items()
    ]
    gains = {key: held.gain for key, held in compared.overall.items()}
    return {"ranking": compared.ranking, "preferred": compared.preferred, "cv_gain": gains, "groups": each}


def _carry_over(analysis: Analysis) -> dict[str, Any] | None:
    if (found := CARRY_OVER.of(analysis)) is None:
        return None

    def entry(group: int) -> dict[str, Any]:
        share, miss = found.common if group == ALL else found.groups.shares.get(group), found.misses[group]
        return {"slope": share and asdict(share), "cv_error": miss.by_regression, "no_change_error": miss.by_no_change}

    each = [{"name": analysis.eyes.groups[group], **entry(group)} for group in found.misses if group != ALL]
    return {**entry(ALL), "p": found.groups.p, "groups": each}


def _parameters(analysis: Analysis, scored: Scored, group: int) -> dict[str, Any]:
    model = scored.model
    if not isinstance(model, GroupRegressions):
        return asdict(model)
    if group != ALL:
        return asdict(model.of(group))
    each = [{"name": analysis.eyes.groups[code], **asdict(own)} for code, own in model.own.items()]
    return {**asdict(model.pooled), "groups": each}


def _model(analysis: Analysis, scored: Scored, group: int = ALL) -> dict[str, Any]:
    held, degrees = scored.held_out, analysis.scale.degrees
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
        "cv_half_width_deg": held and degrees(held.half_width),
        "qq_distance": scored.qq_distance,
        "parameters": _parameters(analysis, scored, group),
    }
