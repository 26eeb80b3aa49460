"""How close the coupons are to the ΔK limits of their calibration."""

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, Floats
from fli_app.common.units import Units
from fli_app.solver.calibration import Calibration
from fli_app.solver.growth import delta_k

NEAR_LIMIT = 0.9


def toughness_used(calibration: Calibration, stress_range: Floats, al2024: Floats, al6061: Floats) -> FloatArray:
    """ΔK over its limit, for the coupon that is nearer to its own."""
    return np.fmax(
        delta_k(stress_range, al2024) / calibration.al2024.delta_k_limit,
        delta_k(stress_range, al6061) / calibration.al6061.delta_k_limit,
    )


def within_limits(calibration: Calibration, stress_range: Floats, al2024: Floats, al6061: Floats) -> BoolArray:
    """Where this stress is possible at these lengths. An upper root that is possible makes a result ambiguous."""
    used = toughness_used(calibration, stress_range, al2024, al6061)
    return np.asarray((stress_range <= calibration.highest_stress) & (used <= 1))


def toughness_text(calibration: Calibration, stress_range: float, al2024: float, al6061: float, units: Units) -> str:
    """The start of a sentence on the coupon that is nearer to its limit."""
    coupon, reached = max(
        zip(calibration.coupons, delta_k(stress_range, np.array([al2024, al6061])), strict=True),
        key=lambda item: item[1] / item[0].delta_k_limit,
    )
    ratio = calibration.modulus_ratio  # ΔK is always shown as the coupon's
    return (
        f"The {coupon.material} coupon is at ΔK = {units.intensity.text(reached / ratio)}, "
        f"{'past' if reached > coupon.delta_k_limit else 'near'} its limit of "
        f"{units.intensity.text(coupon.delta_k_limit / ratio)}"
    )
