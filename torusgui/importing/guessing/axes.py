"""Which blocks are readings of the eye's own astigmatism, and what the others seem to be."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from torusgui.importing.guessing import arithmetic
from torusgui.importing.guessing.blocks import Block, find_blocks
from torusgui.importing.guessing.columns import meanings
from torusgui.importing.guessing.measures import solved_blocks
from torusgui.importing.meaning.headers import POSTERIOR
from torusgui.importing.meaning.times import is_last
from torusgui.importing.meaning.values import numbers_in
from torusgui.importing.meaning.vocabulary import words_of
from torusgui.importing.roles import Measure
from torusgui.importing.table import Column, Table
from torusgui.stats.arrays import Array

_OTHER_AXES = {
    "lens": "the axis of a lens",
    "incision": "the incision",
    "target": "a target",
    "prediction": "a predicted axis",
    "change": "a change that was already worked out",
    "treatment": "a planned treatment",
    "other_eye": "the fellow eye's",
}
_MOST_COMPARED = 40
_LENS_TURN = 25.0  # degrees; few lenses lie further than this from where they were meant to


class Other(NamedTuple):
    """An axis that is no visit."""

    measure: Measure
    purpose: str
    seems: str


class Axes(NamedTuple):
    measures: list[Measure]
    others: dict[Column, Other]


def find_axes(table: Table) -> Axes:
    measures = {block: solved.measure for block, solved in solved_blocks(table).items()}
    others: dict[Column, Other] = {}

    def set_apart(block: Block, purpose: str, seems: str) -> None:
        measure = measures.pop(block)
        others[table[measure.axis or ""]] = Other(measure, purpose, seems)

    for block, purpose in _purposes(table, measures).items():
        set_apart(block, purpose, _OTHER_AXES[purpose])
    for first, second in combinations([block for block, m in measures.items() if not m.cylinder][:_MOST_COMPARED], 2):
        if first in measures and second in measures and _are_one_reading(first, second):
            kept, dropped = (second, first) if first.about.meridian == "flat" else (first, second)
            set_apart(dropped, "", f"the other meridian of “{measures[kept].axis}”")
    for block, (purpose, seems) in _derived(table, measures).items():
        set_apart(block, purpose, seems)
    sized = [block for block in measures if block.of("size", "K", "K with axis", "whole", "x")]
    for block in [block for block in measures if block not in sized and _is_a_stray(block, measures[block], sized)]:
        set_apart(block, "", "some other angle, with no cylinder")
    for block in [block for block in measures if block.about.series == POSTERIOR and not measures[block].cylinder]:
        set_apart(block, "", "an axis of the back of the cornea")
    for block in measures:
        for part in block.of("axis") if not measures[block].cylinder else ():
            if part.name != (kept_axis := measures[block].axis):
                others[part.column] = Other(Measure(part.name), "", f"the other meridian of “{kept_axis}”")
    return Axes(list(measures.values()), others)


def _purposes(table: Table, measures: dict[Block, Measure]) -> dict[Block, str]:
    """By their headers. Where there is a lens, a lone axis that is planned, or that keeps to the lens's, is its own."""
    purposes = {block: block.about.purpose for block in measures if block.about.purpose in _OTHER_AXES}
    predicted = [_known_words(block) for block, purpose in purposes.items() if purpose == "prediction"]
    # A header that has an unknown word where a prediction's has the calculator's name is another calculator's.
    unknown = [
        block for block in measures if block.about.unknown and block.about.time is None and block not in purposes
    ]
    purposes |= {block: "prediction" for block in unknown if _known_words(block) in filter(None, predicted)}
    lone = [block for block, m in measures.items() if not m.cylinder and block.of("axis") == block.parts]
    names_lens = any("lens" in about.senses for about in meanings(table).values())
    has_achieved = any("achieved" in block.about.senses for block in lone)
    if not (names_lens or has_achieved or any(block.about.purpose == "target" for block in lone)):
        return purposes
    has_sizes = any(block.of("size", "K", "whole") for block in find_blocks(table))
    for block in lone:
        is_planned = purposes.get(block) in ("target", "treatment") or (
            purposes.get(block) == "prediction" and not block.about.senses & {"residual", "after"}
        )
        says_lens = "achieved" in block.about.senses or ("lens" in block.about.senses and has_sizes)
        if is_planned or (says_lens and block not in purposes):
            purposes[block] = "lens"
    planned = next((block.of("axis")[0] for block in lone if purposes.get(block) == "lens"), None)
    for block in (block for block in lone if block not in purposes and not block.parts[0].hint):
        is_later = (block.about.time or 0) > 0
        if planned and is_later and arithmetic.are_parallel(planned.column, block.parts[0].column, _LENS_TURN):
            purposes[block] = "lens"
    return purposes


def _known_words(block: Block) -> set[str]:
    words = words_of(block.parts[0].name)
    return {word.key for word in words if word.key in block.about.stem and word.senses - {"prediction"}}


def _is_a_stray(block: Block, measure: Measure, sized: list[Block]) -> bool:
    """Such as a doubled angle, among readings that have cylinders."""
    times = {other.about.time for other in sized} - {None}
    numbers = numbers_in(block.parts[0].column)
    is_doubled = np.sum(numbers > 180) > 0.1 * len(numbers)
    adds_nothing = block.about.time is None or (
        block.about.time in times and not (block.about.series or block.about.method)
    )
    return len(times) > 1 and not measure.cylinder and bool(is_doubled or adds_nothing)


def _are_one_reading(first: Block, second: Block) -> bool:
    """The flat and the steep meridian of the same cornea, under headers that do not say so."""
    one, other = first.one("axis"), second.one("axis")
    has_rows = one and other and np.logical_and(one.column.codes, other.column.codes).sum() > 5
    return bool(one and other and has_rows and arithmetic.are_perpendicular(one.column, other.column, within=1.5))


def _derived(table: Table, measures: dict[Block, Measure]) -> dict[Block, tuple[str, str]]:
    """Blocks that were worked out from others: the same reading in another form, the last visit again, or a change."""
    blocks = list(measures)[:_MOST_COMPARED] if len(measures) > 2 else []
    vectors = dict(zip(blocks, arithmetic.some_vectors(table, [measures[block] for block in blocks]), strict=True))
    found: dict[Block, tuple[str, str]] = {}
    for block in blocks[::-1]:
        fellows = [b for b in blocks if b is not block and b not in found and b.about.side == block.about.side]
        if derived := _derivation(block, {fellow: vectors[fellow] for fellow in fellows}, vectors[block], measures):
            found[block] = derived
    return found


def _derivation(
    block: Block, fellows: dict[Block, Array], own: Array, measures: dict[Block, Measure]
) -> tuple[str, str] | None:
    about = block.about
    # A size with WTR or ATR says less than the Ks beside it, and only its size can agree with theirs.
    is_upright = not block.of("axis", "K with axis") and bool(np.nanmax(np.abs(own.imag), initial=0) < 1e-9)
    for fellow, vectors in fellows.items():
        is_same_kind = (fellow.about.time, fellow.about.method) == (about.time, about.method)
        compared = (np.abs(own), np.abs(vectors)) if is_upright else (own, vectors)
        if is_same_kind and arithmetic.are_alike(*compared, within=0.06):
            return "", f"“{measures[fellow].axis}” in another form"
    timed = sorted((fellow for fellow in fellows if fellow.about.time is not None), key=lambda b: b.about.time or 0)
    if is_last(about.time) or about.time is None:
        latest = np.full(len(own), np.nan, dtype=complex)
        for fellow in (fellow for fellow in timed if fellow.about.series == about.series):
            latest = np.where(np.isnan(fellows[fellow]), latest, fellows[fellow])
        if len(timed) > 1 and arithmetic.are_alike(own, latest, within=1e-6):
            return "", "a copy of each eye's last visit"
    if about.time is None:
        for earlier, later in combinations(timed[:8], 2):
            change = fellows[later] - fellows[earlier]
            if any(arithmetic.are_alike(own, sign * change, within=0.15) for sign in (1, -1)):
                return "change", _OTHER_AXES["change"]
    return None
