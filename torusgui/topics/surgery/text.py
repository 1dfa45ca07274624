"""What did surgery do? Alpins' indices, and the SIA as seen from the incision."""

import numpy as np

from torusgui.analysis.readings import by_group, is_correcting, panel_vectors, targets
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.alpins import MIN_TIA, AlpinsSummary, EyeIndices, eye_indices
from torusgui.clinic.study import KERATOMETRY
from torusgui.content.blocks import Block, Paragraph, Table, shown
from torusgui.content.names import group_label, in_each_group, in_order, the_group
from torusgui.content.view import View
from torusgui.content.words import NONE, count, dioptres, joined, number, reading, sentences
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.surgery import figures as alpins
from torusgui.topics.surgery.stages import SURGERY, Surgery

_ASTRAY = 22.5  # degrees, at which as much of the SIA turns the axis as corrects it
_MEASURES = {
    "tia": ("TIA (D)", 2),
    "sia": ("SIA (D)", 2),
    "dv": ("Difference vector (D)", 2),
    "correction_index": ("Correction index", 2),
    "index_of_success": ("Index of success", 2),
    "magnitude_of_error": ("Magnitude of error (D)", 2),
    "angle_of_error": ("Angle of error (°)", 1),
    "absolute_angle_of_error": ("Absolute angle of error (°)", 1),
}


def _indexed_arms(analysis: Analysis) -> dict[int, AlpinsSummary]:
    found = in_order(analysis, by_group(SURGERY(analysis).alpins))
    return {
        arm: each
        for arm, each in found.items()
        if each.correction_index_geometric_mean and each.patients >= MIN_PATIENTS
    }


def finding(analysis: Analysis, in_full: bool = True) -> str:
    arms = _indexed_arms(analysis)
    if not arms:
        return f"Too few eyes changed, or aimed at a change of {MIN_TIA:g} D or more, for Alpins' indices."
    target = "each eye's target" if "error" in panel_vectors(analysis.cohort) else "a target of no astigmatism"
    indices = in_each_group(analysis, {arm: number(each.correction_index_geometric_mean) for arm, each in arms.items()})
    angles = joined([number(each.absolute_angle_of_error_mean, 1, "°") for each in arms.values()])
    successes = joined([number(each.index_of_success_mean) for each in arms.values()])
    text = f"Against {target}, the correction index (geometric mean; 1 is ideal) was {indices}."
    if not in_full and list(arms) == [ALL] and analysis.eyes.later.series == KERATOMETRY:
        sizes = np.abs(panel_vectors(analysis.cohort)["change"])
        text = f"Each eye's SIA averaged {dioptres(float(np.nanmean(sizes)))} in size. {text}"
    if in_full:
        text += (
            f" The mean absolute angle of error was {angles}, and the mean index of success (0 is ideal) {successes}."
        )
    return sentences(text, about_straying(analysis))


def about_straying(analysis: Analysis) -> str:
    arms = _indexed_arms(analysis)
    if not (astray := [arm for arm, each in arms.items() if (each.absolute_angle_of_error_mean or 0) > _ASTRAY]):
        return ""
    where = "" if astray == [ALL] else f" in {joined([the_group(analysis, arm) for arm in astray])}"
    return f"The change{where} was so far off its axis that the correction index does not measure correction."


def section(analysis: Analysis, view: View) -> list[Block]:
    blocks: list[Block] = [Paragraph(finding(analysis), "finding" if analysis.aim is Aim.CORRECTION else "lead")]
    if not is_correcting(analysis):
        blocks.append(
            Paragraph("These indices apply only if surgery set out to correct astigmatism. If not, do not quote them.")
        )
    found = SURGERY(analysis)
    if found.alpins[ALL].eyes:
        blocks.append(shown(alpins.standard_panels(analysis.cohort, found.alpins, indices_of(analysis))))
    return blocks


def details(analysis: Analysis, view: View) -> list[Block]:
    return [_alpins_table(analysis, SURGERY(analysis))] if SURGERY(analysis).alpins[ALL].eyes else []


def indices_of(analysis: Analysis) -> EyeIndices:
    """Of the eyes that have both readings."""
    eyes, chosen = analysis.eyes, analysis.cohort.with_vectors
    return eye_indices(*eyes.vectors(chosen), targets(analysis.cohort)[chosen])


def _alpins_table(analysis: Analysis, found: Surgery) -> Table:
    arms, overall = in_order(analysis, by_group(found.alpins)), found.alpins[ALL]
    summaries = list(arms.values())

    def mean_and_sd(summary: AlpinsSummary, name: str, decimals: int) -> str:
        mean, sd = getattr(summary, f"{name}_mean"), getattr(summary, f"{name}_sd")
        return number(mean, decimals) if sd is None else f"{number(mean, decimals)} ± {number(sd, decimals)}"

    def centroid(summary: AlpinsSummary, name: str) -> str:
        at = getattr(summary, f"{name}_centroid")
        return reading(at.vector) if at else NONE

    rows = [("Eyes", *(number(summary.eyes, 0) for summary in summaries))]
    rows += [
        (label, *(mean_and_sd(s, name, decimals) for s in summaries)) for name, (label, decimals) in _MEASURES.items()
    ]
    rows.insert(5, ("Its geometric mean", *(number(s.correction_index_geometric_mean) for s in summaries)))
    rows += [
        (f"Centroid of the {name.upper()}", *(centroid(s, name) for s in summaries)) for name in ("tia", "sia", "dv")
    ]
    note = (
        "Mean ± SD. TIA is the change aimed at, and the difference vector (DV) what is left to do. The correction "
        "index is SIA ÷ TIA, and the index of success DV ÷ TIA."
    )
    if overall.eyes_with_small_tia:
        note += f" Left out: {count(overall.eyes_with_small_tia, 'eye')} with a TIA below {MIN_TIA:g} D."
    if overall.eyes_with_zero_sia:
        note += (
            f" With no SIA, {count(overall.eyes_with_zero_sia, 'eye')} could not count in the angles or the geometric "
            "mean."
        )
    if len(arms) == 1 and (line := overall.line):
        note += (
            f" The least-squares line of SIA on TIA has slope {number(line.slope)} and intercept "
            f"{number(line.intercept)} D."
        )
    return Table("Alpins indices", ("", *(group_label(analysis, group) for group in arms)), "wr", rows, note)
