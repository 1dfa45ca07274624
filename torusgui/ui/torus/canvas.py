"""The torus on screen: a quick frame while it moves, and a smooth one when it rests."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QImage, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from torusgui.figures.torus import raster
from torusgui.figures.torus.scene import Scene
from torusgui.progress import Progress
from torusgui.ui.controls.theme import theme
from torusgui.ui.torus.support import support
from torusgui.work.jobs import Jobs

if TYPE_CHECKING:
    from torusgui.ui.torus.opengl import Renderer

Decorate = Callable[[QPainter, Scene], None]
_REST = 0.12  # seconds without movement before the smooth frame is begun
_QUICK_FRAME, _PATIENCE = 0.012, 3  # seconds, and how many slower frames in a row are borne
_BLUR, _LEAST_SHARPNESS = 0.8, 0.5
_ENLARGEMENT = 1.5  # at twice the size, a frame in software OpenGL holds up the window


def line_height(widget: QWidget) -> int:
    return widget.fontMetrics().height() + 2


class _Request(NamedTuple):
    scene: Scene
    size: QSize
    line: float
    colours: dict[str, str]


@dataclass
class _Pace:
    """A slow driver is given fewer pixels, until it keeps up with the mouse. Every torus has the same driver."""

    sharpness: float = 1.0
    slow_frames: int = 0

    def note_frame(self, seconds: float) -> None:
        self.slow_frames = self.slow_frames + 1 if seconds > _QUICK_FRAME else 0
        if self.slow_frames == _PATIENCE:
            self.sharpness, self.slow_frames = max(_BLUR * self.sharpness, _LEAST_SHARPNESS), 0

    def note_rest(self) -> None:
        """The PC may only have been busy for a while."""
        self.sharpness = min(self.sharpness / _BLUR, 1.0)


_pace = _Pace()


class Canvas(QWidget):
    """`decorate` adds the labels, and is told the scene of the frame that is showing."""

    def __init__(self, tasks: Jobs, decorate: Decorate) -> None:
        super().__init__()
        self._tasks, self._decorate, self._lane = tasks, decorate, f"frame {id(self)}"
        self._wanted: Scene | None = None
        self._changed_at = 0.0
        self._frame: tuple[QImage, Scene] | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.destroyed.connect(lambda *_, lane=self._lane: tasks.drop(lane))

    def draw(self, scene: Scene) -> None:
        self._wanted, self._changed_at = scene, time.perf_counter()
        self._start_quick_frame()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._wanted:
            self.draw(self._wanted)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._frame is None:
                painter.fillRect(self.rect(), theme["paper"])
            else:
                painter.drawImage(self.rect(), self._frame[0])
                self._decorate(painter, self._frame[1])

    def _start_quick_frame(self) -> None:
        raise NotImplementedError

    def _after_a_rest(self, work: Callable[[Progress], Any], done: Callable[[Any], None]) -> None:
        """Once the picture has stopped changing."""

        def wait_and_work(progress: Progress) -> Any:
            while time.perf_counter() < self._changed_at + _REST:
                progress()
                time.sleep(0.02)
            return work(progress)

        self._tasks.run(self._lane, wait_and_work, done)

    def _request(self, pixel_ratio: float) -> _Request:
        assert self._wanted is not None
        size = (self.size() * pixel_ratio).expandedTo(QSize(8, 8))
        return _Request(self._wanted, size, pixel_ratio * line_height(self), theme.colours)

    def _show(self, image: QImage, scene: Scene) -> None:
        self._frame = image, scene
        self.update()


class SoftwareCanvas(Canvas):
    """Every frame is drawn on a worker."""

    _drafting = False

    def _start_quick_frame(self) -> None:
        if self._drafting:
            return
        request, self._drafting = self._request(1.0), True

        def arrived(image: QImage) -> None:
            self._drafting = False
            self._show(image, request.scene)
            if self._request(1.0) == request:
                self._start_smooth_frame()
            else:
                self._start_quick_frame()

        self._tasks.run(self._lane, lambda progress: _in_software(request, True, progress), arrived)

    def _start_smooth_frame(self) -> None:
        request = self._request(self.devicePixelRatioF())
        self._after_a_rest(partial(_in_software, request, False), lambda image: self._show(image, request.scene))


class OpenGLCanvas(Canvas):
    """Quick frames are drawn as it paints, so a run of changes costs only one."""

    def __init__(self, tasks: Jobs, decorate: Decorate, renderer: "Renderer") -> None:
        super().__init__(tasks, decorate)
        self._renderer, self._is_stale = renderer, False

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._is_stale:
            self._render_quickly()
        super().paintEvent(event)

    def _start_quick_frame(self) -> None:
        self._is_stale = True
        self.update()
        if not self._tasks.is_busy(self._lane):
            self._after_a_rest(lambda _: None, self._show_smooth_frame)

    def _show_smooth_frame(self, _: None) -> None:
        _pace.note_rest()
        if self.isVisible():
            # Drawing it larger smooths the edges, which a fine screen does not need.
            self._render(_ENLARGEMENT if self.devicePixelRatioF() < 2 else 1, draft=False)
            self.update()

    def showEvent(self, event: QShowEvent) -> None:
        if self._wanted:
            self.draw(self._wanted)

    def hideEvent(self, event: QHideEvent) -> None:
        self._renderer.rest()

    def _render_quickly(self) -> None:
        start = time.perf_counter()
        self._render(_pace.sharpness, draft=True)
        # A torus among several has at most half of the frame's time.
        tori = 2 if self._wanted and self._wanted.pose.is_compact else 1
        _pace.note_frame(tori * (time.perf_counter() - start))

    def _render(self, sharpness: float, draft: bool) -> None:
        """`sharpness` is the frame's pixels to each of the screen's, along a line."""
        request, self._is_stale = self._request(sharpness * self.devicePixelRatioF()), False
        try:
            frame = self._renderer.draw(*request, draft)
        except Exception as error:
            # A driver can go away, as when Remote Desktop connects. Canvases cannot be swapped while one paints.
            QTimer.singleShot(0, support, lambda error=error: support.give_up(error))
            return
        if sharpness > 1:
            frame = frame.scaled(request.size * (1 / sharpness), mode=Qt.TransformationMode.SmoothTransformation)
        self._frame = frame, request.scene


def _in_software(request: _Request, draft: bool, progress: Progress) -> QImage:
    width, height = request.size.width(), request.size.height()
    picture = raster.render(request.scene, width, height, request.line, request.colours, draft, progress)
    return QImage(picture.tobytes(), width, height, 3 * width, QImage.Format.Format_RGB888).copy()
