"""A round of readings: which bridges are due, what has been typed for each, and which are done."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number
from fli_app.common.text import name_key
from fli_app.common.units import Unit
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import Bridge, Logbook, Pair, Reading
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.reasons import severity
from fli_app.services.fleet.overview import NOTICE_DAYS, FleetRow, TaskKind
from fli_app.services.fleet.search import Search
from fli_app.solver.calibration import usual_accuracy

ALLOYS = ("2024-T3", "6061-T6")  # in the order in which their cracks are typed


class TypedLength(NamedTuple):
    """A crack length as it stands in its field, in the window's unit."""

    text: str = ""
    exact_inches: float | None = None  # what was typed, if `text` is a rounded conversion of that

    def inches(self, unit: Unit, alloy: str) -> float | None:
        """Give the length, or None if the field is blank. Text that is not a number is refused."""
        if self.exact_inches is not None:
            return self.exact_inches
        if not self.text.strip():
            return None
        return unit.to_internal(parse_number(self.text, f"The {alloy} length"))

    def converted(self, old_unit: Unit, new_unit: Unit) -> "TypedLength":
        """Give the same length in another unit. Text that is not a number gains the name of its unit."""
        try:
            inches = self.inches(old_unit, alloy="")
        except FliError:
            has_unit = self.text.endswith((f" {old_unit.symbol}", f" {new_unit.symbol}"))
            return self if has_unit else TypedLength(f"{self.text} {old_unit.symbol}")
        return TypedLength() if inches is None else TypedLength(new_unit.number(inches), inches)


NOTHING_TYPED = (TypedLength(), TypedLength())


class PastReadings(NamedTuple):
    """What a round needs of a bridge's records."""

    last_entry: Pair | Reading | None  # its last reading, or else the installation of its coupons
    days_read: frozenset[date | None]


@dataclass(eq=False)
class RoundRow:
    """One bridge of a round. What is typed belongs to the row, wherever that stands in the list."""

    bridge: Bridge
    assessment: Assessment | None = None  # None until the bridge is assessed
    due: date | None = None
    past: PastReadings | None = None  # None until the row has come into view
    typed: tuple[TypedLength, ...] = NOTHING_TYPED  # in the order of ALLOYS
    is_added: bool = False  # someone has put it in the round, whether or not it is due
    is_gone: bool = False  # it is no longer among the bridges in use

    @property
    def is_typed(self) -> bool:
        return self.typed is not NOTHING_TYPED and any(length.text.strip() for length in self.typed)

    def was_read_on(self, day: date) -> bool:
        if self.assessment is None:
            return False
        return self.assessment.last_reading == day or (self.past is not None and day in self.past.days_read)


class Round:
    """The bridges that are due, were read on the round's day, were added, or have lengths typed.

    `rows` is sorted by name only when the choice of bridges changes. After that, a bridge that joins goes to the end,
    and one that is no longer due stays.
    """

    def __init__(self, day: date) -> None:
        self.day = day  # of the readings
        self.within_days = NOTICE_DAYS
        self.unit_name: str | None = None  # None for every unit
        self.rows: list[RoundRow] = []
        self.unassessed_count = 0
        self._row_by_id: dict[str, RoundRow] = {}  # of every bridge in use, in the order of their names
        self._listed: set[RoundRow] = set()

    @property
    def read_count(self) -> int:
        return sum(row.was_read_on(self.day) for row in self.rows)

    @property
    def unsaved_rows(self) -> list[RoundRow]:
        return [row for row in self.rows if row.is_typed]

    def __contains__(self, row: RoundRow) -> bool:
        return row in self._listed

    def update(self, bridges: Iterable[Bridge], fleet_rows: Mapping[str, FleetRow]) -> None:
        """Take in the latest assessments, without changing the order of the rows. `bridges` are sorted by name."""
        known_rows = self._row_by_id
        self._row_by_id = {}
        self.unassessed_count = 0
        for bridge in bridges:
            if not bridge.in_use:
                continue
            row = known_rows.pop(bridge.id, None) or RoundRow(bridge)
            self._row_by_id[bridge.id] = row
            row.bridge = bridge
            row.is_gone = False
            fleet_row = fleet_rows.get(bridge.id)
            if fleet_row is None:
                self.unassessed_count += 1
                row.assessment = row.due = row.past = None
            elif fleet_row.assessment is not row.assessment:
                row.assessment = fleet_row.assessment
                row.due = reading_due(fleet_row)
                row.past = None
        for row in known_rows.values():
            row.is_gone = True
            row.assessment = row.due = row.past = None
            if row.is_typed:  # it stays, so that what was typed can be noted down
                self._row_by_id[row.bridge.id] = row
            else:
                self._listed.discard(row)
        self.rows = [row for row in self.rows if row in self._listed]
        self._list_newcomers()

    def choose(self, *, day: date, within_days: int, unit_name: str | None) -> None:
        """List the bridges afresh for another day, period or unit. Those that were added or typed for stay."""
        self.day = day
        self.within_days = within_days
        self.unit_name = unit_name
        self.rows = []
        self._listed = set()
        self._list_newcomers()

    def add(self, row: RoundRow) -> None:
        row.is_added = True
        self.include(row)

    def include(self, row: RoundRow) -> None:
        """List a row at the end, unless it is listed already."""
        if row not in self._listed:
            self._listed.add(row)
            self.rows = [*self.rows, row]

    def find(self, words: str) -> list[RoundRow]:
        """Search all bridges in use, whether due or not. A bridge whose whole name is typed comes first."""
        search = Search(words)
        matches = [
            row
            for row in self._row_by_id.values()
            if search.finds(row.bridge, row.assessment.coupon_marks if row.assessment else ())
        ]
        typed_name = name_key(words)
        return sorted(matches, key=lambda row: name_key(row.bridge.name) != typed_name)

    def first_unread(self) -> RoundRow | None:
        """Find the bridge to start at: the first that is not read, or else the first of all."""
        unread_rows = (row for row in self.rows if not row.was_read_on(self.day))
        return next(unread_rows, self.rows[0] if self.rows else None)

    def next_unread(self, after: RoundRow) -> RoundRow | None:
        """Find the next bridge down the list that is not read. The search does not go round to the top."""
        later_rows = self.rows[self.rows.index(after) + 1 :] if after in self else []
        return next((row for row in later_rows if not row.was_read_on(self.day)), None)

    def convert_typed_lengths(self, old_unit: Unit, new_unit: Unit) -> None:
        for row in self.unsaved_rows:
            row.typed = tuple(length.converted(old_unit, new_unit) for length in row.typed)

    def _list_newcomers(self) -> None:
        last_due_day = date.today() + timedelta(days=self.within_days)
        newcomers = [
            row for row in self._row_by_id.values() if row not in self._listed and self._belongs(row, last_due_day)
        ]
        self._listed.update(newcomers)
        self.rows = self.rows + newcomers

    def _belongs(self, row: RoundRow, last_due_day: date) -> bool:
        if row.is_added or row.is_typed:
            return True
        if self.unit_name is not None and row.bridge.unit != self.unit_name:
            return False
        return (row.due is not None and row.due <= last_due_day) or row.was_read_on(self.day)


def reading_due(row: FleetRow) -> date | None:
    """Give the day on which a bridge must be read. There is none without coupons, or while it rests in storage."""
    for task in row.tasks:
        if task.kind == TaskKind.READ:  # heavy traffic can bring this before the usual date
            return task.due
    return None if row.assessment.in_storage else row.assessment.next_reading


def past_readings_of(logbook: Logbook) -> PastReadings:
    histories = pair_histories_of(logbook)
    return PastReadings(
        last_entry=histories[-1].entries[-1] if histories else None,
        days_read=frozenset(reading.taken_on for history in histories for reading in history.readings),
    )


def typed_reading(row: RoundRow, logbook: Logbook, *, unit: Unit, day: date, inspector: str) -> Reading:
    """Make the reading that a row stands for. As in the reading form, it has the accuracy of the last one."""
    al2024, al6061 = (length.inches(unit, alloy) for length, alloy in zip(row.typed, ALLOYS, strict=True))
    readings = [reading for history in pair_histories_of(logbook) for reading in history.readings]
    accuracy = readings[-1].accuracy if readings else usual_accuracy(lab=False)
    return Reading(pair_id="", taken_on=day, al2024=al2024, al6061=al6061, accuracy=accuracy, inspector=inspector)


def must_be_acknowledged(assessment: Assessment) -> bool:
    """Whether a bridge that was just read has a doubt, a warning, or an action beyond a check of its records."""
    return assessment.needs_attention or assessment.severity > severity(ActionCode.CHECK)
