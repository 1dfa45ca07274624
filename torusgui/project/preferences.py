"""What is remembered between runs. If it cannot be read or written, the application carries on without it."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from torusgui.analysis.inputs import Inputs
from torusgui.errors import InputError
from torusgui.importing.checking import checked_roles
from torusgui.importing.pointing.rows import as_data, as_not_data
from torusgui.importing.table import Table
from torusgui.project import remembered_rows, version_1, version_3
from torusgui.project.model import Remembered
from torusgui.system.locations import user_folder
from torusgui.system.saving import write_whole

_RECENT = 8
_REMEMBERED = 50
_OF_ONE_FILE = ("rows", "dates")


def recall(key: str, default: Any) -> Any:
    value = _all().get(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: Any) -> None:
    _save({key: value})


def _save(changes: dict[str, Any]) -> None:
    with suppress(OSError, InputError):
        user_folder().mkdir(parents=True, exist_ok=True)
        write_whole(user_folder() / "preferences.json", json.dumps(_all() | changes, indent=1).encode())


def recent_projects() -> list[Path]:
    return [Path(name) for name in recall("recent", []) if isinstance(name, str)]


def add_recent_project(path: Path) -> None:
    paths = dict.fromkeys([Path(os.path.abspath(path)), *recent_projects()])
    remember("recent", [str(recent) for recent in paths][:_RECENT])


def remember_roles(inputs: Inputs) -> None:
    """The filter, the sets of rows left out and the way dates are written belong to one file."""
    from torusgui.project.schema import encoded

    roles = inputs.roles.settled(lambda finding: finding.topic in _OF_ONE_FILE)
    roles = replace(roles, filter=None, skipped=(), visits=roles.visits and replace(roles.visits, date_order=None))
    table, key = inputs.table, _headers(inputs.table)
    changes = {"roles": _with(recall("roles", {}), {key: encoded(Remembered(roles, inputs.settings.rules.pair))})}
    # A project no longer has its sheet, so it cannot say how that was marked.
    if table.originals:
        others = remembered_rows.other_headers(table, _known_headers())
        changes["headers"] = _with(others, remembered_rows.given_headers(table))
        changes["rows"] = _with(recall("rows", {}), {key: encoded(remembered_rows.rows_to_remember(table))})
    _save(changes)


def with_remembered_roles(guessed: Inputs) -> Inputs:
    """What the user confirmed for a file with the same headers, over what was guessed for this one."""
    with suppress(InputError, ValueError, OverflowError):
        guessed = _with_remembered_rows(guessed)
    found = _remembered(guessed.table)
    if found is None:
        return guessed
    roles, own = found.roles, guessed.roles
    if roles.visits and own.visits and roles.visits.column == own.visits.column:
        roles = replace(roles, visits=replace(roles.visits, date_order=own.visits.date_order))
    findings = roles.findings + tuple(finding for finding in own.findings if finding.topic in _OF_ONE_FILE)
    if roles.group and roles.group == own.group:
        # A slip in a group's name is this file's own, so it is asked about unless the user has met one before.
        slips = tuple(f for f in own.outcomes.doubts if f.topic == "group" and roles.group_slips is None)
        roles, findings = replace(roles, group_slips=roles.group_slips or own.group_slips), findings + slips
    roles = replace(roles, skipped=own.skipped, sheets=own.sheets, findings=findings)
    if set(findings) == set(own.findings):
        roles = replace(roles, findings=own.findings)
    settings = replace(guessed.settings, rules=replace(guessed.settings.rules, pair=found.pair))
    return replace(guessed, roles=roles, settings=settings)


def _with_remembered_rows(guessed: Inputs) -> Inputs:
    table = remembered_rows.with_known_headers(guessed.table, _known_headers())
    roles = guessed.roles if table is guessed.table else checked_roles(table)
    saved = recall("rows", {}).get(_headers(table))
    if isinstance(saved, dict) and any(saved.values()):
        from torusgui.project.schema import decoded

        data, not_data = remembered_rows.rows_like(table, decoded(remembered_rows.RememberedRows, saved))
        if data:
            table, roles = as_data(table, roles, data)
        if not_data:
            table, roles = as_not_data(table, roles, not_data)
    return replace(guessed, table=table, roles=roles)


def _known_headers() -> dict[str, int]:
    return {digest: rows for digest, rows in recall("headers", {}).items() if isinstance(rows, int) and rows > 0}


def _with(known: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """The oldest are forgotten."""
    others = [(key, saved) for key, saved in known.items() if key not in new]
    return dict([*others, *new.items()][-_REMEMBERED:])


def _remembered(table: Table) -> Remembered | None:
    saved, old = (recall(name, {}).get(_headers(table)) for name in ("roles", "mappings"))
    if saved is None and old is None:
        return None
    from torusgui.project.schema import decoded

    with suppress(ValueError, KeyError, TypeError, AttributeError):
        saved = saved or {"roles": version_1.roles_of(old), "pair": version_1.pair_of(old)}
        found = decoded(Remembered, saved | {"roles": version_3.with_numbers(saved["roles"])})
        if set(found.roles.columns) <= set(table.names):
            return found
    return None


def _headers(table: Table) -> str:
    return hashlib.sha256("\n".join(table.names).encode()).hexdigest()


def _all() -> dict[str, Any]:
    try:
        saved = json.loads((user_folder() / "preferences.json").read_bytes())
    except (OSError, ValueError):
        return {}
    return saved if isinstance(saved, dict) else {}
