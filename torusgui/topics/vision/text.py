"""Acuity and the sphere in words, and as a table."""

from collections.abc import Callable, Iterator

import numpy as np

from torusgui.analysis.readings import arms_of
from torusgui.analysis.results import Analysis
from torusgui.analysis.vision import MONOVISION, Vision, vision_of
from torusgui.clinic.acuity import Notation, write_acuity
from torusgui.clinic.aims import Aim
from torusgui.clinic.study import Number
from torusgui.content.blocks import Table
from torusgui.content.names import at_time, group_label, in_each_group, in_order
from torusgui.content.words import NONE, capitalised, count, joined, number, out_of, percent, sentences
from torusgui.stats.arrays import Array
from torusgui.topics.vision.results import Results, Share, seeing, share, spread, within

_MOST_LISTED = 3  # groups


def results_by_group(analysis: Analysis) -> dict[int, Results]:
    vision, everyone = vision_of(analysis), np.arange(len(analysis.eyes))
    arms = in_order(analysis, arms_of(analysis.cohort, np.flatnonzero(analysis.cohort.included)))
    return {group: Results(vision, np.isin(everyone, eyes)) for group, eyes in arms.items()}


def notation_of(vision: Vision) -> Notation:
    acuity = vision.udva or vision.cdva
    return Notation(acuity.scale) if acuity else Notation.FEET


def line_named(vision: Vision, denominator: float) -> str:
    notation = notation_of(vision)
    unit = {Notation.LOGMAR: "\u00a0logMAR", Notation.LETTERS: "\u00a0letters"}.get(notation, "")
    return write_acuity(denominator, notation) + unit


def reference_name(vision: Vision) -> str:
    return f"CDVA {'before' if vision.operation == 'cornea' else 'after'} surgery"


def the_target(vision: Vision) -> str:
    return "each eye's target" if vision.has_targets else "plano, as no column gives a target"


def finding(analysis: Analysis) -> str:
    return sentences(*acuity_and_sphere(analysis))


def acuity_and_sphere(analysis: Analysis) -> tuple[str, str]:
    """A sentence on each. A study of incisions is told only of lines lost."""
    groups, vision = results_by_group(analysis), vision_of(analysis)
    lost = _lines_lost(analysis, groups)
    if analysis.aim is not Aim.CORRECTION:
        return lost and f"{capitalised(lost)}.", ""
    acuity = "; ".join(filter(None, [_acuity(analysis, vision, groups), lost]))
    on_target = _listed(analysis, {group: within(each.errors, 0.5) for group, each in groups.items()})
    aim = "its target" if vision.has_targets else "plano, the assumed target,"
    when = (
        "" if acuity and _when(vision.equivalent) == _when(vision.udva or vision.cdva) else _opening(vision.equivalent)
    )
    sphere = on_target and f"{when}the spherical equivalent was within 0.50\u00a0D of {aim} in {on_target}"
    return acuity and f"{capitalised(acuity)}.", sphere and f"{capitalised(sphere)}."


def mean_acuity(analysis: Analysis) -> str:
    """In brief, where surgery did not set out to correct. The corrected acuity shows harm or gain."""
    vision, groups = vision_of(analysis), results_by_group(analysis)
    measured = vision.cdva or vision.udva
    after = {group: spread(each.cdva if vision.cdva else each.udva) for group, each in groups.items()}
    means = {group: f"{number(each.mean)}\u00a0logMAR" for group, each in after.items() if each}
    if not 0 < len(means) <= _MOST_LISTED:
        return ""
    before = [spread(groups[group].of(vision.cdva_before)) for group in means] if vision.cdva else []
    earlier = (
        f", from {joined([number(each.mean) for each in before if each])} before surgery"
        if before and all(before)
        else ""
    )
    which = "corrected" if vision.cdva else "uncorrected"
    return capitalised(f"{_opening(measured)}the mean {which} acuity was {in_each_group(analysis, means)}{earlier}.")


def _when(measured: Number | None) -> str:
    return at_time(measured.when, measured.before_surgery) if measured and measured.when else ""


def _opening(measured: Number | None) -> str:
    return _when(measured) and f"{_when(measured)}, "


def _acuity(analysis: Analysis, vision: Vision, groups: dict[int, Results]) -> str:
    shares = {group: seeing(each.udva if vision.udva else each.cdva, 20) for group, each in groups.items()}
    if not (listed := _listed(analysis, shares)):
        return ""
    near = sum(each.aimed_off_plano for each in groups.values())
    without = f" (without the {count(near, 'eye')} aimed beyond {MONOVISION:g}\u00a0D from plano)" if near else ""
    which = "uncorrected" if vision.udva else "corrected"
    opening = _opening(vision.udva or vision.cdva)
    means = [spread(each.udva if vision.udva else each.cdva) for group, each in groups.items() if shares[group]]
    if len(means) <= _MOST_LISTED and all(means):
        listed += f", with a mean of {joined([number(each.mean) for each in means if each])}\u00a0logMAR"
    return f"{opening}{which} acuity was {line_named(vision, 20)} or better in {listed}{without}"


def _lines_lost(analysis: Analysis, groups: dict[int, Results]) -> str:
    """That none were lost is news only where the acuity before surgery was the eye's best."""
    lost = {group: share(each.lines_of_cdva <= -2) for group, each in groups.items()}
    total = sum(each.count for each in lost.values() if each)
    if not total:
        is_news = any(lost.values()) and vision_of(analysis).operation == "cornea" and analysis.aim is Aim.CORRECTION
        return "no eye lost two or more lines of corrected acuity" if is_news else ""
    counts = {group: f"{each.count:,} of {each.eyes:,}" for group, each in lost.items() if each and each.count}
    return f"{count(total, 'eye')} lost two or more lines of corrected acuity ({in_each_group(analysis, counts)})"


def _listed(analysis: Analysis, shares: dict[int, Share | None]) -> str:
    found = {group: each for group, each in shares.items() if each}
    if len(found) > _MOST_LISTED:
        least, most = (extreme(found, key=lambda group: found[group].value) for extreme in (min, max))
        return f"{' to '.join(dict.fromkeys(percent(found[group].value) for group in (least, most)))} of each group"
    listed = in_each_group(analysis, {group: out_of(each.value, each.eyes) for group, each in found.items()})
    return listed.replace(") in ", ") of ") if len(found) > 1 else listed


def table(analysis: Analysis) -> Table:
    groups, vision = results_by_group(analysis), vision_of(analysis)
    rows = [(name, *map(cell, groups.values())) for name, cell in _rows(vision)]
    rows = [row for row in rows if set(row[1:]) != {NONE}]
    near = sum(each.aimed_off_plano for each in groups.values())
    has_off_the_chart = any(np.isinf(own).any() for each in groups.values() for own in (each.udva, each.cdva))
    note = sentences(
        "Mean ± SD (eyes), or the share of the eyes that have a value.",
        "UDVA and CDVA: uncorrected and corrected distance visual acuity." if vision.udva or vision.cdva else "",
        f"Efficacy is each eye's decimal UDVA over its {reference_name(vision)}."
        if vision.udva and vision.reference
        else "",
        f"UDVA leaves out {count(near, 'eye')} aimed beyond {MONOVISION:g}\u00a0D from plano." if near else "",
        "An acuity off the chart, such as counting fingers, fails each share and is left out of the means."
        * has_off_the_chart,
        f"SE: spherical equivalent. Its error is against {the_target(vision)}." if vision.equivalent else "",
    )
    return Table(title(vision), ("", *(group_label(analysis, group) for group in groups)), "wr", rows, note)


def title(vision: Vision) -> str:
    parts = ["acuity"] * bool(vision.udva or vision.cdva) + ["spherical equivalent"] * bool(vision.equivalent)
    return capitalised(" and ".join(parts))


def _rows(vision: Vision) -> Iterator[tuple[str, Callable[[Results], str]]]:
    best, driving = line_named(vision, 20), line_named(vision, 40)
    yield f"UDVA {_when(vision.udva)} (logMAR)", lambda each: _mean(each.udva)
    yield f"UDVA {best} or better", lambda each: _share(seeing(each.udva, 20))
    yield f"UDVA {driving} or better", lambda each: _share(seeing(each.udva, 40))
    yield "CDVA before surgery (logMAR)", lambda each: _mean(each.of(vision.cdva_before))
    yield f"CDVA {_when(vision.cdva)} (logMAR)", lambda each: _mean(each.cdva)
    yield f"CDVA {best} or better", lambda each: _share(seeing(each.cdva, 20))
    yield "Lost two or more lines of CDVA", lambda each: _share(share(each.lines_of_cdva <= -2))
    yield "Efficacy index", lambda each: _mean(each.efficacy)
    if vision.operation == "cornea":
        yield "Safety index", lambda each: _mean(each.safety)
    yield "SE before surgery (D)", lambda each: _mean(each.of(vision.equivalent_before))
    yield f"Error in the SE {_when(vision.equivalent)} (D)", lambda each: _mean(each.errors)
    yield "SE within 0.50 D", lambda each: _share(within(each.errors, 0.5))
    yield "SE within 1.00 D", lambda each: _share(within(each.errors, 1.0))


def _mean(values: Array) -> str:
    found = spread(values)
    if found is None:
        return NONE
    return f"{number(found.mean)}{'' if found.sd is None else f' ± {number(found.sd)}'} ({found.eyes:,})"


def _share(found: Share | None) -> str:
    return out_of(found.value, found.eyes) if found else NONE
