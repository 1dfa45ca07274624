"""results.json. Each result is read by itself, so one that is outdated or unreadable costs only its working out."""

from dataclasses import replace
from typing import Any

from torusgui.analysis.results import Analysis, Result
from torusgui.analysis.simulation import Planning
from torusgui.project.model import SavedResult
from torusgui.project.schema import decoded, encoded
from torusgui.topics.registry import all_stages
from torusgui.topics.regression.corrections import why_outdated
from torusgui.topics.regression.stages import COMPARISON

UNREADABLE = "cannot be read"


def results_to_save(analysis: Analysis | None, planning: Planning | None) -> dict[str, Any]:
    saved = {}
    for stage in all_stages():
        if analysis and (result := analysis.results.get(stage.key)) and not result.has_failed:
            value, fingerprint = encoded(result.value, stage.kind | None), analysis.fingerprints[stage.key]
            saved[stage.key] = encoded(SavedResult(value, stage.revision, result.versions, fingerprint))
    return {"results": saved, "planning": planning and encoded(planning)}


def with_saved_results(analysis: Analysis, saved: dict[str, Any]) -> tuple[Analysis, list[str]]:
    """With those that still hold, and the reasons for which any do not."""
    results, reasons = {}, []
    for stage in (stage for stage in all_stages() if stage.key in saved["results"] and stage.applies(analysis)):
        try:
            entry = decoded(SavedResult, saved["results"][stage.key])
            if entry.revision != stage.revision:
                reasons.append("came from a method that has since been revised")
            elif entry.fingerprint != analysis.fingerprints[stage.key]:
                reasons.append("do not match its data and settings")
            else:
                versions = {"torusgui": entry.versions["torusgui"]} | entry.versions
                results[stage.key] = Result(None if entry.value is None else decoded(stage.kind, entry.value), versions)
        except (ValueError, KeyError):
            reasons.append(UNREADABLE)
    if why := why_outdated(replace(analysis, results=results), saved["results"]):
        del results[COMPARISON.key]
        reasons.append(why)
    return replace(analysis, results=results), list(dict.fromkeys(reasons))
