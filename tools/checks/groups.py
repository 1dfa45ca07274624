"""Regression by group: what it gains on the simulated trials, and whether each group's bands hold its unseen eyes."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from operator import is_
from pathlib import Path

import numpy as np

from tools.checks.eyes import row
from tools.checks.page_one import with_results
from tools.checks.studies import KINDS, SimulatedStudy, Truth, simulate, written_down
from tools.checks.study_parts import Recruiter
from tools.environment import ROOT
from torusgui.analysis.inputs import Settings
from torusgui.analysis.opening import guessed_inputs
from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.stage import Stage
from torusgui.content.view import SIDE_BY_SIDE, View
from torusgui.importing.formats.files import read_table
from torusgui.progress import SILENT
from torusgui.runner.run import prepare
from torusgui.stats.patients.clusters import folds, renumbered
from torusgui.stats.regression.comparison import forecast_for
from torusgui.stats.regression.held_out import score_pairs
from torusgui.stats.regression.vector_groups import held_out_readings, predict_each
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression import models
from torusgui.topics.regression.prediction import calibrated
from torusgui.topics.regression.slopes import CARRY_OVER, planned_readings
from torusgui.topics.regression.stages import COMPARISON, GROUP_COMPARISON, sample_of

STUDIES = 60
NULL_STUDIES = 200
_NEW_EYES = 50  # times the study's own
_MODELS = (ESTIMATES, LAWS, GROUP_LAWS, CARRY_OVER, COMPARISON, GROUP_COMPARISON)
_FILES = {
    "toric_vs_monofocal": "0.75, 0.33 D; 0.77, 1.12",
    "relaxing_incisions": "0.47, 0.37 D; 1.33, 1.29",
    "superior_vs_temporal": "0.46, 0.46 D; 0.35, 1.02",
}
_TRIED = ("vector", "extended", "mobius", "toroidal")
_TRIALS = (("toric_vs_monofocal", True), ("superior_vs_temporal", True), ("relaxing_incisions", False))


def run(data: Path | None) -> None:
    for name, reference in _FILES.items():
        _gains(name, (ROOT / "tests" / "inputs" / "studies" / f"{name}.csv").read_bytes(), reference)
    _gains("A trial with no difference", simulate("relaxing_incisions", 0, False).as_csv(), "0.32, 0.33 D; 1.77, 1.74")
    for name in ("toric_vs_monofocal", "relaxing_incisions", "contralateral"):
        _false_alarms(name)
    for name, effect in _TRIALS:
        _bands(name, effect)


def analysed(data: bytes, stages: tuple[Stage, ...] = _MODELS) -> Analysis:
    inputs = replace(guessed_inputs(read_table("trial.csv", data)), settings=Settings(aim="auto", resamples=0))
    analysis = prepare(inputs)
    for stage in stages:
        analysis = with_results(analysis, partial(is_, stage))
    return analysis


def _gains(name: str, data: bytes, reference: str) -> None:
    analysis = analysed(data)
    readings, slopes = planned_readings(analysis, SILENT)
    fold = folds(renumbered(readings.patients), 5, np.random.default_rng(1))
    one_slope = replace(readings, plan=replace(readings.plan, own={}))
    errors = [np.abs(readings.later - held_out_readings(each, fold).mean).mean() for each in (one_slope, readings)]
    pooled, by_group = models.held_out_of(analysis, "extended", ALL), GROUP_COMPARISON(analysis).overall["extended"]
    assert pooled is not None
    row(
        f"{name}: vector error with one slope and as fitted; extended gain pooled and by group",
        f"{errors[0]:.2f}, {errors[1]:.2f} D; {pooled.gain:.2f}, {by_group.gain:.2f}; own slopes: {slopes.differ}; "
        f"opens by group: {GROUP_LAWS(analysis).is_better}",
        reference,
    )


def _false_alarms(name: str) -> None:
    studies = (simulate(name, seed, False).as_csv() for seed in range(NULL_STUDIES))
    analyses = (analysed(data, (GROUP_LAWS, CARRY_OVER)) for data in studies)
    slopes, laws = np.mean([(CARRY_OVER(each).groups.differ, GROUP_LAWS(each).is_better) for each in analyses], axis=0)
    row(
        f"{name} with no effect: own slopes; opens by group", f"{slopes:.1%}; {laws:.1%}", f"5%; {NULL_STUDIES} studies"
    )


def _bands(name: str, effect: bool) -> None:
    """Each study's fits are tried on one large set of new eyes from the same design."""
    new = analysed(_larger(name, effect).as_csv(), ())
    sample, readings = sample_of(new), planned_readings(new, SILENT)[0]
    held: dict[tuple[int, str], list[float]] = defaultdict(list)
    for seed in range(STUDIES):
        study = analysed(simulate(name, seed, effect).as_csv())
        best, vector = models.best_model(study, View(group=SIDE_BY_SIDE)), models.model_of(study, "vector")
        whole = predict_each(vector, readings.earlier, readings.terms, readings.groups)  # type: ignore[arg-type]
        for group in GROUP_LAWS(study).own:
            unseen, members = sample.take(new.cohort.group == group), readings.groups == group
            for label, key in [("preferred", best), *((key, key) for key in _TRIED)]:
                forecast = calibrated(study, key, group, forecast_for(models.model_of(study, key, group), unseen))
                scores = score_pairs(forecast, unseen)
                held[group, label].append(scores.summary(()).coverage_80)
            held[group, "whole reading"].append(
                np.mean((abs(readings.later - whole.mean) <= whole.radius(0.8))[members])
            )
    for group, arm in enumerate(new.eyes.groups):
        found = "; ".join(f"{label} {np.mean(shares):.1%}" for (own, label), shares in held.items() if own == group)
        row(f"{name}{'' if effect else ' with no effect'}, {arm}: new eyes in the 80% band", found, "75-85%")


def _larger(name: str, effect: bool) -> SimulatedStudy:
    arms = KINDS[name].design(Recruiter(np.random.default_rng(STUDIES), _NEW_EYES), effect)
    return written_down(arms, Truth(effect, ()))
