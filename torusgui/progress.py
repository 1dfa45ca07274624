"""How long jobs report progress and learn that they are cancelled."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

T = TypeVar("T")
_BETWEEN_CHECKS = 2000


class Cancelled(Exception):
    """Raised inside a job, from a progress report, to stop it."""


@dataclass(frozen=True)
class Progress:
    """One stretch of a job. The listener gets the whole job's share done and a label, and may raise `Cancelled`."""

    listener: Callable[[float, str], None] | None = None
    start: float = 0.0
    end: float = 1.0
    label: str = ""

    def __call__(self, done: float = 0.0) -> None:
        if self.listener is not None:
            self.listener(self._at(done), self.label)

    def part(self, start: float, end: float, label: str | None = None) -> "Progress":
        part = replace(self, start=self._at(start), end=self._at(end), label=label or self.label)
        part()
        return part

    def batches(self, total: int, size: int) -> Iterator[tuple[int, "Progress"]]:
        """Split `total` items into batches, yielding each batch's size and its stretch."""
        for done in range(0, total, size):
            count = min(size, total - done)
            yield count, self.part(done / total, (done + count) / total)

    def checking(self, items: Iterable[T]) -> Iterator[T]:
        """For a long loop of small steps, which must still stop when told to and let the window draw."""
        for count, item in enumerate(items):
            if count % _BETWEEN_CHECKS == 0:
                self()
            yield item

    def _at(self, done: float) -> float:
        return self.start + (self.end - self.start) * done


SILENT = Progress()
