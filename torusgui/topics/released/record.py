"""The record of the released comparisons. Each sets a level against the file's first."""

from dataclasses import asdict
from typing import Any

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import Coded
from torusgui.content.json_parts import by_name, plain
from torusgui.content.view import View
from torusgui.stats.effects.turns import Turn
from torusgui.stats.effects.vector import Effect
from torusgui.topics.record import Topic
from torusgui.topics.released.effects import CHECKS, EFFECTS
from torusgui.topics.released.flattening import FLATTENING
from torusgui.topics.released.outcomes import differences_json
from torusgui.topics.released.residual import LIMITS, RESIDUAL


def _residual(analysis: Analysis) -> dict[str, Any] | None:
    if (found := RESIDUAL.of(analysis)) is None:
        return None
    margin, shares = analysis.settings.margin, dict(zip(LIMITS, found.within, strict=True))
    summaries = {
        group: {
            "eyes": mean.eyes,
            "mean": mean.estimate.value,
            "mean_before": found.before.means[group].estimate.value,
            "fall": asdict(found.fall.means[group].estimate),
            "within": [{"limit": limit, **asdict(each.means[group].estimate)} for limit, each in shares.items()],
        }
        for group, mean in found.after.means.items()
    }
    compared = {
        "margin": margin,
        "differences": differences_json(analysis, found.after, margin),
        "share_differences": [
            {"limit": limit, "differences": differences_json(analysis, each)} for limit, each in shares.items()
        ],
    }
    return (by_name(analysis, summaries) or {}) | compared


def _effects(analysis: Analysis) -> list[dict[str, Any]]:
    if (found := EFFECTS.of(analysis)) is None:
        return []
    terms: list[tuple[float | None, tuple[Effect | Turn, ...]]] = [(each.p, each.effects) for each in found.on_vectors]
    terms += [(each.p, each.turns) for each in found.on_axes]
    return [
        _names(analysis, coded, level) | _sizes(analysis, effect) | {"p": effect.p, "term_p": p}
        for coded, (p, effects) in zip(analysis.terms.coded, terms, strict=True)
        for level, effect in zip(coded.levels[1:] or [None], effects, strict=True)
    ]


def _names(analysis: Analysis, coded: Coded, level: int | None) -> dict[str, Any]:
    names = coded.factor.levels or ()
    compared = (None, None) if level is None else (names[level], names[coded.levels[0]])
    return {"term": coded.factor.column or analysis.inputs.roles.group, "level": compared[0], "reference": compared[1]}


def _sizes(analysis: Analysis, found: Effect | Turn) -> dict[str, Any]:
    if isinstance(found, Effect):
        outline = found.vector + found.region.outline()[::6] if found.region else np.empty(0)
        region = [[at.real, at.imag] for at in outline.tolist()] or None
        return {"x": found.x, "y": found.y, "region": region, "detectable": found.detectable}
    degrees = float(analysis.cohort.true_scale.degrees(1))
    return {
        "x": None,
        "y": None,
        "turn_deg": degrees * found.turn,
        "interval_deg": found.interval and [degrees * limit for limit in found.interval],
        "detectable": found.detectable and degrees * found.detectable,
    }


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    flattened, checks = FLATTENING.of(analysis), CHECKS.of(analysis)
    incision = flattened and {
        "differences": differences_json(analysis, flattened.flattening),
        "follows_axis": bool(flattened.on_the_axis),
    }
    return {
        "residual": _residual(analysis),
        "incision": incision,
        "effects": _effects(analysis),
        "baseline": checks and plain(checks.baseline),
    }


TOPIC = Topic(stages=(RESIDUAL, FLATTENING, CHECKS, EFFECTS), json=_json)
