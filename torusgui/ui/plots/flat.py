"""One panel of a figure, drawn by pyqtgraph."""

from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem

from torusgui.figures.layers import Area, Layer, Line, Points
from torusgui.figures.spec import Panel
from torusgui.report.direction import isolated
from torusgui.stats.arrays import Array
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import follow_width, listen
from torusgui.ui.plots import picking
from torusgui.ui.plots.painting import (
    PIXELS_PER_POINT,
    SYMBOL_SCALES,
    SYMBOLS,
    Notes,
    hatch_brush,
    line_pen,
    path_of,
    point_style,
)
from torusgui.work.workspace import Workspace

_WIDEST = 620


class PlotPanel(pg.GraphicsView):
    """Its parts are placed by hand, so that circles stay round and the axes end where the data do."""

    def __init__(self, panel: Panel, workspace: Workspace) -> None:
        self._panel: Panel | None = None
        super().__init__(background=theme["paper"])
        self._workspace = workspace
        self._box = pg.ViewBox(enableMouse=False, enableMenu=False)
        self._axes = [
            pg.AxisItem(side, pen=theme["muted"], textPen=theme["ink"], maxTickLength=4) for side in ("bottom", "left")
        ]
        self._title = pg.TextItem(color=theme["ink"], anchor=(0.5, 0))
        self._ring = pg.ScatterPlotItem(size=17, pen=pg.mkPen(theme["truth"], width=2.5), brush=None, antialias=True)
        self._notes = Notes(self)
        for item in (self._box, *self._axes, self._title):
            self.addItem(item)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        follow_width(self)
        listen(self, workspace.selection_changed, self._mark_selection)
        self.show_panel(panel)

    def show_panel(self, panel: Panel) -> None:
        self._panel = panel
        self._box.clear()
        self._notes.show_notes(panel.notes)
        for item in (*map(self._item, panel.layers), self._ring):
            item.setZValue(len(self._box.childGroup.childItems()))
            self._box.addItem(item)
        self._box.setRange(xRange=(panel.x.low, panel.x.high), yRange=(panel.y.low, panel.y.high), padding=0)
        for axis, spec in zip(self._axes, (panel.x, panel.y), strict=True):
            axis.setVisible(bool(spec.ticks))
            axis.setRange(spec.low, spec.high)
            axis.setTicks([list(spec.ticks)])
            axis.setStyle(hideOverlappingLabels=False)
            axis.enableAutoSIPrefix(False)
        named = [layer for layer in panel.layers if isinstance(layer, Points) and layer.eyes is not None]
        self._eyes = np.concatenate([np.empty(0, int), *(layer.eyes for layer in named if layer.eyes is not None)])
        self._places = np.concatenate([np.empty((0, 2)), *(np.column_stack([layer.x, layer.y]) for layer in named)])
        self._mark_selection()
        self._arrange()
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(300, 100)

    def minimumSizeHint(self) -> QSize:
        return QSize(100, 50)

    def heightForWidth(self, width: int) -> int:
        assert self._panel is not None
        left, top, right, bottom = self._margins()
        return round(top + (min(width, _WIDEST) - left - right) * self._panel.aspect + bottom)

    def pixels_of(self, places: Array) -> Array:
        origin, diagonal = (self.viewportTransform().map(self._box.mapViewToScene(QPointF(v, v))) for v in (0, 1))
        return places * [diagonal.x() - origin.x(), diagonal.y() - origin.y()] + [origin.x(), origin.y()]

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._panel:
            self._arrange()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        picking.hover(self._workspace, self, event, self._eyes_under(event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and len(self._eyes):
            picking.click(self._workspace, self._eyes_under(event))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        picking.offer(self._workspace, self, event, self.pixels_of(self._places), self._eyes)

    def _eyes_under(self, event: QMouseEvent) -> Array:
        return picking.eyes_under(event.position(), self.pixels_of(self._places), self._eyes)

    def _margins(self) -> tuple[int, int, int, int]:
        assert self._panel is not None
        metrics, ticks = self.fontMetrics(), self._panel.y.ticks
        line = metrics.height()
        top = line + 10 if self._panel.title else 6
        if not ticks:
            return 0, top, 0, self._notes.sizeHint().height()
        tick_lines = 1 + max((text.count("\n") for _, text in self._panel.x.ticks), default=0)
        left = max(metrics.horizontalAdvance(text) for _, text in ticks) + line + 18
        return left, top, 22, (tick_lines + 1) * line + 20

    def _arrange(self) -> None:
        assert self._panel is not None
        left, top, right, bottom = self._margins()
        width = max(
            min(min(self.width(), _WIDEST) - left - right, (self.height() - top - bottom) / self._panel.aspect), 10
        )
        x, height = (self.width() - width + left - right) / 2, width * self._panel.aspect
        self._box.setGeometry(x, top, width, height)
        self._notes.setGeometry(0, round(top + height), self.width(), self._notes.sizeHint().height())
        self._axes[0].setHeight(bottom - 6)
        self._axes[0].setGeometry(x, top + height, width, bottom - 6)
        self._axes[1].setWidth(left)
        self._axes[1].setGeometry(x - left, top, left, height)
        for axis, spec, room in zip(self._axes, (self._panel.x, self._panel.y), (width, height), strict=True):
            axis.setLabel(escape(self._elided(spec.label, room + 30)), color=theme.colours["ink"])
            # pyqtgraph centres a label only when the axis is resized, not when the text changes.
            axis.resizeEvent()
        self._title.setText(self._elided(self._panel.title, self.width() - abs(left - right) - 8))
        self._title.setPos(x + width / 2, 0)

    def _elided(self, text: str, room: float) -> str:
        return isolated(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(room)))

    def _mark_selection(self) -> None:
        self._ring.setData(pos=self._places[self._eyes == self._workspace.selected])

    def _item(self, layer: Layer) -> QGraphicsItem:
        if isinstance(layer, Points):
            pen, brush = point_style(layer)
            size = SYMBOL_SCALES[layer.symbol] * (PIXELS_PER_POINT * layer.size + 0.5)
            dots = pg.ScatterPlotItem(
                layer.x, layer.y, symbol=SYMBOLS[layer.symbol], size=size, pen=pen, brush=brush, antialias=True
            )
            dots.setOpacity(layer.opacity)
            return dots
        if isinstance(layer, Line | Area):
            shape = QGraphicsPathItem(path_of(layer))
            shape.setPen(line_pen(layer, self.devicePixelRatioF()) if isinstance(layer, Line) else Qt.PenStyle.NoPen)
            shape.setBrush(theme[layer.colour] if isinstance(layer, Area) else Qt.BrushStyle.NoBrush)
            if isinstance(layer, Area) and layer.hatch:
                hatching = QGraphicsPathItem(shape.path(), shape)
                hatching.setPen(Qt.PenStyle.NoPen)
                hatching.setBrush(hatch_brush(layer))
            return shape
        text = pg.TextItem(
            layer.text, theme[layer.colour], anchor=({"left": 0, "center": 0.5, "right": 1}[layer.align], 0.5)
        )
        if layer.boxed:
            text.fill = pg.mkBrush(theme["paper"])
        text.textItem.document().setDocumentMargin(0)
        text.setPos(layer.x, layer.y)
        return text
