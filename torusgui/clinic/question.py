"""What a paper asks: compare an outcome by a factor, adjusted for others, in these eyes."""

from dataclasses import dataclass
from math import isfinite

from torusgui.errors import InputError

NO_FACTOR, METHOD, ORIENTATION, CYLINDER_BEFORE, EYE = "none", "method", "orientation", "cylinder_before", "eye"
"""The factors that are no column of the file."""
MOST_LEVELS = 30
MOST_QUESTIONS = 12


@dataclass(frozen=True)
class Question:
    """An outcome is a key or a column, and a factor a column or one of the names above. None leaves it to the aim."""

    outcome: str | None = None
    factor: str | None = None
    adjusted_for: tuple[str, ...] = ()
    """Factors besides the study's group and covariates, for which every answer is adjusted."""
    among: tuple[str, str] | None = None
    """A factor, and the one level of it whose eyes are taken."""
    cuts: tuple[float, ...] = ()
    """Where a factor of numbers is cut into bands. A cut belongs to the band above it."""
    margin: float | None = None
    """The difference that matters, for an outcome that is not in dioptres."""

    def __post_init__(self) -> None:
        if not all(map(isfinite, self.cuts)) or list(self.cuts) != sorted(set(self.cuts)):
            raise InputError("Bands need cuts that are numbers, in rising order.")
        if len(self.cuts) >= MOST_LEVELS:
            raise InputError(f"There can be at most {MOST_LEVELS} bands.")
        if self.margin is not None and not (isfinite(self.margin) and self.margin > 0):
            raise InputError(f"A margin must be above 0, not {self.margin:g}.")

    @property
    def named(self) -> list[str]:
        """Every key and column that it names."""
        return list(filter(None, [self.outcome, self.factor, *self.adjusted_for, self.among and self.among[0]]))
