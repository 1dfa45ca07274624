"""Hovering over an eye names it, and clicking selects it everywhere."""

import numpy as np
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip, QWidget

from torusgui.stats.arrays import Array
from torusgui.ui.controls.widgets import tooltip
from torusgui.work.workspace import Workspace

_REACH = 9  # pixels


def eyes_under(event: QMouseEvent, places: Array, eyes: Array) -> Array:
    """The nearest eye, and any others in the very same place. `places` are in pixels."""
    distances = np.hypot(places[:, 0] - event.position().x(), places[:, 1] - event.position().y())
    nearest = distances.min(initial=np.inf)
    return eyes[(distances <= _REACH) & (distances < nearest + 0.01)]


def hover(workspace: Workspace, widget: QWidget, event: QMouseEvent, found: Array) -> None:
    if not len(found) or workspace.analysis is None:
        QToolTip.hideText()
        return
    eye = workspace.selected if workspace.selected is not None and workspace.selected in found else int(found[0])
    others = f"\nAnd {len(found) - 1} more here; click to step through them" if len(found) > 1 else ""
    QToolTip.showText(
        event.globalPosition().toPoint(), tooltip(workspace.analysis.cohort.describe(eye) + others), widget
    )


def click(workspace: Workspace, found: Array) -> None:
    eyes = found.tolist()
    after = eyes.index(workspace.selected) + 1 if workspace.selected in eyes else 0
    workspace.select(eyes[after % len(eyes)] if eyes else None)
