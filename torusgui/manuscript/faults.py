"""A fault in one topic is logged and shown in its place, and the rest still come."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from torusgui.analysis.faults import guarded
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage, State
from torusgui.content.blocks import Caution
from torusgui.topics.record import Topic

T = TypeVar("T")
FAULT = Caution(
    "failed",
    "A result could not be worked out",
    "Something went wrong in torusgui, and the other results do not depend on it. The details are in its error log.",
)


def from_each(topics: Iterable[Topic], ask: Callable[[Topic], Iterable[T]], otherwise: Sequence[T] = ()) -> list[T]:
    def answer(topic: Topic) -> Sequence[T]:
        return guarded(lambda: list(ask(topic)), otherwise)

    return [item for topic in topics for item in answer(topic)]


def failures(analysis: Analysis, stages: Iterable[Stage]) -> list[Caution]:
    labels = dict.fromkeys(stage.label for stage in stages if stage.state(analysis) is State.FAILED)
    return [replace(FAULT, title=f"{label} failed") for label in labels]
