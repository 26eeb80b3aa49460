"""The current state of records, with those that were entered on two laptops shown as one."""

from collections import defaultdict
from collections.abc import Sequence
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
from fli_app.store.groups import IdGroups, grouped
from fli_app.store.rows import StoredRows

PARENT = {Bridge: "type_id", Pair: "bridge_id", Reading: "pair_id", Service: "bridge_id", LoggedTraffic: "bridge_id"}
NEAR_DAYS = 31  # two laptops' installations this close are more likely one, misdated


class FoldedRecords(NamedTuple):
    """`members` are the stored ids behind the records. A record with a conflict is given as its first side."""

    records: list[Any]
    members: list[str]
    groups: IdGroups
    conflicts: list[Conflict]


class CurrentRecords:
    def __init__(self, rows: StoredRows) -> None:
        self._rows = rows

    @cached_property
    def undone_imports(self) -> set[str]:
        """The changes that took an import back."""
        return {change.id for change in self._rows.changes("action", [IMPORT_UNDONE])}

    @cached_property
    def settled(self) -> set[str]:
        """The changes that settled a conflict."""
        return {change.id for change in self._rows.changes("action", [SETTLED])}

    def types(self) -> FoldedRecords:
        return self._named(BridgeType, None, IdGroups())

    def bridges(self, ids: Sequence[str] | None = None, types: FoldedRecords | None = None) -> FoldedRecords:
        """All, or those that have one of `ids` and any that are linked to them."""
        found = self._named(Bridge, ids, (types or self.types()).groups)
        # One laptop may have taken back the import of a bridge that another has since recorded on.
        if voided := {bridge.id for bridge in found.records if bridge.voided}:
            members = [member for member in found.members if found.groups.of(member) in voided]
            pairs = self._rows.heads(Pair, "bridge_id", members)
            read = {r.pair_id for r in self._rows.heads(Reading, "pair_id", [p.id for p in pairs]) if not r.voided}
            entries: list[Pair | Service | LoggedTraffic] = [
                *pairs,
                *self._rows.heads(Service, "bridge_id", members),
                *self._rows.heads(LoggedTraffic, "bridge_id", members),
            ]
            used = {found.groups.of(e.bridge_id) for e in entries if not e.voided or e.id in read}
            found.records[:] = [b._replace(voided=False) if b.id in used else b for b in found.records]
        return found

    def logbooks(self, ids: Sequence[str], calibrations: dict[str, Any]) -> list[Logbook]:
        types = self.types()
        type_of = {bridge_type.id: bridge_type for bridge_type in types.records}
        bridges = self.bridges(ids, types)
        lots = self._rows.lots()
        traffic = self._entries(LoggedTraffic, bridges, {bridge.id: bridge.id for bridge in bridges.records})
        traffic_of = defaultdict(list)
        for entry in traffic.records:
            traffic_of[entry.bridge_id].append(entry)
        books = {
            bridge.id: Logbook(
                bridge, type_of[bridge.type_id], calibrations, [], [], [], lots=lots, traffic=traffic_of[bridge.id]
            )
            for bridge in bridges.records
        }
        pairs = self._entries(Pair, bridges, {bridge: bridge for bridge in books})
        bridge_of = {pair.id: pair.bridge_id for pair in pairs.records}
        readings = self._entries(Reading, pairs, bridge_of)
        service = self._entries(Service, bridges, {bridge: bridge for bridge in books})
        for pair in pairs.records:
            books[pair.bridge_id].pairs.append(pair)
        readings_of = {pair: books[bridge].readings for pair, bridge in bridge_of.items()}
        for reading in readings.records:
            readings_of[reading.pair_id].append(reading)
        for entry in service.records:
            books[entry.bridge_id].service.append(entry)

        conflicts = defaultdict(list)
        for folded in (bridges, pairs, readings, service, traffic):
            for conflict in folded.conflicts:
                for bridge in {_bridge_id(side, bridge_of) for side in conflict.sides}:
                    conflicts[bridge].append(conflict)
        found = []
        for book in (books[bridges.groups.of(bridge)] for bridge in ids):
            own = [c for c in types.conflicts if c.sides[0].id == book.bridge_type.id] + conflicts[book.bridge.id]
            found.append(book._replace(conflicts=tuple(own)) if own else book)
        return found

    def lines(self, revisions: Sequence[Revision], parents: IdGroups) -> list[RevisionLine]:
        """Of one record, with each revision naming its parent as the parent's group does."""
        lines = lines_of(revisions, self.undone_imports, self.settled)
        return (
            [RevisionLine([_under(s, parents) for s in line.states], line.settling) for line in lines]
            if parents
            else lines
        )

    def _named(
        self, kind: type[Bridge] | type[BridgeType], ids: Sequence[str] | None, parents: IdGroups
    ) -> FoldedRecords:
        """Linked ones are one while they have the same name, or for good where that has been established."""
        links = self._rows.links(kind) if ids is None else self._reachable(kind, ids)
        linked = sorted({end for link in links for end in link[:2]})
        heads = self._rows.heads(kind, "id", None if ids is None else sorted({*ids, *linked}))  # type: ignore[type-var]
        groups = grouped(links)
        asked = {end for link in links if groups.of(link.first) != groups.of(link.second) for end in link[:2]}
        history = self._history(kind, linked, groups, set(map(groups.of, asked)))
        names = {key: {name_key(s.name) for s in fold(self.lines(own, IdGroups()))} for key, own in history.items()}
        ends = [(groups.of(link.first), groups.of(link.second)) for link in links]
        for one, other in ends:
            if one != other and names[one] & names[other]:
                groups.join(one, other)
        return self._fold(kind, heads, groups, parents, links if kind is Bridge else [])

    def _reachable(self, kind: type, ids: Sequence[str]) -> list[Link]:
        links: set[Link] = set()
        seen, new = set(), set(ids)
        while new:
            seen |= new
            links.update(*(self._rows.links(kind, end, sorted(new)) for end in ("first", "second")))
            new = {end for link in links for end in link[:2]} - seen
        return sorted(links)

    def _entries(self, kind: Any, parents: FoldedRecords, bridge_of: dict[str, str]) -> FoldedRecords:
        heads = self._rows.heads(kind, PARENT[kind], parents.members)
        links = self._rows.links(kind, "first", [head.id for head in heads])
        if links:  # two bridges that were one can part again
            owner = {head.id: bridge_of[parents.groups.of(getattr(head, PARENT[kind]))] for head in heads}
            links = [link for link in links if owner[link.first] == owner.get(link.second)]
        by_id = {head.id: head for head in sorted(heads, key=lambda head: head.revision)} if links else {}
        groups = grouped(links, lambda one, other: alike(by_id[one], by_id[other], ASPECTS[kind][0]))
        return self._fold(kind, heads, groups, parents.groups, links)

    def _fold(
        self, kind: Any, heads: list[Any], groups: IdGroups, parents: IdGroups, links: list[Link]
    ) -> FoldedRecords:
        members = list(dict.fromkeys([head.id for head in heads]))
        if parents:
            heads = [_under(head, parents) for head in heads]
        if not links and not groups and len(members) == len(heads):
            return FoldedRecords(heads, members, groups, [])
        heads_of = defaultdict(list)
        for head in heads:
            heads_of[groups.of(head.id)].append(head)
        # The last two fields are the id and the revision.
        differing = {key for key, own in heads_of.items() if any(head[:-2] != own[0][:-2] for head in own)}
        history = self._history(kind, members, groups, differing)
        records, conflicts = {}, []
        for key, own in heads_of.items():
            revision = " ".join(sorted(head.revision for head in own))
            sides = fold(self.lines(history[key], parents)) if key in differing else own[:1]
            if kind is Reading and key in differing:  # a side may lie on a pair of a bridge that has parted
                sides = [
                    s if s.pair_id in {h.pair_id for h in own} else s._replace(pair_id=own[0].pair_id) for s in sides
                ]
            sides = [kind(*side[:-2], key, revision) for side in sides]
            records[key] = sides[0]
            if len(sides) > 1:
                conflicts.append(Conflict(tuple(sides)))
        asked = {tuple(sorted(map(groups.of, link[:2]))) for link in links if link.verdict == MAYBE}
        answered = {tuple(sorted(map(groups.of, link[:2]))) for link in links if link.verdict != MAYBE}
        for one, other in sorted(asked - answered):
            if one != other and may_be_one(records[one], records[other]):
                conflicts.append(Conflict((records[one], records[other])))
        return FoldedRecords(list(records.values()), members, groups, conflicts)

    def _history(self, kind: Any, members: list[str], groups: IdGroups, wanted: set[str]) -> dict[str, list[Revision]]:
        """Every revision of each of the `wanted` groups."""
        found = defaultdict(list)
        for revision in self._rows.revisions(kind, "id", [m for m in members if groups.of(m) in wanted]):
            found[groups.of(revision.record.id)].append(revision)
        return found


def may_be_one(one: Any, other: Any) -> bool:
    """Whether a question about two records still stands. A correction or a void of either can end it."""
    if one.voided or other.voided:
        return False
    if isinstance(one, Pair):
        days = one.installed_on, other.installed_on
        return None not in days and abs((days[0] - days[1]).days) <= NEAR_DAYS
    if isinstance(one, Service):
        return bool(one.ended_on == other.ended_on)
    if isinstance(one, LoggedTraffic):  # one day often has entries for several vehicles
        return alike(one, other, ("ended_on", "vehicle_tons", "stress_range"))
    if isinstance(one, Reading):
        same_day = one.taken_on is not None and one.taken_on == other.taken_on
        return same_day or (one.cycles is not None and one.cycles == other.cycles)
    return True


def _under(record: Any, parents: IdGroups) -> Any:
    field = PARENT[type(record)]
    stored = getattr(record, field)
    return record if (parent := parents.of(stored)) == stored else record._replace(**{field: parent})


def _bridge_id(record: Any, bridge_of: dict[str, str]) -> str:
    if isinstance(record, Reading):
        return bridge_of[record.pair_id]
    return str(record.id if isinstance(record, Bridge) else record.bridge_id)
