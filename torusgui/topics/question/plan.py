"""Which questions are answered: the user's, with the aim's defaults filled in, and those that go with them."""

from dataclasses import replace
from typing import Literal, NamedTuple

from torusgui.analysis.methods import is_one_thing_twice, scans_by_device
from torusgui.analysis.readings import has_before_and_after, has_vectors, misses_the_lens
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.drift import DAYS_IN_A_YEAR, healed_visits
from torusgui.clinic.question import EYE, METHOD, NO_FACTOR, Question
from torusgui.topics.question.factors import factors_of
from torusgui.topics.question.outcomes import outcome_named

Standing = Literal["asked", "adjuster", "usual", "if clear"]
"""Why a question is answered: the user asks it, the leading one is adjusted for its factor, every such study gets it,
or it is stated only if its answer is plain."""
LONG_FOLLOW_UP = 2.05 * DAYS_IN_A_YEAR


class Planned(NamedTuple):
    question: Question
    standing: Standing


def filled_in(analysis: Analysis, question: Question) -> Question:
    outcome = question.outcome or default_outcome(analysis)
    return replace(question, outcome=outcome, factor=question.factor or _default_factor(analysis, outcome))


def leading_question(analysis: Analysis) -> Question:
    return filled_in(analysis, analysis.settings.questions[0])


def default_outcome(analysis: Analysis) -> str:
    first = ["drift"] if _is_about_drift(analysis) else []
    return next((key for key in [*first, *_usual_outcomes(analysis)] if _applies(analysis, key)), "sia")


def has_methods(analysis: Analysis, key: str | None) -> bool:
    outcome = outcome_named(analysis, key)
    return bool(outcome and outcome.applies(analysis) and len(outcome.by_method(analysis)) > 1)


def is_by_method(analysis: Analysis, question: Question) -> bool:
    """A column may be headed "method" too."""
    return question.factor == METHOD and METHOD not in factors_of(analysis)


def study_wide_adjusters(analysis: Analysis) -> list[str]:
    """The group, and those covariates that can be used."""
    group = analysis.inputs.roles.group
    return [coded.factor.column or group or "" for coded in analysis.terms.coded]


def adjusters_of(analysis: Analysis, question: Question) -> list[str]:
    named = dict.fromkeys([*study_wide_adjusters(analysis), *question.adjusted_for])
    return [key for key in named if key not in (question.factor, question.outcome)]


def planned(analysis: Analysis) -> list[Planned]:
    """The leading question comes first, and none comes twice."""
    leading, *kept = (filled_in(analysis, question) for question in analysis.settings.questions)
    found = [Planned(leading, "asked")]
    found += [Planned(each, "adjuster") for each in _by_each_adjuster(analysis, leading)]
    found += [Planned(each, "asked") for each in kept]
    found += _going_with(analysis, leading)
    distinct: dict[object, Planned] = {}
    for each in found:
        question = each.question
        adjusters = frozenset(adjusters_of(analysis, question))
        key = question.outcome, question.factor, question.cuts, question.among, adjusters
        if key not in distinct or (each.standing, distinct[key].standing) == ("asked", "adjuster"):
            distinct[key] = each
    return list(distinct.values())


def _by_each_adjuster(analysis: Analysis, leading: Question) -> list[Question]:
    """Of two factors, each is adjusted for the other."""
    if leading.factor == NO_FACTOR and leading.outcome == "reading":
        return []
    is_within_eyes = is_by_method(analysis, leading)
    outcome = "sia" if is_within_eyes and is_one_thing_twice(analysis) else leading.outcome
    own = [] if is_within_eyes or leading.factor == NO_FACTOR else [leading.factor or ""]
    return [
        Question(outcome, key, (*own, *leading.adjusted_for), leading.among, margin=leading.margin)
        for key in adjusters_of(analysis, leading)
        if not (leading.among and key == leading.among[0])
    ]


def _going_with(analysis: Analysis, leading: Question) -> list[Planned]:
    """They are of all eyes, and go by the study's own groups or, where it has none, by the leading factor."""
    factor = factors_of(analysis).get(leading.factor or "")
    has_levels = factor is not None and (factor.levels is not None or bool(leading.cuts))

    def by_levels(outcome: str) -> Question:
        usual = _default_factor(analysis, outcome)
        if usual == NO_FACTOR and has_levels:
            return Question(outcome, leading.factor, leading.adjusted_for, cuts=leading.cuts)
        return Question(outcome, usual, () if usual in (NO_FACTOR, METHOD) else leading.adjusted_for)

    found = [Planned(by_levels(key), "usual") for key in _usual_outcomes(analysis) if _applies(analysis, key)]
    if not analysis.eyes.has_pair and not analysis.eyes.groups and EYE in factors_of(analysis):
        found += [Planned(Question("sia", EYE), "usual")] if _applies(analysis, "sia") else []
    follows_drift = leading.outcome in ("drift", "cylinder_drift")
    for key in (key for key in _watched_outcomes(analysis, follows_drift) if _applies(analysis, key)):
        found.append(Planned(by_levels(key), "usual" if follows_drift and "drift" in key else "if clear"))
    return [each for each in found if not _says_less_than(each.question, leading)]


def _says_less_than(question: Question, leading: Question) -> bool:
    """The leading answer already gives the mean of all eyes."""
    return (question.outcome, question.factor, leading.among) == (leading.outcome, NO_FACTOR, None)


def _usual_outcomes(analysis: Analysis) -> list[str]:
    """The first that applies is the default. Across surgery the cylinder left is always among them."""
    lenses = ["rotation", "misalignment"]
    if not has_vectors(analysis):
        return [*lenses, "turn"] if analysis.aim is Aim.CORRECTION else ["turn", *lenses]
    if is_one_thing_twice(analysis):
        return ["reading", "cylinder", *(["scan_gap"] if len(scans_by_device(analysis)) > 1 else [])]
    if not analysis.eyes.spans_surgery:
        return ["sia", *lenses]
    is_predicted = analysis.eyes.predictions and not misses_the_lens(analysis)
    predicted = ["prediction_error", "prediction_error_size"] if is_predicted else []
    if analysis.aim is Aim.CORRECTION and has_before_and_after(analysis):
        return [*predicted, "cylinder", *lenses, "flattening"]
    return [*predicted, "flattening", "sia", "cylinder", *lenses]


def _watched_outcomes(analysis: Analysis, follows_drift: bool) -> list[str]:
    """What the usual outcomes are blind to: a larger SIA or correction, and a change along each eye's own axis."""
    if is_one_thing_twice(analysis):
        return []
    drifts = ["drift", "cylinder_drift"] if follows_drift or len(healed_visits(analysis.eyes)) > 2 else []
    if not analysis.eyes.spans_surgery:
        return drifts or ["cylinder_change"]
    if analysis.aim is not Aim.CORRECTION:
        return [*drifts, "sia_size"]
    return [*drifts, "correction_index", *([] if analysis.eyes.predictions else ["residual"])]


def _is_about_drift(analysis: Analysis) -> bool:
    eyes, healed = analysis.eyes, healed_visits(analysis.eyes)
    if analysis.aim is Aim.AGREEMENT or not healed:
        return False
    is_all_after = len({visit.place for visit in eyes.timeline}) > 2 and not any(v.before_surgery for v in eyes.visits)
    return is_all_after or (healed[-1].days or 0) > LONG_FOLLOW_UP


def _default_factor(analysis: Analysis, outcome: str) -> str:
    if has_methods(analysis, outcome):
        return METHOD
    return (analysis.eyes.groups and analysis.inputs.roles.group) or NO_FACTOR


def _applies(analysis: Analysis, key: str) -> bool:
    outcome = outcome_named(analysis, key)
    return bool(outcome and outcome.applies(analysis))
