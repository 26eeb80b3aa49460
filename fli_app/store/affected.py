"""Finds, in SQLite's own SQL, the bridges that a merge has to look at, so that it can leave the others unread.

Each function gives the ids of stored bridges. It may name a bridge too many, and never one too few.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from fli_app.records.bridges import ENTRY_KINDS, SAME, Pair, Reading
from fli_app.records.upkeep import UPKEEP_KINDS
from fli_app.store import tables
from fli_app.store.group_folding import PARENT_FIELD
from fli_app.store.groups import IdGroups, groups_from_links
from fli_app.store.incoming import IncomingRecords
from fli_app.store.rows import StoredRows
from fli_app.store.unedited import SAME_LENGTHS_SQL

# How alike two linked entries are.
_EXACT_TWINS = 2
_AGREE = 1  # in all that could be a conflict
_MAY_CONFLICT = 0
# Two entries are exact twins if they differ only in these fields, none of which bears on a figure.
_FIELDS_THAT_TWINS_NEED_NOT_SHARE = ("id", "revision", "bridge_id", "pair_id", "inspector", "notes")
_READINGS_AGREE_SQL = f"""
    one.taken_on IS other.taken_on AND one.voided = other.voided AND {SAME_LENGTHS_SQL}
    AND coalesce(one.cycles = other.cycles, TRUE) AND coalesce(one.applied_stress = other.applied_stress, TRUE)
"""


class IrregularBridges(NamedTuple):
    """The stored bridges whose entries are not simply first revisions, each with nothing but exact twins."""

    all: set[str]
    may_conflict: set[str]  # those of them whose entries can have a conflict


def edited_bridges(rows: StoredRows) -> set[str]:
    """Find the bridges that have, or once had, an entry with more than one revision."""
    bridge_ids = set()
    for kind in ENTRY_KINDS:
        name = tables.TABLE_OF[kind].name
        bridge_ids |= _bridges_of(rows, kind, f"id IN (SELECT id FROM {name} WHERE supersedes > '')")
    return bridge_ids


def decided_bridges(rows: StoredRows, after_row: int = 0) -> set[str]:
    """Find the bridges that someone has ever joined or parted, or has in the rows after `after_row`."""
    decisions = rows.run(f"SELECT first_id, second_id FROM identity_decisions WHERE rowid > {after_row}")
    return {bridge_id for decision in decisions for bridge_id in decision}


def bridges_with_upkeep(incoming: IncomingRecords, *, only_new: bool) -> set[str]:
    """Find the bridges that have an inspection, a crack study or a decision, or for which one has come in."""
    bridge_ids = set()
    for kind in UPKEEP_KINDS:
        after_row = incoming.last_own_row(tables.TABLE_OF[kind]) if only_new else 0
        bridge_ids |= _bridges_of(incoming.ours.rows, kind, f"rowid > {after_row}")
    return bridge_ids


def bridges_with_news(incoming: IncomingRecords) -> set[str]:
    """Find the bridges for which a revision or a link has come in, of the bridge itself or of an entry."""
    rows = incoming.ours.rows
    is_new_link = f"links.rowid > {incoming.last_own_row(tables.links)}"
    bridge_ids = decided_bridges(rows, after_row=incoming.last_own_row(tables.identity_decisions))
    for ends in rows.run(f"SELECT first, second FROM links WHERE subject = 'bridges' AND {is_new_link}"):
        bridge_ids.update(ends)
    for (bridge_id,) in rows.run(f"SELECT id FROM bridges WHERE rowid > {incoming.last_own_row(tables.bridges)}"):
        bridge_ids.add(bridge_id)

    for kind in ENTRY_KINDS:
        name = tables.TABLE_OF[kind].name
        is_new = f"rowid > {incoming.last_own_row(tables.TABLE_OF[kind])}"
        bridge_ids |= _bridges_of(rows, kind, is_new)
        # A new revision may have taken an entry from another bridge.
        bridge_ids |= _bridges_of(rows, kind, f"id IN (SELECT id FROM {name} WHERE {is_new} AND supersedes NOTNULL)")
        for end in ("first", "second"):
            query = f"""
                SELECT DISTINCT entry.{PARENT_FIELD[kind]}
                FROM links NOT INDEXED CROSS JOIN {name} AS entry ON entry.id = links.{end}
                WHERE subject = '{name}' AND {is_new_link}
            """
            bridge_ids |= _bridges_of_parents(rows, kind, [parent_id for (parent_id,) in rows.run(query)])
    return bridge_ids


def bridges_with_untwinned_entries(incoming: IncomingRecords) -> set[str]:
    """Find the bridges that have gained an entry which is linked to none that was here before."""
    bridge_ids = set()
    for kind in ENTRY_KINDS:
        table = tables.TABLE_OF[kind]
        last_own_row = incoming.last_own_row(table)
        has_no_twin = f"""
            NOT EXISTS (
                SELECT 1 FROM links CROSS JOIN {table.name} AS twin ON twin.revision = links.second
                WHERE subject = '{table.name}' AND links.first = entry.id AND +twin.rowid <= {last_own_row}
            ) AND NOT EXISTS (
                SELECT 1 FROM links INDEXED BY ix_links_subject
                CROSS JOIN {table.name} AS twin ON twin.revision = links.first
                WHERE subject = '{table.name}' AND links.second = entry.id AND +twin.rowid <= {last_own_row}
            )
        """
        bridge_ids |= _bridges_of(incoming.ours.rows, kind, f"entry.rowid > {last_own_row} AND {has_no_twin}")
    return bridge_ids


def irregular_bridges(incoming: IncomingRecords, bridge_groups: IdGroups) -> IrregularBridges:
    """Look through all the entries and their links. `bridge_groups` says which stored bridges are one."""
    rows = incoming.ours.rows
    pair_groups = groups_from_links(rows.links(Pair))
    may_conflict = edited_bridges(rows) | _bridges_with_doubtful_pairs(rows, bridge_groups, pair_groups)
    may_conflict |= bridges_with_upkeep(incoming, only_new=False)
    irregular = set()
    for kind in ENTRY_KINDS:
        irregular_parent_ids: set[str] = set()
        disagreeing_parent_ids: set[str] = set()
        for parent_id, other_parent_id, likeness in rows.run(_links_by_parents_sql(incoming, kind)):
            on_two_pairs = kind is Reading and pair_groups.of(parent_id) != pair_groups.of(other_parent_id)
            if on_two_pairs or likeness != _EXACT_TWINS:
                irregular_parent_ids |= {parent_id, other_parent_id}
            if likeness == _MAY_CONFLICT:
                disagreeing_parent_ids |= {parent_id, other_parent_id}
        irregular |= _bridges_of_parents(rows, kind, irregular_parent_ids)
        may_conflict |= _bridges_of_parents(rows, kind, disagreeing_parent_ids)
    return IrregularBridges(irregular | may_conflict, may_conflict)


def _links_by_parents_sql(incoming: IncomingRecords, kind: Any) -> str:
    """Write a query that sums up the links between entries of one kind.

    It gives the parents of the two entries, and how alike the entries are. Two that were both here, and are only now
    linked, do not pass as twins: they have counted twice so far.
    """
    table = tables.TABLE_OF[kind]
    fields = [field for field in kind._fields if field not in _FIELDS_THAT_TWINS_NEED_NOT_SHARE]
    are_equal = " AND ".join(f"one.{field} IS other.{field}" for field in fields)
    is_newly_linked = f"""
        links.rowid > {incoming.last_own_row(tables.links)}
        AND max(one.rowid, other.rowid) <= {incoming.last_own_row(table)}
    """
    return f"""
        SELECT DISTINCT one.{PARENT_FIELD[kind]}, other.{PARENT_FIELD[kind]},
            CASE WHEN verdict != '{SAME}' THEN {_MAY_CONFLICT}
            WHEN {are_equal} AND NOT ({is_newly_linked}) THEN {_EXACT_TWINS}
            WHEN {_READINGS_AGREE_SQL if kind is Reading else are_equal} THEN {_AGREE}
            ELSE {_MAY_CONFLICT} END
        FROM links CROSS JOIN {table.name} AS one ON one.revision = links.first
        CROSS JOIN {table.name} AS other ON other.revision = links.second
        WHERE subject = '{table.name}'
    """


def _bridges_with_doubtful_pairs(rows: StoredRows, bridge_groups: IdGroups, pair_groups: IdGroups) -> set[str]:
    """Find the bridges that have a voided pair, or two pairs of one day. Either can be a conflict without a link."""
    bridge_ids = set()
    pair_ids_by_day: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for pair_id, bridge_id, installed_on, voided in rows.run("SELECT id, bridge_id, installed_on, voided FROM pairs"):
        pair_ids = pair_ids_by_day[bridge_groups.of(bridge_id), installed_on]
        pair_ids.add(pair_groups.of(pair_id))
        if voided or len(pair_ids) > 1:
            bridge_ids.add(bridge_id)
    return bridge_ids


def _bridges_of(rows: StoredRows, kind: Any, condition: str) -> set[str]:
    """Find the bridges of the revisions of one kind of entry that meet an SQL condition on `entry`."""
    query = f"SELECT DISTINCT +{PARENT_FIELD[kind]} FROM {tables.TABLE_OF[kind].name} AS entry WHERE {condition}"
    return _bridges_of_parents(rows, kind, [parent_id for (parent_id,) in rows.run(query)])


def _bridges_of_parents(rows: StoredRows, kind: Any, parent_ids: Iterable[str]) -> set[str]:
    """Find the bridges of the entries that have these parents, which for readings are pairs and else bridges."""
    if kind is not Reading:
        return set(parent_ids)
    query = "SELECT bridge_id FROM pairs WHERE id IN (SELECT value FROM json_each(:ids))"
    return {bridge_id for (bridge_id,) in rows.run(query, ids=list(parent_ids))}
