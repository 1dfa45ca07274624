"""When is the astigmatism stable?"""

from itertools import product

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.stability import ChangeToLast, GroupStability, Stability
from torusgui.clinic.study import Visit
from torusgui.content.blocks import Table
from torusgui.content.names import group_label, in_order, the_group, time_of
from torusgui.content.words import (
    NONE,
    bracketed,
    dioptres,
    joined,
    mid_sentence,
    number,
    p_value,
    reading,
    sentences,
    with_ci,
    with_interval,
)
from torusgui.topics.follow_up.stages import STABILITY, settling

_SLOW = 0.03  # dioptres


def finding(analysis: Analysis) -> str:
    if (found := STABILITY.of(analysis)) is None:
        return ""
    visits = settling(analysis.cohort)
    groups = in_order(analysis, {ALL if each.group is None else each.group: each for each in found.groups})
    if found.stable_from is None:
        said = {arm: _of_group(visits, found, each) for arm, each in groups.items()}
        return sentences(*(_in_group(analysis, arm, text) for arm, text in said.items()))
    start, last = time_of(visits[found.stable_from]), time_of(visits[-1])
    stable = (
        f"The mean astigmatism was stable from {start}: {'in every group, ' * (len(groups) > 1)}its change from then "
        f"to {last}, as a vector and in cylinder, was shown to be within {dioptres(found.margin)}."
    )
    small = {arm: _clear_change(visits, found, each, found.stable_from) for arm, each in groups.items()}
    return sentences(stable, *(_in_group(analysis, arm, text) for arm, text in small.items() if text))


def in_brief(analysis: Analysis) -> str:
    """The verdicts alone, with the groups that share one together."""
    if (found := STABILITY.of(analysis)) is None:
        return ""
    visits, alike = settling(analysis.cohort), dict[str, list[int]]()
    between = f"between {time_of(visits[-2])} and {time_of(visits[-1])}"
    for arm, each in in_order(
        analysis, {ALL if each.group is None else each.group: each for each in found.groups}
    ).items():
        if (start := each.stable_from if found.stable_from is None else found.stable_from) is not None:
            said = f"stable from {time_of(visits[start])}, to within {dioptres(found.margin)}"
            said += " (though a smaller change was clear)" if _clear_change(visits, found, each, start) else ""
        elif each.verdict == found.verdict == "changing":
            last = each.to_last[-1].change
            said = bracketed(
                f"still changing {between}", f"by {reading(last.vector)}" if last and len(found.groups) < 3 else ""
            )
        else:
            said = f"not shown to be stable {between}"
        alike.setdefault(said, []).append(arm)

    def where(arms: list[int]) -> str:
        if len(arms) == len(found.groups):
            return "" if len(arms) == 1 else ", in every group"
        return f", in {joined([the_group(analysis, arm) for arm in arms]) if len(arms) < 3 else f'{len(arms)} groups'}"

    return f"The mean astigmatism was {'; and '.join(said + where(arms) for said, arms in alike.items())}."


def has_moved_on(analysis: Analysis) -> bool:
    """Whether some group clearly changed after its first visit, and was not stable from it."""
    if (found := STABILITY.of(analysis)) is None:
        return False
    visits = settling(analysis.cohort)
    return any(_clear_change(visits, found, each, 0) and each.stable_from != 0 for each in found.groups)


def _in_group(analysis: Analysis, arm: int, text: str) -> str:
    return text if arm == ALL else f"In {the_group(analysis, arm)}, {mid_sentence(text)}"


def _of_group(visits: list[Visit], overall: Stability, found: GroupStability) -> str:
    step, between = found.to_last[-1], f"between {time_of(visits[-2])} and {time_of(visits[-1])}"
    if found.stable_from is not None:
        start = time_of(visits[found.stable_from])
        stable = f"The mean astigmatism was stable from {start}, to within {dioptres(overall.margin)}."
        return sentences(stable, _clear_change(visits, overall, found, found.stable_from))
    if step.change is None or step.largest is None or step.cylinder is None:
        return "Too few patients were seen at both of the last two visits to say whether the astigmatism was stable."
    if found.verdict == overall.verdict == "changing":
        return f"The astigmatism was still changing {between}: {_changes(step, 0.05, found.drift_a_month)}."
    reach = max(step.largest, -(step.cylinder.low or 0), step.cylinder.high or 0)
    size = (
        "just exceed" if dioptres(reach) == dioptres(overall.margin) else f"be as large as {dioptres(reach)}, against"
    )
    undecided = (
        f"Stability was neither shown nor ruled out: the mean change {between} could {size} the margin of "
        f"{dioptres(overall.margin)}."
    )
    return sentences(undecided, _clear_change(visits, overall, found, len(visits) - 2))


def _clear_change(visits: list[Visit], overall: Stability, found: GroupStability, start: int) -> str:
    """It is stated however small it is, after allowing for two tests in each group."""
    changes = _changes(found.to_last[start], 0.05 / (2 * len(overall.groups)))
    return changes and f"There was a clear change from {time_of(visits[start])} on: {changes}."


def _changes(step: ChangeToLast, clear: float, a_month: float | None = None) -> str:
    parts = []
    if step.change and step.p is not None and step.p < clear:
        parts.append(
            f"the mean vector moved by {bracketed(reading(step.change.vector), _rate(a_month), p_value(step.p))}"
        )
    if step.cylinder and step.cylinder_p is not None and step.cylinder_p < clear:
        is_fine = min(abs(step.cylinder.low or 0), abs(step.cylinder.high or 0)) < 0.005
        parts.append(f"the mean cylinder changed by {with_ci(step.cylinder, decimals=3 if is_fine else 2)}")
    return ", and ".join(parts)


def _rate(a_month: float | None) -> str:
    """A slow drift goes by the year, so that it is not printed as none."""
    if a_month is None:
        return ""
    if a_month >= _SLOW:
        return f"{dioptres(a_month)} a month"
    return f"{12 * a_month:.{2 if 12 * a_month >= _SLOW else 3}f}\u00a0D a year"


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
