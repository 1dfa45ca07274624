"""The vector regression where groups keep different shares of their cylinder, and its error on unseen patients."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.regression.base import WholeReadings
from torusgui.stats.regression.vector import VectorRegression, fit_vector_regression
from torusgui.stats.regression.vector_forecast import VectorForecast

_FEWEST_EYES = 3  # that a fold may leave a group to learn from


@dataclass(frozen=True)
class GroupRegressions:
    """A regression for each group, with its own slope, shift, covariates' effects and scatter."""

    pooled: VectorRegression
    """With one slope for all. It serves the eyes whose group has no regression of its own."""
    own: dict[int, VectorRegression]

    def of(self, group: int | None) -> VectorRegression:
        return self.pooled if group is None else self.own.get(group, self.pooled)


def fit_as_planned(
    readings: WholeReadings, harmonic: int = 1, progress: Progress = SILENT
) -> VectorRegression | GroupRegressions:
    def fit(eyes: WholeReadings, first_term: int, by_least_squares: bool) -> VectorRegression:
        terms = None if eyes.terms is None else eyes.terms[:, first_term:]
        fitted = fit_vector_regression(eyes.earlier, eyes.later, terms, progress, by_least_squares)
        return replace(fitted, harmonic=harmonic)

    plan, own = readings.plan, {}
    for group, by_least_squares in plan.own.items():
        members = readings.take(np.asarray(readings.groups == group))
        if len(members.later) >= _FEWEST_EYES:
            own[group] = fit(members, plan.group_columns, by_least_squares)
    if not own:
        return fit(readings, 0, plan.by_least_squares)
    # Among groups that differ, the likelihood would settle on one of them. Least squares gives their average.
    return GroupRegressions(fit(readings, 0, True), own)


def terms_for(model: VectorRegression, terms: Array) -> Array:
    """The columns that this regression uses. A group's own has none for the group, which come first."""
    return terms[:, terms.shape[1] - len(model.effects) :]


def predict_each(
    model: VectorRegression | GroupRegressions, earlier: Vectors, terms: Array | None, groups: Indices | None
) -> VectorForecast:
    """The law of each new eye, by its own group's regression where there is one."""
    if isinstance(model, VectorRegression):
        return model.predict(earlier, terms)
    law = model.pooled.predict(earlier, terms)
    doubt = np.broadcast_to(law.doubt, law.mean.shape).copy()
    for group, own in model.own.items():
        members = np.asarray(groups == group)
        of_members = own.predict(earlier[members], None if terms is None else terms_for(own, terms[members]))
        law.mean[members], law.scale[members], doubt[members] = of_members.mean, of_members.scale, of_members.doubt
    return replace(law, doubt=doubt)


def held_out_readings(readings: WholeReadings, fold: Indices, progress: Progress = SILENT) -> VectorForecast:
    """Each eye's law, by the regression that was fitted to the other folds."""
    mean, scale = np.empty(len(fold), complex), np.empty(len(fold))
    for number, (_, part) in enumerate(progress.batches(int(fold.max()) + 1, 1)):
        held = fold == number
        model, unseen = fit_as_planned(readings.take(~held), progress=part), readings.take(held)
        law = predict_each(model, unseen.earlier, unseen.terms, unseen.groups)
        mean[held], scale[held] = law.mean, law.scale
    return VectorForecast(mean, scale)
