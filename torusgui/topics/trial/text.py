"""How many patients does a trial need?"""

from torusgui.analysis.results import Analysis
from torusgui.analysis.trial import POWERS, TrialSize, size_of
from torusgui.content.blocks import Block, Caution, Paragraph, Style, Table, shown
from torusgui.content.view import View
from torusgui.content.words import count, dioptres, number
from torusgui.topics.trial.figures import trial_power
from torusgui.topics.trial.stages import SCATTER


def size_for(analysis: Analysis | None, view: View) -> TrialSize:
    return size_of(view.trial, SCATTER.of(analysis) if analysis else None)


def section(analysis: Analysis | None, view: View, style: Style = "body") -> list[Block]:
    size = size_for(analysis, view)
    trial, (usual, surer) = size.trial, size.needed
    eyes = "both eyes" if trial.both_eyes else "one eye"
    goal = f"an 80% chance of detecting a difference of {dioptres(trial.difference)} between two groups"
    lead = f"No trial of a feasible size has {goal}."
    if usual and surer:
        lead = (
            f"With {eyes} of each, {count(usual, 'patient')} in each group ({2 * usual:,} in all) give {goal}. For "
            f"90%, take {surer:,} in each."
        )
    source = f"a total SD of {dioptres(trial.total_sd)}, as typed"
    if size.is_from_study and analysis:
        source = (
            f"that of “{analysis.cohort.eyes.later.name}” given “{analysis.cohort.eyes.earlier.name}” in the open study"
        )
    limits = (
        f"The scatter is {source}, and fellow eyes are taken to correlate by {number(size.scatter.correlation)}. The "
        "groups are equal, a patient's eyes are in the same group, and the test is that of the Compare tab, at 5%. "
        "Add to the numbers for drop-outs, and for a scatter that was measured in a small study."
    )
    rows = tuple(
        (name, *(number(needed, 0) for needed in sizes))
        for name, sizes in (("One eye", size.one_eye), ("Both eyes", size.both_eyes))
    )
    table = Table(
        "Patients in each group", ("Of each patient", *(f"{power:.0%} power" for power in POWERS)), "lrr", rows
    )
    return [Paragraph(lead, style), Caution("trial", "What this assumes", limits), shown(trial_power(size)), table]
