"""Stores the links that `store.matching` finds between the entries of many bridges."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

from fli_app.records.bridges import BRIDGE, ENTRY_KINDS, Bridge, Link, Revision
from fli_app.store.groups import IdGroups
from fli_app.store.matching import links_between_parts
from fli_app.store.origins import original_bridge_ids
from fli_app.store.revision_lines import without_withdrawn_entries
from fli_app.store.transaction import Transaction


class DatabaseBefore(NamedTuple):
    """What it takes to tell, from the merged rows, how one database stood before the merge."""

    bridge_groups: IdGroups  # which stored bridges it held as one
    lacked_revisions: set[str]  # the keys of the entries' revisions that it did not have


def link_entries(
    store: Transaction,
    revisions_by_bridge: dict[Bridge, list[Revision]],
    databases: list[DatabaseBefore],
    start_change: Callable[[], str],
) -> None:
    """Store the links between the entries that were made twice. Each bridge is given with its entries' revisions."""
    actions = store.current.folding.actions
    parts_by_bridge = {}
    for bridge, revisions in revisions_by_bridge.items():
        parts = _split_into_parts(revisions, databases)
        if len(parts) > 1:
            parts_by_bridge[bridge] = [without_withdrawn_entries(part, actions) for part in parts]
    for kind in ENTRY_KINDS:
        new_links = _new_entry_links(store, kind, parts_by_bridge, revisions_by_bridge)
        if new_links:
            store.add_links(start_change(), kind, new_links)


def _split_into_parts(revisions: list[Revision], databases: list[DatabaseBefore]) -> list[list[Revision]]:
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
    revisions_by_bridge: dict[Bridge, list[Revision]],
) -> set[Link]:
    """Work out the links between these bridges' entries of one kind that are not stored yet."""
    bridge_of_entry = {}
    for bridge in parts_by_bridge:
        for revision in revisions_by_bridge[bridge]:
            if type(revision.record) is kind:
                bridge_of_entry[revision.record.id] = bridge
    known_links_by_bridge = defaultdict(list)
    for link in store.rows.links(kind, "first", list(bridge_of_entry)):
        known_links_by_bridge[bridge_of_entry[link.first]].append(link)

    new_links: set[Link] = set()
    for bridge in set(bridge_of_entry.values()):
        parts = parts_by_bridge[bridge]
        known_links = known_links_by_bridge[bridge]
        links = links_between_parts(kind, parts, known_links, is_assembly=bridge.kind != BRIDGE)
        new_links |= links.difference(known_links)
    return new_links
