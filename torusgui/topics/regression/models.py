"""Which fit of which model serves the eyes that are shown, and how it did on unseen patients."""

from collections.abc import Iterator

from torusgui.analysis.results import ALL, Analysis
from torusgui.content.blocks import Caution
from torusgui.content.view import AS_IT_OPENS, BEST, MAIN_MODEL, View
from torusgui.content.words import resampling_unit
from torusgui.stats.regression.comparison import MODELS, Comparison, Fitted, Scored
from torusgui.stats.regression.group_comparison import GroupComparison
from torusgui.stats.regression.held_out import HeldOut
from torusgui.stats.regression.lines import ToroidalLine
from torusgui.stats.regression.vector_groups import GroupRegressions
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.topics.fit import picker
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.regression.slopes import CARRY_OVER, fewest_patients
from torusgui.topics.regression.stages import COMPARISON, GROUP_COMPARISON

POOLED = View(group=ALL)


def line_of(law: ToroidalCardioid) -> ToroidalLine:
    return ToroidalLine(abs(law.kappa), law.lam, float(law.mean_direction(0.0)))


def own_groups(analysis: Analysis, view: View) -> list[int]:
    """Those shown that have models of the axis of their own."""
    return [group for group in picker.shown_groups(analysis, view) if picker.own_laws(analysis, group)]


def comparison_of(analysis: Analysis, view: View) -> Comparison | GroupComparison | None:
    return GROUP_COMPARISON.of(analysis) if own_groups(analysis, view) else COMPARISON.of(analysis)


def is_waiting(analysis: Analysis, view: View) -> bool:
    """Whether the model or the groups to show are not yet known."""
    if picker.is_waiting(analysis, view):
        return True
    lacks_any = COMPARISON.of(analysis) is None or comparison_of(analysis, view) is None
    needs_them = view.model != MAIN_MODEL or bool(own_groups(analysis, view))
    return analysis.running and lacks_any and needs_them


def available_models(analysis: Analysis, view: View = POOLED) -> list[str]:
    fitted = set(scores_shown(analysis, ALL))
    for group in own_groups(analysis, view)[:1]:
        fitted &= set(scores_shown(analysis, group))
    fitted |= {MAIN_MODEL, *(["extended"] if LAWS.of(analysis) else [])}
    return [key for key in MODELS if key in fitted]


def best_model(analysis: Analysis, view: View = AS_IT_OPENS) -> str:
    comparison = comparison_of(analysis, view)
    best = comparison and (comparison.preferred or next(iter(comparison.ranking), None))
    return best if best and best in available_models(analysis, view) else MAIN_MODEL


def chosen_model(analysis: Analysis, view: View) -> str:
    """Or the main one, where that is not available."""
    if view.model == BEST:
        return best_model(analysis, view)
    return view.model if view.model in available_models(analysis, view) else MAIN_MODEL


def scores_shown(analysis: Analysis, group: int) -> dict[str, Scored]:
    """By model: the group's own if it has them, and otherwise those of all eyes."""
    if picker.own_laws(analysis, group):
        by_group = GROUP_COMPARISON.of(analysis)
        return by_group.groups[group] if by_group else {}
    pooled = COMPARISON.of(analysis)
    return pooled.models if pooled else {}


def scored_of(analysis: Analysis, key: str, group: int = ALL) -> Scored | None:
    return scores_shown(analysis, group).get(key)


def held_out_of(analysis: Analysis, key: str, group: int) -> HeldOut | None:
    """None for a group that stays pooled, whose eyes are not scored by themselves."""
    scored = scored_of(analysis, key, group) if group == ALL or picker.own_laws(analysis, group) else None
    return scored.held_out if scored else None


def model_of(analysis: Analysis, key: str, group: int = ALL) -> Fitted | GroupRegressions:
    if key == MAIN_MODEL:
        return line_of(picker.toroidal_fit(analysis, group).distribution)
    if key == "extended" and (laws := picker.extended_fit(analysis, group)):
        return laws.extended.curve
    return scores_shown(analysis, ALL if MODELS[key].needs_readings else group)[key].model


def stretches_of(analysis: Analysis, key: str, group: int) -> tuple[float, ...] | None:
    """What calibrates a group's intervals, as a fit to a few dozen eyes misjudges its own error.

    The vector regression allows for that itself.
    """
    by_group = GROUP_COMPARISON.of(analysis)
    if by_group is None or MODELS[key].needs_readings:
        return None
    return by_group.stretches.get(group, {}).get(key)


def title(analysis: Analysis, key: str, group: int) -> str:
    """Of a group's panel or row."""
    return picker.title(analysis, group, _lacks_a_slope(analysis, group) if MODELS[key].needs_readings else None)


def about_pooling(analysis: Analysis, view: View, key: str) -> Iterator[Caution]:
    """The vector regression always tells groups apart, and needs no axis of the eyes that it learns from."""
    if not MODELS[key].needs_readings:
        yield from picker.about_pooling(analysis, view)
        return
    groups = picker.shown_groups(analysis, view) if picker.is_by_group(analysis, view) else picker.choices(analysis)
    if pooled := [group for group in groups if _lacks_a_slope(analysis, group)]:
        needs = f"A slope of its own needs {fewest_patients(analysis)} {resampling_unit(analysis)}s with both readings"
        yield picker.too_small(analysis, {group: _shortfall(analysis, group) for group in pooled}, needs)


def _lacks_a_slope(analysis: Analysis, group: int) -> bool:
    found = CARRY_OVER.of(analysis)
    if found and found.groups.shares:
        return group not in found.groups.shares
    return _patients(analysis, group) < fewest_patients(analysis)


def _shortfall(analysis: Analysis, group: int) -> str:
    patients = _patients(analysis, group)
    return f"has {patients or 'none'}" + ("" if patients < fewest_patients(analysis) else ", who all began alike")


def _patients(analysis: Analysis, group: int) -> int:
    eyes = analysis.terms.eyes if group in analysis.terms.groups else analysis.cohort.with_vectors
    return analysis.eyes.patient_count(eyes[analysis.eyes.group[eyes] == group])
