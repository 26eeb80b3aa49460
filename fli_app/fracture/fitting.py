"""A rate law fitted to measured points, with 95 % confidence intervals.

The least-squares interval takes the points as independent, apart from an allowance for the readings that they share.
Those of one specimen are not. So a second interval comes from a jackknife over whole specimens or, with fewer than
three, over runs of neighbouring points. The wider of the two is given. Both treat the law as linear near its fit.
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

ENOUGH_SPECIMENS = 3
_RUNS, _SHORTEST_RUN = 8, 5
_STEP = 1e-6
_FEWEST_POINTS = {Paris.key: 3, Bilinear.key: 6, Walker.key: 5, ZhengHirt.key: 3}
FITTED_LAWS = tuple(LAWS[key] for key in _FEWEST_POINTS)
_LOGARITHMIC = ("C", "upper_C", "transition")


class ConfidenceInterval(NamedTuple):
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class LawFit:
    """`residual_sd` is that of ln(measured / fitted), and `r_squared` is on the scale of the regression."""

    law: RateLaw
    count: int
    delta_k_range: tuple[float, float]
    ratio_range: tuple[float, float]
    residual_sd: float
    r_squared: float
    _solution: LeastSquaresSolution
    _spreads: tuple[FloatArray, ...]  # covariances of the parameters, each times the square of its Student's t

    def margin(self, quantity: Callable[[RateLaw], FloatArray], *, jackknife: bool = True) -> FloatArray:
        """Half the confidence interval of each element of a quantity that follows from the law."""
        gradient = _gradient(self._solution, quantity)
        spreads = self._spreads if jackknife else self._spreads[:1]
        variances = [np.einsum("ij,jk,ik->i", gradient, spread, gradient) for spread in spreads]
        return np.asarray(np.sqrt(np.maximum(np.max(variances, axis=0), 0)))

    def constants(self, units: Units) -> dict[str, ConfidenceInterval]:
        """C is the rate at a ΔK of one unit, so its interval depends on the units."""

        def scaled(law: RateLaw) -> FloatArray:
            return np.array([math.log(v) if name in _LOGARITHMIC else v for name, v in law.constants(units).items()])

        found = {}
        for (name, value), margin in zip(self.law.constants(units).items(), self.margin(scaled).tolist(), strict=True):
            factor = math.exp(min(margin, 300))
            ends = (value / factor, value * factor) if name in _LOGARITHMIC else (value - margin, value + margin)
            found[name] = ConfidenceInterval(value, *ends)
        return found

    def band(self, delta_k: FloatArray, ratio: float) -> tuple[FloatArray, FloatArray]:
        """The confidence band of the rate."""
        rate, logarithmic = self.law.rate(delta_k, ratio), self._solution.scale is np.log
        margin = np.minimum(self.margin(lambda law: self._solution.scale(law.rate(delta_k, ratio))), 300)
        if logarithmic:
            return rate * np.exp(-margin), rate * np.exp(margin)
        return np.maximum(np.sqrt(rate) - margin, 0) ** 2, (np.sqrt(rate) + margin) ** 2


def fit(
    law: str, rates: MeasuredRates, specimens: IntArray, transition: float | None = None, overlap: int = 1
) -> LawFit:
    """`specimens` numbers the specimen of each point. One specimen's points are together, and in order.

    It takes `overlap` points to say as much as one independent point.
    """
    count = rates.rate.size
    if count < _FEWEST_POINTS[law]:
        raise FliError(f"Too few points: {count} can be used, and a {LAWS[law].title} fit needs {_FEWEST_POINTS[law]}.")
    if law == Bilinear.key:
        solution = regression.bilinear(rates, transition)
    else:
        solvers = {Paris.key: regression.paris, Walker.key: regression.walker, ZhengHirt.key: regression.zheng_hirt}
        solution = solvers[law](rates)
    fitted = solution.law_of(solution.parameters)

    def scaled(law: RateLaw) -> FloatArray:
        return solution.scale(law.rate(rates.delta_k, rates.ratio))

    measured = solution.scale(rates.rate)
    errors, freedom = measured - scaled(fitted), count - solution.parameters.size
    return LawFit(
        fitted,
        count,
        (float(rates.delta_k.min()), float(rates.delta_k.max())),
        (float(rates.ratio.min()), float(rates.ratio.max())),
        math.sqrt(np.nansum(residuals(fitted, rates) ** 2) / freedom),
        float(1 - errors @ errors / (measured.var() * count)),
        solution,
        _spreads(_gradient(solution, scaled), errors, specimens, overlap),
    )


def residuals(law: RateLaw, rates: MeasuredRates) -> FloatArray:
    """ln(measured / fitted), or NaN where either is not above zero."""
    fitted = law.rate(rates.delta_k, rates.ratio)
    return np.asarray(np.log(np.where(rates.rate > 0, rates.rate, np.nan) / np.where(fitted > 0, fitted, np.nan)))


def _gradient(solution: LeastSquaresSolution, quantity: Callable[[RateLaw], FloatArray]) -> FloatArray:
    def moved(step: FloatArray) -> FloatArray:
        return quantity(solution.law_of(solution.parameters + step))

    return (
        np.column_stack([moved(step) - moved(-step) for step in _STEP * np.eye(solution.parameters.size)]) / 2 / _STEP
    )


def _spreads(gradient: FloatArray, errors: FloatArray, specimens: IntArray, overlap: int) -> tuple[FloatArray, ...]:
    from scipy.special import stdtrit  # slow to import

    count, size = gradient.shape
    # In an orthonormal basis, so that parameters of very different sizes do no harm.
    basis, triangle = np.linalg.qr(gradient)
    back = np.linalg.pinv(triangle)
    freedom = max(count / overlap - size, 1)
    spreads = [back @ back.T * (errors @ errors) / freedom * stdtrit(freedom, 0.975) ** 2]
    firsts = np.flatnonzero(np.diff(specimens, prepend=-1))
    if firsts.size < ENOUGH_SPECIMENS and count >= _RUNS * _SHORTEST_RUN:
        firsts = np.arange(_RUNS) * count // _RUNS
    if (groups := firsts.size) >= ENOUGH_SPECIMENS:
        own = np.add.reduceat(basis[:, :, None] * basis[:, None, :], firsts)
        pulls = np.add.reduceat(basis * errors[:, None], firsts)
        rest = np.eye(size) - own
        shifts = np.einsum("gij,gj->gi", np.linalg.pinv(rest, rcond=1e-6, hermitian=True), pulls) @ back.T
        spreads.append(shifts.T @ shifts * (groups - 1) / groups * stdtrit(groups - 1, 0.975) ** 2)
    return tuple(spreads)
