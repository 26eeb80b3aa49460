"""Finds the bridges that are probably one, because names that they have or have had nearly match."""

from collections.abc import Callable, Iterable

from fli_app.common.text import name_key, natural_key
from fli_app.records.bridges import BRIDGE, Bridge, NameLike, SimilarBridges
from fli_app.store.bridge_names import BridgeNames
from fli_app.store.folded_records import FoldedNamedRecords


def similar_to_each(
    stored_names: BridgeNames, bridges: FoldedNamedRecords, read_bridges: Callable[[list[str]], FoldedNamedRecords]
) -> list[SimilarBridges]:
    """Find, for each of these bridges, the others that have a similar name and about which nobody has decided.

    `read_bridges` reads the bridges that have some stored ids.
    """
    matches = [
        match
        for match in stored_names.matches_of(bridges.members)
        if bridges.groups.of(match.stored_id) != bridges.groups.of(match.other_id)
    ]
    if not matches:
        return []
    involved = read_bridges(sorted({match.stored_id for match in matches} | {match.other_id for match in matches}))
    bridge_by_id: dict[str, Bridge] = {bridge.id: bridge for bridge in involved.records}
    # Two bridges that are linked have been told apart, or else they have a conflict that asks the same question.
    linked = {involved.groups.of_ends(link) for link in involved.grouping.links}

    found = []
    for match in matches:
        bridge = bridge_by_id[involved.groups.of(match.stored_id)]
        other = bridge_by_id[involved.groups.of(match.other_id)]
        if not (_is_in_the_field(bridge) and _is_in_the_field(other)):
            continue
        have_one_name = name_key(bridge.name) == name_key(other.name)
        if have_one_name or frozenset((bridge.id, other.id)) not in linked:
            found.append(SimilarBridges(bridge, other, match.name, match.other_name))

    best_of_each_two: dict[tuple[str, str], SimilarBridges] = {}
    for similar in sorted(found, key=_present_names_first):
        best_of_each_two.setdefault((similar.bridge.id, similar.other.id), similar)
    return list(best_of_each_two.values())


def similar_to_names(
    stored_names: BridgeNames, names: Iterable[str], read_bridges: Callable[[list[str]], FoldedNamedRecords]
) -> dict[str, list[NameLike]]:
    """Find, for each name, the bridges that have a similar one, and after them those that once had."""
    matches_by_name = {name: stored_names.index.similar_to(name) for name in names}
    bridges = read_bridges(sorted({stored_id for matches in matches_by_name.values() for _name, stored_id in matches}))
    bridge_by_id: dict[str, Bridge] = {bridge.id: bridge for bridge in bridges.records}

    def present_names_first(like: NameLike) -> tuple[bool, str]:
        return like.name != like.bridge.name, natural_key(like.bridge.name)

    likes_by_name = {}
    for name, matches in matches_by_name.items():
        likes = [NameLike(bridge_by_id[bridges.groups.of(stored_id)], matching) for matching, stored_id in matches]
        best_of_each: dict[str, NameLike] = {}
        for like in sorted(likes, key=present_names_first):
            if _is_in_the_field(like.bridge):
                best_of_each.setdefault(like.bridge.id, like)
        likes_by_name[name] = list(best_of_each.values())
    return likes_by_name


def _is_in_the_field(bridge: Bridge) -> bool:
    """A retired bridge counts, since its name may come back with it. A lab assembly does not."""
    return bridge.kind == BRIDGE and not bridge.voided


def _present_names_first(similar: SimilarBridges) -> tuple[object, ...]:
    """A key that sorts by the bridges' names, and puts a match of present names before one of former names."""
    former_names = [similar.name != similar.bridge.name, similar.other_name != similar.other.name]
    bridge_names = natural_key(similar.bridge.name), natural_key(similar.other.name)
    return *bridge_names, sum(former_names), similar.name, similar.other_name, similar.bridge.id, similar.other.id
