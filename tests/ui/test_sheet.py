"""The sheet as the editor, worked with the mouse and the keys."""

import zipfile

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QPushButton

from tests.importing import pentacam
from tests.support import CLEAN, HEADER, INPUTS, as_csv, assert_is_the_clean_cohort, workbook_of
from tests.ui.pointer import Pointer
from torusgui.report.blank_workbooks import BLANKS

Key, SHIFT = Qt.Key, Qt.KeyboardModifier.ShiftModifier


@pytest.fixture(autouse=True)
def no_statistics(monkeypatch):
    """These tests are about reading, and every click would start the analysis again."""
    monkeypatch.setattr("torusgui.work.workspace.advance", lambda analysis, *_: iter([analysis]))


def opened(user, path, rows=None, clear=True):
    if rows:
        path.write_bytes(as_csv(rows))
    user.open(path)
    pointer = Pointer(user)
    if clear:
        pointer.start_over("Clear all roles")
        assert not user.workspace.inputs.roles.columns
    return pointer


def cells_of(path, first_row):
    return list(openpyxl.load_workbook(path).active.iter_rows(min_row=first_row, values_only=True))


def of_ks(rows, first):
    """From K1, axis, K2, axis: each eye's double-angle vector."""
    k1, _, k2, axis = np.array([row[first : first + 4] for row in rows], dtype=float).T
    return (k2 - k1) * np.exp(2j * np.radians(axis))


def of_refractions(rows, first):
    cylinder, axis = np.array([row[first : first + 2] for row in rows], dtype=float).T
    return np.where(cylinder == 0, 0, cylinder * np.exp(2j * np.radians(axis)))


def assert_reads(user, expected):
    study = user.workspace.analysis.imported.study
    assert [(visit.when, visit.series, visit.before_surgery) for visit in study.visits] == list(expected)
    for visit, vectors in zip(study.visits, expected.values(), strict=True):
        read = visit.cylinder * np.exp(2j * np.radians(np.nan_to_num(visit.axis)))
        np.testing.assert_allclose(read, vectors, atol=1e-9)
    assert not user.workspace.asked
    return study


def test_a_master_chart_is_mapped_by_pointing_alone(user):
    path = INPUTS / "sheets" / "india_three_row_k_and_refraction.xlsx"
    pointer = opened(user, path, clear=False)
    # Even the header is taken away.
    pointer.rows(2).choose("There is no header").start_over("Clear all roles")
    pointer.clicks = 0
    pointer.rows(2, 4).choose("The header is rows 2 to 4").start_over("Clear all roles")
    pointer.give("D", "Patient").give("E", "Eye").give("F", "Group")
    pointer.columns("I", "L").choose("Read these as K, axis, K, axis")
    pointer.give("Z", "Read it with its neighbours as sphere, cylinder, axis")
    assert pointer.clicks == 12
    rows = cells_of(path, 5)
    study = assert_reads(
        user,
        {
            ("Pre-operative", "Keratometry", True): of_ks(rows, 8),
            ("Post-op 1 week", "Keratometry", False): of_ks(rows, 14),
            ("Post-op 6 weeks", "Keratometry", False): of_ks(rows, 20),
            ("Post-op 6 weeks", "Refraction", False): of_refractions(rows, 25),
        },
    )
    assert (len(study.patients), study.groups) == (30, ("Frown", "Chevron"))
    colours = [pointer.grid.cells.looks[pointer.place(letter)].visit for letter in "HIJKLMOUY"]
    assert colours == [None, 0, 0, 0, 0, None, 1, 2, 2]


def test_a_toric_audit_is_mapped_by_pointing_alone(user):
    path = INPUTS / "sheets" / "uk_toric_audit.xlsx"
    pointer = opened(user, path)
    for name, role in [
        ("Hospital No", "Patient"),
        ("Eye", "Eye"),
        ("Pre-op Cyl", "Read it"),
        ("K1", "Read it"),
        ("IOL cylinder", "Lens cylinder"),
        ("Intended IOL axis", "Intended axis"),
        ("Incision axis", "Incision"),
        ("1 month IOL axis", "Lens axis"),
    ]:
        pointer.give(name, role)
    assert pointer.clicks == 16
    rows = cells_of(path, 2)
    study = assert_reads(
        user,
        {
            ("Pre-op", "Refraction", True): of_refractions(rows, 6),
            ("Pre-op", "Keratometry", True): of_ks(rows, 10),
            ("1 month", "Refraction", False): of_refractions(rows, 27),
            ("3 months", "Refraction", False): of_refractions(rows, 32),
        },
    )
    assert len(study.patients) == 24 and [axes.name for axes in study.lens.achieved] == ["1 month", "3 months"]
    read = [study.lens.cylinder, study.lens.intended % 180, study.incision, study.lens.achieved[1].axis % 180]
    written = np.array([[row[20], row[21] % 180, row[22], row[34] % 180] for row in rows], dtype=float)
    np.testing.assert_allclose(np.column_stack(read), written)
    assert pointer.sample()["Lens, 3 months"] == "100°"


def test_it_all_works_from_the_keyboard_and_can_be_undone(user, tmp_path):
    pointer = opened(user, tmp_path / "eyes.csv", [HEADER, *CLEAN, ["77", "OD", 1, 1, 1, 1]])
    pointer.keys(Key.Key_Return, Key.Key_Right, Key.Key_Return)
    pointer.keys(Key.Key_Right, Key.Key_Right, Key.Key_Return, Key.Key_Down, Key.Key_Down, Key.Key_Return)
    assert pointer.heading("Patient") == "Patient" and pointer.heading("E") == "Cylinder, 3 months"
    assert set(pointer.sample().values()) == {"Needs its axis"} and "still needs its axis" in user.text()
    pointer.keys(Key.Key_Right, modifier=SHIFT)
    pointer.keys(Key.Key_Return, Key.Key_Return, *[Key.Key_Down] * 30)
    pointer.keys(Key.Key_Return, modifier=SHIFT)
    pointer.keys(Key.Key_Down, Key.Key_Return)
    assert_is_the_clean_cohort(user.workspace.analysis)
    assert len(user.workspace.history.past) == 5
    user.workspace.undo()
    user.settle()
    assert len(user.workspace.analysis.cohort) == 31
    user.workspace.undo()
    user.settle()
    assert pointer.heading("F") == "Not used"


def test_a_readings_details_change_what_is_read(user, tmp_path):
    pointer = opened(user, tmp_path / "eyes.csv", [HEADER, *CLEAN], clear=False)
    pointer.columns("Axis 3 months").set("Meridian", "Always flat")
    assert list(pointer.sample().values()) == ["1.75 D @ 5°", "1.50 D @ 177°"]
    pointer.choose("Like columns follow").set("Meridian", "Steep, unless minus").set("Visit name", "Admission")
    pointer.choose("Move earlier").choose("This visit is before surgery")
    assert list(pointer.sample().items()) == [("Admission, before surgery", "1.50 D @ 87°"), ("1 month", "1.75 D @ 5°")]
    pointer.set("Series name", "Topography").set("At visit", "1 month")
    assert list(pointer.sample()) == ["1 month", "1 month, Topography"]


def test_both_eyes_on_a_row_for_each_visit_under_unknown_headers(user, tmp_path):
    rows = [
        [p, visit, *(cell for row in CLEAN if row[0] == p for cell in row[at : at + 2])]
        for p in sorted({row[0] for row in CLEAN})
        for visit, at in (("y", 4), ("x", 2))
    ]
    pointer = opened(user, tmp_path / "odd.csv", [["who", "when", "qa", "qb", "qc", "qd"], *rows])
    pointer.give("who", "Patient").give("when", "Visit").give("qa", "Read it")
    pointer.columns("qa").set("Which eye", "Right").close()
    pointer.columns("qc").set("Which eye", "Left").close()
    pointer.columns("when").set("Move earlier", "x").close()
    user.click("Steep (the plus-cylinder axis)")
    assert_is_the_clean_cohort(user.workspace.analysis)
    pointer.keys(*[Key.Key_Right] * 3)
    assert user.workspace.analysis.cohort.eyes.label(user.workspace.selected).startswith("Patient 001 OS")


def test_neither_leads_to_the_columns_or_the_rows(user):
    pointer = opened(user, INPUTS / "hard" / "k1_axis_k2.csv", clear=False)
    axis = user.workspace.inputs.roles.measures[0].axis
    user.click("Neither…")
    assert list(pointer.grid.chosen_columns) == [pointer.place(axis)]
    before = pointer.sample()
    pointer.set("Axis is of", user.workspace.inputs.roles.measures[0].across).close()
    assert not user.workspace.asked and all(pointer.sample()[visit] != value for visit, value in before.items())
    opened(user, INPUTS / "hard" / "filtered_rows.xlsx", clear=False)
    hidden = user.workspace.inputs.table.row_sets[0].rows
    user.click("Neither…")
    assert pointer.grid.chosen_rows.start + 1 == hidden[0]
    pointer.choose("These rows are not data" if len(pointer.grid.chosen_rows) > 1 else "This row is not data")
    assert hidden[0] not in user.workspace.analysis.cohort.eyes.row


def test_marks_are_saved_and_remembered_without_a_name(user, tmp_path, home):
    def chart(title, total):
        eyes = [["Zzname Qq", *row] for row in CLEAN]
        return [*title, ["Name", *HEADER], ["", "", "", "ab", "cd", "ab", "cd"], *eyes[:9], total, *eyes[9:]]

    first = chart([], ["Zzname's lot so far", "", "", 1, 80, 1, 70])
    pointer = opened(user, tmp_path / "may.csv", first, clear=False)
    assert pointer.grid.model().index(2, 0).data() == "Zzname Qq"
    pointer.rows(2).choose("The header is rows 1 to 2").rows(12).choose("This row is not data")
    while user.workspace.asked:
        user.click(user.workspace.asked.answers[0].text)
    assert_is_the_clean_cohort(user.workspace.analysis)
    user.file = tmp_path / "may.torus"
    user.window.files.save()
    user.settle()
    with zipfile.ZipFile(user.file) as saved:
        assert not any(b"Zzname" in saved.read(name) for name in saved.namelist())
    assert "Zzname" not in (home / "preferences.json").read_text()
    user.open(user.file)
    assert_is_the_clean_cohort(user.workspace.analysis)
    assert pointer.grid.model().headerData(9, Qt.Orientation.Vertical) == "12 Marked by the user as not data"
    opened(
        user, tmp_path / "june.csv", chart([["Audit of Zzname"]], ["Zzname's lot so far", "", "", 2, 60, 1, 75]), False
    )
    assert_is_the_clean_cohort(user.workspace.analysis)
    assert pointer.grid.cells.shown.header == range(1, 3) and not user.workspace.asked
    pointer.start_over("Guess again")
    assert len(user.workspace.analysis.cohort) == 31


def test_a_column_that_could_be_the_group_is_offered(user, tmp_path):
    rows = [[*HEADER, "Theatre"], *([*row, ("North", "South")[place < 10]] for place, row in enumerate(CLEAN))]
    opened(user, tmp_path / "eyes.csv", rows, clear=False)
    user.click("No")
    assert "Is one of these the group?" not in user.text()
    user.workspace.undo()
    user.settle()
    user.click("Theatre")
    assert user.workspace.analysis.cohort.eyes.groups == ("South", "North") and "these the group" not in user.text()


def test_selecting_an_eye_turns_to_its_sheet(user, tmp_path):
    (path := tmp_path / "arms.xlsx").write_bytes(workbook_of({"A": [HEADER, *CLEAN[:16]], "B": [HEADER, *CLEAN[16:]]}))
    pointer = opened(user, path, clear=False)
    user.workspace.select(20)
    assert user.control("Sheets").currentIndex() == 1 and pointer.grid.currentIndex().row() == 5
    pointer.rows(6).choose("This row is not data")
    assert len(user.workspace.analysis.cohort) == 29 and user.control("Sheets").currentIndex() == 1
    assert not QApplication.activePopupWidget()


def test_a_blank_workbook_is_saved_from_the_first_page(user, tmp_path):
    user.file = tmp_path / "blank.xlsx"
    user.control("Save a blank workbook").menu().actions()[1].trigger()
    user.settle()
    assert list(cells_of(user.file, 1)[0]) == BLANKS["correction"].headers


def test_a_tomographers_workbook_is_confirmed_in_one_click_and_easy_to_get_around(user, tmp_path):
    (path := tmp_path / "pentacam.xlsx").write_bytes(pentacam.workbook())
    pointer = opened(user, path, clear=False)
    grid = pointer.grid

    def chosen():
        assert 0 <= grid.columnViewportPosition(grid.chosen_columns[0]) < grid.viewport().width()
        return [grid.cells.shown.columns[place].name for place in grid.chosen_columns]

    assert "“Pre-op Cornea front K1”" in user.text() and "these the group" not in user.text()
    user.click("Yes, compare these")
    assert not user.workspace.asked and "these the group" in user.text()
    user.set("Find", "3 years back K2")
    assert chosen() == ["3 years Cornea back K2"] and "1 of 1" in user.text()
    user.set("Find", "sim7110")
    assert grid.currentIndex().data() == "SIM7110"
    user.set("Go to a reading", "2 years · Refraction")
    assert chosen() == [f"2 years Manifest refraction {part}" for part in ("Sph", "Cyl", "Axis")]
    user.click("Only columns in use")
    assert grid.model().columnCount() - grid.top.hiddenSectionCount() == 2 + 24 * 3 + 8 * 2 and chosen()
    user.set("Find", "thinnest")
    assert chosen() == ["Pre-op Pachymetry Thinnest"] and not grid.top.hiddenSectionCount()
    pointer.start_over("Clear all roles")
    pointer.clicks = 0
    pointer.give("Patient code", "Patient")
    pointer.columns("Pre-op Cornea front K1", "Pre-op Cornea front Axis (steep)").choose("Read these as K, K, axis")
    visits = user.workspace.analysis.eyes.visits
    assert pointer.clicks == 4 and [visit.when for visit in visits] == list(pentacam.VISITS)
    np.testing.assert_allclose(visits[0].cylinder * np.exp(2j * np.radians(visits[0].axis)), pentacam.FRONT[0])


def test_the_sheet_stays_still_while_questions_come_and_go(user):
    pointer = opened(user, INPUTS / "hard" / "k1_axis_k2.csv", clear=False)
    top = pointer.grid.mapToGlobal(QPoint())
    user.click(user.workspace.asked.answers[0].text)
    assert pointer.grid.mapToGlobal(QPoint()) == top
    pointer.start_over("Clear all roles")
    assert pointer.grid.mapToGlobal(QPoint()) == top


def test_rarer_roles_and_numbers_are_pointed_at_and_only_what_is_confirmed_is_remembered(user, tmp_path):
    header = [*HEADER, "Alpha cyl", "Alpha axis", "IOP 1 month", "IOP 3 months"]
    pointer = opened(user, path := tmp_path / "eyes.csv", [header, *([*r, 0.5, 30, 17, 14] for r in CLEAN)], False)
    pointer.columns("Alpha axis").choose("More").choose("Predicted axis").give("IOP 1 month", "Other number")
    assert "“IOP 3 months” changed too" in user.text()
    pointer.columns("IOP 3 months").set("What it is", "Pressure").close()
    assert list(pointer.sample().items())[2:] == [
        ("Pressure, 1 month", "17"),
        ("Pressure, 3 months", "14"),
        ("Predicted, Calculator", "0.50 D @ 30°"),
    ]
    user.open(path)
    assert not user.workspace.inputs.roles.numbers and "as you confirmed" not in user.text()
    pointer.give("IOP 1 month", "Other number")
    user.click("Confirm and see the results")
    user.open(path)
    assert len(user.workspace.inputs.roles.numbers) == 2


def test_an_aim_that_springs_back_offers_its_remedy_and_a_moved_pair_is_announced(user, tmp_path):
    rows = [[*HEADER, "Cyl 6 months", "Axis 6 months"], *([*row, *row[2:4]] for row in CLEAN)]
    pointer = opened(user, tmp_path / "eyes.csv", rows, clear=False)
    user.click("What surgery induces")
    assert user.workspace.analysis.aim == "prediction"
    user.click(next(b.text() for b in user.window.findChildren(QPushButton) if b.text().endswith("is before surgery")))
    assert user.workspace.analysis.aim == "induction" and user.workspace.analysis.eyes.earlier.name == "1 month"
    pointer.columns("Axis 3 months").choose("This visit is before surgery").close()
    assert "Now comparing 3 months and 6 months." in user.text()


def test_saving_offers_a_copy_to_share_and_no_identifier_is_a_covariate(user, tmp_path):
    rows = [["S.No", *HEADER, "Hospital no", "Ref", "Age"]]
    rows += [
        [n, f"88{row[0]}", *row[1:], 500 + n, 9_000_000 + 7 * n, 60 + int(row[0])] for n, row in enumerate(CLEAN, 1)
    ]
    opened(user, tmp_path / "eyes.csv", rows, clear=False)
    offered = user.control("Covariates")
    assert [offered.item(place).text() for place in range(offered.count())] == ["Eye", "Age"]
    user.file = tmp_path / "eyes.torus"
    user.window.files.save()
    user.settle()
    assert "It holds patient numbers" in user.text()
    user.file = tmp_path / "shared.torus"
    user.click("Save a copy to share…")
    cells = zipfile.ZipFile(user.file).read("data.csv").decode()
    assert "88001" not in cells and "Hospital" not in cells and user.workspace.path.name == "eyes.torus"
    user.open(user.file)
    assert_is_the_clean_cohort(user.workspace.analysis)
