"""The record of the regression."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.content import references
from torusgui.content.blocks import Block, Caution, Paragraph
from torusgui.content.names import pair_names
from torusgui.content.view import AS_IT_OPENS, BEST, View
from torusgui.content.words import joined, resampling_unit
from torusgui.stats.arrays import Array
from torusgui.stats.circular import signed
from torusgui.stats.regression.comparison import MODELS
from torusgui.stats.regression.held_out import RANDOM_ERROR
from torusgui.stats.regression.margin import FOLDS
from torusgui.stats.regression.vector import VectorRegression
from torusgui.stats.regression.vector_groups import GroupRegressions
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.fit.text import dependence
from torusgui.topics.record import Cite, Headline, Line, Section, Topic, Weight, gives_models_in_full
from torusgui.topics.regression import accuracy, comparison, figures, json_keys, one_eye, text
from torusgui.topics.regression.models import (
    POOLED,
    available_models,
    best_model,
    chosen_model,
    held_out_of,
    own_groups,
    scored_of,
    stretches_of,
)
from torusgui.topics.regression.prediction import expected_angles
from torusgui.topics.regression.slopes import CARRY_OVER
from torusgui.topics.regression.stages import COMPARISON, GROUP_COMPARISON


def _answers(analysis: Analysis) -> dict[str, str]:
    if not ESTIMATES.of(analysis) or Aim.PREDICTION not in analysis.aims:
        return {}
    question = f"How well can {pair_names(analysis)[1]} be predicted?"
    # An average over groups that differ would describe none of them.
    by_group = accuracy.error(analysis, View(model=BEST)) if own_groups(analysis, AS_IT_OPENS) else ""
    return {question: f"{dependence(analysis)} {by_group or comparison.accuracy(analysis)}"}


def _headline(analysis: Analysis) -> Headline | None:
    if not _answers(analysis) or not COMPARISON.of(analysis):
        return None
    view, (predictor, response) = View(model=BEST), pair_names(analysis)
    helds = [held_out_of(analysis, best_model(analysis, view), group) for group in own_groups(analysis, view)]
    if not any(helds):
        view = replace(POOLED, model=BEST)
        helds = [held_out_of(analysis, best_model(analysis, view), ALL)]
    errors = sorted(held.mean_error for held in helds if held)
    if not errors:
        return None
    if errors[0] >= RANDOM_ERROR:
        text = f"In new patients, {predictor} did not predict {response}."
    else:
        reach = " to ".join(dict.fromkeys(f"{analysis.scale.degrees(error):.0f}°" for error in (errors[0], errors[-1])))
        text = f"In new patients, {response} was predicted from {predictor} with a mean error of {reach}"
        text += f"{comparison.folded(analysis)}."
    return Headline(text, replace(figures.curve(analysis, view), wide=False) if len(errors) == 1 else None)


def _design(analysis: Analysis) -> Iterator[str]:
    if _answers(analysis):
        yield "The toroidal regression and other models were compared by how well they predicted unseen patients."


def _cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    for key in dict.fromkeys([best_model(analysis, view), chosen_model(analysis, view)]):
        yield from comparison.about_model(analysis, view, key)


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
    if any(stretches_of(analysis, chosen_model(analysis, view), group) for group in own_groups(analysis, view)):
        yield "Each group's prediction intervals were rescaled to hold their stated share of its held-out eyes."
    yield from _vector_methods(analysis)


def _vector_methods(analysis: Analysis) -> Iterator[str]:
    found, scored = CARRY_OVER.of(analysis), scored_of(analysis, "vector")
    if found is None or scored is None:
        return
    model = scored.model
    if found.groups.p is not None:
        outcome = "each was given its own regression" if found.groups.differ else "one slope was kept for all"
        yield (
            "The groups' slopes in the vector regression were compared by Hotelling's test, with a sandwich covariance "
            f"by {resampling_unit(analysis)}, and {outcome}."
        )
    fits = model.own.values() if isinstance(model, GroupRegressions) else [model]
    if any(isinstance(fit, VectorRegression) and fit.by_least_squares for fit in fits):
        yield "Where a fifth or more of readings were zero or unchanged, the vector regression used least squares."


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    cohort, scale, columns = analysis.cohort, analysis.scale, []

    def for_used(angles: Array) -> Array:
        everyone = np.full(len(cohort.eyes), np.nan)
        everyone[cohort.used] = scale.degrees(angles)
        return everyone

    groups = own_groups(analysis, AS_IT_OPENS)
    either = ", or that + 90" if scale.is_folded else ""
    fits: list[tuple[str, str, list[int]]] = (
        [(key, "", []) for key in available_models(analysis)] if ESTIMATES.of(analysis) else []
    )
    if groups:
        # The vector regression tells the groups apart already.
        fits += [(key, ", by group", groups) for key in available_models(analysis, AS_IT_OPENS) if key != "vector"]
    for key, how, apart in fits:
        name, mean = MODELS[key].name + how, expected_angles(analysis, key, apart)
        columns.append((f"{name}: expected (°{either})", for_used(mean)))
        columns.append((f"{name}: observed − expected (°)", for_used(signed(cohort.phi - mean))))
    return columns


def _in_terminal(analysis: Analysis, view: View) -> list[Block]:
    if not ESTIMATES.of(analysis):
        return []
    asked = text.predicted(analysis, view)
    found = (one_eye.for_each_group(analysis, view) if asked.group == ALL else []) or [asked]
    said = [accuracy.share_left(analysis, [ALL]), *(one_eye.sentence(analysis, view, each) for each in found)]
    return [*map(Paragraph, filter(None, said)), *comparison.models_table(analysis, view)]


TOPIC = Topic(
    stages=(CARRY_OVER, COMPARISON, GROUP_COMPARISON),
    sections=(
        Section(
            "regression",
            "Prediction",
            text.prediction_section,
            ESTIMATES,
            short_for=(Aim.PREDICTION,),
            applies=gives_models_in_full,
            in_results_tab=False,
        ),
        Section(
            "comparison",
            "Comparison of models",
            text.comparison_section,
            ESTIMATES,
            applies=gives_models_in_full,
            in_results_tab=False,
        ),
    ),
    is_in_brief_under="models",
    ranks={Aim.PREDICTION: 3},
    answers=_answers,
    lines=lambda analysis: [Line((said,), Weight.ESSENTIAL) for said in _answers(analysis).values()],
    headline=_headline,
    design=_design,
    cautions=_cautions,
    methods=_methods,
    json=json_keys.keys,
    in_terminal=_in_terminal,
    eye_columns=_eye_columns,
)
