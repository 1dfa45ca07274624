"""Fit every model, and score each on pairs that it has not seen."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices, Mask
from torusgui.stats.circular import qq_distance
from torusgui.stats.patients.clusters import folds
from torusgui.stats.regression.base import Forecast, Sample
from torusgui.stats.regression.held_out import (
    RANDOM_ERROR,
    HeldOut,
    PairScores,
    log_density,
    score_pairs,
    with_useful_intervals,
)
from torusgui.stats.regression.lines import NoChange, ToroidalLine, fit_closed, fit_no_change, fit_toroidal
from torusgui.stats.regression.margin import FOLDS, Margin, margin
from torusgui.stats.regression.mobius import Mobius, fit_mobius
from torusgui.stats.regression.vector import VectorRegression
from torusgui.stats.regression.vector_groups import GroupRegressions, fit_as_planned, predict_each
from torusgui.stats.regression.vector_shift import VectorShift, fit_vector_shift
from torusgui.stats.toroidal.extended_fit import fit_curve
from torusgui.stats.toroidal.extended_parts import ExtendedCurve
from torusgui.stats.toroidal.fitting import MIN_PAIRS, aic, bic

_MOST_KEPT = 2 / 3

Fitted = ToroidalLine | ExtendedCurve | NoChange | Mobius | VectorShift | VectorRegression
"""A model that forecasts with no need to know an eye's group."""


class Model(NamedTuple):
    name: str
    fit: Callable[[Sample, Progress], Fitted | GroupRegressions]
    parameters: int
    """Not counting those of groups and covariates."""
    needs_vectors: bool = False
    needs_readings: bool = False


def _fit_to_readings(sample: Sample, progress: Progress) -> VectorRegression | GroupRegressions:
    assert sample.readings is not None
    return fit_as_planned(sample.readings, sample.harmonic, progress)


MODELS = {
    "toroidal": Model("Toroidal", fit_toroidal, 3),
    "toroidal_closed": Model("Toroidal, closed", fit_closed, 3),
    "extended": Model("Toroidal, extended", lambda sample, progress: fit_curve(sample.theta, sample.phi, progress), 7),
    "mobius": Model("Möbius", fit_mobius, 4),
    "no_change": Model("No change", fit_no_change, 1),
    "vector_shift": Model("Vector shift", fit_vector_shift, 4, needs_vectors=True),
    "vector": Model("Vector regression", _fit_to_readings, 5, needs_vectors=True, needs_readings=True),
}


@dataclass(frozen=True)
class Scored:
    """`loglik` is that of the axes. A model fitted to whole readings has no AIC or BIC that compares with the rest."""

    model: Fitted | GroupRegressions
    loglik: float
    aic: float | None
    bic: float | None
    qq_distance: float
    held_out: HeldOut | None


class Ranking(NamedTuple):
    """The fields of a `Comparison` that follow its models."""

    ranking: tuple[str, ...]
    over_runner_up: Margin | None
    over_no_change: dict[str, Margin]
    preferred: str | None


@dataclass(frozen=True)
class Comparison:
    """`ranking` is best first by held-out gain, and is empty where there are too few clusters to hold any out."""

    models: dict[str, Scored]
    ranking: tuple[str, ...]
    over_runner_up: Margin | None
    over_no_change: dict[str, Margin]
    preferred: str | None
    """Of the models within noise of the best, the simplest whose 95% intervals cover and are about the narrowest.

    It is the vector regression where much of the cylinder goes. So it is, if that is within noise, where groups keep
    different shares of their cylinder, or the axis is nearly random.
    """


def compare_models(
    sample: Sample,
    clusters: Indices,
    scorable: Mask,
    tolerances: tuple[float, ...],
    rng: np.random.Generator,
    progress: Progress = SILENT,
    left_out: tuple[str, ...] = (),
) -> Comparison:
    """Only the `scorable` pairs count towards held-out scores. `tolerances` are the errors that `within` reports."""
    fold, patients = folds(clusters, FOLDS, rng), clusters[scorable]
    keys = possible_models(sample, fold, left_out)
    scored, held_out = {}, {}
    for key, (_, part) in zip(keys, progress.batches(len(keys), 1), strict=True):
        model, summary = MODELS[key], None
        fitted = model.fit(sample, part)
        if len(np.unique(patients)) >= FOLDS:
            held_out[key] = PairScores(*hold_out(model, sample, fold, part)[:, scorable])
            summary = held_out[key].summary(tolerances)
        scored[key] = score(model, fitted, sample, summary)
    return Comparison(scored, *ranked(held_out, patients, sample))


def possible_models(sample: Sample, fold: Indices, left_out: tuple[str, ...]) -> list[str]:
    return [key for key, model in MODELS.items() if key not in left_out and _can_fit(model, sample, fold)]


def ranked(held_out: dict[str, PairScores], patients: Indices, sample: Sample) -> Ranking:
    if not held_out:
        return Ranking((), None, {}, None)
    gains = {key: scores.gain for key, scores in held_out.items()}
    ranking = tuple(sorted(gains, key=lambda key: (-round(gains[key].mean(), 4), MODELS[key].parameters)))
    behind = {key: margin(gains[ranking[0]] - gains[key], patients) for key in ranking}
    tied = {key: held_out[key].summary(()) for key in ranking if not behind[key].is_clear}
    useful = with_useful_intervals(tied, len(np.unique(patients)), sample.rho_limit)
    preferred = min(useful, key=lambda key: MODELS[key].parameters)
    has_own_slopes = sample.readings is not None and bool(sample.readings.plan.own)
    is_a_match = "vector" in tied and (has_own_slopes or tied[ranking[0]].mean_error >= RANDOM_ERROR)
    if is_a_match or ("vector" in ranking and _much_of_the_cylinder_goes(sample)):
        # The cylinder then tells more than the axis, and no other model predicts it.
        preferred = "vector"
    over_no_change = {key: margin(gains[key] - gains["no_change"], patients) for key in ranking if key != "no_change"}
    return Ranking(ranking, behind[ranking[1]], over_no_change, preferred)


def _much_of_the_cylinder_goes(sample: Sample) -> bool:
    readings = sample.readings
    return readings is not None and np.abs(readings.later).mean() <= _MOST_KEPT * np.abs(readings.earlier).mean()


def forecast_for(model: Fitted | GroupRegressions, sample: Sample) -> Forecast:
    """The model's forecast for each pair of the sample, with its groups and covariates where the model uses them."""
    if isinstance(model, GroupRegressions):
        assert sample.vectors is not None
        return predict_each(model, sample.vectors, sample.terms, sample.groups).axis(sample.harmonic)
    return model.forecast(sample.theta, sample.vectors, sample.terms)


def _can_fit(model: Model, sample: Sample, fold: Indices) -> bool:
    if model.needs_vectors and sample.vectors is None:
        return False
    if not model.needs_readings:
        return True
    if sample.readings is None or len(sample.readings.later) < MIN_PAIRS:
        return False
    return all(len(sample.readings.without_patients_of(fold == number).later) for number in range(FOLDS))


def score(model: Model, fitted: Fitted | GroupRegressions, sample: Sample, held_out: HeldOut | None) -> Scored:
    forecast = forecast_for(fitted, sample)
    loglik, n = float(log_density(forecast, sample).sum()), len(sample.phi)
    distance = qq_distance(sample.phi, forecast.mean)
    if model.needs_readings:
        return Scored(fitted, loglik, None, None, distance, held_out)
    return Scored(fitted, loglik, aic(loglik, model.parameters), bic(loglik, model.parameters, n), distance, held_out)


def hold_out(model: Model, sample: Sample, fold: Indices, progress: Progress) -> Array:
    """A row for each of `PairScores`, and a column for each pair."""
    scores = np.empty((len(PairScores._fields), len(fold)))
    for number, (_, part) in enumerate(progress.batches(FOLDS, 1)):
        held = fold == number
        fitted, unseen = model.fit(sample.without(held), part), sample.take(held)
        scores[:, held] = score_pairs(forecast_for(fitted, unseen), unseen)
    return scores
