"""From stress and cycles to life consumed: S-N curves, critical locations and thresholds. Stresses in ksi."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError, require_positive

COUPON_SITE = "Coupon site"
COUPON_MODULUS = 10_300.0  # ksi
STEEL_MODULUS = 29_000.0
HEAVIEST_POSSIBLE_TONS = 500  # several times any vehicle that crosses a mobile bridge
_ALUMINIUM_MODULI = (9_500, 11_500)
_MODULI = (1_000, 60_000)
STIFFEST_MEMBER_RATIO = _MODULI[1] / COUPON_MODULUS
_STEEPEST = 30
_RATIOS = (0.01, 20)
_STRESSES = (0.01, 1000)  # ksi; outside them, powers of the stress leave the range of a float
_CYCLES = (1, 10**12)


@dataclass(frozen=True)
class SNCurve:
    """A power-law S-N curve through one reference point.

    Below `knee_stress_range` the exponent is `lower_exponent`. Below `cutoff_stress_range` there is no damage.
    """

    reference_stress_range: float
    reference_cycles: float
    exponent: float
    knee_stress_range: float | None = None
    lower_exponent: float | None = None
    cutoff_stress_range: float | None = None

    def __post_init__(self) -> None:
        require_positive(
            {
                "The reference stress range": self.reference_stress_range,
                "The reference life": self.reference_cycles,
                "The S-N exponent": self.exponent,
                "The stress range at the knee": self.knee_stress_range,
                "The exponent below the knee": self.lower_exponent,
                "The cut-off stress range": self.cutoff_stress_range,
            }
        )
        if not _STRESSES[0] <= self.reference_stress_range <= _STRESSES[1]:
            raise FliError("The reference stress range is beyond what any material has. Check its unit.")
        if not _CYCLES[0] <= self.reference_cycles <= _CYCLES[1]:
            raise FliError(f"The reference life must be from {_CYCLES[0]} to {_CYCLES[1]:,} cycles.")
        if not all(1 <= exponent <= _STEEPEST for exponent in self.exponents):
            raise FliError(f"An S-N exponent must be from 1 to {_STEEPEST}. It is m in N = A / Δσ^m, not 1/m.")
        if (self.knee_stress_range is None) != (self.lower_exponent is None):
            raise FliError("A second slope needs both the stress range at the knee and the exponent below it.")
        if self.knee_stress_range and self.knee_stress_range > self.reference_stress_range:
            raise FliError("The knee must not lie above the reference stress range, which is on the first slope.")
        if (self.cutoff_stress_range or 0) > (self.knee_stress_range or self.reference_stress_range):
            raise FliError("The cut-off must not lie above the knee or the reference stress range.")

    @property
    def exponents(self) -> tuple[float, ...]:
        return (self.exponent,) if self.lower_exponent is None else (self.exponent, self.lower_exponent)

    def scaled(self, factor: float) -> "SNCurve":
        """The same curve, with each of its stresses multiplied by this."""
        knee, cutoff = self.knee_stress_range, self.cutoff_stress_range
        return replace(
            self,
            reference_stress_range=factor * self.reference_stress_range,
            knee_stress_range=factor * knee if knee else None,
            cutoff_stress_range=factor * cutoff if cutoff else None,
        )

    def straight_damage(self, stress_range: Floats, cycles: Floats) -> FloatArray:
        """The damage with the first slope carried down to zero stress."""
        relative = stress_range / self.reference_stress_range
        return np.asarray(cycles / self.reference_cycles * relative**self.exponent)

    def equivalent_stress(self, damage: FloatArray, cycles: FloatArray) -> FloatArray:
        """The inverse of `straight_damage`: the one stress that does this damage in these cycles. NaN for none."""
        with np.errstate(invalid="ignore"):
            relative = (damage / cycles * self.reference_cycles) ** (1 / self.exponent)
        return np.asarray(self.reference_stress_range * relative)

    def damage(self, stress_range: Floats, cycles: Floats) -> FloatArray:
        """Miner's fraction of life used (Thomson and Samavedam 1990, eq. 3-10)."""
        damage = self.straight_damage(stress_range, cycles)
        if self.knee_stress_range and self.lower_exponent:
            below_knee = np.minimum(stress_range / self.knee_stress_range, 1)
            damage = damage * below_knee ** (self.lower_exponent - self.exponent)
        if self.cutoff_stress_range:
            damage = np.where(stress_range < self.cutoff_stress_range, 0 * damage, damage)
        return damage


@dataclass(frozen=True)
class Location:
    """A fatigue-critical place on a bridge. Without a curve of its own it takes the bridge type's."""

    name: str
    stress_factor: float
    curve: SNCurve | None = None

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise FliError("A critical location needs a name.")
        if not _RATIOS[0] <= self.stress_factor <= _RATIOS[1]:
            raise FliError(
                f"The stress ratio of {self.name} must be from {_RATIOS[0]} to {_RATIOS[1]}. It is no percentage."
            )


def require_possible_weight(tons: float, what: str) -> None:
    if not 0 < tons <= HEAVIEST_POSSIBLE_TONS:
        raise FliError(
            f"{what} is {tons:,g} tons. It must be above 0 and at most {HEAVIEST_POSSIBLE_TONS}. Check its unit."
        )


class Status(StrEnum):
    """From the least urgent to the most."""

    NO_DATA = "no_data"
    IN_SERVICE = "in_service"
    WATCH = "watch"
    REVIEW = "review"
    LIFE_USED = "life_used"

    @property
    def label(self) -> str:
        return self.value.replace("_", " ").capitalize()


@dataclass(frozen=True)
class LifeModel:
    """What a bridge type says about life. `curve` holds at the coupon site; thresholds are fractions of life.

    Every stress is that of the member which carries the coupons. Without a `member_modulus`, that is as stiff as they
    are. Without `heaviest_vehicle_tons`, the heaviest vehicle that usually crosses is the reference vehicle.
    """

    curve: SNCurve
    reference_vehicle_tons: float | None = None
    watch_threshold: float = 0.8
    review_threshold: float = 1.0
    reading_interval_days: int = 180
    locations: tuple[Location, ...] = ()
    heaviest_vehicle_tons: float | None = None
    member_modulus: float | None = None

    def __post_init__(self) -> None:
        require_positive({"The reference vehicle's weight": self.reference_vehicle_tons})
        if self.heaviest_vehicle_tons is not None:
            if self.reference_vehicle_tons is None:
                raise FliError("The heaviest usual vehicle needs a reference vehicle, which gives its stress.")
            require_possible_weight(self.heaviest_vehicle_tons, "The heaviest usual vehicle's weight")
        if self.member_modulus is not None and not _MODULI[0] <= self.member_modulus <= _MODULI[1]:
            raise FliError(
                "The member's modulus is beyond what a structural material has. Check its unit: steel has "
                "29,000 ksi, which is 200,000 MPa."
            )
        if not 0 < self.watch_threshold <= self.review_threshold <= 1:
            raise FliError("The thresholds must be above 0 % and at most 100 %, with Watch not above Review.")
        if not 1 <= self.reading_interval_days <= 3650:
            raise FliError("The longest time between readings must be from 1 to 3,650 days.")
        if self.curve.knee_stress_range or self.curve.cutoff_stress_range:
            raise FliError("The curve of the coupon site has one slope. Give other curves to critical locations.")
        if len({site.name.casefold() for site in self.sites}) < len(self.sites):
            raise FliError(f"Each critical location needs a name of its own, other than {COUPON_SITE}.")

    @cached_property
    def sites(self) -> tuple[Location, ...]:
        """The coupon site, then the critical locations."""
        return (Location(COUPON_SITE, 1.0), *self.locations)

    @property
    def modulus_ratio(self) -> float:
        """The member's stress over the coupons'. They have the same strain."""
        return (self.member_modulus or COUPON_MODULUS) / COUPON_MODULUS

    @cached_property
    def in_coupon_stress(self) -> "LifeModel":
        """The model that gives the same life for the same strain, when each stress is the coupons' own."""
        if self.modulus_ratio == 1:
            return self
        factor = 1 / self.modulus_ratio
        locations = tuple(
            replace(site, curve=site.curve.scaled(factor) if site.curve else None) for site in self.locations
        )
        return replace(self, curve=self.curve.scaled(factor), locations=locations, member_modulus=COUPON_MODULUS)

    @property
    def has_aluminium_member(self) -> bool:
        return _ALUMINIUM_MODULI[0] <= (self.member_modulus or COUPON_MODULUS) <= _ALUMINIUM_MODULI[1]

    @property
    def heaviest_usual_stress(self) -> float:
        if self.heaviest_vehicle_tons is None:
            return self.curve.reference_stress_range
        return self.vehicle_stress(self.heaviest_vehicle_tons)

    def curve_at(self, site: Location) -> SNCurve:
        return site.curve or self.curve

    def damage(self, stress_range: Floats, cycles: Floats) -> FloatArray:
        """Life used by this loading of the coupon site. The first axis runs over `sites`."""
        return np.array([self.curve_at(s).damage(s.stress_factor * stress_range, cycles) for s in self.sites])

    def vehicle_tons(self, stress_range: float) -> float | None:
        """The vehicle that gives this stress at the coupon site, taking stress to go in step with weight."""
        if self.reference_vehicle_tons is None:
            return None
        return self.reference_vehicle_tons * stress_range / self.curve.reference_stress_range

    def vehicle_stress(self, tons: float) -> float:
        if self.reference_vehicle_tons is None:
            raise FliError("This bridge type has no reference vehicle. Give a stress range instead of a weight.")
        require_positive({"The vehicle's weight": tons})
        return self.curve.reference_stress_range * tons / self.reference_vehicle_tons

    def status(self, estimate: float, upper_bound: float) -> Status:
        """Figures are compared as they are shown, in whole percent: a life that reads 100 % is used."""
        if estimate + 0.005 >= 1:
            return Status.LIFE_USED
        if upper_bound + 0.005 >= self.review_threshold:
            return Status.REVIEW
        return Status.WATCH if upper_bound + 0.005 >= self.watch_threshold else Status.IN_SERVICE

    def to_mapping(self) -> dict[str, Any]:
        """The model as databases and exported files hold it. They call a stress factor `stress_ratio`."""
        mapping = asdict(self)
        mapping["locations"] = [
            {"name": location["name"], "stress_ratio": location["stress_factor"], "curve": location["curve"]}
            for location in mapping["locations"]
        ]
        return mapping

    @classmethod
    def from_mapping(cls, data: Mapping[str, Any]) -> "LifeModel":
        """The inverse of `to_mapping`."""
        locations = tuple(
            Location(item["name"], item["stress_ratio"], SNCurve(**item["curve"]) if item.get("curve") else None)
            for item in data.get("locations", ())
        )
        return cls(**{**data, "curve": SNCurve(**data["curve"]), "locations": locations})
