"""The groups that a column names, and the names that may be slips of the keyboard."""

import re

import numpy as np

from torusgui.importing.meaning.identity import categories
from torusgui.importing.table import Column, fold
from torusgui.stats.arrays import Array

_MOST_COMPARED = 40


def slips_in(column: Column) -> dict[str, str]:
    """Each doubtful name, folded, with the commoner one that it seems meant for."""
    codes, labels = categories(column)
    if len(labels) > _MOST_COMPARED:
        return {}
    counts = np.bincount(codes[codes >= 0], minlength=len(labels))
    commonest_first = np.argsort(-counts, kind="stable").tolist()
    slips: dict[str, str] = {}
    for rank, rare in enumerate(commonest_first):
        for common in (common for common in commonest_first[:rank] if fold(labels[common]) not in slips):
            is_rare = counts[rare] <= max(2, 0.1 * counts[common]) and counts[common] >= 3 * counts[rare]
            one, other = fold(labels[rare]), fold(labels[common])
            if _differ_in_marks_alone(one, other) or (is_rare and _are_a_letter_apart(one, other)):
                slips[one] = labels[common]
                break
    return slips


def rows_with_slips(column: Column) -> Array:
    slips = slips_in(column)
    return column.map(lambda cell: fold(cell) in slips, bool)


def without_slips(column: Column) -> Column:
    slips = slips_in(column)
    return column.rewritten(lambda cell: slips.get(fold(cell), cell))


def _differ_in_marks_alone(one: str, other: str) -> bool:
    """A plus, a comparison or a decimal point changes the meaning."""
    plain = [re.sub(r"[^\w+<>=≤≥.]|_|(?<!\d)\.|\.(?!\d)", "", name) for name in (one, other)]
    return plain[0] == plain[1] and any(map(str.isalpha, one))


def _are_a_letter_apart(rare: str, common: str) -> bool:
    """One is added, lost, changed or swapped with the next. Group C is not a slip for Group A, nor 2.4 for 2.2."""
    start = next((place for place, (a, b) in enumerate(zip(rare, common, strict=False)) if a != b), None)
    start = min(len(rare), len(common)) if start is None else start
    ours, theirs = rare[start:], common[start:]
    if ours[1:] == theirs:
        return not ours[0].isdecimal()
    word = re.split(r"[\W_]", common[:start])[-1] + re.split(r"[\W_]", theirs)[0]
    is_edit = theirs[1:] in (ours, ours[1:]) or ours == theirs[1::-1] + theirs[2:]
    is_garbled = not ours[:1].isascii() and common.isascii()
    return is_edit and (is_garbled or (len(word) > 2 and word.isalpha() and word.isascii()))
