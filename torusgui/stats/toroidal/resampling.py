"""The bootstrap, permutation tests and the check of fit. Every resample is refitted globally."""

from dataclasses import dataclass

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.circular import TAU, fisher_lee, resultant_length, watson_u2, wrap
from torusgui.stats.patients.clusters import bootstrap_weights, exchangeable_blocks, label_shuffle, permute_blocks
from torusgui.stats.toroidal.cardioid import cardioid_cdf
from torusgui.stats.toroidal.fitting import PARAMETERS, batch_size, fit_many
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.stats.toroidal.profile import Profile, count_distinct
from torusgui.stats.toroidal.search import global_maxima, reaches


@dataclass(frozen=True)
class Bootstrap:
    """95% percentile intervals by parameter. Those of μ₁ and μ₂ are unwrapped, so they may pass 0 or 2π."""

    intervals: dict[str, tuple[float, float]]
    fisher_lee: tuple[float, float] | None
    share_on_other_peaks: float


@dataclass(frozen=True)
class FitCheck:
    """Watson's U² against its own law under the fitted model, for the scatter about the curve and for θ."""

    pairs: int
    simulations: int
    p_scatter: float
    p_predictor: float
    tightness: float
    """The residuals' mean resultant length."""
    expected_tightness: tuple[float, float]
    two_humps: bool

    @property
    def p(self) -> float:
        """For the two checks together, by Bonferroni's rule."""
        return min(1.0, 2 * min(self.p_scatter, self.p_predictor))


def bootstrap(
    law: ToroidalCardioid,
    theta: Array,
    phi: Array,
    clusters: Indices,
    bound: float,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> Bootstrap:
    distinct_theta, distinct_phi, counts, places = count_distinct(theta, phi)
    draws, correlations = [], []
    for count, part in progress.batches(resamples, batch_size(len(theta))):
        weights = _add_up(bootstrap_weights(clusters, count, rng), places, len(counts))
        draws.append(fit_many(distinct_theta, distinct_phi, weights, bound, part).about(law))
        correlations.append(fisher_lee(distinct_theta, distinct_phi, weights))
    estimates, correlation = np.concatenate(draws), np.concatenate(correlations)
    correlation = correlation[np.isfinite(correlation)]
    return Bootstrap(
        {name: central_95(column) for name, column in zip(PARAMETERS, estimates.T, strict=True)},
        central_95(correlation) if len(correlation) else None,
        float(np.mean(np.abs(estimates[:, 2] - law.lam) > 0.5)),
    )


def dependence_p(
    theta: Array,
    phi: Array,
    clusters: Indices,
    roles: Array,
    bound: float,
    permutations: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> float:
    """Shuffle φ between clusters, and search λ again each time.

    The statistic is the profile's maximum. Independence is λ = 0, whose value no shuffle changes, so this is the
    likelihood-ratio test.
    """
    observed = global_maxima(Profile(*count_distinct(theta, phi)[:3], progress), bound).best.value[0]
    tables = exchangeable_blocks(clusters, roles)
    as_extreme = [
        reaches(Profile(theta, phi[permute_blocks(tables, count, rng)], None, part), bound, observed)
        for count, part in progress.batches(permutations, batch_size(len(theta)))
    ]
    return monte_carlo_p(np.concatenate(as_extreme))


def group_difference_p(
    theta: Array,
    phi: Array,
    clusters: Indices,
    labels: Array,
    bound: float,
    permutations: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> float:
    """Does a regression for each group fit better than it does when the labels are shuffled between clusters?"""
    distinct_theta, distinct_phi, counts, places = count_distinct(theta, phi)

    def separate_fits(labellings: Array, part: Progress) -> Array:
        total = np.zeros(len(labellings))
        for label in np.unique(labels):
            weights = _add_up(labellings == label, places, len(counts))
            total += global_maxima(Profile(distinct_theta, distinct_phi, weights, part), bound).best.value
        return total

    observed, shuffle = separate_fits(labels[None], progress)[0], label_shuffle(labels, clusters)
    shuffled = [
        separate_fits(shuffle(count, rng), part)
        for count, part in progress.batches(permutations, batch_size(len(theta)))
    ]
    return monte_carlo_p(np.concatenate(shuffled) >= observed - 1e-6)


def check_fit(
    theta: Array,
    phi: Array,
    step: float,
    bound: float,
    simulations: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> FitCheck:
    """A parametric bootstrap for independent pairs. Simulated angles are rounded to `step`, like the data."""

    def statistics(theta: Array, phi: Array, part: Progress) -> Array:
        nu, kappa, lam, mu1, intercept = (column[:, None] for column in fit_many(theta, phi, None, bound, part))
        residual = wrap(phi - intercept + lam * theta)
        scatter, predictor = watson_u2(cardioid_cdf(residual, kappa, 0.0)), watson_u2(cardioid_cdf(theta, nu, mu1))
        return np.column_stack([scatter, predictor, resultant_length(residual), resultant_length(2 * theta)])

    law = fit_many(theta, phi, None, bound, progress).law(0)
    observed = statistics(theta[None], phi[None], progress)[0]
    batches = []
    for count, part in progress.batches(simulations, batch_size(len(theta))):
        drawn = [round_to(angles, step) for angles in law.rvs((count, len(theta)), rng)]
        batches.append(statistics(drawn[0], drawn[1], part))
    simulated = np.concatenate(batches)
    p_scatter, p_predictor, _, p_humps = (monte_carlo_p(column) for column in (simulated >= observed).T)
    return FitCheck(
        len(theta), simulations, p_scatter, p_predictor, float(observed[2]), central_95(simulated[:, 2]), p_humps < 0.05
    )


def round_to(angles: Array, step: float) -> Array:
    return np.round(angles / step) % round(TAU / step) * step


def monte_carlo_p(as_extreme: Array) -> float:
    """The data count as one of the draws, so the value is never 0."""
    return float((1 + np.count_nonzero(as_extreme)) / (1 + len(as_extreme)))


def central_95(values: Array) -> tuple[float, float]:
    low, high = np.quantile(values, [0.025, 0.975])
    return float(low), float(high)


def _add_up(weights: Array, places: Array, distinct: int) -> Array:
    """Move each row's weights from the pairs to the distinct pairs."""
    return np.array([np.bincount(places, row, distinct) for row in weights])
