"""Brings another database's records into this one.

A merge adds the rows that are missing, and links records that were entered twice. It changes no record, so
merging again adds nothing. What is read afterwards follows from the rows and links alone.

Throughout, `ours` is this database and `theirs` is the other laptop's.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import combinations, product
from typing import Any, NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, in_steps, silent
from fli_app.common.text import name_key
from fli_app.records.bridges import (
    BRIDGE,
    DIFFERENT,
    ENTRY_KINDS,
    MAYBE,
    SAME,
    Bridge,
    BridgeType,
    Link,
    Revision,
)
from fli_app.store import tables
from fli_app.store.copying import add_rows
from fli_app.store.folding import without_undone_imports
from fli_app.store.groups import IdGroups, groups_from_links
from fli_app.store.incoming import IncomingRecords
from fli_app.store.matching import links_between_parts, share_a_reading
from fli_app.store.origins import original_bridge_ids
from fli_app.store.transaction import Transaction

_BRIDGES_AT_ONCE = 200
# In inches: how far both cracks must have grown before a shared reading shows that two bridges are one.
# Two bridges that are hardly used can well have the same reading.
_LEAST_IDENTIFYING_GROWTH = 0.05


class _UnsharedRevisions(NamedTuple):
    """The keys of the revisions that only one of the two databases had before the merge."""

    only_ours: set[str]
    only_theirs: set[str]


class _DatabaseBefore(NamedTuple):
    """What it takes to tell, from the merged rows, how one database stood before the merge."""

    bridge_groups: IdGroups  # which stored bridges it held as one
    lacked_revisions: set[str]  # the keys of the entries' revisions that it did not have


def merge(
    ours: Transaction,
    theirs: Transaction,
    incoming: IncomingRecords,
    *,
    start_change: Callable[[], str],
    progress: Progress,
) -> None:
    """Add the incoming rows to this database, then link the types, bridges and entries that both laptops entered.

    `start_change` is called only if there are links to store, and must give the id of the same change each time.
    """
    our_bridge_groups = ours.current.bridges().groups
    their_bridge_groups = theirs.current.bridges().groups
    for difference in incoming.differences:
        add_rows(ours.rows, difference.table, difference.missing_rows, progress)
    if not any(difference.target_only_keys for difference in incoming.differences):
        return  # the other database had met all that is here, so its links are all that are needed

    for kind in (BridgeType, Bridge):
        namesake_links = _namesake_links(ours, kind, _unshared_revisions(incoming, [kind]))
        _add_new_links(ours, kind, namesake_links, start_change)
    bridge_ids = [bridge.id for bridge in incoming.bridges]
    _add_new_links(ours, Bridge, _links_by_shared_reading(ours, bridge_ids, progress), start_change)

    unshared = _unshared_revisions(incoming, ENTRY_KINDS)
    databases = [
        _DatabaseBefore(our_bridge_groups, lacked_revisions=unshared.only_theirs),
        _DatabaseBefore(their_bridge_groups, lacked_revisions=unshared.only_ours),
    ]
    bridges = ours.current.bridges(bridge_ids).records
    _link_entries(ours, bridges, databases, start_change=start_change, progress=progress)


def link_entries_after_join(store: Transaction, change_id: str, bridge_id: str, groups_before: IdGroups) -> None:
    """Link the entries that a bridge has twice, now that it is made of what `groups_before` held as several."""
    bridges = store.current.bridges([bridge_id]).records
    database = _DatabaseBefore(groups_before, lacked_revisions=set())
    _link_entries(store, bridges, [database], start_change=lambda: change_id, progress=silent)


def _unshared_revisions(incoming: IncomingRecords, kinds: Iterable[type]) -> _UnsharedRevisions:
    difference_by_table = {difference.table: difference for difference in incoming.differences}
    only_ours: set[str] = set()
    only_theirs: set[str] = set()
    for kind in kinds:
        difference = difference_by_table[tables.TABLE_OF[kind]]
        only_ours |= difference.target_only_keys
        only_theirs |= {row[0] for row in difference.missing_rows}  # a row's first column is its revision
    return _UnsharedRevisions(only_ours, only_theirs)


def _namesake_links(store: Transaction, kind: Any, unshared: _UnsharedRevisions) -> set[Link]:
    """Link, as MAYBE, the bridges or types that share a name.

    They have the same name now, or were once given it by laptops that did not know of the other. A bridge is never
    linked to a lab assembly: if both have the name now and neither is voided, the merge is refused.
    """
    revisions = store.rows.revisions(kind)
    superseded = {revision.supersedes for revision in revisions}
    states_by_name = defaultdict(list)
    for revision in revisions:
        states_by_name[name_key(revision.record.name)].append(revision.record)

    links = set()
    for states in states_by_name.values():
        current = [state for state in states if state.revision not in superseded]
        only_ours = [state for state in states if state.revision in unshared.only_ours]
        only_theirs = [state for state in states if state.revision in unshared.only_theirs]
        for first, second in (*combinations(current, 2), *product(only_ours, only_theirs)):
            if kind is not Bridge or first.kind == second.kind:
                links.add(Link.between(first.id, second.id, MAYBE))
            elif first in current and second in current and not (first.voided or second.voided):
                raise FliError(
                    f"{quoted(first.name)} is a bridge in one database and a lab assembly in the other. Nothing was "
                    "merged. Rename one of them."
                )
    return {link for link in links if link.first != link.second}


def _links_by_shared_reading(store: Transaction, bridge_ids: list[str], progress: Progress) -> set[Link]:
    """Link, as SAME, the namesakes that share a reading. They are then one for good, whatever they are called later."""
    undecided_links = _undecided_bridge_links(store, bridge_ids)
    same_links = set()
    for links in in_steps(undecided_links, _BRIDGES_AT_ONCE, "Comparing bridges of the same name", progress):
        linked_ids = {link.first for link in links} | {link.second for link in links}
        bridges = store.current.bridges(sorted(linked_ids))
        # Namesakes are read as one bridge, so their entries have to be told apart again.
        revisions_by_stored_bridge = defaultdict(list)
        for revisions in store.entry_revisions([bridge.id for bridge in bridges.records]).values():
            for stored_id, revision in zip(original_bridge_ids(revisions), revisions, strict=True):
                revisions_by_stored_bridge[stored_id].append(revision)
        for link in links:
            first_revisions = revisions_by_stored_bridge[link.first]
            second_revisions = revisions_by_stored_bridge[link.second]
            if share_a_reading(first_revisions, second_revisions, _LEAST_IDENTIFYING_GROWTH):
                same_links.add(link._replace(verdict=SAME))
    return same_links


def _undecided_bridge_links(store: Transaction, bridge_ids: list[str]) -> list[Link]:
    """List the MAYBE links, among these bridges and all that are linked to them, that have no answer yet.

    A link has its answer once its two bridges are one for good, or someone has said that they are DIFFERENT.
    """
    links = store.rows.links(Bridge)
    chains = IdGroups((link.first, link.second) for link in links)  # by links of any verdict
    wanted_chains = {chains.of(bridge_id) for bridge_id in bridge_ids}
    groups = groups_from_links(links)
    declared_different = {groups.of_ends(link) for link in links if link.verdict == DIFFERENT}
    return [
        link
        for link in sorted(links)
        if link.verdict == MAYBE
        and chains.of(link.first) in wanted_chains
        and groups.of(link.first) != groups.of(link.second)
        and groups.of_ends(link) not in declared_different
    ]


def _link_entries(
    store: Transaction,
    bridges: list[Bridge],
    databases: list[_DatabaseBefore],
    *,
    start_change: Callable[[], str],
    progress: Progress,
) -> None:
    """Store the links between the entries of these bridges that were made twice."""
    undone_imports = store.current.undone_imports
    for chunk in in_steps(bridges, _BRIDGES_AT_ONCE, "Looking for entries made twice", progress):
        revisions_by_bridge = store.entry_revisions([bridge.id for bridge in chunk])
        parts_by_bridge = {}
        for bridge in chunk:
            parts = _split_into_parts(revisions_by_bridge[bridge.id], databases)
            if len(parts) > 1:
                parts_by_bridge[bridge] = [without_undone_imports(part, undone_imports) for part in parts]
        for kind in ENTRY_KINDS:
            new_links = _new_entry_links(store, kind, parts_by_bridge, revisions_by_bridge)
            if new_links:
                store.add_links(start_change(), kind, new_links)


def _split_into_parts(revisions: list[Revision], databases: list[_DatabaseBefore]) -> list[list[Revision]]:
    """Split the revisions of one bridge's entries into parts: the bridge as each database held it before.

    A revision that both databases had is in a part of each. A database that held the bridge as two gives two parts.
    """
    stored_bridge_ids = original_bridge_ids(revisions)
    parts = defaultdict(list)
    for database_index, (bridge_groups, lacked_revisions) in enumerate(databases):
        for stored_id, revision in zip(stored_bridge_ids, revisions, strict=True):
            if revision.record.revision not in lacked_revisions:
                parts[database_index, bridge_groups.of(stored_id)].append(revision)
    return [parts[key] for key in sorted(parts)]


def _new_entry_links(
    store: Transaction,
    kind: Any,
    parts_by_bridge: dict[Bridge, list[list[Revision]]],
    revisions_by_bridge: dict[str, list[Revision]],
) -> set[Link]:
    """Work out the links between these bridges' entries of one kind that are not stored yet."""
    bridge_of_entry = {}
    for bridge in parts_by_bridge:
        for revision in revisions_by_bridge[bridge.id]:
            if type(revision.record) is kind:
                bridge_of_entry[revision.record.id] = bridge
    known_links_by_bridge = defaultdict(list)
    for link in store.rows.links(kind, "first", list(bridge_of_entry)):
        known_links_by_bridge[bridge_of_entry[link.first]].append(link)

    new_links: set[Link] = set()
    for bridge, parts in parts_by_bridge.items():
        known_links = known_links_by_bridge[bridge]
        links = links_between_parts(kind, parts, known_links, is_assembly=bridge.kind != BRIDGE)
        new_links |= links.difference(known_links)
    return new_links


def _add_new_links(store: Transaction, kind: type, links: set[Link], start_change: Callable[[], str]) -> None:
    """Store those of the links that are not stored yet."""
    if not links:
        return
    new_links = links.difference(store.rows.links(kind))
    if new_links:
        store.add_links(start_change(), kind, new_links)
