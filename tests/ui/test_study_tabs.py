"""The journeys through a whole study, by the real controls."""

import zipfile
from dataclasses import replace

import docx
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget

from tests.support import CLEAN, HEADER, analysed
from torusgui.topics.fit.stages import BOOTSTRAP


def tick(user, name):
    (box,) = (box for box in user.tab.findChildren(QListWidget) if box.isVisible())
    line = box.visualItemRect(box.findItems(name, Qt.MatchFlag.MatchExactly)[0])
    user.qtbot.mouseClick(box.viewport(), Qt.MouseButton.LeftButton, pos=line.center())
    user.settle()


def test_from_the_trial_example_to_a_word_report_and_its_figures(user, tmp_path):
    user.click("Two techniques, four visits (simulated)")
    user.click("Confirm and see the results")
    assert "“Phaco” induced less astigmatism" in user.text() and {"double-angle", "alpins", "incision"} <= set(
        user.figures()
    )
    user.go_to("regression")
    assert user.control("Model").currentText() == "Vector regression"
    assert "Toroidal" in [key.label for key in user.figures()["regression"].legend]
    user.workspace.change_view(
        report=replace(user.workspace.view.report, short=True, left_out=("data", "surgery", "follow_up", "regression"))
    )
    for name, suffix in (("Export Word…", ".docx"), ("Export figures…", ".zip")):
        user.go_to("report")
        user.file = tmp_path / f"trial{suffix}"
        user.click(name)
    assert any(
        "“Phaco” induced less" in paragraph.text for paragraph in docx.Document(tmp_path / "trial.docx").paragraphs
    )
    assert "Figure 2 double-angle.tiff" in zipfile.ZipFile(tmp_path / "trial.zip").namelist()


def test_each_vector_option_changes_the_page(user, techniques):
    user.resume(techniques, "vectors")
    seen = [user.page()]
    for name, value in [
        ("Regions", "Ellipses"),
        ("Incision", "(the same in every eye)"),
        ("Right eyes", 120),
        ("Target axis", "1 week axis"),
        ("Before surgery", "(no visit)"),
        ("To", "1 month"),
    ]:
        user.set(name, value)
        assert user.page() not in seen, name
        seen.append(user.page())
    assert "there is no Alpins analysis" in user.text() and "alpins" not in user.figures()


def test_a_covariate_reaches_compare_and_the_prediction_without_a_new_bootstrap(user, techniques):
    user.resume(techniques, "compare")
    tick(user, "Age")
    assert "“Age”" in user.text() and BOOTSTRAP.of(user.workspace.analysis) is BOOTSTRAP.of(techniques)
    user.workspace.change_view(model="best")
    user.go_to("regression")
    user.set("Age", 70)
    assert "“Age” is 70" in user.text()
    user.set("Age", "old")
    assert "Type a number" in user.text() and "“Age” is 70" in user.text()


def test_tabs_that_do_not_apply_are_folded_away(user, techniques):
    def shown():
        bench = user.window._workbench
        return {bench.tabText(index) for index in range(bench.count()) if bench.isTabVisible(index)}

    user.resume(analysed([HEADER, *CLEAN]))
    plain = shown()
    user.resume(techniques, "follow_up")
    assert shown() - plain == {"Compare", "Follow-up"} and "By “1 month”" in user.text()
