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
_MOST_MARKS, _GRID = 10_000, 300


class CurveStyle(Enum):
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
    """NaN in `y` breaks a line. `colour` names one of the theme's. One that is not `listed` is not in the legend."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str
    style: CurveStyle = CurveStyle.LINE
    band: tuple[Sequence[float], Sequence[float]] | None = None
    symbol: str = "o"
    width: float = 0.8  # of a bar
    shift: float = 0.0  # of a bar, to stand beside another
    listed: bool = True
    off_scale: bool = False  # its y is only a place to stand

    @property
    def marked(self) -> list[int]:
        """The points to draw a mark for. Of very many, one for each cell of a grid that is finer than a mark."""
        points = np.array([self.x, self.y], dtype=float)
        known = np.flatnonzero(~np.isnan(points[1]))
        if known.size > _MOST_MARKS:
            points = points[:, known] - points[:, known].min(axis=1, keepdims=True)
            cells = np.round(_GRID * points / np.maximum(points.max(axis=1, keepdims=True), 1e-300))
            known = known[np.unique(cells[0] * (_GRID + 1) + cells[1], return_index=True)[1]]
        return list(known.tolist())

    @property
    def mark_size(self) -> float:
        """Across, in pixels."""
        if self.style != CurveStyle.POINTS:
            return 14 if self.symbol == "x" else 6
        return 8 if self.symbol == "x" else 6 if len(self.x) <= 4 * FEW_POINTS else 3


class LimitLine(NamedTuple):
    """A line at a value. One that is not `kept_in_view` shows only once the data come near it."""

    value: float
    text: str
    colour: str
    kept_in_view: bool = True


@dataclass(frozen=True)
class Chart:
    """`x` is a number, or an ordinal date. `names` label chosen values of x in place of an axis's own ticks.

    `read_out` words the point whose x is the nth of `read_at`: the nearest in both directions, with `read_at_y`.
    On a `logarithmic` axis, every value and range is given as its logarithm to base 10.
    """

    title: str
    x_label: str
    curves: list[Curve]
    x_kind: Literal["number", "date"] = "number"
    limits: list[LimitLine] = field(default_factory=list)
    names: dict[float, str] = field(default_factory=dict)
    marks: list[float] = field(default_factory=list)  # upright lines, where the coupons were replaced
    x_range: tuple[float, float] = (0, 1)
    read_at: Sequence[float] = ()
    read_out: Callable[[int], str] = str
    empty: str = ""
    counts: bool = False  # y is a whole number
    read_at_y: Sequence[float] = ()
    logarithmic: tuple[bool, bool] = (False, False)
    y_range: tuple[float, float] | None = None

    @property
    def across(self) -> bool:
        return any(curve.style == CurveStyle.RANKS for curve in self.curves)

    @property
    def drawn(self) -> list[Curve]:
        return [curve for curve in self.curves if not np.isnan(curve.y).all()]

    @property
    def bottom(self) -> float:
        return self.y_range[0] if self.y_range else 0

    @property
    def top(self) -> float:
        """The end of the axis of values."""
        if self.y_range:
            return self.y_range[1]
        values = [np.array([limit.value for limit in self.limits if limit.kept_in_view])]
        values += [np.array(curve.band[1] if curve.band else curve.y) for curve in self.curves]
        return 1.14 * float(np.nanmax(np.concatenate([*values, [0.0]]))) or 1.0


def no_chart(title: str, why: str) -> Chart:
    return Chart(title, "", [], empty=why)


def save_data(chart: Chart, path: Path) -> None:
    """One CSV row for each point."""
    with replacing(path) as part, part.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(["Series", chart.x_label, chart.title, "Band low", "Band high"])
        for curve in chart.curves:
            for index, (x, y) in enumerate(zip(curve.x, curve.y, strict=True)):
                if not math.isnan(y):
                    values = [y, *(side[index] for side in curve.band or ())]
                    cells = [f"{10**value if chart.logarithmic[1] else value:.6g}" for value in values]
                    cells = [""] if curve.off_scale else cells
                    writer.writerow([guarded(curve.name), _x_cell(chart, x), *[*cells, "", ""][:3]])


def _x_cell(chart: Chart, x: float) -> str:
    if chart.across:
        return guarded(chart.names[x])
    if chart.logarithmic[0]:
        return f"{10**x:.6g}"
    return date.fromordinal(int(x)).isoformat() if chart.x_kind == "date" else f"{x:.10g}"
