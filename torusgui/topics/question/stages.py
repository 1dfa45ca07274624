"""The answers to all the questions, and the checks of the leading one."""

from dataclasses import dataclass, replace

from torusgui.analysis.readings import why_no_axis_model
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.question import Question
from torusgui.progress import Progress
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.question.answer import PLAIN, Answer
from torusgui.topics.question.answering import answer_to
from torusgui.topics.question.checks import Checks, checks_of
from torusgui.topics.question.outcomes import outcome_named
from torusgui.topics.question.plan import default_outcome, planned

_MATTERS = 0.25  # dioptres
ASKED_ON = "axes readings patients groups target incision visits lens numbers methods predictions questions"
"""All that an answer can rest on."""


@dataclass(frozen=True)
class Answers:
    answers: tuple[Answer, ...]
    """The leading one first."""


def can_ask(analysis: Analysis) -> bool:
    key = default_outcome(analysis)
    outcome, has_enough = (
        outcome_named(analysis, key),
        analysis.eyes.patient_count(analysis.cohort.analysed) >= MIN_PATIENTS,
    )
    lacks_axes = key == "turn" and why_no_axis_model(analysis.cohort)
    return bool(has_enough and outcome and outcome.applies(analysis) and not lacks_axes)


def answers(analysis: Analysis, progress: Progress) -> Answers:
    found: list[Answer] = []
    for question, standing in planned(analysis):
        progress()
        answer = replace(answer_to(analysis, question), standing=standing)
        if _is_worth_stating(answer, found):
            found.append(answer)
    return Answers(tuple(found))


def _is_worth_stating(answer: Answer, earlier: list[Answer]) -> bool:
    if answer.standing == "if clear":
        if answer.question.outcome in ("correction_index", "residual"):
            # Other sections have their means. The news is a difference that the cylinders left do not show.
            pairs = [pair for each in earlier if each.question.outcome == "cylinder" for pair in each.pairs]
            is_news = all(abs(pair.difference.value) < _MATTERS for pair in pairs)
            return is_news and bool(answer.compared) and answer.p is not None and answer.p < PLAIN
        against_zero = [level.mean.p * len(answer.means) for level in answer.means if level.mean.p is not None]
        may_matter = any((pair.difference.reach or 0) >= _MATTERS for pair in answer.pairs) or bool(against_zero)
        return may_matter and min([1.0 if answer.p is None else answer.p, *against_zero]) < PLAIN
    if answer.standing == "adjuster":
        # The leading answer says why it could not be adjusted for this.
        return not answer.obstacle and not any(trouble == "repeats" for _, trouble in answer.unused)
    return answer.standing == "asked" or bool(answer.means)


def checks(analysis: Analysis, progress: Progress) -> Checks:
    return checks_of(analysis, ANSWERS(analysis).answers[0], progress)


def all_answers(analysis: Analysis) -> tuple[Answer, ...]:
    return found.answers if (found := ANSWERS.of(analysis)) else ()


def is_asked_by_the_user(analysis: Analysis) -> bool:
    return analysis.settings.questions != (Question(),)


ANSWERS = Stage("answers", "Answering the question", answers, can_ask, rests_on=ASKED_ON, revision=2)
CHECKS = Stage(
    "column_checks",
    "Looking at the other columns",
    checks,
    can_ask,
    rests_on=f"{ASKED_ON} baseline",
    effort=0.2,
    revision=2,
    after=ANSWERS,
)
