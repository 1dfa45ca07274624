"""The study's questions, answered in dioptres and degrees: in full, and as a report's first page."""

from torusgui.analysis.faults import guarded
from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Caution, Paragraph, shown
from torusgui.content.view import View
from torusgui.content.words import sentences
from torusgui.manuscript.faults import FAULT, failures, from_each
from torusgui.manuscript.findings import at_a_glance, headline
from torusgui.topics.eyes.cautions import open_doubts
from torusgui.topics.record import Topic
from torusgui.topics.registry import all_stages, ranked_topics

_ON_PAGE_ONE = 2  # cautions in full, besides those that bear on the findings


def answers(analysis: Analysis) -> dict[str, str]:
    """By question. Those that the study cannot answer are left out."""
    found: dict[str, str] = {}
    asked = from_each(
        ranked_topics(analysis), lambda topic: topic.answers(analysis).items(), [(FAULT.title, FAULT.text)]
    )
    for question, text in asked:
        if text:
            found[question] = sentences(found.get(question, ""), text)
    return found


def findings(analysis: Analysis, view: View) -> list[str]:
    """In full, with the cautions that bear on them."""
    return list(filter(None, [*answers(analysis).values(), _limitations(analysis, view)]))


def _limitations(analysis: Analysis, view: View) -> str:
    said = sentences(*(caution.for_paper for caution in all_cautions(analysis, view)))
    return said and f"These results have limitations. {said}"


def section(analysis: Analysis, view: View) -> list[Block]:
    blocks: list[Block] = [Paragraph(text, "finding") for text in at_a_glance(analysis)]
    if first := headline(analysis):
        blocks[:1] = [Paragraph(first.text, "headline"), *([shown(first.figure)] if first.figure else [])]
    return [*open_doubts(analysis), *blocks, *cautions_on_page_one(analysis, view)]


def cautions_on_page_one(analysis: Analysis, view: View) -> list[Caution]:
    cautions = _on_page_one(analysis, view)
    grave, others = ([caution for caution in cautions if bool(caution.for_paper) == wanted] for wanted in (True, False))
    if len(others) > _ON_PAGE_ONE + 1:
        titles = " ".join(f"{caution.title}." for caution in others[_ON_PAGE_ONE:])
        others[_ON_PAGE_ONE:] = [Caution("summary", "Also worth knowing", f"{titles} The full report explains these.")]
    return [*grave, *others]


def is_answered(topic: Topic, analysis: Analysis) -> bool:
    """Whether the findings speak of this topic. One without sections speaks only through its cautions."""
    found: dict[str, str] = guarded(lambda: topic.answers(analysis), {})
    return any(found.values()) or not topic.sections


def cautions_section(analysis: Analysis, view: View) -> list[Block]:
    return [*study_cautions(analysis, view)] or [Paragraph("No caution applies.")]


def study_cautions(analysis: Analysis, view: View) -> list[Caution]:
    return [caution for caution in all_cautions(analysis, view) if not caution.is_local]


def all_cautions(analysis: Analysis, view: View) -> list[Caution]:
    of_topics = from_each(ranked_topics(analysis), lambda topic: topic.cautions(analysis, view), [FAULT])
    return [*open_doubts(analysis), *failures(analysis, all_stages()), *of_topics]


def _on_page_one(analysis: Analysis, view: View) -> list[Caution]:
    """Not those of a topic that the findings do not mention, unless they bear on the findings."""

    def of_topic(topic: Topic) -> list[Caution]:
        is_mentioned = is_answered(topic, analysis)
        return [
            each for each in topic.cautions(analysis, view) if each.for_paper or (is_mentioned and not each.is_local)
        ]

    return [*failures(analysis, all_stages()), *from_each(ranked_topics(analysis), of_topic, [FAULT])]
