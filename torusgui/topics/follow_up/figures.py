"""Astigmatism from visit to visit."""

from collections.abc import Sequence

import numpy as np

from torusgui.clinic.cohort import Cohort
from torusgui.clinic.follow_up import STABLE_WITHIN, Course, FollowUp
from torusgui.clinic.study import Visit
from torusgui.figures import double_angle
from torusgui.figures.drawing import broken, gridlines, lettered, number_axis, percent_axis
from torusgui.figures.layers import Layer, Line, Points, Text
from torusgui.figures.palette import group_style
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.patients.estimates import Estimate

_LETTERS_ON_AN_AXIS = 40


def over_time(cohort: Cohort, visits: Sequence[Visit], found: FollowUp) -> Figure:
    courses = found.groups or {-1: found.overall}
    cylinders = {group: [each.mean_cylinder for each in course.visits] for group, course in courses.items()}
    settled = {group: [each.share for each in course.settled] for group, course in courses.items()}
    moved = {group: [None, *(step.moved for step in course.steps)] for group, course in courses.items()}
    # A tiny group's interval must not flatten the lines.
    highest = max((min(e.high or e.value, 2 * e.value) for row in cylinders.values() for e in row if e), default=1)
    panels = [
        _paths(cohort, courses),
        _against_time(visits, cylinders, number_axis(0, 1.1 * max(highest, 0.5), "Mean cylinder (D)"), "Mean cylinder"),
        _against_time(
            visits, settled, percent_axis("Eyes (%)"), f"Within {STABLE_WITHIN:.2f} D of the last reading", 100
        ),
        _against_time(
            visits, moved, percent_axis("Eyes (%)"), f"Moved over {STABLE_WITHIN:.2f} D since the visit before", 100
        ),
    ]
    numbered = ", ".join(f"{number} is “{visit.name}”" for number, visit in enumerate(visits, 1))
    caption = (
        f"(A) The centroid's path on a double-angle plot, where {numbered}. (B) The mean cylinder. (C) The eyes "
        "already close to their last reading. (D) The eyes that were still changing. Bars are 95% intervals by "
        "patient, cut at the top of a panel. Visits are evenly spaced, whatever the time between them."
    )
    return Figure("follow-up", "Astigmatism over time", caption, lettered(panels), rows=(2, 2))


def _paths(cohort: Cohort, courses: dict[int, Course]) -> Panel:
    paths = {
        group: {
            n: complex(each.centroid.x, each.centroid.y) for n, each in enumerate(course.visits, 1) if each.centroid
        }
        for group, course in courses.items()
    }
    step = double_angle.ring_step(1.15 * max((abs(at) for path in paths.values() for at in path.values()), default=1))
    layers: list[Layer] = []
    for group, path in paths.items():
        (colour, symbol), points = group_style(group), np.array(list(path.values()), dtype=complex)
        name = cohort.eyes.groups[group] if group >= 0 else ""
        layers += [
            Line(points.real, points.imag, colour, 1.3),
            Points(points.real, points.imag, colour, symbol, 5.5, label=name),
        ]
    taken = [at for path in paths.values() for at in path.values()]
    for group, path in paths.items():
        for number, at in path.items():
            # Each number goes to whichever side has most room.
            sides = [at + 0.42 * step * side for side in (1j, -1j, 1, -1)]
            taken.append(place := max(sides, key=lambda side: sorted(abs(side - other) for other in taken)[:2][-1]))
            layers.append(Text(place.real, place.imag, str(number), group_style(group)[0]))
    return double_angle.plane(step, layers, "Path of the centroid")


def _against_time(
    visits: Sequence[Visit], series: dict[int, list[Estimate | None]], y: Axis, title: str, factor: float = 1
) -> Panel:
    fits = len(visits) * max(len(visit.name) for visit in visits) <= _LETTERS_ON_AN_AXIS
    ticks = tuple((float(place), visit.name if fits else str(place + 1)) for place, visit in enumerate(visits))
    x = Axis(-0.4, len(visits) - 0.6, "Visit", ticks)
    layers: list[Layer] = [gridlines(x, y)]
    for order, (group, estimates) in enumerate(series.items()):
        (colour, symbol), nudge = group_style(group), 0.3 * (order - (len(series) - 1) / 2) / max(len(series), 3)
        known = {place + nudge: estimate for place, estimate in enumerate(estimates) if estimate}
        places, values = np.array(list(known)), factor * np.array([estimate.value for estimate in known.values()])
        whiskers = [
            at + 1j * factor * np.array([max(e.low, 0), e.high]).clip(max=y.high / factor)
            for at, e in known.items()
            if e.low is not None
        ]
        layers += [
            Line(*broken(whiskers), colour, 0.9),
            Line(places, values, colour, 1.3),
            Points(places, values, colour, symbol, 5.5),
        ]
    return Panel(tuple(layers), x, y, title, 0.8)
