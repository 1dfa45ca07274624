"""When a reading was made whose header does not say, by the readings and the operation around it."""

from collections.abc import Sequence

from torusgui.clinic.study import KERATOMETRY, REFRACTION
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.columns import meanings
from torusgui.importing.guessing.measures import header_of
from torusgui.importing.guessing.readings import visit_name
from torusgui.importing.guessing.series import what_is_measured
from torusgui.importing.meaning.headers import POSTERIOR, TOTAL
from torusgui.importing.meaning.times import names_a_time, says_baseline, says_before_surgery, split_time, visit_time
from torusgui.importing.roles import Measure
from torusgui.importing.table import Table

_BEFORE, _AFTER = "Pre-op", "Post-op"
_CORNEAL = (KERATOMETRY, TOTAL, POSTERIOR)


def placed_in_time(table: Table, measures: Sequence[Measure]) -> tuple[list[str], list[Finding]]:
    """Each measure's visit, with the reason where its header gives none. A name stays if nothing places it."""
    names = [visit_name(table, measure) for measure in measures]
    timed = {m: name for m, name in zip(measures, names, strict=True) if names_a_time(name) or says_baseline(name)}
    if not timed and _are_numbered_after_the_first(names):
        timed = dict(zip(measures[1:], names[1:], strict=True))
    if table.key.is_before_surgery and not any(names):
        return [_BEFORE] * len(names), [Finding("order", "for", "The title says that they are from before surgery.")]
    placed, findings = [], []
    for measure, name in zip(measures, names, strict=True):
        found = None
        if visit_time(name) == 0 and says_baseline(name) and (visit := _preop_without(table, measure, timed)):
            placed.append(visit)
            continue
        if visit_time(name) is None and len(measures) > 1:
            found = _among_visits(table, measure, timed) if timed else _around_surgery(table, measure, measures)
        if found:
            findings.append(Finding("order", "for", f"“{measure.axis}” names no visit. {found[1]}"))
        placed.append(f"{found[0]} {name}".strip() if found else name)
    return placed, findings


def _preop_without(table: Table, measure: Measure, timed: dict[Measure, str]) -> str | None:
    """Visit 0 is the visit before surgery, unless that has such a reading of its own."""
    before = {other: visit for other, visit in timed.items() if says_before_surgery(visit)}
    if what_is_measured(table, measure) in (what_is_measured(table, other) for other in before):
        return None
    return next(reversed(before.values()), None)


def _among_visits(table: Table, measure: Measure, timed: dict[Measure, str]) -> tuple[str, str] | None:
    what, header, place = what_is_measured(table, measure), header_of(table, measure), _place(table, measure)
    before = {m: split_time(visit)[0] or visit for m, visit in timed.items() if _is_before(visit)}
    after = {m: visit for m, visit in timed.items() if m not in before}
    first_visit = next(iter(before.values()), _BEFORE)

    def like(visits: dict[Measure, str]) -> list[Measure]:
        """Those that it cannot share a visit with."""
        kinds = (what, "") if what else ("", KERATOMETRY, REFRACTION)
        return [
            m for m in visits if what_is_measured(table, m) in kinds and header_of(table, m).method == header.method
        ]

    leads = all(place < _place(table, other) for other in like(after) or after)
    is_late = "residual" in header.senses or "achieved" in header.senses
    if what in _CORNEAL and not like(before) and (after or not before) and (leads or not like(after)):
        return first_visit, "Biometry with no time of its own is taken to be from before surgery."
    if header.unknown and not is_late and (before or not leads):
        return None
    if not after and (like(before) or is_late or _follows_surgery(table, measure, list(before))):
        return _AFTER, "The other readings are from before surgery, so it is taken to be from after."
    if is_late and not like(after):
        return list(after.values())[-1], "What is left after surgery is taken to be from the last visit."
    if not like(before) and leads:
        return first_visit, "It stands ahead of the visits after surgery, so it is taken to be from before."
    to_its_left = [m for m in timed if _place(table, m) < place]
    if to_its_left and not like({m: visit for m, visit in timed.items() if visit == timed[to_its_left[-1]]}):
        return (before | after)[to_its_left[-1]], "It is taken to be from the visit that it stands with."
    return None


def _are_numbered_after_the_first(names: list[str]) -> bool:
    """Such as a word, "3 μήνες" and "12 μήνες" in a language that is not known."""
    times = [visit_time(name) for name in names]
    return len(names) > 2 and times[0] is None and None not in times[1:] and not any(map(str.isdecimal, names[0]))


def _around_surgery(table: Table, measure: Measure, measures: Sequence[Measure]) -> tuple[str, str] | None:
    """No header names a visit, but a lens, or a cylinder that is called residual, may divide them."""
    later = [
        m
        for m in measures
        if "residual" in header_of(table, m).senses
        or (what_is_measured(table, m) == REFRACTION and _follows_surgery(table, m, measures[:1]))
    ]
    if len(later) != 1 or measures[0] in later:
        return None
    if measure in later:
        return _AFTER, "It is residual or follows the lens, so it is taken to be from after surgery."
    return _BEFORE, "It is taken to be from before surgery."


def _follows_surgery(table: Table, measure: Measure, earlier: Sequence[Measure]) -> bool:
    """Whether columns about the lens or the treatment lie between it and the earlier readings."""
    start = max(_place(table, other) for other in earlier)
    between = table.columns[start : _place(table, measure)]
    return any(meanings(table)[c].purpose in ("lens", "treatment") for c in between if c in meanings(table))


def _is_before(visit: str) -> bool:
    return says_before_surgery(visit) or says_baseline(visit)


def _place(table: Table, measure: Measure) -> int:
    return table.columns.index(table[measure.axis or ""])
