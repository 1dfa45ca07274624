"""Find the column that names each eye's group, by its header and its values. Offer those that could as well."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from torusgui.clinic.notation import read_number
from torusgui.clinic.rows import row_numbers
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.blocks import block_of
from torusgui.importing.guessing.columns import meanings
from torusgui.importing.guessing.visits import eye_keys
from torusgui.importing.meaning.dates import holds_dates
from torusgui.importing.meaning.group_names import rows_with_slips, without_slips
from torusgui.importing.meaning.headers import Meaning
from torusgui.importing.meaning.identity import categories
from torusgui.importing.meaning.privacy import is_personal
from torusgui.importing.meaning.schedule import has_readings
from torusgui.importing.meaning.times import names_a_time
from torusgui.importing.meaning.values import holds_arcs, is_numeric
from torusgui.importing.meaning.vocabulary import read_side, senses_in
from torusgui.importing.roles import MAX_GROUPS, Roles
from torusgui.importing.table import Column, Table, listed

_NAMED_GROUP, _NAMED_TECHNIQUE, _LIKELY, _POSSIBLE = 3, 2, 1, 0
_SEXES = {"m", "f", "male", "female"}
_YES_OR_NO = {"yes", "no", "y", "n", "true", "false", "0", "1"}
_SMALLEST_ARM = 0.15  # of the eyes, in the second largest group


def with_group(table: Table, roles: Roles) -> Roles:
    """A group that the sheets give stands, unless a header names one."""
    ranks = {
        column: rank
        for column, about in meanings(table).items()
        if column.name not in roles.columns and (rank := _rank(table, column, about, roles)) is not None
    }
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best and ranks[best] >= (_NAMED_TECHNIQUE if roles.group else _LIKELY):
        roles = _with_chosen(table, roles, best)
    if not roles.group:
        roles = replace(roles, findings=(*roles.findings, *_about_too_many_groups(table, roles)))
    offered = [column.name for column, rank in ranks.items() if rank > _POSSIBLE or not roles.group]
    sheets_with_readings = np.unique(table.sheet_of_rows[has_readings(table, roles)])
    if not roles.group and roles.sheets != "joined" and len(sheets_with_readings) > 1:
        offered += [name for name in table.sheet_columns if len(table[name].values) <= MAX_GROUPS + 1]
    if names := tuple(name for name in offered if name not in roles.columns):
        text = f"Not used, though they could be the group: {listed(names, 4)}. Choose one as the group to compare it."
        return replace(roles, findings=(*roles.findings, Finding("group", "for", text, names)))
    return roles


def _about_too_many_groups(table: Table, roles: Roles) -> Iterator[Finding]:
    for column, about in meanings(table).items():
        is_unused = "arm" in about.senses and about.kind == "group" and column.name not in roles.columns
        if is_unused and (count := len(categories(without_slips(column))[1])) > MAX_GROUPS:
            text = (
                f"“{column.name}” is not used, so all eyes are analysed together. It has {count:,} values, and at "
                f"most {MAX_GROUPS} groups can be compared."
            )
            yield Finding("note", "for", text, (column.name,))


def _with_chosen(table: Table, roles: Roles, column: Column) -> Roles:
    roles = replace(roles, group=column.name, group_is_carried=_is_written_once(table, column, roles))
    if not (rows := table.rows[rows_with_slips(column)].tolist()):
        return roles
    text = (
        f"Is “{column.name}” mistyped in {'rows' if len(rows) > 1 else 'row'} {row_numbers(rows, 5)}? The name there "
        "is nearly that of a larger group."
    )
    return replace(
        roles, group_slips="merge", findings=(*roles.findings, Finding("group", "none", text, (column.name,)))
    )


def _rank(table: Table, column: Column, about: Meaning, roles: Roles) -> int | None:
    """How surely a column is the group, or None if it cannot be."""
    if not 2 < len(column.values) < 40 or is_personal(column) or about.senses & {"sex", "notes"}:
        return None
    if len(column.values) > 2 * MAX_GROUPS and is_numeric(column):
        return None
    codes, labels = categories(without_slips(column))
    if not _could_name_groups(table, column, about, labels):
        return None
    if roles.visits and roles.patient and _changes_between_visits(table, column, roles):
        return None
    if "arm" in about.senses:
        return _POSSIBLE if about.purpose == "other_quantity" else _NAMED_GROUP
    if _is_something_else(column, about, labels) or not _covers_the_eyes(table, column, roles, labels):
        return None
    are_numbers = all(np.isfinite(read_number(label)) for label in labels)
    counts = np.sort(np.bincount(codes[codes >= 0]))
    has_two_arms = counts[-2] >= _SMALLEST_ARM * counts.sum()
    if has_two_arms and (rank := _rank_by_words(about, labels, are_numbers)):
        return rank
    return _POSSIBLE if _is_worth_offering(about, labels, are_numbers) else None


def _could_name_groups(table: Table, column: Column, about: Meaning, labels: list[str]) -> bool:
    """A few short names that are no dates, readings or sexes. Under "Group" they may be anything."""
    if not 2 <= len(labels) <= MAX_GROUPS or holds_dates(column) or block_of(table, column.name):
        return False
    is_brief = all(len(label) < 60 and sum(map(str.isdecimal, label)) < 7 for label in labels)
    are_sexes = {label.casefold() for label in labels} <= _SEXES
    return "arm" in about.senses or ((is_brief or about.kind == "group") and not are_sexes)


def _is_something_else(column: Column, about: Meaning, labels: list[str]) -> bool:
    """Such as "Arcs", "Eye", "Visit", "IOP 1 month" or "Age"."""
    names_eyes_or_times = all(map(read_side, labels)) or all(map(names_a_time, labels))
    is_measured = about.time is not None or (about.purpose == "other_quantity" and "incision" not in about.senses)
    return holds_arcs(column) or about.kind not in ("", "group") or names_eyes_or_times or is_measured


def _covers_the_eyes(table: Table, column: Column, roles: Roles, labels: list[str]) -> bool:
    """Where an eye has several rows, its group may be on just one."""
    is_filled = np.mean(column.codes > 0) > (0.1 if roles.ties_rows or table.source.parts else 0.45)
    return bool(is_filled or _is_written_once(table, column, roles)) and len(labels) <= len(table) / 3


def _is_worth_offering(about: Meaning, labels: list[str], are_numbers: bool) -> bool:
    is_named, is_few = about.kind == "group" or "incision" in about.senses, len(labels) <= 4
    if not are_numbers:
        return is_named or is_few
    are_codes = len(labels) <= 3 and all(label.isdecimal() and len(label) == 1 for label in labels)
    are_widths = all(label.endswith("mm") for label in labels)
    return are_codes or (is_few and (is_named or are_widths))


def _rank_by_words(about: Meaning, labels: list[str], are_numbers: bool) -> int | None:
    """A group that the study never had is worse than one that is only offered, so this asks for plain evidence."""
    techniques = sum(bool(senses_in(label) & {"technique", "arm"}) for label in labels)
    if techniques > len(labels) / 2:
        return _NAMED_TECHNIQUE
    if {label.casefold() for label in labels} <= _YES_OR_NO:
        return _LIKELY if "technique" in about.senses and not about.unknown else None
    if about.purpose == "lens":
        # Models such as SN6AT3 and ZCB00 are whatever each eye needed, or was in stock.
        return _LIKELY if len(labels) == 2 and not any(map(str.isdecimal, "".join(labels))) else None
    are_widths = all(label.endswith("mm") for label in labels)
    if about.unknown and not (techniques or are_widths):
        return None
    if "incision" in about.senses and are_numbers:
        return _LIKELY if len(labels) <= 3 else None
    return _NAMED_TECHNIQUE if about.kind == "group" or about.senses & {"incision", "surgery"} else None


def _changes_between_visits(table: Table, column: Column, roles: Roles) -> bool:
    eyes, (codes, _) = eye_keys(table, roles), categories(column)
    named = codes >= 0
    return len(np.unique(eyes[named] * 64 + codes[named])) > 1.1 * len(np.unique(eyes[named]))


def _is_written_once(table: Table, column: Column, roles: Roles) -> bool:
    """On each group's first row alone, or on each patient's, as merged cells come out in a CSV file."""
    filled = column.codes > 0
    if filled.all() or not filled[0] or roles.ties_rows:
        return False
    is_once_a_group = filled.sum() == len(column.values) - 1 < len(table) / 3
    if is_once_a_group or roles.patient is None:
        return bool(is_once_a_group)
    patient = table[roles.patient].codes
    is_fellow_eye = (patient == 0) | (patient == np.roll(patient, 1))
    return bool(is_fellow_eye[~filled].all())
