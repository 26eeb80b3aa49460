"""The headline figures of a bridge. One bridge and a whole fleet go through the same code."""

import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import BRIDGE, Bridge, BridgeType, Logbook
from fli_app.services.assessment import bridge_warnings
from fli_app.services.assessment.evaluation import EvaluatedPair, Evaluation, for_each
from fli_app.solver.band import Band, BandArrays
from fli_app.solver.damage import Status
from fli_app.solver.flags import Flag
from fli_app.solver.forecast import Forecasts, RemainingLife, days_to_next_reading

HORIZON_YEARS = 100
COUPONS_SPENT = "coupons_spent"
_REPLACE_NOW = (Flag.COUPON_SPENT | Flag.BEYOND_TOUGHNESS).value


class Milestone(NamedTuple):
    """What is left after the last reading. `days` is None where the pace of use is not known."""

    crossings: Band
    days: Band | None


@dataclass(frozen=True, slots=True)
class Assessment:
    """Stress and crossings are what the coupons have seen. A figure that is not known is None."""

    bridge: Bridge
    bridge_type: BridgeType
    status: Status
    life: Band | None
    high_without_allowance: float | None  # where the band would end without the allowance for retardation
    at_least: bool
    worst_site: str
    stress_range: Band | None
    crossings: Band | None
    readings: int
    last_reading: date | None
    has_coupons: bool
    coupons_spent: bool
    earlier_service_known: bool
    warnings: tuple[FliWarning, ...]
    doubts: bridge_warnings.Doubts
    forecast: dict[str, Milestone]  # by the value of a `Status`, and COUPONS_SPENT
    forecast_stress: float  # that of the crossings in the forecast
    next_reading: date | None
    today: date

    @property
    def overdue(self) -> bool:
        return self.next_reading is not None and self.next_reading < self.today

    @property
    def needs_attention(self) -> bool:
        """Whether it has a warning, other than that its coupons are too young to resolve the stress."""
        return any(warning.code != Flag.UNRESOLVED.code for warning in self.warnings)

    @property
    def in_conflict(self) -> bool:
        return any(warning.code == "conflict" for warning in self.warnings)

    @property
    def service_unknown(self) -> bool:
        """Whether some of the bridge's service is missing from the figure."""
        gap = any(warning.code == "unrecorded_service" for warning in self.warnings)
        return self.bridge.kind == BRIDGE and (gap or not self.earlier_service_known)

    def date_after(self, days: float) -> date | None:
        """The date of a forecast; None beyond its horizon."""
        if self.last_reading is None or not days < HORIZON_YEARS * 365:
            return None
        return min(self.last_reading, self.today) + timedelta(days=math.floor(days))


def assess(books: list[Logbook], units: Units = INCH, today: date | None = None) -> list[Assessment]:
    """`units` affects the wording of warnings alone. `today` affects only flags and due dates."""
    return for_each(books, lambda evaluation: summarise(evaluation, units), today)


def warnings_of(books: list[Logbook], units: Units = INCH) -> list[tuple[FliWarning, ...]]:
    """The warnings of `assess`, without the work of the bands and the forecast."""

    def found(evaluation: Evaluation) -> list[tuple[FliWarning, ...]]:
        both = zip(evaluation.books, evaluation.pairs, strict=True)
        return [
            bridge_warnings.all_warnings(book, pairs, bridge_warnings.open_doubts(book, pairs, evaluation.today), units)
            for book, pairs in both
        ]

    return for_each(books, found)


def summarise(evaluation: Evaluation, units: Units) -> list[Assessment]:
    model, whole = evaluation.model, evaluation.whole
    lives, stresses, crossings = whole.life.each(), whole.stress_range.each(), whole.crossings.each()
    plain_highs = whole.high_without_allowance.tolist()
    worst = whole.site_life.estimate.argmax(axis=1).tolist()
    outlook = Forecasts(model, whole, evaluation.use)
    forecasts, intervals = _forecasts(evaluation, outlook)
    results = []
    for index, (book, pairs) in enumerate(zip(evaluation.books, evaluation.pairs, strict=True)):
        bridge, life = book.bridge, lives[index]
        readings = sum(len(pair.mount.readings) for pair in pairs)
        status = model.status(life.estimate, life.high) if life else Status.NO_DATA
        if not (readings or (life and life.estimate)):
            life = None
        if not readings and status == Status.IN_SERVICE:
            status = Status.NO_DATA
        doubts = bridge_warnings.open_doubts(book, pairs, evaluation.today)
        latest = pairs[-1].mount.last_date if pairs else None
        due = None
        if latest and bridge.in_use:
            due = min(latest, evaluation.today) + timedelta(days=intervals[index])
        results.append(
            Assessment(
                bridge=bridge,
                bridge_type=book.bridge_type,
                status=status,
                life=life,
                high_without_allowance=plain_highs[index] if life else None,
                at_least=any(pair.any_flags & Flag.COUPON_SPENT.value for pair in pairs),
                worst_site=model.sites[worst[index]].name,
                stress_range=stresses[index],
                crossings=crossings[index],
                readings=readings,
                last_reading=next((p.mount.last_date for p in reversed(pairs) if p.mount.readings), None),
                has_coupons=bool(pairs),
                coupons_spent=bool(pairs) and _is_spent(pairs[-1]),
                earlier_service_known=_earlier_service_known(book, pairs),
                warnings=bridge_warnings.all_warnings(book, pairs, doubts, units),
                doubts=doubts,
                forecast=forecasts[index] if life and bridge.kind == BRIDGE else {},
                forecast_stress=float(outlook.stress[index]),
                next_reading=due,
                today=evaluation.today,
            )
        )
    return results


def _is_spent(pair: EvaluatedPair) -> bool:
    return bool(pair.batch.flags[pair.last] & _REPLACE_NOW)


def _earlier_service_known(book: Logbook, pairs: list[EvaluatedPair]) -> bool:
    start = pairs[0].mount.pair.installed_on if pairs else None
    return any(
        not service.voided and (service.ended_on is None or (start is not None and service.ended_on <= start))
        for service in book.service
    )


def _forecasts(evaluation: Evaluation, outlook: Forecasts) -> tuple[list[dict[str, Milestone]], list[float]]:
    """Each bridge's milestones, and its days between readings."""
    model = evaluation.model
    watch, used = outlook.until_life(model.watch_threshold), outlook.until_life(1.0)
    review = used if model.review_threshold == 1 else outlook.until_life(model.review_threshold)
    spent = _until_spent(evaluation, outlook)
    named = {
        Status.WATCH.value: watch,
        Status.REVIEW.value: review,
        Status.LIFE_USED.value: used,
        COUPONS_SPENT: spent,
    }
    forecasts: list[dict[str, Milestone]] = [{} for _ in evaluation.books]
    for name, remaining in named.items():
        for forecast, crossings, days in zip(forecasts, remaining.crossings.each(), remaining.days.each(), strict=True):
            if crossings:
                forecast[name] = Milestone(crossings, days)
    return forecasts, days_to_next_reading(model, watch, review, used, spent).tolist()


def _until_spent(evaluation: Evaluation, outlook: Forecasts) -> RemainingLife:
    values = np.full((2, 3, len(evaluation.books)), np.nan)
    by_batch = defaultdict(list)
    for index, pairs in enumerate(evaluation.pairs):
        if pairs and _is_spent(pairs[-1]):
            values[..., index] = 0
        elif pairs:
            by_batch[id(pairs[-1].batch)].append(index)
    for indices in by_batch.values():
        current = [evaluation.pairs[index][-1] for index in indices]
        batch = current[0].batch
        lengths = batch.loading.tip_to_tip[:, [pair.last for pair in current]]
        values[..., indices] = outlook.until_spent(batch.calibration, np.array(indices), lengths)
    return RemainingLife(BandArrays(*values[0]), BandArrays(*values[1]))
