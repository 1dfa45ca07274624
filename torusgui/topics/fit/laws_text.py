"""Which of the two laws describes these eyes?"""

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.axes import Scale
from torusgui.content.blocks import Table
from torusgui.content.names import group_label, the_group
from torusgui.content.words import NONE, interval, number, percent, resampling_unit, turn
from torusgui.stats.regression.margin import FOLDS
from torusgui.stats.toroidal.extended import ExtendedToroidal
from torusgui.stats.toroidal.fitting import FitResult
from torusgui.stats.toroidal.joint_scores import REGIONS, JointLaw, JointScore, densest_regions
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.fit.laws import LAWS, Laws
from torusgui.topics.fit.stages import ESTIMATES

PARAMETERS = {
    "nu": ("ν", "How strongly the first axes gather about one place"),
    "mu1": ("μ₁", "That place"),
    "nu2": ("ν₂", "The strength of a second wave, which makes two humps or sharpens one; ν + ν₂ is at most 1"),
    "mu3": ("μ₃", "Where that wave peaks"),
    "delta": ("δ", "How far every axis turns"),
    "shift_x": ("sx", "How strongly axes are drawn towards 0 (above 0) or the opposite place (below 0)"),
    "shift_y": ("sy", "The same for the two places in between"),
    "weight": ("w", "The share of eyes that follow the curve closely"),
    "kappa": ("κ", "How closely the other eyes follow it, from 0 to 1"),
    "b0": ("b₀", "How tightly the close followers keep to it"),
    "b1": ("b₁", "How much tighter they are where the axes are drawn to"),
}
_MIDDLE = REGIONS.index(0.8)
_SCORES = ("Gain", *(f"In {level:.0%} region" for level in REGIONS), "Size of 80% region", "Log-lik.")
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


def scores_table(analysis: Analysis) -> Table:
    contest, note = LAWS(analysis).contest, _scores_note(analysis)
    if contest:
        limits = interval((contest.lead.low, contest.lead.high))
        note += f" The extended model's lead in gain is {number(contest.lead.lead)} (95% interval {limits})."
    bold = {"toroidal": 0, "extended": 1}.get(contest.winner or "") if contest else None
    rows = _score_rows(ESTIMATES(analysis).fit, LAWS(analysis), ("Toroidal (5 parameters)", "Extended (11 parameters)"))
    return Table("The two models on unseen eyes", ("Model", *_SCORES), "lr", rows, note, bold)


def group_scores_table(analysis: Analysis, groups: list[int]) -> Table:
    """Of groups that have laws of their own."""
    rows = []
    for group in groups:
        own = GROUP_LAWS(analysis).own[group]
        assert own.laws is not None
        scored = _score_rows(own.toroidal, own.laws, ("Toroidal", "Extended"))
        rows += [(group_label(analysis, group), *row) for row in scored]
    columns = ("Group", "Model", *_SCORES)
    return Table("The two models on each group's unseen eyes", columns, "wlr", rows, _scores_note(analysis))


def _score_rows(toroidal: FitResult, laws: Laws, names: tuple[str, str]) -> list[tuple[str, ...]]:
    def row(name: str, law: JointLaw, score: JointScore | None, loglik: float) -> tuple[str, ...]:
        tested = [number(score.gain), *map(percent, score.inside)] if score else [NONE] * (1 + len(REGIONS))
        return name, *tested, percent(float(densest_regions(law)[1][_MIDDLE])), number(loglik, 1)

    contest = laws.contest
    return [
        row(names[0], toroidal.distribution, contest.toroidal if contest else None, toroidal.loglik),
        row(names[1], laws.extended, contest.extended if contest else None, laws.loglik),
    ]


def _scores_note(analysis: Analysis) -> str:
    return (
        "The toroidal model is Banerjee and Biswas's; the extended one is torusgui's own. Gain and the shares in each "
        f"region are from eyes that the model had not seen ({FOLDS} folds by {resampling_unit(analysis)}). Gain is the "
        "mean log density of both axes above an even spread's: higher is better. Size is a share of the square plot."
    )


def estimates_table(analysis: Analysis, laws: dict[int, ExtendedToroidal]) -> Table:
    """`laws` are by group, or the one of all eyes."""
    scale = analysis.scale
    note = (
        f"μ₁, μ₃ and δ are in radians of {scale.multiplier} × {scale.noun}. The estimates are drawn a little towards "
        "ordinary values, which keeps a small study's fit sane, and have no intervals: judge the model by unseen eyes."
    )
    if len(laws) == 1:
        ((group, law),) = laws.items()
        title = "Estimates of the extended model" + ("" if group == ALL else f" in {the_group(analysis, group)}")
        return Table(title, ("", "Estimate", "Meaning"), "lrw", parameter_rows(law, scale, 3), note)
    rows = [
        (group_label(analysis, group), *(number(getattr(law, name)) for name in PARAMETERS))
        for group, law in laws.items()
    ]
    columns = ("Group", *(symbol for symbol, _ in PARAMETERS.values()))
    return Table("Estimates of the extended model in each group", columns, "wr", rows, note)


def parameter_rows(law: ExtendedToroidal, scale: Scale, decimals: int) -> tuple[tuple[str, ...], ...]:
    """Each parameter's symbol, value and meaning, with its places in degrees."""

    def at(angle: float) -> str:
        return scale.write(float(scale.degrees(angle)))

    meanings = {name: meaning for name, (_, meaning) in PARAMETERS.items()} | {
        "mu1": f"That place: {at(law.mu1)}",
        "mu3": f"Where that wave peaks: {at(law.mu3)} and {at(law.mu3 + np.pi)}",
        "delta": f"How far every axis turns before it is drawn anywhere: {turn(float(scale.degrees(law.delta)))}",
        "shift_x": f"How strongly axes are drawn towards {at(0)} (above 0) or {at(np.pi)} (below 0)",
        "shift_y": f"The same towards {at(np.pi / 2)} or {at(-np.pi / 2)}",
    }
    return tuple((PARAMETERS[name][0], number(getattr(law, name), decimals), meanings[name]) for name in PARAMETERS)
