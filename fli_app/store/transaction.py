"""What can be read and added within one transaction."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.records.bridges import (
    KINDS_ON_BRIDGE,
    AnyRecord,
    Bridge,
    BridgeType,
    Change,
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
from fli_app.store.current import PARENT, CurrentRecords
from fli_app.store.folding import ASPECTS, fold
from fli_app.store.groups import IdGroups
from fli_app.store.rows import StoredRows

CHANGED_ELSEWHERE = "This record was changed elsewhere in the meantime. Look at it again, then retry."


class _Clock:
    """UTC. Windows' clock ticks only every 16 ms, so changes within one tick are set apart to keep their order."""

    _last = datetime.min

    def now(self) -> datetime:
        now = datetime.now(UTC).replace(tzinfo=None)
        in_one_tick = now <= self._last < now + timedelta(milliseconds=20)
        self._last = self._last + timedelta(microseconds=1) if in_one_tick else now
        return self._last


_CLOCK = _Clock()


class Transaction:
    """A record that several laptops hold is read as one, and a change to it goes to all of them."""

    def __init__(self, rows: StoredRows) -> None:
        self.rows = rows

    @property
    def current(self) -> CurrentRecords:
        return CurrentRecords(self.rows)

    def bridge_types(self) -> list[BridgeType]:
        return self.current.types().records

    def bridge_type(self, type_id: str) -> BridgeType:
        types = self.current.types()
        found: BridgeType = next(item for item in types.records if item.id == types.groups.of(type_id))
        return found

    def bridges(self) -> list[Bridge]:
        """Without those whose import was taken back."""
        return [bridge for bridge in self.current.bridges().records if not bridge.voided]

    def change_ids(self) -> set[str]:
        return {row.id for row in self.rows.select(sa.select(tables.changes.c.id))}

    def is_empty(self) -> bool:
        """Whether it holds only what came with the program."""
        return len(self.rows.select(sa.select(tables.changes.c.id).limit(2))) < 2

    def calibrations(self) -> dict[str, Calibration]:
        query = sa.select(tables.calibrations.c.id, tables.calibrations.c.definition)
        return {row.id: row.definition for row in self.rows.select(query)}

    def logbooks(self, bridge_ids: Sequence[str]) -> list[Logbook]:
        """As stored. `services.logbooks` makes them fit to assess."""
        return self.current.logbooks(bridge_ids, self.calibrations())

    def past(self, bridge_ids: Sequence[str]) -> dict[str, list[Revision]]:
        """Every revision of each bridge's entries."""
        bridges, found = self.current.bridges(bridge_ids), defaultdict(list)
        wanted = set(bridge_ids)
        members = [member for member in bridges.members if bridges.groups.of(member) in wanted]
        for kind in KINDS_ON_BRIDGE:
            for revision in self.rows.revisions(kind, "bridge_id", members):
                found[bridges.groups.of(revision.record.bridge_id)].append(revision)
        bridge_of = {r.record.id: bridge for bridge, own in found.items() for r in own if isinstance(r.record, Pair)}
        if any(
            bridges.groups.of(k.first) != bridges.groups.of(k.second)
            for k in self.rows.links(Bridge, "first", bridges.members)
        ):
            # While two bridges were one, a reading may have gone from a pair of the one to a pair of the other.
            home = {r.id: bridge_of[r.pair_id] for r in self.rows.heads(Reading, "pair_id", list(bridge_of))}
            for revision in self.rows.revisions(Reading, "id", list(home)):
                found[home[revision.record.id]].append(revision)
        else:
            for revision in self.rows.revisions(Reading, "pair_id", list(bridge_of)):
                found[bridge_of[revision.record.pair_id]].append(revision)
        return found

    def revisions(self, record: AnyRecord) -> list[tuple[Change, Any]]:
        """The record's revisions from every laptop, oldest first, each with the change that made it."""
        kind: Any = type(record)
        members = {head.id for head in self._behind(record)} or {record.id}
        revisions = self.rows.revisions(kind, "id", sorted(members))
        changes = self.rows.changes_of(revisions)
        # Clocks can be wrong, so within a line the order comes from the line itself.
        after = defaultdict(list)
        for revision in sorted(revisions, key=lambda r: (changes[r.change_id].made_at, r.record.revision)):
            after[revision.supersedes].append(revision)
        ordered = after.pop(None, [])
        for revision in ordered:
            ordered += after.pop(revision.record.revision, [])
        return [(changes[revision.change_id], revision.record) for revision in ordered]

    def start_change(self, author: str, action: str, reason: str = "", change_id: str | None = None) -> str:
        change = Change(change_id or new_id(), _CLOCK.now(), author, action, reason)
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
        """Store new records of one kind. Each brings its `id`."""
        if records:
            rows = [(*record[:-1], record.id) for record in records]
            self.rows.insert(tables.TABLE_OF[type(records[0])], records[0]._fields, rows, progress, change_id=change_id)

    def supersede(self, change_id: str, heads: Sequence[AnyRecord]) -> None:
        """Store each of these, which are of one kind, as the successor of the stored revision that it names."""
        if heads:
            rows = [(*head[:-1], key, head.revision) for head, key in zip(heads, new_ids(), strict=False)]
            names = (*heads[0]._fields, "supersedes")
            self.rows.insert(tables.TABLE_OF[type(heads[0])], names, rows, change_id=change_id)

    def save(self, change_id: str, record: Record, *, settle: bool = False) -> Record:
        """Store a new record, or supersede the state that `record` was made from.

        A conflict stays as it is, unless this is to `settle` it.
        """
        if not record.revision:
            record_id = record.id or new_id()
            self.add(change_id, [record._replace(id=record_id)])
            return record._replace(id=record_id, revision=record_id)
        kind: Any = type(record)
        members = sorted({head.id for head in self._behind(record)})
        heads = self.rows.heads(kind, "id", members)
        if {head.revision for head in heads} != set(record.revision.split()):
            raise FliError(CHANGED_ELSEWHERE)
        kept = ["id", "revision", *["bridge_id"] * (PARENT.get(kind) == "bridge_id")]
        if len(heads) > 1 and not settle:
            sides = fold(self.current.lines(self.rows.revisions(kind, "id", members), self._parents(kind)))
            for aspect in ASPECTS[kind]:
                if len({tuple(getattr(side, field) for field in aspect) for side in sides}) > 1:
                    kept += aspect
        self.supersede(change_id, [record._replace(**{f: getattr(head, f) for f in kept}) for head in heads])
        return record._replace(revision=" ".join(sorted(h.revision for h in self.rows.heads(kind, "id", members))))

    def _behind(self, record: AnyRecord) -> list[Any]:
        """The stored revisions that a record was made from."""
        kind: Any = type(record)
        return [revision.record for revision in self.rows.revisions(kind, "revision", record.revision.split())]

    def _parents(self, kind: type) -> IdGroups:
        return self.current.types().groups if kind is Bridge else IdGroups()
