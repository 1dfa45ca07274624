"""An answer as a picture: each eye as a dot by level, a line for a dose, or a double-angle panel for each level."""

from dataclasses import replace

import numpy as np

from torusgui.clinic.comparison import Value
from torusgui.content.words import capitalised
from torusgui.figures import double_angle
from torusgui.figures.drawing import (
    MOST_POINTS,
    broken,
    eye_points,
    guide,
    lettered,
    number_axis,
    point_size,
    rows_of,
    thinned,
    thinning_note,
)
from torusgui.figures.layers import Area, Layer, Line, Points
from torusgui.figures.notes import Note
from torusgui.figures.palette import group_style
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.importing.roles import MAX_GROUPS
from torusgui.stats.arrays import Array, Indices
from torusgui.topics.question.answer import MOST_IN_PAIRS, Level
from torusgui.topics.question.factors import eyes_asked_about
from torusgui.topics.question.outcome import Kind
from torusgui.topics.question.tables import title_of
from torusgui.topics.question.wording import Wording

_LONGEST_LABEL = 24  # letters
_GOLDEN = (np.sqrt(5) - 1) / 2


def figure_of(words: Wording) -> Figure:
    answer = words.answer
    if answer.slope and not answer.levels:
        panels, caption = _along_a_dose(words, answer.slope)
    elif words.outcome.kind is Kind.VECTOR:
        panels, caption = _on_the_plane(words)
    else:
        panels, caption = _by_level(words)
    caption += thinning_note(max(level.eyes for level in answer.means))
    name = f"question-{answer.question.outcome if words.outcome.needs else 'column'}".replace("_", "-")
    shown = lettered(panels) if len(panels) <= 26 else tuple(panels)
    return Figure(name, title_of(words), caption, shown, True, rows_of(len(panels), _abreast(len(panels))))


def _abreast(panels: int) -> int:
    return min(panels, 3 if panels in (5, 6, 9) else 4 if panels <= 16 else 5)


def _values(words: Wording, place: int | None) -> tuple[Indices, Array]:
    """The eyes of a level, and their values."""
    analysis, chosen = words.analysis, eyes_asked_about(words.analysis, words.answer.question)
    if words.is_by_method:
        values = list(words.outcome.by_method(analysis).values())[place or 0]
    else:
        values = words.outcome.values(analysis)
    if words.factor:
        chosen &= np.isfinite(words.factor.values) if place is None else words.factor.values == place
    eyes = np.flatnonzero(chosen & np.isfinite(values))
    eyes = eyes[thinned(len(eyes), MOST_POINTS)]
    return eyes, values[eyes]


def _style(words: Wording, place: int | None) -> int:
    """Groups keep the colours that they have everywhere else."""
    if place is None or len(words.labels) > MAX_GROUPS:
        return -1
    return words.analysis.eyes.groups.index(words.labels[place]) if words.is_by_group else place


def _dots(words: Wording, place: int | None, eyes: Indices, x: Array, y: Array) -> Points:
    size = 0.85 * point_size(len(eyes) * len(words.answer.means))
    return Points(x, y, *group_style(_style(words, place)), size, eyes=eyes, opacity=0.6)


def _mean_marker(at: complex) -> Points:
    return Points(np.array([at.real]), np.array([at.imag]), "curve", "square", 6.0, rimmed=True)


def _printed(words: Wording, values: Array) -> Array:
    return np.exp(values) if words.outcome.kind is Kind.RATIO else words.scale * values


def _axis_title(words: Wording, name: str = "") -> str:
    unit = words.unit.symbol.strip()
    return f"{name or capitalised(words.name)}{f' ({unit})' if unit else ''}"


def _range_of(values: Array, kept: list[float]) -> tuple[float, float]:
    """A few extreme eyes must not squeeze the rest."""
    lower, upper = np.quantile(values, [0.1, 0.9])
    far = 2.5 * (upper - lower) or np.inf
    low, high = min(max(values.min(), lower - far), *kept), max(min(values.max(), upper + far), *kept)
    room = 0.04 * (high - low) or 0.5
    return float(low - room), float(high + room)


def _edge_note(beyond: int) -> str:
    return f" Eyes beyond the plot ({beyond:,}) are drawn at its edge." if beyond else ""


def _short(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 7]}…{label[-6:]}"


def _by_level(words: Wording) -> tuple[list[Panel], str]:
    """Levels run down the side, where long names and many of them have room."""
    levels, none = words.answer.means, words.printed(0)
    members = [_values(words, level.place) for level in levels]
    shown = [_printed(words, values) for _, values in members]
    kept = [words.printed(level.mean.value) for level in levels]
    is_about_zero = words.outcome.kind in (Kind.SIGNED, Kind.RATIO)
    x = number_axis(*_range_of(np.concatenate(shown), [*kept, none] if is_about_zero else kept), _axis_title(words))
    heights = np.arange(len(levels), 0, -1.0)
    y = Axis(
        0.45,
        len(levels) + 0.55,
        "",
        tuple((float(h), _short(words.label(each.place))) for h, each in zip(heights, levels, strict=True)),
    )
    layers: list[Layer] = [guide([[none + 1j * y.low, none + 1j * y.high]], "muted", True)] if is_about_zero else []
    inset, beyond = 0.01 * (x.high - x.low), 0
    for height, level, (eyes, _), values in zip(heights, levels, members, shown, strict=True):
        drawn = np.clip(values, x.low + inset, x.high - inset)
        beyond += int(np.sum(drawn != values))
        # Eyes of like values are spread as far apart as they can be.
        spread = 0.62 * (np.argsort(np.argsort(values, kind="stable")) * _GOLDEN % 1 - 0.5)
        layers += [_dots(words, level.place, eyes, drawn, height + spread), *_whisker(words, level, height, x)]
    what = {Kind.RATIO: "geometric mean", Kind.SHARE: "share"}.get(words.outcome.kind, "mean")
    caption = f"Each dot is an eye. The square is the {what}, and the bar its 95% confidence interval."
    aspect = min(0.1 + 0.065 * len(levels), 0.28 + 0.028 * len(levels))
    return [Panel(tuple(layers), x, y, aspect=aspect)], caption + _edge_note(beyond)


def _whisker(words: Wording, level: Level, height: float, x: Axis) -> list[Layer]:
    mean, marker = level.mean, _mean_marker(complex(words.printed(level.mean.value), height))
    if mean.low is None or mean.high is None:
        return [marker]
    low, high = np.clip([words.printed(mean.low), words.printed(mean.high)], x.low, x.high)
    caps = [end + 1j * (height + np.array([-0.16, 0.16])) for end in (low, high)]
    path = broken([np.array([low, high]) + 1j * height, *caps])
    return [Line(*path, "paper", 3.2), Line(*path, "ink", 1.4), marker]


def _along_a_dose(words: Wording, slope: Value) -> tuple[list[Panel], str]:
    assert words.factor is not None
    eyes, values = _values(words, None)
    doses, mean = words.factor.values[eyes], words.answer.means[0].mean
    x = number_axis(*_range_of(doses, [doses.min(), doses.max()]), capitalised(words.factor.name))
    along = np.linspace(doses.min(), doses.max(), 40)
    offsets, panels, beyond = along - doses.mean(), [], 0
    is_vector = words.outcome.kind is Kind.VECTOR
    parts = {"x: against-the-rule": np.real, "y: oblique": np.imag} if is_vector else {"": np.real}
    for title, part in parts.items():
        middle, shown = part(mean.point) + part(slope.point) * offsets, _printed(words, part(values))
        line = _printed(words, middle)
        y = number_axis(*_range_of(shown, [line.min(), line.max()]), _axis_title(words, title[:1]))
        drawn = np.clip(shown, y.low, y.high)
        beyond += int(np.sum(drawn != shown))
        layers: list[Layer] = [*_band(words, along, middle, offsets, y)] if not is_vector else []
        layers += eye_points(words.analysis.cohort, doses, drawn, eyes, shrink=0.85)
        panels.append(Panel((*layers, Line(along, line, "curve", 1.8)), x, y, title, 0.62 if is_vector else 0.36))
    caption = "Each dot is an eye. The line is the fitted slope"
    caption += f", adjusted for {words.adjusted_for}" if words.adjusted_for else ""
    has_band = not is_vector and mean.low is not None and slope.low is not None
    return panels, f"{caption}{', with its 95% confidence band' if has_band else ''}.{_edge_note(beyond)}"


def _band(words: Wording, along: Array, middle: Array, offsets: Array, y: Axis) -> list[Area]:
    mean, slope = words.answer.means[0].mean, words.answer.slope
    if slope is None or slope.high is None or mean.high is None:
        return []
    margin = np.hypot(mean.high - mean.value, (slope.high - slope.value) * offsets)
    low, high = (along + 1j * np.clip(_printed(words, middle + sign * margin), y.low, y.high) for sign in (-1, 1))
    return [Area(*broken([np.r_[low, high[::-1]]]), "shade2")]


def _on_the_plane(words: Wording) -> tuple[list[Panel], str]:
    """Devices' readings all but coincide, so their differences are drawn."""
    answer = words.answer
    clouds = [(words.label(each.place), each.place, each.mean, *_values(words, each.place)) for each in answer.means]
    is_of_differences = words.is_by_method and words.outcome.key == "reading" and bool(answer.pairs)
    if is_of_differences:
        readings, clouds = list(words.outcome.by_method(words.analysis).values()), []
        for pair in (each for each in answer.pairs if len(readings) <= MOST_IN_PAIRS or each.reference == 0):
            eyes = _values(words, pair.level)[0]
            gaps = (readings[pair.level] - readings[pair.reference or 0])[eyes]
            title = f"{words.label(pair.level)} − {words.label(pair.reference)}"
            clouds.append((title, None, pair.difference, eyes[np.isfinite(gaps)], gaps[np.isfinite(gaps)]))
    sizes = words.scale * np.abs(np.concatenate([vectors for *_, vectors in clouds]))
    reaches = [words.scale * mean.value for _, _, mean, _, _ in clouds]
    step = double_angle.ring_step(max(float(np.quantile(sizes, 0.9 if words.years else 0.97)), *reaches))
    panels = [_plane(words, *cloud, step, _abreast(len(clouds))) for cloud in clouds]
    caption = (
        f"Double-angle plots, with rings {step:g}{words.unit.symbol} apart. Each dot is an eye. The square is the mean "
        "vector, and the outline round it its 95% confidence region."
    )
    return panels, caption + double_angle.beyond_note([(words.scale * vectors, step) for *_, vectors in clouds])


def _plane(
    words: Wording, title: str, place: int | None, mean: Value, eyes: Indices, vectors: Array, step: float, abreast: int
) -> Panel:
    drawn, shown = double_angle.pulled_in(words.scale * vectors + 0j, step), mean.times(words.scale)
    layers: list[Layer] = [_dots(words, place, eyes, drawn.real, drawn.imag), _mean_marker(shown.point)]
    if shown.region:
        outline = broken([double_angle.pulled_in(shown.region.outline(shown.point), step)])
        layers[1:1] = [Line(*outline, "paper", 2.6), Line(*outline, "ink", 1.1)]
    panel = double_angle.plane(step, layers, _short(title), abreast)
    notes = (Note(("Mean vector",)), Note((words.value(mean),)))
    return replace(panel, notes=notes) if abreast < 5 else panel
