"""Do the measurements agree in single eyes? Whether they differ on average is a question like any other."""

import numpy as np

from torusgui.analysis.methods import methods_of, scans_by_device
from torusgui.analysis.results import Analysis
from torusgui.clinic.agreement import Agreement, Repeatability
from torusgui.clinic.aims import Aim
from torusgui.clinic.study import Visit
from torusgui.content.blocks import Block, Paragraph, Table, shown
from torusgui.content.names import in_a_sentence
from torusgui.content.view import View
from torusgui.content.words import (
    count,
    dioptres,
    interval,
    joined,
    number,
    percent,
    resampling_unit,
    sentences,
    with_ci,
    with_interval,
)
from torusgui.topics.agreement.figures import bland_altman
from torusgui.topics.agreement.stages import METHODS, Compared, Methods
from torusgui.topics.record import Headline

_MOST_STATED = 3  # pairs


def agreement_finding(analysis: Analysis, found: Methods) -> str:
    """Of one device's three or more scans, no pair is singled out."""
    are_scans = all(len(scans) == 1 and scans[0].is_repeat for scans in methods_of(analysis).values())
    if not found.pairs or (are_scans and len(found.pairs) > 1):
        return ""
    if len(found.pairs) == 1:
        return _of_two(analysis, found.pairs[0])
    widest = sorted(found.pairs, key=lambda pair: -pair.agreement.distance_95)[:_MOST_STATED]
    stated = [pair for pair in found.pairs if pair in widest]
    limits = [f"{_limits(pair.agreement)} for {_minus(analysis, pair)}" for pair in stated if pair.agreement.sd]
    distances = joined([dioptres(pair.agreement.distance_95) for pair in stated])
    which = (
        "" if len(stated) == len(found.pairs) else f"Of the {len(found.pairs)} pairs, these {len(stated)} agreed least."
    )
    return sentences(
        which,
        f"The 95% limits of agreement in cylinder were {joined(limits)}." if limits else "",
        f"As vectors, the two readings of 95% of eyes were within {distances} of each other.",
    )


def headline(analysis: Analysis) -> Headline | None:
    found = METHODS.of(analysis)
    if found is None or analysis.aim is not Aim.AGREEMENT:
        return None
    if found.devices:
        limits = [each.limit.value for each in found.devices.values()]
        subject = "Two scans of one eye on one device"
    else:
        limits, subject = [pair.agreement.distance_95 for pair in found.pairs], "Two methods' readings of one eye"
    if not limits:
        return None
    within = " to ".join(dict.fromkeys(map(dioptres, (min(limits), max(limits)))))
    text = f"{subject} lay within {within} of each other, as vectors, in 95% of cases."
    return Headline(text, bland_altman(analysis, found.pairs) if 0 < len(found.pairs) <= _MOST_STATED else None)


def _minus(analysis: Analysis, pair: Compared) -> str:
    names = list(methods_of(analysis))
    return f"{in_a_sentence(names[pair.second])} minus {in_a_sentence(names[pair.first])}"


def _limits(found: Agreement) -> str:
    low, high = found.lower_limit, found.upper_limit
    return f"{interval((low.value, high.value))}\u00a0D" if low and high else ""


def _of_two(analysis: Analysis, pair: Compared) -> str:
    found = pair.agreement
    limits = _limits(found) and f", with 95% limits of agreement of {_limits(found)}"
    text = (
        f"The mean difference in cylinder, {_minus(analysis, pair)}, was {number(found.bias.value)}\u00a0D{limits}. As "
        f"vectors, the two readings of 95% of eyes were within {dioptres(found.distance_95)} of each other."
    )
    if not found.axes_within:
        return text
    return (
        f"{text} Of the {count(found.axis_eyes, 'eye')} in which both cylinders reached 1 D, the axes were within 10° "
        f"in {percent(found.axes_within.value)}."
    )


def repeatability_finding(analysis: Analysis, found: Methods) -> str:
    devices = list(scans_by_device(analysis).items())
    if len(found.devices) < 2:
        return sentences(*(_of_one_device(analysis, each, devices[n][1]) for n, each in found.devices.items()))
    sds = [f"{with_ci(each.within_sd)} with {in_a_sentence(devices[n][0])}" for n, each in found.devices.items()]
    limits = joined([dioptres(each.limit.value) for each in found.devices.values()])
    return (
        f"The within-eye SD of the astigmatism vector was {joined(sds)}. In 95% of cases, two scans of one eye should "
        f"lie within {limits} of each other."
    )


def _of_one_device(analysis: Analysis, found: Repeatability, scans: list[Visit]) -> str:
    text = (
        f"Over {count(found.readings, 'scan')} of {count(found.eyes, 'eye')}, the within-eye SD of the astigmatism "
        f"vector was {with_ci(found.within_sd)}. Two scans of one eye should lie within {dioptres(found.limit.value)} "
        f"of each other as vectors, and their cylinders within {dioptres(found.cylinder_limit.value)}, in 95% of cases."
    )
    made = np.sum([visit.is_seen for visit in scans], axis=0)
    lone = int(np.sum((made == 1) & analysis.cohort.included))
    return f"{text} With only one scan, {count(lone, 'eye')} could not count." if lone else text


def section(analysis: Analysis, view: View) -> list[Block]:
    found = METHODS(analysis)
    said = sentences(repeatability_finding(analysis, found), agreement_finding(analysis, found))
    blocks: list[Block] = [Paragraph(said, "finding"), shown(bland_altman(analysis, found.pairs))]
    return [*blocks, _agreement_table(analysis, found), *_repeatability_table(analysis, found)]


def _agreement_table(analysis: Analysis, found: Methods) -> Table:
    names, rows = list(methods_of(analysis)), []
    for pair in found.pairs:
        each = pair.agreement
        limits = with_interval(each.lower_limit), with_interval(each.upper_limit)
        name, axes = f"{names[pair.second]} − {names[pair.first]}", with_interval(each.axes_within, as_percent=True)
        rows.append((name, number(each.eyes, 0), number(each.bias.value), *limits, number(each.distance_95), axes))
    columns = ("", "Eyes", "Bias (D)", "Lower limit (D)", "Upper limit (D)", "Distance (D)", "Axes within 10° (%)")
    note = (
        f"The bias and the limits of agreement are of the cylinder, with 95% confidence intervals by "
        f"{resampling_unit(analysis)}. The distance holds 95% of the vector differences. Axes are compared where both "
        "cylinders reach 1 D."
    )
    first = "Each device's first scan is used." if len(found.devices) > 1 else ""
    return Table("Agreement", columns, "wr", rows, sentences(note, first))


def _repeatability_table(analysis: Analysis, found: Methods) -> list[Table]:
    names = list(scans_by_device(analysis))
    rows = [
        (
            names[place] or "All scans",
            *(number(each.eyes, 0), number(each.readings, 0)),
            *map(with_interval, (each.within_sd, each.cylinder_sd)),
        )
        for place, each in found.devices.items()
    ]
    columns = ("", "Eyes", "Scans", "Of the vector (D)", "Of the cylinder (D)")
    return [Table("Within-eye SD", columns, "wr", rows)] if rows else []
