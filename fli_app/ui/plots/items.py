"""Turns a chart's curves and limits into pyqtgraph items."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainterPath, QPolygonF
from PySide6.QtWidgets import QGraphicsPathItem

from fli_app.charts.chart import FEW_POINTS, Chart, Curve, CurveStyle
from fli_app.painting.colours import Colours, band_tint

# The angles of a line, in degrees.
_HORIZONTAL = 0
_VERTICAL = 90
# The point of a label that lies on its line, as fractions of the label's width and height from its top left.
_LABEL_ABOVE = (0, 0.85)
_LABEL_BELOW = (0, 0.15)
_THICK_LINE = 1.8
_THIN_LINE = 1


def items_of(chart: Chart, colours: Colours) -> Iterator[Any]:
    """Yield the items that draw a chart, from the back to the front."""
    for x in chart.upright_lines:
        yield pg.InfiniteLine(x, angle=_VERTICAL, pen=pg.mkPen(colours.muted, style=Qt.PenStyle.DotLine))
    yield from _limit_lines(chart, colours)
    for curve in chart.curves:
        if len(curve.x):
            yield from _curve_items(curve, colours.named(curve.colour), chart.bottom)


def _limit_lines(chart: Chart, colours: Colours) -> Iterator[Any]:
    for index, limit in enumerate(chart.limits):
        colour = colours.named(limit.colour)
        pen = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
        if chart.is_horizontal:
            yield pg.InfiniteLine(limit.value, angle=_VERTICAL, pen=pen)
            continue
        # The first of several labels goes above its line and the others below, so that near lines stay readable.
        anchor = _LABEL_ABOVE if index == 0 and len(chart.limits) > 1 else _LABEL_BELOW
        label_options = {"position": 0.01, "color": colour, "anchors": [anchor, anchor]}
        yield pg.InfiniteLine(limit.value, angle=_HORIZONTAL, pen=pen, label=limit.text, labelOpts=label_options)


def _curve_items(curve: Curve, colour: QColor, bottom: float) -> Iterator[Any]:
    x = np.array(curve.x, dtype=float)
    y = np.array(curve.y, dtype=float)
    if curve.style == CurveStyle.BARS:
        yield pg.BarGraphItem(
            x=x + curve.bar_shift, y0=bottom, height=y - bottom, width=curve.bar_width, brush=colour, pen=pg.mkPen(None)
        )
    elif curve.style == CurveStyle.RANKS:
        yield from _rank_items(curve, rows=x, values=y, colour=colour)
    elif curve.style == CurveStyle.POINTS:
        marked = curve.marked_indices
        yield pg.ScatterPlotItem(
            x[marked], y[marked], symbol=curve.symbol, size=curve.mark_size, brush=colour, pen=None
        )
    else:
        if curve.band:
            yield _band_item(curve, x, y, colour)
        if curve.style != CurveStyle.AREA:
            yield from _line_items(curve, x, y, colour)


def _rank_items(curve: Curve, rows: np.ndarray, values: np.ndarray, colour: QColor) -> Iterator[Any]:
    """Yield a mark for each row, on a horizontal whisker that spans its band."""
    if curve.band:
        whisker_ends = np.column_stack(curve.band).ravel()
        yield pg.PlotCurveItem(whisker_ends, rows.repeat(2), connect="pairs", pen=pg.mkPen(colour, width=2))
    yield pg.ScatterPlotItem(values, rows, symbol=curve.symbol, size=11, brush=colour, pen=None)


def _line_items(curve: Curve, x: np.ndarray, y: np.ndarray, colour: QColor) -> Iterator[Any]:
    """Yield the curve's line, its marks, or both. Only a curve of few points has marks: many become a line."""
    known = ~np.isnan(y)
    has_few_points = known.sum() <= FEW_POINTS
    has_marks = has_few_points and curve.style in (CurveStyle.LINE, CurveStyle.MARKS)
    has_only_marks = has_few_points and curve.style == CurveStyle.MARKS
    if not has_only_marks:
        is_thick = has_few_points or (curve.style == CurveStyle.CURVE and curve.in_legend)
        dashes = Qt.PenStyle.DashLine if curve.style == CurveStyle.DASHED else Qt.PenStyle.SolidLine
        pen = pg.mkPen(colour, width=_THICK_LINE if is_thick else _THIN_LINE, style=dashes)
        connect = "pairs" if curve.style == CurveStyle.STEPS else "finite"
        yield pg.PlotCurveItem(x, y, connect=connect, pen=pen, antialias=True)
    if has_marks:
        yield pg.ScatterPlotItem(
            x[known], y[known], symbol=curve.symbol, size=curve.mark_size, brush=colour, pen=None, antialias=True
        )


def _band_item(curve: Curve, x: np.ndarray, y: np.ndarray, colour: QColor) -> QGraphicsPathItem:
    """Shade the curve's band, as one polygon or, for steps, as one for each step."""
    low, high = np.array(curve.band, dtype=float)
    known_indices = np.flatnonzero(~np.isnan(y))
    stretches = known_indices.reshape(-1, 2) if curve.style == CurveStyle.STEPS else [known_indices]
    path = QPainterPath()
    for forward in stretches:
        # The outline goes out along the low side, and back along the high side.
        backward = forward[::-1]
        outline_x = np.concatenate([x[forward], x[backward]]).tolist()
        outline_y = np.concatenate([low[forward], high[backward]]).tolist()
        path.addPolygon(QPolygonF([QPointF(*point) for point in zip(outline_x, outline_y, strict=True)]))
    tint = band_tint(colour)
    item = QGraphicsPathItem(path)
    item.setPen(pg.mkPen(None))
    item.setBrush(tint)
    return item
