"""Does the model describe these eyes?"""

from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.stage import State
from torusgui.content.blocks import Block, Heading, Paragraph, Style, Table, shown
from torusgui.content.names import pair_names
from torusgui.content.view import AS_IT_OPENS, View
from torusgui.content.words import (
    NONE,
    SYMBOLS,
    capitalised,
    count,
    either_axis,
    interval,
    not_yet,
    number,
    p_value,
    resampling_unit,
)
from torusgui.stats.toroidal.fitting import PARAMETERS
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.stats.toroidal.uncertainty import at_bound
from torusgui.topics.eyes.cautions import about_settings
from torusgui.topics.fit import group_text, laws_text, picker
from torusgui.topics.fit import groups as toroidal_groups
from torusgui.topics.fit.cautions import about_method, limits_table, toroidal_note, untested
from torusgui.topics.fit.figures import density, extended_density, lambda_profile
from torusgui.topics.fit.gathering import gathering, places_of
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.fit.stages import (
    BOOTSTRAP,
    CHECK,
    DEPENDENCE_P,
    ESTIMATES,
    LAMBDA_SET,
    VECTOR_DEPENDENCE_P,
    best_lambda_set,
    can_resample,
    stands_out,
)

MEANINGS = {
    "nu": "How strongly the predictor gathers about one axis, from 0 to 1",
    "kappa": "How closely the response follows the curve, from 0 to 1",
    "lam": "Minus the curve's slope: −1 if the axes move together, 0 if unrelated",
    "mu1": "Where the predictor gathers",
    "mu2": "The curve's height",
}


def page(analysis: Analysis, view: View) -> list[Block]:
    if picker.is_waiting(analysis, view):
        return [Paragraph(f"{GROUP_LAWS.label}…", "lead")]
    lead, *rest = section(analysis, view, "lead")
    return [lead, *about_method(analysis), *rest, *details(analysis, view), *about_settings(analysis)]


def section(analysis: Analysis, view: View = AS_IT_OPENS, style: Style = "body") -> list[Block]:
    if picker.is_by_group(analysis, view):
        return group_text.section(analysis, view, style)
    blocks: list[Block] = [Paragraph(f"{dependence(analysis)} {slope(analysis)}", style)]
    blocks += picker.about_pooling(analysis, view)
    if LAWS.of(analysis):
        blocks.append(Paragraph(f"{laws_text.verdict(analysis)} {gathering(analysis)}"))
        blocks += [shown(density(analysis), extended_density(analysis)), laws_text.scores_table(analysis)]
        blocks += [Heading("Banerjee and Biswas's toroidal model"), *toroidal_note(analysis)]
    else:
        blocks += [*toroidal_note(analysis), shown(density(analysis), lambda_profile(analysis))]
    blocks += [estimates_table(analysis), *equation(analysis), measures_table(analysis)]
    return blocks + _groups(analysis) if analysis.settings.is_published_protocol else blocks


def details(analysis: Analysis, view: View) -> list[Block]:
    if picker.is_by_group(analysis, view):
        return [*group_text.details(analysis, view), *_pooled_in_brief(analysis)]
    laws = LAWS.of(analysis)
    blocks: list[Block] = [shown(lambda_profile(analysis, wide=True))] if laws else []
    blocks += limits_table(analysis)
    if not analysis.settings.is_published_protocol:
        blocks += _groups(analysis)
    if laws:
        blocks += [Heading("The extended model"), laws_text.estimates_table(analysis, {ALL: laws.extended})]
    return blocks


def _pooled_in_brief(analysis: Analysis) -> list[Block]:
    """The intervals and tests are of all eyes, whichever groups are shown."""
    return [
        Heading("The toroidal model of all eyes together"),
        Paragraph(f"{dependence(analysis)} {toroidal_groups.verdict(analysis)}"),
        estimates_table(analysis),
        measures_table(analysis),
        *limits_table(analysis),
    ]


def _groups(analysis: Analysis) -> list[Block]:
    """They are part of the published protocol's answer, and otherwise a detail."""
    if not ESTIMATES(analysis).groups:
        return []
    return [Heading("The toroidal model in each group"), *toroidal_groups.section(analysis)]


def spelt(law: ToroidalCardioid) -> str:
    return ", ".join(f"{symbol} = {number(getattr(law, name))}" for name, symbol in SYMBOLS.items())


def equation(analysis: Analysis, group: int = ALL) -> list[Block]:
    fit, scale = picker.toroidal_fit(analysis, group), analysis.scale
    law = fit.distribution
    predictor, response = (name.removeprefix("the ") for name in pair_names(analysis))
    if not stands_out(law.kappa, fit.n):
        return []
    start, term = float(scale.degrees(law.mean_direction(0.0))), f"{'−' if law.lam > 0 else '+'} {abs(law.lam):.4f}"
    reduce = f"enter {scale.span:g}° as 0°"
    if scale.is_folded:
        reduce = "subtract 90° from a predictor of 90° or more, and enter 180° as 0°"
    how = f"To use the first, {reduce}. θ and φ are {scale.multiplier} × the two axes, in radians from 0 to 2π."
    return [
        Paragraph("The toroidal curve, in degrees and in the model's own angles:"),
        Paragraph(f"{response} = {start:.2f}° {term} × {predictor}  (mod {scale.span:g}°)", "equation"),
        Paragraph(f"φ = 3π/2 + {number(law.mu2, 4)} {term} (θ − {number(law.mu1, 4)})  (mod 2π)", "equation"),
        Paragraph(how, "small"),
    ]


def _is_near_zero(concentration: float, analysis: Analysis) -> bool:
    return not stands_out(concentration, len(analysis.cohort))


def dependence(analysis: Analysis) -> str:
    (predictor, response), p = pair_names(analysis), DEPENDENCE_P.of(analysis)
    correlation = ESTIMATES(analysis).fisher_lee
    strength = "no correlation is defined" if correlation is None else f"circular correlation {number(correlation)}"
    if VECTOR_DEPENDENCE_P.state(analysis) in (State.NOT_YET, State.DONE):
        predictor, response = pair_names(analysis, "reading")
        p, strength = VECTOR_DEPENDENCE_P.of(analysis), f"{strength} between the axes"
    if p is None:
        return f"Whether {response} depends on {predictor} {untested(analysis)} ({strength})."
    if p < 0.05:
        return f"{capitalised(response)} depends on {predictor} ({p_value(p)}; {strength})."
    return (
        f"These eyes give no clear evidence that {response} depends on {predictor} ({p_value(p)}; {strength}). "
        "That does not show that it is unrelated."
    )


def slope(analysis: Analysis) -> str:
    estimates, p = ESTIMATES(analysis), DEPENDENCE_P.of(analysis)
    if analysis.running and can_resample(analysis) and LAMBDA_SET.of(analysis) is None:
        return ""
    (low, high), *other_pieces = best_lambda_set(analysis)
    vague = (
        other_pieces or low <= 0 <= high or high - low > 1 or at_bound(estimates.law.lam, estimates.fit.lambda_bound)
    )
    if vague or _is_near_zero(estimates.law.kappa, analysis) or (p is not None and p >= 0.05):
        return "The slope of the toroidal curve is not well determined."
    lam, (predictor, response) = estimates.law.lam, pair_names(analysis)
    return (
        f"On the toroidal curve, a turn of 10° in {predictor} goes with a turn of {abs(10 * lam):.1f}° "
        f"{'the same' if lam <= 0 else 'the opposite'} way in {response}."
    )


def estimates_table(analysis: Analysis) -> Table:
    estimates, bootstrap, scale = ESTIMATES(analysis), BOOTSTRAP.of(analysis), analysis.scale
    law = estimates.law

    def axes(angle: float) -> str:
        return either_axis(scale, scale.candidates(angle))

    spread = ("hardly gathers anywhere", "gathers only loosely", "gathers in two places")[
        len(places_of(analysis.cohort))
    ]
    meanings = MEANINGS | {"mu1": f"It means little here, as the predictor {spread}"}
    if not _is_near_zero(law.nu, analysis):
        meanings["mu1"] = f"{MEANINGS['mu1']}: at {axes(law.mu1)}"
        meanings["mu2"] += f": there it expects {axes(float(law.mean_direction(law.mu1)))}"
    if _is_near_zero(law.kappa, analysis):
        meanings |= dict.fromkeys(("lam", "mu2"), "It means little here, as the response hardly follows any curve")
    rows = []
    for name in PARAMETERS:
        limits = interval(bootstrap.intervals[name]) if bootstrap else _pending(analysis)
        if name in estimates.lower_limits:
            limits = f"{interval((estimates.lower_limits[name], 1.0))} *"
        rows.append(
            (SYMBOLS[name], number(getattr(law, name), 4), number(estimates.errors[name], 3), limits, meanings[name])
        )
    notes = ["SE: standard error."]
    if bootstrap:
        resamples = analysis.settings.resamples
        notes.append(f"Intervals are percentiles of {resamples:,} bootstrap resamples by {resampling_unit(analysis)}.")
    if estimates.lower_limits:
        notes.append("* Profile interval, as the estimate is at its limit.")
    notes.append(f"μ₁ and μ₂ are in radians of {scale.multiplier} × axis, and their intervals may run past 0 or 2π.")
    columns = ("", "Estimate", "SE", "95% interval", "Meaning")
    return Table("Estimates of the toroidal model", columns, "lrrrw", rows, " ".join(notes))


def measures_table(analysis: Analysis) -> Table:
    estimates = ESTIMATES(analysis)
    fit, check, bootstrap = estimates.fit, CHECK.of(analysis), BOOTSTRAP.of(analysis)
    pieces = [interval(piece) for piece in best_lambda_set(analysis)]
    correlation = "From −1 to 1."
    if bootstrap and bootstrap.fisher_lee:
        correlation += f" 95% interval {interval(bootstrap.fisher_lee)}."
    verdict = "A small p means that the model does not describe the eyes."
    if check:
        finding = (
            "The model does not describe these eyes" if check.p < 0.05 else "No clear misfit, which is not proof of fit"
        )
        verdict = f"{finding} ({count(check.pairs, 'eye')}, one per patient)."
    slopes = pieces[0] if len(pieces) == 1 else f"{len(pieces)} pieces"
    unstable = "Unstable when with- and against-the-rule eyes are mixed; prefer Fisher-Lee."
    tested = _pending(analysis) if DEPENDENCE_P.of(analysis) is None else p_value(DEPENDENCE_P(analysis))
    rows = [
        ("95% confidence set for λ", slopes, _set_note(analysis, pieces)),
        ("Fisher-Lee correlation", number(estimates.fisher_lee, 4), correlation),
        ("Jammalamadaka-SenGupta correlation", number(estimates.jammalamadaka_sengupta, 4), unstable),
        ("Test of dependence", tested, f"Permutations by {resampling_unit(analysis)}, each with a new search for λ."),
        ("Check of fit", p_value(check.p) if check else _pending(analysis), verdict),
        ("Log-likelihood", number(fit.loglik, 4), "Of both axes together; higher is better."),
        ("AIC", number(fit.aic), "For comparing fits to the same eyes and multiplier; lower is better."),
        ("BIC", number(fit.bic), "Like AIC, with a heavier charge for each parameter."),
    ]
    if starts := estimates.starts:
        rows.append(
            ("Nelder-Mead starts", f"{starts.at_best} of {starts.count}", "How many reached the best value found.")
        )
    return Table("Dependence and fit", ("Measure", "Value", "How to read it"), "lrw", rows)


def _set_note(analysis: Analysis, pieces: list[str]) -> str:
    how = "the profile likelihood, which with weak dependence rules out too much"
    if LAMBDA_SET.of(analysis):
        how = f"permutation by {resampling_unit(analysis)}, which is safer than the bootstrap interval"
    return f"The values not ruled out by {how}" + (f": {'; '.join(pieces[:12])}." if len(pieces) > 1 else ".")


def _pending(analysis: Analysis) -> str:
    return not_yet(analysis) if can_resample(analysis) else NONE
