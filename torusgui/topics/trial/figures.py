"""The power of a planned trial."""

from torusgui.analysis.trial import TrialSize
from torusgui.figures.drawing import guide, number_axis, percent_axis
from torusgui.figures.layers import Line
from torusgui.figures.spec import Figure, Panel


def trial_power(size: TrialSize, aim: str) -> Figure:
    (patients, one), (_, both) = size.curve(False), size.curve(True)
    x = number_axis(0, patients[-1], "Patients in each group")
    layers = (
        guide([[80j, x.high + 80j]], "muted", True, "80% power"),
        Line(patients, 100 * one, "second", 1.6, size.trial.both_eyes, "One eye"),
        Line(patients, 100 * both, "curve", 1.6, not size.trial.both_eyes, "Both eyes"),
    )
    caption = f"The chance of {aim}, at the 5% level."
    panel = Panel(layers, x, percent_axis("Power (%)"), aspect=0.7)
    return Figure("trial-power", "Power against the number of patients", caption, (panel,))
