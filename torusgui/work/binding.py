"""Ties a control to one choice of the open work, named by its path, such as "settings.rules.impute"."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from typing import Any, NamedTuple

from torusgui.work.workspace import Workspace


class Binding(NamedTuple):
    get: Callable[[], Any]
    put: Callable[[Any], None]

    def switch(self, usual: object) -> "Binding":
        """For a check box that turns an optional value on."""
        return Binding(lambda: self.get() is not None, lambda on: self.put(usual if on else None))


def bind(workspace: Workspace, path: str) -> Binding:
    """The path starts with view, settings or roles."""
    root, name, *deeper = path.split(".")
    owner = attrgetter(root if root == "view" else f"current.{root}")
    change = getattr(workspace, f"change_{root}")

    def put(value: Any) -> None:
        change(**{name: _with(getattr(owner(workspace), name), deeper, value)})

    return Binding(lambda: attrgetter(".".join([name, *deeper]))(owner(workspace)), put)


def _with(whole: Any, names: list[str], value: Any) -> Any:
    return replace(whole, **{names[0]: _with(getattr(whole, names[0]), names[1:], value)}) if names else value
