"""A crack found on a bridge, under the traffic that the bridge's coupons show. Stresses are in ksi."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.exchange.cases.reading import nearest_name
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import GrowthProblem, GrowthResult, grow
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.loading_keys import BridgeTrafficLoading
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.services.assessment import crack_traffic
from fli_app.services.assessment.bridge_assessment import Assessment, assess, warnings_of
from fli_app.services.assessment.crack_traffic import CrackTraffic
from fli_app.solver.band import Band

_STRESS_STEP = 1.25  # the crack's growth is compared at this factor above and below the traffic's stress


class BridgeLoading(NamedTuple):
    """The load that a bridge's traffic puts on a crack."""

    logbook: Logbook
    assessment: Assessment
    traffic: CrackTraffic
    heaviest_stress_range: float  # of a crossing that the part must stand at any time, at the coupon site
    stress_factor: float  # the stress at the crack over that at the coupon site
    dead_stress: float  # at the crack
    inspection_factor: float

    @property
    def stress_range(self) -> Band:
        """The stress range of a usual crossing, at the coupon site."""
        return self.traffic.stress_range

    def loads(self, stress_range: float) -> Loads:
        """Give the loads at the crack, for crossings that have this stress range at the coupon site."""
        peak = self.dead_stress + self.stress_factor * stress_range
        heaviest_peak = self.dead_stress + self.stress_factor * self.heaviest_stress_range
        return Loads.constant(peak, self.dead_stress, reserve=heaviest_peak)


class RemainingOnBridge(NamedTuple):
    """The life that is left from the day when the crack was measured. `days` is None if the pace is not known."""

    loading: BridgeLoading
    crossings: Band
    days: Band | None

    @property
    def inspection_interval(self) -> tuple[float, float | None]:
        """The crossings and the days to the next inspection."""
        factor = self.loading.inspection_factor
        days = self.days.low / factor if self.days else None
        return self.crossings.low / factor, days


def bridge_loading_of(section: BridgeTrafficLoading, context: RunContext) -> BridgeLoading:
    """Work out a crack's loading from the records of the bridge that the case names."""
    logbook = context.logbook(section.bridge)
    traffic = crack_traffic.crack_traffic_of(logbook, date.today())
    if logbook.bridge.kind != BRIDGE or traffic is None:
        raise FliError(
            f"{logbook.bridge.name} has no traffic to go by: it needs a reading that shows some growth. "
            "Until then, a constant load at the design stress gives an idea, but cannot be saved on the bridge."
        )
    if not traffic.is_resolved:
        message = (
            "The coupons have not grown enough to show the stress. It is taken from a wide band around the type's "
            "reference stress, so the interval may be far shorter than it need be."
        )
        context.input_warnings.append(FliWarning("stress_not_resolved", message))
    if traffic.is_rising:
        message = (
            "The latest readings fit heavier traffic than the mean. "
            "The low end of the band of crossings allows for it. "
            "Schedule the inspection by crossings, not by days."
        )
        context.input_warnings.append(FliWarning("traffic_rising", message))

    return BridgeLoading(
        logbook=logbook,
        assessment=assess([logbook], context.units)[0],
        traffic=traffic,
        heaviest_stress_range=max(_heaviest_vehicle_stress(section, logbook), traffic.stress_range.high),
        stress_factor=_stress_factor(section, logbook),
        dead_stress=section.dead_stress,
        inspection_factor=section.inspection_factor,
    )


def _heaviest_vehicle_stress(section: BridgeTrafficLoading, logbook: Logbook) -> float:
    """Give the stress of the case's heaviest vehicle or, without one, of the heaviest that is known for the bridge."""
    if section.heaviest_tons:
        return logbook.model.vehicle_stress(section.heaviest_tons)
    return max(crack_traffic.heaviest_rated_stress(logbook), crack_traffic.heaviest_logged_stress(logbook))


def _stress_factor(section: BridgeTrafficLoading, logbook: Logbook) -> float:
    if section.location is None:
        return section.stress_ratio or 1
    locations = logbook.bridge_type.model.all_locations
    for location in locations:
        if name_key(location.name) == name_key(section.location):
            return location.stress_factor
    nearest = nearest_name(section.location, [location.name for location in locations])
    raise FliError(f"{logbook.bridge.name} has no location {quoted(section.location)}. The nearest is {nearest}.")


def remaining_on_bridge(
    loading: BridgeLoading, problem: GrowthProblem, growth: GrowthResult, progress: Progress
) -> RemainingOnBridge:
    """Put a band on a crack's life, by growing it again under the other stresses that the coupons allow."""
    traffic = loading.traffic
    band = loading.stress_range
    lowest_sample = float(traffic.forecast.inferred.stress_range.min())
    highest_sample = float(traffic.forecast.raised.stress_range.max())
    stresses = sorted({*band, lowest_sample, highest_sample})
    life_at = {stress: grow(replace(problem, loads=loading.loads(stress)), progress).life for stress in stresses}
    crossings = Band(
        estimate=growth.life, low=min(life_at[band.high], growth.life), high=max(life_at[band.low], growth.life)
    )
    if not traffic.has_pace:
        return RemainingOnBridge(loading, crossings, days=None)
    days = traffic.days_left(stresses, [life_at[stress] for stress in stresses])
    return RemainingOnBridge(loading, crossings, days._replace(estimate=growth.life / traffic.forecast.per_day))


def bridge_traffic_warnings(loading: BridgeLoading, problem: GrowthProblem, units: Units) -> Iterator[FliWarning]:
    """Warn where the bridge's coupons are a doubtful guide to this crack's loading."""
    name = loading.assessment.bridge.name
    for warning in warnings_of([loading.logbook], units)[0]:
        yield FliWarning("bridge_warning", f"The traffic rests on {name}, which has a warning. {warning.message}")
    if loading.assessment.overdue:
        yield FliWarning("bridge_overdue", f"A reading of {name} is overdue, so its traffic may have changed.")

    unit_intensity = float(problem.geometry.intensity(1.0, problem.start))

    def growth_per_crossing(share_of_stress: float) -> float:
        levels = loading.loads(share_of_stress * loading.stress_range.estimate).levels
        return float(levels.growths(problem.law, unit_intensity)[0])

    lighter = growth_per_crossing(1 / _STRESS_STEP)
    heavier = growth_per_crossing(_STRESS_STEP)
    if not lighter or heavier / lighter > math.pow(_STRESS_STEP**2, loading.traffic.safe_exponent + 0.5):
        yield FliWarning(
            "mixed_traffic",
            "This crack's growth rises more steeply with stress than the coupons' does. If some crossings are much "
            "heavier than others, fewer crossings are left than shown. "
            "Check with a loading of blocks for the real mix of vehicles.",
        )
