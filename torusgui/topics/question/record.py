"""The record of the questions."""

from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import SURGICAL, Aim
from torusgui.content.blocks import Block, Paragraph, shown
from torusgui.content.view import View
from torusgui.content.words import sentences
from torusgui.figures.spec import Figure
from torusgui.topics.question.answer import Answer
from torusgui.topics.question.cautions import cautions
from torusgui.topics.question.figures import figure_of
from torusgui.topics.question.json_keys import json_keys
from torusgui.topics.question.methods import methods
from torusgui.topics.question.plan import default_outcome
from torusgui.topics.question.sentences import finding
from torusgui.topics.question.stages import ANSWERS, CHECKS, all_answers, is_asked_by_the_user
from torusgui.topics.question.tables import tables_of
from torusgui.topics.question.wording import Wording, heading
from torusgui.topics.record import Section, Topic


def _answers(analysis: Analysis) -> dict[str, str]:
    found: dict[str, str] = {}
    for answer in all_answers(analysis):
        asked = heading(analysis, answer.question)
        found[asked] = sentences(found.get(asked, ""), finding(analysis, answer))
    return found


def _pictures(analysis: Analysis) -> dict[str, Figure]:
    leading = [answer for answer in all_answers(analysis)[:1] if answer.means]
    return {heading(analysis, answer.question): figure_of(Wording(analysis, answer)) for answer in leading}


def _blocks(analysis: Analysis, answer: Answer) -> list[Block]:
    """Only what the user asked is drawn."""
    blocks: list[Block] = [Paragraph(finding(analysis, answer), "finding")]
    if answer.means:
        words = Wording(analysis, answer)
        blocks += [shown(figure_of(words))] if answer.standing == "asked" else []
        blocks += tables_of(words)
    return blocks


def _section(analysis: Analysis, view: View) -> list[Block]:
    return [block for answer in all_answers(analysis) for block in _blocks(analysis, answer)]


def _leads(analysis: Analysis) -> bool:
    is_about_drift = not analysis.settings.is_published_protocol and default_outcome(analysis) == "drift"
    return is_asked_by_the_user(analysis) or is_about_drift


TOPIC = Topic(
    stages=(ANSWERS, CHECKS),
    sections=(
        Section("questions", "Comparisons", _section, ANSWERS, short_for=(*SURGICAL, Aim.AGREEMENT), also_short=_leads),
    ),
    ranks={Aim.INDUCTION: 1, Aim.CORRECTION: 1, Aim.AGREEMENT: 2},
    leads=_leads,
    answers=_answers,
    pictures=_pictures,
    cautions=cautions,
    methods=methods,
    json=json_keys,
)
