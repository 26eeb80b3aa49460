"""The least-squares solution for each rate law.

Each gives its parameters, and the way from parameters to a law, so that `fitting` can vary them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.fracture.laws import Bilinear, Paris, RateLaw, Walker, ZhengHirt

_EXPONENTS = (0.01, 60)
_ON_A_SIDE = 3  # points on each side of a transition
_LEAST_SPAN = 0.1  # of the range of ln ΔK, on each side; a tight cluster of points has any slope
_DISTINCT_RATIOS = 0.05


class MeasuredRates(NamedTuple):
    delta_k: FloatArray
    rate: FloatArray
    ratio: FloatArray


class LeastSquaresSolution(NamedTuple):
    """`scale` is that on which the squares were least."""

    parameters: FloatArray
    law_of: Callable[[FloatArray], RateLaw]
    scale: Callable[[FloatArray], FloatArray] = np.log


def paris(rates: MeasuredRates) -> LeastSquaresSolution:
    log_c, exponent = _least_squares(np.log(rates.rate), np.log(rates.delta_k))
    _require_rising(exponent)
    return LeastSquaresSolution(np.array([log_c, exponent]), lambda p: Paris(math.exp(p[0]), float(p[1])))


def walker(rates: MeasuredRates) -> LeastSquaresSolution:
    ratio = np.maximum(rates.ratio, 0)
    if np.ptp(ratio) < _DISTINCT_RATIOS - 1e-9:
        raise FliError(
            f"A Walker fit needs tests at two or more load ratios, at least {_DISTINCT_RATIOS} apart. "
            f"These points are all at R = {ratio.mean():.2g}."
        )
    log_c, exponent, power = _least_squares(np.log(rates.rate), np.log(rates.delta_k), -np.log(1 - ratio))
    _require_rising(exponent)
    parameters = np.array([log_c, exponent, 1 - power / exponent])
    return LeastSquaresSolution(parameters, lambda p: Walker(math.exp(p[0]), float(p[1]), float(p[2])))


def zheng_hirt(rates: MeasuredRates) -> LeastSquaresSolution:
    """√(da/dN) is straight in ΔK (Yuen 2006, section 6.4)."""
    intercept, slope = _least_squares(np.sqrt(rates.rate), rates.delta_k)
    _require_rising(2 * slope * rates.delta_k.mean() / np.sqrt(rates.rate).mean())
    parameters = np.array([2 * math.log(slope), -intercept / slope])
    return LeastSquaresSolution(parameters, lambda p: ZhengHirt(math.exp(p[0]), float(p[1])), np.sqrt)


def bilinear(rates: MeasuredRates, transition: float | None = None) -> LeastSquaresSolution:
    """Two lines that meet, at the given ΔK or where they fit best."""
    x, y = np.log(rates.delta_k), np.log(rates.rate)
    knee = _best_knee(x, y) if transition is None else math.log(transition)
    for side, points in (("below", x[x <= knee]), ("above", x[x >= knee])):
        if np.unique(points).size < _ON_A_SIDE:
            raise FliError(f"Too few points lie {side} the transition: {points.size}. Each line needs {_ON_A_SIDE}.")
    level, below, above = _least_squares(y, np.minimum(x - knee, 0), np.maximum(x - knee, 0))
    _require_rising(below)
    _require_rising(above)

    def law_of(p: FloatArray) -> RateLaw:
        level, below, above, at = (*p.tolist(), knee)[:4]
        return Bilinear(math.exp(level - below * at), below, math.exp(level - above * at), above, math.exp(at))

    return LeastSquaresSolution(np.array([level, below, above, *[knee] * (transition is None)]), law_of)


def _best_knee(x: FloatArray, y: FloatArray) -> float:
    """Exactly: it is at a point, or where the separate lines of a split cross within that split's gap."""
    order = np.argsort(x)
    centre = x.mean()
    x = x[order] - centre
    y = y[order] - y.mean()
    y -= x * (x @ y) / (x @ x)
    distinct, firsts = np.unique(x, return_index=True)
    if distinct.size < 2 * _ON_A_SIDE:
        raise FliError(f"Too few points at different ΔK: {distinct.size}. A bilinear fit needs {2 * _ON_A_SIDE}.")
    edge = _LEAST_SPAN * np.ptp(x)
    lowest, highest = max(distinct[_ON_A_SIDE - 1], x[0] + edge), min(distinct[-_ON_A_SIDE], x[-1] - edge)
    if lowest > highest:
        raise FliError("The points crowd at one end of their range of ΔK, and cannot show a transition.")
    # Sums over the points from each index on.
    tails = np.cumsum(np.array([np.ones_like(x), x, x * x, y, x * y])[:, ::-1], axis=1)[:, ::-1]
    splits = firsts[_ON_A_SIDE : 1 - _ON_A_SIDE]
    with np.errstate(all="ignore"):
        (low_0, low_1), (high_0, high_1) = _line(tails[:, :1] - tails[:, splits]), _line(tails[:, splits])
        crossings = (high_0 - low_0) / (low_1 - high_1)
        within = (crossings > x[splits - 1]) & (crossings < x[splits])
        knees = np.clip(np.concatenate([distinct, crossings[within]]), lowest, highest)
        n, sx, sxx, sy, sxy = tails[:, np.searchsorted(x, knees)]
        # What the hinge max(x − knee, 0) explains beyond one straight line.
        spread = (
            sxx - 2 * knees * sx + knees**2 * n - (sx - knees * n) ** 2 / x.size - (sxx - knees * sx) ** 2 / (x @ x)
        )
        gain = np.nan_to_num((sxy - knees * sy) ** 2 / spread, posinf=0)
    return float(np.clip(knees[gain.argmax()], lowest + 1e-12, highest - 1e-12) + centre)  # inward, against rounding


def _line(sums: FloatArray) -> tuple[FloatArray, FloatArray]:
    n, sx, sxx, sy, sxy = sums
    slope = (n * sxy - sx * sy) / (n * sxx - sx**2)
    return (sy - slope * sx) / n, slope


def _least_squares(y: FloatArray, *columns: FloatArray) -> list[float]:
    solution, _, rank, _ = np.linalg.lstsq(np.column_stack([np.ones_like(y), *columns]), y, rcond=1e-9)
    if rank <= len(columns):
        raise FliError("These points cannot fix the law's constants: they need to spread over a range of ΔK.")
    return list(map(float, solution))


def _require_rising(exponent: float) -> None:
    if not _EXPONENTS[0] <= exponent <= _EXPONENTS[1]:
        raise FliError(
            f"The fitted exponent is {exponent:.3g}, which no growth law has. Fit over a wider range of ΔK, and check "
            "the loads and that the lengths go with their cycles."
        )
