"""How many patients does a trial need?"""

from torusgui.analysis.results import Analysis
from torusgui.analysis.trial import POWERS
from torusgui.content.blocks import Block, Caution, Paragraph, Style, Table, shown
from torusgui.content.view import View
from torusgui.content.words import count, dioptres, number
from torusgui.topics.trial.figures import trial_power
from torusgui.topics.trial.plan import Plan, plan_for


def aim_of(plan: Plan) -> str:
    trial, words = plan.trial, plan.words
    name = words.name if words else "cylinder left"
    if trial.is_non_inferiority and trial.margin:
        margin = dioptres(trial.margin)
        return f"showing non-inferiority in the {name}, by a margin of {margin}, if the two are in truth alike"
    if words:
        return f"detecting a difference of {words.typed(plan.difference)} in the {name}"
    if trial.outcome == "vector":
        return f"detecting a vector difference of {dioptres(trial.difference)} between two groups"
    return f"detecting a difference of {dioptres(trial.difference)} in the {name}"


def section(analysis: Analysis | None, view: View, style: Style = "body") -> list[Block]:
    plan = plan_for(analysis, view.trial)
    size = plan.size
    trial, (usual, surer) = size.trial, size.needed
    eyes = "both eyes" if trial.both_eyes else "one eye"
    goal = f"an 80% chance of {aim_of(plan)}"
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
    figure = trial_power(size, aim_of(plan))
    return [Paragraph(lead, style), Caution("trial", "What this assumes", limits), shown(figure), table]
