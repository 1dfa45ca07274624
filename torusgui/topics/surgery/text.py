"""What did surgery do? Alpins' indices, and the SIA as seen from the incision."""

from torusgui.analysis.readings import incisions, panel_vectors, targets
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.alpins import MIN_TIA, AlpinsSummary, EyeIndices, eye_indices
from torusgui.clinic.incision import turn_to_incision
from torusgui.content import words
from torusgui.content.blocks import Block, Paragraph, Table, shown
from torusgui.content.view import View
from torusgui.content.words import NONE, count, dioptres, joined, number, reading, with_interval
from torusgui.topics.surgery import figures as alpins
from torusgui.topics.surgery.stages import SURGERY, Surgery
from torusgui.topics.vectors import figures as vectors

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


def section(analysis: Analysis, view: View) -> list[Block]:
    cohort, found = analysis.cohort, SURGERY.of(analysis)
    assert found is not None
    blocks: list[Block] = [Paragraph(_alpins_sentence(analysis, found.alpins[ALL]))]
    if found.alpins[ALL].eyes:
        blocks += [
            shown(alpins.standard_panels(cohort, found.alpins, indices_of(analysis))),
            _alpins_table(analysis, found),
        ]
    if found.incision and (meridians := incisions(analysis)) is not None:
        turned = turn_to_incision(panel_vectors(cohort)["change"], meridians)
        blocks += [Paragraph(incision_sentence(analysis)), _incision_table(analysis, found)]
        blocks.append(shown(vectors.from_the_incision(cohort, found, turned, view.regions)))
    return blocks


def indices_of(analysis: Analysis) -> EyeIndices:
    """Of the eyes that have both readings."""
    eyes, chosen = analysis.cohort.eyes, analysis.cohort.with_vectors
    return eye_indices(*eyes.vectors(chosen), targets(analysis.cohort)[chosen])


def incision_sentence(analysis: Analysis) -> str:
    if (found := SURGERY.of(analysis)) is None or not (by_group := vectors.by_group(found.incision)):
        return ""
    names = {group: "" if group == ALL else f" with “{analysis.cohort.eyes.groups[group]}”" for group in by_group}
    sizes = joined([dioptres(found.your_sia) + names[group] for group, found in by_group.items()])
    steepened = (
        " Where the incision's meridian steepened, that counts as 0."
        if any(f.flattening.value < 0 for f in by_group.values())
        else ""
    )
    return (
        "The mean flattening at the incision, which is the SIA that a lens calculator asks for, was "
        f"{sizes}.{steepened}"
    )


def _alpins_sentence(analysis: Analysis, found: AlpinsSummary) -> str:
    if not found.eyes:
        return f"No eye aimed at a change of {MIN_TIA:g} D or more, so Alpins' indices are not defined."
    aim = "its target" if "error" in panel_vectors(analysis.cohort) else "no astigmatism, as no other target is given"
    angle = found.absolute_angle_of_error_mean
    off = "" if angle is None else f", and the SIA's axis was {angle:.0f}° from the intended one on average"
    return (
        f"Each eye is taken to aim at {aim}. In {count(found.eyes, 'eye')} the mean correction index was "
        f"{number(found.correction_index_mean)}, where 1 is ideal{off}. These indices apply only if surgery set "
        "out to correct astigmatism, as a toric lens does. If it did not, do not quote them."
    )


def _group_names(analysis: Analysis) -> dict[int, str]:
    return {ALL: "All eyes"} | dict(enumerate(analysis.cohort.eyes.groups))


def _alpins_table(analysis: Analysis, found: Surgery) -> Table:
    summaries, overall = list(found.alpins.values()), found.alpins[ALL]

    def mean_and_sd(summary: AlpinsSummary, name: str, decimals: int) -> str:
        mean, sd = getattr(summary, f"{name}_mean"), getattr(summary, f"{name}_sd")
        return number(mean, decimals) if sd is None else f"{number(mean, decimals)} ± {number(sd, decimals)}"

    def centroid(summary: AlpinsSummary, name: str) -> str:
        at = getattr(summary, f"{name}_centroid")
        return reading(complex(at.x, at.y)) if at else NONE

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
    if line := overall.line:
        note += (
            f" The least-squares line of SIA on TIA has slope {number(line.slope)} and intercept "
            f"{number(line.intercept)} D."
        )
    names = _group_names(analysis)
    return Table(
        "Alpins indices", ("", *(names[group] for group in found.alpins)), "w" + "r" * len(summaries), tuple(rows), note
    )


def _incision_table(analysis: Analysis, found: Surgery) -> Table:
    names = _group_names(analysis)
    rows = tuple(
        (
            names[group],
            number(each.eyes, 0),
            with_interval(each.flattening),
            with_interval(each.torque),
            number(each.your_sia),
        )
        for group, each in found.incision.items()
    )
    note = (
        f"Means with 95% intervals by {words.resampling_unit(analysis)}. Torque is steepening 45° anticlockwise of "
        "the incision. “Your SIA” is the mean flattening: the mean size would count measurement noise as an effect."
    )
    if lost := len(analysis.cohort.with_vectors) - found.incision[ALL].eyes:
        note += f" The incision is not known for {count(lost, 'eye')}."
    return Table(
        "SIA at the incision", ("Group", "Eyes", "Flattening (D)", "Torque (D)", "Your SIA (D)"), "wrrrr", rows, note
    )
