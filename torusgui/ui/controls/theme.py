"""Light and dark. The figures' palette colours the window too."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from torusgui.figures.palette import DARK, LIGHT
from torusgui.project import preferences

CHOICES = ("System", "Light", "Dark")
_LIGHT_CHROME = {
    "panel": "#F1F4F7",
    "control": "#FBFCFD",
    "accent": "#1F63B0",
    "caution": "#FDF4E1",
    "amber": "#C77700",
}
_DARK_CHROME = {"panel": "#252D38", "control": "#323C49", "accent": "#3479C7", "caution": "#352D1E", "amber": "#E6A23C"}
_STYLE = """
QPushButton[primary="true"] {{ background: {accent}; color: white; border: 1px solid {accent}; border-radius: 4px;
    padding: 6px 12px; font-weight: 600; }}
QPushButton[primary="true"]:focus, QPushButton[primary="true"]:hover {{ border-color: {ink}; }}
QPushButton[primary="true"]:disabled {{ background: {grid}; border-color: {grid}; color: {muted}; }}
QToolButton[kind="link"] {{ color: {second}; }}
QComboBox {{ combobox-popup: 0; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {grid}; }}
QTabBar::tab {{ padding: 7px 16px; border: none; border-bottom: 3px solid transparent; color: {muted}; }}
QTabBar::tab:selected {{ color: {ink}; border-bottom-color: {accent}; }}
QTabBar::tab:hover, QTabBar::tab:focus {{ background: {shade1}; }}
QLabel[kind="caution"] {{ background: {caution}; border-left: 3px solid {amber}; padding: 7px 9px; }}
QFrame[kind="problem"] {{ background: {caution}; border-bottom: 1px solid {amber}; }}
QFrame[kind="notice"] {{ background: {shade1}; border-bottom: 1px solid {grid}; }}
"""
# Fusion draws these outlines darker than the panel, which hides them on a dark one.
_DARK_STYLE = """
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked, QListView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {muted}; }}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QRadioButton::indicator:checked {{
    width: 8px; height: 8px; border: 3px solid {accent}; border-radius: 7px; background: white; }}
QPushButton:focus, QToolButton:focus, QCheckBox:focus, QRadioButton:focus, QComboBox:focus, QAbstractSpinBox:focus,
QLineEdit:focus, QSlider:focus {{ background-color: {shade3}; }}
QAbstractItemView:focus {{ border: 1px solid {second}; }}
QPushButton[primary="true"]:focus {{ background: {accent}; border: 2px solid {ink}; padding: 5px 11px; }}
"""


class _Theme(QObject):
    changed = Signal()
    colours = LIGHT | _LIGHT_CHROME

    @property
    def choice(self) -> str:
        return preferences.recall("theme", CHOICES[0])

    def choose(self, choice: str) -> None:
        preferences.remember("theme", choice)
        self.apply(choice)

    def apply(self, choice: str) -> None:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        dark = choice == "Dark" or (choice != "Light" and application.styleHints().colorScheme() == Qt.ColorScheme.Dark)
        self.colours = DARK | _DARK_CHROME if dark else LIGHT | _LIGHT_CHROME
        role = QPalette.ColorRole
        palette = QPalette(self["control"], self["panel"])
        for name, roles in {
            "paper": (role.Base, role.ToolTipBase),
            "panel": (role.AlternateBase,),
            "ink": (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
            "muted": (role.PlaceholderText,),
            "accent": (role.Highlight, role.Accent),
            "second": (role.Link,),
            "pearl": (role.HighlightedText,),
        }.items():
            for part in roles:
                palette.setColor(part, self[name])
        for part in (role.WindowText, role.Text, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, part, QColor("#85909C"))
        application.setPalette(palette)
        application.setStyleSheet((_STYLE + _DARK_STYLE * dark).format(**self.colours))
        self.changed.emit()

    def __getitem__(self, name: str) -> QColor:
        return QColor(self.colours[name])


theme = _Theme()
