"""Do earlier visits help to predict the last, once the latest of them is known?"""

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.patients.clusters import folds, renumbered
from torusgui.stats.regression.margin import FOLDS, Margin, margin
from torusgui.stats.regression.vector import fit_vector_regression


def held_out_gain_of_extra_visits(
    earlier: Vectors,
    later: Vectors,
    patients: Indices,
    rng: np.random.Generator,
    terms: Array | None = None,
    progress: Progress = SILENT,
) -> Margin | None:
    """The lead in log density of the whole reading, of all columns of `earlier` over its last alone.

    None where there are too few patients to hold any out.
    """
    if len(np.unique(patients)) < FOLDS:
        return None
    fold = folds(renumbered(patients), FOLDS, rng)
    columns = np.empty((len(later), 0)) if terms is None else terms

    def held_out_density(visits: Array, part: Progress) -> Array:
        density = np.empty(len(later))
        for number, (_, stretch) in enumerate(part.batches(FOLDS, 1)):
            unseen = fold == number
            model = fit_vector_regression(visits[~unseen], later[~unseen], columns[~unseen], stretch)
            density[unseen] = model.predict(visits[unseen], columns[unseen]).logpdf(later[unseen])
        return density

    with_all = held_out_density(earlier, progress.part(0, 0.5))
    return margin(with_all - held_out_density(earlier[:, -1], progress.part(0.5, 1)), patients)
