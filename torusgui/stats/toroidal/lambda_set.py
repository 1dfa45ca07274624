"""A 95% confidence set for λ that covers however weak the dependence is, and whatever the error's law.

If λ₀ is true, the residuals φ + λ₀θ are independent of θ. So λ₀ is kept unless shuffling them between patients rarely
gives a resultant, at any λ, as long as the data's longest.
"""

from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.patients.clusters import exchangeable_blocks, renumbered
from torusgui.stats.toroidal.shuffled_resultants import Resultant, ShuffledResultants

PERMUTATIONS = 399
_GRID_STEP = 0.05
_MOST_TESTS = 500
_END_WITHIN = 0.002  # of λ, and finer where the set is short

Intervals = tuple[tuple[float, float], ...]


def lambda_confidence_set(
    theta: Array,
    phi: Array,
    clusters: Indices,
    bound: float,
    rng: np.random.Generator,
    progress: Progress = SILENT,
    roles: Array | None = None,
    permutations: int = PERMUTATIONS,
) -> Intervals:
    """Intervals in order. They hold the λ of the longest resultant, which may differ a little from the likelihood's.

    With `roles`, such as the side, an eye's residual goes only to eyes in the same role.
    """
    resultant = Resultant(theta, phi, progress.part(0, 0))
    candidates = _candidates(resultant, bound)
    lengths = np.abs(resultant(candidates))
    best = candidates[lengths.argmax()]
    tables = exchangeable_blocks(renumbered(clusters), np.zeros(len(theta), dtype=int) if roles is None else roles)
    shuffled = ShuffledResultants(theta, phi, tables, bound, permutations, rng, progress.part(0, 0))

    longest = lengths.max() * (1 - 1e-12)
    enough = (permutations + 1) // 20  # for p to pass 0.05, with the data counted as one of the draws

    def is_kept(lam: float) -> bool:
        return lam == best or shuffled.count_reaching(lam, longest, enough) >= enough

    if len(candidates) > _MOST_TESTS:
        return _by_one_threshold(candidates, lengths, is_kept, progress)
    steps = progress.part(0, 0.8).batches(len(candidates), 1)
    kept = np.array([is_kept(lam) for lam, _ in zip(candidates, steps, strict=True)])

    def end(inside: float, outside: float) -> float:
        progress(0.8)
        while abs(outside - inside) > np.clip(0.02 * abs(inside - best), 1e-5, _END_WITHIN):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if is_kept(middle) else (inside, middle)
        return outside

    return _intervals(candidates, kept, end)


def _candidates(resultant: Resultant, bound: float) -> Array:
    """A grid, and the high peaks between its points: in a large sample the set is narrower than a step."""
    grid = np.linspace(-bound, bound, 2 * int(np.ceil(bound / _GRID_STEP)) + 1)
    lengths = np.abs(resultant(grid))
    padded = np.pad(lengths, 1)
    peaks = grid[(lengths > padded[:-2]) & (lengths >= padded[2:]) & (lengths > 0.9 * lengths.max())]
    for reach in (grid[1] - grid[0]) / 4.0 ** np.arange(8):
        nearby = np.clip(peaks[:, None] + reach * np.linspace(-1, 1, 9), -bound, bound)
        highest = np.abs(resultant(nearby.ravel())).reshape(nearby.shape).argmax(axis=1)
        peaks = nearby[np.arange(len(peaks)), highest]
    return np.union1d(grid, peaks)


def _by_one_threshold(
    candidates: Array, lengths: Array, is_kept: Callable[[float], bool], progress: Progress
) -> Intervals:
    """For bounds too wide to test every candidate. The longer its own resultant, the likelier a λ is to be kept."""
    order = np.argsort(lengths)

    def keeps(place: int) -> bool:
        progress()
        return is_kept(candidates[order[place]])

    shortest_kept = order[bisect_left(range(len(order) - 1), True, key=keeps)]
    return _intervals(candidates, lengths >= lengths[shortest_kept] * (1 - 1e-9), lambda inside, outside: outside)


def _intervals(candidates: Array, kept: Array, end: Callable[[float, float], float]) -> Intervals:
    ends = [candidates[0]] if kept[0] else []
    for (left, left_kept), (right, right_kept) in pairwise(zip(candidates, kept, strict=True)):
        if left_kept != right_kept:
            ends.append(end(left, right) if left_kept else end(right, left))
    ends += [candidates[-1]] if kept[-1] else []
    pieces: list[tuple[float, float]] = []
    for low, high in zip(ends[::2], ends[1::2], strict=True):
        start = pieces.pop()[0] if pieces and pieces[-1][1] >= low else low
        pieces.append((float(start), float(high)))
    return tuple(pieces)
