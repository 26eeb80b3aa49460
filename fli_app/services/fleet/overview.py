"""The whole fleet: its assessments, when its bridges reach their limit, and what there is to do."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from enum import Enum
from typing import NamedTuple

from fli_app.common.formatting import date_text
from fli_app.common.lasting_objects import making_lasting_objects
from fli_app.common.text import natural_key
from fli_app.common.units import INCH, Units
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import BRIDGE, Bridge
from fli_app.services.assessment.bridge_assessment import COUPONS_SPENT, Assessment, assess
from fli_app.services.assessment.record_warnings import entry_name
from fli_app.services.editing.workspace import Workspace
from fli_app.solver.damage import Status

NOTICE_DAYS = 30  # a task is listed this long before it is due
_YEARS_AHEAD = 10
# The warnings that ask for a check of the readings, by code, each with the reason that its task gives.
_CHECK_REASONS = {
    "no_solution": "No stress fits both cracks",
    "stalled": "One crack has stood still",
    "unused_reading": "Both cracks are shorter than before",
    "below_logged_traffic": "The coupons show less than the logged traffic",
}


class TaskKind(Enum):
    """What a task asks for. The members are in order, from the most urgent to the least."""

    STOP = "Keep out of use"
    RESTRICT = "Keep to the limit"
    REFER = "Tell the engineer"
    INSPECT = "Measure the crack"
    REPLACE = "Replace coupons"
    SETTLE = "Settle conflict"
    IDENTIFY = "Check name"
    CHECK = "Check reading"
    READ = "Take reading"
    INSTALL = "Install coupons"
    CHECK_RECORDS = "Check the records"


_TASK_OF_ACTION = {
    ActionCode.STOP: TaskKind.STOP,
    ActionCode.RESTRICT: TaskKind.RESTRICT,
    ActionCode.REFER: TaskKind.REFER,
}
_TASK_RANK = {kind: rank for rank, kind in enumerate(TaskKind)}


class FleetTask(NamedTuple):
    """One line of the fleet's to-do list, for the bridge of this assessment."""

    due: date
    kind: TaskKind
    assessment: Assessment
    reason: str

    @property
    def rank(self) -> int:
        """A number that is lower for a more urgent kind of task."""
        return _TASK_RANK[self.kind]

    @property
    def order(self) -> tuple[date, int, date]:
        """A key that puts first what is due, the most urgent leading, and then the rest by date."""
        return max(self.due, self.assessment.today), self.rank, self.due


class FleetRow(NamedTuple):
    """An assessment with all that the fleet's views sort, filter and count by."""

    assessment: Assessment
    name_order: str  # the key that sorts bridges by name
    limit_dates: tuple[date, date] | None
    tasks: list[FleetTask]


class LimitsByYear(NamedTuple):
    """How many bridges use up their life in each year, by the estimate and by the early end of the band.

    The first year also holds those that should have done so already.
    """

    years: range
    expected: list[int]
    earliest: list[int]
    later: int  # by the estimate, after the last of the years or never
    unknown: int  # without a forecast date


def assess_in_chunks(
    workspace: Workspace, bridges: list[Bridge], units: Units = INCH, today: date | None = None
) -> Iterator[list[Assessment]]:
    """Assess the bridges a chunk at a time, so that only one chunk's logbooks are in memory."""
    for logbooks in workspace.logbooks_in_chunks([bridge.id for bridge in bridges]):
        yield assess(logbooks, units, today)


def assess_all(workspace: Workspace, units: Units = INCH, today: date | None = None) -> list[Assessment]:
    """Assess all of the workspace's bridges."""
    assessments = []
    with making_lasting_objects():
        for chunk in assess_in_chunks(workspace, workspace.bridges(), units, today):
            assessments += chunk
    return assessments


def life_sort_key(assessment: Assessment) -> float:
    """Give the life used, as a key to sort by. A bridge without a figure gets -1."""
    return assessment.life.estimate if assessment.life else -1


def action_sort_key(assessment: Assessment) -> tuple[int, float]:
    """Give a key that is highest for the most severe action, and then for the most life used."""
    return assessment.severity, life_sort_key(assessment)


def row_of(assessment: Assessment) -> FleetRow:
    """Make a bridge's row of the fleet's views."""
    return FleetRow(
        assessment=assessment,
        name_order=natural_key(assessment.bridge.name),
        limit_dates=limit_dates(assessment),
        tasks=tasks_of(assessment),
    )


def limit_dates(assessment: Assessment) -> tuple[date, date] | None:
    """Give the dates on which the life is used: by the estimate, and at the earliest.

    A date is `date.max` beyond the forecast's horizon, or for never. The result is None where they are not known.
    """
    if assessment.status == Status.LIFE_USED:
        reached = min(assessment.last_reading or assessment.today, assessment.today)
        return reached, reached
    milestone = assessment.forecast.get(Status.LIFE_USED)
    if milestone is None or milestone.days is None:
        return None
    expected = assessment.date_after(milestone.days.estimate) or date.max
    earliest = assessment.date_after(milestone.days.low) or date.max
    return expected, earliest


def limits_by_year(dates: Iterable[tuple[date, date] | None], today: date) -> LimitsByYear:
    """Count the bridges that use up their life in each of the coming years, from the `limit_dates` of each."""
    all_dates = list(dates)
    known_dates = [bridge_dates for bridge_dates in all_dates if bridge_dates]
    expected_by_year = Counter(max(expected.year, today.year) for expected, _ in known_dates)
    earliest_by_year = Counter(max(earliest.year, today.year) for _, earliest in known_dates)
    years = range(today.year, today.year + _YEARS_AHEAD)
    expected_counts = [expected_by_year[year] for year in years]
    return LimitsByYear(
        years=years,
        expected=expected_counts,
        earliest=[earliest_by_year[year] for year in years],
        later=len(known_dates) - sum(expected_counts),
        unknown=len(all_dates) - len(known_dates),
    )


def tasks_of(assessment: Assessment) -> list[FleetTask]:
    """List what the action calls for, what is due soon, and coupons that may not last until the next reading."""
    if not assessment.bridge.in_use:
        return []
    today = assessment.today
    notice_end = today + timedelta(days=NOTICE_DAYS)
    warning_codes = [warning.code for warning in assessment.warnings]
    tasks = []

    def add(due: date, kind: TaskKind, reason: str) -> None:
        tasks.append(FleetTask(due, kind, assessment, reason))

    reasons = assessment.action.reasons if assessment.action else ()
    for reason in reasons:
        if reason.code in _TASK_OF_ACTION:
            add(today, _TASK_OF_ACTION[reason.code], reason.text)
    for verdict in assessment.cracks:
        if verdict.due and verdict.due <= notice_end:
            add(verdict.due, TaskKind.INSPECT, f"The crack at {verdict.crack.latest.place}")

    if not assessment.has_coupons:
        add(today, TaskKind.INSTALL, "No coupons are recorded")

    until_spent = assessment.forecast.get(COUPONS_SPENT)
    earliest_spent = assessment.date_after(until_spent.days.low) if until_spent and until_spent.days else None
    if assessment.coupons_spent:
        add(today, TaskKind.REPLACE, "A coupon is broken, or cracked too far")
    elif "loose_coupon" in warning_codes:
        add(today, TaskKind.REPLACE, "A coupon was found loose")
    elif (
        earliest_spent
        and not assessment.in_storage
        and earliest_spent <= max(notice_end, assessment.next_reading or notice_end)
    ):
        add(earliest_spent, TaskKind.REPLACE, f"They may be cracked too far by {date_text(earliest_spent)}")
    elif "near_toughness" in warning_codes:
        add(notice_end, TaskKind.REPLACE, "A coupon is near its ΔK limit")

    if assessment.in_conflict:
        add(today, TaskKind.SETTLE, "Two laptops disagree")

    if "similar_name" in warning_codes:
        add(today, TaskKind.IDENTIFY, "Another record may be this bridge")

    if assessment.doubts:
        for entry, flags in assessment.doubts:
            labels = ", ".join(flag.label for flag in flags)
            add(today, TaskKind.CHECK, f"The {entry_name(entry, BRIDGE)}: {labels}")
    else:
        for code in warning_codes:
            if code in _CHECK_REASONS:
                add(today, TaskKind.CHECK, _CHECK_REASONS[code])

    if "traffic_since_reading" in warning_codes and assessment.has_coupons:
        due = min(assessment.next_reading or today, today)
        add(due, TaskKind.READ, "Heavy traffic has been logged since the last reading")
    elif assessment.next_reading and assessment.overdue:
        add(assessment.next_reading, TaskKind.READ, "Overdue")
    elif assessment.next_reading and assessment.next_reading <= notice_end and not assessment.in_storage:
        add(assessment.next_reading, TaskKind.READ, "Due soon")

    # No bridge that has an action is missing from the list.
    has_task_now = any(task.due <= today for task in tasks)
    if assessment.action and assessment.action.code == ActionCode.CHECK and not has_task_now:
        add(today, TaskKind.CHECK_RECORDS, assessment.action.reason)
    return tasks
