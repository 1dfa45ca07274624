"""The record of the torus."""

from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.content.blocks import shown
from torusgui.content.view import View
from torusgui.figures.spec import Figure
from torusgui.figures.torus import figure as torus
from torusgui.figures.torus.subject import Subject
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.record import Section, Topic
from torusgui.topics.regression.prediction import chosen_model, given_eye
from torusgui.topics.torus.subject import subject_of


def torus_subject(analysis: Analysis, view: View) -> Subject:
    return subject_of(analysis, chosen_model(analysis, view), given_eye(analysis, view))


def torus_figure(analysis: Analysis, view: View) -> Figure:
    return torus.figure(torus_subject(analysis, view), view.torus)


TOPIC = Topic(
    ranks={Aim.PREDICTION: 2},
    sections=(
        Section(
            "torus",
            "The torus",
            lambda analysis, view: [shown(torus_figure(analysis, view))],
            ESTIMATES,
            short_for=(Aim.PREDICTION,),
            in_results_tab=False,
        ),
    ),
)
