"""Have glibc hand freed memory back to the system, as Windows does by itself."""

import ctypes
import sys

_MOST_HEAPS = -8  # M_ARENA_MAX


def share_one_heap() -> None:
    """Otherwise each worker thread has its own, which stays as large as it has ever been."""
    _call("mallopt", _MOST_HEAPS, 1)


def give_back() -> None:
    _call("malloc_trim", 0)


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
