"""What a reader must know in order to use an outcome."""

import numpy as np

from torusgui.analysis.readings import groups_on_the_axis, is_correcting, is_for_a_calculator, misses_the_lens
from torusgui.clinic.axes import ORIENTATIONS, orientation
from torusgui.clinic.comparison import Value
from torusgui.clinic.vectors import from_vector
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.question.answer import CLEAR
from torusgui.topics.question.plan import LONG_FOLLOW_UP
from torusgui.topics.question.stages import CHECKS, all_answers
from torusgui.topics.question.wording import Wording, factor_name


def remark(words: Wording) -> str:
    analysis, answer = words.analysis, words.answer
    if answer.standing == "adjuster":
        return ""
    match words.outcome.key:
        case "sia" if analysis.eyes.spans_surgery and is_correcting(analysis):
            return (
                "Corrections along different axes cancel in a mean vector, so it does not show how much was corrected."
            )
        case "sia" if analysis.eyes.spans_surgery and (analysis.eyes.later.days or 0) > LONG_FOLLOW_UP:
            return "So long after surgery, that includes the change that comes with age."
        case "cylinder" if misses_the_lens(analysis):
            return "That is the cornea alone, and leaves out what a toric lens corrects."
        case "flattening":
            return _use_of_flattening(words)
        case "drift":
            return _direction([level.mean for level in answer.stated])
    return ""


def _use_of_flattening(words: Wording) -> str:
    analysis, answer, checks = words.analysis, words.answer, CHECKS.of(words.analysis)
    levels = answer.stated
    if any(level.mean.low is None and level.patients >= MIN_PATIENTS and level.sd for level in levels):
        return "Where incisions followed the measured axis, some or all of the flattening is measurement noise."
    if groups_on_the_axis(analysis):
        return "As incisions followed the measured axis, the means include some measurement noise."
    if checks is None or not is_for_a_calculator(analysis):
        return ""
    others = [each for each in all_answers(analysis) if each.question.outcome == "flattening" and each is not answer]
    differing = [each.question.factor for each in others if each.is_clear and each.compared]
    if answer.slope and not answer.levels and answer.is_clear:
        differing.append(answer.question.factor)
    if varies := next(filter(None, [checks.flattening_varies, *differing]), None):
        column = factor_name(analysis, varies)
        return f"The flattening may vary with {column}, so no one figure here suits a lens calculator."
    subject = "Each of these means" if len(levels) > 1 else "This flattening"
    text = f"{subject} is the SIA that a toric lens calculator asks for"
    return f"{text}; a negative one counts as 0." if any(level.mean.value < 0 for level in levels) else f"{text}."


def _direction(drifts: list[Value]) -> str:
    """Where every level clearly drifts the same way."""
    if not all(each.p is not None and each.p < CLEAR for each in drifts):
        return ""
    kinds = set(orientation(np.array([from_vector(each.point)[1] for each in drifts], dtype=float)).tolist())
    return f"The drift was towards {ORIENTATIONS[kinds.pop()].lower()} astigmatism." if len(kinds) == 1 else ""
