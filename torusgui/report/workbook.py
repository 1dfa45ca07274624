"""The Excel workbook: a sheet for each table, and one of every eye. Text is written as text, never as a formula."""

import io
import re
from typing import Any

import xlsxwriter

from torusgui.content.blocks import Caution, Number, Paragraph, Table
from torusgui.content.document import Document
from torusgui.progress import Progress
from torusgui.stats.circular import Array

_ROWS_ON_A_SHEET = 1_000_000


def write(document: Document, eye_columns: list[tuple[str, Array]], progress: Progress) -> bytes:
    output = io.BytesIO()
    count = len(eye_columns[0][1])
    # Without `constant_memory` a million eyes take gigabytes; with it, rows pass through temporary files.
    with xlsxwriter.Workbook(output, {"constant_memory" if count > 20_000 else "in_memory": True}) as book:
        _notes(book, document)
        for table in (block for block in document.blocks if isinstance(block, Table)):
            _table(book, table)
        for first in range(0, count, _ROWS_ON_A_SHEET):
            columns = [(name, values[first : first + _ROWS_ON_A_SHEET]) for name, values in eye_columns]
            _eyes(book, "More eyes" if first else "Eyes", columns, progress)
    return output.getvalue()


def _notes(book: Any, document: Document) -> None:
    sheet, wrapped = book.add_worksheet("Summary"), book.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 0, 120)
    sheet.write_string(0, 0, document.title, book.add_format({"bold": True, "font_size": 14}))
    blocks = [
        b for section in document.sections if section.key in ("summary", "cautions", "methods") for b in section.blocks
    ]
    texts = [
        block.message if isinstance(block, Caution) else block.text
        for block in blocks
        if isinstance(block, Caution | Paragraph)
    ]
    for row, text in enumerate([document.byline, *texts], 1):
        sheet.write_string(row, 0, text, wrapped)


def _table(book: Any, table: Table) -> None:
    name = re.sub(r"[\[\]:*?/\\']", "", table.title.removeprefix("Table "))
    sheet = book.add_worksheet(name if len(name) <= 31 else name[:32].rsplit(" ", 1)[0].rstrip(","))
    sheet.write_string(0, 0, table.title, book.add_format({"bold": True}))
    for row, texts in enumerate((table.columns, *table.rows), 2):
        for column, (text, align) in enumerate(zip(texts, table.align, strict=True)):
            style = {"align": "right" if align == "r" else "left", "bold": row == 2, "bottom": int(row == 2)}
            if isinstance(text, Number):
                sheet.write_number(row, column, text.value, book.add_format(style | {"num_format": text.excel_format}))
            else:
                sheet.write_string(row, column, text, book.add_format(style))
    for column, texts in enumerate(zip(table.columns, *table.rows, strict=True)):
        sheet.set_column(column, column, min(max(map(len, texts)) + 3, 90))
    sheet.write_string(len(table.rows) + 4, 0, table.note)


def _eyes(book: Any, name: str, columns: list[tuple[str, Array]], progress: Progress) -> None:
    sheet, decimals = book.add_worksheet(name), book.add_format({"num_format": "0.00"})
    header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
    sheet.freeze_panes(1, 1)
    sheet.set_row(0, 48)
    for index, (title, values) in enumerate(columns):
        sheet.set_column(index, index, 34 if title == "Status" else 17, decimals if values.dtype == float else None)
        sheet.write_string(0, index, title, header)
    count = len(columns[0][1])
    for row in range(count):
        progress(row / count)
        for index, (_, values) in enumerate(columns):
            if isinstance(value := values[row], str):
                sheet.write_string(row + 1, index, value)
            elif value == value:
                sheet.write_number(row + 1, index, value)
