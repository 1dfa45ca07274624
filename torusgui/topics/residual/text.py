"""How much cylinder was left?"""

from collections.abc import Iterator
from dataclasses import replace

from torusgui.analysis.readings import misses_the_lens
from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Paragraph, shown
from torusgui.content.differences import Wording, difference_sentence, outcomes_table, with_ci
from torusgui.content.names import adjusted_for, at, in_each_group, kind_of, the_group
from torusgui.content.view import View
from torusgui.content.words import capitalised, dioptres, joined, out_of, p_value, sentences
from torusgui.stats.patients.estimates import Estimate
from torusgui.topics.residual.figures import cumulative
from torusgui.topics.residual.stages import LIMITS, RESIDUAL, Residual


def finding(analysis: Analysis) -> str:
    found, eyes = RESIDUAL(analysis), analysis.eyes
    before, after = found.before.arms, found.after.arms
    opening = f"{capitalised(at(eyes.later))}, the mean {kind_of(eyes.later)}cylinder was "
    opening += in_each_group(analysis, {arm: dioptres(mean.value) for arm, mean in after.items()})
    kind = kind_of(eyes.earlier) if eyes.earlier.series != eyes.later.series else ""
    opening += f", against {f'a {kind}cylinder of ' if kind else ''}"
    opening += f"{joined([dioptres(mean.value) for mean in before.values()])} {at(eyes.earlier)}."
    if misses_the_lens(analysis):
        opening += " That is the cornea alone, and leaves out what a toric lens corrects."
    if len(after) == 1:
        return sentences(opening, _fall(*found.fall.arms.values()), _shares(analysis, found))
    adjusted = adjusted_for(analysis, "the cylinder before surgery")
    wording = Wording(f"the {kind_of(eyes.later)}cylinder left", "was left with less cylinder", adjusted)
    difference = difference_sentence(analysis, found.after, wording)
    return sentences(opening, difference, *_margins(analysis, found), _shares(analysis, found))


def _fall(fall: Estimate) -> str:
    value, low, high = fall.value, fall.low or 0, fall.high or 0
    if low > 0:
        return f"That is a fall of {with_ci(fall)}."
    rise = Estimate(-value, -high, -low)
    return f"That is a rise of {with_ci(rise)}." if high < 0 else f"The change of {with_ci(rise)} could be chance."


def _shares(analysis: Analysis, found: Residual) -> str:
    parts = []
    for limit, outcome in zip(LIMITS, found.within, strict=True):
        shares = [out_of(share.value, outcome.means[arm].eyes) for arm, share in outcome.arms.items()]
        test = "" if outcome.p is None else f", adjusted {p_value(outcome.p)}"
        parts.append(f"at most {dioptres(limit)} in {joined(shares)}{test}")
    return f"The {kind_of(analysis.eyes.later)}cylinder left was {'; and '.join(parts)}."


def _margins(analysis: Analysis, found: Residual) -> Iterator[str]:
    """Both ways round, as nothing says which treatment is the new one."""
    if (margin := analysis.settings.margin) is None:
        return
    for group, difference in found.after.differences.items():
        if difference.low is None or difference.high is None:
            continue
        own, first = the_group(analysis, group), the_group(analysis, analysis.terms.groups[0])
        forwards = _verdict(difference.low, difference.high, margin)
        backwards = _verdict(-difference.high, -difference.low, margin)
        yield f"With a margin of {dioptres(margin)}, {own} {forwards} to {first}, and {first} {backwards} to {own}."


def _verdict(least: float, most: float, margin: float) -> str:
    if most < margin:
        return "was non-inferior"
    return "was inferior" if least > margin else "was not shown to be non-inferior"


def section(analysis: Analysis, view: View) -> list[Block]:
    found, eyes = RESIDUAL(analysis), analysis.eyes
    outcomes = {
        f"Cylinder {at(eyes.later)} (D)": found.after,
        f"Cylinder {at(eyes.earlier)} (D)": replace(found.before, differences={}),
        "Fall (D)": found.fall,
    }
    outcomes |= {f"Left within {limit:.2f} D (%)": each for limit, each in zip(LIMITS, found.within, strict=True)}
    note = ""
    if found.after.differences:
        note = f"Differences and p are{adjusted_for(analysis, 'the cylinder before surgery')[1:]}."
    table = outcomes_table(analysis, "The cylinder left", outcomes, note)
    return [Paragraph(finding(analysis), "finding"), table, shown(cumulative(analysis))]
