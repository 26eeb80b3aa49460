"""What a merge brings in from another database, and which side each stored row has come from.

Throughout, `ours` is this database and `theirs` is the other laptop's. Both are SQLite files: a server is merged
through a copy (`store.working_copy`).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import sqlalchemy as sa

from fli_app.common.progress import Progress
from fli_app.records.bridges import Revision
from fli_app.records.lab import LabTest, Release, SavedMaterial
from fli_app.records.upkeep import UPKEEP_KINDS
from fli_app.store import comparing, tables
from fli_app.store.transaction import Transaction

# Which of the two databases had a row before the merge.
ONLY_OURS = 0
SHARED = 1
ONLY_THEIRS = 2
_CACHE_KIB_FOR_READING = 12_000


class UnsharedRevisions(NamedTuple):
    """The keys of the revisions that only one of the two databases had before the merge."""

    only_ours: set[str]
    only_theirs: set[str]


class IncomingRecords:
    """Compares two databases, and then adds to ours what it lacks. It is false if that is nothing.

    It lasts only as long as the two transactions.
    """

    def __init__(self, ours: Transaction, theirs: Transaction, progress: Progress) -> None:
        self.ours = ours
        self.theirs = theirs
        self._kib_before = self._size_in_kib()
        comparing.attach(ours.rows, theirs.rows)
        # Each table comes after the tables that it refers to, so that rows can be added in this order.
        self._differences = {}
        for table in tables.WITHOUT_PICTURES:
            progress(f"Comparing {table.name.replace('_', ' ')}", 0, 0)
            self._differences[table] = comparing.compare_table(table, ours.rows, theirs.rows)

    def __bool__(self) -> bool:
        return any(difference.missing_count for difference in self._differences.values())

    @property
    def theirs_had_everything(self) -> bool:
        """Whether the other database had every row that this one had."""
        return not any(difference.only_ours_count for difference in self._differences.values())

    def store(self, progress: Progress) -> None:
        """Add the rows that this database lacks."""

        def before_each_step(stage: str, done: int, total: int) -> None:
            progress(stage, done, total)
            self.keep_room_for_reading()

        for table, difference in self._differences.items():
            if difference.missing_count:
                comparing.copy_missing_rows(table, self.ours.rows, self.theirs.rows, before_each_step)
        self.keep_room_for_reading()

    def keep_room_for_reading(self) -> None:
        """Size SQLite's cache to what has been added, and a little more. Call it whenever many rows were added.

        A change stays in that cache until its commit, so a large one would leave no room for the pages that are read.
        """
        added_kib = self._size_in_kib() - self._kib_before
        self.ours.rows.run(f"PRAGMA main.cache_size = -{added_kib + _CACHE_KIB_FOR_READING}")

    def last_own_row(self, table: sa.Table) -> int:
        """Return the highest rowid that a table had before the merge."""
        return self._differences[table].last_own_row

    def side_sql(self, table: sa.Table, alias: str) -> str:
        """Write an SQL expression that gives ONLY_OURS, SHARED or ONLY_THEIRS for a row of `table`, called `alias`."""
        return f"""
            CASE WHEN {alias}.rowid > {self.last_own_row(table)} THEN {ONLY_THEIRS}
            WHEN {alias}.rowid IN shared_{table.name} THEN {SHARED}
            ELSE {ONLY_OURS} END
        """

    def unshared_revisions(self, revisions: Iterable[Revision]) -> UnsharedRevisions:
        """Tell which of these stored revisions only one database had."""
        keys_by_kind = defaultdict(list)
        for revision in revisions:
            keys_by_kind[type(revision.record)].append(revision.record.revision)
        unshared = UnsharedRevisions(set(), set())
        for kind, keys in keys_by_kind.items():
            table = tables.TABLE_OF[kind]
            query = f"""
                SELECT stored.revision, {self.side_sql(table, "stored")}
                FROM json_each(:keys) AS wanted CROSS JOIN {table.name} AS stored ON stored.revision = wanted.value
            """
            for key, side in self.ours.rows.run(query, keys=keys):
                if side == ONLY_OURS:
                    unshared.only_ours.add(key)
                elif side == ONLY_THEIRS:
                    unshared.only_theirs.add(key)
        return unshared

    def corrected_count(self) -> int:
        """Count the records of which a revision has come in that supersedes another."""
        return sum(self._count_records(table, "supersedes NOTNULL") for table in tables.TABLE_OF.values())

    def upkeep_count(self) -> int:
        """Count the inspections, crack studies and decisions that have come in."""
        return sum(self._count_records(tables.TABLE_OF[kind], "supersedes ISNULL") for kind in UPKEEP_KINDS)

    def lab_count(self) -> int:
        """Count the tests, releases and materials that have come in, or have been changed."""
        return sum(self._count_records(tables.TABLE_OF[kind], "TRUE") for kind in (LabTest, Release, SavedMaterial))

    @contextmanager
    def as_before(self) -> Iterator[Transaction]:
        """Read this database as it stood before the merge. Nothing may be stored meanwhile.

        Each table is hidden behind a temporary view of its earlier rows.
        """
        rows = self.ours.rows
        for table in self._differences:
            earlier_rows = f"+rowid <= {self.last_own_row(table)}"  # the + keeps SQLite from searching by rowid
            rows.run(f"CREATE TEMP VIEW {table.name} AS SELECT * FROM main.{table.name} WHERE {earlier_rows}")
        yield self.ours
        # After an error the views go with the transaction, which is undone.
        for table in self._differences:
            rows.run(f"DROP VIEW temp.{table.name}")

    def _size_in_kib(self) -> int:
        [(page_count,)] = self.ours.rows.run("PRAGMA main.page_count")
        [(page_size,)] = self.ours.rows.run("PRAGMA main.page_size")
        return int(page_count * page_size // 1024)

    def _count_records(self, table: sa.Table, condition: str) -> int:
        query = f"SELECT count(DISTINCT id) FROM {table.name} WHERE rowid > {self.last_own_row(table)} AND {condition}"
        [(count,)] = self.ours.rows.run(query)
        return int(count)
