"""The kinds of number that an eye can have at a visit, besides its astigmatism.

An entry in `KINDS` is all that a kind needs to be guessed, pointed at, read, saved and redacted.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite, nan

from torusgui.clinic.notation import MISSING_CODES, Fault, read_axis, read_number
from torusgui.clinic.study import LENS_AXIS
from torusgui.importing.table import Column

_AXIS_FAULTS = {
    Fault.AXIS_RANGE: "outside 0 to 180°",
    Fault.MISSING_CODE: "a missing-value code, such as 999,",
    Fault.DATE: "a date or a time",
}


def _unreadable(cell: str) -> str:
    return _AXIS_FAULTS[Fault.MISSING_CODE] if read_number(cell) in MISSING_CODES else "not readable"


@dataclass(frozen=True, eq=False)
class NumberKind:
    key: str
    """Projects save it, so it never changes."""
    label: str
    tip: str
    readers: Mapping[str, Callable[[str], float]]
    """A reader of one cell for each scale, by the scale's name. It gives NaN for a cell that it cannot use."""
    words: tuple[str, ...] = ()
    """A header must have all these senses of header_words.toml. With none, the kind is not guessed by its header."""
    unless: tuple[str, ...] = ()
    """Senses that rule a header out."""
    scales_of: Callable[[Column], Sequence[str]] | None = None
    """The scales that a whole column allows, by its header and its cells. If several remain, the user is asked."""
    why_unusable: Callable[[str], str] = _unreadable

    def possible_scales(self, column: Column) -> Sequence[str]:
        return (self.scales_of(column) if self.scales_of else None) or list(self.readers)

    def can_read(self, cell: str) -> bool:
        return any(isfinite(read(cell)) for read in self.readers.values())


def _plain_number(cell: str) -> float:
    number = read_number(cell)
    return number if isfinite(number) and number not in MISSING_CODES else nan


OTHER = "other"
KINDS = [
    # Its header is not enough to tell it from the cornea's axis, so guessing/surgery.py finds it.
    NumberKind(
        LENS_AXIS,
        "Lens axis",
        "Where a toric lens lay at a visit. It gives the rotation.",
        {"": lambda cell: read_axis(cell).axis},
        why_unusable=lambda cell: _AXIS_FAULTS.get(read_axis(cell).fault or Fault.UNREADABLE, "not readable"),
    ),
    NumberKind(OTHER, "Other number", "Any other number at a visit, such as a pressure", {"": _plain_number}),
]


def kind_of(key: str) -> NumberKind:
    """A key from another version counts as any other number."""
    kinds = {kind.key: kind for kind in KINDS}
    return kinds.get(key, kinds[OTHER])
