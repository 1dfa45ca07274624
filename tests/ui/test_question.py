"""The question at the top of the Results tab, by the real controls."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QLabel

from tests.support import study
from tests.ui.test_study_tabs import show
from torusgui.ui.options.labels import LabelsDialog


def choose_in_menu(user, button, text):
    menu = user.control(button).menu()
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if text in action.text()).trigger()
    user.settle()


def test_each_part_of_the_sentence_changes_the_answer(oblique_outcome, user):
    user.resume(study("age_confounded"), "results")
    assert [user.control(name).currentText() for name in ("Outcome", "Factor", "Eyes")] == [
        "flattening",
        "Group",
        "all eyes",
    ]
    assert "question-flattening" in user.figures() and "need not be a cause" in user.text()
    user.click("The groups were randomised")
    assert "need not be a cause" not in user.text()
    user.click("Adjust for Age")
    assert user.control("Adjusted for").text() == "Age" and "may explain" not in user.text()
    choose_in_menu(user, "Adjusted for", "Sex")
    assert "Adjusted for Age and Sex" in user.text()
    user.set("Eyes", "right eyes")
    assert "In right eyes, at month 3" in user.text()
    user.set("Factor", "Age")
    user.set("Bands at", "seventy")
    assert "cuts that are numbers" in user.text() and "for a rise of 10 in Age" in user.text()
    user.set("Bands at", "65, 72")
    assert "65 to under 72" in user.text()
    user.set("Outcome", "oblique cylinder")
    assert (
        "In right eyes, the" in user.text()
        and "oblique cylinder" in user.text()
        and "question-column" in user.figures()
    )


def test_a_question_is_kept_removed_and_undone(user):
    user.resume(study("surgeons"), "results")
    user.click("Compare by Surgeon")
    user.click("Keep this question")
    assert not user.control("Keep this question").isEnabled()
    user.set("Outcome", "torque")
    kept = "Did the flattening differ by Surgeon?"
    show(user, "Comparisons")
    assert {"question-torque", "question-flattening"} <= set(user.figures())
    choose_in_menu(user, "Remove a kept question", kept)
    assert "question-flattening" not in user.figures()
    user.workspace.undo()
    user.settle()
    assert "question-flattening" in user.figures()
    show(user, "The eyes")
    assert "Dr E" in user.text()
    user.go_to("simulate")
    user.workspace.change_view(topic="trial")
    user.settle()
    assert user.control("Outcome").currentText() == "Torque" and "0.50\xa0D in the torque" in user.text()
    user.set("Outcome", "Cylinder left")
    assert "in the cylinder left" in user.text()


def test_a_ticked_column_joins_the_table_and_an_angle_has_its_own_margin(user):
    user.resume(study("arc_dose"), "results")
    show(user, "The eyes")
    before = user.page()
    user.control("Also in the table").item(0).setCheckState(Qt.CheckState.Checked)
    user.settle()
    assert user.page() != before and "Arc length (deg)" in user.text()
    show(user, "Findings")
    user.set("Factor", "side")
    user.set("Outcome", "absolute angle of error")
    user.click("Set a margin for this outcome")
    user.set("Its margin", 12)
    assert "With a margin of 12°" in user.text()


def test_acuity_follows_the_surgery_and_a_double_click_renames_a_group(user):
    user.resume(study("lens_outcomes", "induction"), "results")
    show(user, "Acuity and sphere")
    assert not user.figures() and "over its CDVA after surgery" in user.text()
    user.click("Show the standard graphs")
    user.set("Surgery", "Corneal")
    assert len(user.figures()) == 2 and "Safety index" in user.text()
    label = next(each for each in user.tab.page.findChildren(QLabel) if each.text().startswith("Graphs left out"))
    label.setText("Monofocal")
    user.qtbot.mouseDClick(label, Qt.MouseButton.LeftButton, pos=QPoint(12, 6))
    user.wait_until(lambda: user.window.findChild(LabelsDialog))
    dialog = user.window.findChild(LabelsDialog)
    dialog.table.currentItem().setText("Plain lens")
    dialog.accept()
    user.settle()
    assert "Plain lens" in user.text()


def test_a_cancelled_export_says_so(user, tmp_path):
    said = []
    user.workspace.notified.connect(lambda text, _: said.append(text))

    def endless(progress):
        while True:
            progress.part(0, 1, "Writing")(0.5)

    user.workspace.write(tmp_path / "a.pdf", endless)
    user.wait_until(user.window.status.cancel.isVisible)
    user.window.tasks.cancel()
    user.settle()
    assert said == ["Cancelled: a.pdf was not written."]
