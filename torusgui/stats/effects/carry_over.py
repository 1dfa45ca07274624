"""How much of the earlier cylinder is found in the later one, which is the vector regression's α, by group."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices, Mask, Vectors
from torusgui.stats.effects.reading_fit import ReadingFit, fit_readings
from torusgui.stats.effects.sandwich import Sandwich
from torusgui.stats.patients.clusters import renumbered
from torusgui.stats.patients.hotelling import hotelling_p, student_point
from torusgui.stats.regression.vector import cylinder_step, rounding_error


@dataclass(frozen=True)
class Share:
    """An α, with its 95% interval by patient. There is none where one or two patients decide it."""

    value: float
    low: float | None
    high: float | None


def shares_carried_over(
    earlier: Vectors,
    later: Vectors,
    terms: Array,
    patients: Indices,
    members: Sequence[Mask],
    progress: Progress = SILENT,
) -> tuple[list[Share], float | None]:
    """Each group's α from its own regression, and the p of Hotelling's test that all are the same.

    A patient may have an eye in each of two groups. The earlier readings must vary within every group.
    """
    fits = [fit_readings(earlier[inside], later[inside], terms[inside], progress) for inside in members]
    sandwich = _joint_sandwich(fits, np.concatenate([patients[inside] for inside in members]))
    alphas = np.array([fit.coefficients[0] for fit in fits])
    covariance, freedom = sandwich.of(slice(len(fits)))
    # Readings that agree exactly still leave the doubt that comes of rounding them.
    spreads = np.array([np.var(earlier[inside]) * inside.sum() for inside in members])
    least = rounding_error(cylinder_step(later)) ** 2 / spreads
    np.fill_diagonal(covariance, np.maximum(np.diag(covariance), least))
    shares = [
        _share(float(alpha), covariance[place, place], sandwich.of(slice(place, place + 1)).freedom)
        for place, alpha in enumerate(alphas)
    ]
    return shares, _p_that_all_are_alike(alphas, covariance, freedom)


def _joint_sandwich(fits: list[ReadingFit], patients: Indices) -> Sandwich:
    """Of the regressions side by side, with every α first."""
    count, width = len(fits), fits[0].scaled.others.shape[2]
    design, curvature = np.zeros((len(patients), 2, count * width)), np.zeros((count * width, count * width))
    first = 0
    for place, fit in enumerate(fits):
        own, columns = fit.scaled.others, slice(place, None, count)
        design[first : first + len(own), :, columns] = own
        flat = own.reshape(-1, width)
        curvature[columns, columns] = fit.slope * flat.T @ flat
        first += len(own)
    return Sandwich(design, np.concatenate([fit.scaled.residuals for fit in fits]), curvature, renumbered(patients))


def _share(alpha: float, variance: float, freedom: float) -> Share:
    if freedom < 1:
        return Share(alpha, None, None)
    reach = student_point(freedom) * float(np.sqrt(variance))
    return Share(alpha, alpha - reach, alpha + reach)


def _p_that_all_are_alike(alphas: Array, covariance: Array, freedom: float) -> float | None:
    contrasts = np.diff(np.eye(len(alphas)), axis=0)
    if not 0 < len(contrasts) <= freedom:
        return None
    gaps = contrasts @ alphas
    distance = gaps @ np.linalg.pinv(contrasts @ covariance @ contrasts.T, hermitian=True) @ gaps
    return hotelling_p(float(distance), len(contrasts), freedom)
