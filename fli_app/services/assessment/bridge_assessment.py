"""The headline figures of a bridge. One bridge and a whole fleet go through the same code."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import BRIDGE, Bridge, BridgeType, Logbook
from fli_app.services.assessment import bridge_warnings, projection, record_warnings
from fli_app.services.assessment.actions import action_of
from fli_app.services.assessment.crack_verdicts import CrackVerdict, crack_verdicts
from fli_app.services.assessment.decisions import Storage, days_in
from fli_app.services.assessment.evaluation import EvaluatedPair, Evaluation, evaluate_each
from fli_app.services.assessment.reasons import Action, severity
from fli_app.solver.band import Band, BandArrays
from fli_app.solver.damage import LifeModel, Status
from fli_app.solver.flags import Flag
from fli_app.solver.forecast import Forecasts, RemainingLife, days_to_next_reading

HORIZON_YEARS = 100  # a forecast gives no date beyond this
COUPONS_SPENT = "coupons_spent"  # the key of the one milestone that is not a `Status`
_REPLACE_NOW = (Flag.COUPON_SPENT | Flag.BEYOND_TOUGHNESS).value


class Milestone(NamedTuple):
    """The crossings and the days from the last reading until a limit is reached.

    `days` is None where the pace of use is not known.
    """

    crossings: Band
    days: Band | None


@dataclass(frozen=True, slots=True)
class Assessment:
    """The action, status, figures, warnings and forecast of one bridge or lab assembly, as of `today`.

    A life is the fraction that is used, and stresses are in ksi. A figure that is not known is None.
    """

    bridge: Bridge
    bridge_type: BridgeType
    status: Status
    life: Band | None  # at the worst location
    life_today: Band | None  # that life, projected from the last reading. A lab assembly has none
    high_without_allowance: float | None  # where the band would end without the allowance for retardation
    is_lower_limit: bool  # a coupon of some pair is spent, so the life is a lower limit
    worst_location: str  # the name of the location that has used most life
    stress_range: Band | None  # as the coupons have seen it
    crossings: Band | None  # as the coupons have seen them
    readings: int
    last_reading: date | None
    has_coupons: bool
    coupons_spent: bool  # the current pair must be replaced
    earlier_service_known: bool  # the service before the first pair is recorded
    warnings: tuple[FliWarning, ...]
    doubts: record_warnings.Doubts
    forecast: dict[str, Milestone]  # by the value of a `Status`, and COUPONS_SPENT
    forecast_stress: float  # the stress range of the crossings in the forecast
    next_reading: date | None
    days_between_readings: int
    storage: tuple[Storage, ...]  # its times in storage, without those that its coupons contradict
    days_stored: int  # since the last reading
    cracks: tuple[CrackVerdict, ...]  # those that were found on the bridge, and are open
    coupon_marks: tuple[str, ...]  # the lots and the serial numbers of all its coupons
    today: date
    action: Action | None = None  # a lab assembly has none

    @property
    def severity(self) -> int:
        """A number that is higher for a more severe action, and lowest for a lab assembly."""
        return severity(self.action.code) if self.action else -1

    @property
    def in_storage(self) -> bool:
        return any(stored.end is None for stored in self.storage)

    @property
    def overdue(self) -> bool:
        return self.next_reading is not None and self.next_reading < self.today

    @property
    def warnings_to_act_on(self) -> list[FliWarning]:
        """Its warnings, without the harmless one that its coupons are too young to resolve the stress."""
        return [warning for warning in self.warnings if warning.code != Flag.UNRESOLVED.code]

    @property
    def needs_attention(self) -> bool:
        return bool(self.warnings_to_act_on)

    @property
    def in_conflict(self) -> bool:
        """Whether two laptops disagree about one of its records."""
        return any(warning.code == "conflict" for warning in self.warnings)

    @property
    def service_unknown(self) -> bool:
        """Whether some of the bridge's service is missing from the figure."""
        has_gap = any(warning.code == "unrecorded_service" for warning in self.warnings)
        return self.bridge.kind == BRIDGE and (has_gap or not self.earlier_service_known)

    def date_after(self, days: float) -> date | None:
        """The date that lies a forecast's `days` after the last reading, or None beyond the horizon.

        A reading that is dated in the future counts as today's, and days in storage so far put the date off.
        """
        within_horizon = days < HORIZON_YEARS * 365  # false for NaN too
        if self.last_reading is None or not within_horizon:
            return None
        return min(self.last_reading, self.today) + timedelta(days=math.floor(days) + self.days_stored)


def assess(logbooks: list[Logbook], units: Units = INCH, today: date | None = None) -> list[Assessment]:
    """Assess each logbook. They may be of different bridge types.

    `units` affects the wording of warnings alone. `today` affects no measured figure.
    """
    return evaluate_each(logbooks, lambda evaluation: assessments_of(evaluation, units), today)


def warnings_of(logbooks: list[Logbook], units: Units = INCH) -> list[tuple[FliWarning, ...]]:
    """The warnings that `assess` gives for each logbook, without the work of the bands and the forecast."""

    def warnings_by_logbook(evaluation: Evaluation) -> list[tuple[FliWarning, ...]]:
        warnings = []
        for logbook, pairs in zip(evaluation.logbooks, evaluation.pairs, strict=True):
            doubts = record_warnings.open_doubts(logbook, pairs, evaluation.today)
            warnings.append(bridge_warnings.all_warnings(logbook, pairs, doubts, units))
        return warnings

    return evaluate_each(logbooks, warnings_by_logbook)


def assessments_of(evaluation: Evaluation, units: Units) -> list[Assessment]:
    """Turn the arrays of an evaluation into an assessment for each of its logbooks."""
    model = evaluation.model
    whole_life = evaluation.whole_life
    lives = whole_life.life.to_bands()
    stress_ranges = whole_life.stress_range.to_bands()
    crossings = whole_life.crossings.to_bands()
    highs_without_allowance = whole_life.high_without_allowance.tolist()
    worst_locations = whole_life.life_by_location.estimate.argmax(axis=1).tolist()
    forecasts = Forecasts(model, whole_life, evaluation.usage)
    milestones, days_between_readings = _milestones_and_intervals(evaluation, forecasts)
    times = [
        projection.since_reading(logbook, _date_of_last_reading(pairs), storage, evaluation.today)
        for logbook, pairs, storage in zip(evaluation.logbooks, evaluation.pairs, evaluation.storage, strict=True)
    ]
    lives_today = projection.lives_today(evaluation, forecasts, times)
    today = evaluation.today

    assessments = []
    for index, (logbook, pairs) in enumerate(zip(evaluation.logbooks, evaluation.pairs, strict=True)):
        bridge = logbook.bridge
        in_field = bridge.kind == BRIDGE
        decisions = evaluation.decisions[index]
        time = times[index]
        reading_count = sum(len(pair.history.readings) for pair in pairs)
        life, status = _life_and_status(model, lives[index], has_readings=bool(reading_count))
        doubts = record_warnings.open_doubts(logbook, pairs, today)
        interval = int(days_between_readings[index])
        assessment = Assessment(
            bridge=bridge,
            bridge_type=logbook.bridge_type,
            status=status,
            life=life,
            life_today=lives_today[index] if life and in_field else None,
            high_without_allowance=highs_without_allowance[index] if life else None,
            is_lower_limit=any(pair.any_flags & Flag.COUPON_SPENT.value for pair in pairs),
            worst_location=model.all_locations[worst_locations[index]].name,
            stress_range=stress_ranges[index],
            crossings=crossings[index],
            readings=reading_count,
            last_reading=time.last_reading,
            has_coupons=bool(pairs),
            coupons_spent=bool(pairs) and _must_be_replaced(pairs[-1]),
            earlier_service_known=_earlier_service_known(logbook, pairs),
            warnings=bridge_warnings.all_warnings(logbook, pairs, doubts, units),
            doubts=doubts,
            forecast=milestones[index] if life and in_field else {},
            forecast_stress=float(forecasts.stress[index]),
            next_reading=_next_reading(pairs, interval, time, today) if bridge.in_use else None,
            days_between_readings=interval,
            storage=tuple(time.storage),
            days_stored=time.days_stored,
            cracks=crack_verdicts(evaluation, index, time.last_reading) if logbook.inspections else (),
            coupon_marks=_coupon_marks(logbook, pairs),
            today=today,
        )
        if in_field:
            assessment = replace(assessment, action=action_of(assessment, logbook, decisions, units))
        assessments.append(assessment)
    return assessments


def _life_and_status(model: LifeModel, life: Band | None, *, has_readings: bool) -> tuple[Band | None, Status]:
    """Recorded service alone can give a figure and a worse status, but cannot show that a bridge is sound."""
    if life is None:
        return None, Status.NO_DATA
    status = model.status(life.estimate, life.high)
    if has_readings:
        return life, status
    return (life if life.estimate else None), (Status.NO_DATA if status == Status.IN_SERVICE else status)


def _next_reading(pairs: list[EvaluatedPair], interval: int, time: projection.SinceReading, today: date) -> date | None:
    """Give the day on which the coupons are due to be read. Days in storage put it off."""
    last_measured = pairs[-1].history.last_date if pairs else None
    if last_measured is None:
        return None
    start = min(last_measured, today)
    return start + timedelta(days=interval + days_in(time.storage, start, today))


def _coupon_marks(logbook: Logbook, pairs: list[EvaluatedPair]) -> tuple[str, ...]:
    """List the lots and serial numbers of a bridge's pairs, with the lots that their calibrations are for."""
    marks: set[str] = set()
    for evaluated in pairs:
        pair = evaluated.history.pair
        marks.update((pair.lot, pair.al2024_serial, pair.al6061_serial))
        marks.update(reading.lot for reading in evaluated.history.readings)
        marks.update(lot.name for lot in logbook.lots if lot.calibration_id == pair.calibration_id)
    return tuple(sorted(marks - {""}))


def _date_of_last_reading(pairs: list[EvaluatedPair]) -> date | None:
    for pair in reversed(pairs):
        if pair.history.readings:
            return pair.history.last_date
    return None


def _must_be_replaced(pair: EvaluatedPair) -> bool:
    """Whether, at its last reading, a coupon is spent or past its ΔK limit."""
    return bool(pair.batch.flags[pair.last_row] & _REPLACE_NOW)


def _earlier_service_known(logbook: Logbook, pairs: list[EvaluatedPair]) -> bool:
    """Whether any service is recorded for the time before the first pair was installed."""
    first_installed = pairs[0].history.pair.installed_on if pairs else None
    for service in logbook.service:
        if service.voided:
            continue
        if service.ended_on is None or (first_installed is not None and service.ended_on <= first_installed):
            return True
    return False


def _milestones_and_intervals(
    evaluation: Evaluation, forecasts: Forecasts
) -> tuple[list[dict[str, Milestone]], list[float]]:
    """Each bridge's milestones by name, and each bridge's days between readings."""
    model = evaluation.model
    until_watch = forecasts.until_life(model.watch_threshold)
    until_used = forecasts.until_life(1.0)
    until_review = until_used if model.review_threshold == 1 else forecasts.until_life(model.review_threshold)
    until_spent = _until_coupons_spent(evaluation, forecasts)
    remaining_by_name = {
        Status.WATCH.value: until_watch,
        Status.REVIEW.value: until_review,
        Status.LIFE_USED.value: until_used,
        COUPONS_SPENT: until_spent,
    }
    milestones_by_bridge: list[dict[str, Milestone]] = [{} for _ in evaluation.logbooks]
    for name, remaining in remaining_by_name.items():
        bridges = zip(milestones_by_bridge, remaining.crossings.to_bands(), remaining.days.to_bands(), strict=True)
        for milestones, crossings, days in bridges:
            if crossings:
                milestones[name] = Milestone(crossings, days)
    intervals = days_to_next_reading(model, until_watch, until_review, until_used, until_spent)
    return milestones_by_bridge, intervals.tolist()


def _until_coupons_spent(evaluation: Evaluation, forecasts: Forecasts) -> RemainingLife:
    """What is left of each bridge's current pair: zero if it must be replaced, and NaN if there is none."""
    # The axes are: crossings and days; the estimate, low end and high end of a band; the bridges.
    remaining = np.full((2, 3, len(evaluation.logbooks)), np.nan)
    bridges_by_batch = defaultdict(list)
    for index, pairs in enumerate(evaluation.pairs):
        if not pairs:
            continue
        current_pair = pairs[-1]
        if _must_be_replaced(current_pair):
            remaining[..., index] = 0
        else:
            bridges_by_batch[id(current_pair.batch)].append(index)
    for indices in bridges_by_batch.values():
        current_pairs = [evaluation.pairs[index][-1] for index in indices]
        batch = current_pairs[0].batch
        tip_to_tip = batch.loading.tip_to_tip[:, [pair.last_row for pair in current_pairs]]
        remaining[..., indices] = forecasts.until_spent(batch.calibration, np.array(indices), tip_to_tip)
    crossings, days = remaining
    return RemainingLife(BandArrays(*crossings), BandArrays(*days))
