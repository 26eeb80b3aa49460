"""The widget that draws a chart, with a legend, a hover read-out and a menu to save it."""

import html
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QLabel, QMenu, QSizePolicy, QToolButton

from fli_app.charts.action_looks import GLYPH_OF_SYMBOL
from fli_app.charts.chart import Chart, Curve, CurveStyle, save_data
from fli_app.painting.colours import Colours
from fli_app.ui.plots.axis import Axis
from fli_app.ui.plots.items import items_of
from fli_app.ui.theme import colours
from fli_app.ui.widgets.file_dialogs import ask_to_save
from fli_app.ui.widgets.frames import enclosing_scroll_bar
from fli_app.ui.widgets.panel import Panel, save_picture
from fli_app.ui.widgets.text import Label

# The legend shows a curve by its style, or else by its pyqtgraph symbol.
_GLYPH_OF_STYLE = {
    CurveStyle.DASHED: "╌",
    CurveStyle.STEPS: "━",
    CurveStyle.CURVE: "━",
    CurveStyle.BARS: "■",
    CurveStyle.AREA: "■",
}

_GRID_OPACITY = 140  # of 255

# Sizes in pixels.
MINIMUM_PLOT_SIZE = (240, 200)
_AXIS_NAME_WIDTH = 130
_LEGEND_NAME_WIDTH = 260
_READ_OUT_GAP = 8
_POINTER_HEIGHT = 18


class Plot(Panel):
    """Draws a `Chart` that the user can drag, zoom, read values from, and save as an image or as data."""

    x_range_chosen = Signal(float, float)  # by the user, who drags, zooms or shows all
    picked = Signal(int)  # a click, nearest to the point with this index in the chart's `read_out_x`

    def __init__(self) -> None:
        super().__init__(margins=(6, 2, 6, 3))
        self.chart = Chart(title="", x_label="", curves=[])
        self._items: list[Any] = []
        self._title = Label(elide=True, scale=1)
        self._legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._x_label = Label(muted=True, elide=True)
        self._x_label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._build_canvas()
        self._empty_note = Label(muted=True, wrap=True)
        self._empty_note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._build_read_out()
        self._build_save_menu()

        title_row = QHBoxLayout()
        title_row.addWidget(self._title, stretch=1)
        title_row.addWidget(self._save_button)
        self.column.addLayout(title_row)
        self.column.addWidget(self._legend)
        self.column.addWidget(self.canvas, stretch=1)
        self.column.addWidget(self._empty_note, stretch=1)
        self.column.addWidget(self._x_label)

        self.view.sigRangeChangedManually.connect(self._announce_range)
        self.canvas.scene().sigMouseMoved.connect(self._update_read_out)
        self.canvas.scene().sigMouseClicked.connect(self._announce_click)

    def _build_canvas(self) -> None:
        """Make a bare view and two axes. A PlotWidget would spend most of its start on menus that are not used."""
        self._left_axis = Axis("left")
        self._bottom_axis = Axis("bottom")
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.ci.setContentsMargins(0, 0, 0, 0)
        self.canvas.ci.setSpacing(0)
        self.view = self.canvas.addViewBox(row=0, col=1, enableMenu=False)
        self.canvas.addItem(self._left_axis, row=0, col=0)
        self._left_axis.linkToView(self.view)
        self.canvas.addItem(self._bottom_axis, row=1, col=1)
        self._bottom_axis.linkToView(self.view)
        self.canvas.setMinimumSize(120, 70)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.viewport().installEventFilter(self)
        self.view.disableAutoRange()
        for axis in (self._left_axis, self._bottom_axis):
            axis.setZValue(self.view.zValue() - 1)  # its grid lies behind the curves, and takes no clicks

    def _build_read_out(self) -> None:
        """Make the label that floats beside the pointer, outside the layout."""
        self.read_out = Label()
        self.read_out.setParent(self)
        self.read_out.setAutoFillBackground(True)
        self.read_out.setFrameShape(QFrame.Shape.Box)
        self.read_out.setMargin(3)
        self.read_out.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.read_out.hide()

    def _build_save_menu(self) -> None:
        self.menu = QMenu(self)
        self.menu.addAction("Save as &image…", lambda: self._ask_to_save("PNG image", ".png", self.save_image))
        self.menu.addAction("Save as &data…", lambda: self._ask_to_save("CSV file", ".csv", self.save_data))
        self.menu.addAction("&Show all", self._reset_zoom)
        self._save_button = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._save_button.setText("Save")
        self._save_button.setMenu(self.menu)

    def take_share(self) -> None:
        """Take the share of the room that the layout gives, and ask for no more."""
        for widget in (self, self.canvas):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(*MINIMUM_PLOT_SIZE)

    def draw(self, chart: Chart) -> None:
        """Show the whole of this chart in place of the last. A chart with nothing to draw shows its `empty` text."""
        self.chart = chart
        theme = colours()
        self._show_texts()
        self.canvas.setBackground(theme.panel)
        self._set_up_axes(theme)
        self.view.invertY(chart.is_horizontal)
        self.view.setMouseEnabled(x=not chart.x_tick_labels, y=chart.y_range is not None)
        for item in self._items:
            self.view.removeItem(item)
        self._items = list(items_of(chart, theme))
        self._show_all()
        for item in self._items:
            self.view.addItem(item, ignoreBounds=True)

    def save_data(self, path: Path) -> None:
        save_data(self.chart, path)

    def save_image(self, path: Path) -> None:
        save_picture(self, path, without=(self._save_button, self.read_out))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Pass the mouse wheel to the page around the plot, if that scrolls. The wheel then zooms only with Ctrl."""
        if isinstance(event, QWheelEvent) and not event.modifiers():
            scroll_bar = enclosing_scroll_bar(self)
            if scroll_bar:
                QApplication.sendEvent(scroll_bar, event)
                return True
        return False

    def leaveEvent(self, event: QEvent) -> None:
        self.read_out.hide()

    def _show_texts(self) -> None:
        """Set the title, the legend and the labels, and show either the canvas or the note on why it is empty."""
        chart = self.chart
        curves = chart.drawn_curves
        has_curves = bool(curves)
        self._title.setText(chart.title)
        self.canvas.setAccessibleName(f"Plot of {chart.title}")
        self._save_button.setAccessibleName(f"Save {chart.title}")
        self._save_button.setEnabled(has_curves)
        self._x_label.setText(chart.x_label)
        self._empty_note.setText(chart.empty_text)
        self._legend.setText(" &nbsp;".join(self._legend_entry(curve) for curve in curves if curve.in_legend))
        self._empty_note.setVisible(not has_curves)
        self.canvas.setVisible(has_curves)
        self._legend.setVisible(has_curves)
        self._x_label.setVisible(has_curves and chart.x_kind != "date" and not chart.is_horizontal)
        self.read_out.hide()

    def _legend_entry(self, curve: Curve) -> str:
        colour = colours().named(curve.colour).name()
        name = self._elided(curve.name, _LEGEND_NAME_WIDTH)
        glyph = _GLYPH_OF_STYLE.get(curve.style) or GLYPH_OF_SYMBOL[curve.symbol]
        return f"<nobr><span style='color: {colour}'>{glyph}</span>&nbsp;{html.escape(name)}</nobr>"

    def _set_up_axes(self, theme: Colours) -> None:
        chart = self.chart
        if chart.is_horizontal:  # the chart's x runs down the left side
            x_axis, y_axis = self._left_axis, self._bottom_axis
        else:
            x_axis, y_axis = self._bottom_axis, self._left_axis
        x_axis.dates = chart.x_kind == "date"
        y_axis.whole = chart.y_is_whole_number
        named_ticks = [(x, self._elided(name, _AXIS_NAME_WIDTH)) for x, name in chart.x_tick_labels.items()]
        x_axis.setTicks([named_ticks] if named_ticks else None)
        y_axis.setTicks(None)
        x_axis.logarithmic, y_axis.logarithmic = chart.logarithmic
        for axis in (x_axis, y_axis):
            axis.setPen(theme.line)
            axis.setTextPen(theme.muted)
            axis.setGrid(_GRID_OPACITY if any(chart.logarithmic) else False)

        metrics = self.fontMetrics()
        label_width = max(map(metrics.horizontalAdvance, self._widest_left_labels()), default=0)
        self._left_axis.setWidth(label_width + 14)
        label_lines = 2 if any("\n" in name for name in chart.x_tick_labels.values()) else 1
        self._bottom_axis.setHeight(label_lines * metrics.height() + 8)

    def _widest_left_labels(self) -> list[str]:
        """Return texts that are as wide as the left axis's widest labels, to size the axis by."""
        chart = self.chart
        top = chart.top
        _, y_is_logarithmic = chart.logarithmic
        if chart.y_range and y_is_logarithmic:
            has_two_digit_exponent = chart.bottom < -9
            return ["1.5e-00" if has_two_digit_exponent else "1.5e-0"]
        if chart.y_range:  # which may reach below zero
            decimals = 2 if top < 10 else 0
            sign = -1 if chart.bottom < 0 else 1
            span = top - chart.bottom
            if 0 < span < 0.1:  # as for plain strains, whose ticks differ only far after the point
                decimals = 1 - math.floor(math.log10(span))
            return [f"{sign * max(abs(top), abs(chart.bottom)):,.{decimals}f}"]
        if chart.is_horizontal:
            return [self._elided(name, _AXIS_NAME_WIDTH) for name in chart.x_tick_labels.values()]
        decimals = 1 if top < 10 else 0
        return [f"{top:,.{decimals}f}"]

    def _elided(self, name: str, width: int) -> str:
        return self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, width)

    def _show_all(self) -> None:
        chart = self.chart
        value_range = (chart.bottom, chart.top)
        if chart.is_horizontal:
            self.view.setRange(xRange=value_range, yRange=chart.x_range, padding=0)
        else:
            self.view.setRange(xRange=chart.x_range, yRange=value_range, padding=0)

    def _reset_zoom(self) -> None:
        self._show_all()
        self._announce_range()

    def _announce_range(self) -> None:
        x_range, _y_range = self.view.viewRange()
        self.x_range_chosen.emit(*x_range)

    def _nearest_point(self, position: QPointF) -> int | None:
        """Return the index in the chart's `read_out_x` that is nearest to a position in the scene.

        It is None if the position is outside the view, or the chart has nothing to read.
        """
        chart = self.chart
        if not len(chart.read_out_x) or not self.view.sceneBoundingRect().contains(position):
            return None
        point = self.view.mapSceneToView(position)
        chart_x = point.y() if chart.is_horizontal else point.x()
        distances = np.abs(np.array(chart.read_out_x) - chart_x)
        if len(chart.read_out_y):  # measure in both directions, in pixels
            x_per_pixel, y_per_pixel = self.view.viewPixelSize()
            distances = np.hypot(distances / x_per_pixel, (np.array(chart.read_out_y) - point.y()) / y_per_pixel)
        return int(np.nan_to_num(distances, nan=np.inf).argmin())

    def _announce_click(self, click: Any) -> None:
        index = self._nearest_point(click.scenePos())
        if index is not None:
            self.picked.emit(index)

    def _update_read_out(self, position: QPointF) -> None:
        """Describe the nearest point in a label above the pointer, or below it where there is no room above."""
        index = self._nearest_point(position)
        if index is None:
            self.read_out.hide()
            return
        self.read_out.setText(self.chart.read_out(index))
        self.read_out.adjustSize()
        pointer = self.canvas.mapToParent(self.canvas.mapFromScene(position))
        left = max(0, min(pointer.x() + _READ_OUT_GAP, self.width() - self.read_out.width()))
        top = pointer.y() - self.read_out.height() - _READ_OUT_GAP
        if top < 0:
            top = pointer.y() + _POINTER_HEIGHT
        self.read_out.move(left, top)
        self.read_out.raise_()
        self.read_out.show()

    def _ask_to_save(self, description: str, suffix: str, save: Callable[[Path], None]) -> None:
        ask_to_save(self, "Save the plot", name=self.chart.title.lower(), kinds={suffix: description}, chosen=save)
