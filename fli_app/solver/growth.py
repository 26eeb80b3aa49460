"""Crack growth in one coupon at a constant stress range. Inches and ksi; lengths are tip to tip.

With a the half length, ΔK = Δσ √(π a) and da/dN = C ΔK^n (Thomson and Samavedam 1990, eq. 3-1 and 3-2).
Writing u = ln(ΔK / ΔK_tr), their eq. 3-5 on both sides of the transition becomes

    N = cycle_scale / Δσ² · (Φ(u_end) − Φ(u_start)),    Φ(u) = (exp((2 − n) u) − 1) / (2 − n)

where n is the exponent on the side that u lies on, and Φ(u) = u where n = 2.
"""

import math

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.solver.calibration import Coupon


def delta_k(stress_range: Floats, tip_to_tip: Floats) -> FloatArray:
    return np.asarray(stress_range * np.sqrt(math.pi / 2 * tip_to_tip))


def growth_rate(coupon: Coupon, stress_range: Floats, tip_to_tip: Floats) -> FloatArray:
    """Tip-to-tip growth in one cycle, which is twice da/dN."""
    relative = delta_k(stress_range, tip_to_tip) / coupon.transition
    exponent = np.where(relative < 1, *coupon.exponents)
    return np.asarray(2 * _transition_rate(coupon) * relative**exponent)


def cycles_between(coupon: Coupon, start: Floats, end: Floats, stress_range: Floats) -> FloatArray:
    """Cycles that grow the crack from `start` to `end`; negative where `end` is the shorter."""
    change = _potential(coupon, stress_range, end) - _potential(coupon, stress_range, start)
    return np.asarray(cycle_scale(coupon) / stress_range**2 * change)


def grow(coupon: Coupon, start: Floats, stress_range: Floats, cycles: Floats) -> FloatArray:
    """The tip-to-tip length after so many cycles; infinite where the crack has run away."""
    potential = _potential(coupon, stress_range, start) + cycles * stress_range**2 / cycle_scale(coupon)
    below, above = coupon.exponents
    u = _inverse_phi(below, np.minimum(potential, 0)) + _inverse_phi(above, np.maximum(potential, 0))
    with np.errstate(over="ignore"):
        return np.asarray(2 / math.pi * (coupon.transition * np.exp(u) / stress_range) ** 2)


def cycle_scale(coupon: Coupon) -> float:
    return 2 * coupon.transition**2 / (math.pi * _transition_rate(coupon))


def phi(exponent: float, u: FloatArray) -> FloatArray:
    power = 2 - exponent
    return np.expm1(power * u) / power if power else u


def _inverse_phi(exponent: float, value: FloatArray) -> FloatArray:
    power = 2 - exponent
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(power * value, -1)) / power if power else value


def _transition_rate(coupon: Coupon) -> float:
    return coupon.line.coefficient * math.pow(coupon.transition, coupon.line.exponent)


def _potential(coupon: Coupon, stress_range: Floats, tip_to_tip: Floats) -> FloatArray:
    u = np.log(delta_k(stress_range, tip_to_tip) / coupon.transition)
    below, above = coupon.exponents
    if below == above:
        return phi(below, u)
    return phi(below, np.minimum(u, 0)) + phi(above, np.maximum(u, 0))
