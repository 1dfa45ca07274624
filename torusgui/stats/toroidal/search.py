"""Branch and bound over λ: a cell is dropped only once a bound proves that it cannot hold the maximum."""

from typing import NamedTuple

import numpy as np

from torusgui.stats.arrays import Array
from torusgui.stats.toroidal.profile import Nodes, Profile, join

_GRID_STEP = 0.1
_PROVEN_WITHIN = 1e-3  # of log-likelihood; the peaks in the surviving cells are then located exactly
_TIE = 1e-6
SAME_PEAK = 0.02  # tied values of λ closer than this are one answer
# A round costs about as much as this many terms, so small problems are cut finer to need fewer rounds.
_ROUND_COST = 10_000


class Cells(NamedTuple):
    left: Nodes
    right: Nodes
    curvature: Array

    def take(self, index: Array) -> "Cells":
        return Cells(self.left.take(index), self.right.take(index), self.curvature[index])

    def sag(self) -> Array:
        """The most that the profile can rise above the cell's chord."""
        return self.curvature * (self.right.lam - self.left.lam) ** 2 / 8

    def ceiling(self) -> Array:
        sag, rise = self.sag(), np.abs(self.right.value - self.left.value)
        return np.maximum(self.left.value, self.right.value) + np.maximum(4 * sag - rise, 0) ** 2 / (16 * sag + 1e-300)


class Maxima(NamedTuple):
    best: Nodes
    """One node for each sample."""
    ties: Nodes
    """Other values of λ that fit as well."""


def global_maxima(profile: Profile, bound: float) -> Maxima:
    """The best |λ| ≤ bound for each sample; on a tie the smallest |λ|, then the negative one."""
    cells, _ = _narrow(profile, bound, margin=_TIE, tolerance=_PROVEN_WITHIN)
    peaks = _peaks(profile, cells, bound)
    highest = np.full(profile.count, -np.inf)
    np.maximum.at(highest, peaks.sample, peaks.value)
    peaks = peaks.take(peaks.value >= highest[peaks.sample] - _TIE)
    peaks = peaks.take(np.lexsort((np.abs(peaks.lam) + 1e-4 * (peaks.lam > 0), peaks.sample)))
    best = peaks.take(np.searchsorted(peaks.sample, np.arange(profile.count)))
    return Maxima(best, peaks.take(np.abs(peaks.lam - best.lam[peaks.sample]) > SAME_PEAK))


def reaches(profile: Profile, bound: float, value: float) -> Array:
    """Whether each sample's maximum is at least `value`. Much faster than finding the maxima."""
    cells, highest = _narrow(profile, bound, margin=_TIE, tolerance=_PROVEN_WITHIN, target=value - _TIE)
    if len(cells.curvature):
        peaks = _peaks(profile, cells, bound)
        np.maximum.at(highest, peaks.sample, peaks.value)
    return highest >= value - _TIE


def level_set(profile: Profile, bound: float, best: Nodes, drop: float) -> tuple[list[tuple[float, float]], Nodes]:
    """For one sample, the intervals of λ where P is within `drop` of `best`, and the nodes that were visited."""
    cells, _ = _narrow(profile, bound, margin=drop, tolerance=0.05)
    nodes = join(cells.left, cells.right, _peaks(profile, cells, bound), best)
    nodes = nodes.take(np.unique(nodes.lam, return_index=True)[1])
    level = best.value[0] - drop
    inside = nodes.value >= level
    changes = np.flatnonzero(inside[:-1] != inside[1:])
    left, right = nodes.take(changes), nodes.take(changes + 1)
    for _ in range(4):
        middle = _between(profile, left, right, (level - left.value) / (right.value - left.value))
        left, right = _keep_bracket(left, middle, right, (middle.value >= level) == (left.value >= level))
    ends = [*nodes.lam[:1][inside[:1]], *middle.lam, *nodes.lam[-1:][inside[-1:]]]
    return [(float(low), float(high)) for low, high in zip(ends[::2], ends[1::2], strict=True)], nodes


def _narrow(
    profile: Profile, bound: float, margin: float, tolerance: float, target: float | None = None
) -> tuple[Cells, Array]:
    """The cells that may come within `margin` of the maximum, each known to `tolerance`, and the best values seen.

    With a target, cells below it are dropped, and so are samples that have reached it.
    """
    cells, highest = _first_cells(profile, bound, margin, target)
    while True:
        best = highest[cells.left.sample]
        ceiling = cells.ceiling()
        cells = cells.take(ceiling >= best - margin if target is None else (ceiling >= target) & (best < target))
        sag = cells.sag()
        coarse = sag > tolerance
        count = np.count_nonzero(coarse)
        if not count:
            return cells, highest
        pieces = int(min(2 + _ROUND_COST / (count * (profile.size + 30)), np.sqrt(sag.max() / tolerance) + 1))
        finer = _split(profile, cells.take(coarse), pieces)
        np.maximum.at(highest, finer.left.sample, finer.left.value)
        if count < len(coarse):
            done = cells.take(~coarse)
            finer = Cells(join(done.left, finer.left), join(done.right, finer.right), np.r_[done[2], finer[2]])
        cells = finer


def _first_cells(profile: Profile, bound: float, margin: float, target: float | None) -> tuple[Cells, Array]:
    grid = np.linspace(-bound, bound, 2 * int(np.ceil(bound / _GRID_STEP)) + 1)
    ceiling, curvature = profile.bounds(grid)
    flat = profile.uninformative()
    if flat.any():
        # Every λ fits alike, so one cell beside λ = 0 stands for all.
        ceiling[flat], curvature[flat] = np.where(np.arange(len(grid) - 1) == len(grid) // 2, np.inf, -np.inf), 0
    if target is not None:
        floor = np.full(profile.count, target)
    elif profile.count * profile.size * len(grid) < _ROUND_COST:
        floor = np.zeros(profile.count)
    else:
        floor = profile.at(np.arange(profile.count), grid[ceiling.argmax(axis=1)]).value - margin
    sample, cell = np.nonzero(ceiling >= floor[:, None] - 1e-9)
    left = sample * len(grid) + cell
    needed = np.union1d(left, left + 1)
    nodes = profile.at(needed // len(grid), grid[needed % len(grid)])
    highest = np.full(profile.count, -np.inf)
    np.maximum.at(highest, nodes.sample, nodes.value)
    place = np.searchsorted(needed, left)
    return Cells(nodes.take(place), nodes.take(place + 1), curvature[sample, cell]), highest


def _split(profile: Profile, cells: Cells, pieces: int) -> Cells:
    count = len(cells.curvature)
    owner = np.repeat(np.arange(count), pieces - 1)
    shares = (np.arange(len(owner)) % (pieces - 1) + 1) / pieces
    inner = _between(profile, cells.left.take(owner), cells.right.take(owner), shares)
    order = np.empty((count, pieces + 1), dtype=int)
    order[:, 0], order[:, -1] = np.arange(count), np.arange(count, 2 * count)
    order[:, 1:-1] = 2 * count + np.arange(len(owner)).reshape(count, -1)
    nodes = join(cells.left, cells.right, inner)
    return Cells(nodes.take(order[:, :-1].ravel()), nodes.take(order[:, 1:].ravel()), cells.curvature.repeat(pieces))


def _between(profile: Profile, left: Nodes, right: Nodes, share: Array) -> Nodes:
    return profile.at(left.sample, left.lam + share * (right.lam - left.lam), left.w + share * (right.w - left.w))


def _keep_bracket(left: Nodes, middle: Nodes, right: Nodes, move_left: Array) -> tuple[Nodes, Nodes]:
    def choose(yes: Nodes, no: Nodes) -> Nodes:
        return Nodes(*(np.where(move_left, a, b) for a, b in zip(yes, no, strict=True)))

    return choose(middle, left), choose(right, middle)


def _peaks(profile: Profile, cells: Cells, bound: float) -> Nodes:
    """The highest point of each cell in which the profile turns over, and the cell ends that nothing there beats."""
    turning = (cells.left.slope > 0) & (cells.right.slope < 0)
    left, right = cells.left.take(turning), cells.right.take(turning)
    for _ in range(8):
        peaks = _between(profile, left, right, left.slope / (left.slope - right.slope))
        if (np.abs(peaks.slope) * (right.lam - left.lam) < 1e-8 * (left.slope - right.slope)).all():
            break
        left, right = _keep_bracket(left, peaks, right, peaks.slope > 0)
    ends = join(cells.left, cells.right)
    highest = np.full(profile.count, -np.inf)
    np.maximum.at(highest, peaks.sample, peaks.value)
    stationary = (np.abs(ends.slope) < 1e-9) | ((np.abs(ends.lam) == bound) & (ends.slope * ends.lam > 0))
    return join(peaks, ends.take(stationary | (ends.value > highest[ends.sample] + _TIE)))
