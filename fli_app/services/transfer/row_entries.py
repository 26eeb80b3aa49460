"""A file's rows as entries that can be set beside the stored ones."""

from datetime import date
from typing import Any, NamedTuple

from fli_app.common.text import name_key
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent
from fli_app.records.bridges import Entry, LoggedTraffic, Pair, Service
from fli_app.records.pair_histories import cycles_of, date_of
from fli_app.services.transfer.import_rows import pair_of, reading_of, service_of, traffic_of
from fli_app.store.folding import alike
from fli_app.store.matching import AMOUNT_FIELDS

# Two entries of one kind and time say the same if they are alike in these fields.
MEASURED_FIELDS = AMOUNT_FIELDS | {Pair: ("al2024", "al6061")}

Slot = tuple[type, int]  # a kind of entry, and its time


class RowEntry(NamedTuple):
    """A row, and the entry that it records. That entry is on no bridge or pair."""

    row: ReadingsRow
    entry: Any

    @property
    def slot(self) -> Slot:
        return type(self.entry), self.row.time

    @property
    def stands_alone(self) -> bool:
        """Whether it is an entry beside any equal row: it is numbered, or is traffic, which often recurs."""
        return self.row.extras.order is not None or self.row.event is RowEvent.TRAFFIC


def row_entry(row: ReadingsRow) -> RowEntry:
    if row.event is RowEvent.READING:
        return RowEntry(row, reading_of(row))
    if row.event is RowEvent.TRAFFIC:
        return RowEntry(row, traffic_of(row, bridge_id=""))
    if row.event is RowEvent.SERVICE:
        return RowEntry(row, service_of(row, bridge_id=""))
    return RowEntry(row, pair_of(row, bridge_id=""))


def time_of(entry: Entry, is_lab: bool) -> int:
    """Give an entry's time as `ReadingsRow.time` gives a row's."""
    if isinstance(entry, Service | LoggedTraffic):
        day = entry.ended_on
    elif is_lab:
        return cycles_of(entry) or 0
    else:
        day = date_of(entry)
    return day.toordinal() if day else 0


def slot_of(entry: Entry, is_lab: bool) -> Slot:
    return type(entry), time_of(entry, is_lab)


def say_the_same(entry: Entry, other: Entry) -> bool:
    """Whether two entries of one kind have the same lengths or amount, though rounded in another unit."""
    return alike(entry, other, MEASURED_FIELDS[type(entry)])


def have_same_notes(entry: Entry, other: Entry) -> bool:
    return name_key(entry.notes) == name_key(other.notes)


def sort_key(row: ReadingsRow) -> tuple[object, ...]:
    """Order rows by time, then by their order in the day, then by content. Their order in the file says nothing."""
    all_content = repr(row._replace(number=0, sheet=""))
    day = row.day or date.min
    return row.time, row.extras.order or 0, day, row.cycles or 0, row.al2024 or 0, row.al6061 or 0, all_content
