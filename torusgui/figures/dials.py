"""An axis dial, laid out like a trial frame: 0° on the right, 90° at the top."""

import numpy as np

from torusgui.clinic.axes import Scale
from torusgui.figures.drawing import arc, guide
from torusgui.figures.layers import Layer, Text
from torusgui.figures.spec import Axis, Panel
from torusgui.stats.arrays import Array
from torusgui.stats.circular import unit


def wedges_of(scale: Scale, start: float, end: float, inner: float, outer: float) -> list[Array]:
    """In degrees. What runs off one end of a half dial comes back at the other."""
    spans = [(max(start + turn, 0), min(end + turn, scale.limit)) for turn in (-scale.limit, 0, scale.limit)]
    angles = [np.radians(span) for span in spans if span[0] < span[1]]
    return [np.r_[arc(outer, low, high), arc(inner, high, low)] for low, high in angles]


def face(scale: Scale) -> list[Layer]:
    half = scale.limit == 180
    marks = range(0, 181 if half else 360, 30)
    spokes = unit(np.radians(marks))
    labels = [
        Text(1.16 * spoke.real, 1.1 * spoke.imag + 0.03 * half, f"{mark}°")
        for mark, spoke in zip(marks, spokes, strict=True)
    ]
    return [guide([0, spoke] for spoke in spokes), guide([arc(1, 0, np.radians(scale.limit))], "muted"), *labels]


def dial(scale: Scale, layers: list[Layer], title: str) -> Panel:
    bottom = -0.2 if scale.limit == 180 else -1.25
    return Panel(tuple(layers), Axis(-1.35, 1.35), Axis(bottom, 1.25), title, (1.25 - bottom) / 2.7)
