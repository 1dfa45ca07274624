"""Works the Data tab's sheet with real mouse and key events, and counts the clicks."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

LEFT = Qt.MouseButton.LeftButton


class Pointer:
    def __init__(self, user):
        self.user, self.clicks = user, 0
        self.pane = user.tab.pane
        self.grid = self.pane.editor.grid

    def columns(self, first, last=None):
        """A click above a column, or a drag across several. They are given by name or by letter."""
        places = [self.place(name) for name in (first, last or first)]
        self.grid.bring_into_view(*places)
        edge = self.grid.top
        points = [QPoint(edge.sectionViewportPosition(p) + edge.sectionSize(p) // 2, 30) for p in places]
        return self._drag(edge.viewport(), *points)

    def rows(self, first, last=None):
        self.grid.scrollTo(self.grid.model().index(first - 1, 0))
        edge = self.grid.left
        points = [QPoint(10, edge.sectionViewportPosition(number - 1) + 8) for number in (first, last or first)]
        return self._drag(edge.viewport(), *points)

    def choose(self, start):
        """The button or menu entry of the open pop-up whose text is this, or else starts so."""
        popup = QApplication.activePopupWidget()
        found = [*popup.actions(), *(b for b in popup.findChildren(QAbstractButton) if b.isVisible())]
        chosen = min((c for c in found if c.text().startswith(start)), key=lambda c: len(c.text()))
        if isinstance(chosen, QAbstractButton):
            QTest.mouseClick(chosen, LEFT, pos=QPoint(8, chosen.height() // 2))
        else:
            QTest.mouseClick(popup, LEFT, pos=popup.actionGeometry(chosen).center())
        self.clicks += 1
        self.user.settle()
        return self

    def give(self, name, role):
        return self.columns(name).choose(role)

    def set(self, name, value):
        self.user.control(name, popup := QApplication.activePopupWidget()).setFocus()
        self.user.set(name, value, within=popup)
        return self

    def close(self):
        QApplication.activePopupWidget().close()

    def start_over(self, entry):
        next(a for a in self.user.control("Start over").menu().actions() if a.text() == entry).trigger()
        self.user.settle()

    def show(self, view):
        tabs = self.pane.views
        place = next(place for place in range(tabs.count()) if tabs.tabText(place).startswith(view))
        QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(place).center())
        self.user.settle()

    def keys(self, *keys, modifier=Qt.KeyboardModifier.NoModifier):
        for key in keys:
            popup = QApplication.activePopupWidget()
            QTest.keyClick((popup.focusWidget() or popup) if popup else self.grid, key, modifier)
        self.user.settle()

    def place(self, name):
        shown = self.grid.cells.shown
        by_letter = next((place for place, c in enumerate(shown.columns) if c.letter == name), None)
        return by_letter if shown.place_of(name) is None else shown.place_of(name)

    def heading(self, name):
        return self.grid.cells.looks[self.place(name)].description

    def sample(self):
        return {card.title: card.value for card in self.pane.editor.sample.cards}

    def _drag(self, widget, start, end):
        QTest.mousePress(widget, LEFT, pos=start)
        if start != end:
            QTest.mouseMove(widget, end)
        QTest.mouseRelease(widget, LEFT, pos=end)
        self.clicks += 1
        return self
