"""Figures of the fitted joint law."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.axes import Scale
from torusgui.content.names import the_group
from torusgui.figures import flat
from torusgui.figures.drawing import (
    MOST_POINTS,
    axis_title,
    broken,
    clinical_axis,
    edges_over_crowd,
    eye_points,
    number_axis,
    over_crowd,
    rectangle,
    thinning_note,
)
from torusgui.figures.flat import CURVE
from torusgui.figures.layers import Area, Layer, Line, Points, Text
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU
from torusgui.stats.toroidal.joint_scores import JointLaw
from torusgui.stats.toroidal.uncertainty import DROP_95
from torusgui.topics.fit import picker
from torusgui.topics.fit.group_laws import cohort_of
from torusgui.topics.fit.stages import ESTIMATES, best_lambda_set

_MARGIN = 0.2  # of the plot's side, for each histogram
_BINS = 18


def density(analysis: Analysis, groups: Sequence[int] = (ALL,)) -> Figure:
    caption = (
        "The model expects 50%, 80% and 95% of eyes inside the shaded regions, from the strongest shade to the "
        "faintest. The bars show each axis alone, under the model's line for it. Opposite edges of the square are the "
        "same axis."
    )
    return _eyes_over("toroidal", analysis, groups, "density", caption)


def extended_density(analysis: Analysis, groups: Sequence[int] = (ALL,)) -> Figure:
    caption = (
        "The same eyes, with the regions and lines of the extended model. It allows two humps, a curve that bends, "
        "and eyes that follow it closely."
    )
    return _eyes_over("extended", analysis, groups, "extended-density", caption)


def _eyes_over(key: str, analysis: Analysis, groups: Sequence[int], name: str, caption: str) -> Figure:
    scale = analysis.scale
    names = axis_title(analysis.cohort.predictor, scale), axis_title(analysis.cohort.response, scale)

    def panel(group: int) -> Panel:
        cohort, law = cohort_of(analysis, group), picker.joint_law(analysis, key, group)
        assert law is not None
        points = eye_points(cohort, scale.degrees(cohort.theta), scale.degrees(cohort.phi))
        return density_panel(scale, names, law, cohort.theta, cohort.phi, [*points], group)

    return of_groups(
        analysis, groups, name, f"The eyes over the {key} model", caption, panel, partial(picker.title, analysis)
    )


def of_groups(
    analysis: Analysis,
    groups: Sequence[int],
    name: str,
    title: str,
    caption: str,
    panel: Callable[[int], Panel],
    panel_title: Callable[[int], str],
) -> Figure:
    """A figure on the flat torus, with a panel for each of these groups, or the one of all eyes."""
    caption += flat.folding_note(analysis.scale) + crowding_note(analysis, groups)
    if len(groups) == 1:
        return Figure(name, title + whose(analysis, groups), caption, (panel(groups[0]),))
    if analysis.cohort.imputed.any():
        caption += " Hollow marks are imputed."
    panels = tuple(_titled(panel(group), panel_title(group)) for group in groups)
    if len(groups) > 2:
        panels = tuple(replace(each, x=_sparse(each.x), y=_sparse(each.y)) for each in panels)
    panels, rows = flat.in_full_rows(panels, 3 if len(groups) in (5, 6) else 4)
    return Figure(name, title + whose(analysis, groups), caption, panels, rows=rows)


def whose(analysis: Analysis, groups: Sequence[int]) -> str:
    """Ends a figure's title."""
    if len(groups) > 1:
        return ", by group"
    return "" if groups[0] == ALL else f", in {the_group(analysis, groups[0])}"


def crowding_note(analysis: Analysis, groups: Sequence[int], most: int = MOST_POINTS) -> str:
    largest = max(len(cohort_of(analysis, group)) for group in groups)
    if len(groups) > 1 and largest > most:
        return f" At most {most:,} eyes of a group are drawn, chosen at random; all are analysed."
    return thinning_note(largest, most)


def _sparse(axis: Axis) -> Axis:
    """A small panel has room for the ends and the middle."""
    return replace(axis, ticks=axis.ticks[::3])


def _titled(panel: Panel, title: str) -> Panel:
    """The title names the group, so the key keeps only what is alike in every panel."""
    layers = [
        replace(layer, label="") if not isinstance(layer, Text) and "group" in layer.colour else layer
        for layer in panel.layers
    ]
    return replace(panel, layers=tuple(layers), title=title)


def density_panel(
    scale: Scale, names: tuple[str, str], law: JointLaw, theta: Array, phi: Array, on_top: list[Layer], group: int = ALL
) -> Panel:
    regions = flat.density_regions(scale, law, group)
    layers: list[Layer] = [*regions]
    edges = np.linspace(0, scale.span, _BINS + 1)
    each_eye = _BINS / TAU / max(len(theta), 1)
    counts = [each_eye * np.histogram(angles, _BINS, (0, TAU))[0] for angles in (theta, phi)]
    along = CURVE[::4]
    fitted = [law.marginal_theta().pdf(along), law.marginal_phi().pdf(along)]
    base, height = 1.03 * scale.span, (_MARGIN - 0.02) * scale.span / max(np.max(counts), np.max(fitted))
    for heights, line, order in zip(counts, fitted, (1, -1), strict=True):
        shapes = (rectangle(a, b, base, base + height * h) for a, b, h in zip(edges, edges[1:], heights, strict=False))
        x, y = broken(shapes)[::order]
        layers.append(Area(x, y, "grid"))
        x, y = (scale.degrees(along), base + height * line)[::order]
        layers.append(Line(x, y, "second", 1.3))
    return Panel(
        (*layers, *on_top, *edges_over_crowd(regions, len(theta))),
        clinical_axis(scale, names[0], _MARGIN),
        clinical_axis(scale, names[1], _MARGIN),
    )


def lambda_profile(analysis: Analysis, wide: bool = False) -> Figure:
    estimates = ESTIMATES(analysis)
    profile, bound = estimates.profile, estimates.fit.lambda_bound
    lam, height = np.array(profile.lam), np.array(profile.below_best)
    bottom = 1.08 * min(height.min(), -1.5 * DROP_95)
    top = -0.06 * bottom
    chosen = np.array([estimates.law.lam])
    confident = broken(rectangle(*piece, bottom, top) for piece in best_lambda_set(analysis))
    estimate = Points(chosen, np.interp(chosen, lam, height), "curve", size=6, label="Estimate")
    layers = (Area(*confident, "shade3", "95% confidence set"), Line(lam, height, "data", 1.3), estimate)
    x, y = number_axis(-bound, bound, "λ"), number_axis(bottom, top, "Relative log-likelihood")
    caption = (
        "Higher is a better fit. One tall peak means that λ is well determined. The shaded values are those "
        "that the data cannot rule out."
    )
    panel = Panel(layers, x, y, aspect=0.3 if wide else 1.0)
    return Figure("lambda-profile", "How well each λ fits", caption, (panel,), wide)


def group_curves(analysis: Analysis) -> Figure:
    cohort, scale = analysis.cohort, analysis.scale
    layers: list[Layer] = [*eye_points(cohort, scale.degrees(cohort.theta), scale.degrees(cohort.phi))]
    for entry in ESTIMATES(analysis).groups:
        if entry.fit:
            mean, label = entry.fit.distribution.mean_direction(CURVE), f"{cohort.eyes.groups[entry.group]}, fitted"
            line = flat.group_curve(scale, mean, entry.group, label)
            layers += over_crowd(line, len(cohort))
    caption = "The toroidal model, fitted to each group alone." + flat.folding_note(scale) + thinning_note(len(cohort))
    return Figure("groups", "A curve for each group", caption, (square(analysis, layers),))


def square(analysis: Analysis, layers: list[Layer]) -> Panel:
    cohort = analysis.cohort
    x, y = (
        clinical_axis(cohort.scale, axis_title(visit, cohort.scale)) for visit in (cohort.predictor, cohort.response)
    )
    return Panel(tuple(layers), x, y)
