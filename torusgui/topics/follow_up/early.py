"""The result at the first visit after surgery, where the findings' later one would hide it."""

import numpy as np

from torusgui.analysis.readings import arms_of, has_before_and_after, readings_at
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.content.names import at, in_each_group, in_order
from torusgui.content.words import dioptres, reading
from torusgui.topics.follow_up.stages import settling
from torusgui.topics.follow_up.verdicts import has_moved_on
from torusgui.topics.record import Line, Weight

_FADED = 0.6  # of the early SIA is left, or less
_MOST_LISTED = 3  # groups


def early_result(analysis: Analysis) -> list[Line]:
    if not (has_before_and_after(analysis) and has_moved_on(analysis)):
        return []
    cohort, first = analysis.cohort, settling(analysis.cohort)[0]
    before, early, late = (readings_at(cohort, visit) for visit in (cohort.eyes.earlier, first, cohort.eyes.later))
    arms = in_order(analysis, arms_of(cohort, np.flatnonzero(np.isfinite(before + early))))
    if first == cohort.eyes.later or first.series != cohort.eyes.later.series or not 0 < len(arms) <= _MOST_LISTED:
        return []
    if analysis.aim is Aim.CORRECTION:
        cylinders = in_each_group(analysis, {arm: dioptres(np.abs(early[eyes]).mean()) for arm, eyes in arms.items()})
        return [Line((f"Earlier, {at(first)}, the mean cylinder left was {cylinders}.",), Weight.ROUTINE)]
    means = in_each_group(analysis, {arm: reading((early - before)[eyes].mean()) for arm, eyes in arms.items()})
    said = f"Earlier, {at(first)}, the mean SIA as a vector was {means}."
    seen_twice = [eyes[np.isfinite(late[eyes])] for eyes in arms.values()]
    sizes = sorted([abs((each - before)[eyes].mean()) for each in (early, late)] for eyes in seen_twice if len(eyes))
    faded = [then < _FADED * at_first for at_first, then in sizes]
    if not (faded and faded[-1]):
        return [Line((said,), Weight.ROUTINE)]
    which = "Much of that" if all(faded) else f"Much of the {'larger' if len(faded) == 2 else 'largest'}"
    return [Line((f"{said} {which} wore off.",), Weight.ESSENTIAL)]
