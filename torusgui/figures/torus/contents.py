"""Turns a subject into the surface's density and marks, and the legend's keys."""

from dataclasses import replace

import numpy as np

from torusgui.figures.drawing import point_size
from torusgui.figures.flat import CURVE, continuous_runs
from torusgui.figures.layers import DASHED, Dashes, Line, Points
from torusgui.figures.palette import group_dashes, group_style, tinted
from torusgui.figures.torus.marks import Dots, Ink, Stroke, segments
from torusgui.figures.torus.scene import TorusOptions
from torusgui.figures.torus.shading import Density
from torusgui.figures.torus.subject import Subject
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU

Keyed = tuple[Dots | Stroke, Points | Line]
"""A mark, and its key for the legend."""

_NOWHERE = np.empty(0)
_BAND_EDGE = "ramp19"
_COMPANION = Ink("surface_edge", 2.2, "pearl", 0.3)
_TRUTH = Ink("surface_truth", 2.2, "pearl", 0.4)
_PREDICTED = Ink("ink", 13.0, "paper", 0.22)
_FEW_DOTS = 300  # the dark rims of more would blacken the surface
_CURVE_WIDTH, _GROUP_CURVE_WIDTH = 4.2, 3.2


def density_of(subject: Subject) -> Density:
    if subject.joint_law:
        return Density(TAU**2 * subject.joint_law.pdf(CURVE, CURVE[:, None]), subject.group)
    return Density(TAU * np.exp([subject.forecast.logpdf(np.full(CURVE.shape, phi)) for phi in CURVE]), subject.group)


def band_of(subject: Subject, level: float) -> Array:
    """Whether each place lies in the prediction band, laid out as a density is."""
    return np.cos(CURVE[:, None] - subject.forecast.mean) >= np.cos(subject.forecast.half_width(level))


def band_edges(subject: Subject, level: float) -> Stroke:
    mean, reach = subject.forecast.mean, subject.forecast.half_width(level)
    return _curves([mean - reach, mean + reach], Ink(tinted(_BAND_EDGE, subject.group), 1.0), "")[0]


def marks_of(subject: Subject, options: TorusOptions) -> list[Keyed]:
    """Curves lie over the eyes, so that no crowd can hide them."""
    mean = subject.forecast.mean
    marks = dots(subject.eyes, on_own_colour=subject.group >= 0) if options.eyes else []
    if options.curve:
        for curve, ink in ((subject.companion, _COMPANION), (subject.truth, _TRUTH)):
            if curve:
                marks.append(_curves([curve.mean], ink, curve.label, DASHED))
    others = subject.groups if options.groups else ()
    for group in others:
        marks.append(_of_group(group.mean, group.group, _GROUP_CURVE_WIDTH, group.label, is_dashed=True))
    if options.curve:
        marks.append(_of_group(mean, subject.group, _CURVE_WIDTH, subject.model, is_dashed=bool(others)))
    if options.predicted and (eye := subject.predicted):
        point = Points(np.array([eye.theta]), np.array([eye.phi]), _PREDICTED.colour, "diamond", label=eye.label)
        marks.append((Dots(point, _PREDICTED), replace(point, x=_NOWHERE, y=_NOWHERE)))
    return marks


def dots(layers: tuple[Points, ...], on_own_colour: bool = False) -> list[Keyed]:
    """The more there are, the smaller and fainter they get, so that the surface shows between and through them."""
    count = max(sum(len(layer.x) for layer in layers), 1)
    size = point_size(count) * float(np.interp(np.log10(count), [2.7, 4.0], [1.35, 0.9]))
    opacity = float(np.interp(np.log10(count), [2.8, 4.0], [1.0, 0.45]))
    rim_share = float(np.interp(np.log10(count), [2.7, 3.5], [0.25, 0.38]))
    marks: list[Keyed] = []
    for layer in layers:
        colour = "imputed" if layer.hollow else _on_surface(layer.colour)
        symbol = "circle" if layer.hollow else layer.symbol
        key = Points(_NOWHERE, _NOWHERE, colour, symbol, label="Imputed" if layer.hollow else layer.label)
        needs_a_dark_rim = colour in ("imputed", "pearl", "outline") or (on_own_colour and count <= _FEW_DOTS)
        rim = "outline" if needs_a_dark_rim else "pearl"
        ink = Ink(colour, size + layer.hollow, rim, rim_share, opacity)
        marks.append((Dots(replace(layer, symbol=symbol), ink), key))
    return marks


def _on_surface(colour: str) -> str:
    if colour.startswith("group"):
        return f"surface_{colour}"
    return "pearl" if colour == "data" else colour


def _of_group(mean: Array, group: int, width: float, label: str, is_dashed: bool) -> Keyed:
    """Its rim parts a curve from the surface, and from dots of its own colour."""
    colour = "surface_curve" if group < 0 else _on_surface(group_style(group)[0])
    dashes = group_dashes(group) if is_dashed else ()
    return _curves([mean], Ink(colour, width, "pearl", 0.34), label, dashes)


def _curves(means: list[Array], ink: Ink, label: str, dashes: Dashes = ()) -> tuple[Stroke, Line]:
    paths = [path for mean in means for run in continuous_runs(mean) for path in _cut_at_edges(*run)]
    key = Line(_NOWHERE, _NOWHERE, ink.colour, ink.size * (1 - ink.rim_share), label=label, dashes=dashes)
    return Stroke(segments(paths, dashes), ink), key


def _cut_at_edges(theta: Array, phi: Array) -> list[Array]:
    """Paths of θ + iφ for an unwrapped φ. Each starts just opposite where the last left, so they meet on the torus."""
    turns = np.floor(phi / TAU)
    path, start, entry, paths = theta + 1j * phi, 0, np.empty(0, complex), []
    for last in np.flatnonzero(np.diff(turns)).tolist():
        share = (TAU * max(turns[last], turns[last + 1]) - phi[last]) / (phi[last + 1] - phi[last])
        crossing = path[last] + share * (path[last + 1] - path[last])
        paths.append(np.r_[entry, path[start : last + 1], crossing] - 1j * TAU * turns[last])
        start, entry = last + 1, np.array([crossing])
    return [*paths, np.r_[entry, path[start:]] - 1j * TAU * turns[-1]]
