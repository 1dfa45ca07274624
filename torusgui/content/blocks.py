"""The parts that a page is made of. All text is plain: whoever shows it must keep it from being read as markup."""

from dataclasses import dataclass
from typing import Literal

from torusgui.figures.spec import Figure

Style = Literal["body", "lead", "small", "equation"]


class Number(str):
    """A number as it is printed, which remembers its value for spreadsheets."""

    value: float
    excel_format: str

    @classmethod
    def of(cls, value: float, text: str, excel_format: str) -> "Number":
        number = cls(text)
        number.value, number.excel_format = float(value), excel_format
        return number


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    """A lead is the sentence that a result starts with."""

    text: str
    style: Style = "body"


@dataclass(frozen=True)
class Caution:
    code: str
    title: str
    text: str
    is_local: bool = False
    """Whether it stands only beside its own result, and not among the study's cautions."""
    is_grave: bool = False
    """Whether it bears on the findings, and so stands in full on page one and in the Results paragraph."""

    @property
    def message(self) -> str:
        return f"{self.title}. {self.text}"


@dataclass(frozen=True)
class Table:
    """`align` has a letter for each column: l for left, r for right, and w for left with room to wrap."""

    title: str
    columns: tuple[str, ...]
    align: str
    rows: tuple[tuple[str, ...], ...]
    note: str = ""
    bold_row: int | None = None


@dataclass(frozen=True, eq=False)
class Figures:
    """One figure, or two side by side."""

    figures: tuple[Figure, ...]


@dataclass(frozen=True)
class Slot:
    """Where the window puts a live control. Reports leave it out."""

    name: str


Block = Heading | Paragraph | Caution | Table | Figures | Slot


def shown(*figures: Figure) -> Figures:
    return Figures(figures)
