"""What a fitted model expects: for one eye, for the cohort's eyes, and along a curve."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import GROUP
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.vectors import from_vector, to_vector
from torusgui.content.view import BEST, LEVELS, MAIN_MODEL, View
from torusgui.figures.flat import CURVE
from torusgui.stats.arrays import Array, Point
from torusgui.stats.regression.base import Forecast
from torusgui.stats.regression.comparison import MODELS, Fitted, forecast_for
from torusgui.stats.regression.lines import ToroidalLine
from torusgui.stats.regression.vector import VectorRegression
from torusgui.stats.toroidal.joint_scores import JointLaw
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression.stages import COMPARISON, predictor_vectors, sample_of

SMALL_CYLINDERS = (0.5, 1.0)


@dataclass(frozen=True)
class Given:
    """The eye to predict for. `terms` are its covariates' values and its levels' places, by column."""

    axis: float
    cylinder: float | None = None
    terms: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class ExpectedReading(Point):
    """In dioptres. `radii` belong to LEVELS, and `within` to SMALL_CYLINDERS."""

    cylinder: float
    axis: float | None
    radii: tuple[float, ...]
    within: tuple[float, ...]


@dataclass(frozen=True)
class Prediction:
    """In degrees of axis. `half_widths` belong to LEVELS."""

    model: str
    axis: float
    cylinder: float | None
    expected: tuple[float, ...]
    half_widths: tuple[float, ...]
    reading: ExpectedReading | None = None


def line_of(law: ToroidalCardioid) -> ToroidalLine:
    return ToroidalLine(abs(law.kappa), law.lam, float(law.mean_direction(0.0)))


def available_models(analysis: Analysis) -> list[str]:
    comparison = COMPARISON.of(analysis)
    fitted = {MAIN_MODEL, *(comparison.models if comparison else ()), *(["extended"] if LAWS.of(analysis) else ())}
    return [key for key in MODELS if key in fitted]


def best_model(analysis: Analysis) -> str:
    comparison = COMPARISON.of(analysis)
    return (comparison.preferred or next(iter(comparison.ranking), MAIN_MODEL)) if comparison else MAIN_MODEL


def chosen_model(analysis: Analysis, view: View) -> str:
    """Or the main one, where that is not available."""
    if view.model == BEST:
        return best_model(analysis)
    return view.model if view.model in available_models(analysis) else MAIN_MODEL


def given_eye(analysis: Analysis, view: View) -> Given:
    typical, limit = typical_cylinder(analysis.cohort), analysis.scale.limit
    return Given(view.axis % limit or limit, None if typical is None else view.cylinder or typical, dict(view.terms))


def model_of(analysis: Analysis, key: str) -> Fitted:
    if key == MAIN_MODEL:
        return line_of(ESTIMATES(analysis).law)
    if key == "extended" and (laws := LAWS.of(analysis)):
        return laws.extended.curve
    return COMPARISON(analysis).models[key].model


def joint_law_of(analysis: Analysis, key: str) -> JointLaw | None:
    """Two of the models are also laws of both axes together."""
    if key == "extended" and (laws := LAWS.of(analysis)):
        return laws.extended
    return ESTIMATES(analysis).law if key == MAIN_MODEL else None


@lru_cache(maxsize=2)
def typical_cylinder(cohort: Cohort) -> float | None:
    vectors = predictor_vectors(cohort)
    return None if vectors is None or not len(vectors) else max(round(float(np.median(np.abs(vectors))), 2), 0.01)


def for_cohort(analysis: Analysis, key: str) -> Forecast:
    return forecast_for(model_of(analysis, key), sample_of(analysis))


def along_curve(analysis: Analysis, key: str, given: Given) -> Forecast:
    """At each angle of CURVE, for eyes that are otherwise like the given one."""
    return _forecast(analysis, key, given, CURVE, analysis.scale.degrees(CURVE))


def curves_by_group(analysis: Analysis, key: str, given: Given) -> dict[int, Array]:
    """The mean along CURVE in each group. Only two of the models tell groups apart."""
    if key == MAIN_MODEL:
        return {
            each.group: each.fit.distribution.mean_direction(CURVE) for each in ESTIMATES(analysis).groups if each.fit
        }
    coded = [c for c in analysis.terms.coded if c.is_group and MODELS[key].needs_readings]
    members = {group: replace(given, terms=given.terms | {GROUP: group}) for each in coded for group in each.levels}
    return {group: along_curve(analysis, key, eye).mean for group, eye in members.items()}


def group_of(analysis: Analysis, key: str, given: Given) -> int | None:
    """That the prediction is for, if it is for one."""
    group = analysis.terms.completed(given.terms).get(GROUP) if MODELS[key].needs_readings else None
    return None if group is None else int(group)


def predict(analysis: Analysis, key: str, given: Given) -> Prediction:
    scale, axes = analysis.scale, np.array([given.axis])
    forecast = _forecast(analysis, key, given, scale.angle(axes), axes)
    widths = tuple(float(scale.degrees(forecast.half_width(level)[0])) for level in LEVELS)
    expected = scale.candidates(float(forecast.mean[0]))
    return Prediction(key, given.axis, given.cylinder, expected, widths, _reading(analysis, key, given))


def predict_in_reverse(analysis: Analysis, axis: float) -> tuple[float, ...]:
    """The mean predictor of eyes with this response, under the fitted joint law."""
    scale = analysis.scale
    return scale.candidates(float(ESTIMATES(analysis).law.reverse_mean_direction(scale.angle(axis))))


def _forecast(analysis: Analysis, key: str, given: Given, theta: Array, axes: Array) -> Forecast:
    model, vectors = model_of(analysis, key), None if given.cylinder is None else to_vector(given.cylinder, axes)
    return model.forecast(theta, vectors, analysis.terms.row(given.terms).repeat(len(theta), axis=0))


def _reading(analysis: Analysis, key: str, given: Given) -> ExpectedReading | None:
    model = model_of(analysis, key)
    if not isinstance(model, VectorRegression) or given.cylinder is None:
        return None
    law = model.predict(to_vector([given.cylinder], [given.axis]), analysis.terms.row(given.terms))
    mean, radii = complex(law.mean[0]), tuple(float(law.radius(level)[0]) for level in LEVELS)
    within = tuple(float(law.chance_recorded_within(limit)[0]) for limit in SMALL_CYLINDERS)
    return ExpectedReading(mean.real, mean.imag, *from_vector(mean), radii, within)
