"""Which part of a measurement each column holds. Its values come first, and its header decides what they leave open."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from torusgui.clinic.notation import read_cylinder
from torusgui.clinic.study import KERATOMETRY
from torusgui.importing.guessing.arithmetic import are_no_axes
from torusgui.importing.guessing.columns import meanings, of_kind, once_per_table
from torusgui.importing.meaning import values
from torusgui.importing.meaning.headers import POSTERIOR, Meaning, meaning
from torusgui.importing.meaning.privacy import is_personal
from torusgui.importing.meaning.times import split_time
from torusgui.importing.meaning.vocabulary import words_of
from torusgui.importing.table import Column, Table

Holds = Literal["axis", "size", "sphere", "K", "K with axis", "whole", "rule", "x", "y"]
""""whole" is a cylinder and its axis in one cell, and "rule" says with or against the rule. "x" and "y" are the
components of a vector, such as J0 and J45."""
KS = ("K", "K with axis")
_GIVE_AN_AXIS = ("axis", "K with axis", "whole", "rule", "y")
_BY_KIND: dict[str, Holds] = {"axis": "axis", "cylinder": "size", "sphere": "sphere", "curvature": "K"}
_K_WORDS = {"curvature", "keratometry", "flat", "steep", "horizontal", "vertical"}


@dataclass(frozen=True, eq=False)
class Part:
    column: Column
    place: int
    holds: Holds
    about: Meaning

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def hint(self) -> str:
        """Which meridian its header names, if any."""
        return self.about.mark or self.about.meridian or ""


def find_parts(table: Table) -> list[Part]:
    """From left to right."""
    parts, others = [], []
    for place, (column, about) in enumerate(meanings(table).items()):
        if is_personal(column) or not (len(column.values) > 1 or column.uncalculated):
            continue
        if holds := _holds(column, about):
            parts.append(Part(column, place, holds, with_what_values_say(column, about, holds)))
        elif about.kind in ("", "visit") and not about.purpose:
            others.append(Part(column, place, "axis", about))
    parts = _with_axes_of_zeros(table, _without_false_axes(_without_spare_ks(parts)))
    return sorted(parts + _unheaded_axes(table, parts, others), key=lambda part: part.place)


def part_by_values(table: Table, column: Column) -> Part | None:
    """For a column whose header says nothing that is understood. It is too little to guess on, but enough to offer."""
    known = _parts_by_values(table)
    if column not in known:
        header = meanings(table).get(column, meaning(""))
        holds = None if header.senses & {"average", "other_quantity"} or is_personal(column) else _by_values(column)
        place = table.columns.index(column)
        known[column] = holds and Part(column, place, holds, with_what_values_say(column, header, holds))
    return known[column]


@once_per_table
def _parts_by_values(table: Table) -> dict[Column, Part | None]:
    return {}


def _by_values(column: Column) -> Holds | None:
    if len(column.values) == 1:
        return None
    if values.holds_curvatures(column) or values.holds_posterior_ks(column):
        return "K"
    if values.is_spread_like_axes(column):
        return "axis"
    return "size" if (values.numbers_in(column) % 1).any() and values.holds_small_powers(column) else None


def _holds(column: Column, about: Meaning) -> Holds | None:
    if column.uncalculated:
        return _BY_KIND.get(about.kind)
    if about.kind in ("patient", "identifier", "date") or (about.kind == "group" and "arm" in about.senses):
        return None
    written = _written_in_cells(column, about)
    if about.purpose == "other_quantity":
        return written if written == "whole" and values.holds_spheres_too(column) else None
    return written or _numbers(column, about)


def _written_in_cells(column: Column, about: Meaning) -> Holds | None:
    if values.holds_plain_numbers(column) or (about.kind not in ("axis", "cylinder") and values.holds_arcs(column)):
        return None
    if values.holds_rules(column):
        return "rule"
    if values.holds_pairs_of_ks(column):
        return "size"
    if values.holds_meridians(column) and (about.senses & _K_WORDS or not values.holds_prescriptions(column)):
        return "K with axis"
    return "whole" if values.holds_prescriptions(column) else None


def _numbers(column: Column, about: Meaning) -> Holds | None:
    senses, are_small = about.senses, values.holds_small_powers(column)
    if senses & {"component_x", "component_y"} and are_small:
        return "x" if "component_x" in senses else "y"
    if _holds_ks(column, about):
        return None if "average" in senses and not about.meridian else "K"
    if about.kind == "axis":
        are_powers = values.holds_quarter_dioptres(column) or (
            values.share_of_minus(column) > 0.2 and not about.radians
        )
        if are_small and (are_powers or "cylinder" in senses):
            return "size" if "cylinder" in senses else None
        return "axis" if values.count_of_axes(column) else None
    could_be_axes = about.purpose in ("lens", "change") or senses & {"degrees", "cylinder", *_K_WORDS}
    if could_be_axes and values.is_spread_like_axes(column) and not values.holds_hundredths(column):
        return "axis"
    if about.kind == "sphere":
        return "sphere"
    if about.kind == "cylinder":
        if about.purpose == "lens" and not are_small:
            return "sphere"
        return "size" if values.holds(column, read_cylinder) or values.holds_hundredths(column) else None
    # Surgeons head the difference between the K readings "K" too.
    is_position = any(word.key in ("x", "y") for word in words_of(column.name)[-2:]) and values.share_of_minus(column)
    are_sizes = (are_small or values.holds_large_cylinders(column)) and not is_position
    return "size" if are_sizes and (senses & {"curvature", "difference"} or about.purpose == "change") else None


def _holds_ks(column: Column, about: Meaning) -> bool:
    numbers = values.numbers_in(column)
    if not len(numbers) or about.purpose not in ("", "change") or values.holds_large_cylinders(column):
        return False
    median, has_fractions = np.median(numbers), bool((numbers % 1).any())
    if about.senses & {"curvature", "flat", "steep"} and about.kind != "axis" and 4.5 < abs(median) < 9.5:
        is_radius = any(word.key[0] == "r" or word.key == "mm" for word in words_of(column.name) if word.senses)
        return not (about.series == POSTERIOR and median > 0 and is_radius)
    if about.kind == "curvature":
        return bool(30 < median < 70 and np.ptp(np.percentile(numbers, [10, 90])) < 30)
    return bool(has_fractions and np.mean((numbers > 34) & (numbers < 56)) > 0.9 and 38 < median < 50)


def with_what_values_say(column: Column, about: Meaning, holds: Holds) -> Meaning:
    if holds == "K" and values.share_of_minus(column) > 0.9:
        return replace(about, series=POSTERIOR)
    if holds in KS or values.holds_pairs_of_ks(column):
        return replace(about, series=about.series or KERATOMETRY, purpose="")
    is_of_lens = "lens" in about.senses and "residual" not in about.senses
    if is_of_lens and about.purpose in ("target", "prediction", "treatment"):
        return replace(about, purpose="lens")
    return about


def _without_spare_ks(parts: list[Part]) -> list[Part]:
    """Beside K1 and K2, their radii, a mean K and Kmax add nothing."""

    def rank(part: Part) -> int:
        if not part.hint:
            return 0
        if any(word.key in ("kmax", "max") for word in words_of(part.name)):
            return 1
        numbers = values.numbers_in(part.column)
        return 2 if len(numbers) and np.median(numbers) < 12 else 3

    def company(part: Part) -> tuple[object, ...]:
        return part.about.time, part.about.side, part.about.series, part.about.method

    ranks = {part: rank(part) for part in parts if part.holds == "K"}
    companies: dict[tuple[object, ...], list[int]] = {}
    for part, own in ranks.items():
        companies.setdefault(company(part), []).append(own)
    least = {key: sorted(found)[-2:][0] for key, found in companies.items()}
    return [part for part in parts if part not in ranks or ranks[part] >= least[company(part)]]


def _without_false_axes(parts: list[Part]) -> list[Part]:
    """Values veto a header such as "Angle" where the file has true axes. Like headers with too few eyes go too."""

    def likeness(part: Part) -> tuple[str, ...]:
        return tuple(word.key for word in words_of(split_time(part.name)[1]))

    axes = [part for part in parts if part.holds == "axis" and not part.about.purpose and not part.about.radians]
    after_cylinders = {part.place + 1 for part in parts if part.about.kind == "cylinder"}
    false = [p for p in axes if p.place not in after_cylinders and are_no_axes(values.numbers_in(p.column))]
    true = [part for part in parts if part.holds in _GIVE_AN_AXIS and part not in false]
    spread = {likeness(p) for p in true if p.holds != "axis" or values.is_spread_like_axes(p.column)}
    vetoed = {likeness(part) for part in false if not part.hint} - spread if spread else set()
    return [part for part in parts if part not in axes or likeness(part) not in vetoed]


def _with_axes_of_zeros(table: Table, parts: list[Part]) -> list[Part]:
    """A zero cylinder has no axis, so beside a column of zeros the header alone makes one."""
    by_place, headers = {part.place: part for part in parts}, list(meanings(table).items())
    for size in parts:
        if size.holds != "size" or size.about.kind == "axis" or not values.holds_only_zeros(size.column):
            continue
        beside = (place for place in (size.place + 1, size.place - 1) if 0 <= place < len(headers))
        for place in beside:
            column, about = headers[place]
            if about.kind == "axis" and about.time in (None, size.about.time):
                by_place[place] = Part(column, place, "axis", about)
                break
    return list(by_place.values())


def _unheaded_axes(table: Table, parts: list[Part], others: list[Part]) -> list[Part]:
    """Values alone make an axis where a cylinder or K beside it has none, or where the file has too few readings."""
    headed = [part for part in parts if part.holds in _GIVE_AN_AXIS or part.about.mark == "vertical"]
    own = [part for part in headed if not part.about.purpose]
    has_visit_rows = bool(of_kind(table, "visit", "date") or table.sheet_columns)
    has_too_few = len(own) < 2 and not (own and has_visit_rows) and bool(own or not headed)
    times = {part.about.time for part in own}
    ends = {part.place + 1: part for part in parts if part.holds in ("size", "K")}

    def completes(part: Part) -> bool:
        before = ends.get(part.place)
        return before is not None and (before.about.time not in times or not part.about.unknown)

    return [part for part in others if (has_too_few or completes(part)) and values.is_spread_like_axes(part.column)]
