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
from fli_app.fracture.geometry import CentreCrack
from fli_app.fracture.materials import Material
from fli_app.solver.calibration import FIELD_ACCURACY
from fli_app.solver.damage import SNCurve
from fli_app.solver.growth import delta_k

USEFUL_SHARE = 0.75  # of the width: the report chose alloys that reach 3 in of its 4
PRECRACK_SHARE = 15 / 16.5  # of the working stress, as the report's field coupons have
STEPS = 50  # over the design life
_SHORTEST = 0.001
_TRIALS = np.linspace(-1.2, 1.2, 97)  # ln(trial stress / true stress)
_BOUNDS = {"stress_range": (0.01, 1000), "life": (1, 1e12), "reserve": (1, 100), "width": (0.1, 1000)}


class CandidateMaterial(NamedTuple):
    """`useful_share` of the width can be read. Without a `start`, the length that uses it is found."""

    material: Material
    useful_share: float = USEFUL_SHARE
    start: float | None = None


@dataclass(frozen=True)
class DesignRequirements:
    """The coupons are to last `reserve` times the design `life`. `exponent` is that of the S-N curve."""

    stress_range: float
    life: float
    exponent: float
    reserve: float = 1.4  # a coupon at the 95 % point of the usual scatter then lasts the life
    width: float = 4.0
    accuracy: float = FIELD_ACCURACY
    ratio: float = 0.1
    lightest: float | None = None  # the least stress range that is to count

    def __post_init__(self) -> None:
        names = {"stress_range": "stress range", "life": "design life", "reserve": "coupons' life", "width": "width"}
        require_positive({f"The {name}": getattr(self, field) for field, name in names.items()})
        require_positive({"The reading accuracy": self.accuracy, "The lightest traffic": self.lightest})
        if self.reserve < 1:
            raise FliError("The coupons must last at least 100 % of the design life.")
        for field, (least, most) in _BOUNDS.items():
            if not least <= getattr(self, field) <= most:
                raise FliError(f"The {names[field]} is beyond what a coupon can have. Check its unit.")
        SNCurve(self.stress_range, self.life, self.exponent)  # for its check of the exponent
        if not 0 <= self.ratio < 1:
            raise FliError("The load ratio R must be at least 0 and below 1.")

    @property
    def highest_precrack(self) -> float:
        """Above this range, at the same R, the pre-crack's plastic zone would hold the first growth back."""
        return min(self.lightest or math.inf, self.stress_range)


class SizedCoupon(NamedTuple):
    """`lengths` go with the design's cycles, and are NaN past the width."""

    material: Material
    start: float
    longest: float
    spent_after: float
    lengths: FloatArray


class CouponDesign(NamedTuple):
    """`errors` has the shape (3, 2, cycles): of stress, cycles and damage, the lowest and the highest, as fractions.

    They are NaN where a reading within the accuracy has no solution. `gap` is the difference between the powers of
    the stress that the two growths go by.
    """

    brief: DesignRequirements
    coupons: tuple[SizedCoupon, SizedCoupon]
    cycles: FloatArray
    errors: FloatArray
    gap: FloatArray


def design(
    brief: DesignRequirements, candidates: tuple[CandidateMaterial, CandidateMaterial], units: Units
) -> CouponDesign:
    cycles = np.linspace(0, brief.life, STEPS + 1, dtype=np.float64)
    first, second = (_sized(brief, candidate, cycles, units) for candidate in candidates)
    with np.errstate(all="ignore"):
        exact = _log_cycles(brief, first, 0) - _log_cycles(brief, second, 0)
        middle = _TRIALS.size // 2
        gap = np.abs(exact[:, middle + 1] - exact[:, middle - 1]) / (_TRIALS[middle + 1] - _TRIALS[middle - 1])
        misread = [
            [_log_cycles(brief, coupon, sign * brief.accuracy) for sign in (-1, 1)] for coupon in (first, second)
        ]
        corners = np.array([_errors(brief, cycles, *both) for both in product(*misread)])
    return CouponDesign(
        brief, (first, second), cycles, np.stack([corners.min(axis=0), corners.max(axis=0)], axis=1), gap
    )


def _growing(brief: DesignRequirements, material: Material, factor: FloatArray | float = 1.0) -> ConstantAmplitudeCrack:
    return ConstantAmplitudeCrack(
        material.law, CentreCrack(), factor * brief.stress_range / (1 - brief.ratio), brief.ratio
    )


def _sized(brief: DesignRequirements, candidate: CandidateMaterial, cycles: FloatArray, units: Units) -> SizedCoupon:
    material, start = candidate.material, candidate.start
    growing, longest = _growing(brief, material), candidate.useful_share * brief.width
    if material.delta_k_range:
        longest = min(longest, (material.delta_k_range[1] / float(delta_k(brief.stress_range, 1.0))) ** 2)
    if start is None:
        half = growing.length_before(longest / 2, brief.reserve * brief.life, min(_SHORTEST, longest) / 2)
        if half is None:
            raise FliError(
                f"{material.name} grows too fast at {units.stress.text(brief.stress_range)}: no crack in it lasts "
                f"{brief.reserve * brief.life:,.0f} cycles. Choose a slower material, or a site with less stress."
            )
        start = 2 * half
    elif not _SHORTEST <= start < brief.width:
        raise FliError(
            f"The starting length of {material.name} is {units.length.typed_text(start)}. "
            f"It must be above zero and short of the coupon's width, {units.length.text(brief.width)}."
        )
    lengths = 2 * growing.length_after(start / 2, cycles, brief.width / 2)
    return SizedCoupon(material, start, longest, max(float(growing.cycles(start / 2, longest / 2)), 0), lengths)


def _log_cycles(brief: DesignRequirements, coupon: SizedCoupon, misreading: float) -> FloatArray:
    """Shape (cycles, trials): what this coupon implies at each trial stress."""
    read = np.where(coupon.lengths <= coupon.longest * (1 + 1e-6), coupon.lengths + misreading, np.nan)
    cycles = _growing(brief, coupon.material, np.exp(_TRIALS)).cycles(coupon.start / 2, read[:, None] / 2)
    return np.asarray(np.log(np.where(np.isfinite(cycles) & (cycles > 0), cycles, np.nan)))


def _errors(brief: DesignRequirements, cycles: FloatArray, first: FloatArray, second: FloatArray) -> FloatArray:
    """Of the solution that is nearest to the true stress."""
    difference, rows = first - second, np.arange(cycles.size)
    crossing = difference[:, :-1] * difference[:, 1:] <= 0
    at = np.where(crossing, np.abs(_TRIALS[:-1] + _TRIALS[1:]), np.inf).argmin(axis=1)
    share = np.where(
        crossing[rows, at], difference[rows, at] / (difference[rows, at] - difference[rows, at + 1]), np.nan
    )
    stress = _TRIALS[at] + share * (_TRIALS[1] - _TRIALS[0])
    count = first[rows, at] + share * (first[rows, at + 1] - first[rows, at]) - np.log(cycles)
    return np.asarray(np.expm1([stress, count, count + brief.exponent * stress]))
