"""The kinds of number that an eye can have at a visit, besides its astigmatism.

An entry in `KINDS` is all that a kind needs to be guessed, pointed at, read, saved and redacted.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import isfinite, isnan, nan

from torusgui.clinic.acuity import CDVA, EITHER_ACUITY, TARGET_SPHERE, UDVA, Notation, notations_of, read_acuity
from torusgui.clinic.notation import MISSING_CODES, Fault, read_axis, read_number, read_sphere
from torusgui.clinic.study import LENS_AXIS, MISALIGNMENT, OTHER_NUMBER, ROTATION
from torusgui.importing.meaning.vocabulary import senses_in
from torusgui.importing.table import Column

_AXIS_FAULTS = {
    Fault.AXIS_RANGE: "outside 0 to 180°",
    Fault.MISSING_CODE: "a missing-value code, such as 999,",
    Fault.DATE: "a date or a time",
}
_NOTATION_WORDS = {"logmar": Notation.LOGMAR, "decimal": Notation.DECIMAL, "letters": Notation.LETTERS}
_NO_ACUITY = ("not_distance", "date", "change", "difference", "target", "prediction", "axis", "cylinder", "sphere")
_NO_TURN = ("date", "target", "prediction", "cylinder")
_CELLS_FOR_A_SCALE = 5000
_MOST_CODES = 4
_FURTHEST_TARGET = 10.0  # dioptres


def _unreadable(cell: str) -> str:
    return _AXIS_FAULTS[Fault.MISSING_CODE] if read_number(cell) in MISSING_CODES else "not readable"


@dataclass(frozen=True, eq=False)
class NumberKind:
    key: str
    """Projects save it, so it never changes."""
    label: str
    tip: str
    """A kind with none is not offered to the user."""
    readers: Mapping[str, Callable[[str], float]]
    """A reader of one cell for each scale, by the scale's name. It gives NaN for a cell that it cannot use."""
    words: tuple[str, ...] = ()
    """A header must have all these senses of header_words.toml, or one of those that "|" joins. With none, the kind
    is not guessed by its header."""
    unless: tuple[str, ...] = ()
    """Senses that rule a header out."""
    scales_of: Callable[[Column], Sequence[str]] | None = None
    """The scales that a whole column allows, by its header and its cells. If several remain, the user is asked."""
    why_unusable: Callable[[str], str] = _unreadable
    is_meant: Callable[[Column], bool] = lambda column: True
    """Whether the cells bear out the header."""

    def possible_scales(self, column: Column) -> Sequence[str]:
        return (self.scales_of(column) if self.scales_of else None) or list(self.readers)

    def can_read(self, cell: str) -> bool:
        return any(not isnan(read(cell)) for read in self.readers.values())


def _plain_number(cell: str) -> float:
    number = read_number(cell)
    return number if isfinite(number) and number not in MISSING_CODES else nan


def _target_sphere(cell: str) -> float:
    sphere = read_sphere(cell)
    return sphere if abs(sphere) <= _FURTHEST_TARGET else nan


def _turn(cell: str) -> float:
    angle = abs(read_number(cell.rstrip("°º ")))
    return angle if angle <= 90 else nan


def _holds_angles(column: Column) -> bool:
    """And not codes for yes and no, or for a grade."""
    return len({angle for angle in map(_turn, column.values) if not isnan(angle)}) > _MOST_CODES


def _notations(column: Column) -> list[Notation]:
    """A word in the header settles it, if the values do not speak against that."""
    allowed, senses = notations_of(column.sample(_CELLS_FOR_A_SCALE)), senses_in(column.name)
    named = [each for sense, each in _NOTATION_WORDS.items() if sense in senses and each in (allowed or Notation)]
    return named[:1] or allowed


def _acuity(key: str, label: str, tip: str, words: tuple[str, ...], unless: tuple[str, ...] = ()) -> NumberKind:
    readers = {str(each): partial(read_acuity, notation=each) for each in Notation}
    return NumberKind(key, label, tip, readers, ("acuity", *words), (*_NO_ACUITY, *unless), _notations, _why_no_acuity)


def _why_no_acuity(cell: str) -> str:
    return "a date, as Excel makes of 6/12," if read_axis(cell).fault is Fault.DATE else _unreadable(cell)


OTHER = OTHER_NUMBER
KINDS = [
    # Its header is not enough to tell it from the cornea's axis, so guessing/surgery.py finds it.
    NumberKind(
        LENS_AXIS,
        "Lens axis",
        "Where a toric lens lay at a visit. It gives the rotation.",
        {"": lambda cell: read_axis(cell).axis},
        why_unusable=lambda cell: _AXIS_FAULTS.get(read_axis(cell).fault or Fault.UNREADABLE, "not readable"),
    ),
    NumberKind(
        MISALIGNMENT,
        "Lens misalignment",
        "How many degrees a toric lens lay from its intended axis",
        {"": _turn},
        ("misalignment",),
        _NO_TURN,
        is_meant=_holds_angles,
    ),
    NumberKind(
        ROTATION,
        "Lens rotation",
        "How many degrees a toric lens had turned",
        {"": _turn},
        ("lens", "rotation"),
        _NO_TURN,
        is_meant=_holds_angles,
    ),
    _acuity(UDVA, "Uncorrected acuity", "UDVA: distance acuity without glasses", ("uncorrected|without",)),
    _acuity(CDVA, "Corrected acuity", "CDVA: distance acuity with the best glasses", ("corrected",), ("uncorrected",)),
    _acuity(EITHER_ACUITY, "Acuity", "", ()),
    NumberKind(
        TARGET_SPHERE,
        "Target sphere",
        "The spherical equivalent that surgery aimed for",
        {"": _target_sphere},
        ("target", "sphere|equivalent|refraction"),
        ("cylinder", "axis", "difference", "change", "achieved"),
    ),
    NumberKind(OTHER, "Other number", "Any other number at a visit, such as a pressure", {"": _plain_number}),
]


def kind_of(key: str) -> NumberKind:
    """A key from another version counts as any other number."""
    kinds = {kind.key: kind for kind in KINDS}
    return kinds.get(key, kinds[OTHER])
