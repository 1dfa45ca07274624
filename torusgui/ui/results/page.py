"""A scrolling page of blocks. It changes one block at a time, to keep the window responsive."""

import hashlib
import pickle

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea, QWidget

from torusgui.content.blocks import Block, Figures, Paragraph, Slot, Table, laid_out
from torusgui.ui.controls.widgets import column, discard, holder
from torusgui.ui.options.labels import rename
from torusgui.ui.results.cards import FigureRow, TableCard, text_card
from torusgui.work.workspace import Workspace

_CLEARANCE = 16  # pixels that a figure leaves free of the page's height
Keyed = list[tuple[bytes, Block]]


def keyed(blocks: list[Block]) -> Keyed:
    """Equal keys mean equal blocks."""
    return [(hashlib.blake2b(pickle.dumps(block)).digest(), block) for block in laid_out(blocks)]


class Page(QScrollArea):
    def __init__(self, workspace: Workspace, slots: dict[str, QWidget] | None = None) -> None:
        super().__init__()
        self._workspace, self._slots = workspace, slots or {}
        self._layout = column(None, spacing=14, margin=20)
        self._body = holder(self._layout, paper=True)
        self._body.setAttribute(Qt.WidgetAttribute.WA_StaticContents)
        self.setWidget(self._body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setAccessibleName("Results")
        for widget in self._slots.values():
            widget.setParent(self._body)
            widget.hide()
        self._shown: list[tuple[bytes, QWidget]] = []
        self._wanted: Keyed = []
        self._made: dict[bytes, QWidget] = {}
        self._place = 0
        self._timer = QTimer(self, interval=4)
        self._timer.timeout.connect(self._step)

    @property
    def blocks(self) -> list[Block]:
        """As they were given, with each headline before its figure."""
        found: list[Block] = []
        for _, block in self._wanted:
            if isinstance(block, Figures) and block.headline:
                found.append(Paragraph(block.headline, "headline"))
            found.append(block)
        return found

    @property
    def is_settled(self) -> bool:
        return not self._timer.isActive()

    def show_blocks(self, blocks: Keyed) -> None:
        self._wanted = blocks
        self._timer.start()

    def show_message(self, text: str, *slots: str) -> None:
        """Everything else goes at once. The page remembers how far down it was, for when results return."""
        self._place = max(self._place, self.verticalScrollBar().value())
        self._wanted = keyed([Paragraph(text, "lead"), *map(Slot, slots)])
        while self._change_one():
            pass
        self._timer.stop()

    def forget(self) -> None:
        self._wanted, self._place = [], 0
        while self._change_one():
            pass

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for figures in self._figure_rows():
            figures.fit_within(self.viewport().height() - _CLEARANCE)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonDblClick and isinstance(watched, QLabel):
            # By then the label has selected the word.
            QTimer.singleShot(
                0, watched, lambda: rename(self.window(), self._workspace, watched.selectedText().strip())
            )
        return super().eventFilter(watched, event)

    def _renaming(self, label: QLabel) -> QLabel:
        label.installEventFilter(self)
        return label

    def _figure_rows(self) -> list[FigureRow]:
        widgets = [*self._made.values(), *(widget for _, widget in self._shown)]
        return [widget for widget in widgets if isinstance(widget, FigureRow)]

    def _step(self) -> None:
        if not (self._draw_one() or self._change_one()):
            self._timer.stop()
            if self._place:
                self.verticalScrollBar().setValue(self._place)
            self._place = 0

    def _draw_one(self) -> bool:
        return any(card.draw_one_more() for row in self._figure_rows() for card in row.cards)

    def _change_one(self) -> bool:
        shown, wanted = ([key for key, _ in entries] for entries in (self._shown, self._wanted))
        if shown == wanted:
            self._drop_unused()
            return False
        index = next(
            (i for i, pair in enumerate(zip(shown, wanted, strict=False)) if pair[0] != pair[1]),
            min(len(shown), len(wanted)),
        )
        obsolete = index < len(shown) and (shown[index] not in wanted[index:] or wanted[index] in shown[index:])
        is_new = index < len(wanted) and wanted[index] not in shown[index:]
        if obsolete and is_new and self._redraw(self._shown[index][1], self._wanted[index][1]):
            self._shown[index] = wanted[index], self._shown[index][1]
            return True
        if is_new and wanted[index] not in self._made:
            # Making a widget and showing it are a step each, which halves the longest pause.
            self._drop_unused()
            made = self._made[wanted[index]] = self._widget(self._wanted[index][1])
            made.ensurePolished()
            made.heightForWidth(self._layout.contentsRect().width())
            return True
        if obsolete:
            self._remove(self._shown.pop(index)[1])
        if is_new:
            widget = self._made.pop(wanted[index])
            self._shown.insert(index, (wanted[index], widget))
            # Room is made first. Otherwise every plot on the page is squeezed, and then stretched and drawn again.
            height = max(widget.heightForWidth(self._layout.contentsRect().width()), widget.sizeHint().height())
            self._body.setMinimumHeight(self._body.height() + height + self._layout.spacing())
            self._layout.insertWidget(index, widget)
            widget.show()
            self._body.setMinimumHeight(0)
        return True

    def _drop_unused(self) -> None:
        while self._made:
            self._remove(self._made.popitem()[1])

    def _remove(self, widget: QWidget) -> None:
        if widget in self._slots.values():
            self._layout.removeWidget(widget)
            widget.hide()
        else:
            discard(widget)

    @staticmethod
    def _redraw(widget: QWidget, block: Block) -> bool:
        if not isinstance(widget, FigureRow) or not isinstance(block, Figures):
            return False
        if [card.figure.name for card in widget.cards] != [figure.name for figure in block.figures]:
            return False
        if bool(widget.headline) != bool(block.headline):
            return False
        if widget.headline:
            widget.headline.setText(block.headline)
        for card, figure in zip(widget.cards, block.figures, strict=True):
            card.show_figure(figure)
        return True

    def _widget(self, block: Block) -> QWidget:
        if isinstance(block, Slot):
            return self._slots[block.name]
        if isinstance(block, Table):
            card = TableCard(block, self._workspace)
            self._renaming(card.body)
            return card
        if not isinstance(block, Figures):
            return self._renaming(text_card(block))
        figures = FigureRow(block, self._workspace)
        if figures.headline:
            self._renaming(figures.headline)
        figures.fit_within(self.viewport().height() - _CLEARANCE)
        return figures
