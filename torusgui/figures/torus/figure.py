"""Figures and panels that hold a torus."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from torusgui.clinic.axes import Scale
from torusgui.figures.flat import folding_note, in_full_rows
from torusgui.figures.layers import Area, Layer, Points, Text
from torusgui.figures.palette import tinted
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.figures.torus import contents
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.facing import facing_camera
from torusgui.figures.torus.pose import Pose
from torusgui.figures.torus.scene import Scene, TorusOptions
from torusgui.figures.torus.shading import BAND_COLOUR, Density, texture
from torusgui.figures.torus.subject import Subject
from torusgui.stats.circular import signed

TITLE = "The eyes on the torus"
_MOST_IN_ONE_ROW = 3
_NO_AXIS = Axis(0, 1)
_VISIBLE_GAP = 0.05  # radians


def figure(subjects: Sequence[Subject], options: TorusOptions, title: str = TITLE, note: str = "") -> Figure:
    """A torus for each subject, all seen from one place. The note ends the caption."""
    layers = [layer for subject in subjects for layer in subject.eyes]
    home = facing_camera(*np.hstack([np.empty((2, 0)), *([layer.x, layer.y] for layer in layers)]))
    panels = [panel(subjects[0], options, home)] if len(subjects) == 1 else _side_by_side(subjects, options, home)
    assert panels[0].scene is not None
    caption = _caption(subjects, options, panels[0].scene) + folding_note(subjects[0].scale) + note
    abreast = len(panels) if len(panels) <= _MOST_IN_ONE_ROW else -(-len(panels) // 2)
    filled, rows = in_full_rows(panels, abreast)
    return Figure("torus", title, caption, filled, wide=True, rows=rows)


def panel(subject: Subject, options: TorusOptions, home: Camera, aspect: float = 0.66) -> Panel:
    """Its layers hold no points: they are there for the legend."""
    return _panel(subject, options, home, contents.density_of(subject) if options.density else None, aspect)


def _side_by_side(subjects: Sequence[Subject], options: TorusOptions, home: Camera) -> list[Panel]:
    densities = [contents.density_of(subject) if options.density else None for subject in subjects]
    peak = max((density.peak for density in densities if density), default=0.0)
    panels = []
    for subject, density in zip(subjects, densities, strict=True):
        made = _panel(subject, options, home, density and replace(density, least_peak=peak), 0.85, is_compact=True)
        # Each title names its group, so the key keeps only what is alike in all.
        keys = tuple(key for key in made.layers if not isinstance(key, Text) and "group" not in key.colour)
        panels.append(replace(made, layers=keys, title=subject.title))
    return panels


def _panel(
    subject: Subject,
    options: TorusOptions,
    home: Camera,
    density: Density | None,
    aspect: float,
    is_compact: bool = False,
) -> Panel:
    keyed = contents.marks_of(subject, options)
    scene = Scene(
        Pose(options.ratio, options.camera or home, options.unrolled, is_compact),
        home,
        subject.scale,
        subject.names if options.marks else None,
        density,
        texture(density, contents.band_of(subject, options.band) if options.band else None, subject.group),
        tuple(mark for mark, _ in keyed),
        options.see_through,
        (contents.band_edges(subject, options.band),) if options.band else (),
    )
    keys: list[Layer] = [key for _, key in keyed]
    if options.band:
        colour = tinted(BAND_COLOUR, subject.group)
        keys.append(Area(np.empty(0), np.empty(0), colour, f"{options.band:.0%} prediction band"))
    return Panel(tuple(keys), _NO_AXIS, _NO_AXIS, aspect=aspect, scene=scene)


def bare_panel(points: Points, pose: Pose, title: str, aspect: float) -> Panel:
    """Points on a plain surface."""
    marks = tuple(mark for mark, _ in contents.dots((points,)))
    scene = Scene(pose, pose.camera, Scale(1), None, None, texture(None), marks)
    return Panel((), _NO_AXIS, _NO_AXIS, title, aspect, scene)


def _caption(subjects: Sequence[Subject], options: TorusOptions, scene: Scene) -> str:
    """It is true at every stage of unrolling, so the slider need not rewrite it."""
    (predictor, response), is_joint = subjects[0].names, subjects[0].joint_law is not None
    sentences = ["Each dot is an eye."] if options.eyes else []
    ink = " (blue marks)" if scene.pose.is_compact and options.marks else ""
    sentences.append(
        f"{predictor} runs round the tube{ink} and {response} round the ring; unrolled, they run across and up."
    )
    if options.eyes and scene.pose.is_compact and any(layer.hollow for each in subjects for layer in each.eyes):
        sentences.append("The bright yellow ones are imputed.")
    if options.marks and scene.marks_the_rule:
        sentences.append("WTR is with the rule, and ATR against it.")
    if options.see_through:
        sentences.append("Faint marks lie behind the surface.")
    if options.predicted and scene.pose.is_compact and any(subject.predicted for subject in subjects):
        sentences.append("The large diamond is the predicted eye.")
    if scene.density:
        what = "that pair of axes" if is_joint else "the second of those, given the first"
        steps = ", on a logarithmic scale" if scene.density.is_logarithmic else ""
        sentences.append(f"The darker the surface, the likelier the model finds {what}{steps}.")
    if options.band:
        sentences.append(f"The coloured band is meant to hold {options.band:.0%} of eyes.")
    gaps = [abs(signed(subject.forecast.mean[-1] - subject.forecast.mean[0])) for subject in subjects]
    if options.curve and max(gaps) > _VISIBLE_GAP:
        sentences.append("Where a curve's two ends do not meet, that break is part of the model.")
    return " ".join(sentences)
