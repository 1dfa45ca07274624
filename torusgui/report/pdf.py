"""The PDF, typeset by typst. The document goes in as JSON, so users' text is never read as markup."""

import hashlib
import io
import json
import pickle
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import cache, partial
from typing import Any

import matplotlib
import typst

from torusgui.content.blocks import Block, Figures, Table, laid_out
from torusgui.figures.spec import Figure
from torusgui.manuscript.document import Document
from torusgui.progress import Progress
from torusgui.report import fonts, pictures
from torusgui.report.direction import isolated_document
from torusgui.report.sizes import figure_width
from torusgui.system import memory
from torusgui.system.locations import resource
from torusgui.version import DISCLAIMER

_PRINT_DPI = 300
_TYPSTS_MEMORY = 11
_WORDS_ON_A_PAGE = 1000  # more than fit
_WORDS_FOR_A_FIGURE, _WORDS_FOR_A_ROW = 250, 15


class Drawings:
    """Figures as SVG. Each is drawn once, whatever becomes of its number, its caption and the text around it."""

    def __init__(self, dpi: int = _PRINT_DPI) -> None:
        self.dpi = dpi
        self._drawn: dict[bytes, str] = {}
        self._used: set[bytes] = set()

    def svg(self, figure: Figure, width: float, progress: Progress) -> str:
        pickler = pickle.Pickler(contents := io.BytesIO())
        pickler.fast = True  # equal values then give equal bytes, whether or not they are one object
        pickler.dump((replace(figure, title="", caption=""), width))
        key = hashlib.blake2b(contents.getbuffer()).digest()
        if key not in self._drawn:
            self._drawn[key] = pictures.render(figure, "svg", width, self.dpi, progress).decode()
        self._used.add(key)
        return self._drawn[key]

    def forget_unused(self) -> None:
        """Those that were not asked for since the last call."""
        self._drawn, self._used = {key: self._drawn[key] for key in self._used}, set()


def write(document: Document, progress: Progress) -> bytes:
    return _compile(document, Drawings(), progress, format="pdf")


def pages(document: Document, ppi: float, progress: Progress, drawings: Drawings | None = None) -> list[bytes]:
    """The same pages as PNG pictures."""
    drawn = _compile(document, drawings or Drawings(), progress, format="png", ppi=ppi)
    return drawn if isinstance(drawn, list) else [drawn]


def opening(document: Document) -> Document:
    """Enough of it to fill its first page."""
    sections, words = [], 0
    for section in document.sections:
        blocks = []
        for block in section.blocks:
            if words < _WORDS_ON_A_PAGE:
                blocks.append(block)
                words += _room_in_words(block)
        if blocks:
            sections.append(replace(section, blocks=tuple(blocks)))
    return replace(document, sections=tuple(sections))


def _room_in_words(block: Block) -> int:
    if isinstance(block, Figures):
        return _WORDS_FOR_A_FIGURE
    if isinstance(block, Table):
        return _WORDS_FOR_A_ROW * (len(block.rows) + 2)
    return len(getattr(block, "text", "").split())


def _compile(document: Document, drawings: Drawings, progress: Progress, **options: Any) -> Any:
    document = isolated_document(document)
    steps = progress.part(0, 0.9).batches(len(document.figures), 1)

    def describe(block: Block) -> dict[str, Any]:
        if not isinstance(block, Figures):
            return {"kind": type(block).__name__, **asdict(block)}
        width = figure_width(block)
        figures = [
            {"title": figure.title, "caption": figure.caption, "svg": drawings.svg(figure, width, next(steps)[1])}
            for figure in block.figures
        ]
        return {"kind": "Figures", "width": width, "figures": figures, "headline": block.headline}

    sections = [
        {"key": s.key, "title": s.title, "blocks": [*map(describe, laid_out(s.blocks))]} for s in document.sections
    ]
    data = {"title": document.title, "byline": document.byline, "paper": document.paper, "footer": DISCLAIMER}
    fallbacks = fonts.cover(document).families
    progress(0.9)
    as_json = json.dumps(data | {"sections": sections, "fonts": fallbacks})
    run = partial(_run_typst, as_json, _fonts(with_the_pcs=len(fallbacks) > 1))
    heights = run(typst.query, "null", selector="<heights>", field="value", one=True)
    progress(0.95)
    return run(typst.compile, heights, **options)


def _run_typst(document: str, font_files: Any, command: Callable[..., Any], heights: str, **options: Any) -> Any:
    """The document and its tables' heights are JSON. Without the heights, the template only measures them."""
    inputs = {"document": document, "heights": heights}
    try:
        return command(resource("report.typ").read_bytes(), sys_inputs=inputs, font_paths=font_files, **options)
    finally:
        # typst keeps its working until it has typeset this many other documents.
        for _ in range(_TYPSTS_MEMORY):
            typst.compile(b"", format="svg", font_paths=font_files)
        memory.give_back()


@cache
def _fonts(with_the_pcs: bool) -> typst.Fonts:
    """A PC has hundreds, which are read only if the users' text needs one."""
    return typst.Fonts(include_system_fonts=with_the_pcs, font_paths=[f"{matplotlib.get_data_path()}/fonts/ttf"])
