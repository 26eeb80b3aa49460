"""The whole fleet: its assessments, when its bridges reach their limit, and what there is to do."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from enum import Enum
from typing import NamedTuple

from fli_app.common.progress import collector_paused
from fli_app.common.text import name_key, natural_key
from fli_app.common.units import INCH, Units, date_text
from fli_app.records.bridges import BRIDGE, Bridge
from fli_app.services.assessment.bridge_assessment import COUPONS_SPENT, Assessment, assess
from fli_app.services.assessment.bridge_warnings import entry_name
from fli_app.services.assessment.logbooks import CHUNK
from fli_app.services.editing.workspace import Workspace
from fli_app.solver.damage import Status

NOTICE_DAYS = 30
_YEARS = 10
_TO_CHECK = {
    "no_solution": "No stress fits both cracks",
    "stalled": "One crack has stood still",
    "unused_reading": "Both cracks are shorter than before",
    "below_logged_traffic": "The coupons show less than the logged traffic",
}


class TaskKind(Enum):
    """In order of urgency."""

    REPLACE = "Replace coupons"
    SETTLE = "Settle conflict"
    CHECK = "Check reading"
    READ = "Take reading"
    INSTALL = "Install coupons"


class FleetTask(NamedTuple):
    due: date
    job: TaskKind
    assessment: Assessment
    reason: str


class FleetRow(NamedTuple):
    """An assessment with all that the fleet's views sort, filter and count by."""

    assessment: Assessment
    order: str
    search_text: str
    limit_dates: tuple[date, date] | None
    tasks: list[FleetTask]


class LimitsByYear(NamedTuple):
    """Bridges that use up their life in each year, by the estimate and by the early end of the band.

    The first year also holds those that should have done so already.
    """

    years: range
    expected: list[int]
    earliest: list[int]
    later: int
    unknown: int


def assess_in_chunks(
    workspace: Workspace, bridges: list[Bridge], units: Units = INCH, today: date | None = None
) -> Iterator[list[Assessment]]:
    for first in range(0, len(bridges), CHUNK):
        books = workspace.logbooks([bridge.id for bridge in bridges[first : first + CHUNK]])
        yield assess(books, units, today)


def assess_all(workspace: Workspace, units: Units = INCH, today: date | None = None) -> list[Assessment]:
    with collector_paused():
        return [one for chunk in assess_in_chunks(workspace, workspace.bridges(), units, today) for one in chunk]


def life_of(assessment: Assessment) -> float:
    """To sort by."""
    return assessment.life.estimate if assessment.life else -1


def row_of(assessment: Assessment) -> FleetRow:
    bridge = assessment.bridge
    return FleetRow(
        assessment, natural_key(bridge.name), search_text(bridge), limit_dates(assessment), tasks_of(assessment)
    )


def search_text(bridge: Bridge) -> str:
    return name_key(f"{bridge.name} {bridge.unit}")


def status_counts(rows: Iterable[FleetRow]) -> list[str]:
    """In words, the worst first."""
    counts = Counter(row.assessment.status for row in rows)
    return [f"{status.label}: {counts[status]:,}" for status in reversed(Status) if counts[status]]


def limit_dates(assessment: Assessment) -> tuple[date, date] | None:
    """When the life is used, by the estimate and at the earliest: `date.max` for never, None if not known."""
    if assessment.status == Status.LIFE_USED:
        reached = min(assessment.last_reading or assessment.today, assessment.today)
        return reached, reached
    milestone = assessment.forecast.get(Status.LIFE_USED)
    if milestone is None or milestone.days is None:
        return None
    days = milestone.days
    return assessment.date_after(days.estimate) or date.max, assessment.date_after(days.low) or date.max


def limits_by_year(dates: Iterable[tuple[date, date] | None], today: date) -> LimitsByYear:
    """From the `limit_dates` of some bridges."""
    every = list(dates)
    known = [both for both in every if both]
    years = range(today.year, today.year + _YEARS)
    expected, earliest = (Counter(max(both[end].year, today.year) for both in known) for end in (0, 1))
    in_span = [expected[year] for year in years]
    return LimitsByYear(
        years, in_span, [earliest[year] for year in years], len(known) - sum(in_span), len(every) - len(known)
    )


def tasks_of(assessment: Assessment) -> list[FleetTask]:
    """What is due now or within `NOTICE_DAYS`, and coupons that may not last until the next reading."""
    if not assessment.bridge.in_use:
        return []
    today, tasks = assessment.today, []

    def add(due: date, job: TaskKind, reason: str) -> None:
        tasks.append(FleetTask(due, job, assessment, reason))

    if not assessment.has_coupons:
        add(today, TaskKind.INSTALL, "No coupons are recorded")
    left = assessment.forecast.get(COUPONS_SPENT)
    soonest = assessment.date_after(left.days.low) if left and left.days else None
    notice = today + timedelta(days=NOTICE_DAYS)
    if assessment.coupons_spent:
        add(today, TaskKind.REPLACE, "A coupon is spent")
    elif soonest and soonest <= max(notice, assessment.next_reading or notice):
        add(soonest, TaskKind.REPLACE, f"May be spent by {date_text(soonest)}")
    elif any(warning.code == "near_toughness" for warning in assessment.warnings):
        add(notice, TaskKind.REPLACE, "A coupon is near its ΔK limit")
    if assessment.in_conflict:
        add(today, TaskKind.SETTLE, "Two laptops disagree")
    for record, flags in assessment.doubts:
        codes = ", ".join(flag.label for flag in flags)
        add(today, TaskKind.CHECK, f"The {entry_name(record, BRIDGE)}: {codes}")
    for warning in assessment.warnings:
        if warning.code in _TO_CHECK and not assessment.doubts:
            add(today, TaskKind.CHECK, _TO_CHECK[warning.code])
    if any(warning.code == "traffic_since_reading" for warning in assessment.warnings) and assessment.has_coupons:
        add(
            min(assessment.next_reading or today, today),
            TaskKind.READ,
            "Heavy traffic has been logged since the last reading",
        )
    elif assessment.next_reading and assessment.next_reading <= notice:
        add(assessment.next_reading, TaskKind.READ, "Overdue" if assessment.overdue else "Due soon")
    return tasks
