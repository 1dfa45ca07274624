"""The effects of groups and covariates, with their 95% regions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from torusgui.figures import double_angle
from torusgui.figures.drawing import broken, guide, lettered, marker, number_axis
from torusgui.figures.layers import Layer, Line, Points
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array

_LONGEST_TICK = 26


class Drawn(NamedTuple):
    """One effect. For a turn, `value` is real and `outline` holds the ends of its interval."""

    label: str
    colour: str
    value: complex
    outline: Array


def on_the_plane(terms: Sequence[tuple[str, Sequence[Drawn]]]) -> Figure:
    """A panel for each term, under its title."""
    panels = [_plane(title, effects) for title, effects in terms]
    caption = (
        "Each square is the cylinder that is added to the second reading, at its doubled steep axis, inside its 95% "
        "region. A region that leaves out the centre speaks for a real effect."
    )
    abreast = 2 if len(panels) in (2, 4) else 3
    rows = tuple(min(abreast, len(panels) - first) for first in range(0, len(panels), abreast))
    return Figure("effects", "Effects in dioptres", caption, lettered(panels), rows=rows)


def of_turns(effects: Sequence[Drawn]) -> Figure:
    reach = 1.15 * max(5.0, *(np.abs([effect.value, *effect.outline]).max() for effect in effects))
    places = np.arange(len(effects), 0, -1.0)
    layers: list[Layer] = [guide([[0.4j, 1j * (len(effects) + 0.6)]], "muted", True)]
    for place, effect in zip(places, effects, strict=True):
        layers.append(Line(*broken([effect.outline + 1j * place]), effect.colour, 1.8))
        layers.append(marker(np.array([effect.value + 1j * place]), effect.colour))
    names = [e.label if len(e.label) <= _LONGEST_TICK else e.label[: _LONGEST_TICK - 1] + "…" for e in effects]
    y = Axis(0.4, len(effects) + 0.6, "", tuple(zip(places.tolist(), names, strict=True)))
    panel = Panel(
        tuple(layers), number_axis(-reach, reach, "Difference in mean turn (°)"), y, aspect=0.2 + 0.12 * len(effects)
    )
    caption = "Each square is a difference in how far the axis turns, with its 95% interval. Positive is anticlockwise."
    return Figure("effects", "Effects on the turn of the axis", caption, (panel,))


def _plane(title: str, effects: Sequence[Drawn]) -> Panel:
    step = double_angle.ring_step(max(np.abs([effect.value, *effect.outline]).max() for effect in effects))
    layers: list[Layer] = [Points(np.zeros(1), np.zeros(1), "ink", size=5, hollow=True, label="No effect")]
    for effect in effects:
        layers.append(Line(*broken([effect.outline]), effect.colour, 1.6, label=effect.label))
        layers.append(marker(np.array([effect.value]), effect.colour))
    return double_angle.plane(step, layers, title)
