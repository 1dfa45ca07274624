"""The results as strict JSON."""

import json
from dataclasses import replace
from functools import partial
from math import isfinite
from typing import Any

import numpy as np

from torusgui.analysis.faults import guarded
from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import Planning
from torusgui.content.view import View
from torusgui.manuscript import summary
from torusgui.manuscript.abstract import abstract
from torusgui.manuscript.faults import FAULT
from torusgui.manuscript.findings import at_a_glance
from torusgui.topics.registry import all_topics


def as_json(analysis: Analysis, view: View, planning: Planning | None, guessed: list[str]) -> str:
    analysis = replace(analysis, planning=planning)
    cautions = summary.all_cautions(analysis, view)
    everything: dict[str, Any] = {}
    for topic in all_topics():
        if (keys := guarded(partial(topic.json, analysis, view), None)) is None:
            cautions.append(FAULT)
        for key, value in (keys or {}).items():
            known = everything.get(key)
            everything[key] = known | value if isinstance(known, dict) and value else value if known is None else known
    everything |= {
        "aim": analysis.aim,
        "guessed": guessed,
        "versions": analysis.versions[0],
        "computed_by": {key: result.versions["torusgui"] for key, result in sorted(analysis.results.items())},
        "summary": summary.findings(analysis, view),
        "findings": at_a_glance(analysis),
        "abstract": {heading.lower(): text for heading, text in abstract(analysis).items()},
        "warnings": [{"code": caution.code, "message": caution.for_command_line} for caution in cautions],
    }
    return json.dumps(_strict(everything), indent=2, allow_nan=False)


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity, and unlike Python it can spell λ's name."""
    if isinstance(value, dict):
        return {"lambda" if key == "lam" else key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not isfinite(value) else value
