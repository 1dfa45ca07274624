"""How one answer's outcome, levels and numbers are written."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, log1p

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.comparison import Value
from torusgui.clinic.levels import are_no_and_yes
from torusgui.clinic.question import EYE, NO_FACTOR, ORIENTATION, Question
from torusgui.clinic.study import Factor
from torusgui.content.names import bare, in_a_sentence, the_group
from torusgui.content.own_text import label
from torusgui.content.words import bracketed, joined, number, p_value, reading
from torusgui.figures.drawing import round_step
from torusgui.topics.question.answer import Answer, Pair
from torusgui.topics.question.answering import own_adjustment
from torusgui.topics.question.factors import factor_of, factors_of
from torusgui.topics.question.outcome import DIOPTRES, PERCENT, Kind, Outcome, Unit, said
from torusgui.topics.question.outcomes import outcome_named
from torusgui.topics.question.plan import is_by_method

_BY_THE_YEAR_BEYOND = 1.05  # years of follow-up
_MOST_DECIMALS = 4


def factor_name(analysis: Analysis, key: str | None) -> str:
    """As it reads in a sentence."""
    factor = factors_of(analysis).get(key or "")
    if factor is None:
        return bare(label(analysis, key or ""))
    if key == analysis.inputs.roles.group:
        return "the group"
    is_a_column = any(each.column == key for each in (*analysis.eyes.columns, *analysis.eyes.covariates))
    return bare(factor.name) if is_a_column else f"the {factor.name}"


def outcome_name(analysis: Analysis, key: str | None) -> str:
    outcome = outcome_named(analysis, key)
    return said(outcome.name, analysis) if outcome else f"outcome {bare(label(analysis, key or ''))}"


def subset_name(analysis: Analysis, among: tuple[str, str]) -> str:
    """Such as "eyes where Sex is F"."""
    key, level = among[0], label(analysis, among[1])
    if key in (ORIENTATION, EYE):
        return f"{level.lower()} eyes"
    return f"eyes where {factor_name(analysis, key)} is {bare(level)}"


def heading(analysis: Analysis, question: Question) -> str:
    """The question in words."""
    name, factor = outcome_name(analysis, question.outcome), factor_of(analysis, question)
    if question.factor == NO_FACTOR:
        text = f"What was the {name}"
    elif is_by_method(analysis, question):
        text = f"Did the {name} differ between the methods"
    elif question.factor == analysis.inputs.roles.group:
        text = f"Did the {name} differ between the groups"
    else:
        verb = "differ by" if factor is None or factor.levels is not None else "depend on"
        text = f"Did the {name} {verb} {factor_name(analysis, question.factor)}"
    return f"{text}, in {subset_name(analysis, question.among)}?" if question.among else f"{text}?"


@dataclass(frozen=True, eq=False)
class Wording:
    """For an answer whose outcome is there."""

    analysis: Analysis
    answer: Answer

    @cached_property
    def outcome(self) -> Outcome:
        found = outcome_named(self.analysis, self.answer.question.outcome)
        assert found is not None
        return found

    @cached_property
    def factor(self) -> Factor | None:
        return factor_of(self.analysis, self.answer.question)

    @property
    def name(self) -> str:
        return said(self.outcome.name, self.analysis)

    @property
    def is_by_method(self) -> bool:
        return is_by_method(self.analysis, self.answer.question)

    @property
    def is_by_group(self) -> bool:
        return self.answer.question.factor == self.analysis.inputs.roles.group

    @property
    def by(self) -> str:
        """Such as "between the groups" or "by Surgeon"."""
        if self.is_by_method or self.is_by_group:
            return f"between the {'groups' if self.is_by_group else 'methods'}"
        return f"by {factor_name(self.analysis, self.answer.question.factor)}"

    @property
    def across(self) -> str:
        """Such as "in both groups" or "whatever Sex was"."""
        every = "both" if len(self.answer.pairs) == 1 else "all"
        if self.is_by_method or self.is_by_group:
            return f"in {every} groups" if self.is_by_group else f"with {every} methods"
        return f"whatever {factor_name(self.analysis, self.answer.question.factor)} was"

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Of the levels, for tables and figures."""
        if self.is_by_method:
            return tuple(self.outcome.by_method(self.analysis))
        return (self.factor and self.factor.levels) or ()

    def label(self, place: int | None) -> str:
        return "All eyes" if place is None else self.labels[place]

    def short(self, place: int) -> str:
        """A level, with its column's name if it means nothing alone."""
        name = self.labels[place]
        if self.is_by_method or self.factor is None:
            return in_a_sentence(name)
        if self.factor.column in (ORIENTATION, EYE):
            return name.lower()
        is_a_number = sum(map(str.isalpha, name)) < 3 or bool(self.answer.question.cuts)
        if is_a_number or are_no_and_yes(self.labels):
            return f"{'group' if self.is_by_group else bare(self.factor.name)} {bare(name)}"
        return bare(name)

    def where(self, place: int | None) -> str:
        """Such as "in the Toric group" or "for Dr D"."""
        if place is None:
            return ""
        if self.is_by_group:
            return f"in {the_group(self.analysis, self.analysis.eyes.groups.index(self.labels[place]))}"
        if self.factor and self.factor.column in (ORIENTATION, EYE):
            return f"in {self.short(place)} eyes"
        return f"{'with' if self.is_by_method else 'for'} {self.short(place)}"

    def contrast(self, pair: Pair) -> str:
        """Such as "B minus A"."""
        reference = "the rest" if pair.reference is None else self.short(pair.reference)
        return f"{self.short(pair.level)} {'over' if self.outcome.kind is Kind.RATIO else 'minus'} {reference}"

    @property
    def adjusted_for(self) -> str:
        """Such as "the cylinder before surgery and Age", or nothing."""
        own = own_adjustment(self.analysis, self.outcome, self.factor) if self.answer.own_adjustment else None
        names = [own.name] if own else []
        if self.outcome.earlier and self.analysis.eyes.has_pair and self.answer.compared:
            names.append("the astigmatism before surgery" if self.analysis.eyes.spans_surgery else "the first reading")
        return joined([*names, *(factor_name(self.analysis, key) for key in self.answer.adjusted_for)])

    @cached_property
    def years(self) -> float | None:
        return self.outcome.years(self.analysis) if self.outcome.years else None

    @cached_property
    def unit(self) -> Unit:
        """A rate is small, so it has a further decimal."""
        unit = self.outcome.unit
        if self.years is None:
            return unit
        period = "year" if self.years > _BY_THE_YEAR_BEYOND else "month"
        return replace(unit, symbol=f"{unit.symbol} a {period}", decimals=unit.decimals + 1)

    @property
    def scale(self) -> float:
        """From the outcome's values to those that are printed."""
        if self.outcome.unit is PERCENT:
            return 100.0
        return 1 / 12 if self.years is not None and self.years <= _BY_THE_YEAR_BEYOND else 1.0

    @property
    def given_margin(self) -> float | None:
        return self.analysis.settings.margin if self.outcome.unit is DIOPTRES else self.answer.question.margin

    @property
    def matters(self) -> float | None:
        """The smallest difference that matters, among the outcome's own values."""
        margin = self.given_margin or self.outcome.unit.matters
        return None if margin is None else self.in_values(margin)

    @property
    def margin_text(self) -> str:
        return self.typed(self.given_margin or self.outcome.unit.matters or 0)

    def in_values(self, typed: float) -> float:
        """A difference as the user types it: in percent for a ratio or a share, and over the follow-up for a rate."""
        return log1p(typed / 100) if self.outcome.kind is Kind.RATIO else typed / (self.years or self.scale)

    def typed(self, difference: float) -> str:
        if self.outcome.kind in (Kind.RATIO, Kind.SHARE):
            return f"{difference:g}{'%' if self.outcome.kind is Kind.RATIO else ' percentage points'}"
        text = f"{difference:.2f}" if self.outcome.unit is DIOPTRES else f"{difference:g}"
        return f"{text}{self.outcome.unit.symbol}{' over the follow-up' if self.years else ''}"

    def printed(self, value: float) -> float:
        return exp(value) if self.outcome.kind is Kind.RATIO else self.scale * value

    def digits(self, value: float, decimals: int | None = None) -> str:
        return number(self.printed(value), self.unit.decimals if decimals is None else decimals)

    def amount(self, value: float, is_difference: bool = False, decimals: int | None = None) -> str:
        """With its unit."""
        digits = self.digits(value, decimals)
        if is_difference and self.outcome.kind is Kind.RATIO:
            return f"a ratio of {digits}"
        return digits + (" percentage points" if is_difference and self.outcome.unit is PERCENT else self.unit.symbol)

    def decimals(self, found: Value) -> int:
        """Enough that a clear result is not printed as none, nor its interval as reaching none or having no width."""
        decimals = self.unit.decimals
        if found.p is None or found.p >= 0.05 or found.low is None or found.high is None:
            return decimals
        nearest = min(found.low, found.high, key=abs)
        while decimals < _MOST_DECIMALS and self.digits(nearest, decimals) == self.digits(0, decimals):
            decimals += 1
        is_one_number = self.digits(found.low, decimals) == self.digits(found.high, decimals)
        return min(decimals + is_one_number, _MOST_DECIMALS)

    def value(self, found: Value, is_difference: bool = False) -> str:
        text = self.amount(found.value, is_difference, self.decimals(found))
        if found.x is None or self.digits(found.value, self.decimals(found)) == self.digits(0, self.decimals(found)):
            return text
        return f"{text}\u00a0@\u00a0{reading(found.point / found.value).split()[-1]}"

    def limits(self, found: Value) -> str:
        if found.low is None or found.high is None:
            return ""
        return " to ".join(self.digits(limit, self.decimals(found)) for limit in (found.low, found.high))

    def notes(self, found: Value, p: float | None = None, corrected: bool = False) -> list[str]:
        """Its interval, and its p."""
        limits = self.limits(found)
        interval = f"95% CI {limits}" if found.x is None else f"95% confidence region {limits}\u00a0D in size"
        test = "" if p is None else f"{'Holm-adjusted ' if corrected else ''}{p_value(p)}"
        return list(filter(None, [limits and interval, test]))

    def mean(self, found: Value, with_limits: bool) -> str:
        return bracketed(self.value(found), *(self.notes(found) if with_limits else ()))

    @cached_property
    def step(self) -> float:
        """A handy one of a factor of numbers. Ordered levels go by one."""
        if self.factor is None or self.factor.levels is not None:
            return 1.0
        return round_step(0.7 * max(float(np.std(self._doses)), 1e-9), 1)

    @property
    def span(self) -> float:
        """Over which a slope makes its difference: from the first level to the last, or over nine eyes in ten."""
        if self.factor is None or self.factor.levels is not None:
            return max(len(self.answer.levels) - 1, 1)
        return float(np.ptp(np.quantile(self._doses, [0.05, 0.95])) or np.ptp(self._doses))

    @cached_property
    def _doses(self) -> np.ndarray:
        assert self.factor is not None
        return self.factor.values[np.isfinite(self.factor.values) & np.isfinite(self.outcome.values(self.analysis))]
