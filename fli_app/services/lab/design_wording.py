"""A coupon design in words."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.units import Units, count_text, percent_text
from fli_app.services.lab.proof import error_text
from fli_app.services.presentation.wording import UNKNOWN
from fli_app.solver.calibration import RESOLVING_GROWTH
from fli_app.solver.coupon_design import PRECRACK_SHARE, STEPS, CouponDesign, SizedCoupon
from fli_app.solver.growth import delta_k
from fli_app.solver.refit import LEAST_GAP

_SHORTEST_MADE = (
    0.16  # in; a 0.04 in hole, saw cuts, and as much again of fatigue crack. The report's shortest is 0.196
)
_ROWS = 10


def answer(design: CouponDesign, units: Units) -> list[str]:
    brief, stress = design.brief, units.stress
    step = 10**stress.decimals * stress.per_internal
    highest = math.floor(brief.highest_precrack * step + 1e-6) / step  # never rounded up
    return [
        *(
            f"{coupon.material.name}: start at {units.length.text(coupon.start)} tip to tip. It is spent at "
            f"{units.length.text(coupon.longest)}, {_spent_text(coupon)}."
            for coupon in design.coupons
        ),
        f"Pre-crack at no more than {stress.text(highest)}. With the report's margin: "
        f"{units.stress.text(PRECRACK_SHARE * brief.highest_precrack)}.",
    ]


def cautions(design: CouponDesign, units: Units) -> Iterator[str]:
    brief = design.brief
    blurred = np.flatnonzero(design.gap[1:] < LEAST_GAP) + 1
    if blurred.size and blurred[0] == 1:
        yield (
            "These two materials cannot separate stress from cycles: their rates go by nearly the same power of the "
            "stress."
        )
    elif blurred.size:
        yield (
            f"From {percent_text(blurred[0] / STEPS)} of the life, these coupons can hardly separate stress from "
            "cycles."
        )
    for coupon in design.coupons:
        material = coupon.material
        if coupon.spent_after < brief.life * (1 - 1e-6):
            yield f"{material.name} is spent before the design life."
        if coupon.start < _SHORTEST_MADE:
            yield (
                f"A crack of {units.length.text(coupon.start)} in {material.name} is too short to pre-crack from a "
                "drilled hole."
            )
        if coupon.lengths[STEPS // 2] - coupon.start < RESOLVING_GROWTH * brief.accuracy:
            yield (
                f"By half the life, {material.name} has grown too little to be read to "
                f"±{units.length.text(brief.accuracy)}."
            )
        if (
            material.delta_k_range
            and (first := float(delta_k(brief.stress_range, coupon.start))) < material.delta_k_range[0]
        ):
            yield (
                f"{material.name} starts at ΔK = {units.intensity.text(first)}, below the "
                f"{units.intensity.text(material.delta_k_range[0])} that it was measured from."
            )
        if material.ratio_range and not material.ratio_range[0] - 0.05 <= brief.ratio <= material.ratio_range[1] + 0.05:
            yield f"{material.name} was not measured at R = {brief.ratio:g}."
        if material.yield_strength and brief.stress_range / (1 - brief.ratio) > 0.8 * material.yield_strength:
            yield f"The highest stress is over 80 % of the yield strength of {material.name}."


def table(design: CouponDesign, units: Units) -> tuple[list[str], list[list[str]]]:
    """At each tenth of the life."""
    lengths = [f"{which} {name} ({units.length.symbol})" for which in ("1st", "2nd") for name in ("2a", "a")]
    rows = []
    for step in range(0, STEPS + 1, STEPS // _ROWS):
        own = [coupon.lengths[step] / halves for coupon in design.coupons for halves in (1, 2)]
        rows.append(
            [
                f"{design.cycles[step]:,.0f}",
                *("broken" if math.isnan(length) else units.length.number(length) for length in own),
                *(error_range(*ends) for ends in design.errors[:, :, step]),
            ]
        )
    return ["Cycles", *lengths, "Stress error", "Cycles error", "Damage error"], rows


def error_range(low: float, high: float) -> str:
    return UNKNOWN if math.isnan(low) else f"{error_text(low).removesuffix(' %')} to {error_text(high)}"


def _spent_text(coupon: SizedCoupon) -> str:
    return (
        f"after {count_text(coupon.spent_after)} cycles" if coupon.spent_after < math.inf else "which it never reaches"
    )
