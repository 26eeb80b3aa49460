"""What the saved studies say of each open crack, under the bridge's traffic as it is known today.

Stresses are in ksi, at the coupon site.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from datetime import date, timedelta
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.records.bridges import Logbook
from fli_app.records.upkeep import CrackStudy
from fli_app.services.assessment import crack_traffic, traffic_log
from fli_app.services.assessment.crack_traffic import CrackTraffic
from fli_app.services.assessment.decisions import BridgeDecisions, Storage, days_in, disputed_ids
from fli_app.services.assessment.evaluation import Evaluation, service_life
from fli_app.services.assessment.findings import FoundCrack, open_cracks
from fli_app.services.assessment.measured_use import MeasuredUse

if TYPE_CHECKING:
    from fli_app.records.study_results import StudyResult

_ROUNDING = 1 + 1e-9  # a value that is no more than this times another is the same but for rounding
_LONGEST_INTERVAL = 36_500  # days
# A study's table must reach this far above the top of the traffic's band, since the days rest on the samples there.
_ROOM_ABOVE_BAND = 1.2
_STEEP_EXPONENT = 5  # of the growth with the stress, beyond the table


class CrackState(IntEnum):
    """How an open crack stands. A higher value is worse."""

    WITHIN_INTERVAL = 0
    PAST_INSPECTION = 1
    UNASSESSED = 2
    CRITICAL = 3


class CrackVerdict(NamedTuple):
    """How one open crack stands, and by which study."""

    crack: FoundCrack
    state: CrackState
    study: CrackStudy | None = None
    due: date | None = None  # its next inspection
    crossings: int | None = None  # from its last measurement to that inspection; None if there is no limit
    why_unassessed: str = ""  # a sentence; empty if nobody has studied it


class _OutdatedStudyError(Exception):
    """A study no longer gives an interval. The message says why."""


def crack_verdicts(evaluation: Evaluation, index: int, last_reading: date | None) -> tuple[CrackVerdict, ...]:
    """Judge each open crack of the bridge with this index. Of several studies that hold, the strictest counts."""
    logbook = evaluation.logbooks[index]
    decisions = evaluation.decisions[index]
    cracks = open_cracks(logbook, decisions)
    if not cracks:
        return ()
    disputed = disputed_ids(logbook)
    studies = [study for study in logbook.studies if not study.voided and study.id not in disputed]
    judge = _Judge(
        logbook=logbook,
        decisions=decisions,
        storage=evaluation.storage[index],
        use=evaluation.measured_use(index),
        last_reading=last_reading,
        traffic=crack_traffic.crack_traffic_of(logbook, evaluation.today) if studies else None,
        today=evaluation.today,
    )

    verdicts = []
    for crack in cracks:
        of_crack = [study for study in studies if study.inspection_id in crack.inspection_ids]
        holding = [study for study in of_crack if crack.length <= study.crack_length * _ROUNDING]
        if holding:
            verdicts.append(max((judge.verdict(crack, study) for study in holding), key=_strictness))
        else:
            why = "It is longer now than when it was studied." if of_crack else ""
            verdicts.append(CrackVerdict(crack, CrackState.UNASSESSED, why_unassessed=why))
    return tuple(verdicts)


def _strictness(verdict: CrackVerdict) -> tuple[CrackState, int, str]:
    due = verdict.due or date.min
    return verdict.state, -due.toordinal(), verdict.study.id if verdict.study else ""


class _Interval(NamedTuple):
    """From a crack's last measurement to its next inspection, with the row of the table of lives that gave it."""

    crossings: float
    days: float
    stress_ranges: Sequence[float]
    lives: Sequence[float]

    def weight_of(self, stress: float, usual_stress: float) -> float:
        """Give the number of usual crossings that one at this stress counts for. A lighter one counts in full."""
        if stress <= usual_stress:
            return 1
        usual_life, life = crack_traffic.life_at(np.array([usual_stress, stress]), self.stress_ranges, self.lives)
        beyond_table = max(stress / self.stress_ranges[-1], 1)
        return float(usual_life / life * beyond_table**_STEEP_EXPONENT)


class _Judge(NamedTuple):
    """Works the studies of one bridge's cracks out again."""

    logbook: Logbook
    decisions: BridgeDecisions
    storage: list[Storage]
    use: MeasuredUse
    last_reading: date | None
    traffic: CrackTraffic | None
    today: date

    def verdict(self, crack: FoundCrack, study: CrackStudy) -> CrackVerdict:
        try:
            return self._verdict(crack, study)
        except _OutdatedStudyError as error:
            return CrackVerdict(crack, CrackState.UNASSESSED, study, why_unassessed=str(error))

    def _verdict(self, crack: FoundCrack, study: CrackStudy) -> CrackVerdict:
        measured_on = crack.measured_on(self.today)
        if measured_on is None:
            raise _OutdatedStudyError("Its inspection is dated in the future. Check that date, and the clock.")
        traffic = self.traffic
        if traffic is None:
            raise _OutdatedStudyError("The readings no longer show the traffic that its study rests on.")
        interval = self._interval(study, traffic, since=min(study.studied_on, measured_on))
        if interval.crossings < 1:
            return CrackVerdict(crack, CrackState.CRITICAL, study)

        has_limit = interval.days <= _LONGEST_INTERVAL
        # A crack that is not expected to grow is still looked at as often as the coupons must be.
        days = interval.days if has_limit else self.logbook.model.reading_interval_days
        due = self._date_after(measured_on, days)

        # The coupons and the log each tell how much of the interval has gone since, whatever the usual pace is.
        life_per_crossing = float(self.logbook.model.curve.damage(traffic.forecast.stress_range, 1.0))
        measured = self.use.life_since(measured_on, self.storage) / life_per_crossing
        used = self._logged_crossings(interval, traffic, since=measured_on)
        if self.last_reading and measured_on < self.last_reading:
            read_on = min(self.last_reading, self.today)
            logged_since_reading = self._logged_crossings(interval, traffic, since=read_on + timedelta(days=1))
            used = max(used, measured + logged_since_reading)
            if measured < interval.crossings:
                due = min(due, self._date_after(read_on, days * (1 - measured / interval.crossings)))

        later_service = [service for service in self.logbook.service if (service.ended_on or date.min) > measured_on]
        used += float(service_life(self.logbook.model, later_service)[0]) / life_per_crossing

        is_past = due < self.today or used >= interval.crossings
        state = CrackState.PAST_INSPECTION if is_past else CrackState.WITHIN_INTERVAL
        return CrackVerdict(crack, state, study, due, math.floor(interval.crossings) if has_limit else None)

    def _date_after(self, start: date, days_of_use: float) -> date:
        return start + timedelta(days=math.floor(days_of_use) + days_in(self.storage, start, self.today))

    def _logged_crossings(self, interval: _Interval, traffic: CrackTraffic, since: date) -> float:
        """Count the crossings that are logged for this day or later, with heavy ones counting for more."""
        count = 0.0
        for entry in traffic_log.counted_entries(self.logbook.traffic):
            if entry.ended_on >= since:
                stress = traffic_log.stress_of(entry, self.logbook.model) or 0
                count += entry.crossings * interval.weight_of(stress, traffic.stress_range.high)
        return count

    def _interval(self, study: CrackStudy, traffic: CrackTraffic, since: date) -> _Interval:
        """Read the interval from the study's table. The engineer cannot have allowed for traffic `since` this day."""
        from fli_app.records.study_results import read_study_result  # pydantic is slow to import

        result = read_study_result(study.result_json)
        if result is None:
            raise _OutdatedStudyError("Its study cannot be read.")

        # A higher stress factor at the crack acts as heavier traffic would.
        change_of_factor = self._stress_factor_now(result) / result.stress_factor
        stress_ranges = [stress / change_of_factor for stress in result.stress_ranges]
        heaviest = change_of_factor * max(self._heaviest_stress(result, since), traffic.stress_range.high)
        row = bisect_left(result.heaviest_stresses, heaviest / _ROUNDING)
        if row == len(result.lives) or traffic.stress_range.high * _ROOM_ABOVE_BAND > stress_ranges[-1]:
            raise _OutdatedStudyError("The loads on it are now heavier than its study covers.")

        lives = result.lives[row]
        crossings = float(crack_traffic.life_at(np.array(traffic.stress_range.high), stress_ranges, lives))
        crossings = min(crossings / result.inspection_factor, result.interval_crossings)
        if crossings < 1:
            return _Interval(crossings, 0, stress_ranges, lives)
        if not traffic.has_pace:
            raise _OutdatedStudyError("The bridge's pace of use is not known, so its study gives no date.")
        days = traffic.days_left(stress_ranges, lives).low / result.inspection_factor
        if traffic.is_rising:
            days = min(days, crossings / traffic.forecast.per_day)
        if result.interval_days is not None:
            days = min(days, result.interval_days)
        return _Interval(crossings, days, stress_ranges, lives)

    def _stress_factor_now(self, result: StudyResult) -> float:
        if result.location is None:
            return result.stress_factor
        for location in self.logbook.model.all_locations:
            if name_key(location.name) == name_key(result.location):
                return location.stress_factor
        raise _OutdatedStudyError(f"Its study is of the location {quoted(result.location)}, which the type has lost.")

    def _heaviest_stress(self, result: StudyResult, since: date) -> float:
        """Give the stress of the heaviest vehicle that the cracked part must stand.

        A study may count on lighter vehicles than the type expects only while the bridge is restricted to them.
        """
        logbook = self.logbook
        rated = crack_traffic.heaviest_rated_stress(logbook)
        if result.stated_heaviest_stress is None:
            return max(rated, crack_traffic.heaviest_logged_stress(logbook))
        restricted_tons = self.decisions.restricted_tons
        if restricted_tons and logbook.model.reference_vehicle_tons:
            rated = min(rated, logbook.model.vehicle_stress(restricted_tons))
        return max(result.stated_heaviest_stress, rated, crack_traffic.heaviest_logged_stress(logbook, since))
