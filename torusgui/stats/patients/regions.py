"""Convex 95% regions for a cloud of complex points and for its centroid. Neither assumes a normal law."""

from dataclasses import dataclass

import numpy as np
import scipy

from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.circular import unit
from torusgui.stats.patients.clusters import bootstrap_weights, recode
from torusgui.stats.patients.estimates import MANY_PATIENTS, centroid_covariance, is_flat

BOOTSTRAP_CENTROIDS = 999
MIN_POLYGON_PATIENTS = 4
_SHARE_LEFT_OUT = 0.05
_SHARES_KEPT = {20: 0.98, 30: 0.975, 40: 0.97, 60: 0.965, 80: 0.96, 120: 0.955}
"""By the most patients it applies to. A small study's bootstrap is too narrow, so more of it is kept."""
_MOST_PROJECTIONS = 4_000_000
_FEWEST_DIRECTIONS = 120
_BATCH_CELLS = 100_000
_DECIMALS = 10
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Polygon:
    corners: tuple[tuple[float, float], ...]
    """(x, y) on the plot itself, anticlockwise."""
    area: float

    def outline(self) -> Array:
        """The corners as complex points, back to the first."""
        return np.array([complex(*corner) for corner in (*self.corners, self.corners[0])])

    def contains(self, points: Array) -> Array:
        """A point on an edge is inside."""
        outline = self.outline()
        inside = np.ones(np.shape(points), dtype=bool)
        for start, edge in zip(outline, np.diff(outline), strict=False):
            inside &= ((points - start) * edge.conjugate()).imag >= -_NEGLIGIBLE * abs(edge)
        return inside


@dataclass(frozen=True)
class DataPolygon(Polygon):
    eyes_inside: int


def data_polygon(points: Array) -> DataPolygon | None:
    """The hull of the deepest 95% of the points, ties included. A flat cloud has none."""
    # Equal readings must tie, although an axis of 0 and one of 180 give vectors that differ in the last bit.
    points = np.round(points, _DECIMALS)
    whole = _hull(points)
    if whole is None:
        return None
    rank = max(int(_SHARE_LEFT_OUT * len(points) + 0.5), 1)
    depths = _shallow_depths(points - points.mean(), rank)
    depths[whole.vertices] = depths.min()
    kept = depths >= np.partition(depths, rank - 1)[rank - 1]
    polygon = _polygon_around(points[kept])
    if polygon is None:
        return None
    return DataPolygon(polygon.corners, polygon.area, int(kept.sum() + polygon.contains(points[~kept]).sum()))


def centroid_polygon(points: Array, clusters: Indices, rng: np.random.Generator | None = None) -> Polygon | None:
    """The hull of the least outlying bootstrap centroids, by patient. Without `rng` the seed is fixed."""
    clusters, patients = recode(clusters)
    if patients < MIN_POLYGON_PATIENTS or is_flat(centroid_covariance(points, clusters)):
        return None
    offsets = _bootstrap_offsets(points, clusters, patients, rng or np.random.default_rng(0))
    share = next((share for most, share in _SHARES_KEPT.items() if patients <= most), 1 - _SHARE_LEFT_OUT)
    outlyingness = _outlyingness(offsets)
    if outlyingness is None:
        return None
    kept = np.argsort(outlyingness, kind="stable")[: round(share * len(offsets))]
    return _polygon_around(points.mean() + offsets[kept])


def _shallow_depths(offsets: Vectors, rank: int) -> Array:
    """Each point's depth. It is exact up to the `rank`-th shallowest, and overstated for deeper points.

    Only the `rank` outermost points at either end of a direction can be that shallow, so the rest go uncounted.
    """
    size = len(offsets)
    x, y = offsets.real.copy(), offsets.imag.copy()
    depths = np.full(size, size)
    for direction in _directions(offsets).tolist():
        along = x * direction.real + y * direction.imag
        ordered = np.sort(along)
        outer = ((along <= ordered[rank - 1]) | (along >= ordered[-rank])).nonzero()[0]
        places = along[outer]
        at_or_below = ordered.searchsorted(places + _NEGLIGIBLE, "right")
        at_or_above = size - ordered.searchsorted(places - _NEGLIGIBLE, "left")
        depths[outer] = np.minimum(depths[outer], np.minimum(at_or_below, at_or_above))
    return depths


def _directions(offsets: Vectors) -> Array:
    """Every point's own direction, or an even fan where that many would cost too much."""
    affordable = max(_MOST_PROJECTIONS // len(offsets), _FEWEST_DIRECTIONS)
    distinct = np.unique(offsets[np.abs(offsets) > _NEGLIGIBLE])
    if len(distinct) <= affordable:
        return distinct / np.abs(distinct)
    return unit(np.linspace(0, np.pi, affordable, endpoint=False))


def _bootstrap_offsets(points: Array, clusters: Indices, patients: int, rng: np.random.Generator) -> Array:
    """Bootstrap centroids less the observed one. With very many patients they are drawn from their normal limit."""
    if patients > MANY_PATIENTS:
        x, y = np.linalg.cholesky(centroid_covariance(points, clusters)) @ rng.normal(size=(2, BOOTSTRAP_CENTROIDS))
        return x + 1j * y
    offsets = points - points.mean()
    totals = np.column_stack([np.bincount(clusters, values) for values in (offsets.real, offsets.imag, None)])
    batches = np.array_split(np.arange(BOOTSTRAP_CENTROIDS), 1 + BOOTSTRAP_CENTROIDS * patients // _BATCH_CELLS)
    sums = [bootstrap_weights(np.arange(patients), len(batch), rng) @ totals for batch in batches]
    x, y, eyes = np.concatenate(sums).T
    return (x + 1j * y) / eyes


def _outlyingness(offsets: Vectors) -> Array | None:
    """Each point's largest absolute projection, in interquartile ranges, over all the points' directions."""
    away = offsets[np.abs(offsets) > _NEGLIGIBLE]
    directions, points = _as_rows(away / np.abs(away)), _as_rows(offsets).T
    worst, lower = np.zeros(len(offsets)), len(offsets) // 4
    upper = len(offsets) - 1 - lower
    for batch in np.array_split(directions, 1 + len(directions) * len(offsets) // _BATCH_CELLS):
        distances = np.abs(batch @ points)
        # Selecting the two quartiles takes half the time of sorting.
        selected = np.partition(distances, upper, axis=1)
        selected[:, :upper].partition(lower, axis=1)
        spread = selected[:, upper] - selected[:, lower]
        distances /= np.where(spread > _NEGLIGIBLE, spread, np.inf)[:, None]
        worst = np.maximum(worst, distances.max(axis=0, initial=0))
    return worst if worst.any() else None


def _polygon_around(points: Array) -> Polygon | None:
    hull = _hull(points)
    if hull is None:
        return None
    # In two dimensions Qhull's "volume" is the area.
    return Polygon(tuple((x, y) for x, y in hull.points[hull.vertices].tolist()), float(hull.volume))


def _hull(points: Array) -> "scipy.spatial.ConvexHull | None":
    if len(points) < 3 or is_flat(np.cov(points.real, points.imag)):
        return None
    return scipy.spatial.ConvexHull(_as_rows(points))


def _as_rows(points: Array) -> Array:
    return np.column_stack([points.real, points.imag])
