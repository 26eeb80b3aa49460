"""Moving an entry that was recorded on the wrong bridge.

The entry is voided where it was, and a copy is recorded on the other bridge, in one change. So the history of both
bridges shows the move, and importing the same file again does not bring the entry back.
"""

from datetime import date
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.common.parsing import quoted
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import MOVED, Bridge, Change, Entry, Logbook, Pair, Reading
from fli_app.records.ids import new_id
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.assessment.logbooks import load_logbooks
from fli_app.services.assessment.record_warnings import entry_name
from fli_app.services.assessment.traffic_log import HEAVIEST_VEHICLE_NOTE
from fli_app.services.editing.changes import entries_to_store, store_all
from fli_app.services.editing.photos import copy_photos
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity.outcome import (
    FiguresBefore,
    Outcome,
    bridge_now,
    require_two_of_a_kind,
    start_named_change,
)
from fli_app.store.folding import ASPECTS, alike
from fli_app.store.transaction import CHANGED_ELSEWHERE, Transaction


def movable_entries(logbook: Logbook) -> list[Entry]:
    """List a bridge's entries that are not voided: each pair with its readings, then the service and the traffic."""
    entries: list[Entry] = [entry for history in pair_histories_of(logbook) for entry in history.entries]
    for others in (logbook.service, logbook.traffic):
        counting: list[Any] = [entry for entry in others if not entry.voided]
        entries += sorted(counting, key=lambda entry: (entry.ended_on or date.min, entry.id))
    return entries


def readings_of(logbook: Logbook, entry: Entry) -> list[Reading]:
    """List the readings that would go with this entry: those of a pair, and none for any other kind."""
    for history in pair_histories_of(logbook):
        if history.pair.id == entry.id:
            return history.readings
    return []


def move_entry(
    workspace: Workspace,
    entry: Entry,
    source_id: str,
    target_id: str,
    reason: str = "",
    *,
    with_readings: bool = True,
    units: Units = INCH,
) -> Outcome:
    """Move an entry from one bridge to another. `units` are those in which a refusal quotes lengths and stresses.

    A pair takes its readings along, unless `with_readings` is false. A reading takes the heaviest vehicle that was
    given with it.
    """
    with workspace.database.writing() as store:
        source = bridge_now(store, source_id)
        target = bridge_now(store, target_id)
        require_two_of_a_kind(source, target)
        [logbook] = load_logbooks(store, [source.id])
        entries = _entries_to_move(logbook, entry, with_readings=with_readings)
        what = f"the {entry_name(entry, source.kind)}"
        reading_count = sum(isinstance(other, Reading) for other in entries[1:])
        if reading_count:
            what += f", with {plural(reading_count, 'reading')},"

        if isinstance(entry, Pair) and not reading_count and _is_needless(entry, load_logbooks(store, [target.id])[0]):
            raise FliError(f"{quoted(target.name)} has this installation already. Void it here instead.")

        figures_before = FiguresBefore(store, [source.id, target.id])
        subject = f"{what} from {source.name} to {target.name}"
        change_id = start_named_change(store, workspace, MOVED, subject, reason)
        for moving in entries:
            copy_id = _record_copy(store, change_id, moving, target, units)
            if isinstance(moving, Reading):
                copy_photos(store, change_id, moving, bridge_id=target.id, subject_id=copy_id)
        for moving in reversed(entries):  # a pair can be voided only after its readings
            _void(store, change_id, moving.id, source, units)
        return Outcome(
            summary=f"Moved {what} from {quoted(source.name)} to {quoted(target.name)}.",
            bridge_ids=[source.id, target.id],
            warnings=tuple(figures_before.lowered("Check that this is right, or undo the move.")),
        )


def copy_made_by(store: Transaction, move: Change, moved_entry: Any) -> tuple[Bridge, Any] | None:
    """Find the copy that a move made of an entry, as it stands now, with its bridge. None if it no longer counts."""
    kind = type(moved_entry)
    added = [
        revision.record for revision in store.rows.revisions(kind, "change_id", [move.id]) if not revision.supersedes
    ]
    for copy in added:
        if alike(copy, moved_entry._replace(voided=False), ASPECTS[kind][0]):
            holder = store.rows.heads(Pair, "id", [copy.pair_id])[0] if kind is Reading else copy
            [logbook] = load_logbooks(store, [holder.bridge_id])
            revisions = {head.revision for head in store.rows.heads(kind, "id", [copy.id])}
            for entry in logbook.entries:
                if not entry.voided and revisions.issubset(entry.revision.split()):
                    return logbook.bridge, entry
    return None


def correct_copy(store: Transaction, change_id: str, bridge: Bridge, copy: Any, corrected: Any) -> None:
    """Give a moved entry's copy the values to which another laptop has corrected the entry itself."""
    values = {field: getattr(corrected, field) for aspect in ASPECTS[type(copy)] for field in aspect}
    [logbook] = load_logbooks(store, [bridge.id])
    store_all(store, change_id, entries_to_store(logbook, copy._replace(**values), INCH))


def _entries_to_move(logbook: Logbook, entry: Entry, *, with_readings: bool) -> list[Entry]:
    """List the entry and, after it, all that goes with it."""
    if entry not in logbook.entries:
        raise FliError(CHANGED_ELSEWHERE)
    if entry.voided:
        raise FliError("This entry is voided. Restore it first.")
    entries: list[Entry] = [entry]
    if with_readings:
        entries += readings_of(logbook, entry)
    days_read = {moving.taken_on for moving in entries if isinstance(moving, Reading)}
    moving_ids = {moving.id for moving in entries}
    days_still_read = {
        reading.taken_on for reading in logbook.readings if not reading.voided and reading.id not in moving_ids
    }
    for traffic in logbook.traffic:
        is_of_moving_reading = (
            traffic.notes == HEAVIEST_VEHICLE_NOTE and traffic.ended_on in days_read - days_still_read
        )
        if is_of_moving_reading and not traffic.voided:
            entries.append(traffic)

    disputed_ids = {conflict.sides[0].id for conflict in logbook.conflicts if not conflict.of_two_records}
    if any(moving.id in disputed_ids for moving in entries):
        raise FliError("Two laptops disagree about this entry, or about one that goes with it. Settle that first.")
    return entries


def _record_copy(store: Transaction, change_id: str, entry: Any, target: Bridge, units: Units) -> str:
    """Record a copy of an entry on the target, and return its id. That is empty if no copy is needed."""
    [logbook] = load_logbooks(store, [target.id])
    copy = entry._replace(id=new_id(), revision="")
    copy = copy._replace(pair_id="") if isinstance(copy, Reading) else copy._replace(bridge_id=target.id)
    if isinstance(copy, Pair | Reading):
        copy = copy._replace(confirmed="")  # a doubt was confirmed among the other bridge's entries
    if isinstance(copy, Pair) and _is_needless(copy, logbook):
        return ""
    try:
        store_all(store, change_id, entries_to_store(logbook, copy, units))
    except FliError as error:
        what = entry_name(entry, target.kind)
        raise FliError(f"Nothing was moved, since {quoted(target.name)} cannot take the {what}. {error}") from error
    return str(copy.id)


def _is_needless(pair: Pair, logbook: Logbook) -> bool:
    """Whether a bridge has this installation already, or any pair at all in place of an assumed one."""
    pairs = [other for other in logbook.pairs if not other.voided]
    if pair.assumed:
        return bool(pairs)
    return any(alike(pair, other, ASPECTS[Pair][0]) for other in pairs)


def _void(store: Transaction, change_id: str, entry_id: str, source: Bridge, units: Units) -> None:
    [logbook] = load_logbooks(store, [source.id])
    entry = next(entry for entry in logbook.entries if entry.id == entry_id)
    if not entry.voided:  # an assumed pair goes with its last reading
        store_all(store, change_id, entries_to_store(logbook, entry._replace(voided=True), units))
