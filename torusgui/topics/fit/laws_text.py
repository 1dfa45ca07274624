"""Which of the two laws describes these eyes, and where do they gather?"""

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.axes import Scale, orientation
from torusgui.clinic.cohort import Cohort
from torusgui.content.blocks import Table
from torusgui.content.names import pair_names
from torusgui.content.words import NONE, interval, number, percent, resampling_unit, turn
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, resultant_length, signed, unit
from torusgui.stats.regression.margin import FOLDS
from torusgui.stats.toroidal.extended import ExtendedToroidal
from torusgui.stats.toroidal.joint_scores import REGIONS, JointLaw, JointScore, densest_regions
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.fit.stages import ESTIMATES, stands_out

PARAMETERS = {
    "nu": ("ν", "How strongly the first axes gather about one place"),
    "mu1": ("μ₁", "That place"),
    "nu2": ("ν₂", "How strongly they gather about two opposite places; ν + ν₂ is at most 1"),
    "mu3": ("μ₃", "One of those two places"),
    "delta": ("δ", "How far every axis turns"),
    "shift_x": ("sx", "How strongly axes are drawn towards 0 (above 0) or the opposite place (below 0)"),
    "shift_y": ("sy", "The same for the two places in between"),
    "weight": ("w", "The share of eyes that follow the curve closely"),
    "kappa": ("κ", "How closely the other eyes follow it, from 0 to 1"),
    "b0": ("b₀", "How tightly the close followers keep to it"),
    "b1": ("b₁", "How much tighter they are where the axes are drawn to"),
}
_KINDS = ("with the rule", "against the rule", "oblique")
_NEAR = TAU / 6  # 30° of axis, as in the definition of with and against the rule
_LEAST_SHARE = 0.2  # of the eyes, near a place that is named
_MIDDLE = REGIONS.index(0.8)
_LEEWAY = 0.04  # in the share of eyes that a region holds, beyond what chance allows


def verdict(analysis: Analysis) -> str:
    found = LAWS(analysis)
    if (contest := found.contest) is None:
        return f"With fewer than {FOLDS} patients, the toroidal and extended models cannot be tested on unseen eyes."
    if max(contest.toroidal.gain, contest.extended.gain) <= 0:
        return "Neither the toroidal model nor the extended one describes unseen eyes better than an even spread."
    if contest.winner is None:
        return "On unseen eyes, neither the toroidal model nor the extended one is clearly the better."
    loser, score = ("toroidal", contest.extended) if contest.winner == "extended" else ("extended", contest.toroidal)
    held = score.inside[_MIDDLE]
    text = f"The {contest.winner} model describes these eyes better than the {loser} one"
    if abs(held - 0.8) > _LEEWAY + 2 * np.sqrt(0.8 * 0.2 / analysis.cohort.patient_count):
        return f"{text}, but only roughly: the region that should hold 80% of unseen eyes held {percent(held)}."
    return f"{text}. The region that should hold 80% of unseen eyes held {percent(held)}."


def gathering(analysis: Analysis) -> str:
    """The law finds the places. What is said of each is counted from the eyes themselves."""
    cohort, scale = analysis.cohort, analysis.scale
    predictor, response = pair_names(analysis)
    places = _humps(LAWS(analysis).extended, cohort)
    if not places:
        return f"These eyes are too few, or too evenly spread, to say where {predictor} gathers."
    sentences = [f"The eyes gather in {'two places' if len(places) > 1 else 'one place'}."]
    for place in places:
        near = _near(cohort, place)
        text = f"In {percent(float(near.mean()))}, {predictor} is within {scale.degrees(_NEAR):.0f}° of "
        text += _named(analysis, place)
        later = unit(cohort.phi[near & ~cohort.imputed])
        if len(later) and stands_out(2 * abs(later.mean()), len(later)):
            text += f", and {response} centres on {scale.write(float(scale.degrees(np.angle(later.mean()))))}"
        sentences.append(f"{text}.")
    return " ".join(sentences)


def scores_table(analysis: Analysis) -> Table:
    found, estimates = LAWS(analysis), ESTIMATES(analysis)
    contest = found.contest

    def row(name: str, law: JointLaw, score: JointScore | None, loglik: float) -> tuple[str, ...]:
        tested = [number(score.gain), *map(percent, score.inside)] if score else [NONE] * (1 + len(REGIONS))
        return name, *tested, percent(float(densest_regions(law)[1][_MIDDLE])), number(loglik, 1)

    rows = (
        row("Toroidal (5 parameters)", estimates.law, contest.toroidal if contest else None, estimates.fit.loglik),
        row("Extended (11 parameters)", found.extended, contest.extended if contest else None, found.loglik),
    )
    columns = ("Model", "Gain", *(f"In {level:.0%} region" for level in REGIONS), "Size of 80% region", "Log-lik.")
    note = (
        "The toroidal model is Banerjee and Biswas's; the extended one is torusgui's own. Gain and the shares in each "
        f"region are from eyes that the model had not seen ({FOLDS} folds by {resampling_unit(analysis)}). Gain is the "
        "mean log density of both axes above an even spread's: higher is better. Size is a share of the square plot."
    )
    if contest:
        limits = interval((contest.lead.low, contest.lead.high))
        note += f" The extended model's lead in gain is {number(contest.lead.lead)} (95% interval {limits})."
    bold = {"toroidal": 0, "extended": 1}.get(contest.winner or "") if contest else None
    return Table("The two models on unseen eyes", columns, "lr", rows, note, bold)


def estimates_table(analysis: Analysis) -> Table:
    law, scale = LAWS(analysis).extended, analysis.scale
    rows = parameter_rows(law, scale, 3)
    note = (
        f"μ₁, μ₃ and δ are in radians of {scale.multiplier} × {scale.noun}. The estimates are drawn a little towards "
        "ordinary values, which keeps a small study's fit sane, and have no intervals: judge the model by unseen eyes."
    )
    return Table("Estimates of the extended model", ("", "Estimate", "Meaning"), "lrw", rows, note)


def parameter_rows(law: ExtendedToroidal, scale: Scale, decimals: int) -> tuple[tuple[str, ...], ...]:
    """Each parameter's symbol, value and meaning, with its places in degrees."""

    def at(angle: float) -> str:
        return scale.write(float(scale.degrees(angle)))

    meanings = {name: meaning for name, (_, meaning) in PARAMETERS.items()} | {
        "mu1": f"That place: {at(law.mu1)}",
        "mu3": f"Those two places: {at(law.mu3)} and {at(law.mu3 + np.pi)}",
        "delta": f"How far every axis turns before it is drawn anywhere: {turn(float(scale.degrees(law.delta)))}",
        "shift_x": f"How strongly axes are drawn towards {at(0)} (above 0) or {at(np.pi)} (below 0)",
        "shift_y": f"The same towards {at(np.pi / 2)} or {at(-np.pi / 2)}",
    }
    return tuple((PARAMETERS[name][0], number(getattr(law, name), decimals), meanings[name]) for name in PARAMETERS)


def _humps(law: ExtendedToroidal, cohort: Cohort) -> list[float]:
    """The peaks of the predictor's density, the highest first, if the eyes gather more than chance would have them."""
    once, twice = (stands_out(2 * float(resultant_length(k * cohort.theta)), cohort.patient_count) for k in (1, 2))
    if not twice:
        return [law.mu1] if once else []
    angles = np.arange(720) * TAU / 720
    heights = TAU * law.marginal_theta().pdf(angles)
    peaks = np.flatnonzero((heights > np.roll(heights, 1)) & (heights >= np.roll(heights, -1)) & (heights > 1))
    highest_first = angles[peaks[np.argsort(-heights[peaks])]].tolist()
    return [place for place in highest_first if _near(cohort, place).mean() >= _LEAST_SHARE]


def _near(cohort: Cohort, place: float) -> Array:
    return np.abs(signed(cohort.theta - place)) <= _NEAR + 1e-9


def _named(analysis: Analysis, angle: float) -> str:
    scale = analysis.scale
    axis = float(scale.degrees(angle))
    kind = f" ({_KINDS[int(orientation(np.array(round(axis))))]})" if scale.is_astigmatism else ""
    return scale.write(axis) + kind
