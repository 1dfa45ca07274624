"""Draws the torus with `pyqtgraph.opengl`. Use it only once the probe has passed: a bad driver can crash.

The GLViewWidget is never shown, and the window paints its frames as plain images. Showing it would make Qt create the
window anew, send all of the window through the driver for every frame, and turn it black where the driver fails.
"""

from collections.abc import Callable
from functools import partial

import pyqtgraph.opengl as gl
from OpenGL import GL
from pyqtgraph.opengl.GLGraphicsItem import GLGraphicsItem
from PySide6.QtCore import QCoreApplication, QSize
from PySide6.QtGui import QImage, QMatrix4x4, QResizeEvent

from torusgui.figures.torus.camera import DISTANCE
from torusgui.figures.torus.marks import mark_angles
from torusgui.figures.torus.projection import Projection, projection_of
from torusgui.figures.torus.scene import Scene
from torusgui.stats.arrays import Array
from torusgui.system import memory
from torusgui.ui.torus.items import MOST_TORI, Hairlines, Marks, Surface
from torusgui.ui.torus.vertices import MarkVertices, anchors_of

_SMALLEST_CHECKED = 8  # lines of text; in less, the margins can leave the surface no room


class OpenGLError(Exception):
    """Its message completes "Drawn without OpenGL, because …"."""


class Renderer(gl.GLViewWidget):
    """One serves every torus in the window. Its items are placed by `Projection`, as the labels and the mouse are."""

    def __init__(self) -> None:
        super().__init__()
        self._surface, self._lines = Surface(), Hairlines()
        self._hidden, self._in_sight = Marks(hidden=True), Marks(hidden=False)
        self._prepared: dict[object, tuple[Array, tuple[MarkVertices, MarkVertices]]] = {}
        self._failure: Exception | None = None
        self._is_resizing = False
        for item in (self._surface, self._lines, self._hidden, self._in_sight):
            self.addItem(item)
            self._watch(item)

    def draw(self, scene: Scene, size: QSize, line: float, palette: dict[str, str], draft: bool = False) -> QImage:
        """As `raster.render` does, but for the edges, which are not smoothed. A draft has a coarser surface."""
        view = projection_of(scene.pose, size.width(), size.height(), line)
        self.setBackgroundColor(palette["paper"])
        self._surface.show_texture(scene.texture, view, draft)
        self._lines.show_strokes(scene.hairlines, view, palette)
        # Several tori must be drawn in the time of one, so while they move they leave out what lies behind.
        self._hidden.setVisible(not (draft and scene.pose.is_compact))
        self._show_marks(scene, view, palette)
        self._picture_size = size
        self._resize(size / self.devicePixelRatioF())
        self._failure = None
        frame = self.grabFramebuffer()
        if self._failure:
            raise OpenGLError("the graphics driver failed while it drew") from self._failure
        if frame.isNull() or not self.isValid():
            raise OpenGLError("the graphics driver stopped answering")
        if not draft and _lacks_the_surface(frame, view):
            raise OpenGLError("the graphics driver drew a blank picture")
        # It is opaque, and Qt copies an image that says so far faster than it blends one.
        frame.reinterpretAsFormat(QImage.Format.Format_RGB32)
        return frame

    def rest(self) -> None:
        """A smooth frame's buffers are large, so they go back until the next frame."""
        self._resize(QSize(8, 8))
        self._prepared.clear()
        memory.give_back()

    def driver_name(self) -> str:
        self.makeCurrent()
        return (GL.glGetString(GL.GL_RENDERER) or b"").decode(errors="replace")

    def projectionMatrix(self, region: object, viewport: object) -> QMatrix4x4:
        """From pixels, with y downwards, and distances from the viewer."""
        matrix = QMatrix4x4()
        matrix.ortho(0, self._picture_size.width(), self._picture_size.height(), 0, 0, -2 * DISTANCE)
        return matrix

    def viewMatrix(self) -> QMatrix4x4:
        return QMatrix4x4()

    def paintGL(self) -> None:
        if not self._is_resizing:
            self._noting_failure(self._paint_all)

    def _paint_all(self) -> None:
        # The marks leave the depth buffer locked, which would keep it from being cleared.
        GL.glDepthMask(True)
        super().paintGL()

    def _watch(self, item: GLGraphicsItem) -> None:
        """pyqtgraph only prints an error in an item's paint, and goes on to the next item."""
        item.paint = partial(self._noting_failure, lambda: type(item).paint(item))
        for child in item.childItems():
            self._watch(child)

    def _noting_failure(self, paint: Callable[[], None]) -> None:
        try:
            paint()
        except Exception as error:
            self._failure = self._failure or error

    def _show_marks(self, scene: Scene, view: Projection, palette: dict[str, str]) -> None:
        wanted = scene.marks, scene.see_through, palette["paper"]
        if wanted not in self._prepared:
            vertices = MarkVertices(scene.faint_marks, palette), MarkVertices(scene.marks, palette)
            self._prepared = dict(list(self._prepared.items())[1 - MOST_TORI :])
            self._prepared[wanted] = anchors_of(scene.marks), vertices
        angles, prepared = self._prepared[wanted]
        anchors = view.of_angles(angles.real, angles.imag)
        for item, marks in zip((self._hidden, self._in_sight), prepared, strict=True):
            if item.visible():
                item.show_vertices(*marks.placed(anchors, view))

    def _resize(self, size: QSize) -> None:
        """Qt tells a hidden widget of its size only when it is shown."""
        if size != (before := self.size()):
            self.resize(size)
            # Qt answers by painting a frame, which nobody would see.
            self._is_resizing = True
            QCoreApplication.sendEvent(self, QResizeEvent(size, before))
            self._is_resizing = False


def _lacks_the_surface(frame: QImage, view: Projection) -> bool:
    """A driver can also fail without a word. The frame is then one colour, both on the surface and in its corner."""
    angles = mark_angles(4) + 0.5
    x, y, _ = view.of_angles(angles[:, None], angles).reshape(-1, 3).T
    inside = (x >= 0) & (x < view.width) & (y >= 0) & (y < view.height)
    columns, rows = x[inside] * frame.width() / view.width, y[inside] * frame.height() / view.height
    colours = {frame.pixel(int(column), int(row)) for column, row in zip(columns, rows, strict=True)}
    is_large = min(view.width, view.height) >= _SMALLEST_CHECKED * view.line
    return is_large and inside.sum() >= len(angles) and colours == {frame.pixel(0, 0)}
