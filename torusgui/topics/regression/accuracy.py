"""The regression's plain results: how far off it is beside assuming no change, and how much cylinder is left."""

from collections.abc import Callable, Sequence

from torusgui.analysis.results import ALL, Analysis
from torusgui.content.blocks import Table
from torusgui.content.names import group_label, in_each_group, in_order, pair_names, the_group
from torusgui.content.view import View
from torusgui.content.words import (
    NONE,
    bracketed,
    dioptres,
    joined,
    number,
    p_value,
    reading,
    resampling_unit,
    sentences,
)
from torusgui.stats.effects.carry_over import Share
from torusgui.stats.regression.comparison import MODELS
from torusgui.stats.regression.held_out import RANDOM_ERROR
from torusgui.stats.regression.margin import FOLDS
from torusgui.stats.regression.vector import VectorRegression
from torusgui.topics.fit import picker
from torusgui.topics.question.answer import PLAIN
from torusgui.topics.regression.comparison import IN_A_SENTENCE, folded
from torusgui.topics.regression.models import available_models, best_model, chosen_model, held_out_of, model_of
from torusgui.topics.regression.prediction import Given, predict
from torusgui.topics.regression.slopes import CARRY_OVER

MOST_NAMED = 3
"""Groups in one sentence. More are summed up, and a table has each."""
_LEAST_SHIFT = 0.25  # dioptres
_NEARLY_ALL = 0.8

Misses = dict[int, tuple[float, float]]
"""By group: a model's mean error on unseen patients, and that of assuming no change."""


def error(analysis: Analysis, view: View) -> str:
    """Empty until the models have been compared, and where too few patients allow no test."""
    key, groups = chosen_model(analysis, view), picker.shown_groups(analysis, view)
    if MODELS[key].needs_readings and (said := error_in_dioptres(analysis, groups)):
        return said
    if not (misses := _in_degrees(analysis, key, groups)):
        return ""
    scale, said = analysis.scale, _beside_no_change(analysis, key, "", misses, _degrees)
    if key == "no_change" and (best := best_model(analysis, view)) != key:
        of_best = [own for own, _ in _in_degrees(analysis, best, groups).values()]
        said += f" The best model, {IN_A_SENTENCE[best].removeprefix('the ')}, was {_listed(of_best, _degrees)} off."
    if max(own for own, _ in misses.values()) >= scale.degrees(RANDOM_ERROR):
        said += f" A blind guess would be {scale.span / 4:g}° off."
    return said


def error_in_dioptres(analysis: Analysis, groups: Sequence[int]) -> str:
    misses = _in_dioptres(analysis, groups)
    return _beside_no_change(analysis, "vector", "reading", misses, dioptres) if misses else ""


def share_left(analysis: Analysis, groups: Sequence[int]) -> str:
    """The vector regression's slope, in these groups."""
    if (found := CARRY_OVER.of(analysis)) is None:
        return ""
    shares, p = found.groups.shares, found.groups.p
    if found.common:
        alike = "" if p is None else f", with no clear difference between the groups ({p_value(p)})"
        return sentences(
            f"{_of_the_cylinder(analysis, _with_limits(found.common))}{alike}.", _how_to_read(analysis, [found.common])
        )
    if not found.groups.differ or p is None:
        return ""
    verb = "differ" if p < PLAIN else "may differ"
    differ = f"The groups {verb} in this ({p_value(p)}), so each has its own vector regression."
    named = {group: share for group, share in shares.items() if group in groups} or shares
    named = in_order(analysis, named)
    if len(named) > MOST_NAMED:
        least, most = (pick(named, key=lambda group: named[group].value) for pick in (min, max))
        named = {least: named[least], most: named[most]}
        parts = [f"{_percent(share.value)} in {the_group(analysis, group)}" for group, share in named.items()]
        said = f"{_of_the_cylinder(analysis, 'the share that')} runs from {parts[0]} to {parts[1]}."
    elif _is_treated(analysis):
        parts = [f"{the_group(analysis, group)} keeps {_with_limits(share)}" for group, share in named.items()]
        said = f"Of {pair_names(analysis, 'cylinder')[0]}, {joined(parts)}."
    else:
        each = in_each_group(analysis, {group: _with_limits(share) for group, share in named.items()})
        said = f"{_of_the_cylinder(analysis, 'the share that')} is {each}."
    return sentences(said, differ, _how_to_read(analysis, list(named.values())))


def shares_table(analysis: Analysis, groups: Sequence[int]) -> list[Table]:
    """For groups that are too many to name in a sentence."""
    found = CARRY_OVER.of(analysis)
    if found is None or (len(groups) == 1 and ALL not in groups) or len(found.misses) - 1 <= MOST_NAMED:
        return []
    rows = []
    for group, miss in found.misses.items():
        share = found.common if group == ALL else found.groups.shares.get(group)
        cells = [_percent(share.value), _limits(share) or NONE] if share else [NONE, NONE]
        rows.append((group_label(analysis, group), *cells, number(miss.by_regression), number(miss.by_no_change)))
    columns = ("Group", "Share", "95% interval", "Error (D)", "With no change (D)")
    note = (
        "The share is the vector regression's slope α, apart from a shift that is the same in all of a group's eyes. "
        f"The errors are mean distances from the expected reading, in unseen eyes ({FOLDS} folds by "
        f"{resampling_unit(analysis)})."
    )
    return [Table("How much of the cylinder each group keeps", columns, "wr", rows, note)]


def _in_dioptres(analysis: Analysis, groups: Sequence[int]) -> Misses:
    if (found := CARRY_OVER.of(analysis)) is None:
        return {}
    known = [group for group in groups if group in found.misses]
    return {group: (found.misses[group].by_regression, found.misses[group].by_no_change) for group in known}


def _in_degrees(analysis: Analysis, key: str, groups: Sequence[int]) -> Misses:
    misses = {}
    for group in groups:
        held, unchanged = held_out_of(analysis, key, group), held_out_of(analysis, "no_change", group)
        if held and unchanged:
            own, plain = analysis.scale.degrees([held.mean_error, unchanged.mean_error]).tolist()
            misses[group] = own, plain
    return misses


def _beside_no_change(analysis: Analysis, key: str, noun: str, misses: Misses, write: Callable[[float], str]) -> str:
    own, unchanged = zip(*in_order(analysis, misses).values(), strict=True)
    where = in_each_group(analysis, {group: write(error) for group, (error, _) in misses.items()})
    if len(misses) > MOST_NAMED:
        where = f"{_listed(own, write)}, depending on the group"
    model = "assuming no change" if key == "no_change" else IN_A_SENTENCE[key]
    said = f"In unseen patients, {model} missed {pair_names(analysis, noun)[1]} by an average of {where}"
    said += "." if noun else f"{folded(analysis)}."
    return said if key == "no_change" else f"{said} Assuming no change missed it by {_listed(unchanged, write)}."


def _listed(values: Sequence[float], write: Callable[[float], str]) -> str:
    if len(values) <= MOST_NAMED:
        return joined([write(value) for value in values])
    return " to ".join(dict.fromkeys([write(min(values)), write(max(values))]))


def _degrees(value: float) -> str:
    return f"{value:.0f}°"


def _of_the_cylinder(analysis: Analysis, share: str) -> str:
    first, second = pair_names(analysis, "cylinder")
    return f"Of {first}, {share} {'is left' if _is_treated(analysis) else f'carries over to {second}'}"


def _is_treated(analysis: Analysis) -> bool:
    return analysis.eyes.spans_surgery and not analysis.cohort.rules.swapped


def _with_limits(share: Share) -> str:
    return bracketed(_percent(share.value), _limits(share) and f"95% interval {_limits(share)}")


def _limits(share: Share) -> str:
    return "" if share.low is None or share.high is None else f"{_percent(share.low)} to {_percent(share.high)}"


def _percent(share: float) -> str:
    """With a true minus sign, as a slope can be negative."""
    return number(100 * share, 0, "%")


def _how_to_read(analysis: Analysis, shares: list[Share]) -> str:
    said = []
    if _is_treated(analysis) and any(share.value < _NEARLY_ALL for share in shares):
        said.append("A share is along each eye's first axis, and scatter adds to the cylinder that is measured.")
    if below := [share for share in shares if round(100 * share.value) < 0]:
        verb = "is" if any(share.high is not None and share.high < 0 for share in below) else "would be"
        said.append(f"A share below 0 {verb} {'an overcorrection' if _is_treated(analysis) else 'a turn by 90°'}.")
    return sentences(*said, _about_the_shift(analysis) if "vector" in available_models(analysis) else "")


def _about_the_shift(analysis: Analysis) -> str:
    # An eye with no cylinder to begin with shows the shift alone.
    found = [predict(analysis, "vector", Given(90, 0.0, group=group)) for group in analysis.terms.groups or [ALL]]
    shifts, model = [each.reading.vector for each in found if each.reading], model_of(analysis, "vector")
    if len(shifts) == 1 and isinstance(model, VectorRegression):
        is_plain = model.has_a_plain_shift and abs(shifts[0]) >= _LEAST_SHIFT / 2
        return f"A shift of {reading(shifts[0])} comes on top of that share." if is_plain else ""
    is_large = any(abs(shift) >= _LEAST_SHIFT for shift in shifts)
    return "A shift in one direction comes on top of that share." if is_large else ""
