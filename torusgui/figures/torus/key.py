"""The colour key, in the lower left corner of a torus picture."""

from functools import lru_cache

from torusgui.figures.drawing import broken, rectangle
from torusgui.figures.layers import Area, Text
from torusgui.figures.palette import RAMP_STEPS, tinted
from torusgui.figures.torus.projection import KEY_WIDTH
from torusgui.figures.torus.shading import Density


@lru_cache(maxsize=2)
def colour_key(density: Density, height: float, line: float) -> tuple[Text | Area, ...]:
    left, right, bottom = 0.8 * line, KEY_WIDTH * line, height - 1.3 * line
    length = right - left
    layers: list[Text | Area] = [Text(left, bottom - 1.2 * line, "Density (even = 1)", "ink", "left")]
    for step in range(RAMP_STEPS):
        swatch = rectangle(left + length * step / RAMP_STEPS, right, bottom - 0.6 * line, bottom)
        layers.append(Area(*broken([swatch]), tinted(f"ramp{step}", density.group)))
    for value, text in _ticks(density):
        x = left + length * float(density.share(value))
        layers.append(Area(*broken([rectangle(x - line / 30, x + line / 30, bottom, bottom + 0.2 * line)]), "muted"))
        layers.append(Text(x, bottom + 0.75 * line, text))
    return tuple(layers)


def _ticks(density: Density) -> list[tuple[float, str]]:
    """Both ends, and the round values between them that have room."""
    values = [0]
    for value in (1, 3, 10, 30, 100) if density.is_logarithmic else (1, 2, 3):
        if density.share(values[-1]) + 0.11 < density.share(value) < 0.8:
            values.append(value)
    peak = f"{density.peak:.2g}" if density.peak < 10 else f"{density.peak:.0f}"
    return [*((value, str(value)) for value in values), (density.peak, peak)]
