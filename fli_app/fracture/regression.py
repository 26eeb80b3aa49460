"""The least-squares solution for each rate law that can be fitted.

Each gives its parameters, and the way from parameters to a law, so that `fitting` can vary them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.fracture.laws import Bilinear, Paris, RateLaw, Walker, ZhengHirt

_LEAST_EXPONENT = 0.01
_MOST_EXPONENT = 60
_POINTS_PER_SIDE = 3  # at least, on each side of a transition
_LEAST_SPAN = 0.1  # of the range of ln ΔK, on each side of a transition; a tight cluster of points has any slope
_LEAST_LOAD_RATIO_SPREAD = 0.05


class MeasuredRates(NamedTuple):
    """The points to fit: ΔK, da/dN and the load ratio of each."""

    delta_k: FloatArray
    rate: FloatArray
    ratio: FloatArray


class LeastSquaresSolution(NamedTuple):
    """The best parameters, and the function that makes a law of any parameters.

    `scale` is the function of the rate whose squared errors were made least.
    """

    parameters: FloatArray
    law_of: Callable[[FloatArray], RateLaw]
    scale: Callable[[FloatArray], FloatArray] = np.log


def paris(rates: MeasuredRates) -> LeastSquaresSolution:
    """Fit ln(da/dN) = ln C + n ln ΔK. The parameters are ln C and n."""
    log_c, exponent = _least_squares(np.log(rates.rate), np.log(rates.delta_k))
    _require_plausible_exponent(exponent)

    def law_of(parameters: FloatArray) -> RateLaw:
        log_c, exponent = parameters.tolist()
        return Paris(math.exp(log_c), exponent)

    return LeastSquaresSolution(np.array([log_c, exponent]), law_of)


def walker(rates: MeasuredRates) -> LeastSquaresSolution:
    """Fit ln(da/dN) = ln C + n ln ΔK − n (1 − γ) ln(1 − R). The parameters are ln C, n and γ."""
    load_ratio = np.maximum(rates.ratio, 0)
    if np.ptp(load_ratio) < _LEAST_LOAD_RATIO_SPREAD - 1e-9:
        raise FliError(
            f"A Walker fit needs tests at two or more load ratios, at least {_LEAST_LOAD_RATIO_SPREAD} apart. "
            f"These points are all at R = {load_ratio.mean():.2g}."
        )
    log_c, exponent, ratio_power = _least_squares(np.log(rates.rate), np.log(rates.delta_k), -np.log(1 - load_ratio))
    _require_plausible_exponent(exponent)
    gamma = 1 - ratio_power / exponent

    def law_of(parameters: FloatArray) -> RateLaw:
        log_c, exponent, gamma = parameters.tolist()
        return Walker(math.exp(log_c), exponent, gamma)

    return LeastSquaresSolution(np.array([log_c, exponent, gamma]), law_of)


def zheng_hirt(rates: MeasuredRates) -> LeastSquaresSolution:
    """Fit √(da/dN) = √C (ΔK − threshold), as in Yuen 2006, section 6.4. The parameters are ln C and the threshold."""
    root_rate = np.sqrt(rates.rate)
    intercept, slope = _least_squares(root_rate, rates.delta_k)
    exponent_at_mean = 2 * slope * rates.delta_k.mean() / root_rate.mean()  # the slope on log axes
    _require_plausible_exponent(exponent_at_mean)
    log_c = 2 * math.log(slope)
    threshold = -intercept / slope

    def law_of(parameters: FloatArray) -> RateLaw:
        log_c, threshold = parameters.tolist()
        return ZhengHirt(math.exp(log_c), threshold)

    return LeastSquaresSolution(np.array([log_c, threshold]), law_of, scale=np.sqrt)


def bilinear(rates: MeasuredRates, transition: float | None = None) -> LeastSquaresSolution:
    """Fit two Paris lines that meet, at the given ΔK or else where they fit best.

    The knee is the logarithm of that ΔK. The parameters are ln(da/dN) at the knee, the lower and the upper exponent
    and, unless it was given, the knee.
    """
    x = np.log(rates.delta_k)
    y = np.log(rates.rate)
    knee = _best_knee(x, y) if transition is None else math.log(transition)
    for side, points in (("below", x[x <= knee]), ("above", x[x >= knee])):
        if np.unique(points).size < _POINTS_PER_SIDE:
            raise FliError(
                f"Too few points lie {side} the transition: {points.size}. Each line needs {_POINTS_PER_SIDE}."
            )
    log_rate, lower_exponent, upper_exponent = _least_squares(y, np.minimum(x - knee, 0), np.maximum(x - knee, 0))
    _require_plausible_exponent(lower_exponent)
    _require_plausible_exponent(upper_exponent)
    best_parameters = [log_rate, lower_exponent, upper_exponent]
    if transition is None:
        best_parameters.append(knee)

    def law_of(parameters: FloatArray) -> RateLaw:
        log_rate, lower_exponent, upper_exponent = parameters[:3].tolist()
        log_transition = float(parameters[3]) if transition is None else knee
        return Bilinear(
            coefficient=math.exp(log_rate - lower_exponent * log_transition),
            exponent=lower_exponent,
            upper_coefficient=math.exp(log_rate - upper_exponent * log_transition),
            upper_exponent=upper_exponent,
            transition=math.exp(log_transition),
        )

    return LeastSquaresSolution(np.array(best_parameters), law_of)


def _best_knee(x: FloatArray, y: FloatArray) -> float:
    """Find the x at which two straight lines that meet there fit the points best.

    The search is exact. The best knee is either at a point or, for some split of the points into two groups, where the
    groups' separate lines cross within the gap between the groups.
    """
    # Sort and centre the points, and keep only what one straight line does not explain.
    order = np.argsort(x)
    centre = x.mean()
    x = x[order] - centre
    y = y[order] - y.mean()
    y -= x * (x @ y) / (x @ x)

    distinct, first_indices = np.unique(x, return_index=True)
    lowest, highest = _allowed_knees(distinct)

    # Column i has the sums of 1, x, x², y and x y over the points from index i on.
    terms = np.array([np.ones_like(x), x, x * x, y, x * y])
    tail_sums = np.cumsum(terms[:, ::-1], axis=1)[:, ::-1]
    whole_sums = tail_sums[:, :1]
    # A split is the index of the first point of the upper group.
    splits = first_indices[_POINTS_PER_SIDE : 1 - _POINTS_PER_SIDE]
    with np.errstate(all="ignore"):
        lower_intercept, lower_slope = _line_from_sums(whole_sums - tail_sums[:, splits])
        upper_intercept, upper_slope = _line_from_sums(tail_sums[:, splits])
        intersections = (upper_intercept - lower_intercept) / (lower_slope - upper_slope)
        is_in_gap = (intersections > x[splits - 1]) & (intersections < x[splits])
        knees = np.clip(np.concatenate([distinct, intersections[is_in_gap]]), lowest, highest)
        gains = _hinge_gains(x, knees, tail_sums)
    best_knee = knees[gains.argmax()]
    inward = 1e-12  # so that rounding cannot take the knee outside what is allowed
    return float(np.clip(best_knee, lowest + inward, highest - inward) + centre)


def _allowed_knees(distinct: FloatArray) -> tuple[float, float]:
    """Return the lowest and the highest knee that leave each line enough of these rising x, and of their span."""
    if distinct.size < 2 * _POINTS_PER_SIDE:
        raise FliError(f"Too few points at different ΔK: {distinct.size}. A bilinear fit needs {2 * _POINTS_PER_SIDE}.")
    least_span = _LEAST_SPAN * np.ptp(distinct)
    lowest = max(distinct[_POINTS_PER_SIDE - 1], distinct[0] + least_span)
    highest = min(distinct[-_POINTS_PER_SIDE], distinct[-1] - least_span)
    if lowest > highest:
        raise FliError("The points crowd at one end of their range of ΔK, and cannot show a transition.")
    return lowest, highest


def _hinge_gains(x: FloatArray, knees: FloatArray, tail_sums: FloatArray) -> FloatArray:
    """For each knee, return the sum of squares that the hinge h = max(x − knee, 0) explains beyond one line."""
    n, sum_x, sum_xx, sum_y, sum_xy = tail_sums[:, np.searchsorted(x, knees)]
    sum_h = sum_x - knees * n
    sum_hh = sum_xx - 2 * knees * sum_x + knees**2 * n
    sum_hx = sum_xx - knees * sum_x
    sum_hy = sum_xy - knees * sum_y
    unlike_a_line = sum_hh - sum_h**2 / x.size - sum_hx**2 / (x @ x)
    return np.asarray(np.nan_to_num(sum_hy**2 / unlike_a_line, posinf=0))


def _line_from_sums(sums: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the intercept and the slope of the least-squares line for each column of sums."""
    n, sum_x, sum_xx, sum_y, sum_xy = sums
    slope = (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x**2)
    intercept = (sum_y - slope * sum_x) / n
    return intercept, slope


def _least_squares(y: FloatArray, *columns: FloatArray) -> list[float]:
    """Regress y on the columns. Return the intercept, and then the coefficient of each column."""
    design = np.column_stack([np.ones_like(y), *columns])
    coefficients, _, rank, _ = np.linalg.lstsq(design, y, rcond=1e-9)
    if rank <= len(columns):
        raise FliError("These points cannot fix the law's constants: they need to spread over a range of ΔK.")
    return [float(coefficient) for coefficient in coefficients]


def _require_plausible_exponent(exponent: float) -> None:
    if not _LEAST_EXPONENT <= exponent <= _MOST_EXPONENT:
        raise FliError(
            f"The fitted exponent is {exponent:.3g}, which no growth law has. Fit over a wider range of ΔK, and check "
            "the loads and that the lengths go with their cycles."
        )
