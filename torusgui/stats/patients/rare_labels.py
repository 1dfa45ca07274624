"""Permute a huge study's few small groups without going through every eye.

A shuffle gives a small group's label to a few patients. The others enter through sums that are worked out once.
"""

from collections.abc import Callable

import numpy as np

from torusgui.stats.arrays import Array, Indices
from torusgui.stats.patients.clusters import label_shuffle

Outcome = Callable[[Array, Array], Array]
"""From the eyes' values and some labellings, what is compared: labellings (or one for all) by coordinates by eyes."""


class RareLabels:
    """The eyes are in order of patient. Label 0 is the bulk of them, and the small groups count from 1."""

    def __init__(self, outcome: Outcome, values: Array, clusters: Indices, labels: Indices) -> None:
        self._outcome, self._values = outcome, values
        self._sizes = np.bincount(clusters)
        self._first_eyes = np.cumsum(self._sizes) - self._sizes
        self._small_groups = np.arange(1, labels.max() + 1)
        in_bulk = outcome(values, np.zeros_like(labels)[None])[0]
        self._mean = in_bulk.mean(axis=1, keepdims=True)
        self._in_bulk = in_bulk - self._mean
        # For each patient, the totals of the outcome's coordinates and the number of eyes.
        self._totals = np.vstack([np.add.reduceat(self._in_bulk, self._first_eyes, axis=1), self._sizes])
        self._sum, self._products = self._totals.sum(axis=1), self._totals @ self._totals.T

        own = labels[self._first_eyes]
        is_mixed = np.bincount(clusters, labels != own[clusters]) > 0
        self._mixed, self._unmixed = np.flatnonzero(is_mixed), np.flatnonzero(~is_mixed)
        self._moving_labels = own[~is_mixed & (own > 0)]
        their_eyes = is_mixed[clusters]
        self._among_fellows = label_shuffle(labels[their_eyes], np.searchsorted(self._mixed, clusters[their_eyes]))

    def shuffled(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """ΣS and ΣSS' over the patients' scores S, after one shuffle."""
        drawn = rng.choice(self._unmixed, len(self._moving_labels), replace=False)
        labelling = self._moving_labels.repeat(self._sizes[drawn])
        if len(self._mixed):
            labelling = np.concatenate([labelling, self._among_fellows(1, rng)[0]])
        return self.sums(np.concatenate([drawn, self._mixed]), labelling)

    def sums(self, patients: Indices, labelling: Indices) -> tuple[Array, Array]:
        """The same when these patients' eyes have these labels, and all others are in the bulk."""
        sizes, count = self._sizes[patients], self._in_bulk.shape[1]
        starts = np.cumsum(sizes) - sizes
        eyes = np.arange(len(labelling)) + (self._first_eyes[patients] - starts).repeat(sizes)
        outcomes, moved = self._in_bulk[:, eyes], labelling > 0
        outcomes[:, moved] = self._outcome(self._values[eyes[moved]], labelling[None, moved])[0] - self._mean
        mean = (outcomes - self._in_bulk[:, eyes]).sum(axis=1, keepdims=True) / count
        inside = labelling == self._small_groups[:, None]
        shares = inside.sum(axis=1, keepdims=True) / count
        scores = np.add.reduceat((inside - shares)[:, None] * (outcomes - mean), starts, axis=2)
        scores = scores.reshape(-1, len(patients))

        # Any other patient's score is this matrix times their totals.
        to_score = (-shares[:, None] * np.hstack([np.eye(len(mean)), -mean])).reshape(len(scores), -1)
        theirs = self._totals[:, patients]
        total = scores.sum(axis=1) + to_score @ (self._sum - theirs.sum(axis=1))
        return total, scores @ scores.T + to_score @ (self._products - theirs @ theirs.T) @ to_score.T
