"""The toroidal law, fitted and tested."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.analysis.inputs import Stream
from torusgui.analysis.readings import has_vectors, why_no_axis_model
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.cohort import Cohort
from torusgui.progress import Progress
from torusgui.stats.circular import fisher_lee, jammalamadaka_sengupta, resultant_length
from torusgui.stats.patients.clusters import one_from_each
from torusgui.stats.patients.vector_dependence import vector_dependence_p
from torusgui.stats.toroidal import resampling
from torusgui.stats.toroidal.fitting import MIN_PAIRS, FitResult, fit_by_profile
from torusgui.stats.toroidal.lambda_set import Intervals, lambda_confidence_set
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.stats.toroidal.nelder_mead import fit_by_nelder_mead
from torusgui.stats.toroidal.search import SAME_PEAK
from torusgui.stats.toroidal.uncertainty import LambdaProfile, lambda_profile, lower_limit_at_edge, standard_errors

_WEAK = 0.15
_CHI_SQUARED_95 = 5.99  # with two degrees of freedom


@dataclass(frozen=True)
class Starts:
    """How Nelder-Mead fared, beside the global maximum."""

    count: int
    at_best: int
    global_fit: FitResult


@dataclass(frozen=True)
class GroupFit:
    group: int
    eyes: int
    fit: FitResult | None


@dataclass(frozen=True)
class Estimates:
    fit: FitResult
    starts: Starts | None
    errors: dict[str, float | None]
    lower_limits: dict[str, float]
    """Of the profile interval, for a concentration at the edge."""
    profile: LambdaProfile
    fisher_lee: float | None
    jammalamadaka_sengupta: float | None
    tightness: float
    """The residuals' mean resultant length."""
    groups: tuple[GroupFit, ...]

    @property
    def law(self) -> ToroidalCardioid:
        return self.fit.distribution

    @property
    def comparable_groups(self) -> list[int]:
        fitted = [entry.group for entry in self.groups if entry.fit]
        return fitted if len(fitted) > 1 else []


def can_fit(analysis: Analysis) -> bool:
    return why_no_axis_model(analysis.cohort) is None


def stands_out(concentration: float, count: int) -> bool:
    """Not so weak, or so uncertain among this many, that an even spread would often give as much."""
    return concentration >= _WEAK and count * concentration**2 / 2 >= _CHI_SQUARED_95


def can_resample(analysis: Analysis) -> bool:
    return can_fit(analysis) and analysis.settings.resamples > 0 and analysis.cohort.patient_count >= MIN_PAIRS


def can_compare_groups(analysis: Analysis) -> bool:
    estimates = ESTIMATES.of(analysis)
    return can_resample(analysis) and bool(estimates.comparable_groups if estimates else analysis.eyes.groups)


def estimates(analysis: Analysis, progress: Progress) -> Estimates:
    cohort, settings = analysis.cohort, analysis.settings
    theta, phi, bound = cohort.theta, cohort.phi, settings.lambda_bound
    fit = best = fit_by_profile(theta, phi, bound, progress.part(0, 0.1))
    starts = None
    if settings.optimizer == "nelder-mead":
        run = fit_by_nelder_mead(
            theta, phi, bound, settings.starts, settings.rng(Stream.STARTS), progress.part(0.1, 0.8)
        )
        fit, starts = run.fit, Starts(run.starts, run.starts_at_best, best)
        if best.tied_lambdas:
            tied = (best.distribution.lam, *best.tied_lambdas)
            fit = replace(fit, tied_lambdas=tuple(lam for lam in tied if abs(lam - fit.distribution.lam) > SAME_PEAK))
    law, profile = fit.distribution, lambda_profile(theta, phi, bound, progress.part(0.8, 1))
    lower_limits = {}
    if law.nu == 1 == best.distribution.nu:
        lower_limits["nu"] = lower_limit_at_edge(theta, progress=progress.part(1, 1))
    if law.kappa == 1 == best.distribution.kappa:
        lower_limits["kappa"] = lower_limit_at_edge(phi, theta, profile.confidence_set, progress.part(1, 1))
    return Estimates(
        fit,
        starts,
        standard_errors(law, theta, phi, bound),
        lower_limits,
        profile,
        _defined(float(fisher_lee(theta, phi))),
        _defined(jammalamadaka_sengupta(theta, phi)),
        float(resultant_length(phi - law.mean_direction(theta))),
        tuple(_group_fit(cohort, group, bound, progress.part(1, 1)) for group in range(len(cohort.eyes.groups))),
    )


def lambda_set(analysis: Analysis, progress: Progress) -> Intervals:
    cohort, (bound, _, rng) = analysis.cohort, _plan(analysis, Stream.LAMBDA_SET)
    sides = cohort.eyes.side[cohort.used]
    return lambda_confidence_set(cohort.theta, cohort.phi, cohort.clusters, bound, rng, progress, sides)


def bootstrap(analysis: Analysis, progress: Progress) -> resampling.Bootstrap:
    cohort, plan = analysis.cohort, _plan(analysis, Stream.BOOTSTRAP)
    return resampling.bootstrap(ESTIMATES(analysis).law, cohort.theta, cohort.phi, cohort.clusters, *plan, progress)


def dependence(analysis: Analysis, progress: Progress) -> float:
    cohort, plan = analysis.cohort, _plan(analysis, Stream.DEPENDENCE)
    sides = cohort.eyes.side[cohort.used]
    return resampling.dependence_p(cohort.theta, cohort.phi, cohort.clusters, sides, *plan, progress)


def can_permute_vectors(analysis: Analysis) -> bool:
    return can_resample(analysis) and has_vectors(analysis)


def vector_dependence(analysis: Analysis, progress: Progress) -> float | None:
    """After a large shift most eyes end near one axis, and only the whole readings still show their dependence."""
    eyes, chosen = analysis.eyes, analysis.cohort.with_vectors
    _, permutations, rng = _plan(analysis, Stream.VECTOR_DEPENDENCE)
    return vector_dependence_p(
        *eyes.vectors(chosen), eyes.clusters(chosen), eyes.side[chosen], permutations, rng, progress
    )


def check(analysis: Analysis, progress: Progress) -> resampling.FitCheck:
    """On one eye per patient, because the simulated eyes are independent."""
    cohort, (bound, simulations, rng) = analysis.cohort, _plan(analysis, Stream.CHECK)
    chosen = one_from_each(cohort.clusters, rng)
    return resampling.check_fit(
        cohort.theta[chosen], cohort.phi[chosen], cohort.angle_step, bound, simulations, rng, progress
    )


def groups(analysis: Analysis, progress: Progress) -> float:
    cohort, plan = analysis.cohort, _plan(analysis, Stream.GROUPS)
    chosen = np.isin(cohort.group, ESTIMATES(analysis).comparable_groups)
    clusters, labels = cohort.eyes.clusters(cohort.used[chosen]), cohort.group[chosen]
    return resampling.group_difference_p(cohort.theta[chosen], cohort.phi[chosen], clusters, labels, *plan, progress)


def _plan(analysis: Analysis, stream: Stream) -> tuple[float, int, np.random.Generator]:
    settings = analysis.settings
    return settings.lambda_bound, settings.resamples, settings.rng(stream)


def _group_fit(cohort: Cohort, group: int, bound: float, progress: Progress) -> GroupFit:
    theta, phi = (angles[cohort.group == group] for angles in (cohort.theta, cohort.phi))
    possible = len(theta) >= MIN_PAIRS and np.ptp(theta) > 1e-9
    return GroupFit(group, len(theta), fit_by_profile(theta, phi, bound, progress) if possible else None)


def _defined(value: float) -> float | None:
    return None if np.isnan(value) else value


_FITTED = "axes patients bound"
_RESAMPLED = f"{_FITTED} resamples"
ESTIMATES = Stage("estimates", "Fitting the model", estimates, can_fit, f"{_FITTED} optimizer groups", 0.5)
GROUPS_P = Stage(
    "groups_p", "Comparing toroidal fits", groups, can_compare_groups, f"{_FITTED} groups resamples", 3, ESTIMATES
)
BOOTSTRAP = Stage(
    "bootstrap", "Bootstrap intervals", bootstrap, can_resample, f"{_FITTED} optimizer resamples", 2, ESTIMATES
)
CHECK = Stage("check", "Checking the fit", check, can_resample, _RESAMPLED, 2)
DEPENDENCE_P = Stage("dependence_p", "Testing dependence", dependence, can_resample, _RESAMPLED, 0.5)
VECTOR_DEPENDENCE_P = Stage(
    "vector_dependence_p", "Testing dependence", vector_dependence, can_permute_vectors, "readings patients resamples"
)
LAMBDA_SET = Stage("lambda_set", "Bounding the slope", lambda_set, can_resample, _RESAMPLED, 0.5)


def best_lambda_set(analysis: Analysis) -> Intervals:
    """By permutation where that was run, and otherwise from the profile likelihood."""
    return LAMBDA_SET.of(analysis) or ESTIMATES(analysis).profile.confidence_set
