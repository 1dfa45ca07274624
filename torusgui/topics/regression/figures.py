"""Figures of the regression models."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.axes import Scale
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.vectors import to_vector
from torusgui.content.names import group_label, the_group
from torusgui.content.view import LEVELS, MAIN_MODEL, View
from torusgui.content.words import joined
from torusgui.figures import double_angle, flat
from torusgui.figures.dials import dial, face, wedges_of
from torusgui.figures.drawing import (
    arc,
    axis_title,
    broken,
    centroid_marker,
    clinical_axis,
    edges_over_crowd,
    eye_points,
    group_line,
    guide,
    marker,
    over_crowd,
    thinning_note,
)
from torusgui.figures.flat import CURVE
from torusgui.figures.layers import Area, Layer, Line, Points
from torusgui.figures.palette import tinted
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Mask
from torusgui.stats.circular import qq_distance, signed, unit, wrap
from torusgui.stats.regression.comparison import MODELS
from torusgui.topics.fit import picker
from torusgui.topics.fit.figures import of_groups, square, whose
from torusgui.topics.fit.group_laws import cohort_of, members_of
from torusgui.topics.regression import models, prediction
from torusgui.topics.regression.comparison import IN_A_SENTENCE
from torusgui.topics.regression.prediction import ExpectedReading, Given, Prediction
from torusgui.topics.regression.stages import predictor_vectors


def curve(analysis: Analysis, view: View) -> Figure:
    key, groups, scale = models.chosen_model(analysis, view), picker.shown_groups(analysis, view), analysis.scale
    caption = (
        "The curve is the expected axis, and the bands are meant to hold the stated share of eyes. Opposite "
        "edges are the same axis, so the curve leaves at one and comes back at the other."
    )
    if len(groups) > 1:
        shares = joined([f"{level:.0%}" for level in sorted(view.levels)])
        bands = f" From the curve outwards, the shading is meant to hold {shares} of eyes." if shares else ""
        caption = f"Each curve is the axis that {IN_A_SENTENCE[key]} expects.{bands} Opposite edges are the same axis."
        caption += "" if key == "no_change" else " The dashed diagonal is no change."
    if MODELS[key].needs_vectors:
        given = prediction.given_eye(analysis, view)
        own = prediction.group_of(analysis, key, given) if groups == [ALL] else ALL
        caption += f" Curve and bands are for a cylinder of {given.cylinder:.2f} D"
        caption += "" if own == ALL else f" in {the_group(analysis, own)}"
        caption += " and the first of each pair of axes." if scale.is_folded else "; other eyes have their own."
    panel, title = partial(_curve_panel, analysis, view, key), partial(models.title, analysis, key)
    return of_groups(analysis, groups, "regression", "The regression curve", caption, panel, title)


def _curve_panel(analysis: Analysis, view: View, key: str, group: int) -> Panel:
    cohort, scale, given = cohort_of(analysis, group), analysis.scale, prediction.given_eye(analysis, view, group)
    forecast, own = prediction.along_curve(analysis, key, given), prediction.group_of(analysis, key, given)
    law = picker.toroidal_fit(analysis, group).distribution
    levels = sorted(view.levels, reverse=True)
    bands = [flat.band(scale, forecast.mean, forecast.half_width(level), level, own) for level in levels]
    layers: list[Layer] = [*bands]
    if key != "no_change":
        layers.append(guide([[0, scale.span * (1 + 1j)]], "muted", True, "Same axis"))
    layers += eye_points(cohort, scale.degrees(cohort.theta), scale.degrees(cohort.phi))
    layers += edges_over_crowd(bands, len(cohort))
    lines = []
    if key != MAIN_MODEL and len(picker.shown_groups(analysis, view)) == 1:
        lines.append(flat.curve(scale, law.mean_direction(CURVE), "ink", MODELS[MAIN_MODEL].name, dashed=True))
    if group == ALL != own:
        others = {g: mean for g, mean in prediction.curves_by_group(analysis, key, given).items() if g != own}
        lines += [flat.group_curve(scale, mean, g, f"{cohort.eyes.groups[g]}, fitted") for g, mean in others.items()]
    if view.reverse:
        lines.append(flat.curve(scale, law.reverse_mean_direction(CURVE), "second", "Reverse regression", upright=True))
    if truth := analysis.true_law:
        lines.append(flat.curve(scale, truth.mean_direction(CURVE), "truth", "True curve", dashed=True))
    label = curve_label(analysis, key, given)
    if own == ALL:
        lines.append(flat.curve(scale, forecast.mean, "curve", label))
    else:
        line = replace(flat.group_curve(scale, forecast.mean, own, label), width=2.6)
        # Dashes tell a curve from those of other groups, which a group's own panel lacks.
        lines.append(line if group == ALL else replace(line, dashes=()))
    for line in lines:
        layers += over_crowd(line, len(cohort))
    return square(analysis, layers)


def curve_label(analysis: Analysis, key: str, given: Given) -> str:
    group = prediction.group_of(analysis, key, given)
    label = MODELS[key].name + (f" at {given.cylinder:.2f} D" if MODELS[key].needs_vectors else "")
    return label if group == ALL else f"{label}, {analysis.eyes.groups[group]}"


def expected_reading(given: Given, found: ExpectedReading, group: int) -> Figure:
    mean, start = found.vector, to_vector([given.cylinder or 0], [given.axis])
    step = double_angle.ring_step(max(abs(mean) + found.radii[-1], abs(start[0])))
    discs = zip(LEVELS[::-1], found.radii[::-1], ("shade1", "shade2", "shade3"), strict=True)
    shaded = [
        Area(*broken([mean + arc(radius)]), tinted(shade, group), f"{level:.0%} region")
        for level, radius, shade in discs
    ]
    points = [Points(start.real, start.imag, "ink", size=6, hollow=True, label="Given reading")]
    panel = double_angle.plane(step, [*points, marker(np.array([mean]), "curve", "Expected reading")])
    caption = "A double-angle plot. The centre is no cylinder, and each disc should hold the stated share of such eyes."
    return Figure(
        "predicted-reading", "The whole predicted reading", caption, (replace(panel, layers=(*shaded, *panel.layers)),)
    )


def expected_readings(analysis: Analysis, given: Given, found: dict[int, ExpectedReading]) -> Figure:
    """Of the same eye in each group."""
    start, place = to_vector([given.cylinder or 0], [given.axis]), LEVELS.index(0.8)
    reach = max(abs(each.vector) + each.radii[place] for each in found.values())
    layers: list[Layer] = [Points(start.real, start.imag, "ink", size=6, hollow=True, label="Given reading")]
    for group, each in found.items():
        circle, centre = each.vector + arc(each.radii[place]), centroid_marker(group, each.vector)
        outline = group_line(group, circle.real, circle.imag, group_label(analysis, group), 1.6)
        layers += [replace(outline, symbol=centre.symbol), centre]
    panel = double_angle.plane(double_angle.ring_step(max(reach, abs(start[0]))), layers)
    caption = (
        "A double-angle plot, whose centre is no cylinder. Each mark is the reading that vector regression expects of "
        f"an eye of {given.cylinder:.2f} D @ {given.axis:g}° in that group. Its circle should hold 80% of such eyes."
    )
    return Figure("predicted-readings", "The whole predicted reading, by group", caption, (panel,))


def qq_plots(analysis: Analysis, keys: list[str], groups: Sequence[int] = (ALL,)) -> Figure:
    scale, (cohort, inside) = analysis.scale, _eyes_of(analysis, groups)
    panels = []
    for key in keys:
        predicted = wrap(prediction.expected_angles(analysis, key, groups)[inside])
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
    caption += flat.folding_note(scale) + thinning_note(len(cohort))
    return Figure("qq", "QQ plots of observed against predicted" + whose(analysis, groups), caption, tuple(panels))


def _eyes_of(analysis: Analysis, groups: Sequence[int]) -> tuple[Cohort, Mask]:
    """Of one group, or else all. The mask is among the eyes with both axes."""
    group = groups[0] if len(groups) == 1 else ALL
    return cohort_of(analysis, group), members_of(analysis.cohort, group)


def residuals(analysis: Analysis, key: str, groups: Sequence[int] = (ALL,)) -> Figure:
    scale, (cohort, inside) = analysis.scale, _eyes_of(analysis, groups)
    expected = prediction.expected_angles(analysis, key, groups)[inside]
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
    caption += flat.folding_note(scale) + thinning_note(len(cohort))
    return Figure("residuals", f"Residuals: {MODELS[key].name}{whose(analysis, groups)}", caption, panels)


def prediction_dial(scale: Scale, prediction: Prediction) -> Figure:
    layers: list[Layer] = []
    for level, width, shade in reversed(
        list(zip(LEVELS, prediction.half_widths, ("shade3", "shade2", "shade1"), strict=True))
    ):
        wedges = [w for axis in prediction.expected for w in wedges_of(scale, axis - width, axis + width, 0, 1)]
        layers.append(Area(*broken(wedges), tinted(shade, prediction.group), f"{level:.0%} interval"))
    needles = [[0, complex(unit(np.radians(axis % scale.limit or scale.limit)))] for axis in prediction.expected]
    given = [[0, complex(unit(np.radians(prediction.axis)))]]
    layers += [
        *face(scale),
        Line(*broken(map(np.array, given)), "ink", 1.4, True, "Given axis"),
    ]
    if not prediction.is_nearly_random:
        layers.append(Line(*broken(map(np.array, needles)), "curve", 2.4, label="Expected axis"))
    caption = "The dial is laid out like a trial frame." + (
        " Its two ends are the same axis." if scale.limit == 180 else ""
    )
    return Figure("prediction", "The prediction on an axis dial", caption, (dial(scale, layers, ""),))
