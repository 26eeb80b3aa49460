"""Adds and changes bridges and their entries.

Each function that opens a transaction stores all of its change, or refuses and stores nothing. `units` are those in
which a refusal quotes lengths and stresses.
"""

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
    PairHistory,
    broken_of,
    lengths_of,
    moved_readings,
    pair_histories_of,
    pair_of_reading,
    pairs_installed_on,
    standard_pair,
    voided_empty_pairs,
    with_entries,
)
from fli_app.services.assessment.logbooks import load_logbooks
from fli_app.services.assessment.traffic_log import HEAVIEST_VEHICLE_NOTE
from fli_app.services.editing import rules
from fli_app.services.editing.workspace import Workspace
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.member import on_member
from fli_app.store.transaction import Transaction

REASON_NEEDED = "The reason is empty. Say why, for whoever checks the record later."


def save_bridge(
    workspace: Workspace, bridge: Bridge, entries: Iterable[Pair | Service] = (), units: Units = INCH
) -> Bridge:
    """Add, edit or retire a bridge, and return it as stored. A new one may bring its first `entries`."""
    bridge = bridge._replace(name=clean_name(bridge.name, "The name"), unit=" ".join(bridge.unit.split()))
    require_text(bridge.unit + bridge.notes, "The unit or note")
    with workspace.database.writing() as store:
        _require_free_name(bridge, store.bridges_by_name().get(name_key(bridge.name), []))
        require_settled(bridge, store.current.bridges([bridge.id]).conflicts)
        action = "edited" if bridge.revision else "added"
        change_id = start_change(store, workspace, action, reason="")
        bridge = store.save(change_id, bridge)
        first_entries: list[Entry] = [entry._replace(bridge_id=bridge.id) for entry in entries]
        record_in_turn(store, change_id, bridge.id, first_entries, units=units)
    return bridge


def record_entries(workspace: Workspace, bridge_id: str, entries: list[Entry], units: Units = INCH) -> None:
    """Record several new entries together, such as a new pair and the old one's last reading."""
    with workspace.database.writing() as store:
        change_id = start_change(store, workspace, "recorded", reason="")
        record_in_turn(store, change_id, bridge_id, entries, units=units)


def save_entry(workspace: Workspace, bridge_id: str, entry: Entry, reason: str = "", units: Units = INCH) -> None:
    """Record an entry of any kind. One that is stored already is corrected, voided or restored."""
    with workspace.database.writing() as store:
        logbook = load_logbooks(store, [bridge_id])[0]
        require_settled(entry, logbook.conflicts)
        before = next((stored for stored in logbook.entries if stored.id == entry.id), None)
        if before is None:
            action = "recorded"
        elif before.voided != entry.voided:
            action = "voided" if entry.voided else "restored"
        else:
            action = "corrected"
            if entry == before:
                raise FliError("Nothing was changed.")
            if not isinstance(entry, Service) and _measurement(entry) != _measurement(before):
                entry = entry._replace(confirmed="")  # a confirmation holds only for the values that were checked
            if isinstance(entry, Reading) and isinstance(before, Reading) and entry.lot != before.lot:
                entry = entry._replace(confirmed="")
        entries = entries_to_store(logbook, entry, units)
        if action in ("corrected", "voided") and not reason.strip():
            raise FliError(REASON_NEEDED)

        # To void one of two entries that may be one is to choose the other. That settles their conflict, and the
        # chosen entry is stored again, so that the opposite choice on another laptop is a conflict.
        if action == "voided":
            ids_in_conflict = _ids_in_conflicts_of(entry, logbook.conflicts)
            if ids_in_conflict:
                action = SETTLED
                chosen_ids = ids_in_conflict - {changed.id for changed in entries}
                entries += [other for other in logbook.entries if other.id in chosen_ids]
        store_all(store, start_change(store, workspace, action, reason), entries)


def confirm(
    workspace: Workspace, entry: Pair | Reading | LoggedTraffic, codes: Iterable[str], reason: str = ""
) -> None:
    """Record that someone has checked the doubts with these codes, and found the entry right."""
    confirmed = " ".join(sorted({*entry.confirmed.split(), *codes}))
    with workspace.database.writing() as store:
        change_id = start_change(store, workspace, "confirmed", reason)
        store_all(store, change_id, [entry._replace(confirmed=confirmed)])


def entries_to_store(logbook: Logbook, entry: Entry, units: Units) -> list[Entry]:
    """Check an entry against the rules, and list, in order, all that has to be stored for it. Nothing is stored here.

    Besides the entry, that may be an assumed pair for a first reading, readings that go to another pair, traffic that
    follows a reading to a new date, and the void of an assumed pair that is left with no reading.
    """
    entry = entry._replace(id=entry.id or new_id())
    if isinstance(entry, Service):
        if not entry.voided:
            rules.require_service(entry, _in_member_stress(logbook, standard_calibration()), units)
        return [entry]
    if isinstance(entry, LoggedTraffic):
        rules.require_traffic_log(logbook.bridge.kind)
        if not entry.voided:
            rules.require_traffic(entry, _in_member_stress(logbook, standard_calibration()), units)
            rules.require_known_stress(entry, logbook.bridge_type.model)
        return [entry]
    if isinstance(entry, Pair):
        _require_pair_fits(logbook, entry)
        rules.require_pair(entry, logbook.bridge.kind, logbook.calibrations[entry.calibration_id], units)
        return [entry, *consequences_of_pair_change(logbook, with_entries(logbook, [entry]))]
    entries = [entry] if entry.voided else _entries_for_reading(logbook, entry, units)
    return [*entries, *voided_empty_pairs(with_entries(logbook, entries))]


def consequences_of_pair_change(before: Logbook, after: Logbook) -> list[Entry]:
    """List what else changes when a bridge's pairs change from `before` to `after`.

    Readings follow the pair of their date, and an assumed pair that is left with no reading is voided.
    """
    moved = moved_readings(before, after)
    return [*moved, *voided_empty_pairs(with_entries(after, moved))]


def start_change(store: Transaction, workspace: Workspace, action: str, reason: str) -> str:
    """Start a change in the name of the workspace's author, and return its id."""
    require_text(workspace.author + reason, "The name or reason")
    return store.start_change(workspace.author, action, reason.strip())


def store_all(store: Transaction, change_id: str, entries: Iterable[Any]) -> None:
    """Save these entries, in order and unchecked, as part of the change with this id."""
    for entry in entries:
        store.save(change_id, entry)


def save_revised(store: Transaction, change_id: str, records: Iterable[Any]) -> None:
    """Save many revised records, unchecked, which were read within the same state of the database.

    The readings that only one laptop has are stored together, which is far quicker.
    """
    plain_readings = []
    for record in records:
        if isinstance(record, Reading) and len(record.revision.split()) == 1:
            plain_readings.append(record)
        else:
            store.save(change_id, record)
    store.supersede(change_id, plain_readings)


def record_in_turn(store: Transaction, change_id: str, bridge_id: str, entries: list[Entry], *, units: Units) -> None:
    """Check and store each entry against the logbook as the entries before it have left it."""
    for entry in entries:
        logbook = load_logbooks(store, [bridge_id])[0]
        store_all(store, change_id, entries_to_store(logbook, entry, units))


def _entries_for_reading(logbook: Logbook, reading: Reading, units: Units) -> list[Entry]:
    """Put a reading on its pair and check it. A bridge that has no pair yet is given an assumed one."""
    assumed_pairs: list[Entry] = []
    pair_histories = pair_histories_of(logbook)
    if not pair_histories:
        if logbook.bridge.kind != BRIDGE:
            raise FliError("This assembly has no coupons yet. Install them first, with their starting lengths.")
        assumed_pairs = [standard_pair(logbook.bridge.id, installed_on=None)]
        pair_histories = pair_histories_of(with_entries(logbook, assumed_pairs))

    pair = _pair_for(reading, logbook, pair_histories)
    reading = reading._replace(pair_id=pair.id)
    calibration = _in_member_stress(logbook, logbook.calibrations[pair.calibration_id])
    rules.require_reading(reading, logbook.bridge.kind, calibration, units)
    others = [other for other in logbook.readings if other.id != reading.id and not other.voided]
    if any(other.pair_id == pair.id and _measurement(other) == _measurement(reading) for other in others):
        raise FliError("This reading is recorded already, with the same date and lengths.")

    if not reading.revision:  # a new reading comes after the others of its day
        last_sequence = max((other.sequence for other in logbook.readings), default=0)
        reading = reading._replace(sequence=last_sequence + 1)
    return [*assumed_pairs, reading, *_traffic_moved_with(logbook, reading)]


def _pair_for(reading: Reading, logbook: Logbook, pair_histories: list[PairHistory]) -> Pair:
    """Choose a reading's pair. It keeps the one that it names if that was on the bridge and its date is the same."""
    possible_pairs = {history.pair.id: history.pair for history in pairs_installed_on(pair_histories, reading.taken_on)}
    is_redated = any(stored.id == reading.id and stored.taken_on != reading.taken_on for stored in logbook.readings)
    if is_redated or reading.pair_id not in possible_pairs:
        return pair_of_reading(pair_histories, reading)
    return possible_pairs[reading.pair_id]


def _traffic_moved_with(logbook: Logbook, reading: Reading) -> list[LoggedTraffic]:
    """Move the heaviest vehicle that was given with a reading to that reading's corrected date."""
    before = next((stored for stored in logbook.readings if stored.id == reading.id), None)
    if before is None or reading.taken_on is None or before.taken_on == reading.taken_on:
        return []
    return [
        traffic._replace(ended_on=reading.taken_on)
        for traffic in logbook.traffic
        if traffic.ended_on == before.taken_on and traffic.notes == HEAVIEST_VEHICLE_NOTE and not traffic.voided
    ]


def _in_member_stress(logbook: Logbook, calibration: Calibration) -> Calibration:
    """Restate a calibration in the stress of the member that carries this bridge's coupons."""
    return on_member(calibration, logbook.model.modulus_ratio)


def _measurement(entry: Any) -> tuple[object, ...]:
    """Return what a pair, a reading or logged traffic says was measured, and when, without its notes and the like."""
    if isinstance(entry, Pair):
        return entry.installed_on, *lengths_of(entry)
    if isinstance(entry, LoggedTraffic):
        return entry.ended_on, entry.crossings, entry.vehicle_tons, entry.stress_range
    return entry.taken_on, entry.cycles, *lengths_of(entry), *broken_of(entry)


def _ids_in_conflicts_of(entry: Entry, conflicts: Iterable[Conflict]) -> set[str]:
    """Collect the ids of all sides of the conflicts that this entry is in, the entry itself included."""
    ids = set()
    for conflict in conflicts:
        side_ids = {side.id for side in conflict.sides}
        if entry.id in side_ids:
            ids |= side_ids
    return ids


def _require_pair_fits(logbook: Logbook, pair: Pair) -> None:
    """Refuse a pair that clashes with the bridge's other pairs, or a void that would leave readings with no pair."""
    others = [other for other in logbook.pairs if other.id != pair.id and not other.voided]
    if pair.voided:
        if not others and any(not reading.voided for reading in logbook.readings):
            raise FliError(
                "The readings need this installation of coupons, which is the only one. Correct it, or void them first."
            )
    elif others and logbook.bridge.kind != BRIDGE:
        raise FliError("A lab assembly has one pair of coupons. Correct that pair, or add another assembly.")
    elif any(other.installed_on == pair.installed_on for other in others):
        raise FliError("Coupons were installed on that date already. Correct that installation instead.")


def require_unique_name(record: Bridge | BridgeType, existing: Iterable[Bridge | BridgeType]) -> None:
    key = name_key(record.name)
    for other in existing:
        if other.id != record.id and name_key(other.name) == key:
            retired = " (retired)" if isinstance(other, Bridge) and other.retired else ""
            raise FliError(f"{quoted(other.name)} exists already{retired}. Choose another name.")


def _require_free_name(bridge: Bridge, bridges_of_that_name: list[Bridge]) -> None:
    """Refuse the name of another bridge, or of one that was joined to another. Files may still use that name."""
    require_unique_name(bridge, bridges_of_that_name)
    for other in bridges_of_that_name:
        if other.id != bridge.id:
            raise FliError(
                f"{quoted(bridge.name)} was joined to {quoted(other.name)}, which answers to both names. Choose "
                "another name, or part them into two bridges first."
            )


def require_settled(record: Any, conflicts: Iterable[Conflict]) -> None:
    """Refuse to change a record that has rival versions. A question whether two records are one is no obstacle."""
    if any(conflict.sides[0].id == record.id and not conflict.of_two_records for conflict in conflicts):
        raise FliError("Two laptops disagree about this record. Settle that first, under File ▸ Settle conflicts.")
