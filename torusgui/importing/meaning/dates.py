"""Exam dates, which may be written with the day, the month or the year first."""

import re
from collections import Counter
from datetime import date
from functools import partial

import numpy as np

from torusgui.importing.meaning.vocabulary import words_of
from torusgui.importing.roles import DateOrder
from torusgui.importing.table import Column
from torusgui.stats.arrays import Array

_USUAL: tuple[DateOrder, ...] = ("day-first", "month-first")
_MONTHS = (
    *("jan|ene|gen", "feb|fev", "mar|mrz", "apr|avr|abr", "may|mai|mag", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic"),
)
_EXCEL_EPOCH = date(1899, 12, 30).toordinal()
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_RUN_TOGETHER = (r"((?:19|20)\d\d)([01]\d)(\d\d)", r"(\d\d?)(\d\d)((?:19|20)\d\d)", r"(\d\d)(\d\d)(\d\d)")
_TWO_NUMBERS = re.compile(r"\d{5}|\d\D+\d")  # which every date has, unless they are run together
_MUCH_LONGER = 4


def read_date(text: str, order: DateOrder) -> int:
    """The day's ordinal, or 0 where the cell is not a date in this order."""
    text = re.sub(r"[ T,]+\d{1,2}:\d\d.*", "", text.strip())[:40]
    if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):
        return _EXCEL_EPOCH + int(text[:5])
    if order == "half-converted":
        swapped = _ISO.sub(r"\1-\3-\2", text)
        return read_date(swapped, "day-first") or read_date(swapped, "month-first")
    try:
        year, month, day = _parts(text, order)
        century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
        return date(century + int(year), int(month), int(day)).toordinal()
    except (ValueError, OverflowError):
        return 0


def is_date(text: str) -> bool:
    return _TWO_NUMBERS.search(text) is not None and any(read_date(text, order) for order in (*_USUAL, "year-first"))


def holds_dates(column: Column) -> bool:
    cells = column.sample(60)
    return sum(count for cell, count in Counter(cells).items() if is_date(cell)) > 0.7 * len(cells)


def names_a_month(text: str) -> bool:
    return bool(_named_month(text)) and not any(word.senses - {"plain"} for word in words_of(text))


def days_in(column: Column, order: DateOrder) -> Array:
    return column.map(partial(read_date, order=order), int)


def possible_days(column: Column) -> dict[DateOrder, Array]:
    """Each row's day in each order that the column allows. Dates that contradict each other allow both usual ones."""
    days = {order: days_in(column, order) for order in _USUAL}
    readable = np.logical_or(*(found > 0 for found in days.values()))
    return {order: found for order, found in days.items() if found[readable].all()} or days


def seems_year_first(column: Column) -> bool:
    """Days that are taken for years scatter a study over decades."""
    cells = column.sample()
    spans = {}
    for order in (*_USUAL, "year-first"):
        days = [day for cell in cells if (day := read_date(cell, order))]
        spans[order] = max(days) - min(days) if len(days) > 0.9 * len(cells) else np.inf
    return bool(_MUCH_LONGER * spans.pop("year-first") < min(spans.values()))


def half_converted_cells(column: Column) -> int:
    """How many dates Excel seems to have turned round: it converts those that it can misread, and leaves the rest."""
    converted = [found for value in column.values if (found := _ISO.match(value))]
    left = [v for v in column.values if not _ISO.match(v) and any(read_date(v, order) for order in _USUAL)]
    unmistakable = all(not all(read_date(value, order) for order in _USUAL) for value in left)
    return len(converted) if left and unmistakable and all(int(found[3]) <= 12 for found in converted) else 0


def _parts(text: str, order: DateOrder) -> tuple[str, str, str]:
    """Year, month and day. Raises ValueError for what is no date."""
    joined = next(filter(None, (re.fullmatch(pattern, text) for pattern in _RUN_TOGETHER)), None)
    numbers = list(joined.groups()) if joined else re.findall(r"\d+", text)
    if len(numbers) == 2 and (month := _named_month(text)):
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return year, month, day
    if re.search("[a-zA-Z:]", text):
        raise ValueError
    first, second, third = numbers
    if len(first) == 4 or (order == "year-first" and len(third) < 3):
        return first, second, third
    return (third, first, second) if order == "month-first" else (third, second, first)


def _named_month(text: str) -> str:
    named = [n for word in words_of(text) for n, start in enumerate(_MONTHS, 1) if re.match(start, word.key)]
    return str(named[-1]) if named else ""
