"""Arrange a table's measures as visits and series, in order of time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.arithmetic import seem_fellow_eyes
from torusgui.importing.guessing.columns import about
from torusgui.importing.guessing.measures import header_of
from torusgui.importing.guessing.series import series_names, what_is_measured
from torusgui.importing.meaning.headers import POSTERIOR, Meaning
from torusgui.importing.meaning.times import (
    are_in_known_order,
    days_after_surgery,
    is_vague,
    names_a_time,
    says_baseline,
    says_before_surgery,
    split_time,
    visit_time,
)
from torusgui.importing.meaning.vocabulary import senses_in, without, words_of
from torusgui.importing.roles import Measure, Reading, Side
from torusgui.importing.table import Table, listed

_DIRECTIONS = {"θ", "φ", "theta", "phi", "direction"}


def by_eye(table: Table, measures: list[Measure]) -> tuple[tuple[Side, ...], list[tuple[Measure, ...]]]:
    """The sides on a row, and each reading's measures. There are none if right and left columns do not pair up."""
    right, left = ([m for m in measures if header_of(table, m).side == side] for side in ("OD", "OS"))
    if not (right and left):
        return (_only_side(measures),), [(measure,) for measure in measures]
    if len(right) != len(left) or 2 * len(right) != len(measures):
        return ("OD", "OS"), []

    def reading_of(measure: Measure) -> tuple[object, ...]:
        header = header_of(table, measure)
        return header.time, header.method, header.unknown, what_is_measured(table, measure)

    # The left eye's columns must pair with the right eye's, in whatever order the file has them.
    pairs = []
    for measure in right:
        twin = next((other for other in left if reading_of(other) == reading_of(measure)), left[0])
        left.remove(twin)
        pairs.append((measure, twin))
    return ("OD", "OS"), list(pairs)


def named(
    table: Table, columns: Sequence[tuple[Measure, ...]], row_per_visit: bool, visits: Sequence[str] | None = None
) -> tuple[Reading, ...]:
    """Each with the names of its visit and series, in the order given. `visits` overrule what the headers say."""
    firsts = [measures[0] for measures in columns]
    names = list(visits or (visit_name(table, measure) for measure in firsts))
    are_repeats = not row_per_visit and _are_repeats(names)
    if row_per_visit or (_are_methods(table, firsts, names) and not are_repeats):
        whens, extras = [""] * len(names), names
    else:
        whens, extras = _with_extras_split_off(names)
    series = series_names(table, firsts, whens, extras)
    readings = [Reading(*each, is_repeat=are_repeats) for each in zip(columns, whens, series, strict=True)]
    counts = Counter((reading.visit, reading.series) for reading in readings)

    def told_apart(reading: Reading, name: str) -> Reading:
        column = reading.measures[0].axis or ""
        if counts[reading.visit, reading.series] == 1 and (reading.visit or reading.series or row_per_visit):
            return reading
        if not row_per_visit and name != reading.visit and names.count(name) == 1:
            return replace(reading, visit=name)
        if row_per_visit or (reading.visit and names_a_time(reading.visit)):
            return replace(reading, series=column)
        is_lone_plain = counts["", ""] == 1 and len(readings) > 1 and not any(whens)
        return replace(reading, series=column) if is_lone_plain else replace(reading, visit=column)

    return tuple(map(told_apart, readings, names))


def visit_name(table: Table, measure: Measure) -> str:
    """As the headers give it, or else the sheet."""
    header = header_of(table, measure)
    name = header.name
    if header.time is not None:
        # A word that only some of the block's columns have is not part of its visit's name.
        own = [w for w in words_of(name) if not (w.senses or w.is_number or w.key in header.unknown)]
        shared = without(name, own)
        # A bare number would pass for a visit's, where it may only end a code.
        name = shared if own and not shared.isdecimal() else name
        name = explained(table, name)
    if header.time is None and measure.cylinder and names_a_time(of_cylinder := about(table, measure.cylinder).name):
        name = of_cylinder
    if measure.axis and not names_a_time(name) and table.source.parts:
        # A column that one sheet alone has may be of the visit or the device that the sheet is named after.
        sheets = set(table.sheet_of_rows[table[measure.axis].codes > 0].tolist())
        if len(sheets) == 1 and _names_a_reading(sheet := table.source.parts[sheets.pop() - 1], header):
            return sheet
    if name.isdecimal():
        return f"Scan {name}" if "device" in header.senses else f"Visit {name}"
    is_filler = all(word.means("plain", "residual", "front", "average") for word in words_of(name))
    return "" if is_filler else name


def _names_a_reading(sheet: str, header: Meaning) -> bool:
    return names_a_time(sheet) or ("device" in senses_in(sheet) and not header.method)


def explained(table: Table, visit: str) -> str:
    """With what the file's key says of a code such as V1."""
    time = None if days_after_surgery(visit) is not None or says_before_surgery(visit) else visit_time(visit)
    return next((f"{visit} ({when})" for number, when in table.key.visits if number == time), visit)


def are_timed(readings: Sequence[Reading]) -> bool:
    return len({visit_time(reading.visit) for reading in readings}) > 1


def in_order(table: Table, readings: tuple[Reading, ...], has_eye_column: bool) -> tuple[tuple[Reading, ...], Finding]:
    """For a file with a column for each visit."""
    visits = list(dict.fromkeys(reading.visit for reading in readings))
    axes = [reading.measures[0].axis or "" for reading in readings]
    if len(visits) == 1:
        return readings, Finding("order", "for", "The headers name different kinds of measurement, not visits.")
    if readings[0].is_repeat:
        return _sorted(readings), Finding("order", "for", "The headers name repeated scans, not visits.")
    are_headed = all(about(table, axis).kind for axis in axes) or all(map(names_a_time, visits))
    if are_headed and _is_order_known(readings):
        return _sorted(readings), Finding("order", "for", "The headers give the order of the visits.")
    could_be_both_eyes = len(axes) == 2 and len(readings[0].measures) == 1 and not has_eye_column
    are_directions = any(word.key in _DIRECTIONS for axis in axes for word in words_of(axis))
    if could_be_both_eyes and not are_directions and seem_fellow_eyes(table[axes[0]], table[axes[1]]):
        text = (
            f"“{axes[0]}” and “{axes[1]}” seem to be right and left eyes, not two visits: they agree better when one "
            "is mirrored."
        )
        return readings, Finding("fellow_eyes", "against", text, tuple(axes))
    text = f"Are {listed(axes[:-1])} and “{axes[-1]}” visits of the same eye, in that order? Their headers do not say."
    return readings, Finding("order", "none", text, tuple(axes))


def last_before_surgery(visits: Sequence[str]) -> str | None:
    """Of visits in order. There must be one after it, unless it is the only one."""
    before = [visit for visit in visits if says_before_surgery(visit)] or list(filter(says_baseline, visits[:1]))
    return before[-1] if before and (before[-1] != visits[-1] or len(visits) == 1) else None


def _is_order_known(readings: Sequence[Reading]) -> bool:
    """Within each series. "Post-op" in one and "3 months" in another need no order."""
    times: dict[str, list[float | None]] = {}
    for reading in readings:
        times.setdefault(reading.series, []).append(visit_time(reading.visit))
    return all(are_in_known_order(own) or _keep_time_around_a_vague_one(own) for own in times.values())


def _keep_time_around_a_vague_one(times: list[float | None]) -> bool:
    """If the other visits stand in order of time, a plain "post-op" among them is in its place too."""
    others = [time for time in times if time is not None and not is_vague(time)]
    return len(others) == len(times) - 1 > 1 and None not in times and others == sorted(set(others))


def _sorted(readings: Sequence[Reading]) -> tuple[Reading, ...]:
    """A visit that is only "post-op" stays behind the one that it follows in the file."""
    times: dict[str, float] = {}
    latest = 0.0
    for reading in readings:
        time = visit_time(reading.visit) or 0.0
        times.setdefault(reading.visit, max(time, latest + 1e-3) if is_vague(time) else time)
        latest = times[reading.visit]
    return tuple(sorted(readings, key=lambda reading: (times[reading.visit], reading.series.startswith(POSTERIOR))))


def _are_repeats(names: list[str]) -> bool:
    are_numbered = all(visit_time(name) is not None and not names_a_time(name) for name in names)
    is_retest = all(name.casefold() in ("test", "retest") for name in names)
    says_so = all("repeat" in senses_in(name) for name in names)
    return len(set(names)) > 1 and says_so and (are_numbered or is_retest)


def _are_methods(table: Table, measures: list[Measure], names: list[str]) -> bool:
    """Beside a device that is known, a name that says no time is another device's."""
    senses = [header_of(table, m).senses | senses_in(name) for m, name in zip(measures, names, strict=True)]
    are_known = [bool(own & {"device", "instrument"}) for own in senses]
    # The number in an unknown device's name is its model's.
    are_untimed = [
        visit_time(name) is None or not (known or names_a_time(name))
        for name, known in zip(names, are_known, strict=True)
    ]
    return any(are_known) and all(are_untimed)


def _with_extras_split_off(names: list[str]) -> tuple[list[str], list[str]]:
    """Where two readings are of one time, the rest of each name tells them apart."""
    times = [visit_time(name) for name in names]
    # A number beside a word that is not known may count weeks in one name and months in another.
    are_bare = any(
        not names_a_time(name) and any(not word.senses and not word.is_number for word in words_of(name))
        for name in names
    )
    if None in times or len(set(times)) == len(times) or (are_bare and len(set(names)) > len(set(times))):
        return names, [""] * len(names)
    parts = [split_time(name) for name in names]
    first_names: dict[float | None, str] = {}
    whens = [first_names.setdefault(t, when or name) for t, name, (when, _) in zip(times, names, parts, strict=True)]
    return whens, [rest if any(not word.means("plain") for word in words_of(rest)) else "" for _, rest in parts]


def _only_side(measures: list[Measure]) -> Side:
    """Short words such as "le" and "re" mean other things too, so here only the plain ones count."""
    headers = [{word.key for word in words_of(measure.axis or "")} for measure in measures] or [set()]
    if all(words & {"od", "right"} for words in headers):
        return "OD"
    return "OS" if all(words & {"os", "left"} for words in headers) else ""
