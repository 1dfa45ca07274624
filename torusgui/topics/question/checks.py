"""Nothing in the sheet is passed over: does an unused column explain the leading result, or matter beside it?"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from torusgui.analysis.readings import has_incisions, is_for_a_calculator
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import SURGICAL, Aim
from torusgui.clinic.comparison import Sample, Value
from torusgui.clinic.question import MOST_LEVELS, NO_FACTOR, ORIENTATION, Question
from torusgui.clinic.study import REFRACTION, Factor
from torusgui.progress import Progress
from torusgui.stats.arrays import Indices
from torusgui.stats.patients.clusters import renumbered
from torusgui.stats.patients.estimates import holm
from torusgui.topics.question.answer import CLEAR, PLAIN, Answer
from torusgui.topics.question.answering import answer_to, design_for
from torusgui.topics.question.design import design_of, sample_of
from torusgui.topics.question.factors import eyes_asked_about, factor_of
from torusgui.topics.question.outcomes import outcome_named
from torusgui.topics.question.plan import is_by_method

MOST_CHECKED = 40  # columns


@dataclass(frozen=True)
class Confounder:
    column: str
    p: float
    """That the levels are alike in it."""
    pair: int | None = None
    """The place of the leading answer's pair that moves most, or None for its slope."""
    adjusted: Value | None = None
    """None where it cannot be told apart from the factor."""


@dataclass(frozen=True)
class OtherFactor:
    question: Question
    holm_p: float
    rises: bool | None = None
    """Whether the outcome does with the column, where both are numbers."""


@dataclass(frozen=True)
class Checks:
    columns: int = 0
    """How many were tried."""
    confounder: Confounder | None = None
    other_factor: OtherFactor | None = None
    flattening_varies: str | None = None
    """An unused column by which the flattening differs, so that no one SIA serves a lens calculator."""
    idle: tuple[str, ...] = ()
    """The columns with which the leading outcome showed no sign of varying, unless they are just age and sex."""
    in_doubt: tuple[str, ...] = ()
    """The categories with some sign of it, but too little to be named as another factor."""


def checks_of(analysis: Analysis, leading: Answer, progress: Progress) -> Checks:
    question = leading.question
    if not leading.means or question.outcome == "reading":
        return Checks()
    unused = [each for each in analysis.eyes.columns if each.is_baseline and each.column not in question.named]
    unused = [each for each in unused if len(each.levels or ()) <= MOST_LEVELS][:MOST_CHECKED]
    confounder = _confounder(analysis, leading, unused, progress)
    tried = [_by(analysis, question, question.outcome, each.column) for each in unused]
    if analysis.aim is Aim.CORRECTION and ORIENTATION not in question.named:
        tried.append(_by(analysis, question, "correction_index", ORIENTATION))
    measured = {column for number in analysis.eyes.numbers for column in number.columns}
    described = [each for each in unused if each.column not in measured]
    if _may_turn_on_its_size(analysis, question):
        tried += [_by(analysis, question, "sia_size", each.column) for each in described]
    found = _p_values(analysis, tried, progress)
    signs = {each.factor for each, p in zip(tried, found, strict=True) if p is not None and p < CLEAR}
    idle = _idle(described, tried, found)
    others = [
        OtherFactor(each, p)
        for each, p in zip(tried, holm(found), strict=True)
        if p is not None and p < PLAIN and not (confounder and each.factor == confounder.column)
    ]
    offers_an_sia = has_incisions(analysis) and is_for_a_calculator(analysis)
    if offers_an_sia and question.outcome != "flattening":
        found = _p_values(analysis, [_by(analysis, question, "flattening", each.column) for each in unused], progress)
    varies = _first_that_matters(unused, found[: len(unused)]) if offers_an_sia else None
    other = _likeliest(analysis, others)
    named = {other and other.question.factor, varies}
    in_doubt = [each for each in described if each.levels and each.about != "sex" and each.column in signs - named]
    return Checks(len(unused), confounder, other, varies, idle, tuple(each.column for each in in_doubt))


def _likeliest(analysis: Analysis, found: list[OtherFactor]) -> OtherFactor | None:
    """The column with the most evidence, by the leading outcome if that varies with it too."""
    if not found:
        return None
    column = min(found, key=lambda each: each.holm_p).question.factor
    best = next(each for each in found if each.question.factor == column)
    answer = answer_to(analysis, best.question)
    is_a_line = answer.slope and not answer.levels and answer.slope.x is None
    return replace(best, rises=answer.slope.value > 0) if answer.slope and is_a_line else best


def _may_turn_on_its_size(analysis: Analysis, leading: Question) -> bool:
    """A lone series on the cornea is often about what sets the size of the change, which other outcomes hide."""
    is_of_the_cornea = analysis.aim in SURGICAL and analysis.eyes.later.series != REFRACTION
    return is_of_the_cornea and leading.factor == NO_FACTOR and leading.outcome != "sia_size"


def _idle(columns: list[Factor], tried: list[Question], p_values: list[float | None]) -> tuple[str, ...]:
    """With no correction, so that a column which may matter is never called idle."""
    in_doubt = {each.factor for each, p in zip(tried, p_values, strict=True) if p is None or p < CLEAR}
    idle = [each for each in columns if each.column not in in_doubt]
    return tuple(each.column for each in idle) if any(each.about not in ("age", "sex") for each in idle) else ()


def _by(analysis: Analysis, leading: Question, outcome: str | None, factor: str) -> Question:
    """Adjusted for all that the leading question holds."""
    is_between_eyes = leading.factor != NO_FACTOR and not is_by_method(analysis, leading)
    is_own = is_between_eyes and leading.factor != analysis.inputs.roles.group
    return Question(
        outcome, factor, (*([leading.factor or ""] if is_own else []), *leading.adjusted_for), leading.among
    )


def _p_values(analysis: Analysis, questions: list[Question], progress: Progress) -> list[float | None]:
    found: list[float | None] = []
    for question in questions:
        progress()
        outcome, factor = outcome_named(analysis, question.outcome), factor_of(analysis, question)
        if outcome is None or factor is None or not outcome.applies(analysis):
            found.append(None)
            continue
        whole = sample_of(analysis, outcome)
        eyes = np.flatnonzero(eyes_asked_about(analysis, question) & np.isfinite(whole.values))
        # Any column might be a dose, and in a project its levels are codes that cannot say.
        design = design_for(analysis, outcome, question, whole, eyes, replace(factor, is_ordered=True))
        repeats_another = any(trouble == "repeats" for _, trouble in design.unused)
        p = None if design.obstacle or repeats_another else design.p()
        if outcome.earlier and p is not None and p < CLEAR:
            # Nobody asked this, so it must show in the plain changes too, as a reader who checks will use those.
            plain = design.plain_p()
            p = None if plain is None else max(p, plain)
        found.append(p)
    return found


def _first_that_matters(columns: list[Factor], p_values: list[float | None]) -> str | None:
    """Surgeons are expected to differ, so they need less evidence."""
    for column, p, corrected in zip(columns, p_values, holm(p_values), strict=True):
        if p is not None and corrected is not None and (corrected < PLAIN or (column.about == "surgeon" and p < CLEAR)):
            return column.column
    return None


def _confounder(analysis: Analysis, leading: Answer, unused: list[Factor], progress: Progress) -> Confounder | None:
    """The column whose adjustment moves the estimate most, if that is by more than its standard error."""
    question, factor = leading.question, factor_of(analysis, leading.question)
    if factor is None or leading.obstacle:
        return None
    eyes = np.flatnonzero(eyes_asked_about(analysis, question) & analysis.cohort.included & np.isfinite(factor.values))
    moves: dict[Confounder, float] = {}
    for column in unused:
        progress()
        p = _association_p(analysis, factor, column, eyes[np.isfinite(column.values[eyes])])
        if p is None or p >= PLAIN:
            continue
        again = answer_to(analysis, replace(question, adjusted_for=(*question.adjusted_for, column.column)))
        if (column.column, "repeats") in again.unused and column.about:
            moves[Confounder(column.column, p)] = np.inf
        for place, (old, new) in _estimates(leading, again).items():
            if old.error and abs(new.point - old.point) > old.error:
                moves[Confounder(column.column, p, place, new)] = abs(new.point - old.point) / old.error
    return max(moves, key=moves.__getitem__, default=None)


def _estimates(old: Answer, new: Answer) -> dict[int | None, tuple[Value, Value]]:
    if not old.pairs:
        return {None: (old.slope, new.slope)} if old.slope and new.slope else {}
    pairs = zip(old.pairs, new.pairs, strict=False)
    return {place: (first.difference, second.difference) for place, (first, second) in enumerate(pairs)}


def _association_p(analysis: Analysis, first: Factor, second: Factor, eyes: Indices) -> float | None:
    if not len(eyes):
        return None
    if first.levels is not None and second.levels is not None:
        return _chi_squared_p(first.values[eyes], second.values[eyes], analysis.eyes.clusters(eyes))
    numbers, other = (first, second) if first.levels is None else (second, first)
    whole = Sample(numbers.values, analysis.eyes.clusters(np.arange(len(analysis.eyes))))
    design = design_of(whole, eyes, other, np.empty((len(analysis.eyes), 0)), [])
    return None if design.obstacle else design.p()


def _chi_squared_p(first: Indices, second: Indices, patients: Indices) -> float | None:
    """Pearson's test, with each patient counting once."""
    rows, columns = renumbered(first), renumbered(second)
    counts = np.zeros((rows.max() + 1, columns.max() + 1))
    np.add.at(counts, (rows, columns), 1 / np.bincount(patients)[patients])
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    freedom = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    return float(scipy.special.chdtrc(freedom, np.sum((counts - expected) ** 2 / expected))) if freedom else None
