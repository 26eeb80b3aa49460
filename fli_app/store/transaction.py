"""What can be read and added within one transaction."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import cache
from typing import Any
from uuid import uuid4

import sqlalchemy as sa

from fli_app.errors import FliError
from fli_app.solver.calibration import Calibration
from fli_app.store import tables
from fli_app.store.records import AnyRecord, Bridge, BridgeType, Change, Logbook, Pair, Reading, Record, Service

_IDS_AT_ONCE = 500


class DamageError(Exception):
    """Something is stored that FLI cannot have written."""


def new_id() -> str:
    return str(uuid4())


@cache
def _current(table: sa.Table, fields: tuple[str, ...]) -> sa.Select[Any]:
    later = table.alias("later")
    superseded = sa.exists().where(later.c.supersedes == table.c.revision)
    return sa.select(*(table.c[field] for field in fields)).where(~superseded)


class Transaction:
    def __init__(self, connection: sa.Connection) -> None:
        self._connection = connection

    def all(self, kind: type[Record]) -> list[Record]:
        """The current state of every record of a kind."""
        return list(map(kind._make, self._rows(_current(tables.TABLE_OF[kind], kind._fields))))

    def find(self, kind: type[Record], column: str, ids: Sequence[str]) -> list[Record]:
        """The current state of the records whose `column` is one of `ids`."""
        return self._select(kind, _current(tables.TABLE_OF[kind], kind._fields), column, ids)

    def past(self, kind: type[Record], column: str, ids: Sequence[str]) -> list[Record]:
        """As `find`, but every revision."""
        table = tables.TABLE_OF[kind]
        return self._select(kind, sa.select(*(table.c[field] for field in kind._fields)), column, ids)

    def _select(self, kind: type[Record], query: sa.Select[Any], column: str, ids: Sequence[str]) -> list[Record]:
        query = query.where(tables.TABLE_OF[kind].c[column].in_(sa.bindparam("ids", expanding=True)))
        found: list[Record] = []
        for first in range(0, len(ids), _IDS_AT_ONCE):
            found += map(kind._make, self._rows(query, ids=ids[first : first + _IDS_AT_ONCE]))
        return found

    def _rows(self, query: sa.Executable, **values: object) -> Sequence[Any]:
        try:
            return self._connection.execute(query, values).all()
        except (ValueError, TypeError) as error:
            raise DamageError(str(error)) from error

    def calibrations(self) -> dict[str, Calibration]:
        query = sa.select(tables.calibrations.c.id, tables.calibrations.c.definition)
        return {row.id: row.definition for row in self._rows(query)}

    def logbooks(self, bridge_ids: Sequence[str]) -> list[Logbook]:
        types = {bridge_type.id: bridge_type for bridge_type in self.all(BridgeType)}
        calibrations = self.calibrations()
        books = {
            bridge.id: Logbook(bridge, types[bridge.type_id], calibrations, [], [], [])
            for bridge in self.find(Bridge, "id", bridge_ids)
        }
        readings_of = {}
        for pair in self.find(Pair, "bridge_id", bridge_ids):
            books[pair.bridge_id].pairs.append(pair)
            readings_of[pair.id] = books[pair.bridge_id].readings
        for reading in self.find(Reading, "pair_id", list(readings_of)):
            readings_of[reading.pair_id].append(reading)
        for service in self.find(Service, "bridge_id", bridge_ids):
            books[service.bridge_id].service.append(service)
        return [books[bridge_id] for bridge_id in bridge_ids]

    def revisions(self, record: AnyRecord) -> list[tuple[Change, Any]]:
        """The record's revisions, oldest first, each with the change that made it."""
        table, size = tables.TABLE_OF[type(record)], len(Change._fields)
        query = (
            sa.select(
                table.c.supersedes,
                *(tables.changes.c[field] for field in Change._fields),
                *(table.c[field] for field in record._fields),
            )
            .join_from(table, tables.changes)
            .where(table.c.id == record.id)
        )
        # Clocks can be wrong, so the order comes from the chain itself.
        after: dict[str | None, list[tuple[Change, Any]]] = {}
        for supersedes, *values in self._rows(query):
            after.setdefault(supersedes, []).append((Change(*values[:size]), type(record)(*values[size:])))
        chain = after.pop(None, [])
        for _, revision in chain:
            chain.extend(after.pop(revision.revision, []))
        return chain

    def start_change(self, author: str, action: str, reason: str = "", change_id: str | None = None) -> str:
        change = Change(change_id or new_id(), datetime.now(UTC).replace(tzinfo=None), author, action, reason)
        self._connection.execute(tables.changes.insert(), change._asdict())
        return change.id

    def add_calibration(self, change_id: str, calibration_id: str, calibration: Calibration) -> None:
        row = {"id": calibration_id, "change_id": change_id, "definition": calibration}
        self._connection.execute(tables.calibrations.insert(), row)

    def add(self, change_id: str, records: Iterable[AnyRecord]) -> None:
        """Store new records of one kind. Each brings its `id`."""
        records = list(records)
        if records:
            rows = [record._asdict() | {"revision": record.id, "change_id": change_id} for record in records]
            self._connection.execute(tables.TABLE_OF[type(records[0])].insert(), rows)

    def save(self, change_id: str, record: Record) -> Record:
        """Store a new record, or supersede the revision that `record` was made from."""
        if not record.revision:
            record_id = record.id or new_id()
            self.add(change_id, [record._replace(id=record_id)])
            return record._replace(id=record_id, revision=record_id)
        if record.revision not in {current.revision for current in self.find(type(record), "id", [record.id])}:
            raise FliError("This record was changed elsewhere in the meantime. Look at it again, then retry.")
        revised = record._replace(revision=new_id())
        row = revised._asdict() | {"supersedes": record.revision, "change_id": change_id}
        self._connection.execute(tables.TABLE_OF[type(record)].insert(), row)
        return revised
