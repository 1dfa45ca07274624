"""Figures of the regression models."""

from dataclasses import replace

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.axes import Scale
from torusgui.clinic.vectors import to_vector
from torusgui.content.names import the_group
from torusgui.content.view import LEVELS, MAIN_MODEL
from torusgui.figures import double_angle, flat
from torusgui.figures.dials import dial, face, wedges_of
from torusgui.figures.drawing import (
    arc,
    axis_title,
    broken,
    clinical_axis,
    edges_over_crowd,
    eye_points,
    guide,
    marker,
    over_crowd,
    thinning_note,
)
from torusgui.figures.flat import CURVE
from torusgui.figures.layers import Area, Layer, Line, Points
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.circular import qq_distance, signed, unit, wrap
from torusgui.stats.regression.comparison import MODELS
from torusgui.topics.fit.figures import square
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression import prediction
from torusgui.topics.regression.prediction import ExpectedReading, Given, Prediction
from torusgui.topics.regression.stages import predictor_vectors


def curve(analysis: Analysis, key: str, given: Given, levels: tuple[float, ...], reverse: bool) -> Figure:
    cohort, scale, law = analysis.cohort, analysis.scale, ESTIMATES(analysis).law
    forecast, cylinder = prediction.along_curve(analysis, key, given), given.cylinder
    bands = [flat.band(scale, forecast.mean, forecast.half_width(level), level) for level in sorted(levels)[::-1]]
    layers: list[Layer] = [*bands]
    if key != "no_change":
        layers.append(guide([[0, scale.span * (1 + 1j)]], "muted", True, "Same axis"))
    layers += eye_points(cohort, scale.degrees(cohort.theta), scale.degrees(cohort.phi))
    layers += edges_over_crowd(bands, len(cohort))
    lines = []
    if key != MAIN_MODEL:
        lines.append(flat.curve(scale, law.mean_direction(CURVE), "ink", MODELS[MAIN_MODEL].name, dashed=True))
    if (own := prediction.group_of(analysis, key, given)) is not None:
        others = {g: mean for g, mean in prediction.curves_by_group(analysis, key, given).items() if g != own}
        lines += [flat.group_curve(scale, mean, g, f"{cohort.eyes.groups[g]}, fitted") for g, mean in others.items()]
    if reverse:
        lines.append(flat.curve(scale, law.reverse_mean_direction(CURVE), "second", "Reverse regression", upright=True))
    if truth := analysis.true_law:
        lines.append(flat.curve(scale, truth.mean_direction(CURVE), "truth", "True curve", dashed=True))
    label = curve_label(analysis, key, given)
    if own is None:
        lines.append(flat.curve(scale, forecast.mean, "curve", label))
    else:
        lines.append(replace(flat.group_curve(scale, forecast.mean, own, label), width=2.6))
    for line in lines:
        layers += over_crowd(line, len(cohort))
    caption = (
        "The curve is the expected axis, and the bands hold the stated share of eyes if the model is right. Opposite "
        "edges are the same axis, so the curve leaves at one and comes back at the other."
    )
    if MODELS[key].needs_vectors:
        caption += f" Curve and bands are for a cylinder of {cylinder:.2f} D"
        caption += "" if own is None else f" in {the_group(analysis, own)}"
        caption += " and the first of each pair of axes." if scale.is_folded else "; other eyes have their own."
    return Figure(
        "regression", "The regression curve", caption + thinning_note(len(cohort)), (square(analysis, layers),)
    )


def curve_label(analysis: Analysis, key: str, given: Given) -> str:
    group = prediction.group_of(analysis, key, given)
    label = MODELS[key].name + (f" at {given.cylinder:.2f} D" if MODELS[key].needs_vectors else "")
    return label if group is None else f"{label}, {analysis.eyes.groups[group]}"


def expected_reading(given: Given, found: ExpectedReading) -> Figure:
    mean, start = found.vector, to_vector([given.cylinder or 0], [given.axis])
    step = double_angle.ring_step(max(abs(mean) + found.radii[-1], abs(start[0])))
    discs = zip(LEVELS[::-1], found.radii[::-1], ("shade1", "shade2", "shade3"), strict=True)
    shaded = [Area(*broken([mean + arc(radius)]), shade, f"{level:.0%} region") for level, radius, shade in discs]
    points = [Points(start.real, start.imag, "ink", size=6, hollow=True, label="Given reading")]
    panel = double_angle.plane(step, [*points, marker(np.array([mean]), "curve", "Expected reading")])
    caption = "A double-angle plot. The centre is no cylinder, and each disc should hold the stated share of such eyes."
    return Figure(
        "predicted-reading", "The whole predicted reading", caption, (replace(panel, layers=(*shaded, *panel.layers)),)
    )


def qq_plots(analysis: Analysis, keys: list[str]) -> Figure:
    cohort, scale = analysis.cohort, analysis.scale
    panels = []
    for key in keys:
        predicted = wrap(prediction.for_cohort(analysis, key).mean)
        # Each eye keeps its observed value, and is plotted against the prediction of the same rank.
        of_same_rank = np.sort(predicted)[np.argsort(np.argsort(cohort.phi, kind="stable"))]
        points = eye_points(cohort, scale.degrees(of_same_rank), scale.degrees(cohort.phi))
        layers: tuple[Layer, ...] = (guide([[0, scale.span * (1 + 1j)]], "muted", True), *points)
        title = f"{MODELS[key].name}: distance {qq_distance(cohort.phi, predicted):.3f}"
        panels.append(
            Panel(layers, clinical_axis(scale, "Predicted, sorted"), clinical_axis(scale, "Observed, sorted"), title)
        )
    caption = (
        "The distance is Banerjee and Biswas's: the points' mean distance from the diagonal, in radians of the model's "
        "angle. It compares the two spreads, not eye with eye, so a small one does not show good prediction."
    )
    return Figure("qq", "QQ plots of observed against predicted", caption + thinning_note(len(cohort)), tuple(panels))


def residuals(analysis: Analysis, key: str) -> Figure:
    cohort, scale = analysis.cohort, analysis.scale
    expected = prediction.for_cohort(analysis, key).mean
    residual, half = scale.degrees(signed(cohort.phi - expected)), scale.span / 2
    ticks = tuple((place, f"{place:g}".replace("-", "−")) for place in np.linspace(-half, half, 7).tolist())
    y = Axis(-1.04 * half, 1.04 * half, "Observed − expected (°)", ticks)
    against = [(scale.degrees(cohort.theta), clinical_axis(scale, axis_title(cohort.predictor, scale)))]
    if (vectors := predictor_vectors(cohort)) is None:
        against.append((scale.degrees(expected), clinical_axis(scale, "Expected axis")))
    else:
        doublings = np.log2(np.abs(vectors))
        low, high = int(np.floor(doublings.min() + 0.1)), int(np.ceil(doublings.max() - 0.1))
        marks = tuple((float(power), f"{2.0**power:g}") for power in range(low, high + 1, 1 + (high - low) // 6))
        against.append((doublings, Axis(low - 0.2, high + 0.2, "Cylinder (D, log scale)", marks)))
    panels = tuple(
        Panel((guide([[x.low, x.high]], "muted", True), *eye_points(cohort, values, residual)), x, y, aspect=0.7)
        for values, x in against
    )
    caption = "A model that fits leaves an even cloud about the dashed line, with no slope, wave or funnel."
    return Figure("residuals", f"Residuals: {MODELS[key].name}", caption + thinning_note(len(cohort)), panels)


def prediction_dial(scale: Scale, prediction: Prediction) -> Figure:
    layers: list[Layer] = []
    for level, width, shade in reversed(
        list(zip(LEVELS, prediction.half_widths, ("shade3", "shade2", "shade1"), strict=True))
    ):
        wedges = [w for axis in prediction.expected for w in wedges_of(scale, axis - width, axis + width, 0, 1)]
        layers.append(Area(*broken(wedges), shade, f"{level:.0%} interval"))
    needles = [[0, complex(unit(np.radians(axis % scale.limit or scale.limit)))] for axis in prediction.expected]
    given = [[0, complex(unit(np.radians(prediction.axis)))]]
    layers += [
        *face(scale),
        Line(*broken(map(np.array, given)), "ink", 1.4, True, "Given axis"),
        Line(*broken(map(np.array, needles)), "curve", 2.4, label="Expected axis"),
    ]
    caption = "The dial is laid out like a trial frame." + (
        " Its two ends are the same axis." if scale.limit == 180 else ""
    )
    return Figure("prediction", "The prediction on an axis dial", caption, (dial(scale, layers, ""),))
