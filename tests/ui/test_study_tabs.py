"""The journeys through a whole study, by the real controls."""

import zipfile

import docx
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from tests.support import CLEAN, HEADER, INPUTS, analysed, study
from torusgui.project.storage import open_project, save_project
from torusgui.topics.fit.stages import BOOTSTRAP


def tick(user, name):
    box = user.control("Covariates")
    line = box.visualItemRect(box.findItems(name, Qt.MatchFlag.MatchExactly)[0])
    user.qtbot.mouseClick(box.viewport(), Qt.MouseButton.LeftButton, pos=line.center())
    user.settle()


def show(user, section):
    box = user.control("Section")
    box.setCurrentItem(box.findItems(section, Qt.MatchFlag.MatchExactly)[0])
    user.settle()


def test_from_the_trial_example_to_a_word_report_and_its_figures(user, tmp_path):
    user.click("Two techniques, four visits (simulated)")
    user.click("Confirm and see the results")
    assert "flattening was higher in the SICS group" in user.text()
    user.go_to("regression")
    assert user.control("Model").currentText() == "Vector regression"
    for name, suffix in (("Export Word…", ".docx"), ("Export figures…", ".zip")):
        user.go_to("report")
        user.file = tmp_path / f"trial{suffix}"
        user.click(name)
    paragraphs = [each.text for each in docx.Document(tmp_path / "trial.docx").element.xpath("//w:p")]
    assert any("flattening was higher in the SICS group" in text for text in paragraphs)
    pictures = [name for name in zipfile.ZipFile(tmp_path / "trial.zip").namelist() if name.endswith(".tiff")]
    assert pictures[0] == "Figure 1 question-flattening.tiff"
    assert len(pictures) == sum(text.startswith("Figure ") for text in paragraphs)


def test_each_option_of_the_results_changes_its_page(user):
    user.resume(study("superior_vs_temporal"), "results")
    seen = [user.page()]
    for section, name, value in [
        ("Findings", "Type its meridian", None),
        ("Findings", "Right eyes", 120),
        ("Comparisons", "Set a margin", None),
        ("Comparisons", "Margin", 0.5),
        ("Vectors", "Regions", "Ellipses"),
        ("Follow-up", "Stable within", 0.05),
    ]:
        show(user, section)
        seen.append(user.page())
        user.click(name) if value is None else user.set(name, value)
        assert user.page() not in seen, name
    user.click("Show other aims' sections")
    show(user, "Alpins analysis")
    assert "alpins" in user.figures() and "do not quote them" in user.text()


def test_the_aim_is_guessed_changed_in_one_click_and_saved(user, tmp_path):
    user.open(INPUTS / "studies" / "still_drifting.csv")
    assert user.control("What surgery induces").isChecked() and "no sign of a planned correction" in user.text()
    assert user.workspace.analysis.cohort.eyes.earlier.name == "Pre-op"
    user.click("Predicting the later axis")
    assert user.workspace.analysis.cohort.eyes.earlier.name == "Week 6"
    save_project(tmp_path / "a.torus", user.workspace.project)
    assert open_project(tmp_path / "a.torus").analysis.aim == "prediction"


def test_suspect_eyes_are_excluded_only_when_asked(user):
    user.resume(study("typing_slips"), "results")
    assert "We analysed 50 eyes" in user.text()
    user.click("Exclude these 4 eyes")
    assert "We analysed 46 eyes" in user.text() and "far from the rest" not in user.text()
    show(user, "Abstract")
    user.click("Copy the text")
    assert "Results: We analysed 46 eyes" in QGuiApplication.clipboard().text()
    QGuiApplication.clipboard().clear()


def test_a_study_without_axis_models_says_so_in_their_place(user):
    user.resume(study("laser"), "fit")
    assert "2 of 40 can be used" in user.text() and user.control("Export PDF…").isEnabled()


def test_a_new_topic_is_in_the_window(median_topic, user):
    user.resume(analysed([HEADER, *CLEAN]), "results")
    assert "The median was" in user.text()
    show(user, "Median cylinder")
    assert "median" in user.figures() and "Dioptres" in user.text()


def test_a_covariate_reaches_the_findings_and_the_prediction_without_a_new_bootstrap(user, techniques):
    user.resume(techniques)
    tick(user, "Age")
    user.go_to("results")
    assert "Adjusted for Age" in user.text() and "for a rise of 5 in Age" in user.text()
    assert BOOTSTRAP.of(user.workspace.analysis) is BOOTSTRAP.of(techniques)
    user.workspace.change_view(model="best")
    user.go_to("regression")
    user.set("Age", 70)
    assert " is 70" in user.text()
    user.set("Age", "old")
    assert "Type a number" in user.text() and " is 70" in user.text()
