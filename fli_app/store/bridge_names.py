"""Reads every name that any stored bridge has or has had."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import sqlalchemy as sa

from fli_app.common.similar_names import NameIndex
from fli_app.store import tables
from fli_app.store.rows import StoredRows

_COUNT_QUERY = sa.select(sa.func.count()).select_from(tables.bridges)
_NAMES_QUERY = sa.select(tables.bridges.c.id, tables.bridges.c.name)


class NameMatch(NamedTuple):
    """A name of one stored bridge that is similar to a name of another."""

    stored_id: str
    name: str
    other_id: str
    other_name: str


class BridgeNames:
    """The names of the stored bridges, present and former. Voided bridges are included."""

    def __init__(self, ids_and_names: Sequence[tuple[str, str]]) -> None:
        self.index: NameIndex[str] = NameIndex()  # the values are stored ids
        self._names_by_id = defaultdict(list)
        for stored_id, name in sorted(set(ids_and_names)):
            self.index.add(name, stored_id)
            self._names_by_id[stored_id].append(name)

    def matches_of(self, stored_ids: Iterable[str]) -> list[NameMatch]:
        """List each name of these stored bridges that is similar to a name of any other."""
        matches = []
        for stored_id in stored_ids:
            for name in self._names_by_id[stored_id]:
                for other_name, other_id in self.index.similar_to(name):
                    if other_id != stored_id:
                        matches.append(NameMatch(stored_id, name, other_id, other_name))
        return matches


class BridgeNamesReader:
    """Reads the names once for a job that takes a fleet in many chunks, and again only if a bridge has been saved."""

    def __init__(self) -> None:
        self._row_count = 0
        self._names = BridgeNames([])

    def read(self, rows: StoredRows) -> BridgeNames:
        [(row_count,)] = rows.select(_COUNT_QUERY)
        if row_count != self._row_count:  # rows are only ever added
            self._row_count = row_count
            self._names = _indexed(tuple(map(tuple, rows.select(_NAMES_QUERY))))
        return self._names


@lru_cache(maxsize=1)
def _indexed(ids_and_names: tuple[tuple[str, str], ...]) -> BridgeNames:
    """To index the names takes several times as long as to read them, and they seldom change."""
    return BridgeNames(ids_and_names)
