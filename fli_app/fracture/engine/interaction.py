"""Load interaction: how earlier loads change the growth under later ones."""

import math
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np

from fli_app.common.errors import FliError
from fli_app.fracture.engine import stepping
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.strength import ResidualStrength
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.keys import CaseKey
from fli_app.fracture.laws import RateLaw

_EXPONENT = CaseKey("exponent", "Exponent m", signed=True)
_ZONE = CaseKey("zone_factor", "Zone factor α", hint="0.159 for plane stress")
_YIELD = CaseKey("yield_strength", "Its yield strength", "stress")
_VALID_NET_STRESS = 0.8  # of the yield strength, in Yuen's net-section rule


class LoadMemory:
    """What the tips of one run remember. This one needs no care between steps."""

    def __init__(self, tips: list[stepping.Tip]) -> None:
        self.tips = tips

    def update(self, length: float, k: float, step: float) -> float | None:
        """Called at each pause, with K under a stress of 1. Returns how much of `step` may be taken.

        None means that the model no longer holds, because its whole strip would yield.
        """
        return step

    def advance(self, stepper: stepping.Stepper, budget: int, strict: bool) -> int:
        """Take the tips through the repeating loads, as `Stepper.advance` does."""
        return stepper.advance(budget, strict)

    def apply(self, stepper: stepping.Stepper, peak: float, valley: float) -> None:
        """Take the tips through one cycle that is not among the repeating loads."""
        stepper.apply(peak, valley)


@dataclass(frozen=True)
class Interaction:
    key: ClassVar[str] = "none"  # in case files
    title: ClassVar[str] = "None"
    formula: ClassVar[str] = "Each cycle grows the crack as if it were alone"

    def memory(self, law: RateLaw, geometry: Geometry, loads: Loads, start: float) -> LoadMemory:
        return LoadMemory([self.tip(law) for _ in geometry.reach])

    def tip(self, law: RateLaw) -> stepping.Tip:
        return stepping.Tip(law.terms())


def require_proportional(model: Interaction, geometry: Geometry) -> None:
    if geometry.has_extra_part:
        raise FliError(f"{model.title}: this model takes no residual stress. Choose Wheeler or Willenborg.")


@dataclass(frozen=True)
class Wheeler(Interaction):
    """Wheeler 1972. The yield strength is the one that its constants go with."""

    key, title = "wheeler", "Wheeler"
    formula = "da/dN times (zone ÷ what is left of an earlier zone)^m, with zone = α (Kmax / yield strength)²"

    exponent: Annotated[float, _EXPONENT]
    zone_factor: Annotated[float, _ZONE]
    yield_strength: Annotated[float, _YIELD]

    def __post_init__(self) -> None:
        if not 0 <= self.exponent <= 20:
            raise FliError("Wheeler's exponent must be from 0 to 20.")

    def tip(self, law: RateLaw) -> stepping.Tip:
        return stepping.WheelerTip(law.terms(), self.zone_factor / self.yield_strength**2, self.exponent)


@dataclass(frozen=True)
class ModifiedWheeler(Wheeler):
    """Yuen 2006, eq. 7-1 to 7-11."""

    key, title = "modified-wheeler", "Wheeler, modified by Yuen"
    formula = "Wheeler's factor, with a delay, a first acceleration, interaction of overloads and a net-section rule"

    delay_factor: Annotated[float, CaseKey("delay_factor", "Delay factor β")]
    net_section: Annotated[bool, CaseKey("net_section", "Net-section rule")] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.delay_factor >= self.zone_factor:
            raise FliError("The delay factor must be below the zone factor: the delay is a part of the zone.")

    def memory(self, law: RateLaw, geometry: Geometry, loads: Loads, start: float) -> LoadMemory:
        overloads = loads.overloads
        if not (overloads and overloads.peak) or overloads.underload is not None or len(geometry.reach) > 1:
            raise FliError(
                "Yuen's model is for a through crack under a constant load with overloads. It takes no underloads, "
                "blocks or sequences. Choose Wheeler, Willenborg or strip yield for those."
            )
        require_proportional(self, geometry)
        at = self._last_full_overload(geometry, overloads.base[0], overloads.peak, start) if self.net_section else None
        k = float(geometry.intensity(1.0, at or start))
        limit = (at or math.inf, k * overloads.peak, k * (overloads.peak - max(overloads.base[1], 0)))
        zones = (self.zone_factor / self.yield_strength**2, self.delay_factor / self.yield_strength**2)
        return LoadMemory([stepping.YuenTip(law.terms(), zones, self.exponent, overloads.base, limit)])

    def _last_full_overload(self, geometry: Geometry, base: float, peak: float, start: float) -> float | None:
        """The length at which an overload retards just as far as the net section stays elastic."""
        last = ResidualStrength(geometry, None, _VALID_NET_STRESS * self.yield_strength).critical_length(base, start)
        if last is None:
            return None
        lengths = np.linspace(max(geometry.shortest, 1e-6 * last), last, 4000)
        reached, needed = (
            lengths + self.zone_factor * (geometry.intensity(load, lengths) / self.yield_strength) ** 2
            for load in (peak, base)
        )
        return float(np.interp(needed[-1], np.maximum.accumulate(reached), lengths))


@dataclass(frozen=True)
class Willenborg(Interaction):
    """Willenborg, Engle and Wood 1971, as generalised by Gallagher 1974. A shut-off ratio of 2 gives the original."""

    key, title = "willenborg", "Generalised Willenborg"
    formula = "Kmax and Kmin less (1 − threshold / Kmax) / (shut-off ratio − 1) · (K to reach an earlier zone − Kmax)"

    shut_off: Annotated[float, CaseKey("shut_off_ratio", "Shut-off ratio", hint="the overload ratio that arrests")]
    zone_factor: Annotated[float, _ZONE]
    yield_strength: Annotated[float, _YIELD]
    threshold: Annotated[float | None, CaseKey("threshold", "Threshold Kmax", "intensity", "none")] = None

    def __post_init__(self) -> None:
        if self.shut_off <= 1:
            raise FliError("The shut-off ratio must be above 1.")

    def tip(self, law: RateLaw) -> stepping.Tip:
        zone = self.zone_factor / self.yield_strength**2
        return stepping.WillenborgTip(law.terms(), zone, self.shut_off, self.threshold or 0)
