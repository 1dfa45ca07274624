"""Figures of simulated samples and studies."""

from dataclasses import replace

import numpy as np

from torusgui.analysis.simulation import Design, SamplerComparison
from torusgui.figures import flat
from torusgui.figures.drawing import MOST_POINTS, bars, guide, number_axis, percent_axis, point_size, thinning_note
from torusgui.figures.flat import CURVE
from torusgui.figures.layers import Line, Points
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.figures.torus import figure as torus
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.pose import Pose
from torusgui.figures.torus.scene import MOST_DOTS, TorusOptions
from torusgui.figures.torus.subject import Subject
from torusgui.stats.arrays import Array
from torusgui.stats.toroidal.studies import PowerCurve
from torusgui.topics.fit.figures import density_panel
from torusgui.topics.regression.models import line_of


def law_on_square(design: Design) -> Figure:
    (theta, phi), scale = design.draw(), design.scale
    points = _dots(scale.degrees(theta), scale.degrees(phi), MOST_POINTS, "Simulated eyes")
    line = flat.curve(scale, design.sampled_law.mean_direction(CURVE), "curve", "True curve")
    panel = density_panel(scale, _names(design), design.sampled_law, theta, phi, [points, line])
    caption = f"The model and one simulated sample, at multiplier {design.multiplier}."
    caption += flat.folding_note(scale) + thinning_note(design.eyes)
    return Figure("simulated-law", "The model on the flat torus", caption, (panel,))


def law_on_torus(design: Design, options: TorusOptions) -> Figure:
    theta, phi = design.draw()
    eyes = (_dots(theta, phi, MOST_DOTS, "Simulated eyes"),)
    curve = design.extended.curve if design.extended else line_of(design.law)
    subject = Subject(design.scale, _names(design), eyes, "True curve", curve.forecast(CURVE, None), design.sampled_law)
    # A viewpoint that followed the eyes would swing about as the sliders move.
    panel = torus.panel(subject, replace(options, band=None), Camera(), aspect=1.0)
    caption = "The same model and simulated sample." + flat.folding_note(design.scale)
    caption += thinning_note(design.eyes, MOST_DOTS)
    return Figure("simulated-torus", "The model on the curved torus", caption, (panel,))


def uniform_points(tried: SamplerComparison) -> Figure:
    pose = Pose(tried.torus.ratio, Camera(elevation=70, zoom=1.1))
    panels = tuple(
        torus.bare_panel(replace(_dots(*angles, MOST_DOTS, ""), colour="outline"), pose, title, 0.85)
        for angles, title in ((tried.by_area, "Uniform over the area"), (tried.by_angle, "Uniform in both angles"))
    )
    caption = (
        "Simulated points. Equal chances for all angles crowd the inside of the ring, where there is less surface. "
        "The area-uniform law spreads them evenly."
    )
    return Figure("uniform-points", "Two ways to be uniform", caption, panels)


def quadrants(tried: SamplerComparison) -> Figure:
    areas, by_area, by_angle = 100 * tried.quadrants.reshape(3, 16)
    places = np.arange(16.0)
    layers = (
        bars(places, areas, 0.85, "shade3", "Share of the surface"),
        Points(places, by_area, "data", size=5, label="Uniform over the area"),
        Points(places, by_angle, "curve", "triangle", 5, label="Uniform in both angles"),
    )
    ticks = tuple(
        (1.5 + 4 * index, name) for index, name in enumerate(("Outer top", "Inner top", "Inner low", "Outer low"))
    )
    x, y = Axis(-0.7, 15.7, "Quarter of the tube", ticks), number_axis(0, 115 * tried.quadrants.max(), "Share (%)")
    caption = "Each quarter of the tube is cut into four round the ring. Only the area-uniform points match the bars."
    return Figure("quadrants", "The 16 quadrants", caption, (Panel(layers, x, y, aspect=0.7),))


def acceptance(tried: SamplerComparison) -> Figure:
    nu, rate = np.array(list(tried.acceptance.items())).T
    layers = (
        Line(nu, np.full(len(nu), 100.0), "data", label="Reflection (keeps every draw)"),
        Line(nu, 100 * rate, "curve", dashed=True, label="Rejection"),
        Points(nu, 100 * rate, "curve", "triangle", 5),
    )
    panel = Panel(layers, number_axis(0, 1.05, "ν"), percent_axis("Draws kept (%)"), aspect=0.7)
    caption = "The rejection sampler throws away half of its draws. Banerjee and Biswas's reflects them instead."
    return Figure("acceptance", "Acceptance rates of the two samplers", caption, (panel,))


def power(curve: PowerCurve) -> Figure:
    sizes, percent = np.array(curve.sizes, dtype=float), 100 * np.array(curve.power)
    x = number_axis(0, 1.05 * sizes[-1], "Eyes, one per patient")
    layers = (
        guide([[80j, x.high + 80j]], "muted", True, "80% power"),
        Line(sizes, percent),
        Points(sizes, percent, "curve"),
    )
    caption = (
        "The chance that the permutation test finds dependence at the 5% level, if the model is true. "
        f"Each point rests on {curve.samples:,} simulated samples."
    )
    return Figure(
        "power", "Power against the number of eyes", caption, (Panel(layers, x, percent_axis("Power (%)"), aspect=0.7),)
    )


def _names(design: Design) -> tuple[str, str]:
    return f"Earlier {design.scale.noun}", f"Later {design.scale.noun}"


def _dots(x: Array, y: Array, most: int, label: str) -> Points:
    return Points(x[:most], y[:most], size=point_size(min(len(x), most)), label=label)
