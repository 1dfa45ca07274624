"""A column of options. Each control reads its value from the workspace and writes changes back, and keeps none."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from PySide6.QtCore import QLocale, QSignalBlocker, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QLineEdit,
    QListWidget,
    QPushButton,
    QRadioButton,
    QSizePolicy,
    QSlider,
    QToolButton,
    QWidget,
)

from torusgui.ui.controls.widgets import Label, button, column, row, tooltip

W = TypeVar("W", bound=QWidget)
Getter = Callable[[], Any]
Setter = Callable[[Any], object]
Options = list[tuple[str, Any]] | Callable[[], Iterable[tuple[str, Any]]]
"""Each one's text and value."""
_LABEL_WIDTH = 14  # letters
_LISTED_AT_ONCE = 6


class Form(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._layout = column(spacing=4)
        self.setLayout(self._layout)
        self._updates: list[Callable[[], object]] = []

    def refresh(self) -> None:
        for update in self._updates:
            update()

    def on_refresh(self, update: Callable[[], object]) -> None:
        self._updates.append(update)

    def add(self, widget: W) -> W:
        self._layout.addWidget(widget)
        return widget

    def heading(self, text: str | Getter) -> None:
        self._text(text, "bold").setContentsMargins(0, 8, 0, 0)

    def note(self, text: str | Getter) -> None:
        self._text(text, "small")

    def part(self, shown: Getter) -> "Form":
        """Options that are there only when they apply."""
        form = self.add(Form())

        def update() -> None:
            form.setVisible(applies := bool(shown()))
            if applies:
                form.refresh()

        self.on_refresh(update)
        return form

    def side_by_side(self) -> "Form":
        """Options in one line."""
        form = self.part(lambda: True)
        form._layout.setDirection(QBoxLayout.Direction.LeftToRight)
        form._layout.setSpacing(8)
        return form

    def folded(self, title: str, tip: str) -> "Form":
        toggle = self.add(QToolButton())
        toggle.setText(title)
        toggle.setToolTip(tooltip(tip))
        toggle.setCheckable(True)
        toggle.setAutoRaise(True)
        toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        toggle.toggled.connect(self.refresh)
        self.on_refresh(
            lambda: toggle.setArrowType(Qt.ArrowType.DownArrow if toggle.isChecked() else Qt.ArrowType.RightArrow)
        )
        return self.part(toggle.isChecked)

    def button(
        self, text: str, tip: str, action: Callable[[], object], enabled: Getter | None = None, primary: bool = False
    ) -> QPushButton:
        made = self.add(button(text, tip, action, primary))
        self._bind(made, text, tip, lambda: None, enabled)
        return made

    def check(self, text: str, tip: str, get: Getter, put: Setter, enabled: Getter | None = None) -> QCheckBox:
        box = self.add(QCheckBox(text))
        box.toggled.connect(put)
        self._bind(box, text, tip, lambda: box.setChecked(bool(get())), enabled)
        return box

    def option(self, text: str, tip: str, get: Getter, choose: Callable[[], object]) -> QRadioButton:
        """One of a few, which are all in sight."""
        made = self.add(QRadioButton(text))
        made.clicked.connect(lambda: choose())
        self._bind(made, text, tip, lambda: made.setChecked(bool(get())))
        return made

    def pages(self, name: str, tip: str, options: Options, get: Getter, put: Setter) -> QListWidget:
        """A list of contents, of which one is chosen."""
        box = self.add(QListWidget())
        box.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        box.setSpacing(2)
        listed: list[tuple[str, Any]] = []

        def update() -> None:
            _relisted(box, listed, options)
            values = [value for _, value in listed]
            box.setCurrentRow(values.index(get()) if get() in values else 0)
            box.setFixedHeight(len(listed) * (max(box.sizeHintForRow(0), 16) + 4) + 6)

        box.currentRowChanged.connect(lambda index: put(listed[index][1]))
        self._bind(box, name, tip, update)
        return box

    def choice(
        self, label: str | Getter, tip: str, options: Options, get: Getter, put: Setter, name: str = ""
    ) -> QComboBox:
        box = _ChoiceBox()
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(6)
        box.setMaxVisibleItems(18)
        box.setPlaceholderText("Choose…")
        listed: list[tuple[str, Any]] = []

        def update() -> None:
            if _relisted(box, listed, options):
                box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 30, 600))
            values = [value for _, value in listed]
            box.setCurrentIndex(values.index(get()) if get() in values else -1)

        box.activated.connect(lambda index: put(listed[index][1]))
        self._bind(box, name or label, tip, update)
        self._labelled(label, box)
        return box

    def checklist(self, name: str, tip: str, options: Options, get: Getter, put: Setter) -> QListWidget:
        """`get` gives the values that are ticked, and `put` takes them."""
        box = self.add(_Checklist())
        box.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        listed: list[tuple[str, Any]] = []

        def update() -> None:
            _relisted(box, listed, options)
            chosen = list(get())
            for place, (_, value) in enumerate(listed):
                box.item(place).setCheckState(Qt.CheckState.Checked if value in chosen else Qt.CheckState.Unchecked)
            box.setFixedHeight(min(len(listed), _LISTED_AT_ONCE) * max(box.sizeHintForRow(0), 16) + 6)

        def ticked() -> tuple[Any, ...]:
            states = (box.item(place).checkState() for place in range(len(listed)))
            return tuple(
                value for (_, value), state in zip(listed, states, strict=True) if state == Qt.CheckState.Checked
            )

        box.itemChanged.connect(lambda: put(ticked()))
        self._bind(box, name, tip, update)
        return box

    def number(
        self, label: str, tip: str, limits: tuple[float, float], step: float, get: Getter, put: Setter, suffix: str = ""
    ) -> QDoubleSpinBox:
        """A whole-number step makes the value an int."""
        box = self._spin(label, tip, limits, step, get, put)
        box.setSuffix(suffix)
        self._labelled(label, box)
        return box

    def slider(self, label: str, tip: str, limits: tuple[float, float], get: Getter, put: Setter) -> QSlider:
        slider = _Slider(Qt.Orientation.Horizontal)
        slider.setRange(round(100 * limits[0]), round(100 * limits[1]))
        slider.valueChanged.connect(lambda hundredths: put(hundredths / 100))
        self._bind(slider, f"{label} slider", tip, lambda: slider.setValue(round(100 * get())))
        box, text = self._spin(label, tip, limits, 0.01, get, put), Label(label)
        text.setWordWrap(False)
        text.setMinimumWidth(24)
        box.setFixedWidth(self.fontMetrics().horizontalAdvance("−00.00") + 26)
        self._layout.addLayout(row(text, slider, box))
        return slider

    def entry(
        self, label: str | Getter, tip: str, get: Callable[[], str], put: Callable[[str], str | None]
    ) -> QLineEdit:
        """For typed values, where dropping a character would change the meaning. `put` returns what is wrong."""
        edit, complaint = QLineEdit(), Label()
        complaint.setProperty("kind", "caution")
        shown = [""]

        def update() -> None:
            if shown != [get()]:
                shown[0] = get()
                edit.setText(get())
                complaint.hide()

        def finish() -> None:
            complaint.setText(put(edit.text()) or "")
            complaint.setVisible(bool(complaint.text()))
            if not complaint.text():
                edit.setText(get())

        edit.editingFinished.connect(finish)
        self._bind(edit, label, tip, update)
        self._labelled(label, edit)
        self.add(complaint).hide()
        return edit

    def line(self, label: str, tip: str, get: Getter, put: Setter) -> QLineEdit:
        edit = QLineEdit()
        edit.setMaxLength(200)
        edit.textEdited.connect(put)
        self._bind(edit, label, tip, lambda: edit.setText(get()) if edit.text() != get() else None)
        self._layout.addWidget(Label(label))
        return self.add(edit)

    def _text(self, text: str | Getter, style: str) -> Label:
        label = self.add(Label("", style))
        self._named(text, label.setText)
        return label

    def _spin(
        self, label: str, tip: str, limits: tuple[float, float], step: float, get: Getter, put: Setter
    ) -> QDoubleSpinBox:
        box, whole = _NumberBox(), isinstance(step, int)
        box.setLocale(QLocale.c())
        box.setDecimals(0 if whole else 2)
        box.setRange(*limits)
        box.setSingleStep(step)
        box.setKeyboardTracking(False)
        box.valueChanged.connect(lambda value: put(int(value) if whole else value))
        # Setting the same value again would wipe what the user is typing.
        self._bind(box, label, tip, lambda: box.setValue(get()) if box.value() != get() else None)
        return box

    def _bind(
        self,
        control: QWidget,
        name: str | Getter,
        tip: str,
        update: Callable[[], object],
        enabled: Getter | None = None,
    ) -> None:
        self._named(name, control.setAccessibleName)
        control.setToolTip(tooltip(tip))
        control.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

        def quietly() -> None:
            with QSignalBlocker(control):
                update()
            control.setEnabled(enabled is None or bool(enabled()))

        self.on_refresh(quietly)

    def _named(self, name: str | Getter, put: Callable[[str], None]) -> None:
        if isinstance(name, str):
            put(name)
        else:
            self.on_refresh(lambda: put(name()))

    def _labelled(self, text: str | Getter, control: QWidget) -> None:
        label = Label()
        self._named(text, label.setText)
        label.setFixedWidth(_LABEL_WIDTH * self.fontMetrics().averageCharWidth())
        label.setToolTip(control.toolTip())
        control.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._layout.addLayout(row(label, control) if text else row(control))


def _relisted(box: QComboBox | QListWidget, listed: list[tuple[str, Any]], options: Options) -> bool:
    """Brings the box and `listed` up to date, and says whether they had to change."""
    if (current := list(options() if callable(options) else options)) == listed:
        return False
    listed[:] = current
    box.clear()
    box.addItems([text for text, _ in listed])
    return True


class _Steady:
    """Scrolling the column must not change whichever option passes under the mouse."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _Checklist(QListWidget):
    """A click anywhere on a line ticks it, as it does for a check box's words."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if item := self.itemAt(event.position().toPoint()):
            self.setCurrentItem(item)
            is_ticked = item.checkState() == Qt.CheckState.Checked
            item.setCheckState(Qt.CheckState.Unchecked if is_ticked else Qt.CheckState.Checked)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Qt would otherwise undo a tick that was made on the box itself."""


class _ChoiceBox(_Steady, QComboBox):
    pass


class _Slider(_Steady, QSlider):
    pass


class _NumberBox(_Steady, QDoubleSpinBox):
    """Takes a decimal comma as well as a point."""

    def validate(self, text: str, position: int) -> object:
        return super().validate(text.replace(",", ".") if self.decimals() else text, position)
