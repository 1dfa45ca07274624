"""What did the incision do?"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from torusgui.analysis.readings import incisions, is_correcting, panel_vectors
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.incision import turn_to_incision
from torusgui.clinic.study import REFRACTION
from torusgui.content.blocks import Block, Caution, Paragraph, Remedy, Table, shown
from torusgui.content.differences import Wording, difference_sentence, outcomes_table, with_ci
from torusgui.content.names import adjusted_for, group_label, in_each_group, the_group
from torusgui.content.view import View
from torusgui.content.words import (
    bracketed,
    count,
    joined,
    number,
    p_cell,
    p_value,
    reading,
    resampling_unit,
    sentences,
)
from torusgui.stats.patients.estimates import Estimate
from torusgui.topics.incision.stages import FLATTENING, SIDES_OF_SIA, Flattening, sides_cancel
from torusgui.topics.surgery.stages import SURGERY
from torusgui.topics.traps.stages import SLIPS
from torusgui.topics.vectors.figures import from_the_incision


def flattening_finding(analysis: Analysis) -> str:
    if (found := FLATTENING.of(analysis)) is None:
        return ""
    means = found.flattening.arms
    sizes = in_each_group(
        analysis, {arm: _size(mean, is_biased=bool({arm, ALL} & set(found.on_the_axis))) for arm, mean in means.items()}
    )
    wording = Wording("flattening", "had less flattening", adjusted_for(analysis))
    return sentences(
        f"The mean flattening at the incision's meridian was {sizes}.",
        difference_sentence(analysis, found.flattening, wording),
        _how_to_use(analysis, found, means),
    )


def _size(mean: Estimate, is_biased: bool) -> str:
    """Where noise passes for flattening, the interval would hardly ever hold the truth."""
    return with_ci(replace(mean, low=None, high=None) if is_biased else mean)


def is_for_a_calculator(analysis: Analysis) -> bool:
    """Only the cornea's own change after a neutral incision is."""
    eyes = analysis.eyes
    return not is_correcting(analysis) and REFRACTION not in (eyes.earlier.series, eyes.later.series)


def _how_to_use(analysis: Analysis, found: Flattening, means: Mapping[int, Estimate]) -> str:
    if found.on_the_axis:
        return "Where incisions followed the measured axis, some or all of the flattening is measurement noise."
    if not is_for_a_calculator(analysis):
        return ""
    text = "This flattening is the SIA that a toric lens calculator asks for"
    if SLIPS.of(analysis):
        text += ", but outlying eyes may distort it"
    return f"{text}; a negative one counts as 0." if any(mean.value < 0 for mean in means.values()) else f"{text}."


def sides_finding(analysis: Analysis) -> str:
    """Where there are no groups to compare, or the two sides cancel."""
    found = SIDES_OF_SIA.of(analysis) or {}
    is_the_question = ALL in found and not analysis.eyes.has_pair
    said = []
    for arm, each in found.items():
        if is_the_question or each.is_mirrored:
            right, left = (reading(centroid.vector) for centroid in each.centroids)
            where = "The" if arm == ALL else f"In {the_group(analysis, arm)} the"
            test = "" if each.p is None else f"{p_value(each.p)} for a difference"
            said.append(bracketed(f"{where} mean SIA was {right} in right eyes and {left} in left eyes", test) + ".")
    if sides_cancel(analysis):
        said.append("The two sides cancel, so the centroid of both together understates the SIA.")
    return sentences(*said)


def cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    if (found := FLATTENING.of(analysis)) and found.on_the_axis:
        where = joined([the_group(analysis, arm) for arm in found.on_the_axis if arm != ALL])
        said = (
            f"The incisions{f' in {where}' if where else ''} followed each eye's measured axis. Measurement noise then "
            "passes for flattening, even with no surgery at all (regression to the mean), so the flattening is "
            "overstated."
        )
        advice = "Do not enter it in a lens calculator."
        yield Caution("regression_to_mean", "Some of the flattening is noise", f"{said} {advice}", for_paper=said)
    if sides_cancel(analysis):
        is_on = analysis.cohort.rules.mirror_left
        said = (
            f"{'After mirroring, the' if is_on else 'The'} oblique part of the SIA had opposite signs in right and "
            "left eyes, so it cancels in the mean SIA and in the comparison of vectors, which understate the effect."
        )
        advice = "Undo the mirroring." if is_on else "If the incisions were mirror images, mirror the left eyes."
        remedy = Remedy("Undo the mirroring" if is_on else "Mirror the left eyes", (("mirror_left", not is_on),))
        title, flags = "Right and left eyes cancel each other", "" if is_on else "--mirror-left"
        yield Caution("mirrored_incisions", title, f"{said} {advice}", for_paper=said, remedy=remedy, flags=flags)


def section(analysis: Analysis, view: View) -> list[Block]:
    found = FLATTENING(analysis)
    note = "Torque is steepening 45° anticlockwise of the incision."
    if lost := len(analysis.cohort.with_vectors) - found.flattening.means[ALL].eyes:
        note += f" The incision is not known for {count(lost, 'eye')}."
    table = outcomes_table(
        analysis, "SIA at the incision", {"Flattening (D)": found.flattening, "Torque (D)": found.torque}, note
    )
    return [Paragraph(flattening_finding(analysis), "finding"), table]


def figure(analysis: Analysis, view: View) -> list[Block]:
    if not (surgery := SURGERY.of(analysis)) or (meridians := incisions(analysis)) is None:
        return []
    turned = turn_to_incision(panel_vectors(analysis.cohort)["change"], meridians)
    return [shown(from_the_incision(analysis.cohort, surgery, turned, view.regions))]


def sides_section(analysis: Analysis, view: View) -> list[Block]:
    rows = []
    for arm, each in SIDES_OF_SIA(analysis).items():
        right, left = (reading(centroid.vector) for centroid in each.centroids)
        rows.append(
            (group_label(analysis, arm), number(each.eyes[0], 0), right, number(each.eyes[1], 0), left, p_cell(each.p))
        )
    note = f"p is Hotelling's test of the two mean vectors, by {resampling_unit(analysis)}."
    if analysis.cohort.rules.mirror_left:
        note += " Left eyes are mirrored."
    columns = ("", "Right eyes", "Their mean SIA", "Left eyes", "Their mean SIA", "p")
    lead = sides_finding(analysis)
    table = Table("Right and left eyes", columns, "wr", rows, note)
    return [Paragraph(lead, "finding"), table] if lead else [table]
