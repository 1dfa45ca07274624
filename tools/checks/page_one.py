"""A file taken through the application as a user would take it, as far as the words of the report's first page."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from torusgui.analysis.inputs import Inputs, Settings
from torusgui.analysis.opening import guessed_inputs
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage, State
from torusgui.content.blocks import Caution
from torusgui.content.view import View
from torusgui.importing.formats.files import read_table
from torusgui.importing.roles import Roles
from torusgui.manuscript.summary import all_cautions, answers
from torusgui.progress import SILENT
from torusgui.runner.run import prepare
from torusgui.runner.sharing import work_out
from torusgui.topics.question.answer import Answer
from torusgui.topics.question.sentences import finding
from torusgui.topics.question.stages import ANSWERS, all_answers
from torusgui.topics.registry import all_stages

RESAMPLES = 199

Stages = Collection[Stage[Any]]


@dataclass(frozen=True)
class Page:
    analysis: Analysis
    stages: Stages

    @cached_property
    def text(self) -> str:
        return _plain(" ".join(answers(self.analysis).values()))

    @cached_property
    def cautions(self) -> dict[str, Caution]:
        """By code, those that bear on the findings."""
        return {caution.code: caution for caution in all_cautions(self.analysis, View()) if caution.for_paper}

    def has(self, outcome: str) -> bool:
        return any(each.question.outcome == outcome for each in all_answers(self.analysis))

    def answer(self, outcome: str, factor: str | None = None) -> Answer:
        """The first about this outcome."""
        for each in all_answers(self.analysis):
            if each.question.outcome == outcome and factor in (None, each.question.factor):
                return each
        raise LookupError(f"Page one has no answer about {outcome}: {self.text}")

    def says_of(self, answer: Answer) -> str:
        return _plain(finding(self.analysis, answer))

    def which(self, *sentences: str, within: str | None = None) -> re.Match[str]:
        """The first of these patterns that the page has. A page with none must not pass for one that claims nothing."""
        for sentence in sentences:
            if found := re.search(sentence, self.text if within is None else within):
                return found
        raise LookupError(f"Page one says none of {sentences}: {self.text}")

    def after_remedy(self, code: str) -> "Page":
        """As it reads once that caution's button is pressed, if there is one."""
        if code not in self.cautions or (remedy := self.cautions[code].remedy) is None:
            return self
        inputs = self.analysis.inputs
        settings = remedy.applied_to(inputs.settings)
        return _page(replace(inputs, settings=settings), self.stages, self.analysis)


def _plain(text: str) -> str:
    return text.replace("\u00a0", " ").replace("−", "-")


def page_one(data: bytes, stages: Stages, roles: Roles | None = None, **settings: Any) -> Page:
    """The aim is guessed, and the roles unless they are given. Only the answers and the given stages are worked out."""
    table = read_table("study.csv", data)
    inputs = Inputs(table, roles) if roles else guessed_inputs(table)
    return _page(replace(inputs, settings=Settings(aim="auto", resamples=RESAMPLES, **settings)), stages)


def _page(inputs: Inputs, stages: Stages, previous: Analysis | None = None) -> Page:
    analysis = with_results(prepare(inputs, previous=previous), lambda stage: stage is ANSWERS or stage in stages)
    if failed := [key for key, result in analysis.results.items() if result.has_failed]:
        raise RuntimeError(f"These stages failed: {failed}")
    return Page(analysis, stages)


def with_results(analysis: Analysis, is_wanted: Callable[[Stage], bool]) -> Analysis:
    """With only some of the stages worked out."""
    for stage in filter(is_wanted, all_stages()):
        if stage.state(analysis) is State.NOT_YET and (stage.after is None or stage.after.of(analysis)):
            analysis = replace(analysis, results=analysis.results | {stage.key: work_out(stage, analysis, SILENT)})
    return analysis
