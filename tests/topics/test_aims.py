"""Each kind of study gets the answer to its own question. The studies are simulated, with a known truth."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from tests.studies import StudyFile, noise
from tests.support import INPUTS, REAL, inputs_of, json_of, needs_real_eyes, study, text_of
from tools.checks.page_one import with_results
from torusgui.analysis.inputs import Settings
from torusgui.analysis.trial import Trial, size_of
from torusgui.cli import main
from torusgui.clinic.cohort import Rules
from torusgui.content.view import View
from torusgui.errors import InputError
from torusgui.manuscript.document import build
from torusgui.manuscript.summary import all_cautions
from torusgui.runner.run import prepare
from torusgui.runner.urgency import for_a_short_report
from torusgui.topics.fit.stages import ESTIMATES, VECTOR_DEPENDENCE_P
from torusgui.topics.fit.text import dependence
from torusgui.topics.trial.plan import plan_for

NAMES = sorted(path.stem for path in (INPUTS / "studies").glob("*.csv"))
CORRECTING = {"drop_out", "laser", "lens_rotation_only", "non_inferiority", "on_axis", "relaxing_incisions"}
CORRECTING |= {"ten_toric_eyes", "toric_series", "toric_vs_monofocal", "unequal_cylinder"}
CORRECTING |= {"arc_dose", "calculators_rct", "formulas_same_eyes", "four_arms", "lasik_smile", "pterygium"}
CORRECTING |= {"toric_by_axis", "laser_outcomes", "lens_outcomes"}
AIMS = dict.fromkeys(CORRECTING, "correction") | {"postop_only": "prediction"}
AIMS |= dict.fromkeys(("two_devices", "three_devices", "repeat_scans"), "agreement")
TRAPS = {"baseline_imbalance", "regression_to_mean", "suspect_readings", "drop_out", "mirrored_incisions"}


def rows_of(name):
    return [line.split(",") for line in (INPUTS / "studies" / f"{name}.csv").read_text().splitlines()]


def codes(analysis):
    return {each["code"] for each in json_of(analysis)["warnings"]}


@pytest.mark.parametrize("name", NAMES)
def test_the_guessed_aim_and_a_page_one_fit_for_it(name):
    analysis = prepare(replace(inputs_of(rows_of(name)), settings=Settings(aim="auto", resamples=0)))
    analysis = with_results(analysis, for_a_short_report(analysis).__contains__)
    aim = AIMS.get(name, "induction")
    assert analysis.aim == aim and analysis.purpose.reason
    page = text_of(analysis, "summary")
    assert not re.search(r"[λκν]|toroidal|Möbius|predicts|--[a-z]|\b(nan|None)\b|“[^(]*”", page)
    assert aim != "agreement" or not re.search("SIA|stable|[cC]hange", page)


@pytest.mark.parametrize(
    "name, value, low, high",
    [
        ("toric_vs_monofocal", -0.9595, -1.1313, -0.7877),
        ("relaxing_incisions", -0.7265, -0.8686, -0.5844),
        ("on_axis", -0.4403, -0.5879, -0.2927),
        ("non_inferiority", 0.2069, 0.0394, 0.3744),
        ("unequal_cylinder", -0.0547, -0.4008, 0.2914),
        ("contralateral", -0.0391, -0.1972, 0.1189),
    ],
)
def test_the_cylinder_left(name, value, low, high):
    (found,) = json_of(study(name, margin=0.25))["residual"]["differences"]
    assert (found["value"], found["low"], found["high"]) == pytest.approx((value, low, high), abs=1e-4)
    assert found["within_margin"] == (high < 0.25)


@pytest.mark.parametrize("aim", ["auto", "induction", "agreement", "prediction"])
def test_no_aim_hides_the_cylinder_left_or_changes_a_number(aim):
    analysis = study("toric_vs_monofocal", aim, resamples=49)
    page = text_of(analysis, "summary")
    assert "0.96 D lower in the Toric group" in page or "clear difference (Toric minus Monofocal: −0.96 D" in page
    assert ("SIA" in page) == ("cancel in a mean vector" in page) == (aim in ("induction", "prediction"))
    assert ("aim_not_served" in codes(analysis)) == (aim == "agreement")


def test_the_aim_orders_and_trims():
    def keys(aim, **view):
        return [part.key for part in build(study("relaxing_incisions", aim), View(**view)).sections]

    assert keys("correction")[2:5] == ["questions", "residual", "vectors"]
    assert keys("induction")[2:5] == ["questions", "vectors", "residual"]
    assert "surgery" in keys("correction") and "surgery" not in keys("induction")
    assert "surgery" in keys("induction", other_aims=True)


def test_only_an_aim_moves_the_pair_across_surgery():
    plain, aimed = (json_of(study("superior_vs_temporal", aim, resamples=49)) for aim in (None, "auto"))
    assert plain["summary"][0].startswith("This is not the effect of surgery") and plain["residual"] is None
    assert "From week 6 to month 3, the mean vector change" in " ".join(plain["summary"])
    assert abs(complex(aimed["effects"][0]["x"], aimed["effects"][0]["y"])) == pytest.approx(1.85, abs=0.2)
    assert "size of the SIA was lower in the Temporal group" in " ".join(aimed["summary"])


def test_flattening_is_compared_where_the_vectors_see_nothing():
    (found,) = json_of(study("mirrored_with_incision"))["incision"]["differences"]
    assert (found["value"], found["low"], found["high"]) == pytest.approx((0.4426, 0.3238, 0.5614), abs=1e-4)


def test_a_lens_and_the_cornea_beside_the_refraction():
    found, rows = json_of(study("toric_series")), StudyFile("toric_series")
    rotation, (cornea,) = found["rotation"], found["corneal_sia"]
    assert (rotation["mean_absolute_deg"], rotation["within_5"], rotation["within_10"]) == pytest.approx(
        (3.35, 0.833, 0.983), abs=1e-3
    )
    assert complex(cornea["x"], cornea["y"]) == pytest.approx(np.mean(rows.readings[:, 1] - rows.earlier))
    assert found["residual"]["mean"] == pytest.approx(np.abs(rows.later).mean())


@pytest.mark.parametrize(
    "name, margin, verdict, start, words",
    [
        ("superior_vs_temporal", 0.25, "stable", "Week 6", "was stable from week 6"),
        ("settled_but_noisy", 0.25, "stable", "Week 1", "was stable from week 1"),
        ("still_drifting", 0.25, "changing", None, "D a month"),
        ("superior_vs_temporal", 0.1, "undecided", None, "could be as large as"),
    ],
)
def test_stability(name, margin, verdict, start, words):
    analysis = study(name, stability_margin=margin)
    found = json_of(analysis)["follow_up"]["stability"]
    assert (found["verdict"], found["from"]) == (verdict, start) and words in text_of(analysis, "summary", "follow_up")


@pytest.mark.parametrize(
    "name, code, said, unsaid",
    [
        (
            "confounded",
            "baseline_imbalance",
            "cannot tell whether the SIA as a vector differs",
            "as a vector differed",
        ),
        ("no_effect_high_cylinder", "regression_to_mean", "regression to the mean", "calculator asks for"),
        (
            "typing_slips",
            "suspect_readings",
            "Without them, after surgery, the mean flattening at the incision's meridian was 0.28 D",
            "80°",
        ),
        ("drop_out", "drop_out", "With the missing readings predicted", "differed beforehand"),
        ("mirrored", "mirrored_incisions", "opposite signs in right and left", "SIA as a vector was alike"),
    ],
)
def test_each_trap_reaches_the_results_paragraph(name, code, said, unsaid):
    analysis = study(name, resamples=199)
    paragraph = text_of(analysis, "results")
    assert code in codes(analysis) and said in paragraph and unsaid not in paragraph


def test_clean_studies_spring_no_trap():
    assert not TRAPS & set().union(*(codes(study(name)) for name in ("contralateral", "superior_only", "two_devices")))


@pytest.mark.parametrize("name, code", [("typing_slips", "suspect_readings"), ("mirrored", "mirrored_incisions")])
def test_a_remedy_removes_its_trap(name, code):
    analysis = study(name)
    (caution,) = (each for each in all_cautions(analysis, View()) if each.code == code)
    assert code not in codes(study(name, rules=Rules(**dict(caution.remedy.rules))))
    assert name != "typing_slips" or json_of(analysis)["suspect_readings"]["rows"] == [5, 20, 33, 51]


def test_an_open_doubt_reaches_the_results_paragraph():
    rows = [["Pre-op K1", "Pre-op K2", "Pre-op axis", "Post-op K1", "Post-op K2", "Post-op axis"]]
    rows += [[43, 44 + n / 10, 9 * n + 1, 43, 44.5, 8 * n + 3] for n in range(20)]
    assert "has not been confirmed" in text_of(study(rows), "results")


def test_agreement_and_repeatability():
    devices, repeats = (json_of(study(name))["agreement"] for name in ("two_devices", "repeat_scans"))
    assert (devices["size_bias"], *devices["size_limits"]) == pytest.approx((-0.1956, -0.7893, 0.3980), abs=1e-4)
    assert repeats["within_eye_sd"] == pytest.approx(0.1834, abs=1e-4) and devices["within_eye_sd"] is None
    header, first, *rest = rows_of("repeat_scans")
    assert "With only one scan, 1 eye could not count" in text_of(study([header, first[:4], *rest]), "summary")


def test_the_sentence_on_dependence_rests_on_the_whole_readings():
    analysis = with_results(
        study("superior_only", resamples=99), lambda stage: stage in (ESTIMATES, VECTOR_DEPENDENCE_P)
    )
    assert "depends on the reading" in dependence(analysis) and VECTOR_DEPENDENCE_P(analysis) == 0.01


def test_a_group_whose_cylinders_are_all_zero_is_a_success():
    header, *rows = rows_of("toric_vs_monofocal")
    analysis = study([header, *([*row[:-2], 0, ""] if row[2] == "Toric" else row for row in rows)], resamples=49)
    assert "0.00 D in the Toric group" in text_of(analysis, "summary") and not codes(analysis) & {"many_set_aside"}
    assert not re.search(r"\b(nan|inf)\b", text_of(analysis))


@pytest.mark.parametrize("margin", [0, -1, float("nan")])
def test_a_bad_margin_gets_a_sentence(margin):
    with pytest.raises(InputError, match="A margin must be above 0"):
        study("non_inferiority", margin=margin)


def test_a_file_of_changes_gives_vectors_effects_and_flattening():
    rng = np.random.default_rng(0)
    sia = np.tile([0.3j, 0.7j], 30) + noise(rng, 60, 0.2)
    rows = [[n, "AB"[n % 2], round(abs(v), 4), round(np.angle(v, deg=True) / 2 % 180, 2)] for n, v in enumerate(sia)]
    analysis = study([["Patient", "Group", "SIA magnitude", "SIA axis"], *rows], resamples=49, incisions=(135, 135))
    found = json_of(analysis)
    assert complex(found["vectors"]["change"]["x"], found["vectors"]["change"]["y"]) == pytest.approx(
        sia.mean(), abs=1e-3
    )
    assert found["incision"]["differences"][0]["value"] == pytest.approx(np.mean(sia[1::2] - sia[::2]).imag, abs=1e-3)
    assert found["effects"][0]["y"] == pytest.approx(0.4, abs=0.12) and found["residual"] is found["alpins"] is None
    assert "flattening was higher in group B than in group A" in text_of(analysis)


@needs_real_eyes
def test_real_induced_astigmatism_matches_its_authors(capsys):
    assert main(["analyse", str(REAL / "induced_astigmatism.csv"), "--json", "--incisions", "135", "135"]) == 0
    found = json.loads(capsys.readouterr().out)
    change, (sides,) = found["vectors"]["change"], found["sides"]
    centroids = [(change["centroid_cylinder"], change["centroid_axis"])]
    centroids += [(sides[side]["cylinder"], sides[side]["axis"]) for side in ("right", "left")]
    assert [(round(size, 3), round(axis, 1)) for size, axis in centroids] == [
        (0.441, 45.7),
        (0.372, 60.2),
        (0.559, 37.9),
    ]
    assert found["incision"]["flattening"]["value"] == pytest.approx(0.4411, abs=1e-4) and not sides["is_mirrored"]


def test_the_planner_for_the_cylinder_left():
    """Against the textbook's 2(1.96 + 0.84)²σ²/δ² for each group, which the t-test exceeds by one or two."""
    for trial in (Trial(0.25, outcome="cylinder"), Trial(outcome="cylinder", margin=0.25)):
        assert 51 <= size_of(trial, None).one_eye[0] <= 54
    measured = plan_for(study("non_inferiority"), Trial(outcome="cylinder")).size
    assert measured.is_from_study and measured.scatter.sd == pytest.approx(0.37, abs=0.03)


def test_keratometry_is_not_passed_off_as_the_result_of_a_toric_lens():
    said = "leaves out what a toric lens corrects"
    assert said in text_of(study("toric_series", "induction"), "summary")
    assert said not in text_of(study("toric_series"), "summary")


def cells(*vectors):
    return [part for v in vectors for part in (round(abs(v), 2), round(np.angle(v, deg=True) / 2) % 180)]


def test_regression_along_each_eyes_own_axis_is_not_called_stable():
    rng = np.random.default_rng(0)
    before = 1.5 * np.exp(2j * np.pi * np.arange(60) / 60)
    readings = before[:, None] * [1, 0.4, 0.6, 0.85] + noise(rng, (60, 4), 0.08)
    header = [f"{visit} {part}" for visit in ("Pre-op", "Week 1", "Month 1", "Month 6") for part in ("cyl", "axis")]
    analysis = study([header, *(cells(*eye) for eye in readings)])
    found = json_of(analysis)["follow_up"]["stability"]
    assert found["largest_drift"] < 0.25 and found["verdict"] == "changing"
    assert re.search(r"still changing .*: the mean cylinder changed by 0\.3\d D", text_of(analysis, "summary"))


def test_equal_centroids_do_not_hide_a_scattered_surgeon_nor_small_groups_their_size():
    rng = np.random.default_rng(1)
    groups = ["Consultant"] * 35 + ["Trainee"] * 35 + ["Locum"] * 2 + [""] * 3
    before, scatter = noise(rng, 75, 0.7), np.where(np.array(groups) == "Trainee", 0.6, 0.2)
    after = before - 0.3 + scatter * noise(rng, 75)
    rows = [[group, *cells(first, second)] for group, first, second in zip(groups, before, after, strict=True)]
    analysis = study([["Group", "Pre-op cyl", "Pre-op axis", "Post-op cyl", "Post-op axis"], *rows], resamples=199)
    page = text_of(analysis, "summary")
    assert re.search(r"size of the SIA was .*, a clear difference \(Trainee minus Consultant: 0\.", page)
    assert "besides 3 with no group" in page
    assert "too few patients in the Locum group" in page and "D in the Locum group" not in page


def test_a_toric_series_judged_by_its_cornea_gets_no_alpins_and_a_caution():
    analysis = study("toric_series", None)
    assert "cornea_only" in codes(analysis) and "correction index" not in text_of(analysis, "summary")


def test_a_shifted_scan_and_lenses_that_turn_one_way_are_said():
    header, *rows = rows_of("repeat_scans")
    scans = StudyFile("repeat_scans").readings
    shifted = [[*row[:6], *cells(scan + 0.25)] for row, scan in zip(rows, scans[:, 2], strict=True)]
    assert "Scan 3 minus scan 1 was 0.3" in text_of(study([header, *shifted]), "summary")
    assert "astigmatism as a vector was alike with all methods" in text_of(study("repeat_scans"), "summary")
    header, *rows = rows_of("lens_rotation_only")
    turned = [[*row[:5], (int(row[5]) + 4) % 180] for row in rows]
    assert "anticlockwise" in text_of(study([header, *turned]), "summary")
    assert "clockwise" not in text_of(study("lens_rotation_only"), "summary")


def test_drop_out_is_tested_at_the_last_visit_even_if_an_earlier_one_is_compared():
    analysis = study("drop_out", rules=Rules(pair=("Pre-op", "Month 1")))
    assert "45 eyes not seen at month 6" in text_of(analysis, "results")
