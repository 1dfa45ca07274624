"""The Data tab's next question, with a button for each answer and one for neither."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QWidget

from torusgui.analysis.questions import Asked
from torusgui.content.blocks import Table
from torusgui.content.words import count
from torusgui.ui.controls.widgets import Label, button, column, discard, literal, row
from torusgui.ui.results.cards import table_body
from torusgui.work.workspace import Workspace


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
        if (asked := self._workspace.asked) is self._asked:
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
        buttons.append(button("Neither…" if len(texts) < 3 else "None of these…", tip, partial(self._neither, asked)))
        card = QFrame()
        card.setProperty("kind", "problem")
        shown = [table_body(examples)] if asked.examples else []
        card.setLayout(column(Label(asked.text + more, "bold"), *shown, row(*buttons, None), spacing=4, margin=9))
        return card
