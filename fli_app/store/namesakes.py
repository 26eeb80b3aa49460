"""Links the bridges, and the bridge types, that two laptops entered under one name."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, product
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, in_steps
from fli_app.common.text import name_key
from fli_app.records.bridges import DIFFERENT, MAYBE, SAME, Bridge, BridgeType, Link
from fli_app.store.affected import edited_bridges
from fli_app.store.groups import IdGroups, groups_from_links
from fli_app.store.incoming import IncomingRecords
from fli_app.store.matching import share_a_reading
from fli_app.store.named_groups import ends_of
from fli_app.store.origins import original_bridge_ids
from fli_app.store.transaction import Transaction
from fli_app.store.unedited import quick_verdicts_on_shared_readings

_LINKS_AT_ONCE = 200
# In inches: how far both cracks must have grown before a shared reading shows that two bridges are one.
# Two bridges that are hardly used can well have the same reading.
_LEAST_IDENTIFYING_GROWTH = 0.05


def link_namesakes(
    incoming: IncomingRecords, bridge_ids: set[str], start_change: Callable[[], str], progress: Progress
) -> set[str]:
    """Store the links between namesakes, once the incoming rows are stored. Return the bridges that have a new link.

    Those with a new link, and those with these `bridge_ids`, are searched for a reading that they share.
    """
    ours = incoming.ours
    _add_new_links(ours, BridgeType, _namesake_links(incoming, BridgeType), start_change)
    linked_ids = _add_new_links(ours, Bridge, _namesake_links(incoming, Bridge), start_change)
    same_links = _links_by_shared_reading(ours, bridge_ids | linked_ids, progress)
    return linked_ids | _add_new_links(ours, Bridge, same_links, start_change)


def _namesake_links(incoming: IncomingRecords, kind: Any) -> set[Link]:
    """Link, as MAYBE, the bridges or types that share a name.

    They have the same name now, or were once given it by laptops that did not know of the other. A bridge is never
    linked to a lab assembly: if both have the name now and neither is voided, the merge is refused.
    """
    revisions = incoming.ours.rows.revisions(kind)
    unshared = incoming.unshared_revisions(revisions)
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


def _links_by_shared_reading(store: Transaction, bridge_ids: Iterable[str], progress: Progress) -> set[Link]:
    """Link, as SAME, the namesakes that share a reading. They are then one for good, whatever they are called later."""
    undecided_links = _undecided_bridge_links(store, bridge_ids)
    edited_ids = edited_bridges(store.rows)
    same_links = set()
    for links in in_steps(undecided_links, _LINKS_AT_ONCE, "Comparing bridges of the same name", progress):
        unedited_links = [link for link in links if edited_ids.isdisjoint((link.first, link.second))]
        verdicts = quick_verdicts_on_shared_readings(store.rows, unedited_links, _LEAST_IDENTIFYING_GROWTH)
        verdicts |= _verdicts_on_shared_readings(store, [link for link in links if link not in verdicts])
        same_links |= {link._replace(verdict=SAME) for link in links if verdicts[link]}
    return same_links


def _verdicts_on_shared_readings(store: Transaction, links: Sequence[Link]) -> dict[Link, bool]:
    """Tell, from all the revisions of their entries, whether the two stored bridges of each link share a reading."""
    if not links:
        return {}
    linked_ids = {link.first for link in links} | {link.second for link in links}
    bridges = store.current.bridges(sorted(linked_ids))
    # Namesakes are read as one bridge, so their entries have to be told apart again.
    revisions_by_stored_bridge = defaultdict(list)
    for revisions in store.entry_revisions([bridge.id for bridge in bridges.records]).values():
        for stored_id, revision in zip(original_bridge_ids(revisions), revisions, strict=True):
            revisions_by_stored_bridge[stored_id].append(revision)
    verdicts = {}
    for link in links:
        first_revisions = revisions_by_stored_bridge[link.first]
        second_revisions = revisions_by_stored_bridge[link.second]
        verdicts[link] = share_a_reading(first_revisions, second_revisions, _LEAST_IDENTIFYING_GROWTH)
    return verdicts


def _undecided_bridge_links(store: Transaction, bridge_ids: Iterable[str]) -> list[Link]:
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


def _add_new_links(store: Transaction, kind: type, links: set[Link], start_change: Callable[[], str]) -> set[str]:
    """Store those of the links that are not stored yet, and return the ids at their ends."""
    if not links:
        return set()
    new_links = links.difference(store.rows.links(kind))
    if new_links:
        store.add_links(start_change(), kind, new_links)
    return ends_of(new_links)
