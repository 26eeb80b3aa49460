"""A coupon design in words: the answer, the cautions and the table of growth."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.blocks import Block, Table
from fli_app.common.formatting import count_text, percent_text
from fli_app.common.units import Units
from fli_app.services.lab import verdicts
from fli_app.services.lab.proof import error_text
from fli_app.services.presentation.wording import UNKNOWN
from fli_app.solver.calibration import RESOLVING_GROWTH
from fli_app.solver.coupon_design import PRECRACK_SHARE, STEPS, CouponDesign, DesignRequirements, SizedCoupon
from fli_app.solver.coupon_growth import delta_k
from fli_app.solver.refit import LEAST_GAP

# A 0.04 in hole, saw cuts, and as much again of fatigue crack. The 1990 report's shortest is 0.196 in.
_SHORTEST_TIP_TO_TIP = 0.16  # in
_LOAD_RATIO_MARGIN = 0.05  # how far R may lie outside the range that a material was measured at
_MOST_SHARE_OF_YIELD = 0.8
_ROUNDING_ERROR = 1e-6
_TABLE_INTERVALS = 10


def answer(design: CouponDesign, units: Units) -> list[Block]:
    """The verdict on a design with its cautions, each coupon's starting length, and the highest pre-crack stress."""
    coupons = design.coupons
    coupon_rows = [
        ["Starting crack, tip to tip", *(units.length.text(coupon.start) for coupon in coupons)],
        ["Longest usable crack", *(units.length.text(coupon.longest) for coupon in coupons)],
        ["Cycles to reach that length", *(_cycles_text(coupon) for coupon in coupons)],
    ]
    highest = design.requirements.highest_precrack
    # A limit must never be rounded up, so it is cut down to the digits that are shown.
    scale = 10**units.stress.decimals * units.stress.per_internal
    rounded_down = math.floor(highest * scale + _ROUNDING_ERROR) / scale
    precrack_rows = [
        ("Highest pre-crack stress range", units.stress.text(rounded_down)),
        ("With the margin of the 1990 Foster-Miller report", units.stress.text(PRECRACK_SHARE * highest)),
    ]
    return [
        *verdicts.on_warnings(list(cautions(design, units)), subject="this design", before="make these coupons"),
        Table(["Coupon", *(coupon.material.name for coupon in coupons)], coupon_rows, right={1, 2}),
        Table((), precrack_rows, right={1}),
    ]


def _cycles_text(coupon: SizedCoupon) -> str:
    return count_text(coupon.spent_after) if coupon.spent_after < math.inf else "never"


def cautions(design: CouponDesign, units: Units) -> Iterator[str]:
    """What may keep a design from working: first of the two materials together, and then of each coupon."""
    inseparable_steps = np.flatnonzero(design.exponent_gap[1:] < LEAST_GAP) + 1  # step 0 has no growth
    if inseparable_steps.size and inseparable_steps[0] == 1:
        yield (
            "These two materials cannot separate stress from cycles: their growth rates depend on stress in "
            "nearly the same way. Choose materials whose exponents n differ more."
        )
    elif inseparable_steps.size:
        yield (
            f"From {percent_text(inseparable_steps[0] / STEPS)} of the life, these coupons can hardly separate stress "
            "from cycles, because their growth rates then depend on stress in nearly the same way."
        )
    for coupon in design.coupons:
        yield from _coupon_cautions(coupon, design.requirements, units)


def _coupon_cautions(coupon: SizedCoupon, requirements: DesignRequirements, units: Units) -> Iterator[str]:
    material = coupon.material
    if coupon.spent_after < requirements.life * (1 - _ROUNDING_ERROR):
        yield f"{material.name} is spent before the design life. Start it with a shorter crack."
    if coupon.start < _SHORTEST_TIP_TO_TIP:
        yield (
            f"A crack of {units.length.text(coupon.start)} in {material.name} is too short to pre-crack from a "
            "drilled hole."
        )
    growth_by_half_life = coupon.tip_to_tip[STEPS // 2] - coupon.start
    if growth_by_half_life < RESOLVING_GROWTH * requirements.accuracy:
        yield (
            f"By half the life, {material.name} has grown too little to be read to "
            f"±{units.length.text(requirements.accuracy)}."
        )
    if material.delta_k_range:
        starting_delta_k = float(delta_k(requirements.stress_range, coupon.start))
        lowest_measured = material.delta_k_range[0]
        if starting_delta_k < lowest_measured:
            yield (
                f"{material.name} starts at ΔK = {units.intensity.text(starting_delta_k)}, but its growth law was "
                f"measured only from {units.intensity.text(lowest_measured)} up."
            )
    if material.ratio_range:
        low, high = material.ratio_range
        if not low - _LOAD_RATIO_MARGIN <= requirements.load_ratio <= high + _LOAD_RATIO_MARGIN:
            yield f"The growth law of {material.name} was not measured at R = {requirements.load_ratio:g}."
    maximum_stress = requirements.stress_range / (1 - requirements.load_ratio)
    if material.yield_strength and maximum_stress > _MOST_SHARE_OF_YIELD * material.yield_strength:
        yield f"The highest stress is over 80 % of the yield strength of {material.name}."


def table(design: CouponDesign, units: Units) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows of a table of crack lengths and errors, at each tenth of the life."""
    symbol = units.length.symbol
    headings = ["Cycles"]
    for number in (1, 2):
        headings += [f"Coupon {number}\n2a ({symbol})", f"Coupon {number}\na ({symbol})"]
    headings += ["Stress error", "Cycles error", "Damage error"]

    rows = []
    for step in range(0, STEPS + 1, STEPS // _TABLE_INTERVALS):
        row = [f"{design.cycles[step]:,.0f}"]
        for coupon in design.coupons:
            tip_to_tip = coupon.tip_to_tip[step]
            if math.isnan(tip_to_tip):
                row += ["broken", "broken"]
            else:
                row += [units.length.number(tip_to_tip), units.length.number(tip_to_tip / 2)]
        row += [error_range(low, high) for low, high in design.errors[:, :, step]]
        rows.append(row)
    return headings, rows


def error_range(low: float, high: float) -> str:
    """Two relative errors as a range, such as "−5 to +7 %"."""
    if math.isnan(low):
        return UNKNOWN
    return f"{error_text(low).removesuffix(' %')} to {error_text(high)}"
