"""Astigmatism as a double-angle vector, C·e^(2ia), and the summaries that journals ask for."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from torusgui.clinic.axes import ORIENTATIONS, orientation
from torusgui.clinic.study import Visit
from torusgui.stats.arrays import Array, Indices, Mask, Point, Vectors
from torusgui.stats.circular import TAU, unit
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import MIN_PATIENTS, centroid_covariance, centroid_p
from torusgui.stats.patients.hotelling import squared_radius
from torusgui.stats.patients.regions import DataPolygon, Polygon, centroid_polygon, data_polygon

THRESHOLDS = tuple(0.25 * step for step in range(1, 9))
ROUNDING = 1e-9
"""Allowed for at every limit, so that a change of exactly 0.50 D is within 0.50 D on every meridian."""
_CHI_SQUARED_95 = 5.991464547107979


@dataclass(frozen=True)
class Ellipse:
    """Semi-axes in dioptres, and the long one's direction in radians."""

    long: float
    short: float
    direction: float

    def outline(self, centre: complex, points: int = 121) -> Array:
        turn = np.linspace(0, TAU, points)
        return centre + (self.long * np.cos(turn) + 1j * self.short * np.sin(turn)) * unit(self.direction)


@dataclass(frozen=True)
class VectorSummary(Point):
    centroid_cylinder: float
    centroid_axis: float | None
    mean_magnitude: float
    sd_magnitude: float
    data_ellipse: Ellipse
    centroid_ellipse: Ellipse
    cumulative: tuple[float, ...]
    """The share of eyes within each of THRESHOLDS."""
    eyes: int
    patients: int
    total_sd: float
    """√(var x + var y), with divisor n."""
    median_magnitude: float
    least_magnitude: float
    most_magnitude: float
    rms_magnitude: float
    data_polygon: DataPolygon | None
    centroid_polygon: Polygon | None
    centroid_p: float | None
    """Against zero, by patient."""


@dataclass(frozen=True)
class Centroid(Point):
    """A mean vector alone. Its 95% ellipse and its p against zero are by patient, and need three."""

    cylinder: float
    axis: float | None
    ellipse: Ellipse | None
    p: float | None


def to_vector(cylinder: ArrayLike, steep: ArrayLike) -> Vectors:
    return np.where(np.equal(cylinder, 0), 0, np.multiply(cylinder, unit(np.radians(np.multiply(steep, 2)))))


def vectors_of(visit: Visit, eyes: Indices) -> Vectors:
    assert visit.cylinder is not None
    return to_vector(visit.cylinder[eyes], visit.axis[eyes])


def from_vector(vector: complex) -> tuple[float, float | None]:
    """The cylinder and steep axis. A zero vector has no axis."""
    return abs(vector), float(np.degrees(np.angle(vector)) / 2 % 180) if abs(vector) > ROUNDING else None


def within(vectors: Vectors, limit: float) -> Mask:
    return np.abs(vectors) <= limit + ROUNDING


def centroid_of(vectors: Vectors, clusters: Indices) -> Centroid:
    """Needs one eye."""
    mean, patients = complex(vectors.mean()), recode(clusters)[1]
    ellipse = None
    if patients >= MIN_PATIENTS:
        ellipse = ellipse_of(squared_radius(2, patients - 1) * centroid_covariance(vectors, clusters))
    return Centroid(mean.real, mean.imag, *from_vector(mean), ellipse, centroid_p(vectors, clusters))


def summarise(vectors: Vectors, clusters: Indices, rng: np.random.Generator | None = None) -> VectorSummary:
    """Needs three patients. With one eye each, the centroid's covariance is S/n; otherwise it is cluster-robust."""
    centroid, magnitudes = centroid_of(vectors, clusters), np.abs(vectors)
    if centroid.ellipse is None:
        raise ValueError(f"A summary of vectors needs {MIN_PATIENTS} patients.")
    return VectorSummary(
        x=centroid.x,
        y=centroid.y,
        centroid_cylinder=centroid.cylinder,
        centroid_axis=centroid.axis,
        mean_magnitude=float(magnitudes.mean()),
        sd_magnitude=float(magnitudes.std(ddof=1)),
        data_ellipse=ellipse_of(_CHI_SQUARED_95 * np.cov(vectors.real, vectors.imag)),
        centroid_ellipse=centroid.ellipse,
        cumulative=tuple(float(within(vectors, limit).mean()) for limit in THRESHOLDS),
        eyes=len(vectors),
        patients=recode(clusters)[1],
        total_sd=float(vectors.std()),
        median_magnitude=float(np.median(magnitudes)),
        least_magnitude=float(magnitudes.min()),
        most_magnitude=float(magnitudes.max()),
        rms_magnitude=float(np.sqrt(np.mean(magnitudes**2))),
        data_polygon=data_polygon(vectors),
        centroid_polygon=centroid_polygon(vectors, clusters, rng),
        centroid_p=centroid.p,
    )


def summary_or_none(
    vectors: Vectors, clusters: Indices, rng: np.random.Generator | None = None
) -> VectorSummary | None:
    """Of the eyes whose vector is not NaN, or None if they belong to fewer than three patients."""
    known = np.isfinite(vectors)
    if recode(clusters[known])[1] < MIN_PATIENTS:
        return None
    return summarise(vectors[known], clusters[known], rng)


def transitions(earlier: Array, later: Array) -> tuple[tuple[int, ...], ...]:
    """Counts by orientation at the earlier visit (rows) and the later (columns). The last is "no cylinder" (NaN)."""
    size = len(ORIENTATIONS) + 1
    before, after = (np.where(np.isnan(axes), size - 1, orientation(axes)) for axes in (earlier, later))
    return tuple(map(tuple, np.bincount(before * size + after, minlength=size**2).reshape(size, size).tolist()))


def ellipse_of(shape: Array) -> Ellipse:
    """From a covariance that is scaled by the squared radius."""
    squares, directions = np.linalg.eigh(shape)
    short, long = np.sqrt(np.maximum(squares, 0)).tolist()
    return Ellipse(long, short, float(np.arctan2(directions[1, 1], directions[0, 1]) % np.pi))
