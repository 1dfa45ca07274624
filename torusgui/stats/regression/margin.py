"""Whether one forecast beats another by more than noise."""

from dataclasses import dataclass

import numpy as np

from torusgui.stats.arrays import Array, Indices
from torusgui.stats.patients.clusters import mean_and_error
from torusgui.stats.patients.hotelling import student_point

FOLDS = 5
_NEGLIGIBLE = 1e-4  # of gain


@dataclass(frozen=True)
class Margin:
    """The lead of one model over another in held-out gain, with its 95% interval by cluster."""

    lead: float
    low: float
    high: float

    @property
    def is_clear(self) -> bool:
        return self.low > _NEGLIGIBLE


def margin(differences: Array, clusters: Indices) -> Margin:
    lead, error = mean_and_error(differences, clusters)
    reach = student_point(len(np.unique(clusters)) - 1) * error
    return Margin(lead, lead - reach, lead + reach)
