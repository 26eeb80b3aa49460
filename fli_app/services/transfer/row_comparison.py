"""One stored bridge's rows set beside its entries, and what importing them does with and without corrections."""

from collections.abc import Iterator
from functools import cached_property

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import and_more
from fli_app.common.units import Units
from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, places_text
from fli_app.records.bridges import Logbook, Pair, Reading
from fli_app.records.pair_histories import PairHistory, pair_histories_of
from fli_app.services.transfer.corrections import Correction, correction_of
from fli_app.services.transfer.differences import outdated_warning, subject_of
from fli_app.services.transfer.entry_plan import EntryPlan
from fli_app.services.transfer.past_records import PastRecords
from fli_app.services.transfer.row_entries import sort_key
from fli_app.services.transfer.row_matching import match_rows


class RowComparison:
    """Compares a stored bridge's rows with its logbook. `columns_of_sheet` has the columns of each sheet.

    Attributes:
        matched: The rows, sorted by what they are to the records.
        corrections: Those that would correct an entry.
    """

    def __init__(
        self,
        rows: list[ReadingsRow],
        logbook: Logbook,
        columns_of_sheet: dict[str, set[ReadingsColumn | None]],
        past: PastRecords,
    ) -> None:
        self._logbook = logbook
        self._past = past
        self.matched = match_rows(rows, logbook, past)
        self.corrections: list[Correction] = []
        self._outdated: list[Correction] = []
        for match in self.matched.matches:
            histories = self._pair_histories if isinstance(match.stored, Reading) else []
            correction = correction_of(match, columns_of_sheet[match.row.sheet], histories, past)
            if correction.fields or correction.doubles:
                self.corrections.append(correction)
            if correction.outdated_fields or correction.stored.voided:
                self._outdated.append(correction)

    @property
    def holds_whole_bridge(self) -> bool:
        """Whether the file has a row for each stored entry but an assumed pair, and there are some."""
        matched = self.matched
        lacks_none = all(isinstance(entry, Pair) and entry.assumed for entry in matched.absent)
        return lacks_none and bool(matched.identical or matched.matches)

    @cached_property
    def uncorrected_rows(self) -> list[ReadingsRow]:
        """The rows that are added where no correction is taken, in order of time."""
        edited_rows = [correction.row for correction in self.corrections if correction.counts_as_new]
        return sorted(self.matched.new + edited_rows, key=sort_key) if edited_rows else self.matched.new

    def uncorrected_plan(self, ids: Iterator[str]) -> EntryPlan:
        rows = self.uncorrected_rows
        has_installation = any(row.event in (RowEvent.INSTALL, RowEvent.ASSUMED) for row in rows)
        return EntryPlan(self._logbook, rows, ids, file_readings=self._file_readings if has_installation else ())

    def corrected_plan(self, logbook: Logbook, ids: Iterator[str]) -> EntryPlan:
        """Plan with the corrections. `logbook` has those of the bridge's own details."""
        return EntryPlan(logbook, self.matched.new, ids, self.corrections, self._file_readings)

    def warnings(self, units: Units) -> Iterator[FliWarning]:
        """Name what differs but is never taken: a row that someone has since corrected, and service that is gone."""
        for correction in self._outdated:
            yield outdated_warning(
                correction, self._logbook, units, is_moved=self._past.was_moved_away(correction.stored)
            )
        new_service = [row for row in self.matched.new if row.event is RowEvent.SERVICE]
        gone = self.matched.dropped_service
        if new_service and gone:
            yield FliWarning(
                "not_in_file",
                f"The file adds service to {self._logbook.bridge.name} in "
                f"{places_text(row.place for row in new_service)}, and lacks the stored "
                f"{subject_of(gone[0], self._logbook)}{and_more(len(gone))}. Both count. If the new replaces the "
                "stored, void that.",
            )

    @cached_property
    def _pair_histories(self) -> list[PairHistory]:
        return pair_histories_of(self._logbook)

    @cached_property
    def _file_readings(self) -> list[tuple[ReadingsRow, Reading]]:
        """The stored readings that the file has a row for, and whose pair nobody has chosen by hand."""
        return [
            (row, entry)
            for row, entry in self.matched.with_entries
            if isinstance(entry, Reading) and not self._past.was_set_by_hand(entry, "pair_id")
        ]
