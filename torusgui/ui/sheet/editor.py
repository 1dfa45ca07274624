"""The sheet with its tabs and its sample eye, kept in step with the open work."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabBar, QWidget

from torusgui.analysis.inputs import Inputs
from torusgui.analysis.results import Analysis
from torusgui.importing.pointing.rows import sheet_and_index
from torusgui.importing.pointing.uses import Use, uses_of
from torusgui.importing.roles import Roles
from torusgui.importing.table import listed
from torusgui.stats.arrays import Array
from torusgui.topics.eyes.cautions import eyes_to_check
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import column, literal
from torusgui.ui.sheet import sample
from torusgui.ui.sheet.column_panel import ColumnPanel
from torusgui.ui.sheet.grid import SheetGrid
from torusgui.ui.sheet.look import look_of
from torusgui.ui.sheet.navigator import Navigator
from torusgui.ui.sheet.row_menu import row_menu
from torusgui.ui.sheet.shown import Fate, Fates, Shown, has_originals, places_in, some_eyes, whole_sheet
from torusgui.work.editing import Editing


class Rows(StrEnum):
    ALL = "Sheet"
    SET_ASIDE = "Set aside"
    TO_CHECK = "To check"


class SheetEditor(QWidget):
    told = Signal(str)
    """What else an edit did."""

    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self._editing, self._workspace = editing, editing.workspace
        self.rows, self._sheet = Rows.ALL, 0
        self._cells_of: tuple[object, ...] = ()
        self._looks_of: tuple[object, ...] = ()
        self._uses: dict[str, Use] = {}
        self._row_read: tuple[object, list[sample.Card]] = None, []
        self._odd: dict[str, Array] = {}
        self.grid, self.sample, self._tabs = SheetGrid(self._row_note), sample.SampleStrip(), QTabBar()
        self._navigator = Navigator(self.grid, self.go_to_columns)
        self._tabs.setAccessibleName("Sheets")
        self._tabs.setShape(QTabBar.Shape.RoundedSouth)
        self._tabs.setExpanding(False)
        self._tabs.setDrawBase(False)
        self._tabs.setStyleSheet("QTabBar::tab { padding: 3px 12px; }")
        self.setLayout(layout := column(self._navigator, column(self.grid, self._tabs, spacing=0), self.sample))
        layout.setStretch(1, 1)
        self._tabs.currentChanged.connect(self._show_sheet)
        self.grid.columns_pointed.connect(self.open_column_panel)
        self.grid.rows_pointed.connect(self.open_row_menu)
        self.grid.moved.connect(self._select_eye)
        self.sample.chosen.connect(self.go_to_columns)
        self._workspace.analysis_changed.connect(self.refresh)
        self._workspace.selection_changed.connect(self._follow_selection)
        self._workspace.opened.connect(self._start_over)
        theme.changed.connect(self._show_sample)

    def show_rows(self, rows: Rows) -> None:
        self.rows = rows
        self.refresh()
        self._follow_selection()
        if rows is not Rows.ALL and self.isVisible():
            # An eye that is not in this list must not be the one that "Exclude eye" acts on.
            self._select_eye()

    def refresh(self) -> None:
        inputs, analysis = self._workspace.inputs, self._workspace.analysis
        if inputs is None or not self.isVisible():
            return
        cohort, table = analysis and analysis.cohort, inputs.table
        self._sheet = min(self._sheet, max(len(table.originals) - 1, 0))
        is_list = self.rows is not Rows.ALL
        cells_of = (self.rows, self._sheet, table, cohort if is_list else None)
        if (cells_of, inputs.roles, cohort) == self._looks_of:
            return
        self._odd = eyes_to_check(cohort) if cohort else {}
        shown = self.grid.cells.shown if cells_of == self._cells_of else self._cells(inputs, analysis)
        if self._looks_of[1:2] != (inputs.roles,) or cells_of != self._cells_of:
            self._uses = uses_of(table, inputs.roles)
        looks = [look_of(self._uses.get(found.name), inputs.roles) for found in shown.columns]
        keep_place = cells_of[:2] == self._cells_of[:2]
        self._cells_of, self._looks_of = cells_of, (cells_of, inputs.roles, cohort)
        self.grid.show_cells(shown, Fates(shown, inputs.roles, analysis), looks, keep_place)
        self._navigator.refresh(inputs.roles)
        self._show_tabs(table.source.parts if has_originals(table) and not is_list else ())
        self._show_sample()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        self._follow_selection()

    def open_column_panel(self) -> None:
        columns = self.grid.cells.shown.columns
        chosen = [place for place in self.grid.chosen_columns if not self.grid.isColumnHidden(place)]
        if names := [columns[place].name for place in chosen if columns[place].name]:
            self.open_panel_for(names)

    def open_panel_for(self, names: list[str]) -> None:
        def report(roles: Roles) -> None:
            self.told.emit(self._others_changed(names, roles))

        panel = ColumnPanel(self, self._editing, names, report)
        panel.open_beside(self.grid.area_of(panel.concerned), self.window().geometry())

    def open_row_menu(self) -> None:
        if self.grid.chosen_rows:
            menu = row_menu(self.grid, self._editing)
            menu.close() if all(action.isSeparator() for action in menu.actions()) else menu.popup(
                self.grid.beside_rows()
            )

    def go_to_columns(self, names: Sequence[str]) -> list[str]:
        """Chooses the first of these with the neighbours that are among them, and gives those."""
        originals = self._editing.inputs.table.originals
        if names and self.grid.cells.shown.place_of(names[0]) is None:
            self._show_sheet(next((n for n, found in enumerate(originals) if names[0] in found.names), self._sheet))
        shown = self.grid.cells.shown
        places = [place for name in names if (place := shown.place_of(name)) is not None]
        if not places:
            return []
        first = last = places[0]
        while first - 1 in places:
            first -= 1
        while last + 1 in places:
            last += 1
        self.grid.bring_into_view(min(places), max(places))
        self.grid.bring_into_view(first, last)
        self.grid.choose_columns(first, last)
        return [found.name for found in shown.columns[first : last + 1]]

    def go_to_rows(self, numbers: Sequence[int]) -> None:
        """Chooses the first of these with those that follow it without a gap."""
        self._show_sheet(sheet_and_index(numbers[0])[0])
        rows = places_in(self.grid.cells.shown.numbers, np.array(numbers))
        run = rows[(rows >= 0) & (rows - rows[0] == np.arange(len(rows)))]
        if len(run):
            self.grid.choose_rows(int(run[-1]), int(run[0]))

    def _cells(self, inputs: Inputs, analysis: Analysis | None) -> Shown:
        if self.rows is Rows.ALL:
            return whole_sheet(inputs.table, self._sheet)
        nothing = np.empty(0, dtype=int)
        if analysis is None:
            return Shown(inputs.table, [], nothing, nothing, eyes=nothing)
        odd = np.unique(np.concatenate([nothing, *self._odd.values()]))
        return some_eyes(analysis, analysis.set_aside if self.rows is Rows.SET_ASIDE else odd)

    def _start_over(self) -> None:
        self._sheet, self._cells_of, self._looks_of = 0, (), ()
        self._navigator.start_over()
        self.refresh()

    def _show_sheet(self, sheet: int) -> None:
        self._sheet = max(sheet, 0)
        self.refresh()

    def _show_tabs(self, parts: Sequence[str]) -> None:
        names = [literal(name[:40]) for name in parts]
        with QSignalBlocker(self._tabs):
            if names != [self._tabs.tabText(place) for place in range(self._tabs.count())]:
                while self._tabs.count():
                    self._tabs.removeTab(0)
                for name in names:
                    self._tabs.addTab(name)
            self._tabs.setCurrentIndex(self._sheet)
        self._tabs.setVisible(bool(names))

    def _eye_under_cursor(self) -> int | None:
        at, cells = self.grid.currentIndex(), self.grid.cells
        return cells.fates.eye_at(at.row(), cells.looks[at.column()].eye) if at.isValid() else None

    def _select_eye(self) -> None:
        self._workspace.select(self._eye_under_cursor())
        self._show_sample()

    def _follow_selection(self) -> None:
        if not (self.isVisible() and self._cells_of):
            return
        analysis, eye, cells = self._workspace.analysis, self._workspace.selected, self.grid.cells
        if analysis and eye is not None and eye != self._eye_under_cursor():
            if self.rows is Rows.ALL and not (cells.fates.eyes == eye).any():
                self._show_sheet(sheet_and_index(int(analysis.eyes.row[eye]))[0])
            rows = np.flatnonzero((cells.fates.eyes == eye).any(axis=1))
            if len(rows):
                self.grid.go_to_row(int(rows[0]))
        cells.selected_eye = -2 if eye is None else eye
        self.grid.repaint_all()
        self._show_sample()

    def _show_sample(self) -> None:
        inputs, analysis, cells = self._workspace.inputs, self._workspace.analysis, self.grid.cells
        if inputs is None or not self._cells_of or cells.shown.table is not inputs.table:
            return
        if not len(cells.shown):
            self.sample.show_cards("There are no such eyes." if analysis else "", [])
            return
        row = max(self.grid.currentIndex().row(), 0)
        eye = self._eye_under_cursor() if self._workspace.selected is None else self._workspace.selected
        if eye is None and cells.fates.fate[row] not in (Fate.DATA, Fate.SET_ASIDE):
            row = int(np.argmax(np.isin(cells.fates.fate, (Fate.DATA, Fate.SET_ASIDE))))
            eye = cells.fates.eye_at(row)
        if analysis and eye is not None:
            title = f"{sample.who(analysis, eye)}. {self._status(analysis, eye)}."
            self.sample.show_cards(title, list(sample.cards_of_eye(analysis, eye)))
        elif cells.shown.places[row] >= 0 and (cards := self._cards_of_row(inputs, int(cells.shown.places[row]))):
            self.sample.show_cards(f"Row {cells.shown.number(row)}, as read so far.", cards)
        else:
            self.sample.show_cards("An eye will be shown here, as it is read at each visit.", [])

    def _cards_of_row(self, inputs: Inputs, place: int) -> list[sample.Card]:
        """One edit announces itself several times."""
        if self._row_read[0] != (inputs, place):
            self._row_read = (inputs, place), list(sample.cards_of_row(inputs, place))
        return self._row_read[1]

    def _row_note(self, row: int) -> str:
        analysis, fates = self._workspace.analysis, self.grid.cells.fates
        eyes = dict.fromkeys(eye for eye in fates.eyes[row].tolist() if eye >= 0)
        if not (analysis and eyes):
            return fates.why_not_data(row)
        sides = ("Right eye: ", "Left eye: ") if fates.eyes.shape[1] == 2 else ("", "")
        return "\n".join(sides[analysis.eyes.key[eye] % 2] + self._status(analysis, eye) for eye in eyes)

    def _status(self, analysis: Analysis, eye: int) -> str:
        cohort = analysis.cohort
        if reason := cohort.reason_for(eye):
            return f"{reason.text}. It counts in the vectors" if eye in cohort.with_vectors else reason.text
        doubts = [oddity for oddity, eyes in self._odd.items() if eye in eyes]
        if cohort.is_imputed(eye):
            doubts.append("the second axis is imputed")
        return f"Used, but {' and '.join(doubts)}" if doubts else "Used"

    def _others_changed(self, names: list[str], roles: Roles) -> str:
        """Most of them are out of sight."""

        def gist(use: Use | None) -> object:
            return use and (use.label, use.visit, use.series, use.side)

        inputs = self._editing.inputs
        before, after = self._uses, uses_of(inputs.table, roles)
        others = [
            name for name in before | after if name not in names and gist(before.get(name)) != gist(after.get(name))
        ]
        named = listed([name if len(name) < 30 else f"…{name[-28:]}" for name in others], 1)
        return f"{named} changed too." if others else ""
