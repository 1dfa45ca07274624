"""Which sections a study has, and what stands in one whose result is not there."""

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import State
from torusgui.content.blocks import Block, Paragraph
from torusgui.content.view import View
from torusgui.content.words import waiting
from torusgui.manuscript import methods, summary
from torusgui.manuscript.faults import FAULT, failures, guarded
from torusgui.topics.record import Section
from torusgui.topics.registry import all_topics

_OF_THE_PAPER = ("torus", "estimates")
_FINDINGS = Section("summary", "Findings", summary.section)
_CLOSING = (
    Section(
        "cautions",
        "Cautions",
        lambda analysis, view: [*summary.study_cautions(analysis, view)] or [Paragraph("No caution applies.")],
        in_results_tab=False,
    ),
    Section(
        "results", "Results paragraph", lambda analysis, _: summary.results_paragraph(analysis), in_results_tab=False
    ),
    Section("methods", "Methods", methods.section, in_results_tab=False),
    Section(
        "record",
        "Settings and provenance",
        lambda analysis, _: methods.record(analysis),
        in_results_tab=False,
        in_short_report=False,
    ),
)


def all_sections() -> list[Section]:
    return [_FINDINGS, *(section for topic in all_topics() for section in topic.sections), *_CLOSING]


def applying(analysis: Analysis, view: View) -> list[Section]:
    return [
        section
        for section in all_sections()
        if section.applies(analysis, view)
        and not (section.needs and section.needs.state(analysis) is State.DOES_NOT_APPLY)
    ]


def for_report(analysis: Analysis, view: View) -> list[Section]:
    """Under the published protocol the paper's model follows the findings, and a short report keeps it."""
    leading = ("summary", *_OF_THE_PAPER) if analysis.inputs.settings.is_published_protocol else ("summary",)
    kept = [s for s in applying(analysis, view) if s.in_short_report or s.key in leading or not view.report.short]
    return sorted(kept, key=lambda section: section.key not in leading)


def blocks_of(section: Section, analysis: Analysis, view: View) -> list[Block]:
    if section.needs and section.needs.state(analysis) is not State.DONE:
        return [*failures(analysis, [section.needs])] or [Paragraph(waiting(analysis))]
    stages = next((topic.stages for topic in all_topics() if section in topic.sections), ())
    blocks: list[Block] = guarded(lambda: section.blocks(analysis, view), [FAULT])
    return [*failures(analysis, stages), *blocks]
