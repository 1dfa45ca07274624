"""What an analysis puts on the torus."""

from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.content.blocks import shown
from torusgui.content.view import MAIN_MODEL, View
from torusgui.figures.drawing import axis_title, eye_points, thinning_note
from torusgui.figures.flat import CURVE
from torusgui.figures.spec import Figure
from torusgui.figures.torus import figure as torus
from torusgui.figures.torus.scene import MOST_DOTS
from torusgui.figures.torus.subject import Curve, GroupCurve, PredictedEye, Subject
from torusgui.stats.regression.comparison import MODELS
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.record import Section, Topic
from torusgui.topics.regression import prediction
from torusgui.topics.regression.figures import curve_label
from torusgui.topics.regression.prediction import chosen_model, given_eye


def torus_subject(analysis: Analysis, view: View) -> Subject:
    key, given = chosen_model(analysis, view), given_eye(analysis, view)
    cohort, scale, law, truth = analysis.cohort, analysis.scale, ESTIMATES(analysis).law, analysis.true_law
    is_main, axis = key == MAIN_MODEL, given.axis
    expected = prediction.predict(analysis, key, given).expected
    outcome = f"Predicted eye: {scale.write(axis)} → {' or '.join(map(scale.write, expected))}"
    means, own = prediction.curves_by_group(analysis, key, given), prediction.group_of(analysis, key, given)
    groups = tuple(GroupCurve(g, mean, f"{cohort.eyes.groups[g]}, fitted") for g, mean in means.items() if g != own)
    return Subject(
        scale,
        (axis_title(cohort.predictor, scale), axis_title(cohort.response, scale)),
        tuple(eye_points(cohort, cohort.theta, cohort.phi, most=MOST_DOTS)),
        curve_label(analysis, key, given),
        prediction.along_curve(analysis, key, given),
        joint_law=prediction.joint_law_of(analysis, key),
        group=own,
        companion=None if is_main else Curve(law.mean_direction(CURVE), MODELS[MAIN_MODEL].name),
        groups=groups,
        predicted=PredictedEye(float(scale.angle(axis)), float(scale.angle(expected[0])), outcome),
        truth=Curve(truth.mean_direction(CURVE), "True curve") if truth else None,
        note=thinning_note(len(cohort), MOST_DOTS).strip(),
    )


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
