"""A table for Word, written as XML: python-docx takes milliseconds over each cell."""

from html import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm

from torusgui.content.blocks import Table
from torusgui.report.sizes import TEXT_WIDTH_MM

_LONGEST_UNBROKEN = 24  # rows; a longer table runs over the page, and repeats its header
_ROWS_WITH_THE_HEADER = 2


def element(table: Table) -> object:
    widths = [Mm(width).twips for width in _column_widths(table)]
    rows = [_row(table, widths, table.columns, is_header=True, keep=True)]
    for index, texts in enumerate(table.rows):
        if index == len(table.rows) - 1:
            keep = bool(table.note)
        else:
            keep = len(table.rows) <= _LONGEST_UNBROKEN or index < _ROWS_WITH_THE_HEADER - 1
        rows.append(_row(table, widths, texts, bold=index == table.bold_row, keep=keep))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return parse_xml(
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblStyle w:val="JournalTable"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0620" w:firstRow="1" w:noHBand="1" w:noVBand="1"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _row(
    table: Table, widths: list[int], texts: tuple[str, ...], *, keep: bool, is_header: bool = False, bold: bool = False
) -> str:
    """`keep` holds it on the same page as what follows."""
    style = f'<w:pStyle w:val="{"TableHeading" if is_header else "TableText"}"/>{"<w:keepNext/>" if keep else ""}'
    foot = '<w:vAlign w:val="bottom"/>' if is_header else ""
    weight = "<w:rPr><w:b/></w:rPr>" if bold else ""
    cells = []
    for text, align, width in zip(texts, table.align, widths, strict=True):
        side = '<w:jc w:val="right"/>' if align == "r" else ""
        # In a narrow cell, a reading must break before its axis, and not in the middle of it.
        parts = text.replace("\u00a0@", " @").split("\n")
        lines = "<w:br/>".join(f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in parts)
        cells.append(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{foot}</w:tcPr>'
            f"<w:p><w:pPr>{style}{side}</w:pPr><w:r>{weight}{lines}</w:r></w:p></w:tc>"
        )
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' if is_header else ''}</w:trPr>{''.join(cells)}</w:tr>"


def _column_widths(table: Table) -> list[float]:
    """In millimetres. Columns that must not wrap get what they need, and the others share the rest."""
    needs = [
        4.5 + 1.55 * max([len(word) + 1 for word in name.split()] + [len(row[index]) for row in table.rows])
        for index, name in enumerate(table.columns)
    ]
    unbroken = [max(need, 4.5 + 1.7 * len(name)) for need, name in zip(needs, table.columns, strict=True)]
    needs = unbroken if sum(unbroken) <= TEXT_WIDTH_MM else needs
    if sum(needs) <= TEXT_WIDTH_MM:
        # Every column shares what is spare, in case the reader's font is wider.
        return [need * TEXT_WIDTH_MM / sum(needs) for need in needs]
    fixed = sum(need for need, align in zip(needs, table.align, strict=True) if align != "w")
    spare = max(TEXT_WIDTH_MM - fixed, 30) / max(table.align.count("w"), 1)
    widths = [spare if align == "w" else need for need, align in zip(needs, table.align, strict=True)]
    return [width * TEXT_WIDTH_MM / sum(widths) for width in widths]
