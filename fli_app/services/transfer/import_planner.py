"""Working out what a file's rows add to the records, and what they would correct. Nothing is stored here."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent
from fli_app.records.bridges import BRIDGE, BridgeType, Entry, Logbook, Pair
from fli_app.records.ids import new_ids
from fli_app.records.pair_histories import with_entries
from fli_app.services.editing import rules
from fli_app.services.editing.backdated_readings import backdated_warnings
from fli_app.services.transfer import row_reports
from fli_app.services.transfer.bridge_corrections import BRIDGE_COLUMNS, BridgeCorrection, bridge_correction
from fli_app.services.transfer.bridge_details import unused_details
from fli_app.services.transfer.bridge_plan import BridgePlanner
from fli_app.services.transfer.compared_figures import Outcomes, compare_figures, figure_warnings
from fli_app.services.transfer.differences import CORRECT_OPTION, IfNotTaken, difference_of
from fli_app.services.transfer.entry_plan import EntryPlan, clash_text
from fli_app.services.transfer.import_plan import ImportPlan
from fli_app.services.transfer.import_rows import traffic_of, with_heaviest_vehicles
from fli_app.services.transfer.life_on_rows import life_on_rows
from fli_app.services.transfer.matched_rows import MatchedRows
from fli_app.services.transfer.past_records import PastRecords
from fli_app.services.transfer.row_comparison import RowComparison
from fli_app.services.transfer.row_matching import match_new_bridge
from fli_app.solver.calibration import Calibration, standard_calibration

_IN_CONFLICT = "Two laptops disagree about what it corrects. Settle that first, under File ▸ Settle conflicts."


class ImportPlanner:
    """Plans an import. For each key of `rows_by_bridge` call one of the `plan_` methods, and then `finished_plan`.

    `types` and `calibrations` are those of the database. `default_type` is for a new bridge whose rows name none.
    If it `corrects`, the rows that differ from the records are taken as corrections.
    """

    def __init__(
        self,
        file: ReadingsFile,
        *,
        types: list[BridgeType],
        default_type: BridgeType,
        calibrations: dict[str, Calibration],
        corrects: bool = False,
    ) -> None:
        self.plan = ImportPlan(corrects=corrects)
        self.rows_by_bridge = _by_name_key(file.rows)
        self._bridges = BridgePlanner(
            self.plan, file.rows, types=types, default_type=default_type, calibrations=calibrations
        )
        self._units = file.units
        has_several_sheets = len(file.sheets) > 1
        self._columns_of_sheet = {
            sheet.name if has_several_sheets else "": set(sheet.meanings) for sheet in file.sheets
        }
        self._has_bridge_columns = any(BRIDGE_COLUMNS & columns for columns in self._columns_of_sheet.values())
        self._ids = new_ids()
        self._reports = row_reports.RowReports()
        self._outcomes: list[Outcomes] = []

    def plan_new_bridge(self, key: str) -> None:
        """Add a bridge that the database lacks to the plan, with its rows."""
        rows = self.rows_by_bridge[key]
        logbook = self._bridges.new_logbook(rows, bridge_id=next(self._ids))
        if self._has_rows_of_other_kind(rows, logbook):
            return
        self._reports.add(row_reports.UNUSED_DETAILS, unused_details(rows, logbook.bridge))
        rows, life_rows = self._with_implied_rows(rows, past_service=[])
        matched = match_new_bridge(rows)
        self._take(EntryPlan(logbook, matched.new, self._ids), matched.new, matched, life_rows)
        if matched.repeats:
            self.plan.already_recorded |= {row.place for row in matched.repeats} - {row.place for row in matched.new}

    def plan_stored_bridge(self, key: str, stored_logbook: Logbook, past: PastRecords) -> None:
        """Add the rows of a stored bridge to the plan, and how they differ from its records."""
        file_rows = self.rows_by_bridge[key]
        logbook = _with_unread_pairs(self._bridges.with_calibrations(stored_logbook), past)
        if self._has_rows_of_other_kind(file_rows, logbook):
            return
        past_service = [old for service in logbook.service for old, _new in past.steps_by_hand(service)]
        past_service += [service for service in logbook.service if not service.voided]
        rows, life_rows = self._with_implied_rows(file_rows, past_service)
        comparison = RowComparison(rows, logbook, self._columns_of_sheet, past)
        of_bridge = self._bridge_correction(file_rows, logbook, comparison, past)
        self.plan.warnings += [*of_bridge.warnings, *comparison.warnings(self._units)]
        self._note_differences(comparison, of_bridge, logbook)

        uncorrected = corrected = comparison.uncorrected_plan(self._ids)
        if comparison.corrections or of_bridge.differences:
            corrected = comparison.corrected_plan(of_bridge.corrected, self._ids)
        if corrected is not uncorrected or uncorrected.revised:
            self._outcomes.append(Outcomes(logbook, uncorrected.logbook, corrected.logbook))

        if self.plan.corrects:
            entries = corrected
            stored_rows = comparison.matched.new + [correction.row for correction in comparison.corrections]
            self._take_bridge(of_bridge.corrected, logbook, file_rows[0])
        else:
            entries = uncorrected
            stored_rows = comparison.uncorrected_rows
        self._take(entries, stored_rows, comparison.matched, life_rows)
        needless_places = {row.place for row in entries.needless_rows}
        storing_places = {row.place for row in stored_rows} - needless_places
        self.plan.already_recorded |= {row.place for row in rows if row.event is not RowEvent.BRIDGE} - storing_places
        for warning in backdated_warnings(logbook, entries.logbook, entries.readings):
            self.plan.date_warnings.append((logbook.bridge, warning))

    def work_out_figures(self) -> None:
        """Assess the bridges that differ from the file. Call it after each chunk of bridges."""
        self.plan.figures += compare_figures(self._outcomes, self._units)
        self._outcomes = []

    def finished_plan(self) -> ImportPlan:
        """Add the warnings that were gathered over all bridges to the plan, and return it."""
        plan = self.plan
        plan.differences.sort(key=lambda difference: difference.place)
        plan.warnings += self._reports.warnings()
        if not plan.corrects:
            plan.warnings += [difference.warning for difference in plan.differences]
        plan.warnings += figure_warnings(plan.figures, corrects=plan.corrects)
        return plan

    def _has_rows_of_other_kind(self, rows: list[ReadingsRow], logbook: Logbook) -> bool:
        """Refuse a bridge's row under the name of a lab assembly, or the reverse."""
        is_lab = logbook.bridge.kind != BRIDGE
        of_other_kind = next((row for row in rows if row.lab != is_lab), None)
        if of_other_kind:
            kind = "lab assembly" if is_lab else "bridge"
            self.plan.refuse(of_other_kind, f"{quoted(of_other_kind.name)} is the name of a {kind}.")
        return of_other_kind is not None

    def _with_implied_rows(
        self, rows: list[ReadingsRow], past_service: Sequence[Entry]
    ) -> tuple[list[ReadingsRow], list[ReadingsRow]]:
        """Add the traffic and the service that stand on other rows. Return all rows, and those of that service."""
        life = life_on_rows(rows, past_service)
        self.plan.problems += life.problems
        self._reports.add(row_reports.LIFE_COUNTED_ONCE, life.counted_once)
        return with_heaviest_vehicles(rows) + life.service_rows, life.service_rows

    def _bridge_correction(
        self, rows: list[ReadingsRow], logbook: Logbook, comparison: RowComparison, past: PastRecords
    ) -> BridgeCorrection:
        """Compare the bridge's own details. Empty cells count only in a file that holds all of the bridge."""
        if not self._has_bridge_columns:
            return BridgeCorrection(logbook.bridge, logbook, differences=[], warnings=[])
        emptied_columns = self._columns_of_sheet[rows[0].sheet] if comparison.holds_whole_bridge else set()
        is_type_emptied = ReadingsColumn.BRIDGE_TYPE in emptied_columns
        file_type = self._bridges.type_in_file(logbook, rows, empty_is_default=is_type_emptied)
        correction = bridge_correction(logbook, rows, file_type, emptied_columns, past)
        self._reports.add(row_reports.UNUSED_DETAILS, unused_details(rows, correction.in_file))
        return correction

    def _note_differences(self, comparison: RowComparison, of_bridge: BridgeCorrection, logbook: Logbook) -> None:
        """List the differences, and refuse those that cannot be left out, or cannot be taken."""
        self.plan.differences += of_bridge.differences
        disputed_ids = _disputed_ids(logbook)
        for correction in comparison.corrections:
            difference = difference_of(correction, logbook, self._units)
            self.plan.differences.append(difference)
            if self.plan.corrects:
                if any(entry.id in disputed_ids for entry in (correction.stored, *correction.doubles)):
                    self.plan.refuse(correction.row, _IN_CONFLICT)
            elif difference.if_not_taken is IfNotTaken.REFUSED:
                self.plan.refuse(correction.row, clash_text(logbook, correction.row), CORRECT_OPTION)

    def _take_bridge(self, corrected: Logbook, stored: Logbook, first_row: ReadingsRow) -> None:
        if corrected.bridge == stored.bridge:
            return
        if stored.bridge.id in _disputed_ids(stored):
            self.plan.refuse(first_row, _IN_CONFLICT)
        self._bridges.use_type(corrected.bridge_type)
        self.plan.revised.append(corrected.bridge)

    def _take(
        self, entries: EntryPlan, rows: list[ReadingsRow], matched: MatchedRows, life_rows: list[ReadingsRow]
    ) -> None:
        """Add one bridge's entries to the plan. `rows` are those that they were made of."""
        plan = self.plan
        for row, message in entries.refusals:
            plan.refuse(row, message)
        self._check_loads(rows, entries.logbook)
        plan.pairs += entries.pairs
        plan.readings += entries.readings
        plan.service += entries.service
        plan.traffic += entries.traffic
        plan.revised += entries.revised
        plan.logbooks.append(entries.logbook)

        report = self._reports.add
        report(row_reports.LIFE_AS_SERVICE, [row for row in life_rows if row in rows])
        report(row_reports.UNKNOWN_PAIR, _with_unknown_pair(entries.reading_rows, entries.logbook.pairs))
        report(row_reports.NEEDLESS_ASSUMPTION, entries.needless_rows)
        self._reports.add_matched(matched)

    def _check_loads(self, rows: list[ReadingsRow], logbook: Logbook) -> None:
        """Apply the rules that depend on the bridge's type."""
        highest_stress = standard_calibration().highest_stress * logbook.model.modulus_ratio
        for row in rows:
            try:
                if row.applied_stress is not None:
                    rules.require_stress(row.applied_stress, "The applied stress", highest_stress, self._units)
                if row.event is RowEvent.TRAFFIC:
                    rules.require_known_stress(traffic_of(row, bridge_id=""), logbook.bridge_type.model)
            except FliError as error:
                self.plan.refuse(row, str(error))


def _by_name_key(rows: Sequence[ReadingsRow]) -> dict[str, list[ReadingsRow]]:
    """Group rows by the key of their bridge's name. They go by spelling first, so that each key is made only once."""
    by_spelling = defaultdict(list)
    for row in rows:
        by_spelling[row.name].append(row)
    by_key: dict[str, list[ReadingsRow]] = defaultdict(list)
    for name, named_rows in by_spelling.items():
        by_key[name_key(name)] += named_rows
    return by_key


def _with_unread_pairs(logbook: Logbook, past: PastRecords) -> Logbook:
    """Bring back the assumed pairs that a logbook shows as voided only because they have no reading yet."""
    hidden = [pair for pair in logbook.pairs if pair.voided and pair.assumed and past.is_stored_unvoided(pair)]
    return with_entries(logbook, [pair._replace(voided=False) for pair in hidden]) if hidden else logbook


def _disputed_ids(logbook: Logbook) -> set[str]:
    """Find the records that have rival versions from two laptops."""
    return {conflict.sides[0].id for conflict in logbook.conflicts if not conflict.of_two_records}


def _with_unknown_pair(rows: list[ReadingsRow], pairs: list[Pair]) -> list[ReadingsRow]:
    """Find the readings whose column "pair installed" has a date on which no pair was installed."""
    known_days = {None, date.min, *(pair.installed_on for pair in pairs if not pair.voided)}
    return [row for row in rows if row.extras.pair not in known_days]
