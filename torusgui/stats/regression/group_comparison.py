"""Fit every model of the axis to each group alone, and score it on that group's unseen patients."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array, Indices, Mask
from torusgui.stats.regression.base import Sample
from torusgui.stats.regression.comparison import MODELS, Model, Scored, forecast_for, hold_out, ranked, score
from torusgui.stats.regression.held_out import HeldOut, PairScores, score_pairs
from torusgui.stats.regression.margin import FOLDS, Margin
from torusgui.stats.toroidal.joint_scores import learners


@dataclass(frozen=True)
class GroupComparison:
    """The models are ranked over the eyes of all these groups, so that one model serves them all."""

    groups: dict[int, dict[str, Scored]]
    stretches: dict[int, dict[str, tuple[float, ...]]]
    """Of each model's intervals in each group, as `PairScores.stretches` gives them."""
    overall: dict[str, HeldOut]
    ranking: tuple[str, ...]
    over_runner_up: Margin | None
    over_no_change: dict[str, Margin]
    preferred: str | None


def compare_by_group(
    sample: Sample,
    keys: list[str],
    members: dict[int, Mask],
    clusters: Indices,
    fold: Indices,
    scorable: Mask,
    tolerances: tuple[float, ...],
    progress: Progress = SILENT,
) -> GroupComparison:
    """The vector regression knows the groups already, so it is fitted as ever and only scored by group."""
    sample = replace(sample, is_thorough=False)
    counted = scorable & np.logical_or.reduce(list(members.values()))
    groups: dict[int, dict[str, Scored]] = {group: {} for group in members}
    stretches: dict[int, dict[str, tuple[float, ...]]] = {group: {} for group in members}
    held_out = {}
    for key, (_, part) in zip(keys, progress.batches(len(keys), 1), strict=True):
        model = MODELS[key]
        if model.needs_readings:
            fits, scores = dict.fromkeys(members, model.fit(sample, part)), hold_out(model, sample, fold, part)
        else:
            fits = {group: model.fit(sample.take(inside), part) for group, inside in members.items()}
            scores = _hold_out_by_group(model, sample, members, fold, part)
        held_out[key] = PairScores(*scores[:, counted])
        for group, inside in members.items():
            own = PairScores(*scores[:, inside & scorable])
            groups[group][key] = score(model, fits[group], sample.take(inside), own.summary(tolerances))
            stretches[group][key] = own.stretches()
    overall = {key: scores.summary(tolerances) for key, scores in held_out.items()}
    return GroupComparison(groups, stretches, overall, *ranked(held_out, clusters[counted], sample))


def _hold_out_by_group(
    model: Model, sample: Sample, members: dict[int, Mask], fold: Indices, progress: Progress
) -> Array:
    """As `hold_out`, with NaN for the pairs of other groups."""
    scores = np.full((len(PairScores._fields), len(fold)), np.nan)
    for number, (_, part) in enumerate(progress.batches(FOLDS, 1)):
        for inside in members.values():
            if (held := inside & (fold == number)).any():
                fitted, unseen = model.fit(sample.take(learners(inside, fold == number)), part), sample.take(held)
                scores[:, held] = score_pairs(forecast_for(fitted, unseen), unseen)
    return scores
