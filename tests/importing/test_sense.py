"""Headers that mislead, the checks of the study as a whole, and the forms of a reading that need its fellows."""

import io
import json
import random
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from tests.importing import pentacam
from tests.importing.charts import EYES, PATIENT, SIDE, assert_reads, chart
from tests.support import CLEAN, HEADER, INPUTS, inputs_of, workbook_of
from torusgui.analysis.inputs import Settings
from torusgui.analysis.opening import guessed_inputs
from torusgui.analysis.questions import next_question
from torusgui.importing.formats.files import read_file
from torusgui.importing.pointing import details
from torusgui.importing.pointing.eye_readings import eye_readings
from torusgui.importing.reading.questions import Unanswered
from torusgui.importing.reading.study import read_study
from torusgui.runner.run import prepare
from torusgui.topics.eyes.json_keys import study_json

MISREAD = INPUTS / "misread"
CASES = json.loads((MISREAD / "expected.json").read_text("utf-8"))
VISITS = ("Pre-op", "1 week", "3 months")


def vectors(inputs, roles=None):
    visits = read_study(inputs.table, roles or inputs.roles).study.visits
    return np.array([visit.cylinder * np.exp(2j * np.radians(visit.axis)) for visit in visits])


def written(vector):
    return [round(abs(vector), 2), round(np.degrees(np.angle(vector)) / 2 % 180, 1)]


def sheet(readings, names=VISITS):
    header = [f"{name} {part}" for name in names for part in ("cyl", "axis")]
    return [
        ["ID", *header],
        *([n, *(c for v in eye for c in written(v))] for n, eye in enumerate(np.transpose(readings))),
    ]


def cohort(seed, visits=3, eyes=60):
    rng = np.random.default_rng(seed)
    x, y = rng.normal(0, 1, (2, 1, eyes)) + rng.normal(0, 0.3, (2, visits, eyes))
    return x + 1j * y


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "study" in case])
def test_a_file_that_was_misread_gives_its_study_under_one_of_its_answers(name):
    inputs, wanted = guessed_inputs(read_file(MISREAD / name)), CASES[name]["study"]
    asked = next_question(replace(inputs, roles=inputs.roles.settled(lambda finding: finding.topic == "acuity")))
    assert not (asked and CASES[name].get("quiet"))
    roles = asked.answers[name.startswith("two_ks")].roles if asked else inputs.roles
    found = study_json(read_study(inputs.table, roles).study)
    readings = [[each["eyes"], each["x"], each["y"]] for each in found["readings"]]
    places = [readings.index(pytest.approx(reading, abs=5e-3)) for reading in wanted["readings"]]
    assert places == sorted(places) and found["readings"][places[0]]["before_surgery"] == wanted["before_surgery"]
    counts = {"patients": found["patients"], "groups": len(found["groups"]), "all_readings": len(readings)}
    assert all(wanted.get(key, count) == count for key, count in counts.items())


@pytest.mark.parametrize("name", ["formula_zero_flag_true.xlsx", "formula_no_flag.xlsx"])
def test_formulas_with_no_result_are_never_cylinders(name):
    with pytest.raises(Unanswered, match=f"{name}: “Post-op cyl” holds formulas .* in row 2"):
        prepare(guessed_inputs(read_file(MISREAD / name)))


def test_hidden_rows_are_seen_however_the_xml_is_spelt_and_an_xls_says_that_they_are_not():
    assert read_file(MISREAD / "hidden_prefixed.xlsx").row_sets[0].rows == (5, 6, 7, 8)
    plain, output = zipfile.ZipFile(io.BytesIO(workbook_of({"A": [HEADER, *CLEAN]}))), io.BytesIO()
    with zipfile.ZipFile(output, "w") as copy:
        for name in plain.namelist():
            copy.writestr(name, re.sub(b'<row r="4"', b"<row hidden = 'true'\n r='4'", plain.read(name)))
    assert inputs_of(output.getvalue(), "a.xlsx").table.row_sets[0].rows == (4,)
    assert any("cannot see which rows are hidden" in note for note in read_file(INPUTS / "clean.xls").source.notes)


def test_post_may_be_the_back_of_the_cornea():
    inputs = guessed_inputs(read_file(MISREAD / "post_is_posterior.csv"))
    back, after = (read_study(inputs.table, answer.roles).study for answer in next_question(inputs).answers)
    assert {visit.place for visit in back.visits} == {0} and back.visits[-1].series == "Posterior cornea"
    assert [visit.before_surgery for visit in after.visits] == [True] * 4 + [False]


@pytest.mark.parametrize("seed", range(6))
def test_one_reading_that_is_turned_or_unrelated_is_asked_about_and_a_sound_study_is_not(seed):
    readings, odd = cohort(seed, visits=4), 1 + seed % 3
    names = (*VISITS, "1 year")
    assert next_question(inputs_of(sheet(readings, names))) is None
    crossed = readings * np.where(np.arange(4) == odd, -1, 1)[:, None]
    asked = next_question(inputs := inputs_of(sheet(crossed, names)))
    assert asked.columns == (f"{names[odd]} axis",) and "swapped" in asked.text
    np.testing.assert_allclose(vectors(inputs, asked.answers[1].roles), readings, atol=0.02)
    readings[odd] = cohort(seed + 50)[0]
    asked = next_question(inputs := inputs_of(sheet(readings, names)))
    assert asked.columns == (f"{names[odd]} axis",) and "unrelated" in asked.text
    np.testing.assert_allclose(vectors(inputs, asked.answers[1].roles), np.delete(readings, odd, 0), atol=0.02)


def test_a_correction_explains_why_the_reading_before_surgery_stands_alone():
    assert next_question(inputs_of(sheet([3 * cohort(1)[0], *cohort(2, visits=2) / 2]))) is None


def test_half_understood_names_that_go_against_their_columns_are_asked_about():
    inputs = inputs_of(sheet(cohort(0), ("Pre-op", "Post-op 6 wiki", "Post-op 3 miezi")))
    assert "in this order" in next_question(inputs).text


def test_visits_of_one_or_two_eyes_are_asked_about():
    rows = [[n, 2 * n + at, *written(v)] for n, eye in enumerate(cohort(0, 2, 20).T) for at, v in enumerate(eye)]
    assert "very few eyes" in next_question(inputs_of([["Patient", "Visit", "Cyl", "Axis"], *rows])).text


def test_a_patient_with_two_ages_is_named_by_row():
    rows = [[*HEADER, "Age"], *([*row, 80 if place == 3 else 60] for place, row in enumerate(CLEAN))]
    (remark,) = [each for each in prepare(inputs_of(rows)).imported.remarks if each.code == "namesakes"]
    assert "row 5, “Age”" in remark.message and remark.doubtful


@pytest.mark.parametrize("seed", range(12))
def test_an_unknown_word_a_number_in_front_or_a_suffix_costs_nothing(seed):
    rng = random.Random(seed)
    parts, spec = rng.choice([("K1|K2|Steep axis", "K{}: k1 k2 steep"), ("Sph|Cyl|Axis", "Rx{}: sph minus flat")])
    word, style = rng.choice(["Zorbo", "klinikai", "wrd"]), seed % 3
    names = [f"{visit} {part}" for visit in VISITS for part in parts.split("|")]
    names = [(f"{word} {name}", f"{place}. {name}", f"{name}_{word}")[style] for place, name in enumerate(names, 3)]
    specs = "; ".join(spec.format(visit) for visit in range(3))
    series = spec.split("{")[0]
    assert_reads(chart("|".join(["ID", "Eye", *names]), f"K0: id eye; {specs}"), f"{series}0 {series}1 {series}2")


@pytest.mark.parametrize(
    "names, factors",
    [(("KP(90)", "KP(135)"), (-1, -1)), (("KP0", "KP45"), (1, 1)), (("KP 90", "KP 45"), (-1, 1)), (("X", "Y"), (1, 1))],
)
def test_polar_values_and_double_angle_components(names, factors):
    readings = cohort(3)
    cells = [[c for v in eye for c in (factors[0] * v.real, factors[1] * v.imag)] for eye in readings.T.round(4)]
    inputs = inputs_of([[f"{visit} {name}" for visit in VISITS for name in names], *cells])
    np.testing.assert_allclose(vectors(inputs), readings, atol=1e-3)
    assert [reading.visit for reading in inputs.roles.readings] == list(VISITS)
    if (asked := next_question(inputs)) or names[0] == "X":
        assert names[0] == "X" and asked.remaining == 0
        np.testing.assert_allclose(vectors(inputs, asked.answers[1].roles), -readings, atol=1e-3)


def test_the_meridian_turns_two_ks_in_a_cell_whichever_is_written_first():
    rows = [
        ["Pre-op K", "Post-op K"],
        *([f"43.00/44.50 x {10 + 9 * n}", f"44.00/43.00 x {10 + 9 * n}"] for n in range(9)),
    ]
    inputs = inputs_of(rows)
    for meridian, axis in (("steep", 10), ("flat", 100)):
        roles = details.with_meridian(inputs.table, inputs.roles, eye_readings(inputs.roles)[0], meridian, True)
        assert [visit.axis[0] for visit in read_study(inputs.table, roles).study.visits] == [axis, axis]


@pytest.mark.parametrize(
    "header, labels, series, repeats",
    [
        ("Device", [["Pentacam"], ["Sirius"], ["Lenstar"]], 3, False),
        ("Ring", [["3 mm"], ["5 mm"], ["7 mm"]], 3, False),
        ("Zone (mm)", [[3], [5], [7]], 3, False),
        ("Device|Scan", [[device, scan] for device in ("Pentacam", "Sirius") for scan in (1, 2, 3)], 2, True),
    ],
)
@pytest.mark.parametrize("is_long", [True, False])
def test_devices_rings_and_scans_are_of_one_sitting(header, labels, series, repeats, is_long):
    readings = cohort(5, len(labels), EYES)
    who = [[f"P{PATIENT[eye]}", SIDE[eye]] for eye in range(EYES)]
    if is_long:
        rows = [[*who[eye], *own, *written(readings[at, eye])] for eye in range(EYES) for at, own in enumerate(labels)]
        rows.insert(0, ["Patient", "Eye", *header.split("|"), "Cyl", "Steep axis"])
    else:
        pattern = {"Device": "{}", "Ring": "{} ring", "Zone (mm)": "{}mm zone", "Device|Scan": "{} scan {}"}[header]
        rows = sheet(readings, [pattern.format(*own) for own in labels])
    inputs = inputs_of(rows)
    visits = read_study(inputs.table, inputs.roles).study.visits
    assert next_question(inputs) is None and {(v.place, v.is_repeat) for v in visits} == {(0, repeats)}
    assert len({visit.series for visit in visits}) == series
    np.testing.assert_allclose(np.sort(vectors(inputs).mean(axis=1)), np.sort(readings.mean(axis=1)), atol=0.01)


def test_a_tomographers_workbook_opens_right_and_asks_about_its_pair():
    inputs = replace(inputs_of(pentacam.workbook(), "pentacam.xlsx"), settings=Settings(aim="auto"))
    assert len(inputs.table.columns) == 450 and len(inputs.table.originals[0].header) == 3
    eyes = prepare(inputs).eyes
    assert [visit.series for visit in eyes.visits] == ["Refraction", "Keratometry", "Posterior cornea"] * 8
    for visit, true, seen in zip(eyes.visits[1::3], pentacam.FRONT, pentacam.EYES_SEEN, strict=True):
        np.testing.assert_allclose((visit.cylinder * np.exp(2j * np.radians(visit.axis)))[:seen], true[:seen])
    assert (eyes.earlier.name, eyes.later.name) == ("Pre-op, Keratometry", "1 year, Keratometry")
    assert (len(eyes.patients), eyes.side[:3].tolist(), eyes.groups) == (27, [1, 2, 1], ())
    asked = next_question(inputs)
    assert asked.remaining == 0 and "“1 year Cornea front Axis (steep)”" in asked.text
    assert next_question(replace(inputs, roles=asked.answers[0].roles)) is None


@pytest.mark.parametrize("sheets", ["stacked", "joined"])
def test_a_sheet_of_readings_and_one_of_patients_match(sheets):
    inputs = guessed_inputs(read_file(MISREAD / "arm_on_another_sheet.xlsx"))
    imported = read_study(inputs.table, inputs.roles.revised(sheets=sheets))
    assert len(imported.study) == 56 and imported.study.side.all() and (imported.study.group >= 0).all()
    assert not [remark for remark in imported.remarks if remark.doubtful]


def test_a_column_that_one_sheet_alone_fills_names_no_visits():
    first = [["Patient", "Eye", "Ward", "Cyl", "Axis"], *([*r[:2], "EW"[int(r[0]) % 2], *r[2:4]] for r in CLEAN)]
    later = [["Patient", "Eye", "Cyl", "Axis"], *([*row[:2], *row[4:]] for row in CLEAN)]
    inputs = inputs_of(workbook_of({"Pre-op": first, "1 month": later}))
    assert next_question(inputs) is None and [v.name for v in prepare(inputs).eyes.visits] == ["Pre-op", "1 month"]


@pytest.mark.parametrize(
    "devices", [("Galilei G4", "Lenstar LS900"), ("CASIA2", "Anterion"), ("Topcon KR-800", "Atlas 9000")]
)
def test_a_devices_model_is_no_visit(devices):
    inputs = inputs_of(sheet(cohort(1, 2), devices))
    assert next_question(inputs) is None and [v.series for v in prepare(inputs).eyes.visits] == list(devices)


def test_exports_of_two_devices_with_their_own_headers_are_joined():
    one = [["Patient", "Eye", "Date", "Cyl", "Axis"], *([*row[:2], "2024-03-01", *row[2:4]] for row in CLEAN)]
    other = [["Patient", "Eye", "SimK astig", "SimK steep meridian"], *([*row[:2], *row[4:]] for row in CLEAN)]
    eyes = prepare(inputs_of(workbook_of({"Pentacam": one, "Sirius": other}))).eyes
    assert len(eyes) == 30 and [visit.place for visit in eyes.visits] == [0, 0]


def test_a_diameter_counts_no_days_and_a_dot_after_k1_is_no_decimal_point():
    readings = cohort(4, 3, 20)
    rows = [
        [n, 2.5 + n / 20 + at / 7, at + 1, *written(v)] for n, eye in enumerate(readings.T) for at, v in enumerate(eye)
    ]
    assert inputs_of([["Patient", "Pupil Dia", "Scan", "Cyl", "Axis"], *rows]).roles.visit_column == "Scan"
    header = "ID|Eye|K1.pre|K2.pre|flat.axis.pre|K1.12m|K2.12m|flat.axis.12m"
    assert_reads(chart(header, "K0: id eye k1 k2 flat; K1: k1 k2 flat"), "K0 K1")


def test_words_that_mean_something_else_beside_a_reading():
    header = "ID|Eye|K1 preoperatorio|K2 preoperatorio|Eje K2 preoperatorio|K1 al mes|K2 al mes|Eje K2 al mes|AL"
    assert assert_reads(chart(header, "K0: id eye k1 k2 steep; K1: k1 k2 steep al"), "K0 K1").visits[1].days == 30.4
    rows = [["Pre-op K (flat/steep x flat axis)", "Post-op Rx"], *[["43.00/44.00 x 10", "N -0.50 x 20"]] * 8]
    assert next_question(inputs := inputs_of(rows)) is None
    assert [visit.axis[0] for visit in prepare(inputs).eyes.visits] == [100, 110]


def test_names_tie_the_eyes_that_a_serial_number_counts():
    rows = [
        [eye + 1, f"Zz {chr(65 + PATIENT[eye])}name", SIDE[eye], visit, *written(cohort(0)[at, eye])]
        for eye in range(EYES)
        for at, visit in enumerate(VISITS)
    ]
    rows = [row if row[3] == VISITS[0] else ["", "", "", *row[3:]] for row in rows]
    eyes = prepare(inputs_of([["No", "Surname", "Eye", "Visit", "Cyl", "Axis"], *rows])).eyes
    assert (len(eyes), len(eyes.patients)) == (EYES, 16)


def test_a_sheet_of_patients_is_joined_by_a_first_column_whose_header_is_unknown():
    people = [["Qwx", "Group"], *([40100 + n, "AB"[n % 2]] for n in range(1, 16))]
    readings = [["Qwx", *HEADER[1:]], *([40100 + int(row[0]), *row[1:]] for row in CLEAN)]
    assert prepare(inputs_of(workbook_of({"People": people, "Eyes": readings}))).eyes.groups == ("B", "A")


def test_the_number_at_the_end_of_a_code_makes_no_visit():
    inputs = inputs_of(chart("QXAD1|QXAE1|QXAG1|QXBD2|QXBE2|QXBG2", "K0: k1 k2 steep; K1: k1 k2 steep"))
    assert [reading.visit for reading in inputs.roles.readings] == ["QXAG1", "QXBG2"]
