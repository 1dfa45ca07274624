"""What the tabs share: options on the left, and results on the right that update by themselves."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from torusgui.analysis.inputs import Settings
from torusgui.analysis.readings import why_no_axis_model
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage, State
from torusgui.content.blocks import Block
from torusgui.content.view import View
from torusgui.content.words import CANCELLED
from torusgui.manuscript.faults import FAULT
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import column, holder, row
from torusgui.ui.results.page import Keyed, Page, keyed
from torusgui.work.binding import bind
from torusgui.work.workspace import Workspace

_OPTIONS_WIDTH = 45  # letters


class Tab(QWidget):
    """Only the tab in view is kept up to date. The others are emptied when their results go stale."""

    needs_study = True
    needs: Stage | None = None
    """The model of the axis, for a tab that has nothing to show without it."""

    def __init__(self, workspace: Workspace, slots: dict[str, QWidget] | None = None) -> None:
        super().__init__()
        self.workspace, self.form, self.footer, self.page = workspace, Form(), Form(), Page(workspace, slots)
        self.lane, self.bind = f"page {type(self).__name__}", partial(bind, workspace)
        self._options = QScrollArea()
        self._options.setWidget(holder(column(self.form, None, margin=12)))
        self._options.setWidgetResizable(True)
        self._options.setFrameShape(QFrame.Shape.NoFrame)
        self._options.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._options.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.footer.setContentsMargins(12, 4, 12, 8)
        self._side = holder(column(self._options, self.footer, spacing=0))
        self._side.setFixedWidth(_OPTIONS_WIDTH * self.fontMetrics().averageCharWidth() + 24)
        self.results = row(self.page, spacing=0)
        self.setLayout(row(self._side, self.results, spacing=0))
        workspace.inputs_changed.connect(self.refresh_options)
        workspace.analysis_changed.connect(self.refresh)
        workspace.view_changed.connect(self.refresh)
        workspace.opened.connect(self.start_over)
        theme.changed.connect(self.start_over)

    @property
    def settings(self) -> Settings:
        return self.workspace.current.settings

    @property
    def is_settled(self) -> bool:
        return self.page.is_settled

    def blocks(self, analysis: Analysis, view: View) -> list[Block]:
        """Runs on a worker, so it may use nothing but its arguments."""
        raise NotImplementedError

    def obstacle(self) -> str | None:
        """Why there is nothing to show."""
        analysis = self.workspace.analysis
        if analysis is None:
            return self.why_no_eyes()
        if analysis.refusal or not self.needs or self.needs.of(analysis):
            return analysis.refusal
        if self.needs.state(analysis) is State.NOT_YET:
            return f"{self.needs.label}…" if analysis.running else CANCELLED
        return why_no_axis_model(analysis.cohort) or FAULT.message

    def why_no_eyes(self) -> str:
        if self.workspace.inputs is None:
            return "Open a file or an example from the File menu."
        if self.workspace.question:
            return f"The Data tab needs an answer first. {self.workspace.question}"
        return CANCELLED if self.workspace.can_resume else "Reading the eyes…"

    def refresh_options(self) -> None:
        usable = self.workspace.inputs is not None or not self.needs_study
        self._side.setVisible(usable)
        if usable and self.isVisible():
            self.form.refresh()
            self.footer.refresh()

    def refresh(self) -> None:
        self.refresh_options()
        if obstacle := self.obstacle():
            self.workspace.tasks.drop(self.lane)
            self.show_obstacle(obstacle)
        elif self.isVisible():
            self.show_results()

    def start_over(self) -> None:
        self.page.forget()
        self.refresh()

    def show_obstacle(self, text: str) -> None:
        self.page.show_message(text)

    def show_results(self) -> None:
        analysis, view = self.workspace.analysis, self.workspace.view
        assert analysis is not None
        self.build_page(lambda: self.blocks(analysis, view))

    def build_page(self, make: Callable[[], list[Block]]) -> None:
        self.workspace.tasks.run(self.lane, lambda _: keyed(make()), self.show_page)

    def show_page(self, blocks: Keyed) -> None:
        self.page.show_blocks(blocks)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
