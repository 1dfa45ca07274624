"""The small table of numbers under a panel. It is set in lines of type, so it never runs into the plot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from torusgui.figures.layers import Points, Text

_KEY_WIDTH, _GAPS = 0.6, (0.5, 1.0)  # in lines; the least and the most between columns


@dataclass(frozen=True)
class Note:
    """A row. The first one holds the headings."""

    cells: tuple[str, ...]
    key: Points | None = None
    """The mark whose numbers these are."""


def set_out(
    notes: Sequence[Note], centre: float, top: float, room: float, line: float, width_of: Callable[[str], float]
) -> list[Text | Points]:
    """In the renderer's own lengths. `line` is the step from one row to the next, and is negative if y runs upwards."""
    if not notes:
        return []
    # The first heading may stand over the keys as well.
    columns = list(zip(*(note.cells for note in notes), strict=True))
    widths = [max(map(width_of, column)) for column in (columns[0][1:], *columns[1:])]
    key_width = _KEY_WIDTH * abs(line)
    spare = 0.88 * room - key_width - sum(widths)
    gap = float(np.clip(spare / len(widths), *np.multiply(_GAPS, abs(line))))
    left = centre - (key_width + sum(widths) + gap * len(widths)) / 2
    ends = (left + key_width + np.cumsum(np.add(widths, gap))).tolist()
    marks: list[Text | Points] = []
    for row, note in enumerate(notes):
        y, colour = top + (row + 0.5) * line, "ink" if row else "muted"
        marks.append(Text(ends[0], y, note.cells[0], colour, "right"))
        marks += [Text(x + gap, y, cell, colour, "left") for x, cell in zip(ends, note.cells[1:], strict=False)]
        if note.key:
            marks.append(replace(note.key, x=np.array([left + key_width / 2]), y=np.array([y]), size=5.6))
    return marks
