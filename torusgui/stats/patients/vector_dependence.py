"""Does the later reading follow the earlier one? A test that uses the cylinders, and that no common shift weakens."""

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.patients.clusters import exchangeable_blocks, permute_blocks, recode
from torusgui.stats.patients.estimates import MANY_PATIENTS, MIN_PATIENTS
from torusgui.stats.toroidal.resampling import monte_carlo_p

_BATCH_CELLS = 100_000
_NEGLIGIBLE = 1e-9


def vector_dependence_p(
    earlier: Vectors,
    later: Vectors,
    patients: Indices,
    roles: Array,
    permutations: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> float | None:
    """Of |Σ conj(Z - mean Z) W|, when patients of the same make-up of `roles` (such as sides) exchange their W.

    None if either reading never varies. Eyes with a NaN are left out.
    """
    known = np.isfinite(earlier) & np.isfinite(later)
    patients, count = recode(patients[known])
    if not permutations or count < MIN_PATIENTS:
        return None
    weights, later = np.conj(earlier[known] - earlier[known].mean()), later[known] - later[known].mean()
    if min(np.abs(weights).max(), np.abs(later).max()) < _NEGLIGIBLE:
        return None
    tables = exchangeable_blocks(patients, roles[known])
    if count > MANY_PATIENTS:
        shuffled = _normal_limit(weights, later, tables, permutations, rng)
    else:
        batches = progress.batches(permutations, max(_BATCH_CELLS // len(later), 1))
        shuffled = np.concatenate([later[permute_blocks(tables, size, rng)] @ weights for size, _ in batches])
    return monte_carlo_p(np.abs(shuffled) >= abs(weights @ later) - _NEGLIGIBLE)


def _normal_limit(weights: Array, later: Vectors, tables: list[Array], count: int, rng: np.random.Generator) -> Array:
    """Draws with the shuffled sums' exact mean, and the scatter of the patients' terms in one shuffle."""
    mean, terms = 0j, []
    for table in tables:
        left, right = weights[table], later[rng.permutation(table)]
        mean += left.mean(axis=0) @ right.sum(axis=0)
        terms.append(np.sum((left - left.mean(axis=0)) * (right - right.mean(axis=0)), axis=1))
    parts = np.concatenate(terms)
    plane = np.array([parts.real, parts.imag])
    return mean + rng.multivariate_normal([0, 0], plane @ plane.T, count, check_valid="ignore") @ [1, 1j]
