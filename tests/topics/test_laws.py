"""The paper's law and the extended one, as the user meets them."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support import CLEAN, HEADER, analysed, pairs
from torusgui import ExtendedToroidal, ToroidalCardioid
from torusgui.analysis.inputs import Settings
from torusgui.analysis.results import ALL
from torusgui.analysis.simulation import OPERATED_EYES, Design, sample_inputs
from torusgui.content.names import pair_names
from torusgui.content.view import View
from torusgui.figures.flat import CURVE
from torusgui.figures.layers import Line, Points
from torusgui.project.model import Project
from torusgui.project.storage import open_project, save_project
from torusgui.runner.run import analyse
from torusgui.stats.circular import TAU
from torusgui.topics.fit import laws_text, record
from torusgui.topics.fit import text as fit
from torusgui.topics.fit.gathering import gathering
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.regression import text as regression
from torusgui.topics.regression.figures import curve
from torusgui.topics.regression.models import available_models
from torusgui.topics.regression.stages import COMPARISON
from torusgui.topics.torus.record import torus_figure


def text_of(blocks):
    return " ".join(getattr(block, "text", "") + getattr(block, "note", "") for block in blocks)


def drawn_from(law, eyes):
    return analysed(pairs(np.round(np.degrees(law.rvs(eyes, 0)).T / 2, 2).tolist()))


def test_eyes_with_two_humps_are_described_by_the_extended_law_and_counted_where_they_gather():
    analysis = drawn_from(replace(OPERATED_EYES, nu=0.15, nu2=0.7), 300)
    assert laws_text.verdict(analysis).startswith("The extended model describes these eyes better")
    said, axes = gathering(analysis), np.degrees(analysis.cohort.theta) / 2
    assert said.index("against the rule") < said.index("with the rule")
    shares = [int(part.split("%")[0]) for part in said.split("In ")[1:]]
    assert shares == pytest.approx([100 * np.mean(abs(axes - 90) >= 60), 100 * np.mean(abs(axes - 90) <= 30)], abs=3)
    laws = record.TOPIC.json(analysis, View())["joint_laws"]
    assert list(laws) == ["toroidal", "extended"] and laws["extended"]["cv_gain"] > laws["toroidal"]["cv_gain"] + 0.2
    refitted = ExtendedToroidal.fit(analysis.cohort.theta, analysis.cohort.phi)
    assert ExtendedToroidal(**laws["extended"]["parameters"]) == refitted


def test_the_papers_law_wins_where_it_is_true_and_neither_where_there_is_nothing():
    steep = drawn_from(ToroidalCardioid(0.8, 0.9, 2.1, 1.5, 1.5), 200)
    assert laws_text.verdict(steep).startswith("The toroidal model describes these eyes better")
    assert "one place" in gathering(steep) and "oblique" in gathering(steep)
    even = drawn_from(ToroidalCardioid(0, 0, 0, 0, 0), 100)
    assert laws_text.verdict(even).startswith("Neither") and "too evenly spread" in gathering(even)


def test_one_tight_crowd_is_one_place_however_few_the_eyes():
    said = gathering(analysed(pairs([[90, 90]] * 9 + [[10, 20]])))
    assert "one place. In 90%" in said and "with the rule" in said


def test_too_few_patients_get_both_fits_and_no_winner():
    analysis = analysed([HEADER, *CLEAN[:8]])
    assert analysis.cohort.patient_count < 5 and LAWS(analysis).contest is None
    assert "cannot be tested" in text_of(fit.page(analysis, View()))


def test_the_papers_law_is_alone_under_its_protocol(trial):
    assert record.TOPIC.json(trial, View())["joint_laws"] is None and "extended" not in available_models(trial)
    assert "extended" not in text_of([*fit.page(trial, View()), *regression.page(trial, View())]).lower()


def test_the_extended_law_colours_the_torus_and_is_the_regression_that_was_scored(clinic):
    law, scene = LAWS(clinic).extended, torus_figure(clinic, View(group=ALL, model="extended")).panels[0].scene
    assert scene.density.values[300, 100] == pytest.approx(TAU**2 * law.pdf(CURVE[100], CURVE[300]))
    assert COMPARISON(clinic).models["extended"].model == law.curve


def test_a_comparison_saved_without_it_says_so_and_still_lets_it_predict(clinic):
    saved, result = COMPARISON(clinic), clinic.results[COMPARISON.key]
    models = {key: scored for key, scored in saved.models.items() if key != "extended"}
    older = replace(saved, models=models, ranking=tuple(key for key in saved.ranking if key in models))
    analysis = replace(clinic, results={**clinic.results, COMPARISON.key: replace(result, value=older)})
    text = text_of(regression.page(analysis, View(group=ALL, model="extended")))
    assert "saved without the extended model" in text and "the extended model expects" in text


def test_a_sample_of_the_extended_law_is_saved_with_its_truth(tmp_path):
    design = Design(eyes=30, extended=OPERATED_EYES)
    analysis = analyse(replace(sample_inputs(design), settings=Settings(resamples=0)))
    assert analysis.cohort.phi == pytest.approx(OPERATED_EYES.rvs(30, design.seed)[1], abs=1e-4)
    save_project(tmp_path / "a.torus", Project(analysis.inputs, View(design=design), analysis=analysis))
    again = open_project(tmp_path / "a.torus")
    assert again.analysis.true_law == again.view.design.extended == OPERATED_EYES
    assert again.analysis.results == analysis.results


def test_a_groups_dots_and_curve_share_a_colour_and_the_groups_differ_in_grey(techniques):
    layers = curve(techniques, View(group=ALL, model="vector")).panels[0].layers
    styles = []
    for name in techniques.cohort.eyes.groups:
        dots, line = (next(e for e in layers if isinstance(e, kind) and name in e.label) for kind in (Points, Line))
        assert dots.colour == line.colour
        styles.append((dots.colour, dots.symbol, line.pattern))
    assert all(first != second for first, second in zip(*styles, strict=True))


def test_visits_read_as_a_surgeon_says_them(techniques):
    assert pair_names(techniques) == ["the axis before surgery", "the axis at 3 months"]
