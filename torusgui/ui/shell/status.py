"""The strips at the top and the foot of the window: messages, the selected eye, and progress."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QProgressBar, QStatusBar

from torusgui.ui.controls.widgets import Label, button, row
from torusgui.ui.tasks import Tasks
from torusgui.work.workspace import Workspace

_NOTICE_TIME = 12_000  # milliseconds


class Banner(QFrame):
    """A problem stays until it is dismissed or replaced. Other messages go by themselves."""

    def __init__(self) -> None:
        super().__init__()
        self.label = Label()
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._action: Callable[[], object] = self.hide
        self._offer = button("", "", lambda: self._action())
        layout = row(self.label, self._offer, button("Dismiss", "Hide this message", self.hide))
        layout.setContentsMargins(14, 5, 10, 5)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self._timer = QTimer(self, singleShot=True, interval=_NOTICE_TIME)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def tell(self, text: str, problem: bool) -> None:
        self.label.setText(text)
        self._offer.hide()
        self.setProperty("kind", "problem" if problem else "notice")
        self.style().polish(self)
        self.show()
        self._timer.stop() if problem else self._timer.start()

    def offer(self, text: str, action: Callable[[], object]) -> None:
        self._action = action
        self._offer.setText(text)
        self._offer.setToolTip(text)
        self._offer.show()


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace, tasks: Tasks) -> None:
        super().__init__()
        self._workspace, self._tasks = workspace, tasks
        self.selection, self._label, self._bar = Label(), Label(), QProgressBar()
        self._bar.setFixedSize(170, 12)
        self._bar.setTextVisible(False)
        self.cancel = button("Cancel", "Stop the work in progress (Esc)", tasks.cancel)
        self.resume = button("Resume", "Work out the results that are missing", workspace.resume)
        for label in (self.selection, self._label):
            label.setWordWrap(False)
        self.addWidget(self.selection, 1)
        for widget in (self._label, self._bar, self.cancel, self.resume):
            self.addPermanentWidget(widget)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 6, 0)
        self.setFixedHeight(self.cancel.sizeHint().height() + 6)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show_progress)
        tasks.changed.connect(self._watch)
        workspace.selection_changed.connect(self._show_selection)
        self._show_progress()

    def _watch(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _show_progress(self) -> None:
        jobs, resumable = self._tasks.visible_jobs, self._workspace.can_resume
        self._bar.setVisible(bool(jobs))
        self.cancel.setVisible(bool(jobs))
        self.resume.setVisible(resumable and not jobs)
        self._label.setText(f"{jobs[-1].label}…" if jobs else "Some results are missing." if resumable else "")
        self._bar.setValue(round(100 * jobs[-1].done) if jobs else 0)
        if not self._tasks.is_busy():
            self._timer.stop()

    def _show_selection(self) -> None:
        analysis, eye = self._workspace.analysis, self._workspace.selected
        described = analysis.cohort.describe(eye).replace("\n", "  ·  ") if analysis and eye is not None else ""
        state = "Selected (excluded)" if self._workspace.selected_is_excluded else "Selected"
        self.selection.setText(f"{state}: {described}" if described else "")
