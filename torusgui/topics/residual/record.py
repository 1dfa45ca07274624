"""The record of the cylinder left."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from torusgui.analysis.readings import misses_the_lens
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import State
from torusgui.clinic.aims import SURGICAL, Aim
from torusgui.clinic.study import REFRACTION
from torusgui.content import references
from torusgui.content.blocks import Caution
from torusgui.content.differences import differences_json
from torusgui.content.json_parts import by_name
from torusgui.content.names import adjusted_for
from torusgui.content.view import View
from torusgui.content.words import dioptres, resampling_unit
from torusgui.topics.record import Cite, Section, Topic
from torusgui.topics.residual import text
from torusgui.topics.residual.stages import LIMITS, RESIDUAL


def _cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    found = RESIDUAL.of(analysis)
    if (
        analysis.settings.margin is not None
        and RESIDUAL.state(analysis) is not State.NOT_YET
        and not (found and found.after.differences)
    ):
        reason = "It applies to the cylinder that two or more groups are left with after surgery."
        yield Caution("margin_not_used", "The margin is not used", reason)
    if found is None:
        return
    eyes, arms = analysis.eyes, found.fall.arms
    refracted = any(visit.series == REFRACTION and not visit.before_surgery for visit in eyes.visits)
    if refracted and misses_the_lens(analysis):
        text = "A toric lens does not change the cornea. To judge it, choose the aim of correction on the Data tab."
        yield Caution("cornea_only", "The refraction after surgery is not used", text, flags="--aim correction")
    if len(arms) == 1 and (next(iter(arms.values())).low or 0) > 0:
        said = (
            "There was no control group. Where eyes are chosen for a high cylinder, it can fall by a few tenths of a "
            "dioptre with no surgery at all (regression to the mean)."
        )
        yield Caution("regression_to_mean", "Some of the fall may not be due to surgery", said, for_paper=said)


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    if (found := RESIDUAL.of(analysis)) is None:
        return
    yield "Shares of eyes have Clopper-Pearson intervals for the effective number of eyes."
    if not found.after.differences:
        return
    yield (
        f"The cylinder left, and the shares within 0.50 and 1.00 D, were compared between groups by least squares"
        f"{adjusted_for(analysis, 'the cylinder before surgery')}, with bias-reduced standard errors clustered by "
        f"{resampling_unit(analysis)} and Satterthwaite's degrees of freedom {cite(references.BELL_MCCAFFREY)}."
    )
    yield "For the tests of shares, one success and one failure were added to each group."
    if (margin := analysis.settings.margin) is not None:
        yield f"A group was non-inferior if the upper 95% limit of its excess cylinder was below {dioptres(margin)}."


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    if (found := RESIDUAL.of(analysis)) is None:
        return {"residual": None}
    margin, shares = analysis.settings.margin, dict(zip(LIMITS, found.within, strict=True))
    summaries = {
        group: {
            "eyes": mean.eyes,
            "mean": mean.estimate.value,
            "mean_before": found.before.means[group].estimate.value,
            "fall": asdict(found.fall.means[group].estimate),
            "within": [{"limit": limit, **asdict(each.means[group].estimate)} for limit, each in shares.items()],
        }
        for group, mean in found.after.means.items()
    }
    compared = {
        "margin": margin,
        "differences": differences_json(analysis, found.after, margin),
        "share_differences": [
            {"limit": limit, "differences": differences_json(analysis, each)} for limit, each in shares.items()
        ],
    }
    return {"residual": (by_name(analysis, summaries) or {}) | compared}


TOPIC = Topic(
    stages=(RESIDUAL,),
    sections=(Section("residual", "Cylinder left", text.section, RESIDUAL, short_for=SURGICAL),),
    ranks={Aim.CORRECTION: 1, Aim.INDUCTION: 4},
    answers=lambda analysis: {"How much cylinder was left?": text.finding(analysis)} if RESIDUAL.of(analysis) else {},
    cautions=_cautions,
    methods=_methods,
    json=_json,
)
