"""Bring an older project up to the current format, one small step at a time."""

from collections.abc import Callable
from typing import Any

from torusgui.errors import InputError
from torusgui.project import version_1, version_2, version_3

Contents = dict[str, Any]

STEPS: tuple[Callable[[Contents], Contents], ...] = (version_1.upgraded, version_2.upgraded, version_3.upgraded)
"""Step i takes a project's files, by name, from version i + 1 to version i + 2. JSON files come parsed."""


def current_version() -> int:
    return len(STEPS) + 1


def migrate(contents: Contents, version: int) -> Contents:
    if version > current_version():
        raise InputError(
            f"was saved by a newer torusgui, in format {version}. This one reads up to format {current_version()}: "
            "install the newer one to open it."
        )
    for step in STEPS[version - 1 :]:
        contents = step(contents)
    return contents
