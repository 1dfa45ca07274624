"""The Excel workbook: a sheet for each table, and one of every eye. Text is written as text, never as a formula."""

import io
import re
import textwrap
import unicodedata
from contextlib import suppress
from dataclasses import replace
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from torusgui.content.blocks import Caution, Heading, Number, Paragraph, Table
from torusgui.manuscript.document import Document
from torusgui.progress import SILENT, Progress
from torusgui.report.direction import for_spreadsheet
from torusgui.stats.arrays import Array
from torusgui.system.saving import scratch_folder

_ROWS_ON_A_SHEET = 1_000_000
_MOST_IN_MEMORY = 20_000  # eyes
_SUMMARISED = ("summary", "cautions", "results", "methods")
_SUMMARY_WIDTH = 100  # digits, in which a spreadsheet measures its columns
_LINE_HEIGHT = 15  # points
_MOST_LINES = 26  # a row is at most 409 points high


def write(document: Document, eye_columns: list[tuple[str, Array]], progress: Progress) -> bytes:
    if len(eye_columns[0][1]) <= _MOST_IN_MEMORY:
        return _filled({"in_memory": True}, document, eye_columns, progress)
    # In memory a million eyes would take gigabytes, so their rows pass through temporary files.
    with scratch_folder() as folder:
        return _filled({"constant_memory": True, "tmpdir": folder}, document, eye_columns, progress)


def _filled(
    options: dict[str, Any], document: Document, eye_columns: list[tuple[str, Array]], progress: Progress
) -> bytes:
    output = _Cancellable(replace(progress, start=progress.end))
    book = xlsxwriter.Workbook(output, options)
    try:
        _notes(book, document)
        for table in (block for block in document.blocks if isinstance(block, Table)):
            _table(book, table)
        for first in range(0, len(eye_columns[0][1]), _ROWS_ON_A_SHEET):
            columns = [(name, values[first : first + _ROWS_ON_A_SHEET]) for name, values in eye_columns]
            _eyes(book, "More eyes" if first else "Eyes", columns, progress)
        book.close()
    except FileCreateError as wrapped:
        raise wrapped.args[0] from None
    finally:
        # After a failure XlsxWriter leaves its files open, and Windows would not delete them.
        for sheet in book.worksheets():
            for file in (sheet.row_data_fh, sheet.fh):
                with suppress(OSError, AttributeError):
                    file.close()
    return output.getvalue()


class _Cancellable(io.BytesIO):
    """XlsxWriter packs the whole workbook in one call, and only its writing gives the chance to stop."""

    def __init__(self, progress: Progress) -> None:
        super().__init__()
        self._progress = progress

    def write(self, data: Any) -> int:
        # Once only, as the abandoned zip file still writes its ending.
        progress, self._progress = self._progress, SILENT
        progress()
        self._progress = progress
        return super().write(data)

    def close(self) -> None:
        """It stays open for that ending."""


def _notes(book: Any, document: Document) -> None:
    sheet, wrapped = book.add_worksheet("Summary"), book.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 0, _SUMMARY_WIDTH)
    sheet.set_landscape()
    sheet.set_row(0, 20 * len(_lines(document.title, 0.65 * _SUMMARY_WIDTH)[:20]) + 4)
    title = book.add_format({"bold": True, "font_size": 14, "text_wrap": True, "valign": "top"})
    sheet.write_string(0, 0, for_spreadsheet(document.title), title)
    bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
    # By text, so that a caution that the first page repeats stands once.
    texts = {document.byline: wrapped}
    for section in (section for section in document.sections if section.key in _SUMMARISED):
        texts[section.title] = bold
        for block in section.blocks:
            if isinstance(block, Heading | Paragraph):
                texts[block.text] = bold if isinstance(block, Heading) else wrapped
            elif isinstance(block, Caution):
                texts[block.message] = wrapped
    parts = [(part, style) for text, style in texts.items() if text for part in _row_sized(text)]
    for row, (text, style) in enumerate(parts, 1):
        # Not every program fits a row to its wrapped text.
        sheet.set_row(row, _LINE_HEIGHT * len(_lines(text, _SUMMARY_WIDTH)) + 8)
        sheet.write_string(row, 0, for_spreadsheet(text), style)


def _row_sized(text: str) -> list[str]:
    lines = _lines(text, _SUMMARY_WIDTH)
    if len(lines) <= _MOST_LINES:
        return [text]
    return [" ".join(lines[first : first + _MOST_LINES]) for first in range(0, len(lines), _MOST_LINES)]


def _lines(text: str, width: float) -> list[str]:
    """Roughly as a cell wraps it. Letters are on average narrower than digits, so this errs towards more lines."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    letters = int(width / (1 + 1.5 * wide / max(len(text), 1)))
    return textwrap.wrap(text, letters, break_on_hyphens=False)


def _table(book: Any, table: Table) -> None:
    name = re.sub(r"[\[\]:*?/\\']", "", table.title.removeprefix("Table "))
    sheet = book.add_worksheet(name if len(name) <= 31 else name[:32].rsplit(" ", 1)[0].rstrip(","))
    sheet.write_string(0, 0, for_spreadsheet(table.title), book.add_format({"bold": True}))
    for row, texts in enumerate((table.columns, *table.rows), 2):
        for column, (text, align) in enumerate(zip(texts, table.align, strict=True)):
            style = {"align": "right" if align == "r" else "left", "bold": row == 2, "bottom": int(row == 2)}
            if isinstance(text, Number):
                sheet.write_number(row, column, text.value, book.add_format(style | {"num_format": text.excel_format}))
            else:
                sheet.write_string(row, column, for_spreadsheet(text), book.add_format(style))
    for column, texts in enumerate(zip(table.columns, *table.rows, strict=True)):
        sheet.set_column(column, column, min(max(map(len, texts)) + 3, 90))
    sheet.write_string(len(table.rows) + 4, 0, for_spreadsheet(table.note))


def _eyes(book: Any, name: str, columns: list[tuple[str, Array]], progress: Progress) -> None:
    sheet, decimals = book.add_worksheet(name), book.add_format({"num_format": "0.00"})
    header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
    sheet.freeze_panes(1, 1)
    sheet.set_row(0, _LINE_HEIGHT * min(max(len(_lines(title, 15)) for title, _ in columns), _MOST_LINES) + 3)
    for index, (title, values) in enumerate(columns):
        sheet.set_column(index, index, 34 if title == "Status" else 17, decimals if values.dtype == float else None)
        sheet.write_string(0, index, for_spreadsheet(title), header)
    count = len(columns[0][1])
    for row in range(count):
        progress(row / count)
        for index, (_, values) in enumerate(columns):
            if isinstance(value := values[row], str):
                sheet.write_string(row + 1, index, value)
            elif value == value:
                sheet.write_number(row + 1, index, value)
