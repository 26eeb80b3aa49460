"""A chart's curves and limits as pyqtgraph items."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainterPath, QPolygonF
from PySide6.QtWidgets import QGraphicsPathItem

from fli_app.charts.chart import FEW_POINTS, Chart, Curve, CurveStyle
from fli_app.painting.colours import Colours


def items_of(chart: Chart, colours: Colours) -> Iterator[Any]:
    for x in chart.marks:
        yield pg.InfiniteLine(x, 90, pg.mkPen(colours.muted, style=Qt.PenStyle.DotLine))
    for index, limit in enumerate(chart.limits):
        colour = colours.named(limit.colour)
        pen = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
        if chart.across:
            yield pg.InfiniteLine(limit.value, 90, pen)
            continue
        # The first of several labels goes above its line and the others below, so that near lines stay readable.
        anchor = (0, 0.85 if index == 0 and len(chart.limits) > 1 else 0.15)
        options = {"position": 0.01, "color": colour, "anchors": [anchor, anchor]}
        yield pg.InfiniteLine(limit.value, 0, pen, label=limit.text, labelOpts=options)
    for curve in chart.curves:
        if len(curve.x):
            yield from _curve_items(curve, colours.named(curve.colour))


def _curve_items(curve: Curve, colour: QColor) -> Iterator[Any]:
    x, y = np.array(curve.x, dtype=float), np.array(curve.y, dtype=float)
    known = ~np.isnan(y)
    if curve.style == CurveStyle.BARS:
        yield pg.BarGraphItem(x=x + curve.shift, height=y, width=curve.width, brush=colour, pen=pg.mkPen(None))
        return
    if curve.style == CurveStyle.RANKS:
        if curve.band:
            whiskers = np.column_stack(curve.band).ravel()
            yield pg.PlotCurveItem(whiskers, x.repeat(2), connect="pairs", pen=pg.mkPen(colour, width=2))
        yield pg.ScatterPlotItem(y, x, symbol=curve.symbol, size=11, brush=colour, pen=None)
        return
    if curve.style == CurveStyle.POINTS:
        marked = curve.marked
        yield pg.ScatterPlotItem(
            x[marked], y[marked], symbol=curve.symbol, size=curve.mark_size, brush=colour, pen=None
        )
        return
    if curve.band:
        yield _band(curve, x, known, colour)
    if curve.style == CurveStyle.AREA:
        return
    few = known.sum() <= FEW_POINTS
    if curve.style != CurveStyle.MARKS or not few:
        dashes = Qt.PenStyle.DashLine if curve.style == CurveStyle.DASHED else Qt.PenStyle.SolidLine
        pen = pg.mkPen(
            colour, width=1.8 if few or (curve.style == CurveStyle.CURVE and curve.listed) else 1, style=dashes
        )
        yield pg.PlotCurveItem(
            x, y, connect="pairs" if curve.style == CurveStyle.STEPS else "finite", pen=pen, antialias=True
        )
    if curve.style in (CurveStyle.LINE, CurveStyle.MARKS) and few:
        yield pg.ScatterPlotItem(
            x[known],
            y[known],
            symbol=curve.symbol,
            size=curve.mark_size,
            brush=colour,
            pen=None,
            antialias=True,
        )


def _band(curve: Curve, x: np.ndarray, known: np.ndarray, colour: QColor) -> QGraphicsPathItem:
    low, high = np.array(curve.band, dtype=float)
    rows = np.flatnonzero(known)
    path = QPainterPath()
    for run in rows.reshape(-1, 2) if curve.style == CurveStyle.STEPS else [rows]:
        outline = zip(np.r_[x[run], x[run[::-1]]].tolist(), np.r_[low[run], high[run[::-1]]].tolist(), strict=True)
        path.addPolygon(QPolygonF([QPointF(*point) for point in outline]))
    item, tint = QGraphicsPathItem(path), QColor(colour)
    tint.setAlpha(48)
    item.setPen(pg.mkPen(None))
    item.setBrush(tint)
    return item
