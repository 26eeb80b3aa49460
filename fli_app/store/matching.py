"""Finds the entries of one bridge that were made twice, on laptops that did not know of each other's.

Links record only what is true of two entries in whatever order the laptops meet:

- SAME: they said the same. Service or traffic with a different note on each does not.
- MAYBE: they were for the same time.
- APART: one was made in knowledge of the other, because one database held both.

Which links count is decided on reading, in `store.groups` and `store.current`.

A *part* is the revisions of a bridge's entries as one database held them before the merge. A *claim* is anything that
an entry says or has said. Earlier revisions are claims too, so a reading that one laptop has since corrected still
matches its uncorrected twin on the other.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain, combinations, product
from math import inf
from operator import attrgetter
from typing import Any

from fli_app.records.bridges import APART, MAYBE, SAME, Entry, Link, LoggedTraffic, Pair, Reading, Revision, Service
from fli_app.store.folding import alike
from fli_app.store.groups import IdGroups, groups_from_links
from fli_app.store.named_groups import ends_of
from fli_app.store.open_questions import are_told_apart_by_notes, may_be_one

# The fields in which two entries for the same time must be alike, to be the same entry.
AMOUNT_FIELDS: dict[type, tuple[str, ...]] = {
    Pair: (),  # a bridge has one installation a day
    Reading: ("al2024", "al6061", "al2024_broken", "al6061_broken"),
    Service: ("crossings", "stress_range", "life_fraction"),
    LoggedTraffic: ("crossings", "vehicle_tons", "stress_range"),
}
LOAD_FIELDS = ("vehicle_tons", "stress_range")  # logged traffic has one of them

_ClaimsByTime = dict[object, list[Any]]  # the keys are those of `_time_of`
_Ends = tuple[str, str]  # the ids of two entries, the lesser first


def links_between_parts(
    kind: type, parts: list[list[Revision]], known_links: list[Link], *, is_assembly: bool
) -> set[Link]:
    """Work out the links between one bridge's entries of one kind. Some of them may be among the `known_links`."""
    claims_by_part = [_claims_of(kind, part, is_assembly) for part in parts]
    ids_by_part = [_ids_of(claims) for claims in claims_by_part]
    known_ends = {(link.first, link.second) for link in known_links}
    known_groups = groups_from_links(known_links)
    questioned_ids = ends_of(link for link in known_links if link.verdict == MAYBE)

    def were_held_as_two(first_id: str, second_id: str) -> bool:
        """Tell whether one database had both entries, with nothing to say that they might be one."""
        return (
            any(first_id in ids and second_id in ids for ids in ids_by_part)
            and (first_id, second_id) not in known_ends
            and known_groups.of(first_id) != known_groups.of(second_id)
        )

    links = set()
    for claims, other_claims in combinations(claims_by_part, 2):
        only_here = _claims_only_in(claims, other_claims, questioned_ids)
        only_there = _claims_only_in(other_claims, claims, questioned_ids)
        for claim, other_claim in _rival_claims(kind, only_here, only_there):
            link = Link.between(claim.id, other_claim.id, SAME)
            same_time = _time_of(claim, is_assembly) == _time_of(other_claim, is_assembly)
            say_the_same = same_time and _say_the_same(claim, other_claim)
            # Two equal readings add nothing to each other, but two entries of any other kind do.
            if say_the_same and (kind is Reading or not were_held_as_two(link.first, link.second)):
                links.add(link)
            else:
                links.add(link._replace(verdict=MAYBE))

    # Two entries of one database must not become one merely because both are linked to a third.
    linked_ends = known_ends | {(link.first, link.second) for link in links}
    for first_id, second_id in _indirectly_linked(linked_ends):
        if were_held_as_two(first_id, second_id):
            links.add(Link(first_id, second_id, APART))
    return links


def share_a_reading(revisions: list[Revision], other_revisions: list[Revision], least_growth: float) -> bool:
    """Tell whether two bridges, each given by the revisions of its entries, were given the same reading.

    A reading counts only if both of its cracks are longer, by `least_growth` inches or more, than they were at every
    installation on either bridge.
    """
    pairs = [revision.record for revision in (*revisions, *other_revisions) if isinstance(revision.record, Pair)]
    least_al2024 = max((pair.al2024 for pair in pairs), default=-inf) + least_growth
    least_al6061 = max((pair.al6061 for pair in pairs), default=-inf) + least_growth
    other_readings_by_day = defaultdict(list)
    for revision in other_revisions:
        if isinstance(revision.record, Reading):
            other_readings_by_day[revision.record.taken_on].append(revision.record)

    for revision in revisions:
        reading = revision.record
        if not isinstance(reading, Reading):
            continue
        has_grown = (reading.al2024 or 0) >= least_al2024 and (reading.al6061 or 0) >= least_al6061
        same_day = other_readings_by_day.get(reading.taken_on, ())
        if has_grown and any(alike(reading, other_reading, AMOUNT_FIELDS[Reading]) for other_reading in same_day):
            return True
    return False


def _claims_of(kind: Any, part: list[Revision], is_assembly: bool) -> _ClaimsByTime:
    """Collect what the part's entries of one kind say or have said. A voided revision says nothing."""
    claims = defaultdict(list)
    for revision in part:
        record = revision.record
        # Assumed pairs need no match: the readings gather on one, or on a real pair.
        if not (record.voided or getattr(record, "assumed", False)) and isinstance(record, kind):
            claims[_time_of(record, is_assembly)].append(record)
    return claims


def _ids_of(claims: _ClaimsByTime) -> set[str]:
    return {claim.id for claim in chain.from_iterable(claims.values())}


def _time_of(entry: Entry, is_assembly: bool) -> object:
    """Return the time that an entry is for: its date, or the cycles of a lab assembly's reading.

    An assembly has only one pair, so all of its installations are for the same time, whatever their dates.
    """
    if isinstance(entry, Reading):
        return entry.cycles if is_assembly else entry.taken_on
    if isinstance(entry, Pair):
        return None if is_assembly else entry.installed_on
    return entry.ended_on


def _say_the_same(claim: Any, other: Any) -> bool:
    """Tell whether two claims for one time are about the same thing."""
    return alike(claim, other, AMOUNT_FIELDS[type(claim)]) and not are_told_apart_by_notes(claim, other)


def _rival_claims(kind: type, only_here: _ClaimsByTime, only_there: _ClaimsByTime) -> Iterator[tuple[Any, Any]]:
    """Yield each two claims, one that only each part had, that may be about the same thing.

    They are for the same time, or are installations near each other.
    """
    candidates: list[tuple[Any, Any]] = []
    for time in only_here.keys() & only_there.keys():
        if kind is LoggedTraffic:  # traffic of one day by different vehicles is not the same thing
            candidates += _near_each_other(only_here[time], only_there[time], _load_order)
        else:
            candidates += product(only_here[time], only_there[time])
    if kind is Pair:
        candidates += _near_each_other(_dated_pairs(only_here), _dated_pairs(only_there), attrgetter("installed_on"))
    return ((claim, other_claim) for claim, other_claim in candidates if claim.id != other_claim.id)


def _near_each_other(claims: list[Any], others: list[Any], order: Callable[[Any], Any]) -> Iterator[tuple[Any, Any]]:
    """Yield each claim with each of the others that it may be one with. In this `order`, those lie next to it."""
    others = sorted(others, key=order)
    for claim in claims:
        position = bisect_left(others, order(claim), key=order)
        for indices in (range(position, len(others)), reversed(range(position))):
            for index in indices:
                if not may_be_one(claim, others[index]):
                    break
                yield claim, others[index]


def _load_order(traffic: LoggedTraffic) -> tuple[bool, float | None]:
    """A key that sorts the traffic that has a weight by that, and then the rest by its stress."""
    if traffic.vehicle_tons is None:
        return True, traffic.stress_range
    return False, traffic.vehicle_tons


def _dated_pairs(claims: _ClaimsByTime) -> list[Pair]:
    return [pair for pair in chain.from_iterable(claims.values()) if pair.installed_on is not None]


def _claims_only_in(claims: _ClaimsByTime, other_claims: _ClaimsByTime, questioned_ids: set[str]) -> _ClaimsByTime:
    """Leave out the claims that the other part has too: by the same entry, for the same time, of the same amount.

    Another note is a new claim only for an entry with one of the `questioned_ids`, where it may answer the question.
    """
    others_by_entry = defaultdict(list)
    for time, others in other_claims.items():
        for other in others:
            others_by_entry[other.id, time].append(other)
    unshared: _ClaimsByTime = defaultdict(list)
    for time, claims_at_time in claims.items():
        for claim in claims_at_time:
            others = others_by_entry.get((claim.id, time), [])
            if claim.id in questioned_ids and isinstance(claim, Service | LoggedTraffic):
                others = [other for other in others if other.notes == claim.notes]
            if not any(alike(claim, other, AMOUNT_FIELDS[type(claim)]) for other in others):
                unshared[time].append(claim)
    return unshared


def _indirectly_linked(linked_ends: set[_Ends]) -> Iterator[_Ends]:
    """Yield each two ids that a chain of links connects, though no single link does."""
    chains = IdGroups(linked_ends)
    ids_by_chain: defaultdict[str, set[str]] = defaultdict(set)
    for first_id, second_id in linked_ends:
        ids_by_chain[chains.of(first_id)].update((first_id, second_id))
    for ids in ids_by_chain.values():
        for ends in combinations(sorted(ids), 2):
            if ends not in linked_ends:
                yield ends
