"""The prediction for one eye, in words and as a table."""

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.terms import GROUP
from torusgui.clinic.vectors import vectors_of
from torusgui.content.blocks import Caution, Table
from torusgui.content.names import bare, pair_names, the_group
from torusgui.content.view import LEVELS, MAIN_MODEL, View
from torusgui.content.words import NONE, dioptres, either_axis, joined, percent, reading, sentences
from torusgui.stats.circular import signed
from torusgui.topics.fit import picker
from torusgui.topics.regression import models
from torusgui.topics.regression.accuracy import MOST_NAMED
from torusgui.topics.regression.comparison import IN_A_SENTENCE
from torusgui.topics.regression.prediction import SMALL_CYLINDERS, Prediction, given_eye, predict

_MIDDLE = LEVELS.index(0.8)
_NOTICEABLE = 0.125  # dioptres: half a step of a refraction


def shown(analysis: Analysis, view: View) -> list[Prediction]:
    """One for each group that is shown, or the one for all eyes."""
    key = models.chosen_model(analysis, view)
    return [predict(analysis, key, given_eye(analysis, view, group)) for group in picker.shown_groups(analysis, view)]


def for_each_group(analysis: Analysis, view: View) -> list[Prediction]:
    """Empty where the chosen model does not tell the groups apart."""
    key = models.chosen_model(analysis, view)
    groups = picker.choices(analysis) if picker.is_by_group(analysis, view) else []
    if key == "vector":
        groups = groups or list(analysis.terms.groups)
    return [predict(analysis, key, given_eye(analysis, view, group)) for group in groups]


def in_words(analysis: Analysis, view: View, found: list[Prediction]) -> str:
    if len(found) > 1:
        return comparing(analysis, view, found)
    return sentences(sentence(analysis, view, found[0]), _in_other_groups(analysis, view, found[0]))


def _in_other_groups(analysis: Analysis, view: View, found: Prediction) -> str:
    """Among all eyes the vector regression still predicts for one group, which the user has not picked."""
    groups = analysis.terms.groups
    if not found.reading or picker.is_by_group(analysis, view) or not 1 < len(groups) <= MOST_NAMED:
        return ""
    others = [predict(analysis, found.model, given_eye(analysis, view, group)) for group in groups]
    are_compared_by_size = any(each.is_nearly_random for each in others)
    if all(each.is_nearly_random for each in others) and not getattr(models.model_of(analysis, "vector"), "own", ()):
        return "This model gives all groups one scatter. To see which is left with less cylinder, use the Results tab."
    others = [each for each in others if each.group != found.group]
    briefs = {each.group: _in_brief(analysis, each, are_compared_by_size) for each in others}
    return sentences(*(f"In {the_group(analysis, group)} it expects {brief}." for group, brief in briefs.items()))


def sentence(analysis: Analysis, view: View, found: Prediction) -> str:
    opening = f"Where {described(analysis, view, found)}, {IN_A_SENTENCE[found.model]}"
    scale, response, width = analysis.scale, pair_names(analysis)[1], f"±{found.half_widths[-1]:.0f}°"
    if whole := found.reading:
        limits = zip(SMALL_CYLINDERS, whole.within, strict=True)
        chances = ", and of at most ".join(f"{dioptres(limit)} is {_chance(share)}" for limit, share in limits)
        expects = (
            f"expects {pair_names(analysis, 'reading')[1]} to be {reading(whole.vector)}. Of such eyes, 80% should "
            f"end within {dioptres(whole.radii[_MIDDLE])} of that, and as many with the axis within {_spread(found)}"
        )
        if _is_understated(found):
            expects += f". Their cylinder should average {_about(found)}"
        if found.is_nearly_random:
            expects = f"expects {pair_names(analysis, 'cylinder')[1]} to be {_about(found)}, at a nearly random axis"
        return f"{opening} {expects}. The chance of a cylinder of at most {chances}."
    if found.is_nearly_random:
        return sentences(f"{opening} finds {response} nearly random.", _cylinder_to_expect(analysis, view, [found]))
    text = f"{opening} expects {response} to be {either_axis(scale, found.expected)}. Its 95% interval is {width}."
    return sentences(text, _about_the_jump(analysis, [found]))


def comparing(analysis: Analysis, view: View, found: list[Prediction]) -> str:
    """The same eye in each of several groups."""
    eye, model = described(analysis, view, found[0], with_group=False), IN_A_SENTENCE[found[0].model]
    random = [each for each in found if each.is_nearly_random]
    if len(found) > MOST_NAMED:
        said = f"The table gives what {model} expects in each group, where {eye}."
        if random:
            names = joined([bare(analysis.eyes.groups[each.group]) for each in random])
            where = "every group" if len(random) == len(found) else names
            said += f" In {where}, {pair_names(analysis)[1]} is nearly random."
        return sentences(said, _about_the_jump(analysis, found))
    parts = [f"{_in_brief(analysis, each, bool(random))} in {the_group(analysis, each.group)}" for each in found]
    said = f"Where {eye}, {model} expects {', and '.join([', '.join(parts[:-1]), parts[-1]])}."
    return sentences(said, _cylinder_to_expect(analysis, view, random), _about_the_jump(analysis, found))


def described(analysis: Analysis, view: View, found: Prediction, with_group: bool = True) -> str:
    """Such as "the axis before surgery is 90° and the group is Toric"."""
    given = f"{found.axis:g}°" if found.cylinder is None else f"{found.cylinder:.2f} D @ {found.axis:g}°"
    parts = [f"{pair_names(analysis, '' if found.cylinder is None else 'reading')[0]} is {given}"]
    if with_group and found.group != ALL:
        parts.append(f"the group is {bare(analysis.eyes.groups[found.group])}")
    return " and ".join([*parts, *(_covariates(analysis, view) if found.reading else [])])


def beyond_the_study(analysis: Analysis, view: View, found: list[Prediction]) -> list[Caution]:
    """A group with its own slope knows only its own eyes."""
    cautions: dict[str, Caution] = {}
    for each in (each for each in found if each.reading):
        eyes, whose = analysis.terms.eyes, "this study"
        if each.group in getattr(models.model_of(analysis, each.model), "own", ()):
            eyes, whose = eyes[analysis.eyes.group[eyes] == each.group], the_group(analysis, each.group)
        seen = {"The cylinder": (each.cylinder, np.abs(vectors_of(analysis.cohort.predictor, eyes)))}
        for factor in (coded.factor for coded in analysis.terms.coded if not coded.levels):
            seen[bare(factor.name)] = dict(view.terms).get(factor.column), factor.values[eyes]
        for name, (value, values) in seen.items():
            if value is not None and not values.min() - 1e-9 <= value <= values.max() + 1e-9:
                text = f"They run from {values.min():.4g} to {values.max():.4g}, so the prediction is a guess."
                cautions.setdefault(name, Caution("beyond_the_study", f"{name} is beyond those of {whose}", text))
    return list(cautions.values())


def intervals_table(analysis: Analysis, found: Prediction) -> Table:
    scale = analysis.scale
    rows = []
    for place, (level, width) in enumerate(zip(LEVELS, found.half_widths, strict=True)):
        arcs = [f"{scale.write(axis - width)} to {scale.write(axis + width)}" for axis in found.expected]
        whole = [dioptres(found.reading.radii[place])] if found.reading else []
        rows.append((f"{level:.0%} of eyes", *whole, f"±{width:.1f}°", joined(arcs, "or")))
    note = f"Each range runs anticlockwise, through {scale.limit:g}° if need be. {_trust(analysis, found)}"
    columns = ("Interval", *(["Whole reading within"] if found.reading else []), "Axis within", "Range of the axis")
    return Table("Prediction intervals", columns, "l" + "r" * (len(columns) - 2) + "w", rows, note)


def groups_table(analysis: Analysis, view: View, found: list[Prediction]) -> Table:
    columns = ["Group", "Expected axis", "80% within", "95% within"]
    if has_cylinders := any(each.mean_cylinder is not None for each in found):
        columns.append("Mean cylinder")
    if found[0].reading:
        columns += ["80% of readings within", f"Chance of ≤ {dioptres(SMALL_CYLINDERS[0])}"]
    rows = []
    for each in found:
        cells = [
            either_axis(analysis.scale, each.expected),
            *(f"±{width:.0f}°" for width in each.half_widths[_MIDDLE:]),
        ]
        if each.is_nearly_random:
            cells = ["Nearly random", NONE, NONE]
        if has_cylinders:
            cells.append(NONE if each.mean_cylinder is None else dioptres(each.mean_cylinder))
        if each.reading:
            cells += [dioptres(each.reading.radii[_MIDDLE]), _chance(each.reading.within[0])]
        rows.append((models.title(analysis, each.model, each.group), *cells))
    note = f"By {IN_A_SENTENCE[found[0].model]}, where {described(analysis, view, found[0], with_group=False)}."
    if has_cylinders and not found[0].reading:
        note += f" The cylinder is by vector regression, from one of {_given_cylinder(analysis, view)}."
    return Table("The prediction in each group", tuple(columns), "wr", rows, f"{note} {_trust(analysis, found[0])}")


def in_reverse(analysis: Analysis, view: View, found: list[Prediction]) -> str:
    predictor, response = pair_names(analysis)
    parts = [either_axis(analysis.scale, each.reverse) for each in found]
    if picker.is_by_group(analysis, view):
        parts = [f"{part} in {the_group(analysis, each.group)}" for part, each in zip(parts, found, strict=True)]
    return (
        f"In reverse, by the toroidal model: where {response} is {found[0].axis:g}°, {predictor} averages "
        f"{joined(parts)}."
    )


def _in_brief(analysis: Analysis, found: Prediction, is_beside_a_size: bool) -> str:
    """Another group's mean cylinder must not be set against the length of this one's expected reading."""
    if found.is_nearly_random:
        noun = f"a nearly random {analysis.scale.noun}"
        return f"{_about(found)} at {noun}" if found.reading else noun
    width = f"80% of axes within {_spread(found)}"
    if _is_understated(found) or (is_beside_a_size and found.reading):
        width = f"a cylinder of {_about(found)} on average; {width}"
    if whole := found.reading:
        return f"{reading(whole.vector)} ({width})"
    return f"{either_axis(analysis.scale, found.expected)} ({width})"


def _spread(found: Prediction) -> str:
    """At 80%, which holds with or without far misses. The 95% interval rests on how many there are."""
    return f"±{found.half_widths[_MIDDLE]:.0f}°"


def _is_understated(found: Prediction) -> bool:
    """Eyes scatter about the expected reading, so where that is small their cylinders are larger than it."""
    return found.reading is not None and (found.mean_cylinder or 0) - found.reading.cylinder >= _NOTICEABLE


def _cylinder_to_expect(analysis: Analysis, view: View, found: list[Prediction]) -> str:
    """Beside a model of the axis alone, which has nothing else to say of such an eye."""
    known = [each for each in found if each.mean_cylinder is not None and not each.reading]
    parts = [_about(each) + ("" if each.group == ALL else f" in {the_group(analysis, each.group)}") for each in known]
    if not parts:
        return ""
    return f"From a cylinder of {_given_cylinder(analysis, view)}, vector regression expects {joined(parts)}."


def _given_cylinder(analysis: Analysis, view: View) -> str:
    return dioptres(given_eye(analysis, view).cylinder or 0)


def _about(found: Prediction) -> str:
    return f"about {dioptres(found.mean_cylinder or 0)}"


def _about_the_jump(analysis: Analysis, found: list[Prediction]) -> str:
    scale, told = analysis.scale, [each for each in found if each.model == MAIN_MODEL and not each.is_nearly_random]
    jumps = [scale.degrees(picker.toroidal_fit(analysis, each.group).distribution.seam_jump) for each in told]
    if max(jumps, default=0) < 2 or abs(scale.degrees(signed(scale.angle(found[0].axis)))) > 5:
        return ""
    size = f"{'up to ' if len(told) > 1 else ''}{max(jumps):.0f}°"
    return f"The curve jumps by {size} close to this axis, so do not rely on it here."


def _trust(analysis: Analysis, found: Prediction) -> str:
    exactness = "allow for the uncertainty of the fitted model" if found.reading else "take the fitted model as exact"
    note = f"The intervals {exactness}, and hold their share only if it is right."
    if models.stretches_of(analysis, found.model, found.group):
        note = "A group's own intervals are set to the width that held that share of its unseen eyes."
    if found.reading:
        note += " The widest allows for the far misses that real eyes have, so it is too wide where there are none."
    note += " They are for research, not for planning a patient's care."
    if analysis.cohort.rules.mirror_left:
        note += " Left eyes are mirrored: for a left eye, enter and read 180° minus the axis."
    return note


def _chance(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else percent(share)


def _covariates(analysis: Analysis, view: View) -> list[str]:
    parts, chosen = [], dict(view.terms)
    for coded, value in zip(analysis.terms.coded, analysis.terms.completed(chosen).values(), strict=True):
        factor = coded.factor
        if factor.column == GROUP:
            continue
        if factor.levels is not None:
            parts.append(f"{bare(factor.name)} is {bare(factor.levels[int(value)])}")
        elif factor.column in chosen:
            parts.append(f"{bare(factor.name)} is {value:g}")
        else:
            parts.append(f"{bare(factor.name)} is average ({value:.3g})")
    return parts
