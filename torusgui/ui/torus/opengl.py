"""Draws the torus with `pyqtgraph.opengl`. Use it only once the probe has passed: a bad driver can crash.

The GLViewWidget is never shown, and the window paints its frames as plain images. Showing it would make Qt create the
window anew, send all of the window through the driver for every frame, and turn it black where the driver fails.
"""

import pyqtgraph.opengl as gl
from OpenGL import GL
from PySide6.QtCore import QCoreApplication, QSize
from PySide6.QtGui import QImage, QMatrix4x4, QResizeEvent

from torusgui.figures.torus.camera import DISTANCE
from torusgui.figures.torus.projection import Projection
from torusgui.figures.torus.scene import Scene
from torusgui.system import memory
from torusgui.ui.torus.items import Hairlines, Marks, Surface
from torusgui.ui.torus.vertices import MarkVertices, anchors_of


class OpenGLError(Exception):
    """Its message completes "Drawn without OpenGL, because …"."""


class Renderer(gl.GLViewWidget):
    """One serves every torus in the window. Its items are placed by `Projection`, as the labels and the mouse are."""

    def __init__(self) -> None:
        super().__init__()
        self._surface, self._lines = Surface(), Hairlines()
        self._hidden, self._in_sight = Marks(hidden=True), Marks(hidden=False)
        self._prepared_for: object = None
        self._is_resizing = False
        for item in (self._surface, self._lines, self._hidden, self._in_sight):
            self.addItem(item)

    def draw(self, scene: Scene, size: QSize, line: float, palette: dict[str, str], draft: bool = False) -> QImage:
        """As `raster.render` does, but for the edges, which are not smoothed. A draft has a coarser surface."""
        view = Projection(scene.pose, size.width(), size.height(), line)
        self.setBackgroundColor(palette["paper"])
        self._surface.show_texture(scene.texture, view, draft)
        self._lines.show_strokes(scene.hairlines, view, palette)
        self._show_marks(scene, view, palette)
        self._picture_size = size
        self._resize(size / self.devicePixelRatioF())
        frame = self.grabFramebuffer()
        if frame.isNull() or not self.isValid():
            raise OpenGLError("the graphics driver stopped answering")
        # It is opaque, and Qt copies an image that says so far faster than it blends one.
        frame.reinterpretAsFormat(QImage.Format.Format_RGB32)
        return frame

    def rest(self) -> None:
        """A smooth frame's buffers are large, so they go back until the next frame."""
        self._resize(QSize(8, 8))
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
        if self._is_resizing:
            return
        # The marks leave the depth buffer locked, which would keep it from being cleared.
        GL.glDepthMask(True)
        super().paintGL()

    def _show_marks(self, scene: Scene, view: Projection, palette: dict[str, str]) -> None:
        if (wanted := (scene.marks, scene.see_through, palette)) != self._prepared_for:
            self._prepared_for, self._anchors = wanted, anchors_of(scene.marks)
            self._vertices = MarkVertices(scene.faint_marks, palette), MarkVertices(scene.marks, palette)
        anchors = view.of_angles(self._anchors.real, self._anchors.imag)
        for item, vertices in zip((self._hidden, self._in_sight), self._vertices, strict=True):
            item.show_vertices(*vertices.placed(anchors, view))

    def _resize(self, size: QSize) -> None:
        """Qt tells a hidden widget of its size only when it is shown."""
        if size != (before := self.size()):
            self.resize(size)
            # Qt answers by painting a frame, which nobody would see.
            self._is_resizing = True
            QCoreApplication.sendEvent(self, QResizeEvent(size, before))
            self._is_resizing = False
