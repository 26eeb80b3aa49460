"""Compares two SQLite databases of the same format, row by row, and copies the rows that one of them lacks.

The other database is attached to this one's connection as `theirs`, so that rows need not pass through Python. Its
tables are scanned and never searched by key, since the indexes of a large file have not been checked.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.store import tables
from fli_app.store.rows import ROWID, StoredRows

# The tables in which two databases may have different rows under one key. What came with the program is dated by each
# database, and two laptops can find the same link.
_TABLES_THAT_MAY_DIFFER = (tables.changes, tables.links, tables.bridge_types, tables.calibrations)
_ROWS_AT_ONCE = 20_000


class TableDifference(NamedTuple):
    """How one table differed between the two databases before the merge.

    The temporary table `shared_<name>` has the rowids, in our table, of the rows that both had. `missing_<name>` has
    the rowids, in theirs, of those that only they had.
    """

    missing_count: int  # of the rows that only they had
    only_ours_count: int
    last_own_row: int  # rows are only added, so a row with a higher rowid has come with the merge


def require_readable_values(theirs: StoredRows) -> None:
    """Read every row of a database of the current format, so that nothing which FLI cannot read is copied in unseen."""
    for table in tables.WITHOUT_PICTURES:
        theirs.require_readable(table)


def attach(ours: StoredRows, theirs: StoredRows) -> None:
    """Make their file readable through our connection, until that is closed."""
    ours.run("ATTACH DATABASE :path AS theirs", path=theirs.connection.engine.url.database)


def compare_table(table: sa.Table, ours: StoredRows, theirs: StoredRows) -> TableDifference:
    """Compare one table. FLI never changes a row, so two different rows under one key are refused."""
    name = table.name
    same_key = " AND ".join(f'our."{key.name}" = their."{key.name}"' for key in table.primary_key)
    same_values = " AND ".join(f'our."{column.name}" IS their."{column.name}"' for column in table.c)
    may_differ = table in _TABLES_THAT_MAY_DIFFER
    ours.run(f"CREATE TEMP TABLE shared_{name} (row INTEGER PRIMARY KEY)")
    ours.run(f"CREATE TEMP TABLE missing_{name} (row INTEGER PRIMARY KEY)")
    ours.run(
        f"""
        CREATE TEMP TABLE compared AS
        SELECT their.rowid AS their_row, our.rowid AS our_row, {"TRUE" if may_differ else same_values} AS is_equal
        FROM theirs.{name} AS their NOT INDEXED LEFT JOIN main.{name} AS our ON {same_key}
        """
    )
    for their_row, our_row in ours.run(
        "SELECT their_row, our_row FROM compared WHERE our_row NOTNULL AND NOT is_equal"
    ):
        _require_same_meaning(table, ours, our_row, theirs, their_row)
    ours.run(f"INSERT OR IGNORE INTO shared_{name} SELECT our_row FROM compared WHERE our_row NOTNULL")
    ours.run(f"INSERT INTO missing_{name} SELECT their_row FROM compared WHERE our_row ISNULL")
    ours.run("DROP TABLE compared")

    [(missing_count, only_ours_count, last_own_row)] = ours.run(
        f"""
        SELECT
            (SELECT count(*) FROM missing_{name}),
            (SELECT count(*) FROM main.{name}) - (SELECT count(*) FROM shared_{name}),
            (SELECT coalesce(max(rowid), 0) FROM main.{name})
        """
    )
    return TableDifference(missing_count, only_ours_count, last_own_row)


def copy_missing_rows(table: sa.Table, ours: StoredRows, theirs: StoredRows, progress: Progress) -> None:
    """Store the rows of a compared table that only they have, each revision after the one that it supersedes."""
    row_count = _queue_missing_rows(table, ours)
    has_definitions = any(isinstance(column.type, sa.TypeDecorator) for column in table.c)
    columns = ", ".join(f'"{column.name}"' for column in table.c)
    for start in range(0, row_count, _ROWS_AT_ONCE):
        progress(f"Storing {table.name.replace('_', ' ')}", start, row_count)
        in_step = f"queue.rowid > {start} AND queue.rowid <= {start + _ROWS_AT_ONCE}"
        if has_definitions:  # each is read and written again, so one of an earlier format gains the newer keys
            for (row,) in ours.run(f"SELECT row FROM queue WHERE {in_step} ORDER BY queue.rowid"):
                ours.insert(table, table.c.keys(), _read_row(table, theirs, row))
        else:
            ours.run(
                f"""
                INSERT INTO main.{table.name} ({columns})
                SELECT {columns} FROM queue CROSS JOIN theirs.{table.name} AS their ON their.rowid = queue.row
                WHERE {in_step} ORDER BY queue.rowid
                """
            )
    ours.run("DROP TABLE queue")


def _read_row(table: sa.Table, rows: StoredRows, rowid: int) -> Sequence[Any]:
    return rows.select(table.select().where(sa.bindparam("row") == ROWID), row=rowid)


def _require_same_meaning(table: sa.Table, ours: StoredRows, our_row: int, theirs: StoredRows, their_row: int) -> None:
    """Refuse two rows that differ once they are read. Two releases may have written one definition differently."""
    if _read_row(table, ours, our_row) != _read_row(table, theirs, their_row):
        raise FliError(
            f"The same row of {table.name} differs between the two databases, so one was edited outside "
            "FLI. Nothing was merged. Export the other one's readings and import those."
        )


def _queue_missing_rows(table: sa.Table, ours: StoredRows) -> int:
    """Fill the temporary table `queue` with their missing rows, in an order that can be stored. Return their number."""
    name = table.name
    ours.run("CREATE TEMP TABLE queue (row INTEGER)")
    [(missing_count,)] = ours.run(f"SELECT count(*) FROM missing_{name}")
    if "supersedes" not in table.c:
        ours.run(f"INSERT INTO queue SELECT row FROM missing_{name}")
        return int(missing_count)

    missing_rows = f"missing_{name} AS missing CROSS JOIN theirs.{name} AS their ON their.rowid = missing.row"
    ours.run(f"INSERT INTO queue SELECT row FROM {missing_rows} WHERE supersedes ISNULL")
    ours.run(
        f"CREATE TEMP TABLE later AS SELECT row, revision, supersedes FROM {missing_rows} WHERE supersedes NOTNULL"
    )
    ours.run("CREATE INDEX temp.later_by_supersedes ON later (supersedes)")
    ours.run(
        """
        WITH RECURSIVE ready AS (
            SELECT row, revision FROM later WHERE supersedes NOT IN (SELECT revision FROM later)
            UNION
            SELECT later.row, later.revision FROM ready JOIN later ON later.supersedes = ready.revision
        )
        INSERT INTO queue SELECT row FROM ready
        """
    )
    ours.run("DROP TABLE later")
    [(queued_count,)] = ours.run("SELECT count(*) FROM queue")
    if queued_count != missing_count:
        raise FliError(
            f"The other database is damaged: some revisions of {name} supersede each other. Nothing was merged."
        )
    return int(missing_count)
