"""Coupons on a member of another material. They share its strain, so they carry only a share of its stress."""

from dataclasses import dataclass, fields, replace
from functools import lru_cache

from fli_app.solver.calibration import Calibration, CouponLaw


@dataclass(frozen=True, kw_only=True)
class MemberCalibration(Calibration):
    """A calibration whose stresses and values of ΔK are all those of the member. It is never stored."""

    original: Calibration  # in the coupons' own stress
    member_modulus_ratio: float

    @property
    def of_coupons(self) -> Calibration:
        return self.original

    @property
    def modulus_ratio(self) -> float:
        return self.member_modulus_ratio


@lru_cache(maxsize=64)
def on_member(calibration: Calibration, modulus_ratio: float) -> Calibration:
    """Express the same laws and limits in the stress of a member that is so many times as stiff as the coupons."""
    if modulus_ratio == 1:
        return calibration
    values = {field.name: getattr(calibration, field.name) for field in fields(Calibration)}
    values["al2024"] = _scaled_coupon(calibration.al2024, modulus_ratio)
    values["al6061"] = _scaled_coupon(calibration.al6061, modulus_ratio)
    values["precrack_stress"] *= modulus_ratio
    values["highest_stress"] *= modulus_ratio
    return MemberCalibration(**values, original=calibration, member_modulus_ratio=modulus_ratio)


def _scaled_coupon(coupon: CouponLaw, modulus_ratio: float) -> CouponLaw:
    scaled = coupon.with_coefficients(lambda line: line.coefficient / modulus_ratio**line.exponent)
    return replace(scaled, delta_k_limit=coupon.delta_k_limit * modulus_ratio)
