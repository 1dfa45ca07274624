"""Rose diagrams of the axes, and the flow of eyes from those read to those used."""

from collections.abc import Sequence

import numpy as np

from torusgui.clinic.axes import Scale
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.study import Visit
from torusgui.content.words import count
from torusgui.figures.dials import dial, face, wedges_of
from torusgui.figures.drawing import arc, broken, guide, rectangle
from torusgui.figures.layers import Area, Layer, Text
from torusgui.figures.palette import group_hatch, group_of, group_style
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array

_LINES_IN_A_WIDTH = 21
_LONGEST_LINE = 46
_PETALS = 18


def roses(cohort: Cohort) -> Figure:
    visits = (cohort.eyes.earlier, cohort.eyes.later)
    stacks = [_stacks(cohort, visit) for visit in visits]
    tallest = max(int(np.sum([counts for counts, _, _ in stack], axis=0).max()) for stack in stacks)
    # A quarter of the count is half of the radius, which keeps the two rings' numbers well apart.
    unit = 10 ** max(len(str(tallest // 4)) - 2, 0)
    rings = unit * np.ceil(max(tallest, 1) / 4 / unit) * np.array([1, 4])
    panels = tuple(_rose(cohort.scale, visit.name, stack, rings) for visit, stack in zip(visits, stacks, strict=True))
    what = "Directions" if not cohort.scale.is_astigmatism else "Steep meridians"
    caption = (
        f"{what} of the eyes used, in steps of {cohort.scale.limit / _PETALS:g}°. A petal's area is its number of eyes."
    )
    return Figure(
        "roses", f"Rose diagrams of the {'axes' if cohort.scale.is_astigmatism else 'directions'}", caption, panels
    )


def _stacks(cohort: Cohort, visit: Visit) -> list[tuple[Array, str, str]]:
    """Counts by petal, with a colour and a label, for each group and for the imputed eyes."""
    limit, names = cohort.scale.limit, cohort.eyes.groups
    petal = np.floor(visit.axis[cohort.used] / limit * _PETALS + 0.5).astype(int) % _PETALS
    kind = np.where(cohort.imputed & (visit is cohort.eyes.later), len(names), cohort.group)
    styles = {-1: ("bar", "No group" if names else ""), len(names): ("muted", "Imputed")}
    styles |= {code: (group_style(code)[0], name) for code, name in enumerate(names)}
    return [(np.bincount(petal[kind == code], minlength=_PETALS), *styles[code]) for code in np.unique(kind).tolist()]


def _rose(scale: Scale, title: str, stacks: list[tuple[Array, str, str]], rings: Array) -> Panel:
    width, below = scale.limit / _PETALS, np.zeros(_PETALS)
    radii = np.sqrt(rings / rings[-1])
    layers: list[Layer] = face(scale)
    for counts, colour, label in stacks:
        inner, outer = np.sqrt(below / rings[-1]), np.sqrt((below + counts) / rings[-1])
        petals = [
            wedge
            for i in np.flatnonzero(counts)
            for wedge in wedges_of(scale, (i - 0.46) * width, (i + 0.46) * width, inner[i], outer[i])
        ]
        layers.append(Area(*broken(petals), colour, label, group_hatch(group_of(colour))))
        below = below + counts
    layers.append(guide([arc(radii[0], 0, np.radians(scale.limit)), *([at, at - 0.04j] for at in radii)], "ink"))
    layers += [
        Text(radius, -0.11, count(int(eyes), "eye"), "ink", boxed=True)
        for radius, eyes in zip(radii, rings, strict=True)
    ]
    return dial(scale, layers, title)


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
