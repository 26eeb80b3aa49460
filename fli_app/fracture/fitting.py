"""A rate law fitted to measured points, with 95 % confidence intervals.

The least-squares interval takes the points as independent, apart from an allowance for the readings that they share.
The points of one specimen are not independent. So a second interval comes from a jackknife over whole specimens or,
with fewer than three, over runs of neighbouring points. The wider of the two is given. Both treat the law as linear
near its fit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.common.errors import FliError
from fli_app.common.units import Units
from fli_app.fracture import regression
from fli_app.fracture.laws import LAWS, Bilinear, Paris, RateLaw, Walker, ZhengHirt
from fli_app.fracture.regression import LeastSquaresSolution, MeasuredRates

_FEWEST_POINTS = {Paris.key: 3, Bilinear.key: 6, Walker.key: 5, ZhengHirt.key: 3}
FITTED_LAWS = tuple(LAWS[key] for key in _FEWEST_POINTS)

ENOUGH_SPECIMENS = 3  # for a jackknife over them
_JACKKNIFE_RUNS = 8
_SHORTEST_RUN = 5  # points
_UPPER_QUANTILE = 0.975  # of a two-sided 95 % interval
_DIFFERENCE_STEP = 1e-6  # of a parameter, for a derivative
_LARGEST_MARGIN = 300  # keeps exp() from overflowing
_LOGARITHMIC_CONSTANTS = ("C", "upper_C", "transition")  # their intervals are symmetric about their logarithms


class ConfidenceInterval(NamedTuple):
    """A fitted value, with the ends of its 95 % confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class LawFit:
    """A law that was fitted to `count` points, with their ranges of ΔK and of the load ratio, and its uncertainty.

    `residual_sd` is the standard deviation of ln(measured / fitted). `r_squared` is on the scale of the regression.
    """

    law: RateLaw
    count: int
    delta_k_range: tuple[float, float]
    ratio_range: tuple[float, float]
    residual_sd: float
    r_squared: float
    _solution: LeastSquaresSolution
    _covariances: tuple[FloatArray, ...]  # as `_scaled_covariances` gives them

    def margin(self, quantity: Callable[[RateLaw], FloatArray], *, jackknife: bool = True) -> FloatArray:
        """Return half the confidence interval of each element of a quantity that follows from the law."""
        gradient = _gradient(self._solution, quantity)
        covariances = self._covariances if jackknife else self._covariances[:1]
        squared_margins = [np.einsum("ij,jk,ik->i", gradient, covariance, gradient) for covariance in covariances]
        widest = np.max(squared_margins, axis=0)
        return np.asarray(np.sqrt(np.maximum(widest, 0)))

    def constants(self, units: Units) -> dict[str, ConfidenceInterval]:
        """Return the law's constants with their intervals, by their names in case files.

        C is the rate at a ΔK of one unit, so the width of its interval depends on the units.
        """

        def on_interval_scale(law: RateLaw) -> FloatArray:
            constants = law.constants(units).items()
            return np.array([math.log(value) if name in _LOGARITHMIC_CONSTANTS else value for name, value in constants])

        margins = self.margin(on_interval_scale).tolist()
        intervals = {}
        for (name, value), margin in zip(self.law.constants(units).items(), margins, strict=True):
            if name in _LOGARITHMIC_CONSTANTS:
                factor = math.exp(min(margin, _LARGEST_MARGIN))
                intervals[name] = ConfidenceInterval(value, low=value / factor, high=value * factor)
            else:
                intervals[name] = ConfidenceInterval(value, low=value - margin, high=value + margin)
        return intervals

    def rate_interval(self, delta_k: FloatArray, load_ratio: float) -> tuple[FloatArray, FloatArray]:
        """Return the low and the high end of the rate's 95 % confidence interval, at each ΔK and this load ratio."""
        rate = self.law.rate(delta_k, load_ratio)
        scale = self._solution.scale
        margin = np.minimum(self.margin(lambda law: scale(law.rate(delta_k, load_ratio))), _LARGEST_MARGIN)
        if scale is np.log:
            return rate * np.exp(-margin), rate * np.exp(margin)
        # The only other scale is the square root.
        return np.maximum(np.sqrt(rate) - margin, 0) ** 2, (np.sqrt(rate) + margin) ** 2


def fit_law(
    law: str, rates: MeasuredRates, specimens: IntArray, transition: float | None = None, overlap: int = 1
) -> LawFit:
    """Fit the law with this key to measured rates. A `transition` fixes that of a bilinear law.

    `specimens` numbers the specimen of each point. One specimen's points are together, and in order.
    It takes `overlap` points to say as much as one independent point.
    """
    count = rates.rate.size
    if count < _FEWEST_POINTS[law]:
        raise FliError(f"Too few points: {count} can be used, and a {LAWS[law].title} fit needs {_FEWEST_POINTS[law]}.")
    solution = _regress(law, rates, transition)
    fitted_law = solution.law_of(solution.parameters)

    def scaled_rates(candidate: RateLaw) -> FloatArray:
        return solution.scale(candidate.rate(rates.delta_k, rates.ratio))

    measured = solution.scale(rates.rate)
    errors = measured - scaled_rates(fitted_law)
    degrees_of_freedom = count - solution.parameters.size
    return LawFit(
        law=fitted_law,
        count=count,
        delta_k_range=(float(rates.delta_k.min()), float(rates.delta_k.max())),
        ratio_range=(float(rates.ratio.min()), float(rates.ratio.max())),
        residual_sd=math.sqrt(np.nansum(residuals(fitted_law, rates) ** 2) / degrees_of_freedom),
        r_squared=float(1 - errors @ errors / (measured.var() * count)),
        _solution=solution,
        _covariances=_scaled_covariances(_gradient(solution, scaled_rates), errors, specimens, overlap),
    )


def residuals(law: RateLaw, rates: MeasuredRates) -> FloatArray:
    """Return ln(measured / fitted) for each point, or NaN where either rate is not above zero."""
    fitted = law.rate(rates.delta_k, rates.ratio)
    positive_measured = np.where(rates.rate > 0, rates.rate, np.nan)
    positive_fitted = np.where(fitted > 0, fitted, np.nan)
    return np.asarray(np.log(positive_measured / positive_fitted))


def _regress(law: str, rates: MeasuredRates, transition: float | None) -> LeastSquaresSolution:
    if law == Bilinear.key:
        return regression.bilinear(rates, transition)
    solvers = {Paris.key: regression.paris, Walker.key: regression.walker, ZhengHirt.key: regression.zheng_hirt}
    return solvers[law](rates)


def _gradient(solution: LeastSquaresSolution, quantity: Callable[[RateLaw], FloatArray]) -> FloatArray:
    """Differentiate a quantity by central differences, with a column for each parameter of the solution."""

    def quantity_after(step: FloatArray) -> FloatArray:
        return quantity(solution.law_of(solution.parameters + step))

    steps = _DIFFERENCE_STEP * np.eye(solution.parameters.size)
    differences = np.column_stack([quantity_after(step) - quantity_after(-step) for step in steps])
    return differences / 2 / _DIFFERENCE_STEP


def _scaled_covariances(
    gradient: FloatArray, errors: FloatArray, specimens: IntArray, overlap: int
) -> tuple[FloatArray, ...]:
    """Return the covariance of the parameters by least squares and then, if there are enough groups, by the jackknife.

    Each is multiplied by the square of its Student's t.
    """
    from scipy.special import stdtrit  # slow to import

    point_count, parameter_count = gradient.shape
    # Work in an orthonormal basis, so that parameters of very different sizes do no harm.
    basis, triangle = np.linalg.qr(gradient)
    to_parameters = np.linalg.pinv(triangle)

    degrees_of_freedom = max(point_count / overlap - parameter_count, 1)
    covariance = to_parameters @ to_parameters.T * (errors @ errors) / degrees_of_freedom
    by_least_squares = covariance * stdtrit(degrees_of_freedom, _UPPER_QUANTILE) ** 2

    group_starts = _jackknife_groups(specimens, point_count)
    group_count = group_starts.size
    if group_count < ENOUGH_SPECIMENS:
        return (by_least_squares,)
    shifts = _shifts_without_each_group(basis, errors, group_starts) @ to_parameters.T
    covariance = shifts.T @ shifts * (group_count - 1) / group_count
    by_jackknife = covariance * stdtrit(group_count - 1, _UPPER_QUANTILE) ** 2
    return by_least_squares, by_jackknife


def _jackknife_groups(specimens: IntArray, point_count: int) -> IntArray:
    """Return the index of the first point of each specimen or, if they are too few, of each run of points."""
    specimen_starts = np.flatnonzero(np.diff(specimens, prepend=-1))
    if specimen_starts.size < ENOUGH_SPECIMENS and point_count >= _JACKKNIFE_RUNS * _SHORTEST_RUN:
        return np.arange(_JACKKNIFE_RUNS) * point_count // _JACKKNIFE_RUNS
    return specimen_starts


def _shifts_without_each_group(basis: FloatArray, errors: FloatArray, group_starts: IntArray) -> FloatArray:
    """Return how far each group of points moves the fit, in the orthonormal `basis`, with a row for each group."""
    # The normal matrix of all the points is the identity, so that of the other groups is the identity less this one's.
    group_matrices = np.add.reduceat(basis[:, :, None] * basis[:, None, :], group_starts)
    group_errors = np.add.reduceat(basis * errors[:, None], group_starts)
    other_matrices = np.eye(basis.shape[1]) - group_matrices
    inverses = np.linalg.pinv(other_matrices, rcond=1e-6, hermitian=True)
    return np.asarray(np.einsum("gij,gj->gi", inverses, group_errors))
