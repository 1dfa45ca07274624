"""A structured abstract, and the study's limitations as sentences."""

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Heading, Paragraph
from torusgui.content.view import View
from torusgui.content.words import sentences
from torusgui.manuscript.faults import from_each
from torusgui.manuscript.findings import MOST_WORDS, all_lines, fitted, words_in
from torusgui.manuscript.summary import all_cautions
from torusgui.topics.registry import ranked_topics

_PURPOSE, _CONCLUSIONS = "[Yours to write: what you set out to learn.]", "[Yours to write: what it means for practice.]"
_FOR_THE_AUTHOR = 30  # words


def abstract(analysis: Analysis) -> dict[str, str]:
    """By heading. Room is left for the two parts that only the author can write."""
    simulated = "The data were simulated." if analysis.inputs.table.source.simulated else ""
    methods = sentences(simulated, *from_each(ranked_topics(analysis), lambda topic: topic.design(analysis)))
    results = fitted(all_lines(analysis), MOST_WORDS - _FOR_THE_AUTHOR - words_in([methods]))
    return {"Purpose": _PURPOSE, "Methods": methods, "Results": sentences(*results), "Conclusions": _CONCLUSIONS}


def limitations(analysis: Analysis, view: View) -> str:
    of_the_design = from_each(ranked_topics(analysis), lambda topic: topic.limitations(analysis))
    return sentences(*of_the_design, *(caution.for_paper for caution in all_cautions(analysis, view)))


def section(analysis: Analysis, view: View) -> list[Block]:
    parts: list[Block] = [Paragraph(f"{heading}: {text}") for heading, text in abstract(analysis).items()]
    said = limitations(analysis, view)
    return [*parts, Heading("Limitations"), Paragraph(said)] if said else parts
