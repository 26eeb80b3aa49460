"""What the saved studies say of each open crack, under the bridge's traffic as it is known today.

Stresses are in ksi, at the coupon site.
"""

from __future__ import annotations

import math
from bisect import bisect_left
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
from fli_app.services.assessment.findings import FoundCrack, open_cracks

if TYPE_CHECKING:
    from fli_app.records.study_results import StudyResult

_ROUNDING = 1 + 1e-9  # a value that is no more than this times another is the same but for rounding
_LONGEST_INTERVAL = 36_500  # days
# A study's table must reach this far above the top of the traffic's band, since the days rest on the samples there.
_ROOM_ABOVE_BAND = 1.2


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


def crack_verdicts(
    logbook: Logbook, decisions: BridgeDecisions, storage: list[Storage], today: date
) -> tuple[CrackVerdict, ...]:
    """Judge each open crack of a bridge. Of several studies that hold for a crack, the strictest counts."""
    cracks = open_cracks(logbook, decisions)
    if not cracks:
        return ()
    disputed = disputed_ids(logbook)
    studies = [study for study in logbook.studies if not study.voided and study.id not in disputed]
    traffic = crack_traffic.crack_traffic_of(logbook, today) if studies else None
    judge = _Judge(logbook, decisions, storage, traffic, today)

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


class _Judge(NamedTuple):
    """Works the studies of one bridge's cracks out again."""

    logbook: Logbook
    decisions: BridgeDecisions
    storage: list[Storage]
    traffic: CrackTraffic | None
    today: date

    def verdict(self, crack: FoundCrack, study: CrackStudy) -> CrackVerdict:
        measured_on = crack.measured_on(self.today)
        try:
            crossings, days = self._interval(study, crack)
        except _OutdatedStudyError as error:
            return CrackVerdict(crack, CrackState.UNASSESSED, study, why_unassessed=str(error))
        if crossings < 1:
            return CrackVerdict(crack, CrackState.CRITICAL, study)

        has_limit = days <= _LONGEST_INTERVAL
        if not has_limit:  # a crack that is not expected to grow is still looked at with the readings
            days = self.logbook.model.reading_interval_days
        due = measured_on + timedelta(days=math.floor(days) + days_in(self.storage, measured_on, self.today))
        logged = traffic_log.crossings_since(self.logbook.traffic, measured_on)
        is_past = due < self.today or logged >= crossings
        state = CrackState.PAST_INSPECTION if is_past else CrackState.WITHIN_INTERVAL
        return CrackVerdict(crack, state, study, due, math.floor(crossings) if has_limit else None)

    def _interval(self, study: CrackStudy, crack: FoundCrack) -> tuple[float, float]:
        """Give the crossings and the days from the crack's last measurement to its next inspection."""
        from fli_app.records.study_results import read_study_result  # pydantic is slow to import

        result = read_study_result(study.result_json)
        if result is None:
            raise _OutdatedStudyError("Its study cannot be read.")
        traffic = self.traffic
        if traffic is None:
            raise _OutdatedStudyError("The readings no longer show the stress that its study rests on.")

        # A higher stress factor at the crack acts as heavier traffic would.
        change_of_factor = self._stress_factor_now(result) / result.stress_factor
        stress_ranges = [stress / change_of_factor for stress in result.stress_ranges]
        heaviest = change_of_factor * max(self._heaviest_stress(result, study, crack), traffic.stress_range.high)
        row = bisect_left(result.heaviest_stresses, heaviest / _ROUNDING)
        if row == len(result.lives) or traffic.stress_range.high * _ROOM_ABOVE_BAND > stress_ranges[-1]:
            raise _OutdatedStudyError("The loads on it are now heavier than its study covers.")

        lives = result.lives[row]
        crossings = float(crack_traffic.life_at(np.array(traffic.stress_range.high), stress_ranges, lives))
        crossings = min(crossings / result.inspection_factor, result.interval_crossings)
        if crossings < 1:
            return crossings, 0
        if not traffic.has_pace:
            raise _OutdatedStudyError("The bridge's pace of use is not known, so its study gives no date.")
        days = traffic.days_left(stress_ranges, lives).low / result.inspection_factor
        if traffic.is_rising:
            days = min(days, crossings / traffic.forecast.per_day)
        if result.interval_days is not None:
            days = min(days, result.interval_days)
        return crossings, days

    def _stress_factor_now(self, result: StudyResult) -> float:
        if result.location is None:
            return result.stress_factor
        for location in self.logbook.model.all_locations:
            if name_key(location.name) == name_key(result.location):
                return location.stress_factor
        raise _OutdatedStudyError(f"Its study is of the location {quoted(result.location)}, which the type has lost.")

    def _heaviest_stress(self, result: StudyResult, study: CrackStudy, crack: FoundCrack) -> float:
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
        since = min(study.studied_on, crack.measured_on(self.today))
        return max(result.stated_heaviest_stress, rated, crack_traffic.heaviest_logged_stress(logbook, since))
