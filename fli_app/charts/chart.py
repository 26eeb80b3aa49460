"""What a plot shows, apart from how it is drawn. Values are in the units that its labels name."""

import csv
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, auto
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from fli_app.common.file_writing import replacing
from fli_app.exchange.tables.cells import guarded

FEW_POINTS = 80  # up to this many, each gets a mark
_MOST_MARKS = 10_000  # more than these are thinned out on a grid
_GRID_CELLS = 300  # along each side of that grid
_HEADROOM = 1.14  # the top of the y axis over the highest value


class CurveStyle(Enum):
    """How a curve is drawn."""

    LINE = auto()  # with a mark at each point, where there are few
    DASHED = auto()
    MARKS = auto()
    STEPS = auto()  # points come in twos: the ends of each step
    BARS = auto()
    CURVE = auto()  # a line without marks
    POINTS = auto()  # marks without a line, however many
    AREA = auto()  # a band alone, without a line
    RANKS = auto()  # a mark with a whisker for its band, drawn across: x is the row, y the value


@dataclass(frozen=True)
class Curve:
    """One named set of points on a chart. NaN in `y` breaks a line."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str  # the name of one of the theme's colours
    style: CurveStyle = CurveStyle.LINE
    band: tuple[Sequence[float], Sequence[float]] | None = None  # the low and the high edge at each point
    symbol: str = "o"
    bar_width: float = 0.8  # of a bar
    bar_shift: float = 0.0  # of a bar, to stand beside another
    in_legend: bool = True  # whether the legend shows it
    off_scale: bool = False  # its y is not a value, but only a place to stand

    @property
    def marked_indices(self) -> list[int]:
        """The indices of the points to draw a mark for.

        Of very many points, there is one for each cell of a grid that is finer than a mark.
        """
        points = np.array([self.x, self.y], dtype=float)
        indices = np.flatnonzero(~np.isnan(points[1]))
        if indices.size > _MOST_MARKS:
            offsets = points[:, indices] - points[:, indices].min(axis=1, keepdims=True)
            extents = np.maximum(offsets.max(axis=1, keepdims=True), 1e-300)
            columns, rows = np.round(_GRID_CELLS * offsets / extents)
            _, first_in_cell = np.unique(columns * (_GRID_CELLS + 1) + rows, return_index=True)
            indices = indices[first_in_cell]
        return list(indices.tolist())

    @property
    def mark_size(self) -> float:
        """The width of a mark, in pixels."""
        is_cross = self.symbol == "x"
        if self.style != CurveStyle.POINTS:
            return 14 if is_cross else 6
        if is_cross:
            return 8
        return 6 if len(self.x) <= 4 * FEW_POINTS else 3


class LimitLine(NamedTuple):
    """A labelled line at one value of y. One that is not `kept_in_view` shows only once the data come near it."""

    value: float
    text: str
    colour: str
    kept_in_view: bool = True


@dataclass(frozen=True)
class Chart:
    """One plot: its curves, its axes, and the text that it shows for the point under the pointer.

    `read_out(n)` words the point whose x is `read_at[n]`. The plot picks the point that is nearest in x or, if there
    is a `read_out_y`, the nearest in both directions.
    On a `logarithmic` axis, every value and range is given as its logarithm to base 10.
    """

    title: str  # it also names the y axis
    x_label: str
    curves: list[Curve]
    x_kind: Literal["number", "date"] = "number"  # a date is given as its ordinal
    limits: list[LimitLine] = field(default_factory=list)
    x_tick_labels: dict[float, str] = field(
        default_factory=dict
    )  # labels at chosen values of x, in place of the usual ticks
    upright_lines: list[float] = field(
        default_factory=list
    )  # the x of upright lines, as where the coupons were replaced
    x_range: tuple[float, float] = (0, 1)
    read_out_x: Sequence[float] = ()
    read_out: Callable[[int], str] = str
    empty_text: str = ""  # the text that is shown if there is nothing to draw
    y_is_whole_number: bool = False  # y is a whole number
    read_out_y: Sequence[float] = ()
    logarithmic: tuple[bool, bool] = (False, False)  # the x axis, and the y axis
    y_range: tuple[float, float] | None = None  # None is from zero to a little above the highest value

    @property
    def is_horizontal(self) -> bool:
        """Whether the chart lies on its side, with x running down and y across."""
        return any(curve.style == CurveStyle.RANKS for curve in self.curves)

    @property
    def drawn_curves(self) -> list[Curve]:
        """The curves that have at least one point to draw."""
        return [curve for curve in self.curves if not np.isnan(curve.y).all()]

    @property
    def bottom(self) -> float:
        """The low end of the y axis."""
        return self.y_range[0] if self.y_range else 0

    @property
    def top(self) -> float:
        """The high end of the y axis."""
        if self.y_range:
            return self.y_range[1]
        limit_values = np.array([limit.value for limit in self.limits if limit.kept_in_view])
        curve_values = [np.array(curve.band[1] if curve.band else curve.y) for curve in self.curves]
        highest = float(np.nanmax(np.concatenate([limit_values, *curve_values, [0.0]])))
        return _HEADROOM * highest or 1.0


def no_chart(title: str, why: str) -> Chart:
    """Make a chart that only says why there is nothing to draw."""
    return Chart(title, x_label="", curves=[], empty_text=why)


def save_data(chart: Chart, path: Path) -> None:
    """Write a chart's data to a CSV file, with one row for each point."""
    with replacing(path) as part, part.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(["Series", chart.x_label, chart.title, "Band low", "Band high"])
        for curve in chart.curves:
            for index, (x, y) in enumerate(zip(curve.x, curve.y, strict=True)):
                if not math.isnan(y):
                    writer.writerow([guarded(curve.name), _x_cell(chart, x), *_y_cells(chart, curve, index)])


def _x_cell(chart: Chart, x: float) -> str:
    if chart.is_horizontal:
        return guarded(chart.x_tick_labels[x])
    x_is_logarithmic, _ = chart.logarithmic
    if x_is_logarithmic:
        return f"{10**x:.6g}"
    return date.fromordinal(int(x)).isoformat() if chart.x_kind == "date" else f"{x:.10g}"


def _y_cells(chart: Chart, curve: Curve, index: int) -> list[str]:
    """Return the cells for one point's value, and for the low and the high edge of its band."""
    if curve.off_scale:
        return ["", "", ""]
    _, y_is_logarithmic = chart.logarithmic

    def cell(values: Sequence[float]) -> str:
        value = 10 ** values[index] if y_is_logarithmic else values[index]
        return f"{value:.6g}"

    if not curve.band:
        return [cell(curve.y), "", ""]
    low, high = curve.band
    return [cell(curve.y), cell(low), cell(high)]
