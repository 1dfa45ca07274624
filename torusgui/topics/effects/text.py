"""Do the techniques differ as vectors, and by how much? Does age matter?"""

from dataclasses import replace

from torusgui.analysis.readings import is_correcting, is_sequence
from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import GROUP
from torusgui.clinic.traps.baseline import Baseline
from torusgui.content import words
from torusgui.content.blocks import Block, Paragraph, Table, shown
from torusgui.content.differences import Wording, difference_sentence
from torusgui.content.names import adjusted_for, at, bare, in_each_group, short_group, time_of, visit_name
from torusgui.content.view import View
from torusgui.content.words import (
    NONE,
    bracketed,
    capitalised,
    dioptres,
    eyes_of_patients,
    joined,
    mid_sentence,
    number,
    p_cell,
    p_value,
    reading,
    sentences,
)
from torusgui.figures.palette import group_style
from torusgui.importing.roles import MAX_GROUPS
from torusgui.topics.effects import figures
from torusgui.topics.effects.contrasts import Contrast, by_term
from torusgui.topics.effects.stages import CHECKS
from torusgui.topics.incision.stages import sides_cancel
from torusgui.topics.vectors.stages import PANELS, VECTORS


def section(analysis: Analysis, view: View) -> list[Block]:
    terms = by_term(analysis)
    contrasts = [contrast for _, term in terms for contrast in term]
    if analysis.terms.of_vectors:
        figure = figures.on_the_plane([(_title(term[0]), [*map(_drawn, term)]) for _, term in terms])
    else:
        figure = figures.of_turns([*map(_drawn, contrasts)])
    return [Paragraph(sentences(*findings(analysis)), "finding"), _table(analysis, contrasts), shown(figure)]


def findings(analysis: Analysis) -> tuple[str, str]:
    """Of the groups, and of the covariates."""
    said = [(_about_term(analysis, p, term), term[0].coded.is_group) for p, term in by_term(analysis)]
    of_groups, of_covariates = (
        sentences(*(text for text, is_group in said if is_group == wanted)) for wanted in (True, False)
    )
    return sentences(of_groups, which_is_smaller(analysis), which_is_steadier(analysis)), of_covariates


def outcome_name(analysis: Analysis) -> str:
    eyes = analysis.eyes
    first, second = visit_name(eyes.earlier), visit_name(eyes.later)
    if not analysis.terms.of_vectors:
        return f"the anticlockwise turn of the {analysis.scale.noun} from {first} to {second}"
    if eyes.spans_surgery:
        return "the SIA as a vector"
    if is_sequence(analysis):
        return f"the vector change from {time_of(eyes.earlier)} to {time_of(eyes.later)}"
    return f"the vector difference between {first} and {second}"


def imbalance(analysis: Analysis) -> Baseline | None:
    baseline = found.baseline if (found := CHECKS.of(analysis)) else None
    return baseline if baseline and baseline.imbalanced else None


def groups_differ(analysis: Analysis) -> bool:
    """Groups that did not start alike must differ both with adjustment and without, as either can be biased."""
    terms, baseline = by_term(analysis), imbalance(analysis)
    tests = [terms[0][0] if terms else None, *([baseline.change_p] if baseline else [])]
    return all(p is not None and p < 0.05 for p in tests) and not sides_cancel(analysis)


def _after_an_imbalance(analysis: Analysis, p: float, plain_p: float | None, contrasts: list[Contrast]) -> str:
    """No region is given, as the noise of the first reading biases the adjusted effect."""
    outcome, plain = outcome_name(analysis), "not tested" if plain_p is None else p_value(plain_p)
    tests = f"{p_value(p)} with adjustment for the first reading, and {plain} without"
    if groups_differ(analysis):
        sizes = joined([reading(contrast.value) for contrast in contrasts])
        return f"The groups differed in {outcome} ({tests}). The adjusted difference, {sizes}, may be biased."
    if p >= 0.05 and (plain_p is None or plain_p >= 0.05):
        return f"The groups did not clearly differ in {outcome} ({tests})."
    return (
        f"No difference in {outcome} can be claimed or ruled out ({tests}). The groups started from different "
        "astigmatism, which can bias either test."
    )


def _about_term(analysis: Analysis, p: float | None, contrasts: list[Contrast]) -> str:
    factor, outcome = contrasts[0].coded.factor, outcome_name(analysis)
    is_group = factor.column == GROUP
    figures = _figures(analysis, contrasts)
    test = f" ({p_value(p)})" if p is not None and len(contrasts) > 1 else ""

    if is_group and sides_cancel(analysis):
        if p is not None and p < 0.05 and not imbalance(analysis):
            return f"The groups differed in {outcome} all the same ({p_value(p)})."
        return "That could also hide a difference between the groups' centroids, so they are not compared."
    if is_group and p is not None and (baseline := imbalance(analysis)):
        return _after_an_imbalance(analysis, p, baseline.change_p, contrasts)
    if not any(len(contrast.outline) for contrast in contrasts):
        return (
            f"There were too few patients to say whether {'the group' if is_group else bare(factor.name)} "
            f"affects {outcome}."
        )
    if p is None:
        verdict = f"The effect of {'the group' if is_group else bare(factor.name)} on {outcome} was not tested"
    elif not is_group:
        verdict = (
            f"{capitalised(bare(factor.name))} {'was' if p < 0.05 else 'was not clearly'} associated with "
            f"{outcome}{test}"
        )
    else:
        verdict = f"The groups {'differed' if p < 0.05 else 'did not clearly differ'} in {outcome}{test}"
    return f"{verdict} ({figures})." if len(contrasts) == 1 else f"{verdict}. {figures}."


def _figures(analysis: Analysis, contrasts: list[Contrast]) -> str:
    coded, eyes = contrasts[0].coded, analysis.eyes
    noun = "astigmatism" if analysis.terms.of_vectors else analysis.scale.noun
    first = f"the {noun} {at(eyes.earlier)}" if eyes.is_in_time else f"the {visit_name(eyes.earlier)} reading"
    adjusted = adjusted_for(analysis, first if eyes.has_pair else "") if coded.is_group else ""

    def name(level: int) -> str:
        return short_group(analysis, level) if coded.is_group else bare((coded.factor.levels or ())[level])

    if len(contrasts) > 1:
        each = [f"{bracketed(*_parts(analysis, one))} for {name(one.level or 0)}" for one in contrasts]
        return f"The differences from {name(coded.levels[0])}{adjusted}{',' if adjusted else ''} were {joined(each)}"
    (only,) = contrasts
    what = (
        f"for a rise of {only.step:,g} in {bare(coded.factor.name)}"
        if only.level is None
        else f"{name(only.level)} minus {name(coded.levels[0])}"
    )
    return f"{what}{adjusted}: {'; '.join(filter(None, _parts(analysis, only)))}"


def _parts(analysis: Analysis, contrast: Contrast) -> tuple[str, str, str]:
    of_vectors, limits = analysis.terms.of_vectors, ""
    if len(contrast.outline):
        span = _range(contrast, of_vectors)
        limits = f"95% confidence region {span} in size" if of_vectors else f"95% CI {span}"
    size = reading(contrast.value) if of_vectors else number(contrast.value.real, 1, "°")
    corrected = "Holm-adjusted " if len(contrast.coded.levels) > 2 else ""
    return size, limits, "" if contrast.p is None else corrected + p_value(contrast.p)


def which_is_smaller(analysis: Analysis) -> str:
    """Only where surgery set out to leave the eye as it was, and the vectors do differ."""
    found = CHECKS.of(analysis)
    if not (found and analysis.eyes.spans_surgery and groups_differ(analysis)) or is_correcting(analysis):
        return ""
    wording = Wording("the size of the mean SIA", "had a smaller mean SIA", adjusted_for(analysis))
    size, vectors = found.size, VECTORS.of(analysis)
    # The size of a mean that may be zero is overstated, and the interval would cover too little.
    if not vectors or any((each.centroid_p or 0) >= 0.05 for each in vectors.change_by_group.values()):
        size = replace(
            size, differences={g: replace(each, low=None, high=None) for g, each in size.differences.items()}
        )
    said = difference_sentence(analysis, size, wording)
    return said and f"Setting direction aside, {mid_sentence(said)}"


def which_is_steadier(analysis: Analysis) -> str:
    """Equal centroids can hide one surgeon's far more scattered results."""
    panels, cohort = PANELS.of(analysis), analysis.cohort
    tests = panels.tests.get("change") if panels and cohort.eyes.spans_surgery else None
    if tests is None or is_correcting(analysis) or sides_cancel(analysis):
        return ""
    if (p := tests.mean_distance.holm_p) is None or p >= 0.05:
        return ""
    distances = {group: dioptres(tests.mean_distance.values[group] or 0) for group in tests.compared}
    return (
        "The groups differed in how consistent the SIA was: an eye's mean distance from its group's centroid was "
        f"{in_each_group(analysis, distances)} ({p_value(p)})."
    )


def _title(contrast: Contrast) -> str:
    return contrast.name if contrast.level is None else contrast.coded.factor.name


def _drawn(contrast: Contrast) -> figures.Drawn:
    is_group, level = contrast.coded.is_group, contrast.level
    colour = "second"
    if level is not None:
        colour = group_style(level if is_group else MAX_GROUPS - contrast.coded.levels.index(level))[0]
    return figures.Drawn(contrast.name, colour, contrast.value, contrast.outline)


def _range(contrast: Contrast, of_vectors: bool) -> str:
    if not len(contrast.outline):
        return NONE
    if not of_vectors:
        return f"{words.interval((contrast.outline[0].real, contrast.outline[1].real), 1)}°"
    return words.sizes_within(contrast.outline)


def _table(analysis: Analysis, contrasts: list[Contrast]) -> Table:
    terms, eyes, rows = analysis.terms, analysis.eyes, []
    for each in contrasts:
        if terms.of_vectors:
            sizes = [reading(each.value), number(each.value.real), number(each.value.imag)]
        else:
            sizes = [number(each.value.real, 1, "°")]
        rows.append((each.name, *sizes, _range(each, terms.of_vectors), p_cell(each.p)))
    sizes = ["Effect", "x (D)", "y (D)", "Size, 95% region"] if terms.of_vectors else ["Turn", "95% CI"]
    held = [visit_name(eyes.earlier)] if eyes.has_pair else []
    if len(terms.coded) > 1:
        held.append("the others")
    notes = [f"{eyes_of_patients(analysis, len(terms.eyes), eyes.patient_count(terms.eyes))}."]
    if held:
        notes.append(f"Each effect is adjusted for {joined(held)}.")
    if any(len(coded.levels) > 2 for coded in terms.coded):
        notes.append("Among three or more levels, p has Holm's correction and the regions do not.")
    if not terms.of_vectors:
        notes.append("p is for any difference in how the axis turns, even one that averages to nothing.")
    if imbalance(analysis) or sides_cancel(analysis):
        notes.append("The groups' effect and its region may be biased here: see the cautions.")
    notes.append("An effect shows a cause only if the groups were allotted at random.")
    columns = ("Comparison", *sizes, "p")
    return Table("Effects of groups and covariates", columns, "wr", rows, " ".join(notes))
