"""The study's questions, answered in dioptres and degrees: for a report's first page, and as a Results paragraph."""

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Caution, Heading, Paragraph
from torusgui.content.view import View
from torusgui.content.words import count
from torusgui.manuscript.faults import FAULT, failures, from_each
from torusgui.topics.eyes import text as data
from torusgui.topics.eyes.cautions import open_doubts
from torusgui.topics.registry import all_stages, ranked_topics

_ON_PAGE_ONE = 3


def answers(analysis: Analysis) -> dict[str, str]:
    """By question. Those that the study cannot answer are left out."""
    found: dict[str, str] = {}
    for question, text in from_each(
        ranked_topics(analysis), lambda topic: topic.answers(analysis).items(), [(FAULT.title, FAULT.text)]
    ):
        if text:
            found[question] = f"{found.get(question, '')} {text}".strip()
    return found


def findings(analysis: Analysis) -> list[str]:
    return [f"{data.headline(analysis)} {data.pair_sentence(analysis)}".strip(), *answers(analysis).values()]


def section(analysis: Analysis, view: View) -> list[Block]:
    blocks: list[Block] = [*open_doubts(analysis), Paragraph(findings(analysis)[0])]
    for question, answer in answers(analysis).items():
        blocks += [Heading(question), Paragraph(answer)]
    applying = [caution for caution in study_cautions(analysis, view) if not caution.code.startswith("unconfirmed_")]
    if len(applying) > _ON_PAGE_ONE:
        titles = " ".join(f"{caution.title}." for caution in applying[_ON_PAGE_ONE - 1 :])
        where = "" if "cautions" in view.report.left_out else " See Cautions."
        applying[_ON_PAGE_ONE - 1 :] = [
            Caution("summary", f"{count(len(applying) - _ON_PAGE_ONE + 1, 'caution')} more", titles + where)
        ]
    return blocks + applying


def cautions_section(analysis: Analysis, view: View) -> list[Block]:
    return [*study_cautions(analysis, view)] or [Paragraph("No caution applies.")]


def results_paragraph(analysis: Analysis, view: View) -> list[Block]:
    simulated = "The data were simulated. " if analysis.inputs.table.source.simulated else ""
    return [Paragraph(simulated + " ".join(findings(analysis)))]


def study_cautions(analysis: Analysis, view: View) -> list[Caution]:
    return [caution for caution in all_cautions(analysis, view) if not caution.is_local]


def all_cautions(analysis: Analysis, view: View) -> list[Caution]:
    of_topics = from_each(ranked_topics(analysis), lambda topic: topic.cautions(analysis, view), [FAULT])
    return [*open_doubts(analysis), *failures(analysis, all_stages()), *of_topics]
