"""Astigmatism from visit to visit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from torusgui.clinic.cohort import Cohort
from torusgui.clinic.follow_up import Course, FollowUp
from torusgui.clinic.study import Visit
from torusgui.content.vector_panels import HEADINGS, note
from torusgui.figures import double_angle
from torusgui.figures.drawing import broken, centroid_marker, gridlines, group_series, lettered, number_axis
from torusgui.figures.layers import Layer, Line, Points, Text
from torusgui.figures.palette import group_style
from torusgui.figures.spec import Axis, Figure, Panel

_LETTERS_ON_AN_AXIS = 42
_ASPECT = 0.53
_LETTERS_ACROSS, _LINES_DOWN, _LONGEST_LABEL = 52, 12, 16  # for the labels on a path


def over_time(cohort: Cohort, visits: Sequence[Visit], found: FollowUp) -> Figure:
    courses = found.groups or {-1: found.overall}
    names = [visit.name for visit in visits]
    ticks = _ticks(names)
    caption = (
        f"(A) The centroid on a double-angle plot, from {names[0]} (hollow) to {names[-1]} (outlined). The numbers "
        "are for the last visit. (B) Mean cylinder, with 95% intervals by patient. Visits are evenly spaced"
    )
    numbered = "; ".join(f"{number}, {name}" for number, name in enumerate(names, 1))
    caption += "." if ticks else f": {numbered}."
    x = Axis(-0.5, len(names) - 0.5, "Visit", tuple(enumerate(ticks or [str(n + 1) for n in range(len(names))])))
    panels = [_paths(cohort, courses, names), _mean_cylinders(courses, x)]
    return Figure("follow-up", "Astigmatism over time", caption, lettered(panels))


def _ticks(names: list[str]) -> list[str]:
    """The names on one line, or taking turns on two. None if even that is too tight."""
    letters = len(names) * max(map(len, names))
    if letters <= _LETTERS_ON_AN_AXIS:
        return names
    return ["\n" * (n % 2) + name for n, name in enumerate(names)] if letters <= 1.7 * _LETTERS_ON_AN_AXIS else []


def _paths(cohort: Cohort, courses: Mapping[int, Course], names: list[str]) -> Panel:
    paths: list[Layer] = []
    ends: list[Layer] = []
    named: list[tuple[str, complex]] = []
    notes, places = [], np.empty(0, complex)
    for group, course in courses.items():
        path = np.array([each.centroid.vector for each in course.visits if each.centroid], complex)
        places = np.append(places, path)
        seen = [name for name, each in zip(names, course.visits, strict=True) if each.centroid]
        named += zip(seen, path, strict=True)
        paths += group_series(group, path.real, path.imag, cohort.eyes.groups[group] if group >= 0 else "", size=4.6)
        if course.visits[0].centroid:
            paths.append(Points(path.real[:1], path.imag[:1], *group_style(group), 6, hollow=True))
        if (last := course.visits[-1]).centroid and last.mean_cylinder:
            ends.append(centroid_marker(group, path[-1]))
            notes.append(note(group, last.eyes, path[-1], last.mean_cylinder.value))
    panel = double_angle.close_up(places, paths + ends, "Path of the centroid", _ASPECT)
    return replace(panel, layers=(*panel.layers, *_labels(panel, named)), notes=(HEADINGS, *notes) if notes else ())


def _labels(panel: Panel, named: list[tuple[str, complex]]) -> list[Text]:
    """Above or below each visit, where there is room. Settled eyes put several visits in one spot."""
    letter, line = (panel.x.high - panel.x.low) / _LETTERS_ACROSS, (panel.y.high - panel.y.low) / _LINES_DOWN
    texts = [each for each in panel.layers if isinstance(each, Text)]
    taken = [(complex(each.x, each.y), len(each.text)) for each in texts] + [(place, 1) for _, place in named]
    labels = []
    for name, place in (each for each in named if len(each[0]) <= _LONGEST_LABEL):
        for spot in (place + 1j * line, place - 1j * line):
            reach = letter * len(name) / 2
            is_inside = panel.x.low + letter < spot.real - reach and spot.real + reach < panel.x.high - letter
            is_clear = all(
                abs(spot.real - other.real) > reach + letter * length / 2 or abs(spot.imag - other.imag) > 0.9 * line
                for other, length in taken
            )
            if is_inside and is_clear:
                labels.append(Text(spot.real, spot.imag, name, "ink"))
                taken.append((spot, len(name)))
                break
    return labels


def _mean_cylinders(courses: Mapping[int, Course], x: Axis) -> Panel:
    means = [each.mean_cylinder for course in courses.values() for each in course.visits if each.mean_cylinder]
    # A tiny group's interval must not flatten the lines.
    highest = max((min(mean.high or mean.value, 2 * mean.value) for mean in means), default=1)
    y = number_axis(0, 1.1 * max(highest, 0.5), "Mean cylinder (D)")
    layers: list[Layer] = [gridlines(x, y)]
    for order, (group, course) in enumerate(courses.items()):
        nudge = 0.4 * (order - (len(courses) - 1) / 2) / max(len(courses), 3)
        known = {place + nudge: each.mean_cylinder for place, each in enumerate(course.visits) if each.mean_cylinder}
        whiskers = [
            place + 1j * np.array([mean.low, mean.high]).clip(0, y.high)
            for place, mean in known.items()
            if mean.low is not None
        ]
        layers.append(Line(*broken(whiskers), group_style(group)[0], 0.9))
        layers += group_series(group, np.array(list(known)), np.array([mean.value for mean in known.values()]))
    return Panel(tuple(layers), x, y, "Mean cylinder", 0.62)
