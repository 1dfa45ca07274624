"""The vectors' section, and what is said of the cornea or of axes alone."""

import numpy as np

from torusgui.analysis.readings import arms_of, panel_vectors, readings_at
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.content.blocks import Block, Paragraph, shown
from torusgui.content.names import at, in_each_group, in_order, visit_name
from torusgui.content.view import View
from torusgui.content.words import bracketed, count, dioptres, reading
from torusgui.stats.circular import signed
from torusgui.topics.vectors import figures, tables
from torusgui.topics.vectors.stages import CORNEAL_SIA, PANELS, corneal_pair

_CORRECTED = 0.85  # of a group's mean cylinder is left, or less


def corneal_finding(analysis: Analysis) -> str:
    if not ((found := CORNEAL_SIA.of(analysis)) and (pair := corneal_pair(analysis))):
        return ""
    before, after = (np.abs(readings_at(analysis.cohort, visit)) for visit in pair)
    arms = in_order(analysis, arms_of(analysis.cohort, np.flatnonzero(np.isfinite(before + after))))
    if any(after[eyes].mean() < _CORRECTED * before[eyes].mean() for eyes in arms.values()):
        # Corrections along each eye's own axis would cancel in the mean vector.
        went = {arm: f"{dioptres(before[eyes].mean())} to {dioptres(after[eyes].mean())}" for arm, eyes in arms.items()}
        return f"On the cornea alone, {at(pair[1])}, the mean cylinder had gone from {in_each_group(analysis, went)}."
    means = {arm: bracketed(reading(each.centroid.vector), count(each.eyes, "eye")) for arm, each in found.items()}
    return f"On the cornea alone, the mean SIA {at(pair[1])} was {in_each_group(analysis, means)}, as a vector."


def turn_finding(analysis: Analysis) -> str:
    """Where there are no cylinders."""
    cohort, eyes, scale = analysis.cohort, analysis.eyes, analysis.cohort.true_scale
    sizes = {}
    for arm, chosen in arms_of(cohort, cohort.used[~cohort.imputed]).items():
        turns = signed(scale.angle(eyes.later.axis[chosen]) - scale.angle(eyes.earlier.axis[chosen]))
        sizes[arm] = f"{np.median(abs(scale.degrees(turns))):.0f}°"
    return (
        f"Between {visit_name(eyes.earlier)} and {visit_name(eyes.later)}, the median difference in {scale.noun} was "
        f"{in_each_group(analysis, sizes)}."
    )


def section(analysis: Analysis, view: View) -> list[Block]:
    cohort, panels = analysis.cohort, PANELS(analysis)
    main = "later" if analysis.aim is Aim.CORRECTION else "change"
    figure = figures.standard_panels(
        cohort, panels, panel_vectors(cohort), tables.titles_of(analysis, panels), view.regions, main
    )
    lead = [Paragraph(said, "finding")] if (said := corneal_finding(analysis)) else []
    return [*lead, shown(figure), tables.centroids(analysis, panels)]


def details(analysis: Analysis, view: View) -> list[Block]:
    panels = PANELS(analysis)
    blocks: list[Block] = [tables.sizes(analysis, panels), tables.cumulative(analysis, panels)]
    return [*blocks, tables.orientations(analysis)] if analysis.eyes.has_pair else blocks
