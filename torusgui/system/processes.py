"""Helper processes that stand by to run jobs. Threads would not help, as Python runs one at a time.

A helper that dies or falls silent loses its job, which the application then does itself. So they can only save time.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from torusgui.progress import Cancelled, Progress

MOST_PROCESSES = 3  # there are seldom more long jobs at once
_BEAT = 0.05  # seconds between a helper's reports of progress
_LONGEST_SILENCE = 4.0
_NICENESS = 5
_LARGE_ARRAY = 64_000  # bytes

Job = Callable[[Progress], object]


@dataclass(eq=False)
class _Task:
    key: str
    job: Job
    done: float = 0.0
    heard: float = field(default_factory=time.perf_counter)


def spare_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores - 1, MOST_PROCESSES)


class Processes:
    """Free helpers take the jobs on offer. Each has a thread for its pipe, so a frozen one blocks nothing else."""

    def __init__(self) -> None:
        self._helpers: list[tuple[BaseProcess, threading.Thread]] = []
        self._news = threading.Condition()
        self._offered: list[_Task] = []
        self._taken: list[_Task] = []
        self._results: dict[str, Any] = {}
        self._closed = False
        self.free = 0
        """How many helpers are ready and have no job."""

    def start(self, count: int, module: str = "torusgui.runner.loaded") -> None:
        """Each loads the module before it takes a job."""
        context = multiprocessing.get_context("spawn")
        with suppress(OSError):
            for _ in range(count):
                ours, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(theirs, module), daemon=True)
                process.start()
                theirs.close()
                thread = threading.Thread(target=self._attend, args=(ours,), daemon=True)
                thread.start()
                self._helpers.append((process, thread))

    def close(self) -> None:
        with self._news:
            self._closed = True
            self._news.notify_all()
        while self._helpers:
            process, thread = self._helpers.pop()
            process.kill()
            process.join(_LONGEST_SILENCE)
            thread.join(_LONGEST_SILENCE)

    @property
    def alive(self) -> int:
        return sum(thread.is_alive() for _, thread in self._helpers)

    @property
    def jobs(self) -> dict[str, float]:
        """The share done of each job that a helper has taken, until its result is collected."""
        with self._news:
            return {task.key: task.done for task in self._taken} | dict.fromkeys(self._results, 1.0)

    def offer(self, jobs: dict[str, Job]) -> None:
        """In order, and instead of those on offer before. Any that a helper has already are not offered again."""
        with self._news:
            self._offered = [_Task(key, job) for key, job in jobs.items() if key not in self.jobs]
            self._news.notify_all()

    def cancel(self) -> None:
        with self._news:
            self._offered, self._taken, self._results = [], [], {}

    def finished(self, patience: float = 0.0) -> dict[str, Any]:
        """The results that have come, after waiting up to this many seconds for one."""
        with self._news:
            self._news.wait_for(lambda: self._results, patience)
            self._taken = [task for task in self._taken if time.perf_counter() - task.heard < _LONGEST_SILENCE]
            results, self._results = self._results, {}
        return results

    def _attend(self, pipe: Connection) -> None:
        # Whatever goes wrong, the application runs the job itself, and reports the fault if it comes again.
        with pipe, suppress(Exception):
            pipe.recv()
            while task := self._next_task():
                result = []
                try:
                    result = self._follow(task, pipe)
                finally:
                    self._end(task, result)

    def _next_task(self) -> _Task | None:
        with self._news:
            self.free += 1
            self._news.wait_for(lambda: self._offered or self._closed)
            self.free -= 1
            if self._closed:
                return None
            task = self._offered.pop(0)
            task.heard = time.perf_counter()
            self._taken.append(task)
            return task

    def _follow(self, task: _Task, pipe: Connection) -> list[Any]:
        _send_job(task.job, pipe)
        while isinstance(message := pipe.recv(), float):
            task.done, task.heard = message, time.perf_counter()
            if task not in self._taken:
                pipe.send(None)
        return message

    def _end(self, task: _Task, result: list[Any]) -> None:
        with self._news:
            if task in self._taken:
                self._taken.remove(task)
                if result:
                    self._results[task.key] = result[0]
                self._news.notify_all()


def _serve(pipe: Connection, module: str) -> None:
    """For each job it sends its progress, and then a list with the result, which is empty if it was told to stop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        # The window comes first where there are few cores. Windows sees to that by itself.
        os.nice(_NICENESS)
    with suppress(Exception):
        import_module(module)
        pipe.send([])
        while True:
            if parcel := pipe.recv():
                pipe.send(_result_of(_received_job(parcel, pipe), pipe))


def _send_job(job: Job, pipe: Connection) -> None:
    """Large arrays follow by themselves. Copying them into the pickle would hold up the window."""
    large: list[memoryview] = []

    def goes_inside(array: pickle.PickleBuffer) -> bool:
        if is_large := array.raw().nbytes > _LARGE_ARRAY:
            large.append(array.raw())
        return not is_large

    pickled = pickle.dumps(job, 5, buffer_callback=goes_inside)
    pipe.send((pickled, len(large)))
    for array in large:
        pipe.send_bytes(array)


def _received_job(parcel: tuple[bytes, int], pipe: Connection) -> Job:
    pickled, arrays = parcel
    return pickle.loads(pickled, buffers=[bytearray(pipe.recv_bytes()) for _ in range(arrays)])


def _result_of(job: Job, pipe: Connection) -> list[Any]:
    reported = time.perf_counter()

    def listen(done: float, _: str) -> None:
        nonlocal reported
        if time.perf_counter() - reported > _BEAT:
            if pipe.poll():
                raise Cancelled
            pipe.send(float(done))
            reported = time.perf_counter()

    try:
        return [job(Progress(listen))]
    except Cancelled:
        return []
