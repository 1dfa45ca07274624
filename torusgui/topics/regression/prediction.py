"""What a fitted model expects: for one eye, for the cohort's eyes, and along a curve."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.terms import GROUP
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.vectors import from_vector, to_vector
from torusgui.content.view import LEVELS, MAIN_MODEL, View
from torusgui.figures.flat import CURVE
from torusgui.stats.arrays import Array, Point
from torusgui.stats.regression.base import Forecast
from torusgui.stats.regression.comparison import MODELS, Fitted, forecast_for
from torusgui.stats.regression.held_out import RANDOM_ERROR, Calibrated
from torusgui.stats.regression.vector import VectorRegression
from torusgui.stats.regression.vector_groups import GroupRegressions, terms_for
from torusgui.topics.fit import picker
from torusgui.topics.fit.group_laws import members_of
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression.models import available_models, held_out_of, model_of, stretches_of
from torusgui.topics.regression.stages import predictor_vectors, sample_of

SMALL_CYLINDERS = (0.5, 1.0)
_RANDOM_WIDTH = 0.6 * np.pi  # an 80% interval of ±54° of axis, where a blind guess's is ±72°


@dataclass(frozen=True)
class Given:
    """The eye to predict for. `terms` are its covariates' values and its levels' places, by column."""

    axis: float
    cylinder: float | None = None
    terms: dict[str, float] = field(default_factory=dict)
    group: int = ALL
    """Whose fit predicts it."""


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
    reading: ExpectedReading | None
    group: int
    reverse: tuple[float, ...]
    """The mean predictor of eyes whose response is `axis`, under the toroidal law."""
    is_nearly_random: bool
    mean_cylinder: float | None
    """Of such eyes, by the vector regression. Beside another model, it is given only for a nearly random axis."""


def given_eye(analysis: Analysis, view: View, group: int = ALL) -> Given:
    typical, limit = typical_cylinder(analysis.cohort), analysis.scale.limit
    cylinder = None if typical is None else view.cylinder or typical
    return Given(view.axis % limit or limit, cylinder, dict(view.terms), group)


@lru_cache(maxsize=2)
def typical_cylinder(cohort: Cohort) -> float | None:
    vectors = predictor_vectors(cohort)
    return None if vectors is None or not len(vectors) else max(round(float(np.median(np.abs(vectors))), 2), 0.01)


def for_cohort(analysis: Analysis, key: str, group: int = ALL) -> Forecast:
    """For the eyes of this group, by its own fit where it has one."""
    return forecast_for(model_of(analysis, key, group), sample_of(analysis).take(members_of(analysis.cohort, group)))


def expected_angles(analysis: Analysis, key: str, groups: Sequence[int]) -> Array:
    """Of every eye with both axes: by its own group's fit in these groups, and by the pooled one in the rest."""
    mean = for_cohort(analysis, key).mean.copy()
    for group in (group for group in groups if picker.own_laws(analysis, group)):
        mean[members_of(analysis.cohort, group)] = for_cohort(analysis, key, group).mean
    return mean


def along_curve(analysis: Analysis, key: str, given: Given) -> Forecast:
    """At each angle of CURVE, for eyes that are otherwise like the given one."""
    return _forecast(analysis, key, given, CURVE, analysis.scale.degrees(CURVE))


def curves_by_group(analysis: Analysis, key: str, given: Given) -> dict[int, Array]:
    """The mean along CURVE in each group, for the two models that show them among all eyes."""
    if key == MAIN_MODEL:
        return {
            each.group: each.fit.distribution.mean_direction(CURVE) for each in ESTIMATES(analysis).groups if each.fit
        }
    groups = analysis.terms.groups if MODELS[key].needs_readings else ()
    return {group: along_curve(analysis, key, replace(given, group=group)).mean for group in groups}


def group_of(analysis: Analysis, key: str, given: Given) -> int:
    """That the prediction is for. The vector regression is always for one, as no eye is in an average of groups."""
    if given.group != ALL or not MODELS[key].needs_readings:
        return given.group
    return int(analysis.terms.completed(given.terms).get(GROUP, ALL))


def predict(analysis: Analysis, key: str, given: Given) -> Prediction:
    scale, axes, model = analysis.scale, np.array([given.axis]), MODELS[key]
    forecast = _forecast(analysis, key, given, scale.angle(axes), axes)
    is_random = bool(forecast.half_width(0.8)[0] >= _RANDOM_WIDTH)
    if not model.needs_readings:
        # In a small group such a model can be sure of a pattern that unseen eyes do not bear out.
        held = held_out_of(analysis, key, given.group)
        is_random |= held is not None and held.mean_error >= RANDOM_ERROR
    knows_its_group = given.group != ALL or not analysis.terms.groups
    reading, mean_cylinder = None, None
    if model.needs_readings or (is_random and knows_its_group):
        reading, mean_cylinder = _whole_reading(analysis, given)
    law = picker.toroidal_fit(analysis, given.group).distribution
    return Prediction(
        model=key,
        axis=given.axis,
        cylinder=given.cylinder if model.needs_vectors else None,
        expected=scale.candidates(float(forecast.mean[0])),
        half_widths=tuple(float(scale.degrees(forecast.half_width(level)[0])) for level in LEVELS),
        reading=reading if model.needs_readings else None,
        group=group_of(analysis, key, given),
        reverse=scale.candidates(float(law.reverse_mean_direction(scale.angle(given.axis)))),
        is_nearly_random=is_random,
        mean_cylinder=mean_cylinder,
    )


def calibrated(analysis: Analysis, key: str, group: int, forecast: Forecast) -> Forecast:
    stretches = stretches_of(analysis, key, group)
    return Calibrated(forecast, stretches, analysis.cohort.angle_step / 2) if stretches else forecast


def _forecast(analysis: Analysis, key: str, given: Given, theta: Array, axes: Array) -> Forecast:
    model, row = _model_and_terms(analysis, key, given)
    vectors = None if given.cylinder is None else to_vector(given.cylinder, axes)
    forecast = model.forecast(theta, vectors, row.repeat(len(theta), axis=0))
    return calibrated(analysis, key, given.group, forecast)


def _model_and_terms(analysis: Analysis, key: str, given: Given) -> tuple[Fitted, Array]:
    terms, model, group = analysis.terms, model_of(analysis, key, given.group), group_of(analysis, key, given)
    row = terms.row(given.terms | {GROUP: group})
    if terms.groups and group not in terms.groups:
        # A group of one patient has no term, so it gets the study's average and not the first group's.
        row[:, : len(terms.groups) - 1] = 0
    if isinstance(model, GroupRegressions):
        return model.of(group), terms_for(model.of(group), row)
    return model, row


def _whole_reading(analysis: Analysis, given: Given) -> tuple[ExpectedReading | None, float | None]:
    """By the vector regression, with the mean cylinder."""
    if given.cylinder is None or "vector" not in available_models(analysis):
        return None, None
    model, row = _model_and_terms(analysis, "vector", given)
    assert isinstance(model, VectorRegression)
    start = to_vector([given.cylinder], [given.axis])
    law = model.predict(start, row)
    mean, radii = complex(law.mean[0]), tuple(float(law.radius(level)[0]) for level in LEVELS)
    within = tuple(float(law.chance_recorded_within(limit)[0]) for limit in SMALL_CYLINDERS)
    return ExpectedReading(mean.real, mean.imag, *from_vector(mean), radii, within), float(
        model.mean_cylinder(start, row)[0]
    )
