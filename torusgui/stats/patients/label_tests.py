"""Do groups of eyes differ? Permutation tests by patient, in which fellow eyes may be in different groups."""

import numpy as np
import scipy

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.patients.clusters import label_shuffle, recode, renumbered
from torusgui.stats.patients.estimates import MANY_PATIENTS, MIN_PATIENTS
from torusgui.stats.patients.rare_labels import Outcome, RareLabels
from torusgui.stats.toroidal.resampling import monte_carlo_p

_LARGE_GROUP = 500
_RARE = 0.2  # of the eyes, in all the small groups together
_BATCH_CELLS = 100_000
_MEDIAN_STEPS = 20
_NEGLIGIBLE = 1e-9


def comparable_groups(clusters: Indices, groups: Indices) -> tuple[int, ...]:
    """The groups with enough patients to be tested. A code of -1 is no group."""
    codes = np.unique(groups[groups >= 0]).tolist()
    return tuple(code for code in codes if recode(clusters[groups == code])[1] >= MIN_PATIENTS)


def means_differ_p(
    values: Array,
    clusters: Indices,
    groups: Indices,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> float | None:
    """For means, shares (of booleans) or centroids (of complex values). None if the values are all alike."""
    return _permutation_p(_coordinates, values, clusters, groups, resamples, rng, progress)


def spreads_differ_p(
    points: Array,
    clusters: Indices,
    groups: Indices,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> float | None:
    """For the mean distance from the group's own centroid.

    The groups are first moved to one centre, so that a difference in centroid does not pass for one in spread. That
    centre is the median: one wild eye would drag a centroid away from all its group, and double the false alarms.
    Every shuffle then takes its own centroids, because a small group lies closer to its centroid than a large one.
    """
    offsets = points.astype(complex)
    for code in np.unique(groups):
        offsets[groups == code] -= _spatial_median(points[groups == code])
    return _permutation_p(_distances, offsets, clusters, groups, resamples, rng, progress)


def _permutation_p(
    outcome: Outcome,
    values: Array,
    clusters: Indices,
    groups: Indices,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress,
) -> float | None:
    compared = comparable_groups(clusters, groups)
    if resamples == 0 or len(compared) < 2:
        return None
    chosen = np.flatnonzero(np.isin(groups, compared))
    chosen = chosen[np.argsort(clusters[chosen], kind="stable")]
    values, labels = values[chosen], renumbered(groups[chosen])
    clusters, patients = recode(clusters[chosen])
    first_eyes = np.searchsorted(clusters, np.arange(patients))

    def statistics(labellings: Array) -> tuple[Array, Array]:
        return _score_statistics(outcome(values, labellings), labellings, first_eyes)

    (observed,), (freedom,) = statistics(labels[None])
    if freedom == 0:
        return None
    eyes = np.bincount(labels)
    is_small = eyes < _LARGE_GROUP
    if patients > MANY_PATIENTS and not is_small.any():
        # No smaller than the permutations could have shown: the limit is not to be trusted far into its tail.
        return max(float(scipy.special.chdtrc(freedom, observed)), 1 / (resamples + 1))
    if patients > MANY_PATIENTS and eyes[is_small].sum() <= _RARE * len(labels):
        # Only the small groups are permuted. What differs among the large ones is apart from that, and near its limit.
        small_or_bulk = np.where(is_small, np.cumsum(is_small), 0)[labels]
        rare = RareLabels(outcome, values, clusters, small_or_bulk)
        totals, spreads = zip(*(rare.shuffled(rng) for _ in progress.batches(resamples, 1)), strict=True)
        shuffled = _quadratic_forms(np.array(totals), np.array(spreads))[0]
        if (among_large := freedom - statistics(small_or_bulk[None])[1][0]) > 0:
            shuffled += rng.chisquare(among_large, resamples)
    else:
        shuffle, batches = (
            label_shuffle(labels, clusters),
            progress.batches(resamples, max(_BATCH_CELLS // len(labels), 1)),
        )
        shuffled = np.concatenate([statistics(shuffle(count, rng))[0] for count, _ in batches])
    return monte_carlo_p(shuffled >= observed - _NEGLIGIBLE)


def _score_statistics(outcomes: Array, labellings: Array, first_eyes: Array) -> tuple[Array, Array]:
    """(ΣS)'(ΣSS')⁻¹(ΣS) over the patients' scores S, and its degrees of freedom, for each labelling.

    Dividing by the scores' own scatter keeps the test honest when groups differ in both size and variance.
    """
    residuals = outcomes - outcomes.mean(axis=-1, keepdims=True)
    by_group = []
    for label in range(1, labellings.max() + 1):
        inside = labellings == label
        contrast = inside - inside.mean(axis=-1, keepdims=True)
        by_group.append(np.add.reduceat(residuals * contrast[:, None], first_eyes, axis=-1))
    scores = np.concatenate(by_group, axis=1)
    return _quadratic_forms(scores.sum(axis=-1), scores @ scores.mT)


def _quadratic_forms(sums: Array, spreads: Array) -> tuple[Array, Array]:
    variances, directions = np.linalg.eigh(spreads)
    totals = np.einsum("li,lij->lj", sums, directions)
    varies = variances > np.maximum(1e-12 * variances[:, -1:], _NEGLIGIBLE**2)
    return np.sum(totals**2 / np.where(varies, variances, np.inf), axis=1), varies.sum(axis=1)


def _coordinates(values: Array, labellings: Array) -> Array:
    return np.array([[values.real, values.imag] if np.iscomplexobj(values) else [values]], dtype=float)


def _distances(points: Array, labellings: Array) -> Array:
    centroids = np.zeros(labellings.shape, dtype=complex)
    for label in np.unique(labellings[0]):
        inside = labellings == label
        centroids += inside * (inside @ points / inside.sum(axis=1))[:, None]
    return np.abs(points - centroids)[:, None]


def _spatial_median(points: Array) -> complex:
    """The point with the least total distance to the others, near enough, by Weiszfeld's iteration."""
    median = points.mean()
    for _ in range(_MEDIAN_STEPS):
        weights = 1 / np.maximum(np.abs(points - median), _NEGLIGIBLE)
        median = weights @ points / weights.sum()
    return complex(median)
