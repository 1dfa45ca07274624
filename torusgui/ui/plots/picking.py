"""Hovering over an eye names it, clicking selects it everywhere, and a right click offers what can be done with it."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent
from PySide6.QtWidgets import QMenu, QToolTip, QWidget

from torusgui.stats.arrays import Array
from torusgui.ui.controls.widgets import literal, tooltip
from torusgui.work.workspace import Workspace

_REACH = 9  # pixels


def eyes_under(pointer: QPointF, places: Array, eyes: Array) -> Array:
    """The nearest eye, and any others in the very same place. `places` are in pixels."""
    distances = np.hypot(places[:, 0] - pointer.x(), places[:, 1] - pointer.y())
    nearest = distances.min(initial=np.inf)
    return eyes[(distances <= _REACH) & (distances < nearest + 0.01)]


def hover(workspace: Workspace, widget: QWidget, event: QMouseEvent, found: Array) -> None:
    if not len(found) or workspace.analysis is None:
        QToolTip.hideText()
        return
    eye = _meant(workspace, found)
    others = f"\nAnd {len(found) - 1} more here; click to step through them" if len(found) > 1 else ""
    QToolTip.showText(
        event.globalPosition().toPoint(), tooltip(workspace.analysis.cohort.describe(eye) + others), widget
    )


def click(workspace: Workspace, found: Array) -> None:
    eyes = found.tolist()
    after = eyes.index(workspace.selected) + 1 if workspace.selected in eyes else 0
    workspace.select(eyes[after % len(eyes)] if eyes else None)


def offer(workspace: Workspace, widget: QWidget, event: QContextMenuEvent, places: Array, eyes: Array) -> None:
    """A menu for the eye under the pointer or, from the keyboard, for the selected one."""
    found = eyes_under(QPointF(event.pos()), places, eyes)
    if event.reason() == QContextMenuEvent.Reason.Keyboard:
        found = eyes[eyes == workspace.selected]
    if not len(found) or workspace.analysis is None:
        return
    workspace.select(eye := _meant(workspace, found))
    QToolTip.hideText()
    # The plot may be redrawn while the menu is open, so the menu belongs to the window.
    menu = QMenu(widget.window())
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.setAccessibleName("This eye")
    menu.addAction(literal(workspace.analysis.eyes.label(eye))).setEnabled(False)
    menu.addSeparator()
    menu.addAction("Exclude this eye").triggered.connect(lambda: workspace.toggle_exclusion())
    menu.addAction("Show its row").triggered.connect(lambda: workspace.show_row())
    menu.popup(event.globalPos())


def _meant(workspace: Workspace, found: Array) -> int:
    """Of several in one place, the selected one or else the first."""
    return workspace.selected if workspace.selected is not None and workspace.selected in found else int(found[0])
