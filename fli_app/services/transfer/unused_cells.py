"""Finding the cells that a row's event has no use for, such as a pre-crack stress on a reading, to name them.

Cells that would change a figure if they were dropped are refused instead: see `import_rows`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.text import name_key
from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, places_text

_INSTALLATIONS = (RowEvent.INSTALL, RowEvent.ASSUMED)
_ENTRIES = (*_INSTALLATIONS, RowEvent.READING, RowEvent.SERVICE, RowEvent.TRAFFIC)
_MEASUREMENTS = (*_INSTALLATIONS, RowEvent.READING)


class _Use(NamedTuple):
    """Where a row has a column's value, the events that use it, and those in words."""

    value_of: Callable[[ReadingsRow], object]
    events: tuple[RowEvent, ...]
    wording: str


_USES = {
    ReadingsColumn.PRECRACK_STRESS: _Use(attrgetter("precrack_stress"), _INSTALLATIONS, "an installation"),
    ReadingsColumn.LOT: _Use(attrgetter("extras.lot"), _MEASUREMENTS, "an installation or a reading"),
    ReadingsColumn.AL2024_SERIAL: _Use(attrgetter("extras.al2024_serial"), _INSTALLATIONS, "an installation"),
    ReadingsColumn.AL6061_SERIAL: _Use(attrgetter("extras.al6061_serial"), _INSTALLATIONS, "an installation"),
    ReadingsColumn.CALIBRATION: _Use(attrgetter("extras.calibration"), _INSTALLATIONS, "an installation"),
    ReadingsColumn.ACCURACY: _Use(attrgetter("accuracy"), _MEASUREMENTS, "an installation or a reading"),
    ReadingsColumn.INSPECTOR: _Use(attrgetter("inspector"), _MEASUREMENTS, "an installation or a reading"),
    ReadingsColumn.APPLIED_STRESS: _Use(
        attrgetter("applied_stress"),
        (RowEvent.READING, RowEvent.SERVICE, RowEvent.TRAFFIC),
        "a reading, for the time since the row before, and on service or traffic",
    ),
    ReadingsColumn.PAIR: _Use(attrgetter("extras.pair"), (RowEvent.READING,), "a reading"),
    ReadingsColumn.CONFIRMED: _Use(
        attrgetter("extras.confirmed"), (*_MEASUREMENTS, RowEvent.TRAFFIC), "an installation, a reading or traffic"
    ),
    ReadingsColumn.DATE: _Use(attrgetter("day"), _ENTRIES, "an entry"),
    ReadingsColumn.NOTES: _Use(attrgetter("notes"), _ENTRIES, "an entry"),
    ReadingsColumn.ORDER: _Use(attrgetter("extras.order"), _ENTRIES, "an entry"),
}


def unused_cell_warnings(file: ReadingsFile) -> Iterator[FliWarning]:
    """Give a warning for each column with cells that are not used. A value that was only filled down needs none."""
    columns = {meaning for sheet in file.sheets for meaning in sheet.meanings}
    events = set(map(attrgetter("event"), file.rows))
    for column, use in _USES.items():
        if column not in columns or events <= set(use.events):
            continue
        rows = [row for row in file.rows if row.event not in use.events and use.value_of(row)]
        if rows:
            rows = _without_repeats(rows, file.rows, column)
        if rows:
            places = places_text(row.place for row in rows)
            yield FliWarning("unused_cells", f"“{column}” was not read in {places}. It counts only on {use.wording}.")


def _without_repeats(
    rows: list[ReadingsRow], all_rows: Sequence[ReadingsRow], column: ReadingsColumn
) -> list[ReadingsRow]:
    """Drop the rows whose value the same bridge has in a row that uses it."""
    use = _USES[column]
    if column is ReadingsColumn.PAIR:
        rows = [row for row in rows if row.extras.pair != row.day]  # an installation that gives its own date
    if use.events != _INSTALLATIONS:
        used = {(row.name, use.value_of(row)) for row in all_rows if row.event in use.events}
        return [row for row in rows if (row.name, use.value_of(row)) not in used]

    installations = defaultdict(list)
    for row in sorted((row for row in all_rows if row.event in _INSTALLATIONS), key=_day_of):
        installations[name_key(row.name)].append(row)
    return [
        row
        for row in rows
        if use.value_of(row) not in map(use.value_of, _installations_at(row, installations[name_key(row.name)]))
    ]


def _installations_at(row: ReadingsRow, installations: list[ReadingsRow]) -> list[ReadingsRow]:
    """Find the installation whose pair was on at a row's date. On the day of a change, there are two."""
    earlier = [other for other in installations if _day_of(other) < _day_of(row)]
    on_the_day = [other for other in installations if _day_of(other) == _day_of(row)]
    return earlier[-1:] + on_the_day or installations[:1]


def _day_of(row: ReadingsRow) -> date:
    return row.day or date.min
