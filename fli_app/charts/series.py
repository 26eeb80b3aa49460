"""Charts of named series of points, with axes that hold them all."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle
from fli_app.common.arrays import FloatArray

LOOKS = (("accent", "o"), ("al6061", "s"), ("teal", "t1"), ("violet", "d"), ("watch", "o"), ("in_service", "s"))
Series = tuple[str, FloatArray, FloatArray]


def span(values: Sequence[FloatArray], least: float = 0.0) -> tuple[float, float]:
    """An axis that holds all of these, with a margin."""
    known = (joined := np.concatenate([*values, []]))[np.isfinite(joined)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    margin = max(0.05 * (high - low), (least - high + low) / 2) or abs(high) / 10 or 1
    return low - margin, high + margin


def logs_of(values: FloatArray) -> FloatArray:
    return np.asarray(np.log10(np.where(values > 0, values, np.nan)))


def curves_of(series: Sequence[Series]) -> list[Curve]:
    return [
        Curve(name, x.tolist(), y.tolist(), colour, CurveStyle.CURVE if x.size > 1 else CurveStyle.POINTS)
        for (name, x, y), (colour, _) in zip(series, LOOKS, strict=False)
    ]


def scatter(
    title: str, x_label: str, curves: list[Curve], series: Sequence[Series], text: Callable[[float, float], str]
) -> Chart:
    sides: list[Any] = [[own[side] for own in series] for side in (1, 2)]
    x, y = (np.concatenate([*side, []]).tolist() for side in sides)
    ends = list(accumulate(own.size for own in sides[0]))
    return Chart(
        title,
        x_label,
        curves,
        x_range=span(sides[0]),
        y_range=span(sides[1]),
        read_at=x,
        read_at_y=y,
        read_out=lambda index: f"{series[bisect_right(ends, index)][0]}\n{text(x[index], y[index])}",
    )


def lines_chart(title: str, x_label: str, series: Sequence[Series]) -> Chart:
    curves = [replace(curve, listed=len(series) > 1) for curve in curves_of(series)]
    return scatter(title, x_label, curves, series, lambda x, y: f"{y:.4g} at {x:,.6g}")
