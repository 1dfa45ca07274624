"""Which model predicts best?"""

from collections.abc import Iterator
from dataclasses import asdict

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import uses_least_squares
from torusgui.content.blocks import Caution, Table
from torusgui.content.words import NONE, capitalised, interval, joined, number, percent, reading, resampling_unit
from torusgui.stats.regression.comparison import MODELS, Comparison, Fitted
from torusgui.stats.regression.lines import NoChange, ToroidalLine
from torusgui.stats.regression.margin import FOLDS
from torusgui.stats.regression.mobius import Mobius
from torusgui.stats.regression.vector import VectorRegression
from torusgui.stats.toroidal.extended import ExtendedCurve
from torusgui.topics.fit.laws import can_extend
from torusgui.topics.fit.laws_text import PARAMETERS
from torusgui.topics.regression.prediction import best_model
from torusgui.topics.regression.stages import COMPARISON, TOLERANCES

DESCRIPTIONS = {
    "toroidal": "Banerjee and Biswas's model: a straight line on the flat torus.",
    "toroidal_closed": "The same with a whole-number λ, so that the curve closes.",
    "extended": "torusgui's own extension: the line bends and closes, and most eyes can follow it closely.",
    "mobius": "A smooth closed curve that can bend, with errors that can be tight.",
    "no_change": "The axis stays where it was.",
    "vector_shift": "Healing adds one small cylinder to every eye, and a weak cylinder's axis wanders.",
    "vector": (
        "Most of the cylinder carries over, and the visit, the group and each covariate add one. It predicts the whole "
        "reading."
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


def verdict(analysis: Analysis) -> str:
    """Which predicts best, whether the margin is more than noise, and whether anything beats "no change"."""
    comparison = COMPARISON.of(analysis)
    if comparison is None:
        return "The rival models are being compared…" if analysis.running else "The rival models were not compared."
    if not comparison.ranking or comparison.over_runner_up is None:
        return f"Predictions cannot be tested with fewer than {FOLDS} patients."
    best, second = comparison.ranking[:2]
    scores, margin = comparison.models[best].held_out, comparison.over_runner_up
    assert scores is not None
    error = analysis.scale.degrees(scores.mean_error)
    leader = capitalised(IN_A_SENTENCE[best])
    if scores.gain <= 0:
        return f"No model predicts unseen eyes better than a blind guess. {leader} comes closest."
    sentences = [
        f"{leader} predicts unseen eyes best, counting both how close it comes and how well it knows its own error.",
        f"On average it is {error:.1f}° off{_folded(analysis)}.",
        f"Its lead over {IN_A_SENTENCE[second]} is {'clear' if margin.is_clear else 'small enough to be chance'}.",
    ]
    if (preferred := best_model(analysis)) != best:
        simpler = capitalised(IN_A_SENTENCE[preferred])
        sentences.append(f"{simpler} is preferred: it ties, and is the simplest with sound, narrow intervals.")
    return " ".join([*sentences, _against_no_change(comparison)])


def accuracy(analysis: Analysis) -> str:
    """Of the best model, in degrees alone."""
    comparison, key, scale = COMPARISON.of(analysis), best_model(analysis), analysis.scale
    if comparison is None or (held := comparison.models[key].held_out) is None:
        return verdict(analysis)
    if held.gain <= 0:
        return "No model predicts it better than a blind guess."
    text = (
        f"In patients that it had not seen, {IN_A_SENTENCE[key]} did best: it was "
        f"{scale.degrees(held.mean_error):.0f}° off on average{_folded(analysis)}, and within {TOLERANCES[0]:g}° for "
        f"{percent(held.within[0])} of eyes."
    )
    text += f" Its typical 95% interval is ±{scale.degrees(held.half_width):.0f}°, "
    text += f"and held {percent(held.coverage)} of eyes."
    if (unchanged := comparison.models["no_change"].held_out) and key != "no_change":
        text += f" Assuming no change was {scale.degrees(unchanged.mean_error):.0f}° off."
    return text


def table(analysis: Analysis, comparison: Comparison) -> Table:
    scale, keys = analysis.scale, list(comparison.ranking or comparison.models)
    rows = []
    for key in keys:
        tested = [NONE] * 9
        if held := comparison.models[key].held_out:
            angles = (held.mean_error, held.median_error, held.half_width)
            *errors, width = (number(float(scale.degrees(angle)), 1, "°") for angle in angles)
            shares = map(percent, (*held.within, held.coverage_50, held.coverage_80, held.coverage))
            tested = [number(held.gain), *errors, *shares, width]
        rows.append((MODELS[key].name, *tested))
    within = (f"Within {tolerance:g}°" for tolerance in TOLERANCES)
    inside = (f"Inside {level}%" for level in (50, 80, 95))
    columns = ("Model", "Gain", "Mean error", "Median error", *within, *inside, "Typical ±")
    note = (
        f"From eyes that the model had not seen ({FOLDS} folds by {resampling_unit(analysis)}). Gain is the mean log "
        "density above a blind guess's, in nats: it rewards being both right and sure, and it ranks the models. "
        "“Inside” is the share of eyes in each interval, and “Typical ±” the median half-width of the 95% interval. "
        "The preferred model is in bold."
    )
    if _folded(analysis):
        note += f" Errors are in degrees of axis{_folded(analysis)}."
    if analysis.cohort.imputed.any():
        note += " Imputed eyes are not scored."
    if "vector" not in keys and uses_least_squares(analysis.cohort):
        note += " Vector regression is left out, as so many readings are zero or unchanged."
    elif "vector" not in keys and scale.is_astigmatism:
        note += " Vector regression needs both cylinders, and vector shift the predictor's."
    if "extended" not in keys and can_extend(analysis):
        note += " This comparison was saved without the extended model. Change the seed on Model fit to include it."
    if comparison.over_runner_up:
        lead = comparison.over_runner_up
        note += f" The first leads the second by {number(lead.lead)} (95% interval {interval((lead.low, lead.high))})."
    bold = keys.index(best_model(analysis)) if comparison.ranking else None
    return Table("How the models compare", columns, "lr", rows, note, bold)


def parameters_table(analysis: Analysis, comparison: Comparison) -> Table:
    rows = []
    for key, each in comparison.models.items():
        scores = (number(score, 1) for score in (each.loglik, each.aic, each.bic))
        rows.append((MODELS[key].name, DESCRIPTIONS[key], _parameters(each.model), *scores))
    note = (
        "Log-likelihood, AIC and BIC are of the response's axis given the predictor. Angles are in radians. ρ runs "
        "from 0 to 1, and is higher where the eyes lie closer to the curve."
    )
    if "extended" in comparison.models:
        note += " The extended model's fit is lightly penalised, so its AIC and BIC are approximate."
    if "vector" in comparison.models:
        note += " Vector regression is fitted to whole readings, so it has no comparable AIC or BIC."
    return Table(
        "The models and their estimates", ("Model", "Idea", "Estimates", "Log-lik.", "AIC", "BIC"), "lwwr", rows, note
    )


def about_model(analysis: Analysis, key: str) -> Iterator[Caution]:
    comparison = COMPARISON.of(analysis)
    held = comparison.models[key].held_out if comparison and key in comparison.models else None
    if held and held.coverage < 0.9:
        text = f"They held only {percent(held.coverage)} of unseen eyes, so real errors are larger than they suggest."
        yield Caution("low_coverage", f"The 95% intervals of {IN_A_SENTENCE[key]} are too narrow", text)


def _folded(analysis: Analysis) -> str:
    return ", going by the nearer of two candidates 90° apart" if analysis.scale.is_folded else ""


def _against_no_change(comparison: Comparison) -> str:
    winners = [IN_A_SENTENCE[key] for key, margin in comparison.over_no_change.items() if margin.is_clear]
    if not winners:
        return "No model clearly beats assuming that the axis does not change."
    return f"On that score, assuming that the axis does not change is clearly worse than {joined(winners, 'or')}."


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
