"""The current state of the records, with those that were entered on two laptops shown as one.

Reading takes three steps for each kind of record: read the heads and the links, group the ids that stand for the same
thing (`store.named_groups` and `store.entry_groups`), and fold each group into one record or a conflict
(`store.group_folding`). Parents are read before their children (types, bridges, pairs, readings), so that each child
can name its parent by the parent's group.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.text import name_key, natural_key
from fli_app.records.bridges import (
    SAME,
    Bridge,
    BridgeType,
    Conflict,
    IdentityDecision,
    Link,
    Logbook,
    LoggedTraffic,
    NameLike,
    Pair,
    Reading,
    Service,
    SimilarBridges,
)
from fli_app.records.upkeep import CrackStudy, Decision, Inspection
from fli_app.store.bridge_names import BridgeNames, BridgeNamesReader
from fli_app.store.entry_groups import group_entries, links_that_count
from fli_app.store.folded_records import FoldedNamedRecords, FoldedRecords
from fli_app.store.group_folding import GroupFolding
from fli_app.store.groups import IdGroups
from fli_app.store.named_groups import ends_of, group_named_records
from fli_app.store.rows import StoredRows
from fli_app.store.similar_bridges import similar_to_each, similar_to_names
from fli_app.store.used_bridges import bridges_with_entries

BRIDGE_IS_GONE = "This bridge is no longer in the database. Reload the records, and look for it again."


class CurrentRecords:
    """Reads the records as they stand, folding the stored rows of all laptops."""

    def __init__(self, rows: StoredRows, names_reader: BridgeNamesReader) -> None:
        self._rows = rows
        self._names_reader = names_reader
        self.folding = GroupFolding(rows)

    @property
    def _bridge_names(self) -> BridgeNames:
        return self._names_reader.read(self._rows)

    @cached_property
    def decisions(self) -> list[IdentityDecision]:
        """The decisions on bridges that stand. One that a laptop has withdrawn and restored has several heads."""
        return sorted(head for head in self._rows.heads(IdentityDecision) if not head.voided)

    def types(self) -> FoldedNamedRecords:
        """Read all the bridge types."""
        links = self._rows.links(BridgeType)
        read_names = partial(self.folding.names, BridgeType, ends_of(links))
        grouping = group_named_records(links, decisions=[], read_names=read_names)
        # Two types that no longer share a name are simply two. Only of bridges is the user asked whether they are one.
        types = self.folding.fold_groups(
            BridgeType, self._rows.heads(BridgeType), grouping.whole, parent_groups=IdGroups(), links=[]
        )
        return FoldedNamedRecords(*types, grouping)

    def bridges(self, ids: Sequence[str] | None = None, types: FoldedNamedRecords | None = None) -> FoldedNamedRecords:
        """Read all the bridges, or those that have one of `ids` and any that are linked to them.

        Voided bridges are included. A caller that has read the `types` can give them, to save reading them again.
        """
        if types is None:
            types = self.types()
        bridges = self._folded_bridges(ids, type_groups=types.groups)
        voided_ids = {bridge.id for bridge in bridges.records if bridge.voided}
        if not voided_ids:
            return bridges
        # One laptop may have undone the import of a bridge that another has since recorded on. That bridge stays.
        members = [member for member in bridges.members if bridges.groups.of(member) in voided_ids]
        used_ids = set(map(bridges.groups.of, bridges_with_entries(self._rows, members)))
        records = [bridge._replace(voided=False) if bridge.id in used_ids else bridge for bridge in bridges.records]
        return bridges._replace(records=records)

    def logbooks(self, ids: Sequence[str], calibrations: dict[str, Any]) -> list[Logbook]:
        """Read the logbook of each of these bridges, in the order of `ids`."""
        types = self.types()
        bridges = self.bridges(ids, types)
        if not set(ids).issubset(bridges.members):
            raise FliError(BRIDGE_IS_GONE)
        lots = self._rows.lots()

        traffic = self._entries_on_bridges(self._rows.heads(LoggedTraffic, "bridge_id", bridges.members), bridges)
        service = self._entries_on_bridges(self._rows.heads(Service, "bridge_id", bridges.members), bridges)
        pair_heads = self._rows.heads(Pair, "bridge_id", bridges.members)
        pairs = self._entries_on_bridges(pair_heads, bridges)
        readings = self._readings(pair_heads, pairs, bridges)
        bridge_of_pair = {pair.id: pair.bridge_id for pair in pairs.records}
        inspections = self.unmatched_records(Inspection, bridges)
        studies = self.unmatched_records(CrackStudy, bridges)
        decisions = self.unmatched_records(Decision, bridges)

        traffic_by_bridge = _by_bridge(traffic.records)
        pairs_by_bridge = _by_bridge(pairs.records)
        service_by_bridge = _by_bridge(service.records)
        inspections_by_bridge = _by_bridge(inspections.records)
        studies_by_bridge = _by_bridge(studies.records)
        decisions_by_bridge = _by_bridge(decisions.records)
        readings_by_bridge = defaultdict(list)
        for reading in readings.records:
            readings_by_bridge[bridge_of_pair[reading.pair_id]].append(reading)
        conflicts = list(bridges.conflicts)
        for folded in (pairs, readings, service, traffic, inspections, studies, decisions):
            conflicts += folded.conflicts
        conflicts_by_bridge = _conflicts_by_bridge(conflicts, bridge_of_pair)

        type_by_id = {bridge_type.id: bridge_type for bridge_type in types.records}
        similar_by_bridge = defaultdict(list)
        for similar in similar_to_each(self._bridge_names, bridges, read_bridges=partial(self.bridges, types=types)):
            similar_by_bridge[similar.bridge.id].append(similar)
        joined_names_by_bridge = self.joined_names(bridges)
        logbook_by_id = {}
        for bridge in bridges.records:
            type_conflicts = [conflict for conflict in types.conflicts if conflict.sides[0].id == bridge.type_id]
            logbook_by_id[bridge.id] = Logbook(
                bridge=bridge,
                bridge_type=type_by_id[bridge.type_id],
                calibrations=calibrations,
                pairs=pairs_by_bridge[bridge.id],
                readings=readings_by_bridge[bridge.id],
                service=service_by_bridge[bridge.id],
                conflicts=(*type_conflicts, *conflicts_by_bridge[bridge.id]),
                lots=lots,
                traffic=traffic_by_bridge[bridge.id],
                similar=tuple(similar_by_bridge[bridge.id]),
                joined_names=tuple(joined_names_by_bridge[bridge.id]),
                inspections=inspections_by_bridge[bridge.id],
                studies=studies_by_bridge[bridge.id],
                decisions=decisions_by_bridge[bridge.id],
            )
        return [logbook_by_id[bridges.groups.of(bridge_id)] for bridge_id in ids]

    def unmatched_records(self, kind: Any, bridges: FoldedNamedRecords) -> FoldedRecords:
        """Read these bridges' records of a kind in `records.upkeep`, which no merge ever links."""
        heads = self._rows.heads(kind, "bridge_id", bridges.members)
        return self.folding.fold_groups(kind, heads, IdGroups(), parent_groups=bridges.groups, links=[])

    def joined_names(self, bridges: FoldedNamedRecords) -> defaultdict[str, list[str]]:
        """List, by the id of each of these bridges, the names of the bridges that were joined to it."""
        names_by_bridge: defaultdict[str, list[str]] = defaultdict(list)
        for head in sorted(self._rows.heads(Bridge, "id", sorted(bridges.grouping.nameless_ids))):
            names = names_by_bridge[bridges.groups.of(head.id)]
            if name_key(head.name) not in map(name_key, names):
                names.append(head.name)
        return names_by_bridge

    def similar_bridges(self) -> list[SimilarBridges]:
        """List each two bridges whose names nearly match and about which nobody has decided, once and by name."""
        bridges = self.bridges()
        both_ways = similar_to_each(self._bridge_names, bridges, read_bridges=lambda _ids: bridges)
        return [similar for similar in both_ways if _name_order(similar.bridge) < _name_order(similar.other)]

    def bridges_like(self, names: Iterable[str]) -> dict[str, list[NameLike]]:
        """Give, for each of these names, the bridges that have or have had a name that nearly matches it."""
        return similar_to_names(self._bridge_names, names, read_bridges=self.bridges)

    def _folded_bridges(self, ids: Sequence[str] | None, type_groups: IdGroups) -> FoldedNamedRecords:
        """Read and fold all the bridges, or those with these ids and any that are linked or joined to them."""
        if ids is None:
            links = self._rows.links(Bridge)
            heads = self._rows.heads(Bridge)
        else:
            links, reached_ids = self._reachable_links(ids)
            heads = self._rows.heads(Bridge, "id", sorted(reached_ids))
        stored_ids = {head.id for head in heads}
        decisions = [decision for decision in self.decisions if {decision.first_id, decision.second_id} <= stored_ids]
        read_names = partial(self.folding.names, Bridge, stored_ids)
        grouping = group_named_records(links, decisions, read_names)
        bridges = self.folding.fold_groups(
            Bridge,
            heads,
            grouping.whole,
            parent_groups=type_groups,
            links=grouping.links,
            grouping=grouping,
        )
        if grouping.disputed_ids:
            bridge_by_id = {bridge.id: bridge for bridge in bridges.records}
            names_by_record = read_names(grouping.merged, set(map(grouping.merged.of, grouping.disputed_ids)))
            for disputed_id in grouping.disputed_ids:
                bridge = bridge_by_id[grouping.whole.of(disputed_id)]
                own_name = names_by_record[grouping.merged.of(disputed_id)][0]
                bridges.conflicts.append(
                    Conflict((bridge, bridge._replace(name=own_name, id=disputed_id)), joined=True)
                )
        return FoldedNamedRecords(*bridges, grouping)

    def _reachable_links(self, bridge_ids: Sequence[str]) -> tuple[list[Link], set[str]]:
        """Follow the links and the joins of these bridges, then those of the bridges at their other ends, and so on.

        Return the links, and the ids of all the bridges that were reached.
        """
        joins = [(decision.first_id, decision.second_id) for decision in self.decisions if decision.verdict == SAME]
        links: set[Link] = set()
        reached_ids: set[str] = set()
        new_ids = set(bridge_ids)
        while new_ids:
            reached_ids |= new_ids
            for column in ("first", "second"):
                links.update(self._rows.links(Bridge, column, sorted(new_ids)))
            reached_joins = [join for join in joins if not new_ids.isdisjoint(join)]
            new_ids = (ends_of(links) | ends_of(reached_joins)) - reached_ids
        return sorted(links), reached_ids

    def _entries_on_bridges(self, heads: list[Any], bridges: FoldedNamedRecords) -> FoldedRecords:
        """Fold the heads of these bridges' pairs, of their service or of their traffic."""
        return self._entries(heads, bridges.groups, bridges, stored_bridge_of=attrgetter("bridge_id"))

    def _readings(self, pair_heads: list[Pair], pairs: FoldedRecords, bridges: FoldedNamedRecords) -> FoldedRecords:
        """Read and fold the readings of these pairs."""
        stored_bridge_of_pair = {pair.id: pair.bridge_id for pair in pair_heads}
        heads = self._rows.heads(Reading, "pair_id", pairs.members)
        return self._entries(
            heads, pairs.groups, bridges, stored_bridge_of=lambda reading: stored_bridge_of_pair[reading.pair_id]
        )

    def _entries(
        self,
        heads: list[Any],
        parent_groups: IdGroups,
        bridges: FoldedNamedRecords,
        stored_bridge_of: Callable[[Any], str],
    ) -> FoldedRecords:
        """Fold the heads of entries of one kind."""
        if not heads:
            return FoldedRecords(records=[], members=[], groups=IdGroups(), conflicts=[])
        kind = type(heads[0])
        links = self._rows.links(kind, "first", [head.id for head in heads])
        if links:
            stored_bridge_ids = {head.id: stored_bridge_of(head) for head in heads}
            withdrawn = self.folding.withdrawn_heads(heads)
            links = links_that_count(links, heads, stored_bridge_ids, bridges.grouping, withdrawn)
        groups = group_entries(kind, heads, links, bridges.grouping)
        return self.folding.fold_groups(kind, heads, groups, parent_groups=parent_groups, links=links)


def _name_order(bridge: Bridge) -> tuple[str, str]:
    return natural_key(bridge.name), bridge.id


def _by_bridge(entries: list[Any]) -> defaultdict[str, list[Any]]:
    entries_by_bridge = defaultdict(list)
    for entry in entries:
        entries_by_bridge[entry.bridge_id].append(entry)
    return entries_by_bridge


def _conflicts_by_bridge(
    conflicts: Iterable[Conflict], bridge_of_pair: dict[str, str]
) -> defaultdict[str, list[Conflict]]:
    """List each conflict under every bridge that one of its sides belongs to."""
    conflicts_by_bridge = defaultdict(list)
    for conflict in conflicts:
        for bridge_id in {_bridge_id_of(side, bridge_of_pair) for side in conflict.sides}:
            conflicts_by_bridge[bridge_id].append(conflict)
    return conflicts_by_bridge


def _bridge_id_of(record: Any, bridge_of_pair: dict[str, str]) -> str:
    if isinstance(record, Reading):
        return bridge_of_pair[record.pair_id]
    if isinstance(record, Bridge):
        return record.id
    return str(record.bridge_id)
