"""Have glibc hand freed memory back to the system, as Windows does by itself, and keep Python's collector quiet."""

import atexit
import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_MOST_HEAPS = -8  # M_ARENA_MAX
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def share_one_heap() -> None:
    """Otherwise each worker thread has its own, which stays as large as it has ever been."""
    _call("mallopt", _MOST_HEAPS, 1)


def give_back() -> None:
    _call("malloc_trim", 0)


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """A short run would spend a tenth of its time searching its libraries for garbage, as they load and at exit."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
