"""One study under the headers that clinics use. Each must be read quietly, eye for eye."""

from datetime import date, timedelta

import numpy as np
import pytest

from tests.importing.charts import ARM, EYES, PATIENT, SIDE, assert_reads, cells, chart, read, truth
from tests.support import as_csv, inputs_of, workbook_of
from torusgui.analysis.opening import guessed_inputs
from torusgui.analysis.questions import next_question
from torusgui.errors import InputError
from torusgui.importing.formats.files import read_files
from torusgui.importing.guessing.solver import part_of
from torusgui.importing.meaning.group_names import slips_in
from torusgui.importing.reading.questions import Unanswered
from torusgui.importing.reading.study import read_study
from torusgui.importing.table import Column
from torusgui.ui.options.covariates import possible_covariates

WHO = "K0: id eye; "
BLOCKS = {
    "K1|Axis|K2|Axis": "K: k1 flat k2 steep",
    "K2|Axis|K1|Axis|Cyl": "K: k2 steep k1 flat size",
    "K1|K2|Axis 1|Axis 2": "K: k1 k2 flat steep",
    "K 1|K 2|Km|Steep axis": "K: k1 k2 km steep",
    "K1|K2|Diff|Flat axis": "K: k1 k2 size flat",
    "K1|K2|Cyl|Axis": "K: k1 k2 minus flat",
    "K1|K2|Astig|Axis|Type": "K: k1 k2 size flat rule",
    "KH|KV|Steep axis": "K: kh kv steep",
    "KV|KH|Axis": "K: kv kh flat",
    "Kf (D)|Kf (°)|Ks (D)|Ks (°)|ΔK": "K: k1 flat k2 steep size",
    "R1|K1|A1|R2|K2|A2": "K: r1 k1 flat r2 k2 steep",
    "R1 (mm)|R2 (mm)|R2 axis": "K: r1 r2 steep",
    "Flat K|Steep K": "K: k1@ k2@",
    "K1|K2|Astigmatism": "K: k1@ k2@ typed",
    "K readings|Steep meridian": "K: ks steep",
    "SimK1|SimK2|Kmax|SimK2 axis": "K: k1 k2 k2 steep",
    "Flat meridian (D)|Steep meridian (D)|Steep meridian (deg)": "K: k1 k2 steep",
    "UCVA|Sph|Cyl|Axis|SE|BCVA": "Rx: va sph minus flat sph va",
    "S|C|A": "Rx: sph minus flat",
    "DS|DC|Ax": "Rx: sph size steep",
    "Axis|Cyl|Sph": "Rx: flat (minus) sph",
    "VA|Refraction": "Rx: va rx",
    "M|J0|J45": "Rx: sph j0 j45",
}
UPRIGHT = {
    "K (vertical)|K (horizontal)": "K: kv kh",
    "K 90|K 180|Astig": "K: kv kh size",
    "K1|K2|Type": "K: kv kh rule",
    "Type|Amount": "K: rule size",
    "VA|Astigmatism": "K: va typed",
}
VISITS = ("Pre-op", "1 week", "3 months")


def headers(leaves, style):
    leaves = leaves.split("|")
    if style == "prefix":
        return "ID|Eye|" + "|".join(f"{visit} {leaf}" for visit in VISITS for leaf in leaves)
    at = len(leaves) // 2 if style == "centred" else 0
    parents = [visit if place == at else "" for visit in VISITS for place in range(len(leaves))]
    return "MASTER CHART\nID|Eye|" + "|".join(parents) + "\n||" + "|".join(leaves * 3)


@pytest.mark.parametrize("style", ["tiers", "centred", "prefix"])
@pytest.mark.parametrize("leaves", BLOCKS | UPRIGHT)
def test_a_block_is_solved_whole(leaves, style):
    series, names = (BLOCKS | UPRIGHT)[leaves].split(": ")
    spec = WHO + "; ".join(f"{series}{visit}: {names}" for visit in range(3))
    assert_reads(chart(headers(leaves, style), spec), f"{series}0 {series}1 {series}2", upright=leaves in UPRIGHT)


@pytest.mark.parametrize(
    "header, spec, readings",
    [
        (
            "Pre-op VA|Sph|Cyl|Axis|1 month VA|Sph|Cyl|Axis",
            "Rx0: va sph minus flat; Rx1: va sph minus flat",
            "Rx0 Rx1",
        ),
        (
            "Pre-op K1|Axis|K2|Axis|Sph|Cyl|Axis|Post-op K1|Axis|K2|Axis|Sph|Cyl|Axis",
            "K0: k1 flat k2 steep; Rx0: sph minus flat; K1: k1 flat k2 steep; Rx1: sph minus flat",
            "K0 Rx0 K1 Rx1",
        ),
        (
            "prek1|postk1|prek2|postk2|presteepaxis|poststeepaxis",
            "K0: k1; K1: k1; K0: k2; K1: k2; K0: steep; K1: steep",
            "K0 K1",
        ),
        (
            "AL|K1|K2|Steep axis|IOL power|Cyl|Axis|Sph 1m|Cyl 1m|Axis 1m",
            "K0: al k1 k2 steep power toric lens; Rx1: sph minus flat",
            "K0 Rx1",
        ),
        (
            "K1|K2|Axis|Toric IOL axis|Residual sph|Residual cyl|Residual axis",
            "K0: k1 k2 flat lens; Rx1: sph minus flat",
            "K0 Rx1",
        ),
        (
            "Biometry||||IOL|||Refraction at 6 weeks||\n||K1|K2|ΔK|Steep axis|Power|Cyl|Axis|Sph|Cyl|Axis",
            "K0: k1 k2 size steep power toric lens; Rx1: sph minus flat",
            "K0 Rx1",
        ),
        (
            "Cylinder|||Axis||\n||Baseline|1M|3M|Baseline|1M|3M",
            "Rx0: minus; Rx1: minus; Rx2: minus; Rx0: flat; Rx1: flat; Rx2: flat",
            "Rx0 Rx1 Rx2",
        ),
        (
            "Keratometry||||||||Refraction||\n||Pre-op||||Post-op||||Post-op||\n||K1||K2||K1||K2||Sph|Cyl|Axis\n||D|°|D|°|D|°|D|°|||",
            "K0: k1 flat k2 steep; K1: k1 flat k2 steep; Rx1: sph minus flat",
            "K0 K1 Rx1",
        ),
        (
            "Pre-op (D)|Pre-op axis|POD 30 (D)|POD 30 axis|SIA|SIA axis",
            "K0: size steep; K1: size steep; K2: size steep",
            "K0 K1",
        ),
        (
            "Pre cyl|Pre axis|Pre J0|Pre J45|Treatment cyl|Treatment axis|Post cyl|Post axis|Post J0|Post J45",
            "Rx0: minus flat j0 j45 minus flat; Rx1: minus flat j0 j45",
            "Rx0 Rx1",
        ),
        (
            "T0 cyl|T0 axis|T1 cyl|T1 axis|Final cyl|Final axis",
            "Rx0: minus flat; Rx1: minus flat; Rx1: minus flat",
            "Rx0 Rx1",
        ),
        (
            "Pre IOLMaster 700 cyl|Pre IOLMaster 700 axis|Pre Pentacam cyl|Pre Pentacam axis"
            "|6w IOLMaster 700 cyl|6w IOLMaster 700 axis",
            "K0: size steep; Rx0: size steep; K1: size steep",
            "K0 Rx0 K1",
        ),
        (
            "Réfraction préop|Réfraction J30|Axe implant J30",
            "Rx0: rx; Rx1: rx; K0: lens",
            "Rx0 Rx1",
        ),
    ],
)  # fmt: skip
def test_blocks_of_several_kinds(header, spec, readings):
    assert_reads(chart(f"ID|Eye|{header}", WHO + spec), readings)


PLAIN, PLAIN_CELLS = "Pre cyl|Pre axis|Post cyl|Post axis", "Rx0: minus flat; Rx1: minus flat"
FIRST, SECOND = range(12), range(12, EYES)


def numbered(eyes):
    return [[PATIENT[eye] - PATIENT[eyes[0]] + 1, SIDE[eye], *cells(PLAIN_CELLS, eye)] for eye in eyes]


@pytest.mark.parametrize("name", ["Type of surgery", "Incision", "Grp", "xyz"])
def test_the_group_is_found_by_its_values(name):
    assert_reads(chart(f"ID|Eye|{name}|{PLAIN}", f"K0: id eye arm; {PLAIN_CELLS}"), "Rx0 Rx1", groups=2)


def test_a_group_written_once_holds_for_the_rows_below():
    rows = chart(f"Group|ID|Eye|{PLAIN}", f"K0: arm id eye; {PLAIN_CELLS}")
    for row in (*rows[2:13], *rows[14:]):
        row[0] = ""
    study = assert_reads(rows, "Rx0 Rx1", groups=2)
    assert [study.groups[code] for code in study.group] == ARM


def arms_on_one_sheet():
    header = f"S.No|Eye|{PLAIN}".split("|")
    first, second = numbered(FIRST), numbered(SECOND)
    beside = [[*a, "", *b] for a, b in zip(first, second, strict=True)]
    return {
        "headings": [header, ["SICS"], *first, ["Phaco"], *second],
        "headed tables": [["Group A: SICS"], header, *first, [], ["Group B: Phaco"], header, *second],
        "side by side": [["SICS", *[""] * 6, "Phaco"], [*header, "", *header], *beside],
        "sheets": {"SICS": [header, *first], "Phaco": [header, *second]},
    }


@pytest.mark.parametrize("layout", arms_on_one_sheet())
def test_arms_that_each_number_their_patients_from_one(layout):
    assert_reads(arms_on_one_sheet()[layout], "Rx0 Rx1", groups=2)


def test_an_identifier_may_name_the_eye():
    rows = [["ID", *PLAIN.split("|")], *([f"P{PATIENT[e]}-{SIDE[e]}", *cells(PLAIN_CELLS, e)] for e in range(EYES))]
    assert assert_reads(rows, "Rx0 Rx1").side.tolist() == [1 + (side == "OS") for side in SIDE]


def long_rows(header, spec_of, visits=range(3)):
    return [header.split("|"), *(spec_of(eye, visit) for eye in range(EYES) for visit in visits)]


def test_a_row_for_each_visit_and_kind_of_measurement():
    rows = [["ID", "Eye", "Visit", "Method", "Cyl", "Axis"]]
    for series, name in (("K", "Keratometry"), ("Rx", "Refraction")):
        rows += long_rows("", lambda eye, v: cells(f"{series}{v}: id eye when {name} size steep", eye))[1:]  # noqa: B023
    assert_reads(rows, "K0 Rx0 K1 Rx1 K2 Rx2")


def test_a_row_for_the_enrolment_is_no_visit():
    rows = long_rows("ID|Eye|Event|Arm|Cyl|Axis", lambda eye, v: cells(f"Rx{v}: id eye when - minus flat", eye))
    rows = [[cell if cell != "-" else "" for cell in row] for row in rows]
    rows += [cells("K0: id eye Enrolment arm", eye) for eye in range(EYES)]
    assert_reads(rows, "Rx0 Rx1 Rx2", groups=2)


@pytest.mark.parametrize("counted", [False, True])
def test_exams_go_by_the_time_since_surgery_even_after_a_missed_visit(counted):
    def row(eye, visit):
        operated, since = date(2025, 1, 13) + timedelta(3 * eye), (-9, 7, 85)[visit] + eye % (3, 3, 19)[visit]
        when = [since] if counted else [operated, operated + timedelta(since)]
        return [*cells("K0: id eye", eye), *when, *cells(f"Rx{visit}: minus flat", eye)]

    rows = long_rows(f"ID|Eye|{'Days after surgery' if counted else 'Date of surgery|Exam date'}|Cyl|Axis", row)
    assert_reads(rows, "Rx0 Rx1 Rx2")
    visits = read(rows[:2] + rows[3:])[1].visits
    assert not visits[1].is_seen[0] and visits[2].cylinder[0] == pytest.approx(abs(truth("Rx", 2)[0]))


def test_a_sphere_alone_is_no_cylinder_unless_zeros_are_written():
    rows = chart("ID|Eye|Pre sph|Pre cyl|Pre axis|Post Rx", WHO + "Rx0: sph minus flat; Rx1: rx")
    rows[1][3:] = ["", "", "-0.75"]
    assert [visit.cylinder[0] for visit in read(rows)[1].visits] == [0, 0]
    rows[2][3:5] = [0, ""]
    assert not read(rows)[1].visits[0].is_seen[0]


@pytest.mark.parametrize(
    "visits", ["Baseline|POD 1|1st week", "Pre-op|1st post-op day|6/52", "Pre|Post-op|3 months", "V0|Discharge|Day 2"]
)
def test_visits_are_put_in_order_and_kept_in_one_series(visits):
    header = "|".join(f"{visit} {part}" for visit in visits.split("|") for part in ("cyl", "axis"))
    study = assert_reads(chart(f"ID|Eye|{header}", f"{WHO}{PLAIN_CELLS}; Rx2: minus flat"), "Rx0 Rx1 Rx2")
    assert [(visit.place, visit.series) for visit in study.visits] == [(0, ""), (1, ""), (2, "")]


def test_a_plain_axis_after_both_ks_is_asked_about_unless_the_key_says():
    rows = chart("ID|Eye|Pre K1|Pre K2|Pre axis|Post K1|Post K2|Post axis", WHO + "K0: k1 k2 flat; K1: k1 k2 flat")
    assert {doubt.topic for doubt in read(rows)[0].outcomes.doubts} == {"meridian"}
    assert_reads([*rows, [], ["K2 = steep K; Axis = flat meridian"]], "K0 K1")


def test_a_codebook_says_which_eye_is_the_right():
    rows = chart(f"ID|Eye|{PLAIN}", WHO + PLAIN_CELLS)
    coded = [rows[0], *([row[0], 1 + (row[1] == "OD"), *row[2:]] for row in rows[1:])]
    study = assert_reads({"Data": coded, "Codes": [["sex", "1 = M, 2 = F"], ["eye", "1 = left, 2 = right"]]}, "Rx0 Rx1")
    assert study.side.tolist() == [1 + (side == "OS") for side in SIDE]


def test_a_column_of_spheres_is_never_an_axis():
    rows = chart("ID|Eye|Pre cyl|Pre axis|Post cyl|Post axis|6 months axis", f"{WHO}{PLAIN_CELLS}; Rx2: sph")
    assert_reads(rows, "Rx0 Rx1")


def test_a_change_under_any_name_is_known_by_arithmetic():
    change = truth("Rx", 1) - truth("Rx", 0)
    rows = chart(f"ID|Eye|{PLAIN}|Naeser cyl|Naeser axis", WHO + PLAIN_CELLS)
    for row, vector in zip(rows[1:], change, strict=True):
        row += [round(abs(vector), 2), round(np.degrees(np.angle(vector)) / 2) % 180]
    assert_reads(rows, "Rx0 Rx1")


def test_an_axis_does_not_go_on_alone_beside_unused_cylinders():
    rows = chart("ID|Eye|Pre axis|Post axis|Cyl first|Cyl second", WHO + "K0: steep; K1: steep; K0: size; K1: size")
    assert "cylinder" in {doubt.topic for doubt in read(rows)[0].outcomes.doubts}


@pytest.mark.parametrize("slip", ["Phacoÿ", "Phaco.", "Phacco", "Pahco", "Phac", "\ufffdPhaco", "Phaxo"])
def test_a_stray_letter_in_a_groups_name_raises_a_doubt(slip):
    rows = chart(f"ID|Eye|Group|{PLAIN}", f"K0: id eye arm; {PLAIN_CELLS}")
    rows[-1][2] = slip
    inputs = inputs_of(rows)
    asked = next_question(inputs)
    assert "row 25" in asked.text and slip not in asked.text
    assert [example[1:] for example in asked.examples] == [("Phaco", slip)]
    groups = [read_study(inputs.table, answer.roles).study.groups for answer in asked.answers]
    assert groups == [("SICS", "Phaco"), ("SICS", "Phaco", slip)]
    chosen = read_study(inputs.table, inputs.roles.revised(group=None).revised(group="Group"))
    assert "unconfirmed_group" in [remark.code for remark in chosen.remarks if remark.doubtful]


@pytest.mark.parametrize("common, rare", [("Group A", "Group C"), ("2.2 mm", "2.4 mm"), ("A", "C"), ("LRI", "LRI+")])
def test_a_small_group_is_no_slip(common, rare):
    assert slips_in(Column.of("Group", [common] * 20 + [rare] * (2 if "+" not in rare else 6))) == {}


@pytest.mark.parametrize("wide", [True, False])
def test_too_many_visits_are_refused_by_their_limit(wide):
    days = [f"Day {day}" for day in range(1, 202)]
    columns = [["ID", *(f"{day} axis" for day in days)], *([eye] + [20 * eye] * len(days) for eye in range(8))]
    rows = [["ID", "Visit", "Axis"], *([eye, day, 20 * eye] for eye in range(12) for day in days)]
    with pytest.raises(Unanswered, match="201 readings of each eye, and the limit is 200"):
        read(columns if wide else rows)


def test_sheets_that_are_not_read_are_counted_or_refused():
    rows = chart(f"ID|Eye|{PLAIN}", WHO + PLAIN_CELLS)
    assert "not read: 2," in " ".join(inputs_of(workbook_of({"a": rows, "b": [["notes"]]})).table.source.notes)
    with pytest.raises(InputError, match="201 sheets, and the limit is 200"):
        read({f"List {number}": [["x"]] for number in range(201)})


def test_a_file_for_each_patient_keeps_their_names_out(tmp_path):
    paths = [tmp_path / f"Secret{letter} Name.csv" for letter in "abcdefgh"]
    for number, path in enumerate(paths):
        path.write_bytes(as_csv(chart(f"Eye|{PLAIN}", f"K0: eye; {PLAIN_CELLS}", (3 * number, 3 * number + 1))))
    inputs = guessed_inputs(read_files(paths))
    study = read_study(inputs.table, inputs.roles).study
    assert (len(study), len(study.patients), study.groups) == (16, 8, ())
    assert "Secret" not in repr([inputs.table.source, inputs.roles, [c.values for c in inputs.table.columns]])


@pytest.mark.parametrize(
    "visits",
    [
        "Pre-LRI|Post-LRI",
        "Before treatment|1 month after IOL implantation",
        "Day 0|H+30",
        "Pré-op|90º PO",
        "Trước mổ|Sau mổ",
    ],
)
def test_an_operations_name_may_mark_the_time(visits):
    header = "|".join(f"{visit} {part}" for visit in visits.split("|") for part in ("K1", "K2", "K2 axis"))
    assert_reads(chart(f"ID|Eye|{header}", WHO + "K0: k1 k2 steep; K1: k1 k2 steep"), "K0 K1")


def test_the_finest_column_names_the_visits_however_they_are_spelt():
    def row(eye, visit):
        name = (("Pre-op", "Preop"), ("1 week", "1 wk"), ("3 months", "3M"))[visit][eye % 5 == 0]
        return [*cells("K0: id eye", eye), "Post" if visit else "Pre", name, *cells(f"Rx{visit}: minus flat", eye)]

    assert_reads(long_rows("ID|Eye|Phase|Visit|Cyl|Axis", row), "Rx0 Rx1 Rx2")


def test_a_sheet_for_each_kind_of_measurement():
    specs = {"Keratometry": "K0: size steep; K1: size steep", "Refraction": PLAIN_CELLS}
    assert_reads({name: chart(f"ID|Eye|{PLAIN}", WHO + spec) for name, spec in specs.items()}, "K0 Rx0 K1 Rx1")


def test_a_footnote_says_which_k_is_vertical():
    rows = chart("ID|Eye|Pre K1|Pre K2|Post K1|Post K2", WHO + "K0: kv kh; K1: kv kh")
    assert {doubt.topic for doubt in read(rows)[0].outcomes.doubts} == {"meridian"}
    assert_reads([*rows, ["K1 - vertical meridian, K2 - horizontal meridian"]], "K0 K1", upright=True)


@pytest.mark.parametrize(
    "name, values",
    [
        ("IOL", "MX60E ZCB00"),
        ("Amsler", "I II"),
        ("Surgeon", "XX YY"),
        ("Was the wound sutured?", "Yes No"),
        ("Anaesthetic method", "Topical Block"),
    ],
)
def test_a_column_that_only_sorts_the_eyes_is_offered_and_not_taken(name, values):
    rows = chart(f"ID|Eye|{PLAIN}|{name}", WHO + PLAIN_CELLS)
    roles, study = read([rows[0], *([*row, values.split()[n % 2]] for n, row in enumerate(rows[1:]))])
    assert not study.groups and [f.about for f in roles.findings if f.topic == "group"] == [(name,)]


def test_a_formula_for_the_mean_costs_its_column_nothing():
    rows = chart(f"ID|Eye|{PLAIN}", WHO + PLAIN_CELLS)
    assert_reads({"a": [*rows, [], ["Mean", "", "=AVERAGE(C2:C25)"]]}, "Rx0 Rx1")


@pytest.mark.parametrize("header", ["Group", "Procedure"])
@pytest.mark.parametrize(
    "name", ["Femtosecond laser-assisted cataract surgery", "Phaco 2.75 mm at 110-120°, 2019", "Manual incision " * 6]
)
def test_a_headed_group_may_have_long_names(header, name):
    rows = chart(f"ID|Eye|{header}|{PLAIN}", f"K0: id eye arm; {PLAIN_CELLS}")
    assert_reads([[name if cell == "Phaco" else cell for cell in row] for row in rows], "Rx0 Rx1", groups=2)


def test_a_column_of_too_many_groups_is_not_passed_over_in_silence():
    roles, study = read(chart(f"ID|Eye|Group|{PLAIN}", f"K0: id eye al; {PLAIN_CELLS}"))
    assert not study.groups
    assert any("“Group” is not used" in finding.text and "24 values" in finding.text for finding in roles.findings)


@pytest.mark.parametrize("as_file", [as_csv, lambda rows: workbook_of({"a": rows})])
@pytest.mark.parametrize("axis", ["", "-", "NA", 0])
@pytest.mark.parametrize("header", ["Post-op axis", "Axis", "Post-op cylinder axis"])
def test_a_visit_of_zero_cylinders_needs_no_axes(as_file, axis, header):
    top, *rows = chart(f"ID|Eye|Pre-op cyl|Pre-op axis|Post-op cyl|{header}", WHO + "Rx0: minus flat")
    roles, study = read(as_file([top, *([*row, 0, axis] for row in rows)]))
    assert not roles.outcomes.questions
    assert [visit.name for visit in study.visits] == ["Pre-op", "Post-op"]
    assert study.visits[1].cylinder.tolist() == [0] * EYES


def test_no_column_of_a_reading_is_offered_as_a_covariate():
    block, spec = "K1|Axis|K2|Axis|Astig|R1|R2", "k1 flat k2 steep size r1 r2"
    header = f"||Pre-op|||||||Post-op|||||||||\nID|Eye|{block}|{block}|Km|Axial length|IOL power"
    table = inputs_of(chart(header, f"{WHO}K0: {spec}; K1: {spec} km al power")).table
    offered = {table[found.column].path[-1] for found in possible_covariates(table)}
    assert offered == {"Eye", "Km", "Axial length", "IOL power"}


@pytest.mark.parametrize(
    "header, written, least, step",
    [
        ("Topo astig (D @ steep axis)", "{size} @ {axis}", 6, 0.05),
        ("Topography", "{size} @ {axis}", 4.5, 0.25),
        ("K astig|Steep axis", "{size}|{axis}", 6, 0.05),
        ("Cyl (+)|Axis", "{size}|{axis}", 6, 0.05),
        ("K|Steep axis", "{size}|{axis}", 3, 0.25),
    ],
)
def test_the_cylinders_of_grafts_are_not_radii(header, written, least, step):
    sizes = [round(least + step * eye, 2) for eye in range(EYES)]
    rows = [["ID", *(f"{visit} {name}" for visit in ("Pre-op", "Post-op") for name in header.split("|"))]]
    for eye, size in enumerate(sizes):
        readings = (written.format(size=value, axis=(37 * eye) % 180) for value in (size, size / 4))
        rows.append([f"P{eye}", *"|".join(readings).split("|")])
    roles, study = read(rows)
    assert not roles.outcomes.questions
    assert [visit.cylinder.tolist() for visit in study.visits] == [sizes, [size / 4 for size in sizes]]
    assert part_of(inputs_of(rows).table, rows[0][1]).holds in ("size", "whole")


@pytest.mark.parametrize("header", ["Arcs", "Cuts", "LRI"])
def test_a_count_of_arcs_with_their_length_is_no_reading_and_no_group(header):
    top, *rows = chart(f"ID|Eye|{PLAIN}|{header}", WHO + PLAIN_CELLS)
    assert_reads([top, *([*row, f"{1 + n % 2} x {30 + 5 * (n % 4)}°"] for n, row in enumerate(rows))], "Rx0 Rx1")
