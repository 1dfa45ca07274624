"""Figures and panels that hold a torus."""

import numpy as np

from torusgui.clinic.axes import Scale
from torusgui.figures.layers import Area, Layer, Points
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.figures.torus import contents
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.facing import facing_camera
from torusgui.figures.torus.pose import Pose
from torusgui.figures.torus.scene import Scene, TorusOptions
from torusgui.figures.torus.shading import BAND_COLOUR, texture
from torusgui.figures.torus.subject import Subject
from torusgui.stats.circular import signed

_NO_AXIS = Axis(0, 1)
_VISIBLE_GAP = 0.05  # radians


def figure(subject: Subject, options: TorusOptions) -> Figure:
    theta, phi = np.hstack([np.empty((2, 0)), *([layer.x, layer.y] for layer in subject.eyes)])
    shown = panel(subject, options, facing_camera(theta, phi))
    assert shown.scene is not None
    return Figure("torus", "The eyes on the torus", _caption(subject, options, shown.scene), (shown,), wide=True)


def panel(subject: Subject, options: TorusOptions, home: Camera, aspect: float = 0.66) -> Panel:
    """Its layers hold no points: they are there for the legend."""
    density = contents.density_of(subject) if options.density else None
    keyed = contents.marks_of(subject, options)
    scene = Scene(
        Pose(options.ratio, options.camera or home, options.unrolled),
        home,
        subject.scale,
        subject.names if options.marks else None,
        density,
        texture(density, contents.band_of(subject, options.band) if options.band else None),
        tuple(mark for mark, _ in keyed),
        options.see_through,
        (contents.band_edges(subject, options.band),) if options.band else (),
    )
    keys: list[Layer] = [key for _, key in keyed]
    if options.band:
        keys.append(Area(np.empty(0), np.empty(0), BAND_COLOUR, f"{options.band:.0%} prediction band"))
    return Panel(tuple(keys), _NO_AXIS, _NO_AXIS, aspect=aspect, scene=scene)


def bare_panel(points: Points, pose: Pose, title: str, aspect: float) -> Panel:
    """Points on a plain surface."""
    marks = tuple(mark for mark, _ in contents.dots((points,)))
    scene = Scene(pose, pose.camera, Scale(1), None, None, texture(None), marks)
    return Panel((), _NO_AXIS, _NO_AXIS, title, aspect, scene)


def _caption(subject: Subject, options: TorusOptions, scene: Scene) -> str:
    """It is true at every stage of unrolling, so the slider need not rewrite it."""
    predictor, response = subject.names
    sentences = [f"{predictor} runs round the tube and {response} round the ring; unrolled, they run across and up."]
    if options.marks and scene.marks_the_rule:
        sentences.append("WTR is with the rule, and ATR against it.")
    if options.eyes:
        sentences.append("Each dot is an eye.")
    if options.see_through:
        sentences.append("Faint marks lie behind the surface.")
    if scene.density:
        what = "that pair of axes" if subject.joint_law else "the second of those, given the first"
        steps = ", on a logarithmic scale" if scene.density.is_logarithmic else ""
        sentences.append(f"The darker the surface, the likelier the model finds {what}{steps}.")
    if options.band:
        sentences.append(f"If the model is right, {options.band:.0%} of eyes lie in the coloured band.")
    if options.curve and abs(signed(subject.forecast.mean[-1] - subject.forecast.mean[0])) > _VISIBLE_GAP:
        sentences.append("The curve's two ends do not meet: that break is part of the model.")
    return " ".join([*sentences, subject.note]).strip()
