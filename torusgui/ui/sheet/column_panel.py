"""The panel that opens beside a column: its role, and then whatever that role leaves to say."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QCheckBox,
    QFrame,
    QGridLayout,
    QLayout,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from torusgui.content.words import mid_sentence
from torusgui.importing.meaning.numbers import KINDS, NumberKind
from torusgui.importing.pointing import edits
from torusgui.importing.pointing.offers import Offer, offers_for
from torusgui.importing.pointing.uses import Role, uses_of
from torusgui.importing.roles import Roles
from torusgui.importing.table import listed
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import Label, column, holder, listen, row, tooltip
from torusgui.ui.sheet.details import Details
from torusgui.work.editing import Editing

_WIDTH = 100  # letters
_Choices = dict[str, dict[Role | NumberKind, str]]
_USUAL: _Choices = {
    "A reading": {
        Role.AXIS: "The axis, a whole prescription such as −1.25 x 90, or WTR and ATR",
        Role.CYLINDER: "The size of the astigmatism, with or without a sign",
        Role.SPHERE: "Needed only to convert a refraction to the corneal plane",
        Role.K: "One of two K readings or radii. The cylinder is their difference.",
    },
    "Who and when": {
        Role.PATIENT: "Ties fellow eyes together, so that intervals and tests go by patient",
        Role.EYE: "Right or left",
        Role.GROUP: "Such as the surgical technique. Groups are coloured and compared.",
        Role.VISIT: "Names or dates each row's visit, in a file with a row for each visit",
    },
    "Surgery": {
        Role.INCISION: "The incision's meridian, from 0 to 360",
        Role.LENS_CYLINDER: "A toric lens's own cylinder",
        Role.LENS_INTENDED: "Where a toric lens was meant to lie",
    },
}
_RARER: _Choices = {
    "Without an axis": {
        Role.VERTICAL_K: "Read with the horizontal K as 90° or 180°",
        Role.HORIZONTAL_K: "Read with the vertical K as 90° or 180°",
        Role.J0: "Of a refraction written as a power vector",
        Role.J45: "Of a refraction written as a power vector",
    },
    "In a long file": {
        Role.SERIES: "Names each row's device, ring or kind of measurement",
        Role.SURGERY_DATE: "Puts dated exams before or after surgery. It needs a Visit column of dates.",
    },
    "The plan": {
        Role.TARGET_CYLINDER: "The cylinder that surgery aimed to leave",
        Role.TARGET_AXIS: "The axis that surgery aimed to leave, or a whole prescription",
        Role.PREDICTED_CYLINDER: "The cylinder that a calculator expected to be left. There may be several.",
        Role.PREDICTED_AXIS: "The axis that a calculator expected to be left, or a whole prescription",
    },
    "Already worked out": {
        Role.CHANGE_SIZE: "The size of a change that was already worked out",
        Role.CHANGE_AXIS: "The steepened meridian of a change that was already worked out",
        Role.X: "The x of a double-angle plot, or Næser's polar value at 0° or 90°",
        Role.Y: "The y of a double-angle plot, or Næser's polar value at 45° or 135°",
    },
}
_STEPS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class ColumnPanel(QFrame):
    """Choosing a role closes it. The details leave it open, and the sheet behind it follows them."""

    def __init__(self, parent: QWidget, editing: Editing, names: list[str], report: Callable[[Roles], None]) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self._editing, self._names, self._report = editing, names, report
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        border = f"ColumnPanel {{ border: 1px solid {theme['muted'].name()}; }}"
        self.setStyleSheet(f'{border} QPushButton[checkable="true"] {{ padding: 3px 10px; }}')
        self.setAccessibleName("Role of the column")
        table, roles = editing.inputs.table, editing.inputs.roles
        uses = uses_of(table, roles)
        self._held = {(uses[name].kind or uses[name].role) if name in uses else None for name in names}
        offers = offers_for(table, names)
        self.concerned = {*names, *(name for offer in offers for name in offer.columns)}
        is_news = any(
            name not in uses or uses[name].role is not role for o in offers for name, role in o.columns.items()
        )
        self._offer = [self._offer_button(offers)] if is_news else []
        usual: _Choices = {**_USUAL, "A number at a visit": {kind: kind.tip for kind in KINDS if kind.tip}}
        (usual_grid, self._usual), (rarer_grid, self._rarer) = self._grid(usual), self._grid(_RARER)
        self._more_roles = holder(rarer_grid)
        self._more_roles.setVisible(any(role in self._held for group in _RARER.values() for role in group))
        self._more = _Choice(self, "More…", "Targets, predictions, power vectors and other rarer roles")
        self._more.clicked.connect(self._show_more)
        self._unused = self._choice(None, "Leave it out. A reading goes with its axis.")
        follow = QCheckBox("Like columns follow")
        follow.setToolTip(tooltip("Do the same to the matching columns of the other visits and the other eye"))
        follow.setChecked(editing.follow)
        follow.toggled.connect(partial(setattr, editing, "follow"))
        details = Details(editing, names, self._change)
        title = Label(listed([name[:50] for name in names], 2), "bold")
        parts: list[QWidget | QLayout] = [title, *self._offer, usual_grid, self._more_roles]
        parts += [row(self._unused, self._more, None, follow), details]
        self.setLayout(layout := column(*parts, spacing=8, margin=12))
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self._more.setVisible(self._more_roles.isHidden())
        title.setFixedWidth(_WIDTH * self.fontMetrics().averageCharWidth())
        for event in (editing.workspace.inputs_changed, editing.workspace.analysis_changed):
            listen(self, event, lambda: details.refresh() if self.isVisible() else None)
        listen(self, editing.workspace.opened, self.close)
        details.refresh()

    def open_beside(self, columns: QRect, window: QRect) -> None:
        """The columns stay in sight, and so does the sample eye if there is room."""
        self.adjustSize()
        room = window.intersected(self.screen().availableGeometry())
        if columns.right() + self.width() < room.right():
            x, y = columns.right() + 2, columns.top()
        elif columns.left() - self.width() > room.left():
            x, y = columns.left() - self.width() - 2, columns.top()
        else:
            x, y = min(columns.left(), room.right() - self.width()), columns.bottom()
        self.move(max(x, room.left()), max(min(y, room.bottom() - self.height()), room.top()))
        self.show()
        every = [*(choice for group in self._buttons for choice in group), self._unused]
        held = [choice for choice in every[:-1] if choice.isChecked()]
        [*self._offer, *held, *every][0].setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focused = self.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(focused, QAbstractButton):
            focused.click()
        else:
            super().keyPressEvent(event)

    def step(self, choice: QPushButton, across: int, down: int) -> None:
        """The arrow keys move over the roles as they are laid out."""
        feet = [self._unused] + [self._unused if self._more.isHidden() else self._more] * (len(self._usual) - 1)
        groups = [[*self._offer, *group, foot] for group, foot in zip(self._buttons, feet, strict=True)]
        place = next(place for place, group in enumerate(groups) if choice in group)
        group = groups[(place + across) % len(groups)]
        depth = groups[place].index(choice)
        wanted = min(depth, len(group) - 2) if across else (depth + down) % len(group)
        group[wanted].setFocus()
        if not group[wanted].isEnabled():
            self.step(group[wanted], 0, down or -1)

    @property
    def _buttons(self) -> list[list[QPushButton]]:
        """Those in sight, column by column."""
        if self._more_roles.isHidden():
            return self._usual
        return [usual + rarer for usual, rarer in zip(self._usual, self._rarer, strict=True)]

    def _show_more(self) -> None:
        self._more_roles.show()
        self._rarer[0][0].setFocus()
        self._more.hide()
        self.adjustSize()
        bottom = self.screen().availableGeometry().bottom()
        self.move(self.x(), max(min(self.y(), bottom - self.height()), 0))

    def _grid(self, choices: _Choices) -> tuple[QGridLayout, list[list[QPushButton]]]:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(3)
        buttons = [[self._choice(role, tip) for role, tip in group.items()] for group in choices.values()]
        for place, (title, group) in enumerate(zip(choices, buttons, strict=True)):
            grid.setColumnStretch(place, 1)
            for depth, widget in enumerate([Label(title, "small"), *group]):
                widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
                grid.addWidget(widget, depth, place)
        return grid, buttons

    def _choice(self, role: Role | NumberKind | None, tip: str) -> QPushButton:
        inputs = self._editing.inputs
        choice = _Choice(self, role.label if isinstance(role, NumberKind) else str(role or "Not used"), tip)
        choice.setCheckable(True)
        choice.setChecked(role in self._held)
        choice.setProperty("primary", self._held == {role} and role is not None)
        choice.setEnabled(role is not Role.SURGERY_DATE or inputs.roles.visits is not None)
        choice.clicked.connect(lambda: self._finish(partial(edits.with_role, names=self._names, role=role)))
        return choice

    def _offer_button(self, offers: list[Offer]) -> QPushButton:
        layout = ", ".join(mid_sentence(role) if len(role) > 3 else role for role in offers[0].columns.values())
        names = [name for offer in offers for name in offer.columns]
        if len(offers) > 1:
            text = f"Read these as {len(offers)} readings"
        elif set(names) <= set(self._names):
            text = f"Read these as {layout}"
        else:
            text = f"Read it with its neighbours as {layout}"
        offer = _Choice(self, text, listed(names))
        offer.setProperty("primary", True)
        offer.clicked.connect(lambda: self._finish(partial(edits.with_readings_of, readings=[o.parts for o in offers])))
        return offer

    def _finish(self, edit: Callable[..., Roles]) -> None:
        self.close()
        inputs = self._editing.inputs
        self._change(edit(inputs.table, inputs.roles, follow=self._editing.follow))

    def _change(self, roles: Roles) -> None:
        self._report(roles)
        self._editing.change(roles)


class _Choice(QPushButton):
    def __init__(self, panel: ColumnPanel, text: str, tip: str) -> None:
        super().__init__(text)
        self._panel = panel
        self.setToolTip(tooltip(tip))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _STEPS.get(Qt.Key(event.key())):
            self._panel.step(self, *step)
        else:
            super().keyPressEvent(event)
