"""The columns that are like some others, at another visit or for the other eye, and so follow an edit of them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from torusgui.importing.guessing.columns import about, once_per_table
from torusgui.importing.guessing.solver import part_of
from torusgui.importing.meaning.headers import MEASURED_KINDS
from torusgui.importing.meaning.times import names_a_time, split_time
from torusgui.importing.meaning.vocabulary import words_of
from torusgui.importing.table import Table

_MOST_COLUMNS = 600
_NO_HEADER = re.compile(r"Column [A-Z]+")
_COPY_NUMBER = re.compile(r" \(\d+\)$")
_Occasion = tuple[str, str]
_Likeness = tuple[tuple[str, ...], int]


def header_of(name: str) -> str:
    """Without what the reader added to tell columns apart."""
    return "" if _NO_HEADER.fullmatch(name) else _COPY_NUMBER.sub("", name)


def like_columns(table: Table, names: Sequence[str]) -> list[dict[str, str]]:
    """The sets of columns that repeat these at another visit or for the other eye. Each maps its columns to theirs."""
    found, taken = [], set(names)
    for mapping in (*_named_alike(table, names), *_laid_out_alike(table, names)):
        if taken.isdisjoint(mapping.values()):
            found.append(mapping)
            taken.update(mapping.values())
    return found


@once_per_table
def _likenesses(table: Table) -> dict[str, tuple[_Occasion, _Likeness]]:
    """Each header's visit and eye, and its other words. Under each visit, the second "Axis" is like the second."""
    seen: Counter[object] = Counter()
    found = {}
    for name in table.names:
        when, rest = split_time(header_of(name))
        occasion = when.casefold(), about(table, name).side
        words = tuple(word.key for word in words_of(rest) if not word.means("right", "left"))
        found[name] = occasion, (words, seen[occasion, words])
        seen[occasion, words] += 1
    return found


def _named_alike(table: Table, names: Sequence[str]) -> Iterator[dict[str, str]]:
    known = _likenesses(table)
    likenesses = {name: known[name][1] for name in names}
    if len({known[name][0] for name in names}) > 1 or not all(words for words, _ in likenesses.values()):
        return
    by_occasion: dict[_Occasion, dict[_Likeness, str]] = {}
    for name, (occasion, likeness) in known.items():
        by_occasion.setdefault(occasion, {})[likeness] = name
    for columns in by_occasion.values():
        if all(likeness in columns for likeness in likenesses.values()):
            yield {name: columns[likeness] for name, likeness in likenesses.items()}


def _laid_out_alike(table: Table, names: Sequence[str]) -> Iterator[dict[str, str]]:
    """For headers that repeat or are not understood. One column alone is too little to go on."""

    def holds(name: str) -> str:
        return part.holds if (part := part_of(table, name)) else ""

    def says(name: str) -> tuple[object, ...]:
        header = about(table, name)
        return header.kind if header.kind in MEASURED_KINDS else "", header.meridian, header.series, header.purpose

    # One K with its axis looks just like the other half of its own reading.
    if len(names) < 2 or [holds(name) for name in names].count("K") == 1:
        return
    every, places = table.names[:_MOST_COLUMNS], [table.names.index(name) for name in names]
    said = {name: says(name) for name in (*every, *names)}
    for shift in range(-min(places), len(every) - max(places)):
        mapping = {name: every[place + shift] for name, place in zip(names, places, strict=True)}
        if any(said[ours] != said[theirs] for ours, theirs in mapping.items()):
            continue
        headers = [about(table, other) for other in mapping.values()]
        is_one_visit = len({header.time for header in headers if names_a_time(header.name)}) < 2
        if is_one_visit and all(holds(ours) == holds(theirs) != "" for ours, theirs in mapping.items()):
            yield mapping
