"""A whole topic, with a stage, a sentence, a table, a figure and JSON."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.readings import has_vectors
from torusgui.analysis.stage import Stage
from torusgui.content.blocks import Table, shown
from torusgui.content.json_parts import plain
from torusgui.content.words import dioptres, number
from torusgui.figures.drawing import bars, number_axis
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.topics.record import Section, Topic


@dataclass(frozen=True)
class Median:
    dioptres: float


def median(analysis, progress) -> Median:
    _, later = analysis.cohort.eyes.vectors(analysis.cohort.with_vectors)
    return Median(float(np.median(np.abs(later))))


MEDIAN = Stage("median", "Finding the median", median, has_vectors, "readings")


def blocks(analysis, view):
    size = MEDIAN(analysis).dioptres
    bar = Panel((bars(np.ones(1), np.array([size]), 0.5, "bar", ""),), Axis(0, 2), number_axis(0, 2 * size, "D"))
    table = Table("The median", ("Dioptres",), "r", ((number(size),),))
    return [table, shown(Figure("median", "The median as a bar", "One bar.", (bar,)))]


def answers(analysis):
    found = MEDIAN.of(analysis)
    return {"What was the median?": f"The median was {dioptres(found.dioptres)}."} if found else {}


TOPIC = Topic(
    stages=(MEDIAN,),
    sections=(Section("median", "Median cylinder", blocks, MEDIAN),),
    answers=answers,
    in_terminal=lambda analysis, view: blocks(analysis, view) if MEDIAN.of(analysis) else [],
    json=lambda analysis, view: {"median": plain(MEDIAN.of(analysis))},
)
