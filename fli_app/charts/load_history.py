"""The charts of a load history as it stands in its file: the history itself, and its rainflow histogram."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fli_app.charts.chart import Chart, Curve, CurveStyle, no_chart
from fli_app.charts.series import axis_range, lines_chart
from fli_app.common.arrays import FloatArray

_MOST_STRETCHES = 2000  # of a long history, the lowest and the highest point of each of so many stretches are drawn
_BINS = 20
_BAR_SHARE = 0.88  # of a bin's width
_MOST_LINEAR_SPREAD = 40  # the highest bar over the lowest
_DECADES_BELOW_LEAST = 0.5  # so that the lowest bar can be seen
_DECADES_ABOVE_MOST = 0.2
_HISTOGRAM_TITLE = "Rainflow count (cycles)"


def history_chart(title: str, values: FloatArray, zero: float) -> Chart:
    """Plot a history against the number of each point, with a line at the value that stands for no load."""
    indices = _indices_to_draw(values)
    drawn = values[indices]
    chart = lines_chart(title, "Point", [(title, indices.astype(float) + 1, drawn)])
    zero_line = Curve(f"Zero, taken as no load: {zero:.4g}", chart.x_range, (zero, zero), "watch", CurveStyle.DASHED)
    return replace(chart, curves=[*chart.curves, zero_line], y_range=axis_range([drawn, np.array([zero])]))


def _indices_to_draw(values: FloatArray) -> NDArray[np.int_]:
    """Choose few enough points to draw quickly, without losing a peak or a valley that would show."""
    stretch = math.ceil(values.size / _MOST_STRETCHES)
    if stretch <= 2:
        return np.arange(values.size)
    indices = {0, values.size - 1}
    for start in range(0, values.size, stretch):
        part = values[start : start + stretch]
        indices |= {start + int(part.argmin()), start + int(part.argmax())}
    return np.array(sorted(indices))


def range_histogram(ranges: FloatArray, counts: FloatArray, x_label: str) -> Chart:
    """Plot the cycles in each bin of ranges.

    Where the counts lie far apart the axis is logarithmic, since the few large cycles do most harm.
    """
    if not ranges.size or not ranges.max() > 0:
        return no_chart(_HISTOGRAM_TITLE, "The history is flat, so it has no cycles.")
    largest = float(ranges.max())
    cycles, edges = np.histogram(ranges / largest, bins=_BINS, range=(0, 1), weights=counts)
    filled = np.flatnonzero(cycles > 0)
    width = largest / _BINS
    starts = edges[filled] * largest
    middles = (starts + width / 2).tolist()
    heights = cycles[filled]
    y_range = None
    if heights.max() > _MOST_LINEAR_SPREAD * heights.min():
        heights = np.log10(heights)
        y_range = (heights.min() - _DECADES_BELOW_LEAST, heights.max() + _DECADES_ABOVE_MOST)

    def read_out(index: int) -> str:
        return f"Ranges from {starts[index]:.4g} to {starts[index] + width:.4g}\nCycles: {cycles[filled[index]]:,.10g}"

    bars = Curve(
        "Cycles", middles, heights.tolist(), "accent", CurveStyle.BARS, bar_width=_BAR_SHARE * width, in_legend=False
    )
    return Chart(
        _HISTOGRAM_TITLE,
        x_label,
        [bars],
        x_range=(0, largest + width / 2),
        y_range=y_range,
        y_is_whole_number=y_range is None and heights.max() >= 1,
        logarithmic=(False, y_range is not None),
        read_out_x=middles,
        read_out=read_out,
    )
