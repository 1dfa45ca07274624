"""The parts that a page is made of. All text is plain: whoever shows it must keep it from being read as markup."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from torusgui.analysis.inputs import Settings
from torusgui.clinic.question import Question
from torusgui.figures.spec import Figure

Style = Literal["body", "headline", "lead", "finding", "small", "equation"]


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
    """A lead is the sentence that a result starts with. A finding is one that the first page may have too."""

    text: str
    style: Style = "body"


@dataclass(frozen=True)
class Remedy:
    """A change of rules or of the leading question, which the window offers as a button."""

    label: str
    rules: tuple[tuple[str, Any], ...] = ()
    question: Question | None = None

    def applied_to(self, settings: Settings) -> Settings:
        settings = replace(settings, rules=replace(settings.rules, **dict(self.rules)))
        return settings.asking(self.question) if self.question else settings


@dataclass(frozen=True)
class Caution:
    code: str
    title: str
    text: str
    is_local: bool = False
    """Whether it stands only beside its own result, and not among the study's cautions."""
    for_paper: str = ""
    """What the limitations say of it. One that has this bears on the findings, and stands whole on page one."""
    remedy: Remedy | None = None
    flags: str = ""
    """That settle it. Only the command line names them."""

    @property
    def message(self) -> str:
        return f"{self.title}. {self.text}"

    @property
    def for_command_line(self) -> str:
        return f"{self.message} Use {self.flags}." if self.flags else self.message


@dataclass(frozen=True)
class Table:
    """`align` has a letter for each column: l for left, r for right, and w for left with room to wrap.

    The last letter holds for any further columns.
    """

    title: str
    columns: tuple[str, ...]
    align: str
    rows: Sequence[tuple[str, ...]]
    note: str = ""
    bold_row: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "align", self.align.ljust(len(self.columns), self.align[-1]))
        object.__setattr__(self, "rows", tuple(self.rows))


@dataclass(frozen=True, eq=False)
class Figures:
    """One figure, or two side by side."""

    figures: tuple[Figure, ...]
    headline: str = ""
    """That stands beside a lone figure. Only `laid_out` gives one."""


@dataclass(frozen=True)
class Slot:
    """Where the window puts a live control. Reports leave it out."""

    name: str


Block = Heading | Paragraph | Caution | Table | Figures | Slot


def shown(*figures: Figure) -> Figures:
    return Figures(figures)


def laid_out(blocks: Sequence[Block]) -> list[Block]:
    """With a headline and its figure as one block, where the figure leaves room beside it."""
    found: list[Block] = []
    for block in blocks:
        match found[-1:], block:
            case [Paragraph(style="headline", text=text)], Figures(figures=[figure]) if len(figure.panels) == 1:
                found[-1] = Figures((figure,), text)
            case _:
                found.append(block)
    return found
