"""SPSS, Stata and SAS files."""

import io
from dataclasses import replace
from typing import Any

import pandas as pd
import pyreadstat

from torusgui.errors import InputError
from torusgui.importing.grid import MAX_ROWS, cell_text, check_size, too_many_rows
from torusgui.importing.table import Column
from torusgui.progress import Progress

_READERS = {
    "SPSS": pyreadstat.read_sav,
    "Stata": pyreadstat.read_dta,
    "SAS transport": pyreadstat.read_xport,
    "SAS": pyreadstat.read_sas7bdat,
}


def read_package(data: bytes, package: str, progress: Progress) -> list[Column]:
    """User-missing codes come back empty, and value labels replace their codes."""
    try:
        _, about = _READERS[package](io.BytesIO(data), metadataonly=True)
        check_size(about.number_rows or 0, about.number_columns)
        frame, about = _READERS[package](io.BytesIO(data), row_limit=MAX_ROWS + 1)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError, OverflowError):
        raise InputError(f"is damaged or cut short: it cannot be read as a {package} file.") from None
    if len(frame) > MAX_ROWS:
        raise too_many_rows()
    columns = []
    for index, name in enumerate(frame.columns):
        progress(index / len(frame.columns))
        codes, values = pd.factorize(frame[name])
        distinct = Column.of(name, ["", *_labelled(list(values), about.variable_value_labels.get(name, {}))])
        columns.append(replace(distinct, codes=distinct.codes[codes + 1], label=about.column_labels[index] or ""))
    return columns


def _labelled(values: list[Any], labels: dict[Any, str]) -> list[str]:
    if all(value in labels for value in values):
        return [cell_text(labels[value]) for value in values]
    # Among measurements a label marks a code, such as 88 for "not obtained". It must not be read as a number.
    return [
        f"{cell_text(value)} = {labels[value]}" if value and value in labels else cell_text(value) for value in values
    ]
