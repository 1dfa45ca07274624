"""The window on a PC with shares, roaming profiles and few fonts."""

import io
import os
import shutil
import sys
import threading

import pytest
from PySide6.QtGui import QTextLayout
from PySide6.QtWidgets import QFileDialog

from tests.support import CLEAN, HEADER, INPUTS, analysed
from torusgui.project import preferences
from torusgui.report import fonts
from torusgui.ui.controls import dialogs
from torusgui.ui.controls.widgets import Label
from torusgui.ui.results.figure_export import copy_figure, save_figure

IN_NO_FONT = "\U00012399"


def test_work_is_saved_locally_after_the_data_files_share_has_dropped(user, dropped_share, tmp_path):
    user.resume(analysed([HEADER, *CLEAN]))
    user.workspace.source, user.file = dropped_share / "eyes.csv", tmp_path / "work.torus"
    user.file.write_text("an earlier save")
    user.window.files.save()
    user.settle()
    assert user.file.read_bytes().startswith(b"PK")


def test_a_share_that_does_not_answer_holds_up_neither_the_window_nor_the_next_file(user, tmp_path, monkeypatch):
    answers, askers = threading.Event(), set()

    def slowly(real):
        def ask(path, *arguments, **named):
            if "slow share" in str(path):
                askers.add(threading.current_thread())
                answers.wait(30)
            return real(path, *arguments, **named)

        return ask

    for owner, name in ((os, "stat"), (os, "lstat"), (io, "open")):
        monkeypatch.setattr(owner, name, slowly(getattr(owner, name)))
    user.window.files.open(tmp_path / "slow share" / "eyes.csv")
    user.wait_until(lambda: askers and "Opening eyes.csv" in user.text())
    user.open(INPUTS / "clean.csv")
    preferences.add_recent_project(tmp_path / "slow share" / "work.torus")
    assert user.workspace.inputs.table.source.name == "clean.csv"
    assert threading.main_thread() not in askers and all(asker.is_alive() for asker in askers)
    answers.set()


def test_windows_can_wait_for_the_switch_interval_without_spinning(qapp):
    assert sys.getswitchinterval() >= 0.001


def test_a_name_can_be_chosen_on_a_share_that_then_drops(qapp, dropped_share, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(dropped_share / "work"), ""))
    assert dialogs.file_to_save(None, "Save", "a.torus", "Project") == dropped_share / "work.torus"


@pytest.mark.parametrize("lock", ["", "4242\ntorusgui\nanother-pc\nanother-machine\nanother-boot\n"])
def test_recovery_is_offered_whatever_the_lock_says(new_user, home, lock):
    (folder := home / "recovery").mkdir(parents=True)
    shutil.copy(INPUTS / "version_1" / "reversed.torus", folder / "lost.torus")
    (folder / "lost.lock").write_text(lock)
    (folder / "vanished.torus").symlink_to(folder / "nowhere")
    user = new_user()
    user.click("Recover it")
    assert user.workspace.unsaved and user.workspace.inputs.table.source.name == "clean.csv"


def test_a_recovery_copy_that_cannot_be_written_is_told_once(user, home):
    home.mkdir(exist_ok=True)
    (home / "recovery").write_text("a file in the folder's place")
    user.resume(analysed([HEADER, *CLEAN]))
    told = []
    user.workspace.notified.connect(lambda text, problem: told.append(text))
    for seed in (2, 3):
        user.workspace.change_settings(seed=seed)
        user.window.files.recovery.save_now()
        user.settle()
    assert len(told) == 1 and "Save it as a project" in user.text()


def test_a_labels_equation_reads_from_the_left(qapp):
    label = Label("“المحور بعد” = 1.98° + 0.99 × “المحور قبل”")
    layout = QTextLayout(text := label.text(), label.font())
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    places = [line.cursorToX(text.index(part) + 1)[0] for part in ("بعد", "=", "98", "°", "×", "قبل")]
    assert places == sorted(places)


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.skipif(not fonts.cover(IN_NO_FONT).missing, reason="this machine has a cuneiform font")
def test_letters_that_no_font_has_are_named_for_figures_and_reports(user, tmp_path):
    user.resume(analysed([[*HEADER[:-2], *(f"{name} {IN_NO_FONT}" for name in HEADER[-2:])], *CLEAN]), "regression")
    figure = next(f for f in user.figures().values() if IN_NO_FONT in f.panels[0].y.label)
    user.file = tmp_path / "a.html"
    for export in (
        lambda: copy_figure(user.workspace, figure),
        lambda: save_figure(user.workspace, figure, tmp_path / "a.svg", 85, 300),
        lambda: user.window.files.export(".html"),
    ):
        user.click("Dismiss") if user.window.banner.isVisible() else None
        export()
        user.settle()
        assert "U+12399" in user.text()
