"""The findings at a glance: the answer in one sentence, and then a line for each result, within a journal's limits."""

import re
from collections.abc import Sequence
from dataclasses import replace

from torusgui.analysis.results import Analysis
from torusgui.manuscript.faults import FAULT, from_each
from torusgui.topics.record import Headline, Line, Topic, Weight
from torusgui.topics.registry import ranked_topics

MOST_WORDS, MOST_P_VALUES = 250, 6
_ECONOMIES = (
    (Weight.ROUTINE, False),
    (Weight.NOTABLE, False),
    (Weight.ROUTINE, True),
    (Weight.ESSENTIAL, False),
    (Weight.NOTABLE, True),
)
"""In turn, the lines of each weight are shortened, or dropped."""
_ALWAYS_KEPT = 2  # lines: whom the study is of, and its answer
_P_VALUE = re.compile(r"\bp\s[=<>]")


def headline(analysis: Analysis) -> Headline | None:
    """That of the first topic that has one."""
    return next(filter(None, from_each(ranked_topics(analysis), lambda topic: [topic.headline(analysis)])), None)


def all_lines(analysis: Analysis) -> list[Line]:
    def of_topic(topic: Topic) -> list[Line]:
        if topic.lines:
            return topic.lines(analysis)
        return [Line((text,)) for text in topic.answers(analysis).values()]

    found = from_each(ranked_topics(analysis), of_topic, [Line((FAULT.message,), Weight.ESSENTIAL)])
    return [line for line in found if line.forms[0]]


def at_a_glance(analysis: Analysis) -> list[str]:
    opening = [first.text] if (first := headline(analysis)) else []
    return [*opening, *fitted(all_lines(analysis), MOST_WORDS - words_in(opening))]


def fitted(lines: Sequence[Line], most_words: int) -> list[str]:
    """The least that matters goes first. The sections still have every result whole."""
    kept = dict(enumerate(lines))
    for weight, is_dropped in _ECONOMIES:
        # The opening stands first, and gives up its details before the answer does.
        for place in sorted(kept, reverse=weight is not Weight.ESSENTIAL):
            if kept[place].weight is weight and not _fits(list(kept.values()), most_words):
                kept[place] = replace(kept[place], forms=kept[place].forms[-1:])
                if is_dropped:
                    del kept[place]
    lines = list(kept.values())
    while len(lines) > _ALWAYS_KEPT and not _fits(lines, most_words):
        lines.pop()
    return [line.forms[0] for line in lines]


def words_in(texts: Sequence[str]) -> int:
    return sum(len(text.split()) for text in texts)


def _fits(lines: Sequence[Line], most_words: int) -> bool:
    texts = [line.forms[0] for line in lines]
    p_values = sum(len(_P_VALUE.findall(text)) for text in texts)
    return not lines or (words_in(texts) <= most_words and p_values <= MOST_P_VALUES)
