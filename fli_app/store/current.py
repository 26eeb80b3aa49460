"""The current state of the records, with those that were entered on two laptops shown as one.

Reading takes three steps for each kind of record: read the heads and the links, group the ids that stand for the same
thing (`store.groups`), and fold each group into one record or a conflict (`store.folding`). Parents are read before
their children (types, bridges, pairs, readings), so that each child can name its parent by the parent's group.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from fli_app.common.text import name_key
from fli_app.records.bridges import (
    IMPORT_UNDONE,
    MAYBE,
    SETTLED,
    Bridge,
    BridgeType,
    Conflict,
    Link,
    Logbook,
    LoggedTraffic,
    Pair,
    Reading,
    Revision,
    Service,
)
from fli_app.store.folding import ASPECTS, RevisionLine, alike, fold, lines_of
from fli_app.store.groups import IdGroups, groups_from_links
from fli_app.store.rows import StoredRows

# The field by which each kind of record names the record that it belongs to.
PARENT_FIELD = {
    Bridge: "type_id",
    Pair: "bridge_id",
    Reading: "pair_id",
    Service: "bridge_id",
    LoggedTraffic: "bridge_id",
}
NEAR_DAYS = 31  # two laptops' installations this close are more likely one, misdated
_CONTENT = slice(None, -2)  # all of a record's fields but the last two, which are its id and its revision


class FoldedRecords(NamedTuple):
    """The current records of one kind, with one record for each group of stored ids."""

    records: list[Any]  # a record with a conflict is given as its first side
    members: list[str]  # the stored ids behind the records
    groups: IdGroups  # from a stored id to the id of its record
    conflicts: list[Conflict]


class CurrentRecords:
    """Reads the records as they stand, folding the stored rows of all laptops."""

    def __init__(self, rows: StoredRows) -> None:
        self._rows = rows

    @cached_property
    def undone_imports(self) -> set[str]:
        """The ids of the changes that undid an import."""
        return {change.id for change in self._rows.changes("action", [IMPORT_UNDONE])}

    @cached_property
    def settlements(self) -> set[str]:
        """The ids of the changes that settled a conflict."""
        return {change.id for change in self._rows.changes("action", [SETTLED])}

    def types(self) -> FoldedRecords:
        """Read all the bridge types."""
        return self._named_records(BridgeType, ids=None, parent_groups=IdGroups())

    def bridges(self, ids: Sequence[str] | None = None, types: FoldedRecords | None = None) -> FoldedRecords:
        """Read all the bridges, or those that have one of `ids` and any that are linked to them.

        Voided bridges are included. A caller that has read the `types` can give them, to save reading them again.
        """
        if types is None:
            types = self.types()
        bridges = self._named_records(Bridge, ids, parent_groups=types.groups)
        voided_ids = {bridge.id for bridge in bridges.records if bridge.voided}
        if not voided_ids:
            return bridges
        # One laptop may have undone the import of a bridge that another has since recorded on. That bridge stays.
        used_ids = self._bridges_with_entries(voided_ids, bridges)
        records = [bridge._replace(voided=False) if bridge.id in used_ids else bridge for bridge in bridges.records]
        return bridges._replace(records=records)

    def logbooks(self, ids: Sequence[str], calibrations: dict[str, Any]) -> list[Logbook]:
        """Read the logbook of each of these bridges, in the order of `ids`."""
        types = self.types()
        bridges = self.bridges(ids, types)
        lots = self._rows.lots()

        bridge_of_bridge = {bridge.id: bridge.id for bridge in bridges.records}
        traffic = self._entries(LoggedTraffic, bridges, bridge_of_bridge)
        pairs = self._entries(Pair, bridges, bridge_of_bridge)
        bridge_of_pair = {pair.id: pair.bridge_id for pair in pairs.records}
        readings = self._entries(Reading, pairs, bridge_of_pair)
        service = self._entries(Service, bridges, bridge_of_bridge)

        traffic_by_bridge = _by_bridge(traffic.records)
        pairs_by_bridge = _by_bridge(pairs.records)
        service_by_bridge = _by_bridge(service.records)
        readings_by_bridge = defaultdict(list)
        for reading in readings.records:
            readings_by_bridge[bridge_of_pair[reading.pair_id]].append(reading)
        conflicts_by_bridge = _conflicts_by_bridge((bridges, pairs, readings, service, traffic), bridge_of_pair)

        type_by_id = {bridge_type.id: bridge_type for bridge_type in types.records}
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
            )
        return [logbook_by_id[bridges.groups.of(bridge_id)] for bridge_id in ids]

    def revision_lines(self, revisions: Sequence[Revision], parent_groups: IdGroups) -> list[RevisionLine]:
        """Arrange one record's revisions into lines, ready to fold. Each state names its parent by its group's id."""
        lines = lines_of(revisions, self.undone_imports, self.settlements)
        if not parent_groups:
            return lines
        renamed_lines = []
        for line in lines:
            states = [_with_parent_group(state, parent_groups) for state in line.states]
            renamed_lines.append(RevisionLine(states, line.settling_revisions))
        return renamed_lines

    def _bridges_with_entries(self, bridge_ids: set[str], bridges: FoldedRecords) -> set[str]:
        """Find which of these bridges have an entry that is not voided, be it only a reading on a voided pair."""
        members = [member for member in bridges.members if bridges.groups.of(member) in bridge_ids]
        pairs = self._rows.heads(Pair, "bridge_id", members)
        readings = self._rows.heads(Reading, "pair_id", [pair.id for pair in pairs])
        pairs_with_readings = {reading.pair_id for reading in readings if not reading.voided}
        entries: list[Pair | Service | LoggedTraffic] = [
            *pairs,
            *self._rows.heads(Service, "bridge_id", members),
            *self._rows.heads(LoggedTraffic, "bridge_id", members),
        ]
        return {
            bridges.groups.of(entry.bridge_id)
            for entry in entries
            if not entry.voided or entry.id in pairs_with_readings
        }

    def _named_records(
        self, kind: type[Bridge] | type[BridgeType], ids: Sequence[str] | None, parent_groups: IdGroups
    ) -> FoldedRecords:
        """Read and fold bridges or bridge types, which are matched by their names.

        Two linked records are one for as long as they have the same name, or for good if their link says SAME.
        """
        links = self._rows.links(kind) if ids is None else self._reachable_links(kind, ids)
        linked_ids = sorted(_ends_of(links))
        wanted_ids = None if ids is None else sorted({*ids, *linked_ids})
        heads = self._rows.heads(kind, "id", wanted_ids)  # type: ignore[type-var]
        groups = groups_from_links(links)
        self._join_namesakes(kind, links, linked_ids, groups)
        # Two types that no longer share a name are simply two. Only of bridges is the user asked whether they are one.
        links_to_ask_about = links if kind is Bridge else []
        return self._fold_groups(kind, heads, groups, parent_groups=parent_groups, links=links_to_ask_about)

    def _join_namesakes(self, kind: type, links: list[Link], linked_ids: list[str], groups: IdGroups) -> None:
        """Join, in `groups`, each two linked groups that have the same name now, on any side of a conflict."""
        linked_groups = [(groups.of(link.first), groups.of(link.second)) for link in links]
        separate_groups = [(first, second) for first, second in linked_groups if first != second]
        revisions_by_group = self._revisions_by_group(kind, linked_ids, groups, _ends_of(separate_groups))
        names_by_group = {}
        for group_id, revisions in revisions_by_group.items():
            sides = fold(self.revision_lines(revisions, IdGroups()))
            names_by_group[group_id] = {name_key(side.name) for side in sides}
        for first, second in separate_groups:
            if names_by_group[first] & names_by_group[second]:
                groups.join(first, second)

    def _reachable_links(self, kind: type, ids: Sequence[str]) -> list[Link]:
        """Read the links of these records, then those of the records at their other ends, and so on."""
        links: set[Link] = set()
        searched_ids: set[str] = set()
        new_ids = set(ids)
        while new_ids:
            searched_ids |= new_ids
            for column in ("first", "second"):
                links.update(self._rows.links(kind, column, sorted(new_ids)))
            new_ids = _ends_of(links) - searched_ids
        return sorted(links)

    def _entries(self, kind: Any, parents: FoldedRecords, bridge_of_parent: dict[str, str]) -> FoldedRecords:
        """Read and fold the entries of one kind that belong to these bridges or pairs."""
        parent_field = PARENT_FIELD[kind]
        heads = self._rows.heads(kind, parent_field, parents.members)
        links = self._rows.links(kind, "first", [head.id for head in heads])
        if links:
            # Two bridges that were one can part again. The links between their entries then do not count.
            bridge_of_entry = {
                head.id: bridge_of_parent[parents.groups.of(getattr(head, parent_field))] for head in heads
            }
            links = [link for link in links if bridge_of_entry[link.first] == bridge_of_entry.get(link.second)]
        groups = _entry_groups(kind, heads, links)
        return self._fold_groups(kind, heads, groups, parent_groups=parents.groups, links=links)

    def _fold_groups(
        self, kind: Any, heads: list[Any], groups: IdGroups, *, parent_groups: IdGroups, links: list[Link]
    ) -> FoldedRecords:
        """Make one record of the heads of each group, and collect the conflicts.

        A folded record has its group's id, and for its revision the keys of all the group's heads.
        """
        members = list(dict.fromkeys([head.id for head in heads]))
        if parent_groups:
            heads = [_with_parent_group(head, parent_groups) for head in heads]
        if not links and not groups and len(members) == len(heads):
            return FoldedRecords(heads, members, groups, conflicts=[])  # each head is a record by itself

        heads_by_group = defaultdict(list)
        for head in heads:
            heads_by_group[groups.of(head.id)].append(head)
        # Earlier revisions are read only for the groups whose heads differ.
        differing_groups = set()
        for group_id, group_heads in heads_by_group.items():
            if any(head[_CONTENT] != group_heads[0][_CONTENT] for head in group_heads):
                differing_groups.add(group_id)
        revisions_by_group = self._revisions_by_group(kind, members, groups, differing_groups)

        record_by_id = {}
        conflicts = []
        for group_id, group_heads in heads_by_group.items():
            if group_id in differing_groups:
                sides = fold(self.revision_lines(revisions_by_group[group_id], parent_groups))
                if kind is Reading:
                    sides = _on_pairs_of_heads(sides, group_heads)
            else:
                sides = group_heads[:1]
            revision = " ".join(sorted(head.revision for head in group_heads))
            sides = [kind(*side[_CONTENT], group_id, revision) for side in sides]
            record_by_id[group_id] = sides[0]
            if len(sides) > 1:
                conflicts.append(Conflict(tuple(sides)))
        conflicts += _open_questions(links, groups, record_by_id)
        return FoldedRecords(list(record_by_id.values()), members, groups, conflicts)

    def _revisions_by_group(
        self, kind: Any, members: list[str], groups: IdGroups, wanted_groups: set[str]
    ) -> dict[str, list[Revision]]:
        """Read every revision of those `members` that are in one of the wanted groups."""
        wanted_members = [member for member in members if groups.of(member) in wanted_groups]
        revisions_by_group = defaultdict(list)
        for revision in self._rows.revisions(kind, "id", wanted_members):
            revisions_by_group[groups.of(revision.record.id)].append(revision)
        return revisions_by_group


def may_be_one(first: Any, second: Any) -> bool:
    """Tell whether two records of one kind, as they stand, could be the same thing entered twice.

    A question about two records stands only while this is true, so a correction or a void of either can end it.
    """
    if first.voided or second.voided:
        return False
    if isinstance(first, Pair):
        if first.installed_on is None or second.installed_on is None:
            return False
        return bool(abs((first.installed_on - second.installed_on).days) <= NEAR_DAYS)
    if isinstance(first, Service):
        return bool(first.ended_on == second.ended_on)
    if isinstance(first, LoggedTraffic):  # one day often has entries for several vehicles
        return alike(first, second, ("ended_on", "vehicle_tons", "stress_range"))
    if isinstance(first, Reading):
        same_day = first.taken_on is not None and first.taken_on == second.taken_on
        same_cycles = first.cycles is not None and first.cycles == second.cycles
        return same_day or same_cycles
    return True


def _ends_of(links: Iterable[Link | tuple[str, str]]) -> set[str]:
    return {end for link in links for end in link[:2]}


def _entry_groups(kind: type, heads: list[Any], links: list[Link]) -> IdGroups:
    """Group linked entries. Where a link has to give way, one between entries that are still alike is kept first."""
    if not links:
        return IdGroups()
    # Sorted, so that every laptop takes the same head of an entry that has several.
    head_by_id = {head.id: head for head in sorted(heads, key=lambda head: head.revision)}
    identifying_fields = ASPECTS[kind][0]

    def are_still_alike(first_id: str, second_id: str) -> bool:
        return alike(head_by_id[first_id], head_by_id[second_id], identifying_fields)

    return groups_from_links(links, is_strong=are_still_alike)


def _on_pairs_of_heads(sides: list[Reading], heads: list[Reading]) -> list[Reading]:
    """Put each side of a folded reading on a pair that one of its heads is on.

    Folding may leave a side on a pair of a bridge that has since parted from this one.
    """
    pair_ids = {head.pair_id for head in heads}
    return [side if side.pair_id in pair_ids else side._replace(pair_id=heads[0].pair_id) for side in sides]


def _open_questions(links: list[Link], groups: IdGroups, record_by_id: dict[str, Any]) -> list[Conflict]:
    """Make a conflict of each two records that a link says MAYBE are one, unless another link gives the answer."""
    asked = set()
    answered = set()
    for link in links:
        group_ids = tuple(sorted((groups.of(link.first), groups.of(link.second))))
        if link.verdict == MAYBE:
            asked.add(group_ids)
        else:
            answered.add(group_ids)
    conflicts = []
    for first, second in sorted(asked - answered):
        if first != second and may_be_one(record_by_id[first], record_by_id[second]):
            conflicts.append(Conflict((record_by_id[first], record_by_id[second])))
    return conflicts


def _with_parent_group(record: Any, parent_groups: IdGroups) -> Any:
    """Return the record, naming its parent by the id of the parent's group."""
    field = PARENT_FIELD[type(record)]
    stored_id = getattr(record, field)
    group_id = parent_groups.of(stored_id)
    if group_id == stored_id:
        return record
    return record._replace(**{field: group_id})


def _by_bridge(entries: list[Any]) -> defaultdict[str, list[Any]]:
    entries_by_bridge = defaultdict(list)
    for entry in entries:
        entries_by_bridge[entry.bridge_id].append(entry)
    return entries_by_bridge


def _conflicts_by_bridge(
    folded_kinds: Iterable[FoldedRecords], bridge_of_pair: dict[str, str]
) -> defaultdict[str, list[Conflict]]:
    """List each conflict under every bridge that one of its sides belongs to."""
    conflicts_by_bridge = defaultdict(list)
    for folded in folded_kinds:
        for conflict in folded.conflicts:
            for bridge_id in {_bridge_id_of(side, bridge_of_pair) for side in conflict.sides}:
                conflicts_by_bridge[bridge_id].append(conflict)
    return conflicts_by_bridge


def _bridge_id_of(record: Any, bridge_of_pair: dict[str, str]) -> str:
    if isinstance(record, Reading):
        return bridge_of_pair[record.pair_id]
    if isinstance(record, Bridge):
        return record.id
    return str(record.bridge_id)
