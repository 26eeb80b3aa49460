"""The widget that draws a chart, with a legend, a hover read-out and a menu to save it."""

import html
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QLabel, QMenu, QSizePolicy, QToolButton

from fli_app.charts.chart import Chart, Curve, CurveStyle, save_data
from fli_app.ui.plots.axis import Axis
from fli_app.ui.plots.items import items_of
from fli_app.ui.theme import colours
from fli_app.ui.widgets.file_dialogs import ask_to_save
from fli_app.ui.widgets.frames import scroll_bar_round
from fli_app.ui.widgets.panel import Panel, save_picture
from fli_app.ui.widgets.text import Label

_GLYPHS = {"o": "●", "s": "■", "t1": "▲", "d": "◆", "x": "✖"}
_STYLE_GLYPHS = {
    CurveStyle.DASHED: "╌",
    CurveStyle.STEPS: "━",
    CurveStyle.CURVE: "━",
    CurveStyle.BARS: "■",
    CurveStyle.AREA: "■",
}
LEAST_SIZE = (240, 200)
_LONGEST_NAME = 130  # pixels


class Plot(Panel):
    x_range_chosen = Signal(float, float)  # by the user, who drags, zooms or shows all
    picked = Signal(int)  # a click, near this one of the chart's `read_at`

    def __init__(self) -> None:
        super().__init__((6, 2, 6, 3))
        self.chart = Chart("", "", [])
        self._title, self._legend = (
            Label(elide=True, scale=1),
            QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True),
        )
        self._x_label = Label(muted=True, elide=True)
        self._x_label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._axes = {side: Axis(side) for side in ("left", "bottom")}
        # A bare view and two axes: a PlotWidget would spend most of its start on menus that are not used.
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.ci.setContentsMargins(0, 0, 0, 0)
        self.canvas.ci.setSpacing(0)
        self.view = self.canvas.addViewBox(0, 1, enableMenu=False)
        for axis, cell in zip(self._axes.values(), ((0, 0), (1, 1)), strict=True):
            self.canvas.addItem(axis, *cell)
            axis.linkToView(self.view)
        self.canvas.setMinimumSize(120, 70)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.viewport().installEventFilter(self)
        self.view.disableAutoRange()
        self._items: list[Any] = []
        self._empty = Label(muted=True, wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.read_out = Label()
        self.read_out.setParent(self)
        self.read_out.setAutoFillBackground(True)
        self.read_out.setFrameShape(QFrame.Shape.Box)
        self.read_out.setMargin(3)
        self.read_out.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.read_out.hide()
        self.view.sigRangeChangedManually.connect(self._announce_range)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._pick)

        self.menu = QMenu(self)
        self.menu.addAction("Save as &image…", lambda: self._ask_where("PNG image", ".png", self.save_image))
        self.menu.addAction("Save as &data…", lambda: self._ask_where("CSV file", ".csv", self.save_data))
        self.menu.addAction("&Show all", self._reset)
        self._more = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._more.setText("Save")
        self._more.setMenu(self.menu)
        top = QHBoxLayout()
        top.addWidget(self._title, 1)
        top.addWidget(self._more)
        self.column.addLayout(top)
        for widget, stretch in ((self._legend, 0), (self.canvas, 1), (self._empty, 1), (self._x_label, 0)):
            self.column.addWidget(widget, stretch)

    def take_share(self) -> None:
        """Take the share of the room that the layout gives, and ask for no more."""
        for widget in (self, self.canvas):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(*LEAST_SIZE)

    def draw(self, chart: Chart) -> None:
        self.chart, theme = chart, colours()
        drawn = chart.drawn
        self._title.setText(chart.title)
        self._more.setAccessibleName(f"Save {chart.title}")
        self._more.setEnabled(bool(drawn))
        self._x_label.setText(chart.x_label)
        self._empty.setText(chart.empty)
        self._legend.setText(" &nbsp;".join(self._legend_entry(curve) for curve in drawn if curve.listed))
        self._empty.setVisible(not drawn)
        for widget in (self.canvas, self._legend):
            widget.setVisible(bool(drawn))
        self._x_label.setVisible(bool(drawn) and chart.x_kind != "date" and not chart.across)
        self.read_out.hide()

        self.canvas.setBackground(theme.panel)
        x_axis, y_axis = (self._axes[side] for side in (("left", "bottom") if chart.across else ("bottom", "left")))
        x_axis.dates, y_axis.whole = chart.x_kind == "date", chart.counts
        x_axis.setTicks([[(x, self._shortened(name)) for x, name in chart.names.items()]] if chart.names else None)
        y_axis.setTicks(None)
        x_axis.logarithmic, y_axis.logarithmic = chart.logarithmic
        for axis in (x_axis, y_axis):
            axis.setPen(theme.line)
            axis.setTextPen(theme.muted)
        self._fit_left_axis()
        lines = 1 + any("\n" in name for name in chart.names.values())
        self._axes["bottom"].setHeight(lines * self.fontMetrics().height() + 8)
        self.view.invertY(chart.across)
        self.view.setMouseEnabled(x=not chart.names, y=chart.y_range is not None)
        for item in self._items:
            self.view.removeItem(item)
        self._items = list(items_of(chart, theme))
        self._show_all()
        for item in self._items:
            self.view.addItem(item, ignoreBounds=True)

    def _show_all(self) -> None:
        chart = self.chart
        ranges = [chart.x_range, (chart.bottom, chart.top)]
        self.view.setRange(xRange=ranges[chart.across], yRange=ranges[not chart.across], padding=0)

    def save_data(self, path: Path) -> None:
        save_data(self.chart, path)

    def save_image(self, path: Path) -> None:
        save_picture(self, path, (self._more, self.read_out))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Where the page round it scrolls, the wheel does that, and zooms only with Ctrl."""
        if isinstance(event, QWheelEvent) and not event.modifiers() and (bar := scroll_bar_round(self)):
            QApplication.sendEvent(bar, event)
            return True
        return False

    def leaveEvent(self, event: QEvent) -> None:
        self.read_out.hide()

    def _reset(self) -> None:
        self._show_all()
        self._announce_range()

    def _announce_range(self) -> None:
        self.x_range_chosen.emit(*self.view.viewRange()[0])

    def _fit_left_axis(self) -> None:
        top = self.chart.top
        texts = map(self._shortened, self.chart.names.values()) if self.chart.across else [f"{top:,.{int(top < 10)}f}"]
        if self.chart.y_range:
            texts = [
                "1.5e-" + "0" * (1 + (self.chart.bottom < -9))
                if self.chart.logarithmic[1]
                else f"{-top:,.{2 * (top < 10)}f}"
            ]
        self._axes["left"].setWidth(max(map(self.fontMetrics().horizontalAdvance, texts), default=0) + 14)

    def _shortened(self, name: str) -> str:
        return self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME)

    def _legend_entry(self, curve: Curve) -> str:
        colour = colours().named(curve.colour).name()
        name = self.fontMetrics().elidedText(curve.name, Qt.TextElideMode.ElideMiddle, 2 * _LONGEST_NAME)
        glyph = _STYLE_GLYPHS.get(curve.style) or _GLYPHS[curve.symbol]
        return f"<nobr><span style='color: {colour}'>{glyph}</span>&nbsp;{html.escape(name)}</nobr>"

    def _nearest(self, position: QPointF) -> int | None:
        chart = self.chart
        if not len(chart.read_at) or not self.view.sceneBoundingRect().contains(position):
            return None
        point = self.view.mapSceneToView(position)
        distances = np.abs(np.array(chart.read_at) - (point.y() if chart.across else point.x()))
        if len(chart.read_at_y):
            width, height = self.view.viewPixelSize()
            distances = np.hypot(distances / width, (np.array(chart.read_at_y) - point.y()) / height)
        return int(np.nan_to_num(distances, nan=np.inf).argmin())

    def _pick(self, click: Any) -> None:
        if (index := self._nearest(click.scenePos())) is not None:
            self.picked.emit(index)

    def _hover(self, position: QPointF) -> None:
        if (index := self._nearest(position)) is None:
            self.read_out.hide()
            return
        self.read_out.setText(self.chart.read_out(index))
        self.read_out.adjustSize()
        at, size = self.canvas.mapToParent(self.canvas.mapFromScene(position)), self.read_out.size()
        above = at.y() - size.height() - 8
        self.read_out.move(max(0, min(at.x() + 8, self.width() - size.width())), above if above >= 0 else at.y() + 18)
        self.read_out.raise_()
        self.read_out.show()

    def _ask_where(self, kind: str, ending: str, save: Callable[[Path], None]) -> None:
        ask_to_save(self, "Save the plot", self.chart.title.lower(), {ending: kind}, save)
