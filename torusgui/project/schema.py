"""Dataclasses as plain lists and dictionaries, and back.

A field is saved under its own name. One that is renamed keeps its saved name as `field(metadata={"alias": "old"})`.
"""

from functools import cache
from typing import Any, TypeVar

import numpy as np
from pydantic import TypeAdapter

T = TypeVar("T")


def encoded(value: Any, kind: Any = None) -> Any:
    kind = kind or type(value)
    return _without_numpy(_adapter(kind).dump_python(value, by_alias=True, warnings=False))


def decoded(kind: type[T], saved: Any) -> T:
    """Raises pydantic's ValidationError where a value is missing or of the wrong kind."""
    return _adapter(kind).validate_python(saved)  # type: ignore[arg-type]


def decoded_or_none(kind: type[T], saved: Any) -> T | None:
    try:
        return decoded(kind, saved)
    except ValueError:
        return None


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _without_numpy(value: Any) -> Any:
    if isinstance(value, dict):
        return {_without_numpy(key): _without_numpy(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_without_numpy(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
