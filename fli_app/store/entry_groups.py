"""Works out which stored entries of one kind are one, from the links between them."""

from typing import Any

from fli_app.records.bridges import APART, MAYBE, SAME, Link, Pair
from fli_app.store.folding import ASPECTS, alike
from fli_app.store.groups import IdGroups, groups_from_links
from fli_app.store.named_groups import NamedGroups
from fli_app.store.open_questions import are_told_apart_by_notes


def links_that_count(
    links: list[Link], heads: list[Any], stored_bridge_of: dict[str, str], bridges: NamedGroups, withdrawn: set[str]
) -> list[Link]:
    """Choose, among the links of these entries, those that hold as the bridges stand now.

    `stored_bridge_of` gives each entry's stored bridge, by the entry's id. Two bridges that were one can part again,
    and the links between their entries then do not count.

    `withdrawn` are the keys of the heads that were voided by undoing an import or a move. Whether a merge has linked
    such an entry depends on whether it came before the undoing, so its links must make no difference. Only a pair keeps
    them, so that readings which another laptop has put on it go to its twin.
    """
    bridge_of_entry = {entry_id: bridges.whole.of(stored_id) for entry_id, stored_id in stored_bridge_of.items()}
    links = [link for link in links if bridge_of_entry[link.first] == bridge_of_entry.get(link.second)]
    if withdrawn and not isinstance(heads[0], Pair):
        standing_ids = {head.id for head in heads if head.revision not in withdrawn}
        links = [link for link in links if link.first in standing_ids and link.second in standing_ids]
    if not bridges.nameless_ids:
        return links

    # Someone who found an entry under both of a bridge's names may have voided one copy, or moved it. That void must
    # not take the other copy with it when the two are joined.
    record_of_entry = {entry_id: bridges.merged.of(stored_id) for entry_id, stored_id in stored_bridge_of.items()}
    within_a_record = [link for link in links if record_of_entry[link.first] == record_of_entry[link.second]]
    twins = IdGroups((link.first, link.second) for link in within_a_record if link.verdict == SAME)
    voided_twins = {twins.of(head.id) for head in heads if head.voided and head.revision not in withdrawn}
    return [
        link
        for link in links
        if link.verdict != SAME or (twins.of(link.first) in voided_twins) == (twins.of(link.second) in voided_twins)
    ]


def group_entries(kind: type, heads: list[Any], links: list[Link], bridges: NamedGroups) -> IdGroups:
    """Group linked entries. Where a link has to give way, one between entries that are still alike is kept first."""
    if not links:
        return IdGroups()
    # Sorted, so that every laptop takes the same head of an entry that has several.
    head_by_id = {head.id: head for head in sorted(heads, key=lambda head: head.revision)}
    identifying_fields = ASPECTS[kind][0]

    def are_still_alike(first_id: str, second_id: str) -> bool:
        return alike(head_by_id[first_id], head_by_id[second_id], identifying_fields)

    # Two entries with different notes must not become one merely because each is the same as a third that has none.
    told_apart = [
        link._replace(verdict=APART)
        for link in links
        if link.verdict == MAYBE and are_told_apart_by_notes(head_by_id[link.first], head_by_id[link.second])
    ]
    if told_apart:
        matched_ends = {(link.first, link.second) for link in links if link.verdict == SAME}
        links = links + [link for link in told_apart if (link.first, link.second) not in matched_ends]
    groups = groups_from_links(links, is_strong=are_still_alike)
    if kind is Pair:
        # A new reading names its pair's group. Like any new entry, it is then stored under the bridge's own id.
        for pair_id, pair in sorted(head_by_id.items(), reverse=True):
            if bridges.whole.of(pair.bridge_id) == pair.bridge_id:
                groups.put_first(pair_id)
    return groups
