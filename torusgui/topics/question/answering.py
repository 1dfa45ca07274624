"""Work out the answer to a question."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from torusgui.analysis.readings import has_two_readings
from torusgui.analysis.results import Analysis
from torusgui.clinic.comparison import Comparison, Sample, Value
from torusgui.clinic.question import MOST_LEVELS, NO_FACTOR, Question
from torusgui.clinic.study import SIDES, Factor
from torusgui.clinic.traps.baseline import IMBALANCE_P
from torusgui.clinic.traps.placement import sides_are_mirrored
from torusgui.importing.roles import MAX_GROUPS
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.effects.carry_over import shares_carried_over
from torusgui.stats.effects.trial_planning import Scatter
from torusgui.stats.patients.estimates import MIN_PATIENTS, holm, joint_holm_p
from torusgui.topics.question import measures
from torusgui.topics.question.answer import CLEAR, MOST_IN_PAIRS, Answer, Imbalance, Level, Pair, Trouble
from torusgui.topics.question.design import Design, columns_of, design_of, independent, sample_of
from torusgui.topics.question.factors import eyes_asked_about, factor_of, factors_of
from torusgui.topics.question.outcome import Adjustment, Kind, Outcome
from torusgui.topics.question.outcomes import outcome_named
from torusgui.topics.question.plan import adjusters_of, is_by_method

_FOR_A_SLOPE = 6  # patients


def answer_to(
    analysis: Analysis, question: Question, left_out: Sequence[int] = (), outcome: Outcome | None = None
) -> Answer:
    """The question must be filled in. `outcome` stands in for the one that it names."""
    outcome = outcome or outcome_named(analysis, question.outcome)
    if outcome is None or not outcome.applies(analysis):
        return Answer(question, obstacle="no outcome")
    chosen = eyes_asked_about(analysis, question)
    chosen[list(left_out)] = False
    if is_by_method(analysis, question):
        return _within_eyes(analysis, outcome, question, chosen)
    whole, factor = sample_of(analysis, outcome), factor_of(analysis, question)
    if factor is None and question.factor != NO_FACTOR:
        return Answer(question, obstacle="no factor")
    eyes = np.flatnonzero(chosen & np.isfinite(whole.values) & (factor is None or np.isfinite(factor.values)))
    if not len(eyes):
        return Answer(question, obstacle="no eyes")
    before = outcome.before(analysis).columns if outcome.before else None
    overall = _level(analysis, outcome, whole, eyes, None, before)
    answer = Answer(question, overall=overall, sides_cancel=_sides_cancel(analysis, outcome, whole, eyes))
    if factor is None:
        return replace(answer, p=overall.mean.p, scatter=_scatter_of_all(analysis, outcome, whole, eyes))
    if factor.levels is not None:
        places = np.unique(factor.values[eyes]).astype(int).tolist()
        if len(places) > MOST_LEVELS:
            return replace(answer, obstacle="many levels")
        members = {place: eyes[factor.values[eyes] == place] for place in places}
        levels = (_level(analysis, outcome, whole, own, place, before) for place, own in members.items())
        cancels = any(_sides_cancel(analysis, outcome, whole, own) for own in members.values())
        answer = replace(answer, levels=tuple(levels), sides_cancel=cancels)
        if len(places) == 1:
            return replace(answer, obstacle="one level")
    return _compared(analysis, outcome, answer, design_for(analysis, outcome, question, whole, eyes, factor))


def own_adjustment(analysis: Analysis, outcome: Outcome, factor: Factor | None) -> Adjustment | None:
    """Nothing is adjusted for the very thing that it is compared by."""
    is_dose = factor is not None and (factor.levels is None or factor.is_ordered)
    found = outcome.before(analysis) if outcome.before else outcome.adjustment(analysis, is_dose)
    is_the_factor = found and factor and found.name == f"the {factor.name}"
    return None if is_the_factor else found


def design_for(
    analysis: Analysis, outcome: Outcome, question: Question, whole: Sample, eyes: Indices, factor: Factor
) -> Design:
    factors, keys = factors_of(analysis), adjusters_of(analysis, question)
    own = _columns(analysis, own_adjustment(analysis, outcome, factor))
    design = design_of(whole, eyes, factor, own, [factors[key] for key in keys if key in factors])
    absent: list[tuple[str, Trouble]] = [(key, "absent") for key in keys if key not in factors]
    return replace(design, unused=(*design.unused, *absent)) if absent else design


def tested(analysis: Analysis, outcome: Outcome, design: Design) -> tuple[float | None, Imbalance | None]:
    """The factor's p. After an imbalance, a vector must differ both with adjustment and without."""
    p = design.p()
    if not (outcome.is_change and has_two_readings(analysis)):
        return p, None
    first_readings = Sample((outcome.earlier or measures.earlier)(analysis), design.whole.patients)
    apart_p = replace(design, whole=first_readings, own=design.own[:, :0], adjusters=()).p()
    if apart_p is None or apart_p >= IMBALANCE_P:
        return p, None
    if outcome.earlier is None:
        return p, Imbalance(apart_p)
    plain_p = design.plain_p()
    return None if p is None or plain_p is None else max(p, plain_p), Imbalance(apart_p, p, plain_p)


def _compared(analysis: Analysis, outcome: Outcome, answer: Answer, design: Design) -> Answer:
    if design.obstacle:
        return replace(answer, obstacle=design.obstacle)
    p, imbalance = tested(analysis, outcome, design)
    pairs, slope = _pairs(design), _slope(design)
    if imbalance and outcome.earlier:
        # The adjusted estimates are biased, so their regions would cover too little.
        pairs = tuple(Pair(each.level, each.reference, each.difference.without_limits()) for each in pairs)
        slope = slope and slope.without_limits()
    return replace(
        answer,
        obstacle="few patients" if p is None else None,
        p=p,
        pairs=pairs,
        others_p=_among_the_others(design, pairs),
        slope=slope,
        compared=len(design.eyes),
        own_adjustment=design.own.shape[1] > 0,
        adjusted_for=tuple(each.column for each in design.adjusters),
        unused=design.unused,
        interaction=_interaction(design, answer.question),
        imbalance=imbalance,
        unlike_slopes=_unlike_slopes(analysis, answer, design),
        scatter=design.comparison.scatter(),
    )


def _unlike_slopes(analysis: Analysis, answer: Answer, design: Design) -> float | None:
    factor = factor_of(analysis, answer.question)
    if design.whole.earlier is None:
        return None
    if not (has_two_readings(analysis) and factor and 1 < len(answer.levels) <= MAX_GROUPS):
        return None
    eyes = design.eyes
    earlier = design.whole.earlier[eyes]
    later = earlier + design.whole.values[eyes]
    members = [factor.values[eyes] == level.place for level in answer.levels if level.patients >= _FOR_A_SLOPE]
    members = [inside for inside in members if inside.sum() >= _FOR_A_SLOPE and np.var(earlier[inside]) > 1e-9]
    if len(members) < 2:
        return None
    _, p = shares_carried_over(earlier, later, np.empty((len(eyes), 0)), analysis.eyes.clusters(eyes), members)
    return p if p is not None and p < CLEAR else None


def _level(
    analysis: Analysis, outcome: Outcome, whole: Sample, eyes: Indices, place: int | None, before: Array | None = None
) -> Level:
    sample = whole.take(eyes)
    mean = sample.mean()
    if outcome.kind is Kind.SIZE:
        stops_at_zero = mean.low is not None and mean.low < 0 <= sample.values.min()
        mean = replace(mean, low=0.0 if stops_at_zero else mean.low, p=None)
    if outcome.is_overstated(analysis, eyes):
        mean = mean.without_limits()
    shares = tuple(float(np.mean(sample.values <= limit)) for limit in outcome.limits)
    # The journals' total SD of a vector has divisor n.
    sd = float(sample.values.std(ddof=outcome.kind is not Kind.VECTOR)) if len(eyes) > 1 else None
    level = Level(place, len(eyes), sample.patient_count, mean, sd, shares)
    if before is None:
        return level
    change = replace(sample, values=sample.values - before[eyes]).mean()
    return replace(level, before=float(before[eyes].mean()), change=change)


def _pairs(design: Design) -> tuple[Pair, ...]:
    levels = design.levels
    if len(levels) <= MOST_IN_PAIRS:
        contrasts = {(level, other): {level: 1.0, other: -1.0} for other, level in combinations(levels, 2)}
        return _corrected({key: design.comparison.difference(design.contrast(each)) for key, each in contrasts.items()})
    eyes = np.bincount(design.factor.values[design.eyes].astype(int))

    def against_the_rest(level: int) -> Value | None:
        weights = {other: -eyes[other] / (eyes.sum() - eyes[level]) for other in levels} | {level: 1.0}
        return design.comparison.difference(design.contrast(weights))

    return _corrected({(level, None): against_the_rest(level) for level in levels})


def _corrected(differences: Mapping[Any, Value | None]) -> tuple[Pair, ...]:
    """The differences go by their level and their reference."""
    known = [(key, found) for key, found in differences.items() if found]
    corrected = holm([found.p for _, found in known])
    return tuple(Pair(level, other, found, p) for ((level, other), found), p in zip(known, corrected, strict=True))


def standing_out(pairs: Sequence[Pair]) -> Pair | None:
    """Of many levels, the one that differs most clearly from the rest."""
    clear = [each for each in pairs if each.reference is None and each.holm_p is not None and each.holm_p < CLEAR]
    return min(clear, key=lambda each: each.difference.p or 0, default=None)


def _among_the_others(design: Design, pairs: Sequence[Pair]) -> float | None:
    """One level that stands out makes every other seem to differ from the rest."""
    if (outstanding := standing_out(pairs)) is None:
        return None
    first, *others = (level for level in design.levels if level != outstanding.level)
    return design.comparison.p(np.array([design.contrast({level: 1.0, first: -1.0}) for level in others]))


def _slope(design: Design) -> Value | None:
    """For one unit of a number, or one step of ordered levels."""
    if not design.levels:
        return design.comparison.difference(np.ones(1))
    if design.factor.is_ordered and len(design.levels) > 2:
        return replace(design, factor=replace(design.factor, levels=None)).comparison.difference(np.ones(1))
    return None


def _interaction(design: Design, question: Question) -> tuple[str, float] | None:
    """With a second factor that the question itself names."""
    seconds = [each for each in design.adjusters if each.column in question.adjusted_for]
    corrected = holm([_interaction_p(design, each) for each in seconds])
    clear = [(each.column, p) for each, p in zip(seconds, corrected, strict=True) if p is not None and p < CLEAR]
    return min(clear, key=lambda found: found[1], default=None)


def _interaction_p(design: Design, second: Factor) -> float | None:
    main = np.column_stack([design.columns, design.others])
    products = design.columns[:, :, None] * columns_of(second, design.eyes)[:, None, :]
    if len(design.eyes) < MIN_PATIENTS * (main.shape[1] + products[0].size):
        return None
    added = independent(np.column_stack([main, products.reshape(len(main), -1)]))[:, main.shape[1] :]
    return Comparison(design.sample, added, main).p(np.eye(added.shape[1])) if added.size else None


def _within_eyes(analysis: Analysis, outcome: Outcome, question: Question, chosen: Array) -> Answer:
    """Every pair of methods is compared over the eyes that have both."""
    methods = [np.where(chosen, values, np.nan) for values in outcome.by_method(analysis).values()]
    if len(methods) < 2:
        return Answer(question, obstacle="no methods")
    whole, levels = sample_of(analysis, outcome, methods[0]), []
    for place, values in enumerate(methods):
        if len(eyes := np.flatnonzero(np.isfinite(values))):
            levels.append(_level(analysis, outcome, replace(whole, values=values), eyes, place))
    differences: dict[tuple[int, int], Value | None] = {}
    for (reference, first), (level, second) in combinations(enumerate(methods), 2):
        both = replace(whole, values=second - first).take(np.isfinite(second - first))
        differences[level, reference] = both.mean() if len(both.values) else None
    pairs = _corrected(differences)
    p = joint_holm_p([each.difference.p for each in pairs])
    compared = int(np.sum(np.isfinite(methods).sum(axis=0) > 1))
    answer = Answer(question, levels=tuple(levels), p=p, pairs=pairs, compared=compared)
    if p is not None:
        return answer
    has_enough = analysis.eyes.patient_count(np.flatnonzero(np.isfinite(methods).sum(axis=0) > 1)) >= MIN_PATIENTS
    is_constant = has_enough and all(each.difference.value == 0 for each in pairs)
    return replace(answer, obstacle="constant" if is_constant else "few patients" if levels else "no eyes")


def _scatter_of_all(analysis: Analysis, outcome: Outcome, whole: Sample, eyes: Indices) -> Scatter | None:
    own = independent(_columns(analysis, own_adjustment(analysis, outcome, None))[eyes])
    if whole.take(eyes).patient_count < 2 * MIN_PATIENTS:
        return None
    return Comparison(replace(whole, earlier=None).take(eyes), own[:, :0], own).scatter()


def _sides_cancel(analysis: Analysis, outcome: Outcome, whole: Sample, eyes: Indices) -> bool:
    if outcome.earlier is None or not analysis.eyes.spans_surgery:
        return False
    right, left = (analysis.eyes.side[eyes] == SIDES.index(side) for side in ("OD", "OS"))
    return sides_are_mirrored(whole.values[eyes], whole.patients[eyes], right, left)


def _columns(analysis: Analysis, adjustment: Adjustment | None) -> Array:
    count = len(analysis.eyes)
    return adjustment.columns.reshape(count, -1) if adjustment else np.empty((count, 0))
