"""How the questions were answered, for the Methods."""

from collections.abc import Iterator

from torusgui.analysis.readings import has_before_and_after, has_incisions
from torusgui.analysis.results import Analysis
from torusgui.content import references
from torusgui.content.names import at, kind_of
from torusgui.content.view import View
from torusgui.content.words import count, resampling_unit, sentences
from torusgui.stats.effects.reading_fit import needs_least_squares
from torusgui.topics.question import measures
from torusgui.topics.question.answer import MOST_IN_PAIRS, PLAIN
from torusgui.topics.question.outcome import Kind, said
from torusgui.topics.question.sentences import is_randomised
from torusgui.topics.question.stages import CHECKS, all_answers
from torusgui.topics.question.wording import Wording, factor_name
from torusgui.topics.record import Cite


def methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    shown = [Wording(analysis, answer) for answer in all_answers(analysis) if answer.means]
    compared, unit = [each for each in shown if each.answer.compared], resampling_unit(analysis)
    between = [each for each in compared if not each.is_by_method]
    if randomised := next((each for each in between if is_randomised(analysis, each.answer)), None):
        yield f"Allocation to {factor_name(analysis, randomised.answer.question.factor)} was randomised."
    eyes = analysis.eyes
    if has_before_and_after(analysis):
        yield (
            f"Surgically induced astigmatism (SIA) was the {kind_of(eyes.later)}astigmatism {at(eyes.later)} minus the "
            f"{kind_of(eyes.earlier)}astigmatism {at(eyes.earlier)}, as double-angle vectors."
        )
    yield from dict.fromkeys(filter(None, (said(each.outcome.definition, analysis) for each in shown)))
    if has_incisions(analysis) and analysis.eyes.incision is None and (typed := analysis.settings.incisions):
        yield f"The incision was at {typed[0]:g}° in right eyes and {typed[1]:g}° in left eyes."
    if shown:
        yield f"Means have 95% confidence intervals, and mean vectors Hotelling's regions, clustered by {unit}."
    if between:
        yield (
            "Outcomes were compared by least squares, with the adjustments that each result names, bias-reduced "
            f"standard errors clustered by {unit} and Satterthwaite's degrees of freedom "
            f"{cite(references.BELL_MCCAFFREY)}."
        )
    if any(each.outcome.earlier for each in between) and not _is_by_least_squares(analysis):
        yield "For vector changes, eyes were weighted as under bivariate Student errors with 3 degrees of freedom."
    if any(each.outcome.kind is Kind.SHARE for each in between):
        yield "For the intervals of differences in a share, one success and one failure were added to each level."
    if len(between) < len(compared):
        yield "Methods were compared in pairs, within the eyes that had both."
    if any(len(each.answer.pairs) > 1 for each in compared):
        many = any(len(each.answer.levels) > MOST_IN_PAIRS for each in between)
        yield (
            f"Three or more levels were tested together, and then {'each against the rest' if many else 'in pairs'} "
            f"with Holm's correction {cite(references.HOLM)}."
        )
    if any(each.answer.imbalance and each.outcome.earlier for each in between):
        yield "Where the first readings differed, a vector difference had to show both with adjustment and without."
    for margin in dict.fromkeys(each.margin_text for each in compared if each.given_margin):
        yield f"The margin was {margin}: a level was non-inferior if the upper 95% limit of its excess was below it."
    if any(each.answer.standing == "if clear" for each in shown):
        yield f"Further outcomes were examined, and are reported only where p < {PLAIN}."
    if (checks := CHECKS.of(analysis)) and checks.columns:
        yield (
            f"The file's {count(checks.columns, 'other baseline column')} {'was' if checks.columns == 1 else 'were'} "
            f"screened, at p < {PLAIN}, for confounding and for an association with the leading outcome."
        )


def design(analysis: Analysis) -> Iterator[str]:
    """The leading question, for the abstract."""
    for words in (Wording(analysis, answer) for answer in all_answers(analysis)[:1] if answer.means):
        outcome = sentences(f"The main outcome was the {words.name}", said(words.outcome.when, analysis))
        how = (
            [f"compared {words.by}{' (randomised)' * is_randomised(analysis, words.answer)}"]
            if words.answer.compared
            else []
        )
        how += [f"adjusted for {words.adjusted_for}"] if how and words.adjusted_for else []
        yield f"{outcome}{', ' * bool(how)}{' and '.join(how)}."


def _is_by_least_squares(analysis: Analysis) -> bool:
    eyes = analysis.cohort.with_vectors
    return needs_least_squares(measures.earlier(analysis)[eyes], measures.later(analysis)[eyes])
