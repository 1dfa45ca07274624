"""Each kind of doubt, in other words than those of the hard files, and each answer to it."""

import json
import locale
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests.support import CLEAN, HEADER, as_csv, assert_is_the_clean_cohort, doubts, inputs_of, prepared, workbook_of
from torusgui.analysis.inputs import Settings
from torusgui.analysis.questions import next_question
from torusgui.cli import main
from torusgui.clinic.rows import SHEET_STRIDE
from torusgui.content.view import View
from torusgui.importing.formats.files import read_table
from torusgui.importing.reading.questions import Unanswered
from torusgui.importing.roles import Covariate
from torusgui.manuscript import document
from torusgui.runner.run import finish, prepare

OTHERS = [[f"9{p}", e, 1, 45, 2, 135] for p, e, *_ in CLEAN[:6]]


def flat(axis):
    return (int(axis) + 90) % 180


def answered(data, text):
    inputs = inputs_of(data)
    asked = next_question(inputs)
    return prepare(replace(inputs, roles=next(a.roles for a in asked.answers if a.text.startswith(text))))


@pytest.mark.parametrize(
    "name, seems",
    [
        ("Toric lens alignment axis", "lens"),
        ("Eje previsto", "predicted"),
        ("SIA axis", "change"),
        ("切口轴位", "incision"),
    ],
)
def test_other_axes_are_no_visit(name, seems):
    rows = [["ID", "Eye", "Cyl", "Axis", name], *([p, e, a, b, d] for p, e, a, b, _, d in CLEAN)]
    with pytest.raises(Unanswered, match=f"“{name}” seems to be .*{seems}"):
        prepared(rows)
    assert answered(rows, f"“{name}”").cohort.eyes.later.axis[0] == 87
    beside_visits = prepared([[*HEADER, name], *([*row, 30 + i] for i, row in enumerate(CLEAN))])
    assert_is_the_clean_cohort(beside_visits)
    assert len(beside_visits.cohort.eyes.visits) == 2


def test_fellow_eyes_and_two_meridians_are_known_by_their_values():
    rng = np.random.default_rng(0)
    right = rng.integers(1, 180, 40)
    mirrored = [["eskuina", "ezkerra"], *zip(right, (180 - right + rng.integers(-12, 12, 40)) % 180, strict=True)]
    with pytest.raises(Unanswered, match="right and left eyes"):
        prepared(mirrored)
    assert len(answered(mirrored, "They are two visits").cohort) == 40
    with pytest.raises(Unanswered, match="“q” seems to be the other meridian of “p”"):
        prepared([["p", "q"], *((axis, flat(axis)) for axis in right)])


def test_an_unknown_order_is_asked_and_shown_both_ways():
    rows = [
        ["ID", "Eye", "Cyl north", "Axis north", "Cyl south", "Axis south"],
        *([p, e, c, d, a, b] for p, e, a, b, c, d in CLEAN),
    ]
    assert next_question(inputs_of(rows)).examples[0][1:] == (
        "1.50 D @ 87°, then 1.75 D @ 95°",
        "1.75 D @ 95°, then 1.50 D @ 87°",
    )
    assert_is_the_clean_cohort(found := answered(rows, "Visits, but"))
    assert doubts(prepared(rows)) == {"visits"} and not doubts(found)


@pytest.mark.parametrize(
    "header, cells",
    [
        (["Cyl", "Axis gwastad"], lambda cylinder, axis: [cylinder, flat(axis)]),
        (["K1", "K2", "Axis"], lambda cylinder, axis: [43, 43 + float(cylinder), flat(axis)]),
    ],
)
def test_an_unknown_meridian_is_asked_once_for_all_visits(header, cells, tmp_path, capsys):
    rows = [["ID", "Eye", *(f"{name} {visit}" for visit in ("1m", "3m") for name in header)]]
    rows += [[p, e, *cells(a, b), *cells(c, d)] for p, e, a, b, c, d in CLEAN]
    assert_is_the_clean_cohort(found := answered(rows, "Flat"))
    assert doubts(prepared(rows)) == {"meridian"} and not doubts(found)
    (path := tmp_path / "a.csv").write_bytes(as_csv(rows))
    main(["analyse", str(path), "--resamples=0", "--json", "--predictor-meridian=flat", "--response-meridian=flat"])
    result = json.loads(capsys.readouterr().out)
    assert result["fit"]["mu1"] == pytest.approx(2.0608, abs=1e-4) and "unconfirmed" not in str(result["warnings"])


def test_unsigned_quarter_dioptres_are_asked_about():
    rows = [["ID", "Eye", "Moc 1", "Axis 1", "Moc 2", "Axis 2"], *CLEAN]
    assert prepared(rows).cohort.eyes.later.cylinder is None and doubts(prepared(rows)) == {"cylinder"}
    assert_is_the_clean_cohort(answered(rows, "Yes"))


def hide_the_last_six(book):
    for row in range(32, 38):
        book.active.row_dimensions[row].hidden = True


@pytest.mark.parametrize(
    "data, likely",
    [
        (workbook_of({"a": [HEADER, *CLEAN, *OTHERS]}, hide_the_last_six), 36),
        ([HEADER, *CLEAN, [], ["Pilot cases"], *OTHERS], 36),
        ([HEADER, *CLEAN, [], ["ID", "Eye", "IOL power", "IOL axis", "Target cyl", "Target axis"], *OTHERS], 30),
        ([HEADER, *CLEAN, ["Cohort of 30", "", 1, 90, 1, 90]], 31),
    ],
)
def test_doubtful_rows_are_asked_about_and_stand_first_in_a_report(data, likely):
    analysis = prepared(data)
    assert doubts(analysis) == {"rows"} and len(analysis.cohort) == likely
    assert_is_the_clean_cohort(answered(data, "Leave"))
    assert len(answered(data, "Use").cohort) > 30
    assert (
        document.build(
            finish(replace(analysis, inputs=replace(analysis.inputs, settings=Settings(resamples=0)))), View()
        )
        .blocks[0]
        .code
        == "unconfirmed_rows"
    )


def test_rows_with_evidence_are_not_asked_about():
    turned = [[p, e, c, d, a, b] for p, e, a, b, c, d in CLEAN[20:]]
    second = [[], ["Other theatre"], [*HEADER[:2], *HEADER[4:], *HEADER[2:4]], *turned]
    means = ["Alle", "", *np.round(np.array([row[2:] for row in CLEAN], dtype=float).mean(axis=0), 2)]
    for rows in (
        [HEADER, *CLEAN[:20], *second],
        [HEADER, *CLEAN, [], ["Ausgeschlossen"], *OTHERS],
        [HEADER, *CLEAN, means],
    ):
        assert_is_the_clean_cohort(analysis := prepared(rows))
        assert not doubts(analysis)


def test_sheets_as_groups_with_a_sheet_of_ages():
    ages = [["Patient", "Age"], *([p, 50 + int(p)] for p, *_ in CLEAN[::2]), ["777", 99]]
    worded = ["ID", "Side", "1 month cyl", "1 month axis", "3 months cyl", "3 months axis"]
    data = workbook_of(
        {"Snare": [HEADER, *CLEAN[:14]], "Vectis": [worded, *CLEAN[14:]], "People": ages, "Notes": [["x"]]}
    )
    analysis = prepared(data, covariates=(Covariate("Age", True),))
    eyes = analysis.cohort.eyes
    assert_is_the_clean_cohort(analysis)
    assert eyes.groups == ("Snare", "Vectis") and np.bincount(eyes.group).tolist() == [14, 16] and not doubts(analysis)
    assert eyes.covariates[0].values.tolist() == [50 + int(p) for p, *_ in CLEAN]
    assert eyes.row[14] == 2 * SHEET_STRIDE + 2 and "17 of sheet 3" in analysis.imported.remarks[-1].message


def test_sheets_named_after_both_group_and_visit():
    halves, header = {"Phaco": CLEAN[:14], "SICS": CLEAN[14:]}, ["ID", "Eye", "Cyl", "Axis"]
    sheets = {
        f"{group} {visit}": [header, *([*row[:2], *row[at : at + 2]] for row in rows)]
        for group, rows in halves.items()
        for visit, at in (("3 months", 4), ("pre-op", 2))
    }
    assert_is_the_clean_cohort(analysis := prepared(workbook_of(sheets)))
    assert analysis.cohort.eyes.groups == ("Phaco", "SICS") and analysis.cohort.eyes.spans_surgery


def test_sheets_with_their_own_columns_are_joined_and_what_does_not_match_is_listed():
    first = [["ID", "Eye", "Pre cyl", "Pre axis"], *(row[:4] for row in CLEAN), ["77", "OD", 1, 5]]
    second = [["ID", "Eye", "Post cyl", "Post axis"], *([*row[:2], *row[4:]] for row in CLEAN[::-1])]
    assert_is_the_clean_cohort(analysis := prepared(workbook_of({"A": first, "B": second})))
    assert "32 of sheet 1." in analysis.imported.remarks[-1].message and len(analysis.imported.ignored) == 0


def test_sheets_that_repeat_patient_numbers_are_asked_about():
    data = workbook_of({"Snare": [HEADER, *CLEAN], "Vectis": [HEADER, *([*row[:2], 1, 45, 1, 50] for row in CLEAN)]})
    assert_is_the_clean_cohort(prepared(data))
    both = answered(data, "Yes").cohort
    assert doubts(prepared(data)) == {"rows"} and both.patient_count == 30 and both.eyes.groups == ("Snare", "Vectis")


def test_two_series_at_each_visit():
    header = [
        "ID",
        "Eye",
        *(f"{v} {s} {n}" for v in ("Pre-op", "Post-op") for s in ("corneal", "refraction") for n in ("cyl", "axis")),
    ]
    analysis = prepared(
        [header, *([p, e, a, b, -1, 5 + i, c, d, -2, 9 + i] for i, (p, e, a, b, c, d) in enumerate(CLEAN))]
    )
    assert_is_the_clean_cohort(analysis)
    visits = analysis.cohort.eyes.visits
    assert [(v.name, v.before_surgery) for v in visits[1:3]] == [
        ("Pre-op, Refraction", True),
        ("Post-op, Keratometry", False),
    ]


def test_changing_the_pair_reads_nothing_again():
    analysis = prepared(
        [[*HEADER, "Cyl 6 months", "Axis 6 months"], *([*row, 1, 5 + i] for i, row in enumerate(CLEAN))]
    )
    settings = replace(analysis.inputs.settings, rules=replace(analysis.cohort.rules, pair=("1 month", "3 months")))
    changed = prepare(replace(analysis.inputs, settings=settings), previous=analysis)
    assert_is_the_clean_cohort(changed)
    assert changed.imported is analysis.imported and analysis.cohort.response.name == "6 months"


def dated(first, second):
    rows = [
        row for i, (p, e, a, b, c, d) in enumerate(CLEAN) for row in ([p, e, second(i), c, d], [p, e, first(i), a, b])
    ]
    return [["ID", "Eye", "Date", "Cyl", "Axis"], *rows]


def test_dates_that_an_english_excel_half_converted():
    def as_excel_has_it(month, day):
        return date(2025, day, month) if day <= 12 else f"{month}/{day}/2025"

    rows = dated(lambda i: as_excel_has_it(2, 1 + i % 28), lambda i: as_excel_has_it(5, 28 - i % 28))
    assert_is_the_clean_cohort(prepared(workbook_of({"a": rows})))


def test_dates_as_numbers_and_with_the_year_first():
    assert_is_the_clean_cohort(prepared(dated(lambda i: f"{i % 9 + 20}012025", lambda i: f"{i % 9 + 1}032025")))
    analysis = prepared(dated(lambda i: f"24.11.{i % 9 + 20}", lambda i: f"25.02.{i % 9 + 1:02}"))
    assert_is_the_clean_cohort(analysis)
    assert doubts(analysis) == {"dates"}


@pytest.mark.parametrize("page, words", [("cp950", ["許功蓋", "甲乙丙"]), ("cp874", ["หมายเหตุ", "โรงพยาบาล"])])
def test_the_pcs_own_code_page_comes_first(page, words, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: page)
    table = read_table("a.csv", as_csv([words, [f"1{words[0]}", "2（" if page == "cp950" else "2ก"]], encoding=page))
    assert table.names == words


def test_formulas_with_no_result_stop_only_the_columns_that_hold_them():
    rows = [[*HEADER, "Difference"], *([*row, "=1+1"] for row in CLEAN)]
    assert_is_the_clean_cohort(prepared(workbook_of({"a": rows})))
    with pytest.raises(Unanswered, match="“Cyl 3 months” holds formulas"):
        prepared(workbook_of({"a": [HEADER, *([*row[:4], "=1+1", row[5]] for row in CLEAN)]}))


def test_unused_columns_that_look_like_readings_are_named():
    analysis = prepared([[*HEADER, "zz"], *([*row, (37 * i) % 180] for i, row in enumerate(CLEAN))])
    assert any("could be axes: “zz”" in finding.text for finding in analysis.inputs.roles.outcomes.reasons)


def test_a_target_an_incision_and_a_sphere_are_found():
    header = [*HEADER[:2], "Sph 1 month", *HEADER[2:], "Target cyl", "Target axis", "Incision size", "Incision"]
    eyes = prepared(
        [header, *([p, e, -2, f"-{a}", flat(b), c, d, -0.5, 180, 2.2, 200] for p, e, a, b, c, d in CLEAN)]
    ).cohort.eyes
    assert (eyes.target[0], eyes.incision[0], eyes.earlier.sphere[0]) == pytest.approx((-0.5, 200, -3.75))
