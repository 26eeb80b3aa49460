"""The warnings of an import that name rows from all over the file."""

from collections import defaultdict
from collections.abc import Sequence

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import and_more
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, RowPlace, place_text, places_text
from fli_app.services.transfer.matched_rows import MatchedRows

# In a message, {rows} stands for all of its rows, and {first} for the first one with a count of the others.
LIFE_AS_SERVICE = FliWarning(
    "life_as_service",
    "The unmeasured life in {rows} was added as service up to that row's date, on top of any other service.",
)
LIFE_COUNTED_ONCE = FliWarning(
    "life_as_service",
    "The unmeasured life in {rows} is that of another row or entry, and counts once. If it is further service, give it "
    "a row with the event service.",
)
UNKNOWN_PAIR = FliWarning(
    "unused_cells",
    "“pair installed” was not used in {rows}, since no pair of that date was on the bridge. Add its install row.",
)
UNUSED_DETAILS = FliWarning(
    "unused_cells",
    "The bridge's unit, notes or state in {rows} was not taken. A bridge has only one of each, and its state is "
    "retired, simulated or in use.",
)
NEEDLESS_ASSUMPTION = FliWarning(
    "corrected_since",
    "The assumed installation in {rows} was not taken, since the records have an installation in its place. To correct "
    "that one, give it a row with the event install.",
)
_OTHER_DETAILS = FliWarning(
    "counts_left_out",
    "{first} repeats another row with another count, accuracy, stress, lot or serial number. That was not taken: "
    "keep only the right row.",
)
_SERVICE_REPEATED = FliWarning(
    "service_repeated",
    "{first} has the date, the service and the notes of another row, and was not added to it. If both happened, give "
    "them different notes.",
)
_SECOND_READING = FliWarning(
    "same_day",
    "{first} is a further reading for the time of a stored one. Both count. If one of them is wrong, void it.",
)
_SECOND_SERVICE = FliWarning(
    "same_day",
    "{first} is service up to the date of stored service, with another note. Both count. If they are the same, void "
    "one.",
)


class RowReports:
    """Gathers the rows of each of these warnings."""

    def __init__(self) -> None:
        self._places: dict[FliWarning, list[RowPlace]] = defaultdict(list)

    def add(self, warning: FliWarning, rows: Sequence[ReadingsRow]) -> None:
        if rows:
            self._places[warning] += [row.place for row in rows]

    def add_matched(self, matched: MatchedRows) -> None:
        """Add one bridge's rows that repeat another, or that are new beside a stored entry."""
        self.add(_OTHER_DETAILS, matched.repeats_with_other_details)
        self.add(_SERVICE_REPEATED, [row for row in matched.repeats if row.event is RowEvent.SERVICE])
        self.add(_SECOND_READING, [row for row in matched.beside_stored if row.event is RowEvent.READING])
        self.add(_SECOND_SERVICE, [row for row in matched.beside_stored if row.event is RowEvent.SERVICE])

    def warnings(self) -> list[FliWarning]:
        warnings = []
        for (code, message), places in self._places.items():
            first = f"{place_text(min(places))}{and_more(len(places))}"
            warnings.append(FliWarning(code, message.format(rows=places_text(places), first=first)))
        return warnings
