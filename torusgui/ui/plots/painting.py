"""Qt's pens, shapes and legend for the parts of a figure."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QPainter, QPainterPath, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QWidget

from torusgui.figures.layers import Area, Line, Points, Text
from torusgui.figures.notes import Note, set_out
from torusgui.report.direction import isolated
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import follow_width

PIXELS_PER_POINT = 1.4
SYMBOLS = {"circle": "o", "triangle": "t1", "square": "s", "diamond": "d"}
# pyqtgraph fits each symbol inside one square, which leaves some with far less ink than a circle.
SYMBOL_SCALES = {"circle": 1.0, "triangle": 1.15, "square": 0.9, "diamond": 1.35}
_HATCHES = {
    "": Qt.BrushStyle.NoBrush,
    "rising": Qt.BrushStyle.BDiagPattern,
    "falling": Qt.BrushStyle.FDiagPattern,
    "crossed": Qt.BrushStyle.DiagCrossPattern,
}
_SWATCH = 30


def line_pen(line: Line, pixel_ratio: float) -> QPen:
    """It keeps its width however the plot is scaled, and so is measured in the screen's own pixels."""
    pen = QPen(theme[line.colour], max(PIXELS_PER_POINT * line.width, 1.0) * pixel_ratio)
    if line.pattern:
        pen.setDashPattern(line.pattern)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setCosmetic(True)
    return pen


def hatch_brush(area: Area) -> QBrush:
    """To paint over the area's colour."""
    return QBrush(theme["paper"], _HATCHES[area.hatch])


def point_style(points: Points) -> tuple[QPen, QBrush]:
    if points.hollow:
        return pg.mkPen(theme[points.colour], width=1.5), QBrush(theme["paper"])
    if points.rimmed:
        return pg.mkPen(theme["ink"], width=1.3), QBrush(theme[points.colour])
    rim = "outline" if points.colour in ("pearl", "imputed") else "paper"
    return pg.mkPen(theme[rim], width=0.12 * points.size), QBrush(theme[points.colour])


def path_of(shape: Line | Area) -> QPainterPath:
    return pg.arrayToQPath(shape.x, shape.y, connect="finite")


def paint_overlay(painter: QPainter, layers: list[Text | Area]) -> None:
    """Its areas are rectangles, which OpenGL fills far faster than it does outlines."""
    for layer in layers:
        if isinstance(layer, Area):
            painter.fillRect(
                QRectF(QPointF(layer.x[0], layer.y[0]), QPointF(layer.x[2], layer.y[2])), theme[layer.colour]
            )
            continue
        metrics = painter.fontMetrics()
        box = QRectF(0, 0, metrics.horizontalAdvance(layer.text), metrics.height())
        box.moveCenter(QPointF(layer.x + box.width() * {"left": 0.5, "center": 0, "right": -0.5}[layer.align], layer.y))
        if layer.boxed:
            painter.fillRect(box.adjusted(-3, 0, 3, 0), theme["paper"])
        painter.setPen(theme[layer.colour])
        painter.drawText(QPointF(box.left(), box.top() + metrics.ascent()), isolated(layer.text))


class Legend(QWidget):
    """Keys in centred lines that wrap, or in a list."""

    def __init__(self) -> None:
        super().__init__()
        self._keys: list[Points | Line | Area] = []
        self._is_list = False
        _use_small_type(self)
        follow_width(self)

    def show_keys(self, keys: list[Points | Line | Area], is_list: bool = False) -> None:
        self._keys, self._is_list = keys, is_list
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, 0)

    def heightForWidth(self, width: int) -> int:
        return len(self._lines(width)) * (self.fontMetrics().height() + 3)

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = self.fontMetrics()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index, keys in enumerate(self._lines(self.width())):
                x = 0 if self._is_list else max((self.width() - sum(map(self._width, keys))) / 2 + 6, 0)
                y = (index + 0.5) * (metrics.height() + 3)
                for key in keys:
                    _swatch(painter, key, QPointF(x + _SWATCH / 2, y))
                    label = metrics.elidedText(key.label, Qt.TextElideMode.ElideRight, self.width() - _SWATCH - 10)
                    paint_overlay(painter, [Text(x + _SWATCH + 4, y, label, "ink", "left")])
                    x += self._width(key)

    def _width(self, key: Points | Line | Area) -> int:
        return _SWATCH + 16 + self.fontMetrics().horizontalAdvance(key.label)

    def _lines(self, width: int) -> list[list[Points | Line | Area]]:
        lines: list[list[Points | Line | Area]] = []
        for key in self._keys:
            if not lines or self._is_list or sum(map(self._width, [*lines[-1], key])) > width:
                lines.append([])
            lines[-1].append(key)
        return lines


class Notes(QWidget):
    """The numbers under a panel."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._notes: tuple[Note, ...] = ()
        _use_small_type(self)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def show_notes(self, notes: tuple[Note, ...]) -> None:
        self._notes = notes
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, len(self._notes) * self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, width = self.fontMetrics(), self.width()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for mark in set_out(self._notes, width / 2, 0, width, metrics.height(), metrics.horizontalAdvance):
                if isinstance(mark, Text):
                    paint_overlay(painter, [mark])
                else:
                    _swatch(painter, mark, QPointF(mark.x[0], mark.y[0]))


def _use_small_type(widget: QWidget) -> None:
    font = widget.font()
    font.setPointSizeF(0.92 * font.pointSizeF())
    widget.setFont(font)


def _swatch(painter: QPainter, key: Points | Line | Area, centre: QPointF) -> None:
    reach = QPointF(_SWATCH / 2 - 1, 0)
    if isinstance(key, Area):
        for brush in (QBrush(theme[key.colour]), hatch_brush(key)):
            painter.fillRect(QRectF(centre.x() - 9, centre.y() - 5, 18, 10), brush)
    elif isinstance(key, Line):
        painter.setPen(line_pen(key, painter.device().devicePixelRatioF()))
        painter.drawLine(centre - reach, centre + reach)
        if point := key.key_point(0, 0):
            _swatch(painter, point, centre)
    else:
        pen, brush = point_style(key)
        pen.setWidthF(max(pen.widthF(), 1))
        painter.setPen(pen)
        painter.setBrush(brush)
        shape = pg.graphicsItems.ScatterPlotItem.Symbols[SYMBOLS[key.symbol]]
        size = 9 * SYMBOL_SCALES[key.symbol]
        painter.drawPath(QTransform(size, 0, 0, size, centre.x(), centre.y()).map(shape))
