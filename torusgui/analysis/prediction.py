"""What a fitted model expects: for one eye, for the cohort's eyes, and along a curve."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.stages import predictor_vectors
from torusgui.clinic.vectors import to_vector
from torusgui.stats.circular import TAU
from torusgui.stats.regression.base import Forecast, Regression
from torusgui.stats.regression.lines import ToroidalLine
from torusgui.stats.toroidal import ToroidalCardioid

LEVELS = (0.5, 0.8, 0.95)
MAIN_MODEL = "toroidal"
# Stops just short of 2π, which is 0 again and so the other side of the seam.
CURVE = np.linspace(0, TAU - 1e-9, 721)


@dataclass(frozen=True)
class Prediction:
    """In degrees of axis. `half_widths` belong to LEVELS."""

    model: str
    axis: float
    cylinder: float | None
    expected: tuple[float, ...]
    half_widths: tuple[float, ...]


def line_of(law: ToroidalCardioid) -> ToroidalLine:
    return ToroidalLine(abs(law.kappa), law.lam, float(law.mean_direction(0.0)))


def available_models(analysis: Analysis) -> list[str]:
    comparison = analysis.results.comparison
    return list(comparison.models) if comparison else [MAIN_MODEL]


def model_of(analysis: Analysis, key: str) -> Regression:
    if key == MAIN_MODEL:
        return line_of(analysis.estimates.law)
    assert analysis.results.comparison is not None
    return analysis.results.comparison.models[key].model


def typical_cylinder(analysis: Analysis) -> float | None:
    vectors = predictor_vectors(analysis.cohort)
    return None if vectors is None else max(round(float(np.median(np.abs(vectors))), 2), 0.01)


def for_cohort(analysis: Analysis, key: str) -> Forecast:
    return model_of(analysis, key).forecast(analysis.cohort.theta, predictor_vectors(analysis.cohort))


def along_curve(analysis: Analysis, key: str, cylinder: float | None) -> Forecast:
    """At each angle of CURVE, for eyes with this cylinder."""
    vectors = None if cylinder is None else to_vector(cylinder, analysis.cohort.scale.degrees(CURVE))
    return model_of(analysis, key).forecast(CURVE, vectors)


def predict(analysis: Analysis, key: str, axis: float, cylinder: float | None) -> Prediction:
    scale = analysis.cohort.scale
    vectors = None if cylinder is None else to_vector([cylinder], [axis])
    forecast = model_of(analysis, key).forecast(scale.angle([axis]), vectors)
    widths = tuple(float(scale.degrees(forecast.half_width(level)[0])) for level in LEVELS)
    return Prediction(key, axis, cylinder, scale.candidates(float(forecast.mean[0])), widths)


def predict_in_reverse(analysis: Analysis, axis: float) -> tuple[float, ...]:
    """The mean predictor of eyes with this response, under the fitted joint law."""
    scale = analysis.cohort.scale
    return scale.candidates(float(analysis.estimates.law.reverse_mean_direction(scale.angle(axis))))
