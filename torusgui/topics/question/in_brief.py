"""An answer in one sentence: plainly, to open the findings, or with its figures, as one of their further lines."""

import numpy as np

from torusgui.analysis.readings import groups_on_the_axis
from torusgui.analysis.results import Analysis
from torusgui.clinic.question import NO_FACTOR
from torusgui.content.names import kind_of
from torusgui.content.words import bracketed, capitalised, dioptres, joined, mid_sentence, p_value, percent, sentences
from torusgui.topics.question.answer import CLEAR, PLAIN, Level, Pair
from torusgui.topics.question.answering import standing_out
from torusgui.topics.question.factors import eyes_asked_about
from torusgui.topics.question.outcome import Kind, said
from torusgui.topics.question.outcomes import outcome_named
from torusgui.topics.question.remarks import remark
from torusgui.topics.question.sentences import about_the_confounder, among_whom, of_which_method
from torusgui.topics.question.stages import CHECKS, all_answers
from torusgui.topics.question.verdicts import for_each_step, is_small, reach_of, verdict
from torusgui.topics.question.wording import Wording, factor_name, outcome_name

_MOST_LISTED = 3  # levels
_MOST_NAMED = 5  # columns


def headline(words: Wording) -> str:
    """With no p and no interval, as those follow. It claims no more than the verdict does."""
    answer = words.answer
    if answer.p is None or not answer.compared:
        text = _of_one(words) + _what_cancels(words) if len(answer.stated) == 1 else _means(words)
    elif answer.is_clear:
        text = _clear(words) + _reservation(words)
    elif answer.unlike_slopes is not None and answer.unlike_slopes < PLAIN:
        text = f"the share of each eye's own astigmatism that remained differed {words.by}"
    elif _is_alike(words):
        text = f"the {words.name} was alike {words.across}, to within {words.margin_text}"
    else:
        verb = f"differs {words.by}" if answer.levels else f"depends on {_factor(words)}"
        text = f"the study cannot tell whether the {words.name} {verb}"
    is_noisy = words.outcome.key == "flattening" and groups_on_the_axis(words.analysis)
    noise = ", measurement noise included" if is_noisy else ""
    return capitalised(f"{among_whom(words)}{_which_visit(words)}{text}{noise}.")


def _which_visit(words: Wording) -> str:
    """Where another visit after surgery might give another answer."""
    eyes, when = words.analysis.eyes, said(words.outcome.when, words.analysis)
    has_several = len({visit.place for visit in eyes.visits if not visit.before_surgery}) > 1
    return f"{when}, " if when and has_several and eyes.spans_surgery else ""


def line(words: Wording, with_limits: bool) -> str:
    """It names its visit where that is not the leading answer's."""
    answer, leading = words.answer, outcome_named(words.analysis, all_answers(words.analysis)[0].question.outcome)
    when = said(words.outcome.when, words.analysis)
    opening = among_whom(words) + (
        f"{when}, " if when and not (leading and when == said(leading.when, words.analysis)) else ""
    )
    if answer.p is None or not answer.compared:
        only = answer.stated[0] if len(answer.stated) == 1 else None
        text = bracketed(_of_one(words), *_notes(words, only)) if only else _means(words)
        text = capitalised(f"{opening}{text}.")
    elif not answer.levels or (words.outcome.key == "reading" and words.is_by_method):
        text = capitalised(opening + mid_sentence(verdict(words, in_full=False)))
    else:
        text = sentences(capitalised(f"{opening}{_means(words)}{_judgement(words, with_limits)}."), _first_share(words))
        text = sentences(text, _earlier_cylinders(words) if with_limits else "")
    is_needed = words.outcome.key != "flattening" or groups_on_the_axis(words.analysis)
    return sentences(text, about_the_confounder(words, False), remark(words) if is_needed else "")


def other_columns(analysis: Analysis) -> str:
    """In a study with no groups, which is often about one of its columns."""
    checks = CHECKS.of(analysis)
    if checks is None or (leading := all_answers(analysis)[0].question).factor != NO_FACTOR:
        return ""

    def listed(columns: tuple[str, ...], last: str) -> str:
        names = [factor_name(analysis, column) for column in columns]
        return joined(names, last) if len(names) <= _MOST_NAMED else f"{len(names)} other columns"

    name = outcome_name(analysis, leading.outcome)
    idle = f"the {name} did not clearly vary with {listed(checks.idle, 'or')}; a small effect is still possible."
    pooled = f"These results pool the eyes whatever their {listed(checks.in_doubt, 'and')}, which may matter."
    return sentences(pooled if checks.in_doubt else "", f"In an exploratory look, {idle}" if checks.idle else "")


def _earlier_cylinders(words: Wording) -> str:
    """Where the levels are not seen to differ, the news may be that they changed."""
    levels = words.answer.stated
    has_changed = any(level.change and level.change.p is not None and level.change.p < CLEAR for level in levels)
    is_news = has_changed and not words.answer.is_clear and words.analysis.eyes.spans_surgery
    known = [words.amount(level.before) for level in levels if level.before is not None]
    if words.outcome.before is None or not is_news or len(known) > _MOST_LISTED:
        return ""
    return capitalised(f"{words.outcome.before(words.analysis).name} was {joined(known)}.")


def _first_share(words: Wording) -> str:
    """A small difference in the mean error can hide a large one in how many eyes are close."""
    limits, levels = words.outcome.limits, words.answer.stated
    if not (limits and words.answer.is_clear and len(levels) <= _MOST_LISTED and words.analysis.eyes.spans_surgery):
        return ""
    place = limits.index(0.5) if 0.5 in limits else 0
    shares = [level.shares[place] for level in levels]
    return f"It was at most {words.typed(limits[place])} in {joined([*map(percent, shares)])}." if any(shares) else ""


def _factor(words: Wording) -> str:
    return factor_name(words.analysis, words.answer.question.factor)


def _subject(words: Wording) -> str:
    average = {Kind.SHARE: "", Kind.RATIO: "geometric mean "}.get(words.outcome.kind, "mean ")
    return f"the {average}{words.name}{of_which_method(words)}"


def _of_one(words: Wording) -> str:
    only = words.answer.stated[0]
    value = sentences(words.value(only.mean), words.where(only.place))
    has_changed = only.change and only.change.p is not None and only.change.p < CLEAR
    if only.change and has_changed and only.before is not None and words.analysis.eyes.spans_surgery:
        way = "fell" if only.change.value < 0 else "rose"
        first, second = (kind_of(visit) for visit in words.analysis.eyes.shown)
        if words.outcome.key == "cylinder" and first and second and first != second:
            return f"the mean cylinder {way} from a {first}{words.amount(only.before)} to a {second}{value}"
        return f"{_subject(words).replace(' left', '')} {way} from {words.amount(only.before)} to {value}"
    is_unclear = words.outcome.kind in (Kind.SIGNED, Kind.VECTOR) and (only.mean.p or 0) >= CLEAR
    if only.change and only.before is not None and words.analysis.eyes.spans_surgery:
        change = f"did not clearly change, going from {words.amount(only.before)} to {value}"
        return f"{_subject(words).replace(' left', '')} {change}"
    return f"{_subject(words)} was {value}{', which could be chance' * is_unclear}"


def _what_cancels(words: Wording) -> str:
    """Large changes along different axes leave no mean vector."""
    if words.outcome.key != "sia" or words.answer.is_clear:
        return ""
    sizes = np.abs(words.outcome.values(words.analysis))[eyes_asked_about(words.analysis, words.answer.question)]
    return f", though its size in each eye averaged {dioptres(float(np.nanmean(sizes)))}"


def _notes(words: Wording, only: Level) -> list[str]:
    if only.change and words.analysis.eyes.spans_surgery:
        return [f"a change of {words.value(only.change, True)}", *words.notes(only.change)]
    is_tested = words.outcome.kind in (Kind.SIGNED, Kind.VECTOR)
    return words.notes(only.mean, only.mean.p if is_tested else None)


def _values(words: Wording) -> str:
    levels = words.answer.stated
    if len(levels) <= _MOST_LISTED:
        return joined([f"{words.value(level.mean)} {words.where(level.place)}" for level in levels])
    least, most = (extreme(levels, key=lambda level: level.mean.value) for extreme in (min, max))
    return "from " + " to ".join(f"{words.value(end.mean)} {words.where(end.place)}" for end in (least, most))


def _means(words: Wording) -> str:
    return f"{_subject(words)} {'was' if len(words.answer.stated) <= _MOST_LISTED else 'ranged'} {_values(words)}"


def _is_alike(words: Wording) -> bool:
    answer = words.answer
    is_in_doubt = (
        answer.sides_cancel or answer.unlike_slopes is not None or (answer.imbalance and words.outcome.earlier)
    )
    return not is_in_doubt and is_small(words, reach_of(words))


def _judgement(words: Wording, with_limits: bool) -> str:
    answer = words.answer
    assert answer.p is not None
    notes = [f"{'adjusted ' * bool(words.adjusted_for)}{p_value(answer.p)}"]
    if with_limits and len(answer.pairs) == 1 and words.outcome.kind is not Kind.VECTOR:
        (pair,) = answer.pairs
        notes[:0] = [f"{words.contrast(pair)}: {words.value(pair.difference, True)}", *words.notes(pair.difference)]
    if answer.is_clear:
        found = f", a clear difference{_reservation(words, is_leading=False)}"
    elif _is_alike(words):
        found = f", alike{' after adjustment' * bool(words.adjusted_for)} to within {words.margin_text}"
    else:
        found = "; the study cannot tell whether they differ"
    return bracketed(found, *notes)


def _clear(words: Wording) -> str:
    answer, is_vector = words.answer, words.outcome.kind is Kind.VECTOR
    if answer.slope and not answer.levels:
        found = answer.slope.times(words.step)
        verb = "changed" if is_vector else "fell" if found.value < 0 else "rose"
        shown = found.times(-1) if verb == "fell" and words.outcome.kind is not Kind.RATIO else found
        return f"the {words.name} {verb} by {words.value(shown, True)} {for_each_step(words)}"
    clear = [pair for pair in answer.pairs if pair.holm_p is not None and pair.holm_p < CLEAR]
    pair = answer.pairs[0] if len(answer.pairs) == 1 else standing_out(clear) if clear else None
    if pair and not is_vector:
        return _higher_or_lower(words, pair)
    if pair and pair.reference is None and answer.unlike_slopes is None:
        return f"the {words.name} differed {words.where(pair.level)} from the rest, by {words.value(pair.difference)}"
    if words.outcome.key == "reading" and words.is_by_method:
        return f"the {words.name} differed {words.by}"
    if words.outcome.key == "prediction_error" and (best := _least_biased(answer.stated)):
        return f"predictions were least biased {words.where(best.place)}: the errors' centroid was {_values(words)}"
    return f"the {words.name} differed {words.by}: on average {_values(words)}"


def _least_biased(levels: list[Level]) -> Level | None:
    """The level whose mean error is shorter than any other's can be, by their confidence regions."""
    best, *others = sorted(levels, key=lambda level: level.mean.value)
    reach = best.mean.high
    return best if reach is not None and all((other.mean.low or 0) > reach for other in others) else None


def _higher_or_lower(words: Wording, pair: Pair) -> str:
    found, other = pair.difference, "for the rest" if pair.reference is None else words.where(pair.reference)
    way = "lower" if found.value < 0 else "higher"
    if words.outcome.kind is Kind.RATIO:
        return f"the {words.name} was {way} {words.where(pair.level)} than {other}, by {words.value(found, True)}"
    size = words.value(found.times(-1 if found.value < 0 else 1), True)
    sense = " (better)" * (way == "lower") + " (worse)" * (way == "higher") if "logMAR" in size else ""
    return f"the {words.name} was {size} {way}{sense} {words.where(pair.level)} than {other}"


def _reservation(words: Wording, is_leading: bool = True) -> str:
    checks = CHECKS.of(words.analysis)
    if is_leading and checks and checks.confounder:
        return f", but {factor_name(words.analysis, checks.confounder.column)} may explain that"
    if words.answer.sides_cancel:
        return ", but right and left eyes partly cancel in these means"
    if words.answer.imbalance:
        return ", though the eyes did not start alike"
    return f", though by less than the {words.margin_text} that would matter" if _is_alike(words) else ""
