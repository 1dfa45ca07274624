"""The Word document, with real headings, captions and tables that the user can edit."""

import io
import re
from collections.abc import Sequence
from copy import deepcopy

from docx.document import Document as WordDocument
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.shared import Mm, Pt
from docx.table import _Cell
from docx.text.paragraph import Paragraph as WordParagraph
from docx.text.run import Run

from torusgui.content.blocks import Block, Caution, Figures, Heading, Paragraph, Table, laid_out
from torusgui.content.words import unbroken
from torusgui.manuscript.document import Document
from torusgui.progress import Progress
from torusgui.report import direction, pictures, word_tables, word_template
from torusgui.report.sizes import TEXT_WIDTH_MM, figure_width

_CELL_MARGINS_MM = 4
_NUMBERED = re.compile(r"(?P<series>(?:Table|Figure) [A-Z]?)(?P<number>\d+)(?P<rest>\..*)", re.DOTALL)


def write(document: Document, progress: Progress) -> bytes:
    word = word_template.blank(document.title, document.paper)
    document = direction.isolated_document(document)
    word.add_paragraph(document.title, "Title")
    if document.byline:
        word.add_paragraph(document.byline)
    for section, (_, part) in zip(document.sections, progress.batches(len(document.sections), 1), strict=True):
        if section.key != "torus":
            word.add_heading(section.title)
        for block in laid_out(section.blocks):
            part()
            _add(word, block, part)
    _set_directions(word)
    output = io.BytesIO()
    word.save(output)
    return output.getvalue()


def _set_directions(word: WordDocument) -> None:
    """Word takes the direction of text from its run, so each right-to-left name gets a run of its own."""
    for whole in word.element.body.xpath(".//w:r[w:t]"):
        if direction.is_plain(whole.text):
            continue
        for text, right_to_left in direction.runs(whole.text):
            run = Run(deepcopy(whole), word)
            run.text = text
            if right_to_left:
                run.font.rtl, run.font.cs_bold = True, run.bold
            whole.addprevious(run.element)
        whole.getparent().remove(whole)


def _add(word: WordDocument, block: Block, progress: Progress) -> None:
    match block:
        case Heading():
            word.add_heading(block.text, 2)
        case Paragraph():
            paragraph = word.add_paragraph(unbroken(block.text), "Small" if block.style == "small" else None)
            if block.style == "headline":
                paragraph.runs[0].bold = True
            if block.text.endswith(":") or block.style == "headline":
                paragraph.paragraph_format.keep_with_next = True
            if block.style == "equation":
                paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        case Caution():
            paragraph = word.add_paragraph()
            paragraph.add_run(f"{block.title}. ").bold = True
            paragraph.add_run(unbroken(block.text))
        case Table():
            caption = word.add_paragraph(style="Caption")
            _add_title(caption, block.title)
            caption.paragraph_format.keep_with_next, caption.paragraph_format.space_before = True, Pt(12)
            caption._p.addnext(word_tables.element(block))
            word.add_paragraph(block.note, "Small")
        case Figures():
            _figures(word, block, progress)


def _add_title(caption: WordParagraph, title: str) -> None:
    """Its number is the field that Word's own Insert Caption makes, so Word can renumber it and refer to it."""
    if numbered := _NUMBERED.fullmatch(title):
        caption.add_run(numbered["series"]).bold = True
        sequence = "_".join(numbered["series"].split())
        caption._p.append(word_template.field(f" SEQ {sequence} \\* ARABIC ", numbered["number"], bold=True))
        title = numbered["rest"]
    caption.add_run(title).bold = True


def _cells_for(word: WordDocument, row: Figures) -> Sequence[_Cell]:
    """One for each figure, in a row that holds the headline too."""
    grid = word.add_table(1, 2)
    grid.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
    cells = grid.rows[0].cells
    if not row.headline:
        return cells
    grid.autofit, for_figure = False, figure_width(row) + _CELL_MARGINS_MM
    for column, cell, width in zip(grid.columns, cells, (TEXT_WIDTH_MM - for_figure, for_figure), strict=True):
        column.width = cell.width = Mm(width)
    cells[0].vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
    cells[0].paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.LEFT
    cells[0].paragraphs[0].add_run(row.headline).bold = True
    return cells[1:]


def _figures(word: WordDocument, row: Figures, progress: Progress) -> None:
    width = figure_width(row)
    is_in_a_grid = len(row.figures) > 1 or bool(row.headline)
    if is_in_a_grid:
        places = [(cell.paragraphs[0], cell.add_paragraph()) for cell in _cells_for(word, row)]
        width -= 1
    else:
        places = [(word.add_paragraph(), word.add_paragraph())]
    for figure, (holder, caption) in zip(row.figures, places, strict=True):
        drawn = io.BytesIO(pictures.render(figure, "png", width, 300, progress))
        picture = holder.add_run().add_picture(drawn, Mm(width))._inline
        picture.docPr.set("descr", figure.title)
        # LibreOffice otherwise pads it, and pushes it into the margin.
        picture.attrib.update({"distL": "0", "distR": "0"})
        holder.style, caption.style = word.styles["Figure"], word.styles["Caption"]
        if is_in_a_grid:
            # Its row cannot split, and in a table this would tie the row to whatever follows.
            holder.paragraph_format.keep_with_next = False
        _add_title(caption, f"{figure.title}. ")
        caption.add_run(figure.caption)
