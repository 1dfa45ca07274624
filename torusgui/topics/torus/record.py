"""What an analysis puts on the torus."""

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.content.blocks import Block, Paragraph, shown
from torusgui.content.names import the_group
from torusgui.content.view import MAIN_MODEL, View
from torusgui.content.words import count, sentences
from torusgui.figures.drawing import axis_title, eye_points
from torusgui.figures.flat import CURVE
from torusgui.figures.spec import Figure
from torusgui.figures.torus import figure as torus
from torusgui.figures.torus.scene import MOST_DOTS
from torusgui.figures.torus.subject import Curve, GroupCurve, PredictedEye, Subject
from torusgui.stats.regression.comparison import MODELS
from torusgui.topics.fit import picker
from torusgui.topics.fit.figures import crowding_note, whose
from torusgui.topics.fit.group_laws import cohort_of
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.fit.text import dependence, estimates_table, toroidal_note
from torusgui.topics.record import Section, Topic, gives_models_in_full
from torusgui.topics.regression import accuracy, models, prediction
from torusgui.topics.regression.comparison import IN_A_SENTENCE
from torusgui.topics.regression.figures import curve_label
from torusgui.topics.torus.finding import finding


def torus_figure(analysis: Analysis, view: View) -> Figure:
    groups, key = picker.shown_groups(analysis, view), models.chosen_model(analysis, view)
    subjects = [_subject(analysis, view, key, group, is_alone=len(groups) == 1) for group in groups]
    note = _of_the_model(analysis, view, key, subjects)
    note += _without_an_axis(analysis, groups) + crowding_note(analysis, groups, MOST_DOTS)
    return torus.figure(subjects, view.torus, torus.TITLE + whose(analysis, groups), note)


def has_other_curves(analysis: Analysis, view: View) -> bool:
    """Whether the one torus of all eyes can show a curve for each group."""
    key, given = models.chosen_model(analysis, view), prediction.given_eye(analysis, view)
    return not picker.is_by_group(analysis, view) and bool(prediction.curves_by_group(analysis, key, given))


def section(analysis: Analysis, view: View) -> list[Block]:
    cautions = models.about_pooling(analysis, view, models.chosen_model(analysis, view))
    return [Paragraph(finding(analysis, view)), *cautions, shown(torus_figure(analysis, view))]


def _models_in_brief(analysis: Analysis, view: View) -> list[Block]:
    """For the appendix of a surgical study."""
    said = sentences(dependence(analysis), accuracy.error(analysis, view))
    return [Paragraph(said), *section(analysis, view), estimates_table(analysis), *toroidal_note(analysis)]


def _subject(analysis: Analysis, view: View, key: str, group: int, is_alone: bool) -> Subject:
    cohort, scale, truth = cohort_of(analysis, group), analysis.scale, analysis.true_law
    given, toroidal = prediction.given_eye(analysis, view, group), picker.toroidal_fit(analysis, group).distribution
    found = prediction.predict(analysis, key, given)
    outcome = " or ".join(map(scale.write, found.expected))
    label = f"Predicted eye: {scale.write(given.axis)} → {outcome}" if is_alone else ""
    eye = PredictedEye(float(scale.angle(given.axis)), float(scale.angle(found.expected[0])), label)
    means = prediction.curves_by_group(analysis, key, given) if group == ALL else {}
    others = [GroupCurve(g, mean, f"{cohort.eyes.groups[g]}, fitted") for g, mean in means.items() if g != found.group]
    companion = Curve(toroidal.mean_direction(CURVE), MODELS[MAIN_MODEL].name)
    return Subject(
        scale,
        (axis_title(cohort.predictor, scale), axis_title(cohort.response, scale)),
        tuple(eye_points(cohort, cohort.theta, cohort.phi, most=MOST_DOTS)),
        curve_label(analysis, key, given),
        prediction.along_curve(analysis, key, given),
        joint_law=picker.joint_law(analysis, key, group),
        group=found.group,
        companion=companion if is_alone and key != MAIN_MODEL else None,
        groups=tuple(others),
        predicted=None if found.is_nearly_random else eye,
        truth=Curve(truth.mean_direction(CURVE), "True curve") if truth else None,
        title="" if is_alone else models.title(analysis, key, group),
    )


def _of_the_model(analysis: Analysis, view: View, key: str, subjects: list[Subject]) -> str:
    """Side by side, the key does not name the model. Among all eyes, its band may be that of only some."""
    size = prediction.given_eye(analysis, view).cylinder
    cylinder = f"for a cylinder of {size:.2f} D" if MODELS[key].needs_vectors else ""
    if len(subjects) > 1:
        return f" The curves and bands are by {', '.join(filter(None, [IN_A_SENTENCE[key], cylinder]))}."
    group = "" if subjects[0].group == ALL else f" in {the_group(analysis, subjects[0].group)}"
    return f" The band and the shades are {cylinder}{group}." if cylinder else ""


def _without_an_axis(analysis: Analysis, groups: list[int]) -> str:
    eyes, chosen = analysis.eyes, analysis.cohort.with_vectors
    if groups != [ALL]:
        chosen = chosen[np.isin(eyes.group[chosen], groups)]
    zeros = int(np.sum(np.abs(eyes.vectors(chosen)).min(axis=0) == 0)) if len(chosen) else 0
    return f" Not drawn: {count(zeros, 'eye')} with no cylinder, and so no axis." if zeros else ""


TOPIC = Topic(
    ranks={Aim.PREDICTION: 2},
    sections=(
        Section(
            "torus",
            "The torus",
            section,
            ESTIMATES,
            short_for=(Aim.PREDICTION,),
            applies=gives_models_in_full,
            in_results_tab=False,
        ),
        Section(
            "models",
            "The toroidal model and the torus",
            _models_in_brief,
            ESTIMATES,
            applies=lambda analysis, view: not gives_models_in_full(analysis, view),
            in_results_tab=False,
        ),
    ),
)
