"""How fast each eye changes once it has healed: the slope of its readings on time."""

from typing import NamedTuple

import numpy as np

from torusgui.clinic.pair import Eyes
from torusgui.clinic.study import Visit
from torusgui.stats.arrays import Array

DAYS_IN_A_YEAR = 365.0
_HEALED = 28.0  # days


class Slopes(NamedTuple):
    """An entry for each eye, with NaN for one that was not seen twice."""

    a_year: Array
    precisions: Array
    """Weighed by these, the slopes' mean is that of one regression with an intercept for each eye."""


def healed_visits(eyes: Eyes) -> list[Visit]:
    """Those of a known time, from the first at a month or later."""
    alike = (v for v in eyes.visits if v.series == eyes.later.series and v.cylinder is not None and not v.stands_in)
    return [visit for visit in alike if not visit.before_surgery and (visit.days or 0) >= _HEALED]


def years_of(visits: list[Visit]) -> Array:
    return np.array([visit.days for visit in visits], dtype=float) / DAYS_IN_A_YEAR


def slopes(readings: Array, years: Array) -> Slopes:
    """`readings` is eyes by visits, real or complex, with NaN for a missed visit."""
    seen = np.isfinite(readings)
    middles = seen @ years / np.maximum(seen.sum(axis=1), 1)
    offsets = np.where(seen, years - middles[:, None], 0)
    precisions = np.sum(offsets**2, axis=1)
    has_slope = precisions > 1e-12
    totals = np.sum(offsets * np.where(seen, readings, 0), axis=1)
    return Slopes(np.where(has_slope, totals / np.where(has_slope, precisions, 1), np.nan), precisions)
