"""The rows of the tables as they are stored, within one transaction."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, groupby
from typing import Any

import sqlalchemy as sa

from fli_app.common.progress import Progress, in_steps, silent
from fli_app.records.bridges import Change, Link, Lot, Record, Revision
from fli_app.store import tables

_IDS_AT_ONCE = 500
_ROWS_AT_ONCE = 10_000
_ROWS_A_STATEMENT = 50


class BadRowError(Exception):
    """Something is stored that FLI cannot have written."""


@cache
def _heads(table: sa.Table, fields: tuple[str, ...]) -> sa.Select[Any]:
    later = table.alias("later")
    superseded = sa.exists().where(later.c.supersedes == table.c.revision)
    return sa.select(*(table.c[field] for field in fields)).where(~superseded)


class StoredRows:
    """Where `ids` are given, only rows whose `column` is one of them are read."""

    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection

    def heads(self, kind: type[Record], column: str = "id", ids: Sequence[str] | None = None) -> list[Record]:
        """The revisions that no other one supersedes."""
        table = tables.TABLE_OF[kind]
        as_record = partial(tuple.__new__, kind)  # as `_make` does, without a call of Python for each row
        return list(map(as_record, self._among(_heads(table, kind._fields), table.c[column], ids)))

    def revisions(self, kind: type[Record], column: str = "id", ids: Sequence[str] | None = None) -> list[Revision]:
        table = tables.TABLE_OF[kind]
        query = sa.select(table.c.supersedes, table.c.change_id, *(table.c[field] for field in kind._fields))
        return [Revision(kind._make(row[2:]), row[0], row[1]) for row in self._among(query, table.c[column], ids)]

    def links(self, kind: type, column: str = "first", ids: Sequence[str] | None = None) -> list[Link]:
        links = tables.links.c
        query = sa.select(links.first, links.second, links.verdict).where(links.subject == tables.TABLE_OF[kind].name)
        if not self.select(query.limit(1)):  # as in any database that never met another
            return []
        return list(map(Link._make, self._among(query, links[column], ids)))

    def lots(self) -> tuple[Lot, ...]:
        query = _heads(tables.releases, ("lot", "calibration_id", "voided"))
        return tuple(sorted({Lot._make(row) for row in self.select(query)}))

    def changes(self, column: str = "id", ids: Sequence[str] | None = None) -> list[Change]:
        query = sa.select(*(tables.changes.c[field] for field in Change._fields))
        return list(map(Change._make, self._among(query, tables.changes.c[column], ids)))

    def changes_of(self, revisions: Iterable[Revision]) -> dict[str, Change]:
        """The changes that made these, by id."""
        return {change.id: change for change in self.changes("id", sorted({r.change_id for r in revisions}))}

    def added_by_change(self, kinds: Sequence[type]) -> dict[str, tuple[int, int]]:
        """How many records of these kinds each change added, and how many of those are not voided now."""
        found: dict[str, tuple[int, int]] = {}
        for table in (tables.TABLE_OF[kind] for kind in kinds):
            heads = _heads(table, ("id", "voided")).subquery()
            standing = sa.func.count(sa.case((~heads.c.voided, heads.c.id)).distinct())
            query = sa.select(table.c.change_id, sa.func.count(table.c.id.distinct()), standing)
            query = query.join(heads, heads.c.id == table.c.revision).group_by(table.c.change_id)
            for change_id, added, left in self.select(query):
                so_far = found.get(change_id, (0, 0))
                found[change_id] = so_far[0] + added, so_far[1] + left
        return found

    def select(self, query: sa.Executable, **values: object) -> Sequence[Any]:
        try:
            return self.connection.execute(query, values).all()
        except (ValueError, TypeError) as error:
            raise BadRowError(str(error)) from error

    def insert(
        self,
        table: sa.Table,
        names: Sequence[str],
        rows: Sequence[tuple[Any, ...]],
        progress: Progress = silent,
        **also: str,
    ) -> None:
        """Straight to the driver, many rows a statement, which is several times as fast. `also` is the same in each."""
        dialect, names = self.connection.dialect, [*names, *also]
        marks = ", ".join(["?" if dialect.paramstyle == "qmark" else "%s"] * len(names))
        start = f"INSERT INTO {table.name} ({', '.join(map(dialect.identifier_preparer.quote, names))}) VALUES "
        converters = {
            index: cache(convert)
            for index, kind in enumerate(table.c[name].type for name in names)
            if (convert := kind.dialect_impl(dialect).bind_processor(dialect)) and not isinstance(kind, sa.Double)
        }
        for some in in_steps(rows, _ROWS_AT_ONCE, f"Storing {table.name.replace('_', ' ')}", progress):
            columns: list[Any] = [*zip(*some, strict=True), *([value] * len(some) for value in also.values())]
            for index, convert in converters.items():
                columns[index] = map(convert, columns[index])
            values, size = tuple(chain.from_iterable(zip(*columns, strict=True))), _ROWS_A_STATEMENT * len(names)
            for length, batches in groupby((values[at : at + size] for at in range(0, len(values), size)), len):
                self.connection.exec_driver_sql(start + ", ".join([f"({marks})"] * (length // len(names))), [*batches])

    def _among(self, query: sa.Select[Any], column: sa.ColumnElement[Any], ids: Sequence[str] | None) -> Iterator[Any]:
        if ids is None:
            yield from self.select(query)
            return
        query = query.where(column.in_(sa.bindparam("ids", expanding=True)))
        for first in range(0, len(ids), _IDS_AT_ONCE):
            yield from self.select(query, ids=ids[first : first + _IDS_AT_ONCE])
