"""Layers for the flat torus: a square whose opposite edges are the same line."""

from collections.abc import Sequence

import numpy as np

from torusgui.clinic.axes import Scale
from torusgui.figures.drawing import broken, group_line, rectangle, rows_of
from torusgui.figures.layers import Area, Line
from torusgui.figures.palette import tinted
from torusgui.figures.spec import Axis, Panel
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, signed
from torusgui.stats.toroidal.joint_scores import JointLaw

# Stops just short of 2π, which is 0 again and so the other side of the seam.
CURVE = np.linspace(0, TAU - 1e-9, 721)
_SHADES = {0.95: "shade1", 0.8: "shade2", 0.5: "shade3"}
_BLANK = Panel((), Axis(0, 1), Axis(0, 1), aspect=0.05)
_LEAP = 1.5  # radians between neighbouring points: beyond this a curve has jumped, and is not joined up


def in_full_rows(panels: Sequence[Panel], abreast: int) -> tuple[tuple[Panel, ...], tuple[int, ...]]:
    """The panels and their rows. Blanks fill the last of several, so that its panels are no larger than the rest."""
    blanks = -len(panels) % abreast if len(panels) > abreast else 0
    filled = (*panels, *[_BLANK] * blanks)
    return filled, rows_of(len(filled), abreast)


def folding_note(scale: Scale) -> str:
    """Ends the caption of any figure whose axes are marked with two values."""
    return " A mark such as 30|120° means 30° or 120°, which are one place at multiplier 4." if scale.is_folded else ""


def continuous_runs(mean: Array) -> list[tuple[Array, Array]]:
    """CURVE and the unwrapped mean, cut wherever the mean jumps."""
    cuts = np.flatnonzero(np.abs(signed(np.diff(mean))) > _LEAP) + 1
    return list(zip(np.split(CURVE, cuts), np.split(np.unwrap(mean), cuts), strict=True))


def curve(scale: Scale, mean: Array, colour: str, label: str, dashed: bool = False, upright: bool = False) -> Line:
    """It leaves by one edge and comes back at the opposite one. `upright` makes x a function of y."""
    pieces = []
    for x, y in continuous_runs(mean):
        for lifted in _copies(y):
            inside = (lifted >= 0) & (lifted <= TAU)
            # One point beyond the edge, clipped to it, takes the line all the way there.
            drawn = inside | np.r_[inside[1:], False] | np.r_[False, inside[:-1]]
            pieces.append(np.where(drawn, x + 1j * np.clip(lifted, 0, TAU), complex(np.nan, np.nan)))
    along, across = (scale.degrees(values) for values in broken(pieces))
    x, y = (across, along) if upright else (along, across)
    return Line(x, y, colour, 1.2 if dashed else 1.8, dashed, label)


def group_curve(scale: Scale, mean: Array, group: int, label: str) -> Line:
    path = curve(scale, mean, "curve", label)
    return group_line(group, path.x, path.y, label, 1.6)


def band(scale: Scale, mean: Array, half_width: Array, level: float, group: int = -1) -> Area:
    outlines = []
    for x, y in continuous_runs(mean):
        width = np.interp(x, CURVE, half_width)
        for lifted in _copies(y, width.max()):
            low, high = np.clip(lifted - width, 0, TAU), np.clip(lifted + width, 0, TAU)
            edges = np.flatnonzero(np.diff(np.r_[False, high > low, False]))
            for part in map(slice, edges[::2], edges[1::2]):
                outlines.append(np.r_[(x + 1j * low)[part], (x + 1j * high)[part][::-1]])
    x, y = (scale.degrees(values) for values in broken(outlines))
    return Area(x, y, tinted(_SHADES[level], group), f"{level:.0%} prediction band")


def density_regions(scale: Scale, law: JointLaw, group: int = -1) -> list[Area]:
    """The smallest regions that hold 95%, 80% and 50% of the law."""
    import contourpy

    grid = CURVE[::4]
    density = law.pdf(grid, grid[:, None])
    descending = np.sort(density, axis=None)[::-1]
    if descending[0] - descending[-1] < 1e-9:
        return [Area(*broken([rectangle(0, scale.span, 0, scale.span)]), tinted("shade1", group), "Even density")]
    contours = contourpy.contour_generator(scale.degrees(grid), scale.degrees(grid), density, fill_type="OuterOffset")
    regions = []
    for level, shade in _SHADES.items():
        cut = descending[np.searchsorted(np.cumsum(descending), level * descending.sum())]
        polygons = zip(*contours.filled(cut, 2 * descending[0]), strict=True)
        rings = [ring @ [1, 1j] for points, offsets in polygons for ring in np.split(points, offsets[1:-1])]
        regions.append(Area(*broken(rings), tinted(shade, group), f"Densest {level:.0%}"))
    return regions


def _copies(values: Array, margin: float = 0.0) -> list[Array]:
    """The values moved by each whole number of turns that brings some of them into the square."""
    turns = range(int(np.floor((values.min() - margin) / TAU)), int(np.floor((values.max() + margin) / TAU)) + 1)
    return [values - TAU * turn for turn in turns]
