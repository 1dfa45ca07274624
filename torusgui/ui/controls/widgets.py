"""Small widgets. Qt reads text as markup unless told not to, so users' text goes through these."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QPalette
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLabel, QLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from torusgui.report.direction import isolated
from torusgui.work.events import Event

_SIZES = {"title": 2.0, "headline": 1.3, "lead": 1.22, "finding": 1.1, "heading": 1.3, "small": 0.92, "equation": 1.08}


class Label(QLabel):
    """Plain text that wraps. `style` is body, headline, lead, finding, small, equation, bold, heading or title."""

    def __init__(self, text: str = "", style: str = "body") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setText(text)
        # One very long word must not widen the whole window.
        self.setMinimumWidth(1)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * _SIZES.get(style, 1))
        if style in ("bold", "headline", "heading", "title"):
            font.setWeight(QFont.Weight.DemiBold)
        self.setFont(font)
        if style == "small":
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        if style == "equation":
            self.setIndent(24)

    def setText(self, text: str) -> None:
        super().setText(isolated(text))


def tooltip(text: str) -> str:
    return f'<p style="white-space:pre-wrap">{escape(isolated(text))}</p>' if text else ""


def literal(text: str) -> str:
    """For buttons and menus, where & marks a shortcut."""
    return isolated(text).replace("&", "&&")


def button(text: str, tip: str, action: Callable[[], object], primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tooltip(tip))
    made.setProperty("primary", primary)
    made.clicked.connect(lambda: action())
    return made


def column(*parts: QWidget | QLayout | None, spacing: int = 6, margin: int = 0) -> QBoxLayout:
    """None stands for stretch."""
    return _filled(QVBoxLayout(), parts, spacing, margin)


def row(*parts: QWidget | QLayout | None, spacing: int = 6, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin)


def holder(layout: QLayout, paper: bool = False) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    if paper:
        widget.setBackgroundRole(QPalette.ColorRole.Base)
        widget.setAutoFillBackground(True)
    return widget


def follow_width(widget: QWidget) -> None:
    """Have layouts ask the widget for the height that suits its width."""
    policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    policy.setHeightForWidth(True)
    widget.setSizePolicy(policy)


def listen(widget: QWidget, event: Event[[]], listener: Callable[[], object]) -> None:
    """For as long as the widget lives."""
    event.connect(listener)
    widget.destroyed.connect(lambda *_: event.disconnect(listener))


def discard(widget: QWidget) -> None:
    widget.hide()
    if (parent := widget.parentWidget()) and (layout := parent.layout()):
        layout.removeWidget(widget)
    widget.deleteLater()


def _filled(layout: QBoxLayout, parts: tuple[QWidget | QLayout | None, ...], spacing: int, margin: int) -> QBoxLayout:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout
