"""What a comparison shows, in one of four ways: a difference, one too small to matter, likeness, or no telling."""

from collections.abc import Iterator

from torusgui.clinic.comparison import Value
from torusgui.content.words import bracketed, capitalised, joined, p_value, sentences
from torusgui.topics.question.answer import CLEAR, MOST_IN_PAIRS, PLAIN, Imbalance, Pair
from torusgui.topics.question.answering import standing_out
from torusgui.topics.question.outcome import Kind
from torusgui.topics.question.wording import Wording, factor_name


def verdict(words: Wording, in_full: bool = True) -> str:
    """In full it gives each pair that differs. Otherwise they are left to the table."""
    answer = words.answer
    if answer.p is None or not answer.compared:
        return ""
    if answer.unlike_slopes is not None:
        return _with_unlike_slopes(words, answer.p, answer.unlike_slopes)
    if answer.imbalance and words.outcome.earlier:
        return _after_an_imbalance(words, answer.imbalance)
    if answer.sides_cancel and not answer.is_clear:
        return f"Right and left eyes cancel each other, which could hide a difference {words.by}."
    if answer.slope and not answer.levels:
        text = _of_a_dose(words, answer.slope)
    elif len(answer.pairs) == 1:
        text = _of_two(words, answer.pairs[0])
    else:
        text = _of_several(words, answer.p, in_full)
    adjusted = f"adjusted for {words.adjusted_for}, " if words.adjusted_for else ""
    return sentences(capitalised(adjusted + text), _trend(words), *_non_inferiority(words))


def briefly(words: Wording, pair: Pair | None, found: Value) -> str:
    """One difference, or the slope, for a sentence that sets it beside another."""
    if pair is None:
        found = found.times(words.step)
    return bracketed(words.value(found, is_difference=True), *words.notes(found))


def what_is_estimated(words: Wording, pair: Pair | None) -> str:
    return words.contrast(pair) if pair else f"the change {for_each_step(words)}"


def is_small(words: Wording, reach: float | None) -> bool:
    return reach is not None and words.matters is not None and reach < words.matters


def _still_possible(words: Wording, reach: float) -> str:
    if words.outcome.kind is Kind.RATIO:
        return f"a ratio of up to {words.digits(reach)} is still possible"
    return f"a difference of up to {words.amount(reach, is_difference=True)} is still possible"


def _too_little(words: Wording, reach: float | None, over: str = "") -> str:
    return f", which is too little to matter (less than {words.margin_text}{over})" if is_small(words, reach) else ""


def _of_two(words: Wording, pair: Pair) -> str:
    found = pair.difference
    if words.answer.is_clear:
        return f"the {words.name} {_difference(words, [pair], found.p)}{_too_little(words, found.reach)}."
    figures = f"{words.contrast(pair)}: {'; '.join([words.value(found, True), *words.notes(found, found.p)])}"
    return _no_difference(words, figures, found.reach)


def _no_difference(words: Wording, figures: str, reach: float | None) -> str:
    if is_small(words, reach):
        return f"the {words.name} was alike {words.across}, to within {words.margin_text} ({figures})."
    possible = "" if reach is None else f": {_still_possible(words, reach)}"
    return f"the study cannot tell whether the {words.name} differs {words.by} ({figures}){possible}."


def _difference(words: Wording, pairs: list[Pair], p: float | None = None) -> str:
    """Such as "was lower in A than in B, by 0.96 D (…)". The pairs are of one level, and go the same way."""
    first, is_corrected = pairs[0], len(words.answer.pairs) > 1
    if first.difference.x is not None:
        figures = "; ".join([words.value(first.difference), *words.notes(first.difference, p, is_corrected)])
        if first.reference is None:
            return f"differed {words.where(first.level)} from the rest ({figures})"
        return f"differed {words.by} ({words.contrast(first)}: {figures})"

    def than(pair: Pair) -> str:
        is_turned = pair.difference.value < 0 and words.outcome.kind is not Kind.RATIO
        shown = pair.difference.times(-1 if is_turned else 1)
        other = "for the rest" if pair.reference is None else words.where(pair.reference)
        return f"than {other}, by {bracketed(words.value(shown, True), *words.notes(shown, p, is_corrected))}"

    direction = "lower" if first.difference.value < 0 else "higher"
    return f"was {direction} {words.where(first.level)} {', and '.join(map(than, pairs))}"


def _clear_pairs(words: Wording, clear: list[Pair]) -> str:
    if words.outcome.kind is Kind.VECTOR:
        each = [f"{words.contrast(pair)} was {briefly(words, pair, pair.difference)}" for pair in clear]
        return capitalised(f"{joined(each)}.")
    alike: dict[tuple[int, bool], list[Pair]] = {}
    for pair in clear:
        alike.setdefault((pair.level, pair.difference.value < 0), []).append(pair)
    return sentences(*(f"It {_difference(words, pairs)}." for pairs in alike.values()))


def reach_of(words: Wording) -> float | None:
    """The largest difference that the data still allow: between any levels, or across a dose's usual range."""
    answer = words.answer
    if answer.slope and not answer.levels:
        return answer.slope.times(words.span).reach
    reaches = [pair.difference.reach for pair in answer.pairs]
    return None if None in reaches else max(filter(None, reaches), default=None)


def _of_several(words: Wording, p: float, in_full: bool) -> str:
    answer, reach = words.answer, reach_of(words)
    if not answer.is_clear:
        return _no_difference(words, p_value(p), reach)
    opening = f"the {words.name} differed {words.by} ({p_value(p)}){_too_little(words, reach)}."
    clear = [pair for pair in answer.pairs if pair.holm_p is not None and pair.holm_p < CLEAR]
    if not clear:
        return f"{opening} No one {'pair' if len(answer.levels) <= MOST_IN_PAIRS else 'level'} stood out."
    if outstanding := standing_out(clear):
        return sentences(opening, f"It {_difference(words, [outstanding], outstanding.holm_p)}.", _the_others(words))
    if answer.standing != "asked" and not words.is_by_method:
        return opening
    if not in_full:
        # The means of vectors do not show how far apart they are.
        most = max(clear, key=lambda pair: abs(pair.difference.value))
        largest = f"{capitalised(words.contrast(most))} was {words.value(most.difference)}."
        return sentences(opening, _which_pairs(words, clear), largest * (words.outcome.kind is Kind.VECTOR))
    unclear = len(answer.pairs) - len(clear)
    rest = f"The other {'pair' if unclear == 1 else 'pairs'} did not clearly differ." if unclear else ""
    return sentences(opening, _clear_pairs(words, clear), rest)


def _which_pairs(words: Wording, clear: list[Pair]) -> str:
    """It names those that differ or those that do not, whichever are fewer."""
    unclear = [pair for pair in words.answer.pairs if pair not in clear]
    if not unclear:
        return "Every pair differed."
    named = [
        f"{words.short(pair.level)} against {words.short(pair.reference or 0)}" for pair in min(unclear, clear, key=len)
    ]
    return (
        f"Every pair differed but {joined(named)}."
        if len(unclear) <= len(clear)
        else f"Of the pairs, only {joined(named)} clearly differed."
    )


def _the_others(words: Wording) -> str:
    if (p := words.answer.others_p) is None:
        return ""
    return f"The rest {'also differed' if p < CLEAR else 'did not clearly differ'} among themselves ({p_value(p)})."


def for_each_step(words: Wording) -> str:
    if words.answer.levels:
        return "from each level to the next"
    return f"for a rise of {words.step:,g} in {factor_name(words.analysis, words.answer.question.factor)}"


def _slope(words: Wording, slope: Value) -> str:
    """Such as "rose by 0.24 D (…) for a rise of 10 in Age"."""
    found = slope.times(words.step)
    verb = "changed" if found.x is not None else "fell" if found.value < 0 else "rose"
    shown = found.times(-1) if verb == "fell" and words.outcome.kind is not Kind.RATIO else found
    return f"{verb} by {bracketed(words.value(shown, True), *words.notes(shown, found.p))} {for_each_step(words)}"


def _of_a_dose(words: Wording, slope: Value) -> str:
    """What matters is the difference that it makes over the range of the study."""
    name, across = factor_name(words.analysis, words.answer.question.factor), reach_of(words)
    if words.answer.is_clear:
        return f"the {words.name} {_slope(words, slope)}{_too_little(words, across, ' across its usual range')}."
    found = slope.times(words.step)
    figures = f"{for_each_step(words)}: {'; '.join([words.value(found, True), *words.notes(found, found.p)])}"
    if is_small(words, across):
        return (
            f"the {words.name} was alike across the usual range of {name}, to within {words.margin_text} ({figures})."
        )
    possible = "" if across is None else f": across its usual range, {_still_possible(words, across)}"
    return f"the study cannot tell whether the {words.name} depends on {name} ({figures}){possible}."


def _trend(words: Wording) -> str:
    answer, slope = words.answer, words.answer.slope
    if slope is None or slope.p is None or not answer.levels:
        return ""
    if slope.p < CLEAR:
        return f"As a trend, it {_slope(words, slope)}."
    figures = "; ".join([f"{words.value(slope, True)} {for_each_step(words)}", *words.notes(slope, slope.p)])
    return f"There was no clear trend ({figures})." if answer.standing == "asked" else ""


def _with_unlike_slopes(words: Wording, p: float, slopes_p: float) -> str:
    if words.answer.is_clear:
        opening = f"The {words.name} differed {words.by} ({p_value(p)})."
    else:
        opening = f"The study cannot tell whether the mean {words.name} differs {words.by} ({p_value(p)})."
    differed = "differed" if slopes_p < PLAIN else "may have differed"
    return (
        f"{opening} The share of each eye's own astigmatism that remained {differed} ({p_value(slopes_p)}), so no one "
        "vector is given for the difference."
    )


def _after_an_imbalance(words: Wording, imbalance: Imbalance) -> str:
    """No region is given, as the noise of the first reading biases the adjusted difference."""
    adjusted, plain = imbalance.adjusted_p, imbalance.unadjusted_p
    assert adjusted is not None and plain is not None
    tests = f"{p_value(adjusted)} with adjustment for the first reading, and {p_value(plain)} without"
    if words.answer.is_clear:
        pairs = words.answer.pairs
        size = f", {words.value(pairs[0].difference)} for {words.contrast(pairs[0])}," if len(pairs) == 1 else ""
        return f"The {words.name} differed {words.by} ({tests}). The adjusted difference{size} may be biased."
    text = f"The study cannot tell whether the {words.name} differs {words.by} ({tests})."
    if min(adjusted, plain) >= CLEAR:
        return text
    return f"{text} The eyes started from different astigmatism, which can bias either test."


def _non_inferiority(words: Wording) -> Iterator[str]:
    """Both ways round, as nothing says which treatment is the new one."""
    answer, margin = words.answer, words.matters
    is_wanted = answer.standing == "asked" or answer.question.outcome == "cylinder"
    if not (words.given_margin and margin and words.outcome.lower_is_better and is_wanted):
        return
    for pair in answer.pairs:
        low, high = pair.difference.low, pair.difference.high
        if low is None or high is None or pair.reference is None or pair.reference != answer.pairs[0].reference:
            continue
        own, first = (words.where(place).partition(" ")[2] for place in (pair.level, pair.reference))
        forwards, backwards = _standing(low, high, margin), _standing(-high, -low, margin)
        yield f"With a margin of {words.margin_text}, {own} {forwards} to {first}, and {first} {backwards} to {own}."


def _standing(least: float, most: float, margin: float) -> str:
    if most < margin:
        return "was non-inferior"
    return "was inferior" if least > margin else "was not shown to be non-inferior"
