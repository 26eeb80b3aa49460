"""Reads every name that any stored bridge has or has had."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sqlalchemy as sa

from fli_app.common.similar_names import NameIndex
from fli_app.store import tables
from fli_app.store.rows import StoredRows

_COUNT_QUERY = sa.select(sa.func.count()).select_from(tables.bridges)
_NAMES_QUERY = sa.select(tables.bridges.c.id, tables.bridges.c.name)
_NAMES_AS_TEXT_QUERY = sa.select(sa.func.aggregate_strings(tables.bridges.c.id + tables.bridges.c.name, "\n"))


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
            self._names = _current_names(rows)
        return self._names


_last_names: dict[str, BridgeNames] = {}  # at most one, by the text of all its ids and names


def _current_names(rows: StoredRows) -> BridgeNames:
    """Read and index the names, unless they are the same as last time. They seldom change.

    They are compared as one text, which is much quicker to fetch than a row for each, above all while another thread
    is busy.
    """
    [(names_as_text,)] = rows.select(_NAMES_AS_TEXT_QUERY)
    names = _last_names.get(names_as_text)
    if names is None:
        names = BridgeNames([(stored_id, name) for stored_id, name in rows.select(_NAMES_QUERY)])
        _last_names.clear()
        _last_names[names_as_text] = names
    return names
