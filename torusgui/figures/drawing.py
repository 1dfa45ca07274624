"""Shapes and axes that several figures share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from torusgui.clinic.axes import Scale
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.study import Visit
from torusgui.figures.layers import Area, Line, Points
from torusgui.figures.palette import group_dashes, group_hatch, group_style
from torusgui.figures.spec import Axis, Panel
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, unit

_CROWD = 400
MOST_POINTS = 2000  # on a flat plot; more only hide each other


def broken(pieces: Iterable[Array]) -> tuple[Array, Array]:
    """x and y of several outlines, given as complex numbers, with the pen lifted between them."""
    path = np.concatenate([np.empty(0, complex), *(np.append(piece, complex(np.nan, np.nan)) for piece in pieces)])
    return path.real, path.imag


def pieces_of(x: Array, y: Array) -> list[Array]:
    """The inverse of `broken`, as arrays of x, y rows."""
    parts = np.split(np.column_stack([x, y]), np.flatnonzero(np.isnan(x + y)))
    return [kept for part in parts if len(kept := part[~np.isnan(part.sum(axis=1))])]


def guide(pieces: Iterable[Iterable[complex]], colour: str = "grid", dashed: bool = False, label: str = "") -> Line:
    return Line(*broken(np.array(list(piece)) for piece in pieces), colour, 0.7, dashed, label)


def arc(radius: float, start: float = 0.0, end: float = TAU) -> Array:
    return radius * unit(np.linspace(start, end, 4 + int(20 * abs(end - start))))


def rectangle(left: float, right: float, bottom: float, top: float) -> Array:
    return np.array([left, right, right, left]) + 1j * np.array([bottom, bottom, top, top])


def bars(centres: Array, heights: Array, width: float, colour: str, label: str) -> Area:
    shapes = (rectangle(x - width / 2, x + width / 2, 0, y) for x, y in zip(centres, heights, strict=True))
    return Area(*broken(shapes), colour, label)


def group_bars(group: int, centres: Array, heights: Array, width: float, label: str = "") -> Area:
    """In the group's colour and hatching. -1 stands for all eyes."""
    colour = group_style(group)[0] if group >= 0 else "bar"
    return replace(bars(centres, heights, width, colour, label), hatch=group_hatch(group))


def group_line(group: int, x: Array, y: Array, label: str = "", width: float = 1.3) -> Line:
    return Line(x, y, group_style(group)[0], width, label=label, dashes=group_dashes(group))


def group_series(group: int, x: Array, y: Array, label: str = "", size: float = 5.5) -> list[Line | Points]:
    """The group's symbols, joined by its line. The key shows both."""
    colour, symbol = group_style(group)
    return [replace(group_line(group, x, y, label), symbol=symbol), Points(x, y, colour, symbol, size)]


def marker(places: Array, colour: str, label: str = "") -> Points:
    return Points(np.real(places), np.imag(places), colour, "square", 5.0, label=label, rimmed=True)


def centroid_marker(group: int, place: complex) -> Points:
    """The group's symbol, large and outlined. -1 stands for all eyes."""
    colour, symbol = group_style(group) if group >= 0 else ("curve", "square")
    return Points(np.array([place.real]), np.array([place.imag]), colour, symbol, 6.2, rimmed=True)


def over_crowd(line: Line, eyes: int) -> list[Line]:
    """Among many dots, a line gets a rim of the paper's colour."""
    rim = replace(line, colour="paper", width=line.width + 1.6, dashed=False, dashes=(), label="")
    return [rim, line] if eyes > _CROWD else [line]


def edges_over_crowd(areas: Iterable[Area], eyes: int) -> list[Line]:
    """Many dots would hide the shading, so its edges are drawn again above them."""
    rings = [ring @ [1, 1j] for area in areas for ring in pieces_of(area.x, area.y)] if eyes > _CROWD else []
    return [Line(*broken(np.append(ring, ring[0]) for ring in rings), "second", 0.7)] if rings else []


def gridlines(x: Axis, y: Axis) -> Line:
    return guide([x.low + 1j * place, x.high + 1j * place] for place, _ in y.ticks[1:])


def lettered(panels: Sequence[Panel]) -> tuple[Panel, ...]:
    if len(panels) == 1:
        return tuple(panels)
    return tuple(replace(panel, title=f"{chr(65 + n % 26)}  {panel.title}") for n, panel in enumerate(panels))


def rows_of(panels: int, abreast: int) -> tuple[int, ...]:
    return tuple(min(abreast, panels - first) for first in range(0, panels, abreast))


def axis_title(visit: Visit, scale: Scale) -> str:
    noun = scale.noun
    return visit.name if noun in visit.name.casefold() else f"{visit.name} {noun}"


def round_step(extent: float, count: int) -> float:
    """The smallest 1, 2, 2.5 or 5 times a power of ten that covers the extent in this many steps."""
    power = 10.0 ** np.floor(np.log10(extent / count))
    return next(float(factor * power) for factor in (1, 2, 2.5, 5, 10) if factor * power * count >= extent * (1 - 1e-9))


def number_axis(low: float, high: float, label: str) -> Axis:
    step = round_step(high - low, 6)
    places = step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) + 0.0
    return Axis(low, high, label, tuple((float(place), f"{place:g}".replace("-", "−")) for place in places))


def percent_axis(label: str) -> Axis:
    return number_axis(0, 104, label)


def clinical_axis(scale: Scale, name: str, room: float = 0.0) -> Axis:
    """From 0 to a full turn, with a little to spare so that points on the edge are whole."""
    label = name if "°" in name else f"{name} (°)"
    return Axis(-0.02 * scale.span, (1.02 + room) * scale.span, label, scale.marks(3 if scale.is_folded else 6))


def thinned(count: int, most: int) -> Array:
    """All places, or the same random few each time."""
    return np.arange(count) if count <= most else np.sort(np.random.default_rng(0).choice(count, most, replace=False))


def thinning_note(count: int, most: int = MOST_POINTS) -> str:
    return f" A random {most:,} of the {count:,} eyes are drawn; all are analysed." if count > most else ""


def eye_points(
    cohort: Cohort, x: Array, y: Array, eyes: Array | None = None, most: int = MOST_POINTS, shrink: float = 1.0
) -> list[Points]:
    """A layer for each group, with imputed eyes hollow. By default x and y belong to the used eyes."""
    imputed = cohort.imputed if eyes is None else np.zeros(len(eyes), dtype=bool)
    eyes = cohort.used if eyes is None else eyes
    shown = thinned(len(eyes), most)
    group, names = cohort.eyes.group[eyes[shown]], cohort.eyes.groups
    layers, opacity = [], float(np.interp(len(shown), [_CROWD / 2, MOST_POINTS], [1.0, 0.4]))
    for code in np.unique(group).tolist():
        name = names[code] if code >= 0 else "No group" if names else "Eyes"
        for hollow in (False, True):
            if len(places := shown[(group == code) & (imputed[shown] == hollow)]):
                label = f"{name}, imputed" if hollow else name
                size = shrink * point_size(len(shown)) + hollow
                layers.append(
                    Points(x[places], y[places], *group_style(code), size, hollow, label, eyes[places], opacity)
                )
    return layers


def point_size(count: int) -> float:
    return float(np.interp(np.log10(max(count, 1)), [1.7, 3.5], [5.0, 2.0]))
