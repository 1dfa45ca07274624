"""Acuity and the sphere. The studies are simulated, and the reference values are those of StandardEyes 1.2.0."""

import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from tests.support import as_csv, inputs_of, json_of, text_of
from tests.topics.test_questions import answered, asked, cautions, leading, rows_of
from torusgui.analysis.inputs import Settings
from torusgui.analysis.questions import next_question
from torusgui.cli import main
from torusgui.clinic.cohort import Rules
from torusgui.content.blocks import Figures
from torusgui.content.view import View
from torusgui.figures.layers import Text
from torusgui.importing.meaning.numbers import kind_of
from torusgui.importing.pointing.edits import with_role
from torusgui.manuscript.document import build
from torusgui.manuscript.eye_table import eye_columns
from torusgui.project.model import Project
from torusgui.project.storage import open_project, save_project
from torusgui.runner.run import prepare
from torusgui.topics.vision.record import TOPIC


def ready(inputs, **settings):
    return prepare(replace(inputs, settings=Settings(aim="auto", resamples=0, **settings)))


def of(rows, **settings):
    return ready(inputs_of(rows_of(rows) if isinstance(rows, str) else rows), **settings)


def found(rows, **settings):
    return TOPIC.json(of(rows, **settings), View())


def changed(name, column, change, header=None):
    names, *rows = rows_of(name)
    place = names.index(column)
    cells = [[*row[:place], change(row[place], n), *row[place + 1 :]] for n, row in enumerate(rows)]
    return [[*names[:place], header or column, *names[place + 1 :]], *cells]


def without(name, *words):
    rows = rows_of(name)
    kept = [place for place, header in enumerate(rows[0]) if not any(word in header for word in words)]
    return [[row[place] for place in kept] for row in rows]


def spread(values):
    return values["eyes"], values["mean"], values["sd"]


def close(*values):
    return pytest.approx(values, abs=6e-5)


def graphs(analysis, **view):
    blocks = TOPIC.sections[0].blocks(analysis, View(**view))
    return [block.figures[0] for block in blocks if isinstance(block, Figures)]


def test_the_lasers_acuity():
    # The peer keeps the eyes that were aimed at monovision, as we do where there is no target.
    every, distance = found(without("laser_outcomes", "Target"))["acuity"], found("laser_outcomes")["acuity"]
    assert spread(every["udva"]) == close(112, 0.0032, 0.1240)
    shares = [round(100 * share, 1) for share in every["udva"]["cumulative"].values()]
    assert shares[:8] == [3.6, 34.8, 77.7, 91.1, 94.6, 96.4, 99.1, 100]
    assert (every["udva_against_cdva"], every["change_in_cdva"]) == ([7, 10, 35, 51, 9], [0, 0, 15, 62, 33, 2, 0])
    indices = tuple(every[key] for key in ("efficacy", "efficacy_sd", "safety", "safety_sd"))
    assert (*indices, *spread(every["cdva"])[1:]) == close(0.8866, 0.2046, 1.0600, 0.1676, -0.0838, 0.0694)
    assert (*spread(distance["udva"]), distance["efficacy"]) == close(107, -0.0144, 0.0932, 0.9101)
    assert round(distance["udva"]["cumulative"]["20/20"], 3) == 0.813


@pytest.mark.parametrize("vertex", [None, 12])
def test_the_lasers_sphere_stays_at_the_spectacle_plane(vertex):
    sphere = found("laser_outcomes", rules=Rules(vertex_mm=vertex))["sphere"]
    assert (*spread(sphere["error"]), sphere["within_050"], sphere["within_100"]) == close(
        112, -0.1596, 0.3427, 0.8393, 1
    )
    assert sphere["error_counts"] == [0, 0, 0, 16, 30, 52, 12, 2, 0, 0, 0]
    assert tuple(sphere["line"].values()) == close(0.9576, -0.0428, 0.9614)
    assert tuple(visit["mean"] for visit in sphere["visits"]) == close(-4.7712, -0.1551, -0.2266)
    assert sphere["changed"] == {"eyes": 106, "over_050": 4}


def test_the_lenses():
    acuity, sphere = found("lens_outcomes").values()
    assert (*spread(acuity["udva"]), *spread(acuity["cdva"])) == close(94, 0.2168, 0.1760, 94, 0.0145, 0.0962)
    shares = [round(100 * share, 1) for share in acuity["udva"]["cumulative"].values()]
    assert shares[:9] == [0, 0, 21.3, 34.0, 55.3, 81.9, 81.9, 96.8, 100]
    assert (acuity["udva_against_cdva"], acuity["safety"]) == ([36, 23, 21, 14, 0], None)
    assert (acuity["efficacy"], acuity["efficacy_sd"]) == close(0.6626, 0.2086)
    assert (*spread(sphere["error"])[1:], sphere["within_050"], sphere["within_100"]) == close(
        -0.0035, 0.3976, 0.7872, 0.9894
    )
    assert sphere["error_counts"] == [0, 0, 0, 9, 25, 26, 23, 10, 1, 0, 0]
    assert found("lens_outcomes", operation="cornea")["acuity"]["efficacy"] > 1.5


def test_each_group_has_its_graphs_and_what_lacks_is_named():
    assert [len(figure.panels) for figure in graphs(of("laser_outcomes"))] == [9, 9]
    assert [len(figure.panels) for figure in graphs(of("lens_outcomes"))] == [4, 4]
    lacking = answered(of(without("laser_outcomes", "Pre-op CDVA")))
    assert [len(figure.panels) for figure in graphs(lacking)] == [7, 7]
    assert "change in CDVA (needs columns of CDVA before and after surgery)" in text_of(lacking, "vision")
    incisions = prepare(replace(inputs_of(rows_of("lens_outcomes")), settings=Settings(aim="induction")))
    assert (len(graphs(incisions)), len(graphs(incisions, standard_graphs=True))) == (0, 2)


def test_a_study_with_neither_has_no_word_of_them():
    analysis = answered(of("on_axis"))
    assert "vision" not in [part.key for part in build(analysis, View()).sections]
    assert json_of(analysis)["acuity"] is json_of(analysis)["sphere"] is None


@pytest.mark.parametrize("aim", ["correction", "induction"])
def test_lines_lost_are_always_stated_and_an_eye_off_the_chart_fails(aim):
    rows = changed("lens_outcomes", "Month 3 CDVA", lambda cell, row: "HM" if row == 0 else cell)
    analysis = answered(prepare(replace(inputs_of(rows), settings=Settings(aim=aim, resamples=0))))
    assert "1 eye lost two or more lines of corrected acuity (1 of 48 in the Toric group)" in text_of(
        analysis, "summary"
    )
    cdva = json_of(analysis)["acuity"]["cdva"]
    assert (cdva["eyes"], cdva["off_the_chart"], cdva["cumulative"]["20/100"]) == (93, 1, 93 / 94)


def decimal(cell, row):
    return cell and f"{6 / float(cell[2:]):.4f}"


def test_decimals_are_asked_about_unless_the_header_says():
    rows = changed("lens_outcomes", "Month 3 UDVA", decimal)
    unsure, question = of(rows), next_question(inputs_of(rows))
    assert "unconfirmed_acuity" in cautions(unsure) and TOPIC.json(unsure, View())["acuity"]["udva"] is None
    assert [answer.text for answer in question.answers] == ["Decimal", "logMAR"]
    answered_so = ready(replace(unsure.inputs, roles=question.answers[0].roles))
    headed = of(changed("lens_outcomes", "Month 3 UDVA", decimal, "Month 3 UDVA (decimal)"))
    for analysis in (answered_so, headed):
        assert TOPIC.json(analysis, View())["acuity"]["udva"]["mean"] == pytest.approx(0.2168, abs=1e-4)
        assert "acuity was 1.0 or better" in text_of(analysis, "summary") and next_question(analysis.inputs) is None


def test_an_acuity_that_may_be_either_is_asked_about():
    inputs = inputs_of(changed("lens_outcomes", "Month 3 UDVA", lambda cell, _: cell, "Month 3 VA"))
    assert "unconfirmed_acuity" in cautions(ready(inputs))
    without_glasses, _, unused = (replace(inputs, roles=answer.roles) for answer in next_question(inputs).answers)
    assert TOPIC.json(ready(without_glasses), View()) == found("lens_outcomes")
    assert "Month 3 VA" not in unused.roles.columns and next_question(unused) is None


def test_an_acuity_with_no_visit_or_for_near_is_not_taken_for_the_result():
    for header, is_said in (("UDVA", True), ("Month 3 UNVA", False), ("Month 3 near VA uncorrected", False)):
        analysis = of(changed("lens_outcomes", "Month 3 UDVA", lambda cell, _: cell, header))
        assert TOPIC.json(analysis, View())["acuity"]["udva"] is None
        assert ("acuity_without_visit" in cautions(analysis)) == is_said


def test_a_date_is_named_and_costs_no_astigmatism():
    analysis = of(changed("lens_outcomes", "Month 3 UDVA", lambda cell, row: "2024-12-06" if row == 1 else cell))
    assert "“Month 3 UDVA” is a date, as Excel makes of 6/12, in row 3" in cautions(analysis)["udva_unusable"].message
    assert (len(analysis.cohort.with_vectors), TOPIC.json(analysis, View())["acuity"]["udva"]["eyes"]) == (94, 93)


def test_a_project_keeps_the_acuities_and_no_words_beside_them(tmp_path):
    cells = {0: "CF 1m", 1: "CF ring Mrs Hiddenname", 2: "6/9-2"}
    analysis = of(changed("lens_outcomes", "Month 3 UDVA", lambda cell, row: cells.get(row, cell)), operation="cornea")
    save_project(path := tmp_path / "a.torus", Project(analysis.inputs, View(), analysis))
    assert TOPIC.json(prepare(open_project(path).inputs), View()) == TOPIC.json(analysis, View())
    files = zipfile.ZipFile(path)
    assert not any(b"Hiddenname" in files.read(name) for name in files.namelist())


def test_they_are_outcomes_of_the_question():
    groups = found("lens_outcomes")
    for outcome, means in {
        "udva": {each["name"]: each["udva"]["mean"] for each in groups["acuity"]["groups"]},
        "sphere_error": {each["name"]: each["error"]["mean"] for each in groups["sphere"]["groups"]},
    }.items():
        assert {each["name"]: each["value"] for each in leading("lens_outcomes", outcome)["levels"]} == pytest.approx(
            means
        )
    assert "logMAR lower (better) in the Toric group" in text_of(asked("lens_outcomes", "udva"), "summary")
    assert "Adjusted for the corrected acuity before surgery" in text_of(asked("laser_outcomes", "cdva"), "summary")


def test_any_number_is_an_outcome_adjusted_for_its_own_before():
    rng, (header, *rows) = np.random.default_rng(0), rows_of("four_arms")
    is_toric = np.array(["Toric IOL" in row for row in rows])
    before = rng.normal(16, 3, len(rows)) + 4 * is_toric
    pressures = np.column_stack([before, 0.8 * before + rng.normal(0, 0.3, len(rows))]).round(1).tolist()
    inputs = inputs_of([[*header, "IOP pre-op", "IOP month 3"], *(a + b for a, b in zip(rows, pressures, strict=True))])
    roles = with_role(inputs.table, inputs.roles, ["IOP pre-op", "IOP month 3"], kind_of("other"))
    settings = asked("four_arms", "IOP pre-op").settings
    answer = json_of(answered(prepare(replace(inputs, roles=roles, settings=settings))))["questions"][0]
    assert np.ptp([level["value"] for level in answer["levels"]]) > 2 and answer["p"] > 0.05


def test_the_workbook_has_thibos_power_vector():
    # The first eye is -6.25 -0.25 x 180, which is with the rule.
    columns = dict(eye_columns(answered(of("laser_outcomes")), False))
    assert (columns["Pre-op: J0 (D)"][0], columns["Pre-op: J45 (D)"][0]) == pytest.approx((0.125, 0), abs=1e-9)
    assert columns["Pre-op: J45 (D)"][1] == pytest.approx(0.5 * np.sin(np.radians(350)))


def test_flags_answer_both_questions(tmp_path, capsys):
    (path := tmp_path / "eyes.csv").write_bytes(as_csv(changed("lens_outcomes", "Month 3 UDVA", decimal, "Month 3 VA")))
    flags = ["--udva", "Month 3 VA", "--acuity-scale", "decimal", "--operation", "cornea", "--outcome", "udva"]
    assert main(["analyse", str(path), "--aim", "auto", "--resamples", "0", "--json", *flags]) == 0
    said = json.loads(capsys.readouterr().out)
    assert (said["acuity"]["udva"]["mean"], said["acuity"]["operation"]) == (pytest.approx(0.2168, abs=1e-4), "cornea")
    assert said["questions"][0]["outcome"] == "udva" and "unconfirmed_acuity" not in str(said["warnings"])


def test_they_follow_the_pair_and_leave_out_excluded_eyes():
    earlier = found("laser_outcomes", rules=Rules(pair=("Pre-op", "Month 1")))
    assert (earlier["acuity"]["udva"]["visit"], earlier["sphere"]["visits"][1]["eyes"]) == (
        "Month 1",
        earlier["sphere"]["error"]["eyes"],
    )
    first = int(of("lens_outcomes").eyes.key[0])
    assert leading("lens_outcomes", "udva", settings={"rules": Rules(excluded=(first,))})["overall"]["eyes"] == 93


def test_the_panels_print_their_shares():
    header, *rows = without("laser_outcomes", "Target", "Procedure")
    (figure,) = graphs(of([header, *rows]))
    said = [layer.text for panel in figure.panels for layer in panel.layers if isinstance(layer, Text)]
    # The peer has 77.7% at 20/20, and 60 and 95 of 112 eyes at their corrected acuity and within a line of it.
    assert {"112 eyes at month 6", "20/20 or better: 78%", "Same or better: 54%", "Within a line: 85%"} <= set(said)


def test_a_loss_of_just_two_lines_counts():
    rows = changed("laser_outcomes", "Month 6 CDVA", lambda cell, row: "20/25" if row == 0 else cell)
    assert "1 eye lost two or more lines" in TOPIC.answers(of(rows))["How well did the eyes see?"]
