"""Simulation studies of a known law: how well it is recovered, and how many pairs reveal its dependence."""

from dataclasses import astuple, dataclass

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array
from torusgui.stats.toroidal.fitting import PARAMETERS, batch_size, fit_many
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.stats.toroidal.profile import Profile
from torusgui.stats.toroidal.search import global_maxima
from torusgui.stats.toroidal.uncertainty import DROP_95, standard_errors

PLANNED_SIZES = (10, 15, 20, 30, 40, 60, 80, 120, 160, 240, 320, 480, 640, 1000)


@dataclass(frozen=True)
class Recovered:
    truth: float
    bias: float
    sd: float
    coverage: float | None
    """Of the estimate ± 1.96 standard errors, among the samples that have one."""
    with_interval: int


@dataclass(frozen=True)
class Recovery:
    n: int
    samples: int
    parameters: dict[str, Recovered]
    profile_coverage: float
    """Of λ's 95% profile confidence set."""
    share_on_other_peaks: float


@dataclass(frozen=True)
class PowerCurve:
    samples: int
    sizes: tuple[int, ...]
    power: tuple[float, ...]

    def size_for(self, power: float) -> int | None:
        """The smallest size, interpolated, from which the power stays at or above this."""
        short = np.flatnonzero(np.less(self.power, power))
        if not len(short):
            return self.sizes[0]
        span = slice(short[-1], short[-1] + 2)
        return int(np.ceil(np.interp(power, self.power[span], self.sizes[span]))) if self.power[-1] >= power else None


def recovery_study(
    law: ToroidalCardioid, n: int, samples: int, bound: float, rng: np.random.Generator, progress: Progress = SILENT
) -> Recovery:
    law = law.canonical()
    estimates, errors, covered = [], [], []
    for count, part in progress.batches(samples, batch_size(n)):
        theta, phi = law.rvs((count, n), rng)
        fits = fit_many(theta, phi, None, bound, part)
        estimates.append(fits.about(law))
        for row, (_, _, _, mu1, mu2) in enumerate(estimates[-1]):
            # μ₂'s standard error depends on μ₁'s spelling, so it is taken in the spelling being compared.
            nu, kappa, lam = (float(column[row]) for column in fits[:3])
            spelt = ToroidalCardioid(nu, kappa, lam, mu1, mu2)
            errors.append(list(standard_errors(spelt, theta[row], phi[row], bound).values()))
        profile, each = Profile(theta, phi, None, part), np.arange(count)
        covered.append(profile.at(each, fits.lam).value - profile.at(each, np.full(count, law.lam)).value <= DROP_95)
    misses = np.concatenate(estimates) - astuple(law)
    columns = zip(PARAMETERS, astuple(law), misses.T, np.array(errors, dtype=float).T, strict=True)
    return Recovery(
        n,
        samples,
        {name: _recovered(truth, miss, error) for name, truth, miss, error in columns},
        float(np.concatenate(covered).mean()) if abs(law.lam) <= bound else 0.0,
        float(np.mean(np.abs(misses[:, 2]) > 0.5)),
    )


def power_curve(
    law: ToroidalCardioid, samples: int, bound: float, rng: np.random.Generator, progress: Progress = SILENT
) -> PowerCurve:
    """The power of the permutation test at the 5% level, for growing sizes until it passes 99%.

    Each sample is shuffled four times, and the shuffles of all samples together give the critical value.
    """
    powers = []
    for index, n in enumerate(PLANNED_SIZES):
        stretch = progress.part(index / len(PLANNED_SIZES), (index + 1) / len(PLANNED_SIZES))
        observed, shuffled = [], []
        for count, part in stretch.batches(samples, batch_size(n)):
            theta, phi = law.rvs((count, n), rng)
            observed.append(_likelihood_ratio(Profile(theta, phi, None, part), bound))
            shuffled += [
                _likelihood_ratio(Profile(theta, rng.permuted(phi, axis=1), None, part), bound) for _ in range(4)
            ]
        powers.append(float(np.mean(np.concatenate(observed) > np.quantile(np.concatenate(shuffled), 0.95))))
        if powers[-1] > 0.99:
            break
    return PowerCurve(samples, PLANNED_SIZES[: len(powers)], tuple(powers))


def _likelihood_ratio(profile: Profile, bound: float) -> Array:
    return global_maxima(profile, bound).best.value - profile.along(np.zeros(1)).value


def _recovered(truth: float, miss: Array, error: Array) -> Recovered:
    valid = np.isfinite(error)
    coverage = float(np.mean(np.abs(miss[valid]) <= 1.959964 * error[valid])) if valid.any() else None
    return Recovered(float(truth), float(miss.mean()), float(miss.std(ddof=1)), coverage, int(valid.sum()))
