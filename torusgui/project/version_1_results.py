"""The results of a project of format 1, which had one fingerprint for all."""

import hashlib
from typing import Any

from torusgui.analysis.fingerprints import rounded
from torusgui.analysis.results import Analysis
from torusgui.progress import Progress
from torusgui.project.schema import encoded
from torusgui.runner.sharing import work_out
from torusgui.topics.registry import all_stages

_SAVED_IN_PART = {"vectors": (), "comparison": ("ranking", "over_runner_up")}
"""With the entries that a further model outdates."""


def completed(saved: dict[str, Any], analysis: Analysis, progress: Progress) -> dict[str, Any]:
    """Its results, each with a fingerprint of its own. Two were saved only in part: they keep their very numbers."""
    if saved.get("cohort_sha256") != fingerprint(analysis):
        return saved
    results = {key: entry | {"fingerprint": analysis.fingerprints.get(key)} for key, entry in saved["results"].items()}
    for stage in (stage for stage in all_stages() if stage.key in _SAVED_IN_PART and stage.key in results):
        whole = work_out(stage, analysis, progress)
        value = _filled_in(results[stage.key]["value"], encoded(whole.value, stage.kind), _SAVED_IN_PART[stage.key])
        results[stage.key] |= {"value": value, "versions": whole.versions, "revision": stage.revision}
    return saved | {"results": results}


def _filled_in(old: Any, new: Any, outdated: tuple[str, ...] = ()) -> Any:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return old
    kept = {key: value for key, value in old.items() if key not in outdated}
    return {key: _filled_in(kept[str(key)], value) if str(key) in kept else value for key, value in new.items()}


def fingerprint(analysis: Analysis) -> str:
    cohort, eyes, settings = analysis.cohort, analysis.eyes, analysis.settings
    rules = settings.rules
    choices = (rules.multiplier, rules.swapped, settings.optimizer, settings.starts, float(settings.lambda_bound))
    digest = hashlib.sha256(repr((*choices, settings.resamples, settings.seed, len(eyes.groups))).encode())
    measured = [values for v in (eyes.earlier, eyes.later) for values in (v.axis, v.cylinder) if values is not None]
    for values in (cohort.used, cohort.with_vectors, cohort.imputed, eyes.patient, eyes.side, eyes.group, *measured):
        digest.update(rounded(values))
    return digest.hexdigest()
