"""The flow of eyes from those read to those used."""

from collections.abc import Sequence

from torusgui.figures.drawing import broken, guide, rectangle
from torusgui.figures.layers import Area, Layer, Text
from torusgui.figures.spec import Axis, Figure, Panel

_LINES_IN_A_WIDTH = 21
_LONGEST_LINE = 46


def flow(read: Sequence[str], set_aside: Sequence[str], used: Sequence[str]) -> Figure:
    """Each box's lines of text. y counts lines downwards."""
    boxes = [(read, 0.02, 0.72), (set_aside, 0.16, 0.99), (used, 0.02, 0.72)]
    layers: list[Layer] = []
    top, middles = 0.2, []
    for lines, left, right in (box for box in boxes if box[0]):
        bottom = top + len(lines) + 0.7
        outline = rectangle(left, right, -bottom, -top)
        layers += [
            Area(*broken([outline]), "shade1" if left < 0.1 else "paper"),
            guide([[*outline, outline[0]]], "muted"),
        ]
        for place, line in enumerate(lines):
            text = line if len(line) <= _LONGEST_LINE else f"{line[: _LONGEST_LINE - 10]}…{line[-9:]}"
            layers.append(Text(left + 0.025, -top - 0.85 - place, text, "ink", "left"))
        middles.append((top, bottom))
        top = bottom + 0.9
    start, end = -1j * middles[0][1] + 0.08, -1j * middles[-1][0] + 0.08
    arrows = [[start, end], [end - 0.012 + 0.4j, end, end + 0.012 + 0.4j]]
    if set_aside:
        arrows.append([x - 1j * sum(middles[1]) / 2 for x in (0.08, 0.16)])
    height = top - 0.7
    panel = Panel((*layers, guide(arrows, "muted")), Axis(0, 1), Axis(-height, 0), aspect=height / _LINES_IN_A_WIDTH)
    return Figure("flow", "Flow of eyes", "From the eyes in the file to those analysed.", (panel,))
