from dataclasses import replace

import pytest

from tests.support import CLEAN, HEADER, as_csv, assert_is_the_clean_cohort, doubts, inputs_of, pairs, prepared
from torusgui.clinic.cohort import Rules
from torusgui.clinic.study import Cause
from torusgui.importing.meaning.dates import read_date
from torusgui.importing.reading.questions import Unanswered
from torusgui.importing.table import RAGGED
from torusgui.runner.run import prepare


def flat(axis):
    return (int(axis) + 90) % 180


def long_rows(first, second, header=("Patient", "Eye", "Visit", "Cyl", "Axis")):
    return [header, *(row for p, e, a, b, c, d in CLEAN for row in ([p, e, second, c, d], [p, e, first, a, b]))]


def with_visits(inputs, **changes):
    return prepare(replace(inputs, roles=inputs.roles.revised(visits=replace(inputs.roles.visits, **changes))))


@pytest.mark.parametrize(
    "earlier, later",
    [
        ("{} pre-op", "{} post-op"),
        ("{}_6wk", "{}_3mo"),
        ("Day 7 {}", "Month 1 {}"),
        ("{}POM3", "{}POM12"),
        ("{} (baseline)", "{} 1 year"),
        ("{}1", "{}2"),
        ("{} V2", "{} V10"),
    ],
)
def test_the_order_of_visits_comes_from_the_headers(earlier, later):
    header = ["ID", "Eye", later.format("Axis"), earlier.format("Axis"), earlier.format("Cyl"), later.format("Cyl")]
    assert_is_the_clean_cohort(prepared([header, *([p, e, d, b, a, c] for p, e, a, b, c, d in CLEAN)]))


@pytest.mark.parametrize(
    "top",
    [
        [["My study"], ["Exported", "2025-01-01"], [], HEADER],
        [["", "", "1 month", "", "3 months", ""], ["Patient", "Eye", "Cyl", "Axis", "Cyl", "Axis"]],
        [["Patient", "Eye", "1 month", "", "3 months", ""], ["", "", "Cyl", "Axis", "Cyl", "Axis"]],
        [HEADER, ["", "", "D", "deg", "D", "deg"]],
        [HEADER, ["", "", "-", "-", "-", "-"]],
        [
            ["Patient", "Eye", "1 month", "", "3 months", ""],
            ["Who", "", "Values"],
            ["ID", "Eye", "Cyl", "Axis", "Cyl", "Axis"],
        ],
        [["PATIENT ", " EYE", "CYL", "AXIS", "CYL", "AXIS"]],
    ],
)
def test_headers_titles_and_summary_rows(top):
    foot = [
        [],
        ["Mean", "", 1.2, 88, 1.1, 91],
        ["SD", "", 0.5, 50, 0.4, 48],
        ["n", "", 30, 30, 30, 30],
        ["Values in dioptres"],
    ]
    analysis = prepared([*top, *CLEAN, *foot])
    assert_is_the_clean_cohort(analysis)
    assert len(analysis.cohort.eyes) == 30 and sum(map(len, analysis.imported.ignored.values())) == 4


def test_an_unlabelled_summary_and_a_repeated_header_are_not_eyes():
    assert_is_the_clean_cohort(prepared([HEADER, *CLEAN[:10], HEADER, *CLEAN[10:], ["", "", 1.2, 88, 1.1, 91]]))


def test_a_row_that_slipped_sideways_is_not_used():
    analysis = prepared(as_csv([HEADER, *CLEAN]) + b"016,OD,1,25,90,1,75,80\r\n")
    assert_is_the_clean_cohort(analysis)
    assert analysis.imported.ignored == {RAGGED: (32,)}


def test_axes_are_found_by_their_values_without_a_header():
    analysis = prepared([[b, d] for _, _, _, b, _, d in CLEAN])
    assert len(analysis.cohort) == 30 and analysis.cohort.eyes.earlier.axis[0] == 95


def test_mixed_cylinder_signs_are_transposed_row_by_row():
    rows = [
        [p, e, f"-{a}", flat(b), c, d] if e == "OD" else [p, e, a, b, f"-{c}", flat(d)] for p, e, a, b, c, d in CLEAN
    ]
    assert_is_the_clean_cohort(prepared([HEADER, *rows]))


def test_a_sign_that_contradicts_the_header_is_followed_and_flagged():
    header = ["Patient", "Eye", "Cyl 1m", "Steep axis 1m", "Cyl 3m", "Axis 3m"]
    analysis = prepared([header, *([p, e, f"-{a}", flat(b), c, d] for p, e, a, b, c, d in CLEAN)])
    assert_is_the_clean_cohort(analysis)
    assert [remark.code for remark in analysis.imported.remarks if remark.doubtful] == ["meridian_conflict"]


def test_keratometry_columns():
    header = [
        "ID",
        "Eye",
        *(f"{name} {visit}" for visit in ("1m", "3m") for name in ("K1", "K1 axis", "K2", "K2 axis")),
    ]
    rows = [[p, e, 43, flat(b), 43 + float(a), b, 42, flat(d), 42 + float(c), d] for p, e, a, b, c, d in CLEAN]
    assert_is_the_clean_cohort(prepared([header, *rows]))


def test_iolmaster_radii():
    header = ["Pat_ID", "Last_Name", "DOB", "Eye_Side", "Acquisition_Date", "R1", "R2", "A1", "A2"]
    rows = [
        [p, "Name", "1950-01-01", e, day, 337.5 / 43, 337.5 / (43 + float(cylinder)), flat(axis), axis]
        for p, e, a, b, c, d in CLEAN
        for day, cylinder, axis in (("2025-03-01", c, d), ("2025-01-01", a, b))
    ]
    assert_is_the_clean_cohort(prepared(as_csv([header, *rows], ";")))


def test_a_bare_sphere_among_prescriptions_is_not_an_axis():
    rows = [["Rx 1", "Rx 2"], *([f"+{a}x{b}", f"+{c}x{d}"] for _, _, a, b, c, d in CLEAN), ["+2.00", "-1x90"]]
    assert_is_the_clean_cohort(prepared(rows), patients=30)


def test_a_thousands_separator_is_not_a_decimal_comma():
    assert_is_the_clean_cohort(prepared([HEADER, *CLEAN, ["99", "OD", 1, "1,700", 1, 5]]))


def test_identifiers_are_text():
    rows = [["Patient", "Axis 1", "Axis 2"], ["007", 10, 20], ["7", 130, 40], ["p1", 50, 60], ["P1 ", 70, 80]]
    assert prepared(rows).cohort.clusters.tolist() == [0, 1, 2, 2]


def test_a_blank_patient_joins_the_row_above_only_as_its_fellow_eye():
    rows = [
        ["Patient", "Eye", "Axis 1", "Axis 2"],
        [1, "OD", 1, 2],
        ["", "OS", 3, 4],
        [2, "OD", 5, 6],
        ["", "OD", 7, 8],
    ]
    assert prepared(rows).cohort.clusters.tolist() == [0, 0, 1, 2]


def test_long_files_order_visits_by_time_and_count_missed_ones():
    analysis = prepared([*long_rows("Week 6", "Month 3"), ["099", "OD", "week 6", 1, 5]])
    assert_is_the_clean_cohort(analysis)
    assert analysis.cohort.causes() == {Cause.MISSED_VISIT: 1}


def test_repeated_scans_follow_the_rule():
    inputs = inputs_of([*long_rows("M1", "M3"), ["001", "OD", "M3", 1, 33], ["001", "OD", "M3", 1, 888]])
    last, first = prepare(inputs), with_visits(inputs, repeats="first")
    assert (last.cohort.eyes.later.axis[0], first.cohort.eyes.later.axis[0]) == (33, 87)
    assert list(last.imported.ignored.values()) == [(2, 63)]


def test_of_three_visits_the_pair_is_the_last_two_that_enough_eyes_have():
    rows = [*long_rows("M1", "M3"), ["001", "OD", "M6", 1, 33], *([p, e, "Pre-op", 1, 7] for p, e, *_ in CLEAN)]
    assert_is_the_clean_cohort(prepared(rows))
    chosen = prepared(rows, rules=Rules(pair=("pre-op", "M6"))).cohort
    assert len(chosen) == 1 and chosen.eyes.spans_surgery


def test_dates_are_a_question_only_when_their_order_matters():
    header = ("Patient", "Eye", "Exam date", "Cyl", "Axis")
    assert_is_the_clean_cohort(prepared(long_rows("13/01/2025", "02/03/2025", header)))
    inputs = inputs_of(long_rows("05/01/2025", "02/03/2025", header))
    with pytest.raises(Unanswered, match="--dates"):
        prepare(inputs)
    assert_is_the_clean_cohort(with_visits(inputs, date_order="day-first"))
    assert with_visits(inputs, date_order="month-first").cohort.eyes.earlier.axis[0] == 87


@pytest.mark.parametrize(
    "text", ["2025-02-06", "06.02.25", "6 Feb 2025", "February 6, 2025", "20250206", "45694", "6/2/2025 3:00 PM"]
)
def test_date_spellings(text):
    assert read_date(text, "day-first") == 739288


def test_numeric_eye_codes_are_a_question():
    rows = [HEADER, *([p, 1 + (e == "OS"), *rest] for p, e, *rest in CLEAN)]
    with pytest.raises(Unanswered, match="“Eye” holds “1”, “2”.*--right-eye"):
        prepared(rows)
    assert prepared(rows, right_eye_code="2").cohort.eyes.side[:2].tolist() == [2, 1]


@pytest.mark.parametrize(
    "rows, words",
    [
        ([row[:4] for row in (HEADER, *CLEAN)], "Only one column.*“Axis 1 month”"),
        ([["a", "b"], ["x", "y"]], "The columns are “a”, “b”"),
    ],
)
def test_unclear_axes_are_a_question(rows, words):
    with pytest.raises(Unanswered, match=f"{words}.*--predictor"):
        prepared(rows)


def test_names_cannot_be_a_group():
    with pytest.raises(Unanswered, match="names or birth dates"):
        prepared(
            [[*row, "Surname" if index == 0 else "Smith"] for index, row in enumerate(pairs([[1, 2]]))], group="Surname"
        )


@pytest.mark.parametrize(
    "header",
    [
        ["PRECYL", "PREAXIS", "POSTCYL", "POSTAXIS"],
        ["Preop cyl", "Axis", "Postop cyl", "Axis"],
        ["DC pre", "Axis pre", "DC post", "Axis post"],
        ["C pre", "A pre", "C post", "A post"],
        ["Cyl1", "A1", "Cyl2", "A2"],
    ],
)
def test_minus_cylinders_are_found_under_terse_headers(header):
    rows = [[p, e, f"-{a}", flat(b), f"-{c}", flat(d)] for p, e, a, b, c, d in CLEAN]
    assert_is_the_clean_cohort(prepared([["ID", "Eye", *header], *rows]))


def test_minus_cylinders_are_known_by_their_values_and_flagged_if_not_used():
    rows = [["x", "Axis 1", "y", "Axis 2"], *([f"-{a}", flat(b), f"-{c}", flat(d)] for _, _, a, b, c, d in CLEAN)]
    assert_is_the_clean_cohort(found := prepared(rows), patients=30)
    bare = found.inputs.roles.with_measures(lambda measure: replace(measure, cylinder=None))
    assert "unused_cylinder" in [remark.code for remark in prepare(replace(found.inputs, roles=bare)).imported.remarks]


@pytest.mark.parametrize(
    "top",
    [
        [["ID", "Eye", "Cyl (-) 1m", "Axis 1m", "Neg cyl 3m", "Axis 3m"]],
        [["ID", "Auge", "Zyl 1", "Flache Achse 1", "Zyl 2", "Flache Achse 2"]],
        [["", "", "Flat meridian", "", "", ""], ["ID", "Eye", "Cyl 1m", "Axis 1m", "Cyl 3m", "Axis 3m"]],
    ],
)
def test_a_flat_meridian_is_recognised(top):
    assert_is_the_clean_cohort(prepared([*top, *([p, e, a, flat(b), c, flat(d)] for p, e, a, b, c, d in CLEAN)]))


@pytest.mark.parametrize(
    "first, second", [("6/52", "3/12"), ("Day -7", "Day 1"), ("Pre-op", "Post-op"), ("Post-op", "Final")]
)
def test_more_ways_to_name_visits(first, second):
    assert_is_the_clean_cohort(prepared(long_rows(first, second)))


def test_post_op_against_a_numbered_visit_keeps_the_files_order_and_says_so():
    analysis = prepared([["ID", "Eye", "Cyl postop", "Axis postop", "Cyl 3 months", "Axis 3 months"], *CLEAN])
    assert_is_the_clean_cohort(analysis)
    assert doubts(analysis) == {"visits"}


@pytest.mark.parametrize(
    "labels", [("Mean", "SD", "Min", "Max", "p value"), ("MW", "Std"), ("Moyenne", "Anything else")]
)
def test_summary_rows_with_any_labels(labels):
    assert_is_the_clean_cohort(prepared([HEADER, *CLEAN, *([label, "", 1, 50, 1, 50] for label in labels)]))


def test_a_serial_number_or_a_hospital_is_not_the_patient():
    rows = [[index, index % 2, *row] for index, row in enumerate(CLEAN)]
    assert_is_the_clean_cohort(prepared([["No", "Hospital code", "Hosp No", *HEADER[1:]], *rows]))


def test_the_time_of_day_is_not_the_visit():
    header, *rows = long_rows("2025-01-05", "2025-03-02", ("Patient", "Eye", "Exam Date:", "Cyl", "Axis"))
    assert_is_the_clean_cohort(
        prepared([["Exam Time:", *header], *([f"09:{i % 20:02}:00", *r] for i, r in enumerate(rows))])
    )


@pytest.mark.parametrize(
    "header, cells",
    [
        (["K1", "Axis", "K2", "Axis"], lambda cylinder, axis: [43, flat(axis), 43 + cylinder, axis]),
        (["K1", "K2", "Axis"], lambda cylinder, axis: [43, 43 + cylinder, axis]),
        (["K1", "K2"], lambda cylinder, axis: [f"43.00@{flat(axis)}", f"{43 + cylinder}@{axis}"]),
    ],
)
def test_keratometry_in_long_files(header, cells):
    rows = [[*row[:3], *cells(float(row[3]), row[4])] for row in long_rows("M1", "M3")[1:]]
    assert_is_the_clean_cohort(prepared([["ID", "Eye", "Visit", *header], *rows]))


def test_redcap_arms_and_an_eye_named_once():
    rows = [
        [f"{p}{e}", f"month_{month}_arm_{1 + int(p) % 2}", e if month == 1 else "", cylinder, axis]
        for p, e, a, b, c, d in CLEAN
        for month, cylinder, axis in ((1, a, b), (3, c, d))
    ]
    assert_is_the_clean_cohort(prepared([["record_id", "redcap_event_name", "eye", "cyl", "axis"], *rows]), patients=30)


def test_fellow_eyes_taken_for_repeated_scans_are_flagged():
    assert "eyes_not_told_apart" in [
        remark.code for remark in prepared(long_rows("M1", "M3"), eye=None).imported.remarks
    ]


def test_numbered_visits_under_merged_cells():
    top = [["Patient", "Eye", "Cylinder", "", "Axis", ""], ["", "", 1, 3, 1, 3]]
    assert_is_the_clean_cohort(prepared([*top, *([p, e, a, c, b, d] for p, e, a, b, c, d in CLEAN)]))


def test_a_title_line_does_not_join_the_header():
    inputs = inputs_of([["Surgeon", "", "", "", "Dr Secret"], ["ID", "Eye", "Cyl", "Axis", "Cyl", "Axis"], *CLEAN])
    assert "Secret" not in str(inputs.table.names)


@pytest.mark.parametrize(
    "form, named", [("{} {}", True), ("{1}_{0}", True), ("140351-1{}", True), ("Patient {}", False), ("SIM-{}", False)]
)
def test_identifiers_that_hold_names_are_replaced(form, named):
    rows = [[form.format(p, "Name" + "abcde"[int(p) % 5]), *rest] for p, *rest in CLEAN]
    assert (prepared([HEADER, *rows]).cohort.eyes.patients[0] == "#1") == named


def test_a_lone_word_in_a_long_file_spoils_no_eye():
    header = ("Patient", "Eye", "Exam date", "Cyl", "Axis")
    assert_is_the_clean_cohort(prepared([*long_rows("2025-01-05", "2025-03-02", header), ["", "", "", "", "END"]]))


def test_a_summary_labelled_in_the_last_column():
    assert_is_the_clean_cohort(prepared([row[::-1] for row in (HEADER, *CLEAN, ["Mean", "", 1, 50, 1, 50])]))


def test_surgeons_who_take_turns_are_not_the_rows_of_one_eye():
    header = ["Patient", "Surgeon", "Pre-op cyl", "Pre-op axis", "Post-op cyl", "Post-op axis"]
    rows = [[f"P{place}", f"S{place % 3 + 1}", *row[2:]] for place, row in enumerate(CLEAN)]
    assert_is_the_clean_cohort(prepared([header, *rows]), patients=30)
