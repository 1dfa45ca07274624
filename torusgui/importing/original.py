"""A sheet as it stands in the user's file. It may hold names, so it is for the screen alone and is never saved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from torusgui.stats.arrays import Array

T = TypeVar("T")


class Cells(Protocol):
    """One column, from the sheet's first row to its last."""

    @property
    def codes(self) -> Array: ...

    @property
    def values(self) -> Sequence[str]: ...

    def __getitem__(self, row: int) -> str: ...


@dataclass(frozen=True)
class Marks:
    """What the user has said about a sheet's rows, which count from 0."""

    header: range | None = None
    """None leaves it to the reader, and an empty range says that there is none."""
    data: tuple[int, ...] = ()
    """Rows to read although they look like notes or summaries."""


UNMARKED = Marks()


@dataclass(frozen=True, eq=False)
class Original(Generic[T]):
    cells: Sequence[Cells]
    names: tuple[str, ...]
    """What the table calls each of these columns. One that it leaves out has no name."""
    header: range
    marks: Marks
    read: Callable[[Marks], T]
    """Gives this sheet's table under other marks."""
    first_column: int = 0
    """How many empty columns the spreadsheet has on the left."""

    def __len__(self) -> int:
        return len(self.cells[0].codes) if self.cells else 0

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.cells]
