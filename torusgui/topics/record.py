"""What a topic offers. The runner, the project file, the Results tab, the report and the JSON know no more of it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.aims import Aim
from torusgui.content.blocks import Block, Caution
from torusgui.content.view import View
from torusgui.figures.spec import Figure
from torusgui.stats.arrays import Array

Blocks = Callable[[Analysis, View], list[Block]]
Cite = Callable[[str], str]
"""Takes a reference in full, and gives its number in brackets."""


class Headline(NamedTuple):
    """The study's answer in one plain sentence, and its picture."""

    text: str
    figure: Figure | None = None


class Weight(IntEnum):
    ROUTINE = 0
    NOTABLE = 1
    ESSENTIAL = 2


@dataclass(frozen=True)
class Line:
    """One result among the findings. If there is no room for all, the lightest go."""

    forms: tuple[str, ...]
    """As it is best said and, if there is one, a shorter way."""
    weight: Weight = Weight.NOTABLE


@dataclass(frozen=True)
class Section:
    key: str
    """Projects save the user's choice of sections under it."""
    title: str
    blocks: Blocks
    needs: Stage | None = None
    details: Blocks = lambda analysis, view: []
    """What only the window and a full report's appendix show."""
    applies: Callable[[Analysis, View], object] = lambda analysis, view: True
    short_for: tuple[Aim, ...] = ()
    """The aims whose short report has it. For the others it is in the appendix."""
    left_out_for: tuple[Aim, ...] = ()
    """The aims under which it is shown only if the user asks."""
    in_results_tab: bool = True
    also_short: Callable[[Analysis], object] = lambda analysis: False
    """Whether the short report has it whatever the aim."""

    def is_short_for(self, analysis: Analysis) -> bool:
        return any(aim in self.short_for for aim in analysis.aims) or bool(self.also_short(analysis))


@dataclass(frozen=True)
class Topic:
    stages: tuple[Stage, ...] = ()
    sections: tuple[Section, ...] = ()
    is_in_brief_under: str = ""
    """The key of another topic's section that speaks of it, and so needs its Methods."""
    ranks: Mapping[Aim, int] = field(default_factory=dict)
    """Its place in the findings and the report, from 0, for the aims that put it before the rest."""
    leads: Callable[[Analysis], bool] = lambda analysis: False
    """Whether it comes straight after the opening, whatever the aim."""
    answers: Callable[[Analysis], dict[str, str]] = lambda analysis: {}
    """In full, by question. The opening sentences have none."""
    lines: Callable[[Analysis], list[Line]] | None = None
    """The same in brief, for the findings. With None they have the answers as they stand."""
    headline: Callable[[Analysis], Headline | None] = lambda analysis: None
    design: Callable[[Analysis], Iterable[str]] = lambda analysis: ()
    """For the abstract's Methods."""
    limitations: Callable[[Analysis], Iterable[str]] = lambda analysis: ()
    """Those of the design, which need no caution."""
    cautions: Callable[[Analysis, View], Iterable[Caution]] = lambda analysis, view: ()
    methods: Callable[[Analysis, View, Cite], Iterable[str]] = lambda analysis, view, cite: ()
    """Asked for only if the report shows an answer, a section or a grave caution of this topic."""
    json: Callable[[Analysis, View], dict[str, Any]] = lambda analysis, view: {}
    """Gives every one of its keys, with None for a result that is not there. Two topics may fill one key."""
    in_terminal: Blocks = lambda analysis, view: []
    """The paragraphs and tables that the command line prints after the findings."""
    eye_columns: Callable[[Analysis], list[tuple[str, Array]]] = lambda analysis: []
    """For the workbook: a number or a text for every eye."""


def gives_models_in_full(analysis: Analysis, view: View) -> bool:
    return view.report.model_details or Aim.PREDICTION in analysis.aims
