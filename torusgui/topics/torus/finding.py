"""What the torus shows, in a sentence. Its numbers are counted from the eyes, so they hold whichever model is drawn."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.content.names import pair_names, short_group, the_group
from torusgui.content.view import View
from torusgui.content.words import capitalised, joined
from torusgui.stats.circular import signed, unit
from torusgui.stats.regression.held_out import RANDOM_ERROR
from torusgui.stats.toroidal.fitting import MIN_PAIRS
from torusgui.topics.fit import picker
from torusgui.topics.fit.gathering import named_axis
from torusgui.topics.fit.group_laws import cohort_of
from torusgui.topics.regression import models

_CLOSE = np.pi / 9  # 10° of axis


class Pattern(Enum):
    KEPT = auto()
    GATHERED = auto()
    MOVED = auto()
    RANDOM = auto()
    TOO_FEW = auto()


class Seen(NamedTuple):
    pattern: Pattern
    median: float = 0.0
    """Of the distance from the first axis or, where they are gathered, from `place`."""
    place: float = 0.0


def finding(analysis: Analysis, view: View) -> str:
    """Groups that show the same pattern share a sentence."""
    alike: dict[Pattern, dict[int, Seen]] = {}
    for group in picker.shown_groups(analysis, view):
        seen = seen_in(analysis, view, group)
        alike.setdefault(seen.pattern, {})[group] = seen
    is_of_all = len(alike) == 1 and len(picker.shown_groups(analysis, view)) > 1
    said = [
        capitalised(f"{_where(analysis, list(groups), is_of_all)}{_described(analysis, pattern, groups)}.")
        for pattern, groups in alike.items()
    ]
    if analysis.scale.is_folded:
        said.append("Axes 90° apart count as the same here.")
    return " ".join(said)


def seen_in(analysis: Analysis, view: View, group: int) -> Seen:
    cohort = cohort_of(analysis, group)
    theta, phi = cohort.theta[~cohort.imputed], cohort.phi[~cohort.imputed]
    if len(phi) < MIN_PAIRS:
        return Seen(Pattern.TOO_FEW)
    place = float(np.angle(unit(phi).mean()))
    turn, spread = (float(np.median(np.abs(signed(phi - origin)))) for origin in (theta, place))
    if turn <= _CLOSE:
        return Seen(Pattern.KEPT, turn)
    if group != ALL and picker.own_laws(analysis, group) is None:
        return Seen(Pattern.TOO_FEW)
    # A few eyes can gather by chance, so unseen ones decide wherever they were scored.
    held = models.held_out_of(analysis, models.best_model(analysis, view), group)
    misses = [np.abs(signed(phi - origin)).mean() for origin in (place, theta + np.angle(unit(phi - theta).mean()))]
    if (held.mean_error if held else min(misses)) >= RANDOM_ERROR:
        return Seen(Pattern.RANDOM)
    return Seen(Pattern.GATHERED, spread, place) if spread < min(turn, RANDOM_ERROR) else Seen(Pattern.MOVED, turn)


def _where(analysis: Analysis, groups: list[int], is_of_all: bool) -> str:
    if is_of_all:
        return "in both groups, " if len(groups) == 2 else "in every group, "
    if len(groups) > 1:
        return f"in {joined([short_group(analysis, group) for group in groups])}, "
    return "" if groups == [ALL] else f"in {the_group(analysis, groups[0])}, "


def _described(analysis: Analysis, pattern: Pattern, groups: dict[int, Seen]) -> str:
    scale, (predictor, response) = analysis.scale, pair_names(analysis)
    # Rounded up, so that "within" is true.
    reach = {group: max(np.ceil(scale.degrees(seen.median) - 1e-6), 1) for group, seen in groups.items()}
    half = "in at least half of the eyes" if len(groups) > 1 else "in half of the eyes"
    if pattern is Pattern.KEPT:
        return f"the dots keep to one track: {half}, {response} is within {max(reach.values()):.0f}° of {predictor}"
    if pattern is Pattern.GATHERED:
        places = [
            f"within {reach[group]:.0f}° of {named_axis(scale, seen.place)}"
            + (f" in {short_group(analysis, group)}" if len(groups) > 1 else "")
            for group, seen in groups.items()
        ]
        return f"the dots gather on one side of the ring: in half of the eyes, {response} is {joined(places)}"
    if pattern is Pattern.MOVED:
        least = np.floor(scale.degrees(min(seen.median for seen in groups.values())) + 1e-6)
        return f"the dots show the {scale.noun} turning: {half}, {response} is {least:.0f}° or more from {predictor}"
    if pattern is Pattern.RANDOM:
        return f"the dots are scattered round the ring: {response} is nearly random"
    return "too few eyes have both axes to show a pattern"
