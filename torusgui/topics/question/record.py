"""The record of the questions."""

from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import SURGICAL, Aim
from torusgui.content.blocks import Block, Paragraph, shown
from torusgui.content.view import View
from torusgui.content.words import sentences
from torusgui.topics.question import in_brief
from torusgui.topics.question.answer import Answer
from torusgui.topics.question.cautions import cautions
from torusgui.topics.question.figures import figure_of
from torusgui.topics.question.json_keys import json_keys
from torusgui.topics.question.methods import design, methods
from torusgui.topics.question.plan import default_outcome
from torusgui.topics.question.sentences import Length, about_causes, finding
from torusgui.topics.question.stages import ANSWERS, CHECKS, all_answers, is_asked_by_the_user
from torusgui.topics.question.tables import tables_of
from torusgui.topics.question.wording import Wording, heading
from torusgui.topics.record import Headline, Line, Section, Topic, Weight


def _answers(analysis: Analysis) -> dict[str, str]:
    found: dict[str, str] = {}
    for answer in all_answers(analysis):
        asked = heading(analysis, answer.question)
        found[asked] = sentences(found.get(asked, ""), finding(analysis, answer))
    return found


def _headline(analysis: Analysis) -> Headline | None:
    if not (answers := all_answers(analysis)) or not answers[0].means:
        return None
    words = Wording(analysis, answers[0])
    return Headline(in_brief.headline(words), figure_of(words))


def _lines(analysis: Analysis) -> list[Line]:
    """Only the leading answer is given at length, and not even that where another topic comes first."""
    found, comes_first = [], _comes_first(analysis)
    for place, answer in enumerate(all_answers(analysis)):
        if not answer.means or (comes_first and not place):
            forms = tuple(finding(analysis, answer, length) for length in (Length.FOR_THE_FINDINGS, Length.SHORT))
        else:
            forms = tuple(in_brief.line(Wording(analysis, answer), with_limits) for with_limits in (True, False))
        found.append(Line(forms, Weight.ESSENTIAL if comes_first and not place else _weight(analysis, answer)))
    return [*found, Line((in_brief.other_columns(analysis),))]


def _comes_first(analysis: Analysis) -> bool:
    return analysis.aims[0] in SURGICAL or _leads(analysis)


def _weight(analysis: Analysis, answer: Answer) -> Weight:
    """The cylinder is what the patient is left with, whatever else was asked."""
    if answer.question.outcome == "cylinder" and answer.standing in ("usual", "asked"):
        return Weight.ESSENTIAL
    leading = all_answers(analysis)[0]
    shows_a_difference = leading.is_clear and leading.compared
    if shows_a_difference and answer.standing == "if clear" and answer.question.outcome == "sia_size":
        # It is watched for what a mean vector hides, and here the leading answer shows the difference already.
        return Weight.ROUTINE
    return Weight.NOTABLE if answer.standing != "usual" or (answer.is_clear and answer.compared) else Weight.ROUTINE


def _limitations(analysis: Analysis) -> list[str]:
    return [about_causes(Wording(analysis, answer)) for answer in all_answers(analysis)[:1] if answer.means]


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
    lines=_lines,
    headline=_headline,
    design=lambda analysis: design(analysis) if _comes_first(analysis) else (),
    limitations=_limitations,
    cautions=cautions,
    methods=methods,
    json=json_keys,
)
