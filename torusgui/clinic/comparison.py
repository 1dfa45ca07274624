"""The one model behind every question: least squares, with errors by patient (CR2) and Satterthwaite's freedom.

A value is real, or complex for a vector. A vector's two coordinates are fitted together, as two rows for each eye.
"""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.clinic.vectors import Ellipse, ellipse_of
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.effects.patient_fit import Contrasts, PatientFit
from torusgui.stats.effects.reading_fit import coordinates, steadied
from torusgui.stats.effects.trial_planning import Scatter, fellow_correlation_of
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import MIN_PATIENTS, centroid_covariance, share_interval
from torusgui.stats.patients.hotelling import squared_radius

_NO_VARIANCE = 1e-20


@dataclass(frozen=True)
class Value:
    """A mean, a difference or a slope, with its 95% limits and its p against zero, which never disagree.

    Of a vector, `value` is the size, and the limits are the least and the greatest size within its 95% region.
    """

    value: float
    low: float | None = None
    high: float | None = None
    p: float | None = None
    x: float | None = None
    y: float | None = None
    region: Ellipse | None = None
    error: float | None = None
    """The standard error: of a vector, in its least certain direction."""

    @property
    def point(self) -> complex:
        return complex(self.value) if self.x is None or self.y is None else complex(self.x, self.y)

    @property
    def reach(self) -> float | None:
        """The farthest from zero that the truth may lie."""
        return None if self.low is None or self.high is None else max(-self.low, self.high)

    def times(self, factor: float) -> "Value":
        def scaled(number: float | None, by: float = factor) -> float | None:
            return None if number is None else by * number

        size, old = abs(factor), self.region
        if self.x is None:
            low, high = (self.low, self.high) if factor > 0 else (self.high, self.low)
            return Value(factor * self.value, scaled(low), scaled(high), self.p, error=scaled(self.error, size))
        region = old and Ellipse(size * old.long, size * old.short, old.direction)
        limits = scaled(self.low, size), scaled(self.high, size)
        return Value(
            size * self.value, *limits, self.p, scaled(self.x), scaled(self.y), region, scaled(self.error, size)
        )

    def without_limits(self) -> "Value":
        return replace(self, low=None, high=None, p=None, region=None)


@dataclass(frozen=True, eq=False)
class Sample:
    """An outcome in some eyes, with a row of each array for each eye."""

    values: Array
    patients: Indices
    precisions: Array | None = None
    """Where some eyes' values are surer than others'."""
    earlier: Vectors | None = None
    """Where the values are changes from these readings, and are to be adjusted for them."""
    is_share: bool = False
    """Whether the values are 1 for yes and 0 for no."""

    def take(self, eyes: Array) -> "Sample":
        precisions, earlier = (None if each is None else each[eyes] for each in (self.precisions, self.earlier))
        return Sample(self.values[eyes], self.patients[eyes], precisions, earlier, self.is_share)

    @property
    def patient_count(self) -> int:
        return recode(self.patients)[1]

    def mean(self) -> Value:
        """It needs one eye, and its limits need three patients."""
        if self.is_share:
            share = share_interval(self.values > 0, self.patients)
            return Value(share.value, share.low, share.high)
        rows = _as_rows(self.values)
        mean = np.average(rows, axis=0, weights=self.precisions)
        if self.patient_count < MIN_PATIENTS:
            return _value(mean, None)
        if self.precisions is not None:
            return _value(mean, PatientFit(rows, np.empty((len(rows), 0)), self.patients, self.precisions).mean())
        covariance = centroid_covariance(self.values + 0j, self.patients)[: len(mean), : len(mean)]
        return _value(mean, Contrasts(mean, covariance, self.patient_count - 1))


class Comparison:
    """A sample regressed on the columns of a factor, and on others for which that is adjusted.

    A contrast gives a weight to each of the factor's columns.
    """

    def __init__(self, sample: Sample, factor: Array, others: Array, levels: Indices | None = None) -> None:
        """With each eye's level, the limits of a share keep their width where a level is at 0 or 100%."""
        self._sample, self._width = sample, _as_rows(sample.values).shape[1]
        columns = np.column_stack([factor, others]).astype(float)
        self._fit, self._columns = _fitted(sample, columns)
        self._fit_for_limits = self._fit
        if sample.is_share and levels is not None:
            self._fit_for_limits, _ = _fitted(*_with_a_yes_and_a_no(sample, columns, levels))

    def difference(self, contrast: Array) -> Value | None:
        """None where the other columns leave it open."""
        weights = self._weights(contrast[None])
        if (estimates := self._fit.estimates(weights)) is None:
            return None
        found = self._fit_for_limits.contrasts(weights)
        if not self._sample.is_share:
            return _value(estimates, found)
        limits = _value(estimates if found is None else found.estimates, found)
        share = float(np.clip(estimates[0], -1, 1))
        if limits.low is None or limits.high is None:
            return Value(share)
        return replace(limits, value=share, low=max(min(limits.low, share), -1), high=min(max(limits.high, share), 1))

    def p(self, contrasts: Array) -> float | None:
        """That all of these contrasts are zero."""
        weights = self._weights(contrasts)
        found = None if self._fit.estimates(weights) is None else self._fit_for_limits.contrasts(weights)
        return found and found.p()

    def scatter(self) -> Scatter | None:
        """What one eye adds to the uncertainty: of a vector, along its noisiest direction."""
        residuals, precisions = self._fit.residuals.reshape(-1, self._width), self._sample.precisions
        if precisions is not None:
            residuals = residuals * np.sqrt(precisions / precisions.mean())[:, None]
        freedom = max(self._fit.residual_freedom / self._width, 1)
        variances, directions = np.linalg.eigh(residuals.T @ residuals / freedom)
        if variances[-1] < 1e-10:
            return None
        correlation = fellow_correlation_of(residuals @ directions[:, -1], recode(self._sample.patients)[0])
        return Scatter(float(np.sqrt(variances[-1])), correlation)

    def _weights(self, contrasts: Array) -> Array:
        by_coordinate = np.kron(contrasts, np.eye(self._width))
        return np.pad(by_coordinate, ((0, 0), (0, self._columns - by_coordinate.shape[1])))


def _fitted(sample: Sample, columns: Array) -> tuple[PatientFit, int]:
    """The fit, and how many columns it has. The given ones come first, once for each coordinate."""
    values, precisions = sample.values, sample.precisions
    if not np.iscomplexobj(values):
        return PatientFit(values[:, None], columns, sample.patients, precisions), columns.shape[1]
    design = [np.kron(columns, np.eye(2)), np.tile([0.0, 1.0], len(values))]
    if sample.earlier is not None:
        values, precisions = steadied(sample.earlier, sample.earlier + values, columns - columns.mean(axis=0))
        design.append(coordinates(sample.earlier).ravel())
    stacked, of_rows = np.column_stack(design), None if precisions is None else precisions.repeat(2)
    fit = PatientFit(coordinates(values).reshape(-1, 1), stacked, sample.patients.repeat(2), of_rows)
    return fit, stacked.shape[1]


def _with_a_yes_and_a_no(sample: Sample, columns: Array, levels: Indices) -> tuple[Sample, Array]:
    """Agresti and Caffo's two more patients in each level, at that level's own mean of every column."""
    typical = np.repeat([columns[levels == level].mean(axis=0) for level in np.unique(levels)], 2, axis=0)
    added = np.arange(len(typical))
    patients = np.concatenate([sample.patients, sample.patients.max() + 1 + added])
    return Sample(np.concatenate([sample.values, added % 2]), patients), np.vstack([columns, typical])


def _as_rows(values: Array) -> Array:
    return coordinates(values) if np.iscomplexobj(values) else values[:, None]


def _value(estimates: Array, found: Contrasts | None) -> Value:
    estimates = estimates.round(12) + 0.0  # equal levels differ by 0, not by -1e-17
    plain = Value(float(estimates[0]))
    if len(estimates) == 2:
        x, y = estimates.tolist()
        plain = Value(float(np.hypot(x, y)), x=x, y=y)
    if found is None or np.trace(found.covariance) < _NO_VARIANCE or (p := found.p()) is None:
        return plain
    shape = squared_radius(found.dimensions, found.freedom) * found.covariance
    plain = replace(plain, error=float(np.sqrt(np.linalg.eigvalsh(found.covariance)[-1])))
    if len(estimates) == 1:
        margin = float(np.sqrt(shape[0, 0]))
        return replace(plain, low=plain.value - margin, high=plain.value + margin, p=p)
    region = ellipse_of(shape)
    sizes = np.abs(region.outline(plain.point, 721))
    return replace(plain, low=float(sizes.min()) if p < 0.05 else 0.0, high=float(sizes.max()), p=p, region=region)
