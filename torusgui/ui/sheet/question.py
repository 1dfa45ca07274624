"""The Data tab's next question, with a button for each answer and one for neither, and its offer of a group."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QWidget

from torusgui.analysis.questions import Asked
from torusgui.content.blocks import Table
from torusgui.content.words import count
from torusgui.importing.pointing.edits import with_role
from torusgui.importing.pointing.uses import Role
from torusgui.ui.controls.widgets import Label, button, column, discard, literal, row
from torusgui.ui.results.cards import table_body
from torusgui.ui.sheet.advice import what_is_lacking
from torusgui.work.editing import Editing
from torusgui.work.workspace import Workspace

_MOST_OFFERED = 3


class QuestionCard(QWidget):
    def __init__(self, workspace: Workspace, neither: Callable[[Asked], None]) -> None:
        super().__init__()
        self._workspace, self._neither, self._layout = workspace, neither, column()
        self._asked: Asked | None = None
        self._card: QWidget | None = None
        self.setLayout(self._layout)
        self.hide()
        workspace.inputs_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        asked, inputs = self._workspace.asked, self._workspace.inputs
        # A doubt waits while the user is half-way through a reading.
        if asked and inputs and asked.has_likely_answer and what_is_lacking(inputs.table, inputs.roles):
            asked = None
        if asked is self._asked:
            return
        if self._card:
            discard(self._card)
        self._asked, self._card = asked, self._made(asked) if asked else None
        if self._card:
            self._layout.addWidget(self._card)
        self.setVisible(bool(asked))

    def _made(self, asked: Asked) -> QWidget:
        more = f" After this, {count(asked.remaining, 'question')} more." if asked.remaining else ""
        texts = [answer.text for answer in asked.answers]
        examples = Table("", ("For example", *texts), "l" * (len(texts) + 1), asked.examples)
        buttons = [
            button(
                literal(text[:50]), text, partial(self._workspace.answer, roles), asked.has_likely_answer and not place
            )
            for place, (text, roles) in enumerate(asked.answers)
        ]
        tip = f"Go to the {'columns' if asked.columns else 'rows'} concerned, and say there what they are"
        other = {1: "Go to the columns…", 2: "Neither…"}.get(len(texts), "None of these…")
        buttons.append(button(other, tip, partial(self._neither, asked)))
        card = QFrame()
        card.setProperty("kind", "problem")
        shown = [table_body(examples)] if asked.examples else []
        card.setLayout(column(Label(asked.text + more, "bold"), *shown, row(*buttons, None), spacing=4, margin=9))
        return card


class GroupOffer(QWidget):
    """No question, as the study can be read without a group. It waits for the questions, and goes with a group."""

    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self._editing, self._names = editing, list[str]()
        self._buttons = [
            button("", "Make it the group", partial(self._choose, place)) for place in range(_MOST_OFFERED)
        ]
        text = Label("No groups are compared. Is one of these the group?")
        text.setWordWrap(False)
        self.setLayout(row(text, *self._buttons, button("No", "Compare no groups", self._decline), None))
        editing.workspace.inputs_changed.connect(self.refresh)
        editing.workspace.analysis_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        inputs = self._editing.workspace.inputs
        findings = inputs.roles.outcomes.reasons if inputs and not inputs.roles.group else ()
        names = [name for finding in findings if finding.matter == "group" for name in finding.about]
        self._names = [
            name for name in names if inputs and name in inputs.table.names and name not in inputs.roles.columns
        ]
        for place, choice in enumerate(self._buttons):
            choice.setVisible(place < len(self._names))
            choice.setText(literal(self._names[place][:24]) if place < len(self._names) else "")
        workspace = self._editing.workspace
        self.setVisible(bool(self._names and workspace.analysis and not workspace.asked))

    def _choose(self, place: int) -> None:
        inputs = self._editing.inputs
        self._editing.change(with_role(inputs.table, inputs.roles, [self._names[place]], Role.GROUP))

    def _decline(self) -> None:
        self._editing.change(self._editing.inputs.roles.settled(lambda finding: finding.matter == "group"))
