"""What each result rests on, so that it is worked out again only when that changes."""

import hashlib
from collections.abc import Iterable

import numpy as np

from torusgui.analysis.inputs import Settings
from torusgui.clinic.aims import Purpose
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.levels import natural_order
from torusgui.clinic.study import Visit
from torusgui.stats.arrays import Array


def digests_of(cohort: Cohort, settings: Settings, purpose: Purpose) -> dict[str, str]:
    """A digest of each thing that a stage can depend on."""
    eyes, rules = cohort.eyes, cohort.rules
    from_random_starts = settings.optimizer == "nelder-mead"
    pair = [eyes.change] if eyes.change and not eyes.has_pair else [eyes.earlier, eyes.later]
    lens = [eyes.lens.intended, *(axes.axis for axes in eyes.lens.achieved)] if eyes.lens else []
    chosen = [each for each in eyes.columns if each.column in settings.named_columns]
    parts: dict[str, Iterable[object]] = {
        "axes": (
            cohort.predictor.axis[cohort.used],
            cohort.response.axis[cohort.used],
            rules.multiplier,
            cohort.imputed,
        ),
        "patients": (cohort.used, eyes.patient, eyes.side),
        "readings": (*_readings(pair), rules.swapped, cohort.with_vectors, cohort.included),
        "groups": (eyes.group, len(eyes.groups)),
        "covariates": [
            part for factor in eyes.covariates for part in (factor.column, factor.values, factor.levels is None)
        ],
        "target": (eyes.target, eyes.spans_surgery),
        "incision": (eyes.incision, settings.incisions and tuple(map(float, settings.incisions)), rules.mirror_left),
        "timeline": (*_readings(eyes.timeline), cohort.included, rules.scale.is_astigmatism),
        "visits": [
            part for v in eyes.visits for part in (*_readings([v]), v.series, v.place, v.days, v.before_surgery)
        ],
        "lens": (*lens, cohort.included),
        "numbers": (
            *(
                part
                for each in eyes.numbers
                for part in (each.kind, each.columns, each.values, each.place, each.before_surgery)
            ),
            *(visit.sphere for visit in eyes.visits),
        ),
        "methods": (eyes.pair, *((visit.name, visit.is_repeat) for visit in eyes.visits)),
        "predictions": [each.vectors for each in eyes.predictions],
        "questions": (
            *(settings.questions, purpose.aim, purpose.guessed, natural_order(eyes.groups)),
            *(part for each in (*eyes.covariates, *chosen) for part in (each.column, each.values, each.levels)),
            *(eyes.groups if any(question.among for question in settings.questions) else ()),
        ),
        # A project keeps these columns with codes for their levels, so the levels' names do not count.
        "baseline": [part for each in eyes.columns if each.is_baseline for part in (each.column, each.values)],
        "stability": (float(settings.stability_margin),),
        "bound": (float(settings.lambda_bound),),
        "optimizer": (settings.starts, settings.seed) if from_random_starts else (),
        "seed": (settings.seed,),
        "resamples": (settings.resamples, settings.seed),
    }
    return {name: digest(values) for name, values in parts.items()}


def digest(values: Iterable[object]) -> str:
    """Arrays are rounded, so that every PC agrees."""
    found = hashlib.sha256()
    for value in values:
        if isinstance(value, np.ndarray):
            found.update(rounded(value.view(float) if np.iscomplexobj(value) else value))
        found.update(repr(np.shape(value) if isinstance(value, np.ndarray) else value).encode())
    return found.hexdigest()


def rounded(values: Array) -> bytes:
    return np.round(np.clip(np.nan_to_num(values.astype(float), nan=-1), -9e12, 9e12) * 1e6).astype("<i8").tobytes()


def _readings(visits: list[Visit]) -> list[object]:
    return [part for visit in visits for part in (visit.axis, visit.cylinder, visit.is_seen)]
