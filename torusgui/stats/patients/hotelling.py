"""Hotelling's T² at the 5% level: its region, its p and its power."""

import numpy as np
import scipy

from torusgui.stats.arrays import Array

LEVEL = 0.95


def squared_radius(dimensions: int, freedom: float) -> float:
    """Hotelling's 95% point."""
    spare = freedom - dimensions + 1
    return float(dimensions * freedom / spare * scipy.special.fdtri(dimensions, spare, LEVEL))


def student_point(freedom: float) -> float:
    """In one dimension, how many standard errors a 95% interval reaches."""
    return float(scipy.special.stdtrit(freedom, 0.975))


def hotelling_p(squared_distance: float, dimensions: int, freedom: float) -> float:
    spare = freedom - dimensions + 1
    return float(scipy.special.fdtrc(dimensions, spare, squared_distance / (dimensions * freedom / spare)))


def power_of(noncentrality: Array | float, dimensions: int, freedom: Array | float) -> Array:
    """Of Hotelling's test at 5%, against an effect whose squared length is this many variances."""
    spare = freedom - dimensions + 1
    critical = scipy.special.fdtri(dimensions, spare, LEVEL)
    # Far out, where the power is 1 to the last digit, scipy gives NaN.
    missed = scipy.special.ncfdtr(dimensions, spare, np.minimum(noncentrality, 1e4), critical)
    return 1 - np.nan_to_num(missed)


def detectable_errors(dimensions: int, freedom: float) -> float:
    """How many standard errors an effect must be for that test to have 80% power."""
    return float(scipy.optimize.brentq(lambda size: power_of(size**2, dimensions, freedom) - 0.8, 0, 100))
