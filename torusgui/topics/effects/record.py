"""The record of the effects."""

from collections.abc import Iterator
from typing import Any

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import GROUP, terms_of, uses_least_squares
from torusgui.clinic.aims import Aim
from torusgui.content import references
from torusgui.content.view import View
from torusgui.content.words import joined, resampling_unit
from torusgui.topics.effects import text
from torusgui.topics.effects.cautions import about_terms
from torusgui.topics.effects.contrasts import by_term
from torusgui.topics.effects.stages import EFFECTS
from torusgui.topics.record import Cite, Section, Topic
from torusgui.topics.regression.stages import COMPARISON


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    terms, eyes = terms_of(analysis.cohort), analysis.cohort.eyes
    names = joined(["the group" if c.factor.column == GROUP else f"“{c.factor.name}”" for c in terms.coded])
    predicts = COMPARISON.of(analysis) and "vector" in COMPARISON(analysis).models
    model = f"“{eyes.later.name}” was a multiple of “{eyes.earlier.name}” plus a constant vector"
    if names:
        model += f" and a vector effect for {names}"
    if EFFECTS.of(analysis) and uses_least_squares(analysis.cohort):
        yield f"In a regression, {model}. As many readings were zero or unchanged, it was fitted by least squares."
    elif terms.of_vectors and (EFFECTS.of(analysis) or predicts):
        yield (
            f"In a vector regression, {model}, with bivariate Student errors (3 degrees of freedom) whose scale grew "
            "with the first cylinder, fitted by maximum likelihood."
        )
        if predicts and analysis.cohort.rules.swapped:
            yield "For prediction, it was fitted with the two readings the other way round."
    elif EFFECTS.of(analysis):
        yield f"The turn of the axis was regressed on {names}, with adjustment for the first axis."
    if EFFECTS.of(analysis):
        resamples, unit = analysis.inputs.settings.resamples, resampling_unit(analysis)
        tested = (
            (f", and each was tested by a score test with {resamples:,} or more permutations by {unit}")
            if (resamples)
            else ""
        )
        holm = (
            f" and Holm's correction {cite(references.HOLM)} among levels"
            if resamples and any(len(c.levels) > 2 for c in terms.coded)
            else ""
        )
        yield f"Effects have 95% regions from a sandwich covariance by {unit}{tested}{holm}."


def _entries(analysis: Analysis) -> list[dict[str, Any]]:
    """For one unit of a covariate, whatever step the sentences use."""
    of_vectors, entries = terms_of(analysis.cohort).of_vectors, []
    for term_p, contrasts in by_term(analysis):
        for each in contrasts:
            factor, value, outline = each.coded.factor, each.value / each.step, each.outline / each.step
            level, reference = (
                None if code is None or not factor.levels else factor.levels[code]
                for code in (each.level, next(iter(each.coded.levels), None))
            )
            entry = {"term": factor.column or analysis.inputs.roles.group, "level": level, "reference": reference}
            sizes: dict[str, Any] = {
                "x": None,
                "y": None,
                "turn_deg": value.real,
                "interval_deg": outline.real.tolist() or None,
            }
            if of_vectors:
                sizes = {
                    "x": value.real,
                    "y": value.imag,
                    "region": [[at.real, at.imag] for at in outline[::6].tolist()] or None,
                }
            entries.append(
                entry
                | sizes
                | {"p": each.p, "term_p": term_p, "detectable": each.detectable and each.detectable / each.step}
            )
    return entries


def _answers(analysis: Analysis) -> dict[str, str]:
    has_groups = any(coded.factor.column == GROUP for coded in terms_of(analysis.cohort).coded)
    return {"Do the groups differ?" if has_groups else "What makes a difference?": " ".join(text.sentences(analysis))}


TOPIC = Topic(
    stages=(EFFECTS,),
    sections=(
        Section(
            "effects",
            "Groups and covariates",
            lambda analysis, _: text.section(analysis),
            EFFECTS,
            short_for=tuple(Aim),
        ),
    ),
    answers=_answers,
    cautions=lambda analysis, _: about_terms(analysis),
    methods=_methods,
    json=lambda analysis, _: {"effects": _entries(analysis)},
)
