"""The record of the regression."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.content import references
from torusgui.content.blocks import Block, Caution, Paragraph
from torusgui.content.names import pair_names
from torusgui.content.view import LEVELS, View
from torusgui.content.words import joined, resampling_unit
from torusgui.stats.arrays import Array
from torusgui.stats.circular import signed
from torusgui.stats.regression.comparison import MODELS, Scored
from torusgui.stats.regression.margin import FOLDS
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.fit.text import dependence
from torusgui.topics.record import Cite, Section, Topic
from torusgui.topics.regression import comparison, text
from torusgui.topics.regression.prediction import (
    available_models,
    best_model,
    chosen_model,
    for_cohort,
    predict_in_reverse,
)
from torusgui.topics.regression.stages import COMPARISON, TOLERANCES


def _answers(analysis: Analysis) -> dict[str, str]:
    if not ESTIMATES.of(analysis) or Aim.PREDICTION not in analysis.aims:
        return {}
    question = f"How well can {pair_names(analysis)[1]} be predicted?"
    return {question: f"{dependence(analysis)} {comparison.accuracy(analysis)}"}


def _cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    for key in dict.fromkeys([best_model(analysis), chosen_model(analysis, view)]):
        yield from comparison.about_model(analysis, key)


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    if (compared := COMPARISON.of(analysis)) is None:
        return
    in_full = not view.report.short
    rivals = [f"Möbius regression {cite(references.MOBIUS)}", "a no-change model"]
    if "vector_shift" in compared.models:
        rivals.append(
            "a model that adds one astigmatic vector to every eye and lets precision depend on the resulting magnitude"
        )
    forms = "its whole-number-λ and extended forms" if "extended" in compared.models else "its whole-number-λ form"
    ways = ["by AIC and BIC"] if in_full or not compared.ranking else []
    if compared.ranking:
        ways.append(f"by {FOLDS}-fold cross-validation by {resampling_unit(analysis)}")
    yield (
        f"The toroidal regression was compared, {joined(ways)}, with {forms} and with these models "
        f"with wrapped Cauchy errors: {joined(rivals)}."
    )
    if compared.ranking and "vector" in compared.models:
        yield (
            "The vector regression was scored on the same eyes and folds, by the density that it implies for the axis."
        )


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    compared, predicted = COMPARISON.of(analysis), None
    if ESTIMATES.of(analysis):
        found = text.predicted(analysis, view)
        predicted = {**asdict(found), "levels": LEVELS, "reverse": predict_in_reverse(analysis, found.axis)}
    return {
        "models": {key: _model(analysis, scored) for key, scored in compared.models.items()} if compared else {},
        "comparison": compared and {key: value for key, value in asdict(compared).items() if key != "models"},
        "prediction": predicted,
    }


def _model(analysis: Analysis, scored: Scored) -> dict[str, Any]:
    held, degrees = scored.held_out, analysis.scale.degrees
    return {
        "loglik": scored.loglik,
        "aic": scored.aic,
        "bic": scored.bic,
        "cv_gain": held and held.gain,
        "cv_error_deg": held and degrees(held.mean_error),
        "cv_median_error_deg": held and degrees(held.median_error),
        **{f"cv_within_{limit:g}_deg": held and held.within[index] for index, limit in enumerate(TOLERANCES)},
        "cv_coverage": held and held.coverage,
        "cv_coverage_50": held and held.coverage_50,
        "cv_coverage_80": held and held.coverage_80,
        "cv_half_width_deg": held and degrees(held.half_width),
        "qq_distance": scored.qq_distance,
        "parameters": asdict(scored.model),
    }


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    cohort, scale, columns = analysis.cohort, analysis.scale, []

    def for_used(angles: Array) -> Array:
        everyone = np.full(len(cohort.eyes), np.nan)
        everyone[cohort.used] = scale.degrees(angles)
        return everyone

    either = ", or that + 90" if scale.is_folded else ""
    for key in available_models(analysis) if ESTIMATES.of(analysis) else ():
        name, mean = MODELS[key].name, for_cohort(analysis, key).mean
        columns.append((f"{name}: expected (°{either})", for_used(mean)))
        columns.append((f"{name}: observed − expected (°)", for_used(signed(cohort.phi - mean))))
    return columns


def _in_terminal(analysis: Analysis, view: View) -> list[Block]:
    if not ESTIMATES.of(analysis):
        return []
    tables = [comparison.table(analysis, compared)] if (compared := COMPARISON.of(analysis)) else []
    return [Paragraph(text.sentence(analysis, view, text.predicted(analysis, view))), *tables]


TOPIC = Topic(
    stages=(COMPARISON,),
    sections=(
        Section(
            "regression",
            "Prediction",
            text.prediction_section,
            ESTIMATES,
            short_for=(Aim.PREDICTION,),
            in_results_tab=False,
        ),
        Section("comparison", "Comparison of models", text.comparison_section, ESTIMATES, in_results_tab=False),
    ),
    ranks={Aim.PREDICTION: 3},
    answers=_answers,
    cautions=_cautions,
    methods=_methods,
    json=_json,
    in_terminal=_in_terminal,
    eye_columns=_eye_columns,
)
