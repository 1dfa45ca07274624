"""Colours by role. Each group also has a symbol, a line and a hatching, for grey print and colour-blind readers."""

import numpy as np

from torusgui.figures.layers import Dashes, Hatch, Symbol
from torusgui.stats.arrays import Array

# Orange and red are kept for the fitted curve.
_GROUPS = ("#7A4BC2", "#2DB88A", "#B89B00", "#DB6FB5", "#3FA5E0", "#2F6B3C", "#8A8F98", "#146C7A")
_GROUPS_ON_DARK = ("#A583EB", "#4FD6A8", "#D9BE2B", "#F29BD0", "#5CB8F0", "#5FA36D", "#A9AFB8", "#3FA3B3")
_DASHES: tuple[Dashes, ...] = ((), (4, 1.6), (1, 1.2), (5, 1.3, 1, 1.3))
_HATCHES: tuple[Hatch, ...] = ("", "rising", "crossed", "falling")
_SYMBOLS: tuple[Symbol, ...] = ("circle", "triangle", "square", "diamond")
_RAMP = ("#F0F5F1", "#C6E5DA", "#84C6CB", "#3F98BF", "#2563A5", "#1B3578")
RAMP_STEPS = 24


def rgb(colour: str) -> tuple[int, int, int]:
    return int(colour[1:3], 16), int(colour[3:5], 16), int(colour[5:7], 16)


def ramp(shares: Array, group: int = -1) -> Array:
    """The density's colours, from 0 to 1 along a new last axis. Lightness falls steadily, so it reads in grey too."""
    colours = _RAMP if group < 0 else [_mixed(_GROUPS[group], "#FFFFFF", share) for share in (0.07, 0.5, 0.9)]
    stops = np.array([rgb(colour) for colour in colours]) / 255
    return np.stack([np.interp(shares, np.linspace(0, 1, len(stops)), channel) for channel in stops.T], axis=-1)


def tinted(role: str, group: int) -> str:
    """The role of a shade or a step of the ramp, in a group's own colour. -1 stands for all eyes."""
    return role if group < 0 else f"{role}_group{group}"


def _mixed(colour: str, paper: str, share: float) -> str:
    return _hex(np.add(np.multiply(share, rgb(colour)), np.multiply(1 - share, rgb(paper))))


def _hex(channels: Array) -> str:
    return "#" + bytes(np.round(channels).astype(np.uint8)).hex()


def _shades(colours: tuple[str, ...], paper: str) -> dict[str, str]:
    return {
        tinted(f"shade{depth}", group): _mixed(colour, paper, share)
        for group, colour in enumerate(colours)
        for depth, share in enumerate((0.12, 0.25, 0.42), 1)
    }


def group_style(group: int) -> tuple[str, Symbol]:
    return (f"group{group}", _SYMBOLS[group % len(_SYMBOLS)]) if group >= 0 else ("data", "circle")


def group_of(colour: str) -> int:
    """-1 for a colour that is no group's."""
    return int(colour.removeprefix("group")) if colour.startswith("group") else -1


def group_dashes(group: int) -> Dashes:
    return _DASHES[group % len(_DASHES)] if group >= 0 else ()


def group_hatch(group: int) -> Hatch:
    return _HATCHES[group % len(_HATCHES)] if group >= 0 else ""


_SHARED = {
    **{f"group{index}": colour for index, colour in enumerate(_GROUPS)},
    **{
        tinted(f"ramp{step}", group): _hex(255 * colour)
        for group in range(-1, len(_GROUPS))
        for step, colour in enumerate(ramp(np.linspace(0, 1, RAMP_STEPS), group))
    },
    # The torus is pale in both themes.
    **{f"surface_group{index}": colour for index, colour in enumerate(_GROUPS)},
    "pearl": "#FFFFFF",
    "outline": "#14202E",
    "plain_surface": "#D3E4F3",
    "surface_curve": "#F2600C",
    "surface_truth": "#D633A0",
    "surface_edge": "#6B7889",
    "imputed": "#F0E442",
}
LIGHT = {
    **_SHARED,
    **_shades(_GROUPS, "#FFFFFF"),
    "paper": "#FFFFFF",
    "ink": "#1B2530",
    "muted": "#566372",
    "grid": "#D5DBE2",
    "data": "#24384F",
    "curve": "#D55E00",
    "second": "#0072B2",
    "truth": "#A3277A",
    "shade1": "#E7F0F8",
    "shade2": "#CCE0F1",
    "shade3": "#A7C9E6",
    "bar": "#6FA6D2",
}
DARK = {
    **_SHARED,
    **{f"group{index}": colour for index, colour in enumerate(_GROUPS_ON_DARK)},
    **_shades(_GROUPS_ON_DARK, "#1B2129"),
    "paper": "#1B2129",
    "ink": "#E7ECF2",
    "muted": "#A5B1BF",
    "grid": "#3A4552",
    "data": "#E3ECF6",
    "curve": "#FF8C42",
    "second": "#6CC0F5",
    "truth": "#F08AD0",
    "shade1": "#26384B",
    "shade2": "#2E4C6B",
    "shade3": "#39658F",
    "bar": "#4A83B5",
}
