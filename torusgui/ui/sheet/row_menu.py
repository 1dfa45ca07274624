"""What the user can say about the rows that are chosen."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from torusgui.importing.formats.grid import HEADER_ROOM
from torusgui.ui.sheet.grid import SheetGrid
from torusgui.ui.sheet.shown import Fate
from torusgui.work.editing import Editing

_TALLEST_HEADER = 8  # rows


def row_menu(grid: SheetGrid, editing: Editing) -> QMenu:
    menu, workspace = QMenu(grid), editing.workspace
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.setAccessibleName("Mark the row")
    shown, rows = grid.cells.shown, grid.chosen_rows
    part = slice(rows.start, rows.stop)
    numbers, is_read, fates = shown.numbers[part], shown.places[part] >= 0, grid.cells.fates.fate[part]

    def add(text: str, action: Callable[[], object]) -> None:
        menu.addAction(text).triggered.connect(lambda: action())

    skipped = [found.rows for found in shown.table.row_sets if found.key in editing.inputs.roles.skipped]
    ignored = list(shown.table.ignored.values()) if shown.sheet is not None else []
    left_out = np.isin(numbers, [number for found in (*skipped, *ignored) for number in found])
    these = "This row is" if len(rows) == 1 else "These rows are"
    if (is_read & ~left_out).any():
        add(f"{these} not data", partial(editing.mark_rows, numbers[is_read].tolist(), False))
    if left_out.any():
        add(f"{these} data", partial(editing.mark_rows, numbers[left_out].tolist(), True))
    if len(rows) == 1 and workspace.selected is not None and fates[0] in (Fate.DATA, Fate.SET_ASIDE):
        add("Include this eye" if workspace.selected_is_excluded else "Exclude this eye", workspace.toggle_exclusion)
    menu.addSeparator()
    if shown.sheet is not None:
        is_blank = not any(shown.text(rows.start, place) for place in range(len(shown.columns)))
        for text, header in ({} if is_blank else _headers(shown.header, rows)).items():
            add(text, partial(editing.mark_header, shown.sheet, header))
    elif shown.eyes is None and not workspace.sources:
        menu.addAction("To change the header, open the data file itself").setEnabled(False)
    return menu


def _headers(header: range, rows: range) -> dict[str, range]:
    """The headers that pointing at these rows could mean, other than the one in force."""
    wanted = [rows]
    if header:
        wanted += [range(header.start, rows.stop), range(rows.start, header.stop)]
    offered = {
        f"The header is {_named(other)}": other
        for other in wanted
        if other != header and 0 < len(other) <= _TALLEST_HEADER and other.stop <= HEADER_ROOM
    }
    return offered | ({"There is no header": range(0)} if rows.start in header else {})


def _named(rows: range) -> str:
    return f"row {rows.stop}" if len(rows) == 1 else f"rows {rows.start + 1} to {rows.stop}"
