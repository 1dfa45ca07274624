"""Resampling that keeps correlated pairs together. A cluster is given by codes 0, 1, 2 … with none left out."""

from collections.abc import Callable

import numpy as np

from torusgui.stats.arrays import Array, Indices


def renumbered(labels: Array) -> Array:
    """Any labels as codes with none left out."""
    return np.unique(labels, return_inverse=True)[1]


def combined_codes(*columns: Array) -> Array:
    """A code for each distinct row, in sorted order. numpy's own search for rows would hold up every other thread."""
    codes = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        codes = renumbered(codes * len(codes) + renumbered(column))
    return codes


def recode(labels: Array) -> tuple[Array, int]:
    """The codes of `renumbered`, and how many there are."""
    codes = renumbered(labels)
    return codes, int(codes.max(initial=-1)) + 1


def bootstrap_weights(clusters: Indices, count: int, rng: np.random.Generator) -> Array:
    """How often each pair appears in each of `count` resamples of whole clusters."""
    size = int(clusters.max()) + 1
    return rng.multinomial(size, np.full(size, 1 / size), count)[:, clusters].astype(float)


def folds(clusters: Indices, count: int, rng: np.random.Generator) -> Array:
    return (rng.permutation(int(clusters.max()) + 1) % count)[clusters]


def one_from_each(clusters: Indices, rng: np.random.Generator) -> Array:
    """The places of one random member of each cluster, in order."""
    order = rng.permutation(len(clusters))
    return np.sort(order[np.unique(clusters[order], return_index=True)[1]])


def mean_and_error(values: Array, clusters: Indices) -> tuple[float, float]:
    """A mean with its cluster-robust standard error."""
    mean = values.mean()
    sums = np.bincount(renumbered(clusters), values - mean)
    if len(sums) < 2:
        return float(mean), np.inf
    return float(mean), float(np.sqrt(sums @ sums * len(sums) / (len(sums) - 1)) / len(values))


def exchangeable_blocks(clusters: Indices, roles: Array) -> list[Array]:
    """Sort the clusters by make-up. Each table has a row per cluster, holding its members' places in order of role."""
    order = np.lexsort((roles, clusters))
    sizes = np.bincount(clusters)
    starts = np.cumsum(sizes) - sizes
    tables = []
    for size in np.unique(sizes):
        members = order[starts[sizes == size, None] + np.arange(size)]
        kinds = combined_codes(*roles[members].T)
        tables += [members[kinds == kind] for kind in range(kinds.max() + 1)]
    return tables


def permute_blocks(tables: list[Array], count: int, rng: np.random.Generator) -> Array:
    """`count` reorderings of the pairs, in which clusters of the same make-up change places whole."""
    orders = np.empty((count, sum(table.size for table in tables)), dtype=int)
    for table in tables:
        orders[:, table] = table[rng.random((count, len(table))).argsort(axis=1)]
    return orders


def label_shuffle(labels: Array, clusters: Indices) -> Callable[[int, np.random.Generator], Array]:
    """Draws as many labellings as it is asked for.

    Clusters with one label exchange it. Within a cluster that has several, the members exchange theirs.
    """
    own = labels[np.unique(clusters, return_index=True)[1]]
    mixed = np.bincount(clusters, labels != own[clusters]) > 0
    unmixed, members = np.flatnonzero(~mixed), np.flatnonzero(mixed[clusters])
    members = members[np.argsort(clusters[members], kind="stable")]

    def shuffle(count: int, rng: np.random.Generator) -> Array:
        shuffled = np.tile(own, (count, 1))
        shuffled[:, unmixed] = rng.permuted(shuffled.take(unmixed, axis=1), axis=1)
        result = shuffled.take(clusters, axis=1)
        result[:, members] = labels[members][(clusters[members] + rng.random((count, len(members)))).argsort(axis=1)]
        return result

    return shuffle
