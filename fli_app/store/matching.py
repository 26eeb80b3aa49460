"""Finding the entries of one bridge that were made twice, on laptops that did not know of each other's.

Links record what is true of two entries in whatever order the laptops meet: that they said the same, that they
were for the same time, or that one was made in knowledge of the other. Which links count is decided on reading.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

from fli_app.records.bridges import APART, MAYBE, SAME, Entry, Link, LoggedTraffic, Pair, Reading, Revision, Service
from fli_app.store.current import may_be_one
from fli_app.store.folding import alike
from fli_app.store.groups import IdGroups, grouped

AMOUNT: dict[type, tuple[str, ...]] = {
    Pair: (),  # a bridge has one installation a day
    Reading: ("al2024", "al6061", "al2024_broken", "al6061_broken"),
    Service: ("crossings", "stress_range", "life_fraction"),
    LoggedTraffic: ("crossings", "vehicle_tons", "stress_range"),
}
_ByTime = dict[object, list[Any]]  # all that entries say or have said


def matches(kind: type, parts: list[list[Revision]], known: list[Link], *, lab: bool) -> set[Link]:
    """The links of one bridge's entries of a kind. Each part is the bridge as one database held it."""
    claims = [_claims(kind, part, lab) for part in parts]
    held = [{record.id for same in own.values() for record in same} for own in claims]
    linked, one = {link[:2] for link in known}, grouped(known)

    def held_as_two(first: str, second: str) -> bool:
        together = any(first in part and second in part for part in held)
        return together and (first, second) not in linked and one.of(first) != one.of(second)

    found = set()
    for a, b in (both for ours, theirs in combinations(claims, 2) for both in _made_unawares(ours, theirs)):
        link = Link.between(a.id, b.id, SAME)
        same = _when(a, lab) == _when(b, lab) and alike(a, b, AMOUNT[kind])
        # Two equal readings add nothing to each other, but two entries of any other kind do.
        found.add(link if same and (kind is Reading or not held_as_two(*link[:2])) else link._replace(verdict=MAYBE))
    direct = linked | {link[:2] for link in found}
    related, members = IdGroups(direct), defaultdict[str, set[str]](set)
    for ends in direct:
        members[related.of(ends[0])].update(ends)
    indirect = (ends for ids in members.values() for ends in combinations(sorted(ids), 2) if ends not in direct)
    return found | {Link(*ends, APART) for ends in indirect if held_as_two(*ends)}


def share_a_reading(one: list[Revision], other: list[Revision], growth: float) -> bool:
    """Whether two bridges were given the same reading, of cracks that have both grown by `growth`."""
    starts = [r.record for r in (*one, *other) if isinstance(r.record, Pair)]
    others = defaultdict(list)
    for revision in other:
        if isinstance(reading := revision.record, Reading):
            others[reading.taken_on].append(reading)
    return any(
        any(alike(reading, twin, AMOUNT[Reading]) for twin in others.get(reading.taken_on, ()))
        and all(
            (reading.al2024 or 0) >= s.al2024 + growth and (reading.al6061 or 0) >= s.al6061 + growth for s in starts
        )
        for reading in (r.record for r in one)
        if isinstance(reading, Reading)
    )


def _claims(kind: Any, part: list[Revision], lab: bool) -> _ByTime:
    found = defaultdict(list)
    for record, _, _ in part:
        # Assumed pairs need no match: the readings gather on one, or on a real pair.
        if not (record.voided or getattr(record, "assumed", False)) and isinstance(record, kind):
            found[_when(record, lab)].append(record)
    return found


def _when(record: Entry, lab: bool) -> object:
    if isinstance(record, Reading):
        return record.cycles if lab else record.taken_on
    if isinstance(record, Pair):
        return None if lab else record.installed_on
    return record.ended_on


def _made_unawares(ours: _ByTime, theirs: _ByTime) -> Iterator[tuple[Any, Any]]:
    """Claims for the same time, or installations near each other, that the other part had not heard of."""
    own, other = _only_in(ours, theirs), _only_in(theirs, ours)
    for when in own.keys() & other.keys():
        for a, b in product(own[when], other[when]):
            if a.id != b.id and (not isinstance(a, LoggedTraffic) or may_be_one(a, b)):
                yield a, b
    pairs = ([record for same in side.values() for record in same if type(record) is Pair] for side in (own, other))
    yield from ((a, b) for a, b in product(*pairs) if a.id != b.id and may_be_one(a, b))


def _only_in(ours: _ByTime, theirs: _ByTime) -> _ByTime:
    return {
        when: [a for a in own if not any(a.id == b.id and alike(a, b, AMOUNT[type(a)]) for b in theirs.get(when, ()))]
        for when, own in ours.items()
    }
