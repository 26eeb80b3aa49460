"""What a file's rows add to the records. Nothing is stored here."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import count
from operator import attrgetter

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key, require_text
from fli_app.common.units import Units
from fli_app.exchange.readings.rows import RETIRED, SIMULATED, ReadingsRow, RowEvent, RowProblem
from fli_app.records.bridges import (
    ASSEMBLY,
    BRIDGE,
    Bridge,
    BridgeType,
    Entry,
    Logbook,
    LoggedTraffic,
    Pair,
    Reading,
    Service,
)
from fli_app.records.ids import new_id, new_ids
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
from fli_app.services.editing.changes import consequences
from fli_app.services.transfer.duplicate_rows import DuplicateRowFinder
from fli_app.services.transfer.import_rows import pair_of, reading_of, service_of, traffic_of, with_heaviest_vehicles
from fli_app.solver.calibration import Calibration, standard_calibration

_ABOUT = attrgetter("bridge_type", "bridge_unit", "bridge_notes", "bridge_state")


@dataclass
class ImportPlan:
    """`books` are the logbooks of the file's bridges as they are afterwards.

    `basis` has the changes that the database held when this was worked out.
    """

    basis: set[str] = field(default_factory=set)
    calibrations: dict[str, Calibration] = field(default_factory=dict)
    types: list[BridgeType] = field(default_factory=list)
    bridges: list[Bridge] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    service: list[Service] = field(default_factory=list)
    traffic: list[LoggedTraffic] = field(default_factory=list)
    revised: list[Entry] = field(default_factory=list)
    sieve: DuplicateRowFinder = field(default_factory=DuplicateRowFinder)
    books: list[Logbook] = field(default_factory=list)
    problems: list[RowProblem] = field(default_factory=list)
    notes: list[FliWarning] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.bridges or self.pairs or self.readings or self.service or self.traffic)


class ImportPlanner:
    """`standard` is the type of a new bridge whose rows name none. `units` are for the messages."""

    def __init__(
        self,
        rows: Sequence[ReadingsRow],
        types: list[BridgeType],
        standard: BridgeType,
        calibrations: dict[str, Calibration],
        units: Units,
    ) -> None:
        self._units = units
        self.result = ImportPlan()
        self._types, self._standard, self._calibrations = list(types), standard, dict(calibrations)
        self._ids = new_ids()
        by_name = defaultdict(list)
        for row in rows:
            by_name[row.name].append(row)
        self.rows_of: dict[str, list[ReadingsRow]] = defaultdict(list)  # by the key of the bridge's name
        for name, own in by_name.items():
            self.rows_of[name_key(name)] += own
        with_definitions = [row for row in rows if row.extras.type_definition or row.extras.calibration]
        self._defined = {name_key(r.extras.bridge_type): r for r in with_definitions if r.extras.type_definition}
        for row in with_definitions:
            if row.extras.calibration:
                self._add_calibration(row.number, *row.extras.calibration)

    def plan(self, key: str, book: Logbook | None, past: list[Entry]) -> None:
        """One bridge's rows. `past` is every revision of its entries."""
        rows = self.rows_of[key]
        book = self._new_book(rows) if book is None else self._known_book(book, rows)
        lab = book.bridge.kind != BRIDGE
        if other := next((row for row in rows if row.lab != lab), None):
            self._refuse(other, f"{quoted(other.name)} is the name of a {'lab assembly' if lab else 'bridge'}.")
            return
        rows = self.result.sieve.new_rows(with_heaviest_vehicles(rows), past, book)
        self._require_loads(rows, book)
        traffic = [
            traffic_of(r, book.bridge.id)._replace(id=next(self._ids)) for r in rows if r.event is RowEvent.TRAFFIC
        ]
        pairs = self._pairs(book, [row for row in rows if row.event in (RowEvent.INSTALL, RowEvent.ASSUMED)])
        service = [
            service_of(r, book.bridge.id)._replace(id=next(self._ids)) for r in rows if r.event is RowEvent.SERVICE
        ]
        rows = [row for row in rows if row.event is RowEvent.READING]
        mounts = pair_histories_of(with_entries(book, pairs))
        if rows and not mounts and lab:
            self._refuse(
                rows[0], f"{quoted(book.bridge.name)} has no row of 0 cycles. Add one with its starting lengths."
            )
            return
        # Taking the first reading as the start would erase the life used before it.
        if rows and not lab and (not mounts or _predate(rows, mounts[0].pair)):
            pairs.insert(0, standard_pair(book.bridge.id, None))
            mounts = pair_histories_of(with_entries(book, pairs))
        readings = self._readings(rows, mounts, max((reading.sequence for reading in book.readings), default=0))
        after = book._replace(
            pairs=book.pairs + pairs,
            readings=book.readings + readings,
            service=book.service + service,
            traffic=[*book.traffic, *traffic],
        )
        stored = {entry.id for entry in book.entries} if pairs else set()
        revised = [entry for entry in consequences(book, after) if entry.id in stored] if stored else []
        self.result.pairs += pairs
        self.result.readings += readings
        self.result.service += service
        self.result.traffic += traffic
        self.result.revised += revised
        self.result.books.append(with_entries(after, revised) if revised else after)

    def _require_loads(self, rows: list[ReadingsRow], book: Logbook) -> None:
        """The rules that depend on the bridge's type."""
        highest = standard_calibration().highest_stress * book.model.modulus_ratio
        for row in rows:
            try:
                if row.applied_stress is not None:
                    rules.require_stress(row.applied_stress, "The applied stress", highest, self._units)
                if row.event is RowEvent.TRAFFIC:
                    rules.require_known_stress(traffic_of(row, ""), book.bridge_type.model)
            except FliError as error:
                self._refuse(row, str(error))

    def _pairs(self, book: Logbook, rows: list[ReadingsRow]) -> list[Pair]:
        pairs: list[Pair] = []
        for row in rows:
            pair = pair_of(row, book.bridge.id)._replace(id=next(self._ids))
            if any(not p.voided and (row.lab or p.installed_on == pair.installed_on) for p in (*book.pairs, *pairs)):
                start = "a start at 0 cycles" if row.lab else "an installation on this date"
                self._refuse(row, f"{quoted(book.bridge.name)} has {start} already, with other lengths.")
            elif not (pair.assumed and book.pairs):  # here, someone has recorded the real one
                pairs.append(pair)
        return pairs

    def _readings(self, rows: list[ReadingsRow], mounts: list[PairHistory], last_sequence: int) -> list[Reading]:
        only = mounts[0].pair.id if len(mounts) == 1 else ""
        readings = [reading_of(row, only, n, key) for row, n, key in zip(rows, count(last_sequence + 1), self._ids)]
        mount_of = {mount.pair.id: mount for mount in mounts}
        for index, (row, reading) in enumerate(zip(rows, readings, strict=True)) if not only else ():
            named = (
                m.pair
                for m in pairs_installed_on(mounts, row.day)
                if (m.pair.installed_on or date.min) == row.extras.pair
            )
            pair = next(named, None) or pair_of_reading(mounts, reading)
            readings[index] = reading._replace(pair_id=pair.id)
            mount_of[pair.id].readings.append(readings[index])
        return readings

    def _new_book(self, rows: list[ReadingsRow]) -> Logbook:
        about = {_ABOUT(row.extras) for row in rows}
        type_name, unit, notes, state = (
            max(texts, key=lambda text: (len(text), text)) for texts in zip(*about, strict=True)
        )
        if len({name_key(texts[0]) for texts in about} - {""}) > 1:
            self._refuse(rows[0], f"{quoted(rows[0].name)} has more than one bridge type in the file.")
        bridge_type = self._type(type_name, rows[0])
        kind, states = ASSEMBLY if rows[0].lab else BRIDGE, state.split()
        bridge = Bridge(rows[0].name, bridge_type.id, kind, unit, notes, RETIRED in states, SIMULATED in states)
        self.result.bridges.append(bridge._replace(id=next(self._ids)))
        return Logbook(self.result.bridges[-1], bridge_type, self._calibrations, [], [], [])

    def _known_book(self, book: Logbook, rows: list[ReadingsRow]) -> Logbook:
        defined = next((row.extras.type_definition for row in rows if row.extras.type_definition), None)
        if defined and defined[0] != book.bridge_type.model:
            message = f"The file has another bridge type for {book.bridge.name}, which keeps {book.bridge_type.name}."
            self._note("other_type", f"{message} Its figure may differ from the sender's.")
        return book._replace(calibrations=self._calibrations)

    def _type(self, name: str, first: ReadingsRow) -> BridgeType:
        """A type of the same name that is defined otherwise is never used, nor changed: the file's gets a number."""
        by_name = {name_key(item.name): item for item in self._types}
        if (row := self._defined.get(name_key(name))) is None or row.extras.type_definition is None:
            if name and name_key(name) not in by_name:
                message = f"There is no bridge type {quoted(name)}, so its bridges are added as {self._standard.name}."
                self._note("unknown_type", f"{message} Their figures hold only if that is right: edit them if not.")
            return by_name.get(name_key(name), self._standard)
        model, notes = row.extras.type_definition
        for numbered in (f"{name} ({n})" if n > 1 else name for n in count(1)):
            if (known := by_name.get(name_key(numbered))) is None or known.model == model:
                break
        if known is None:
            try:
                require_text(notes + "".join(site.name for site in model.sites), "The type's definition")
                known = BridgeType(clean_name(numbered, "The bridge type"), model, notes, id=new_id())
            except FliError as error:
                self._refuse(first, str(error))
                return self._standard
            self._types.append(known)
            self.result.types.append(known)
            if numbered != name:
                self._note("other_type", f"The file defines {name} otherwise, so its type is added as {numbered}.")
        return known

    def _add_calibration(self, number: int, key: str, calibration: Calibration) -> None:
        if key not in self._calibrations:
            self._calibrations[key] = self.result.calibrations[key] = calibration
        elif self._calibrations[key] != calibration:
            self.result.problems.append(RowProblem(number, "Its calibration has been edited. Export the file again."))

    def _note(self, code: str, message: str) -> None:
        if (note := FliWarning(code, message)) not in self.result.notes[-50:]:
            self.result.notes.append(note)

    def _refuse(self, row: ReadingsRow, message: str) -> None:
        self.result.problems.append(RowProblem(row.number, message))


def _predate(rows: list[ReadingsRow], first: Pair) -> bool:
    """Whether the readings start on earlier coupons: before this installation, or on its day with grown cracks."""
    day = first.installed_on
    if day is None or not (rows := [row for row in rows if row.extras.pair != day]):
        return False
    if rows[0].day != day:
        return (rows[0].day or day) < day
    return any(
        any(broken_of(reading))
        or any(
            (now or 0) > (fresh or 0) + reading.accuracy + first.accuracy
            for now, fresh in zip(lengths_of(reading), lengths_of(first), strict=True)
        )
        for reading in (reading_of(row) for row in rows if row.day == day)
    )
