"""The shapes of the standard graphs: bars, a scatter about the identity, and a course in time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from torusgui.clinic.alpins import least_squares
from torusgui.content.words import number
from torusgui.figures.drawing import MOST_POINTS, bars, broken, gridlines, guide, number_axis, point_size, thinned
from torusgui.figures.layers import Layer, Line, Points, Text
from torusgui.figures.spec import Axis, Panel
from torusgui.stats.arrays import Array

AFTER, BESIDE = ("data", "After surgery"), ("shade3", "Reference")
_LINE = 0.078  # of a panel's height, for a line of its headlines
_HEADLINES = 3


def with_headlines(layers: Sequence[Layer], x: Axis, y: Axis, title: str, headlines: Sequence[str]) -> Panel:
    """They stand in a band of their own above the data, so that they never cover any."""
    height = (y.high - y.low) / (1 - _HEADLINES * _LINE)
    top, left = y.low + height, x.low + 0.03 * (x.high - x.low)
    lines = enumerate(filter(None, headlines))
    texts = [Text(left, top - (row + 0.5) * _LINE * height, line, "ink", "left") for row, line in lines]
    return Panel((*layers, *texts), x, replace(y, high=top), title)


def categories(names: Sequence[str], label: str) -> Axis:
    return Axis(-0.6, len(names) - 0.4, label, tuple((float(place), name) for place, name in enumerate(names)))


def staggered(names: Sequence[str]) -> list[str]:
    """On two lines in turn, or they would touch."""
    return ["\n" * (place % 2) + name for place, name in enumerate(names)]


def shares_of(counts: Sequence[int]) -> Array:
    return 100 * np.array(counts) / sum(counts)


def histogram(shares: Array, x: Axis, title: str, headlines: Sequence[str], beside: Array | None = None) -> Panel:
    """A lone series has its percentages on its bars."""
    places = np.arange(len(shares), dtype=float)
    tallest = max(shares.max(), 0 if beside is None else beside.max())
    y = number_axis(0, min(1.15 * tallest, 112) if beside is None else min(1.05 * tallest, 104), "Eyes (%)")
    layers: list[Layer] = [gridlines(x, y)]
    if beside is None:
        layers.append(bars(places, shares, 0.8, *AFTER))
        above = zip(places, shares + 0.06 * y.high, shares, strict=True)
        layers += [
            Text(place, height, f"{share:.0f}" if share >= 1 else "<1", "ink")
            for place, height, share in above
            if share
        ]
    else:
        layers += [bars(places - 0.2, beside, 0.38, *BESIDE), bars(places + 0.2, shares, 0.38, *AFTER)]
    return with_headlines(layers, x, y, title, headlines)


def about_the_identity(
    aimed: Array, achieved: Array, eyes: Array, labels: tuple[str, str], title: str, heading: str
) -> Panel:
    """With grey lines at 0.50 and 1.00 D from it, and the least-squares line."""
    low, high = np.floor(np.min([aimed, achieved, 0 * aimed])), np.ceil(np.max([aimed, achieved, 0 * aimed + 1e-6]))
    low, high = low - 0.03 * (high - low) * (low < 0), high + 0.03 * (high - low)

    def line(intercept: float, slope: float = 1.0, start: float = low, end: float = high) -> Array:
        x = np.linspace(start, end, 300)
        y = intercept + slope * x
        return (x + 1j * y)[(y >= low) & (y <= high)]

    shown, equation, r_squared = thinned(len(eyes), MOST_POINTS), "", ""
    layers: list[Layer] = [guide(line(offset) for offset in (-1, -0.5, 0.5, 1)), guide([line(0)], "muted")]
    layers.append(
        Points(aimed[shown], achieved[shown], size=0.6 * point_size(len(shown)), eyes=eyes[shown], opacity=0.7)
    )
    if fitted := least_squares(aimed, achieved):
        layers.append(
            Line(
                *broken([line(fitted.intercept, fitted.slope, aimed.min(), aimed.max())]),
                "curve",
                1.2,
                label="Least squares",
            )
        )
        equation = f"y = {number(fitted.slope)}x {'−' if fitted.intercept < 0 else '+'} {abs(fitted.intercept):.2f}"
        r_squared = "" if fitted.r_squared is None else f"r² = {fitted.r_squared:.2f}"
    x, y = (number_axis(low, high, label) for label in labels)
    return with_headlines(layers, x, y, title, [heading, equation, r_squared])


def course(means: Array, sds: Array, x: Axis, label: str, title: str, headlines: Sequence[str]) -> Panel:
    """Means, with a bar of one SD to each side."""
    places, low, high = (
        np.arange(len(means), dtype=float),
        min((means - sds).min(), -0.5),
        max((means + sds).max(), 0.5),
    )
    y = number_axis(low - 0.06 * (high - low), high + 0.06 * (high - low), label)
    whiskers = (
        np.array([at + 1j * (mean - sd), at + 1j * (mean + sd)])
        for at, mean, sd in zip(places, means, sds, strict=True)
    )
    layers: list[Layer] = [
        guide([[x.low, x.high]]),
        Line(*broken(whiskers), "data", 0.8),
        Line(places, means, "data", 1.0),
        Points(places, means),
    ]
    return with_headlines(layers, x, y, title, headlines)
