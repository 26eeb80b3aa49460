"""Designing a pair of coupons (Thomson and Samavedam 1990, section 4). Crack lengths are tip to tip.

As in a calibration, ΔK is that of an infinite plate.
"""

import math
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, require_positive
from fli_app.common.units import Units
from fli_app.fracture.constant_amplitude import ConstantAmplitudeCrack
from fli_app.fracture.materials import Material
from fli_app.fracture.through_cracks import CentreCrack
from fli_app.solver.calibration import FIELD_ACCURACY
from fli_app.solver.coupon_growth import delta_k
from fli_app.solver.sn_curve import SNCurve

USEFUL_SHARE = 0.75  # of the width: the report chose alloys that reach 3 in of its 4
PRECRACK_SHARE = 15 / 16.5  # of the working stress, as the report's field coupons have
STEPS = 50  # over the design life
_SHORTEST_CRACK = 0.001  # in
_LOG_TRIALS = np.linspace(-1.2, 1.2, 97)  # ln(trial stress / true stress)
_LENGTH_ROUNDING = 1e-6  # a crack within this share of its longest usable length can still be read


class _BoundedValue(NamedTuple):
    """A requirement, with its name in messages and the range that it must lie in."""

    name: str
    value: float
    least: float
    most: float


class CandidateMaterial(NamedTuple):
    """A material to make one of the coupons of.

    Its crack can be read over `useful_share` of the width. Without a `start`, the starting length that uses all of
    that is found.
    """

    material: Material
    useful_share: float = USEFUL_SHARE
    start: float | None = None


@dataclass(frozen=True)
class DesignRequirements:
    """What a pair of coupons is designed for. Inches and ksi.

    The coupons are to last `reserve` times the design `life`, in cycles. `exponent` is that of the S-N curve.
    """

    stress_range: float
    life: float
    exponent: float
    reserve: float = 1.4  # a coupon at the 95 % point of the usual scatter then lasts the life
    width: float = 4.0
    accuracy: float = FIELD_ACCURACY
    load_ratio: float = 0.1  # the load ratio R
    lightest: float | None = None  # the least stress range that is to count

    def __post_init__(self) -> None:
        requirements = (
            _BoundedValue("The stress range", self.stress_range, least=0.01, most=1000),
            _BoundedValue("The design life", self.life, least=1, most=1e12),
            _BoundedValue("The coupons' life", self.reserve, least=1, most=100),
            _BoundedValue("The width", self.width, least=0.1, most=1000),
        )
        require_positive({requirement.name: requirement.value for requirement in requirements})
        require_positive({"The reading accuracy": self.accuracy, "The lightest traffic": self.lightest})
        if self.reserve < 1:
            raise FliError("The coupons must last at least 100 % of the design life.")
        for requirement in requirements:
            if not requirement.least <= requirement.value <= requirement.most:
                raise FliError(f"{requirement.name} is beyond what a coupon can have. Check its unit.")
        SNCurve(self.stress_range, self.life, self.exponent)  # for its check of the exponent
        if not 0 <= self.load_ratio < 1:
            raise FliError("The load ratio R must be at least 0 and below 1.")

    @property
    def highest_precrack(self) -> float:
        """The highest stress range to pre-crack at.

        Above it, at the same R, the pre-crack's plastic zone would hold the first growth back.
        """
        return min(self.lightest or math.inf, self.stress_range)


class SizedCoupon(NamedTuple):
    """One coupon of a design: its crack's starting length, and how that grows. Lengths are tip to tip."""

    material: Material
    start: float
    longest: float  # the length at which the coupon is spent
    spent_after: float  # cycles
    tip_to_tip: FloatArray  # at each of the design's cycles; NaN past the width


class CouponDesign(NamedTuple):
    """Two sized coupons, and the errors that misreading them would cause over the design life.

    `errors` has the shape (3, 2, cycles): of stress, cycles and damage, the lowest and the highest, as fractions.
    They are NaN where a reading within the accuracy has no solution. `exponent_gap` is the difference between the
    powers of the stress that the two growths go by.
    """

    requirements: DesignRequirements
    coupons: tuple[SizedCoupon, SizedCoupon]
    cycles: FloatArray
    errors: FloatArray
    exponent_gap: FloatArray


def design_coupons(
    requirements: DesignRequirements, candidates: tuple[CandidateMaterial, CandidateMaterial], units: Units
) -> CouponDesign:
    """Size a coupon of each material, and work out how well the pair can be read. `units` affects refusals alone."""
    cycles = np.linspace(0, requirements.life, STEPS + 1, dtype=np.float64)
    first = _size_coupon(requirements, candidates[0], cycles, units)
    second = _size_coupon(requirements, candidates[1], cycles, units)
    with np.errstate(all="ignore"):
        gap = _exponent_gap(requirements, first, second)
        errors = _worst_errors(requirements, first, second, cycles)
    return CouponDesign(requirements, coupons=(first, second), cycles=cycles, errors=errors, exponent_gap=gap)


def _crack_in(
    material: Material, requirements: DesignRequirements, stress_multiple: FloatArray | float = 1.0
) -> ConstantAmplitudeCrack:
    """Model a centre crack in this material, under a multiple of the design's stress range."""
    maximum_stress = stress_multiple * requirements.stress_range / (1 - requirements.load_ratio)
    return ConstantAmplitudeCrack(material.law, CentreCrack(), maximum_stress, requirements.load_ratio)


def _size_coupon(
    requirements: DesignRequirements, candidate: CandidateMaterial, cycles: FloatArray, units: Units
) -> SizedCoupon:
    """Find or check a coupon's starting length, and grow its crack. The crack's own methods take half lengths."""
    material = candidate.material
    crack = _crack_in(material, requirements)
    longest = candidate.useful_share * requirements.width
    if material.delta_k_range:
        highest_delta_k = material.delta_k_range[1]
        unit_length_delta_k = float(delta_k(requirements.stress_range, tip_to_tip=1.0))
        longest = min(longest, (highest_delta_k / unit_length_delta_k) ** 2)

    start = candidate.start
    if start is None:
        coupon_life = requirements.reserve * requirements.life
        half_length = crack.length_before(longest / 2, coupon_life, min(_SHORTEST_CRACK, longest) / 2)
        if half_length is None:
            raise FliError(
                f"{material.name} grows too fast at {units.stress.text(requirements.stress_range)}: no crack in it "
                f"lasts {coupon_life:,.0f} cycles. Choose a slower material, or a site with less stress."
            )
        start = 2 * half_length
    elif not _SHORTEST_CRACK <= start < requirements.width:
        raise FliError(
            f"The starting length of {material.name} is {units.length.typed_text(start)}. "
            f"It must be above zero and short of the coupon's width, {units.length.text(requirements.width)}."
        )

    tip_to_tip = 2 * crack.length_after(start / 2, cycles, requirements.width / 2)
    spent_after = max(float(crack.cycles(start / 2, longest / 2)), 0)
    return SizedCoupon(material, start=start, longest=longest, spent_after=spent_after, tip_to_tip=tip_to_tip)


def _implied_log_cycles(requirements: DesignRequirements, coupon: SizedCoupon, misreading: float) -> FloatArray:
    """Give ln of the cycles that this coupon implies at each trial stress, if its crack is misread by so much.

    The result is shaped (the design's cycles, trial stresses).
    """
    is_readable = coupon.tip_to_tip <= coupon.longest * (1 + _LENGTH_ROUNDING)
    as_read = np.where(is_readable, coupon.tip_to_tip + misreading, np.nan)
    crack = _crack_in(coupon.material, requirements, stress_multiple=np.exp(_LOG_TRIALS))
    cycles = crack.cycles(coupon.start / 2, as_read[:, None] / 2)
    return np.asarray(np.log(np.where(np.isfinite(cycles) & (cycles > 0), cycles, np.nan)))


def _exponent_gap(requirements: DesignRequirements, first: SizedCoupon, second: SizedCoupon) -> FloatArray:
    """Give the slope of ln(first coupon's cycles / second coupon's) against ln(stress), at the true stress."""
    first_log_cycles = _implied_log_cycles(requirements, first, misreading=0)
    second_log_cycles = _implied_log_cycles(requirements, second, misreading=0)
    difference = first_log_cycles - second_log_cycles
    true_stress = _LOG_TRIALS.size // 2
    below = true_stress - 1
    above = true_stress + 1
    return np.asarray(np.abs(difference[:, above] - difference[:, below]) / (_LOG_TRIALS[above] - _LOG_TRIALS[below]))


def _worst_errors(
    requirements: DesignRequirements, first: SizedCoupon, second: SizedCoupon, cycles: FloatArray
) -> FloatArray:
    """Give the lowest and the highest errors, over the four ways to misread both cracks by the accuracy."""
    misreadings = (-requirements.accuracy, requirements.accuracy)
    first_misread = [_implied_log_cycles(requirements, first, misreading) for misreading in misreadings]
    second_misread = [_implied_log_cycles(requirements, second, misreading) for misreading in misreadings]
    errors = np.array(
        [
            _solution_errors(requirements, cycles, first_log_cycles, second_log_cycles)
            for first_log_cycles, second_log_cycles in product(first_misread, second_misread)
        ]
    )
    return np.stack([errors.min(axis=0), errors.max(axis=0)], axis=1)


def _solution_errors(
    requirements: DesignRequirements, cycles: FloatArray, first_log_cycles: FloatArray, second_log_cycles: FloatArray
) -> FloatArray:
    """Give the errors in stress, cycles and damage of the solution that is nearest to the true stress, as fractions."""
    # A solution lies between two trial stresses where the difference between the coupons changes sign.
    difference = first_log_cycles - second_log_cycles
    changes_sign = difference[:, :-1] * difference[:, 1:] <= 0
    distance_from_true = np.abs(_LOG_TRIALS[:-1] + _LOG_TRIALS[1:])
    below = np.where(changes_sign, distance_from_true, np.inf).argmin(axis=1)
    above = below + 1

    # Interpolate linearly between those two.
    rows = np.arange(cycles.size)
    share = difference[rows, below] / (difference[rows, below] - difference[rows, above])
    share = np.where(changes_sign[rows, below], share, np.nan)
    log_stress_error = _LOG_TRIALS[below] + share * (_LOG_TRIALS[1] - _LOG_TRIALS[0])
    log_cycles_below = first_log_cycles[rows, below]
    log_cycles = log_cycles_below + share * (first_log_cycles[rows, above] - log_cycles_below)
    log_cycles_error = log_cycles - np.log(cycles)
    log_damage_error = log_cycles_error + requirements.exponent * log_stress_error
    return np.asarray(np.expm1([log_stress_error, log_cycles_error, log_damage_error]))
