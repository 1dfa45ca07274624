"""Which model predicts best?"""

from collections.abc import Iterator

from torusgui.analysis.results import TOLERANCES, Analysis
from torusgui.clinic.axes import Scale
from torusgui.clinic.vectors import from_vector
from torusgui.content.blocks import Caution, Table
from torusgui.content.words import NONE, interval, joined, number, percent, resampling_unit
from torusgui.stats.regression.comparison import FOLDS, MODELS, Comparison, Fitted
from torusgui.stats.regression.lines import NoChange, ToroidalLine
from torusgui.stats.regression.mobius import Mobius

DESCRIPTIONS = {
    "toroidal": "Banerjee and Biswas's model: a straight line on the flat torus.",
    "toroidal_closed": "The same with a whole-number λ, so that the curve closes.",
    "mobius": "A smooth closed curve that can bend, with errors that can be tight.",
    "no_change": "The axis stays where it was.",
    "vector_shift": "Healing adds one small cylinder to every eye, and a weak cylinder's axis wanders.",
}


def verdict(analysis: Analysis) -> str:
    """Which predicts best, whether the margin is more than noise, and whether anything beats "no change"."""
    comparison = analysis.results.comparison
    if comparison is None:
        return "The rival models are being compared…" if analysis.running else "The rival models were not compared."
    if not comparison.ranking or comparison.over_runner_up is None:
        return f"Predictions cannot be tested with fewer than {FOLDS} patients."
    best, second = comparison.ranking[:2]
    scores, margin = comparison.models[best].held_out, comparison.over_runner_up
    assert scores is not None
    error = analysis.cohort.scale.degrees(scores.mean_error)
    first = (
        f"“{MODELS[best].name}” predicts unseen eyes best, counting both how close it comes and how well it knows its "
        f"own error. On average it is {error:.1f}° off{_folded(analysis)}."
    )
    if scores.gain <= 0:
        return f"No model predicts unseen eyes better than a blind guess. “{MODELS[best].name}” comes closest."
    size = f"{number(margin.lead)} in gain, 95% interval {interval((margin.low, margin.high))}"
    lead = f"Its lead over “{MODELS[second].name}” is {'more than' if margin.is_clear else 'within'} noise ({size})."
    return f"{first} {lead} {_against_no_change(comparison)}"


def table(analysis: Analysis, comparison: Comparison) -> Table:
    scale, keys = analysis.cohort.scale, list(comparison.ranking or comparison.models)
    rows = []
    for key in keys:
        scored, held = comparison.models[key], comparison.models[key].held_out
        tested = [NONE] * 6
        if held:
            errors = [number(float(scale.degrees(error)), 1, "°") for error in (held.mean_error, held.median_error)]
            tested = [number(held.gain), *errors, *map(percent, held.within), percent(held.coverage)]
        rows.append((MODELS[key].name, number(scored.loglik, 1), number(scored.aic, 1), number(scored.bic, 1), *tested))
    within = (f"Within {tolerance:g}°" for tolerance in TOLERANCES)
    columns = ("Model", "Log-lik.", "AIC", "BIC", "Gain", "Mean error", "Median error", *within, "95% coverage")
    note = (
        "Log-likelihood, AIC and BIC are of the response given the predictor. The other columns come from eyes that "
        f"the model had not seen ({FOLDS} folds by {resampling_unit(analysis)}). Gain is the mean log density above a "
        "blind guess's, in nats: it rewards being both right and sure, and it ranks the models. Coverage is the "
        "share of eyes inside the 95% interval."
    )
    if _folded(analysis):
        note += f" Errors are in degrees of axis{_folded(analysis)}."
    if analysis.cohort.imputed.any():
        note += " Imputed eyes are not scored."
    if "vector_shift" not in keys and scale.multiplier > 1:
        note += " The vector-shift model needs the predictor's cylinder."
    return Table("How the models compare", columns, "l" + "r" * 9, tuple(rows), note, 0 if comparison.ranking else None)


def parameters_table(analysis: Analysis, comparison: Comparison) -> Table:
    rows = tuple(
        (MODELS[key].name, DESCRIPTIONS[key], _parameters(scored.model, analysis.cohort.scale))
        for key, scored in comparison.models.items()
    )
    note = "Angles are in radians. ρ runs from 0 to 1, and is higher where the eyes lie closer to the curve."
    return Table("The models and their estimates", ("Model", "Idea", "Estimates"), "lww", rows, note)


def about_model(analysis: Analysis, key: str) -> Iterator[Caution]:
    comparison = analysis.results.comparison
    held = comparison.models[key].held_out if comparison else None
    if held and held.coverage < 0.9:
        text = f"They held only {percent(held.coverage)} of unseen eyes, so real errors are larger than they suggest."
        yield Caution("low_coverage", f"The 95% intervals of “{MODELS[key].name}” are too narrow", text)


def _folded(analysis: Analysis) -> str:
    return ", going by the nearer of two candidates 90° apart" * (analysis.cohort.rules.multiplier == 4)


def _against_no_change(comparison: Comparison) -> str:
    winners = [MODELS[key].name for key, margin in comparison.over_no_change.items() if margin.is_clear]
    if not winners:
        return "No model clearly beats assuming that the axis does not change."
    names = joined([f"“{name}”" for name in winners])
    return (
        f"On that score, {names} clearly {'beat' if len(winners) > 1 else 'beats'} assuming that the axis does not "
        "change."
    )


def _parameters(model: Fitted, scale: Scale) -> str:
    if isinstance(model, ToroidalLine):
        values = {"κ": model.kappa, "λ": model.lam, "intercept": model.intercept}
    elif isinstance(model, NoChange):
        values = {"ρ": model.rho}
    elif isinstance(model, Mobius):
        values = {"arg β₀": model.arg_beta0, "|β₁|": model.abs_beta1, "arg β₁": model.arg_beta1, "ρ": model.rho}
    else:
        cylinder, axis = from_vector(complex(model.shift_x, model.shift_y))
        shift = f"{cylinder:.2f} D" + ("" if axis is None else f" @ {scale.write(axis)}")
        return f"shift {shift}, b₀\u00a0{number(model.b0, 3)}, b₁\u00a0{number(model.b1, 3)}"
    return ", ".join(f"{name}\u00a0{number(value, 3)}" for name, value in values.items())
