"""Charts of named series of points, with axes that hold them all."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle
from fli_app.common.arrays import FloatArray

SeriesStyle = tuple[str, str]  # the name of one of the theme's colours, and a symbol

# Green, amber and red are left out: they mean a severity.
_COLOURS = ("accent", "al6061", "teal", "violet", "pink", "olive", "brown", "slate")
_SYMBOLS = ("o", "s", "t1", "d", "t", "h")
DISTINCT_STYLES = len(_COLOURS) * len(_SYMBOLS)


def series_style(index: int) -> SeriesStyle:
    """Return the style of the series at this place in a list. The first `DISTINCT_STYLES` all differ."""
    lap, colour_index = divmod(index, len(_COLOURS))
    return _COLOURS[colour_index], _SYMBOLS[(colour_index + lap) % len(_SYMBOLS)]


def styles_at(places: Sequence[int]) -> list[SeriesStyle]:
    """Return the styles of the series that stand at these places in a longer list.

    A series keeps its style whichever others are drawn with it. Only if two would look alike does the later one take
    a style that is free, as long as there is one.
    """
    wanted = [series_style(place) for place in places]
    free = [style for style in map(series_style, range(DISTINCT_STYLES)) if style not in wanted]
    taken = set()
    styles = []
    for style in wanted:
        styles.append(free.pop(0) if style in taken and free else style)
        taken.add(style)
    return styles


# The styles whose colours all differ, for lines that have no symbols.
SERIES_STYLES = tuple(series_style(index) for index in range(len(_COLOURS)))
Series = tuple[str, FloatArray, FloatArray]  # a name, x and y
_MARGIN = 0.05  # of the spread of the values, at each end of an axis


def axis_range(values: Sequence[FloatArray], least: float = 0.0) -> tuple[float, float]:
    """Return the range of an axis that holds all of these values, with a margin. It is at least `least` long."""
    joined = np.concatenate([*values, []])
    finite = joined[np.isfinite(joined)]
    low = float(finite.min()) if finite.size else 0.0
    high = float(finite.max()) if finite.size else 1.0
    margin = max(_MARGIN * (high - low), (least - high + low) / 2)
    if not margin:  # the values are all the same
        margin = abs(high) / 10 or 1
    return low - margin, high + margin


def logs_of(values: FloatArray) -> FloatArray:
    """Return the logarithms to base 10, with NaN for any value that is not positive."""
    return np.asarray(np.log10(np.where(values > 0, values, np.nan)))


def curves_of(series: Sequence[Series]) -> list[Curve]:
    """Make a line of each series, in a colour of its own. Series beyond the last `SERIES_STYLES` are left out."""
    return [
        Curve(name, x.tolist(), y.tolist(), colour, style=CurveStyle.CURVE if x.size > 1 else CurveStyle.POINTS)
        for (name, x, y), (colour, _) in zip(series, SERIES_STYLES, strict=False)
    ]


def scatter_chart(
    title: str, x_label: str, curves: list[Curve], series: Sequence[Series], text: Callable[[float, float], str]
) -> Chart:
    """Make a chart that draws the `curves`, with axes that hold the `series`.

    Each point of the series can be read out, as the name of its series over the `text` of its x and y.
    """
    x_arrays = [x for _, x, _ in series]
    y_arrays = [y for _, _, y in series]
    all_x = np.concatenate([*x_arrays, []]).tolist()
    all_y = np.concatenate([*y_arrays, []]).tolist()
    series_ends = list(accumulate(x.size for x in x_arrays))

    def read_out(index: int) -> str:
        name, _, _ = series[bisect_right(series_ends, index)]
        return f"{name}\n{text(all_x[index], all_y[index])}"

    return Chart(
        title,
        x_label,
        curves,
        x_range=axis_range(x_arrays),
        y_range=axis_range(y_arrays),
        read_out_x=all_x,
        read_out_y=all_y,
        read_out=read_out,
    )


def lines_chart(title: str, x_label: str, series: Sequence[Series]) -> Chart:
    """Make a chart with a line for each series. A single line gets no legend."""
    curves = [replace(curve, in_legend=len(series) > 1) for curve in curves_of(series)]
    return scatter_chart(title, x_label, curves, series, text=lambda x, y: f"{y:.4g} at {x:,.6g}")
