"""The record of the effects."""

from collections.abc import Iterator
from typing import Any

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import uses_least_squares
from torusgui.clinic.aims import Aim
from torusgui.content import references
from torusgui.content.blocks import Caution
from torusgui.content.json_parts import plain
from torusgui.content.names import at, bare, visit_name
from torusgui.content.view import View
from torusgui.content.words import joined, p_value, resampling_unit, sentences
from torusgui.topics.effects import text
from torusgui.topics.effects.cautions import about_terms
from torusgui.topics.effects.contrasts import by_term
from torusgui.topics.effects.stages import CHECKS, EFFECTS
from torusgui.topics.effects.text import which_is_smaller
from torusgui.topics.record import Cite, Section, Topic
from torusgui.topics.vectors.text import question


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    if not EFFECTS.of(analysis):
        return
    terms, eyes, unit = analysis.terms, analysis.eyes, resampling_unit(analysis)
    names = ["the group" if c.is_group else bare(c.factor.name) for c in terms.coded]
    if not terms.of_vectors:
        yield f"The turn of the axis was regressed on {joined(names)}, with adjustment for the first axis."
    else:
        how = "with bivariate Student errors (3 degrees of freedom), by maximum likelihood"
        if uses_least_squares(analysis.cohort):
            how = "by least squares, as many readings were zero or unchanged"
        what = (
            "The second reading was regressed as a vector on the first"
            if eyes.has_pair
            else "The SIA was regressed as a vector"
        )
        yield f"{what}{' and' if eyes.has_pair else ''} on {joined(names)}, {how}."
    said = f"Effects have 95% regions from a sandwich covariance by {unit}"
    if resamples := analysis.settings.resamples:
        said += f", and score tests with {resamples:,} or more permutations"
        if any(len(coded.levels) > 2 for coded in terms.coded):
            said += f" and Holm's correction {cite(references.HOLM)}"
    yield f"{said}."
    if text.imbalance(analysis):
        yield f"The groups' first readings, and their unadjusted changes, were compared by Hotelling's test by {unit}."
    if text.which_is_steadier(analysis):
        yield (
            f"Their scatters were compared by a permutation test by {unit}, with Holm's correction over four measures."
        )
    if which_is_smaller(analysis):
        yield "The sizes of the groups' mean SIAs were compared by projecting each eye's SIA on its group's mean."


def _entries(analysis: Analysis) -> list[dict[str, Any]]:
    """For one unit of a covariate, whatever step the sentences use."""
    of_vectors, entries = analysis.terms.of_vectors, []
    for term_p, contrasts in by_term(analysis):
        for each in contrasts:
            factor, value, outline = each.coded.factor, each.value / each.step, each.outline / each.step
            level, reference = (
                None if code is None or not factor.levels else factor.levels[code]
                for code in (each.level, next(iter(each.coded.levels), None))
            )
            entry = {"term": factor.column or analysis.inputs.roles.group, "level": level, "reference": reference}
            sizes: dict[str, Any] = {"x": None, "y": None, "turn_deg": value.real}
            sizes["interval_deg"] = outline.real.tolist() or None
            if of_vectors:
                region = [[at.real, at.imag] for at in outline[::6].tolist()]
                sizes = {"x": value.real, "y": value.imag, "region": region or None}
            tests = {"p": each.p, "term_p": term_p, "detectable": each.detectable and each.detectable / each.step}
            entries.append(entry | sizes | tests)
    return entries


def _answers(analysis: Analysis) -> dict[str, str]:
    return {question(analysis): sentences(*text.findings(analysis))}


def _cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    yield from about_terms(analysis)
    if (baseline := text.imbalance(analysis)) and baseline.p is not None:
        earlier = analysis.eyes.earlier
        when = at(earlier) if analysis.eyes.is_in_time else f"in {visit_name(earlier)}"
        said = f"The groups' mean astigmatism vectors already differed {when} ({p_value(baseline.p)})."
        rule = "So a difference between their vectors is claimed only if the unadjusted change shows it too."
        yield Caution("baseline_imbalance", "The groups did not start alike", f"{said} {rule}", for_paper=said)


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    return {
        "effects": _entries(analysis),
        "baseline": plain(found.baseline) if (found := CHECKS.of(analysis)) else None,
    }


TOPIC = Topic(
    stages=(CHECKS, EFFECTS),
    sections=(Section("effects", "Groups and covariates", text.section, EFFECTS),),
    ranks={Aim.INDUCTION: 3, Aim.CORRECTION: 3, Aim.AGREEMENT: 3},
    answers=_answers,
    cautions=_cautions,
    methods=_methods,
    json=_json,
)
