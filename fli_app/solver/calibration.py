"""How fast each coupon's crack grows, and within what limits. Inches, ksi and ksi√in."""

import math
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, Floats
from fli_app.common.errors import FliError, require_positive
from fli_app.common.units import MM_PER_INCH, Units

FIELD_ACCURACY = 0.02  # magnifier and steel scale, in
LAB_ACCURACY = 0.002  # graduated microscope, in
RESOLVING_GROWTH = 5  # accuracies by which both cracks must grow before stress and cycles can be told apart
ROUNDING = 1e-9  # in; a typed length that lies exactly on a bound must not cross it by rounding
_SHORTEST_CRACK = 0.001  # in


def has_grown(growth: Floats, accuracy: Floats) -> BoolArray:
    """Whether a crack has grown enough to help tell stress from cycles."""
    return np.asarray(growth >= RESOLVING_GROWTH * accuracy - ROUNDING)


def usual_accuracy(*, lab: bool) -> float:
    """Give the accuracy to which a crack is usually read, in the lab or in the field, in inches."""
    return LAB_ACCURACY if lab else FIELD_ACCURACY


@dataclass(frozen=True)
class ParisLine:
    """One straight line of a growth law: da/dN = coefficient · ΔK^exponent, with a the half length."""

    coefficient: float
    exponent: float

    def __post_init__(self) -> None:
        require_positive({"A Paris coefficient": self.coefficient, "A Paris exponent": self.exponent})


@dataclass(frozen=True)
class CouponLaw:
    """One coupon's growth law. A bilinear law has an `upper_line`, which holds above the transition."""

    material: str
    line: ParisLine
    delta_k_limit: float
    longest_usable: float  # tip to tip
    upper_line: ParisLine | None = None

    def __post_init__(self) -> None:
        require_positive({"A ΔK limit": self.delta_k_limit, "A longest usable length": self.longest_usable})
        if self.upper_line and self.upper_line.exponent <= self.line.exponent:
            raise FliError(f"The law of {self.material} must be steeper above its transition than below it.")

    @property
    def transition(self) -> float:
        """The ΔK where the two lines meet. A single line is treated as two equal ones that meet at its limit."""
        if self.upper_line is None:
            return self.delta_k_limit
        coefficient_ratio = self.line.coefficient / self.upper_line.coefficient
        return math.pow(coefficient_ratio, 1 / (self.upper_line.exponent - self.line.exponent))

    @property
    def exponents(self) -> tuple[float, float]:
        """The Paris exponents below and above the transition."""
        return self.line.exponent, (self.upper_line or self.line).exponent

    def with_coefficients(self, coefficient_of: Callable[[ParisLine], float]) -> "CouponLaw":
        """Copy the coupon, with a new coefficient for each of its lines."""
        line = replace(self.line, coefficient=coefficient_of(self.line))
        upper_line = replace(self.upper_line, coefficient=coefficient_of(self.upper_line)) if self.upper_line else None
        return replace(self, line=line, upper_line=upper_line)


@dataclass(frozen=True)
class Calibration:
    """The laws of a coupon lot. They go with the infinite-plate ΔK, so no finite-width factor applies."""

    name: str
    source: str
    al2024: CouponLaw
    al6061: CouponLaw
    width: float
    standard_tip_to_tip: float  # of a coupon as it is delivered
    precrack_stress: float
    highest_stress: float  # the stress range up to which the method holds
    scatter: float  # the standard deviation of ln(rate) between coupons
    scatter_correlation: float  # between the two coupons of a pair
    opening_share: float = 0.4  # γ of the allowance for retardation: the share of a peak load at which a crack opens

    def __post_init__(self) -> None:
        require_positive(
            {
                "The coupon width": self.width,
                "The standard crack length": self.standard_tip_to_tip,
                "The pre-crack stress": self.precrack_stress,
                "The highest stress": self.highest_stress,
                "The scatter": self.scatter,
            }
        )
        if not 0 <= self.scatter_correlation < 1:
            raise FliError("The correlation of the scatter must be at least 0 and below 1.")
        if not 0 <= self.opening_share < 1:
            raise FliError("The share of a peak load at which a crack opens must be at least 0 and below 1.")
        if self.al2024.upper_line is not None:
            raise FliError(f"The law of {self.al2024.material} must be a single line.")
        if self.al2024.line.exponent <= self.al6061.line.exponent:
            raise FliError(
                f"These laws cannot separate stress from cycles: the exponent of {self.al2024.material} "
                f"must exceed that of {self.al6061.material}."
            )

    @property
    def coupons(self) -> tuple[CouponLaw, CouponLaw]:
        return self.al2024, self.al6061

    @property
    def of_coupons(self) -> "Calibration":
        """This calibration in the coupons' own stress. It differs only for one that `member.on_member` gave."""
        return self

    @property
    def modulus_ratio(self) -> float:
        """This calibration's stresses over the coupons' own."""
        return 1.0

    @property
    def longest_usable(self) -> FloatArray:
        """Both coupons' longest usable tip-to-tip lengths, shaped (2, 1) to set against the lengths of many rows."""
        return np.array([[coupon.longest_usable] for coupon in self.coupons])

    @classmethod
    def from_mapping(cls, data: Mapping[str, Any]) -> "Calibration":
        """Build a calibration from its stored form. This is the inverse of `dataclasses.asdict`."""
        al2024 = _coupon_from_mapping(data["al2024"])
        al6061 = _coupon_from_mapping(data["al6061"])
        return cls(**{**data, "al2024": al2024, "al6061": al6061})

    def require_possible(self, what: str, tip_to_tip: float, units: Units) -> None:
        """Refuse a length that no crack in these coupons can have. `what` names it at the start of the message."""
        shown = units.length.typed_text(tip_to_tip)
        if not math.isfinite(tip_to_tip):
            raise FliError(f"{what} is not a number.")
        if tip_to_tip < 0:
            raise FliError(f"{what} is {shown}. A crack length cannot be negative.")
        if tip_to_tip < _SHORTEST_CRACK:
            raise FliError(f"{what} is {shown}, but every coupon has a crack. Enter its length, tip to tip.")
        if tip_to_tip > self.width:
            fits_as_mm = units.length.symbol == "in" and tip_to_tip / MM_PER_INCH <= self.width
            hint = "Is it in mm?" if fits_as_mm else "Check the decimal point."
            raise FliError(f"{what} is {shown}, wider than the coupon ({units.length.text(self.width)}). {hint}")


def _coupon_from_mapping(data: Mapping[str, Any]) -> CouponLaw:
    lines = {key: ParisLine(**data[key]) for key in ("line", "upper_line") if data.get(key)}
    return CouponLaw(**{**data, **lines})


@cache
def _standard_file() -> dict[str, Any]:
    path = files("fli_app.resources") / "calibrations" / "foster_miller_1990.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))


@cache
def standard_calibration() -> Calibration:
    """Give the report's calibration: the constants of Thomson and Samavedam 1990, Table 6-1."""
    return Calibration.from_mapping(_standard_file()["calibration"])


def standard_calibration_id() -> str:
    """Give the UUID that the report's calibration has in every database."""
    return str(_standard_file()["id"])
