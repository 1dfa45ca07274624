"""The open work, driven with no window and no threads."""

import subprocess
import sys
from dataclasses import replace

from tests.support import CLEAN, HEADER, ROOT, analysed
from torusgui.progress import SILENT
from torusgui.project.model import Project
from torusgui.work.binding import bind
from torusgui.work.workspace import Workspace


class AtOnce:
    lanes = ()

    def stream(self, lane, work, each, failed=None, stopped=None):
        try:
            for value in work(SILENT):
                each(value)
        except ValueError as error:
            failed(error)

    def drop(self, lane):
        pass


def opened():
    analysis, workspace = analysed([HEADER, *CLEAN]), Workspace(AtOnce())
    workspace.open(Project(analysis.inputs, analysis=analysis))
    return workspace


def test_a_change_is_announced_and_can_be_undone():
    workspace, sizes = opened(), []
    workspace.inputs_changed.connect(lambda: sizes.append(len(workspace.analysis.cohort)))
    workspace.select(3)
    workspace.toggle_exclusion()
    workspace.undo()
    assert sizes == [29, 30] and workspace.unsaved


def test_a_binding_changes_only_its_own_choice_and_can_be_undone():
    workspace = opened()
    before, vertex = workspace.current.settings, bind(workspace, "settings.rules.vertex_mm")
    vertex.put(0.0)
    assert workspace.current.settings == replace(before, rules=replace(before.rules, vertex_mm=0.0))
    assert vertex.switch(12.0).get() is True
    workspace.undo()
    assert vertex.get() is None and vertex.switch(12.0).get() is False


def test_an_open_question_leaves_no_results():
    workspace = opened()
    workspace.change_roles(group="Patient")
    assert workspace.analysis is None and "at most 8 groups" in workspace.question


def test_it_loads_no_qt():
    code = "import sys, torusgui.work.workspace; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
