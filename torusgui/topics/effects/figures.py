"""The effects of groups and covariates, with their 95% regions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from torusgui.content.words import reading
from torusgui.figures import double_angle
from torusgui.figures.drawing import broken, centroid_marker, guide, lettered, marker, number_axis, rows_of
from torusgui.figures.layers import Layer, Line, Points
from torusgui.figures.notes import Note
from torusgui.figures.palette import group_dashes, group_of
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array

_LONGEST_TICK = 26
_SMALL = 0.2  # of the largest term's reach


class Drawn(NamedTuple):
    """One effect. For a turn, `value` is real and `outline` holds the ends of its interval."""

    label: str
    colour: str
    value: complex
    outline: Array


def on_the_plane(terms: Sequence[tuple[str, Sequence[Drawn]]]) -> Figure:
    """A panel for each term, under its title. They share one scale, unless it would shrink a term to a dot."""
    reaches = [max(np.abs([effect.value, *effect.outline]).max() for effect in effects) for _, effects in terms]
    steps = [double_angle.ring_step(max(reaches) if _SMALL * max(reaches) < reach else reach) for reach in reaches]
    abreast = 2 if len(terms) in (1, 2, 4) else 3
    panels = [_plane(*term, step, abreast) for term, step in zip(terms, steps, strict=True)]
    caption = (
        "Each effect is a cylinder added to the second reading, on a double-angle plot, with its 95% region. A region "
        "that leaves out the centre speaks for a real effect."
    )
    if len(set(steps)) > 1:
        caption += " The panels differ in scale."
    return Figure("effects", "Effects in dioptres", caption, lettered(panels), rows=rows_of(len(panels), abreast))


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


def _plane(title: str, effects: Sequence[Drawn], step: float, abreast: int) -> Panel:
    layers: list[Layer] = [Points(np.zeros(1), np.zeros(1), "ink", size=5, hollow=True, label="No effect")]
    notes = [Note(("", "Effect"))]
    for effect in effects:
        group = group_of(effect.colour)
        point = replace(centroid_marker(group, effect.value), colour=effect.colour)
        region = Line(*broken([effect.outline]), effect.colour, 1.3, label=effect.label, dashes=group_dashes(group))
        layers += [replace(region, symbol=point.symbol), point]
        notes.append(Note(("", reading(effect.value)), point))
    panel = double_angle.plane(step, layers, title, abreast)
    return replace(panel, notes=tuple(notes))
