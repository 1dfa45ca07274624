"""The menu bar, which also holds every keyboard shortcut."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from torusgui.analysis.opening import EXAMPLES
from torusgui.project import preferences
from torusgui.report.export import FORMATS
from torusgui.ui.controls.theme import CHOICES, theme
from torusgui.ui.controls.widgets import literal
from torusgui.ui.shell.files import Files
from torusgui.ui.shell.workbench import TABS
from torusgui.ui.tasks import Tasks
from torusgui.work.workspace import Workspace


class Helps(NamedTuple):
    """What the Help menu does."""

    for_this_tab: Callable[[], None]
    check: Callable[[], None]
    about: Callable[[], None]


def build_menus(
    window: QMainWindow, workspace: Workspace, files: Files, tasks: Tasks, go_to: Callable[[str], None], helps: Helps
) -> None:
    conditions: dict[QAction, Callable[[], object]] = {}

    def add(
        menu: QMenu, text: str, keys: str, run: Callable[[], object], when: Callable[[], object] | None = None
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(QKeySequence.listFromString(keys) if keys else [])
        action.triggered.connect(lambda: run())
        if when:
            conditions[action] = when
        return action

    def fill_recent() -> None:
        recent.clear()
        for path in preferences.recent_projects():
            add(recent, literal(path.name), "", partial(files.open, path))
        if recent.isEmpty():
            recent.addAction("(none yet)").setEnabled(False)

    file, edit, view, assistance = (window.menuBar().addMenu(name) for name in ("&File", "&Edit", "&View", "&Help"))
    add(file, "&Open…", "Ctrl+O", files.choose_and_open)
    recent, examples = file.addMenu("Open &recent project"), file.addMenu("Open e&xample")
    recent.aboutToShow.connect(fill_recent)
    for example in EXAMPLES[::-1]:
        add(examples, example.title, "", partial(files.open_example, example))
    file.addSeparator()
    add(file, "&Save project", "Ctrl+S", files.save, lambda: workspace.inputs)
    add(file, "Save project &as…", "Ctrl+Shift+S", partial(files.save, choose=True), lambda: workspace.inputs)
    add(file, "Save a copy to s&hare…", "", files.save_to_share, lambda: workspace.analysis)
    file.addSeparator()
    for suffix, name in FORMATS.items():
        keys = "Ctrl+P" if suffix == ".pdf" else ""
        add(file, f"Export {name}…", keys, partial(files.export, suffix), workspace.can_report)
    file.addSeparator()
    add(file, "&Quit", "Ctrl+Q", window.close)

    add(edit, "&Undo", "Ctrl+Z", workspace.undo, lambda: workspace.history.past)
    add(edit, "&Redo", "Ctrl+Y; Ctrl+Shift+Z", workspace.redo, lambda: workspace.history.future)
    edit.addSeparator()
    add(edit, "&Paste cells as new data", "Ctrl+V", files.paste)
    exclude = "&Exclude or include the selected eye"
    add(edit, exclude, "Del", workspace.toggle_exclusion, lambda: workspace.selected is not None)
    add(edit, "&Cancel the work in progress", "Esc", tasks.cancel, tasks.is_busy)

    for number, (key, name) in enumerate(TABS.items(), 1):
        add(view, name, f"Ctrl+{number}", partial(go_to, key))
    view.addSeparator()
    themes, exclusive = view.addMenu("&Theme"), QActionGroup(window)
    for choice in CHOICES:
        action = exclusive.addAction(add(themes, choice, "", partial(theme.choose, choice)))
        action.setCheckable(True)
        action.setChecked(choice == theme.choice)

    add(assistance, "&Help for this tab", "F1", helps.for_this_tab)
    add(assistance, "&Check this installation", "", helps.check)
    add(assistance, "&About", "", helps.about)

    def update() -> None:
        for action, when in conditions.items():
            action.setEnabled(bool(when()))

    for signal in (workspace.edited, workspace.selection_changed, workspace.analysis_changed):
        signal.connect(update)
    tasks.changed.connect(update)
    update()
