"""Small pieces of JSON that several topics use."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from torusgui.analysis.results import ALL, Analysis


def by_name(analysis: Analysis, by_group: dict[int, Any]) -> dict[str, Any] | None:
    """The result for all eyes, with each group's under `groups`."""
    names = analysis.eyes.groups
    groups = [{"name": names[group], **found} for group, found in by_group.items() if group != ALL]
    return by_group[ALL] | {"groups": groups} if ALL in by_group else None


def with_groups(analysis: Analysis, by_group: Mapping[int, Any]) -> dict[str, Any] | None:
    return by_name(analysis, {group: asdict(found) for group, found in by_group.items()})


def plain(result: Any) -> dict[str, Any] | None:
    return None if result is None else asdict(result)
