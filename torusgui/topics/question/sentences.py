"""An answer in words: the means, the verdict, and what limits them."""

from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.question import CYLINDER_BEFORE, EYE, MOST_LEVELS, NO_FACTOR, ORIENTATION
from torusgui.content.words import bracketed, capitalised, count, joined, number, out_of, p_value, sentences
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.question.answer import CLEAR, MOST_IN_PAIRS, Answer, Level
from torusgui.topics.question.checks import Confounder
from torusgui.topics.question.factors import factors_of
from torusgui.topics.question.outcome import Kind, said
from torusgui.topics.question.outcomes import outcome_named
from torusgui.topics.question.remarks import remark
from torusgui.topics.question.stages import CHECKS, all_answers
from torusgui.topics.question.verdicts import briefly, verdict, what_is_estimated
from torusgui.topics.question.wording import Wording, factor_name, outcome_name, subset_name

_MOST_LISTED, _MOST_WITH_LIMITS = 6, 2  # levels
_TROUBLES = {
    "absent": "is no longer among the columns that can be used",
    "constant": "is the same for every eye",
    "repeats": "says the same as what is compared, so their effects cannot be told apart",
    "many levels": f"has more than {MOST_LEVELS} levels",
    "few patients": "would leave too few patients",
}


class Length(IntEnum):
    SHORT = 0
    """Without the shares and the earlier values."""
    FOR_THE_FINDINGS = 1
    """Without the pairs."""
    FULL = 2


def finding(analysis: Analysis, answer: Answer, length: Length = Length.FULL) -> str:
    if not answer.means:
        return _obstacle(analysis, answer)
    words, is_leading = Wording(analysis, answer), answer is all_answers(analysis)[0]
    # Beside a slope, the mean of all eyes would pool the groups, or repeat the leading answer.
    is_by_dose = answer.slope and not answer.levels and (answer.standing == "adjuster" or answer.adjusted_for)
    return sentences(
        *(() if is_by_dose else (means(words, length), _shares(words) if length else "", _counts(words, length))),
        _obstacle(analysis, answer) if answer.standing == "asked" or len(answer.levels) > 1 else "",
        verdict(words, length is Length.FULL),
        about_the_confounder(words, is_leading),
        *(_unused(words) if answer.standing == "asked" else ()),
        about_causes(words) if is_leading else "",
        remark(words),
    )


def in_short(analysis: Analysis, answer: Answer) -> str:
    """The means and the verdict alone, for the same question of other eyes."""
    return sentences(means(words := Wording(analysis, answer)), verdict(words)) if answer.means else ""


def among_whom(words: Wording) -> str:
    among = words.answer.question.among
    return f"in {subset_name(words.analysis, among)}, " if among else ""


def means(words: Wording, length: Length = Length.FULL) -> str:
    """Of each level. Those of several devices' readings say nothing, as only their differences matter."""
    answer, outcome, levels = words.answer, words.outcome, words.answer.stated
    if outcome.key == "reading" and words.is_by_method:
        return ""
    opening = among_whom(words) + ((when := said(outcome.when, words.analysis)) and f"{when}, ")
    average = {Kind.SHARE: "", Kind.RATIO: "geometric mean "}.get(outcome.kind, "mean ")
    subject = f"{opening}the {average}{said(outcome.full_name, words.analysis) or words.name}{of_which_method(words)}"
    if len(levels) > (_MOST_LISTED if length else MOST_IN_PAIRS):
        least, most = (extreme(levels, key=lambda level: level.mean.value) for extreme in (min, max))
        ends = [f"{words.value(level.mean)} {words.where(level.place)}" for level in (least, most)]
        return capitalised(f"{subject} ranged from {ends[0]} to {ends[1]}.")
    if len(levels) == 1:
        (only,) = levels
        is_tested = only.mean.p is not None and answer.question.factor == NO_FACTOR and outcome.kind is not Kind.RATIO
        test = f"{p_value(only.mean.p)} against zero" if is_tested and only.mean.p is not None else ""
        listed = sentences(bracketed(words.value(only.mean), *words.notes(only.mean), test), words.where(only.place))
    else:
        has_limits = outcome.years or not (outcome.before or outcome.kind is Kind.VECTOR)
        with_limits = bool(has_limits) and len(levels) <= _MOST_WITH_LIMITS
        listed = joined([f"{words.mean(level.mean, with_limits)} {words.where(level.place)}" for level in levels])
    return sentences(
        capitalised(f"{subject} was {listed}{_before(words, levels) if length or len(levels) == 1 else ''}."),
        _change(words, levels),
    )


def of_which_method(words: Wording) -> str:
    """An outcome that several methods give is that of the first, unless they are what is compared."""
    methods = [] if words.is_by_method else list(words.outcome.by_method(words.analysis))
    if not methods:
        return ""
    return f" with {words.analysis.eyes.later.name if words.outcome.key in ('cylinder', 'reading') else methods[0]}"


def _before(words: Wording, levels: list[Level]) -> str:
    known = [words.amount(level.before) for level in levels if level.before is not None]
    if not (known and words.outcome.before):
        return ""
    return f"; {words.outcome.before(words.analysis).name} was {joined(known)}"


def _change(words: Wording, levels: list[Level]) -> str:
    """Of a lone group, from its own earlier value."""
    found = levels[0].change if len(levels) == 1 else None
    if found is None or found.p is None or not words.analysis.eyes.spans_surgery:
        return ""
    if found.p >= CLEAR:
        return f"The change of {words.mean(found, True)} could be chance."
    return (
        f"That is a {'fall' if found.value < 0 else 'rise'} of {words.mean(found.times(np.sign(found.value)), True)}."
    )


def _quotes_shares(words: Wording) -> bool:
    is_a_result = words.analysis.eyes.spans_surgery or not words.outcome.before
    return bool(words.outcome.limits) and is_a_result and len(words.answer.stated) <= _MOST_WITH_LIMITS


def _shares(words: Wording) -> str:
    """Within the limits that papers quote. The table has them all."""
    outcome, levels = words.outcome, words.answer.stated
    if not _quotes_shares(words):
        return ""
    quoted = [place for place, limit in enumerate(outcome.limits) if limit in (0.5, 1, 5, 10)][:2] or [0]
    parts = []
    for place in (place for place in quoted if any(level.shares[place] for level in levels)):
        limit = number(outcome.limits[place], 2 if outcome.limits[place] < 5 else 0) + words.unit.symbol
        parts.append(f"at most {limit} in {joined([out_of(level.shares[place], level.eyes) for level in levels])}")
    return f"The {words.name} was {'; and '.join(parts)}." if parts else ""


def _counts(words: Wording, length: Length) -> str:
    """Where they are not those with which the findings open."""
    answer, analysed = words.answer, len(words.analysis.cohort.analysed)
    eyes = answer.overall.eyes if answer.overall else max(level.eyes for level in answer.levels)
    parts = []
    if eyes != analysed and not (length and _quotes_shares(words)):
        parts.append(f"This is of the {count(eyes, 'eye')} for which it is known.")
    small = [level for level in answer.levels if level.patients < MIN_PATIENTS]
    if small and len(small) < len(answer.levels) and not words.is_by_group:
        names = (
            joined([words.short(level.place or 0) for level in small]) if len(small) < 4 else count(len(small), "level")
        )
        parts.append(f"With fewer than {MIN_PATIENTS} patients, {names} could not be compared.")
    if 0 < answer.compared < eyes - sum(level.eyes for level in small):
        why = "have two methods" if words.is_by_method else "have all that it is adjusted for"
        parts.append(f"The comparison is of the {count(answer.compared, 'eye')} that {why}.")
    return sentences(*parts)


def _obstacle(analysis: Analysis, answer: Answer) -> str:
    if answer.obstacle is None:
        return ""
    question = answer.question
    name, factor = outcome_name(analysis, question.outcome), factor_name(analysis, question.factor)
    outcome = outcome_named(analysis, question.outcome)
    if answer.obstacle == "no outcome":
        why = f"It needs {outcome.needs}." if outcome and outcome.needs else "No such column can be used."
        return f"This study cannot give the {name}. {why}"
    reasons = {
        "no factor": "there is no such column, or it holds names, dates or free text",
        "no methods": "no eye has it by two devices or calculators",
        "no eyes": "no eye has all that this needs",
        "one level": f"{factor} is the same for every eye that has it",
        "many levels": f"{factor} has more than {MOST_LEVELS} levels",
        "few patients": f"there are too few patients. Each level needs {MIN_PATIENTS} whose results are not all alike",
        "constant": "it is the same for every eye",
        "repeats": f"{factor} says the same as what the outcome is adjusted for",
    }
    by = "" if question.factor == NO_FACTOR else f" by {factor}"
    return f"The {name} cannot be {'compared' if by else 'given'}{by}, as {reasons[answer.obstacle]}."


def _unused(words: Wording) -> Iterator[str]:
    answer = words.answer
    for key, trouble in answer.unused:
        if trouble != "constant" or key in answer.question.adjusted_for:
            yield f"It is not adjusted for {factor_name(words.analysis, key)}, which {_TROUBLES[trouble]}."
    if answer.interaction:
        second, p = factor_name(words.analysis, answer.interaction[0]), answer.interaction[1]
        first = factor_name(words.analysis, answer.question.factor)
        yield f"The effect of {first} depended on {second} ({p_value(p)} for their interaction), so this is an average."


def about_causes(words: Wording) -> str:
    analysis, answer = words.analysis, words.answer
    if not answer.compared or words.is_by_method or is_randomised(analysis, answer):
        return ""
    if _is_given_by_nature(analysis, answer):
        return "This is an association, and need not be a cause."
    subject = "The groups are" if words.is_by_group else f"{factor_name(analysis, answer.question.factor)} is"
    return f"{capitalised(subject)} not known to have been randomised, so a difference need not be a cause."


def about_the_confounder(words: Wording, is_leading: bool) -> str:
    checks, answer = CHECKS.of(words.analysis), words.answer
    if checks is None or checks.confounder is None:
        return ""
    if is_leading:
        return _with_the_confounder(words, checks.confounder)
    column = factor_name(words.analysis, checks.confounder.column)
    shares_it = answer.question.factor == all_answers(words.analysis)[0].question.factor
    if shares_it and answer.is_clear and checks.confounder.column not in answer.adjusted_for:
        return f"That is not adjusted for {column}, which may explain it."
    return ""


def _with_the_confounder(words: Wording, found: Confounder) -> str:
    answer, column = words.answer, factor_name(words.analysis, found.column)
    if found.adjusted is None:
        factor = factor_name(words.analysis, answer.question.factor)
        return f"However, {column} and {factor} go together so closely that their effects cannot be told apart."
    pair = None if found.pair is None else answer.pairs[found.pair]
    plain = pair.difference if pair else answer.slope
    assert plain is not None
    apart = f"{column} also {f'differed {words.by}' if pair else 'went with it'} ({p_value(found.p)})"
    return (
        f"However, {apart}, and adjusting for it moves {what_is_estimated(words, pair)} from "
        f"{briefly(words, pair, plain)} to {briefly(words, pair, found.adjusted)}."
    )


def is_randomised(analysis: Analysis, answer: Answer) -> bool:
    """The user's word is of the study's groups or, where it has none, of the factor."""
    is_allotted = answer.question.factor == analysis.inputs.roles.group or not analysis.eyes.groups
    return analysis.settings.randomised and is_allotted and not _is_given_by_nature(analysis, answer)


def _is_given_by_nature(analysis: Analysis, answer: Answer) -> bool:
    factor = factors_of(analysis).get(answer.question.factor or "")
    return factor is not None and (
        factor.about in ("age", "sex") or factor.column in (ORIENTATION, CYLINDER_BEFORE, EYE)
    )
