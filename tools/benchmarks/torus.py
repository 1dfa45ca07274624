"""The torus's frame rate, while it turns and while it unrolls."""

import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication, QSlider, QWidget

from tools.benchmarks.common import in_fresh_process, report, simulated_file
from tools.benchmarks.window import new_window, open_file
from tools.try_window import settle
from torusgui.content.view import SIDE_BY_SIDE
from torusgui.ui.tabs.torus import TorusTab
from torusgui.ui.torus.support import support

_FRAMES = 198  # the slider goes to its end and back


def measure(eyes: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TORUSGUI_HOME"] = folder
        for what, count, second_group in (("Torus", 1000, 0), ("Torus", 10_000, 0), ("Two tori", 1000, 500)):
            renderer, rates = in_fresh_process("torus", "frame_rates", simulated_file(folder, count, second_group))
            for movement, (rate, cost) in rates.items():
                result = f"{rate:.0f} frames a second, {cost:.0f} ms of processor time each"
                report(f"{what} {movement} with {count:,} eyes ({renderer})", result)


def frame_rates(file: str) -> tuple[str, dict[str, tuple[float, float]]]:
    """Through the real controls, so that the time of the rest of the window counts."""
    _application, window = new_window()
    open_file(window, file, 0)
    window.workspace.change_view(group=SIDE_BY_SIDE)
    window.go_to("torus")
    settle(window)
    tab = window.tabs["torus"]
    assert isinstance(tab, TorusTab) and support.graphics is not None
    view, canvases = tab.view, [each.canvas for each in tab.views]
    slider = next(each for each in tab.findChildren(QSlider) if each.accessibleName() == "Unroll slider")
    rates = {
        "turning": _rate(canvases, lambda _: view.look(view.camera.moved(around=2))),
        "unrolling": _rate(canvases, lambda frame: slider.setValue(100 - abs(99 - frame))),
    }
    window.close_now()
    return (support.graphics.renderer or "no OpenGL").split(" (")[0], rates


class _PaintCounter(QObject):
    count = 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self.count += event.type() == QEvent.Type.Paint
        return False


def _rate(canvases: list[QWidget], move: Callable[[int], object]) -> tuple[float, float]:
    """Frames a second that reach the screen, and the milliseconds that all threads spend on each.

    A frame counts once every torus has been painted.
    """
    counters = [_PaintCounter() for _ in canvases]
    for canvas, counter in zip(canvases, counters, strict=True):
        canvas.installEventFilter(counter)
    start, processor_start = time.perf_counter(), time.process_time()
    for frame in range(_FRAMES):
        for counter in counters:
            counter.count = 0
        move(frame)
        while not all(counter.count for counter in counters):
            QApplication.processEvents()
    return _FRAMES / (time.perf_counter() - start), 1000 * (time.process_time() - processor_start) / _FRAMES
