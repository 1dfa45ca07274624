import os
import random
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QAbstractButton, QComboBox, QDialog, QDoubleSpinBox, QMessageBox

from tests.support import CLEAN, EIGHT_FILES, HEADER, INPUTS, ROOT, analysed
from torusgui import selfcheck
from torusgui.analysis.opening import EXAMPLES
from torusgui.content.blocks import Paragraph
from torusgui.topics.registry import all_stages
from torusgui.ui.controls import dialogs
from torusgui.ui.controls.dialogs import Answer
from torusgui.ui.results.page import keyed
from torusgui.ui.shell.workbench import TABS


@pytest.fixture
def busy(user):
    """A user whose bootstrap would run for minutes."""
    user.resume(analysed([HEADER, *CLEAN]), "fit")
    user.set("Resamples", 100_000, wait=False)
    user.wait_until(lambda: "Bootstrap intervals" in user.text() and "working…" in user.text() and user.tab.is_settled)
    return user


def test_estimates_come_first_and_cancel_keeps_them(busy):
    assert "−88.8344" in busy.text()
    busy.click("Cancel")
    assert "−88.8344" in busy.text() and "not run" in busy.text() and "working…" not in busy.text()
    busy.wait_until(busy.window.status.resume.isVisible)
    busy.click("Resume", wait=False)
    busy.wait_until(lambda: "working…" in busy.text())


def test_a_result_goes_the_moment_its_settings_do(busy):
    busy.workspace.change_inputs(
        settings=replace(busy.workspace.inputs.settings.with_published_protocol(True), resamples=0)
    )
    assert "88.8344" not in busy.text()
    busy.settle()
    assert "88.8344" not in busy.text() and "Nelder-Mead starts" in busy.text()


def test_closing_mid_job_asks_about_unsaved_work(busy, tmp_path):
    busy.answer = Answer.Cancel
    assert not busy.window.close() and busy.window.tasks.is_busy("analysis")
    busy.answer, busy.file = Answer.Save, tmp_path / "absent" / "a.torus"
    busy.window.close()
    busy.wait_until(lambda: "could not be saved" in busy.text())
    assert busy.window.isVisible() and busy.workspace.unsaved
    busy.file = tmp_path / "a.torus"
    busy.window.close()
    busy.wait_until(busy.window.isHidden)
    assert busy.file.exists() and not busy.window.tasks.is_busy()


def test_a_saved_project_is_recent_and_reopens_as_it_was(new_user, clinic, tmp_path):
    first = new_user()
    first.resume(clinic, "regression")
    first.click("Use the best model")
    assert "(unsaved)" in first.window.windowTitle()
    first.file = tmp_path / "R&D.torus"
    first.window.files.save()
    first.settle()
    assert first.window.windowTitle() == "R&D.torus – torusgui"
    second = new_user()
    second.click("R&&D.torus")
    assert second.workspace.view == first.workspace.view and second.workspace.analysis.results == clinic.results
    assert second.tab.page.blocks[0] == first.tab.page.blocks[0] and not second.questions


def test_work_is_recovered_after_a_crash(new_user, home):
    script = f"""
import os, pathlib
from tools.try_window import *
application, window = Application([]), MainWindow()
window.files.open(pathlib.Path({str(INPUTS / "clean.csv")!r}))
wait_until(lambda: window.workspace.inputs)
window.workspace.change_settings(seed=77, resamples=0)
wait_until(lambda: list(pathlib.Path({str(home)!r}).glob("recovery/*.torus")))
os.kill(os.getpid(), 9)
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=os.environ | {"TORUSGUI_NO_OPENGL": "1"})
    user = new_user()
    user.click("Recover it")
    assert user.workspace.inputs.settings.seed == 77 and user.workspace.unsaved and user.workspace.can_report()
    assert not new_user().window.files.recovery.orphans()


def test_an_unexpected_error_is_calm_logged_and_loses_nothing(user, home, monkeypatch):
    def broken(*arguments):
        raise KeyError("Mary Smith")

    user.resume(analysed([HEADER, *CLEAN]), "fit")
    monkeypatch.setattr("torusgui.work.workspace.prepare", broken)
    user.workspace.change_settings(seed=5)
    user.settle()
    box = user.window.findChild(QMessageBox)
    assert "Your work is still here" in box.text() and "KeyError" in box.detailedText() and user.faults.pop()
    assert "Mary" not in box.detailedText() + (home / "errors.log").read_text()
    assert user.workspace.inputs.settings.seed == 5 and list(home.glob("recovery/*.torus"))


def test_the_check_runs_from_the_help_menu(user, monkeypatch):
    for slow in ("figures", "reports", "readers"):  # .ci/run has these checked in the installed wheel
        monkeypatch.setattr(selfcheck._Checks, slow, lambda *_: "not tried")
    user.window.run_check()
    user.settle()
    text = user.window.findChild(QMessageBox).text()
    assert "Everything that is needed works" in text and "OpenGL: works" in text
    # A new stage that none of the check's studies needs must bring one.
    assert f"{len(all_stages())} of {len(all_stages())} kinds of result" in text and "Helper processes: works" in text


def random_step(user, rng, folder):
    window, workspace = user.window, user.workspace
    for dialog in window.findChildren(QDialog):
        dialog.close()
    area = user.tab if workspace.view.tab in window.tabs else window
    controls = [
        c
        for kind in (QAbstractButton, QComboBox, QDoubleSpinBox)
        for c in area.findChildren(kind)
        if c.isVisible() and c.isEnabled()
    ]
    roll = rng.random()
    if roll < 0.06 or workspace.inputs is None:
        window.files.open(rng.choice([*EIGHT_FILES, folder / "everything.torus", folder / "absent.csv"]))
    elif roll < 0.08:
        window.files.open_example(rng.choice(EXAMPLES))
    elif roll < 0.25:
        window.go_to(rng.choice(list(TABS)))
    elif roll < 0.40:
        rng.choice(
            [
                window.tasks.cancel,
                workspace.resume,
                workspace.undo,
                workspace.undo,
                workspace.redo,
                workspace.toggle_exclusion,
                window.files.save,
            ]
        )()
    elif roll < 0.44 and workspace.analysis:
        workspace.select(rng.randrange(len(workspace.analysis.cohort.eyes)))
    elif isinstance(control := rng.choice(controls or [None]), QComboBox):
        control.activated.emit(rng.randrange(control.count())) if control.count() else None
    elif isinstance(control, QDoubleSpinBox):
        control.stepBy(rng.choice([-3, -1, 1]))
    elif control:
        control.click()


@pytest.mark.parametrize("seed", range(int(os.environ.get("TORUSGUI_WALKS", 1))))
def test_a_random_walk_over_the_controls(user, seed, tmp_path, monkeypatch):
    rng = random.Random(seed)
    shutil.copy(INPUTS / "version_1" / "everything.torus", tmp_path)
    monkeypatch.setattr(dialogs, "file_to_save", lambda parent, title, name, kind: tmp_path / name)
    for step in range(1, 131):
        random_step(user, rng, tmp_path)
        rested = []
        QTimer.singleShot(rng.choice([0, 0, 20, 200]), lambda rested=rested: rested.append(True))
        user.wait_until(lambda rested=rested: rested)
        workspace = user.workspace
        assert workspace.analysis is None or workspace.analysis.inputs == workspace.inputs
        if step % 40 == 0:
            user.window.tasks.cancel()
            # A file that is still opening would turn the window back to its Data tab.
            user.settle()
            tab = user.go_to(rng.choice(["data", "fit", "regression", "results"]))
            if workspace.view.tab == "data":
                tab.pane.views.setCurrentIndex(tab.pane.views.count() - 1)
                user.settle()
            obstacle = tab.obstacle()
            expected = [Paragraph(obstacle, "lead")] if obstacle else tab.blocks(workspace.analysis, workspace.view)
            assert [key for key, _ in keyed(expected)] == user.page()[: len(expected)]
    user.workspace.change_settings(resamples=100_000)
