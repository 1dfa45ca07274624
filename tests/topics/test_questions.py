"""Any outcome, by any factor. The studies are simulated, and the reference values were computed separately."""

import json
import re
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.studies import StudyFile, noise
from tests.support import INPUTS, as_csv, inputs_of, text_of
from tools.checks.page_one import with_results
from torusgui.analysis.inputs import Settings
from torusgui.analysis.trial import Trial
from torusgui.cli import main
from torusgui.clinic.cohort import Rules
from torusgui.clinic.question import Question
from torusgui.content.view import View
from torusgui.manuscript import summary
from torusgui.project.model import Project
from torusgui.project.storage import open_project, save_project
from torusgui.report import pictures
from torusgui.runner.run import prepare
from torusgui.topics.question import record
from torusgui.topics.question.figures import figure_of
from torusgui.topics.question.stages import CHECKS, all_answers
from torusgui.topics.question.wording import Wording
from torusgui.topics.trial.plan import plan_for

TOPICS = ("question", "agreement", "follow_up", "traps", "incision")


def rows_of(name):
    return [line.split(",") for line in (INPUTS / "studies" / f"{name}.csv").read_text().splitlines()]


def answered(analysis):
    return with_results(
        analysis, lambda stage: stage.compute.__module__.split(".")[-2] in TOPICS and not stage.is_detail
    )


def asked(source, *question, kept=(), settings=None, **more):
    inputs = inputs_of(rows_of(source) if isinstance(source, str) else source)
    questions = (Question(*question, **more), *kept)
    return answered(
        prepare(replace(inputs, settings=Settings(aim="auto", resamples=0, questions=questions, **settings or {})))
    )


def json_of(analysis):
    return record.TOPIC.json(analysis, View())


def leading(*arguments, **named):
    return json_of(asked(*arguments, **named))["questions"][0]


def page(analysis):
    return " ".join(summary.findings(analysis, View())).replace("\xa0", " ")


def cautions(analysis):
    return {each.code: each for each in summary.all_cautions(analysis, View())}


def limits(found, times=1):
    return tuple(times * found[key] for key in ("value", "low", "high"))


def cells(*vectors):
    return [part for v in vectors for part in (round(abs(v), 2), round(np.angle(v, deg=True) / 2) % 180)]


def simulated(columns, flattening, scatter=0.2):
    """An incision at 180° in eyes with these columns."""
    rng, eyes = np.random.default_rng(0), len(flattening)
    before = noise(rng, eyes, 0.7)
    after = before - flattening + noise(rng, eyes, scatter)
    header = ["Patient", *columns, "Incision axis", "Pre-op cyl", "Pre-op axis", "Month 3 cyl", "Month 3 axis"]
    return [header, *([n, *(c[n] for c in columns.values()), 180, *cells(before[n], after[n])] for n in range(eyes))]


@pytest.mark.parametrize(
    "name, question, pair, expected",
    [
        ("factorial", Question("flattening", "Incision size (mm)"), ("3.0", "2.2"), (0.3284, 0.1822, 0.4745)),
        ("four_arms", Question(), ("Toric IOL", "Femto AK"), (-0.5035, -0.6576, -0.3494)),
        ("lasik_smile", Question("correction_index"), ("SMILE", "LASIK"), (0.8485, 0.8125, 0.8860)),
        (
            "toric_by_axis",
            Question("correction_index", "orientation"),
            ("With-the-rule", "Against-the-rule"),
            (1.6491, 1.4409, 1.8874),
        ),
        ("formulas_same_eyes", Question("prediction_error_size"), ("Holladay", "Barrett"), (0.1276, 0.0849, 0.1703)),
        ("age_confounded", Question(), ("Manual phaco", "FLACS"), (0.2627, 0.1330, 0.3925)),
        ("age_confounded", Question(adjusted_for=("Age",)), ("Manual phaco", "FLACS"), (-0.0576, -0.2291, 0.1139)),
    ],
)
def test_reference_differences(name, question, pair, expected):
    found = {(each["level"], each["reference"]): each for each in leading(name, **vars(question))["differences"]}
    assert limits(found[pair]) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    "name, question, expected",
    [
        ("pterygium", ("sia_size", "Grade"), {"Grade 1": 0.747, "Grade 2": 1.450, "Grade 3": 3.021}),
        ("surgeons", (None, "Surgeon"), {"Dr D": 0.560}),
        ("lasik_smile", ("correction_index",), {"LASIK": 1.007, "SMILE": 0.855}),
        ("toric_by_axis", ("correction_index", "orientation"), {"With-the-rule": 1.219, "Against-the-rule": 0.739}),
        ("wtr_atr", ("cylinder_change",), {"WTR": 0.228, "ATR": -0.199}),
    ],
)
def test_reference_means(name, question, expected):
    found = {each["name"]: each["value"] for each in leading(name, *question)["levels"]}
    assert {level: found[level] for level in expected} == pytest.approx(expected, abs=1e-3)


def test_reference_slopes():
    assert limits(leading("arc_dose", "flattening", "Arc length (deg)")["slope"], 10) == pytest.approx(
        (0.2360, 0.1326, 0.3395), abs=1e-4
    )
    assert limits(leading("pterygium", "sia_size", "Grade")["slope"]) == pytest.approx(
        (1.137, 0.9363, 1.3376), abs=1e-4
    )
    said = "the flattening rose by 0.24 D (95% CI 0.13 to 0.34; p < 0.001) for a rise of 10"
    assert said in page(asked("arc_dose", "flattening", "Arc length (deg)"))


def test_reference_vectors():
    trial, devices = json_of(asked("calculators_rct"))["questions"], leading("three_devices")
    centroids = [(each["x"], each["y"]) for each in trial[0]["levels"]]
    assert np.array(centroids) == pytest.approx(np.array([(0.0815, 0.0282), (0.3241, 0.1133)]), abs=1e-4)
    assert [each["outcome"] for each in trial] == ["prediction_error", "prediction_error_size", "cylinder"]
    assert trial[0]["p"] < 0.05 < trial[1]["p"]
    pentacam = [(each["x"], each["y"]) for each in devices["differences"] if each["level"] == "Pentacam"]
    assert np.array(pentacam) == pytest.approx(np.array([(0.2190, 0.0034), (0.2668, -0.0314)]), abs=1e-4)


def test_reference_drift():
    analysis = asked("long_drift")
    found = json_of(analysis)["questions"][0]
    assert (found["outcome"], found["overall"]["x"]) == ("drift", pytest.approx(0.0280, abs=1e-4)) and found["p"] > 0.05
    assert "0.028 D a year" in page(analysis) and "towards against-the-rule" in page(analysis)
    assert not re.search(r"\b0\.0+ D a (month|year)", text_of(analysis, "summary", "questions"))


@pytest.mark.parametrize(
    "shift, scatter, said",
    [
        (0.5, 0.2, r"was higher in group B than in group A, by 0\.\d\d D \([^)]*\)\."),
        (0.1, 0.05, "which is too little to matter"),
        (0.0, 0.05, "alike in both groups, to within 0.25 D"),
        (0.0, 0.8, r"cannot tell whether the flattening differs .*: a difference of up to 0\.\d\d D is still possible"),
    ],
)
def test_the_four_verdicts(shift, scatter, said):
    rows = simulated({"Group": "AB" * 30}, np.tile([0.2, 0.2 + shift], 30), scatter)
    assert re.search(said, leading(rows)["answer"].replace("\xa0", " "))


def test_a_margin_moves_what_matters():
    assert "too little to matter (less than 0.50 D)" in page(asked("age_confounded", settings={"margin": 0.5}))
    assert "too little to matter (less than 30%)" in page(asked("lasik_smile", "correction_index", margin=30))
    assert "too little" not in leading("lasik_smile", "correction_index")["answer"]


def test_all_pairs_are_listed_but_none_after_a_null_test():
    arms, null = asked("four_arms"), asked(simulated({"Group": "ABC" * 20}, np.full(60, 0.2)))
    assert len(json_of(arms)["questions"][0]["differences"]) == 6 and "Toric IOL − Manual LRI" in text_of(
        arms, "questions"
    )
    assert "Any difference" in text_of(null, "questions") and "B − A" not in text_of(null, "questions", "summary")


def test_one_of_many_surgeons_stands_out():
    analysis = asked("surgeons", factor="Surgeon")
    found, rows = json_of(analysis)["questions"][0], StudyFile("surgeons")
    flattening, is_d = -(rows.later - rows.earlier).real, rows.table["Surgeon"] == "Dr D"
    (gap,) = (each for each in found["differences"] if each["level"] == "Dr D")
    assert gap["value"] == pytest.approx(flattening[is_d].mean() - flattening[~is_d].mean())
    assert "higher for Dr D than for the rest" in page(analysis) and "rest did not clearly differ" in page(analysis)


@pytest.mark.parametrize("count, said", [(30, "ranged from"), (31, "has more than 30 levels")])
def test_thirty_levels_are_allowed(count, said):
    rows = simulated({"Surgeon": [f"Dr {n % count}" for n in range(8 * count)]}, np.full(8 * count, 0.2))
    found = leading(rows, factor="Surgeon")
    assert said in found["answer"] and len(found["differences"]) == (30 if count == 30 else 0)


@pytest.mark.parametrize("together", [0.0, 0.6])
def test_two_factors_are_each_adjusted_for_the_other(together):
    first, second = np.arange(120) % 2, (np.arange(120) % 6 > 3) ^ (np.arange(120) % 2 > 0)
    columns = {"Diabetes": np.array(["no", "yes"])[first], "Centre": np.array(["North", "South"])[1 * second]}
    analysis = asked(simulated(columns, 0.3 * second + together * first * second), None, "Diabetes", ("Centre",))
    one, other = json_of(analysis)["questions"][:2]
    assert (one["adjusted_for"], other["factor"], other["adjusted_for"]) == (["Centre"], "Centre", ["Diabetes"])
    assert ("for their interaction" in one["answer"]) == bool(together) == (one["p"] < 0.05) and other["p"] < 0.001


def test_bands_and_some_of_the_eyes():
    table = pd.read_csv(INPUTS / "studies" / "age_confounded.csv")
    found = leading("age_confounded", factor="Age", cuts=(65, 72), among=("Sex", "F"))
    expected = pd.cut(table["Age"][table["Sex"] == "F"], [0, 65, 72, 200], right=False).value_counts(sort=False)
    assert [(each["name"], each["eyes"]) for each in found["levels"]] == list(
        zip(["under 65", "65 to under 72", "72 or more"], expected, strict=True)
    )
    assert found["slope"]["value"] > 0 and found["answer"].startswith("In eyes where Sex is F")


def test_a_share_and_a_column_are_outcomes_too():
    found, rows = leading("toric_vs_monofocal", "within_050"), StudyFile("toric_vs_monofocal")
    shares = [np.mean(np.abs(rows.later[rows.groups == group]) < 0.51) for group in (0, 1)]
    assert [each["value"] for each in found["levels"]] == pytest.approx(shares) and "percentage points" in found[
        "answer"
    ]
    ages = pd.read_csv(INPUTS / "studies" / "age_confounded.csv").groupby("Group")["Age"].mean()
    assert [each["value"] for each in leading("age_confounded", "Age")["levels"]] == pytest.approx(ages.tolist())


def test_repeats_on_several_devices():
    rng = np.random.default_rng(0)
    corneas, sds = noise(rng, 60, 0.8), {"IOLMaster": 0.1, "Pentacam": 0.25}
    header = [f"{device} scan {n} {part}" for device in sds for n in (1, 2, 3) for part in ("cyl", "axis")]
    scans = [corneas + noise(rng, 60, sd) for sd in sds.values() for _ in range(3)]
    said = page(asked([header, *(cells(*eye) for eye in zip(*scans, strict=True))]))
    assert re.search(r"within-eye SD .* was 0\.1[345] D .* with IOLMaster and 0\.3[3-7] D .* with Pentacam", said)
    assert "distance between repeated scans was higher with Pentacam than with IOLMaster" in said


def test_a_confounder_gives_both_results_and_one_click_adjusts():
    analysis = asked("age_confounded")
    assert "from 0.26 D (95% CI 0.13 to 0.39) to −0.06 D (95% CI −0.23 to 0.11)" in page(analysis)
    assert limits(json_of(analysis)["confounder"]["adjusted"]) == pytest.approx((-0.0576, -0.2291, 0.1139), abs=1e-4)
    settings = cautions(analysis)["confounder"].remedy.applied_to(analysis.settings)
    adjusted = answered(prepare(replace(analysis.inputs, settings=settings)))
    assert "confounder" not in cautions(adjusted) and "Did the flattening depend on Age?" in summary.answers(adjusted)
    assert not any(each.is_clear for each in all_answers(adjusted) if each.question.factor == "Group")
    assert re.search(r"'Age', '62\.5 ± 6\.3', '74\.7 ± 6\.0'.*'Sex: F'", text_of(analysis, "data"))


@pytest.mark.parametrize(
    "header, is_checked",
    [("Age", True), ("Axial length", True), ("Pre-op IOP", True), ("CDE", False), ("Month 3 IOP", False)],
)
def test_only_what_was_known_before_surgery_can_confound(header, is_checked):
    values = np.tile([20, 25], 40) + np.random.default_rng(1).normal(0, 2, 80).round(1)
    analysis = asked(simulated({"Group": "AB" * 40, header: values}, 0.08 * (values - 20)))
    assert ("confounder" in cautions(analysis)) == is_checked
    assert leading(simulated({header: values}, 0.08 * (values - 20)), factor=header)["p"] < 0.001


def test_a_surgeon_for_each_group_cannot_be_told_from_it():
    analysis = asked(simulated({"Group": "AB" * 30, "Surgeon": ["Lee", "Roy"] * 30}, np.tile([0.2, 0.6], 30)))
    assert "cannot be told from that of Surgeon" in cautions(analysis)["confounder"].text


def test_another_factor_is_named_without_its_cells(tmp_path):
    analysis = asked("surgeons")
    assert "Surgeon" in cautions(analysis)["other_factor"].text and "Dr D" not in text_of(analysis)
    assert "asks for" not in page(analysis) and "asks for" in page(asked("surgeons", factor="Surgeon"))
    assert cautions(asked("toric_by_axis"))["other_factor"].remedy.question == Question(
        "correction_index", "orientation"
    )
    save_project(tmp_path / "a.torus", Project(analysis.inputs, analysis=analysis))
    assert b"Dr " not in b"".join(map(zipfile.ZipFile(tmp_path / "a.torus").read, ("data.csv", "results.json")))
    reopened = open_project(tmp_path / "a.torus")
    again = answered(prepare(reopened.inputs))
    assert not reopened.notice and CHECKS(again) == CHECKS(reopened.analysis) == CHECKS(analysis)


def test_kept_questions_are_saved_and_reported(tmp_path):
    kept = (Question("torque", "Surgeon"), Question("cylinder", "orientation", among=("eye", "Left")))
    analysis = asked("surgeons", kept=kept)
    assert [each["outcome"] for each in json_of(analysis)["questions"][:3]] == ["flattening", "torque", "cylinder"]
    assert re.search(r"Figure \d\. Torque by Surgeon .* Table \d\. Torque by Surgeon", text_of(analysis, "questions"))
    save_project(tmp_path / "a.torus", Project(analysis.inputs, analysis=analysis))
    reopened = open_project(tmp_path / "a.torus")
    assert not reopened.notice and page(reopened.analysis) == page(analysis) and "Dr D" in page(analysis)


def test_only_the_users_word_makes_a_trial_randomised():
    assert "need not be a cause" in page(asked("four_arms"))
    trial = asked("four_arms", settings={"randomised": True})
    assert "need not be a cause" not in page(trial) and "was randomised" in text_of(trial, "methods")
    assert "need not be a cause" in page(asked("age_confounded", factor="Age", settings={"randomised": True}))


@pytest.mark.parametrize(
    "columns, question, said",
    [
        ({"Centre": ["North"] * 40}, Question(factor="Centre"), "Centre is the same for every eye"),
        ({"Centre": ["North"] * 38 + ["South"] * 2}, Question(factor="Centre"), "too few patients"),
        ({"Group": "AB" * 20, "Pain": [2] * 40}, Question("Pain"), "as it is the same for every eye"),
        ({"Group": "AB" * 20, "Centre": "NS" * 20}, Question(factor="Centre"), "cannot be told apart"),
        ({"Name": ["Ann Lee", "Bo Roy"] * 20}, Question(factor="Name"), "holds names, dates or free text"),
        ({}, Question("rotation"), "It needs each lens's axis at two visits"),
        ({}, Question(factor="method"), "no eye has it by two devices"),
        ({"Sex": "FM" * 20}, Question(among=("Sex", "X")), "no eye has all that this needs"),
    ],
)
def test_a_question_that_cannot_be_answered_says_why_and_the_rest_come(columns, question, said):
    analysis = asked(simulated(columns, np.full(40, 0.3)), **vars(question))
    assert said in json_of(analysis)["questions"][0]["answer"] and "the mean cylinder left was" in page(analysis)
    assert "Ann" not in text_of(analysis, "summary", "questions", "methods")


@pytest.mark.parametrize("name", ["four_arms", "crosslinking", "age_confounded", "wtr_atr", "three_devices"])
def test_sorting_the_rows_changes_no_word(name):
    header, *rows = rows_of(name)
    assert page(asked([header, *sorted(rows, key=lambda row: row[::-1], reverse=True)])) == page(asked(name))


def test_flattening_on_the_axis_keeps_its_interval_only_beyond_noise():
    assert leading("arc_dose", "flattening")["levels"][0]["low"] > 0
    assert leading("no_effect_high_cylinder", "flattening")["levels"][0]["low"] is None


def test_time():
    assert "still changing between week 6 and month 12" in page(asked("postop_only"))
    cones = page(asked("crosslinking"))
    assert "Control group, the mean astigmatism was stable" not in cones and "drift in cylinder was lower" in cones
    rng = np.random.default_rng(0)
    first = noise(rng, 80)
    pairs = zip(first, first + 0.1 + noise(rng, 80, 0.1), strict=True)
    small = page(asked([["Month 1 cyl", "Month 1 axis", "Year 5 cyl", "Year 5 axis"], *(cells(*eye) for eye in pairs)]))
    assert "was stable from month 1" in small and "a clear change from month 1 on" in small


def test_rotation_is_from_the_first_sight_and_misalignment_from_the_plan():
    rows = [[n, 90, "" if n < 2 else 94, 95, 97] for n in range(10)]
    header = ["Patient", "Intended IOL axis", "IOL axis day 1", "IOL axis 1 month", "IOL axis 3 months"]
    found = {each["outcome"]: each["levels"][0]["value"] for each in json_of(asked([header, *rows]))["questions"]}
    assert found == pytest.approx({"rotation": (2 * 2 + 8 * 3) / 10, "misalignment": 7})


def test_the_default_visit_is_the_last_that_half_of_the_eyes_attended():
    header = [f"{visit} {part}" for visit in ("Pre-op", "Month 3", "Month 12") for part in ("cyl", "axis")]
    rows = [[1, 7 * n + 1, *([1.2, 7 * n + 3] * (n < 14)), *([1.1, 7 * n + 2] * (n < 7))] for n in range(24)]
    assert asked([header, *rows]).eyes.later.name == "Month 3"


def test_predictions_follow_a_mirrored_eye():
    plain, mirrored = (
        leading("calculators_rct", "prediction_error_size", settings={"rules": Rules(mirror_left=on)})
        for on in (False, True)
    )
    assert mirrored["levels"][0]["value"] == pytest.approx(plain["levels"][0]["value"])


def test_the_planner_starts_from_the_questions_outcome():
    """Against the textbook's 2(1.96 + 0.84)²σ²/δ² for each group."""
    rows = StudyFile("surgeons")
    sd, plan = (rows.later - rows.earlier).real.std(ddof=1), plan_for(asked("surgeons"), Trial(0.2))
    assert plan.words.name == "flattening" and plan.size.one_eye[0] == pytest.approx(
        15.7 * (sd / 0.2) ** 2 + 1.5, abs=1.5
    )
    assert plan_for(asked("four_arms"), Trial()).trial.outcome == "cylinder"
    assert plan_for(asked("four_arms"), Trial(follows_question=False)).trial.outcome == "vector"


@pytest.mark.parametrize(
    "name, question, panels",
    [("surgeons", (None, "Surgeon"), 1), ("surgeons", ("sia", "Surgeon"), 5), ("age_confounded", ("sia", "Age"), 2)],
)
def test_the_figure_shows_every_eye(name, question, panels):
    analysis = asked(name, *question)
    figure = figure_of(Wording(analysis, all_answers(analysis)[0]))
    dots = [layer.eyes for panel in figure.panels for layer in panel.layers if getattr(layer, "eyes", None) is not None]
    assert len(figure.panels) == panels and set(np.concatenate(dots)) == set(range(len(analysis.eyes)))
    assert b"nan" not in pictures.render(figure, "svg", 175)


def test_a_new_outcome_is_one_definition(oblique_outcome):
    analysis, rows = asked("four_arms", "oblique"), StudyFile("four_arms")
    found = json_of(analysis)["questions"][0]
    assert found["levels"][0]["value"] == pytest.approx(np.abs(rows.later.imag[rows.groups == 0]).mean())
    assert re.search(r"Figure \d\. Oblique cylinder by group .* Table \d\. Oblique", text_of(analysis))
    assert "The oblique cylinder differed between the groups" in text_of(analysis, "summary")


def test_the_command_line(tmp_path, capsys):
    (tmp_path / "a.csv").write_bytes(as_csv(rows_of("factorial")))
    command = ["analyse", str(tmp_path / "a.csv"), "--resamples", "0", "--json"]
    assert (
        main(
            [*command, "--outcome", "flattening", "--by", "incision size (mm)", "--by", "Incision site", "--randomised"]
        )
        == 0
    )
    found = json.loads(capsys.readouterr().out)
    first, second = found["questions"][:2]
    assert (first["factor"], second["factor"]) == ("Incision size (mm)", "Incision site") and found["settings"][
        "randomised"
    ]
    assert first["differences"][0]["value"] == pytest.approx(0.3284, abs=1e-4)
    for flags, said in ((["--outcome", "beauty"], "--outcome must be"), (["--by", "Shoe"], "no column “Shoe”")):
        assert main([*command, *flags]) == 2 and said in capsys.readouterr().err
