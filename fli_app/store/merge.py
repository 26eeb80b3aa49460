"""Brings another database's records into this one.

A merge adds the rows that are missing, and links records that were entered twice. It changes no record, so
merging again adds nothing. What is read afterwards follows from the rows and links alone.

Throughout, `ours` is this database and `theirs` is the other laptop's.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

from fli_app.common.progress import Progress, in_steps
from fli_app.records.bridges import Bridge, Pair, Revision, Service
from fli_app.store import affected
from fli_app.store.entry_links import DatabaseBefore, link_entries
from fli_app.store.folded_records import FoldedNamedRecords
from fli_app.store.groups import IdGroups
from fli_app.store.incoming import IncomingRecords
from fli_app.store.named_groups import ends_of
from fli_app.store.namesakes import link_namesakes
from fli_app.store.transaction import Transaction
from fli_app.store.unedited import link_readings_and_traffic

_BRIDGES_AT_ONCE = 200
_STAGE = "Looking for entries made twice"

_MembersByBridge = dict[Bridge, list[str]]  # the ids of the stored bridges that are read as each bridge


class MergedBridges(NamedTuple):
    """This database's bridges on either side of a merge."""

    before: FoldedNamedRecords
    after: FoldedNamedRecords
    with_news: _MembersByBridge  # those for which anything has come in, and those that are linked to them


def merge(incoming: IncomingRecords, *, start_change: Callable[[], str], progress: Progress) -> MergedBridges:
    """Add the incoming rows to this database, then link the types, bridges and entries that both laptops entered.

    `start_change` is called only if there are links to store, and must give the id of the same change each time.
    """
    ours = incoming.ours
    before = ours.current.bridges()
    incoming.store(progress)
    ids_with_news = affected.bridges_with_news(incoming)
    # If the other database had met all that is here, its links are all that are needed.
    needs_links = not incoming.theirs_had_everything
    if needs_links:
        # What this database has gained since its last merge would be news to the other, and must have the same effect.
        ids_to_compare = ids_with_news | _linked_but_two(before)
        ids_with_news |= link_namesakes(incoming, ids_to_compare, start_change, progress)
    after = ours.current.bridges()
    merged = MergedBridges(before, after, with_news=_linked_bridges(after, ids_with_news))
    if needs_links:
        _link_entries_of_both(incoming, merged, start_change, progress)
    return merged


def link_entries_after_join(store: Transaction, change_id: str, bridge_id: str, groups_before: IdGroups) -> None:
    """Link the entries that a bridge has twice, now that it is made of what `groups_before` held as several."""
    revisions_by_bridge = _entry_revisions(store, store.current.bridges([bridge_id]).records)
    database = DatabaseBefore(groups_before, lacked_revisions=set())
    link_entries(store, revisions_by_bridge, [database], start_change=lambda: change_id)


def _linked_bridges(bridges: FoldedNamedRecords, stored_ids: set[str]) -> _MembersByBridge:
    """Choose the bridges that have one of these stored ids, and those that any chain of links leads to from them."""
    chains = IdGroups((link.first, link.second) for link in bridges.grouping.links)
    members_by_id = defaultdict(list)
    for member in bridges.members:
        chains.join(member, bridges.groups.of(member))
        members_by_id[bridges.groups.of(member)].append(member)
    wanted_chains = set(map(chains.of, stored_ids))
    return {bridge: members_by_id[bridge.id] for bridge in bridges.records if chains.of(bridge.id) in wanted_chains}


def _link_entries_of_both(
    incoming: IncomingRecords, merged: MergedBridges, start_change: Callable[[], str], progress: Progress
) -> None:
    """Store the links between the entries that both laptops made, in SQL as far as a bridge's history allows."""
    ours = incoming.ours
    their_bridges = incoming.theirs.current.bridges()
    our_ids = set(merged.before.members)
    their_ids = set(their_bridges.members)
    eventful_ids = _bridges_with_a_history(ours, merged.after)
    for chunk in in_steps(list(merged.with_news.items()), _BRIDGES_AT_ONCE, _STAGE, progress):
        simple: _MembersByBridge = {}
        others = []
        for bridge, members in chunk:
            held_here = {merged.before.groups.of(member) for member in members if member in our_ids}
            held_there = {their_bridges.groups.of(member) for member in members if member in their_ids}
            if len(held_here) > 1 or len(held_there) > 1 or not eventful_ids.isdisjoint(members):
                others.append(bridge)
            elif held_here and held_there:
                simple[bridge] = members
        others += link_readings_and_traffic(incoming, simple, start_change)

        revisions_by_bridge = _pairs_and_service(ours, simple) | _entry_revisions(ours, others)
        unshared = incoming.unshared_revisions(chain.from_iterable(revisions_by_bridge.values()))
        databases = [
            DatabaseBefore(merged.before.groups, lacked_revisions=unshared.only_theirs),
            DatabaseBefore(their_bridges.groups, lacked_revisions=unshared.only_ours),
        ]
        link_entries(ours, revisions_by_bridge, databases, start_change)
        incoming.keep_room_for_reading()


def _bridges_with_a_history(store: Transaction, bridges: FoldedNamedRecords) -> set[str]:
    """Find the stored bridges that have an edited entry, or whose entries may be linked to another bridge's."""
    return affected.edited_bridges(store.rows) | affected.decided_bridges(store.rows) | _linked_but_two(bridges)


def _linked_but_two(bridges: FoldedNamedRecords) -> set[str]:
    """Find the stored bridges that have a link to another bridge than their own."""
    return ends_of(link for link in bridges.grouping.links if len(bridges.groups.of_ends(link)) > 1)


def _entry_revisions(store: Transaction, bridges: list[Bridge]) -> dict[Bridge, list[Revision]]:
    if not bridges:
        return {}
    revisions_by_id = store.entry_revisions([bridge.id for bridge in bridges])
    return {bridge: revisions_by_id[bridge.id] for bridge in bridges}


def _pairs_and_service(store: Transaction, members_by_bridge: _MembersByBridge) -> dict[Bridge, list[Revision]]:
    """Read the revisions of the entries that `link_readings_and_traffic` leaves out."""
    bridge_of_member = {member: bridge for bridge, members in members_by_bridge.items() for member in members}
    revisions_by_bridge = defaultdict(list)
    kinds: tuple[Any, ...] = (Pair, Service)
    for kind in kinds:
        for revision in store.rows.revisions(kind, "bridge_id", list(bridge_of_member)):
            revisions_by_bridge[bridge_of_member[revision.record.bridge_id]].append(revision)
    return revisions_by_bridge
