"""The factors that a study offers, each with its levels in their natural order."""

from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.axes import ORIENTATIONS, orientation
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.question import CYLINDER_BEFORE, EYE, ORIENTATION, Question
from torusgui.clinic.study import Factor
from torusgui.content.names import at, visit_name
from torusgui.content.own_text import label
from torusgui.stats.arrays import Mask


def factors_of(analysis: Analysis) -> dict[str, Factor]:
    """By key: the group, the baseline columns, what the readings give, and then any other column."""
    group = analysis.inputs.roles.group
    return _factors(analysis.cohort, group, label(analysis, group or ""))


def factor_of(analysis: Analysis, question: Question) -> Factor | None:
    """The question's own, cut into its bands."""
    factor = factors_of(analysis).get(question.factor or "")
    return _in_bands(factor, question.cuts) if factor and factor.levels is None and question.cuts else factor


def eyes_asked_about(analysis: Analysis, question: Question) -> Mask:
    """None of them, if the level is no longer there."""
    everyone = np.ones(len(analysis.eyes), dtype=bool)
    if question.among is None:
        return everyone
    factor, level = factors_of(analysis).get(question.among[0]), label(analysis, question.among[1])
    return (
        factor.values == factor.levels.index(level)
        if factor and level in (factor.levels or ()) and factor.levels
        else ~everyone
    )


@lru_cache(maxsize=2)
def _factors(cohort: Cohort, group: str | None, group_name: str) -> dict[str, Factor]:
    eyes = cohort.eyes
    found = []
    if group and eyes.groups:
        found.append(Factor(group, group_name, np.where(eyes.group < 0, np.nan, eyes.group), eyes.groups))
    about = {column.column: column.about for column in eyes.columns}
    found += [replace(covariate, about=about.get(covariate.column, "")) for covariate in eyes.covariates]
    found = [factor.in_natural_order() for factor in found]
    found += [column for column in eyes.columns if column.is_baseline]
    found += [each for each in _of_the_readings(cohort) if each.column not in about]
    by_key: dict[str, Factor] = {}
    for factor in (*found, *eyes.columns):
        by_key.setdefault(factor.column, factor)
    return by_key


def _of_the_readings(cohort: Cohort) -> list[Factor]:
    eyes, first, found = cohort.eyes, cohort.eyes.earlier, []
    if eyes.has_pair and cohort.scale.is_astigmatism:
        when = at(first) if eyes.is_in_time else f"in {visit_name(first)}"
        kinds = np.where(np.isnan(first.axis), np.nan, orientation(first.axis))
        found.append(Factor(ORIENTATION, f"orientation {when}", kinds, ORIENTATIONS).in_natural_order())
        if first.cylinder is not None:
            found.append(Factor(CYLINDER_BEFORE, f"cylinder {when}", first.cylinder.round(9), None))
    if eyes.side.any():
        found.append(Factor(EYE, "side", np.where(eyes.side > 0, eyes.side - 1, np.nan), ("Right", "Left")))
    return found


def _in_bands(factor: Factor, cuts: tuple[float, ...]) -> Factor:
    written = [f"{cut:g}".replace("-", "−") for cut in cuts]
    inner = [f"{low} to under {high}" for low, high in pairwise(written)]
    levels = (f"under {written[0]}", *inner, f"{written[-1]} or more")
    places = np.where(np.isnan(factor.values), np.nan, np.searchsorted(cuts, factor.values, side="right"))
    return replace(factor, values=places, levels=levels, is_ordered=True)
