"""The chart of a material's rate law."""

from dataclasses import replace
from functools import partial

import numpy as np

from fli_app.charts.chart import Chart, no_chart
from fli_app.charts.series import curves_of, logs_of, scatter_chart
from fli_app.common.units import Units
from fli_app.fracture.materials import Material

_POINTS = 400
_DELTA_K_SHOWN = (0.1, 200)  # ksi√in
_RATES_USUALLY_TESTED = (4e-8, 4e-4)  # in/cycle


def law_chart(material: Material | None, units: Units) -> Chart:
    """Plot a law over the range that it was measured in or, where that is not known, over rates that tests cover."""
    title = f"da/dN ({units.rate.symbol})"
    if material is None:
        return no_chart(title, "Choose a material.")
    low, high = material.delta_k_range or (0, np.inf)
    delta_k = np.geomspace(max(low, _DELTA_K_SHOWN[0]), min(high, _DELTA_K_SHOWN[1]), _POINTS)
    slowest = 0 if low else _RATES_USUALLY_TESTED[0]
    fastest = 1 if np.isfinite(high) else _RATES_USUALLY_TESTED[1]
    series = []
    for load_ratio in dict.fromkeys(material.ratio_range or (0.1,)):
        rates = material.law.rate(delta_k, load_ratio)
        shown = (rates > slowest) & (rates < fastest)
        x = logs_of(delta_k[shown] * units.intensity.per_internal)
        y = logs_of(rates[shown] * units.rate.per_internal)
        series.append((f"R = {load_ratio:g}", x, y))
    chart = scatter_chart(
        title, f"ΔK ({units.intensity.symbol})", curves_of(series), series, partial(rate_read_out, units)
    )
    return replace(chart, logarithmic=(True, True), empty_text="This law gives no usual rate. Check its units.")


def rate_read_out(units: Units, log_delta_k: float, log_rate: float) -> str:
    """Word the point under the pointer on a logarithmic chart of growth rates."""
    return f"ΔK = {10**log_delta_k:.3g} {units.intensity.symbol}\nda/dN = {10**log_rate:.3g} {units.rate.symbol}"
