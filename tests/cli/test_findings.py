"""What the command reports beyond the toroidal model, checked against sums done here."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.support import CLEAN, HEADER, REAL, as_csv, needs_real_eyes
from torusgui.cli import main
from torusgui.system.locations import resource

CLINIC, TECHNIQUES = (resource("examples", f"simulated_{name}") for name in ("clinic.csv", "techniques.xlsx"))
SURGERY = ("--visits", "Pre-op", "3 months")


@pytest.fixture
def run(capsys, tmp_path):
    def run(file, *flags, resamples=0):
        if isinstance(file, list):
            rows, file = file, tmp_path / "eyes.csv"
            file.write_bytes(as_csv(rows))
        assert main(["analyse", *map(str, (file, "--json", "--resamples", resamples, *flags))]) == 0
        return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)

    return run


@pytest.fixture(scope="module")
def sheets():
    found = pd.read_excel(TECHNIQUES, sheet_name=None, engine="openpyxl")
    for sheet in found.values():
        for visit in ("Pre-op", "1 week", "1 month", "3 months"):
            sheet[visit] = sheet[f"{visit} cyl"] * np.exp(2j * np.radians(sheet[f"{visit} axis"]))
    return found


def warning(found, code):
    return next(each["message"] for each in found["warnings"] if each["code"] == code)


def with_column(name, values):
    return [[*HEADER, name], *([*row, value] for row, value in zip(CLEAN, values, strict=True))]


def test_the_clinic_example_reports_its_built_in_difference(run):
    found = run(CLINIC, resamples=99)
    (effect,) = found["effects"]
    assert (effect["level"], effect["reference"], effect["p"]) == ("SICS", "Phaco", 0.01)
    assert (effect["x"], effect["y"]) == pytest.approx((0.25, 0), abs=0.06)
    assert (
        "change as a vector differed between the groups" in " ".join(found["summary"]) and found["source"]["simulated"]
    )


def test_a_built_in_effect_of_age_is_found_and_used_to_predict(run):
    rng = np.random.default_rng(0)
    age, before = rng.integers(40, 90, 200), rng.normal(0, 1, 200) + 1j * rng.normal(0, 1, 200)
    after = before + 0.02j * (age - 65) + rng.normal(0, 0.1, 200) + 1j * rng.normal(0, 0.1, 200)
    readings = [part.round(2) for v in (before, after) for part in (np.abs(v), np.angle(v, deg=True) / 2 % 180)]
    rows = [["Age", *HEADER[2:]], *np.column_stack([age, *readings]).tolist()]
    found = run(rows, "--covariate", "Age", "--model", "vector", "--given", "Age=85", "--predict", 180, 1)
    assert (found["effects"][0]["x"], found["effects"][0]["y"]) == pytest.approx((0, 0.02), abs=0.002)
    assert (found["prediction"]["reading"]["x"], found["prediction"]["reading"]["y"]) == pytest.approx(
        (1, 0.4), abs=0.05
    )


def test_without_cylinders_the_effect_is_a_turn_in_degrees(run):
    rng = np.random.default_rng(1)
    rows = [["AB"[n % 2], a, round(a + 12 * (n % 2) + rng.normal(0, 4)) % 180] for n, a in enumerate(range(1, 180, 3))]
    (effect,) = run([["Group", "Axis 1", "Axis 2"], *rows], resamples=99)["effects"]
    assert effect["turn_deg"] == pytest.approx(12, abs=2.5) and effect["p"] == 0.01 and effect["x"] is None


@pytest.mark.parametrize(
    "values, flag, code, words, effects",
    [
        ([5] * 30, "--covariate", "term_not_used", "the same for every eye", 0),
        ([*range(50, 76), "", "", "", ""], "--covariate", "term_missing", "missing for 4 eyes", 1),
        ([f"site {n}" for n in range(30)], "--covariate", "term_not_used", "30 categories", 0),
        (["A"] * 14 + ["B"] * 14 + ["C"] * 2, "--group", "level_of_one", "“C” has only one patient", 1),
        (["A"] * 28 + ["C"] * 2, "--group", "term_not_used", "leaves nothing to compare", 0),
    ],
)
def test_a_bad_term_is_explained_and_costs_no_eye(run, values, flag, code, words, effects):
    found = run(with_column("Extra", values), flag, "Extra")
    assert words in warning(found, code) and (found["eyes_used"], len(found["effects"])) == (30, effects)


def test_a_covariate_that_repeats_the_group_is_dropped_and_the_group_kept(run):
    rows = [
        [*HEADER, "Group", "Site"],
        *([*row, *(("A", "North"), ("B", "South"))[n // 16]] for n, row in enumerate(CLEAN)),
    ]
    found = run(rows, "--covariate", "Site")
    assert "same as “Group”" in warning(found, "term_not_used") and [e["term"] for e in found["effects"]] == ["Group"]


def test_sia_alpins_and_the_incision_by_group(run, sheets, tmp_path):
    found = run(TECHNIQUES, *SURGERY, "--report", tmp_path / "a.xlsx")
    for place, sheet in enumerate(sheets.values()):
        seen = sheet.dropna(subset="3 months cyl")
        sia = (seen["3 months"] - seen["Pre-op"]).to_numpy()
        flattening = -np.mean(np.real(sia * np.exp(-2j * np.radians(seen["Incision"].to_numpy()))))
        panel = found["panels"]["summaries"]["change"]["groups"][place]
        assert complex(panel["x"], panel["y"]) == pytest.approx(sia.mean())
        assert found["panels"]["summaries"]["earlier"]["groups"][place]["eyes"] == len(sheet) > len(seen)
        assert found["incision"]["groups"][place]["your_sia"] == pytest.approx(flattening)
        index = np.mean(np.abs(sia) / seen["Pre-op cyl"])
        assert found["alpins"]["groups"][place]["correction_index_mean"] == pytest.approx(index)
    header, *rows = openpyxl.load_workbook(tmp_path / "a.xlsx")["Eyes"].values
    indices = [value for row in rows if (value := row[header.index("Correction index")]) is not None]
    assert np.mean(indices) == pytest.approx(found["alpins"]["correction_index_mean"])


def test_nothing_is_called_sia_unless_the_first_reading_is_before_surgery(run):
    after = run(TECHNIQUES)
    assert (
        after["alpins"] is None
        and "SIA" not in " ".join(after["summary"])
        and "Pre-op" in warning(after, "after_surgery")
    )
    marked = run([HEADER, *CLEAN], "--before-surgery", "1 month", "--incisions", 180, 0)
    change = marked["vectors"]["change"]
    assert marked["incision"]["flattening"]["value"] == pytest.approx(-change["x"]) and "SIA" in " ".join(
        marked["summary"]
    )


def test_a_target_moves_the_prediction_error(run):
    rows = [[*HEADER, "Aim C", "Aim A"], *([*row, 0.5, 90] for row in CLEAN)]
    found = run(rows, "--before-surgery", "1 month", "--target", "Aim A", "--target-cylinder", "Aim C")
    error, later = (found["panels"]["summaries"][key] for key in ("error", "later"))
    assert (error["x"], error["y"]) == pytest.approx((later["x"] + 0.5, later["y"]))


def test_the_follow_up_counts_the_eyes_near_their_last_reading(run, sheets):
    eyes, found = pd.concat(sheets.values()), run(TECHNIQUES)
    gaps = (eyes["3 months"] - eyes["1 month"]).dropna().abs()
    share = np.mean(gaps <= 0.5 + 1e-9)
    assert found["follow_up"]["settled"][2]["share"]["value"] == pytest.approx(share)
    assert [(change["from"], change["eyes"]) for change in found["changes"]][2] == ("1 month", len(gaps))


def test_refractions_alone_are_converted_to_the_corneal_plane(run):
    header = ["Corneal cyl", "Corneal steep axis", "Refraction sphere", "Refraction cyl", "Refraction axis"]
    rows = [header, *([1, axis, -8, 2, axis] for axis in range(5, 180, 9))]
    assert "--corneal-plane" in warning(run(rows), "mixed_planes")
    plain, converted = (run(rows, *flags)["vectors"] for flags in ((), ("--corneal-plane",)))
    assert (plain["later"]["mean_magnitude"], converted["earlier"]["mean_magnitude"]) == pytest.approx((2, 1))
    assert converted["later"]["mean_magnitude"] == pytest.approx(-6 / (1 + 0.012 * 6) + 8 / (1 + 0.012 * 8))


def test_a_smaller_difference_needs_more_patients_and_both_eyes_need_fewer(run):
    small, large = (run(CLINIC, "--trial", difference)["trial"] for difference in (0.1, 0.2))
    assert 3 < small["one_eye"][0] / large["one_eye"][0] < 4.1 and small["both_eyes"][0] < small["one_eye"][0]
    assert small["is_from_study"] and small["scatter"]["heavy_tailed"]


def toric_rows(seed=0):
    """Half of each group ends with no cylinder. The rest of B keep about 1 D more than the rest of A."""
    rng, rows = np.random.default_rng(seed), []
    for eye in range(100):
        left = 0 if eye % 4 < 2 else complex(*rng.normal(0, 0.4, 2)) + eye % 2
        axis = round(np.angle(left, deg=True) / 2) % 180
        rows.append(["AB"[eye % 2], 2 + 0.25 * (eye // 4 % 5), 80 + eye // 4, round(4 * abs(left)) / 4, axis])
    return [["Group", "Pre-op cyl", "Pre-op axis", "Post-op cyl", "Post-op axis"], *rows]


def test_many_zero_cylinders_do_not_hide_an_effect_or_shrink_a_trial(run):
    found = run(toric_rows(), "--trial", 0.25, "--model", "best", resamples=99)
    a, b = (complex(group["x"], group["y"]) for group in found["panels"]["summaries"]["later"]["groups"])
    (effect,) = found["effects"]
    assert complex(effect["x"], effect["y"]) == pytest.approx(b - a) and abs(b - a) > 0.4 and effect["p"] == 0.01
    assert found["models"]["vector"]["parameters"]["effects"] == [pytest.approx([effect["x"], effect["y"]], abs=1e-6)]
    assert found["trial"]["one_eye"][0] > 50 and found["summary"][0].startswith("We analysed 100 eyes")
    assert "many_set_aside" not in [each["code"] for each in found["warnings"]]


def test_an_eye_on_its_target_has_no_error_at_the_corneal_plane_and_unread_targets_are_named(run):
    aimed = [f"-8.00/-2.00x{axis}" for axis in range(10, 180, 9)]
    rows = [["Pre-op refraction", "Post-op refraction", "Target"], *([f"-9.00/-4.00{a[11:]}", a, a] for a in aimed)]
    rows[1][2] = "see notes"
    found = run(rows, "--target", "Target", "--corneal-plane")
    assert found["panels"]["summaries"]["error"]["most_magnitude"] == pytest.approx(0, abs=1e-9)
    assert found["alpins"]["correction_index_mean"] == pytest.approx(1) and "Rows: 2." in warning(
        found, "target_unreadable"
    )


def test_a_covariate_that_one_group_lacks_is_said_to_be_missing(run):
    rows = [
        [*HEADER, "Group", "Length"],
        *([*row, *(("A", 20 + n), ("B", ""))[n // 16]] for n, row in enumerate(CLEAN)),
    ]
    assert "patients in “B”" in warning(run(rows, "--covariate", "Length"), "term_not_used")


@needs_real_eyes
def test_real_eyes_prefer_the_vector_regression(run):
    found = run(REAL / "operated_eyes.csv", "--model", "best")
    model = found["models"][found["prediction"]["model"]]
    assert model["cv_gain"] >= 0.80 and model["cv_half_width_deg"] <= 47 and 0.93 <= model["cv_coverage"] <= 0.97
