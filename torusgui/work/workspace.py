"""The open work. Controls change the study or the view here, and tabs redraw from what it announces."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from torusgui.analysis.inputs import Inputs
from torusgui.analysis.questions import Asked, next_question
from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import Planning, plan
from torusgui.content.view import BEST, MAIN_MODEL, View
from torusgui.errors import InputError
from torusgui.importing.reading.questions import Unanswered
from torusgui.importing.roles import Roles
from torusgui.progress import Progress
from torusgui.project import preferences
from torusgui.project.model import Project
from torusgui.runner.run import prepare
from torusgui.runner.sharing import advance, outstanding
from torusgui.system.paths import is_same_file
from torusgui.system.processes import Processes
from torusgui.topics.simulation.opening import suited_to
from torusgui.work.events import Event
from torusgui.work.history import History, State, changed_fields
from torusgui.work.jobs import Jobs


class Workspace:
    def __init__(self, tasks: Jobs) -> None:
        self.opened, self.inputs_changed, self.analysis_changed = Event[[]](), Event[[]](), Event[[]]()
        self.view_changed, self.selection_changed, self.edited = Event[[]](), Event[[]](), Event[[]]()
        self.notified = Event[[str, bool]]()
        """A message, and whether it is a problem."""
        self.row_wanted = Event[[]]()
        """The user has asked to see the selected eye in the sheet."""
        self.faulted = Event[[Exception]]()
        self.tasks, self.processes = tasks, Processes()
        self.inputs: Inputs | None = None
        self.analysis: Analysis | None = None
        self.latest: Analysis | None = None
        """The last one of this file, even if it is out of date. Controls list its visits, and no page shows it."""
        self.asked: Asked | None = None
        self.question: str | None = None
        self.view = View()
        self.planning: Planning | None = None
        self.selected: int | None = None
        self.path: Path | None = None
        """Of the project file."""
        self.sources: Sequence[Path] = ()
        """Of the data files."""
        self.edits = self.saved_edits = 0
        self.history = History()
        self._waiting: list[Callable[[], None]] = []
        self._answered: Roles | None = None
        """The roles as they were opened, with the answers since."""

    @property
    def unsaved(self) -> bool:
        return self.inputs is not None and self.edits != self.saved_edits

    @property
    def current(self) -> Inputs:
        """For whatever is offered only while a study is open."""
        assert self.inputs is not None
        return self.inputs

    @property
    def project(self) -> Project:
        return Project(self.current, self.view, self.analysis, self.planning)

    @property
    def can_resume(self) -> bool:
        if self.inputs is None or self.question or self.tasks.is_busy("analysis"):
            return False
        return self.analysis is None or bool(outstanding(self.analysis))

    def open(
        self, project: Project, path: Path | None = None, sources: Sequence[Path] = (), unsaved: bool = False
    ) -> None:
        self.tasks.drop("planning")
        self.view, self.planning, self.path, self.sources = project.view, project.planning, path, sources
        self.saved_edits = self.edits = self.edits + 1
        self.history, self.latest, self.selected = History(), project.analysis, None
        self._answered = project.inputs.roles
        self._start(project.inputs)
        self.opened.emit()
        self.view_changed.emit()
        self._note_edit(unsaved)
        if project.notice:
            self.notified.emit(project.notice, False)

    def change_inputs(self, **changes: Any) -> None:
        if (inputs := replace(self.current, **changes)) != self.inputs:
            self.history.record(self._state)
            self._start(inputs)
            self._note_edit()

    def change_roles(self, **changes: Any) -> None:
        self.change_inputs(roles=self.current.roles.revised(**changes))

    def answer(self, roles: Roles) -> None:
        """An answer is remembered for files with the same headers, but not with edits that may yet be discarded."""
        is_unedited = self.current.roles == self._answered
        self.change_inputs(roles=roles)
        if is_unedited:
            self._answered = roles
            preferences.remember_roles(self.current)

    def change_settings(self, **changes: Any) -> None:
        self.change_inputs(settings=replace(self.current.settings, **changes))

    def follow_protocol(self, on: bool) -> None:
        """The paper's choices open on the paper's model. One undo takes back both."""
        self.change_inputs(settings=self.current.settings.with_published_protocol(on))
        self.view = replace(self.view, model=MAIN_MODEL if on else BEST)
        self.view_changed.emit()

    def change_rules(self, **changes: Any) -> None:
        self.change_settings(rules=replace(self.current.settings.rules, **changes))

    def change_view(self, **changes: Any) -> None:
        if (view := replace(self.view, **changes)) == self.view:
            return
        is_edit = bool(set(changes) - {"tab", "topic", "section"})
        if is_edit:
            gesture = changed_fields(self.view, view)
            self.history.record(self._state, "camera" if "camera" in gesture[0] else gesture)
        if (view.topic, view.design) != (self.view.topic, self.view.design):
            view = replace(view, simulates_study=False)
        if view.design != self.view.design:
            self.tasks.drop("planning")
            self.planning = None
        self.view = view
        self.view_changed.emit()
        self._note_edit(is_edit)

    def undo(self) -> None:
        self._restore(self.history.undo(self._state))

    def redo(self) -> None:
        self._restore(self.history.redo(self._state))

    def select(self, eye: int | None) -> None:
        if eye != self.selected:
            self.selected = eye
            self.selection_changed.emit()

    def show_row(self) -> None:
        self.row_wanted.emit()
        self.change_view(tab="data")

    @property
    def selected_is_excluded(self) -> bool:
        if self.analysis is None or self.selected is None:
            return False
        return self.analysis.eyes.key[self.selected] in self.analysis.cohort.rules.excluded

    def toggle_exclusion(self) -> None:
        if self.analysis is not None and self.selected is not None:
            cohort, verb = self.analysis.cohort, "Took back" if self.selected_is_excluded else "Excluded"
            self.notified.emit(f"{verb}: {cohort.eyes.label(self.selected)}. Ctrl+Z undoes this.", False)
            self.change_rules(excluded=tuple(sorted({*cohort.rules.excluded} ^ {int(cohort.eyes.key[self.selected])})))

    def resume(self) -> None:
        if self.inputs and self.can_resume:
            self._start(self.inputs)

    def when_finished(self, action: Callable[[], None]) -> None:
        """Now, or once the running analysis ends. It is forgotten if the analysis is cancelled or changed."""
        if self.analysis and not self.analysis.running:
            action()
        else:
            self._waiting.append(action)

    def run_planner(self) -> None:
        def arrived(planning: Planning) -> None:
            self.planning = planning
            self.view_changed.emit()
            self._note_edit()

        design = self.view.design
        self.tasks.run("planning", lambda progress: plan(design, progress), arrived)

    def can_report(self) -> bool:
        return bool(self.analysis and self.analysis.results)

    @property
    def is_writing(self) -> bool:
        return bool(self._waiting) or any(lane.startswith("write ") for lane in self.tasks.lanes)

    def write(self, path: Path, work: Callable[[Progress], str | None], then: Callable[[], None] | None = None) -> None:
        """Run a job that writes this file. The job may return a warning."""

        def written(warning: str | None) -> None:
            self.notified.emit(f"Saved {path}. {warning}" if warning else f"Saved {path}", bool(warning))
            if then:
                then()

        def cancelled() -> None:
            self.notified.emit(f"Cancelled: {path.name} was not written.", False)

        def unless_it_is_the_data(progress: Progress, sources: Sequence[Path] = self.sources) -> str | None:
            # Asking a dropped share can take many seconds, so this too is part of the job.
            if any(is_same_file(path, source) for source in sources):
                raise InputError(f"{path.name} is the data file, which is never overwritten. Choose another name.")
            return work(progress)

        self.tasks.run(f"write {path}", unless_it_is_the_data, written, stopped=cancelled)

    def mark_saved(self, path: Path, edits: int) -> None:
        self.path, self.saved_edits = path, edits
        self.edited.emit()

    def _note_edit(self, counts: bool = True) -> None:
        self.edits += counts
        self.edited.emit()

    @property
    def _state(self) -> State:
        return State(self.inputs, self.view, self.planning)

    def _restore(self, state: State) -> None:
        """The view includes the tab, so the user is taken to where the change was made."""
        if state == self._state:
            return
        self.tasks.drop("planning")
        self.view, self.planning = state.view, state.planning
        if state.inputs and state.inputs != self.inputs:
            self._start(state.inputs)
        elif self.analysis:
            self._suit_the_simulation(self.analysis)
        self.view_changed.emit()
        self._note_edit()

    def _start(self, inputs: Inputs) -> None:
        """The old results go at once, so that none outlives the settings behind it. Those that still hold come back."""
        known, same_table = self.latest, self.inputs and self.inputs.table is inputs.table
        same_eyes = self.inputs and same_table and self.inputs.roles == inputs.roles
        self.inputs, self.analysis, self.question, self.asked = inputs, None, None, None
        self.selected = self.selected if same_eyes else None
        self._abandon_waiting("the settings changed")
        work = partial(_stages, inputs, known, self.processes, lambda: self.view)
        self.tasks.stream("analysis", work, self._arrived, self._failed, self._stop)
        self.inputs_changed.emit()
        self.analysis_changed.emit()
        self.selection_changed.emit()

    def _arrived(self, stage: Asked | Analysis) -> None:
        if isinstance(stage, Asked):
            self.asked = stage
            self.inputs_changed.emit()
            return
        self.analysis = self.latest = stage
        self._suit_the_simulation(stage)
        self.analysis_changed.emit()
        self.selection_changed.emit()
        while self._waiting and not stage.running:
            self._waiting.pop(0)()

    def _suit_the_simulation(self, analysis: Analysis) -> None:
        """It is not the user's edit, so there is nothing to undo or save."""
        if self.view.simulates_study and not (self.planning or self.tasks.is_busy("planning")):
            self.view = suited_to(analysis, self.view)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.question = error.question.text if isinstance(error, Unanswered) else str(error)
        else:
            self.faulted.emit(error)
        self._stop()

    def _stop(self) -> None:
        self.analysis = self.analysis and replace(self.analysis, running=False)
        self._abandon_waiting("the analysis stopped")
        self.analysis_changed.emit()

    def _abandon_waiting(self, why: str) -> None:
        if self._waiting:
            self._waiting = []
            self.notified.emit(f"The report was not written, because {why} before the results were complete.", True)


def _stages(
    inputs: Inputs, known: Analysis | None, processes: Processes, watched: Callable[[], View], progress: Progress
) -> Iterator[Asked | Analysis]:
    progress.part(0, 0, "Reading eyes")
    if asked := next_question(inputs):
        yield asked
    try:
        analysis = known if known and known.inputs == inputs else prepare(inputs, progress.part(0, 0.05), known)
    except Unanswered as unanswered:
        if (finding := unanswered.question.finding) and (asked := next_question(inputs, finding)):
            yield asked
        raise
    yield from advance(analysis, progress.part(0.05, 1), processes, watched)
