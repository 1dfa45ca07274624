"""The SIA as seen from the incision, and in right eyes and left."""

from collections.abc import Iterator

from torusgui.analysis.readings import by_group, turned_changes
from torusgui.analysis.results import ALL, Analysis
from torusgui.content.blocks import Block, Caution, Paragraph, Remedy, Table, shown
from torusgui.content.names import group_label, in_each_group, in_order, the_group
from torusgui.content.view import View
from torusgui.content.words import number, reading, sentences, with_ci
from torusgui.topics.incision.figures import from_the_incision
from torusgui.topics.incision.stages import SIDES_OF_SIA, Sides
from torusgui.topics.question.stages import all_answers
from torusgui.topics.surgery.stages import SURGERY


def _cancelling(analysis: Analysis) -> dict[int, Sides]:
    """The groups whose sides cancel, if the findings give a mean SIA at all."""
    if not any(answer.question.outcome == "sia" for answer in all_answers(analysis)):
        return {}
    return {arm: each for arm, each in in_order(analysis, SIDES_OF_SIA.of(analysis) or {}).items() if each.is_mirrored}


def sides_finding(analysis: Analysis) -> str:
    said = []
    for arm, each in _cancelling(analysis).items():
        right, left = (reading(centroid.vector) for centroid in each.centroids)
        where = "The" if arm == ALL else f"In {the_group(analysis, arm)} the"
        said.append(f"{where} mean SIA was {right} in right eyes and {left} in left eyes.")
    return sentences(*said, "The two sides cancel, so the centroid of both together understates the SIA." * bool(said))


def cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    if _cancelling(analysis):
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
    surgery = SURGERY(analysis)
    if not surgery.incision:
        return [Paragraph("The incision's meridian is not known for any eye.")]
    torques = in_each_group(analysis, {arm: with_ci(each.torque) for arm, each in by_group(surgery.incision).items()})
    lead = f"The mean torque, which is steepening 45° anticlockwise of the incision, was {torques}."
    figure = from_the_incision(analysis.cohort, surgery, turned_changes(analysis), view.regions)
    return [Paragraph(lead, "lead"), shown(figure)]


def sides_section(analysis: Analysis, view: View) -> list[Block]:
    rows = []
    for arm, each in in_order(analysis, SIDES_OF_SIA(analysis)).items():
        right, left = (reading(centroid.vector) for centroid in each.centroids)
        rows.append((group_label(analysis, arm), number(each.eyes[0], 0), right, number(each.eyes[1], 0), left))
    note = "Left eyes are mirrored." if analysis.cohort.rules.mirror_left else ""
    columns = ("", "Right eyes", "Their mean SIA", "Left eyes", "Their mean SIA")
    lead = sides_finding(analysis)
    table = Table("Right and left eyes", columns, "wr", rows, note)
    return [Paragraph(lead, "finding"), table] if lead else [table]
