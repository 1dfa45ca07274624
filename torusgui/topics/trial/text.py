"""How many patients does a trial need?"""

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import MIN_REGRESSED_PATIENTS
from torusgui.analysis.trial import POWERS, Trial, TrialSize, size_of
from torusgui.content.blocks import Block, Caution, Paragraph, Style, Table, shown
from torusgui.content.view import View
from torusgui.content.words import count, dioptres, number
from torusgui.stats.effects.trial_planning import Scatter
from torusgui.topics.residual.stages import RESIDUAL
from torusgui.topics.trial.figures import trial_power
from torusgui.topics.trial.stages import SCATTER


def measured_scatter(analysis: Analysis | None, trial: Trial) -> Scatter | None:
    if analysis is None or trial.outcome == "vector":
        return SCATTER.of(analysis) if analysis else None
    left = found.after.adjusted if (found := RESIDUAL.of(analysis)) else None
    if left is None or not left.residual_sd or left.residual_sd < 0.01 or left.patients < MIN_REGRESSED_PATIENTS:
        return None
    return Scatter(left.residual_sd, left.fellow_correlation)


def size_for(analysis: Analysis | None, view: View) -> TrialSize:
    return size_of(view.trial, measured_scatter(analysis, view.trial))


def aim_of(trial: Trial) -> str:
    if trial.outcome == "vector":
        return f"detecting a vector difference of {dioptres(trial.difference)} between two groups"
    if trial.margin is None:
        return f"detecting a difference of {dioptres(trial.difference)} in the cylinder left"
    return (
        f"showing non-inferiority in the cylinder left, by a margin of {dioptres(trial.margin)}, if the two "
        f"are in truth alike"
    )


def section(analysis: Analysis | None, view: View, style: Style = "body") -> list[Block]:
    size = size_for(analysis, view)
    trial, (usual, surer) = size.trial, size.needed
    eyes = "both eyes" if trial.both_eyes else "one eye"
    goal = f"an 80% chance of {aim_of(trial)}"
    lead = f"No trial of a feasible size has {goal}."
    if usual and surer:
        lead = (
            f"With {eyes} of each, {count(usual, 'patient')} in each group ({2 * usual:,} in all) give {goal}. For "
            f"90%, take {surer:,} in each."
        )
    typed = f"a total SD of {dioptres(trial.total_sd)}"
    if trial.outcome == "cylinder":
        typed = f"an SD of {dioptres(trial.cylinder_sd)}"
    source = f"{typed}, as typed"
    if size.is_from_study and analysis:
        source = "that of the open study"
    limits = (
        f"The scatter is {source}, and fellow eyes are taken to correlate by {number(size.scatter.correlation)}. The "
        "groups are equal, a patient's eyes are in the same group, and the test is that of the Results tab, at 5%. "
        "Add to the numbers for drop-outs, and for a scatter that was measured in a small study."
    )
    rows = tuple(
        (name, *(number(needed, 0) for needed in sizes))
        for name, sizes in (("One eye", size.one_eye), ("Both eyes", size.both_eyes))
    )
    table = Table(
        "Patients in each group", ("Of each patient", *(f"{power:.0%} power" for power in POWERS)), "lr", rows
    )
    figure = trial_power(size, aim_of(trial))
    return [Paragraph(lead, style), Caution("trial", "What this assumes", limits), shown(figure), table]
