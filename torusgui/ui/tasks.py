"""Runs jobs off the UI thread. Each job has a lane, and a new job in a lane silences the one before it."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from torusgui.progress import Cancelled, Progress
from torusgui.work.jobs import Failed, Stopped

T = TypeVar("T")
THREAD_PREFIX = "torusgui "


@dataclass(eq=False)
class Job:
    lane: str
    each: Callable[[Any], None]
    failed: Callable[[Exception], None]
    stopped: Stopped
    cancelled: threading.Event = field(default_factory=threading.Event)
    done: float = 0.0
    label: str = ""
    """A job with a label shows in the status bar, where the user can cancel it."""


class _Pulse(QTimer):
    """Ticks while the window is idle. Python runs one thread at a time, so when it misses a beat, jobs stand back."""

    _LATE = 0.015  # seconds
    _LONGEST_WAIT = 0.3

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=8, timerType=Qt.TimerType.PreciseTimer)
        self._last = math.inf
        self.timeout.connect(self._beat)

    def begin(self) -> None:
        if not self.isActive():
            self._beat()
            self.start()

    def rest(self) -> None:
        self.stop()
        self._last = math.inf

    def give_way(self) -> None:
        while self._LATE < time.perf_counter() - self._last < self._LONGEST_WAIT:
            time.sleep(0.004)

    def _beat(self) -> None:
        self._last = time.perf_counter()


class Tasks(QObject):
    changed = Signal()
    failed = Signal(Exception)
    _arrived = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs: dict[str, Job] = {}
        self._threads: list[threading.Thread] = []
        self._closed = False
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._pulse = _Pulse(self)

    def run(
        self,
        lane: str,
        work: Callable[[Progress], T],
        done: Callable[[T], None],
        failed: Failed = None,
        stopped: Stopped = None,
    ) -> None:
        self.stream(lane, lambda progress: [work(progress)], done, failed, stopped)

    def stream(
        self,
        lane: str,
        work: Callable[[Progress], Iterable[T]],
        each: Callable[[T], None],
        failed: Failed = None,
        stopped: Stopped = None,
    ) -> None:
        """The callbacks run on the UI thread. `stopped` is called if the user cancels."""
        if self._closed:
            return
        self.drop(lane)
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        job = self._jobs[lane] = Job(lane, each, failed or self.failed.emit, stopped)
        before = [thread for thread in self._threads if thread.name == THREAD_PREFIX + lane]
        self._threads.append(threading.Thread(target=self._work, args=(job, work, before), name=THREAD_PREFIX + lane))
        self._pulse.begin()
        self._threads[-1].start()
        self.changed.emit()

    def drop(self, lane: str) -> None:
        if job := self._jobs.pop(lane, None):
            job.cancelled.set()
            self._ended()

    def cancel(self) -> None:
        for job in self.visible_jobs:
            self.drop(job.lane)
            if job.stopped:
                job.stopped()

    def close(self) -> None:
        """Stop every job, and wait for its thread."""
        self._closed = True
        for lane in list(self._jobs):
            self.drop(lane)
        self._pulse.rest()
        for thread in self._threads:
            thread.join()

    def is_busy(self, lane: str | None = None) -> bool:
        return lane in self._jobs if lane else bool(self._jobs)

    @property
    def lanes(self) -> list[str]:
        return list(self._jobs)

    @property
    def visible_jobs(self) -> list[Job]:
        return [job for job in self._jobs.values() if job.label]

    def _work(self, job: Job, work: Callable[[Progress], Iterable[Any]], before: list[threading.Thread]) -> None:
        def listen(done: float, label: str) -> None:
            self._pulse.give_way()
            if job.cancelled.is_set():
                raise Cancelled
            job.done, job.label = done, label

        for thread in before:
            thread.join()
        try:
            listen(0.0, "")
            for value in work(Progress(listen)):
                self._arrived.emit(job, [value])
            self._arrived.emit(job, [])
        except Cancelled:
            pass
        except Exception as error:
            self._arrived.emit(job, error)

    def _deliver(self, job: Job, message: list[Any] | Exception) -> None:
        """A list holds a value, or is empty when the job is over."""
        if self._jobs.get(job.lane) is not job:
            return
        if isinstance(message, list) and message:
            job.each(message[0])
            return
        del self._jobs[job.lane]
        if isinstance(message, Exception):
            job.failed(message)
        self._ended()

    def _ended(self) -> None:
        if not self._jobs:
            self._pulse.rest()
        self.changed.emit()
