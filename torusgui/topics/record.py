"""What a topic offers. The runner, the project file, the Results tab, the report and the JSON know no more of it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.content.blocks import Block, Caution
from torusgui.content.view import View
from torusgui.stats.arrays import Array

Cite = Callable[[str], str]
"""Takes a reference in full, and gives its number in brackets."""


@dataclass(frozen=True)
class Section:
    key: str
    """Projects save the user's choice of sections under it."""
    title: str
    blocks: Callable[[Analysis, View], list[Block]]
    needs: Stage | None = None
    applies: Callable[[Analysis, View], bool] = lambda analysis, view: True
    in_results_tab: bool = True
    in_short_report: bool = True


@dataclass(frozen=True)
class Topic:
    stages: tuple[Stage, ...] = ()
    sections: tuple[Section, ...] = ()
    answers: Callable[[Analysis], dict[str, str]] = lambda analysis: {}
    """For the findings, by question."""
    cautions: Callable[[Analysis, View], Iterable[Caution]] = lambda analysis, view: ()
    methods: Callable[[Analysis, View, Cite], Iterable[str]] = lambda analysis, view, cite: ()
    json: Callable[[Analysis, View], dict[str, Any]] = lambda analysis, view: {}
    """Gives every one of its keys, with None for a result that is not there."""
    eye_columns: Callable[[Analysis], list[tuple[str, Array]]] = lambda analysis: []
    """For the workbook: a number or a text for every eye."""
