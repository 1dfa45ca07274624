"""A widget for each kind of block."""

from collections.abc import Callable
from dataclasses import replace
from html import escape

from PySide6.QtCore import QMimeData, QSize, Qt, Signal
from PySide6.QtGui import QGuiApplication, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QToolButton, QWidget

from torusgui.content.blocks import Caution, Figures, Heading, Paragraph, Table
from torusgui.content.words import unbroken
from torusgui.figures.layers import Text
from torusgui.figures.spec import Figure, Panel
from torusgui.report.markup import table_html, table_text
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import Label, column, discard, row, tooltip
from torusgui.ui.plots.flat import PlotPanel
from torusgui.ui.plots.painting import Legend
from torusgui.ui.results.figure_export import FigureDialog, copy_figure
from torusgui.ui.torus.view import TorusView
from torusgui.work.workspace import Workspace

_PANELS_AT_ONCE = 2
_SPACING = 4
_TALLEST_ROW = 0.68  # of the page, which leaves in sight the sentence that leads up to the figure
_LOWEST_ROW = 190  # pixels; a figure of so many rows that they would be lower is scrolled instead
_LOWEST_LETTERED_ROW = 380  # where lines of text stand inside the axes, as type does not shrink with them


def text_card(block: Heading | Paragraph | Caution) -> Label:
    if isinstance(block, Caution):
        label: Label = _Rich(f"<b>{escape(block.title)}.</b> {escape(unbroken(block.text))}")
        label.setProperty("kind", "caution")
    else:
        label = Label(unbroken(block.text), block.style if isinstance(block, Paragraph) else "heading")
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def table_body(table: Table) -> Label:
    return _Rich(table_html(table, theme.colours["muted"], theme.colours["grid"], "4px 12px"))


class TableCard(QWidget):
    def __init__(self, table: Table, workspace: Workspace) -> None:
        super().__init__()
        self.table, self._workspace = table, workspace
        self.body = body = table_body(table)
        body.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        copy = _tool("Copy", f"Copy “{table.title}”, to paste into Word or Excel as a table", self.copy)
        notes = [Label(table.note, "small")] if table.note else []
        self.setLayout(column(_title_row(Label(table.title, "bold"), copy), body, *notes, spacing=4))

    def copy(self) -> None:
        data = QMimeData()
        data.setHtml(f'<meta charset="utf-8">{table_html(self.table)}')
        data.setText(table_text(self.table))
        QGuiApplication.clipboard().setMimeData(data)
        self._workspace.notified.emit(f"Copied the table “{self.table.title}”.", False)


class FigureCard(QWidget):
    turned = Signal(object)
    """The camera that the user chose for any of its tori, or None for their own."""

    def __init__(self, figure: Figure, workspace: Workspace, in_page: bool = True, is_alone: bool = False) -> None:
        super().__init__()
        self._is_alone, self._room = is_alone, 0
        self._figure, self._workspace, self._in_page = figure, workspace, in_page
        self.panels: list[PlotPanel | TorusView] = []
        self._title, self._caption = Label(style="bold"), Label(style="small")
        self._legend, self._grid = Legend(), column()
        self._tools = [
            _tool("Copy", "Copy this figure", self.copy),
            _tool("Save…", "Save this figure for a journal", self.save),
        ]
        self._heading, self._words = _title_row(self._title, *self._tools), column(self._legend, self._caption)
        self._body = column(self._grid, self._words, spacing=_SPACING)
        layout = column(self._heading, self._body, spacing=_SPACING)
        if in_page:
            layout.addStretch(1)
        else:
            layout.setStretch(1, 1)
        self.setLayout(layout)
        self.show_figure(figure)

    @property
    def figure(self) -> Figure:
        """With each torus as the user has turned it."""
        pairs = zip(self.panels, self._figure.panels, strict=True)
        return replace(
            self._figure, panels=tuple(view.panel if isinstance(view, TorusView) else panel for view, panel in pairs)
        )

    def show_figure(self, figure: Figure) -> None:
        """Panels are kept where they can be, so that sliders move the picture smoothly."""
        is_laid_out_alike, self._figure = figure.panels_by_row == self._figure.panels_by_row, figure
        is_slow = sum(panel.scene is None for panel in figure.panels) > _PANELS_AT_ONCE
        self._undrawn = list(range(len(figure.panels))) if is_slow else []
        kinds = [bool(panel.scene) for panel in figure.panels]
        if is_laid_out_alike and [isinstance(view, TorusView) for view in self.panels] == kinds:
            for view, panel in zip(self.panels, figure.panels, strict=True) if not is_slow else ():
                view.show_panel(panel)
        else:
            for view in self.panels:
                discard(view)
            self.panels = [self._view(replace(panel, layers=()) if is_slow else panel) for panel in figure.panels]
            while old := self._grid.takeAt(0):
                old.layout().deleteLater()
            for places in figure.panels_by_row:
                self._grid.addLayout(line := row(), 1)
                for place in places:
                    line.addWidget(self.panels[place], 1)
        self._title.setText(figure.title)
        self._caption.setText(figure.caption)
        self._legend.show_keys(figure.legend, is_list=self._has_words_beside)
        self._place_words()
        self._limit_rows()
        self._even_out()

    def fit_within(self, height: int) -> None:
        """The panels shrink until they, the title, the key and the caption can be seen at once."""
        self._room = height
        self._limit_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._limit_rows()
            self._even_out()

    @property
    def _has_words_beside(self) -> bool:
        return self._is_alone and len(self._figure.panels) == 1

    def _place_words(self) -> None:
        beside, directions = self._has_words_beside, QBoxLayout.Direction
        self._body.setDirection(directions.LeftToRight if beside else directions.TopToBottom)
        self._body.setSpacing(24 if beside else _SPACING)
        self._body.setStretch(0, 2)
        self._body.setStretch(1, 1 if beside else 0)
        self._body.setAlignment(self._words, Qt.AlignmentFlag.AlignVCenter if beside else Qt.AlignmentFlag(0))

    def _even_out(self) -> None:
        """Tori of just the same width share their buffers and their labels, and turn a quarter faster."""
        abreast = len(self._figure.panels_by_row[0]) if self._figure.panels[0].scene else 1
        spare = (self.width() - (abreast - 1) * self._grid.spacing()) % abreast
        self._grid.setContentsMargins(0, 0, spare, 0)

    def _limit_rows(self) -> None:
        if not self._room:
            return
        rows, width = self._figure.panels_by_row, self.width()
        room = self._room - self._heading.sizeHint().height() - _SPACING - (len(rows) - 1) * self._grid.spacing()
        if not self._has_words_beside:
            room -= self._words.heightForWidth(width) + _SPACING
        height = min(room // len(rows), round(_TALLEST_ROW * self._room))
        for view, panel in zip(self.panels, self._figure.panels, strict=True):
            has_words_inside = (
                len(rows) > 1 and panel.y.ticks and sum(isinstance(layer, Text) for layer in panel.layers) > 1
            )
            view.setMaximumHeight(max(height, _LOWEST_LETTERED_ROW if has_words_inside else _LOWEST_ROW))

    def draw_one_more(self) -> bool:
        """A figure of many panels is drawn one at a time, so that the window does not pause. False when it is whole."""
        if not self._undrawn:
            return False
        place = self._undrawn.pop(0)
        self.panels[place].show_panel(self._figure.panels[place])
        return True

    def _view(self, panel: Panel) -> PlotPanel | TorusView:
        if panel.scene is None:
            return PlotPanel(panel, self._workspace)
        view = TorusView(panel, self._workspace, self._in_page)
        view.turned.connect(self.turned)
        return view

    def copy(self) -> None:
        copy_figure(self._workspace, self.figure)

    def save(self) -> None:
        FigureDialog(self.window(), self._workspace, self.figure).open()


class FigureRow(QWidget):
    def __init__(self, block: Figures, workspace: Workspace) -> None:
        super().__init__()
        is_alone = len(block.figures) == 1 and not block.headline
        self.cards = [FigureCard(figure, workspace, is_alone=is_alone) for figure in block.figures]
        self.headline = text_card(Paragraph(block.headline, "headline")) if block.headline else None
        layout = row(spacing=28)
        if self.headline:
            self.headline.setAlignment(Qt.AlignmentFlag.AlignVCenter)
            layout.addWidget(self.headline, 1)
        for card in self.cards:
            layout.addWidget(card, 2)
        self.setLayout(layout)

    def fit_within(self, height: int) -> None:
        for card in self.cards:
            card.fit_within(height)


class _Rich(Label):
    """Layouts ask for its size again and again, and each answer would mean setting the whole text."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setText(html)
        self._heights: dict[int, int] = {}

    def heightForWidth(self, width: int) -> int:
        if width not in self._heights:
            self._heights[width] = super().heightForWidth(width)
        return self._heights[width]

    def sizeHint(self) -> QSize:
        return QSize(1, 1)

    def minimumSizeHint(self) -> QSize:
        return QSize(1, 1)


def _tool(text: str, tip: str, action: Callable[[], None]) -> QToolButton:
    tool = QToolButton()
    tool.setText(text)
    tool.setToolTip(tooltip(tip))
    tool.setAutoRaise(True)
    tool.setProperty("kind", "link")
    tool.clicked.connect(action)
    return tool


def _title_row(title: Label, *tools: QToolButton) -> QBoxLayout:
    layout = row(title, *tools, spacing=0)
    layout.setStretch(0, 1)
    return layout
