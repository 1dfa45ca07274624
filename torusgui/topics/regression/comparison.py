"""Which model predicts best?"""

from collections.abc import Iterator
from dataclasses import asdict

from torusgui.analysis.results import ALL, Analysis
from torusgui.content.blocks import Caution, Table
from torusgui.content.names import group_label, the_group
from torusgui.content.view import AS_IT_OPENS, View
from torusgui.content.words import NONE, capitalised, interval, joined, number, percent, reading, resampling_unit
from torusgui.stats.regression.comparison import MODELS, Comparison, Fitted
from torusgui.stats.regression.group_comparison import GroupComparison
from torusgui.stats.regression.held_out import HeldOut
from torusgui.stats.regression.lines import NoChange, ToroidalLine
from torusgui.stats.regression.margin import FOLDS
from torusgui.stats.regression.mobius import Mobius
from torusgui.stats.regression.vector import VectorRegression
from torusgui.stats.regression.vector_groups import GroupRegressions
from torusgui.stats.toroidal.extended_parts import ExtendedCurve
from torusgui.topics.fit.laws import can_extend
from torusgui.topics.fit.laws_text import PARAMETERS
from torusgui.topics.regression.models import (
    POOLED,
    best_model,
    comparison_of,
    held_out_of,
    own_groups,
    scores_shown,
    stretches_of,
)
from torusgui.topics.regression.stages import TOLERANCES

DESCRIPTIONS = {
    "toroidal": "Banerjee and Biswas's model: a straight line on the flat torus.",
    "toroidal_closed": "The same with a whole-number λ, so that the curve closes.",
    "extended": "torusgui's own extension: the line bends and closes, and most eyes can follow it closely.",
    "mobius": "A smooth closed curve that can bend, with errors that can be tight.",
    "no_change": "The axis stays where it was.",
    "vector_shift": "Healing adds one small cylinder to every eye, and a weak cylinder's axis wanders.",
    "vector": (
        "A share of the cylinder carries over, and the visit, the group and each covariate add one. It predicts the "
        "whole reading."
    ),
}
IN_A_SENTENCE = {
    "toroidal": "the toroidal model",
    "toroidal_closed": "the closed toroidal model",
    "extended": "the extended model",
    "mobius": "the Möbius model",
    "no_change": "the no-change model",
    "vector_shift": "the vector shift model",
    "vector": "vector regression",
}
_SCORES = (
    "Gain",
    "Mean error",
    "Median error",
    *(f"Within {tolerance:g}°" for tolerance in TOLERANCES),
    *(f"Inside {level}%" for level in (50, 80, 95)),
    "Typical ±",
)


def verdict(analysis: Analysis, view: View = AS_IT_OPENS) -> str:
    """Which predicts best, whether the margin is more than noise, and whether anything beats "no change"."""
    comparison = comparison_of(analysis, view)
    if comparison is None:
        return "The rival models are being compared…" if analysis.running else "The rival models were not compared."
    if not comparison.ranking or comparison.over_runner_up is None:
        return f"Predictions cannot be tested with fewer than {FOLDS} patients."
    best, second = comparison.ranking[:2]
    scores, margin = _overall(comparison)[best], comparison.over_runner_up
    error = analysis.scale.degrees(scores.mean_error)
    leader = capitalised(IN_A_SENTENCE[best])
    if scores.gain <= 0:
        return f"No model predicts unseen eyes better than a blind guess. {leader} comes closest."
    sentences = [
        f"{leader} predicts unseen eyes best, counting both how close it comes and how well it knows its own error.",
        f"On average it is {error:.1f}° off{folded(analysis)}.",
        f"Its lead over {IN_A_SENTENCE[second]} is {'clear' if margin.is_clear else 'small enough to be chance'}.",
    ]
    if (preferred := best_model(analysis, view)) != best:
        why = "ties, and is the simplest with sound, narrow intervals"
        why = "alone predicts the cylinder" if preferred == "vector" else why
        sentences.append(f"{capitalised(IN_A_SENTENCE[preferred])} is preferred: it {why}.")
    sentences.append(_against_no_change(comparison))
    if own_groups(analysis, view):
        sentences.append("This is over the eyes of all the groups that have fits of their own.")
    return " ".join(sentences)


def accuracy(analysis: Analysis) -> str:
    """Of the best model for all eyes together, in degrees alone."""
    comparison, key, scale = comparison_of(analysis, POOLED), best_model(analysis, POOLED), analysis.scale
    if comparison is None or key not in (scores := _overall(comparison)):
        return verdict(analysis, POOLED)
    if (held := scores[key]).gain <= 0:
        return "No model predicts it better than a blind guess."
    text = (
        f"In patients that it had not seen, {IN_A_SENTENCE[key]} did best: it was "
        f"{scale.degrees(held.mean_error):.0f}° off on average{folded(analysis)}, and within {TOLERANCES[0]:g}° for "
        f"{percent(held.within[0])} of eyes."
    )
    text += f" Its typical 95% interval is ±{scale.degrees(held.half_width):.0f}°, "
    text += f"and held {percent(held.coverage)} of eyes."
    if key != "no_change":
        text += f" Assuming no change was {scale.degrees(scores['no_change'].mean_error):.0f}° off."
    return text


def models_table(analysis: Analysis, view: View) -> list[Table]:
    if (comparison := comparison_of(analysis, view)) is None:
        return []
    groups = own_groups(analysis, view)
    if len(groups) != 1:
        return [
            _of_models(analysis, view, comparison, _overall(comparison), ", each fitted by group" if groups else "")
        ]
    scores = {key: held for key in comparison.ranking if (held := held_out_of(analysis, key, groups[0]))}
    return [_of_models(analysis, view, comparison, scores, f" in {the_group(analysis, groups[0])}")]


def groups_table(analysis: Analysis, view: View, key: str) -> list[Table]:
    scores = {group: held for group in own_groups(analysis, view) if (held := held_out_of(analysis, key, group))}
    if len(scores) < 2:
        return []
    rows = [(group_label(analysis, group), *_cells(analysis, held)) for group, held in scores.items()]
    title = f"{capitalised(IN_A_SENTENCE[key])} on each group's unseen eyes"
    return [Table(title, ("Group", *_SCORES), "wr", rows, "The columns are those of the table above.")]


def _of_models(
    analysis: Analysis, view: View, comparison: Comparison | GroupComparison, scores: dict[str, HeldOut], where: str
) -> Table:
    keys = list(comparison.ranking or scores_shown(analysis, ALL))
    rows = [(MODELS[key].name, *_cells(analysis, scores.get(key))) for key in keys]
    note = f"{_scores_note(analysis)} The preferred model is in bold."
    if isinstance(comparison, GroupComparison):
        note += " These intervals are each model's own, before any is adjusted to a group's unseen eyes."
    if "vector" not in keys and analysis.scale.is_astigmatism:
        note += " Vector regression needs both cylinders, and vector shift the predictor's."
    if "extended" not in keys and can_extend(analysis):
        note += " This comparison was saved without the extended model. Change the seed on Model fit to include it."
    if len(own_groups(analysis, view)) == 1 and isinstance(comparison, GroupComparison) and len(comparison.groups) > 1:
        note += " The order is that over all groups."
    elif lead := comparison.over_runner_up:
        note += f" The first leads the second by {number(lead.lead)} (95% interval {interval((lead.low, lead.high))})."
    bold = keys.index(best_model(analysis, view)) if comparison.ranking else None
    return Table(f"How the models compare{where}", ("Model", *_SCORES), "lr", rows, note, bold)


def _cells(analysis: Analysis, held: HeldOut | None) -> list[str]:
    if held is None:
        return [NONE] * len(_SCORES)
    angles = (held.mean_error, held.median_error, held.half_width)
    *errors, width = (number(float(analysis.scale.degrees(angle)), 1, "°") for angle in angles)
    shares = map(percent, (*held.within, held.coverage_50, held.coverage_80, held.coverage))
    return [number(held.gain), *errors, *shares, width]


def _scores_note(analysis: Analysis) -> str:
    note = (
        f"From eyes that the model had not seen ({FOLDS} folds by {resampling_unit(analysis)}). Gain is the mean log "
        "density above a blind guess's, in nats: it rewards being both right and sure, and it ranks the models. "
        "“Inside” is the share of eyes in each interval, and “Typical ±” the median half-width of the 95% interval."
    )
    if folded(analysis):
        note += f" Errors are in degrees of axis{folded(analysis)}."
    if analysis.cohort.imputed.any():
        note += " Imputed eyes are not scored."
    return note


def parameters_table(analysis: Analysis, view: View, key: str) -> Table:
    """Of every model or, side by side, of this one in each group."""
    groups = own_groups(analysis, view) or [ALL]
    first: tuple[str, ...]
    entries: list[tuple[tuple[str, ...], str, int]]
    if len(groups) > 1:
        title, first = f"Estimates of {IN_A_SENTENCE[key]} in each group", ("Group",)
        entries = [((group_label(analysis, group),), key, group) for group in groups]
    else:
        where = "" if groups == [ALL] else f" in {the_group(analysis, groups[0])}"
        title, first = f"The models and their estimates{where}", ("Model", "Idea")
        entries = [((MODELS[k].name, DESCRIPTIONS[k]), k, groups[0]) for k in scores_shown(analysis, groups[0])]
    rows = []
    for names, each, group in entries:
        scored = scores_shown(analysis, group)[each]
        scores = (number(score, 1) for score in (scored.loglik, scored.aic, scored.bic))
        rows.append((*names, _estimates(analysis, scored.model, group), *scores))
    keys = {each for _, each, _ in entries}
    note = "Log-likelihood, AIC and BIC are of the response's axis given the predictor."
    if keys != {"vector"}:
        note += " Angles are in radians. ρ runs from 0 to 1, and is higher where the eyes lie closer to the curve."
    if "extended" in keys:
        note += " The extended model's fit is lightly penalised, so its AIC and BIC are approximate."
    if "vector" in keys:
        note += " Vector regression is fitted to whole readings, so it has no comparable AIC or BIC."
    align = "wwr" if len(groups) > 1 else "lwwr"
    return Table(title, (*first, "Estimates", "Log-lik.", "AIC", "BIC"), align, rows, note)


def about_model(analysis: Analysis, view: View, key: str) -> Iterator[Caution]:
    comparison = comparison_of(analysis, view)
    held = _overall(comparison).get(key) if comparison else None
    is_calibrated = any(stretches_of(analysis, key, group) for group in own_groups(analysis, view))
    if held and held.coverage < 0.9 and not is_calibrated:
        text = f"They held only {percent(held.coverage)} of unseen eyes, so real errors are larger than they suggest."
        yield Caution("low_coverage", f"The 95% intervals of {IN_A_SENTENCE[key]} are too narrow", text)


def folded(analysis: Analysis) -> str:
    return ", going by the nearer of two candidates 90° apart" if analysis.scale.is_folded else ""


def _overall(comparison: Comparison | GroupComparison) -> dict[str, HeldOut]:
    if isinstance(comparison, GroupComparison):
        return comparison.overall
    return {key: scored.held_out for key, scored in comparison.models.items() if scored.held_out}


def _against_no_change(comparison: Comparison | GroupComparison) -> str:
    winners = [IN_A_SENTENCE[key] for key, margin in comparison.over_no_change.items() if margin.is_clear]
    if not winners:
        return "No model clearly beats assuming that the axis does not change."
    return f"On that score, assuming that the axis does not change is clearly worse than {joined(winners, 'or')}."


def _estimates(analysis: Analysis, model: Fitted | GroupRegressions, group: int) -> str:
    if not isinstance(model, GroupRegressions):
        return _parameters(model)
    if group != ALL:
        return _parameters(model.of(group))
    return "; ".join(f"{group_label(analysis, each)}: {_parameters(own)}" for each, own in model.own.items())


def _parameters(model: Fitted) -> str:
    if isinstance(model, ToroidalLine):
        values = {"κ": model.kappa, "λ": model.lam, "intercept": model.intercept}
    elif isinstance(model, ExtendedCurve):
        values = {PARAMETERS[name][0]: value for name, value in asdict(model).items()}
    elif isinstance(model, NoChange):
        values = {"ρ": model.rho}
    elif isinstance(model, Mobius):
        values = {"arg β₀": model.arg_beta0, "|β₁|": model.abs_beta1, "arg β₁": model.arg_beta1, "ρ": model.rho}
    elif isinstance(model, VectorRegression):
        return (
            f"α\u00a0{number(model.alphas[0], 3)}, shift {reading(complex(*model.shift))}, "
            f"g₀\u00a0{number(model.g0, 3)}, g₁\u00a0{number(model.g1, 3)}"
        )
    else:
        return (
            f"shift {reading(complex(model.shift_x, model.shift_y))}, b₀\u00a0{number(model.b0, 3)}, "
            f"b₁\u00a0{number(model.b1, 3)}"
        )
    return ", ".join(f"{name}\u00a0{number(value, 3)}" for name, value in values.items())
