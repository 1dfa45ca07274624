"""What the window offers when nothing is open."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QLabel, QMenu, QPushButton, QScrollArea, QWidget

from torusgui.analysis.opening import EXAMPLES
from torusgui.project import preferences
from torusgui.system.locations import resource
from torusgui.system.paths import status
from torusgui.system.saving import delete
from torusgui.ui.controls import dialogs
from torusgui.ui.controls.dialogs import Answer
from torusgui.ui.controls.widgets import Label, button, column, holder, literal, row, tooltip
from torusgui.ui.shell.blanks import offer_blank_workbooks
from torusgui.ui.shell.files import Files
from torusgui.version import DISCLAIMER
from torusgui.work.workspace import Workspace

_WIDTH = 860


class Welcome(QScrollArea):
    def __init__(self, workspace: Workspace, files: Files, simulate: Callable[[], None]) -> None:
        super().__init__()
        self._files = files
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        icon = QLabel()
        icon.setPixmap(QIcon(str(resource("icon.png"))).pixmap(150))
        lead = "See what surgery did to astigmatism, whether techniques differ, and how the axis can be predicted."
        words = column(None, Label("torusgui", "title"), Label(lead, "lead"), None)
        top = row(icon, words, spacing=24)
        top.setStretch(1, 1)
        start = column(
            Label("Your data", "heading"),
            button("Open a file…", "Open a spreadsheet or a project (Ctrl+O)", files.choose_and_open, primary=True),
            Label("Excel, CSV, SPSS, Stata or SAS, as it is. Or drop the file on this window.", "small"),
            button("Paste cells", "Read the cells on the clipboard (Ctrl+V)", files.paste),
            Label("Copy them in Excel first, with their headers.", "small"),
            self._blank_workbooks(workspace),
            Label("No sheet yet? Fill in one that is laid out for your question.", "small"),
            *self._recent(),
            None,
        )
        explore = column(Label("Or try it out", "heading"))
        for example in EXAMPLES[::-1]:
            explore.addWidget(button(example.title, example.description, partial(files.open_example, example)))
            explore.addWidget(Label(example.description, "small"))
        explore.addWidget(button("Plan a study", "Open the Simulate tab", simulate))
        explore.addWidget(Label("Find how many patients a trial needs, or explore the toroidal model.", "small"))
        explore.addStretch(1)
        halves = row(start, explore, spacing=48)
        halves.setStretch(0, 1)
        halves.setStretch(1, 1)
        footnote = Label(f"Your data stay on this PC. {DISCLAIMER} Press F1 for help.", "small")
        body = holder(column(top, *map(self._offer, files.recovery.orphans()[:3]), halves, footnote, spacing=22))
        body.setFixedWidth(_WIDTH)
        self.setWidget(holder(column(None, row(None, body, None), None, margin=20), paper=True))

    def _blank_workbooks(self, workspace: Workspace) -> QWidget:
        made = QPushButton("Save a blank workbook")
        made.setToolTip(tooltip("An empty Excel sheet for each kind of study"))
        made.setMenu(menu := QMenu(made))
        offer_blank_workbooks(workspace, menu)
        return made

    def _recent(self) -> list[QWidget]:
        paths = preferences.recent_projects()[:4]
        buttons = [button(literal(path.name[:50]), str(path), partial(self._files.open, path)) for path in paths]
        return [Label("Recent projects", "bold"), *buttons] if buttons else []

    def _offer(self, orphan: Path) -> QWidget:
        def discard() -> None:
            if dialogs.ask(self, "Delete this unsaved work for good?", Answer.Yes | Answer.No) == Answer.Yes:
                if delete(orphan):
                    offer.hide()
                else:
                    text.setText("The unsaved work could not be deleted. Another program may have it open.")

        found = status(orphan)
        when = f" from {datetime.fromtimestamp(found.st_mtime):%Y-%m-%d %H:%M}" if found else ""
        text = Label(f"torusgui closed unexpectedly, with unsaved work{when}.")
        text.setProperty("kind", "caution")
        recover = button("Recover it", "Open the unsaved work", partial(self._files.recover, orphan), primary=True)
        layout = row(text, recover, button("Delete it", "Throw the unsaved work away", discard))
        layout.setStretch(0, 1)
        offer = holder(layout)
        return offer
