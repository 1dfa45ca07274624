"""The limits of a fitted model, in plain words."""

from collections.abc import Iterator
from dataclasses import replace

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Caution, Table
from torusgui.content.names import pair_names
from torusgui.content.words import SYMBOLS, count, joined, number, p_value, percent
from torusgui.stats.toroidal.cardioid import Cardioid
from torusgui.stats.toroidal.nelder_mead import SAME_VALUE
from torusgui.stats.toroidal.uncertainty import at_bound
from torusgui.topics.fit.gathering import places_of
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.fit.stages import BOOTSTRAP, CHECK, ESTIMATES, best_lambda_set, can_resample

_TIGHTEST = 0.5  # a cardioid's largest mean resultant length
_AT_THE_EDGE = {
    ("nu",): "The first axes are as bunched as the toroidal model can describe",
    ("kappa",): "The eyes keep as close to the curve as the toroidal model can describe",
    ("nu", "kappa"): "The eyes are as bunched, and as close to the curve, as the toroidal model can describe",
}


def toroidal_limits(analysis: Analysis) -> list[Caution]:
    if ESTIMATES.of(analysis) is None:
        return []
    limits = [*_about_fit(analysis), *about_curve(analysis), *_about_estimates(analysis)]
    return [replace(limit, is_local=True) for limit in limits]


def toroidal_note(analysis: Analysis) -> list[Caution]:
    """All its limits in one short note. `limits_table` explains each."""
    titles = " ".join(f"{limit.title}." for limit in toroidal_limits(analysis))
    return [Caution("toroidal", "Limits of the toroidal model here", titles)] if titles else []


def limits_table(analysis: Analysis) -> list[Table]:
    rows = tuple((limit.title, limit.text) for limit in toroidal_limits(analysis))
    return [Table("The toroidal model's limits, explained", ("Limit", "What it means"), "ww", rows)] if rows else []


def about_method(analysis: Analysis) -> Iterator[Caution]:
    """Those that a change of settings would mend."""
    if (estimates := ESTIMATES.of(analysis)) is None:
        return
    if estimates.starts and (best := estimates.starts.global_fit).loglik > estimates.fit.loglik + SAME_VALUE:
        text = (
            f"The toroidal model fits better with a slope of {number(-best.distribution.lam)} than with the "
            f"{number(-estimates.law.lam)} that it found. Use the profile method, or more starts, before you "
            "report its estimates."
        )
        yield Caution("optimizer_missed", "Nelder-Mead missed the best fit", text)


def _about_fit(analysis: Analysis) -> Iterator[Caution]:
    if (check := CHECK.of(analysis)) and check.p < 0.05:
        reasons = []
        if check.p_scatter < 0.025:
            tighter = check.tightness > check.expected_tightness[1]
            reasons.append(
                "the eyes lie closer to the curve than the model can describe"
                if tighter
                else "the scatter about the curve does not have the model's shape"
            )
        if check.p_predictor < 0.025:
            shape = "gathers in two places" if len(places_of(analysis.cohort)) > 1 else "is spread in another way"
            reasons.append(f"{pair_names(analysis)[0]} {shape}, where the model has one broad hump")
        text = (
            f"The check of fit gives {p_value(check.p)}: {'; and '.join(reasons)}. Use its numbers as a rough summary."
        )
        if (laws := LAWS.of(analysis)) and laws.contest and laws.contest.winner == "extended":
            text += " The extended model describes these eyes better."
        yield Caution("poor_fit", "The toroidal model fits these eyes poorly", text)


def _about_estimates(analysis: Analysis) -> Iterator[Caution]:
    estimates, cohort, bootstrap = ESTIMATES(analysis), analysis.cohort, BOOTSTRAP.of(analysis)
    fit, law = estimates.fit, estimates.law
    if edge := tuple(name for name in ("nu", "kappa") if getattr(law, name) == 1):
        limits = [f"for {SYMBOLS[name]} from {number(low)} to 1" for name, low in estimates.lower_limits.items()]
        text = (
            f"{joined([SYMBOLS[name] for name in edge])} cannot go above 1, and the eyes may be tighter still. The "
            "standard errors that this spoils are left out, and a bootstrap interval can shrink to a point."
        )
        text += f" The 95% profile interval runs {joined(limits)}." if limits else ""
        yield Caution("edge", _AT_THE_EDGE[edge], text)
    if at_bound(law.lam, fit.lambda_bound):
        text = (
            f"λ was sought within ±{fit.lambda_bound:g}. Some huge λ fits any sample, so this usually means that the "
            "data hold no real slope. Do not interpret it."
        )
        yield Caution("lambda_at_bound", "The curve is as steep as the search allows", text)
    if fit.tied_lambdas:
        others = joined([number(lam) for lam in fit.tied_lambdas[:4]] + (["more"] if len(fit.tied_lambdas) > 4 else []))
        rule = "" if estimates.starts else " The one nearest to 0 is reported."
        text = f"Their values of λ are {others}. This happens when the axes take few values.{rule}"
        yield Caution("lambda_tie", "Other slopes fit equally well", text)
    pieces, strays = len(best_lambda_set(analysis)), bootstrap.share_on_other_peaks if bootstrap else 0.0
    if pieces > 1 or strays > 0.05:
        signs = [f"the 95% confidence set is in {pieces} pieces"] if pieces > 1 else []
        if strays > 0.05:
            signs.append(f"{percent(strays)} of resamples put it more than 0.5 away")
        text = f"λ has rival values: {joined(signs)}. Its standard error hides this, so report the set."
        yield Caution("rival_peaks", "Quite different slopes fit almost as well", text)
    if cohort.patient_count < len(cohort):
        text = (
            f"The {count(len(cohort), 'eye')} come from {count(cohort.patient_count, 'patient')}. Standard errors, "
            "AIC, BIC and profile intervals treat them as independent. Bootstrap intervals and tests go by patient, "
            "so prefer those."
        )
        yield Caution("fellow_eyes", "Fellow eyes are not independent", text)


def about_curve(analysis: Analysis) -> Iterator[Caution]:
    estimates, scale = ESTIMATES(analysis), analysis.scale
    if estimates.tightness > _TIGHTEST:
        narrowest = scale.degrees(Cardioid(1).half_width(0.95))
        text = (
            f"Its 95% band is never narrower than ±{narrowest:.0f}°. The residuals' mean resultant length is "
            f"{estimates.tightness:.2f}, and the model's ceiling is {_TIGHTEST}. Expect its bands to be wider than "
            "they need be."
        )
        yield Caution("ceiling", "These eyes agree more closely than the toroidal model allows", text)
    if (jump := float(scale.degrees(estimates.law.seam_jump))) >= 0.5:
        text = (
            f"λ is not a whole number, so the curve jumps by {jump:.0f}° where the predictor passes {scale.span:g}°. "
            f"Eyes at {scale.span - 1:g}° and {scale.span % scale.limit + 1:g}° are almost alike, yet their "
            "predictions lie on either side of that jump."
        )
        yield Caution("seam", f"The toroidal curve jumps at {scale.span:g}°", text)


def untested(analysis: Analysis) -> str:
    """What is said of a question that has no p-value."""
    return "is being tested" if analysis.running and can_resample(analysis) else "was not tested"
