"""Wait for something that cannot be interrupted, such as a file on a slow share, and still be cancelled at once."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")
_PATIENCE = 0.05  # seconds between looks at whether the user has cancelled


def cancellable(action: Callable[[], T], check: Callable[[], None]) -> T:
    """`check` raises to cancel. The action is then left to end by itself, so it must change nothing."""
    outcome: Future[T] = Future()

    def act() -> None:
        try:
            outcome.set_result(action())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=act, daemon=True).start()
    while not wait([outcome], _PATIENCE).done:
        check()
    return outcome.result()
