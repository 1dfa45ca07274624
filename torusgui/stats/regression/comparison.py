"""Fit every model, and score each on pairs that it has not seen."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from torusgui.progress import SILENT, Progress
from torusgui.stats.circular import TAU, Array, qq_distance, signed
from torusgui.stats.clusters import folds, mean_and_error
from torusgui.stats.fitting import aic, bic
from torusgui.stats.regression.base import Regression, Sample
from torusgui.stats.regression.lines import NoChange, ToroidalLine, fit_closed, fit_no_change, fit_toroidal
from torusgui.stats.regression.mobius import Mobius, fit_mobius
from torusgui.stats.regression.vector_shift import VectorShift, fit_vector_shift

FOLDS = 5
# A cardioid with κ = 1 gives density 0 opposite its mean. One such held-out pair must not make a score infinite.
_LOWEST_GAIN = -20.0
_NEGLIGIBLE = 1e-4  # of gain

Fitted = ToroidalLine | NoChange | Mobius | VectorShift


class Model(NamedTuple):
    name: str
    fit: Callable[[Sample, Progress], Fitted]
    parameters: int
    needs_vectors: bool = False


MODELS = {
    "toroidal": Model("Toroidal", fit_toroidal, 3),
    "toroidal_closed": Model("Toroidal, closed", fit_closed, 3),
    "mobius": Model("Möbius", fit_mobius, 4),
    "no_change": Model("No change", fit_no_change, 1),
    "vector_shift": Model("Vector shift", fit_vector_shift, 4, needs_vectors=True),
}


@dataclass(frozen=True)
class HeldOut:
    """Cross-validated scores. `gain` is the mean log density less a uniform guess's; errors are in radians."""

    gain: float
    mean_error: float
    median_error: float
    within: tuple[float, ...]
    coverage: float


@dataclass(frozen=True)
class Scored:
    model: Fitted
    loglik: float
    aic: float
    bic: float
    qq_distance: float
    held_out: HeldOut | None


@dataclass(frozen=True)
class Margin:
    """The lead of one model over another in held-out gain, with its 95% interval by cluster."""

    lead: float
    low: float
    high: float

    @property
    def is_clear(self) -> bool:
        return self.low > _NEGLIGIBLE


@dataclass(frozen=True)
class Comparison:
    """`ranking` is best first by held-out gain, and is empty where there are too few clusters to hold any out."""

    models: dict[str, Scored]
    ranking: tuple[str, ...]
    over_runner_up: Margin | None
    over_no_change: dict[str, Margin]


def compare_models(
    sample: Sample,
    clusters: Array,
    scorable: Array,
    tolerances: tuple[float, ...],
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> Comparison:
    """Only the `scorable` pairs count towards held-out scores. `tolerances` are the errors that `within` reports."""
    keys = [key for key, model in MODELS.items() if sample.vectors is not None or not model.needs_vectors]
    fold = folds(clusters, FOLDS, rng)
    can_hold_out = len(np.unique(clusters[scorable])) >= FOLDS
    scored, gains = {}, {}
    for index, key in enumerate(keys):
        model, part = MODELS[key], progress.part(index / len(keys), (index + 1) / len(keys))
        fitted, held_out = model.fit(sample, part), None
        if can_hold_out:
            gains[key], errors, covered = _hold_out(model, sample, fold, part)[:, scorable]
            within = tuple(float(np.mean(errors <= tolerance + 1e-9)) for tolerance in tolerances)
            held_out = HeldOut(
                float(gains[key].mean()), float(errors.mean()), float(np.median(errors)), within, float(covered.mean())
            )
        scored[key] = _score(fitted, model.parameters, sample, held_out)
    if not gains:
        return Comparison(scored, (), None, {})
    ranking = tuple(sorted(gains, key=lambda key: (-round(gains[key].mean(), 4), MODELS[key].parameters)))
    patients = clusters[scorable]
    return Comparison(
        scored,
        ranking,
        _margin(gains[ranking[0]] - gains[ranking[1]], patients),
        {key: _margin(gains[key] - gains["no_change"], patients) for key in ranking if key != "no_change"},
    )


def _score(model: Fitted, parameters: int, sample: Sample, held_out: HeldOut | None) -> Scored:
    forecast = model.forecast(sample.theta, sample.vectors)
    loglik, n = float(forecast.logpdf(sample.phi).sum()), len(sample.phi)
    distance = qq_distance(sample.phi, forecast.mean)
    return Scored(model, loglik, aic(loglik, parameters), bic(loglik, parameters, n), distance, held_out)


def _hold_out(model: Model, sample: Sample, fold: Array, progress: Progress) -> Array:
    """Rows of each pair's gain, error and whether its 95% interval held it."""
    scores = np.empty((3, len(fold)))
    for number, (_, part) in enumerate(progress.batches(FOLDS, 1)):
        fitted: Regression = model.fit(sample.take(fold != number), part)
        unseen = sample.take(fold == number)
        forecast = fitted.forecast(unseen.theta, unseen.vectors)
        error = np.abs(signed(unseen.phi - forecast.mean))
        gain = np.maximum(forecast.logpdf(unseen.phi) + np.log(TAU), _LOWEST_GAIN)
        scores[:, fold == number] = gain, error, error <= forecast.half_width(0.95)
    return scores


def _margin(differences: Array, clusters: Array) -> Margin:
    lead, error = mean_and_error(differences, clusters)
    reach = float(scipy.special.stdtrit(len(np.unique(clusters)) - 1, 0.975)) * error
    return Margin(lead, lead - reach, lead + reach)
