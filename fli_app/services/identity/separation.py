"""Gives two bridges their own entries back, once they are no longer one."""

from collections import defaultdict
from typing import Any

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import abridged_list, plural
from fli_app.records.bridges import Bridge, Pair, Reading, Revision
from fli_app.records.upkeep import UPKEEP_KINDS
from fli_app.services.assessment.record_warnings import entry_name
from fli_app.services.assessment.upkeep_names import upkeep_name
from fli_app.services.identity.outcome import bridge_now
from fli_app.services.identity.reverting import revert
from fli_app.store.groups import IdGroups
from fli_app.store.origins import original_bridge_ids, times_made_one
from fli_app.store.transaction import Transaction


class Separation:
    """Make this while the bridge is still one. Store the decisions that part it, and then call `finish`."""

    def __init__(self, store: Transaction, bridge: Bridge) -> None:
        self._store = store
        self._bridge_kind = bridge.kind
        self.stored_ids = sorted(store.current.bridges([bridge.id]).members_of(bridge.id))
        self._times_made_one = times_made_one(store.rows, self.stored_ids)
        self._revisions = store.entry_revisions([bridge.id])[bridge.id]
        origins = original_bridge_ids(self._revisions)
        self._stored_bridge_of = {
            revision.record.id: origin for revision, origin in zip(self._revisions, origins, strict=True)
        }

    def finish(self, change_id: str) -> list[FliWarning]:
        """Undo what followed from being one bridge, and warn of the entries that may now be on the wrong one."""
        groups = self._store.current.bridges(self.stored_ids).groups
        revert(self._store, change_id, self._settlements_between(groups))
        self._put_readings_back(change_id, groups)
        return self._warnings_of_later_entries(groups)

    def _settlements_between(self, groups: IdGroups) -> list[Revision]:
        """Find the revisions that settled a conflict between the two bridges, such as over their type.

        There was nothing to choose between, so the side that lost must count again.
        """
        settlements = self._store.current.folding.settlements
        revisions_by_change = defaultdict(list)
        for revision in (*self._revisions, *self._store.rows.revisions(Bridge, "id", self.stored_ids)):
            if revision.change_id in settlements:
                revisions_by_change[revision.change_id].append(revision)
        between = []
        for revisions in revisions_by_change.values():
            if len({self._bridge_id_of(revision.record, groups) for revision in revisions}) > 1:
                between += revisions
        return between

    def _put_readings_back(self, change_id: str, groups: IdGroups) -> None:
        """Return each reading that has gone to a pair of the other bridge to the pair that it was first recorded on."""
        first_pair_of = {
            revision.record.id: revision.record.pair_id
            for revision in self._revisions
            if isinstance(revision.record, Reading) and revision.supersedes is None
        }
        pairs = [revision.record for revision in self._revisions if isinstance(revision.record, Pair)]
        bridge_of_pair = {pair.id: groups.of(pair.bridge_id) for pair in pairs}
        strayed = []
        for reading in self._store.rows.heads(Reading, "id", sorted(first_pair_of)):
            first_pair_id = first_pair_of[reading.id]
            if first_pair_id in bridge_of_pair and bridge_of_pair[first_pair_id] != bridge_of_pair.get(reading.pair_id):
                strayed.append(reading._replace(pair_id=first_pair_id))
        self._store.supersede(change_id, strayed)

    def _warnings_of_later_entries(self, groups: IdGroups) -> list[FliWarning]:
        """Name the entries that were recorded or changed while the two were one. Nothing tells whose they are."""
        times = [time for first, second, time in self._times_made_one if groups.of(first) != groups.of(second)]
        if not times:
            return []
        made_one_at = min(times)
        revisions = list(self._revisions)
        for kind in UPKEEP_KINDS:
            revisions += self._store.rows.revisions(kind, "bridge_id", self.stored_ids)
        change_by_id = self._store.rows.changes_of(revisions)
        later_by_bridge = defaultdict(list)
        for revision in sorted(revisions, key=lambda revision: change_by_id[revision.change_id].made_at):
            if change_by_id[revision.change_id].made_at >= made_one_at:
                later_by_bridge[self._bridge_id_of(revision.record, groups)].append(revision.record)

        warnings = []
        for bridge_id, entries in later_by_bridge.items():
            latest_by_id = {entry.id: entry for entry in entries}
            names = [f"the {self._name_of(entry)}" for entry in latest_by_id.values()]
            message = (
                f"{bridge_now(self._store, bridge_id).name} has {plural(len(names), 'entry')} recorded or changed "
                f"since the two were made one: {abridged_list(names)}. "
                "Check them, and move any that belongs to the other bridge. An inspection or a decision must be "
                "recorded again there."
            )
            warnings.append(FliWarning("entered_while_one", message))
        return warnings

    def _name_of(self, record: Any) -> str:
        return upkeep_name(record) if isinstance(record, UPKEEP_KINDS) else entry_name(record, self._bridge_kind)

    def _bridge_id_of(self, record: Any, groups: IdGroups) -> str:
        if isinstance(record, UPKEEP_KINDS):
            return groups.of(record.bridge_id)
        stored_id = record.id if isinstance(record, Bridge) else self._stored_bridge_of[record.id]
        return groups.of(stored_id)
