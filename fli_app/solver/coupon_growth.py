"""Crack growth in one coupon at a constant stress range. Inches and ksi; lengths are tip to tip.

With a the half length, ΔK = Δσ √(π a) and da/dN = C ΔK^n (Thomson and Samavedam 1990, eq. 3-1 and 3-2).
Writing u = ln(ΔK / ΔK_tr), their eq. 3-5 on both sides of the transition becomes

    N = cycle_scale / Δσ² · (Φ(u_end) − Φ(u_start)),    Φ(u) = (exp((2 − n) u) − 1) / (2 − n)

where n is the exponent on the side that u lies on, and Φ(u) = u where n = 2.
"""

import math

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.solver.calibration import CouponLaw


def delta_k(stress_range: Floats, tip_to_tip: Floats) -> FloatArray:
    """Give ΔK = Δσ √(π a) of a centre crack in an infinite plate, in ksi√in."""
    return np.asarray(stress_range * np.sqrt(math.pi / 2 * tip_to_tip))


def growth_rate(coupon: CouponLaw, stress_range: Floats, tip_to_tip: Floats) -> FloatArray:
    """Give the tip-to-tip growth in one cycle, which is twice da/dN."""
    relative_delta_k = delta_k(stress_range, tip_to_tip) / coupon.transition
    n_below, n_above = coupon.exponents
    exponent = np.where(relative_delta_k < 1, n_below, n_above)
    return np.asarray(2 * _transition_rate(coupon) * relative_delta_k**exponent)


def cycles_between(coupon: CouponLaw, start: Floats, end: Floats, stress_range: Floats) -> FloatArray:
    """Give the cycles that grow the crack from `start` to `end`. They are negative where `end` is the shorter."""
    change = _potential(coupon, stress_range, end) - _potential(coupon, stress_range, start)
    return np.asarray(cycle_scale(coupon) / stress_range**2 * change)


def grow(coupon: CouponLaw, start: Floats, stress_range: Floats, cycles: Floats) -> FloatArray:
    """Give the tip-to-tip length after so many cycles. It is infinite where the crack has run away."""
    potential = _potential(coupon, stress_range, start) + cycles * stress_range**2 / cycle_scale(coupon)
    n_below, n_above = coupon.exponents
    u = _inverse_phi(n_below, np.minimum(potential, 0)) + _inverse_phi(n_above, np.maximum(potential, 0))
    with np.errstate(over="ignore"):
        return np.asarray(2 / math.pi * (coupon.transition * np.exp(u) / stress_range) ** 2)


def cycle_scale(coupon: CouponLaw) -> float:
    """Give the factor of this coupon that turns a change of Φ, over Δσ², into cycles."""
    return 2 * coupon.transition**2 / (math.pi * _transition_rate(coupon))


def phi(exponent: float, u: FloatArray) -> FloatArray:
    """Evaluate Φ(u) for one straight line of a growth law."""
    power = 2 - exponent
    if power == 0:
        return u
    return np.expm1(power * u) / power


def _inverse_phi(exponent: float, value: FloatArray) -> FloatArray:
    """Give the u at which Φ has this value. It is infinite where Φ never reaches the value."""
    power = 2 - exponent
    if power == 0:
        return value
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(power * value, -1)) / power


def _transition_rate(coupon: CouponLaw) -> float:
    """Give da/dN at the transition."""
    return coupon.line.coefficient * math.pow(coupon.transition, coupon.line.exponent)


def _potential(coupon: CouponLaw, stress_range: Floats, tip_to_tip: Floats) -> FloatArray:
    """Evaluate Φ for a crack of this length, with the exponent of the side of the transition that it is on."""
    u = np.log(delta_k(stress_range, tip_to_tip) / coupon.transition)
    n_below, n_above = coupon.exponents
    if n_below == n_above:
        return phi(n_below, u)
    return phi(n_below, np.minimum(u, 0)) + phi(n_above, np.maximum(u, 0))
