"""Where the first axes gather. Every sentence about it takes its places from here."""

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.axes import Scale, orientation
from torusgui.clinic.cohort import Cohort
from torusgui.content.names import pair_names, the_group
from torusgui.content.words import percent
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, resultant_length, signed, unit
from torusgui.stats.toroidal.extended_fit import fit_two_humps
from torusgui.topics.fit.group_laws import cohort_of
from torusgui.topics.fit.stages import stands_out

_KINDS = ("with the rule", "against the rule", "oblique")
_NEAR = TAU / 6  # 30° of axis, as in the definition of with and against the rule
_LEAST_SHARE = 0.2  # of the eyes, near a place that is named


def places_of(cohort: Cohort) -> list[float]:
    """The peaks of the predictor's density, the highest first, if the eyes gather more than chance would have them."""
    once, twice = (stands_out(2 * float(resultant_length(k * cohort.theta)), cohort.patient_count) for k in (1, 2))
    if not (once or twice):
        return []
    humps = fit_two_humps(cohort.theta)
    if not twice:
        return [humps.mu1]
    angles = np.arange(720) * TAU / 720
    heights = TAU * humps.pdf(angles)
    peaks = np.flatnonzero((heights > np.roll(heights, 1)) & (heights >= np.roll(heights, -1)) & (heights > 1))
    highest_first = angles[peaks[np.argsort(-heights[peaks])]].tolist()
    return [place for place in highest_first if _near(cohort, place).mean() >= _LEAST_SHARE]


def gathering(analysis: Analysis, group: int = ALL) -> str:
    """The extended law finds the places. What is said of each is counted from the eyes themselves."""
    cohort, scale = cohort_of(analysis, group), analysis.scale
    predictor, response = pair_names(analysis)
    eyes = "The eyes" if group == ALL else f"The eyes of {the_group(analysis, group)}"
    if not (places := places_of(cohort)):
        return f"{eyes} are too few, or too evenly spread, to say where {predictor} gathers."
    sentences = [f"{eyes} gather in {'two places' if len(places) > 1 else 'one place'}."]
    for place in places:
        near = _near(cohort, place)
        text = f"In {percent(float(near.mean()))}, {predictor} is within {scale.degrees(_NEAR):.0f}° of "
        text += named_axis(scale, place)
        later = unit(cohort.phi[near & ~cohort.imputed])
        if len(later) and stands_out(2 * abs(later.mean()), len(later)):
            text += f", and {response} centres on {scale.write(float(scale.degrees(np.angle(later.mean()))))}"
        sentences.append(f"{text}.")
    return " ".join(sentences)


def named_axis(scale: Scale, angle: float) -> str:
    """Such as "88° (with the rule)". At multiplier 4 an angle is either of two axes, and has no such name."""
    axes = scale.candidates(angle)
    if scale.multiplier != 2:
        return " or ".join(map(scale.write, axes))
    return f"{scale.write(axes[0])} ({_KINDS[int(orientation(np.array(round(axes[0]))))]})"


def _near(cohort: Cohort, place: float) -> Array:
    return np.abs(signed(cohort.theta - place)) <= _NEAR + 1e-9
