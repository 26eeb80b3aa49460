"""Notices that a database was replaced or restored between two transactions.

Rows are only ever added, and each belongs to a change. So other programs' ordinary work only adds changes, and a
database that lacks a change which it had is no longer the same.
"""

from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

_ALL_IDS = {
    "sqlite": "SELECT group_concat(id, ' ') FROM changes",
    "postgresql": "SELECT string_agg(id, ' ') FROM changes",
}
# So that the ids cross the network only when they have changed.
_DIGEST_ON_SERVER = "SELECT sha256(convert_to(string_agg(id, ' '), 'UTF8')) FROM changes"


class ChangeIds(NamedTuple):
    """The ids of a database's changes at one moment. The same `digest` means the same ids."""

    digest: object
    ids: frozenset[str]


class LostChanges(NamedTuple):
    """What a database lacks of the one whose place it has taken."""

    total: int
    saved_at: list[datetime]  # the local time of each save of this program that is among them, the earliest first


class KnownChanges:
    """The changes that a database had at its `latest` transaction, and those of them that this program saved."""

    def __init__(self) -> None:
        self.latest = ChangeIds(digest=None, ids=frozenset())
        self._saves: list[tuple[datetime, frozenset[str]]] = []

    @property
    def own_saves(self) -> list[frozenset[str]]:
        """The ids of the changes of each save by this program, the earliest save first."""
        return [change_ids for _moment, change_ids in self._saves]

    def read(self, connection: sa.Connection) -> ChangeIds:
        """Read the changes that this transaction sees."""
        latest = self.latest
        all_ids_query = _ALL_IDS[connection.dialect.name]
        on_server = connection.dialect.name == "postgresql"
        digest = connection.exec_driver_sql(_DIGEST_ON_SERVER if on_server else all_ids_query).scalar()
        if digest == latest.digest:
            return latest
        all_ids = connection.exec_driver_sql(all_ids_query).scalar() if on_server else digest
        return ChangeIds(digest, frozenset((all_ids or "").split()))

    def are_all_in(self, connection: sa.Connection, known_before: ChangeIds) -> bool:
        """Tell whether a transaction sees every change that was known before it began. If so, learn the new ones."""
        present = self.read(connection)
        if present is not known_before and not known_before.ids <= present.ids:
            return False
        if self.latest is known_before:
            self.latest = present
        return True

    def note_saved(self, at_start: ChangeIds, committed: ChangeIds) -> None:
        """Learn what a transaction of this program has committed."""
        added_ids = committed.ids - at_start.ids
        if added_ids:
            self._saves.append((datetime.now(), added_ids))
        self.latest = committed

    def start_again(self, connection: sa.Connection) -> LostChanges:
        """Take the changes that this transaction sees for all there are, and count those that are gone."""
        present = self.read(connection)
        lost_ids = self.latest.ids - present.ids
        self.latest = present
        return LostChanges(len(lost_ids), saved_at=[moment for moment, ids in self._saves if ids & lost_ids])
