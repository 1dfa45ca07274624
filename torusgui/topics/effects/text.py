"""Do the techniques differ, and by how much? Does age matter?"""

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import GROUP, terms_of
from torusgui.clinic.axes import ORIENTATIONS, orientation
from torusgui.clinic.vectors import from_vector
from torusgui.content import words
from torusgui.content.blocks import Block, Paragraph, Style, Table, shown
from torusgui.content.words import NONE, dioptres, joined, number, p_value, reading
from torusgui.figures.palette import group_style
from torusgui.importing.roles import MAX_GROUPS
from torusgui.topics.effects import figures
from torusgui.topics.effects.contrasts import Contrast, by_term

_HOPELESS_DIOPTRES = 5


def section(analysis: Analysis, style: Style = "body") -> list[Block]:
    terms = by_term(analysis)
    first, *others = (_about_term(analysis, p, contrasts) for p, contrasts in terms)
    contrasts = [contrast for _, term in terms for contrast in term]
    if terms_of(analysis.cohort).of_vectors:
        figure = figures.on_the_plane([(_title(term[0]), [*map(_drawn, term)]) for _, term in terms])
    else:
        figure = figures.of_turns([*map(_drawn, contrasts)])
    return [Paragraph(first, style), *map(Paragraph, others), shown(figure), _table(analysis, contrasts)]


def sentences(analysis: Analysis) -> list[str]:
    """One for each term, the group first."""
    return [_about_term(analysis, p, contrasts) for p, contrasts in by_term(analysis)]


def _about_term(analysis: Analysis, p: float | None, contrasts: list[Contrast]) -> str:
    return _about_contrast(analysis, contrasts[0]) if len(contrasts) == 1 else _about_levels(analysis, p, contrasts)


def _about_levels(analysis: Analysis, p: float | None, contrasts: list[Contrast]) -> str:
    coded, of_vectors = contrasts[0].coded, terms_of(analysis.cohort).of_vectors
    names = [(coded.factor.levels or ())[level] for level in coded.levels]
    kind = "groups" if coded.factor.column == GROUP else f"categories of “{coded.factor.name}”"
    verdict = f"There are {len(names)} {kind}."
    if p is not None:
        verdict = f"The {len(names)} {kind} {'differ' if p < 0.05 else 'show no clear difference'} ({p_value(p)})."
    sizes = [
        f"{_size(each, of_vectors)} for “{name}” ({_limits(each, of_vectors)}{_test(analysis, each)})"
        for name, each in zip(names[1:], contrasts, strict=True)
    ]
    text = (
        f"{verdict} Compared with “{names[0]}”, the effect on “{analysis.cohort.eyes.later.name}” is {joined(sizes)}."
    )
    unclear = [each for each in contrasts if each.p is not None and each.p >= 0.05]
    if p is not None and p < 0.05 and len(unclear) == len(contrasts):
        text += " No one of these comparisons is clear by itself."
    return f"{text} {_could_have_missed(unclear, of_vectors)}" if unclear else text


def _about_contrast(analysis: Analysis, contrast: Contrast) -> str:
    factor, later = contrast.coded.factor, analysis.cohort.eyes.later.name
    of_vectors = terms_of(analysis.cohort).of_vectors
    if contrast.level is None or factor.levels is None:
        subject, compared = f"A rise of {contrast.step:,g} in “{factor.name}”", f"“{factor.name}” has no clear effect"
    else:
        own, reference = factor.levels[contrast.level], factor.levels[contrast.coded.levels[0]]
        within = "" if factor.column == GROUP else f" in “{factor.name}”"
        subject = f"Compared with “{reference}”{within}, “{own}”"
        compared = f"There is no clear difference between “{own}” and “{reference}”{within}"
    size, test = _size(contrast, of_vectors), _test(analysis, contrast)
    if contrast.p is not None and contrast.p >= 0.05:
        step = f" for a rise of {contrast.step:,g}" if contrast.level is None else ""
        return f"{compared} ({size}{step}; {test}). {_could_have_missed([contrast], of_vectors)}"
    if not of_vectors:
        if len(contrast.outline) and contrast.p is not None and contrast.outline.real.prod() <= 0:
            return (
                f"{subject} changes how the “{later}” axis turns ({test}), though not clearly its mean turn "
                f"({size}; {_limits(contrast, of_vectors).removesuffix('; ')})."
            )
        return f"{subject} turns the “{later}” axis {size} on average ({_limits(contrast, of_vectors)}{test})."
    axis = from_vector(contrast.value)[1]
    kind = "" if axis is None else f", {ORIENTATIONS[int(orientation(np.array(axis)))].lower()},"
    return f"{subject} adds {size}{kind} to the “{later}” reading ({_limits(contrast, of_vectors)}{test})."


def _size(contrast: Contrast, of_vectors: bool) -> str:
    return reading(contrast.value) if of_vectors else words.turn(contrast.value.real)


def _test(analysis: Analysis, contrast: Contrast) -> str:
    return words.untested_p(analysis) if contrast.p is None else p_value(contrast.p)


def _could_have_missed(contrasts: list[Contrast], of_vectors: bool) -> str:
    hopeless = _HOPELESS_DIOPTRES if of_vectors else 90
    if not all(each.detectable and each.detectable < hopeless and len(each.outline) for each in contrasts):
        return "There are too few patients to rule out even a large effect."
    sizes = max(np.abs(each.outline).max() for each in contrasts), max(each.detectable or 0 for each in contrasts)
    largest, needed = (dioptres(size) if of_vectors else f"{size:.0f}°" for size in sizes)
    return (
        f"The study could still have missed an effect of up to {largest}; it had an 80% chance of finding one of "
        f"{needed}."
    )


def _limits(contrast: Contrast, of_vectors: bool) -> str:
    return (
        f"95% {'region' if of_vectors else 'interval'} {_range(contrast, of_vectors)}; "
        if len(contrast.outline)
        else ""
    )


def _range(contrast: Contrast, of_vectors: bool) -> str:
    if not len(contrast.outline):
        return NONE
    if not of_vectors:
        return f"{words.interval((contrast.outline[0].real, contrast.outline[1].real), 1)}°"
    return words.sizes_within(contrast.outline)


def _title(contrast: Contrast) -> str:
    return contrast.name if contrast.level is None else contrast.coded.factor.name


def _drawn(contrast: Contrast) -> figures.Drawn:
    is_group, level = contrast.coded.factor.column == GROUP, contrast.level
    colour = (
        "second"
        if level is None
        else group_style(level if is_group else MAX_GROUPS - contrast.coded.levels.index(level))[0]
    )
    return figures.Drawn(contrast.name, colour, contrast.value, contrast.outline)


def _table(analysis: Analysis, contrasts: list[Contrast]) -> Table:
    terms, eyes, rows = terms_of(analysis.cohort), analysis.cohort.eyes, []
    for each in contrasts:
        if terms.of_vectors:
            sizes = [reading(each.value), number(each.value.real), number(each.value.imag)]
        else:
            sizes = [number(each.value.real, 1, "°")]
        detectable = number(each.detectable, *((2, " D") if terms.of_vectors else (1, "°")))
        rows.append((each.name, *sizes, _range(each, terms.of_vectors), words.p_cell(each.p), detectable))
    sizes = ["Effect", "x (D)", "y (D)", "Size, 95% region"] if terms.of_vectors else ["Turn", "95% interval"]
    note = (
        f"{words.eyes_of_patients(analysis, len(terms.eyes), eyes.patient_count(terms.eyes))}. Each effect on "
        f"“{eyes.later.name}” is adjusted for “{eyes.earlier.name}”"
        f"{' and for the others' if len(terms.coded) > 1 else ''}. "
        f"Regions and tests go by {words.resampling_unit(analysis)}. “Detectable” is the least effect that the study "
        "had an 80% chance of finding."
    )
    if any(len(c.levels) > 2 for c in terms.coded):
        note += " Among three or more levels, p has Holm's correction and the regions do not."
    note += (
        ""
        if terms.of_vectors
        else " Without cylinders only the turn of the axis can be compared, and p is for any difference in it."
    )
    note += " An effect shows a cause only if the groups were allotted at random."
    return Table(
        "Effects of groups and covariates",
        ("Comparison", *sizes, "p", "Detectable"),
        "w" + "r" * (len(sizes) + 2),
        tuple(rows),
        note,
    )
