"""The paper's optimizer: Nelder-Mead on all five parameters, from random starts."""

from dataclasses import dataclass

import numpy as np
import scipy

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, Seed
from torusgui.stats.toroidal.fitting import FitResult
from torusgui.stats.toroidal.law import ToroidalCardioid

DEFAULT_STARTS = 50
SAME_VALUE = 0.01  # of log-likelihood


@dataclass(frozen=True)
class MultiStart:
    fit: FitResult
    starts: int
    starts_at_best: int


def fit_by_nelder_mead(
    theta: Array, phi: Array, bound: float, starts: int = DEFAULT_STARTS, rng: Seed = None, progress: Progress = SILENT
) -> MultiStart:
    def cost(parameters: Array) -> float:
        progress(len(runs) / starts)
        nu, kappa, lam, mu1, mu2 = parameters
        shifted = theta - mu1
        density = (1 + nu * np.cos(shifted)) * (1 - kappa * np.sin(phi - mu2 + lam * shifted))
        return float(-np.log(np.maximum(density, 1e-300)).sum())

    limits = [(0, 1), (-1, 1), (-bound, bound), (None, None), (None, None)]
    runs: list[tuple[float, Array]] = []
    for start in np.random.default_rng(rng).uniform([0, -1, -bound, 0, 0], [1, 1, bound, TAU, TAU], (starts, 5)):
        run = scipy.optimize.minimize(
            cost, start, method="Nelder-Mead", bounds=limits, options={"maxfev": 5000, "maxiter": 5000}
        )
        runs.append((float(run.fun), run.x))
    lowest, best = min(runs, key=lambda run: run[0])
    # The simplex stops just short of an edge, where a standard error would wrongly seem valid.
    for index in (0, 1):
        at_edge = np.where(np.arange(5) == index, np.sign(best), best)
        if abs(best[index]) > 0.99 and (value := cost(at_edge)) <= lowest:
            lowest, best = value, at_edge
    law = ToroidalCardioid(*best.tolist())
    result = FitResult(law.canonical(), float(-lowest - 2 * len(theta) * np.log(TAU)), len(theta), bound)
    return MultiStart(result, starts, sum(value <= lowest + SAME_VALUE for value, _ in runs))
