"""Name the series that each reading belongs to, such as keratometry or refraction."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from torusgui.clinic.study import KERATOMETRY, REFRACTION
from torusgui.importing.guessing.measures import header_of
from torusgui.importing.meaning import values
from torusgui.importing.meaning.headers import POSTERIOR, TOTAL
from torusgui.importing.roles import Measure
from torusgui.importing.table import Table, fold


class Kind(NamedTuple):
    what: str
    """Such as keratometry."""
    how: str
    """The device, the method, or whatever else the header adds."""


def what_is_measured(table: Table, measure: Measure) -> str:
    if series := header_of(table, measure).series:
        return series
    if measure.sphere or measure.form in ("prescription", "power vector"):
        return REFRACTION
    are_ks = measure.across or (measure.axis and values.holds_both_meridians(table[measure.axis]))
    return KERATOMETRY if are_ks else ""


def series_names(table: Table, measures: Sequence[Measure], visits: Sequence[str], extras: Sequence[str]) -> list[str]:
    """Two ways to measure one thing are two series only if a visit has both. `extras` are the headers' other words."""
    whats = [what_is_measured(table, measure) for measure in measures]
    if REFRACTION in whats:
        whats = [what or (REFRACTION if _is_minus(table, m) else "") for what, m in zip(whats, measures, strict=True)]
    if KERATOMETRY not in whats:
        whats = [KERATOMETRY if what == TOTAL else what for what in whats]
    if set(whats) == {"", KERATOMETRY} and not any(visits):
        whats = [KERATOMETRY] * len(whats)
    spellings: dict[str, str] = {}
    hows = [header_of(table, measure).method or extra for measure, extra in zip(measures, extras, strict=True)]
    kinds = [Kind(what, spellings.setdefault(fold(how), how)) for what, how in zip(whats, hows, strict=True)]
    seen_at: dict[Kind, set[str]] = defaultdict(set)
    for kind, visit in zip(kinds, visits, strict=True):
        seen_at[kind].add(visit)
    names: dict[Kind, str] = {}
    for what in dict.fromkeys(whats):
        names |= _names_of_one_thing({kind: seen for kind, seen in seen_at.items() if kind.what == what}, whats)
    return [names[kind] for kind in kinds]


def _names_of_one_thing(seen_at: dict[Kind, set[str]], whats: list[str]) -> dict[Kind, str]:
    """The plainest kind, and those that fill its gaps, take the thing's own name."""
    plain: list[Kind] = []
    for kind in sorted(seen_at, key=lambda kind: (bool(kind.how), -len(seen_at[kind]))):
        if all(seen_at[kind].isdisjoint(seen_at[other]) for other in plain):
            plain.append(kind)
    is_one_of_equals = len(plain) == 1 and plain[0].how and len(seen_at) > 1
    if is_one_of_equals or (len(seen_at) == 1 and not plain[0].what and len(whats) > len(seen_at[plain[0]])):
        plain = []
    return {kind: kind.what if kind in plain else _own_name(kind, whats) for kind in seen_at}


def _own_name(kind: Kind, whats: list[str]) -> str:
    needs_both = kind.what in (TOTAL, POSTERIOR) or (kind.what and len(set(whats)) > 1)
    return f"{kind.what} ({kind.how})" if needs_both and kind.how else kind.how or kind.what


def _is_minus(table: Table, measure: Measure) -> bool:
    return measure.cylinder is not None and values.share_of_minus(table[measure.cylinder]) > 0.9
