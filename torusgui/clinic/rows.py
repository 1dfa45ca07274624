"""Rows, numbered as in the user's spreadsheets."""

from collections.abc import Sequence

SHEET_STRIDE = 10_000_000
"""In a table of several sheets, a row's number is its sheet's number times this, plus its number in that sheet."""


def row_name(row: int) -> str:
    sheet, number = divmod(int(row), SHEET_STRIDE)
    return f"{number} of sheet {sheet}" if sheet else str(number)


def row_numbers(rows: Sequence[int], most: int = 10) -> str:
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return ", ".join(map(row_name, rows[:most])) + more


def rows_named(rows: Sequence[int]) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {row_numbers(rows)}"
