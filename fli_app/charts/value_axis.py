"""A y axis that fits a chart's values, and need not start at zero."""

from dataclasses import replace

import numpy as np

from fli_app.charts.chart import Chart

_MARGIN = 0.1  # of the span, at each end
_NEAR_LIMIT = 0.75  # a limit comes into view once the values pass this share of it


def fitted_to_values(chart: Chart, least_span: float) -> Chart:
    """Fit the y axis to the curves, their bands, and the limits that are kept in view or are near.

    The axis spans `least_span` or more, and does not go below zero.
    """
    values = []
    for curve in chart.drawn_curves:
        values += [curve.y, *(curve.band or ())]
    if not values:
        return chart
    joined = np.concatenate(values)
    low = float(np.nanmin(joined))
    high = float(np.nanmax(joined))
    limits = [limit.value for limit in chart.limits if limit.kept_in_view or high > _NEAR_LIMIT * limit.value]
    low = min([low, *limits])
    high = max([high, *limits])
    margin = max(_MARGIN * (high - low), (least_span - (high - low)) / 2)
    return replace(chart, y_range=(max(low - margin, 0), high + margin))
