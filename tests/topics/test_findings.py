"""The findings at a glance, and the abstract."""

import re
from dataclasses import replace

import numpy as np
import pytest

from tests.support import INPUTS, inputs_of, text_of
from tests.topics.test_questions import answered, asked, rows_of
from tools.checks.page_one import with_results
from torusgui.analysis.inputs import Settings
from torusgui.analysis.readings import incisions, targets
from torusgui.cli import main
from torusgui.clinic.cohort import Rules
from torusgui.content.blocks import Figures
from torusgui.content.names import at_time
from torusgui.content.view import View
from torusgui.manuscript import abstract, summary
from torusgui.manuscript.findings import at_a_glance, fitted, words_in
from torusgui.runner.run import prepare
from torusgui.topics.record import Line, Weight
from torusgui.topics.regression.accuracy import error_in_dioptres
from torusgui.topics.regression.slopes import CARRY_OVER
from torusgui.topics.residual.figures import cumulative


@pytest.mark.parametrize(
    ("name", "question", "opening"),
    [
        ("surgeons", (None, "Surgeon"), "The flattening was 0.37 D higher for Dr D than for the rest."),
        ("surgeons", ("sia", "Surgeon"), "The SIA as a vector differed for Dr D from the rest"),
        ("four_arms", (), "from 0.44 D in the Toric IOL group to 1.69 D in the Control group."),
        ("age_confounded", (), "than in the FLACS group, but Age may explain that."),
        ("long_drift", (), "to year 10, the study cannot tell whether the drift"),
        ("wtr_atr", (), "The study cannot tell whether the flattening differs"),
        ("crosslinking", ("cylinder_drift",), "0.056 D a month lower in the CXL group"),
        ("laser_outcomes", (), "was alike in both groups, to within 0.25 D."),
        ("no_effect_high_cylinder", (), "measurement noise included."),
        ("formulas_same_eyes", ("prediction_error_size",), "though by less than the 0.25 D that would matter."),
        ("toric_series", (), "The mean cylinder fell from a corneal"),
        ("toric_vs_monofocal", ("sia",), "The share of each eye's own astigmatism that remained differed"),
        ("two_devices", (), "lay within 0.79 D of each other"),
    ],
)
def test_they_open_with_the_answer_and_its_figure_and_keep_to_their_limits(name, question, opening):
    analysis = asked(name, *question)
    said, blocks = at_a_glance(analysis), summary.section(analysis, View())
    assert opening in said[0].replace("\xa0", " ") and (blocks[0].text, type(blocks[1])) == (said[0], Figures)
    assert words_in(said) <= 250 and len(re.findall(r"\bp\s[=<>]", " ".join(said))) <= 6
    parts = abstract.abstract(analysis)
    assert words_in(list(parts.values())) <= 250 and "We analysed" in parts["Results"] and parts["Methods"]


def test_a_further_line_names_its_own_visit_and_the_eyes_that_were_close():
    assert "At year 5, the mean cylinder left" in text_of(asked("long_drift"), "summary")
    assert "It was at most 0.50 D in 53% and 38%." in text_of(asked("formulas_same_eyes"), "summary")
    assert "though its size in each eye averaged" in text_of(asked("no_effect_high_cylinder", "sia"), "summary")


def test_the_least_that_matters_goes_first():
    lines = [
        Line(("who at length", "who"), Weight.ESSENTIAL),
        Line(("the whole answer", "answer"), Weight.ESSENTIAL),
        Line(("routine",), Weight.ROUTINE),
        Line(("notable, p = 0.01", "notable"), Weight.NOTABLE),
    ]
    assert fitted(lines, 8) == ["who at length", "the whole answer", "routine", "notable"]
    assert fitted(lines, 5) == ["who", "the whole answer", "notable"]
    assert fitted(lines, 1) == ["who", "answer"]
    assert len(fitted([Line(("p < 0.001",))] * 9, 250)) == 6


def test_the_limitations_are_those_of_the_study():
    said = abstract.limitations(asked("laser_outcomes"), View())
    assert "6 lacked a reading" in said and "ended at month 6" in said and "randomised" in said
    assert "randomised" not in abstract.limitations(asked("laser_outcomes", settings={"randomised": True}), View())


def test_a_short_run_prints_the_findings_and_the_files_alone(tmp_path, capsys):
    path = tmp_path / "a.html"
    assert (
        main(["analyse", str(INPUTS / "studies" / "four_arms.csv"), "--aim", "auto", "--short", "--report", str(path)])
        == 0
    )
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("The refractive cylinder left differed") and lines[-1] == f"Wrote {path}"
    assert len(lines) < 30 and "toroidal" not in " ".join(lines)


def test_a_name_that_is_a_phrase_takes_no_at():
    assert [at_time(name, False) for name in ("After suture removal", "Month 3")] == [
        "after suture removal",
        "at month 3",
    ]


def test_large_cylinders_get_bars_that_are_not_empty():
    assert [cumulative(asked(name)).panels[0].x.ticks[-1][1] for name in ("on_axis", "crosslinking")] == ["2", "8"]


def test_non_inferiority_goes_by_the_far_limit():
    # The interval of the difference holds 0.25 D, so one way round nothing is shown.
    said = text_of(asked("non_inferiority", settings={"margin": 0.25}), "summary")
    assert said.count("was not shown to be non-inferior") == said.count("was non-inferior") == 1
    assert text_of(asked("non_inferiority", settings={"margin": 1.0}), "summary").count("was non-inferior") == 2


def test_a_left_eyes_target_and_typed_incision_are_mirrored_with_it():
    header = ["Eye", "Pre-op cyl", "Pre-op axis", "Post-op cyl", "Post-op axis", "Target cyl", "Target axis"]
    rows = [[("OD", "OS")[eye % 2], 1 + eye / 8, 10 + 7 * eye, 0.5, 15 + 7 * eye, 0.5, 30] for eye in range(12)]
    settings = Settings(Rules(mirror_left=True), incisions=(120, 100), resamples=0)
    analysis = prepare(replace(inputs_of([header, *rows]), settings=settings))
    assert np.degrees(np.angle(targets(analysis.cohort)[:2])) / 2 == pytest.approx([30, -30])
    assert incisions(analysis)[:2].tolist() == [120, 80]


def test_a_list_of_bare_numbers_keeps_the_order_of_the_groups_before_it():
    header, *rows = rows_of("toric_vs_monofocal")
    for ordered in (rows, rows[::-1]):
        analysis = with_results(answered(prepare(inputs_of([header, *ordered]))), lambda stage: stage is CARRY_OVER)
        said = error_in_dioptres(analysis, [0, 1])
        monofocal, toric = map(float, re.findall(r"\d\.\d+", said)[2:])
        assert said.index("Monofocal") < said.index("Toric") and toric > 2 * monofocal
