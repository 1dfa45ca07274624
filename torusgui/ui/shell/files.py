"""Opening, saving and exporting, each on a worker, and never at the cost of unsaved work."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from torusgui.analysis.inputs import Inputs
from torusgui.analysis.opening import Example, guessed_inputs, open_example
from torusgui.analysis.simulation import Design, sample_inputs
from torusgui.content.view import BEST, MAIN_MODEL, ReportOptions, View
from torusgui.content.words import joined
from torusgui.errors import InputError
from torusgui.importing.formats.files import SUFFIXES, read_table
from torusgui.progress import Progress
from torusgui.project import preferences
from torusgui.project.model import SUFFIX, Project
from torusgui.project.opening import is_project, open_paths
from torusgui.project.sharing import shareable, what_identifies
from torusgui.report.export import FORMATS, export_report
from torusgui.system.paths import is_same_file
from torusgui.system.waiting import cancellable
from torusgui.ui.controls import dialogs
from torusgui.ui.controls.dialogs import Answer
from torusgui.ui.options.covariates import possible_covariates
from torusgui.ui.shell.recovery import Recovery
from torusgui.work.events import Event
from torusgui.work.workspace import Workspace

T = TypeVar("T")
_PATTERNS = " ".join(f"*.{suffix}" for suffix in (*SUFFIXES, SUFFIX[1:]))


class Files:
    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        self._window, self._workspace = window, workspace
        self.recovery = Recovery(workspace, window)
        self.offered = Event[[str, Callable[[], object]]]()
        """A button for the message that was just shown, and what it does."""

    def choose_and_open(self) -> None:
        if paths := dialogs.files_to_open(self._window, f"Data and projects ({_PATTERNS});;All files (*)"):
            self.open(*paths)

    def open(self, *paths: Path, sheet: str | None = None) -> None:
        """A project, or the data files of one study."""

        def work(progress: Progress) -> tuple[Project, bool]:
            progress = progress.part(0, 1, f"Opening {paths[0].name}")
            done = 0.0

            def follow(share: float, _: str) -> None:
                nonlocal done
                progress(done := share)

            def read() -> tuple[Project, bool]:
                return open_paths(paths, sheet, Progress(follow)), is_project(paths[0])

            # A slow share can take a minute to answer. Cancel, another file and quitting do not wait for it.
            project, is_saved = cancellable(read, lambda: progress(done))
            return (project if is_saved else _with_remembered_roles(project)), is_saved

        def show(opened: tuple[Project, bool]) -> None:
            project, is_saved = opened
            if is_saved:
                preferences.add_recent_project(paths[0])
                self._workspace.open(project, paths[0])
            else:
                self._workspace.open(project, sources=paths)

        self._load(work, show)

    def open_sheet(self, sheet: str | None) -> None:
        """None stands for all the sheets that go together."""
        workspace = self._workspace
        if workspace.sources:
            self.open(*workspace.sources, sheet=sheet)
            # Until the new sheet has opened, the control must go on naming the old one.
            workspace.inputs_changed.emit()

    def open_example(self, example: Example) -> None:
        self._load(lambda _: _afresh(open_example(example)), self._workspace.open)

    def open_sample(self, design: Design) -> None:
        view = replace(self._workspace.view, tab="regression", model=MAIN_MODEL, simulates_study=False)
        planning = self._workspace.planning
        self._load(lambda _: Project(sample_inputs(design), view, planning=planning), self._workspace.open)

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if not text.strip():
            self._workspace.notified.emit(
                "There are no cells to paste. Copy them in Excel first, with their headers.", True
            )
            return
        data = text.encode(errors="replace")

        def work(progress: Progress) -> Project:
            return _with_remembered_roles(Project(guessed_inputs(read_table("The pasted text", data, None, progress))))

        self._load(work, partial(self._workspace.open, unsaved=True))

    def recover(self, orphan: Path) -> None:
        def show(project: Project) -> None:
            self.recovery.adopt(orphan)
            self._workspace.open(
                replace(project, notice="This work was recovered. Save it as a project to keep it."), unsaved=True
            )

        self._load(lambda progress: open_paths([orphan], None, progress), show)

    def save(self, choose: bool = False, then: Callable[[], object] | None = None) -> None:
        workspace = self._workspace
        path = None if choose else workspace.path
        path = path or dialogs.file_to_save(self._window, "Save project", self._stem() + SUFFIX, "torusgui project")
        if path is None:
            return
        project, edits = workspace.project, workspace.edits

        def work(progress: Progress) -> None:
            from torusgui.project.storage import save_project

            save_project(path, project, progress)

        def saved() -> None:
            preferences.add_recent_project(path)
            if workspace.inputs and workspace.inputs.table is project.inputs.table:
                workspace.mark_saved(path, edits)
            if project.analysis:
                preferences.remember_roles(project.inputs)
            if held := what_identifies(project.inputs):
                workspace.notified.emit(
                    f"Saved {path}. It holds {joined(held)}, so store it as you do the data.", False
                )
                self.offered.emit("Save a copy to share…", self.save_to_share)
            if then:
                then()

        workspace.write(path, work, saved)

    def save_to_share(self) -> None:
        workspace = self._workspace
        if workspace.analysis is None:
            workspace.notified.emit("A copy can be saved once the Data tab shows the eyes.", True)
            return
        name = f"{self._stem()} to share{SUFFIX}"
        if (path := dialogs.file_to_save(self._window, "Save a copy to share", name, "torusgui project")) is None:
            return
        project, analysis, own = workspace.project, workspace.analysis, workspace.path

        def work(progress: Progress) -> None:
            from torusgui.project.storage import save_project

            if own and is_same_file(path, own):
                raise InputError(f"{path.name} is the project itself. Choose another name for the copy.")
            copy = shareable(analysis)
            save_project(path, replace(project, inputs=copy.inputs, analysis=copy), progress)

        said = f"Saved {path}. It gives the same results, and holds no patient numbers and no real dates."
        workspace.write(path, work, partial(workspace.notified.emit, said, False))

    def export(self, suffix: str) -> None:
        workspace = self._workspace
        path = dialogs.file_to_save(self._window, "Export report", f"{self._stem()} report{suffix}", FORMATS[suffix])
        if path is None:
            return

        def write() -> None:
            analysis, view, planning = workspace.analysis, workspace.view, workspace.planning
            if analysis and analysis.results:
                workspace.write(path, lambda progress: export_report(path, analysis, view, planning, progress))

        if workspace.analysis and workspace.analysis.running:
            workspace.notified.emit(f"{path.name} will be written as soon as the analysis has finished.", False)
        workspace.when_finished(write)

    def after_saving(self, action: Callable[[], object]) -> None:
        """Do something that ends the open work, once the user has saved it or let it go."""
        answer = Answer.Discard
        if self._workspace.unsaved:
            question = f"Save your work on “{self._stem()}” as a project first?"
            answer = dialogs.ask(self._window, question, Answer.Save | Answer.Discard | Answer.Cancel)
        if answer == Answer.Save:
            self.save(then=action)
        elif answer == Answer.Discard:
            action()

    def _load(self, work: Callable[[Progress], T], show: Callable[[T], None]) -> None:
        """The file is read first, so that one which cannot be read costs nothing."""
        self._workspace.tasks.run("open", work, lambda loaded: self.after_saving(lambda: show(loaded)))

    def _stem(self) -> str:
        workspace = self._workspace
        return (workspace.path or Path(workspace.inputs.table.source.name if workspace.inputs else "")).stem


def _afresh(inputs: Inputs) -> Project:
    """It follows its aim and has a short report. It opens on the best model, unless it follows the paper."""
    # At multiplier 4, the usual 90° is just where the paper's curve jumps.
    view = View(model=MAIN_MODEL, axis=20) if inputs.settings.is_published_protocol else View(model=BEST)
    inputs = replace(inputs, settings=replace(inputs.settings, aim="auto"))
    return Project(inputs, replace(view, topic="trial", simulates_study=True, report=ReportOptions(short=True)))


def _with_remembered_roles(guessed: Project) -> Project:
    project = _afresh(guessed.inputs)
    inputs = preferences.with_remembered_roles(project.inputs)
    # This is slow for a large table, and is remembered, so the worker does it before the Data tab asks.
    possible_covariates(inputs.table)
    notice = "The columns are set as you confirmed them for a file with the same headers."
    return project if inputs == project.inputs else replace(project, inputs=inputs, notice=notice)
