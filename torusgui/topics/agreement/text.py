"""Do two measurements agree?"""

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Paragraph, Table, shown
from torusgui.content.differences import with_ci
from torusgui.content.names import visit_name
from torusgui.content.view import View
from torusgui.content.words import (
    bracketed,
    count,
    dioptres,
    interval,
    joined,
    mean_vector,
    number,
    p_value,
    percent,
    reading,
    resampling_unit,
    sentences,
    with_interval,
)
from torusgui.topics.agreement.figures import bland_altman
from torusgui.topics.agreement.stages import AGREEMENT, REPEATABILITY, SHIFTS, repeats_of


def agreement_finding(analysis: Analysis) -> str:
    if (found := AGREEMENT.of(analysis)) is None:
        return ""
    first, second = (visit_name(visit) for visit in (analysis.eyes.earlier, analysis.eyes.later))
    bias = f"The mean difference in cylinder, {second} minus {first}, was {with_ci(found.bias)}"
    if found.lower_limit and found.upper_limit:
        bias += (
            f", with 95% limits of agreement of {interval((found.lower_limit.value, found.upper_limit.value))}\u00a0D"
        )
    mean = mean_vector(found.difference.vector, found.difference.ellipse, found.difference.p)
    vectors = (
        f"As vectors, the mean difference was {mean}, and in 95% of eyes the two readings were "
        f"within {dioptres(found.distance_95)} of each other."
    )
    axes = ""
    if found.axes_within:
        axes = (
            f"Of the {count(found.axis_eyes, 'eye')} in which both cylinders reached 1 D, the axes were within 10° "
            f"in {percent(found.axes_within.value)}."
        )
    return sentences(f"{bias}.", vectors, axes)


def repeatability_finding(analysis: Analysis) -> str:
    if (found := REPEATABILITY.of(analysis)) is None:
        return ""
    text = (
        f"Over {count(found.readings, 'scan')} of {count(found.eyes, 'eye')}, the within-eye SD of the astigmatism "
        f"vector was {with_ci(found.within_sd)}. Two scans of one eye should lie within {dioptres(found.limit.value)} "
        f"of each other as vectors, and their cylinders within {dioptres(found.cylinder_limit.value)}, in 95% of cases."
    )
    scans = np.sum([visit.is_seen for visit in repeats_of(analysis.cohort)], axis=0)
    if lone := int(np.sum((scans == 1) & analysis.cohort.included)):
        text += f" With only one scan, {count(lone, 'eye')} could not count."
    return sentences(text, _shifts(analysis))


def _shifts(analysis: Analysis) -> str:
    scans = repeats_of(analysis.cohort)
    tested = {place: each for place, each in (SHIFTS.of(analysis) or {}).items() if each.p is not None}
    shifted = [
        bracketed(f"{visit_name(scans[place])} by {reading(shift.vector)}", p_value(shift.p))
        for place, shift in tested.items()
        if shift.p is not None and shift.p < 0.05
    ]
    if shifted:
        return (
            f"Not all of that is noise: scans differed systematically from {visit_name(scans[0])}, {joined(shifted)}."
        )
    return f"No later scan differed systematically from {visit_name(scans[0])}." if tested else ""


def section(analysis: Analysis, view: View) -> list[Block]:
    found, repeats = AGREEMENT(analysis), REPEATABILITY.of(analysis)
    rows = {
        "Eyes": number(found.eyes, 0),
        "Bias in cylinder (D)": with_interval(found.bias),
        "Lower limit of agreement (D)": with_interval(found.lower_limit),
        "Upper limit of agreement (D)": with_interval(found.upper_limit),
        "Mean vector difference": reading(found.difference.vector),
        "Distance that holds 95% of vector differences (D)": number(found.distance_95),
        f"Axes within 10°, of {count(found.axis_eyes, 'eye')} with 1 D or more (%)": with_interval(
            found.axes_within, True
        ),
    }
    if repeats:
        rows["Within-eye SD of the vector, over all scans (D)"] = with_interval(repeats.within_sd)
        rows["Within-eye SD of the cylinder, over all scans (D)"] = with_interval(repeats.cylinder_sd)
    eyes = analysis.eyes
    note = (
        f"Differences are {visit_name(eyes.later)} minus {visit_name(eyes.earlier)}. Brackets hold 95% confidence "
        f"intervals by {resampling_unit(analysis)}."
    )
    return [
        Paragraph(sentences(repeatability_finding(analysis), agreement_finding(analysis)), "finding"),
        shown(bland_altman(analysis.cohort, found)),
        Table("Agreement", ("Measure", "Value"), "wr", tuple(rows.items()), note),
    ]
