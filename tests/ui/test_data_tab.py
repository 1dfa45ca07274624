from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QLabel

from tests.support import AWKWARD, CLEAN, EIGHT_FILES, HEADER, INPUTS, LOGLIK, REAL, analysed, as_csv, needs_real_eyes
from tests.ui.pointer import Pointer
from torusgui.runner.run import analyse
from torusgui.topics.fit.stages import BOOTSTRAP, ESTIMATES
from torusgui.ui.options.labels import LabelsDialog


def is_fitted(user):
    return user.workspace.analysis and ESTIMATES.of(user.workspace.analysis)


def loglik(user):
    return ESTIMATES(user.workspace.analysis).fit.loglik


def test_the_eight_files(user):
    for path in EIGHT_FILES:
        user.window.files.open(path)
        user.wait_until(lambda path=path: user.workspace.sources == (path,) and is_fitted(user))
        assert loglik(user) == pytest.approx(LOGLIK, abs=1e-4), path.name


@needs_real_eyes
def test_real_eyes_at_both_multipliers(user):
    user.window.files.open(REAL / "operated_eyes.csv")
    user.wait_until(user.workspace.can_report)
    user.workspace.change_settings(resamples=0)
    user.click("Scale")
    for choice, values in (
        ("2 (clinical)", ("0.9270", "−1.1540", "−2195.1285")),
        ("4 (the paper's)", ("0.1797", "−2314.7421")),
    ):
        user.go_to("data")
        user.set("Multiplier", choice)
        assert "axis alone use 664" in user.text()
        user.go_to("fit")
        assert all(value in user.text() for value in values)


def test_each_control_changes_the_result_and_undo_brings_it_back(user):
    user.resume(analysed([HEADER, *CLEAN, ["99", "OD", 1, 40, "", ""]]))
    user.workspace.change_settings(starts=5)
    user.click("Which eyes to use")
    user.click("Scale")
    for name, value in [
        ("Multiplier", "4 (the paper's)"),
        ("Use the published protocol", None),
        ("Impute missing later visits", None),
        ("One eye per patient", None),
        ("Mirror left eyes", None),
        ("Min. cylinder", "0,75"),
    ]:
        user.click(name) if value is None else user.set(name, value)
        assert ESTIMATES(user.workspace.analysis).law.mu2 != pytest.approx(3.5998, abs=1e-3), name
        user.workspace.undo()
        user.settle()
        assert loglik(user) == pytest.approx(LOGLIK, abs=1e-4)
    pointer = Pointer(user).give("Patient", "Not used")
    assert user.workspace.analysis.cohort.patient_count == 30
    pointer.give("Eye", "Group")
    assert len(ESTIMATES(user.workspace.analysis).groups) == 2
    user.set("Filter by", "Eye")
    user.control("Values to keep").item(0).setCheckState(Qt.CheckState.Unchecked)
    user.settle()
    assert len(user.workspace.analysis.cohort) == 15
    user.set("Filter by", "Axis 1 month")
    user.set("At most", 90)
    assert len(user.workspace.analysis.cohort) == sum(int(row[3]) <= 90 for row in CLEAN)
    user.set("Units", "Radians")
    assert "at least 6 eyes" in user.text()


def test_the_sheet_shows_an_eye_as_read_and_eyes_can_be_excluded(user):
    user.resume(analysed((INPUTS / "prescriptions.txt").read_bytes()))
    pointer = Pointer(user)
    cells = pointer.grid.model()
    assert [cells.index(1, place).data() for place in range(4)] == ["001", "RE", "+0.50/-1.75x005", "-1.00 +1.50 X 87"]
    assert list(pointer.sample().values()) == ["1.75 D @ 95°", "1.50 D @ 87°"]
    pointer.keys(*[Qt.Key.Key_Down] * 3)
    assert user.workspace.selected == 3 and f"{float(CLEAN[3][2]):.2f} D" in next(iter(pointer.sample().values()))
    user.click("Exclude eye")
    assert len(user.workspace.analysis.cohort) == 29
    pointer.show("Set aside (1)")
    assert cells.headerData(0, Qt.Orientation.Vertical) == "5 Excluded by the user"
    user.click("Include eye")
    assert len(user.workspace.analysis.cohort) == 30 and cells.rowCount() == 0
    user.resume(analysed([HEADER, *CLEAN, ["99", "OD", 9, 10, 1, 100]]))
    pointer.show("To check (1)")
    assert "a cylinder is above 8 D" in cells.headerData(0, Qt.Orientation.Vertical)
    assert cells.rowCount() == 1 and cells.index(0, 0).data() == "99"


def test_a_question_is_asked_answered_and_remembered(user, tmp_path):
    rows = [HEADER, *([p, 1 + (e == "OS"), *rest] for p, e, *rest in CLEAN)]
    (path := tmp_path / "coded.csv").write_bytes(as_csv(rows))
    user.open(path)
    user.workspace.change_settings(resamples=0)
    user.settle()
    assert "Which means the right eye?" in user.text()
    assert not user.control("Confirm and see the results").isEnabled()
    user.click("“2” is the right eye")
    user.click("Confirm and see the results")
    assert user.workspace.view.tab != "data"
    user.window.files.open(path)
    user.wait_until(lambda: "as you confirmed" in user.text() and user.workspace.analysis)
    assert user.workspace.analysis.cohort.eyes.side[0] == 2
    assert path.read_bytes() == as_csv(rows)


@pytest.mark.parametrize(
    "name, words, answer, eyes",
    [
        ("astigmatic_noheader.xlsx", "in that order?", "Visits, but the other way round", 16),
        ("k1_axis_k2.csv", "steep or the flat", "Flat (the minus-cylinder axis)", 20),
        ("filtered_rows.xlsx", "hides them", "Leave them out", 15),
        ("yymmdd.csv", "year written first", "Year first", 40),
        ("predicted_only.csv", "seems to be a predicted axis", "“Predicted post-op axis” is a later visit", 20),
    ],
)
def test_each_kind_of_question_is_answered_with_a_button(user, name, words, answer, eyes):
    user.window.files.open(INPUTS / "hard" / name)
    user.wait_until(lambda: user.workspace.asked)
    user.workspace.change_settings(resamples=0)
    user.settle()
    assert words in user.text() and "For example" in user.text()
    user.click(answer)
    assert words not in user.text() and len(user.workspace.analysis.cohort) == eyes


def test_files_dropped_together_are_one_study_with_labels_of_the_users_own(user, tmp_path):
    data = QMimeData()
    for name, at in (("trial_3_months", 4), ("trial_preop", 2), ("trial_1_month", 2)):
        rows = [["ID", "Eye", "Cyl", "Axis"], *([*row[:2], *row[at : at + 2]] for row in CLEAN)]
        (path := tmp_path / f"{name}.csv").write_bytes(as_csv(rows))
        data.setUrls([*data.urls(), QUrl.fromLocalFile(path)])
    drop(user, data)
    Pointer(user).show("How it was read")
    assert loglik(user) == pytest.approx(LOGLIK, abs=1e-4) and "Eyes seen at each visit" in user.text()
    bootstrap = BOOTSTRAP(user.workspace.analysis)
    user.click("Labels…")
    dialog = user.window.findChild(LabelsDialog)
    assert [dialog.table.item(row, 1).text() for row in range(3)] == ["Preop", "1 month", "3 months"]
    dialog.table.item(2, 2).setText("Final")
    dialog.accept()
    user.settle()
    assert "Final" in user.text() and BOOTSTRAP.of(user.workspace.analysis) is bootstrap
    assert user.workspace.analysis.cohort.eyes.spans_surgery
    user.set("From", "1 month")
    assert not user.workspace.analysis.cohort.eyes.spans_surgery


def drop(user, data):
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))
    user.settle()


def test_paste_drop_and_a_file_that_cannot_be_read(user, tmp_path):
    QGuiApplication.clipboard().setText(as_csv([HEADER, *CLEAN[:12]], "\t").decode())
    user.click("Paste cells")
    assert len(user.workspace.analysis.cohort) == 12 and user.workspace.unsaved
    (empty := tmp_path / "empty.csv").touch()
    for path, eyes in ((empty, 12), (INPUTS / "two_header_rows.xlsx", 30)):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        drop(user, data)
        assert len(user.workspace.analysis.cohort) == eyes and ("empty.csv is empty" in user.text()) == (path == empty)
    user.set("Sheet", "Notes")
    assert "has no rows" in user.text() or user.workspace.inputs.table.source.sheet == "Notes"


def test_users_text_is_never_markup(user):
    analysis = analysed([["Patient", "Eye", "Cyl 1", f"Axis 1 {AWKWARD[0]}", "Cyl 2", f"Axis 2 {AWKWARD[1]}"], *CLEAN])
    names = zip((analysis.cohort.eyes.earlier.key, analysis.cohort.eyes.later.key), AWKWARD, strict=True)
    user.resume(analyse(replace(analysis.inputs, labels=tuple(names))))
    for tab in ("data", "fit", "regression", "results"):
        user.go_to(tab)
        assert AWKWARD[0] in user.text()
        for label in user.tab.findChildren(QLabel):
            assert label.textFormat() == Qt.TextFormat.PlainText or "<b>x" not in label.text()
