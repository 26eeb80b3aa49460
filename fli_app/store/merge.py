"""Bringing another database's records in.

A merge adds the rows that are missing, and links records that were entered twice. It changes no record, so
merging again adds nothing. What is read afterwards follows from the rows and links alone.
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
    KINDS_ON_BRIDGE,
    MAYBE,
    SAME,
    Bridge,
    BridgeType,
    Link,
    LoggedTraffic,
    Pair,
    Reading,
    Revision,
    Service,
)
from fli_app.records.lab import LabTest, Release, SavedMaterial
from fli_app.store import tables
from fli_app.store.copying import TableDifference, add_rows, compare
from fli_app.store.folding import without_undone_imports
from fli_app.store.groups import IdGroups, grouped
from fli_app.store.matching import matches, share_a_reading
from fli_app.store.transaction import Transaction

_BRIDGES_AT_ONCE = 200
_TELLING_GROWTH = 0.05  # in; two bridges that are hardly used can well have the same reading


class IncomingRecords(NamedTuple):
    """What a merge adds. `bridges` are those of the other database that have something new."""

    differences: list[TableDifference]
    bridges: list[Bridge]
    corrections: int
    lab: int

    def __bool__(self) -> bool:
        return any(difference.missing for difference in self.differences)


def arrivals(ours: Transaction, theirs: Transaction, progress: Progress) -> IncomingRecords:
    differences = compare(theirs.rows, ours.rows, progress)
    missing = {d.table: [dict(zip(d.table.c.keys(), row, strict=True)) for row in d.missing] for d in differences}
    revised = {kind: missing[table] for kind, table in tables.TABLE_OF.items()}
    linked: dict[str, set[str]] = defaultdict(set)
    for link in missing[tables.links]:
        linked[link["subject"]] |= {link["first"], link["second"]}
    readings = theirs.rows.heads(Reading, "id", sorted(linked[tables.readings.name]))
    pair_ids = {row["pair_id"] for row in revised[Reading]} | {r.pair_id for r in readings} | linked[tables.pairs.name]
    entries: list[Pair | Service | LoggedTraffic] = [
        *theirs.rows.heads(Pair, "id", sorted(pair_ids)),
        *theirs.rows.heads(Service, "id", sorted(linked[tables.service.name])),
        *theirs.rows.heads(LoggedTraffic, "id", sorted(linked[tables.traffic.name])),
    ]
    ids = {row["bridge_id"] for kind in KINDS_ON_BRIDGE for row in revised[kind]} | {e.bridge_id for e in entries}
    ids |= {row["id"] for row in revised[Bridge]} | linked[tables.bridges.name]
    corrections = {row["id"] for rows in revised.values() for row in rows if row["supersedes"]}
    lab = {row["id"] for kind in (LabTest, Release, SavedMaterial) for row in revised[kind]}
    return IncomingRecords(differences, theirs.current.bridges(sorted(ids)).records, len(corrections), len(lab))


def merge(
    ours: Transaction, theirs: Transaction, new: IncomingRecords, start_change: Callable[[], str], progress: Progress
) -> None:
    """`start_change` is called if there are links to store, and gives the same change each time."""
    before = [store.current.bridges().groups for store in (ours, theirs)]
    only = {d.table: (d.own, {row[0] for row in d.missing}) for d in new.differences if d.table is not tables.links}
    for table, rows, _ in new.differences:
        add_rows(ours.rows, table, rows, progress)
    if not any(difference.own for difference in new.differences):  # the other had met all that is here
        return
    for kind in (BridgeType, Bridge):
        _add_links(ours, kind, _namesakes(ours, kind, *only[tables.TABLE_OF[kind]]), start_change)
    _add_links(ours, Bridge, _established(ours, [bridge.id for bridge in new.bridges], progress), start_change)

    own, arrived = (set().union(*(only[tables.TABLE_OF[kind]][side] for kind in ENTRY_KINDS)) for side in (0, 1))
    touched = ours.current.bridges([bridge.id for bridge in new.bridges]).records
    _link_entries(ours, touched, [(before[0], arrived), (before[1], own)], start_change, progress)


def join_bridges(store: Transaction, change_id: str, one: Bridge, other: Bridge) -> None:
    """Someone says that these are one bridge."""
    before = store.current.bridges([one.id, other.id]).groups
    store.add_links(change_id, Bridge, [Link.between(one.id, other.id, SAME)])
    _link_entries(store, store.current.bridges([one.id]).records, [(before, set())], lambda: change_id, silent)


def _namesakes(store: Transaction, kind: Any, own: set[str], arrived: set[str]) -> set[Link]:
    """Records that have the same name now, or were given it by laptops that did not know of the other."""
    revisions = store.rows.revisions(kind)
    superseded = {revision.supersedes for revision in revisions}
    by_name = defaultdict(list)
    for revision in revisions:
        by_name[name_key(revision.record.name)].append(revision.record)
    links = set()
    for same_name in by_name.values():
        now = [record for record in same_name if record.revision not in superseded]
        apart = product(*([record for record in same_name if record.revision in side] for side in (own, arrived)))
        for one, other in (*combinations(now, 2), *apart):
            if kind is not Bridge or one.kind == other.kind:
                links.add(Link.between(one.id, other.id, MAYBE))
            elif one in now and other in now and not (one.voided or other.voided):
                raise FliError(
                    f"{quoted(one.name)} is a bridge in one database and a lab assembly in the other. Nothing was "
                    "merged. Rename one of them."
                )
    return {link for link in links if link.first != link.second}


def _established(store: Transaction, bridge_ids: list[str], progress: Progress) -> set[Link]:
    """Namesakes are one for good, whatever they are called later, if they share a reading."""
    links = store.rows.links(Bridge)
    related, one = IdGroups(link[:2] for link in links), grouped(links)
    touched = set(map(related.of, bridge_ids))
    answered = {frozenset(map(one.of, link[:2])) for link in links if link.verdict == DIFFERENT}
    links = [link for link in links if frozenset(map(one.of, link[:2])) not in answered]
    open_ = [
        k
        for k in sorted(links)
        if k.verdict == MAYBE and related.of(k.first) in touched and one.of(k.first) != one.of(k.second)
    ]
    found = set()
    for some in in_steps(open_, _BRIDGES_AT_ONCE, "Comparing bridges of the same name", progress):
        bridges, own = store.current.bridges(sorted({end for link in some for end in link[:2]})), defaultdict(list)
        for revisions in store.past([bridge.id for bridge in bridges.records]).values():
            for member, revision in zip(_members(revisions), revisions, strict=True):
                own[member].append(revision)
        found |= {
            k._replace(verdict=SAME) for k in some if share_a_reading(own[k.first], own[k.second], _TELLING_GROWTH)
        }
    return found


def _members(revisions: list[Revision]) -> list[str]:
    """The stored bridge that each revision's entry was first made for."""
    first = {r.record.id: r.record for r in revisions if r.supersedes is None}
    entries = (first.get(revision.record.id, revision.record) for revision in revisions)
    pairs: dict[str, Any] = {r.record.id: r.record for r in revisions if isinstance(r.record, Pair)}
    some: Any = next(iter(pairs.values()), None)  # for a reading that came from a bridge which has since parted
    return [(pairs.get(entry.pair_id, some) if isinstance(entry, Reading) else entry).bridge_id for entry in entries]


def _link_entries(
    store: Transaction,
    bridges: list[Bridge],
    databases: list[tuple[IdGroups, set[str]]],
    start_change: Callable[[], str],
    progress: Progress,
) -> None:
    """Each database is given by its groups of bridges before the merge, and the revisions that it lacked."""
    taken_back = store.current.undone_imports
    for some in in_steps(bridges, _BRIDGES_AT_ONCE, "Looking for entries made twice", progress):
        past = store.past([bridge.id for bridge in some])
        parts = {b: [without_undone_imports(part, taken_back) for part in _parts(past[b.id], databases)] for b in some}
        parts = {bridge: own for bridge, own in parts.items() if len(own) > 1}
        for kind in ENTRY_KINDS:
            owner = {r.record.id: bridge for bridge in parts for r in past[bridge.id] if type(r.record) is kind}
            known = defaultdict(list)
            for link in store.rows.links(kind, "first", list(owner)):
                known[owner[link.first]].append(link)
            lacking = (
                matches(kind, own, known[b], lab=b.kind != BRIDGE).difference(known[b]) for b, own in parts.items()
            )
            if new := set().union(*lacking):
                store.add_links(start_change(), kind, new)


def _parts(revisions: list[Revision], databases: list[tuple[IdGroups, set[str]]]) -> list[list[Revision]]:
    parts, members = defaultdict(list), _members(revisions)
    for index, (bridges, lacked) in enumerate(databases):
        for member, revision in zip(members, revisions, strict=True):
            if revision.record.revision not in lacked:
                parts[index, bridges.of(member)].append(revision)
    return [parts[key] for key in sorted(parts)]


def _add_links(store: Transaction, kind: type, links: Iterable[Link], start_change: Callable[[], str]) -> None:
    if links and (new := set(links).difference(store.rows.links(kind))):
        store.add_links(start_change(), kind, new)
