"""Reads and inserts the rows of the tables as they are stored, within one transaction.

Nothing is folded here: a record that two laptops entered comes back twice. `store.current` shows it as one.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, groupby
from typing import Any

import sqlalchemy as sa

from fli_app.common.progress import Progress, in_steps, silent
from fli_app.records.bridges import Change, Link, Lot, Record, Revision
from fli_app.store import tables

ROWID = sa.literal_column("rowid", sa.Integer)  # SQLite numbers the rows of a table in the order in which they came
_IDS_PER_QUERY = 500
_ROWS_PER_PROGRESS_STEP = 10_000
_ROWS_PER_STATEMENT = 50

_Converters = dict[int, Callable[[Any], Any]]  # by the column's position


class BadRowError(Exception):
    """Something is stored that FLI cannot have written."""


class StoredRows:
    """The stored rows of one database, through one connection.

    Several methods take a `column` and `ids`. They read only the rows whose `column` is one of the `ids`, or every row
    if `ids` is None.
    """

    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection

    def heads(self, kind: type[Record], column: str = "id", ids: Sequence[str] | None = None) -> list[Record]:
        """Read the heads: the revisions that no other one supersedes.

        A record has one head, or several if several laptops changed it.
        """
        table = tables.TABLE_OF[kind]
        rows = self._select_among(_heads_query(table, kind._fields), table.c[column], ids)
        as_record = partial(tuple.__new__, kind)  # as `_make` does, without a call of Python for each row
        return list(map(as_record, rows))

    def revisions(self, kind: type[Record], column: str = "id", ids: Sequence[str] | None = None) -> list[Revision]:
        """Read revisions whether they are superseded or not, in no order."""
        table = tables.TABLE_OF[kind]
        record_columns = [table.c[field] for field in kind._fields]
        query = sa.select(table.c.supersedes, table.c.change_id, *record_columns)
        rows = self._select_among(query, table.c[column], ids)
        return [Revision(kind._make(row[2:]), supersedes=row[0], change_id=row[1]) for row in rows]

    def links(self, kind: type, column: str = "first", ids: Sequence[str] | None = None) -> list[Link]:
        """Read the links between records of one kind."""
        columns = tables.links.c
        subject = tables.TABLE_OF[kind].name
        query = sa.select(columns.first, columns.second, columns.verdict).where(columns.subject == subject)
        if not self.select(query.limit(1)):  # a database that was never merged has none, so skip the search by id
            return []
        return list(map(Link._make, self._select_among(query, columns[column], ids)))

    def lots(self) -> tuple[Lot, ...]:
        """Read the coupon lots that calibrations were released for, withdrawn ones included."""
        query = _heads_query(tables.releases, ("lot", "calibration_id", "voided"))
        return tuple(sorted({Lot._make(row) for row in self.select(query)}))

    def changes(self, column: str = "id", ids: Sequence[str] | None = None) -> list[Change]:
        query = sa.select(*(tables.changes.c[field] for field in Change._fields))
        return list(map(Change._make, self._select_among(query, tables.changes.c[column], ids)))

    def changes_of(self, revisions: Iterable[Revision]) -> dict[str, Change]:
        """Read the changes that made these revisions, by the change's id."""
        change_ids = sorted({revision.change_id for revision in revisions})
        return {change.id: change for change in self.changes("id", change_ids)}

    def added_by_change(self, kinds: Sequence[type]) -> dict[str, tuple[int, int]]:
        """Count, by change id, the records of these kinds that the change added, and those of them not voided now."""
        counts: dict[str, tuple[int, int]] = {}
        for kind in kinds:
            table = tables.TABLE_OF[kind]
            heads = _heads_query(table, ("id", "voided")).subquery()
            count_added = sa.func.count(table.c.id.distinct())
            count_not_voided = sa.func.count(sa.case((~heads.c.voided, heads.c.id)).distinct())
            query = (
                sa.select(table.c.change_id, count_added, count_not_voided)
                .join(heads, heads.c.id == table.c.revision)  # a record's id is the key of its first revision
                .group_by(table.c.change_id)
            )
            for change_id, added, not_voided in self.select(query):
                added_so_far, not_voided_so_far = counts.get(change_id, (0, 0))
                counts[change_id] = (added_so_far + added, not_voided_so_far + not_voided)
        return counts

    def select(self, query: sa.Executable, **values: object) -> Sequence[Any]:
        """Run a query with these bound values. A stored value that its column's type cannot read is a `BadRowError`."""
        try:
            return self.connection.execute(query, values).all()
        except (ValueError, TypeError) as error:
            raise BadRowError(str(error)) from error

    def require_readable(self, table: sa.Table) -> None:
        """Read a whole table as `select` would, and keep none of it."""
        try:
            for _rows in self.connection.execute(table.select()).partitions(_ROWS_PER_PROGRESS_STEP):
                pass
        except (ValueError, TypeError) as error:
            raise BadRowError(str(error)) from error

    def run(self, sql: str, **values: object) -> Sequence[Any]:
        """Run a statement in SQLite's own SQL, and return its rows, if any, with their values as they are stored.

        A value that is a list is bound as JSON, for `json_each` to read.
        """
        bound = {name: json.dumps(value) if isinstance(value, list) else value for name, value in values.items()}
        result = self.connection.exec_driver_sql(sql, bound)
        return result.all() if result.returns_rows else []

    def insert(
        self,
        table: sa.Table,
        names: Sequence[str],
        rows: Sequence[tuple[Any, ...]],
        progress: Progress = silent,
        **constant_columns: str,
    ) -> None:
        """Insert rows that hold the columns in `names`. Each of `constant_columns` has the same value in every row.

        The rows go straight to the driver, many in each statement, which is several times as fast.
        """
        dialect = self.connection.dialect
        all_names = [*names, *constant_columns]
        converters = _converters(table, all_names, dialect)
        values_per_statement = _ROWS_PER_STATEMENT * len(all_names)
        stage = f"Storing {table.name.replace('_', ' ')}"
        for chunk in in_steps(rows, _ROWS_PER_PROGRESS_STEP, stage, progress):
            values = _driver_values(chunk, constant_columns.values(), converters)
            starts = range(0, len(values), values_per_statement)
            batches = (values[start : start + values_per_statement] for start in starts)
            # The full batches share one statement. The last batch may be shorter, and then needs another.
            for value_count, equal_batches in groupby(batches, len):
                statement = _insert_statement(table, all_names, value_count // len(all_names), dialect)
                self.connection.exec_driver_sql(statement, list(equal_batches))

    def _select_among(
        self, query: sa.Select[Any], column: sa.ColumnElement[Any], ids: Sequence[str] | None
    ) -> Iterator[Any]:
        """Yield the query's rows whose `column` is one of the `ids`, or all of its rows if `ids` is None."""
        if ids is None:
            yield from self.select(query)
            return
        query = query.where(column.in_(sa.bindparam("ids", expanding=True)))
        for start in range(0, len(ids), _IDS_PER_QUERY):
            yield from self.select(query, ids=ids[start : start + _IDS_PER_QUERY])


@cache
def _heads_query(table: sa.Table, fields: tuple[str, ...]) -> sa.Select[Any]:
    later = table.alias("later")
    superseded = sa.exists().where(later.c.supersedes == table.c.revision)
    return sa.select(*(table.c[field] for field in fields)).where(~superseded)


def _converters(table: sa.Table, names: Sequence[str], dialect: sa.Dialect) -> _Converters:
    """Find the functions that turn these columns' values, such as dates, into what the driver takes.

    Each is cached, since many rows share a value. Doubles go to the driver as they are.
    """
    converters: _Converters = {}
    for position, name in enumerate(names):
        column_type = table.c[name].type
        convert = column_type.dialect_impl(dialect).bind_processor(dialect)
        if convert and not isinstance(column_type, sa.Double):
            converters[position] = cache(convert)
    return converters


def _driver_values(
    rows: Sequence[tuple[Any, ...]], constants: Iterable[str], converters: _Converters
) -> tuple[Any, ...]:
    """Lay the rows end to end, converted for the driver, with the constants after each row."""
    columns: list[Any] = list(zip(*rows, strict=True))
    for constant in constants:
        columns.append([constant] * len(rows))
    for position, convert in converters.items():
        columns[position] = map(convert, columns[position])
    return tuple(chain.from_iterable(zip(*columns, strict=True)))


def _insert_statement(table: sa.Table, names: Sequence[str], row_count: int, dialect: sa.Dialect) -> str:
    """Write the SQL for so many rows, such as `INSERT INTO links (first, second) VALUES (?, ?), (?, ?)`."""
    quoted_names = ", ".join(map(dialect.identifier_preparer.quote, names))
    placeholder = "?" if dialect.paramstyle == "qmark" else "%s"
    one_row = ", ".join([placeholder] * len(names))
    all_rows = ", ".join([f"({one_row})"] * row_count)
    return f"INSERT INTO {table.name} ({quoted_names}) VALUES {all_rows}"
