"""The two readings to regress, as a choice made on a study."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from torusgui.clinic.study import KERATOMETRY, REFRACTION, Study, Visit
from torusgui.clinic.vectors import vectors_of
from torusgui.stats.arrays import Indices, Vectors

_ENOUGH_EYES = 6
ENOUGH_SHARE = 0.5  # of the best attended visit


@dataclass(frozen=True, eq=False)
class Eyes(Study):
    """A study with its pair. `row` is each eye's row at the pair's visits, where it has one."""

    pair: tuple[int, int]
    """Places in `visits`."""

    @property
    def has_pair(self) -> bool:
        """A file of changes, or of lenses' axes, may have no readings. Both of its pair are then blank."""
        return len(self.visits) > 1

    @property
    def earlier(self) -> Visit:
        return self.visits[self.pair[0]] if self.has_pair else self._blank

    @property
    def later(self) -> Visit:
        return self.visits[self.pair[1]] if self.has_pair else self._blank

    @property
    def shown(self) -> tuple[Visit, ...]:
        """The pair or, without one, the change."""
        if self.has_pair:
            return self.earlier, self.later
        return (self.change,) if self.change else ()

    @cached_property
    def _blank(self) -> Visit:
        unknown = np.full(len(self), np.nan)
        return Visit("", "", self.row, unknown, None, np.zeros(len(self), dtype=int), np.ones(len(self), dtype=bool))

    @property
    def is_in_time(self) -> bool:
        """Whether the first of the pair really is the earlier."""
        return self.earlier.place < self.later.place

    @property
    def spans_surgery(self) -> bool:
        if not self.has_pair:
            return self.change is not None
        return self.earlier.before_surgery and not self.later.before_surgery

    @property
    def timeline(self) -> list[Visit]:
        """The visits that go with the pair, in order: all of them, unless a visit has several series."""
        real = [visit for visit in self.visits if not visit.stands_in]
        if len({visit.place for visit in real}) == len(real):
            return real
        if self.earlier.series == self.later.series:
            return [visit for visit in real if visit.series == self.later.series]
        return [self.earlier, self.later]

    @property
    def refractions(self) -> list[Visit]:
        """Those that can be converted to the corneal plane. Keratometry never is."""
        return [v for v in self.visits if v.sphere is not None and v.cylinder is not None and v.series != KERATOMETRY]

    @property
    def mixes_planes(self) -> bool:
        """Whether the pair sets a refraction beside what may be keratometry."""
        return (self.earlier in self.refractions) != (self.later in self.refractions)

    def vectors(self, chosen: Indices) -> tuple[Vectors, Vectors]:
        """Both readings of these eyes. A change that the file gives by itself counts as a reading after one of zero."""
        if self.change and not self.has_pair:
            return np.zeros(len(chosen), dtype=complex), vectors_of(self.change, chosen)
        return vectors_of(self.earlier, chosen), vectors_of(self.later, chosen)

    def with_visit(self, place: int, visit: Visit) -> "Eyes":
        return replace(self, visits=(*self.visits[:place], visit, *self.visits[place + 1 :]))


def find_visit(study: Study, name: str) -> int | None:
    """By its name in the file or the user's, or by that of its visit alone. Letter case and spacing do not count."""
    wanted = name.casefold().split()
    for part in ("key", "name", "when"):
        for place, visit in enumerate(study.visits):
            if getattr(visit, part).casefold().split() == wanted:
                return place
    return None


def paired(study: Study, chosen: tuple[str, str] | None) -> Eyes:
    """With the chosen pair if the study has it, and otherwise the last two visits that enough eyes have."""
    if len(study.visits) < 2:
        return Eyes(**vars(study), pair=(0, 0))
    first, second = (find_visit(study, name) for name in chosen) if chosen else (None, None)
    pair = _default_pair(study) if first is None or second is None or first == second else (first, second)
    earlier, later = (study.visits[place].row for place in pair)
    row = np.where(earlier > 0, earlier, np.where(later > 0, later, study.row))
    return Eyes(**vars(replace(study, row=row)), pair=pair)


def _default_pair(study: Study) -> tuple[int, int]:
    real = [place for place, visit in enumerate(study.visits) if not visit.stands_in]
    series = [study.visits[place].series for place in real]
    if len({study.visits[place].place for place in real}) < len(real):
        longest = max(series, key=series.count)
        if series.count(longest) > 1:
            real = [place for place, own in zip(real, series, strict=True) if own == longest]
        elif KERATOMETRY in series or REFRACTION in series:
            real = real[:2]
    seen = {place: study.visits[place].is_seen & (study.reason < 0) for place in real}
    enough = max(_ENOUGH_EYES, ENOUGH_SHARE * max(int(eyes.sum()) for eyes in seen.values()))
    attended = sorted(sorted(real, key=lambda place: -seen[place].sum())[:12])
    latest_first = [(a, b) for b in reversed(attended) for a in reversed(attended) if a < b]
    return max(latest_first, key=lambda pair: min(int(np.sum(seen[pair[0]] & seen[pair[1]])), enough))
