"""Adding and changing records. Each function stores all of its change, or refuses and stores nothing."""

from collections.abc import Iterable
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key, require_text
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import (
    BRIDGE,
    SETTLED,
    Bridge,
    BridgeType,
    Conflict,
    Entry,
    Logbook,
    LoggedTraffic,
    Pair,
    Reading,
    Service,
)
from fli_app.records.ids import new_id
from fli_app.records.pair_histories import (
    broken_of,
    emptied,
    lengths_of,
    moved_readings,
    pair_histories_of,
    pair_of_reading,
    pairs_installed_on,
    standard_pair,
    with_entries,
)
from fli_app.services.assessment.logbooks import load
from fli_app.services.assessment.traffic_log import WITH_READING
from fli_app.services.editing import rules
from fli_app.services.editing.workspace import Workspace
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.member import on_member
from fli_app.store.transaction import Transaction

REASON_NEEDED = "The reason is empty. Say why, for whoever checks the record later."


def save_type(workspace: Workspace, bridge_type: BridgeType, reason: str = "") -> BridgeType:
    bridge_type = bridge_type._replace(name=clean_name(bridge_type.name, "The type's name"))
    require_text(bridge_type.notes + "".join(site.name for site in bridge_type.model.sites), "A name or note")
    with workspace.database.writing() as store:
        _require_unique(bridge_type, store.bridge_types())
        _require_settled(bridge_type, store.current.types().conflicts)
        action = "edited" if bridge_type.revision else "added"
        return store.save(start_change(store, workspace, action, reason), bridge_type)


def save_bridge(
    workspace: Workspace, bridge: Bridge, entries: Iterable[Pair | Service] = (), units: Units = INCH
) -> Bridge:
    """Add, edit or retire a bridge. A new one may bring its first `entries`."""
    bridge = bridge._replace(name=clean_name(bridge.name, "The name"), unit=" ".join(bridge.unit.split()))
    require_text(bridge.unit + bridge.notes, "The unit or note")
    with workspace.database.writing() as store:
        _require_unique(bridge, store.bridges())
        _require_settled(bridge, store.current.bridges([bridge.id]).conflicts)
        change = start_change(store, workspace, "edited" if bridge.revision else "added", "")
        bridge = store.save(change, bridge)
        _record(store, change, bridge.id, [entry._replace(bridge_id=bridge.id) for entry in entries], units)
    return bridge


def record_entries(workspace: Workspace, bridge_id: str, entries: list[Entry], units: Units = INCH) -> None:
    """Record several new entries together, such as a new pair and the old one's last reading."""
    with workspace.database.writing() as store:
        _record(store, start_change(store, workspace, "recorded", ""), bridge_id, entries, units)


def save_entry(workspace: Workspace, bridge_id: str, entry: Entry, reason: str = "", units: Units = INCH) -> None:
    """Record an entry of any kind. One that is stored already is corrected, voided or restored."""
    with workspace.database.writing() as store:
        book = load(store, [bridge_id])[0]
        _require_settled(entry, book.conflicts)
        before = next((e for e in book.entries if e.id == entry.id), None)
        if before is None:
            action = "recorded"
        elif before.voided != entry.voided:
            action = "voided" if entry.voided else "restored"
        else:
            action = "corrected"
            if entry == before:
                raise FliError("Nothing was changed.")
            if not isinstance(entry, Service) and _measurement(entry) != _measurement(before):
                entry = entry._replace(confirmed="")
        entries = plan(book, entry, units)
        if action in ("corrected", "voided") and not reason.strip():
            raise FliError(REASON_NEEDED)
        # To void one of two entries that may be one is to choose the other.
        rivals = [c.sides for c in book.conflicts if action == "voided" and entry.id in (side.id for side in c.sides)]
        chosen = {side.id for sides in rivals for side in sides} - {changed.id for changed in entries}
        entries += [other for other in book.entries if other.id in chosen]
        store_all(store, start_change(store, workspace, SETTLED if rivals else action, reason), entries)


def confirm(
    workspace: Workspace, entry: Pair | Reading | LoggedTraffic, codes: Iterable[str], reason: str = ""
) -> None:
    """Say that someone has checked these doubts and found the entry right."""
    confirmed = " ".join(sorted({*entry.confirmed.split(), *codes}))
    with workspace.database.writing() as store:
        store_all(store, start_change(store, workspace, "confirmed", reason), [entry._replace(confirmed=confirmed)])


def plan(book: Logbook, entry: Entry, units: Units) -> list[Entry]:
    """All that storing `entry` stores, in order, once it has passed the rules."""
    entry = entry._replace(id=entry.id or new_id())
    if isinstance(entry, Service):
        if not entry.voided:
            rules.require_service(entry, _on_its_member(book, standard_calibration()), units)
        return [entry]
    if isinstance(entry, LoggedTraffic):
        rules.require_traffic_log(book.bridge.kind)
        if not entry.voided:
            rules.require_traffic(entry, _on_its_member(book, standard_calibration()), units)
            rules.require_known_stress(entry, book.bridge_type.model)
        return [entry]
    if isinstance(entry, Pair):
        _require_place(book, entry)
        rules.require_pair(entry, book.bridge.kind, book.calibrations[entry.calibration_id], units)
        return [entry, *consequences(book, with_entries(book, [entry]))]
    entries = [entry] if entry.voided else _plan_reading(book, entry, units)
    return [*entries, *emptied(with_entries(book, entries))]


def consequences(before: Logbook, after: Logbook) -> list[Entry]:
    """Of a change of the pairs: readings follow the pair of their date."""
    moved = moved_readings(before, after)
    return [*moved, *emptied(with_entries(after, moved))]


def store_all(store: Transaction, change: str, entries: Iterable[Any]) -> None:
    for entry in entries:
        store.save(change, entry)


def _record(store: Transaction, change: str, bridge_id: str, entries: list[Entry], units: Units) -> None:
    for entry in entries:
        store_all(store, change, plan(load(store, [bridge_id])[0], entry, units))


def _plan_reading(book: Logbook, reading: Reading, units: Units) -> list[Entry]:
    added: list[Entry] = []
    if not (mounts := pair_histories_of(book)):
        if book.bridge.kind != BRIDGE:
            raise FliError("This assembly has no coupons yet. Install them first, with their starting lengths.")
        added = [standard_pair(book.bridge.id, None)]
        mounts = pair_histories_of(with_entries(book, added))
    possible = {mount.pair.id: mount.pair for mount in pairs_installed_on(mounts, reading.taken_on)}
    redated = any(old.id == reading.id and old.taken_on != reading.taken_on for old in book.readings)
    pair = pair_of_reading(mounts, reading) if redated or reading.pair_id not in possible else possible[reading.pair_id]
    reading = reading._replace(pair_id=pair.id)
    rules.require_reading(
        reading, book.bridge.kind, _on_its_member(book, book.calibrations[pair.calibration_id]), units
    )
    others = [other for other in book.readings if other.id != reading.id and not other.voided]
    if any(other.pair_id == pair.id and _measurement(other) == _measurement(reading) for other in others):
        raise FliError("This reading is recorded already, with the same date and lengths.")
    if not reading.revision:
        reading = reading._replace(sequence=1 + max((other.sequence for other in book.readings), default=0))
    return [*added, reading, *_moved_with(book, reading)]


def _moved_with(book: Logbook, reading: Reading) -> list[LoggedTraffic]:
    """The heaviest vehicle that was given with a reading follows that reading to a corrected date."""
    before = next((old for old in book.readings if old.id == reading.id), None)
    if before is None or reading.taken_on is None or before.taken_on == reading.taken_on:
        return []
    return [
        traffic._replace(ended_on=reading.taken_on)
        for traffic in book.traffic
        if traffic.ended_on == before.taken_on and traffic.notes == WITH_READING and not traffic.voided
    ]


def _on_its_member(book: Logbook, calibration: Calibration) -> Calibration:
    return on_member(calibration, book.model.modulus_ratio)


def _require_place(book: Logbook, pair: Pair) -> None:
    others = [other for other in book.pairs if other.id != pair.id and not other.voided]
    if pair.voided:
        if not others and any(not reading.voided for reading in book.readings):
            raise FliError("The readings need this pair, which is the only one. Correct it, or void them first.")
    elif others and book.bridge.kind != BRIDGE:
        raise FliError("A lab assembly has one pair of coupons. Correct that pair, or add another assembly.")
    elif any(other.installed_on == pair.installed_on for other in others):
        raise FliError("A pair was installed on that date already. Correct that one instead.")


def _measurement(entry: Any) -> tuple[object, ...]:
    if isinstance(entry, Pair):
        return entry.installed_on, *lengths_of(entry)
    if isinstance(entry, LoggedTraffic):
        return entry.ended_on, entry.crossings, entry.vehicle_tons, entry.stress_range
    return entry.taken_on, entry.cycles, *lengths_of(entry), *broken_of(entry)


def _require_unique(record: Bridge | BridgeType, existing: Iterable[Bridge | BridgeType]) -> None:
    key = name_key(record.name)
    for other in existing:
        if other.id != record.id and name_key(other.name) == key:
            retired = " (retired)" if isinstance(other, Bridge) and other.retired else ""
            raise FliError(f"{quoted(other.name)} exists already{retired}. Choose another name.")


def _require_settled(record: Any, conflicts: Iterable[Conflict]) -> None:
    if any(conflict.sides[0].id == record.id and not conflict.of_two_records for conflict in conflicts):
        raise FliError("Two laptops disagree about this record. Settle that first, under File ▸ Settle conflicts.")


def start_change(store: Transaction, workspace: Workspace, action: str, reason: str) -> str:
    require_text(workspace.author + reason, "The name or reason")
    return store.start_change(workspace.author, action, reason.strip())
