"""Scores of forecasts for pairs that a model has not seen, and the choice among models that score alike."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, signed
from torusgui.stats.regression.base import CauchyForecast, Forecast, Sample
from torusgui.stats.toroidal.joint_scores import LOWEST_GAIN

BANDS = (0.5, 0.8, 0.95)
RANDOM_ERROR = np.pi / 3
"""An angle is nearly random if it is missed by this much on average: 30° of axis, where a blind guess has 45°."""
_ENOUGH_COVERAGE = 0.90
_AS_NARROW = 1.1  # times the narrowest interval


@dataclass(frozen=True)
class HeldOut:
    """Cross-validated scores. `gain` is the mean log density less a uniform guess's; errors are in radians."""

    gain: float
    mean_error: float
    median_error: float
    within: tuple[float, ...]
    coverage: float
    """Of the 95% intervals."""
    coverage_50: float
    coverage_80: float
    half_width: float
    """The median, of the 95% intervals."""


class PairScores(NamedTuple):
    gain: Array
    error: Array
    half_width_50: Array
    half_width_80: Array
    half_width_95: Array

    def summary(self, tolerances: tuple[float, ...]) -> HeldOut:
        return HeldOut(
            gain=float(self.gain.mean()),
            mean_error=float(self.error.mean()),
            median_error=float(np.median(self.error)),
            within=tuple(float(np.mean(self.error <= tolerance + 1e-9)) for tolerance in tolerances),
            coverage=float(np.mean(self.error <= self.half_width_95)),
            coverage_50=float(np.mean(self.error <= self.half_width_50)),
            coverage_80=float(np.mean(self.error <= self.half_width_80)),
            half_width=float(np.median(self.half_width_95)),
        )

    def stretches(self) -> tuple[float, ...]:
        """For each of BANDS, the factor by which the intervals would have held just that share of these pairs."""
        widths = (self.half_width_50, self.half_width_80, self.half_width_95)
        # This quantile of n values is exceeded by a new one with just the chance that is asked for.
        return tuple(
            float(np.quantile(self.error / width, share, method="weibull"))
            for share, width in zip(BANDS, widths, strict=True)
        )


@dataclass(frozen=True, eq=False)
class Calibrated:
    """A forecast whose intervals are stretched or shrunk by what unseen pairs needed."""

    forecast: Forecast
    stretches: tuple[float, ...]
    least: float
    """Half the step to which the angles were rounded."""

    @property
    def mean(self) -> Array:
        return self.forecast.mean

    def logpdf(self, phi: Array) -> Array:
        return self.forecast.logpdf(phi)

    def half_width(self, level: float) -> Array:
        """Never narrower than at a lower level."""
        levels = [*(share for share in BANDS if share < level), level]
        widths = [np.interp(share, BANDS, self.stretches) * self.forecast.half_width(share) for share in levels]
        return np.clip(np.max(widths, axis=0), self.least, np.pi)


def log_density(forecast: Forecast, sample: Sample) -> Array:
    """No model earns more than 1/step, which is certainty about the rounded angle."""
    return np.minimum(forecast.logpdf(sample.phi), -np.log(min(sample.step, np.pi)))


def score_pairs(forecast: Forecast, unseen: Sample) -> PairScores:
    gain = np.maximum(log_density(forecast, unseen) + np.log(TAU), LOWEST_GAIN)
    error = np.abs(signed(unseen.phi - forecast.mean))
    return PairScores(gain, error, *(forecast.half_width(level) for level in BANDS))


def with_useful_intervals(scores: dict[str, HeldOut], patients: int, rho_limit: float) -> list[str]:
    """The models whose 95% intervals cover, and are about as narrow as any that do. Never empty."""
    enough = min(_ENOUGH_COVERAGE, 0.95 - 2 * np.sqrt(0.95 * 0.05 / patients))
    covering = [key for key, score in scores.items() if score.coverage >= enough] or list(scores)
    # Rounding stops some models from being any sharper than this, so narrower intervals count as equal.
    sharpest = CauchyForecast(np.zeros(1), rho_limit).half_width(0.95)[0]
    widths = {key: max(scores[key].half_width, sharpest) for key in covering}
    return [key for key in covering if widths[key] <= _AS_NARROW * min(widths.values())]
