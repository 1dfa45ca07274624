"""Place a figure's panels, axes and legend on a sheet. Lengths are in points, from the bottom left.

matplotlib's own axes and legends took half the time of an export, and kept each picture in memory afterwards.
"""

import textwrap
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.transforms import Bbox, BboxTransform, Transform, TransformedBbox

from torusgui.figures.layers import Area, Layer, Line, Points
from torusgui.figures.notes import set_out
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.figures.torus.labels import overlay
from torusgui.progress import Progress
from torusgui.report import picture_marks as marks
from torusgui.report.picture_style import LINE, TYPE_SIZE

_NARROW = 330  # panels are then stacked
_TICK, _TICK_GAP, _LABEL_GAP = 2.5, 2.0, 4.0
_KEY_TYPE = TYPE_SIZE - 0.5
_KEY_WIDTH, _KEY_GAP, _COLUMN_GAP, _ROW_GAP = 18.0, 3.5, 8.5, 2.0
_MOST_COLUMNS = 6
_NOTE_LINE = 1.25 * _KEY_TYPE


@dataclass(frozen=True)
class Sheet:
    width: float
    height: float
    artists: list[Artist]
    """The last is on top."""


def compose(figure: Figure, width: float, dpi: int, points: Transform, progress: Progress) -> Sheet:
    """`points` takes the sheet's lengths to the renderer's."""
    by_row = figure.panels_by_row if width > _NARROW else [range(n, n + 1) for n in range(len(figure.panels))]
    artists, height = _legend(figure, width, points)
    for row in reversed(by_row):
        cell = width / max(len(row), min(len(by_row[0]), 2))
        boxes = [_box(figure.panels[index], cell) for index in row]
        above = max(box.above for box in boxes)
        height += above + max(box.height + box.below for box in boxes)
        for column, (index, box) in enumerate(zip(row, boxes, strict=True)):
            progress()
            frame = Bbox.from_bounds(column * cell + box.left, height - above - box.height, box.width, box.height)
            artists += _panel(figure.panels[index], frame, box.letters, dpi, points, progress)
    return Sheet(width, height, artists)


class _Box(NamedTuple):
    left: float
    above: float
    width: float
    height: float
    below: float
    letters: int
    """How many fit on a line."""


def _box(panel: Panel, cell: float) -> _Box:
    letters = int(cell / (0.66 * TYPE_SIZE))
    x_lines, y_lines = (len(_wrapped(axis.label, letters - 10)) for axis in (panel.x, panel.y))
    left = right = 0.0
    if panel.y.ticks:
        left, right = LINE * y_lines + 10 + _widest_tick(panel.y), 12
    inner = cell - left - right
    title_lines = len(_wrapped(panel.title, letters))
    above = 8 + (LINE + 1) * title_lines if title_lines else 4
    below = 10 + LINE * (_tick_lines(panel.x) + x_lines) if panel.x.ticks else 2
    if panel.notes:
        below += _NOTE_LINE * len(panel.notes) + 2
    return _Box(left, above, inner, inner * panel.aspect, below, letters)


def _panel(panel: Panel, frame: Bbox, letters: int, dpi: int, points: Transform, progress: Progress) -> list[Artist]:
    artists: list[Artist] = []
    layers: list[Layer] = list(panel.layers)
    limits = Bbox([[panel.x.low, panel.y.low], [panel.x.high, panel.y.high]])
    if panel.scene:
        artists.append(marks.Torus(panel.scene, frame, dpi, points, progress))
        layers = [*overlay(panel.scene, frame.width, frame.height, LINE)]
        limits = Bbox([[0, frame.height], [frame.width, 0]])
    on_sheet = BboxTransform(limits, frame)
    data, clip = on_sheet + points, TransformedBbox(frame, points)
    artists += [marks.of_layer(layer, data, clip) for layer in layers]
    if panel.x.ticks:
        artists += _axes(panel, frame, on_sheet, letters, points)
    artists += _notes(panel, frame, points)
    if title := "\n".join(_wrapped(panel.title, letters)):
        place = frame.x0 + frame.width / 2, frame.y1 + 4
        artists.append(marks.text(*place, title, points, size=TYPE_SIZE + 0.5, va="baseline"))
    return artists


def _notes(panel: Panel, frame: Bbox, points: Transform) -> list[Artist]:
    centre, width_of = frame.x0 + frame.width / 2, partial(marks.width_of, size=_KEY_TYPE)
    placed = set_out(panel.notes, centre, frame.y0 - 1, frame.width, -_NOTE_LINE, width_of)
    return [
        marks.of_layer(mark, points)
        if isinstance(mark, Points)
        else marks.text(mark.x, mark.y, mark.text, points, size=_KEY_TYPE, ha=mark.align, va="center_baseline")
        for mark in placed
    ]


def _axes(panel: Panel, frame: Bbox, on_sheet: Transform, letters: int, points: Transform) -> list[Artist]:
    left, bottom, right, top = frame.extents
    rules = [(left, top), (left, bottom), (right, bottom)]
    artists: list[Artist] = []
    gap = _TICK + _TICK_GAP
    for value, name in _ticks_within(panel.x):
        x = on_sheet.transform((value, 0))[0]
        rules += [(np.nan, np.nan), (x, bottom), (x, bottom - _TICK)]
        artists.append(marks.text(x, bottom - gap, name, points, va="top"))
    for value, name in _ticks_within(panel.y):
        y = on_sheet.transform((0, value))[1]
        rules += [(np.nan, np.nan), (left, y), (left - _TICK, y)]
        artists.append(marks.text(left - gap, y, name, points, ha="right", va="center_baseline"))
    x_label, y_label = ("\n".join(_wrapped(axis.label, letters - 10)) for axis in (panel.x, panel.y))
    under = bottom - gap - LINE * _tick_lines(panel.x) - 1.5
    beside = left - gap - _widest_tick(panel.y) - _LABEL_GAP
    return [
        *artists,
        marks.rules(np.array(rules), points),
        marks.text((left + right) / 2, under, x_label, points, va="top"),
        marks.text(beside, (bottom + top) / 2, y_label, points, va="bottom", rotation=90, rotation_mode="anchor"),
    ]


def _ticks_within(axis: Axis) -> list[tuple[float, str]]:
    low, high = sorted((axis.low, axis.high))
    slack = 1e-6 * (high - low)
    return [(value, name) for value, name in axis.ticks if low - slack <= value <= high + slack]


def _widest_tick(axis: Axis) -> float:
    return max((marks.width_of(name, TYPE_SIZE) for _, name in axis.ticks), default=0)


def _tick_lines(axis: Axis) -> int:
    return 1 + max(name.count("\n") for _, name in axis.ticks)


class _Entry(NamedTuple):
    layer: Points | Line | Area
    label: str
    width: float
    height: float


def _legend(figure: Figure, width: float, points: Transform) -> tuple[list[Artist], float]:
    """At the foot of the sheet, in as many columns as fit. Also returns the height that it takes."""
    entries = [_entry(layer, 48 if width > _NARROW else 24) for layer in figure.legend]
    if not entries:
        return [], 0
    for count in range(min(len(entries), _MOST_COLUMNS), 0, -1):
        columns = [[entries[index] for index in column] for column in np.array_split(range(len(entries)), count)]
        widths = [max(entry.width for entry in column) for column in columns]
        spare = width - sum(widths) - _COLUMN_GAP * (count - 1)
        if spare >= 4:
            break
    height = max(sum(entry.height for entry in column) for column in columns) + 4
    artists, left = [], spare / 2
    for column, column_width in zip(columns, widths, strict=True):
        top = height - 2
        for entry in column:
            middle = top - entry.height / 2
            artists.append(marks.key(entry.layer, left, left + _KEY_WIDTH, middle, points))
            if isinstance(entry.layer, Line) and (point := entry.layer.key_point(left + _KEY_WIDTH / 2, middle)):
                artists.append(marks.of_layer(point, points))
            place = left + _KEY_WIDTH + _KEY_GAP, middle
            artists.append(marks.text(*place, entry.label, points, size=_KEY_TYPE, ha="left"))
            top -= entry.height
        left += column_width + _COLUMN_GAP
    return artists, height


def _entry(layer: Points | Line | Area, letters: int) -> _Entry:
    lines = _wrapped(layer.label, letters)
    label = "\n".join(lines)
    width = _KEY_WIDTH + _KEY_GAP + marks.width_of(label, _KEY_TYPE)
    return _Entry(layer, label, width, 1.2 * _KEY_TYPE * len(lines) + _ROW_GAP)


def _wrapped(text: str, letters: int) -> list[str]:
    return textwrap.wrap(text, letters, max_lines=3, placeholder="…")
