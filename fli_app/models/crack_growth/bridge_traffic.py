"""A crack found on a bridge, under the traffic that the bridge's coupons show."""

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
from fli_app.models.crack_growth.loading_keys import BridgeTraffic
from fli_app.models.rate_laws.material import RunContext
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_assessment import Assessment, summarise, warnings_of
from fli_app.services.assessment.bridge_detail import describe
from fli_app.services.assessment.evaluation import Evaluation, for_each
from fli_app.solver.band import Band, bands
from fli_app.solver.forecast import Forecasts, ForecastTraffic, TrafficSamples
from fli_app.solver.life import safe_exponents


class BridgeLoading(NamedTuple):
    """`stress` and `heaviest` are ranges at the coupon site, and `ratio` takes them to the crack.

    A rate law up to the `safe_exponent` is not understated by mixed traffic.
    """

    book: Logbook
    assessment: Assessment
    traffic: ForecastTraffic
    stress: Band
    heaviest: float
    ratio: float
    dead_stress: float
    factor: float
    safe_exponent: float

    def loads(self, stress: float) -> Loads:
        peak, reserve = (self.dead_stress + self.ratio * own for own in (stress, self.heaviest))
        return Loads.constant(peak, self.dead_stress, reserve=reserve)


class RemainingOnBridge(NamedTuple):
    """From the day when the crack was measured. `days` is None where the pace of use is not known."""

    carried: BridgeLoading
    crossings: Band
    days: Band | None

    @property
    def interval(self) -> tuple[float, float | None]:
        """Crossings and days to the next inspection."""
        factor = self.carried.factor
        return self.crossings.low / factor, self.days.low / factor if self.days else None


def carried_by(section: BridgeTraffic, setting: RunContext) -> BridgeLoading:
    if (workspace := setting.records()) is None:
        raise FliError(f"There is no database to look for the bridge {quoted(section.bridge)} in. Name it with --db.")
    book = workspace.logbook(workspace.named(section.bridge).id)

    def worked(evaluation: Evaluation) -> Iterator[tuple[Assessment, ForecastTraffic, float]]:
        traffic = Forecasts(evaluation.model, evaluation.whole, evaluation.use).traffic(0)
        safe = min((safe_exponents(pair.batch.calibration)[1] for pair in evaluation.pairs[0]), default=0)
        yield summarise(evaluation, setting.units)[0], traffic, safe

    assessment, traffic, safe = for_each([book], worked)[0]
    if book.bridge.kind != BRIDGE or not assessment.stress_range:
        raise FliError(
            f"{book.bridge.name} has no traffic to go by: it needs readings whose growth shows the stress. "
            "Until then, use a constant load at the design stress."
        )
    model = book.bridge_type.model
    stress = bands(np.array(traffic.stress_range), traffic.inferred.stress_range, traffic.raised.stress_range).single()
    lately = [max(own.stress_range.estimate, own.other_stress_range or 0) for own in describe(book).periods[-1:]]
    if (latest := max(lately, default=0)) > stress.high:
        stress = stress._replace(high=latest)
        message = "The latest readings fit heavier traffic than the mean. The low end of the crossings allows for it."
        setting.notes.append(FliWarning("traffic_rising", f"{message} Count crossings, and do not go by the days."))
    tons = section.heaviest_tons
    heaviest = max(model.vehicle_stress(tons) if tons else _heaviest_known(book), stress.high)
    if section.location is None:
        ratio = section.stress_ratio or 1
    elif sites := [site for site in model.sites if name_key(site.name) == name_key(section.location)]:
        ratio = sites[0].stress_factor
    else:
        close = nearest_name(section.location, (site.name for site in model.sites))
        raise FliError(f"{book.bridge.name} has no location {quoted(section.location)}. The nearest is {close}.")
    return BridgeLoading(
        book, assessment, traffic, stress, heaviest, ratio, section.dead_stress, section.inspection_factor, safe
    )


def _heaviest_known(book: Logbook) -> float:
    """The stress of the reference vehicle, or of a heavier one that is usual or has been logged."""
    model = book.bridge_type.model
    logged = [traffic_log.stress_of(traffic, model) or 0 for traffic in traffic_log.counted(book.traffic)]
    return max(model.curve.reference_stress_range, model.heaviest_usual_stress, *logged)


def left_of(
    carried: BridgeLoading, problem: GrowthProblem, growth: GrowthResult, progress: Progress
) -> RemainingOnBridge:
    """Each sample of the stress has its own life and its own pace. The low ends allow for retarded coupons."""
    traffic, stress = carried.traffic, carried.stress
    ends = (float(traffic.inferred.stress_range.min()), float(traffic.raised.stress_range.max()))
    stresses = sorted({*stress, *ends})
    lives = {own: grow(replace(problem, loads=carried.loads(own)), progress).life for own in stresses}
    crossings = Band(growth.life, min(lives[stress.high], growth.life), max(lives[stress.low], growth.life))
    if not traffic.per_day > 0:
        return RemainingOnBridge(carried, crossings, None)
    logs = np.log(np.clip([lives[own] for own in stresses], 1e-9, NEVER))

    def days_left(samples: TrafficSamples) -> FloatArray:
        crossings_left = np.exp(np.interp(np.log(samples.stress_range), np.log(stresses), logs))
        return np.asarray(crossings_left / np.maximum(samples.per_day, 1e-30))

    days = bands(np.array(growth.life / traffic.per_day), days_left(traffic.raised), days_left(traffic.inferred))
    return RemainingOnBridge(carried, crossings, days.single())


def traffic_warnings(carried: BridgeLoading, problem: GrowthProblem, units: Units) -> Iterator[FliWarning]:
    one = carried.assessment
    for warning in warnings_of([carried.book], units)[0]:
        yield FliWarning(
            "bridge_warning", f"The traffic rests on {one.bridge.name}, which has a warning. {warning.message}"
        )
    if one.overdue:
        yield FliWarning(
            "bridge_overdue", f"A reading of {one.bridge.name} is overdue, so its traffic may have changed."
        )
    levels = (carried.loads(share * carried.stress.estimate).levels for share in (0.8, 1.25))
    k = float(problem.geometry.intensity(1.0, problem.start))
    lighter, heavier = (float(own.growths(problem.law, k)[0]) for own in levels)
    if not lighter or heavier / lighter > math.pow(1.25**2, carried.safe_exponent + 0.5):
        yield FliWarning(
            "mixed_traffic",
            "This crack's growth rises more steeply with stress than the coupons' does. If some crossings are much "
            "heavier than others, fewer are left than shown. Check with blocks of the real mix.",
        )
