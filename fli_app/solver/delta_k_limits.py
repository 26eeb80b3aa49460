"""How close the coupons are to the ΔK limits of their calibration.

`al2024` and `al6061` are the two cracks' tip-to-tip lengths, in inches. Stresses are in ksi.
"""

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, Floats
from fli_app.common.units import Units
from fli_app.solver.calibration import Calibration
from fli_app.solver.coupon_growth import delta_k

NEAR_LIMIT = 0.9  # above this share of its ΔK limit, a coupon gets a warning


def toughness_used(calibration: Calibration, stress_range: Floats, al2024: Floats, al6061: Floats) -> FloatArray:
    """Give ΔK as a share of its limit, for the coupon that is nearer to its limit."""
    return np.fmax(
        delta_k(stress_range, al2024) / calibration.al2024.delta_k_limit,
        delta_k(stress_range, al6061) / calibration.al6061.delta_k_limit,
    )


def within_limits(calibration: Calibration, stress_range: Floats, al2024: Floats, al6061: Floats) -> BoolArray:
    """Whether this stress is possible at these lengths. An upper root that is possible makes a result ambiguous."""
    used = toughness_used(calibration, stress_range, al2024, al6061)
    return np.asarray((stress_range <= calibration.highest_stress) & (used <= 1))


def toughness_text(calibration: Calibration, stress_range: float, al2024: float, al6061: float, units: Units) -> str:
    """Word the start of a sentence on the coupon that is nearer to its ΔK limit."""
    al2024_delta_k, al6061_delta_k = delta_k(stress_range, np.array([al2024, al6061]))
    if al6061_delta_k / calibration.al6061.delta_k_limit > al2024_delta_k / calibration.al2024.delta_k_limit:
        coupon, reached = calibration.al6061, al6061_delta_k
    else:
        coupon, reached = calibration.al2024, al2024_delta_k
    past_or_near = "past" if reached > coupon.delta_k_limit else "near"
    # ΔK is always shown as the coupon's, and not as the member's.
    reached_text = units.intensity.text(reached / calibration.modulus_ratio)
    limit_text = units.intensity.text(coupon.delta_k_limit / calibration.modulus_ratio)
    return (
        f"The {coupon.material} coupon could break soon: the load on its crack, ΔK = {reached_text}, is "
        f"{past_or_near} its limit of {limit_text}"
    )
