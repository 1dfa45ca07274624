"""Do the groups' toroidal regressions differ?"""

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Paragraph, Table, shown
from torusgui.content.names import short_group
from torusgui.content.words import NONE, SYMBOLS, joined, number, p_value, resampling_unit
from torusgui.stats.toroidal.fitting import MIN_PAIRS, PARAMETERS
from torusgui.topics.eyes.cautions import SMALL_SAMPLE
from torusgui.topics.fit.cautions import untested
from torusgui.topics.fit.figures import group_curves
from torusgui.topics.fit.stages import ESTIMATES, GROUPS_P


def section(analysis: Analysis) -> list[Block]:
    return [Paragraph(verdict(analysis)), _table(analysis), shown(group_curves(analysis))]


def verdict(analysis: Analysis) -> str:
    compared, p = ESTIMATES(analysis).comparable_groups, GROUPS_P.of(analysis)
    if not compared:
        return (
            f"The groups' toroidal fits cannot be compared: that needs two of them with at least {MIN_PAIRS} eyes each."
        )
    names = joined([short_group(analysis, group) for group in compared])
    if p is None:
        return f"Whether the toroidal regressions of {names} differ {untested(analysis)}."
    test = f"{p_value(p)}, by permuting the groups by {resampling_unit(analysis)}"
    if p < 0.05:
        return f"The toroidal regressions of {names} differ, in the curve or in the scatter about it ({test})."
    return (
        f"There is no clear evidence that the toroidal regressions of {names} differ ({test}). "
        "This test sees only what the toroidal model can express."
    )


def _table(analysis: Analysis) -> Table:
    rows = []
    for entry in ESTIMATES(analysis).groups:
        values = [NONE] * (len(PARAMETERS) + 1)
        if entry.fit:
            values = [number(getattr(entry.fit.distribution, name), 3) for name in PARAMETERS] + [
                number(entry.fit.loglik)
            ]
        rows.append((analysis.eyes.groups[entry.group], number(entry.eyes, 0), *values))
    notes = ["Each is the global maximum for that group alone."]
    if any(entry.eyes < SMALL_SAMPLE for entry in ESTIMATES(analysis).groups):
        notes.append(f"With fewer than {SMALL_SAMPLE} eyes a group's estimates are rough, and λ may be far off.")
    if ungrouped := int((analysis.cohort.group < 0).sum()):
        notes.append(f"Eyes with no group ({ungrouped:,}) are left out here.")
    columns = ("Group", "Eyes", *SYMBOLS.values(), "Log-likelihood")
    return Table("The toroidal model in each group", columns, "wr", rows, " ".join(notes))
