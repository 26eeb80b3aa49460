"""Works out what a merge would bring in from another database. Nothing is stored here."""

from collections import defaultdict
from typing import Any, NamedTuple

from fli_app.common.progress import Progress
from fli_app.records.bridges import KINDS_ON_BRIDGE, Bridge, IdentityDecision, LoggedTraffic, Pair, Reading, Service
from fli_app.records.lab import LabTest, Release, SavedMaterial
from fli_app.store import tables
from fli_app.store.comparing import TableDifference, compare_tables
from fli_app.store.transaction import Transaction

_Rows = list[dict[str, Any]]  # each row by the names of its columns


class IncomingRecords(NamedTuple):
    """What a merge adds. It is false if the other database has no row that this one lacks."""

    differences: list[TableDifference]  # the other database is the source, and this one the target
    bridges: list[Bridge]  # those of the other database that have something new
    corrected_count: int  # records with an incoming revision that supersedes another
    lab_count: int  # tests, releases and materials that are new or changed

    def __bool__(self) -> bool:
        return any(difference.missing_rows for difference in self.differences)


def incoming_records(ours: Transaction, theirs: Transaction, progress: Progress) -> IncomingRecords:
    """Find what the other database, `theirs`, has that this database, `ours`, lacks."""
    differences = compare_tables(source=theirs.rows, target=ours.rows, progress=progress)
    new_rows_by_table = {}
    for difference in differences:
        names = difference.table.c.keys()
        new_rows_by_table[difference.table] = [dict(zip(names, row, strict=True)) for row in difference.missing_rows]
    new_revisions = {kind: new_rows_by_table[table] for kind, table in tables.TABLE_OF.items()}

    bridge_ids = _bridges_with_news(theirs, new_revisions, new_links=new_rows_by_table[tables.links])
    corrected_ids = {row["id"] for rows in new_revisions.values() for row in rows if row["supersedes"]}
    lab_ids = {row["id"] for kind in (LabTest, Release, SavedMaterial) for row in new_revisions[kind]}
    return IncomingRecords(
        differences,
        bridges=theirs.current.bridges(sorted(bridge_ids)).records,
        corrected_count=len(corrected_ids),
        lab_count=len(lab_ids),
    )


def _bridges_with_news(theirs: Transaction, new_revisions: dict[type, _Rows], new_links: _Rows) -> set[str]:
    """Find the stored ids of the bridges that have a new revision or a new link, themselves or on an entry."""
    linked_ids_by_table: dict[str, set[str]] = defaultdict(set)
    for link in new_links:
        linked_ids_by_table[link["subject"]] |= {link["first"], link["second"]}

    # A reading names only its pair, and a link only two records, so their bridges have to be looked up.
    linked_readings = theirs.rows.heads(Reading, "id", sorted(linked_ids_by_table[tables.readings.name]))
    pair_ids = {row["pair_id"] for row in new_revisions[Reading]}
    pair_ids |= {reading.pair_id for reading in linked_readings}
    pair_ids |= linked_ids_by_table[tables.pairs.name]
    entries: list[Pair | Service | LoggedTraffic] = [
        *theirs.rows.heads(Pair, "id", sorted(pair_ids)),
        *theirs.rows.heads(Service, "id", sorted(linked_ids_by_table[tables.service.name])),
        *theirs.rows.heads(LoggedTraffic, "id", sorted(linked_ids_by_table[tables.traffic.name])),
    ]

    bridge_ids = {entry.bridge_id for entry in entries}
    bridge_ids |= {row["bridge_id"] for kind in KINDS_ON_BRIDGE for row in new_revisions[kind]}
    bridge_ids |= {row["id"] for row in new_revisions[Bridge]}
    bridge_ids |= {row[end] for row in new_revisions[IdentityDecision] for end in ("first_id", "second_id")}
    bridge_ids |= linked_ids_by_table[tables.bridges.name]
    return bridge_ids
