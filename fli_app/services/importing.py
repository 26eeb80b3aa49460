"""Readings from a file into the database: all of them, or none."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from fli_app.errors import FliError
from fli_app.exchange.readings import Problem, ReadingsFile, Row, interpret
from fli_app.exchange.table import read_table
from fli_app.parsing import quoted
from fli_app.services import rules
from fli_app.services.editing import Entry, consequences, store_all, with_entries
from fli_app.services.mounts import broken_of, cycles_of, date_of, home_of, lengths_of, mounts_of, standard_pair
from fli_app.services.shipped import standard_type
from fli_app.services.workspace import Workspace, exists
from fli_app.solver.calibration import Calibration, standard_calibration, standard_calibration_id, usual_accuracy
from fli_app.store.records import ASSEMBLY, BRIDGE, Bridge, BridgeType, Logbook, Pair, Reading
from fli_app.store.transaction import Transaction, new_id
from fli_app.text import name_key
from fli_app.units import plural

_PROBLEMS_SHOWN = 20
_SAME_LENGTH = 0.0006  # in; more than rounding to 0.001 in or 0.01 mm changes


@dataclass
class Import:
    """What an import adds. `books` are the logbooks of the file's bridges as they are afterwards."""

    bridges: list[Bridge] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    revised: list[Entry] = field(default_factory=list)
    already_there: int = 0
    counts_left_out: list[int] = field(default_factory=list)  # rows recorded already, but not with that count
    books: list[Logbook] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


class _Seen:
    """Measurements so far. The same lengths at the same time are one, though rounded in another unit."""

    def __init__(self, lab: bool) -> None:
        self._when = cycles_of if lab else date_of
        self._records: dict[tuple[str, type, object], list[Pair | Reading]] = defaultdict(list)

    def add(self, bridge_id: str, record: Pair | Reading) -> None:
        self._records[bridge_id, type(record), self._when(record)].append(record)

    def like(self, bridge_id: str, record: Pair | Reading) -> list[Pair | Reading]:
        return [
            other
            for other in self._records.get((bridge_id, type(record), self._when(record)), ())
            if broken_of(other) == broken_of(record)
            and all(
                abs((a or 0) - (b or 0)) < _SAME_LENGTH
                for a, b in zip(lengths_of(other), lengths_of(record), strict=True)
            )
        ]


def read_readings(
    path: Path, unit: str | None = None, name: str | None = None, date_order: str | None = None
) -> ReadingsFile:
    """The file, once every row has passed the rules that need no database."""
    file = interpret(read_table(path), unit, name, date_order)
    problems, kind = list(file.problems), ASSEMBLY if file.lab else BRIDGE
    for row in file.rows:
        try:
            if row.install:
                rules.require_pair(_pair(row, "", file.lab), kind, standard_calibration(), file.units)
            else:
                rules.require_reading(_reading(row, file.lab), kind, standard_calibration(), file.units)
        except FliError as error:
            problems.append(Problem(row.number, str(error)))
    _refuse(problems)
    if not file.rows:
        raise FliError(f"{path.name} has no rows below its header.")
    return file


def import_into(location: str | Path, file: ReadingsFile, source: str, *, dry_run: bool = False) -> Import:
    """Import into the database at `location`. A missing one is created only if something is to be stored."""
    if exists(location):
        return import_readings(Workspace(location), file, source, dry_run=dry_run)
    first = _plan(file, [], _Seen(file.lab), standard_type(), {standard_calibration_id(): standard_calibration()})
    if dry_run:
        return first
    workspace = Workspace(location)
    with workspace.database.writing() as store:
        # Another program may have started on the new file meanwhile.
        result = _plan_for(store, file) if store.all(Bridge) else first
        _store(store, result, workspace.author, source)
    return result


def import_readings(workspace: Workspace, file: ReadingsFile, source: str, *, dry_run: bool = False) -> Import:
    with workspace.database.reading() if dry_run else workspace.database.writing() as store:
        result = _plan_for(store, file)
        if not dry_run:
            _store(store, result, workspace.author, source)
    return result


def _store(store: Transaction, result: Import, author: str, source: str) -> None:
    if result.pairs or result.readings:
        change = store.start_change(author, "imported", source.encode(errors="replace").decode())
        for records in (result.bridges, result.pairs, result.readings):
            store.add(change, records)
        store_all(store, change, result.revised)


def _refuse(problems: list[Problem]) -> None:
    if problems:
        lines = [f"Row {row}: {message}" for row, message in sorted(problems)[:_PROBLEMS_SHOWN]]
        if len(problems) > _PROBLEMS_SHOWN:
            lines.append(f"… and {len(problems) - _PROBLEMS_SHOWN:,} more.")
        raise FliError("\n".join([f"Nothing was imported. The file has {plural(len(problems), 'problem')}:", *lines]))


def _plan_for(store: Transaction, file: ReadingsFile) -> Import:
    names = {name_key(row.name) for row in file.rows}
    known = [bridge.id for bridge in store.all(Bridge) if name_key(bridge.name) in names]
    # A row that was imported before and has since been corrected or voided must not come back.
    past_pairs = store.past(Pair, "bridge_id", known)
    bridge_of = {pair.id: pair.bridge_id for pair in past_pairs}
    seen = _Seen(file.lab)
    for pair in past_pairs:
        seen.add(pair.bridge_id, pair)
    for reading in store.past(Reading, "pair_id", list(bridge_of)):
        seen.add(bridge_of[reading.pair_id], reading)

    bridge_type = store.find(BridgeType, "id", [standard_type().id])[0]
    return _plan(file, store.logbooks(known), seen, bridge_type, store.calibrations())


def _plan(
    file: ReadingsFile, known: list[Logbook], seen: _Seen, bridge_type: BridgeType, calibrations: dict[str, Calibration]
) -> Import:
    """What the file adds to the `known` bridges, and its new ones of `bridge_type`; or a refusal."""
    result, kind = Import(), ASSEMBLY if file.lab else BRIDGE
    books = {name_key(book.bridge.name): book for book in known}
    rows_of = defaultdict(list)
    for row in file.rows:
        rows_of[name_key(row.name)].append(row)
    for key, rows in rows_of.items():
        if key not in books:
            result.bridges.append(Bridge(rows[0].name, bridge_type.id, kind, id=new_id()))
            books[key] = Logbook(result.bridges[-1], bridge_type, calibrations, [], [], [])
        if books[key].bridge.kind == kind:
            _plan_bridge(result, books[key], rows, seen)
        else:
            message = f"{quoted(rows[0].name)} is the name of a {'bridge' if file.lab else 'lab assembly'}."
            result.problems.append(Problem(rows[0].number, message))
    _refuse(result.problems)
    return result


def _plan_bridge(result: Import, book: Logbook, rows: list[Row], seen: _Seen) -> None:
    bridge, lab = book.bridge, book.bridge.kind != BRIDGE
    pairs: list[Pair] = []
    readings: list[Reading] = []
    # The order of a file's rows says nothing, so readings of one day go by their content.
    for row in sorted(rows, key=lambda row: (row.day or date.min, row.cycles or 0, [n or 0 for n in row.lengths])):
        record = _pair(row, bridge.id, lab) if row.install else _reading(row, lab)
        if same := seen.like(bridge.id, record):
            result.already_there += 1
            if row.cycles and row.cycles not in map(cycles_of, same):
                result.counts_left_out.append(row.number)
            continue
        if isinstance(record, Reading):
            readings.append(record)
        elif any(not p.voided and (lab or p.installed_on == record.installed_on) for p in (*book.pairs, *pairs)):
            start = "a start at 0 cycles" if lab else "an installation on this date"
            result.problems.append(
                Problem(row.number, f"{quoted(bridge.name)} has {start} already, with other lengths.")
            )
        else:
            pairs.append(record)
        seen.add(bridge.id, record)

    mounts = mounts_of(with_entries(book, pairs))
    if readings and not mounts and lab:
        message = f"{quoted(bridge.name)} has no row of 0 cycles. Add one with its starting lengths."
        result.problems.append(Problem(rows[0].number, message))
        return
    # Taking the first reading as the start would erase the life used before it.
    if readings and not lab and (not mounts or _predate(readings, mounts[0].pair)):
        pairs.insert(0, standard_pair(bridge.id, None))
        mounts = mounts_of(with_entries(book, pairs))
    mount_of = {mount.pair.id: mount for mount in mounts}
    last_sequence = max((reading.sequence for reading in book.readings), default=0)
    for index, reading in enumerate(readings):
        pair_id = home_of(mounts, reading).id
        readings[index] = reading._replace(pair_id=pair_id, sequence=last_sequence + 1 + index, id=new_id())
        mount_of[pair_id].readings.append(readings[index])

    after = with_entries(book, [*pairs, *readings])
    stored = {entry.id for entry in book.entries}
    revised = [entry for entry in consequences(book, after) if entry.id in stored] if pairs and stored else []
    result.pairs += pairs
    result.readings += readings
    result.revised += revised
    result.books.append(with_entries(after, revised))


def _predate(readings: list[Reading], first: Pair) -> bool:
    """Whether the readings start on earlier coupons: before this installation, or on its day with longer cracks."""
    day, oldest = first.installed_on, readings[0]
    if day is None or oldest.taken_on != day:
        return day is not None and (oldest.taken_on or day) < day
    later = next((reading for reading in readings if reading.taken_on != day), oldest)
    both = zip(lengths_of(oldest), lengths_of(later), strict=True)
    return all(was and now and now < was - oldest.accuracy - later.accuracy for was, now in both)


def _pair(row: Row, bridge_id: str, lab: bool) -> Pair:
    al2024, al6061 = row.lengths
    if al2024 is None or al6061 is None:
        raise FliError("An installation needs both crack lengths.")
    if row.cycles:
        raise FliError(f"An installation has a count of {row.cycles:,}. Count from 0 for each new pair.")
    standard = standard_pair(bridge_id, row.day)
    return standard._replace(
        al2024=al2024,
        al6061=al6061,
        accuracy=_accuracy(row, lab),
        precrack_stress=standard.precrack_stress if row.precrack_stress is None else row.precrack_stress,
        inspector=row.inspector,
        notes=row.notes,
        assumed=False,
    )


def _reading(row: Row, lab: bool) -> Reading:
    return Reading(
        "",
        row.day,
        *row.lengths,
        row.cycles,
        _accuracy(row, lab),
        *row.broken,
        row.applied_stress,
        row.inspector,
        row.notes,
    )


def _accuracy(row: Row, lab: bool) -> float:
    return row.accuracy if row.accuracy is not None else usual_accuracy(lab=lab)
