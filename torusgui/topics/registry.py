"""The topics, in the order in which they are worked out."""

from importlib import import_module

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.topics.record import Topic

_AFTER_THE_OPENING, _LAST = 0.5, 50
FOLDERS = [
    "eyes",
    "question",
    "traps",
    "vision",
    "residual",
    "agreement",
    "vectors",
    "incision",
    "surgery",
    "rotation",
    "follow_up",
    "regression",
    "torus",
    "fit",
    "trial",
    "simulation",
    "released",
]


def all_topics() -> list[Topic]:
    """They load on first use, which keeps the start quick."""
    return [import_module(f"torusgui.topics.{folder}.record").TOPIC for folder in FOLDERS]


def all_stages() -> list[Stage]:
    return [stage for topic in all_topics() for stage in topic.stages]


def ranked_topics(analysis: Analysis) -> list[Topic]:
    """In the order that the study's aim asks for."""

    def place(topic: Topic) -> list[float]:
        return [_AFTER_THE_OPENING] if topic.leads(analysis) else [topic.ranks.get(aim, _LAST) for aim in analysis.aims]

    return sorted(all_topics(), key=place)
