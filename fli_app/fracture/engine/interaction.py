"""Load interaction: how earlier loads change the growth under later ones."""

import math
from dataclasses import dataclass
from typing import Annotated, ClassVar, NamedTuple

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.fracture.engine import stepping
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.strength import ResidualStrength
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.keys import CaseKey
from fli_app.fracture.laws import RateLaw

MOST_WHEELER_EXPONENT = 20
_EXPONENT = CaseKey("exponent", "Exponent m", signed=True)
_ZONE = CaseKey("zone_factor", "Plastic zone factor α", hint="0.159 for plane stress")
_YIELD = CaseKey("yield_strength", "Yield strength for the plastic zone", "stress")
_VALID_NET_STRESS = 0.8  # of the yield strength, in Yuen's net-section rule
_SCAN_POINTS = 4000  # lengths at which the overload of that rule is sought


class LoadMemory:
    """The tips of one run, with what they remember of earlier loads.

    These tips look after themselves. A model that has work to do between cycles or segments has a subclass.
    """

    def __init__(self, tips: list[stepping.Tip]) -> None:
        self.tips = tips

    def update(self, length: float, k: float, segment: float) -> float | None:
        """Prepare for the next `segment` of growth, and return how much of it may be taken.

        `k` is K under a stress of 1. None means that the model no longer holds, because its whole strip would yield.
        """
        return segment

    def advance(self, stepper: stepping.Stepper, budget: int, strict: bool) -> int:
        """Take the tips through the repeating loads, as `Stepper.advance` does."""
        return stepper.advance(budget, strict)

    def apply(self, stepper: stepping.Stepper, peak: float, valley: float) -> None:
        """Take the tips through one cycle that is not among the repeating loads."""
        stepper.apply(peak, valley)


@dataclass(frozen=True)
class Interaction:
    """No load interaction, and the base class of the models that have one."""

    key: ClassVar[str] = "none"  # in case files
    title: ClassVar[str] = "None"
    formula: ClassVar[str] = "Each cycle grows the crack as if it were alone"

    def memory(self, law: RateLaw, geometry: Geometry, loads: Loads, start: float) -> LoadMemory:
        """Make the memory for a run that starts at this crack length."""
        return LoadMemory([self.tip(law) for _ in geometry.reach])

    def tip(self, law: RateLaw) -> stepping.Tip:
        """Make one crack tip that follows this model."""
        return stepping.Tip(law.terms())


def require_proportional(model: Interaction, geometry: Geometry) -> None:
    """Refuse a geometry whose K is not in proportion to the load, for a model that cannot take one."""
    if geometry.has_extra_part:
        raise FliError(f"{model.title}: this model takes no residual stress. Choose Wheeler or Willenborg.")


@dataclass(frozen=True)
class Wheeler(Interaction):
    """Wheeler's model (1972), in which a crack grows more slowly inside the plastic zone of an earlier load.

    The yield strength is the one that the model's constants go with.
    """

    key = "wheeler"
    title = "Wheeler"
    formula = "da/dN times (zone ÷ what is left of an earlier zone)^m, with zone = α (Kmax / yield strength)²"

    exponent: Annotated[float, _EXPONENT]
    zone_factor: Annotated[float, _ZONE]
    yield_strength: Annotated[float, _YIELD]

    def __post_init__(self) -> None:
        if not 0 <= self.exponent <= MOST_WHEELER_EXPONENT:
            raise FliError("Wheeler's exponent must be from 0 to 20.")

    @override
    def tip(self, law: RateLaw) -> stepping.Tip:
        zone_scale = self.zone_factor / self.yield_strength**2
        return stepping.WheelerTip(law.terms(), zone_scale, self.exponent)


class NetSectionOverload(NamedTuple):
    """The overload of Yuen's net-section rule. Its crack length is infinite where the rule does not apply."""

    length: float
    k_max: float
    k_range: float


@dataclass(frozen=True)
class ModifiedWheeler(Wheeler):
    """Wheeler's model as Yuen modified it for overloads on a constant base (Yuen 2006, eq. 7-1 to 7-11)."""

    key = "modified-wheeler"
    title = "Wheeler, modified by Yuen"
    formula = "Wheeler's factor, with a delay, a first acceleration, interaction of overloads and a net-section rule"

    delay_factor: Annotated[float, CaseKey("delay_factor", "Delay factor β")]
    net_section: Annotated[bool, CaseKey("net_section", "Apply Yuen's rule for net-section yield")] = True

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        if self.delay_factor >= self.zone_factor:
            raise FliError("The delay factor must be below the zone factor: the delay is a part of the zone.")

    @override
    def memory(self, law: RateLaw, geometry: Geometry, loads: Loads, start: float) -> LoadMemory:
        overloads = loads.overloads
        if not (overloads and overloads.peak) or overloads.underload is not None or len(geometry.reach) > 1:
            raise FliError(
                "Yuen's model is for a through crack under a constant load with overloads. It takes no underloads, "
                "blocks or sequences. Choose Wheeler, Willenborg or strip yield for those."
            )
        require_proportional(self, geometry)

        base_peak, base_valley = overloads.base
        limit_length = None
        if self.net_section:
            limit_length = self._last_full_overload(geometry, base_peak, overloads.peak, start)
        k = float(geometry.intensity(1.0, limit_length or start))
        limit = NetSectionOverload(
            length=limit_length or math.inf,
            k_max=k * overloads.peak,
            k_range=k * (overloads.peak - max(base_valley, 0)),
        )
        tip = stepping.YuenTip(
            law.terms(),
            zone_scale=self.zone_factor / self.yield_strength**2,
            delay_scale=self.delay_factor / self.yield_strength**2,
            exponent=self.exponent,
            base=overloads.base,
            limit=limit,
        )
        return LoadMemory([tip])

    def _last_full_overload(self, geometry: Geometry, base_peak: float, peak: float, start: float) -> float | None:
        """Return the length at which an overload retards just as far as the net section stays elastic.

        It is None if the net section stays elastic all the way.
        """
        net_section = ResidualStrength(geometry, yield_strength=_VALID_NET_STRESS * self.yield_strength)
        last_elastic = net_section.critical_length(base_peak, start)
        if last_elastic is None:
            return None
        lengths = np.linspace(max(geometry.shortest, 1e-6 * last_elastic), last_elastic, _SCAN_POINTS)

        def zone_boundaries(load: float) -> FloatArray:
            return lengths + self.zone_factor * (geometry.intensity(load, lengths) / self.yield_strength) ** 2

        overload_boundaries = np.maximum.accumulate(zone_boundaries(peak))
        last_base_boundary = zone_boundaries(base_peak)[-1]
        return float(np.interp(last_base_boundary, overload_boundaries, lengths))


@dataclass(frozen=True)
class Willenborg(Interaction):
    """The model of Willenborg, Engle and Wood (1971), as generalised by Gallagher (1974).

    It lowers Kmax and Kmin inside the plastic zone of an earlier load. A shut-off ratio of 2 gives the original model.
    """

    key = "willenborg"
    title = "Generalised Willenborg"
    formula = "Kmax and Kmin less (1 − threshold / Kmax) / (shut-off ratio − 1) · (K to reach an earlier zone − Kmax)"

    shut_off: Annotated[float, CaseKey("shut_off_ratio", "Shut-off ratio", hint="overload ratio that stops growth")]
    zone_factor: Annotated[float, _ZONE]
    yield_strength: Annotated[float, _YIELD]
    threshold: Annotated[
        float | None, CaseKey("threshold", "Threshold Kmax", "intensity", "if empty: no threshold")
    ] = None

    def __post_init__(self) -> None:
        if self.shut_off <= 1:
            raise FliError("The shut-off ratio must be above 1.")

    @override
    def tip(self, law: RateLaw) -> stepping.Tip:
        zone_scale = self.zone_factor / self.yield_strength**2
        return stepping.WillenborgTip(law.terms(), zone_scale, self.shut_off, self.threshold or 0)
