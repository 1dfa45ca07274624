"""When is the astigmatism stable?"""

from itertools import product

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import State
from torusgui.clinic.stability import GroupStability, Stability
from torusgui.clinic.study import Visit
from torusgui.content.blocks import Table
from torusgui.content.differences import with_ci
from torusgui.content.names import group_label, the_group, time_of
from torusgui.content.words import (
    NONE,
    bracketed,
    dioptres,
    mid_sentence,
    number,
    p_value,
    reading,
    sentences,
    with_interval,
)
from torusgui.topics.follow_up.stages import STABILITY, has_follow_up, settling


def finding(analysis: Analysis) -> str:
    if STABILITY.state(analysis) is State.NOT_YET or not has_follow_up(analysis):
        return ""
    if (found := STABILITY.of(analysis)) is None:
        return "Stability needs two visits after surgery."
    visits = settling(analysis.cohort)
    if found.stable_from is not None:
        return _stable(visits, found.stable_from, found.margin, "in every group, " if len(found.groups) > 1 else "")
    return sentences(*(_of_group(analysis, found, each) for each in found.groups))


def _stable(visits: list[Visit], first: int, margin: float, where: str = "") -> str:
    start, last = time_of(visits[first]), time_of(visits[-1])
    return (
        f"The mean astigmatism was stable from {start}: {where}the 95% confidence region of the mean change from then "
        f"to {last} lay within {dioptres(margin)} of zero."
    )


def _of_group(analysis: Analysis, overall: Stability, found: GroupStability) -> str:
    visits, step = settling(analysis.cohort), found.to_last[-1]
    between = f"between {time_of(visits[-2])} and {time_of(visits[-1])}"
    if found.stable_from is not None:
        text = (
            f"The mean astigmatism was stable from {time_of(visits[found.stable_from])}, to within "
            f"{dioptres(overall.margin)}."
        )
    elif step.change is None or step.largest is None or step.p is None:
        text = "Too few patients were seen at both of the last two visits to say whether the astigmatism was stable."
    elif step.cylinder and step.size_moves_beyond(overall.margin) and step.p >= 0.05:
        text = f"The astigmatism was still changing {between}: the mean cylinder changed by {with_ci(step.cylinder)}."
    elif found.verdict == overall.verdict == "changing":
        rate = "" if found.drift_a_month is None else f"{dioptres(found.drift_a_month)} a month"
        drift = bracketed(reading(step.change.vector), rate, p_value(step.p))
        text = f"The astigmatism was still changing {between}, by a mean of {drift}."
    else:
        text = (
            f"Stability was neither shown nor ruled out: the mean change {between} was "
            f"{dioptres(step.change.cylinder)}, but could be as large as {_apart(step.largest, overall.margin)}, which "
            f"is beyond the margin of {dioptres(overall.margin)}."
        )
    return text if found.group is None else f"In {the_group(analysis, found.group)}, {mid_sentence(text)}"


def _apart(size: float, margin: float) -> str:
    """With a further decimal where the two would otherwise be printed alike."""
    return f"{size:.3f}\u00a0D" if dioptres(size) == dioptres(margin) else dioptres(size)


def stability_table(analysis: Analysis) -> list[Table]:
    if (found := STABILITY.of(analysis)) is None:
        return []
    *visits, last = settling(analysis.cohort)
    rows = []
    for (place, visit), each in product(enumerate(visits), found.groups):
        name = visit.name if each.group is None else f"{visit.name}, {group_label(analysis, each.group)}"
        step = each.to_last[place]
        mean = reading(step.change.vector) if step.change else NONE
        rows.append((name, number(step.eyes, 0), mean, number(step.largest), with_interval(step.cylinder)))
    columns = ("From", "Eyes", "Mean change", "Largest possible (D)", "Change in cylinder (D)")
    note = "The largest possible change is the far edge of the mean change's 95% confidence region."
    return [Table(f"Change to {time_of(last)}", columns, "wr", rows, note)]
