"""Exam dates, which may be written day first or month first."""

import re
from datetime import date
from functools import partial

import numpy as np

from torusgui.importing.headers import words_of
from torusgui.importing.mapping import DateOrder
from torusgui.importing.table import Column
from torusgui.stats.circular import Array

ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first")
_MONTHS = (
    *("jan|ene|gen", "feb|fev", "mar|mrz", "apr|avr|abr", "may|mai|mag", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic"),
)
_EXCEL_EPOCH = date(1899, 12, 30).toordinal()


def read_date(text: str, order: DateOrder) -> int:
    """The day's ordinal, or 0 where the cell is not a date in this order."""
    text = re.sub(r"[ T,]+\d{1,2}:\d\d.*", "", text.strip())
    if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):
        return _EXCEL_EPOCH + int(text[:5])
    numbers = re.findall(r"\d+", re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text[:40]))
    named = [n for word in words_of(text) for n, start in enumerate(_MONTHS, 1) if re.match(start, word)]
    if len(numbers) == 2 and named:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        month = str(named[-1])
    elif len(numbers) != 3 or re.search("[a-zA-Z:]", text):
        return 0
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    else:
        day, month, year = numbers if order == "day-first" else (numbers[1], numbers[0], numbers[2])
    century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
    try:
        return date(century + int(year), int(month), int(day)).toordinal()
    except (ValueError, OverflowError):
        return 0


def holds_dates(column: Column) -> bool:
    cells = column.sample(60)
    return sum(any(read_date(cell, order) for order in ORDERS) for cell in cells) > 0.7 * len(cells)


def possible_days(column: Column) -> dict[DateOrder, Array]:
    """Each row's day in each order that the column allows. Dates that contradict each other allow both."""
    days = {order: column.map(partial(read_date, order=order), int) for order in ORDERS}
    readable = np.logical_or(*(found > 0 for found in days.values()))
    return {order: found for order, found in days.items() if found[readable].all()} or days
