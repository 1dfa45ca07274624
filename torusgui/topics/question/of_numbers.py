"""The outcomes that a study has by its numbers at a visit: acuity, the sphere, and any other."""

from dataclasses import replace

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.vision import MONOVISION, at_follow_up, before_surgery, counted, vision_of
from torusgui.clinic.acuity import CDVA, LINE, UDVA
from torusgui.clinic.study import OTHER_NUMBER, Number
from torusgui.content.names import at_time, bare
from torusgui.stats.arrays import Array
from torusgui.topics.question.outcome import Adjustment, Kind, Outcome, Unit

OF_THE_SPHERE = ("sphere_error", "sphere_error_size")
OF_NUMBERS = (UDVA, CDVA, *OF_THE_SPHERE)
_LOGMAR = Unit("\u00a0logMAR", 2, LINE)
_MOST_HAVE_IT = 0.8  # or adjusting for the earlier value would cost too many eyes
_ON_THE_CHART = "Acuities off the chart, such as counting fingers, were left out of comparisons."
_REFRACTION = "a refraction with its sphere after surgery"


def outcomes_of_numbers(analysis: Analysis) -> list[Outcome]:
    vision = vision_of(analysis)
    target = "its target" if vision.has_targets else "plano"
    signed = _outcome("sphere_error", f"error in the spherical equivalent, against {target},", vision.error)
    signed = replace(signed, full_name=signed.name, name="error in the spherical equivalent", needs=_REFRACTION)
    size = _outcome("sphere_error_size", "", vision.error and replace(vision.error, values=np.abs(vision.error.values)))
    for_distance = f" of eyes aimed within {MONOVISION:g}\u00a0D of plano" if vision.has_targets else ""
    udva = _of_acuity(_outcome(UDVA, "uncorrected acuity", vision.distance_udva))
    return [
        replace(udva, full_name=f"uncorrected acuity{for_distance}"),
        _of_acuity(_outcome(CDVA, "corrected acuity", vision.cdva, vision.cdva_before)),
        replace(signed, kind=Kind.SIGNED),
        replace(
            size,
            name="absolute error in the spherical equivalent",
            full_name=f"absolute error in the spherical equivalent, against {target},",
            needs=_REFRACTION,
            lower_is_better=True,
            limits=(0.5, 1.0),
        ),
        *_of_other_numbers(analysis),
    ]


def _of_other_numbers(analysis: Analysis) -> list[Outcome]:
    """Each goes by its first column, which a new label does not change."""
    others = [each for each in analysis.eyes.numbers if each.kind == OTHER_NUMBER]
    found = []
    for name in dict.fromkeys(each.name for each in others):
        visits = [each for each in others if each.name == name]
        numbers = counted(analysis.cohort, visits)
        outcome = _outcome(
            visits[0].columns[0], bare(name), at_follow_up(analysis.cohort, numbers), before_surgery(numbers)
        )
        found.append(replace(outcome, unit=Unit("", 2, None), needs="a value after surgery"))
    return found


def _of_acuity(outcome: Outcome) -> Outcome:
    needs = f"a column of {outcome.name} after surgery"
    return replace(outcome, needs=needs, unit=_LOGMAR, lower_is_better=True, definition=_ON_THE_CHART)


def _outcome(key: str, name: str, number: Number | None, before: Number | None = None) -> Outcome:
    values = _finite(number)
    when = at_time(number.when, False) if number and number.when else ""
    outcome = Outcome(key, name, lambda _: values, lambda _: np.isfinite(values).any(), when=when)
    if before is None or np.isfinite(_finite(before) + values).sum() < _MOST_HAVE_IT * np.isfinite(values).sum():
        return outcome
    return replace(outcome, before=lambda _: Adjustment(f"the {name} before surgery", _finite(before)))


def _finite(number: Number | None) -> Array:
    return np.full(1, np.nan) if number is None else np.where(np.isinf(number.values), np.nan, number.values)
