"""Put several sheets or files into one table, with a column that says where each row came from."""

import hashlib
from collections import defaultdict
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from pathlib import Path

import numpy as np

from torusgui.clinic.rows import SHEET_STRIDE
from torusgui.errors import InputError
from torusgui.importing.formats.grid import MAX_ROWS, check_size, printable, too_many_rows
from torusgui.importing.meaning.headers import MEASURED_KINDS, meaning
from torusgui.importing.meaning.times import names_a_time, split_time
from torusgui.importing.meaning.vocabulary import senses_in, without, words_of
from torusgui.importing.table import Column, Key, RowSet, Source, Table, fold

MOST_PARTS = 200
_MOST_ROWS_PER_PATIENT = 16
_SHARED_ROLES = (("patient", "identifier"), ("eye",), ("group",))


def belongs_with(table: Table, main: Table) -> bool:
    """Whether a sheet is part of the same study: it has most of the same columns, or the patient and something more."""
    shared = set(map(fold, _named_like(main, table).names)) & set(map(fold, main.names))
    has_same_columns = len(shared) > max(len(table.names), len(main.names)) / 2
    return len(table) > 0 and (has_same_columns or _has_same_patients(table, main))


def _has_same_patients(table: Table, main: Table) -> bool:
    def tie(own: Column, known: Column) -> bool:
        is_about_patients = fold(own.name) == fold(known.name) or meaning(own.name).kind == "patient"
        shared = len(set(own.values[1:]) & set(known.values))
        return is_about_patients and shared > (min(len(own.values), len(known.values)) - 1) / 2

    ours, theirs = (_of_kinds(either, _SHARED_ROLES[0]) for either in (table, main))
    # Both may start with the same column, under a header that is not known.
    if (
        fold(table.names[0]) == fold(main.names[0])
        and not meaning(main.names[0]).kind
        and len(main.columns[0].values) > 9
    ):
        ours, theirs = [*ours, table.columns[0]], [*theirs, main.columns[0]]
    return len(table.columns) > 1 and any(tie(own, known) for own in ours for known in theirs)


def combined(tables: list[Table]) -> Table:
    if len(tables) == 1:
        return _noting_its_sheet(tables[0])
    if len(tables) > MOST_PARTS:
        raise InputError(f"and those with it are {len(tables)} sheets, and at most {MOST_PARTS} can be one study.")
    if sum(map(len, tables)) > MAX_ROWS:
        raise too_many_rows()
    if are_patients := _is_a_sheet_per_patient(tables):
        tables = [_without_names(table, number) for number, table in enumerate(tables, 1)]
    tables = _with_plain_axes_told_apart(_with_methods_in_headers(tables))
    tables = [_named_like(tables[0], table) for table in tables]
    names = {fold(name): name for table in reversed(tables) for name in table.names}
    order = dict.fromkeys(fold(name) for table in tables for name in table.names)
    check_size(sum(map(len, tables)), len(order))
    sources = [table.source for table in tables]
    parts = [source.sheet or "" for source in sources] if are_patients else _part_names(sources)
    origins = [] if are_patients else _origin_columns(tables, parts, set(names))
    source = _source(sources, parts)
    if are_patients:
        files = len({own.name for own in sources})
        note = "Each sheet holds one patient, and may be named after them, so patients go by their sheet's number."
        source = replace(source, name=f"{files} files" if files > 1 else source.name, notes=(*source.notes, note))
    ignored: dict[str, tuple[int, ...]] = {}
    row_sets: dict[str, RowSet] = {}
    for number, table in enumerate(tables, 1):
        for reason, rows in table.ignored.items():
            ignored[reason] = ignored.get(reason, ()) + _in_sheet(number, rows)
        for found in table.row_sets:
            before = row_sets[found.key].rows if found.key in row_sets else ()
            row_sets[found.key] = replace(found, rows=before + _in_sheet(number, found.rows))
    return Table(
        source,
        (*(_stacked(names[key], tables) for key in order), *origins),
        np.concatenate([table.rows + number * SHEET_STRIDE for number, table in enumerate(tables, 1)]),
        ignored,
        tuple(row_sets.values()),
        tuple(column.name for column in origins),
        tuple(original for table in tables for original in table.originals),
        reduce(Key.together_with, (table.key for table in tables)),
    )


def _noting_its_sheet(table: Table) -> Table:
    source = table.source
    if len(source.sheets) < 2 or source.sheet is None:
        return table
    note = f"Read from sheet {source.sheets.index(source.sheet) + 1} of the workbook's {len(source.sheets)}."
    return replace(table, source=replace(source, notes=(note, *source.notes)))


def _in_sheet(number: int, rows: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(row + number * SHEET_STRIDE for row in rows)


def _of_kinds(table: Table, kinds: tuple[str, ...]) -> list[Column]:
    return [column for column in table.columns if meaning(column.name).kind in kinds]


def _only(table: Table, kinds: tuple[str, ...]) -> Column | None:
    found = _of_kinds(table, kinds)
    return found[0] if len(found) == 1 else None


def _is_a_sheet_per_patient(tables: list[Table]) -> bool:
    """Such sheets or files are named after people. Those of an arm or a visit hold several patients."""

    def has_one_patient(table: Table) -> bool:
        if patients := [c for c in _of_kinds(table, _SHARED_ROLES[0]) if "serial" not in senses_in(c.name)]:
            return any(len(column.values) <= 2 for column in patients)
        has_visits = any(c in _of_kinds(table, ("visit", "date")) or names_a_time(c[0]) for c in table.columns)
        return len(table) <= (_MOST_ROWS_PER_PATIENT if has_visits else 2)

    return sum(map(has_one_patient, tables)) > max(1, 0.7 * len(tables))


def _without_names(table: Table, number: int) -> Table:
    """With a column that numbers its patient, if it has none."""
    source = replace(table.source, sheet=f"Sheet {number}", sheets=(), heading="")
    if _of_kinds(table, ("patient",)):
        return replace(table, source=source)
    patient = Column.of("Patient", [f"#{number}"] * len(table))
    return replace(table, source=source, columns=(patient, *table.columns))


def _with_methods_in_headers(tables: list[Table]) -> list[Table]:
    """Sheets named "Keratometry" and "Refraction", or after devices, hold different readings under the same headers."""
    names = [table.source.heading or table.source.sheet or "" for table in tables]
    are_methods = all(
        (meaning(name).series or "device" in senses_in(name)) and not names_a_time(name) for name in names
    )
    measured = [[column for column in table.columns if meaning(column.name).kind in MEASURED_KINDS] for table in tables]
    if (
        not are_methods
        or len(set(names)) < len(names)
        or not set.intersection(*({c.name for c in own} for own in measured))
    ):
        return tables
    return [
        _renamed(table, {column: f"{name} {column.name}" for column in own})
        for table, name, own in zip(tables, names, measured, strict=True)
    ]


def _with_plain_axes_told_apart(tables: list[Table]) -> list[Table]:
    """One sheet's "Axis" may follow K1, and another's a cylinder. Stacked, they would be one column."""
    follows: dict[str, set[tuple[str, str]]] = defaultdict(set)
    pairs = [[(a, b) for a, b in pairwise(table.columns) if _is_plain_axis(b)] for table in tables]
    for before, axis in (pair for own in pairs for pair in own):
        follows[fold(axis.name)].add((meaning(before.name).kind, meaning(before.name).mark))
    if all(len(found) == 1 for found in follows.values()):
        return tables
    return [
        _renamed(
            table, {axis: f"{before.name} axis" for before, axis in own if meaning(before.name).kind in MEASURED_KINDS}
        )
        for table, own in zip(tables, pairs, strict=True)
    ]


def _is_plain_axis(column: Column) -> bool:
    about = meaning(column.path[-1] if column.path else column.name)
    return about.kind == "axis" and not about.stem and not about.meridian


def _renamed(table: Table, names: dict[Column, str]) -> Table:
    names = {column: name for column, name in names.items() if name == column.name or name not in table.names}
    by_name = {column.name: name for column, name in names.items()}
    originals = tuple(replace(o, names=tuple(by_name.get(name, name) for name in o.names)) for o in table.originals)
    columns = tuple(replace(c, name=names[c], path=()) if names.get(c, c.name) != c.name else c for c in table.columns)
    return replace(table, columns=columns, originals=originals)


def _named_like(first: Table, table: Table) -> Table:
    """One sheet's "ID" is another's "Patient", and its "Axis pre" another's "Pre-op axis"."""
    names = {_only(table, kinds): model.name for kinds in _SHARED_ROLES if (model := _only(first, kinds))}
    ours, theirs = _unshared_measures(table, first), _unshared_measures(first, table)
    names |= {found[0]: theirs[sense][0].name for sense, found in ours.items() if len(found) == len(theirs[sense]) == 1}
    return _renamed(table, {column: name for column, name in names.items() if column})


def _unshared_measures(table: Table, other: Table) -> dict[object, list[Column]]:
    """By what their headers mean."""
    found: dict[object, list[Column]] = defaultdict(list)
    known = set(map(fold, other.names))
    for column in table.columns:
        about = meaning(column.name)
        if fold(column.name) not in known and about.kind in ("axis", "cylinder", "sphere", "curvature"):
            when = about.stem if about.time is None else (about.time, about.unknown)
            found[about.kind, about.side, about.meridian, about.series, about.purpose, when].append(column)
    return found


def _stacked(name: str, tables: list[Table]) -> Column:
    found = [next((column for column in table.columns if fold(column.name) == fold(name)), None) for table in tables]
    places, codes = {"": 0}, []
    for table, column in zip(tables, found, strict=True):
        if column is None:
            codes.append(np.zeros(len(table), dtype=np.int32))
        else:
            codes.append(column.map(lambda value: places.setdefault(value, len(places)), np.int32))
    present = [column for column in found if column]
    uncalculated = any(column.uncalculated for column in present)
    return replace(present[0], name=name, codes=np.concatenate(codes), values=list(places), uncalculated=uncalculated)


def _part_names(sources: list[Source]) -> list[str]:
    files = [Path(source.name).stem for source in sources]
    if len({source.sha256 for source in sources}) == 1 and len(set(files)) == 1:
        has_sheets = len({source.sheet for source in sources}) > 1
        names = [printable(f"{source.sheet if has_sheets else ''} {source.heading}") or files[0] for source in sources]
    else:
        short = _without_shared_words(files)
        names = [
            f"{name} {printable(source.heading or source.sheet or '')}".strip() if files.count(file) > 1 else name
            for name, file, source in zip(short, files, sources, strict=True)
        ]
    return [name if name and names.count(name) == 1 else f"{name} ({n})".strip() for n, name in enumerate(names, 1)]


def _without_shared_words(names: list[str]) -> list[str]:
    """Of trial_preop and trial_1_month, the parts that differ. Words of time stay, as "month" must with its number."""
    shared = set.intersection(*({word.key for word in words_of(name)} for name in names))
    if not all(map(names_a_time, names)):
        short = [without(name, (word for word in words_of(name) if word.key in shared)) for name in names]
        return [
            kept if any(map(str.isalpha, kept)) else without(name, ()) for kept, name in zip(short, names, strict=True)
        ]
    timely = {
        word.key for name in names for word in words_of(split_time(name)[0]) if not word.is_number or len(word.key) < 4
    }
    return [without(name, (word for word in words_of(name) if word.key in shared - timely)) for name in names]


def _origin_columns(tables: list[Table], parts: list[str], taken: set[str]) -> list[Column]:
    """The sheet's name or, where names such as "Phaco 1 month" say both, its visit and its group."""
    kind = "Sheet" if len({table.source.name for table in tables}) == 1 else "File"
    times, rests = zip(*map(split_time, parts), strict=True)
    says_both = all(map(names_a_time, parts)) and all(rests) and len(set(rests)) > 1 and len(set(times)) < len(times)
    values = {f"{kind}'s visit": times, f"{kind}'s group": rests} if says_both else {kind: tuple(parts)}
    sheet = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    return [
        Column.of(f"{name} name" if fold(name) in taken else name, cells).take(sheet) for name, cells in values.items()
    ]


def _source(sources: list[Source], parts: list[str]) -> Source:
    files = {source.name: source.sha256 for source in sources}
    first = sources[0]
    notes: tuple[str, ...] = (f"Read from {len(sources)} sheets, which are numbered in the order in which they come.",)
    if len(files) > 1:
        digest = hashlib.sha256("".join(files.values()).encode()).hexdigest()
        first = Source(f"{first.name} and {len(files) - 1} more", digest)
        notes = (f"Read from {len(files)} files. Their {len(sources)} sheets are numbered in the order of opening.",)
    notes += tuple(dict.fromkeys(note for source in sources for note in source.notes))
    return replace(first, notes=notes, parts=tuple(parts), heading="")
