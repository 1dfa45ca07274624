"""How well a law of both angles describes pairs that it has not seen."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Mask
from torusgui.stats.circular import TAU
from torusgui.stats.toroidal.extended import ExtendedToroidal
from torusgui.stats.toroidal.fitting import MIN_PAIRS
from torusgui.stats.toroidal.law import ToroidalCardioid

JointLaw = ToroidalCardioid | ExtendedToroidal
REGIONS = (0.5, 0.8, 0.95)
LOWEST_GAIN = -20.0  # a cardioid with κ = 1 is 0 opposite its mean, and one such pair must not make a score infinite
_THETAS, _PHIS = ((np.arange(count) + 0.5) * TAU / count for count in (90, 361))


@dataclass(frozen=True)
class JointScore:
    gain: float
    """The mean log density, less that of an even spread over the flat torus."""
    inside: tuple[float, ...]
    """The share of pairs in each of the law's densest REGIONS."""


class PairGains(NamedTuple):
    gain: Array
    inside: Array
    """A column for each of REGIONS."""
    gain_given_theta: Array
    """Of φ alone, as the regression models are scored."""

    def summary(self, scorable: Array | slice = slice(None)) -> JointScore:
        return JointScore(float(self.gain[scorable].mean()), tuple(self.inside[scorable].mean(axis=0).tolist()))


def densest_regions(law: JointLaw) -> tuple[Array, Array]:
    """For each of REGIONS, the density at its edge, and the share of the flat torus that it covers."""
    descending = np.sort(law.pdf(_THETAS[:, None], _PHIS), axis=None)[::-1]
    cells = np.searchsorted(np.cumsum(descending), np.multiply(REGIONS, descending.sum()))
    return descending[cells], (cells + 1) / descending.size


def score_pairs(law: JointLaw, theta: Array, phi: Array, step: float) -> PairGains:
    """φ was rounded to `step`, and no law earns more for it than certainty about the rounded angle."""
    first, second = law.marginal_theta().pdf(theta), law.pdf_phi_given_theta(phi, theta)
    credited = TAU * np.minimum(second, 1 / min(step, np.pi))
    gain, given_theta = np.log(np.maximum([TAU * first * credited, credited], np.exp(LOWEST_GAIN)))
    return PairGains(gain, (first * second)[:, None] >= densest_regions(law)[0], given_theta)


def learners(members: Mask, held: Mask) -> Mask:
    """The pairs that a group's model learns from: its own outside the fold or, if too few are left, everyone's."""
    own = members & ~held
    return own if own.sum() >= MIN_PAIRS else ~held


def hold_out(
    fit: Callable[[Array, Array, Progress], JointLaw],
    theta: Array,
    phi: Array,
    fold: Array,
    step: float,
    progress: Progress = SILENT,
    members: Mask | None = None,
) -> PairGains:
    """Each fold is scored by the law that was fitted to the others. With `members`, it is of those pairs alone."""
    members = np.ones(len(fold), dtype=bool) if members is None else members
    scores = PairGains(np.empty(len(fold)), np.empty((len(fold), len(REGIONS)), dtype=bool), np.empty(len(fold)))
    for number, (_, part) in enumerate(progress.batches(int(fold.max()) + 1, 1)):
        if (held := members & (fold == number)).any():
            seen = learners(members, fold == number)
            found = score_pairs(fit(theta[seen], phi[seen], part), theta[held], phi[held], step)
            for column, values in zip(scores, found, strict=True):
                column[held] = values
    return PairGains(*(column[members] for column in scores))
