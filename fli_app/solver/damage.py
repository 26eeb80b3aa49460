"""From stress and cycles to life consumed: critical locations, their S-N curves, and thresholds. Stresses in ksi."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from fli_app.common.arrays import FloatArray, Floats, IntArray
from fli_app.common.errors import FliError, require_positive
from fli_app.common.text import require_text
from fli_app.solver.sn_curve import SNCurve

COUPON_SITE = "Coupon site"
HEAVIEST_POSSIBLE_TONS = 500  # several times any vehicle that crosses a mobile bridge

# Young's moduli, in ksi.
COUPON_MODULUS = 10_300.0
STEEL_MODULUS = 29_000.0
_LEAST_ALUMINIUM_MODULUS = 9_500
_MOST_ALUMINIUM_MODULUS = 11_500
_LEAST_MODULUS = 1_000
_MOST_MODULUS = 60_000
STIFFEST_MEMBER_RATIO = _MOST_MODULUS / COUPON_MODULUS

LEAST_STRESS_FACTOR = 0.01
MOST_STRESS_FACTOR = 20
_LONGEST_READING_INTERVAL = 3650  # days
_HALF_PERCENT = 0.005  # what rounding to whole percent can add to a life


@dataclass(frozen=True)
class Location:
    """A fatigue-critical place on a bridge. Without a curve of its own it takes the bridge type's."""

    name: str
    stress_factor: float  # its stress over the coupon site's
    curve: SNCurve | None = None
    source: str = ""  # where the stress factor came from

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise FliError("A critical location needs a name.")
        require_text(self.source, f"The source of {self.name}")
        if not LEAST_STRESS_FACTOR <= self.stress_factor <= MOST_STRESS_FACTOR:
            raise FliError(
                f"The stress ratio of {self.name} must be from {LEAST_STRESS_FACTOR} to {MOST_STRESS_FACTOR}. "
                "It is no percentage."
            )


def require_possible_weight(tons: float, what: str) -> None:
    """Refuse a weight, in US tons, that no vehicle can have. `what` names it at the start of the message."""
    if not 0 < tons <= HEAVIEST_POSSIBLE_TONS:
        raise FliError(
            f"{what} is {tons:,g} tons. It must be above 0 and at most {HEAVIEST_POSSIBLE_TONS}. Check its unit."
        )


def is_above_weight(tons: float, limit: float | None) -> bool:
    """Tell whether a vehicle is above a limit, if there is one. Weights are compared as they are shown, to 0.1 ton."""
    return limit is not None and round(tons, 1) > round(limit, 1)


def reaches(life: float, limit: float) -> bool:
    """Compare a life with a limit as they are shown, in whole percent: a life that reads 100 % is used."""
    return life + _HALF_PERCENT >= limit


def require_possible_modulus(modulus: float) -> None:
    """Refuse a Young's modulus, in ksi, that no member of a bridge can have."""
    if not _LEAST_MODULUS <= modulus <= _MOST_MODULUS:
        raise FliError(
            "The member's modulus is beyond what a structural material has. Check its unit: steel has "
            "29,000 ksi, which is 200,000 MPa."
        )


class Status(StrEnum):
    """The state of a bridge's life. The members are in order, from the least urgent to the most."""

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
    `action_titles` has the type's own words for some of the actions, each as the action's code and those words.
    """

    curve: SNCurve
    reference_vehicle_tons: float | None = None
    watch_threshold: float = 0.8
    review_threshold: float = 1.0
    reading_interval_days: int = 180
    locations: tuple[Location, ...] = ()
    heaviest_vehicle_tons: float | None = None
    member_modulus: float | None = None
    load_class_tons: float | None = None
    action_titles: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        require_positive({"The reference vehicle's weight": self.reference_vehicle_tons})
        if self.heaviest_vehicle_tons is not None:
            if self.reference_vehicle_tons is None:
                raise FliError("The heaviest usual vehicle needs a reference vehicle, which gives its stress.")
            require_possible_weight(self.heaviest_vehicle_tons, "The heaviest usual vehicle's weight")
        if self.load_class_tons is not None:
            require_possible_weight(self.load_class_tons, "The load class")
        if self.member_modulus is not None:
            require_possible_modulus(self.member_modulus)
        for _code, title in self.action_titles:
            require_text(title, "The wording of an action")
            if not title.strip():
                raise FliError("The wording of an action is empty.")
        if not 0 < self.watch_threshold <= self.review_threshold <= 1:
            raise FliError("The thresholds must be above 0 % and at most 100 %, with Watch not above Review.")
        if not 1 <= self.reading_interval_days <= _LONGEST_READING_INTERVAL:
            raise FliError(f"The longest time between readings must be from 1 to {_LONGEST_READING_INTERVAL:,} days.")
        if not self.curve.is_straight:
            raise FliError("The curve of the coupon site has one slope. Give other curves to critical locations.")
        distinct_names = {location.name.casefold() for location in self.all_locations}
        if len(distinct_names) < len(self.all_locations):
            raise FliError(f"Each critical location needs a name of its own, other than {COUPON_SITE}.")

    @cached_property
    def all_locations(self) -> tuple[Location, ...]:
        """All locations: the coupon site, then the critical locations."""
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
        locations = []
        for location in self.locations:
            curve = location.curve.scaled(factor) if location.curve else None
            locations.append(replace(location, curve=curve))
        return replace(self, curve=self.curve.scaled(factor), locations=tuple(locations), member_modulus=COUPON_MODULUS)

    @cached_property
    def of_lab_assembly(self) -> "LifeModel":
        """The model for coupons in a test machine, which have their own stress and no critical locations."""
        return replace(self.in_coupon_stress, locations=())

    @property
    def load_class(self) -> float | None:
        """The heaviest vehicle that the bridge is rated for, in tons. Unless stated, that is the reference vehicle."""
        return self.load_class_tons or self.reference_vehicle_tons

    def is_above_load_class(self, tons: float) -> bool:
        return is_above_weight(tons, self.load_class)

    @cached_property
    def with_governing_locations(self) -> "LifeModel":
        """The model without the locations that can never be the worst.

        The lives at locations whose curves are straight and have one exponent keep their proportions under any loading.
        So of those, only the one that uses the most is kept.
        """
        unit_lives = self.damage(self.curve.reference_stress_range, 1.0)[1:].tolist()
        bent = []
        worst_by_exponent: dict[float, tuple[float, Location]] = {}
        for location, unit_life in zip(self.locations, unit_lives, strict=True):
            curve = self.curve_at(location)
            if not curve.is_straight:
                bent.append(location)
            elif curve.exponent not in worst_by_exponent or unit_life > worst_by_exponent[curve.exponent][0]:
                worst_by_exponent[curve.exponent] = (unit_life, location)
        straight = [location for _, location in worst_by_exponent.values()]
        return replace(self, locations=(*straight, *bent))

    @property
    def has_aluminium_member(self) -> bool:
        return _LEAST_ALUMINIUM_MODULUS <= (self.member_modulus or COUPON_MODULUS) <= _MOST_ALUMINIUM_MODULUS

    @property
    def heaviest_usual_stress(self) -> float:
        """The stress range that the heaviest usual vehicle gives at the coupon site."""
        if self.heaviest_vehicle_tons is None:
            return self.curve.reference_stress_range
        return self.vehicle_stress(self.heaviest_vehicle_tons)

    def curve_at(self, location: Location) -> SNCurve:
        return location.curve or self.curve

    def damage(self, stress_range: Floats, cycles: Floats) -> FloatArray:
        """Give the life that this loading of the coupon site uses at each location, along a new first axis."""
        if not self.locations:
            return np.asarray(self.curve.damage(stress_range, cycles))[None]
        shape = np.broadcast_shapes(np.shape(stress_range), np.shape(cycles))
        lives = np.empty((len(self.all_locations), *shape))
        for curve, indices, stress_factors in self._locations_by_curve:
            factors = stress_factors.reshape(-1, *[1] * len(shape))
            if curve.is_straight:  # one power of the stress then serves all of its locations
                lives[indices] = factors**curve.exponent * curve.damage(stress_range, cycles)
            else:
                lives[indices] = curve.damage(factors * stress_range, cycles)
        return lives

    @cached_property
    def _locations_by_curve(self) -> list[tuple[SNCurve, IntArray, FloatArray]]:
        """Each S-N curve, with the indices and the stress factors of the locations that have it."""
        indices_by_curve = defaultdict(list)
        for index, location in enumerate(self.all_locations):
            indices_by_curve[self.curve_at(location)].append(index)
        stress_factors = np.array([location.stress_factor for location in self.all_locations], dtype=float)
        return [(curve, np.array(indices), stress_factors[indices]) for curve, indices in indices_by_curve.items()]

    def vehicle_tons(self, stress_range: float) -> float | None:
        """Give the weight of the vehicle that causes this stress range at the coupon site.

        Stress is taken to go in step with weight. Without a reference vehicle, the weight is not known.
        """
        if self.reference_vehicle_tons is None:
            return None
        return self.reference_vehicle_tons * stress_range / self.curve.reference_stress_range

    def vehicle_stress(self, tons: float) -> float:
        """Give the stress range that a vehicle of this weight causes at the coupon site."""
        if self.reference_vehicle_tons is None:
            raise FliError("This bridge type has no reference vehicle. Give a stress range instead of a weight.")
        require_positive({"The vehicle's weight": tons})
        return self.curve.reference_stress_range * tons / self.reference_vehicle_tons

    def status(self, estimate: float, upper_bound: float) -> Status:
        """Give the status for an estimate of the life used and the high end of its band."""
        if reaches(estimate, 1):
            return Status.LIFE_USED
        if reaches(upper_bound, self.review_threshold):
            return Status.REVIEW
        if reaches(upper_bound, self.watch_threshold):
            return Status.WATCH
        return Status.IN_SERVICE

    def to_mapping(self) -> dict[str, Any]:
        """Give the model as databases and exported files hold it. They call a stress factor `stress_ratio`."""
        mapping = asdict(self)
        mapping["locations"] = [
            {
                "name": location["name"],
                "stress_ratio": location["stress_factor"],
                "curve": location["curve"],
                "source": location["source"],
            }
            for location in mapping["locations"]
        ]
        mapping["action_titles"] = dict(self.action_titles)
        return mapping

    @classmethod
    def from_mapping(cls, data: Mapping[str, Any]) -> "LifeModel":
        """Build a model from its stored form. This is the inverse of `to_mapping`."""
        locations = tuple(
            Location(
                name=stored["name"],
                stress_factor=stored["stress_ratio"],
                curve=SNCurve(**stored["curve"]) if stored.get("curve") else None,
                source=stored.get("source", ""),
            )
            for stored in data.get("locations", ())
        )
        action_titles = tuple(sorted(dict(data.get("action_titles", {})).items()))
        return cls(
            **{**data, "curve": SNCurve(**data["curve"]), "locations": locations, "action_titles": action_titles}
        )
