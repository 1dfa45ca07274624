"""Which sections a study has, in what order, and what stands in one whose result is not there."""

from collections.abc import Iterable

from torusgui.analysis.faults import guarded
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import State
from torusgui.clinic.aims import Aim
from torusgui.content.blocks import Block, Paragraph
from torusgui.content.view import View
from torusgui.content.words import waiting
from torusgui.manuscript import abstract, methods, summary
from torusgui.manuscript.faults import FAULT, failures
from torusgui.topics.record import Section, Topic
from torusgui.topics.registry import all_topics, ranked_topics

_EVERY_AIM = tuple(Aim)


def _methods(analysis: Analysis, view: View) -> list[Block]:
    """Of only what the report shows."""
    shown = [section for section in for_report(analysis, view) if section.key not in view.report.left_out]
    has_findings = any(section.key in ("summary", "results") for section in shown)

    def is_shown(topic: Topic) -> bool:
        if topic.is_in_brief_under in {section.key for section in shown}:
            return True
        return (has_findings and summary.is_answered(topic, analysis)) or any(each in shown for each in topic.sections)

    return methods.section(analysis, view, filter(is_shown, ranked_topics(analysis)))


_FINDINGS = Section("summary", "Findings", summary.section, short_for=_EVERY_AIM)
_CLOSING = (
    Section("methods", "Methods", _methods, short_for=_EVERY_AIM, in_results_tab=False),
    Section("results", "Abstract", abstract.section, short_for=_EVERY_AIM),
    Section("cautions", "Cautions", summary.cautions_section, in_results_tab=False),
    Section("record", "Settings and provenance", methods.record, in_results_tab=False),
)


def all_sections(topics: Iterable[Topic] | None = None) -> list[Section]:
    return [_FINDINGS, *(section for topic in topics or all_topics() for section in topic.sections), *_CLOSING]


def applying(analysis: Analysis, view: View) -> list[Section]:
    def applies(section: Section) -> object:
        if section.needs and section.needs.state(analysis) is State.DOES_NOT_APPLY:
            return False
        return (view.other_aims or analysis.aim not in section.left_out_for) and section.applies(analysis, view)

    return list(filter(applies, all_sections(ranked_topics(analysis))))


def for_report(analysis: Analysis, view: View) -> list[Section]:
    return [each for each in applying(analysis, view) if each.is_short_for(analysis) or not view.report.short]


def blocks_of(section: Section, analysis: Analysis, view: View) -> list[Block]:
    if section.needs and section.needs.state(analysis) is not State.DONE:
        return [*failures(analysis, [section.needs])] or [Paragraph(waiting(analysis))]
    stages = next((topic.stages for topic in all_topics() if section in topic.sections), ())
    blocks: list[Block] = guarded(lambda: section.blocks(analysis, view), [FAULT])
    return [*failures(analysis, stages), *blocks]


def details_of(section: Section, analysis: Analysis, view: View) -> list[Block]:
    if section.needs and section.needs.state(analysis) is not State.DONE:
        return []
    return guarded(lambda: section.details(analysis, view), [FAULT])
