"""A fault in one result is logged, and costs nothing else."""

from collections.abc import Callable
from typing import TypeVar

from torusgui.progress import Cancelled
from torusgui.system import faults

T = TypeVar("T")


def guarded(make: Callable[[], T], otherwise: T) -> T:
    try:
        return make()
    except Cancelled:
        raise
    except Exception as error:
        faults.log(error)
        return otherwise
