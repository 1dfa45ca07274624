"""Keep the roles on the same columns of the sheet when another header gives those columns other names."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

from torusgui.importing.pointing.edits import with_role
from torusgui.importing.roles import Reading, Roles
from torusgui.importing.table import Table

_NOT_COLUMNS = {
    *("meridian", "form", "sides", "sheets", "skipped", "visit", "order", "values"),
    *("date_order", "repeats", "before_surgery", "right_eye_code", "findings", "group_slips"),
    *("kind", "name", "scale"),
}


def carried_over(roles: Roles, old: Table, new: Table) -> Roles:
    """What was found about the old headers is forgotten."""
    names = {name: name for name in new.names}
    for before, after in zip(old.originals, new.originals, strict=True):
        names |= {was: new[now].name for was, now in zip(before.names, after.names, strict=False) if was and now}
    roles = with_role(old, roles, [name for name in roles.columns if name not in names], None, follow=False)
    return _renamed(roles.settled(lambda finding: finding.matter != "sheets"), names)


def _renamed(value: Any, names: dict[str, str]) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        words = _NOT_COLUMNS | {"series"} if isinstance(value, Reading) else _NOT_COLUMNS
        held = [field.name for field in fields(value) if field.name not in words]
        return replace(value, **{name: _renamed(getattr(value, name), names) for name in held})
    if isinstance(value, tuple):
        return tuple(_renamed(item, names) for item in value)
    return names.get(value, value) if isinstance(value, str) else value
