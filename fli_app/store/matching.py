"""Finding the entries of one bridge that were made twice, on laptops that did not know of each other's."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import combinations, product
from typing import Any, NamedTuple

from fli_app.store.current import NEAR_DAYS
from fli_app.store.folding import alike
from fli_app.store.groups import Groups
from fli_app.store.records import APART, MAYBE, SAME, Link, Pair, Reading, Revision, Service

AMOUNT: dict[type, tuple[str, ...]] = {
    Pair: (),  # a bridge has one installation a day
    Reading: ("al2024", "al6061", "al2024_broken", "al6061_broken"),
    Service: ("crossings", "stress_range", "life_fraction"),
}


class _Claim(NamedTuple):
    """Something that an entry says or has said. Claims sort current ones first, then by age."""

    outdated: bool
    made_at: datetime
    group: str
    record: Any


def matches(
    parts: list[list[Revision]],
    groups: Groups,
    asked: set[frozenset[str]],
    made_at: dict[str, datetime],
    *,
    lab: bool,
) -> Iterator[tuple[type, Link]]:
    """The links that the entries of one bridge lack.

    `groups` has those known to be one, and `asked` the pairs of groups that may be. Each part is the bridge as one
    database held it. Within a part, entries are known to be different, so they are matched one to one: two equal
    spells of service on one laptop stay two.
    """
    claims = [_claims(part, groups, made_at, lab) for part in parts]
    held = [{claim.group for same in own.values() for claim in same} for own in claims]

    def held_apart(one: str, other: str) -> bool:
        return one != other and any({one, other} <= part for part in held) and frozenset((one, other)) not in asked

    for ours, theirs in combinations(claims, 2):
        own, other = _only_in(ours, theirs), _only_in(theirs, ours)
        candidates = [both for when in own.keys() & other.keys() for both in product(own[when], other[when])]
        candidates.sort(key=lambda both: (both[0].outdated + both[1].outdated, both[0][:3], both[1][:3]))
        matched: tuple[dict[str, str], dict[str, str]] = {}, {}
        for a, b in (both for both in candidates if _says_the_same(*both)):
            rivals = [(matched[0].get(a.group), b.group), (matched[1].get(b.group), a.group)]
            for first, second in rivals:
                if first and held_apart(first, second):
                    yield type(a.record), Link.between(first, second, APART)
            # Two equal readings add nothing to each other, but two pairs or spells of service do.
            if not (rivals[0][0] or rivals[1][0]) and (
                isinstance(a.record, Reading) or not held_apart(a.group, b.group)
            ):
                matched[0][a.group], matched[1][b.group] = b.group, a.group
                if a.group != b.group:
                    yield _link(a, b, SAME)
        pairs = ([claim for (kind, _), same in side.items() if kind is Pair for claim in same] for side in (own, other))
        for a, b in (*candidates, *filter(_installed_near, product(*pairs))):
            if a.group not in matched[0] and b.group not in matched[1] and a.group != b.group:
                yield _link(a, b, MAYBE)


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


_ByTime = dict[tuple[type, object], list[_Claim]]


def _claims(part: list[Revision], groups: Groups, made_at: dict[str, datetime], lab: bool) -> _ByTime:
    superseded = {revision.supersedes for revision in part}
    found = defaultdict(list)
    for record, _, change_id in part:
        # Assumed pairs need no match: the readings gather on one, or on a real pair.
        if not (record.voided or getattr(record, "assumed", False)):
            claim = _Claim(record.revision in superseded, made_at[change_id], groups.of(record.id), record)
            found[type(record), _when(record, lab)].append(claim)
    return found


def _when(record: Pair | Reading | Service, lab: bool) -> object:
    if isinstance(record, Reading):
        return record.cycles if lab else record.taken_on
    if isinstance(record, Pair):
        return None if lab else record.installed_on
    return record.ended_on


def _only_in(ours: _ByTime, theirs: _ByTime) -> _ByTime:
    """What one part says of an entry that the other has not heard of."""
    return {
        when: [a for a in own if not any(a.group == b.group and _says_the_same(a, b) for b in theirs.get(when, ()))]
        for when, own in ours.items()
    }


def _says_the_same(a: _Claim, b: _Claim) -> bool:
    return bool(a.record == b.record) or alike(a.record, b.record, AMOUNT[type(a.record)])


def _installed_near(both: tuple[_Claim, ...]) -> bool:
    one, other = (claim.record.installed_on for claim in both)
    return bool(one and other and abs((one - other).days) <= NEAR_DAYS)


def _link(a: _Claim, b: _Claim, verdict: str) -> tuple[type, Link]:
    return type(a.record), Link.between(a.group, b.group, verdict)
