"""The records as the services read and add them, within one transaction."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from operator import attrgetter
from typing import Any

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key
from fli_app.records.bridges import (
    KINDS_ON_BRIDGE,
    SAME,
    AnyRecord,
    Bridge,
    BridgeType,
    Change,
    IdentityDecision,
    Link,
    Logbook,
    Pair,
    Reading,
    Record,
    Revision,
)
from fli_app.records.ids import new_id, new_ids
from fli_app.solver.calibration import Calibration
from fli_app.store import tables
from fli_app.store.bridge_names import BridgeNamesReader
from fli_app.store.current import CurrentRecords
from fli_app.store.folded_records import FoldedNamedRecords
from fli_app.store.folding import ASPECTS, fold
from fli_app.store.group_folding import PARENT_FIELD
from fli_app.store.groups import IdGroups
from fli_app.store.rows import StoredRows

CHANGED_ELSEWHERE = "This record was changed elsewhere in the meantime. Look at it again, then retry."
_LONGEST_CLOCK_TICK = timedelta(milliseconds=20)


class _Clock:
    """Gives the time of a change, in UTC.

    Windows' clock ticks only every 16 ms, so changes within one tick are set a microsecond apart to keep their order.
    """

    _last = datetime.min

    def now(self) -> datetime:
        now = datetime.now(UTC).replace(tzinfo=None)
        in_same_tick = now <= self._last < now + _LONGEST_CLOCK_TICK
        if in_same_tick:
            self._last += timedelta(microseconds=1)
        else:
            self._last = now
        return self._last


_CLOCK = _Clock()


class Transaction:
    """Reads and adds records within one transaction of a database.

    A record that several laptops entered is read as one, and a change to it goes to every laptop's copy.
    """

    def __init__(self, rows: StoredRows) -> None:
        self.rows = rows
        self.names_reader = BridgeNamesReader()  # a job that takes several transactions can share one

    @property
    def current(self) -> CurrentRecords:
        """A reader of the folded records. It is new each time, since it caches what a later write could change."""
        return CurrentRecords(self.rows, self.names_reader)

    def bridge_types(self) -> list[BridgeType]:
        return self.current.types().records

    def bridge_type(self, type_id: str) -> BridgeType:
        """Read one bridge type, by the id that any laptop gave it."""
        types = self.current.types()
        group_id = types.groups.of(type_id)
        bridge_type: BridgeType = next(record for record in types.records if record.id == group_id)
        return bridge_type

    def bridges(self) -> list[Bridge]:
        """Read the bridges and lab assemblies, without those whose import was undone."""
        return [bridge for bridge in self.current.bridges().records if not bridge.voided]

    def bridges_by_name(self) -> dict[str, list[Bridge]]:
        """Give the bridges and lab assemblies by the `name_key` of each name that they answer to.

        A bridge answers to its own name, and to those of the bridges that were joined to it. Only changes on two
        laptops can give one name to two bridges.
        """
        bridges = self.current.bridges()
        joined_names = self.current.joined_names(bridges)
        by_own_name = defaultdict(list)
        by_joined_name = defaultdict(list)
        for bridge in bridges.records:
            if not bridge.voided:
                by_own_name[name_key(bridge.name)].append(bridge)
                for name in joined_names.get(bridge.id, ()):
                    by_joined_name[name_key(name)].append(bridge)
        return {**by_joined_name, **by_own_name}

    def change_ids(self) -> set[str]:
        return {row.id for row in self.rows.select(sa.select(tables.changes.c.id))}

    def is_empty(self) -> bool:
        """Tell whether the database holds only what came with the program, which is one change."""
        return len(self.rows.select(sa.select(tables.changes.c.id).limit(2))) < 2

    def calibrations(self) -> dict[str, Calibration]:
        """Read every calibration, by its id."""
        query = sa.select(tables.calibrations.c.id, tables.calibrations.c.definition)
        return {row.id: row.definition for row in self.rows.select(query)}

    def logbooks(self, bridge_ids: Sequence[str]) -> list[Logbook]:
        """Read these bridges' logbooks as they are stored. `services.assessment.logbooks` makes them fit to assess."""
        return self.current.logbooks(bridge_ids, self.calibrations())

    def entry_revisions(self, bridge_ids: Sequence[str]) -> dict[str, list[Revision]]:
        """Read every revision of these bridges' entries, by bridge. A bridge that has none gives an empty list."""
        bridges = self.current.bridges(bridge_ids)
        wanted_ids = set(bridge_ids)
        members = [member for member in bridges.members if bridges.groups.of(member) in wanted_ids]
        revisions_by_bridge = defaultdict(list)
        for kind in KINDS_ON_BRIDGE:
            for revision in self.rows.revisions(kind, "bridge_id", members):
                revisions_by_bridge[bridges.groups.of(revision.record.bridge_id)].append(revision)

        bridge_of_pair = {}
        for bridge_id, revisions in revisions_by_bridge.items():
            for revision in revisions:
                if isinstance(revision.record, Pair):
                    bridge_of_pair[revision.record.id] = bridge_id

        if self._may_have_parted(bridges):
            # While two bridges were one, a reading may have gone from a pair of the one to a pair of the other.
            # All of its revisions go to the bridge that it is on now.
            readings = self.rows.heads(Reading, "pair_id", list(bridge_of_pair))
            bridge_of_reading = {reading.id: bridge_of_pair[reading.pair_id] for reading in readings}
            for revision in self.rows.revisions(Reading, "id", list(bridge_of_reading)):
                revisions_by_bridge[bridge_of_reading[revision.record.id]].append(revision)
        else:
            for revision in self.rows.revisions(Reading, "pair_id", list(bridge_of_pair)):
                revisions_by_bridge[bridge_of_pair[revision.record.pair_id]].append(revision)
        return revisions_by_bridge

    def revisions(self, record: AnyRecord) -> list[tuple[Change, Any]]:
        """List a record's states from every laptop, oldest first, each with the change that made it."""
        kind: Any = type(record)
        members = self._stored_ids_behind(record) or [record.id]
        revisions = self.rows.revisions(kind, "id", members)
        change_by_id = self.rows.changes_of(revisions)

        def time_order(revision: Revision) -> tuple[datetime, str]:
            return change_by_id[revision.change_id].made_at, revision.record.revision

        # Clocks can be wrong, so within a line the order comes from the line itself.
        successors = defaultdict(list)
        for revision in sorted(revisions, key=time_order):
            successors[revision.supersedes].append(revision)
        ordered = successors.pop(None, [])
        for revision in ordered:  # the list grows as it is walked, so that successors of successors are reached
            ordered += successors.pop(revision.record.revision, [])
        return [(change_by_id[revision.change_id], revision.record) for revision in ordered]

    def start_change(self, author: str, action: str, reason: str = "", change_id: str | None = None) -> str:
        """Store who is making a change, when and why. Return its id, which every row of the change must name."""
        change = Change(id=change_id or new_id(), made_at=_CLOCK.now(), author=author, action=action, reason=reason)
        self.rows.insert(tables.changes, Change._fields, [change])
        return change.id

    def add_calibration(self, change_id: str, calibration_id: str, calibration: Calibration) -> None:
        self.rows.insert(
            tables.calibrations, ("id", "definition"), [(calibration_id, calibration)], change_id=change_id
        )

    def add_links(self, change_id: str, kind: type, links: Iterable[Link]) -> None:
        subject = tables.TABLE_OF[kind].name
        self.rows.insert(tables.links, Link._fields, sorted(links), subject=subject, change_id=change_id)

    def add(self, change_id: str, records: Sequence[AnyRecord], progress: Progress = silent) -> None:
        """Store new records of one kind. Each brings its `id`, which is also the key of its first revision."""
        if not records:
            return
        table = tables.TABLE_OF[type(records[0])]
        rows = [(*record[:-1], record.id) for record in records]  # a record's last field is its revision
        self.rows.insert(table, records[0]._fields, rows, progress, change_id=change_id)

    def supersede(self, change_id: str, heads: Sequence[AnyRecord]) -> None:
        """Store each of these records, which are of one kind, as the successor of the stored revision that it names."""
        if not heads:
            return
        table = tables.TABLE_OF[type(heads[0])]
        names = (*heads[0]._fields, "supersedes")
        # A record's last field is its revision. That gets a new key, and the old key goes into `supersedes`.
        rows = [(*head[:-1], new_key, head.revision) for head, new_key in zip(heads, new_ids(), strict=False)]
        self.rows.insert(table, names, rows, change_id=change_id)

    def save(self, change_id: str, record: Record, *, settle: bool = False) -> Record:
        """Store a new record, or supersede the state that `record` was made from. Return it with its new revision.

        It is refused if someone else has changed the record since. A conflict stays as it is, unless this is to
        `settle` it.
        """
        if not record.revision:
            record_id = record.id or new_id()
            self.add(change_id, [record._replace(id=record_id)])
            return record._replace(id=record_id, revision=record_id)

        kind: Any = type(record)
        members = self._stored_ids_behind(record)
        heads = self.rows.heads(kind, "id", members)
        if {head.revision for head in heads} != set(record.revision.split()):
            raise FliError(CHANGED_ELSEWHERE)

        # Each head gets a successor with the new values, except in the fields where it keeps its present ones.
        kept_fields = ["id", "revision"]
        if PARENT_FIELD.get(kind) == "bridge_id":
            kept_fields.append("bridge_id")
        nameless_ids = self.current.bridges(members).grouping.nameless_ids if kind is Bridge else set()
        if len(heads) > 1 and not settle:
            kept_fields += self._fields_in_conflict(kind, members)
        successors = []
        for head in heads:
            kept_values = {field: getattr(head, field) for field in kept_fields}
            if head.id in nameless_ids:  # a bridge that was joined to another has its own name again if they part
                kept_values["name"] = head.name
            if isinstance(record, Reading) and self._are_twin_pairs(record.pair_id, head.pair_id):
                kept_values["pair_id"] = head.pair_id  # so that it stays with its own bridge if they part
            successors.append(record._replace(**kept_values))
        self.supersede(change_id, successors)

        new_heads = self.rows.heads(kind, "id", members)
        return record._replace(revision=" ".join(sorted(head.revision for head in new_heads)))

    def _are_twin_pairs(self, pair_id: str, other_id: str) -> bool:
        """Tell whether two stored pairs are one installation that was entered twice."""
        if pair_id == other_id:
            return False
        link = Link.between(pair_id, other_id, SAME)
        return link in self.rows.links(Pair, "first", [link.first])

    def _may_have_parted(self, bridges: FoldedNamedRecords) -> bool:
        """Tell whether any of these bridges is linked to one that is not the same bridge now, or was once joined."""
        if any(len(bridges.groups.of_ends(link)) > 1 for link in bridges.grouping.links):
            return True
        members = set(bridges.members)
        withdrawn = [head for head in self.rows.heads(IdentityDecision) if head.voided]
        return any(decision.first_id in members or decision.second_id in members for decision in withdrawn)

    def _stored_ids_behind(self, record: AnyRecord) -> list[str]:
        """List, sorted, the ids of the stored records that this record was folded from."""
        kind: Any = type(record)
        revisions = self.rows.revisions(kind, "revision", record.revision.split())
        return sorted({revision.record.id for revision in revisions})

    def _fields_in_conflict(self, kind: Any, members: list[str]) -> list[str]:
        """List the fields of each aspect in which the laptops disagree about the record with these stored ids."""
        revisions = self.rows.revisions(kind, "id", members)
        grouping = self.current.bridges(members).grouping if kind is Bridge else None
        type_groups = self.current.types().groups if kind is Bridge else IdGroups()
        sides = fold(self.current.folding.revision_lines(revisions, type_groups, grouping))
        fields: list[str] = []
        for aspect in ASPECTS[kind]:
            values_of = attrgetter(*aspect)
            if len({values_of(side) for side in sides}) > 1:
                fields += aspect
        return fields
