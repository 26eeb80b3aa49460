"""Working out what a file's rows add to the records. Nothing is stored here."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import count

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, RowPlace, places_text
from fli_app.records.bridges import (
    BRIDGE,
    BridgeType,
    Entry,
    Logbook,
    Pair,
    Reading,
    Record,
)
from fli_app.records.ids import new_ids
from fli_app.records.pair_histories import (
    PairHistory,
    broken_of,
    lengths_of,
    pair_histories_of,
    pair_of_reading,
    pairs_installed_on,
    standard_pair,
    with_entries,
)
from fli_app.services.editing import rules
from fli_app.services.editing.changes import consequences_of_pair_change
from fli_app.services.transfer.bridge_details import unused_details
from fli_app.services.transfer.bridge_plan import BridgePlanner
from fli_app.services.transfer.import_plan import ImportPlan
from fli_app.services.transfer.import_rows import pair_of, reading_of, service_of, traffic_of, with_heaviest_vehicles
from fli_app.services.transfer.life_on_rows import life_on_rows
from fli_app.solver.calibration import Calibration, standard_calibration

# The warnings that name rows from all over the file. The rows take the place of the braces.
_LIFE_AS_SERVICE = FliWarning(
    "life_as_service",
    "The unmeasured life in {} was added as service up to that row's date, on top of any other service.",
)
_LIFE_COUNTED_ONCE = FliWarning(
    "life_as_service",
    "The unmeasured life in {} is that of another row or entry, and counts once. If it is further service, give it a "
    "row with the event service.",
)
_UNKNOWN_PAIR = FliWarning(
    "unused_cells",
    "“pair installed” was not used in {}, since no pair of that date was on the bridge. Add its install row.",
)
_UNUSED_DETAILS = FliWarning(
    "unused_cells",
    "The bridge's unit, notes or state in {} was not taken. A known bridge keeps its own, and a new one has only one.",
)


class ImportPlanner:
    """Plans an import. Call `plan_bridge` once for each key of `rows_by_bridge`, then `finished_plan`.

    `types` and `calibrations` are those of the database. `default_type` is for a new bridge whose rows name none.
    `units` are for the messages.
    """

    def __init__(
        self,
        rows: Sequence[ReadingsRow],
        *,
        types: list[BridgeType],
        default_type: BridgeType,
        calibrations: dict[str, Calibration],
        units: Units,
    ) -> None:
        self.plan = ImportPlan()
        self.rows_by_bridge = _by_name_key(rows)
        self._bridges = BridgePlanner(
            self.plan, rows, types=types, default_type=default_type, calibrations=calibrations
        )
        self._units = units
        self._ids = new_ids()
        self._places_to_report: dict[FliWarning, list[RowPlace]] = defaultdict(list)

    def plan_bridge(self, key: str, stored_logbook: Logbook | None, past_entries: list[Entry]) -> None:
        """Add one bridge's rows to the plan.

        A new bridge has no `stored_logbook`. `past_entries` has every revision of the bridge's entries.
        """
        rows = self.rows_by_bridge[key]
        if stored_logbook is None:
            logbook = self._bridges.new_logbook(rows, bridge_id=next(self._ids))
        else:
            logbook = self._bridges.known_logbook(stored_logbook, rows)
        bridge = logbook.bridge
        is_lab = bridge.kind != BRIDGE
        of_other_kind = next((row for row in rows if row.lab != is_lab), None)
        if of_other_kind:
            kind = "lab assembly" if is_lab else "bridge"
            self.plan.refuse(of_other_kind, f"{quoted(of_other_kind.name)} is the name of a {kind}.")
            return

        self._report(_UNUSED_DETAILS, unused_details(rows, bridge))
        life = life_on_rows(rows, past_entries)
        self.plan.problems += life.problems
        self._report(_LIFE_COUNTED_ONCE, life.counted_once)
        rows = self.plan.duplicates.new_rows(with_heaviest_vehicles(rows) + life.service_rows, past_entries, logbook)
        self._report(_LIFE_AS_SERVICE, [row for row in life.service_rows if row in rows])
        self._check_loads(rows, logbook)
        other_rows = _rows_of(rows, RowEvent.INSTALL, RowEvent.ASSUMED, RowEvent.SERVICE, RowEvent.TRAFFIC)
        traffic = [self._with_id(traffic_of(row, bridge.id)) for row in _rows_of(other_rows, RowEvent.TRAFFIC)]
        pairs = self._new_pairs(logbook, _rows_of(other_rows, RowEvent.INSTALL, RowEvent.ASSUMED))
        service = [self._with_id(service_of(row, bridge.id)) for row in _rows_of(other_rows, RowEvent.SERVICE)]

        reading_rows = _rows_of(rows, RowEvent.READING)
        pair_histories = pair_histories_of(with_entries(logbook, pairs))
        if reading_rows and is_lab and not pair_histories:
            message = f"{quoted(bridge.name)} has no row of 0 cycles. Add one with its starting lengths."
            self.plan.refuse(reading_rows[0], message)
            return
        if reading_rows and not is_lab and _need_assumed_pair(reading_rows, pair_histories):
            pairs.insert(0, standard_pair(bridge.id, installed_on=None))
            pair_histories = pair_histories_of(with_entries(logbook, pairs))
        last_sequence = max((reading.sequence for reading in logbook.readings), default=0)
        readings = self._new_readings(reading_rows, pair_histories, last_sequence)
        self._report(_UNKNOWN_PAIR, _with_unknown_pair(reading_rows, pair_histories))

        after = logbook._replace(
            pairs=logbook.pairs + pairs,
            readings=logbook.readings + readings,
            service=logbook.service + service,
            traffic=[*logbook.traffic, *traffic],
        )
        revised = _revised_by_new_pairs(logbook, after) if pairs else []
        self.plan.pairs += pairs
        self.plan.readings += readings
        self.plan.service += service
        self.plan.traffic += traffic
        self.plan.revised += revised
        self.plan.logbooks.append(with_entries(after, revised) if revised else after)

    def finished_plan(self) -> ImportPlan:
        """Add the warnings that were gathered over all bridges to the plan, and return it."""
        for (code, message), places in self._places_to_report.items():
            self.plan.warnings.append(FliWarning(code, message.format(places_text(places))))
        return self.plan

    # A bridge's entries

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

    def _new_pairs(self, logbook: Logbook, rows: list[ReadingsRow]) -> list[Pair]:
        """Make the pairs of these installation rows. A bridge has one installation a day, and an assembly only one."""
        pairs: list[Pair] = []
        for row in rows:
            pair = self._with_id(pair_of(row, logbook.bridge.id))
            clashes = any(
                not other.voided and (row.lab or other.installed_on == pair.installed_on)
                for other in (*logbook.pairs, *pairs)
            )
            is_needless = pair.assumed and logbook.pairs  # in this database, someone has recorded the real one
            if clashes:
                start = "a start at 0 cycles" if row.lab else "an installation on this date"
                self.plan.refuse(row, f"{quoted(logbook.bridge.name)} has {start} already, with other lengths.")
            elif not is_needless:
                pairs.append(pair)
        return pairs

    def _new_readings(
        self, rows: list[ReadingsRow], pair_histories: list[PairHistory], last_sequence: int
    ) -> list[Reading]:
        """Make the readings of these rows, each on its pair."""
        numbered_rows = zip(rows, count(last_sequence + 1), self._ids)
        if len(pair_histories) == 1:  # the usual case, quickly
            pair_id = pair_histories[0].pair.id
            return [reading_of(row, pair_id, sequence, reading_id) for row, sequence, reading_id in numbered_rows]

        history_of_pair = {history.pair.id: history for history in pair_histories}
        readings = []
        for row, sequence, reading_id in numbered_rows:
            reading = reading_of(row, sequence=sequence, reading_id=reading_id)
            pair = _pair_named_in(row, pair_histories) or pair_of_reading(pair_histories, reading)
            reading = reading._replace(pair_id=pair.id)
            history_of_pair[pair.id].readings.append(reading)  # the pair of a later reading may depend on this one
            readings.append(reading)
        return readings

    def _with_id(self, record: Record) -> Record:
        return record._replace(id=next(self._ids))

    def _report(self, warning: FliWarning, rows: list[ReadingsRow]) -> None:
        if rows:
            self._places_to_report[warning] += [row.place for row in rows]


def _by_name_key(rows: Sequence[ReadingsRow]) -> dict[str, list[ReadingsRow]]:
    """Group rows by the key of their bridge's name. They go by spelling first, so that each key is made only once."""
    by_spelling = defaultdict(list)
    for row in rows:
        by_spelling[row.name].append(row)
    by_key: dict[str, list[ReadingsRow]] = defaultdict(list)
    for name, named_rows in by_spelling.items():
        by_key[name_key(name)] += named_rows
    return by_key


def _rows_of(rows: list[ReadingsRow], *events: RowEvent) -> list[ReadingsRow]:
    return [row for row in rows if row.event in events]


def _with_unknown_pair(rows: list[ReadingsRow], pair_histories: list[PairHistory]) -> list[ReadingsRow]:
    """Find the readings whose column "pair installed" has a date on which no pair was installed."""
    known_days = {None, date.min, *(history.pair.installed_on for history in pair_histories)}
    return [row for row in rows if row.extras.pair not in known_days]


def _pair_named_in(row: ReadingsRow, pair_histories: list[PairHistory]) -> Pair | None:
    """Find the pair that a row names in its column "pair installed", if that pair was on the bridge that day."""
    for history in pairs_installed_on(pair_histories, row.day):
        if (history.pair.installed_on or date.min) == row.extras.pair:
            return history.pair
    return None


def _revised_by_new_pairs(before: Logbook, after: Logbook) -> list[Entry]:
    """List the stored readings that move to a new pair, and any stored assumed pair that is left with none."""
    stored_ids = {entry.id for entry in before.entries}
    if not stored_ids:
        return []
    return [entry for entry in consequences_of_pair_change(before, after) if entry.id in stored_ids]


def _need_assumed_pair(reading_rows: list[ReadingsRow], pair_histories: list[PairHistory]) -> bool:
    """Say whether a bridge's readings, which are in order, start on coupons whose installation nobody recorded.

    They do if there is no pair, or if they start before the first installation, or on its day with grown cracks.
    Taking the first reading as the start instead would erase the life used before it.
    """
    if not pair_histories:
        return True
    first_pair = pair_histories[0].pair
    installed_on = first_pair.installed_on
    if installed_on is None:
        return False
    rows = [row for row in reading_rows if row.extras.pair != installed_on]  # the others say that they are of that pair
    if not rows:
        return False
    first_day = rows[0].day
    if first_day != installed_on:
        return first_day is not None and first_day < installed_on
    return any(_has_grown(reading_of(row), first_pair) for row in rows if row.day == installed_on)


def _has_grown(reading: Reading, pair: Pair) -> bool:
    """Say whether a coupon has broken, or has a crack longer than at installation by more than both accuracies."""
    if any(broken_of(reading)):
        return True
    return any(
        (read or 0) > (installed or 0) + reading.accuracy + pair.accuracy
        for read, installed in zip(lengths_of(reading), lengths_of(pair), strict=True)
    )
