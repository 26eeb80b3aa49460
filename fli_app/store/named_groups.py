"""Works out which stored bridges, or which stored bridge types, are one.

Two things make stored bridges one:

- A merge links those that two laptops gave the same name. They are one for as long as they have the same name, or for
  good if their link says SAME. Such a group is called a *merged record* here. Bridge types become one only in this way.
- Someone decides that two are the same bridge. That joins their merged records, and the second gives up its name.

A decision that two bridges are different outweighs any link. If another laptop has joined them meanwhile, or has
joined its own records of them, they stay one, since that leaves no entry out of the figure, and the decision is
disputed.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from fli_app.common.text import name_key
from fli_app.records.bridges import DIFFERENT, SAME, IdentityDecision, Link
from fli_app.store.groups import IdGroups

# Takes groups and the ids of some of them. It gives each of those its present name, or several if they are in conflict.
NamesReader = Callable[[IdGroups, set[str]], dict[str, list[str]]]


class NamedGroups(NamedTuple):
    """How the stored ids of bridges, or of bridge types, belong together."""

    whole: IdGroups  # those that are read as one. A group has the id of a member that has not given up its name
    merged: IdGroups  # the merged records
    nameless_ids: set[str]  # those that gave up their names in a join
    disputed_ids: list[str]  # for each disputed join, an id that another laptop holds to be a bridge of its own
    links: list[Link]  # the links, and one more for each decision that two bridges are different
    rejoined_ids: frozenset[str] = frozenset()  # the merged records within which someone has made a join

    def joined_part_of(self, stored_id: str) -> str:
        """Give an id that stored bridges share unless it took a join to make them one."""
        record_id = self.merged.of(stored_id)
        return stored_id if record_id in self.rejoined_ids else record_id


def group_named_records(links: list[Link], decisions: list[IdentityDecision], read_names: NamesReader) -> NamedGroups:
    """Group the records that these links and standing decisions name."""
    joins = [decision for decision in decisions if decision.verdict == SAME]
    partings = [
        Link.between(decision.first_id, decision.second_id, DIFFERENT)
        for decision in decisions
        if decision.verdict == DIFFERENT
    ]
    joined_ends = [(join.first_id, join.second_id) for join in joins]
    whole = IdGroups(joined_ends)
    merged = IdGroups()
    # A parting can stand in the way only of the links that it is connected to.
    connected = IdGroups([*joined_ends, *(link[:2] for link in links)] if partings else ())
    partings_near = defaultdict(list)
    for parting in partings:
        partings_near[connected.of(parting.first)].append(parting)

    def merge_unless_parted(linked_ends: list[tuple[str, str]]) -> None:
        # The links that dispute no join go first. The others give way only to a parting of the records that they link.
        for groups in (whole, merged) if joins and partings else (whole,):
            for first_id, second_id in linked_ends:
                would_join = {groups.of(first_id), groups.of(second_id)}
                near = partings_near[connected.of(first_id)]
                if len(would_join) == 1 or not any(groups.of_ends(parting) == would_join for parting in near):
                    whole.join(first_id, second_id)
                    merged.join(first_id, second_id)

    merge_unless_parted([(link.first, link.second) for link in sorted(links) if link.verdict == SAME])
    merge_unless_parted(_namesakes(links, merged, read_names))

    if not decisions:
        return NamedGroups(whole, merged, nameless_ids=set(), disputed_ids=[], links=links)

    all_ids = ends_of(links) | ends_of(joined_ends)
    nameless_ids = _nameless_ids(all_ids, joins, whole, merged)
    for stored_id in sorted(all_ids - nameless_ids, reverse=True):  # so that the least one leads in the end
        whole.put_first(stored_id)
    disputed_ids = _parted_elsewhere(partings, whole, merged) | _renamed_elsewhere(
        joins, nameless_ids, whole, merged, read_names
    )
    rejoined_ids = frozenset(merged.of(first) for first, second in joined_ends if merged.of(first) == merged.of(second))
    return NamedGroups(whole, merged, nameless_ids, sorted(disputed_ids), [*links, *partings], rejoined_ids)


def ends_of(links: Iterable[Link | tuple[str, str]]) -> set[str]:
    return {end for link in links for end in link[:2]}


def _namesakes(links: list[Link], merged: IdGroups, read_names: NamesReader) -> list[tuple[str, str]]:
    """List each two linked groups that have the same name now, on any side of a conflict."""
    linked_groups = sorted({(merged.of(link.first), merged.of(link.second)) for link in links})
    separate_groups = [(first, second) for first, second in linked_groups if first != second]
    names_by_group = read_names(merged, ends_of(separate_groups))
    return [
        (first, second)
        for first, second in separate_groups
        if _keys_of(names_by_group[first]) & _keys_of(names_by_group[second])
    ]


def _nameless_ids(all_ids: set[str], joins: list[IdentityDecision], whole: IdGroups, merged: IdGroups) -> set[str]:
    """Find the ids that have given up their names. Where two laptops joined each to the other, the least keeps its."""
    nameless_records = {
        merged.of(join.second_id) for join in joins if merged.of(join.first_id) != merged.of(join.second_id)
    }
    records_by_bridge = defaultdict(set)
    for stored_id in all_ids:
        records_by_bridge[whole.of(stored_id)].add(merged.of(stored_id))
    for records in records_by_bridge.values():
        if records <= nameless_records:
            nameless_records.remove(min(records))
    return {stored_id for stored_id in all_ids if merged.of(stored_id) in nameless_records}


def _parted_elsewhere(partings: list[Link], whole: IdGroups, merged: IdGroups) -> set[str]:
    """Find the records that one laptop has joined to a bridge, and another has marked as different from it."""
    disputed_ids = set()
    for parting in partings:
        bridge_id = whole.of(parting.first)
        if whole.of(parting.second) == bridge_id:
            records = merged.of_ends(parting)
            if len(records) == 1:  # links have made them one record, after the join had made them one bridge
                records = frozenset((parting.first, parting.second))
            disputed_ids.add(max(records - {bridge_id}))
    return disputed_ids


def _renamed_elsewhere(
    joins: list[IdentityDecision], nameless_ids: set[str], whole: IdGroups, merged: IdGroups, read_names: NamesReader
) -> set[str]:
    """Find the records that one laptop has joined to a bridge, while another gave them some other name."""
    joins = [join for join in joins if join.second_id in nameless_ids]
    record_ids = {merged.of(join.second_id) for join in joins} | {whole.of(join.second_id) for join in joins}
    names_by_record = read_names(merged, record_ids)
    disputed_ids = set()
    for join in joins:
        record_id = merged.of(join.second_id)
        expected_names = [join.first_name, join.second_name, *names_by_record[whole.of(record_id)]]
        if not _keys_of(names_by_record[record_id]) & _keys_of(expected_names):
            disputed_ids.add(record_id)
    return disputed_ids


def _keys_of(names: list[str]) -> set[str]:
    return set(map(name_key, names))
