"""Gives each specimen a colour and a symbol of its own, which it keeps in every chart."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from fli_app.charts.chart import Curve, CurveStyle
from fli_app.charts.series import DISTINCT_STYLES, Series, SeriesStyle, series_style, styles_at
from fli_app.records.lab import LabLog
from fli_app.services.lab.stored_tests import StoredTest

# More specimens than these would leave no room for the plot, so the legend leaves them all out.
MOST_IN_LEGEND = 8
MOST_IN_WIDE_LEGEND = 16


def styles_of(logs: Iterable[LabLog], all_tests: Sequence[StoredTest]) -> list[SeriesStyle]:
    """Return the style of each of these logs. It goes by the test's place among all the tests of the lab."""
    place_of_name = {test.log.name: place for place, test in enumerate(all_tests)}
    return styles_at([place_of_name.get(log.name, len(all_tests)) for log in logs])


def styles_or_default(styles: Sequence[SeriesStyle], count: int) -> Sequence[SeriesStyle]:
    return styles or [series_style(index) for index in range(count)]


def specimen_curves(
    series: Sequence[Series], drawn_as: CurveStyle, styles: Sequence[SeriesStyle], most_in_legend: int = MOST_IN_LEGEND
) -> list[Curve]:
    """Make a curve for each specimen. If there are more specimens than styles, those of one style share a curve."""
    styles = styles_or_default(styles, len(series))
    groups: dict[SeriesStyle, list[Series]] = defaultdict(list)
    for specimen, style in zip(series, styles, strict=True):
        groups[style].append(specimen)
    in_legend = len(series) <= most_in_legend
    curves = []
    for (colour, symbol), group in groups.items():
        name, x, y = group[0] if len(group) == 1 else _joined(group)
        curves.append(Curve(name, x.tolist(), y.tolist(), colour, style=drawn_as, symbol=symbol, in_legend=in_legend))
    return curves


def merged_by_colour(lines: list[Curve]) -> list[Curve]:
    """Leave a few fitted lines as they are. Of many, those of one colour are drawn as one, with gaps between them."""
    if len(lines) <= DISTINCT_STYLES:
        return lines
    groups: dict[str, list[Series]] = defaultdict(list)
    for line in lines:
        groups[line.colour].append((line.name, np.array(line.x), np.array(line.y)))
    merged = []
    for colour, group in groups.items():
        _, x, y = _joined(group)
        merged.append(replace(lines[0], name="Fits", x=x.tolist(), y=y.tolist(), colour=colour))
    return merged


def _joined(group: Sequence[Series]) -> Series:
    """Join several series into one, with a gap after each."""
    x = np.nan_to_num(np.concatenate([np.append(x, np.nan) for _, x, _ in group]))
    y = np.concatenate([np.append(y, np.nan) for _, _, y in group])
    first_name, _, _ = group[0]
    return f"{first_name} and {len(group) - 1:,} more", x, y
