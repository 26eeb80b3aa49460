"""A crack found on a bridge, under the traffic that the bridge's coupons show. Stresses are in ksi."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.exchange.cases.reading import nearest_name
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import NEVER, GrowthProblem, GrowthResult, grow
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.loading_keys import BridgeTrafficLoading
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_assessment import Assessment, assessments_of, warnings_of
from fli_app.services.assessment.bridge_detail import bridge_detail_of
from fli_app.services.assessment.evaluation import Evaluation, evaluate_each
from fli_app.solver.band import Band, bands
from fli_app.solver.forecast import Forecasts, ForecastTraffic, TrafficSamples
from fli_app.solver.life import safe_exponents

_STRESS_STEP = 1.25  # the crack's growth is compared at this factor above and below the traffic's stress


class BridgeLoading(NamedTuple):
    """The load that a bridge's traffic puts on a crack."""

    logbook: Logbook
    assessment: Assessment
    traffic: ForecastTraffic
    stress_range: Band  # of a usual crossing, at the coupon site
    heaviest_stress_range: float  # of a crossing that the part must stand at any time, at the coupon site
    stress_factor: float  # the stress at the crack over that at the coupon site
    dead_stress: float  # at the crack
    inspection_factor: float
    safe_exponent: float  # mixed traffic does not understate the growth by a rate law with an exponent up to this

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

    def evaluate(evaluation: Evaluation) -> Iterator[tuple[Assessment, ForecastTraffic, float]]:
        traffic = Forecasts(evaluation.model, evaluation.whole_life, evaluation.usage).traffic(0)
        highest_exponents = [safe_exponents(pair.batch.calibration)[1] for pair in evaluation.pairs[0]]
        yield assessments_of(evaluation, context.units)[0], traffic, min(highest_exponents, default=0)

    [(assessment, traffic, safe_exponent)] = evaluate_each([logbook], evaluate)
    if logbook.bridge.kind != BRIDGE or not assessment.stress_range:
        raise FliError(
            f"{logbook.bridge.name} has no traffic to go by: it needs readings whose growth shows the stress. "
            "Until then, use a constant load at the design stress."
        )

    estimate = np.array(traffic.stress_range)
    stress_range = bands(estimate, traffic.inferred.stress_range, traffic.raised.stress_range).to_band()
    latest_stress_range = _latest_stress_range(logbook)
    if latest_stress_range > stress_range.high:
        stress_range = stress_range._replace(high=latest_stress_range)
        message = (
            "The latest readings fit heavier traffic than the mean. The low end of the crossings allows for it. "
            "Count crossings, and do not go by the days."
        )
        context.input_warnings.append(FliWarning("traffic_rising", message))

    return BridgeLoading(
        logbook=logbook,
        assessment=assessment,
        traffic=traffic,
        stress_range=stress_range,
        heaviest_stress_range=max(_heaviest_vehicle_stress(section, logbook), stress_range.high),
        stress_factor=_stress_factor(section, logbook),
        dead_stress=section.dead_stress,
        inspection_factor=section.inspection_factor,
        safe_exponent=safe_exponent,
    )


def _latest_stress_range(logbook: Logbook) -> float:
    """Give the stress range of the last period of the stress history: the higher one, if two fit its growth."""
    periods = bridge_detail_of(logbook).periods
    if not periods:
        return 0
    return max(periods[-1].stress_range.estimate, periods[-1].other_stress_range or 0)


def _heaviest_vehicle_stress(section: BridgeTrafficLoading, logbook: Logbook) -> float:
    """Give the stress of the case's heaviest vehicle or, without one, of the heaviest that is known for the bridge."""
    model = logbook.bridge_type.model
    if section.heaviest_tons:
        return model.vehicle_stress(section.heaviest_tons)
    logged = [traffic_log.stress_of(traffic, model) or 0 for traffic in traffic_log.counted_entries(logbook.traffic)]
    return max(model.curve.reference_stress_range, model.heaviest_usual_stress, *logged)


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
    """Put a band on a crack's life, by growing it again under the other stresses that the coupons allow.

    Each sample of the stress has its own life and its own pace. The low ends allow for retarded coupons.
    """
    traffic = loading.traffic
    band = loading.stress_range
    lowest_sample = float(traffic.inferred.stress_range.min())
    highest_sample = float(traffic.raised.stress_range.max())
    stresses = sorted({*band, lowest_sample, highest_sample})
    life_at = {stress: grow(replace(problem, loads=loading.loads(stress)), progress).life for stress in stresses}
    crossings = Band(
        estimate=growth.life, low=min(life_at[band.high], growth.life), high=max(life_at[band.low], growth.life)
    )
    if not traffic.per_day > 0:  # written so that NaN counts as not known
        return RemainingOnBridge(loading, crossings, days=None)

    log_lives = np.log(np.clip([life_at[stress] for stress in stresses], 1e-9, NEVER))

    def days_left(samples: TrafficSamples) -> FloatArray:
        crossings_left = np.exp(np.interp(np.log(samples.stress_range), np.log(stresses), log_lives))
        return np.asarray(crossings_left / np.maximum(samples.per_day, 1e-30))

    days = bands(np.array(growth.life / traffic.per_day), days_left(traffic.raised), days_left(traffic.inferred))
    return RemainingOnBridge(loading, crossings, days.to_band())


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
    if not lighter or heavier / lighter > math.pow(_STRESS_STEP**2, loading.safe_exponent + 0.5):
        yield FliWarning(
            "mixed_traffic",
            "This crack's growth rises more steeply with stress than the coupons' does. If some crossings are much "
            "heavier than others, fewer are left than shown. Check with blocks of the real mix.",
        )
