"""A torus that the user can turn, zoom and point at, whichever renderer draws it."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from torusgui.figures.layers import Text
from torusgui.figures.spec import Panel
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.labels import overlay
from torusgui.figures.torus.projection import Projection
from torusgui.figures.torus.scene import Scene
from torusgui.stats.arrays import Array
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import discard, follow_width, listen
from torusgui.ui.plots import picking
from torusgui.ui.plots.painting import paint_overlay
from torusgui.ui.torus.canvas import OpenGLCanvas, SoftwareCanvas, line_height
from torusgui.ui.torus.support import support
from torusgui.work.workspace import Workspace

_DEGREES_PER_PIXEL = 0.4
_KEYS = {
    Qt.Key.Key_Left: (8, 0, 1),
    Qt.Key.Key_Right: (-8, 0, 1),
    Qt.Key.Key_Up: (0, -8, 1),
    Qt.Key.Key_Down: (0, 8, 1),
    Qt.Key.Key_Plus: (0, 0, 1.15),
    Qt.Key.Key_Equal: (0, 0, 1.15),
    Qt.Key.Key_Minus: (0, 0, 1 / 1.15),
}


class TorusView(QWidget):
    turned = Signal(object)
    """The camera that the user chose, or None for the scene's own."""

    def __init__(self, panel: Panel, workspace: Workspace, in_page: bool = True) -> None:
        """In a page it keeps its shape, and leaves the mouse wheel to scroll."""
        super().__init__()
        assert panel.scene is not None
        self._panel, self._scene = panel, panel.scene
        self._chosen: Camera | None = None
        self._workspace, self._in_page = workspace, in_page
        self._pressed: QPointF | None = None
        self._dragged = False
        self.canvas: Any = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Torus")
        if in_page:
            follow_width(self)
        support.decided.connect(self._choose_canvas)
        listen(self, workspace.selection_changed, self._redraw)
        self._choose_canvas()

    @property
    def panel(self) -> Panel:
        """As it is seen now."""
        return replace(self._panel, scene=self._scene)

    @property
    def camera(self) -> Camera:
        return self._scene.pose.camera

    def show_panel(self, panel: Panel) -> None:
        """It stays as the user has turned it."""
        assert panel.scene is not None
        self._panel, pose = panel, panel.scene.pose
        self._scene = panel.scene.posed(self._chosen or pose.camera, pose.unrolled)
        self._redraw()

    def show_pose(self, camera: Camera | None, unrolled: float) -> None:
        self._chosen, posed = camera, self._scene.posed(camera, unrolled)
        if posed.pose != self._scene.pose:
            self._scene = posed
            self._redraw()

    def look(self, camera: Camera | None) -> None:
        """The flat plot always faces the viewer, so turning it would change only what cannot be seen."""
        if camera is None or not self._is_flat:
            self.show_pose(camera, self._scene.pose.unrolled)
            self.turned.emit(camera)

    def eyes_in_sight(self) -> tuple[Array, Array]:
        """Their places in pixels, and which eyes they are."""
        positions, eyes = self._named_dots(self._scene)
        seen = slice(None) if self._scene.see_through else self._scene.pose.sees(positions)
        return self._projection(self._scene).of_points(positions[seen]), eyes[seen]

    def sizeHint(self) -> QSize:
        return QSize(300, 200)

    def hasHeightForWidth(self) -> bool:
        return self._in_page

    def heightForWidth(self, width: int) -> int:
        return round(min(width, 470) * self._panel.aspect) if self._in_page else -1

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.canvas.resize(self.size())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            picking.hover(self._workspace, self, event, picking.eyes_under(event.position(), *self.eyes_in_sight()))
        elif (moved := event.position() - self._pressed).manhattanLength() > 3 or self._dragged:
            self._pressed, self._dragged = event.position(), True
            self.look(self.camera.moved(-_DEGREES_PER_PIXEL * moved.x(), _DEGREES_PER_PIXEL * moved.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and not self._dragged:
            picking.click(self._workspace, picking.eyes_under(event.position(), *self.eyes_in_sight()))
        self._pressed = None

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        picking.offer(self._workspace, self, event, *self.eyes_in_sight())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._in_page:
            event.ignore()
        else:
            self.look(self.camera.moved(closer=1.001 ** event.angleDelta().y()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _KEYS:
            self.look(self.camera.moved(*_KEYS[Qt.Key(event.key())]))
        elif event.key() == Qt.Key.Key_Home:
            self.look(None)
        else:
            super().keyPressEvent(event)

    @property
    def _is_flat(self) -> bool:
        return self._scene.pose.unrolled == 1

    def _choose_canvas(self) -> None:
        if self.canvas is not None:
            discard(self.canvas)
        if support.graphics and support.graphics.problem is None and support.renderer:
            self.canvas = OpenGLCanvas(self._workspace.tasks, self._decorate, support.renderer)
        else:
            self.canvas = SoftwareCanvas(self._workspace.tasks, self._decorate)
        self.canvas.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.canvas.setParent(self)
        self.canvas.resize(self.size())
        self._redraw()
        self.canvas.show()

    def _redraw(self) -> None:
        self.setCursor(Qt.CursorShape.ArrowCursor if self._is_flat else Qt.CursorShape.OpenHandCursor)
        self.canvas.draw(self._scene)

    def _projection(self, scene: Scene) -> Projection:
        return Projection(scene.pose, self.width(), self.height(), line_height(self))

    def _decorate(self, painter: QPainter, scene: Scene) -> None:
        painter.setFont(self.font())
        line = line_height(self)
        name = self.fontMetrics().elidedText(self._panel.title, Qt.TextElideMode.ElideMiddle, self.width() - 8)
        title = [Text(self.width() / 2, line / 2, name, "ink")]
        paint_overlay(painter, overlay(scene, self.width(), self.height(), line) + title)
        if self._workspace.selected is None:
            return
        positions, eyes = self._named_dots(scene)
        for position in positions[eyes == self._workspace.selected]:
            x, y, _ = self._projection(scene).of_points(position)
            style = Qt.PenStyle.SolidLine if scene.pose.sees(position) else Qt.PenStyle.DotLine
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, width in (("pearl", 5), ("surface_truth", 2.5)):
                painter.setPen(QPen(theme[colour], width, style if colour != "pearl" else Qt.PenStyle.SolidLine))
                painter.drawEllipse(QPointF(x, y), 10, 10)

    @staticmethod
    def _named_dots(scene: Scene) -> tuple[Array, Array]:
        named = [(scene.pose.shape.points(layer.x, layer.y), layer.eyes) for layer in scene.eyes]
        positions, eyes = zip((np.empty((0, 3)), np.empty(0, int)), *named, strict=True)
        return np.concatenate(positions), np.concatenate(eyes)
