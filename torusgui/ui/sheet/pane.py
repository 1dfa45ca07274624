"""The Data tab's right side: the verdict, any question, and then the sheet or the account of how it was read."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QStackedWidget, QTabBar, QWidget

from torusgui.analysis.questions import Asked
from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Caution
from torusgui.content.words import count
from torusgui.topics.eyes.cautions import eyes_to_check
from torusgui.ui.controls.widgets import Label, button, column, holder, row, tooltip
from torusgui.ui.results.page import Keyed, Page
from torusgui.ui.sheet.editor import Rows, SheetEditor
from torusgui.ui.sheet.question import GroupOffer, QuestionCard
from torusgui.work.editing import Editing

_ACCOUNT = "How it was read"
_TIPS = (
    "Your own sheet. Click above a column to give it a role, or a row's number to mark it.",
    "The eyes that are not used, with the reasons",
    "The eyes that are used but look odd",
    "The cautions, the reason for each guess, and the eyes at each visit",
)
_HINT = "Click above a column to give it a role."
_LONGEST_HEADLINE = 210  # letters, in two lines
_SEE_BELOW = (
    "The file is read. See the note under the sheet.",
    "The file cannot be read yet. The reason is under the sheet.",
)
_TOLD_FOR = 10_000  # milliseconds


class _Aside(Label):
    """Shows nothing where it has no room for all of its text."""

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.heightForWidth(self.width()) <= self.height() + self.fontMetrics().descent():
            super().paintEvent(event)


class SheetPane(QWidget):
    def __init__(self, editing: Editing, account: Page, offer_workbooks: Callable[[QMenu], None]) -> None:
        super().__init__()
        self._editing, self._workspace = editing, editing.workspace
        self.editor, self.headline, self._hint = SheetEditor(editing), Label(style="lead"), _Aside(_HINT, "small")
        self._hint.setFixedHeight(2 * self._hint.fontMetrics().lineSpacing())
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._hint_timer = QTimer(self, singleShot=True, interval=_TOLD_FOR)
        self._hint_timer.timeout.connect(lambda: self._tell(""))
        self._cautions = Label()
        self._cautions.setProperty("kind", "caution")
        self.views, self._stack = QTabBar(), QStackedWidget()
        self.views.setAccessibleName("What to show")
        self.views.setDrawBase(False)
        self.views.setExpanding(False)
        self.views.setUsesScrollButtons(False)
        self.views.setStyleSheet("QTabBar::tab { padding: 4px 10px; }")
        for name, tip in zip((*Rows, _ACCOUNT), _TIPS, strict=True):
            self.views.setTabToolTip(self.views.addTab(name), tooltip(tip))
        self._account = account
        self._blocks: Keyed | None = None
        self._stack.addWidget(self.editor)
        self._stack.addWidget(account)
        tip = "Leave the selected eye out, or take it back (Delete)"
        self._exclude = button("Exclude eye", tip, self._workspace.toggle_exclusion)
        bar = row(self.views, self._hint, self._exclude, self._start_over(offer_workbooks), spacing=8)
        bar.setStretch(1, 1)
        question = QuestionCard(self._workspace, self._go_to_what_is_asked)
        self._sheet = holder(column(bar, self._stack, self._cautions))
        self.headline.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.headline.ensurePolished()
        # Whatever comes and goes stands below the sheet, so that its columns stay under the pointer.
        self.headline.setFixedHeight(2 * self.headline.fontMetrics().lineSpacing() + 2)
        self._long_verdict = Label(style="bold")
        self._pair: tuple[object, str] = None, ""
        self.setLayout(layout := column(self.headline, self._sheet, self._long_verdict, question, GroupOffer(editing)))
        layout.setContentsMargins(14, 10, 14, 8)
        layout.setStretch(1, 1)
        self._cautions.hide()
        self.views.currentChanged.connect(self._show_view)
        self.editor.told.connect(self._tell)
        self._workspace.selection_changed.connect(self._follow_selection)
        self._workspace.opened.connect(lambda: self.views.setCurrentIndex(0))
        self._workspace.row_wanted.connect(lambda: self.views.setCurrentIndex(0))
        self._workspace.edited.connect(self._forget_what_was_undone)
        self._follow_selection()

    def show_verdict(self, text: str, analysis: Analysis | None) -> None:
        is_long = len(text) > _LONGEST_HEADLINE
        self.headline.setText(_SEE_BELOW[analysis is None] if is_long else text)
        self._long_verdict.setText(text if is_long else "")
        self._long_verdict.setVisible(is_long)
        if analysis:
            self._announce_pair(analysis)
        self._sheet.setVisible(self._workspace.inputs is not None)
        odd = {eye for eyes in eyes_to_check(analysis.cohort).values() for eye in eyes.tolist()} if analysis else ()
        with QSignalBlocker(self.views):
            for place, amount in ((1, len(analysis.set_aside) if analysis else 0), (2, len(odd))):
                self.views.setTabText(place, f"{tuple(Rows)[place]} ({amount:,})" if analysis else tuple(Rows)[place])
        if analysis is None:
            self._blocks = None
            self._account.show_message(text)
        if self._workspace.question:
            self.views.setCurrentIndex(0)
            self._show_cautions([])

    def _announce_pair(self, analysis: Analysis) -> None:
        """An edit of the roles can move the pair, as when another visit is put before surgery."""
        inputs, eyes = analysis.inputs, analysis.eyes
        pair = f"{eyes.earlier.name} and {eyes.later.name}" if eyes.has_pair else ""
        (was_of, was), self._pair = self._pair, ((inputs.table, inputs.settings), pair)
        if was and pair and was != pair and was_of == self._pair[0] and not self._workspace.history.future:
            self._tell(f"Now comparing {pair}.")

    def show_account(self, blocks: Keyed) -> None:
        """It is drawn only once it is asked for. The titles of its cautions stand under the sheet."""
        self._blocks = blocks
        self._show_cautions([block.title for _, block in blocks if isinstance(block, Caution)])
        if self._stack.currentWidget() is self._account:
            self._account.show_blocks(blocks)

    def _show_cautions(self, titles: list[str]) -> None:
        where = f"See “{_ACCOUNT}”" + (f" for these and {count(len(titles) - 2, 'other point')}" if titles[2:] else "")
        self._cautions.setText(f"{'. '.join(titles[:2])}. {where}." if titles else "")
        self._cautions.setVisible(bool(titles) and self._stack.currentWidget() is self.editor)

    def _start_over(self, offer_workbooks: Callable[[QMenu], None]) -> QPushButton:
        made = QPushButton("Start over")
        made.setToolTip(tooltip("Clear the roles, guess them again, or fill in a blank workbook instead"))
        made.setMenu(menu := QMenu(made))
        menu.addAction("Clear all roles").triggered.connect(lambda: self._editing.clear())
        menu.addAction("Guess again").triggered.connect(lambda: self._editing.guess_again())
        offer_workbooks(menu.addMenu("Save a blank workbook"))
        return made

    def _show_view(self, place: int) -> None:
        is_sheet = place < len(Rows)
        if is_sheet:
            self.editor.show_rows(tuple(Rows)[place])
        elif self._blocks:
            self._account.show_blocks(self._blocks)
        self._stack.setCurrentIndex(0 if is_sheet else 1)
        self._hint.setText(_HINT if is_sheet else "")
        self._cautions.setVisible(is_sheet and bool(self._cautions.text()))

    def _tell(self, text: str) -> None:
        self._hint.setText(f"{text} Ctrl+Z undoes it." if text else _HINT)
        self._hint_timer.start() if text else self._hint_timer.stop()

    def _forget_what_was_undone(self) -> None:
        history = self._workspace.history
        if self._hint_timer.isActive() and (history.future or not history.past):
            self._tell("")

    def _follow_selection(self) -> None:
        self._exclude.setEnabled(self._workspace.selected is not None and self._workspace.analysis is not None)
        self._exclude.setText("Include eye" if self._workspace.selected_is_excluded else "Exclude eye")

    def _go_to_what_is_asked(self, asked: Asked) -> None:
        self.views.setCurrentIndex(0)
        if asked.rows:
            self.editor.go_to_rows(asked.rows)
        if names := self.editor.go_to_columns(asked.columns):
            self.editor.open_panel_for(names)
        elif asked.rows:
            self.editor.open_row_menu()
