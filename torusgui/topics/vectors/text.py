"""The mean vectors in words."""

import numpy as np

from torusgui.analysis.readings import arms_of, is_correcting, is_sequence, panel_vectors
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.content.blocks import Block, Paragraph, shown
from torusgui.content.names import at, in_each_group, kind_of, time_of, visit_name
from torusgui.content.view import View
from torusgui.content.words import bracketed, capitalised, count, joined, mean_vector, reading, sentences, turn
from torusgui.stats.circular import circular_mean, signed
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.vectors import figures, tables
from torusgui.topics.vectors.stages import CORNEAL_SIA, PANELS, VECTORS, corneal_pair


def question(analysis: Analysis) -> str:
    if not analysis.eyes.spans_surgery:
        return "What changed?" if is_sequence(analysis) else "How do the two readings differ?"
    is_induction = analysis.aim is Aim.INDUCTION
    return "How much astigmatism did surgery induce?" if is_induction else "How did the astigmatism change as a vector?"


def finding(analysis: Analysis) -> str:
    """The change is given in one way only: as each group's mean vector."""
    eyes, vectors = analysis.eyes, VECTORS(analysis)
    arms = vectors.change_by_group or {ALL: vectors.change}
    sizes = {
        arm: mean_vector(s.vector, s.centroid_ellipse if len(arms) == 1 else None, s.centroid_p)
        for arm, s in arms.items()
    }
    means = in_each_group(analysis, sizes)
    if eyes.groups and not vectors.change_by_group:
        return f"No group has the {MIN_PATIENTS} patients that a mean vector needs."
    if not eyes.has_pair:
        return f"The mean surgically induced astigmatism (SIA), as a vector (the centroid), was {means}."
    if not eyes.spans_surgery:
        if is_sequence(analysis):
            return f"From {time_of(eyes.earlier)} to {time_of(eyes.later)}, the mean vector change was {means}."
        return f"As a mean vector, {visit_name(eyes.later)} minus {visit_name(eyes.earlier)} was {means}."
    what = f"{capitalised(at(eyes.later))}, the mean surgically induced astigmatism (SIA), as a vector (the centroid)"
    if eyes.earlier.series != eyes.later.series and kind_of(eyes.earlier) and kind_of(eyes.later):
        what += f" from the {kind_of(eyes.earlier)}astigmatism before to the {kind_of(eyes.later)}astigmatism after"
    cancels = "Corrections along different axes cancel in such a mean, so it does not show how much was corrected."
    return sentences(f"{what}, was {means}.", cancels if is_correcting(analysis) else "")


def corneal_finding(analysis: Analysis) -> str:
    if not ((found := CORNEAL_SIA.of(analysis)) and (pair := corneal_pair(analysis))):
        return ""
    means = {arm: bracketed(reading(each.centroid.vector), count(each.eyes, "eye")) for arm, each in found.items()}
    return f"On the cornea alone, the mean SIA {at(pair[1])} was {in_each_group(analysis, means)}."


def turn_finding(analysis: Analysis) -> str:
    """Where there are no cylinders."""
    cohort, eyes, scale = analysis.cohort, analysis.eyes, analysis.cohort.true_scale
    sizes, means = {}, []
    for arm, chosen in arms_of(cohort, cohort.used[~cohort.imputed]).items():
        turns = signed(scale.angle(eyes.later.axis[chosen]) - scale.angle(eyes.earlier.axis[chosen]))
        sizes[arm], mean = f"{np.median(abs(scale.degrees(turns))):.0f}°", circular_mean(turns)
        means.append("not defined" if mean is None else turn(float(scale.degrees(signed(mean)))))
    return (
        f"Between {visit_name(eyes.earlier)} and {visit_name(eyes.later)}, the median difference in {scale.noun} was "
        f"{in_each_group(analysis, sizes)}. The mean turn was {joined(means)}."
    )


def section(analysis: Analysis, view: View) -> list[Block]:
    cohort, panels = analysis.cohort, PANELS(analysis)
    figure = figures.standard_panels(
        cohort, panels, panel_vectors(cohort), tables.titles_of(analysis, panels), view.regions
    )
    lead = Paragraph(sentences(finding(analysis), corneal_finding(analysis)), "finding")
    return [lead, shown(figure), tables.centroids(analysis, panels)]


def details(analysis: Analysis, view: View) -> list[Block]:
    panels = PANELS(analysis)
    blocks: list[Block] = [
        tables.sizes(analysis, panels),
        *tables.group_tests(analysis, panels),
        tables.cumulative(analysis, panels),
    ]
    return [*blocks, tables.orientations(analysis)] if analysis.eyes.has_pair else blocks
