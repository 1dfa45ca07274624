"""The findings at a glance: the answer in one sentence, and then a line for each result, within a journal's limits."""

import re
from collections.abc import Sequence
from dataclasses import replace

from torusgui.analysis.results import Analysis
from torusgui.manuscript.faults import FAULT, from_each
from torusgui.topics.record import Headline, Line, Topic, Weight
from torusgui.topics.registry import ranked_topics

MOST_WORDS, MOST_P_VALUES = 250, 6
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
    """Lines are shortened from the last, and then the lightest are dropped. Their sections still have them whole."""
    kept = list(lines)
    while not _fits(kept, most_words):
        places = range(len(kept) - 1, -1, -1)
        if (long := next((place for place in places if len(kept[place].forms) > 1), None)) is not None:
            kept[long] = replace(kept[long], forms=kept[long].forms[1:])
        elif kept[lightest := min(places, key=lambda place: kept[place].weight)].weight < Weight.ESSENTIAL:
            del kept[lightest]
        else:
            break
    return [line.forms[0] for line in kept]


def words_in(texts: Sequence[str]) -> int:
    return sum(len(text.split()) for text in texts)


def _fits(lines: Sequence[Line], most_words: int) -> bool:
    texts = [line.forms[0] for line in lines]
    p_values = sum(len(_P_VALUE.findall(text)) for text in texts)
    return not lines or (words_in(texts) <= most_words and p_values <= MOST_P_VALUES)
